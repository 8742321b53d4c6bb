// The two ways of importing a copy of a module with its imports redirected: by plugin or by hook.

import type { Any, Fn } from "../types/basic.ts";
import { host } from "../platform/builtins.ts";
import { Table } from "../platform/helpers.ts";
import { refuse, unpatched } from "../platform/unpatched.ts";
import { runtime } from "../platform/runtime.ts";
import {
  isInsideMetaResolve,
  resolveInFolder,
  serveByPlugin,
  whyLoadingIsImpossible,
} from "../platform/module_loading.ts";
import { FULL, show } from "../values/print.ts";
import { requireBuiltin } from "../values/validate.ts";
import { type ModuleFile, pathOf, type Resolve } from "./files.ts";

/** A module to import under a URL of its own. */
export interface Copy {
  file: ModuleFile;
  url: string;
  /** The URLs to import instead, by specifier. */
  redirects: Map<string, string>;
  /** The specifiers that are known to have been led there. */
  followed: Set<string>;
  /** Whether a plugin serves it, which it then does for good. */
  isRegistered?: boolean;
  /** The URL that holds its rewritten source, where a hook can't redirect its imports. */
  servedAs?: string;
}
export interface Loader {
  /** Carries values to generated modules. It is the default export of the module at `boxUrl`. */
  box: Table<unknown>;
  boxUrl: string;
  resolve: Resolve;
  urlOfCopy(file: ModuleFile, loadId: string): string;
  /** Gives a URL to some code. */
  serve(code: string): string;
  /** Finds another way for the redirects that the runtime would ignore. */
  prepare?(copies: Copy[]): Promise<void>;
  /** Makes a copy ready to be imported, until `close`. */
  install(copy: Copy): void;
  import(url: string): Promise<Any>;
  /** `keeps` is for copies with an `import()`, which may run at any time. */
  close(keeps: boolean): void;
}

