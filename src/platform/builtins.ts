// Built-ins captured at load, and small helpers made of them. A test may patch any built-in, so
// code that runs at each call uses only these and syntax. All other code runs inside `unpatched`.

import type { Any, Fn, Key } from "../types/basic.ts";

/** The globals, some of which only one runtime has. */
export const host: Any = globalThis;
export const { Proxy, Symbol: NativeSymbol, Error: NativeError, Promise: NativePromise } =
  globalThis;
export const { apply, construct, defineProperty, deleteProperty, ownKeys } = Reflect;
export const { getOwnPropertyDescriptor, getPrototypeOf, isExtensible, setPrototypeOf } = Reflect;
export const { get: getFrom, set: setOn, preventExtensions } = Reflect;
export const { create, hasOwn, is: isSame } = Object;
export const { isArray } = Array;
export const OBJECT = Object.prototype;
/** The time in milliseconds, by the real clock unless a fake one came before this file. */
export const timeNow: () => number = host.performance?.now.bind(host.performance) ?? Date.now;

export const { iterator: ITERATOR, asyncIterator: ASYNC_ITERATOR } = Symbol;
export const { toPrimitive: TO_PRIMITIVE, hasInstance: HAS_INSTANCE } = Symbol;

export type Descriptor = PropertyDescriptor | undefined;

/** A lookup table with no inherited keys, not even `__proto__`. Quicker than `create(null)`. */
export type Table<V> = Record<Key, V>;
export const Table = function () {} as unknown as new <V>() => Table<V>;
Table.prototype = create(null);

export function table<V>(entries: Table<V>): Table<V> {
  return Object.assign(new Table<V>(), entries);
}

/** A table of the words in a text. It runs at load, where compiling a pattern would be slow. */
export function setOf(words: string): Table<true> {
  const set = new Table<true>();
  for (const word of words.replaceAll("\n", " ").split(" ")) if (word) set[word] = true;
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
export const makerName = (prototype: unknown): unknown =>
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

const FORWARDED = "get set has ownKeys defineProperty deleteProperty getOwnPropertyDescriptor " +
  "getPrototypeOf apply construct";

/** A Proxy of `target` that passes each operation on to `to()`, unless `own` has a trap for it. */
export function forwarding(target: object, to: () => object, own: ProxyHandler<Any> = {}): Any {
  const handler = new Table<Fn>();
  for (const name of FORWARDED.split(" ")) {
    const pass = getFrom(Reflect, name);
    handler[name] = (...args) => (args[0] = to(), apply(pass, undefined, args));
  }
  return new Proxy(target, Object.assign(handler, own));
}

export const isPromise = (value: unknown): value is Promise<unknown> =>
  typeof value === "object" && value !== null && tagOf(value) === "Promise";

/** Runs `work` now, and gives its result or its error in a promise. */
// deno-lint-ignore require-await
export const promised = async (work: () => unknown): Promise<unknown> => work();
