// Objects that each runtime implements in its own way: environments, Web Storage and errors.

import type { Any, Fn, Key } from "../types/basic.ts";
import { deleteProperty, getPrototypeOf, hasOwn, host, OBJECT_PROTOTYPE } from "./builtins.ts";
import { attempt, constructorName, isObject, ownValue, type Table } from "./helpers.ts";
import { asPatched } from "./unpatched.ts";
import { bun, deno, denoCore, isBun, isDeno } from "./runtime.ts";

/**
 * Whether this is `process.env`, which takes only assignments and stores only text. Deno takes
 * 20 ms or more to give `process`, so there it is asked only about a Proxy, or a copy with a PATH.
 */
export function isEnv(target: object, key: Key = ""): boolean {
  if (isDeno) {
    if (getPrototypeOf(target) !== OBJECT_PROTOTYPE || (key && isObject(ownValue(target, key)))) {
      return false;
    }
    if (denoCore?.isProxy?.(target) === false && !hasOwn(target, "PATH")) return false;
  }
  return target === host.process?.env;
}
/** Whether this is `Deno.env`, or a shim of it. */
export const isDenoEnv = (target: object): boolean =>
  target === host.Deno?.env && "toObject" in target;

/**
 * Defining `localStorage.getItem` stores an item named "getItem", which the real method then hides.
 * For such a key, this gives a function that puts that item back as it is now.
 */
export function keepHiddenItem(target: object, key: Key): (() => void) | undefined {
  const methods = getPrototypeOf(target);
  if (!methods || !getPrototypeOf(methods)) return undefined;
  if (constructorName(methods) !== "Storage") return undefined;
  if (!ownValue(methods, "getItem") || !ownValue(methods, key)) return undefined;
  const storage = target as Table<Fn>;
  const item = storage["getItem"]?.(key) ?? null;
  return () => item === null ? storage["removeItem"]?.(key) : storage["setItem"]?.(key, item);
}

export type FileApi = "deno" | "node" | "bun";

/** Which runtime's file API is meant by a call such as `Deno.open()`, going by its `this`. */
export function fileApiOf(owner: object): FileApi | undefined {
  if (owner === host.Deno) return "deno";
  if (owner === host.Bun) return "bun";
  return "opendir" in owner ? "node" : undefined;
}

/** An error with no stack, of the built-in type of `original`. JavaScriptCore stores that type. */
export function blankError(original: object): Error {
  const types = [TypeError, RangeError, SyntaxError, ReferenceError, URIError, EvalError];
  const made = new (types.find((type) => original instanceof type) ?? Error)();
  deleteProperty(made, "stack");
  return made;
}

/** A DOMException keeps its message in a different place in each runtime. */
export const isDomException = (value: object): boolean =>
  !!host.DOMException && value instanceof host.DOMException;

/** Deno may be allowed only some variables, as by `--allow-env=MODE`. */
export const mayReadWholeEnv = (): boolean =>
  !isDeno || deno.permissions.querySync({ name: "env" }).state === "granted";

/** Captured, since it is what a test patches. It opens nothing until it is read. */
const realBunFile: Fn | undefined = bun?.file;
export const isBunsFile = (value: unknown): boolean => isBun && asPatched(() => bun.file) === value;

/** The media type that `Bun.file` gives a path. */
export const typeOfFile = (path: string, options: Any): string =>
  attempt(() => realBunFile?.(path, options).type) ?? options?.type ?? "application/octet-stream";
