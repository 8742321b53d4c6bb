// `Dingus.matchers`: the same assertions under a runner's names, for a dingus or the runner's
// mocks.

import type { Any, Fn } from "../types/basic.ts";
import { isObject, type Table } from "../platform/helpers.ts";
import { asPatched, refuse, unpatched } from "../platform/unpatched.ts";
import { asRunnerMatcher, type RunnerMatcher } from "../platform/runner_matchers.ts";
import {
  type Expectation,
  expectationOf,
  type MockCall,
  mockCallsOf,
  mockNameOf,
} from "../platform/runner_expect.ts";
import { type Interaction, stateOf } from "../state.ts";
import { enumerableKeys, kindOf } from "../values/kinds.ts";
import { clip, show } from "../values/print.ts";
import { stateBehind } from "../values/validate.ts";
import { pairUp, runPairTests } from "../match/pairing.ts";
import {
  adaptOurMatchers,
  matcherTestOf,
  objectsWithin,
  REST,
  Wildcard,
} from "../match/matchers.ts";
import { findMismatch, readPrivateState, sameClass } from "../match/compare.ts";
import { argsTest } from "../match/fast_path.ts";
import type { MatchRules } from "../match/differences.ts";
import { messageOf } from "../match/diff_lines.ts";
import { PENDING, Thrown } from "../record/events.ts";
import { showEvent, showLocation } from "../record/history.ts";
import { callsOf, reportedCalls } from "./blind_spots.ts";
import { type CallLog, type Claim, hasReturned, nameIn } from "./claims.ts";
import { checkClaim, checkClaimArgs, CLAIM_FORMS, type ClaimForm } from "./assertions.ts";

/** The same claim, of what calls returned. */
const ofResults = ({ claim, ...rest }: ClaimForm): ClaimForm => ({
  ...rest,
  claim(args): Claim {
    const made = claim(args);
    return { ...made, pattern: made.pattern && [made.pattern[0]], returned: true };
  },
});

/** Each matcher, by its name and its aliases. */
const FORMS_BY_MATCHER: Record<string, ClaimForm> = {
  "toHaveBeenCalled toBeCalled": CLAIM_FORMS.called,
  "toHaveBeenCalledOnce toBeCalledOnce": CLAIM_FORMS.once,
  "toHaveBeenCalledTimes toBeCalledTimes": CLAIM_FORMS.times,
  "toHaveBeenCalledWith toBeCalledWith": CLAIM_FORMS.with,
  "toHaveBeenCalledExactlyOnceWith": CLAIM_FORMS.onceWith,
  "toHaveBeenLastCalledWith lastCalledWith": CLAIM_FORMS.lastWith,
  "toHaveBeenNthCalledWith nthCalledWith": CLAIM_FORMS.nthWith,
  "toHaveReturned toReturn": ofResults(CLAIM_FORMS.called),
  "toHaveReturnedTimes toReturnTimes": ofResults(CLAIM_FORMS.times),
  "toHaveReturnedWith toReturnWith": ofResults(CLAIM_FORMS.with),
  "toHaveLastReturnedWith lastReturnedWith": ofResults(CLAIM_FORMS.lastWith),
  "toHaveNthReturnedWith nthReturnedWith": ofResults(CLAIM_FORMS.nthWith),
};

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
    if (!findMismatch(wanted, actual) && !runnerMatchersIn(wanted).length) return false;
    if (expectation.hasTesterFor(actual, wanted)) return false;
    seen.add(wanted);
    const keyed = matcherTestOf(wanted)
      ? asRunnerMatcher(wanted)?.containing?.(actual)?.keys ?? {}
      : wanted;
    const kind = kindOf(keyed);
    const isOneClass = kind === kindOf(actual) && sameClass(kind, keyed, actual);
    const read = kind.content ?? kind.summary;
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

