// Reads modules without running them: where each specifier leads, and what is exported there.

import type { Any } from "../types/basic.ts";
import { host } from "../platform/builtins.ts";
import { runtime } from "../platform/runtime.ts";
import { findBuiltin } from "../platform/builtin_modules.ts";
import { isPermissionError, readSource, realPath } from "../platform/module_loading.ts";
import { FULL, show } from "../values/print.ts";
import { requireBuiltin } from "../values/validate.ts";
import { type ImportLink, linksIn, type Outline, scan, wordsIn } from "./scanner.ts";

/** A local module. It is kept, with what was found out about it, until its text changes. */
export interface ModuleFile {
  path: string;
  url: string;
  /** The query and fragment by which it was reached. Each makes a module of its own. */
  suffix: string;
  /** Its path with that suffix. */
  key: string;
  source: string;
  links: ImportLink[];
  isCommonJs: boolean;
  refs: Map<string, ModuleRef>;
  outline?: Outline;
  valuesUsed?: Set<string>;
}
/** Where a specifier leads. */
export interface ModuleRef {
  /** The same for every spelling of one module. For a local file, it is the real path. */
  id: string;
  /** What to import to get it. */
  url: string;
  kind: "file" | "builtin" | "forbidden" | "other";
}
/** The runtime's own resolver. It gives a URL or a path, and may throw. */
export type Resolve = (specifier: string, fromUrl: string) => string;

