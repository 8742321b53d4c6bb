// The places where a feature plugs into the core. The core asks these, and names no feature.

import type { HistoryEntry } from "../types/controls.ts";
import type { LikeOptions } from "../types/like.ts";
import type { Any, Key } from "../types/basic.ts";
import type { Descriptor } from "../platform/builtins.ts";
import { SHARED, slot } from "./extras.ts";
import type { Rule } from "./answer.ts";
import type { Fault, Interaction, State } from "./state.ts";

/** How a feature, such as a spec or a wrap, changes what calling a dingus does. */
export interface CallBehavior {
  /** Throws if the call is not allowed. */
  checkAllowed?(node: State, args: unknown[], isNew: boolean): void;
  /** True for a call that is left out of the record, such as the one that `String(d)` makes. */
  isUnrecorded?(args: unknown[]): boolean;
  /** What `returnValue` reads as until it is assigned. */
  result?(node: State): unknown;
  /** Answers a call while nothing is configured. */
  answer?(node: State, self: unknown, args: Any[], newTarget?: object): unknown;
  /** Turns the answer into what the caller needs, such as an array into an iterator. */
  finish?(value: Any, node: State): unknown;
  /** Whether answers and errors arrive in a promise. */
  async?: boolean;
  /** True for `returner.resolves()`, whose promise goes when a verb or a reset replaces it. */
  isAnswer?: boolean;
  /** Whether the children that the dingus makes have this behavior too. */
  isInherited?: boolean;
  /** Whether it makes the instance itself when a subclass calls `super()`. */
  constructs?: boolean;
  /** True for members such as `call` and `toString`: `Dingus.copy` must not share them. */
  belongsToParent?: boolean;
  /** True for `f.bind(x)` once its result is called: `like` looks at that, not at the `bind`. */
  isOnlyBinding?(node: State): boolean;
  /** True for one dingus that is a method of several real objects. */
  isShared?: boolean;
  /** Runs after each call has been answered. */
  afterAnswer?(node: State, event: Interaction): void;
  /** Gives `f` for `f.call` and the like, whose calls are also calls of `f`. */
  forwardsTo?(node: State): State;
}

/** How a feature, such as a spec or a wrap, decides what members a dingus has. */
export interface MemberSource {
  /** Where to find names to suggest. */
  real: object;
  has(key: Key): boolean;
  /** Answers for an unset member. `DEFAULT` leaves it to the dingus. */
  get(node: State, key: Key): unknown;
  /** Throws if the member may not be assigned. */
  checkAllowed?(node: State, key: Key): void;
  /** Makes the dingus that a call gives. */
  result?(node: State): State;

  /** Keeps the members that the test has not set, in place of the dingus itself. */
  store?: MemberStore;
  /** Whether `get` records reads of its own accord. */
  recordsReads?: boolean;
}

/** Where members are kept. Each method is the last step of the Proxy trap of that name. */
export interface MemberStore {
  set(node: State, key: Key, value: unknown): boolean;
  defineProperty(node: State, key: Key, change: PropertyDescriptor): boolean;
  deleteProperty(node: State, key: Key): boolean;
  getOwnPropertyDescriptor(node: State, key: Key): Descriptor;
  ownKeys(node: State): Key[];
}

/** How a feature gives each argument list a result of its own. */
export interface ResultPolicy {
  /** The dingus that a call gives while it has no answer. */
  resultFor(node: State, args: unknown[]): State;
  /** What `returnValue` reads as until it is assigned. */
  anyResult(node: State): unknown;
  /** What a rule's `returnValue` reads as, or `DEFAULT` if the rule needs a result of its own. */
  ruleResult(node: State, rule: Rule): unknown;
  /** Runs before each call. If it gives a list of one value, that is the answer, with no record. */
  beforeCall(node: State, args: unknown[]): [answer: unknown] | undefined;
  /** Runs when an answer, or with `isData` a member, has been set on a dingus. */
  afterSetUp(node: State, isData: boolean): void;
  /** Does `setUp` to the results for these arguments, which may hold matchers, later ones too. */
  setUpResults(node: State, args: unknown[], setUp: (result: State) => void): void;
  /** Whether a wanted dingus stands for another. It yields the pairs of values that must match. */
  standsFor(wanted: State, actual: State | undefined): Generator<[unknown, unknown], boolean, Any>;
  /** The policy for the dingus that `like` gives to the test's function. */
  inScript(): ResultPolicy;
}

/** A fault, and what makes its lines. That runs only if the message has room for them. */
export type Report = [fault: Fault | undefined, explain: () => string[]];

/** How a double that is no dingus takes part in `verify`, `reset`, `history` and `like`. */
export interface OtherDouble {
  /** The double itself. What is read from it, or given by its calls, has a state of its own. */
  root: State;
  /** The name of such a part, which has no parent. */
  nameOf(part: State, stable: boolean): string | undefined;
  /** Whether such a part, as a wanted value, stands for another. */
  standsFor(part: State, actual: unknown): boolean;
  /** Each fault that it has or has had. */
  reports(): Report[];
  /** Closes the faults of its record. That is kept through `perRecord`, which a reset then drops. */
  forgetRecord(): void;
  forgetAnswers(): void;
  history(): HistoryEntry[];
  /** If its record differs from what `expected` does, gives a function that says how. */
  explainMismatch(expected: unknown, options: LikeOptions): (() => string[]) | undefined;
  /** Refuses anything else that only a dingus can do, such as `Dingus.when`. */
  refuse(action: string): never;
}

/** Functions by which a feature hears of what happens to any dingus. */
interface Watchers {
  /** May throw, to keep an event out of the record. */
  beforeEvent?(): void;
  onEvent?(node: State, event: Interaction): void;
  onNewRoot?(node: State): void;
  /** Hears of the calls that a reset is about to forget. */
  onForget?(node: State, calls: Interaction[]): void;
}
export let watchers: Watchers = {};

/** Runs `work` with more watchers. */
export function watchWhile<R>(added: Watchers, work: () => R): R {
  const before = watchers;
  watchers = { ...before, ...added };
  try {
    return work();
  } finally {
    watchers = before;
  }
}

/** For a result that only some arguments give, those arguments. It is named and matched by them. */
export const resultArgs = slot<unknown[]>((args, copy) => args.map((arg) => copy(arg)));
/** For a dingus that stands for others, as `db.table(DontCare)` does: whether it stands for a value. */
export const standInTest = slot<(actual: unknown) => boolean>(SHARED);
/** What messages call a root that has no name, once a patch has put it in. */
export const aliasName = slot<string>(SHARED);
/** What a dingus gives as its prototype, if not the usual one. */
export const shownPrototype = slot<object | null>(SHARED);

/** Gives the value that a patch has replaced. If that takes a getter of the user's, it says so. */
export interface Original {
  (): unknown;
  runsGetter?: boolean;
}
/** What a patch has put a dingus in place of. */
export const patchedOriginal = slot<Original>(SHARED);
