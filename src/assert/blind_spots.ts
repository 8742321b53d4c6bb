// Keeps "it was not called" from passing only because nothing was looked at: a member records
// nothing or records elsewhere, a dingus can't be called, or the test's path skips a call.

import type { Key } from "../types/basic.ts";
import { ownKeys } from "../platform/builtins.ts";
import { attempt } from "../platform/helpers.ts";
import { asPatched, refuse, unpatched } from "../platform/unpatched.ts";
import { patchedOriginal } from "../state/seams.ts";
import {
  type Interaction,
  isCallable,
  isDeclared,
  mapTree,
  RESULT_KEY,
  sharesResult,
  type State,
  stateOf,
} from "../state/state.ts";
import { clip, nameOf, showStep } from "../values/print.ts";
import { type Membership, outsideMembersOf, plainFunctionKeysOf } from "../record/tree.ts";
import { ownMember } from "../record/members.ts";
import { callsInAll, standsFor } from "../record/stands_for.ts";

/** The children of a dingus, and the other dinguses that are or have been its members. */
function membershipsOf(node: State): Membership[] {
  const [outsiders, { since }] = [outsideMembersOf(node), node];
  const held = ownKeys(node.members).flatMap((key) => {
    const member = stateOf(ownMember(node, key)?.value);
    return member && !outsiders.some((outside) => outside.node === member)
      ? { key, node: member }
      : [];
  });
  const always = [...node.edges ?? [], ...held]
    .map(({ key, node }) => ({ key, node, since, until: Infinity }));
  return [
    ...always,
    ...outsiders.map((outside) => ({ ...outside, since: Math.max(since, outside.since) })),
  ];
}

/** Whether a member records nothing. A function put over a dingus may be a wrapper of it. */
function holdsPlainFunction(node: State, key: Key): boolean {
  const member = ownMember(node, key)?.value;
  const isPlainOne = typeof member === "function"
    ? !stateOf(member)
    : key in plainFunctionKeysOf(node);
  return isPlainOne && !membershipsOf(node).some((member) => member.key === key);
}

function refusePlainFunction(node: State, key: Key): never {
  refuse(() =>
    `Cannot tell whether ${clip(nameOf(node) + showStep(key))} was called: it is a plain ` +
    "function, which records nothing. Give it as Dingus.wrap(fn), or use returner()."
  );
}

/** The dinguses whose calls count as those of the member `key`. */
export function membersAt(node: State, key: Key): Membership[] {
  if (holdsPlainFunction(node, key)) refusePlainFunction(node, key);
  const found = membershipsOf(node).filter((member) => member.key === key);
  const stored = stateOf(node.memberSource?.store?.getOwnPropertyDescriptor(node, key)?.value);
  const { since } = node;
  return stored ? [...found, { key, node: stored, since, until: Infinity }] : found;
}

/** A dingus and its members at any depth, named ones too, each for as long as it was a member. */
export function membersAtAnyDepth(root: State): Membership[] {
  const within = (
    { since, until }: Membership,
    key: Key,
    node: State,
    next: Membership,
  ): Membership => ({
    key,
    node,
    since: Math.max(since, next.since),
    until: Math.min(until, next.until),
  });
  const start = { key: "", node: root, since: root.since, until: Infinity };
  return [...mapTree(root, start, within, membershipsOf).values()];
}

/** The calls that these members had while they counted, in order. */
export function callsDuring(members: Membership[]): Interaction[] {
  const calls = members.flatMap(({ node: { calls = [] }, since, until }) =>
    calls.filter(({ order }) => order > since && order <= until)
  );
  return members.length > 1 ? [...new Set(calls)].sort((a, b) => a.order - b.order) : calls;
}

/**
 * Whether "was it called?" means "was any member called?": for an object, or a patch in place of
 * one.
 */
function answersForMembers(node: State): boolean {
  if (!isCallable(node)) return true;
  const { calls } = node, original = patchedOriginal.get(node);
  if (calls || !original) return false;
  // With no call of a member either, the answer is the same, and a lazy getter need not run.
  if (original.runsGetter && !callsDuring(membersAtAnyDepth(node)).length) return false;
  const real = attempt(() => asPatched(original));
  return typeof real === "object" && real !== null;
}

/** The calls that a check on a dingus is about. */
export const callsOf = (node: State): Interaction[] =>
  node.calls ?? callsInAll(node, callsAnsweredFor);

