// The type of a dingus, and of the members by which a test sets and checks it.

import type { AllowedResult, Args, MethodKey, Pattern, Resolved, Returned } from "./signatures.ts";
import type {
  CallbackArgs,
  CallResult,
  CallSignature,
  Declared,
  IfAsync,
  Implementation,
  Members,
  NonNullResult,
  OneArg,
  SideEffect,
} from "./inference.ts";
import type { Any, Class, Fn, PHANTOM } from "./basic.ts";

/** A double of `T`: usable as a `T`, with control members at every depth. */
export type Dingus<T = Any> = unknown extends T ? Any : DingusOf<T>;
/** @internal A dingus of `T`. Compiler errors print this name, and not all of its parts. */
type DingusOf<T> =
  & CallSignature<T>
  & (T extends readonly unknown[] ? unknown : Members<T>)
  & T
  & ("returnValue" extends Declared<T> ? unknown : DingusResult<T>)
  & Omit<DingusControls<T>, Declared<T>>
  & { readonly [PHANTOM]: [T] };

/** Holds `returnValue`, which reads as one type and takes another. `Omit` would merge the two. */
export interface DingusResult<T> {
  /**
   * What every call gives: a dingus, unless assigned.
   *
   * ```ts
   * const db = Dingus("db");
   * db.table.returnValue.count.returnValue = 3;
   * assert.equal(db.table("users").count(), 3);
   * ```
   */
  get returnValue(): CallResult<NonNullResult<Returned<T>>>;
  /** @ignore */
  set returnValue(value: AllowedResult<T>);
}

/** The other control members. */
export interface DingusControls<T> {
  /**
   * A function to run, an Error to throw, or an iterable of results, one a call.
   *
   * ```ts
   * const next = Dingus("next");
   * next.sideEffect = [1, 2];
   * assert.deepEqual([next(), next()], [1, 2]);
   * ```
   */
  sideEffect: SideEffect<T>;
  /**
   * The calls of this dingus and of its direct members. Call it to filter them.
   *
   * ```ts
   * const db = Dingus("db");
   * db.find("ada");
   * assert(db.calls("find", "ada").once());
   * ```
   */
  readonly calls: CallList<T>;
  /** Whether this dingus itself was called. */
  readonly called: boolean;
  /** How often this dingus itself was called. */
  readonly callCount: number;
  /**
   * Asserts that some call matches, and returns it. With no arguments, any call does.
   *
   * ```ts
   * const on = Dingus("on");
   * on("close", () => "closed");
   * assert.equal(on.assertCall("close", DontCare).args[1](), "closed");
   * ```
   */
  assertCall(...args: [] | Pattern<Args<T>>): Call<T>;
  /**
   * Asserts that the last call had exactly these arguments.
   *
   * ```ts
   * const log = Dingus("log");
   * log("a");
   * log("b");
   * log.assertCalledWith("b");
   * ```
   */
  assertCalledWith(...args: Pattern<Args<T>>): void;
  /**
   * Asserts that there was one call, with exactly these arguments.
   *
   * ```ts
   * const log = Dingus("log");
   * log("a");
   * log.assertCalledOnceWith("a");
   * ```
   */
  assertCalledOnceWith(...args: Pattern<Args<T>>): void;
  /**
   * Asserts that there was no call.
   *
   * ```ts
   * const log = Dingus("log");
   * log.info("a");
   * log.error.assertNotCalled();
   * ```
   */
  assertNotCalled(): void;
  /**
   * Asserts that there was exactly one call, with any arguments.
   *
   * ```ts
   * const log = Dingus("log");
   * log("a");
   * log.assertCalledOnce();
   * ```
   */
  assertCalledOnce(): void;
  /**
   * Asserts that there were exactly this many calls.
   *
   * ```ts
   * const log = Dingus("log");
   * ["a", "b"].forEach(log);
   * log.assertCalledTimes(2);
   * ```
   */
  assertCalledTimes(count: number): void;
  /**
   * Asserts that the call of this number, counting from 1, had exactly these arguments.
   *
   * ```ts
   * const log = Dingus("log");
   * log("a");
   * log("b");
   * log.assertNthCalledWith(1, "a");
   * ```
   */
  assertNthCalledWith(number: number, ...args: Pattern<Args<T>>): void;
  /**
   * Asserts that no call had exactly these arguments.
   *
   * ```ts
   * const log = Dingus("log");
   * log("a");
   * log.assertNotCalledWith("b");
   * ```
   */
  assertNotCalledWith(...args: Pattern<Args<T>>): void;
}

