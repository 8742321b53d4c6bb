// `patch.module` and `isolate.module`: runs one load from start to end, and gives its handle.

import type {
  IsolateModuleOptions,
  LoadedModule,
  LoadHandle,
  ModuleOptions,
} from "../types/modules.ts";
import type { Any } from "../types/basic.ts";
import { defineProperty } from "../platform/builtins.ts";
import { append, dataProperty, isObject } from "../platform/helpers.ts";
import { refuse, unpatched } from "../platform/unpatched.ts";
import { DISPOSE } from "../platform/runtime.ts";
import { type State, stateOf } from "../state.ts";
import { clip, show } from "../values/print.ts";
import { checkOptions, dingusesOfHandles, namesInOption } from "../values/validate.ts";
import { applyPlan, revertPlan } from "../patch/layers.ts";
import { planAll, planPatch } from "../patch/plans.ts";
import {
  locate,
  type ModuleFile,
  type ModuleRef,
  type Resolve,
  scriptAt,
  valueLinks,
} from "./files.ts";
import { type Copy, importsLate, type Loader, newId, openLoader } from "./loaders.ts";
import { type LoadRequest, readSubject } from "./replacements.ts";
import { explore, type Graph, survey } from "./graph.ts";
import { furnish, type Furnished } from "./fakes.ts";
import { jsonImporter, standInUrl } from "./stand_ins.ts";
import { prove } from "./verify_load.ts";

/** One load of one subject. */
export interface Load {
  request: LoadRequest;
  subject: ModuleFile;
  graph: Graph;
  /** The subject's copy and the others, by path. */
  copies: Map<string, Copy>;
  /** The modules that are replaced, by id. */
  replaced: Map<string, Furnished>;
}

function planLoad(loader: Loader, request: LoadRequest): Load {
  const { resolve } = loader;
  const subject = readSubject(resolve, request);
  const [graph, replacements] = survey(resolve, subject, request);
  const files = request.fresh ? graph.entered : [...new Set([subject, ...graph.affected])];
  const load: Load = { request, subject, graph, copies: new Map(), replaced: new Map() };
  const id = newId();
  for (const file of files) {
    const url = loader.urlOfCopy(file, id);
    load.copies.set(file.path, { file, url, redirects: new Map(), followed: new Set() });
  }
  for (const one of replacements) load.replaced.set(one.ref.id, furnish(resolve, one, files));
  return load;
}

/** Where the exports that stay real come from. In a deep load, they too see the stand-ins. */
const realUrlOf = ({ request, copies }: Load, { id, url }: ModuleRef): string =>
  (request.deep && copies.get(id)?.url) || url;

/** Leads each copy's imports to the stand-ins and, in a deep load, to the other copies. */
async function redirect(loader: Loader, load: Load): Promise<void> {
  const { request, copies, replaced } = load;
  const made = unpatched(() =>
    [...replaced.values()].map((one) => standInUrl(loader, one, realUrlOf(load, one.ref)))
  );
  const urls: string[] = [];
  for (let i = 0; i < made.length; i++) append(urls, await made[i]);
  await unpatched(() => {
    const standIns = new Map([...replaced.keys()].map((id, i) => [id, urls[i]]));
    for (const copy of copies.values()) {
      for (const { specifier, type } of valueLinks(copy.file)) {
        const { id } = locate(loader.resolve, copy.file, specifier);
        const url = standIns.get(id) ?? (request.deep && !type ? copies.get(id)?.url : undefined);
        if (url) copy.redirects.set(specifier, url);
      }
    }
    return loader.prepare?.([...copies.values()]);
  });
}

/** The URL of a module as a load sees it. */
function urlInLoad(loader: Loader, load: Load, specifier: unknown): string | Promise<string> {
  const { subject, copies, replaced, graph, request: { deep } } = load;
  if (typeof specifier !== "string") {
    refuse(() => `import() of a load needs a specifier, but got ${clip(show(specifier))}.`);
  }
  const ref = locate(loader.resolve, subject, specifier);
  const [replacement, copy] = [replaced.get(ref.id), copies.get(ref.id)];
  // The load knows all about a module that it has entered. Any other has yet to be looked at.
  const isUnknown = replacement ? replacement.keepsRest : !graph.reached.has(ref.id);
  const file = deep && !copy && isUnknown && scriptAt(ref);
  const reached = file
    ? explore(loader.resolve, file, [...replaced.values()], true).reached.keys()
    : [];
  if ([...reached].some((id) => replaced.has(id) || copies.has(id))) {
    refuse(() =>
      `Cannot import ${show(specifier)} from this load: the subject doesn't run it, so it would ` +
      "get the real modules that are replaced or copied here. Load it as a subject, with the " +
      "same imports."
    );
  }
  if (!replacement) return copy?.url ?? ref.url;
  const readers = [...copies.values()].map(({ file }) => file);
  const whole = furnish(loader.resolve, { ...replacement, takesAll: !replacement.type }, readers);
  return standInUrl(loader, whole, realUrlOf(load, ref));
}

