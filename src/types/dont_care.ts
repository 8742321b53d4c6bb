// The types of `DontCare` and its matchers.

import type { RestMatcher, SomeOf } from "./signatures.ts";
import type { Any, PHANTOM } from "./basic.ts";

/** The type of `DontCare`. */
export interface DontCareMatcher extends Matcher<unknown> {
  /**
   * Matches a value that `predicate` accepts. Messages show `label`, or else the predicate.
   *
   * ```ts
   * const sleep = Dingus("sleep");
   * sleep(250);
   * sleep.assertCall(DontCare.where((ms) => ms > 100));
   * ```
   */
  where<T = Any>(predicate: (actual: T) => unknown, label: string | undefined): Matcher<T>;
  /** With no label. This is the form that `map` takes. */
  where<T = Any>(predicate: (actual: T) => unknown): Matcher<T>;
  /** With a label or none. This is the form that `Parameters` sees. */
  where<T = Any>(predicate: (actual: T) => unknown, label?: string): Matcher<T>;
  /**
   * Matches that very value, and no other that is equal to it.
   *
   * ```ts
   * const [close, socket] = [Dingus("close"), {}];
   * close(socket);
   * close.assertCall(DontCare.same(socket));
   * close.assertNotCalledWith(DontCare.same({}));
   * ```
   */
  same<T = Any>(value: T): Matcher<T>;
  /**
   * Matches an object that has these keys with matching values, and perhaps more.
   *
   * ```ts
   * const save = Dingus("save");
   * save({ id: 7, name: "ada" });
   * save.assertCall(DontCare.having({ name: "ada" }));
   * ```
   */
  having<T = Any>(keys: NoInfer<SomeOf<T>>): Matcher<T>;
  /**
   * Last in an argument list or array, matches any number of further items.
   *
   * ```ts
   * const log = Dingus("log");
   * log("warn", 1, 2);
   * log.assertCall("warn", DontCare.rest);
   * ```
   */
  readonly rest: RestMatcher;
}

/** Stands for any value of type `T` that it accepts. */
export interface Matcher<T = Any> {
  /** The method by which test runners recognise a matcher. */
  asymmetricMatch(actual: unknown): boolean;
  /** @ignore For the compiler only. */
  [PHANTOM]?(actual: T): void;
}
