// `assertCall` and the other assertions: decides whether a claim holds, and throws if it doesn't.

import type { Fn } from "../types/basic.ts";
import { defineProperty } from "../platform/builtins.ts";
import { dataProperty, isObject, type Table, tableOf, wordSet } from "../platform/helpers.ts";
import { patchedBuiltins, refuse, unpatched } from "../platform/unpatched.ts";
import { startStackAt } from "../platform/stack.ts";
import type { FirstArgument } from "../platform/runner_expect.ts";
import { clock, type Interaction, type State } from "../state.ts";
import { kindOf } from "../values/kinds.ts";
import { clip, show } from "../values/print.ts";
import { checkCount } from "../values/validate.ts";
import { checkPattern } from "../match/matchers.ts";
import { ABSENT, findArgsMismatch, type Mismatch } from "../match/compare.ts";
import { argsTest, fitsShape, shapeOf } from "../match/fast_path.ts";
import { messageOf } from "../match/diff_lines.ts";
import { callsOf, skippedCallFix, skippedCallTo } from "./blind_spots.ts";
import { type Building, buildingsOf, unmatchedAt } from "./built_arguments.ts";
import { ownView } from "./call_lists.ts";
import {
  type CallLog,
  type Claim,
  hasReturned,
  problemWith,
  report,
  reportMiss,
  showCaughtErrors,
  valuesOf,
  type Verdict,
} from "./claims.ts";

function callsConcerned(calls: Interaction[], { nth, returned }: Claim): Interaction[] {
  const call = nth === undefined ? undefined : calls[nth < 0 ? calls.length - 1 : nth - 1];
  const picked = call ? [call] : nth === undefined ? calls : [];
  return returned ? picked.filter(hasReturned) : picked;
}

function findWitness(
  subject: CallLog,
  claim: Claim,
  calls: Interaction[],
  built: Building[],
): Interaction | undefined {
  if (!claim.pattern) return calls[0];
  const fits = subject.testFor(claim.pattern);
  for (let i = 0; i < calls.length; i++) {
    const call = calls[i] as Interaction;
    if (fits(valuesOf(call, claim)) && !unmatchedAt(call, built)) return call;
  }
  return undefined;
}

/**
 * The call that bears out a claim, where that is the last or only one and the pattern is plain
 * data. Most are so, and a suite ends before the JIT compiler has made `judge` quick.
 */
function plainWitness(node: State, { nth, times, pattern, not }: Claim): Interaction | undefined {
  const { calls } = node;
  if (!calls || not || (times ?? calls.length) !== calls.length) return undefined;
  if (!pattern) return calls[0];
  const last = calls[calls.length - 1] as Interaction;
  if ((nth ?? -calls.length) !== -1 || pattern.length !== last.args.length) return undefined;
  for (let i = 0; i < pattern.length; i++) {
    const shape = shapeOf(pattern[i]);
    if (shape === ABSENT || !fitsShape(shape, last.args[i])) return undefined;
  }
  clock.lastCheckAt = clock.now;
  return last;
}

/** Whether a claim holds of some calls, and if not, the lines of the message. */
export function judge(subject: CallLog, claim: Claim): Verdict {
  const { calls, node, readAt } = subject;
  const { pattern, times } = claim;
  const concerned = callsConcerned(calls, claim);
  const buildings = node && pattern && !claim.returned ? buildingsOf(pattern, calls, readAt) : [];
  const witness = findWitness(subject, claim, concerned, buildings);
  const isCountRight = times === undefined || concerned.length === times;
  const isSo = isCountRight && (witness !== undefined || times === 0);
  const meant = node && !calls.length ? skippedCallTo(node) : undefined;
  if (isSo !== !!claim.not && !meant) {
    if (node && claim.not && pattern) {
      for (const call of concerned) refuseLookalike(pattern, valuesOf(call, claim));
    }
    return { witness };
  }

  const problem = meant
    ? `was not called, but ${meant} was.`
    : problemWith(claim, concerned, calls);
  const lines = pattern && !witness && !claim.not && concerned.length
    ? reportMiss(subject, claim, problem, concerned, buildings)
    : report(subject, claim, problem, witness);
  if (meant) lines.push(skippedCallFix(meant));
  return { problem: node ? [...lines, ...showCaughtErrors(node)] : lines };
}

/** A new Request never matches another, so "not with this one" would hold whatever was sent. */
function refuseLookalike(pattern: unknown[], values: unknown[]): void {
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

export class AssertionError extends Error {}
defineProperty(AssertionError.prototype, "name", dataProperty("AssertionError", false));
// Or Jest would put "Expected value undefined" round the message.
defineProperty(AssertionError.prototype, "operator", dataProperty("fail", false));

/** Throws an AssertionError whose stack starts at the line that called `assertion`. */
export function fail(lines: string[], assertion: Fn): never {
  const error = new AssertionError(messageOf(lines));
  startStackAt(error, assertion);
  throw error;
}

/** Makes a public assertion of `check`, which is given that function to pass to `fail`. */
export function assertion(check: (args: unknown[], self: Fn) => unknown): Fn {
  return function assert(...args: unknown[]): unknown {
    try {
      return patchedBuiltins.length ? unpatched(() => check(args, assert)) : check(args, assert);
    } finally {
      // Not a tail call: JavaScriptCore would drop the frame at which the stack is cut.
    }
  };
}

/** One way of making a claim: what comes first in its arguments, and what they mean. */
export interface Claimer {
  takes?: FirstArgument;
  claim(args: unknown[]): Claim;
}

export const CLAIMERS = {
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
} satisfies Table<Claimer>;

export const ASSERTIONS = tableOf<Claimer>({
  assertCall: { claim: (args) => ({ pattern: args.length ? args : undefined }) },
  assertNotCalled: CLAIMERS.never,
  assertNotCalledWith: { claim: (pattern) => ({ pattern, not: true }) },
  assertCalledWith: CLAIMERS.lastWith,
  assertCalledOnce: CLAIMERS.once,
  assertCalledOnceWith: CLAIMERS.onceWith,
  assertCalledTimes: CLAIMERS.times,
  assertNthCalledWith: CLAIMERS.nthWith,
});

export function checkClaimArgs(name: string, { takes }: Claimer, args: unknown[]): void {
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
export function assertionOf(node: State, name: string, claimer: Claimer): Fn {
  let readAt = clock.now;
  return assertion((args, self) => {
    checkClaimArgs(name, claimer, args);
    const claim = claimer.claim(args);
    let witness = plainWitness(node, claim);
    if (!witness) {
      const verdict = judge({ calls: callsOf(node), node, readAt, testFor: argsTest }, claim);
      readAt = -1;
      if (verdict.problem) fail(verdict.problem, self);
      witness = verdict.witness;
    }
    readAt = -1;
    return name === "assertCall" && witness ? ownView(node, witness) : undefined;
  });
}