/** The calls that a dingus answers for: its own or its members'. */
function callsAnsweredFor(root: State): Interaction[] {
  if (!answersForMembers(root)) return root.calls ?? [];
  const reached = membersAtAnyDepth(root);
  const calls = callsDuring(reached).filter(({ kind }) => kind !== "forwarded");
  for (const { node } of calls.length ? [] : reached) {
    // A function that was assigned is usually the code's own listener, as in `socket.onclose = …`.
    const assigned = node.accesses?.map(({ kind, thisOrKey }) => kind === "set" && thisOrKey);
    for (const key of [...ownKeys(node.members), ...ownKeys(plainFunctionKeysOf(node))]) {
      if (holdsPlainFunction(node, key) && !assigned?.includes(key)) refusePlainFunction(node, key);
    }
  }
  return calls;
}

/** Which dingus had this call, of those that a check on `root` is about. */
export function calleeOf(root: State, call: Interaction): State {
  if (root.calls) return root;
  const asked = standsFor(root).flatMap((one) =>
    answersForMembers(one) ? membersAtAnyDepth(one).map(({ node }) => node) : one
  );
  return asked.find(({ calls }) => calls?.includes(call)) ?? root;
}

/** A dingus, and how a test spells the way to it. */
type SpelledPath = [node: State, spelling: string];

function stepsFrom([node, spelling]: SpelledPath, key: Key): SpelledPath[] {
  const step = key === RESULT_KEY ? ".returnValue" : showStep(key);
  const edges = [...node.edges ?? [], ...outsideMembersOf(node)];
  return edges.filter((edge) => edge.key === key).map(({ node }) => [node, spelling + step]);
}

/**
 * What calling these dinguses gave, and what calling that gave. The results of `new` are left out:
 * nobody writes `Model.save` by mistake for `new Model().save`.
 */
function resultsOf(places: SpelledPath[]): SpelledPath[] {
  const [found, queue] = [new Map<State, string>(), [...places]];
  for (const place of queue) {
    if (!sharesResult(place[0]) || !place[0].calls?.some(({ kind }) => kind !== "new")) continue;
    for (const next of stepsFrom(place, RESULT_KEY)) {
      if (!found.has(next[0])) queue.push(next);
      found.set(...next);
    }
  }
  return [...found];
}

/** The dinguses from the nearest declared one to `end`, or none if none of them was called. */
function calledPathTo(end: State): State[] {
  const path = [end];
  for (let at = end; at.parent && !isDeclared(at); at = at.parent) path.push(at.parent);
  return path.some(({ calls }) => calls) ? path.reverse() : [];
}

/**
 * For a member that was never called, the spelling of one that was, and whose path differs only by
 * calls on the way: `db.table.returnValue.drop` for `db.table.drop`. A member that the test has
 * declared, or that the real thing has, is taken as meant.
 */
function skippedCall(parent: State, key: Key, countsRoot: boolean): string | undefined {
  const path = isDeclared(stateOf(parent.members[key])) ? [] : calledPathTo(parent);
  // The dinguses that the same member names lead to, with extra calls on the way.
  let detours: SpelledPath[] = [];
  let spelling = path[0] ? nameOf(path[0]) : "";
  path.forEach((asked, at) => {
    const next = path[at + 1]?.key ?? key;
    const isMeant = asked.memberSource?.has(next) || (!countsRoot && !asked.parent);
    const further = isMeant ? [] : resultsOf([[asked, spelling], ...detours]);
    detours = [...detours, ...further].flatMap((place) => stepsFrom(place, next));
    spelling += showStep(next);
  });
  return detours.find(([node]) => node.calls)?.[1].replaceAll("()", ".returnValue");
}

export function skippedCallTo(node: State): string | undefined {
  return node.parent && !node.calls ? skippedCall(node.parent, node.key, true) : undefined;
}

/**
 * Refuses `db.table.drop.called` after `db.table("t").drop()`. A call of the root doesn't count,
 * since a root such as `knex` is often both a function and a holder of functions.
 */
export function refuseSkippedCall(parent: State, key: Key): void {
  const likelyPath = skippedCall(parent, key, false);
  if (!likelyPath) return;
  refuse(() =>
    `${clip(nameOf(parent) + showStep(key))} was not called, but ${clip(likelyPath)} was. ` +
    skippedCallFix(likelyPath)
  );
}

export const skippedCallFix = (likelyPath: string): string =>
  `Ask ${clip(likelyPath)}. If the real thing has both, declare the one that you mean with ` +
  "Dingus.configure() or use a spec.";

export function reportedCalls(node: State): Interaction[] {
  if (node.calls) return node.calls;
  return unpatched(() => {
    if (node.parent) refuseSkippedCall(node.parent, node.key);
    return callsOf(node);
  });
}
