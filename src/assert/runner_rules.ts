// How `Dingus.matchers` compare arguments: by the runner's rules and by ours together.

import type { Any } from "../types/basic.ts";
import {
  deleteProperty,
  isArray,
  ITERATOR,
  OBJECT_PROTOTYPE,
  ownKeys,
  setPrototypeOf,
} from "../platform/builtins.ts";
import { isObject, ownValue, type Table } from "../platform/helpers.ts";
import { asPatched } from "../platform/unpatched.ts";
import { asRunnerMatcher, type RunnerMatcher } from "../platform/runner_matchers.ts";
import type { Expectation } from "../platform/runner_expect.ts";
import { stateOf } from "../state/state.ts";
import { ARRAY_KIND, enumerableKeys, INSTANCE_KIND, PLAIN_KIND } from "../values/kinds.ts";
import { eventPartsOf, isDomNode, isEvent, kindOf, summaryOf } from "../values/host_values.ts";
import { copyValues } from "../values/clone.ts";
import { pairUp, runPairTests } from "../match/pairing.ts";
import {
  adaptOurMatchers,
  matcherTestOf,
  objectsWithin,
  partsOf,
  REST,
  Wildcard,
} from "../match/matchers.ts";
import {
  findMismatch,
  type KnownMismatches,
  readPrivateState,
  sameClass,
} from "../match/compare.ts";
import type { MatchRules } from "../match/differences.ts";

/**
 * A custom equality tester for a runner. It runs our matchers, and keeps the runner from reading a
 * dingus's members.
 */
function equalityTester(actual: unknown, wanted: unknown): boolean | undefined {
  if (wanted instanceof Wildcard) return wanted !== REST && wanted.asymmetricMatch(actual);
  return stateOf(actual) || stateOf(wanted)
    ? !!stateOf(wanted) && !findMismatch(wanted, actual)
    : undefined;
}

/** The runner's own matchers within a wanted value. */
const runnerMatchersIn = (wanted: unknown): RunnerMatcher[] =>
  objectsWithin([wanted])
    .flatMap((part) => typeof part === "object" && !stateOf(part) && asRunnerMatcher(part) || []);

/** `wanted` as the runner can take it, if it has a matcher of the runner's that ignores ours. */
function forRunner(wanted: unknown): unknown {
  const matchers = runnerMatchersIn(wanted);
  return matchers.length
    ? adaptOurMatchers(wanted, matchers.find(({ adapt }) => adapt)?.adapt)
    : wanted;
}

/** Whether two values that a runner takes as equal differ in content that only we can see. */
function differsInHiddenContent(
  expectation: Expectation,
  rules: MatchRules,
  wanted: unknown,
  actual: unknown,
): boolean {
  const seen = new Set<unknown>();
  function differs(wanted: Any, actual: Any): boolean {
    if (!isObject(wanted) || !isObject(actual) || stateOf(wanted) || seen.has(wanted)) return false;
    if (wanted === actual || (!findMismatch(wanted, actual) && !runnerMatchersIn(wanted).length)) {
      return false;
    }
    if (expectation.hasTesterFor(actual, wanted)) return false;
    seen.add(wanted);
    const keyed = matcherTestOf(wanted)
      ? asRunnerMatcher(wanted)?.containing?.(actual)?.keys ?? {}
      : wanted;
    const kind = kindOf(keyed);
    const isOneClass = kind === kindOf(actual) && sameClass(kind, keyed, actual);
    const read = kind.content ?? (isEvent(keyed) ? eventPartsOf : summaryOf(keyed) && summaryOf);
    if (isDomNode(keyed)) return true;
    if (isEvent(keyed) && isEvent(actual) && keyed["type"] !== actual["type"]) return true;
    if (isOneClass && kind.unordered) {
      const [items, others] = [wanted, actual].map((value) => read?.(value) as unknown[]);
      return !!runPairTests(pairUp(items ?? [], others ?? [], () => undefined), rules.matches)
        .unpaired
        .length;
    }
    if (isOneClass && read) return !rules.matches(read(wanted), read(actual));
    const readings = isOneClass ? readPrivateState(wanted, actual) : [];
    return readings.some(([, w, a]) => !rules.matches(w, a)) ||
      enumerableKeys(keyed).some((key) => differs(keyed[key], actual[key]));
  }
  return differs(wanted, actual);
}

