// What a loader does: it imports a copy of a module under a new URL, with some imports redirected.

import type { Any } from "../types/basic.ts";
import type { Table } from "../platform/helpers.ts";
import { refuse } from "../platform/unpatched.ts";
import type { ImportLink } from "./scanner.ts";
import { type ModuleFile, type Resolve, SCRIPT_NAME } from "./files.ts";
import type { LoadRequest } from "./replacements.ts";
import type { Graph } from "./graph.ts";
import type { FakedModule } from "./fakes.ts";

/** A module to import under a URL of its own. */
export interface ModuleCopy {
  file: ModuleFile;
  url: string;
  /** The URLs to import instead, by specifier. */
  redirects: Map<string, string>;
  /** The specifiers that are known to have been led there. */
  followed: Set<string>;
  /** Whether Bun has been told of it, which lasts for good. */
  isRegistered?: boolean;
  /** The URL that holds its rewritten source, where a hook can't redirect its imports. */
  servedAs?: string;
}
export interface Loader {
  /** An object through which generated modules get values. It is the default export of `boxUrl`. */
  box: Table<unknown>;
  boxUrl: string;
  resolve: Resolve;
  urlOfCopy(file: ModuleFile, loadId: string): string;
  /** Gives a URL to some code. */
  serve(code: string): string;
  /** Rewrites the copies whose redirects the runtime would ignore. */
  prepare(copies: ModuleCopy[]): Promise<void>;
  /** Makes a copy ready to be imported, until `close`. */
  install(copy: ModuleCopy): void;
  import(url: string): Promise<Any>;
  /** The URLs that the real module at `url` has been seen to import while this loader was open. */
  importsSeenOf(url: string): string[];
  /** `keeps` is for copies with an `import()`, which may run at any time. */
  close(keeps: boolean): void;
}

/**
 * Such an `import()` may run at any time, so the hook must stay, or it would find the real module.
 */
export const hasRedirectedDynamicImport = ({ file, redirects, servedAs }: ModuleCopy): boolean =>
  (!!servedAs && /\bimport\s*\(/.test(file.source)) ||
  file.links.some(({ form, specifier }) => form === "dynamic" && redirects.has(specifier));

export const BOX_SOURCE = "export default {}";
let idCount = 0;

/** Random, in case a project has two copies of the library. */
export const newId = (): string => `dingus:${++idCount}-${Math.random().toString(36).slice(2, 8)}`;

/** Adds the id to a query, before any `#`. */
export const withLoadId = (suffix: string, loadId: string): string =>
  suffix.replace(/^[^#]*/, (query) => `${query}${query ? "&" : "?"}${loadId}`);

export function cannotLoad(reason: string): never {
  refuse(
    () =>
      `Cannot replace a module's imports here: ${reason}. That needs Deno 2.9, Bun 1.2 or ` +
      "Node 22.15, and its own test runner. For Vitest and Jest, docs/modules.md has recipes.",
    () => Error,
  );
}

/** Whether a script is imported as code. Its text, which is imported beside that, stays real. */
export const isAlsoCode = (links: ImportLink[], specifier: string): boolean =>
  SCRIPT_NAME.test(specifier) &&
  links.some((link) => link.specifier === specifier && !link.type && link.form !== "type");

/** A module's source with these redirects written in, and its lines where they were. */
export function rewriteImports(
  { source, links }: ModuleFile,
  redirects: Map<string, string>,
): string {
  let [rewritten, done] = ["", 0];
  function replace(start: number, end: number, text: string): void {
    rewritten += source.slice(done, start) + text + source.slice(start, end).replace(/[^\n]/g, "");
    done = end;
  }
  for (const { specifier, start, end, clause, type } of links) {
    if (!redirects.has(specifier) || (type && isAlsoCode(links, specifier))) continue;
    replace(start, end, JSON.stringify(redirects.get(specifier)));
    if (clause) replace(...clause, "");
  }
  return (rewritten + source.slice(done)).replace(/^\ufeff/, "");
}

export const languageOf = (path: string): "ts" | "tsx" | "jsx" =>
  /\.m?ts$/.test(path) ? "ts" : /\.tsx$/.test(path) ? "tsx" : "jsx";

export const dataUrl = (code: string, type = "text/javascript"): string =>
  `data:${type},${encodeURIComponent(code)}`;

/** One load of one subject. */
export interface Load {
  request: LoadRequest;
  subject: ModuleFile;
  graph: Graph;
  /** The subject's copy and the others, by path. */
  copies: Map<string, ModuleCopy>;
  /** The modules that are replaced, by id. */
  replaced: Map<string, FakedModule>;
}