async function importInLoad(load: Load, specifier: unknown): Promise<unknown> {
  const loader = await openLoader();
  try {
    const url = await unpatched(() => {
      load.copies.forEach(loader.install);
      return urlInLoad(loader, load, specifier);
    });
    return await unpatched(() => {
      const isJson = /^data:application\/json|\.json$/.test(url);
      return loader.import(isJson ? loader.serve(jsonImporter(url)) : url);
    });
  } finally {
    unpatched(() => loader.close(false));
  }
}

/** The dinguses, by specifier. Those that only the subject spells so are there, but not listed. */
function importsOf(resolve: Resolve, { subject, replaced }: Load): object {
  const imports = {};
  for (const { specifier } of valueLinks(subject)) {
    const { node, spellings } = replaced.get(locate(resolve, subject, specifier).id) ?? {};
    if (!spellings?.length) continue;
    defineProperty(imports, specifier, dataProperty(node?.proxy, spellings.includes(specifier)));
  }
  for (const { node, spellings } of replaced.values()) {
    for (const name of spellings) defineProperty(imports, name, dataProperty(node.proxy));
  }
  return imports;
}

/** The dinguses of a load, and their exports, some of which may have a record of their own. */
const dingusesOf = ({ replaced }: Load): State[] =>
  [...replaced.values()].flatMap(({ node, names }) => [
    node,
    ...[...names].flatMap((name) => stateOf(node.members[name]) ?? []),
  ]);

async function loadModule(makeRequest: () => LoadRequest): Promise<LoadedModule> {
  const { request, plan } = unpatched(() => {
    const request = makeRequest();
    const plan = planAll((request.globals ?? []).map((path) => [path, planPatch([path])]));
    return { request, plan };
  });
  const loader = await openLoader();
  const end = (): void => unpatched(() => revertPlan(plan));
  try {
    const load = unpatched(() => planLoad(loader, request));
    await redirect(loader, load);
    const module = await unpatched(() => {
      load.copies.forEach(loader.install);
      applyPlan(plan);
      return loader.import((load.copies.get(load.subject.path) as Copy).url);
    });
    return unpatched(() => {
      prove(loader.resolve, load);
      const imports = importsOf(loader.resolve, load);
      loader.close([...load.copies.values()].some(importsLate));
      const importIt = (specifier: unknown): Promise<unknown> => importInLoad(load, specifier);
      const handle = { module, imports, import: importIt, stop: end, [DISPOSE]: end };
      dingusesOfHandles.set(handle, () => dingusesOf(load));
      return handle as LoadHandle as LoadedModule;
    });
  } catch (error) {
    unpatched(() => loader.close(false));
    end();
    if (!isObject(error) || error["code"] !== "ERR_UNKNOWN_FILE_EXTENSION") throw error;
    const fix = "Node needs a loader for JSX: give it one, or use Deno or Bun.";
    throw new Error(`${request.action}: ${error["message"]}. ${fix}`, { cause: error });
  }
}

const depthOf = ({ deep, fresh }: ModuleOptions = {}): Pick<LoadRequest, "deep" | "fresh"> => ({
  deep: !!(deep || fresh),
  fresh: !!fresh,
});

export const patchModule = (
  url: unknown,
  presets: unknown,
  options?: ModuleOptions,
): Promise<Any> =>
  loadModule(() => {
    checkOptions("patch.module()", options, ["deep", "fresh"]);
    return { action: "patch.module()", url, presets, ...depthOf(options) };
  });

export const isolateModule = (url: unknown, options: IsolateModuleOptions = {}): Promise<Any> =>
  loadModule(() => {
    const action = "isolate.module()";
    checkOptions(action, options, ["exclude", "imports", "globals", "deep", "fresh"]);
    const { imports: presets = {} } = options;
    const exclude = namesInOption("exclude", options.exclude).map(String);
    return {
      action,
      url,
      presets,
      exclude,
      globals: namesInOption("globals", options.globals),
      ...depthOf(options),
    };
  });