/** An `import()` may run at any time, and must never find the real module. */
export const importsLate = ({ file, redirects, servedAs }: Copy): boolean =>
  (!!servedAs && /\bimport\s*\(/.test(file.source)) ||
  file.links.some(({ form, specifier }) => form === "dynamic" && redirects.has(specifier));

const BOX = "export default {}";
let idCount = 0;

/** Random, in case a project has two copies of this file. */
export const newId = (): string => `dingus:${++idCount}-${Math.random().toString(36).slice(2, 8)}`;

export function importModule(name: string): Promise<Any> {
  return import(/* @vite-ignore */ /* webpackIgnore: true */ name);
}

function cannotLoad(reason: string): never {
  refuse(
    () =>
      `Cannot replace a module's imports here: ${reason}. That needs Deno 2.9, Bun 1.2 or ` +
      "Node 22.15, and its own test runner. For Vitest and Jest, docs/modules.md has recipes.",
    () => Error,
  );
}

/** A module's source with these redirects written in, and its lines where they were. */
function rewrite({ source, links }: ModuleFile, redirects: Map<string, string>): string {
  let [rewritten, done] = ["", 0];
  function replace(start: number, end: number, text: string): void {
    rewritten += source.slice(done, start) + text + source.slice(start, end).replace(/[^\n]/g, "");
    done = end;
  }
  for (const { specifier, start, end, clause } of links) {
    if (!redirects.has(specifier)) continue;
    replace(start, end, JSON.stringify(redirects.get(specifier)));
    if (clause) replace(...clause, "");
  }
  return rewritten + source.slice(done);
}

const languageOf = (path: string): "ts" | "tsx" | "jsx" =>
  /\.m?ts$/.test(path) ? "ts" : /\.tsx$/.test(path) ? "tsx" : "jsx";

/** Bun tells a plugin neither the importer's query nor of built-ins, so the source is rewritten. */
async function pluginLoader(id: string): Promise<Loader> {
  let count = 0;
  const serve = (code: string): string => serveByPlugin(`${id}/${++count}`, () => code);
  const boxUrl = unpatched(() => serve(BOX));
  return {
    box: (await importModule(boxUrl)).default,
    boxUrl,
    resolve: (specifier, from) =>
      resolveInFolder(specifier, pathOf(from.slice(0, from.lastIndexOf("/") + 1))),
    urlOfCopy: ({ path }, loadId) => `${path}?${loadId}`,
    serve,
    install(copy): void {
      const { file, url, redirects } = copy;
      if (copy.isRegistered) return;
      copy.isRegistered = true;
      const [source, followed] = [rewrite(file, redirects), new Set(redirects.keys())];
      serveByPlugin(url, () => (copy.followed = followed, source), languageOf(file.path));
    },
    import: importModule,
    close(): void {},
  };
}

/** The copies that the resolve hook serves, by URL, each with a count of its open loaders. */
const hookedCopies = new Map<string, { copy: Copy; users: number }>();
/** The open loaders, by id, each with the runtime's own resolver, which only a hook is given. */
const hookedLoaders = new Map<string, { next?: Fn }>();
let hook: { deregister(): void } | undefined;
/** Followed by a URL, this leads to that URL. */
const REDIRECT = "data:text/javascript,#dingus:";

/** Every import of a module whose URL ends so leads to the box. */
const TRIAL = "//dingus-trial";

export const dataUrl = (code: string, type = "text/javascript"): string =>
  `data:${type},${encodeURIComponent(code)}`;

const leadTo = (url: string): object => ({
  url: hookedCopies.get(url)?.copy.servedAs ?? url,
  importAttributes: {},
  shortCircuit: true,
});

/** `null` leaves a package that Deno has yet to fetch to Deno. */
function resolveAsUsual(next: Fn, specifier: string, context: Any): { url: string | null } {
  const found = next(specifier, context);
  const isMistaken = runtime.mistakesPackages && !/^(\.{0,2}\/|\w+:)/.test(specifier) &&
    host.URL.canParse(specifier, context.parentURL) &&
    found.url === new host.URL(specifier, context.parentURL).href;
  return isMistaken ? { ...found, url: null } : found;
}

// There is no load hook: in Deno, one breaks coverage, and `require` of JSON by any module.
function resolveHook(specifier: string, context: Any, next: Fn): object {
  return unpatched(() => {
    const opening = hookedLoaders.get(specifier);
    if (opening) {
      opening.next = next;
      return leadTo(dataUrl(BOX));
    }
    if (specifier.startsWith(REDIRECT)) {
      return leadTo(decodeURIComponent(specifier.slice(REDIRECT.length)));
    }
    if (context.parentURL?.endsWith(TRIAL)) return leadTo(dataUrl(BOX));
    const copy = hookedCopies.get(context.parentURL)?.copy;
    if (!copy) return resolveAsUsual(next, specifier, context);
    const isImport = ![...context.conditions ?? []].includes("require") &&
      !(copy.file.source.includes(".resolve") && isInsideMetaResolve());
    const url = isImport && copy.redirects.get(specifier);
    if (!url) return resolveAsUsual(next, specifier, { ...context, parentURL: copy.url });
    copy.followed.add(specifier);
    return leadTo(url);
  });
}

/** Deno insists that even replaced modules exist, unless their importer comes by a redirect. */
async function importByHook(url: string): Promise<unknown> {
  try {
    if (!unpatched(() => hookedCopies.get(url)?.copy.servedAs)) return await importModule(url);
  } catch (error) {
    // A redirect is slower, so it comes second. A module that threw doesn't run again.
    if (!runtime.checksImports) throw error;
  }
  const entry = unpatched(() =>
    dataUrl(`export * as module from ${JSON.stringify(REDIRECT + encodeURIComponent(url))};`)
  );
  return (await importModule(entry)).module;
}

/** For each built-in that has been tried, whether the runtime ignores a hook's answer for it. */
const overruled = new Table<boolean>();

/** Serves a copy from its rewritten source, if it imports such a built-in. */
function serveRewritten(copy: Copy): void {
  const { file, url } = copy;
  const redirects = new Map([...copy.redirects].filter(([specifier]) => overruled[specifier]));
  if (!redirects.size) return;
  const [filename, quote] = [pathOf(file.url), JSON.stringify];
  const meta = quote({ url, filename, dirname: filename.replace(/[\\/][^\\/]*$/, "") });
  const start = `{const{resolve}=import.meta;Object.assign(import.meta,${meta},{resolve:s=>` +
    `/^\\.{0,2}\\//.test(s)?new URL(s,${quote(url)}).href:resolve(s)})}`;
  // After the first comments, which may hold a compiler's settings.
  const source = rewrite(file, redirects).replace(
    /^(\s|(\/\/|#!).*|\/\*[^]*?\*\/)*/,
    (blank) => blank + start,
  );
  const type =
    { ts: "application/typescript", tsx: "text/tsx", jsx: "text/jsx" }[languageOf(file.path)];
  // A stack trace shows the end of the URL.
  copy.servedAs = dataUrl(`${source}\n//${filename.replace(/.*[\\/]/, "")}`, type);
  for (const specifier of redirects.keys()) copy.followed.add(specifier);
}

/** Tries a redirect of each replaced built-in, since which of them fail depends on the version. */
async function rewriteIfOverruled(copies: Copy[], box: unknown): Promise<void> {
  const builtins = copies.flatMap(({ redirects }) => [...redirects.keys()]).filter((name) =>
    name.startsWith("node:")
  );
  for (let i = 0, name; (name = builtins[i]); i++) {
    const code = `export { default } from "${name}";`;
    overruled[name] ??= (await importModule(
      unpatched(() => dataUrl(code)) + TRIAL,
    )).default !== box;
  }
  unpatched(() => copies.forEach(serveRewritten));
}

/** Refuses a copy whose imports the hook would never be asked about. */
function checkHookable(copy: Copy, format: unknown): void {
  const name = show(copy.file.path, FULL);
  if (copy.redirects.size && /^commonjs/.test(`${format}`)) {
    cannotLoad(`${name} would be run as CommonJS. Give its package "type": "module"`);
  }
  // A static import is proved after the load, but a late one can't be.
  if (runtime.hooksSkipPackages && copy.url.includes("/node_modules/") && importsLate(copy)) {
    cannotLoad(`${name} is under node_modules, where Deno asks no hook`);
  }
}

function closeHookLoader(id: string, urls: string[]): void {
  hookedLoaders.delete(id);
  for (const url of urls) {
    const entry = hookedCopies.get(url);
    if (entry && --entry.users === 0) hookedCopies.delete(url);
  }
  if (hookedLoaders.size || hookedCopies.size) return;
  hook?.deregister();
  hook = undefined;
}

async function hookLoader(id: string): Promise<Loader> {
  const state: { next?: Fn } = {};
  const installed: string[] = [];
  const ask = (specifier: string, parentURL: string): { url: string | null; format?: unknown } =>
    resolveAsUsual(state.next as Fn, specifier, { parentURL, importAttributes: {} });
  const boxUrl = dataUrl(BOX);
  hook ??= requireBuiltin("node:module").registerHooks({ resolve: resolveHook });
  hookedLoaders.set(id, state);
  let box: Table<unknown>;
  try {
    // By a made-up name, so that nothing real loads where a runner's loader bypasses the hook.
    box = (await importModule(id)).default;
  } catch {
    unpatched(() => closeHookLoader(id, []));
    cannotLoad("this runner has a module loader of its own");
  }
  return {
    box,
    boxUrl,
    resolve: (specifier, from) => ask(specifier, from).url ?? specifier,
    urlOfCopy: ({ url }, loadId) => `${url}?${loadId}`,
    serve: dataUrl,
    install(copy): void {
      checkHookable(copy, ask(copy.file.url, copy.file.url).format);
      for (const url of copy.servedAs ? [copy.url, copy.servedAs] : [copy.url]) {
        hookedCopies.set(url, { copy, users: (hookedCopies.get(url)?.users ?? 0) + 1 });
        installed.push(url);
      }
    },
    ...runtime.overrulesHooks && { prepare: (copies: Copy[]) => rewriteIfOverruled(copies, box) },
    import: importByHook,
    close: (keeps) => closeHookLoader(id, keeps ? [] : installed),
  };
}

export function openLoader(): Promise<Loader> {
  return unpatched(() => {
    const obstacle = whyLoadingIsImpossible();
    if (obstacle) cannotLoad(obstacle);
    return (runtime.loadsByPlugin ? pluginLoader : hookLoader)(newId());
  });
}
