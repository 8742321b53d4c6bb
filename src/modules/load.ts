// `patch.module` and `isolate.module`. `loadModule` runs one load in these steps:
// 1. `planReplacements` follows the subject's imports, to find who imports each replaced module.
// 2. `createModuleFake` gives each of those a dingus, with a member for each imported export.
// 3. `standInUrl` generates a small module whose exports follow those members.
// 4. A `Loader` imports a copy of the subject, with its imports redirected to the stand-ins. In a
//    deep load, the modules on the way are copied too.
// 5. `assertStandInsRan` checks that the redirects took effect.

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
import { DISPOSE, runtime } from "../platform/runtime.ts";
import { whyLoadingIsImpossible } from "../platform/module_loading.ts";
import { type State, stateOf } from "../state/state.ts";
import { clip, show } from "../values/print.ts";
import { checkOptions, dingusesOfHandles, namesInOption } from "../values/validate.ts";
import { applyPlan, revertPlan } from "../patch/layers.ts";
import { planAll, planPatch } from "../patch/plans.ts";
import {
  keyIn,
  keyOf,
  locate,
  type ModuleRef,
  type Resolve,
  scriptAt,
  valueLinks,
} from "./files.ts";
import {
  cannotLoad,
  hasRedirectedDynamicImport,
  type Load,
  type Loader,
  type ModuleCopy,
  newId,
} from "./loaders.ts";
import { pluginLoader } from "./plugin_loader.ts";
import { hookLoader } from "./hook_loader.ts";
import { type LoadRequest, readSubject } from "./replacements.ts";
import { followImports, planReplacements } from "./graph.ts";
import { createModuleFake } from "./fakes.ts";
import { jsonImporter, standInUrl } from "./stand_ins.ts";
import { assertStandInsRan, assertUnreadModulesHarmless } from "./verify_load.ts";

function openLoader(): Promise<Loader> {
  return unpatched(() => {
    const obstacle = whyLoadingIsImpossible();
    if (obstacle) cannotLoad(obstacle);
    return (runtime.loadsByPlugin ? pluginLoader : hookLoader)(newId());
  });
}

function planLoad(loader: Loader, request: LoadRequest): Load {
  const { resolve } = loader;
  const subject = readSubject(resolve, request);
  const [graph, replacements] = planReplacements(resolve, subject, request);
  const files = request.fresh ? graph.entered : [...new Set([subject, ...graph.affected])];
  const load: Load = { request, subject, graph, copies: new Map(), replaced: new Map() };
  const id = newId();
  for (const file of files) {
    const url = loader.urlOfCopy(file, id);
    load.copies.set(file.key, { file, url, redirects: new Map(), followed: new Set() });
  }
  for (const one of replacements) {
    load.replaced.set(one.ref.id, createModuleFake(resolve, one, files));
  }
  return load;
}

/** The copy of a module that the test names, which it may do without the suffix. */
const copyAt = ({ copies }: Load, ref: ModuleRef): ModuleCopy | undefined =>
  copies.get(keyOf(ref)) ?? [...copies.values()].find(({ file }) => file.path === ref.id);

/** Where the exports that stay real come from. In a deep load, they too see the stand-ins. */
function realUrlOf(load: Load, ref: ModuleRef): string {
  return (load.request.deep && copyAt(load, ref)?.url) || ref.url;
}

/** Leads each copy's imports to the stand-ins and, in a deep load, to the other copies. */
async function redirectImports(loader: Loader, load: Load): Promise<void> {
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
        const ref = locate(loader.resolve, copy.file, specifier);
        const url = standIns.get(ref.id) ??
          (request.deep && !type && copies.get(keyIn(load.subject, ref))?.url);
        if (url) copy.redirects.set(specifier, url);
      }
    }
    return loader.prepare([...copies.values()]);
  });
}

/** The URL of a module as a load sees it. */
function urlInLoad(loader: Loader, load: Load, specifier: unknown): string | Promise<string> {
  const { subject, copies, replaced, graph, request: { deep } } = load;
  if (typeof specifier !== "string") {
    refuse(() => `import() of a load needs a specifier, but got ${clip(show(specifier))}.`);
  }
  const ref = locate(loader.resolve, subject, specifier);
  const [replacement, copy] = [replaced.get(ref.id), copyAt(load, ref)];
  // The load knows all about a module that it has entered. Any other has yet to be looked at.
  const isUnknown = replacement ? replacement.keepsOthersReal : !graph.reached.has(ref.id);
  const file = deep && !copy && isUnknown && scriptAt(ref);
  const reached = file
    ? followImports(loader.resolve, file, [...replaced.values()], true).reached.values()
    : [];
  if ([...reached].some((ref) => replaced.has(ref.id) || copyAt(load, ref))) {
    refuse(() =>
      `Cannot import ${show(specifier)} from this load: the subject doesn't run it, so it would ` +
      "get the real modules that are replaced or copied here. Load it as a subject, with the " +
      "same imports."
    );
  }
  if (!replacement) return copy?.url ?? ref.url;
  const copiedFiles = [...copies.values()].map(({ file }) => file);
  const whole = createModuleFake(
    loader.resolve,
    { ...replacement, importsAll: !replacement.type },
    copiedFiles,
  );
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
    const { node, specifiers } = replaced.get(locate(resolve, subject, specifier).id) ?? {};
    if (!specifiers?.length) continue;
    defineProperty(imports, specifier, dataProperty(node?.proxy, specifiers.includes(specifier)));
  }
  for (const { node, specifiers } of replaced.values()) {
    for (const name of specifiers) defineProperty(imports, name, dataProperty(node.proxy));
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
    await redirectImports(loader, load);
    const module = await unpatched(() => {
      load.copies.forEach(loader.install);
      applyPlan(plan);
      return loader.import((load.copies.get(load.subject.key) as ModuleCopy).url);
    });
    return unpatched(() => {
      assertStandInsRan(loader.resolve, load);
      assertUnreadModulesHarmless(loader, load);
      const imports = importsOf(loader.resolve, load);
      loader.close([...load.copies.values()].some(hasRedirectedDynamicImport));
      const importIt = (specifier: unknown): Promise<unknown> => importInLoad(load, specifier);
      const handle = { module, imports, import: importIt, stop: end, [DISPOSE]: end };
      dingusesOfHandles.set(handle, () => dingusesOf(load));
      return handle as LoadHandle as LoadedModule;
    });
  } catch (error) {
    unpatched(() => loader.close(false));
    end();
    if (!isObject(error) || error["code"] !== "ERR_UNKNOWN_FILE_EXTENSION") throw error;
    if (!/\.[jt]sx\b/.test(`${error["message"]}`)) throw error;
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
