// `Dingus.verify` and `Dingus.verifyAll`: report answers that were never used, and calls that missed
// every rule.

import { makePublic, refuse } from "../platform/unpatched.ts";
import { aliasName, type Report } from "../state/seams.ts";
import { type CodeAnswer, codeOf, type Rule } from "../state/answer.ts";
import { clock, type Interaction, type State } from "../state/state.ts";
import { clip, nameOf, plural, show, showArgs, showStep } from "../values/print.ts";
import {
  closeFault,
  errorsThrownBy,
  faultLog,
  type ListedFault,
  markReported,
  startPeriod,
  waiting,
} from "../values/faults.ts";
import { areForEachArgs, requireStates } from "../values/validate.ts";
import { REST } from "../match/matchers.ts";
import { argsTest } from "../match/fast_path.ts";
import { findDifferences, ownRules } from "../match/differences.ts";
import { distanceFromPattern } from "../match/distance.ts";
import { diffLines, shortDifference } from "../match/diff_lines.ts";
import { showEvent, showLocation } from "../record/history.ts";
import { standsFor } from "../record/stands_for.ts";
import {
  isTakenByVerifyAll,
  isWhenRule,
  unmatchedCallsOf,
  usageOf,
  wouldMatch,
} from "../record/usage.ts";
import { membersAtAnyDepth, skippedCallTo } from "./blind_spots.ts";
import { explainNoMatch, listCalls, showCaught } from "./claims.ts";
import { fail } from "./assertions.ts";

const showRule = (node: State, rule: Rule): string =>
  clip(nameOf(node) + showArgs(rule.args)) + showLocation(rule);

function showUnmatchedCall(node: State, call: Interaction): string[] {
  const name = clip(nameOf(node));
  const rules = (node.rules ?? []).filter(isWhenRule);
  const [nearest, ...others] = rules
    .map((rule) => ({ rule, diff: findDifferences(ownRules(), name, rule.args, call.args) }))
    .sort((a, b) => distanceFromPattern(a.diff) - distanceFromPattern(b.diff));
  const lines = [
    `${clip(showEvent(name, call))} matched no rule, and so got a truthy dingus.${
      showLocation(call)
    }`,
  ];
  if (nearest) {
    const { rule, diff } = nearest;
    const which = others.length ? `The nearest of ${others.length + 1} rules` : "Its one rule";
    lines.push(`${which} is for ${showRule(node, rule)}`);
    // A rule that no call matched has a diff of its own.
    const sentence = shortDifference(diff);
    if (diff.count && usageOf(rule).isMatched) {
      lines.push(...sentence ? [sentence] : diffLines(diff));
    }
  }
  return [
    ...lines,
    `If that call is right, give it a rule, or answer all others with Dingus.answer(${name}).`,
  ];
}

/** An unused rule or `once` answer, beside the call that came nearest to it. */
function showUnused(node: State, rule: Rule): string[] {
  const calls = node.calls ?? [];
  const log = { calls, node, testFor: argsTest };
  const isForAny = rule.args.length === 1 && rule.args[0] === REST;
  const claim = isForAny ? {} : { pattern: rule.args };
  const what = rule.isOnce
    ? `a once answer that was never used: ${showOnce(rule)}`
    : "a rule that no call matched";
  const problem = `has ${what}.${showLocation(rule)}`;
  const match = calls.filter(({ args }) => wouldMatch(rule, args)).at(-1);
  if (calls.length && !match) return explainNoMatch(log, claim, problem, calls, []);
  const likelyPath = skippedCallTo(node);
  const hints = likelyPath ? [`But ${clip(likelyPath)} was called. Set the answer there.`] : [];
  if (match && match.order <= rule.order) hints.push("That call came before the answer was set.");
  return [...listCalls(log, claim, problem, match), ...hints];
}

/** A `once` answer as the test wrote it, with its place in the queue. */
function showOnce(rule: Rule): string {
  const [verb, { queued }] = [rule.answer?.verb, usageOf(rule)];
  const { args = [], place = 1, queue = { length: 1, used: 0 } } = queued ?? {};
  const count = `number ${place} of ${queue.length}, with ${queue.used} of ${queue.length} used`;
  return `${verb}${clip(showArgs(args), 80)}${queue.length > 1 ? `, ${count}` : ""}`;
}

function showUnusedItems(node: State, { given, used = 0 }: CodeAnswer): string[] {
  const items = given as unknown[];
  return [
    `${clip(nameOf(node))} used ${used} of the ${plural(items.length, "item")} of a sideEffect. ` +
    `Never used: ${clip(show(items.slice(used)))}`,
  ];
}

