// All that the library keeps for one dingus. The dingus that users hold is a Proxy in front of it.

import type { DingusOptions } from "./types/dingus.ts";
import type { Call, HistoryEntry } from "./types/controls.ts";
import { type Any, DEFAULT, type Key } from "./types/basic.ts";
import { type Descriptor, NativeSymbol } from "./platform/builtins.ts";
import { append, isObject, Table } from "./platform/helpers.ts";

/** The key of a dingus's state. */
export const STATE = Symbol("state");
/** The key at which a patch's handle has the value that it stands for. */
export const STANDS_FOR = Symbol("stands for");
/** The key under which a call's result hangs in the tree. */
export const RESULT = Symbol("result");
/** The key by which runners tell dinguses apart. It is never data. */
export const IDENTITY = Symbol("Dingus identity");
export const NO_MEMBERS: Table<unknown> = new Table();

/** Numbers the events of all dinguses. */
export const clock = {
  /** The number of the latest event. */
  now: 0,
  /** The number at the last `Dingus.resetAll`. */
  resetAt: 0,
  /** Counts resets and adoptions, which change records other than at their end. */
  reshapes: 0,
  /** The number of the latest event when a test last looked at a `returnValue`, or asserted. */
  asked: 0,
  /** While the library runs a getter of the test's, a dingus throws in place of recording. */
  isStopped: false,
  /** Counts those throws. */
  refused: 0,
};

/** One interaction. `forwarded` is the call of `f` that `f.call()` and the like amount to. */
export interface Event {
  order: number;
  kind: HistoryEntry["kind"] | "forwarded";
  args: unknown[];
  /** The `this` of a call, or the key of any other event. */
  on: unknown;
  outcome: unknown;
  views?: Table<Call>;
  /** Where it was made, under `Dingus.locations`. */
  trace?: Error;
}

/** How calls are answered: by a dingus, or by one of its `when` rules. */
export interface Answer {
  value: unknown;
  effect: Effect | undefined;
  /** The verb that set both, if one did. Assigning either then replaces both. */
  verb: string | undefined;
}
/** Code to run for a call. If it gives `DEFAULT`, the answer's `value` is next. */
export interface Effect {
  /** What `sideEffect` reads as. */
  given: unknown;
  run(self: unknown, args: unknown[], node: State): unknown;
  /** Whether it may give `DEFAULT` in a promise. */
  mayFallBack?: boolean;
  /** How many items of an iterable it has given. */
  used: number;
}
/** An answer for some calls: those that match `args`, or just the next of them. */
export interface Rule extends Answer {
  args: unknown[];
  isOnce: boolean;
  /** True after a bare `Dingus.when(f, 1)`, until the test gives it a standing answer. */
  isBlank: boolean;
  /** The instances in `args` with no keys. They match others, but `ruleFor` prefers them. */
  keyless: unknown[];
  /** The number of the latest event when it was set, and where that was. */
  order: number;
  trace: Error | undefined;
  /** The arguments of the first call that it was asked to answer. */
  firstMatch?: unknown[];
  /** For a blank one: whether `once` has queued an answer on it, and the result read from it. */
  hasQueued?: boolean;
  result?: State | undefined;
}

/** What a dingus does when called, where that is more than returning a child. */
export interface Role {
  /** Throws if the call is not allowed. */
  admit?(node: State, args: unknown[], isNew: boolean): void;
  /** True for a call that only prints the dingus, as `String(d)` does. It is not recorded. */
  prints?(args: unknown[]): boolean;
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
  /** Whether the children that the dingus makes have this role too. */
  isInherited?: boolean;
  /** Whether it makes the instance itself when a subclass calls `super()`. */
  constructs?: boolean;
  /** True for members such as `call` and `toString`: `Dingus.copy` must not share them. */
  servesParent?: boolean;
  /** True for `f.bind(x)` once its result is called: `like` looks at that, not at the `bind`. */
  isMeans?(node: State): boolean;
  /** Hears of a call that has had its answer. */
  answered?(node: State, event: Event): void;
  /** Gives `f` for `f.call` and the like, whose calls are also calls of `f`. */
  forwardsTo?(node: State): State;
}

/** The real thing behind a dingus, which decides what members it has. */
export interface Model {
  /** Where to find names to suggest. */
  real: object;
  has(key: Key): boolean;
  /** Answers for an unset member. `DEFAULT` leaves it to the dingus. */
  get(node: State, key: Key): unknown;
  /** Throws if the member may not be assigned. */
  admit?(node: State, key: Key): void;
  /** Makes the dingus that a call gives. */
  result?(node: State): State;
  /** Where the dingus is a matcher, gives its test. */
  accepts?(node: State): (actual: unknown) => boolean;

