// The dingus that a call gives when the test has set no answer: one for any arguments or, with the
// option `distinct`, one for each argument list.

import { isArray } from "../platform/builtins.ts";
import { addTo, attempt } from "../platform/helpers.ts";
import { unpatched } from "../platform/unpatched.ts";
import { perDingus, RESULT_KEY, rootOf, type State, stateOf } from "../state.ts";
import { INSTANCE_KIND, OPAQUE_KIND } from "../values/kinds.ts";
import { kindOf } from "../values/host_values.ts";
import { hasOnlyVisibleState } from "../values/private_state.ts";
import { copyArguments } from "../values/clone.ts";
import { holdsMatcher, objectsWithin, Wildcard } from "../match/matchers.ts";
import { findMismatch, fingerprint } from "../match/compare.ts";
import { argsMatch } from "../match/fast_path.ts";
import { newChild } from "./tree.ts";
import { isPattern } from "./stands_for.ts";
import { isPatternValue, patternResult } from "./patterns.ts";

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
function nameForIndex(value: object, depth = 2): unknown {
  const kind = kindOf(value);
  if (kind === OPAQUE_KIND && !hasOnlyVisibleState(value)) {
    const itself = stateOf(value) ?? value;
    if (!identities.has(itself)) identities.set(itself, ++identityCount);
    return identities.get(itself);
  }
  // What isn't copied, such as an instance, may change after the call, and so can't go by content.
  const content = kind.blank && depth > 0 ? attempt(() => kind.content?.(value)) : undefined;
  if (content instanceof Uint8Array) {
    return content.reduce((hash, byte) => Math.imul(hash ^ byte, 0x01000193), 1);
  }
  const nameOfPart = (part: unknown): unknown =>
    fingerprint(part, (inner) => nameForIndex(inner, depth - 1));
  return kind.unordered && isArray(content) ? content.map(nameOfPart).sort() : nameOfPart(content);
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

/**
 * Whether a call matches a rule that was not asked to answer it. A predicate that throws counts as
 * no.
 */
export const wouldMatch = (rule: { args: unknown[] }, args: unknown[]): boolean =>
  !!attempt(() => argsMatch(rule.args, args));

/** The result for these arguments. Data among them is copied, as code may change and reuse it. */
export function resultFor(node: State, args: unknown[]): State {
  if (!node.distinct) return defaultResult(node);
  return unpatched(() => {
    if (isInScript(node)) return Object.assign(newResult(node), { args });
    if (holdsMatcher(args)) return patternResult(node, args);
    const [index, print] = [resultIndexOf(node), fingerprint(args, nameForIndex)];
    const known = index.get(print)?.find((result) => !findMismatch(result.args, args));
    if (known) return known;
    const made = Object.assign(newResult(node), { args: copyArguments(args, INSTANCE_KIND) });
    addTo(index, print, made);
    for (const rule of node.rules?.filter(({ setUp }) => setUp).reverse() ?? []) {
      if (wouldMatch(rule, args)) rule.setUp?.(made);
    }
    return made;
  });
}

/** Whether a call is plainly the test's, since it holds one of our matchers, or is on a pattern. */
export function isPatternCall(node: State, args: unknown[]): boolean {
  return unpatched(() =>
    !isInScript(node) && (isPattern(node) ||
      objectsWithin(args).some((part) => part instanceof Wildcard || isPatternValue(part)))
  );
}
