// `DontCare` and its relatives, and the search for matchers within a value.

import type { Fn } from "../types/basic.ts";
import { isSame, NativeSymbol } from "../platform/builtins.ts";
import { isObject, ownValue } from "../platform/helpers.ts";
import { asPatched, refuse, unpatched } from "../platform/unpatched.ts";
import { asRunnerMatcher } from "../platform/runner_matchers.ts";
import { sourceOf } from "../source/functions.ts";
import { standInTest } from "../state/seams.ts";
import { stateOf } from "../state/state.ts";
import { enumerableKeys, Labelled } from "../values/kinds.ts";
import { kindOf, REACT_ELEMENT_KIND } from "../values/host_values.ts";
import { clip, show, showSample } from "../values/print.ts";
import { copyValues, originalsOfCopies } from "../values/clone.ts";

/** A matcher of ours. The methods are those by which runners know one. */
export class Wildcard extends Labelled {
  readonly test: (actual: unknown) => boolean;

  /** What it was made from, such as `["where", predicate]`. */
  readonly #source: unknown[];

  constructor(
    label: (inHistory: boolean) => string,
    test: (actual: unknown) => boolean,
    source: unknown[] = [test],
  ) {
    super(label);
    this.test = test;
    this.#source = source;
  }
  /** Whether it runs a function of the user's. */
  static isPredicate(matcher: Wildcard): boolean {
    return matcher.#source[0] === "where";
  }
  /** Whether two were made in the same way, and so accept the same values. */
  static areAlike(a: Wildcard, b: Wildcard): boolean {
    return a.#source.every((part, at) => isSame(part, b.#source[at]));
  }
  get $$typeof(): symbol {
    return NativeSymbol.for("jest.asymmetricMatcher");
  }
  asymmetricMatch(actual: unknown): boolean {
    return this === REST || unpatched(() => this.test(actual));
  }
  toAsymmetricMatcher(): string {
    return this.toString();
  }
}
export const REST: Wildcard = new Wildcard(() => "DontCare.rest", () => misplacedRest());

export function misplacedRest(): never {
  refuse(() => "DontCare.rest must come last in an argument list or array. Use DontCare here.");
}

export function where(predicate: Fn, label?: unknown): Wildcard {
  if (typeof predicate !== "function") {
    refuse(() => `DontCare.where needs a function, but got ${show(predicate)}.`);
  }
  // `predicates.map(DontCare.where)` passes a number.
  if (isObject(label)) refuse(() => `The label of DontCare.where is text, not ${show(label)}.`);
  function describePredicate(inHistory: boolean): string {
    if (typeof label === "string") return label;
    if (inHistory || stateOf(predicate)) return showSample(predicate, inHistory);
    return ownValue(predicate, "name") || clip(sourceOf(predicate).replace(/\s+/g, " "), 60);
  }
  return new Wildcard(
    (inHistory) => `DontCare.where(${describePredicate(inHistory)})`,
    (actual) => {
      const verdict = asPatched(() => predicate(actual));
      if (!(verdict instanceof Promise)) return !!verdict;
      refuse(() => "DontCare.where got a promise, which is always truthy. Use a plain predicate.");
    },
    ["where", predicate],
  );
}

export function same(value: unknown): Wildcard {
  const itself = (value: unknown): unknown => stateOf(value) ?? value;
  return new Wildcard(
    (inHistory) => `DontCare.same(${showSample(value, inHistory)})`,
    (actual) =>
      [actual, originalsOfCopies.get(actual as object) ?? actual].some((one) =>
        isSame(itself(one), itself(value))
      ),
    ["same", value],
  );
}

/** If `wanted` is a matcher, ours or a runner's, the function that tests a value against it. */
export function matcherTestOf(wanted: object): ((actual: unknown) => boolean) | undefined {
  if (wanted instanceof Wildcard) return wanted.test;
  if (typeof wanted === "function" || stateOf(wanted)) return undefined;
  const matcher = asRunnerMatcher(wanted);
  const adapted = isObject(matcher?.sample) ? adaptOurMatchers(wanted, matcher.adapt) : wanted;
  return (adapted === wanted ? matcher : asRunnerMatcher(adapted))?.accepts;
}

/** If `wanted` is a dingus that stands for others, the function that tests a value against it. */
function standInTestOf(wanted: unknown): ((actual: unknown) => boolean) | undefined {
  const node = stateOf(wanted);
  return node && standInTest.get(node);
}

/**
 * A copy of `wanted` in which our matchers are ones that the runner knows, or `wanted` itself if
 * none needs that. Std knows none of ours, and no runner knows a result such as
 * `sdk.key(DontCare)`.
 */
export function adaptOurMatchers<T>(wanted: T, adapt?: (accepts: Wildcard["test"]) => object): T {
  const testOf = (part: object): Wildcard["test"] | undefined =>
    part instanceof Wildcard ? adapt && part !== REST ? part.test : undefined : standInTestOf(part);
  const holdsOurs = (part: unknown): boolean => objectsWithin([part]).some(testOf);
  if (!holdsOurs(wanted)) return wanted;
  const adaptOne = (part: object): unknown => {
    const test = testOf(part);
    return test && (adapt?.(test) ?? new Wildcard(() => show(part), test));
  };
  // A copy of the runner's matcher, such as std's `closeTo`, would lack its private fields.
  return copyValues(wanted, adaptOne, (part) => !!asRunnerMatcher(part) && !holdsOurs(part));
}

/** The values directly within one, which may be a matcher. No getter runs. */
export function partsOf(value: object): unknown[] {
  if (value instanceof Wildcard) return [ownValue(value, "keys")];
  if (typeof value === "function" || stateOf(value)) return [];
  const sample = asRunnerMatcher(value)?.sample;
  if (sample !== undefined) return [sample];
  const kind = kindOf(value);
  if (kind.unordered || kind === REACT_ELEMENT_KIND) return [kind.content?.(value)];
  return kind.blank && !kind.keyless
    ? enumerableKeys(value).map((key) => ownValue(value, key))
    : [];
}

/** The objects among these values, and within them at any depth. */
export function objectsWithin(values: unknown[]): object[] {
  const found = new Set<object>(values.filter(isObject));
  for (const value of found) for (const part of partsOf(value)) if (isObject(part)) found.add(part);
  return [...found];
}

export function checkPattern(pattern: unknown[]): unknown[] {
  for (let i = 0; i < pattern.length - 1; i++) if (pattern[i] === REST) misplacedRest();
  return pattern;
}

export const holdsMatcher = (values: unknown[]): boolean =>
  objectsWithin(values).some((part) => standInTestOf(part) || matcherTestOf(part));

/**
 * The items that pass a test. A predicate that throws at one doesn't hide another that passes. If
 * none passes, its first error is thrown.
 */
export function filterMatching<T>(items: T[], test: (item: T) => boolean): T[] {
  const [found, errors]: [T[], unknown[]] = [[], []];
  for (let i = 0; i < items.length; i++) {
    try {
      if (test(items[i] as T)) found.push(items[i] as T);
    } catch (error) {
      errors.push(error);
    }
  }
  if (errors.length && !found.length) throw errors[0];
  return found;
}
