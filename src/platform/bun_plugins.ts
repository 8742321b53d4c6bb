// Gives Bun the source of a module, or redirects the imports of one that Bun reads itself.

import type { Any } from "../types/basic.ts";
import { asPatched, unpatched } from "./unpatched.ts";
import { bun } from "./runtime.ts";
import { findBuiltin } from "./builtin_modules.ts";

/** Makes `import(name)` give a module of this source. */
export function serveByPlugin(name: string, getSource: () => string, language = "js"): string {
  const load = (): object => ({ contents: getSource(), loader: language });
  bun.plugin({ name, setup: (build: Any) => void build.module(name, load) });
  return name;
}

/** The path that a specifier leads to from a folder. */
export const resolveInFolder = (specifier: string, folder: string): string =>
  bun.resolveSync(specifier, folder);

/** Gives what to import in place of a specifier, in any of its spellings, or nothing to leave it. */
export type Redirect = (importerPath: string, spellings: string[]) => string | undefined;
let redirectNow: Redirect | undefined;
let stopperName: string | undefined;

function listenToImports(build: Any): void {
  for (const namespace of ["file", "node", "bun"]) {
    build.onResolve({ filter: /./, namespace }, ({ path, importer }: Any) => {
      const spellings = namespace === "file" ? [path] : [`${namespace}:${path}`, path];
      const to = redirectNow && unpatched(() => redirectNow?.(importer, spellings));
      return to ? { path: to } : undefined;
    });
  }
}

const requireInBun = (): Any => findBuiltin("node:module").createRequire("/");

/**
 * Has Bun read and link a module and all that it imports, and run none of it, with `redirect` in
 * force. That happens in one step, so no other import can come between. Tells whether it worked.
 */
export function linkWith(redirect: Redirect, url: string, newName: () => string): boolean {
  if (!stopperName) bun.plugin({ name: "dingus", setup: listenToImports });
  stopperName ??= serveByPlugin(newName(), () => 'throw "linked";');
  const imports = [stopperName, url].map((name) => `import ${JSON.stringify(name)};`).join("");
  const [entry, require] = [serveByPlugin(newName(), () => imports), requireInBun()];
  redirectNow = redirect;
  try {
    return asPatched(() => require(entry)), false;
  } catch (error) {
    return error === "linked";
  } finally {
    redirectNow = undefined;
  }
}

export const forgetLinked = (url: string): boolean => delete requireInBun().cache[url];

/** The specifiers that are left once Bun has dropped the imports that bring only types. */
export function importsThatRun(source: string, loader: string): string[] {
  const { imports } = new bun.Transpiler({ loader, trimUnusedImports: true }).scan(source);
  return imports.map(({ path }: Any) => path);
}
