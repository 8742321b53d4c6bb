// The types of `Dingus.builder` and `Dingus.chain`.

import type { Any } from "./basic.ts";

/** A builder of `T`. It is a `T`, with a mark by which `like` knows to type its function loosely. */
export type Builder<T = Any> = unknown extends T ? Any : T & BuilderMark;
/** @internal That mark. */
interface BuilderMark {
  readonly [BUILDER_MARK]?: true;
}
/** @internal The key of that mark. */
declare const BUILDER_MARK: unique symbol;
/** @internal Whether `D` has it. */
export type IsBuilder<D> = typeof BUILDER_MARK extends keyof D ? true : false;

/** The options of `Dingus.builder()`. */
export interface BuilderOptions {
  /**
   * For a client that changes one object at each call: `true`, or the names that make such objects.
   *
   * ```ts
   * const kv = Dingus.builder("kv", { inPlace: ["atomic"] });
   * const atomic = kv.atomic();
   * atomic.set(["a"], 1);
   * atomic.commit();
   * Dingus.chain(kv, (kv) => kv.atomic().set(["a"], 1).commit()).exact.assertCalledOnce();
   * ```
   */
  inPlace?: boolean | readonly string[];
  /** Record deep copies of arguments, for code that changes them afterwards. */
  copyArgs?: boolean;
}

/** One call of a chain. */
export interface ChainLink {
  /** The names that were read since the call before, such as `"auth.getUser"`, or else `""`. */
  readonly name: string;
  /** The arguments: the very objects, unless `copyArgs` is on. */
  readonly args: Any[];
}

/** Each sets the answer of the chains that match, and returns the pattern for another to follow. */
export interface ChainVerbs {
  /** An await of the chain gives `value`. With `Dingus.DEFAULT`, that is the chain itself. */
  resolves(value?: unknown): Chains;
  /** An await of the chain throws `error`, or a new one of an Error class. */
  rejects(error: unknown): Chains;
  /** The pattern's last call, or the read that it ends in, gives `value`. */
  returns(value?: unknown): Chains;
  /** The pattern's last call throws `error`, or a new one of an Error class. */
  throws(error: unknown): Chains;
  /** The pattern's last call runs `code`, with its `this` and arguments. */
  runs(code: (this: Any, ...args: Any[]) => unknown): Chains;
  /**
   * The pattern's last call runs its last function argument with these, and gives its result.
   *
   * ```ts
   * const [db, tx] = [Dingus.builder("db"), Dingus.builder("tx")];
   * Dingus.chain(db, (db) => db.transaction()).callsBack(tx);
   * db.transaction((tx: Dingus) => void tx.insert("ada"));
   * Dingus.chain(tx, (tx) => tx.insert("ada")).assertCalledOnce();
   * ```
   */
  callsBack(...args: unknown[]): Chains;
}

/** What `Dingus.chain` gives: the chains that match a pattern, to be answered or checked. */
export interface Chains extends ChainVerbs {
  /** Makes the next verb answer one chain only. Such answers come first, in order. */
  readonly once: ChainVerbs;
  /** Marks the next answer as one that `verify` and `verifyAll` don't report if it is unused. */
  readonly optional: ChainVerbs & Pick<Chains, "once">;
  /** Only the chains with just the pattern's links, by their whole names and in its order. */
  readonly exact: Chains;
  /** How many chains match. */
  readonly callCount: number;
  /** The chains that match, in order, each as its links. */
  calls(): ChainLink[][];
  /** Asserts that some chain matches. */
  assertCalled(): void;
  /** Asserts that exactly one chain matches. */
  assertCalledOnce(): void;
  /** Asserts that exactly this many chains match. */
  assertCalledTimes(count: number): void;
  /** Asserts that no chain matches. */
  assertNotCalled(): void;
}

/** @internal What a pattern is written on: it takes any links, and can be handed on as a `T`. */
export type LooseBuilder<T> = unknown extends T ? LooseChain
  : LooseChain & { [K in keyof T]-?: LooseBuilder<T[K]> } & T;
/** @internal A chain in a pattern. A call's result takes the type of any place that it is put in. */
interface LooseChain extends Record<UsualLinkName, LooseChain> {
  /** The compiler first tries the forms that name a literal, so this must beat the client's own. */
  <R = LooseChain>(a?: LooseArgument, b?: LooseArgument, c?: LooseArgument, unused?: ""): R;
  <R = LooseChain>(...args: LooseArgument[]): R;
  new <R = LooseChain>(...args: LooseArgument[]): R;
  /** Under `noUncheckedIndexedAccess`, anything but `any` would be "possibly undefined" here. */
  [name: string]: undefined extends typeof INDEXED.member ? Any : LooseChain;
}
/** @internal Shows whether `noUncheckedIndexedAccess` is on. */
declare const INDEXED: Record<string, true>;
/** @internal Accepts any value, and gives a callback's parameters a type. */
type LooseArgument =
  | ((this: LooseChain, first: LooseChain, second: LooseChain, ...more: Any[]) => unknown)
  | { [key: string]: LooseArgument }
  | NonNullable<unknown>
  | null
  | undefined;
/**
 * @internal The names that keep their type under `noUncheckedIndexedAccess`, so that a callback after
 * them needs no annotation, and those that every function has.
 */
type UsualLinkName =
  | `${"" | "or" | "and"}${"Where" | "On" | "Having"}${"" | "In" | "Not" | "Exists" | "Null"}`
  | `${"where" | "on" | "having"}${"" | "In" | "Not" | "Exists" | "Null" | "Ref" | "Conflict"}`
  | `${"inner" | "left" | "right" | "full"}Join`
  | `${"select" | "delete"}${"" | "From"}`
  | `${"order" | "group"}By`
  | `find${"Many" | "First"}`
  | "selectAll"
  | "insert"
  | "insertInto"
  | "update"
  | "updateTable"
  | "values"
  | "set"
  | "from"
  | "join"
  | "with"
  | "limit"
  | "offset"
  | "returning"
  | "and"
  | "or"
  | "not"
  | "exists"
  | "column"
  | "doUpdateSet"
  | "apply"
  | "bind"
  | "call"
  | "name";
