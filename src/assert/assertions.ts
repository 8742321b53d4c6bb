// `assertCall` and the other assertions: decides whether a claim holds, and throws if it doesn't.

import type { Fn } from "../types/basic.ts";
import { isObject, type Table, tableOf, wordSet } from "../platform/helpers.ts";
import { startStackAt } from "../platform/stack.ts";
import { makePublic, refuse } from "../platform/unpatched.ts";
import type { FirstArgument } from "../platform/runner_expect.ts";
import { clock, type Interaction, type State } from "../state/state.ts";
import { kindOf } from "../values/host_values.ts";
import { clip, show } from "../values/print.ts";
import { AssertionError, faultLog } from "../values/faults.ts";
import { checkCount } from "../values/validate.ts";
import { checkPattern } from "../match/matchers.ts";
import { findArgsMismatch, type Mismatch } from "../match/compare.ts";
import { argsTest } from "../match/fast_path.ts";
import { messageOf } from "../match/diff_lines.ts";
import { Thrown } from "../record/events.ts";
import { showEvent, showLocation } from "../record/history.ts";
import { callsOf, skippedCallFix, skippedCallTo } from "./blind_spots.ts";
import { type BuiltArgument, builtArgumentsOf, unmatchedBuiltArg } from "./built_arguments.ts";
import {
  BUILDER_HINT,
  showCallsElsewhere,
  showRepeats,
  showSharedArgument,
  showUnlikeFunctions,
} from "./clues.ts";
import { publicCallOf } from "./call_lists.ts";
import {
  type CallLog,
  type Claim,
  explainNoMatch,
  hasReturned,
  listCalls,
  nameIn,
  problemWith,
  showCaughtErrors,
  valuesOf,
  type Verdict,
} from "./claims.ts";

function callsConcerned(calls: Interaction[], { nth, returned }: Claim): Interaction[] {
  const picked = nth === undefined ? calls : nth < 0 ? calls.slice(-1) : calls.slice(nth - 1, nth);
  return returned ? picked.filter(hasReturned) : picked;
}

function findMatchingCall(
  log: CallLog,
  claim: Claim,
  calls: Interaction[],
  built: BuiltArgument[],
): Interaction | undefined {
  if (!claim.pattern) return calls[0];
  const fits = log.testFor(claim.pattern);
  let thrown: Thrown | undefined;
  for (let i = 0, call; (call = calls[i]); i++) {
    try {
      if (fits(valuesOf(call, claim)) && !unmatchedBuiltArg(call, built)) return call;
    } catch (error) {
      // Where a predicate throws, it can't be known that no call matches. Another still may.
      if (claim.not) throw error;
      thrown ??= new Thrown(error);
    }
  }
  if (thrown) throw thrown.error;
  return undefined;
}

/** Whether a claim holds of some calls, and if not, the lines of the message. */
export function checkClaim(log: CallLog, claim: Claim): Verdict {
  const { calls, node, readAt } = log;
  const { pattern, times } = claim;
  const concerned = callsConcerned(calls, claim);
  const builtArgs = node && pattern && !claim.returned
    ? builtArgumentsOf(pattern, calls, readAt)
    : [];
  const matchingCall = findMatchingCall(log, claim, concerned, builtArgs);
  const isCountRight = times === undefined || concerned.length === times;
  const isSo = isCountRight && (matchingCall !== undefined || times === 0);
  const likelyPath = node && !calls.length ? skippedCallTo(node) : undefined;
  if (isSo !== !!claim.not && !likelyPath) {
    if (node && claim.not && pattern) {
      for (const call of concerned) refuseIncomparable(pattern, valuesOf(call, claim));
    }
    return { matchingCall };
  }

  const problem = likelyPath
    ? `was not called, but ${likelyPath} was.`
    : problemWith(claim, concerned, calls);
  const lines = pattern && !matchingCall && !claim.not && concerned.length
    ? explainNoMatch(log, claim, problem, concerned, builtArgs)
    : listCalls(log, claim, problem, matchingCall);
  if (likelyPath) lines.push(skippedCallFix(likelyPath), BUILDER_HINT);
  else if (
    node && !matchingCall && !claim.not && times !== 0 && !claim.returned &&
    (pattern?.length || !calls.length)
  ) {
    lines.push(...showCallsElsewhere(node, pattern));
    if (pattern) {
      lines.push(
        ...showSharedArgument(node, pattern, concerned),
        ...showUnlikeFunctions(pattern, concerned.at(-1)),
      );
    }
  }
  if (times && calls.length > Math.max(times, 10)) {
    lines.push(
      ...showRepeats(
        calls,
        (call) => clip(showEvent(nameIn(log, call), call)) + showLocation(call),
      ),
    );
  }
  return { problem: node ? [...lines, ...showCaughtErrors(node)] : lines };
}

