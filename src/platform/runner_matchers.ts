// Recognises and runs the matchers of Jest, Vitest, Bun and Deno's std, such as
// `expect.any(String)`.

import type { Matcher } from "../types/dont_care.ts";
import type { Any, Fn, Key } from "../types/basic.ts";
import { createObject, getPrototypeOf, Proxy } from "./builtins.ts";
import { attempt, constructorName, findProperty, ownValue, Table, tagOf } from "./helpers.ts";
import { bun, isBun } from "./runtime.ts";
import { findBuiltin } from "./builtin_modules.ts";

/** A matcher of a test runner's, such as `expect.any(String)`. */
export interface RunnerMatcher {
  accepts(actual: unknown): boolean;
  /** What it was made from. */
  sample?: unknown;
  /**
   * Turns a test into a matcher of the runner's. Std needs that: its matchers ignore ours within
   * them.
   */
  adapt?(accepts: (actual: unknown) => boolean): object;
  /** Whether a history prints it as any other instance. */
  isInstance?: boolean;
  /** For `objectContaining`: the keys that it wants of `actual`, and how it compares each. */
  containing?(actual: object): Containing | undefined;
  /** How the runner prints it, where it has no sample to show. */
  text?(): string;
}

interface Containing {
  keys: Table<unknown>;
  equals(wanted: unknown, actual: unknown): boolean;
}

/** `RunnerMatcher.containing`, for a matcher that keeps its sample at `key`. */
function readContaining(matcher: object, key: string): Containing | undefined {
  const name = String(constructorName(getPrototypeOf(matcher)));
  if (!/^_?ObjectContaining/.test(name) || ownValue(matcher, "inverse")) return undefined;
  const about = (part: unknown): object =>
    Object.assign(createObject(getPrototypeOf(matcher)), matcher, { [key]: { part } });
  return {
    keys: ownValue(matcher, key),
    equals: (wanted, part) => !!asRunnerMatcher(about(wanted))?.accepts({ part }),
  };
}

/** Std's matchers are known by their base class, since `equals` alone is a common name. */
function isStdMatcher(value: object): boolean {
  if (typeof findProperty(value, "equals")?.value !== "function") return false;
  for (let at = getPrototypeOf(value); at; at = getPrototypeOf(at)) {
    if (/^_?AsymmetricMatcher\d*$/.test(String(constructorName(at)))) return true;
  }
  return false;
}

/** Compares as std does. Its `objectContaining` throws at `null` and `undefined`, at any depth. */
export function compareInStd(compare: () => boolean): boolean {
  try {
    return compare();
  } catch (error) {
    if (/^TypeError: Cannot convert undefined or null to object/.test(`${error}`)) return false;
    throw error;
  }
}

function stdAccepts(matcher: object, actual: unknown): boolean {
  const compare = (): boolean => (matcher as { equals: Fn }).equals(actual);
  return actual === null || actual === undefined ? !!attempt(compare) : compareInStd(compare);
}

let bunsEquals: Fn | undefined;
/** The key at which our stand-in for a hidden matcher of Bun's has the text to print. */
const BUN_LABEL = Symbol("label");

/**
 * A matcher of Bun's that accepts anything, and passes each value that it is compared with to
 * `hear`.
 */
function spyMatcherForBun(hear: (value: unknown) => void): Matcher {
  const [{ expect }, name] = [findBuiltin("bun:test"), "Dingus listens"];
  if (!bunsEquals) {
    expect.extend({
      [name](value: unknown, hear: Fn): object {
        bunsEquals ??= this.equals.bind(this);
        hear(value);
        return { pass: true };
      },
    });
  }
  return expect[name](hear);
}

/**
 * Compares as Bun does. Only a custom matcher is given that function, and `toEqual` would count as
 * an assertion.
 */
function equalsInBun(actual: unknown, wanted: unknown): boolean {
  if (!bunsEquals) spyMatcherForBun(() => {}).asymmetricMatch(0);
  return bunsEquals?.(actual, wanted);
}

/**
 * Finds what a Bun `objectContaining` was made from, which Bun hides. It is compared with an object
 * whose every key holds a matcher that notes what it is compared with. A matcher within the sample,
 * such as `expect.any(Number)`, notes nothing, and must be satisfied before Bun goes on.
 */
function sampleInBun(
  accepts: Fn,
  actual: Any,
  text: string,
): { keys: Table<unknown>; offer: object } {
  const [keys, given]: [Table<unknown>, Table<unknown>] = [{}, new Table()];
  let last: Key = "";
  const offer = new Proxy({}, {
    has: () => true,
    get: (_, key) =>
      (last = key) in given ? given[key] : spyMatcherForBun((part) => keys[key] = part),
  });
  while (!accepts(offer) && !(last in given)) {
    const key = last;
    const passes = (part: unknown): boolean => (given[key] = part, accepts(offer) || last !== key);
    const label = text.split(`\n  ${String(key)}: `)[1]?.split(/,\n(?: {2})?(?=[^\s}\]]|\}$)/)[0] ??
      "a matcher";
    if (passes(actual?.[key])) keys[key] = actual?.[key];
    else if (label.startsWith("ObjectContaining")) {
      const inner = sampleInBun(passes, actual?.[key], label.replaceAll("\n  ", "\n"));
      keys[key] = findBuiltin("bun:test").expect.objectContaining(inner.keys);
      given[key] = inner.offer;
    } else {
      keys[key] = { asymmetricMatch: () => false, [BUN_LABEL]: label.replace(/\s+/g, " ") };
      ["", 0, true, [], () => {}, new Date(0)].some(passes);
    }
  }
  return { keys, offer };
}

/** Jest's and Vitest's matchers have `asymmetricMatch`, std's have `equals`, and Bun's a tag. */
export function asRunnerMatcher(value: object): RunnerMatcher | undefined {
  if (typeof findProperty(value, "asymmetricMatch")?.value === "function") {
    const accepts = (actual: unknown): boolean => !!(value as Matcher<Any>).asymmetricMatch(actual);
    const containing = (): Containing | undefined => readContaining(value, "sample");
    const label = ownValue(value, BUN_LABEL);
    const text = label && { text: () => label };
    return { accepts, containing, sample: ownValue(value, "sample"), ...text };
  }
  if (isStdMatcher(value)) {
    const accepts = (actual: unknown): boolean => stdAccepts(value, actual);
    const adapt = (equals: Fn): object =>
      createObject(getPrototypeOf(value), { equals: { value: equals } });
    const containing = (): Containing | undefined => readContaining(value, "value");
    return { accepts, adapt, containing, sample: ownValue(value, "value"), isInstance: true };
  }
  if (!isBun || !/^Expect[A-Z]/.test(tagOf(value) ?? "")) return undefined;
  return {
    accepts: (actual) => equalsInBun(actual, value),
    containing(actual): Containing | undefined {
      const text = bun.inspect(value);
      if (!text.startsWith("ObjectContaining")) return undefined;
      const { keys } = sampleInBun((offer) => equalsInBun(offer, value), actual, text);
      return { keys, equals: (wanted, part) => equalsInBun(part, wanted) };
    },
    text: () => bun.inspect(value).replace(/\s+/g, " "),
  };
}
