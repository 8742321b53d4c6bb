// Stores the members of a dingus: those that were assigned, and the children that it has made.

import type { Key } from "../types/basic.ts";
import {
  apply,
  defineProperty,
  type Descriptor,
  getOwnPropertyDescriptor,
  ownKeys,
} from "../platform/builtins.ts";
import { append, dataProperty, inherits, Table } from "../platform/helpers.ts";
import { refuse, unpatched } from "../platform/unpatched.ts";
import { slot } from "../state/extras.ts";
import type { MemberStore } from "../state/seams.ts";
import { putFixedValue } from "../state/answer.ts";
import { clock, descendants, NO_MEMBERS, RESULT_KEY, type State } from "../state/state.ts";
import { printedName } from "../values/print.ts";
import { adopt, makeChildOf, newChild } from "./tree.ts";

/** Functions to run when a member of a dingus changes. */
const memberWatchers = slot<(() => void)[]>();

function tellWatchers(node: State): void {
  const listening = memberWatchers.get(node);
  if (listening) unpatched(() => listening.forEach((hear) => hear()));
}

/** Runs `hear` now, and whenever a member changes. */
export function watchMembers(node: State, hear: () => void): void {
  memberWatchers.set(node, append(memberWatchers.get(node), hear));
  unpatched(hear);
}

export function putValue(node: State, key: Key, value: unknown): void {
  if (node.members === NO_MEMBERS) node.members = new Table();
  node.members[key] = value;
  if (node.described) delete node.described[key];
  tellWatchers(node);
}

/** Sets a member's whole descriptor, or forgets the member. */
export function putMember(node: State, key: Key, descriptor: Descriptor): boolean {
  // A Proxy may call a property fixed only if its target's is.
  if (descriptor?.configurable === false && !defineProperty(node.target, key, descriptor)) {
    return false;
  }
  const isPlainValue = descriptor?.writable && descriptor.enumerable && descriptor.configurable;
  putValue(node, key, isPlainValue ? descriptor.value : undefined);
  if (!descriptor) delete node.members[key];
  else if (!isPlainValue) (node.described ??= new Table())[key] = descriptor;
  tellWatchers(node);
  return true;
}

export function ownMember(node: State, key: Key): Descriptor {
  if (!(key in node.members)) return undefined;
  return node.described?.[key] ?? dataProperty(node.members[key]);
}

/**
 * Whether the member was assigned, or the real thing has it. It then wins over a name such as
 * `calls`.
 */
export function hasRealMember(node: State, key: Key): boolean {
  return key in node.members || (node.memberSource !== undefined && node.memberSource.has(key));
}

/** Makes a child and lists it as a member. */
export function addChild(node: State, key: Key, callable = true): State {
  const child = node.hidden?.[key] ?? newChild(node, key, callable);
  if (node.members === NO_MEMBERS) node.members = new Table();
  node.members[key] = child.proxy;
  return child;
}

export function hiddenChild(node: State, key: Key): State {
  return (node.hidden ??= new Table())[key] ??= newChild(node, key);
}

/** Whether `receiver` only inherits from the dingus, as an instance of a subclass does. */
export function inheritsFromDingus(receiver: unknown, node: State): boolean {
  return receiver !== node.proxy && inherits(receiver, node.proxy);
}

export function attachChild(parent: State, key: Key, child: State): void {
  if (descendants(child).includes(parent)) {
    refuse(() => `Cannot attach ${printedName(child)} to itself or to its own descendant.`);
  }
  const isResult = key === "returnValue" && !hasRealMember(parent, key);
  if (!isResult) parent.memberSource?.checkAllowed?.(parent, key);
  const place = isResult ? RESULT_KEY : key;
  if (!child.parent) makeChildOf(parent, place, child);
  else if (!parent.edges?.some((edge) => edge.node === child && edge.key === place)) {
    parent.edges = append(parent.edges, { key: place, node: child });
  }
  clock.rewrites++;
  if (isResult) putFixedValue(parent, child.proxy);
  else putValue(parent, key, child.proxy);
}

export const OWN_STORE: MemberStore = {
  set(node, key, value): boolean {
    const described = node.described?.[key];
    if (described?.set) apply(described.set, node.proxy, [value]);
    else if (!described) putValue(node, key, value);
    else return !!described.writable && putMember(node, key, { ...described, value });
    return true;
  },
  defineProperty(node, key, change): boolean {
    // A scratch object merges the descriptors by the language's own rules.
    const scratch = {};
    defineProperty(scratch, key, ownMember(node, key) ?? { configurable: true });
    if (!defineProperty(scratch, key, change)) return false;
    adopt(node, key, change.value);
    return putMember(node, key, getOwnPropertyDescriptor(scratch, key));
  },
  deleteProperty(node, key): boolean {
    putMember(node, key, undefined);
    (node.described ??= new Table())[key] = null;
    return true;
  },
  getOwnPropertyDescriptor: ownMember,
  ownKeys: (node) => ownKeys(node.members),
};

export const storeOf = (node: State, key: Key): MemberStore =>
  key in node.members ? OWN_STORE : node.memberSource?.store ?? OWN_STORE;
