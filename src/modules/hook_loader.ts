// Imports copies of modules through a resolve hook, in Deno and Node. There is no load hook: in
// Deno, one breaks coverage, and `require` of JSON by any module.

import type { Any, Fn } from "../types/basic.ts";
import { host } from "../platform/builtins.ts";
import { addTo, Table } from "../platform/helpers.ts";
import { unpatched } from "../platform/unpatched.ts";
import { runtime } from "../platform/runtime.ts";
import { importModule, isInsideMetaResolve } from "../platform/module_loading.ts";
import { FULL, show } from "../values/print.ts";
import { requireBuiltin } from "../values/validate.ts";
import { pathOf } from "./files.ts";
import {
  BOX_SOURCE,
  cannotLoad,
  dataUrl,
  hasRedirectedDynamicImport,
  isAlsoCode,
  languageOf,
  type Loader,
  type ModuleCopy,
  rewriteImports,
  withLoadId,
} from "./loaders.ts";

/** The copies that the resolve hook serves, by URL, each with a count of its open loaders. */
const hookedCopies = new Map<string, { copy: ModuleCopy; users: number }>();

/** The open loaders, by id, each with the runtime's own resolver, which only a hook is given. */
const hookedLoaders = new Map<string, OpenLoader>();
interface OpenLoader {
  next?: Fn;
  /** What real modules have imported, by the importer's URL. */
  seen: Map<string, string[]>;
}

let registeredHook: { deregister(): void } | undefined;

/** The hook resolves this prefix, followed by a URL, to that URL. */
const REDIRECT_PREFIX = "data:text/javascript,#dingus:";

/**
 * Every import of a module whose URL ends with this is redirected to the box, to see if that works.
 */
const TRIAL_SUFFIX = "//dingus-trial";

const resolvedTo = (url: string): object => ({
  url: hookedCopies.get(url)?.copy.servedAs ?? url,
  importAttributes: {},
  shortCircuit: true,
});

/**
 * Resolves as if there were no hook. For a package that Deno has yet to fetch, `null` leaves it to
 * Deno.
 */
function resolveAsUsual(next: Fn, specifier: string, context: Any): { url: string | null } {
  const found = next(specifier, context);
  const isMistaken = runtime.mistakesPackages && !/^(\.{0,2}\/|\w+:)/.test(specifier) &&
    host.URL.canParse(specifier, context.parentURL) &&
    found.url === new host.URL(specifier, context.parentURL).href;
  return isMistaken ? { ...found, url: null } : found;
}

