// Built-ins, captured as the library loads. A test may patch any built-in, so code that runs at each
// call uses only these and syntax. All other code runs inside `unpatched`.

import type { Any } from "../types/basic.ts";

/** The globals, some of which only one runtime has. */
export const host: Any = globalThis;
export const { Proxy, Symbol: NativeSymbol, Error: NativeError, Promise: NativePromise } =
  globalThis;
export const { apply, construct, defineProperty, deleteProperty, ownKeys } = Reflect;
export const { getOwnPropertyDescriptor, getPrototypeOf, isExtensible, setPrototypeOf } = Reflect;
export const { get: getFrom, set: setOn, preventExtensions } = Reflect;
export const { create: createObject, hasOwn, is: isSame } = Object;
export const { isArray } = Array;
export const OBJECT_PROTOTYPE = Object.prototype;

export const { iterator: ITERATOR, asyncIterator: ASYNC_ITERATOR } = Symbol;
export const { toPrimitive: TO_PRIMITIVE, hasInstance: HAS_INSTANCE } = Symbol;

export type Descriptor = PropertyDescriptor | undefined;
