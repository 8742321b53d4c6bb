// All that the library keeps for one dingus. The dingus that users hold is a Proxy in front of it.

import type { DingusOptions } from "../types/dingus.ts";
import type { Call, HistoryEntry } from "../types/controls.ts";
import type { Any, Key } from "../types/basic.ts";
import { isObject, Table } from "../platform/helpers.ts";
import {
  type CallBehavior,
  type MemberSource,
  type OtherDouble,
  type ResultPolicy,
  watchers,
} from "./seams.ts";
import type { Answer, AnswerHolder, Rule } from "./answer.ts";

export const STATE_KEY = Symbol("state");
/**
 * The key at which a patch's handle keeps its plan, so that the handle can stand for the dingus.
 */
export const PLAN_KEY = Symbol("stands for");
/** The key under which a call's result is a child, as `db.find()` is of `db.find`. */
export const RESULT_KEY = Symbol("result");
/** A key whose value differs for each dingus, so that `toEqual` doesn't find two of them equal. */
export const IDENTITY_KEY = Symbol("Dingus identity");
export const NO_MEMBERS: Table<unknown> = new Table();

/** Numbers the events of all dinguses. */
export const clock = {
  /** The number of the latest event. */
  now: 0,
  /** The number at the last `Dingus.resetAll`. */
  resetAt: 0,
  /** Counts the changes to a record other than a new event, such as a reset. Cached lists check it. */
  rewrites: 0,
};

/** Something that `Dingus.verify` reports while it is open, such as an answer that no call has used. */
export interface Fault {
  isOpen: boolean;
  /** The time between two `verifyAll`s or `resetAll`s in which it arose. */
  period: { openCount: number; listed: Table<unknown>; listedCount: number; isReported: boolean };
  id: number;
  /** The number of the latest event when `verify` last reported it. */
  reportedAt?: number;
  /** The faults of one answer that was passed on to several dinguses. Closing one closes all. */
  group?: Fault[] | undefined;
  /** Tests, each of which shows that it is no fault after all. They run code of the user's. */
  excuses?: (() => boolean)[];
}

/**
 * One thing that was done to a dingus. `f.call(x, 1)` is recorded as a call of `f.call`, and as a
 * `forwarded` call of `f`.
 */
export interface Interaction {
  order: number;
  kind: HistoryEntry["kind"] | "forwarded";
  args: unknown[];
  /** The `this` of a call, or the key of any other event. */
  thisOrKey: unknown;
  outcome: unknown;
  views?: Table<Call>;
  /** For a call that missed every rule. */
  fault?: Fault;
  /** Where it was made, under `Dingus.locations`. */
  trace?: Error;
}

/** What a dingus passes on to each new child. Children share the object, so it never changes. */
interface TreeOptions {
  readonly copyArgs: boolean;
  readonly reads: boolean;
  /** Picks the result of each call. With none, all calls of a dingus share one result. */
  readonly results: ResultPolicy | undefined;
  /** Where a call looks next, if the test has set no answer for it on the dingus itself. */
  readonly moreAnswers: ((node: State, args: unknown[]) => AnswerHolder[]) | undefined;
}
const USUAL_OPTIONS: TreeOptions = {
  copyArgs: false,
  reads: false,
  results: undefined,
  moreAnswers: undefined,
};

export function setOptions(node: State, change: Partial<TreeOptions>): void {
  node.options = { ...node.options, ...change };
}

/** Whether all calls of a dingus get the same result, whatever their arguments. */
export const sharesResult = (node: State): boolean => node.options.results === undefined;

/** A child under a key. A `State` is its own. `Dingus.attach` makes one for a second parent. */
export interface Edge {
  key: Key;
  node: State;
}

export class State implements AnswerHolder, Edge {
  /** The dingus itself, and the object or function behind that Proxy. */
  proxy: Any = undefined;
  target: object = NO_MEMBERS;
  options = USUAL_OPTIONS;

  // Its place in a tree.
  parent: State | undefined = undefined;
  key: Key = "";
  /** The name of a root, or its number if it has none. */
  label: string | number = "";
  /** True for an unnamed root, which becomes a child when it is made a member. */
  adoptable = false;
  depth = 0;
  /** The root of its tree, or a former root that has since been adopted. See `rootOf`. */
  root: State = this;
  /** Every child there has been: the calls of a replaced member stay in the record. */
  edges: Edge[] | undefined = undefined;

