// Checks the replacements that a test gives to `patch.module` or `isolate.module`.

import { DEFAULT, type Key } from "../types/basic.ts";
import { hasOwn, isArray } from "../platform/builtins.ts";
import { attempt, isNamespace, isObject, isPromise, Table } from "../platform/helpers.ts";
import { refuse } from "../platform/unpatched.ts";
import { isPermissionError, realPath } from "../platform/module_loading.ts";
import { type State, stateOf } from "../state/state.ts";
import { className, isPlain, namesIn } from "../values/kinds.ts";
import { clip, FULL, show } from "../values/print.ts";
import {
  asUrl,
  exportsOf,
  LOCAL,
  locate,
  type ModuleFile,
  type ModuleRef,
  pathOf,
  readModule,
  type Resolve,
  valueLinks,
} from "./files.ts";

/** The arguments of either function. With `exclude`, every other import is replaced. */
export interface LoadRequest {
  action: string;
  url: unknown;
  presets: unknown;
  deep: boolean;
  fresh: boolean;
  exclude?: string[];
  globals?: Key[];
}

/** One module that one load replaces. */
export interface Replacement {
  ref: ModuleRef;
  /** The specifiers by which the test, or else the subject, names it. */
  specifiers: string[];
  /** The names that the real module exports, if they can be read. */
  exported(): string[] | undefined;

  // What the test gives for it.
  presets: Table<unknown>;
  /** Where the presets are an instance's fields, the members that it inherits. */
  methods?: string[];
  /** Whether the exports without a preset stay real. */
  keepsOthersReal: boolean;
  /** The dingus whose members are its exports: the test's own, or else a fake that is made here. */
  node?: State;
  /** The exports that are replaced so far. */
  names: Set<string>;

  // What the modules of the load take from it.
  /** The exports that are imported by name. */
  imported: string[];
  importsAll: boolean;
  /** The `type` that it is imported with, or "json" for such a file. */
  type: string | undefined;
  importers: ModuleFile[];

  /** Whether its stand-in has run. */
  hasRun: boolean;
}

export function newReplacement(
  resolve: Resolve,
  ref: ModuleRef,
  keepsOthersReal: boolean,
): Replacement {
  let found: [string[] | undefined] | undefined;
  return {
    ref,
    specifiers: [],
    exported: () => (found ??= [exportsOf(resolve, ref)])[0],
    presets: new Table(),
    keepsOthersReal,
    names: new Set(),
    imported: [],
    importsAll: false,
    type: ref.id.endsWith(".json") ? "json" : undefined,
    importers: [],
    hasRun: false,
  };
}

/** For each fake, the replacement that it was made for. Another load that takes it goes by that. */
export const replacementOfFake = new WeakMap<State, Replacement>();

function locationOf({ action, url: given }: LoadRequest): string {
  const location = isObject(given) ? given["href"] : given;
  if (typeof location === "string" && LOCAL.test(location)) return location;
  refuse(() =>
    `${action} needs the URL of a local file, but got ${clip(show(given))}. Give it ` +
    'import.meta.resolve("./module.ts").'
  );
}

export function readSubject(resolve: Resolve, request: LoadRequest): ModuleFile {
  const [{ action }, location] = [request, locationOf(request)];
  const [path, url] = [pathOf(location), asUrl(location)];
  const read = (at: string): ModuleFile => readModule(realPath(pathOf(at)), asUrl(at));
  let file: ModuleFile;
  try {
    // The runtime may take `app.js` for `app.ts`.
    file = attempt(() => read(location)) ?? read(resolve(url, url));
  } catch (error) {
    const fix = isPermissionError(error) ? "Run Deno with --allow-read." : "Check its path.";
    throw new Error(`${action} cannot read ${show(path, FULL)}. ${fix}`, { cause: error });
  }
  if (!file.isCommonJs) return file;
  refuse(() => `${action} loads ES modules, but ${show(path, FULL)} is CommonJS. Use patch().`);
}

/** Why a value can't stand for a module, if it can't. */
function whyNotAModule(given: unknown): string | undefined {
  const node = stateOf(given);
  if (isPromise(node ? node.memberSource?.real : given)) {
    return "is a promise. Await it: Dingus.wrap(await import(…)) spies on a real module";
  }
  if (!isObject(given) || (!node && (typeof given === "function" || isArray(given)))) {
    return `must be its exports by name, Dingus.DEFAULT or a dingus, not ${clip(show(given))}. A ` +
      "default export goes in { default: … }";
  }
  if (node || isPlain(given) || isNamespace(given) || Object.keys(given).length) return undefined;
  return `is an instance of ${className(given)}, whose methods would stay real. Give it as ` +
    "Dingus.wrap(instance), or as { default: instance }";
}

/** Adds what the test gives for one spelling of a module. */
function addGiven(replacement: Replacement, specifier: string, given: unknown): void {
  if (given === DEFAULT) return void (replacement.keepsOthersReal = false);
  const problem = whyNotAModule(given);
  if (problem) refuse(() => `The replacement of ${show(specifier)} ${problem}.`);
  const refuseBoth = (what: string): never =>
    refuse(() =>
      `${show(replacement.specifiers[0])} and ${show(specifier)} are one module, but replace ` +
      `${what} in two ways. Keep one.`
    );
  const [{ presets }, node] = [replacement, stateOf(given)];
  if (replacement.node ? replacement.node !== node : node && replacement.names.size) {
    refuseBoth("it");
  }
  if (node) {
    const { keepsOthersReal = false, names = new Set() } = replacementOfFake.get(node) ?? {};
    return void Object.assign(replacement, { node, keepsOthersReal, names });
  }
  replacement.methods = namesIn(given as object).filter((name) => !hasOwn(given as object, name));
  for (const [name, preset] of Object.entries(given as object)) {
    if (name in presets && presets[name] !== preset) refuseBoth(show(name));
    presets[name] = preset;
    replacement.names.add(name);
  }
}

export function replacementsFor(
  resolve: Resolve,
  subject: ModuleFile,
  request: LoadRequest,
): Replacement[] {
  const { presets, exclude } = request;
  if (!isPlain(presets)) {
    refuse(() => `Replacements go in an object, by specifier, but got ${clip(show(presets))}.`);
  }
  const kept = exclude?.map((specifier) => locate(resolve, subject, specifier).id);
  const byId = new Map<string, Replacement>();
  const imported = exclude ? valueLinks(subject).map(({ specifier }) => specifier) : [];
  for (const specifier of new Set([...imported, ...Object.keys(presets)])) {
    const ref = locate(resolve, subject, specifier);
    const replacement = byId.get(ref.id) ??
      newReplacement(resolve, ref, kept?.includes(ref.id) ?? true);
    byId.set(ref.id, replacement);
    replacement.specifiers.push(specifier);
    if (hasOwn(presets, specifier)) addGiven(replacement, specifier, presets[specifier]);
  }
  return [...byId.values()].filter(({ keepsOthersReal, names }) =>
    !kept || !keepsOthersReal || names.size
  );
}