/** Whether every runner compares this by its keys or items alone. */
function isBareData(value: object): boolean {
  const kind = kindOf(value);
  if (kind === ARRAY_KIND) return Object.keys(value).length === (value as unknown[]).length;
  if (kind.unordered) return !ownKeys(value).length;
  return (kind === PLAIN_KIND || kind === INSTANCE_KIND) && !matcherTestOf(value) &&
    !(ITERATOR in value);
}

/**
 * A runner may take for ever over a graph in which objects hold one another. So this gives a test of
 * whether two such graphs differ in more than what a runner forgives: classes, and `undefined` keys.
 */
function graphsDifferTest(): (wanted: unknown, actual: unknown) => boolean {
  const [stripped, known]: [Map<unknown, Any>, KnownMismatches] = [new Map(), new Map()];
  function strip(root: object): unknown {
    if (stripped.has(root)) return stripped.get(root);
    const objects = objectsWithin([root]);
    const isGraph = objects.flatMap(partsOf).filter(isObject).length >= objects.length;
    if (!isGraph || !objects.every(isBareData)) return undefined;
    const copies: Table<unknown>[] = [];
    copyValues(root, undefined, undefined, (made, value) => {
      stripped.set(value, made);
      if (!isArray(made) && !kindOf(value).unordered) copies.push(made as Table<unknown>);
    });
    for (const made of copies) {
      setPrototypeOf(made, OBJECT_PROTOTYPE);
      for (const key of ownKeys(made)) {
        if (ownValue(made, key) === undefined) deleteProperty(made, key);
      }
    }
    return stripped.get(root);
  }
  return (wanted, actual) => {
    const left = isObject(wanted) && isObject(actual) && strip(wanted),
      right = left && strip(actual as object);
    return !!right && !!findMismatch(left, right, undefined, known);
  };
}

/** Whether a wanted DOM node is nowhere in `actual`. Bun would compare the pages, and overflow. */
function lacksDomNode(wanted: unknown, actual: unknown): boolean {
  const nodes = runnerMatchersIn(wanted).length ? [] : objectsWithin([wanted]).filter(isDomNode);
  return nodes.length > 0 && nodes.some((node) => !objectsWithin([actual]).includes(node));
}

/** An argument matches if it does by the runner's rules or, for a call of a dingus, by ours. */
export function rulesOf(expectation: Expectation, isDingus: boolean): MatchRules {
  let depth = 0;
  const [known, graphsDiffer] = [new Map(), graphsDifferTest()];
  // A runner's own mock takes two nodes with the same markup as equal, and must go on doing so.
  const tester = (actual: unknown, wanted: unknown): boolean | undefined =>
    isDingus && isDomNode(wanted) && !expectation.hasTesterFor(actual, wanted)
      ? wanted === actual
      : equalityTester(actual, wanted);
  const rules: MatchRules = {
    isLoose: true,
    matches(wanted, actual): boolean {
      const fitsOurs = isDingus && !findMismatch(wanted, actual, undefined, known);
      const mayDecideAlone = isDingus && !fitsOurs && !expectation.hasTesters;
      if (mayDecideAlone && (lacksDomNode(wanted, actual) || graphsDiffer(wanted, actual))) {
        return false;
      }
      if (fitsOurs && !runnerMatchersIn(wanted).length) return true;
      const theirs = fitsOurs ? undefined : forRunner(wanted);
      if (!fitsOurs && !asPatched(() => expectation.equals(actual, theirs, tester))) {
        return false;
      }

      // A getter may make new instances without end.
      if (!isDingus || depth >= 3) return true;
      depth++;
      try {
        return !differsInHiddenContent(expectation, rules, wanted, actual);
      } finally {
        depth--;
      }
    },
  };
  return rules;
}