/** What `Dingus.answer` and `Dingus.when` give. */
export type Answers<T> =
  & AnswerVerbs<T>
  & DingusResult<T>
  & Pick<DingusControls<T>, "sideEffect">
  & {
    /** Makes the next verb answer one call only. Such answers come first, in order. */
    readonly once: AnswerVerbs<T>;
    /** Marks the next answer as one that `verify` and `verifyAll` don't report if it is unused. */
    readonly optional: Answers<T>;
  };
/** Each replaces the standing answer, and returns the object for another to follow. */
export interface AnswerVerbs<T> {
  /** Calls give `value`. */
  returns(...value: OneArg<AllowedResult<T>>): Answers<T>;
  /** Calls give a promise of `value`. */
  resolves(...value: IfAsync<T, OneArg<Resolved<T>>>): Answers<T>;
  /** Calls throw `error`, or a new one of an Error class. */
  throws(error: unknown): Answers<T>;
  /** Calls give a promise that is rejected with `error`. */
  rejects(...error: IfAsync<T, [unknown]>): Answers<T>;
  /** Calls run `code`, with their `this` and arguments. */
  runs(code: unknown extends T ? Fn | Class : Implementation<T>): Answers<T>;
  /**
   * Calls run their last function argument at once with these arguments, and give its result.
   *
   * ```ts
   * const db = Dingus("db");
   * Dingus.answer(db.transaction).callsBack(db);
   * db.transaction((tx: Dingus) => tx.insert("ada"));
   * db.insert.assertCall("ada");
   * ```
   */
  callsBack(...args: CallbackArgs<T>): Answers<T>;
}

/** One recorded call. It destructures as `[name, args, returnValue]`. */
export interface Call<T = Any> extends Iterable<Any> {
  /** The member's key, or `"()"` for a call of the dingus itself. */
  readonly name: string | symbol;
  /** The arguments: the very objects, unless `copyArgs` is on. */
  readonly args: Args<T>;
  /** What the call gave. */
  readonly returnValue: CallResult<Returned<T>>;
  /** The call's `this`. */
  readonly thisValue: Any;
  /** Whether it was made with `new`. */
  readonly isNew: boolean;
  /** Whether it threw. */
  readonly threw: boolean;
  /** What it threw. */
  readonly error: unknown;
  /** Of two calls, even of different dinguses, the one that began first has the lower number. */
  readonly order: number;
  /** `returnValue`, as Deno's std names it. */
  readonly returned: CallResult<Returned<T>>;
  /** `thisValue`, as Deno's std names it. */
  readonly self: Any;
}
/** Picks the only call of a list. */
export interface OnlyCall<T> {
  /** The call if there is exactly one, else `undefined`. */
  once(): Call<T> | undefined;
  /** The same as `once`. */
  one(): Call<T> | undefined;
}
/** @internal What a filter gives. */
export type Filtered<T = Any> = Call<T>[] & OnlyCall<T>;
/** The live list of calls, which is also a filter. */
export interface CallList<T> extends ReadonlyArray<Call>, OnlyCall<Any> {
  /** Every call. */
  (): Filtered;
  /** The calls of the dingus itself: all, or those with exactly these arguments. */
  (name: "()", ...args: [] | Pattern<Args<T>>): Filtered<T>;
  /** The calls of a symbol hook. */
  (name: symbol, ...args: unknown[]): Filtered;
  /** The calls of one member: all, or those with exactly these arguments. */
  <K extends MethodKey<T>>(
    name: K,
    ...args: [] | Pattern<Args<T[K & keyof T]>>
  ): Filtered<T[K & keyof T]>;
}
/** One thing that was done to a dingus. */
export interface HistoryEntry {
  /** What was done. */
  readonly kind: "call" | "new" | "set" | "delete" | "has" | "get";
  /** Where, from the dingus that was asked: `""`, `"a.b"`, `"find().limit"`. */
  readonly path: string;
  /** The arguments of a call, or the value of a write. */
  readonly args: Any[];
}
