// All that the library keeps for one dingus. The dingus that users hold is a Proxy in front of it.

import type { DingusOptions } from "./types/dingus.ts";
import type { Call, HistoryEntry } from "./types/controls.ts";
import { type Any, DEFAULT, type Key } from "./types/basic.ts";
import { type Descriptor, NativeSymbol } from "./platform/builtins.ts";
import { append, isObject, Table } from "./platform/helpers.ts";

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
  /**
   * Counts the changes to a record other than a new event, such as a reset. Cached lists check it.
   */
  rewrites: 0,
  /** The number of the latest event when a test last looked at a `returnValue`, or asserted. */
  lastCheckAt: 0,
  /**
   * While the library runs a user's getter to compare two values, a dingus throws instead of
   * recording.
   */
  isPaused: false,
  /** Counts those throws. */
  refused: 0,
  /** While `like` runs the test's function, this hears of every event of any dingus. */
  onEvent: undefined as ((node: State, event: Interaction) => void) | undefined,
};

/** Something that `Dingus.verify` reports while it is open, such as an answer that no call has used. */
export interface Fault {
  isOpen: boolean;
  /** The time between two `verifyAll`s or `resetAll`s in which it arose. */
  period: { openCount: number; listed: Table<unknown>; listedCount: number; isReported: boolean };
  id: number;
  /** The number of the latest event when it was reported. */
  reportedAt?: number;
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

/** How calls are answered: by a dingus, or by one of its `when` rules. */
export interface Answer {
  value: unknown;
  effect: Effect | undefined;
  /**
   * The verb that set both, such as "resolves". Assigning `returnValue` or `sideEffect` then clears
   * both.
   */
  verb: string | undefined;
}
/** Code to run for a call. If it gives `DEFAULT`, the answer's `value` is next. */
export interface Effect {
  /** What `sideEffect` reads as. */
  given: unknown;
  run(self: unknown, args: unknown[], node: State): unknown;
  /** Whether it may give `DEFAULT` in a promise. */
  mayFallBack?: boolean;
  /** For an array, until its last item is used. */
  fault?: Fault | undefined;
  /** For a rule's array: whether that fault is yet to be opened. */
  countsItems?: boolean;
  /** True for that of `returner.throws`, which a `returnValue` replaces as it does any returner's. */
  yieldsToValue?: boolean;
  /** How many items of an iterable it has given. */
  used: number;
}
/**
 * An answer from `Dingus.when` or `once`: for the calls that match `args`, or for the next of them.
 */
export interface Rule extends Answer {
  args: unknown[];
  isOnce: boolean;
  /** True after a bare `Dingus.when(f, 1)`, until the test gives it a standing answer. */
  isBlank: boolean;
  /**
   * The instances in `args` that have no keys. They match any equal one, but a call with that very
   * instance prefers this rule.
   */
  keyless: unknown[];
  /** The number of the latest event when it was set, and where that was. */
  order: number;
  trace: Error | undefined;
  /** Open from when it has an answer until a call matches it. */
  fault?: Fault | undefined;
  isOptional?: boolean;
  /** Whether any call has matched it, though a later rule may have answered that. */
  isMatched?: boolean;
  /** Whether a call has been put to it for an answer. */
  wasAsked?: boolean;
  /** For a `once` answer: what its verb was given, and its place among those queued with it. */
  queued?: { args: unknown[]; place: number; queue: { length: number; used: number } };
  /** The last answer that `once` has queued on it. */
  lastOnce?: Rule;
  /** Whether no call had been given its `result` when the test read that. */
  isResultNew?: boolean;
  /** The dingus that the test has read as its `returnValue`. */
  result?: State | undefined;
  /** True once the test has made a check through `result`, before any call got that. */
  isChecked?: boolean;
  /** True while all that the test has set on `result` is data, which code might have set too. */
  hasOnlyData?: boolean;
  /** Replays set-up such as `db.table(DontCare).count.returnValue = 3` on each later result. */
  setUp?: (result: State) => void;
}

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

/** Gives the value that a patch has replaced. If that takes a getter of the user's, it says so. */
export interface Original {
  (): unknown;
  runsGetter?: boolean;
}

/** A child under a key. A `State` is its own. `Dingus.attach` makes one for a second parent. */
export interface Edge {
  key: Key;
  node: State;
}

export class State implements Answer, Edge {
  /** The dingus itself, and the object or function behind that Proxy. */
  proxy: Any = undefined;
  target: object = NO_MEMBERS;