  /** Keeps the members that the test has not set, in place of the dingus itself. */
  store?: Store;
  /** Whether `get` records reads of its own accord. */
  recordsReads?: boolean;
}
/** Where members are kept. Each method is the last step of the Proxy trap of that name. */
export interface Store {
  set(node: State, key: Key, value: unknown): boolean;
  defineProperty(node: State, key: Key, change: PropertyDescriptor): boolean;
  deleteProperty(node: State, key: Key): boolean;
  getOwnPropertyDescriptor(node: State, key: Key): Descriptor;
  ownKeys(node: State): Key[];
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
  /** The name of a root, or its number if it has none. */
  label: string | number = "";
  /** What messages call a root that has no name, once a patch has put it in. */
  alias: string | undefined = undefined;
  /** True for an unnamed root, which becomes a child when it is made a member. */
  adoptable = false;
  depth = 0;
  /** Leads, perhaps through adopted roots, to the root that counts the tree's `size`. */
  root: State = this;

  /** Every child there has been: the calls of a replaced member stay in the record. */
  edges: Edge[] | undefined = undefined;

  // Its record.
  #calls: Event[] | undefined = undefined;
  #accesses: Event[] | undefined = undefined;
  #size = 0;
  #notes: Table<unknown> | undefined = undefined;
  #since = clock.resetAt;
  /** The first calls from before a reset, whose result the code may still hold. */
  forgotten: Event[] | undefined = undefined;
  copyArgs = false;
  reads = false;
  /** Whether each argument list has a result of its own. */
  distinct = false;

  // Its members. `lookUp` shows the order in which they answer.
  members: Table<unknown> = NO_MEMBERS;
  /** Members that are more than a plain value, and `null` for deleted ones. */
  described: Table<PropertyDescriptor | null> | undefined = undefined;
  /** Children that are not listed as keys, such as hooks. */
  hidden: Table<State> | undefined = undefined;
  missing: DingusOptions["missing"] = undefined;
  /** What it gives as its prototype, if not the usual one. */
  prototype: object | null | undefined = undefined;
  model: Model | undefined = undefined;
  /** Each hears that a member has changed. */
  watchers: (() => void)[] | undefined = undefined;
  /** Gives what a patch has put this dingus in place of. */
  original: (() => unknown) | undefined = undefined;

  // Its answers.
  result: State | undefined = undefined;
  value: unknown = DEFAULT;
  effect: Effect | undefined = undefined;
  verb: string | undefined = undefined;
  rules: Rule[] | undefined = undefined;
  role: Role | undefined = undefined;

  /** What sections keep here through `perDingus`. */
  kept: Table<unknown> | undefined = undefined;

  get node(): State {
    return this;
  }

  /** Empties its record, as of the event numbered `since`. */
  forget(since: number): void {
    const calls = this.result && this.#calls || [];
    for (let i = 0; i < calls.length && (this.forgotten?.length ?? 0) < 100; i++) {
      this.forgotten = append(this.forgotten, calls[i] as Event);
    }
    this.#calls = this.#accesses = this.#notes = undefined;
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
  get calls(): Event[] | undefined {
    return this.#current().#calls;
  }
  set calls(calls) {
    this.#current().#calls = calls;
  }
  /** Its other events: writes, deletions, reads and uses of `in`. */
  get accesses(): Event[] | undefined {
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
  /** What sections keep here through `perRecord`. */
  get notes(): Table<unknown> {
    return this.#current().#notes ??= new Table();
  }
}

/** Lets a section keep something of its own for each dingus, made when first asked for. */
export function perDingus<V>(make: (node: State) => V): (node: State) => V {
  const key = NativeSymbol();
  return (node) => ((node.kept ??= new Table())[key] ??= make(node)) as V;
}

/** The same, for what a reset forgets along with the calls. */
export function perRecord<V>(make: () => V): (node: State) => V {
  const key = NativeSymbol();
  return (node) => (node.notes[key] ??= make()) as V;
}

export function stateOf(value: unknown): State | undefined {
  if (!isObject(value)) return undefined;
  try {
    const state = value[STATE];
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

/** Gives `root` and each descendant a place, such as a path, made by `step` from its parent's. */
export function walk<P, E extends Edge = Edge>(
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
  return [...walk(root, 0, () => 0).keys()];
}
