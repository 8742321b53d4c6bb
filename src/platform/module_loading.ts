// What each runtime offers for reading modules and redirecting their imports.

import { host } from "./builtins.ts";
import { isBun, isDeno, isFrom, isVitest } from "./runtime.ts";
import { findBuiltin } from "./builtin_modules.ts";
import { traceHere } from "./stack.ts";

/** Deno's own way of reading is several times as fast as its `node:fs`. */
export const readSource = (path: string): string =>
  isDeno ? host.Deno.readTextFileSync(path) : findBuiltin("node:fs").readFileSync(path, "utf8");

/** The one path of a file: past any links, and in its true case where the disk ignores that. */
export const realPath = (path: string): string =>
  isDeno ? host.Deno.realPathSync(path) : findBuiltin("node:fs").realpathSync.native(path);

/** Whether a resolve hook is asked for `import.meta.resolve`, which only Node's stack tells. */
export const isAskedByMeta = (): boolean =>
  !isDeno && traceHere().stack?.includes("Object.resolve (node:internal/modules/esm/") === true;

/** Why this runtime or runner can't load a module with other imports, if it can't. */
export function obstacleToLoading(): string | undefined {
  if (isVitest()) return "Vitest has a module loader of its own";
  const module = findBuiltin("node:module");
  if (!module) return "this runtime has no module hooks";
  if (isBun) return undefined;
  if (!module.registerHooks) {
    return "this version of the runtime has no registerHooks in node:module";
  }
  return isDeno && !isFrom(2, 9) ? "this Deno's hooks can't redirect an import" : undefined;
}