  // Its place in a tree.
  parent: State | undefined = undefined;
  key: Key = "";
  /** For a result under the option `distinct`, the arguments that give it. */
  args: unknown[] | undefined = undefined;
  /** For a pattern such as `db.table(DontCare)`, and its members: whether it stands for a value. */
  accepts: ((actual: unknown) => boolean) | undefined = undefined;
  /** The name of a root, or its number if it has none. */
  label: string | number = "";
  /** What messages call a root that has no name, once a patch has put it in. */
  alias: string | undefined = undefined;
  /** True for an unnamed root, which becomes a child when it is made a member. */
  adoptable = false;
  /** The number of the latest event when it was made. */
  madeAt = clock.now;
  depth = 0;
  /**
   * The root of its tree, or a former root that has since been adopted. `rootOf` follows it to the
   * end.
   */
  root: State = this;

  /** Every child there has been: the calls of a replaced member stay in the record. */
  edges: Edge[] | undefined = undefined;

  // Its record.
  #calls: Interaction[] | undefined = undefined;
  #accesses: Interaction[] | undefined = undefined;
  #size = 0;
  #recordExtras: Table<unknown> | undefined = undefined;
  #since = clock.resetAt;
  /** The first calls from before a reset, whose result the code may still hold. */
  callsBeforeReset: Interaction[] | undefined = undefined;
  copyArgs = false;
  reads = false;
  /** Whether each argument list has a result of its own. */
  distinct = false;

  /** Whether it, or a dingus above it, falls back on another's answers. */
  fallsBack = false;

  // Its members. `lookUp` shows the order in which they answer.
  members: Table<unknown> = NO_MEMBERS;
  /** Members that are more than a plain value, and `null` for deleted ones. */
  described: Table<PropertyDescriptor | null> | undefined = undefined;
  /** Children that are not listed as keys, such as hooks. */
  hidden: Table<State> | undefined = undefined;
  missing: DingusOptions["missing"] = undefined;
  /** What it gives as its prototype, if not the usual one. */
  prototype: object | null | undefined = undefined;
  memberSource: MemberSource | undefined = undefined;
  /** Functions to run when a member changes. */
  watchers: (() => void)[] | undefined = undefined;
  /** Gives what a patch has put this dingus in place of. */
  original: Original | undefined = undefined;

  // Its answers.
  result: State | undefined = undefined;
  value: unknown = DEFAULT;
  effect: Effect | undefined = undefined;
  verb: string | undefined = undefined;
  rules: Rule[] | undefined = undefined;
  behavior: CallBehavior | undefined = undefined;

  /** What other files keep here, through `perDingus`. */
  extras: Table<unknown> | undefined = undefined;

  get node(): State {
    return this;
  }

  /** Empties its record, as of the event numbered `since`. */
  forget(since: number): void {
    const calls = this.result && this.#calls || [];
    for (let i = 0; i < calls.length && (this.callsBeforeReset?.length ?? 0) < 100; i++) {
      this.callsBeforeReset = append(this.callsBeforeReset, calls[i] as Interaction);
    }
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

/** Gives a feature its own value for each dingus, made when it is first asked for. */
export function perDingus<V>(make: (node: State) => V): (node: State) => V {
  const key = NativeSymbol();
  return (node) => ((node.extras ??= new Table())[key] ??= make(node)) as V;
}

/** As `perDingus`, for a value that a reset drops along with the calls. */
export function perRecord<V>(make: () => V): (node: State) => V {
  const key = NativeSymbol();
  return (node) => (node.recordExtras[key] ??= make()) as V;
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