export function pathOf(url: string): string {
  // Most URLs have no drive and nothing escaped, and a deep load meets hundreds.
  if (/^file:\/\/\/[^%:?#]*$/.test(url)) return url.slice(7);
  return url.startsWith("file:") ? requireBuiltin("node:url").fileURLToPath(url) : url;
}
const urlOf = (path: string): string => requireBuiltin("node:url").pathToFileURL(path).href;

export const asUrl = (location: string): string =>
  location.startsWith("file:") ? location : urlOf(location);

/** In a path, as Bun gives it, `#` is part of a name. */
const suffixOf = (url: string): string =>
  (url.startsWith("file:") ? /[?#].*/ : /\?[^/]*$/).exec(url)?.[0] ?? "";

/** The `key` of the module that a ref leads to. A replacement goes by the `id`, whatever the suffix. */
export const keyOf = ({ id, url, kind }: ModuleRef): string =>
  kind === "file" ? id + suffixOf(url) : id;

/** The same within a load, where `./s.ts` leads back to a subject that was loaded as `s.ts?case=1`. */
export const keyIn = (subject: ModuleFile, ref: ModuleRef): string =>
  keyOf(ref) === subject.path ? subject.key : keyOf(ref);

const moduleFiles = new Map<string, ModuleFile>();

function isCommonJs(file: ModuleFile): boolean {
  const { source, path, links } = file;
  if (/\bexport\s*=/.test(source) && outlineOf(file).assignsExports) return true;
  return !links.some(({ form }) => form === "static") && /\b(require|exports)\b/.test(source) &&
    !outlineOf(file).isModule &&
    wordsIn(source, path).some((word) => /^(require|exports)$/.test(word));
}

/** The text is read each time, since a file's dates may not show a quick change. */
export function readModule(path: string, reachedAs: string): ModuleFile {
  const source = readSource(path);
  const known = moduleFiles.get(reachedAs);
  if (known?.source === source) return known;
  // A copy's own imports must lead where the original's do.
  const isReal = runtime.followsLinks || reachedAs.includes("node_modules");
  const url = isReal ? urlOf(path) : reachedAs.replace(/[?#].*/, "");
  const links = linksIn(source, path);
  const suffix = suffixOf(reachedAs);
  const file: ModuleFile = {
    path,
    url,
    suffix,
    key: path + suffix,
    source,
    links,
    isCommonJs: false,
    refs: new Map(),
  };
  file.isCommonJs = isCommonJs(file);
  moduleFiles.set(reachedAs, file);
  return file;
}

/** Most modules are only passed through for their imports, so the rest is read when asked for. */
export const outlineOf = (file: ModuleFile): Outline =>
  file.outline ??= scan(file.source, file.path);

export const valueLinks = ({ links }: ModuleFile): ImportLink[] =>
  links.filter(({ form }) => form !== "type");

export const SCRIPT_NAME = /\.[cm]?[jt]sx?$/;

/** The module at `ref`, if that is a script which can be read. */
export function scriptAt({ id, url, kind }: ModuleRef): ModuleFile | undefined {
  try {
    return kind === "file" && SCRIPT_NAME.test(id) ? readModule(id, url) : undefined;
  } catch {
    return undefined;
  }
}

export function outlineAt(ref: ModuleRef): Outline | undefined {
  const file = scriptAt(ref);
  return file && outlineOf(file);
}

/** The data of a JSON file, which the runtimes take with a byte order mark too. */
export function readJson({ id }: ModuleRef): Any {
  const source = readSource(id).replace(/^\ufeff/, "");
  try {
    return JSON.parse(source);
  } catch (cause) {
    throw new SyntaxError(`${show(id, FULL)} is not valid JSON: ${(cause as Error).message}`, {
      cause,
    });
  }
}

export const builtinAt = ({ kind, url }: ModuleRef): Any =>
  kind === "builtin" ? findBuiltin(url) : undefined;

export const LOCAL = /^(file:|\/|[a-z]:[\\/]|\\\\)/i;
const isRelative = (specifier: string): boolean => /^\.{0,2}\//.test(specifier);

export function locate(resolve: Resolve, from: ModuleFile, specifier: string): ModuleRef {
  const known = from.refs.get(specifier);
  if (known) return known;
  if (!isRelative(specifier) && requireBuiltin("node:module").isBuiltin(specifier)) {
    return { id: specifier.replace(/^(node:)?/, "node:"), url: specifier, kind: "builtin" };
  }
  // A Windows path would pass for a URL whose scheme is its drive.
  const spelt = LOCAL.test(specifier) && !isRelative(specifier) ? asUrl(specifier) : specifier;
  let url: string | undefined;
  try {
    url = resolve(spelt, from.url);
    const isText = runtime.hasRawImports && /\.([cm]?[jt]sx?|json)\?(.*&)?raw(&|$)/.test(url);
    if (isText || !LOCAL.test(url)) return { id: url, url, kind: "other" };
    const ref: ModuleRef = { id: realPath(pathOf(url).replace(/\?[^/]*$/, "")), url, kind: "file" };
    from.refs.set(specifier, ref);
    return ref;
  } catch (error) {
    url ??= isRelative(spelt) ? new host.URL(spelt, from.url).href as string : spelt;
    return { id: url, url, kind: isPermissionError(error) ? "forbidden" : "other" }; // Or missing.
  }
}

/** The names that a module exports, or nothing if they can't be read. */
export function exportsOf(
  resolve: Resolve,
  ref: ModuleRef,
  seen = new Set<string>(),
): string[] | undefined {
  if (ref.kind === "builtin") return [...Object.keys(builtinAt(ref) ?? {}), "default"];
  if (seen.has(ref.id)) return [];
  const file = scriptAt(ref);
  if (!file || !outlineOf(file).isModule) return undefined;
  const names = new Set(outlineOf(file).exports);
  for (const { specifier } of file.links.filter(({ form }) => form === "star")) {
    const more = exportsOf(resolve, locate(resolve, file, specifier), seen.add(ref.id));
    if (!more) return undefined;
    for (const name of more) if (name !== "default") names.add(name);
  }
  return [...names];
}

/** Whether a module's export of this name is known to be only a type. */
export function isTypeIn(
  resolve: Resolve,
  ref: ModuleRef,
  name: string,
  seen = new Set<string>(),
): boolean {
  const file = seen.has(`${name} ${ref.id}`) ? undefined : scriptAt(ref);
  if (!file) return false;
  seen.add(`${name} ${ref.id}`);
  const isThere = (specifier: string, name: string): boolean =>
    isTypeIn(resolve, locate(resolve, file, specifier), name, seen);
  const { exports, types, origins } = outlineOf(file);
  if (!exports.has(name)) {
    return types.has(name) ||
      file.links.some(({ form, specifier }) => form === "star" && isThere(specifier, name));
  }
  const origin = origins.get(name);
  if (!origin) return false;
  if (origin.specifier) return isThere(origin.specifier, origin.name);
  return types.has(origin.name) ||
    file.links.some(({ bound, specifier }) =>
      bound.some(([theirs, ours]) => ours === origin.name && isThere(specifier, theirs))
    );
}

/** Whether a CommonJS module could export `name`: the word is in it, or in one that it requires. */
export function mayExport(resolve: Resolve, ref: ModuleRef, name: string): boolean {
  const refs = new Map([[ref.id, ref]]);
  for (const next of refs.values()) {
    if (next.kind === "builtin") {
      if (name in findBuiltin(next.url)) return true;
      continue;
    }
    const file = scriptAt(next);
    if (!file) return true; // What can't be read might have it.
    if (file.source.split(/[\s!-#%-/:-@[-^`{-~]+/).includes(name)) return true;
    for (const [, specifier = ""] of file.source.matchAll(/\b(?:require\(|from)\s*["']([^"']+)/g)) {
      const found = [specifier, `${specifier}.js`, `${specifier}/index.js`]
        .map((spelling) => locate(resolve, file, spelling))
        .find((found) => found.kind === "builtin" || scriptAt(found));
      if (found && !refs.has(found.id)) refs.set(found.id, found);
    }
  }
  return false;
}
