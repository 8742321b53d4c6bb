// The types of `like`, and of the function that a test gives it.

import type { IsBuilder, LooseBuilder } from "./builder.ts";
import type { Matcher } from "./dont_care.ts";
import type { Args, MethodKey, Pattern, Returned, Signature } from "./signatures.ts";
import type { NonNullResult, RealType } from "./inference.ts";
import type { Any, Fn, PHANTOM } from "./basic.ts";

/** The type of `like`. */
export interface LikeFunction {
  /** Whether the same calls happened, with matching arguments, in the same order. */
  <D>(actual: D, expected: NoInfer<Expected<D>>, options?: LikeOptions): boolean;
  /**
   * Throws an AssertionError with a diff unless they did.
   *
   * ```ts
   * const db = Dingus("db");
   * db.begin();
   * db.commit();
   * like.assert(db, (db) => db.commit(), { partial: true });
   * ```
   */
  assert<D>(actual: D, expected: NoInfer<Expected<D>>, options?: LikeOptions): void;
}

/** The options of `like()`. */
export interface LikeOptions {
  /** Other calls may come anywhere. */
  partial?: boolean;
  /** Other calls may come only before and after. */
  consecutive?: boolean;
  /** The calls may come in any order. */
  anyOrder?: boolean;
}

/** @internal What the function given to `like` acts on: a `T` that takes matchers. */
type Script<T> = unknown extends T ? Any
  : T extends object ?
      & ([Signature<T>] extends [never] ? unknown : ScriptCall<T>)
      & (T extends readonly (infer E)[] ? ScriptResult<E>[]
        : { -readonly [K in keyof T]: ScriptMember<T[K]> } & ScriptMethods<T>)
  : T;
/** @internal Optional methods, callable without `?.`. */
type ScriptMethods<T> = { [K in MethodKey<T>]-?: object };
/** @internal A member of a script, which can be assigned data or a matcher. */
type ScriptMember<V> = [Extract<V, object>] extends [never] ? V | Matcher<V> : Script<V>;
/**
 * @internal The function given to `like` doesn't await, so a promise stands for its value. A
 * thenable query builder keeps its type.
 */
type Settled<R> = R extends unknown ? Promise<never> extends R ? Awaited<R> : R : never;
/** @internal A call in a script. */
interface ScriptCall<T> {
  (...args: Pattern<Args<T>>): ScriptResult<Settled<Returned<T>>>;
  new (...args: Pattern<Args<T>>): ScriptResult<Returned<T>>;
}
/** @internal A result in a script, which can be passed on as an argument. */
type ScriptResult<R> = Script<NonNullResult<R>> & Matcher<R>;
/** @internal What `like` compares with. */
type Expected<D> =
  | ((dingus: ScriptOf<D>) => unknown)
  | { readonly [PHANTOM]: [unknown] }
  | OtherBuilder<D>;
/** @internal What its function acts on. For a builder that is loosely typed, as in a pattern. */
type ScriptOf<D> = unknown extends D ? Any
  : IsBuilder<D> extends true ? LooseBuilder<D>
  : Script<RealType<D>>;
/** @internal A builder can be compared with another, unless that could be taken for the function. */
type OtherBuilder<D> = unknown extends D ? never
  : IsBuilder<D> extends true ? D extends Fn ? never : D
  : never;