/** Each fault that a dingus has or has had. */
function reportsOf(node: State): Report[] {
  const { rules = [] } = node;
  const inOrder = [
    ...rules.filter(({ isOnce }) => !isOnce).reverse(),
    ...rules.filter(({ isOnce }) => isOnce),
  ];
  return [
    ...inOrder.map((rule): Report => [usageOf(rule).fault, () => showUnused(node, rule)]),
    ...[...inOrder, node].map(codeOf).map((
      code,
    ): Report => [code?.fault, () => showUnusedItems(node, code as CodeAnswer)]),
    ...node.otherDouble?.reports() ?? [],
    ...unmatchedCallsOf(node).map((
      call,
    ): Report => [call.fault, () => showUnmatchedCall(node, call)]),
    ...errorsThrownBy(node).map((
      { message, fault },
    ): Report => [fault, () => [showCaught(message)]]),
  ];
}

function isStillOpen([fault]: Report): boolean {
  if (fault?.isOpen && fault.excuses?.splice(0).some((holds) => holds())) closeFault(fault);
  return !!fault?.isOpen && !isTakenByVerifyAll(fault);
}

/** The reports of a dingus, without those that `verify` made before its last reset. */
const reportsSinceReset = (node: State): Report[] =>
  reportsOf(node).filter(([fault]) => (fault?.reportedAt ?? Infinity) >= node.since);

/** The message for these faults, and `unlisted` more. After this they count as reported. */
function reportFaults(reports: Report[], unlisted = 0): string[] {
  const count = reports.length + unlisted, shown = reports.slice(0, 20);
  const lines = shown.flatMap(([, explain], at) => {
    const [first, ...rest] = explain();
    return ["", `${at + 1}. ${first}`, ...rest];
  });
  if (count > shown.length) lines.push("", `… and ${count - shown.length} more`);
  // `Dingus.waitFor(Dingus.verifyAll)` must go on failing until the fault is gone.
  for (const [fault] of waiting.count ? [] : reports) if (fault) markReported(fault);
  clock.now++;
  return [`Found ${plural(count, "problem")} with the answers that the test set.`, ...lines];
}

export const verifyDinguses = makePublic((args, self) => {
  const given = areForEachArgs(args) ? [args[0]] : args;
  if (!given.length) {
    refuse(() => "Dingus.verify() needs the dinguses to check. For all, use Dingus.verifyAll().");
  }
  const roots = given.flatMap((value) => [...requireStates("Dingus.verify()", value)]);
  const reached = roots.flatMap(([root]) => standsFor(root)).flatMap(membersAtAnyDepth);
  const reports = [...new Set(reached.map(({ node }) => node.otherDouble?.root ?? node))].flatMap(
    reportsSinceReset,
  ).filter(
    isStillOpen,
  );
  if (!reports.length) return;
  // An unnamed dingus goes by its key in the object that the test has passed.
  const unnamed = roots.filter(([root, key]) => key && aliasName.get(root) === undefined);
  for (const [root, key] of unnamed) aliasName.set(root, key);
  const lines = reportFaults(reports);
  for (const [root] of unnamed) aliasName.set(root, undefined);
  fail(lines, self);
});

/** What can be said of a fault whose dingus is gone. */
function showBriefly({ kind, path, details }: ListedFault): string[] {
  const [root, ...keys] = [...path].reverse();
  const name = clip(String(root) + keys.map(showStep).join("")), args = clip(showArgs(details));
  const lines = {
    rule: `${name} has a rule that no call matched, for ${args}.`,
    once: `${name} has a once answer that was never used.`,
    items: `${name} has items of a sideEffect that were never used.`,
    call: `${name}${args} matched no rule, and so got a truthy dingus.`,
    error: showCaught(String(details[0])),
    answer: `${name} has an answer that was never used.`,
    chain: String(details[0]),
  };
  return [lines[kind]];
}

function reportsOfListed(faults: ListedFault[]): Report[] {
  const owners = new Set(faults.flatMap(({ owner }) => owner?.deref() ?? []));
  const whole = new Map([...owners].flatMap(reportsOf));
  return faults.map((
    listed,
  ) => [listed.fault, whole.get(listed.fault) ?? (() => showBriefly(listed))]);
}

/** It has no parameter, which Jest and Bun would take for `done`, and Vitest for fixtures. */
export const verifyAll = makePublic((_, self) => {
  const { period, toAsk } = faultLog;
  for (const double of toAsk) double.reports();
  const reports = reportsOfListed(Object.values(period.listed) as ListedFault[]).filter(
    isStillOpen,
  );
  const unlisted = period.openCount - reports.length;
  const lines = period.openCount ? reportFaults(reports, unlisted) : undefined;
  if (!lines || !waiting.count) {
    period.isReported = true;
    faultLog.verifiedAt = clock.now;
    startPeriod();
  }
  if (lines) fail(lines, self);
});
