// The dingus that a call gives when the test has set no answer: one for any arguments or, with the
// option `distinct`, one for each argument list.

import { DEFAULT, type Key } from "../types/basic.ts";
import { ownKeys } from "../platform/builtins.ts";
import { addTo } from "../platform/helpers.ts";
import { unpatched } from "../platform/unpatched.ts";
import {
  type MemberSource,
  NO_MEMBERS,
  perDingus,
  RESULT_KEY,
  rootOf,
  type State,
  stateOf,
} from "../state.ts";
import { INSTANCE_KIND, kindOf, KINDS_BY_TAG, OPAQUE_KIND } from "../values/kinds.ts";
import { hasOnlyVisibleState } from "../values/private_state.ts";
import { copyArguments } from "../values/clone.ts";
import { checkPattern, matcherTestOf, objectsWithin, Wildcard } from "../match/matchers.ts";
import { findMismatch, fingerprint } from "../match/compare.ts";
import { newChild, newState } from "./tree.ts";
import { hiddenChild } from "./members.ts";

const newResult = (node: State): State =>
  node.memberSource?.result?.(node) ?? newChild(node, RESULT_KEY);

export function defaultResult(node: State): State {
  return node.result ??= newResult(node);
}

/** Whether a dingus is the one that `like` gives to the test's function. */
export const scriptStatusOf = perDingus(() => ({ isOne: false }));
export const isInScript = (node: State): boolean => scriptStatusOf(rootOf(node)).isOne;

const identities = new WeakMap<object, number>();
let identityCount = 0;

/** What stands in a fingerprint for an object that is no plain data. Equal ones get the same. */
function nameForIndex(value: object): unknown {
  const kind = kindOf(value);
  if (kind === KINDS_BY_TAG["Date"]) return ownKeys(value).length || Number(value);
  if (kind !== OPAQUE_KIND || hasOnlyVisibleState(value)) return "";
  const itself = stateOf(value) ?? value;
  if (!identities.has(itself)) identities.set(itself, ++identityCount);
  return identities.get(itself);
}

/** The results of a dingus, by the fingerprint of their arguments. */
const resultIndexOf = perDingus((node) => {
  const index = new Map<string | undefined, State[]>();
  for (const { key, node: result } of node.edges ?? []) {
    if (key === RESULT_KEY && result.args) {
      addTo(index, fingerprint(result.args, nameForIndex), result);
    }
  }
  return index;
});

/** The result for these arguments. Data among them is copied, as code may change and reuse it. */
export function resultFor(node: State, args: unknown[]): State {
  if (!node.distinct) return defaultResult(node);
  return unpatched(() => {
    if (isInScript(node)) return Object.assign(newResult(node), { args });
    if (objectsWithin(args).some((part) => isPatternResult(part) || matcherTestOf(part))) {
      return patternResult(node, args);
    }
    const [index, print] = [resultIndexOf(node), fingerprint(args, nameForIndex)];
    const known = index.get(print)?.find((result) => !findMismatch(result.args, args));
    if (known) return known;
    const made = Object.assign(newResult(node), { args: copyArguments(args, INSTANCE_KIND) });
    addTo(index, print, made);
    return made;
  });
}

/** What `db.table(DontCare)` gives has the members of the earliest result that it matches. */
export class PatternResult implements MemberSource {
  readonly real = NO_MEMBERS;
  /** The dinguses whose results it may match. */
  readonly makers: () => State[];

  constructor(makers: () => State[]) {
    this.makers = makers;
  }
  /** Those that calls have given since the last reset come first. */
  matches(node: State): State[] {
    const makers = this.makers();
    const calls = makers.flatMap(({ calls = [] }) => calls).sort((a, b) => a.order - b.order);
    const given = calls.flatMap(({ outcome }) => stateOf(outcome) ?? []);
    const made = makers.flatMap(({ edges = [] }) => edges.map(({ node }) => node));
    return [...new Set([...given, ...made])]
      .filter((result) => result.args && !findMismatch(node.proxy, result.proxy));
  }
  has(): boolean {
    return false;
  }
  accepts(node: State): (actual: unknown) => boolean {
    return (actual) => unpatched(() => !findMismatch(node.proxy, actual));
  }
  get(node: State, key: Key): unknown {
    if (key === "asymmetricMatch") return this.accepts(node);
    const [earliest] = unpatched(() => this.matches(node));
    return earliest ? earliest.proxy[key] : DEFAULT;
  }
}

const isPatternResult = (value: unknown): boolean =>
  stateOf(value)?.memberSource instanceof PatternResult;

/** In `db.from(DontCare).where(1)`, the second call's `this` is a pattern, and so is its result. */
export function patternResult(callee: State, args: unknown[], self?: unknown): State {
  const via = [callee, stateOf(self)].find((node) => node?.memberSource instanceof PatternResult);
  const matches = (): State[] => via ? (via.memberSource as PatternResult).matches(via) : [];
  const members = (): State[] =>
    matches().flatMap(({ members }) => stateOf(members[callee.key]) ?? []);
  const node = newState(true);
  node.parent = via && via !== callee ? hiddenChild(via, callee.key) : callee;
  node.memberSource = new PatternResult(!via ? () => [callee] : via === callee ? matches : members);
  return Object.assign(node, { key: RESULT_KEY, args: checkPattern(args), distinct: true });
}

/** Whether a call is plainly the test's, since it holds one of our matchers. */
export function isPatternCall(node: State, self: unknown, args: unknown[]): boolean {
  return unpatched(() =>
    !isInScript(node) && objectsWithin([node.proxy, stateOf(self)?.proxy, ...args])
      .some((part) => part instanceof Wildcard || isPatternResult(part))
  );
}