/** A new Request never matches another, so "not with this one" would hold whatever was sent. */
function refuseIncomparable(pattern: unknown[], values: unknown[]): void {
  let found: Mismatch | undefined = findArgsMismatch(pattern, values);
  while (found?.inner) found = found.inner;
  const { wanted, actual } = found ?? {};
  if (!isObject(wanted)) return;
  const { summary, content } = kindOf(wanted);
  if (!summary || content || show(wanted) !== show(actual)) return;
  refuse(() =>
    `Cannot tell whether ${clip(show(wanted))} was passed: one like it was, but such objects ` +
    "match only themselves. Describe it with DontCare.having()."
  );
}

/** Throws an AssertionError whose stack starts at the line that called `publicFunction`. */
export function fail(lines: string[], publicFunction: Fn): never {
  const error = faultLog.lastFailure = new AssertionError(messageOf(lines));
  startStackAt(error, publicFunction);
  throw error;
}

/** How one assertion turns its arguments into a claim. */
export interface ClaimForm {
  takes?: FirstArgument;
  claim(args: unknown[]): Claim;
}

export const CLAIM_FORMS = {
  called: { takes: "nothing", claim: () => ({}) },
  never: { takes: "nothing", claim: () => ({ times: 0 }) },
  once: { takes: "nothing", claim: () => ({ times: 1 }) },
  times: { takes: "a count", claim: ([times]) => ({ times: times as number }) },
  with: { claim: (pattern) => ({ pattern }) },
  onceWith: { claim: (pattern) => ({ times: 1, pattern }) },
  lastWith: { claim: (pattern) => ({ nth: -1, pattern }) },
  nthWith: {
    takes: "a call's number",
    claim: ([nth, ...pattern]) => ({ nth: nth as number, pattern }),
  },
} satisfies Table<ClaimForm>;

export const ASSERTIONS = tableOf<ClaimForm>({
  assertCall: { claim: (args) => ({ pattern: args.length ? args : undefined }) },
  assertNotCalled: CLAIM_FORMS.never,
  assertNotCalledWith: { claim: (pattern) => ({ pattern, not: true }) },
  assertCalledWith: CLAIM_FORMS.lastWith,
  assertCalledOnce: CLAIM_FORMS.once,
  assertCalledOnceWith: CLAIM_FORMS.onceWith,
  assertCalledTimes: CLAIM_FORMS.times,
  assertNthCalledWith: CLAIM_FORMS.nthWith,
});

export function checkClaimArgs(name: string, { takes }: ClaimForm, args: unknown[]): void {
  checkPattern(args);
  if (takes === undefined) return;
  if (takes === "nothing") {
    if (!args.length) return;
    refuse(() => `${name} takes no arguments. To check them, use a form whose name ends in With.`);
  }
  const least = takes === "a count" ? 0 : 1;
  if (!Number.isInteger(args[0]) || (args[0] as number) < least) {
    refuse(() =>
      `${name} needs ${takes}, a whole number from ${least}, but got ${clip(show(args[0]))}.`
    );
  }
  if (takes === "a count") checkCount(name, args, 1, false);
}

/** The names on a dingus that belong to the library: these assertions, and five more. */
export const CONTROL_NAMES = wordSet(
  `calls called callCount returnValue sideEffect ${Object.keys(ASSERTIONS).join(" ")}`,
);

/** The assertion `name` of a dingus, as read just now. */
export function readAssertion(node: State, name: string, form: ClaimForm): Fn {
  let readAt = clock.now;
  return makePublic((args, self) => {
    checkClaimArgs(name, form, args);
    const log = { calls: callsOf(node), node, readAt, testFor: argsTest };
    readAt = -1;
    const { problem, matchingCall } = checkClaim(log, form.claim(args));
    if (problem) fail(problem, self);
    return name === "assertCall" && matchingCall ? publicCallOf(node, matchingCall) : undefined;
  });
}
