// Tells whether a test has written the same wanted arguments twice, matchers and all.

import type { Any } from "../types/basic.ts";
import { getPrototypeOf, hasOwn } from "../platform/builtins.ts";
import { isObject, ownValue } from "../platform/helpers.ts";
import { asRunnerMatcher } from "../platform/runner_matchers.ts";
import { resultArgs, standInTest } from "../state/seams.ts";
import { type State, stateOf } from "../state/state.ts";
import { enumerableKeys } from "../values/kinds.ts";
import { kindOf } from "../values/host_values.ts";
import { holdsMatcher, partsOf, Wildcard } from "./matchers.ts";
import { findMismatch, HavingMatcher, isSameValue } from "./compare.ts";

export function isSamePattern(a: unknown, b: unknown, depth = 20): boolean {
  if (isSameValue(a, b)) return true;
  if (!isObject(a) || !isObject(b) || !depth) return false;
  if (!holdsMatcher([a, b])) return !findMismatch(a, b);
  const [node, other] = [stateOf(a), stateOf(b)];
  if (node || other) {
    if (!node || !other || !standInTest.get(node) || !standInTest.get(other)) return false;
    const wayTo = (node: State): unknown[] => [node.parent?.proxy, resultArgs.get(node)];
    return node.key === other.key && isSamePattern(wayTo(node), wayTo(other), depth - 1);
  }
  if (getPrototypeOf(a) !== getPrototypeOf(b)) return false;
  if (a instanceof Wildcard && !(a instanceof HavingMatcher)) return Wildcard.areAlike(a, b as Any);
  // Bun hides what its matchers hold, but prints it.
  const textOfMatcher = (value: object): unknown => asRunnerMatcher(value)?.text?.();
  if (textOfMatcher(a) !== textOfMatcher(b)) return false;
  if (a instanceof HavingMatcher || kindOf(a).unordered) {
    return isSamePattern(partsOf(a), partsOf(b), depth - 1);
  }
  const keys = enumerableKeys(a);
  return keys.length === enumerableKeys(b).length &&
    keys.every((key) =>
      hasOwn(b, key) && isSamePattern(ownValue(a, key), ownValue(b, key), depth - 1)
    );
}
