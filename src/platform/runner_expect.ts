// Reads what each runner passes to a matcher added by `expect.extend`, and the calls of its mocks.

import type { Any, Fn } from "../types/basic.ts";
import { host } from "./builtins.ts";
import { attempt, findProperty } from "./helpers.ts";
import { refuse } from "./unpatched.ts";
import { isVitest } from "./runtime.ts";
import { compareInStd } from "./runner_matchers.ts";

/** What an assertion takes first, where that is not a wanted argument. */
export type FirstArgument = "nothing" | "a count" | "a call's number";

/** One `expect(received).toSomething(...args)`, in the same form for every runner. */
export interface Expectation {
  received: unknown;
  args: unknown[];
  isNot: boolean;
  /** What the test wants a failure's message to start with, where the runner leaves that to us. */
  prefix: string;
  /** The runner's own equality. `tester` decides first, at any depth, if the runner lets it. */
  equals(actual: unknown, wanted: unknown, tester: Fn): boolean;
  /** Whether the project has told the runner how to compare any values, and these two. */
  hasTesters: boolean;
  hasTesterFor(actual: unknown, wanted: unknown): boolean;
  /** Whether it compares argument lists as it does arrays, so that a last `undefined` may pass. */
  comparesLists: boolean;
  /** Whether it leaves out the calls that threw, when it numbers results. */
  numbersReturns: boolean;
  /** Whether it accepts a malformed count, or a needless argument, for its own mocks. */
  isLenient: boolean;
  /** `args` as the runner's own matcher of this name would take them. */
  readArgs(takes: FirstArgument | undefined, name: string): unknown[];
}

/** Vitest and std don't refuse a count such as `"2"`. They take it as one that no mock can meet. */
function readArgsLeniently(
  [first, ...rest]: unknown[],
  takes: FirstArgument | undefined,
  isStd: boolean,
): unknown[] {
  if (takes === "a count") return [typeof first === "number" ? first : NaN];
  const nth = Number(first);
  if (isStd && nth < 1) refuse(() => `Calls are numbered from 1, not from ${nth}.`);
  return [Number.isInteger(nth) && nth > 0 ? nth : Infinity, ...rest];
}

/** Jest, Vitest and Bun pass their context as `this`, and std as the first argument. */
export function expectationOf(self: Any, [first, ...args]: Any[]): Expectation {
  const isStd = typeof self?.equals !== "function";
  const [context, isLenient] = [isStd ? first : self, isStd || isVitest()];
  const testers = (): Fn[] =>
    [...context.customTesters ?? [], context.utils?.iterableEquality ?? []].flat();
  return {
    received: isStd ? first.value : first,
    args,
    isNot: !!context.isNot,
    prefix: isStd && first.customMessage ? `${first.customMessage}: ` : "",
    equals: (actual, wanted, tester) =>
      isStd
        ? compareInStd(() => first.equal(actual, wanted, { customTesters: [tester] }))
        : self.equals(actual, wanted, [tester, ...testers()]),
    hasTesters: !!context.customTesters?.length,
    hasTesterFor: (actual, wanted) =>
      [...context.customTesters ?? []]
        .some((tester) => tester.call(context, actual, wanted, testers()) !== undefined),
    comparesLists: isStd,
    numbersReturns: isStd,
    isLenient,
    readArgs(takes, name): unknown[] {
      if (takes === undefined) return args;
      const ignoresArgs = isLenient || args[0] === undefined || name.endsWith("Once");
      if (takes === "nothing") return ignoresArgs ? [] : args;
      if (isLenient) return readArgsLeniently(args, takes, isStd);
      return takes === "a count" ? args.slice(0, 1) : args;
    },
  };
}

/** A call of a runner's own mock. */
export interface MockCall {
  args: unknown[];
  result: { type: "return" | "throw" | "incomplete"; value: unknown } | undefined;
  /** Its place among the calls of all the runner's mocks. Std doesn't keep that. */
  order?: number;
}

/** The calls of a mock of Jest's, Vitest's, Bun's or std's, if `value` is one. */
export function mockCallsOf(value: Any): MockCall[] | undefined {
  if (value?._isMockFunction === true) {
    const { calls, results, invocationCallOrder: orders } = value.mock;
    return calls.map((args: unknown[], at: number) => ({
      args,
      result: results[at],
      order: orders?.[at],
    }));
  }
  return value?.[Symbol.for("@MOCK")]?.calls.map(({ args, returns, returned, thrown }: Any) => ({
    args,
    result: returns ? { type: "return", value: returned } : { type: "throw", value: thrown },
  }));
}

/** The name that a test has given a runner's mock. */
export function mockNameOf(mock: Any): string {
  const name = mock.getMockName?.();
  return !name || /^((vi|jest)\.fn\(\)|mockConstructor|spy)$/.test(name) ? "mock" : name;
}

/** Whether `expect.extend` would throw at this name, as it does in Vitest 4.1.0 for four aliases. */
export function isFixedMatcher(name: string): boolean {
  return isVitest() && !!attempt(() => {
    const expect = host[Symbol.for("expect-global")];
    const { assertionCalls } = expect.getState(), assertion = expect(name);
    expect.setState({ assertionCalls });
    return findProperty(assertion, name)?.get;
  });
}
