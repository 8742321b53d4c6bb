// What each runtime offers for reading modules and redirecting their imports.

import type { Any } from "../types/basic.ts";
import { captureStack } from "./locations.ts";
import { deno, isAtLeastVersion, isBun, isDeno, isVitest } from "./runtime.ts";
import { findBuiltin } from "./builtin_modules.ts";

/** Captured, since a test may stub them with another library. */
const { readTextFileSync, realPathSync } = deno ?? {};

/** Deno's own way of reading is several times as fast as its `node:fs`. */
export const readSource = (path: string): string =>
  isDeno ? readTextFileSync(path) : findBuiltin("node:fs").readFileSync(path, "utf8");

/** The one path of a file: past any links, and in its true case where the disk ignores that. */
export const realPath = (path: string): string =>
  isDeno ? realPathSync(path) : findBuiltin("node:fs").realpathSync.native(path);

/**
 * Whether a resolve hook is running for `import.meta.resolve`. Only Node does that, and only its
 * stack shows it.
 */
export const isInsideMetaResolve = (): boolean =>
  !isDeno && captureStack().stack?.includes("Object.resolve (node:internal/modules/esm/") === true;

/** Why this runtime or runner can't load a module with other imports, if it can't. */
export function whyLoadingIsImpossible(): string | undefined {
  if (isVitest()) return "Vitest has a module loader of its own";
  const module = findBuiltin("node:module");
  if (!module) return "this runtime has no module hooks";
  if (isBun) return undefined;
  if (!module.registerHooks) {
    return "this version of the runtime has no registerHooks in node:module";
  }
  return isDeno && !isAtLeastVersion(2, 9)
    ? "this Deno's hooks can't redirect an import"
    : undefined;
}

/** Whether reading a file failed for want of a permission, as it can in Deno. */
export const isPermissionError = (error: unknown): boolean =>
  (error as Error).name === "NotCapable";

export function importModule(name: string): Promise<Any> {
  return import(/* @vite-ignore */ /* webpackIgnore: true */ name);
}
