// `Dingus.matchers`: the same assertions under a runner's names, for a dingus or the runner's
// mocks.

import type { Fn } from "../types/basic.ts";
import { defineProperty } from "../platform/builtins.ts";
import { dataProperty, type Table } from "../platform/helpers.ts";
import { refuse, unpatched } from "../platform/unpatched.ts";
import {
  type Expectation,
  expectationOf,
  isFixedMatcher,
  type MockCall,
  mockCallsOf,
  mockNameOf,
} from "../platform/runner_expect.ts";
import type { Interaction } from "../state/state.ts";
import { clip, show } from "../values/print.ts";
import { stateBehind } from "../values/validate.ts";
import { REST } from "../match/matchers.ts";
import { argsTest, isSamePlainData } from "../match/fast_path.ts";
import type { MatchRules } from "../match/differences.ts";
import { messageOf } from "../match/diff_lines.ts";
import { PENDING, Thrown } from "../record/events.ts";
import { showEvent, showLocation } from "../record/history.ts";
import { callsOf, reportedCalls } from "./blind_spots.ts";
import { type CallLog, type Claim, hasReturned, nameIn } from "./claims.ts";
import { checkClaim, checkClaimArgs, CLAIM_FORMS, type ClaimForm } from "./assertions.ts";
import { rulesOf } from "./runner_rules.ts";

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

function testsFor(
  expectation: Expectation,
  rules: () => MatchRules,
  isDingus: boolean,
): CallLog["testFor"] {
  return (pattern) => {
    const isOpen = isDingus && pattern.at(-1) === REST;
    const parts = isOpen ? pattern.slice(0, -1) : pattern;
    return (values) => {
      if (values.length < parts.length || (!isOpen && values.length > parts.length)) {
        return expectation.comparesLists && !isOpen && rules().matches(parts, values);
      }
      return parts.every((part, at) =>
        (isDingus && isSamePlainData(part, values[at])) || rules().matches(part, values[at])
      );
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
  node?.otherDouble?.refuse(name);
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
  const claim = form.claim(given);
  claim.not = isNot;
  const counted = claim.returned && claim.nth && numbersReturns ? calls.filter(hasReturned) : calls;
  let made: MatchRules | undefined;
  const rules = (): MatchRules => made ??= rulesOf(expectation, !!node);
  const testFor = testsFor(expectation, rules, !!node);
  return checkClaim({ calls: counted, node, mockName, rules, testFor }, claim).problem;
}

function matcherOf(findProblem: (expectation: Expectation) => string[] | undefined): Fn {
  return function (this: unknown, ...given: unknown[]): object {
    return unpatched(() => {
      const expectation = expectationOf(this, given);
      const problem = findProblem(expectation);
      const message = expectation.prefix + (problem ? messageOf(problem) : "");
      // The runner inverts `pass` under `.not`, but the claim has already taken `.not` into
      // account.
      return { pass: !problem !== expectation.isNot, message: () => message };
    });
  };
}

export const expectMatchers: Table<Fn> = {};
for (const [names, form] of Object.entries(FORMS_BY_MATCHER)) {
  for (const name of names.split(" ")) {
    const matcher = matcherOf((expectation) => problemOf(name, form, expectation));
    // A fixed alias is hidden from `expect.extend`. It leads to the matcher of the long name.
    defineProperty(expectMatchers, name, dataProperty(matcher, !isFixedMatcher(name)));
  }
}
for (const name of ["toHaveBeenCalledBefore", "toHaveBeenCalledAfter"]) {
  expectMatchers[name] = matcherOf((expectation) => problemOfOrder(name, expectation));
}
