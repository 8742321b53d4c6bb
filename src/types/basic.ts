// The small types that every part uses, and `Dingus.DEFAULT`, which they name.

/** @internal The value of `Dingus.DEFAULT`. */
export const DEFAULT: unique symbol = Symbol("Dingus.DEFAULT");

/** @internal A value that the compiler must not check, such as a dingus with no type given. */
// deno-lint-ignore no-explicit-any
export type Any = any;
/** @internal Any function. */
export type Fn = (...args: Any[]) => Any;
/** @internal Any class. */
export type Class = abstract new (...args: Any[]) => Any;
/** A property key as a Proxy receives it. */
export type Key = string | symbol;

/** @internal The key of properties that exist only for the compiler, to carry a type along. */
export declare const PHANTOM: unique symbol;
/** @internal The type of `Dingus.DEFAULT`. */
export type DefaultSymbol = typeof DEFAULT;