/** An argument matches if it does by the runner's rules or, for a call of a dingus, by ours. */
function rulesOf(expectation: Expectation, isDingus: boolean): MatchRules {
  let depth = 0;
  const rules: MatchRules = {
    isLoose: true,
    matches(wanted, actual): boolean {
      const fitsOurs = isDingus && !findMismatch(wanted, actual);
      if (fitsOurs && !runnerMatchersIn(wanted).length) return true;
      const theirs = fitsOurs ? undefined : forRunner(wanted);
      if (!fitsOurs && !asPatched(() => expectation.equals(actual, theirs, equalityTester))) {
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

function testsFor(
  expectation: Expectation,
  rules: MatchRules,
  isDingus: boolean,
): CallLog["testFor"] {
  return (pattern) => {
    const isOpen = isDingus && pattern.at(-1) === REST;
    const parts = isOpen ? pattern.slice(0, -1) : pattern;
    return (values) => {
      if (values.length < parts.length || (!isOpen && values.length > parts.length)) {
        return expectation.comparesLists && !isOpen && rules.matches(parts, values);
      }
      return parts.every((part, at) => rules.matches(part, values[at]));
    };
  };
}

function eventOf({ args, result, order = NaN }: MockCall): Interaction {
  const outcomes = { return: result?.value, throw: new Thrown(result?.value), incomplete: PENDING };
  return {
    order,
    kind: "call",
    args,
    thisOrKey: undefined,
    outcome: outcomes[result?.type ?? "incomplete"],
  };
}

/** The calls of a dingus, or of a runner's mock. */
function callLogOf(name: string, value: unknown): CallLog {
  const node = stateBehind(value);
  const calls = node ? callsOf(node) : mockCallsOf(value)?.map(eventOf);
  if (!calls) {
    refuse(() => `${name} needs a dingus or a mock function, but got ${clip(show(value))}.`);
  }
  return { node, calls, mockName: node ? undefined : mockNameOf(value), testFor: argsTest };
}

/** As in Vitest, first calls are compared. With `false`, the earlier one need have none. */
function problemOfOrder(
  name: string,
  { received, args, isNot }: Expectation,
): string[] | undefined {
  const [other, needsEarlier = true] = args;
  const both = [callLogOf(name, received), callLogOf(name, other)] as [CallLog, CallLog];
  if (
    !both[0].node !== !both[1].node || both.some(({ calls }) => Number.isNaN(calls[0]?.order ?? 0))
  ) {
    refuse(() =>
      `${name} compares two dinguses, or two mocks that number their calls. Nothing tells which ` +
      `of ${nameIn(both[0])} and ${nameIn(both[1])} was first. Make both dinguses.`
    );
  }
  for (const { node } of both) if (node) reportedCalls(node); // Refuses a path that skips a call.
  const word = name.endsWith("Before") ? "before" : "after";
  const [first, second] = both.map(({ calls }) => calls[0]);
  const [earlier, later] = word === "before" ? [first, second] : [second, first];
  const isSo = earlier ? !!later && earlier.order < later.order : !needsEarlier;
  if (isSo !== isNot) return undefined;
  const [a, b] = both.map((log) => nameIn(log));
  const lines = both.flatMap((log) =>
    log.calls.slice(0, 5).map((call) => ({ call, name: nameIn(log, call) }))
  ).sort((a, b) => a.call.order - b.call.order);
  return [
    isNot
      ? `${a} was first called ${word} ${b}, and should not have been.`
      : `${a} was not first called ${word} ${b}.`,
    ...both.filter(({ calls }) => !calls.length).map((one) => `${nameIn(one)} was not called.`),
    ...lines.length ? ["The first calls, in order:"] : [],
    ...lines.map(({ call, name }) => `    ${clip(showEvent(name, call))}${showLocation(call)}`),
  ];
}

function problemOf(name: string, form: ClaimForm, expectation: Expectation): string[] | undefined {
  const { received, args, isNot, numbersReturns } = expectation;
  const { node, calls, mockName } = callLogOf(name, received);
  const given = node ? args : expectation.readArgs(form.takes, name);
  if (node || !expectation.isLenient) checkClaimArgs(name, form, given);
  const claim = { ...form.claim(given), not: isNot };
  const counted = claim.returned && claim.nth && numbersReturns ? calls.filter(hasReturned) : calls;
  const rules = rulesOf(expectation, !!node);
  const testFor = testsFor(expectation, rules, !!node);
  return checkClaim({ calls: counted, node, mockName, rules, testFor }, claim).problem;
}

function matcherOf(findProblem: (expectation: Expectation) => string[] | undefined): Fn {
  return function (this: unknown, ...given: unknown[]): object {
    return unpatched(() => {
      const expectation = expectationOf(this, given);
      const problem = findProblem(expectation);
      const message = expectation.prefix + messageOf(problem ?? []);
      // The runner inverts `pass` under `.not`, but the claim has already taken `.not` into
      // account.
      return { pass: !problem !== expectation.isNot, message: () => message };
    });
  };
}

export const expectMatchers: Table<Fn> = {};
for (const [names, form] of Object.entries(FORMS_BY_MATCHER)) {
  for (const name of names.split(" ")) {
    expectMatchers[name] = matcherOf((expectation) => problemOf(name, form, expectation));
  }
}
for (const name of ["toHaveBeenCalledBefore", "toHaveBeenCalledAfter"]) {
  expectMatchers[name] = matcherOf((expectation) => problemOfOrder(name, expectation));
}