function resolveHook(specifier: string, context: Any, next: Fn): object {
  return unpatched(() => {
    const opening = hookedLoaders.get(specifier);
    if (opening) {
      opening.next = next;
      return resolvedTo(dataUrl(BOX_SOURCE));
    }
    if (specifier.startsWith(REDIRECT_PREFIX)) {
      return resolvedTo(decodeURIComponent(specifier.slice(REDIRECT_PREFIX.length)));
    }
    if (context.parentURL?.endsWith(TRIAL_SUFFIX)) return resolvedTo(dataUrl(BOX_SOURCE));
    const copy = hookedCopies.get(context.parentURL)?.copy;
    if (!copy) {
      const found = resolveAsUsual(next, specifier, context);
      for (const { seen } of hookedLoaders.values()) {
        addTo(seen, context.parentURL, found.url ?? "");
      }
      return found;
    }
    const isImport = ![...context.conditions ?? []].includes("require") &&
      !(copy.file.source.includes(".resolve") && isInsideMetaResolve());
    const isText = context.importAttributes?.type && isAlsoCode(copy.file.links, specifier);
    const url = isImport && !isText && copy.redirects.get(specifier);
    if (!url) return resolveAsUsual(next, specifier, { ...context, parentURL: copy.url });
    copy.followed.add(specifier);
    return resolvedTo(url);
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
    dataUrl(`export * as module from ${JSON.stringify(REDIRECT_PREFIX + encodeURIComponent(url))};`)
  );
  return (await importModule(entry)).module;
}

/** For each built-in that has been tried, whether the runtime ignores a hook's answer for it. */
const ignoresHookFor = new Table<boolean>();

/** Serves a copy from its rewritten source, if it imports such a built-in. */
function serveRewritten(copy: ModuleCopy): void {
  const { file, url } = copy;
  const redirects = new Map([...copy.redirects].filter(([specifier]) => ignoresHookFor[specifier]));
  if (!redirects.size) return;
  const [filename, quote] = [pathOf(file.url), JSON.stringify];
  const meta = quote({ url, filename, dirname: filename.replace(/[\\/][^\\/]*$/, "") });
  const start = `{const{resolve}=import.meta;Object.assign(import.meta,${meta},{resolve:s=>` +
    `/^\\.{0,2}\\//.test(s)?new URL(s,${quote(url)}).href:resolve(s)})}`;
  // After the first comments, which may hold a compiler's settings.
  const source = rewriteImports(file, redirects).replace(
    /^(\s|(\/\/|#!).*|\/\*[^]*?\*\/)*/,
    (blank) => blank + start,
  );
  const types = { ts: "application/typescript", tsx: "text/tsx", jsx: "text/jsx" };
  // As JSX, plain JavaScript would lose an import that it never uses.
  const type = /\.m?js$/.test(file.path) ? undefined : types[languageOf(file.path)];
  // A stack trace shows the end of the URL.
  copy.servedAs = dataUrl(`${source}\n//${filename.replace(/.*[\\/]/, "")}`, type);
  for (const specifier of redirects.keys()) copy.followed.add(specifier);
}

/**
 * Deno ignores the hook for some built-ins, and which depends on its version. So this tries each.
 */
async function rewriteIfHookIgnored(copies: ModuleCopy[], box: unknown): Promise<void> {
  const builtins = copies.flatMap(({ redirects }) => [...redirects.keys()]).filter((name) =>
    name.startsWith("node:")
  );
  for (let i = 0, name; (name = builtins[i]); i++) {
    const code = `export { default } from "${name}";`;
    ignoresHookFor[name] ??= (await importModule(
      unpatched(() => dataUrl(code)) + TRIAL_SUFFIX,
    )).default !== box;
  }
  unpatched(() => copies.forEach(serveRewritten));
}

/** Has Deno read all the copies in one step, and run none. Else each load is slower than the last. */
async function readAhead(copies: ModuleCopy[]): Promise<void> {
  const url = unpatched(() => {
    const imports = copies.map(({ url, servedAs }) =>
      `import(${JSON.stringify(servedAs ?? url)});`
    );
    return dataUrl(`export default () => {${imports.join("")}};`);
  });
  try {
    await importModule(url);
  } catch {
    // The import itself will say what is wrong.
  }
}

/** Refuses a copy whose imports the hook would never be asked about. */
function checkHookable(copy: ModuleCopy, format: unknown): void {
  const name = show(copy.file.path, FULL);
  if (copy.redirects.size && /^commonjs/.test(`${format}`)) {
    cannotLoad(`${name} would be run as CommonJS. Give its package "type": "module"`);
  }
  // A static import is checked after the load, but a dynamic one can't be.
  if (
    runtime.hooksSkipPackages && copy.url.includes("/node_modules/") &&
    hasRedirectedDynamicImport(copy)
  ) {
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
  registeredHook?.deregister();
  registeredHook = undefined;
}

export async function hookLoader(id: string): Promise<Loader> {
  const state: OpenLoader = { seen: new Map() };
  const installed: string[] = [];
  const ask = (specifier: string, parentURL: string): { url: string | null; format?: unknown } =>
    resolveAsUsual(state.next as Fn, specifier, { parentURL, importAttributes: {} });
  const boxUrl = dataUrl(BOX_SOURCE);
  registeredHook ??= requireBuiltin("node:module").registerHooks({ resolve: resolveHook });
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
    urlOfCopy: ({ url, suffix }, loadId) => url + withLoadId(suffix, loadId),
    serve: dataUrl,
    install(copy): void {
      checkHookable(copy, ask(copy.file.url, copy.file.url).format);
      for (const url of copy.servedAs ? [copy.url, copy.servedAs] : [copy.url]) {
        hookedCopies.set(url, { copy, users: (hookedCopies.get(url)?.users ?? 0) + 1 });
        installed.push(url);
      }
    },
    async prepare(copies): Promise<void> {
      if (runtime.overrulesHooks) await rewriteIfHookIgnored(copies, box);
      if (runtime.copiesModuleGraph && copies.length > 2) await readAhead(copies);
    },
    import: importByHook,
    importsSeenOf: (url) => state.seen.get(url) ?? [],
    close: (keeps) => closeHookLoader(id, keeps ? [] : installed),
  };
}
