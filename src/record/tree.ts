// Makes dinguses, and links each to its parent: `db.find` is a child of `db`, and `db.find()` of
// that.

import type { Key } from "../types/basic.ts";
import { Proxy } from "../platform/builtins.ts";
import { append, Table } from "../platform/helpers.ts";
import { unpatched } from "../platform/unpatched.ts";
import { INSPECT_CUSTOM } from "../platform/runtime.ts";
import { perDingus, perRecord } from "../state/extras.ts";
import { watchers } from "../state/seams.ts";
import {
  clock,
  descendants,
  type Edge,
  rootOf,
  setOptions,
  sharesResult,
  State,
  stateOf,
} from "../state/state.ts";
import { printedName } from "../values/print.ts";
import { refuseEndlessLoop } from "./events.ts";

export const MAX_DEPTH = 100_000;
export const MAX_MEMBERS = 1_000_000;

/**
 * A new dingus needs its traps, and the traps make new dinguses. To avoid a cycle of imports, this
 * starts empty and `proxy/traps.ts` fills it in. `call` is used in place of an `apply` trap, which
 * in Bun would more than double the cost of a call.
 */
export const proxyHandler = {} as DingusTraps;
export interface DingusTraps extends ProxyHandler<ProxyTarget> {
  call(node: State, self: unknown, args: unknown[]): unknown;
}

let unnamedCount = 0;

/** A constructor that returns its argument lets a subclass add private fields to any object. */
const ReturnsItsArgument = function (target: object): object {
  return target;
} as unknown as new (target: object) => object;

/** A Proxy's target. Its state is private, or `node:assert` would print all of it in a diff. */
export class ProxyTarget extends ReturnsItsArgument {
  readonly #node: State;
  constructor(target: object, node: State) {
    super(target);
    this.#node = node;
  }
  static state(target: ProxyTarget): State {
    return target.#node;
  }
}

/** Inspectors look for this on the target. Bun passes that as `this`, and the others the Proxy. */
export function inspectDingus(this: ProxyTarget): string {
  return printedName(stateOf(this) ?? ProxyTarget.state(this));
}

export function newState<S extends State>(callable: boolean, given?: S): S {
  "use strict"; // Even in a sloppy bundle, where a function would have fixed keys of its own.
  const node = given ?? new State() as S;
  const target = !callable ? {} : function (this: unknown, ...args: unknown[]): unknown {
    return proxyHandler.call(node, this, args);
  };
  (target as Table<unknown>)[INSPECT_CUSTOM] = inspectDingus;
  node.target = target;
  node.proxy = new Proxy(new ProxyTarget(target, node), proxyHandler);
  return node;
}

export function nameRoot<S extends State>(node: S, name: string | undefined): S {
  node.adoptable = name === undefined;
  node.label = name ?? ++unnamedCount;
  watchers.onNewRoot?.(node);
  return node;
}

export const newRoot = (name?: string, callable = true): State =>
  nameRoot(newState(callable), name);

export function newChild(parent: State, key: Key, callable = true): State {
  if (parent.depth >= MAX_DEPTH) {
    refuseEndlessLoop(
      parent,
      "is nested 100,000 levels deep",
      "while (node.parent) node = node.parent",
    );
  }
  if (parent.edges !== undefined && parent.edges.length >= MAX_MEMBERS) {
    refuseEndlessLoop(parent, "has 1,000,000 members", "while (rows[i]) i++");
  }
  const node = newState(callable);
  node.parent = parent;
  node.key = key;
  node.depth = parent.depth + 1;
  node.root = parent.root;
  node.options = parent.options;
  if (parent.behavior?.isInherited) node.behavior = parent.behavior;
  parent.edges = append(parent.edges, node);
  return node;
}

/** Makes a root a child of `parent`. It is then named by its path, and shows in that record. */
export function makeChildOf(parent: State, key: Key, child: State): void {
  const root = rootOf(parent);
  root.size += child.size;
  child.root = root;
  child.parent = parent;
  child.key = key;
  child.adoptable = false;
  parent.edges = append(parent.edges, child);
  if (child.size) clock.rewrites++;
  const { copyArgs, reads, results } = parent.options;
  if (!copyArgs && !reads && !results) return;
  unpatched(() => {
    for (const node of descendants(child)) {
      if (copyArgs) setOptions(node, { copyArgs });
      if (reads) setOptions(node, { reads });
      // One whose result the test has already taken, to set answers on, goes on giving that.
      if (results && !node.result && sharesResult(node)) setOptions(node, { results });
    }
  });
}

/**
 * A time during which a dingus was a member of another. Its calls count there between these events.
 */
export interface Membership extends Edge {
  since: number;
  until: number;
}
/** The members that are not its own children, such as a named dingus that was assigned to it. */
export const outsideMembersOf = perDingus((): Membership[] => []);
/** The keys at which a getter or the option `missing` has given a plain function. */
export const plainFunctionKeysOf = perRecord(() => new Table<true>());

/** Notes that a value has become a member. An unnamed dingus with no parent becomes a child. */
export function adopt(parent: State, key: Key, value: unknown): void {
  const child = stateOf(value);
  if (child?.adoptable && rootOf(parent) !== child) makeChildOf(parent, key, child);
  else if (child) addOutsideMember(parent, key, child);
}

function addOutsideMember(parent: State, key: Key, node: State): void {
  const members = outsideMembersOf(parent);
  const last = members[members.length - 1];
  if (last?.node === node && last.key === key && last.until === Infinity) return;
  append(members, { key, node, since: clock.now, until: Infinity });
}

/** Notes that a patch has taken a member away again. */
export function endMembership(parent: State, key: Key, value: unknown): void {
  for (const member of outsideMembersOf(parent)) {
    if (member.key === key && member.node === stateOf(value) && member.until === Infinity) {
      member.until = clock.now;
    }
  }
}

/** Notes what a getter or the option `missing` has given, so that `calls(key)` can find it. */
export function noteGivenMember(parent: State, key: Key, value: unknown): unknown {
  const node = stateOf(value);
  if (node) addOutsideMember(parent, key, node);
  else if (typeof value === "function") plainFunctionKeysOf(parent)[key] = true;
  return value;
}
