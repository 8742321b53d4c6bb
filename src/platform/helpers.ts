// Small helpers for objects and lists. They use only syntax and captured built-ins, so they are safe
// outside `unpatched`.

import type { Any, Fn, Key } from "../types/basic.ts";
import {
  apply,
  createObject,
  type Descriptor,
  getFrom,
  getOwnPropertyDescriptor,
  getPrototypeOf,
  hasOwn,
  isExtensible,
  NativeSymbol,
  Proxy,
} from "./builtins.ts";

/** A lookup table with no inherited keys, not even `__proto__`. Quicker than `create(null)`. */
export type Table<V> = Record<Key, V>;

export const Table = function () {} as unknown as new <V>() => Table<V>;
Table.prototype = createObject(null);

export function tableOf<V>(entries: Table<V>): Table<V> {
  return Object.assign(new Table<V>(), entries);
}

/**
 * A set of the words in a text, as a table. It avoids a RegExp, which is slow to compile at load.
 */
export function wordSet(words: string): Table<true> {
  const set = new Table<true>();
  for (const word of words.replaceAll("\n", " ").split(" ")) {
    if (word) set[word] = true;
  }
  return set;
}

export function isObject(value: unknown): value is Table<unknown> {
  return typeof value === "function" || (typeof value === "object" && value !== null);
}

/** An own data property. No getter runs. */
export function ownValue(value: unknown, key: Key): Any {
  return isObject(value) && hasOwn(value, key)
    ? getOwnPropertyDescriptor(value, key)?.value
    : undefined;
}

/** The name of the class that this is the prototype of. */
export const constructorName = (prototype: unknown): unknown =>
  ownValue(ownValue(prototype, "constructor"), "name");

/** An own or inherited property. No getter runs. */
export function findProperty(
  value: object | null,
  key: Key,
  own = getOwnPropertyDescriptor,
): Descriptor {
  for (let owner = value; owner; owner = getPrototypeOf(owner)) {
    const found = own(owner, key);
    if (found) return found;
  }
  return undefined;
}

/** An object's `Symbol.toStringTag`. No getter runs. */
export function tagOf(value: object): string | undefined {
  const tag = findProperty(value, NativeSymbol.toStringTag)?.value;
  return typeof tag === "string" ? tag : undefined;
}

export function inherits(value: unknown, ancestor: unknown): boolean {
  for (let at = value; isObject(at);) if ((at = getPrototypeOf(at)) === ancestor) return true;
  return false;
}

export function dataProperty(value: unknown, enumerable = true): PropertyDescriptor {
  return { value, enumerable, writable: true, configurable: true };
}

export function append<T>(list: T[] | undefined, item: T): T[] {
  if (list === undefined) return [item];
  list[list.length] = item;
  return list;
}

export function addTo<K, V>(lists: Map<K, V[]>, key: K, item: V): void {
  lists.set(key, append(lists.get(key), item));
}

/** `first` without its first `skip` items, and then `more`. */
export function joinLists(
  first: ArrayLike<unknown>,
  skip: number,
  more: unknown[] = [],
): unknown[] {
  const items: unknown[] = [];
  for (let i = skip; i < first.length; i++) append(items, first[i]);
  for (let i = 0; i < more.length; i++) append(items, more[i]);
  return items;
}

const FORWARDED_TRAPS =
  "get set has ownKeys defineProperty deleteProperty getOwnPropertyDescriptor " +
  "getPrototypeOf apply construct";

/** A Proxy of `target` that passes each operation on to `to()`, apart from the traps in `own`. */
export function forwardingProxy(
  target: object,
  to: () => object,
  own: ProxyHandler<Any> = {},
): Any {
  const handler = new Table<Fn>();
  for (const name of FORWARDED_TRAPS.split(" ")) {
    const pass = getFrom(Reflect, name);
    handler[name] = (...args) => (args[0] = to(), apply(pass, undefined, args));
  }
  return new Proxy(target, Object.assign(handler, own));
}

export const isPromise = (value: unknown): value is Promise<unknown> =>
  typeof value === "object" && value !== null && tagOf(value) === "Promise";

/** Runs `work` now, and gives its result or its error in a promise. */
// deno-lint-ignore require-await
export const runAsPromise = async (work: () => unknown): Promise<unknown> => work();

/** Whether a function's work, or the work that it has given back, is left for later. */
export const isLazy = (value: unknown): boolean =>
  isObject(value) && /Async|Generator|Promise/.test(tagOf(value) ?? "");

/** Runs a test that may be a user's predicate. If that throws, its error is kept, and it counts as no. */
export function passesNotingError(errors: unknown[], test: () => boolean): boolean {
  try {
    return test();
  } catch (error) {
    errors.push(error);
    return false;
  }
}

/** Runs `work`, and gives `undefined` if it throws, as a user's predicate or getter may. */
export function attempt<R>(work: () => R): R | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}

export const isNamespace = (target: object): boolean =>
  !isExtensible(target) && Object.prototype.toString.call(target) === "[object Module]";