  // Its record.
  #calls: Interaction[] | undefined = undefined;
  #accesses: Interaction[] | undefined = undefined;
  #size = 0;
  #recordExtras: Table<unknown> | undefined = undefined;
  #since = clock.resetAt;

  // Its members. `lookUp` shows the order in which they answer.
  members: Table<unknown> = NO_MEMBERS;
  /** Members that are more than a plain value, and `null` for deleted ones. */
  described: Table<PropertyDescriptor | null> | undefined = undefined;
  /** Children that are not listed as keys, such as hooks. */
  hidden: Table<State> | undefined = undefined;
  missing: DingusOptions["missing"] = undefined;
  memberSource: MemberSource | undefined = undefined;

  // Its answers.
  /** The dingus that its calls give while they have no answer. */
  result: State | undefined = undefined;
  answer: Answer | undefined = undefined;
  rules: Rule[] | undefined = undefined;
  behavior: CallBehavior | undefined = undefined;

  /** What features keep here, through `slot` and `perDingus`. */
  extras: Table<unknown> | undefined = undefined;

  get node(): State {
    return this;
  }

  /** A subclass gives this for a double that is no dingus, and has a record of its own kind. */
  get otherDouble(): OtherDouble | undefined {
    return undefined;
  }

  /** Empties its record, as of the event numbered `since`. */
  forget(since: number): void {
    if (this.#calls) watchers.onForget?.(this, this.#calls);
    this.#calls = this.#accesses = this.#recordExtras = undefined;
    this.#since = since;
  }
  /** No list holds all dinguses, so each carries out a `Dingus.resetAll` when it is next used. */
  #current(): this {
    if (this.#since < clock.resetAt) {
      this.forget(clock.resetAt);
      this.#size = 0;
    }
    return this;
  }
  get calls(): Interaction[] | undefined {
    return this.#current().#calls;
  }
  set calls(calls) {
    this.#current().#calls = calls;
  }
  /** Its other events: writes, deletions, reads and uses of `in`. */
  get accesses(): Interaction[] | undefined {
    return this.#current().#accesses;
  }
  set accesses(accesses) {
    this.#current().#accesses = accesses;
  }
  /** For a root, how many events its tree has. */
  get size(): number {
    return this.#current().#size;
  }
  set size(size) {
    this.#current().#size = size;
  }
  /** The number of the latest event at its last reset. */
  get since(): number {
    return this.#current().#since;
  }
  /** What other files keep here until the next reset, through `perRecord`. */
  get recordExtras(): Table<unknown> {
    return this.#current().#recordExtras ??= new Table();
  }
}

export function stateOf(value: unknown): State | undefined {
  if (!isObject(value)) return undefined;
  try {
    const state = value[STATE_KEY];
    return state instanceof State ? state : undefined;
  } catch {
    return undefined; // Someone else's Proxy, strict or revoked.
  }
}

export const isCallable = (node: State): boolean => typeof node.target === "function";

/** The parent of a dingus that is known to be a member or a result. */
export const parentOf = (node: State): State => node.parent as State;

export function rootOf(node: State): State {
  let root = node.root;
  while (root.root !== root) root = root.root;
  return node.root = root;
}

/**
 * Maps `root` and each descendant to a value, such as a path, which `step` makes from the parent's.
 */
export function mapTree<P, E extends Edge = Edge>(
  root: State,
  start: P,
  step: (from: P, key: Key, node: State, edge: E) => P,
  edgesOf = (node: State): E[] => (node.edges ?? []) as E[],
): Map<State, P> {
  const places = new Map([[root, start]]);
  for (const [parent, place] of places) {
    for (const edge of edgesOf(parent)) {
      if (!places.has(edge.node)) places.set(edge.node, step(place, edge.key, edge.node, edge));
    }
  }
  return places;
}

export function descendants(root: State): State[] {
  return [...mapTree(root, 0, () => 0).keys()];
}

/** Whether the test made this dingus itself, as opposed to reading it from another. */
export const isDeclared = (node: State | undefined): boolean => !!node && node.label !== "";
