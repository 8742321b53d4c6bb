// Objects that each runtime implements in its own way: environments, Web Storage and errors.

import type { Fn, Key } from "../types/basic.ts";
import {
  deleteProperty,
  getPrototypeOf,
  hasOwn,
  host,
  isObject,
  makerName,
  OBJECT,
  ownValue,
  type Table,
} from "./builtins.ts";
import { isDeno } from "./runtime.ts";

/**
 * Whether this is `process.env`, which takes only assignments and stores only text. Deno takes
 * 20 ms or more to give `process`, so there it is asked only about a Proxy, or a copy with a PATH.
 */
export function isEnv(target: object, key: Key = ""): boolean {
  if (isDeno) {
    if (getPrototypeOf(target) !== OBJECT || (key && isObject(ownValue(target, key)))) return false;
    const text = host.Deno.inspect(target, { showProxy: true, depth: -1, customInspect: false });
    if (!text.startsWith("Proxy") && !hasOwn(target, "PATH")) return false;
  }
  return target === host.process?.env;
}
export const isDenoEnv = (target: object): boolean => target === host.Deno?.env;

/**
 * Web Storage takes a definition of any property as an item, even one that a method then hides.
 * For such a key, this gives a way to put that item back as it is now.
 */
export function keepHiddenItem(target: object, key: Key): (() => void) | undefined {
  const methods = getPrototypeOf(target);
  if (!methods || !getPrototypeOf(methods)) return undefined;
  if (makerName(methods) !== "Storage") return undefined;
  if (!ownValue(methods, "getItem") || !ownValue(methods, key)) return undefined;
  const storage = target as Table<Fn>;
  const item = storage["getItem"]?.(key) ?? null;
  return () => item === null ? storage["removeItem"]?.(key) : storage["setItem"]?.(key, item);
}

export type FileApi = "deno" | "node" | "bun";

/** Whose `open` this is a call of, judging by what it was called on. */
export function fileApiOf(owner: object): FileApi | undefined {
  if (owner === host.Deno) return "deno";
  if (owner === host.Bun) return "bun";
  return "opendir" in owner ? "node" : undefined;
}

/** An error with no stack, of the built-in type of `model`. JavaScriptCore stores that type. */
export function blankError(model: object): Error {
  const types = [TypeError, RangeError, SyntaxError, ReferenceError, URIError, EvalError];
  const made = new (types.find((type) => model instanceof type) ?? Error)();
  deleteProperty(made, "stack");
  return made;
}

/** A DOMException keeps its message in a different place in each runtime. */
export const isDomException = (value: object): boolean =>
  !!host.DOMException && value instanceof host.DOMException;
