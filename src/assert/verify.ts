// `Dingus.verify`: finds answers that were never used, and calls that missed every rule.

import { isArray } from "../platform/builtins.ts";
import { refuse } from "../platform/unpatched.ts";
import type { Answer, Interaction, Rule, State } from "../state.ts";
import { clip, nameOf, plural, show, showArgs } from "../values/print.ts";
import { areForEachArgs, errorsThrownBy, requireStates } from "../values/validate.ts";
import { REST } from "../match/matchers.ts";
import { argsTest } from "../match/fast_path.ts";
import { distanceFromPattern, findDifferences, ownRules } from "../match/differences.ts";
import { diffLines, shortDifference } from "../match/diff_lines.ts";
import { showEvent, showLocation } from "../record/history.ts";
import { holdsAnswers, isWhenRule, unmatchedCallsOf, wouldMatch } from "../record/answers.ts";
import { membersAtAnyDepth, skippedCallTo } from "./blind_spots.ts";
import { callsByCode } from "./built_arguments.ts";
import { explainNoMatch, listCalls, showCaught } from "./claims.ts";
import { fail, makeAssertion } from "./assertions.ts";

/** Makes the lines of one problem. It is called only if the message has room for it. */
type Fault = () => string[];

const showRule = (node: State, rule: Rule): string =>
  clip(nameOf(node) + showArgs(rule.args)) + showLocation(rule);

/** Whether a call has matched a rule, though a later rule may have answered it. */
function isMatched(node: State, rule: Rule): boolean {
  if (rule.firstMatch) return true;
  const since = (node.calls ?? []).filter(({ order }) => order > rule.order);
  const taken = node.rules?.filter(({ order }) => order >= rule.order) ?? [];
  const lists = [...since.map(({ args }) => args), ...taken.map(({ firstMatch }) => firstMatch)];
  return lists.some((args) => args && wouldMatch(rule, args));
}

/** A rule beside the call that came nearest to it. */
function showUnused(node: State, rule: Rule, what: string): string[] {
  const calls = node.calls ?? [];
  const log = { calls, node, testFor: argsTest };
  const isForAny = rule.args.length === 1 && rule.args[0] === REST;
  const claim = isForAny ? {} : { pattern: rule.args };
  const problem = `has ${what}.${showLocation(rule)}`;
  const match = calls.filter(({ args }) => wouldMatch(rule, args)).at(-1);
  if (calls.length && !match) return explainNoMatch(log, claim, problem, calls, []);
  const likelyPath = skippedCallTo(node);
  const hints = likelyPath ? [`But ${clip(likelyPath)} was called. Set the answer there.`] : [];
  if (match && match.order <= rule.order) hints.push("That call came before the answer was set.");
  return [...listCalls(log, claim, problem, match), ...hints];
}

function unusedAnswers(node: State): Fault[] {
  const faults: Fault[] = [];

  for (const answer of [...node.rules ?? []].reverse()) {
    // Under `distinct`, a rule's `returnValue` may be read only to check it.
    const isSetUp = answer.result && holdsAnswers(answer.result);
    if (answer.isOnce) {
      faults.push(() => showUnused(node, answer, "a once answer that was never used"));
    } else if ((isSetUp || !answer.isBlank) && !isMatched(node, answer)) {
      faults.push(() => showUnused(node, answer, "a rule that no call matched"));
    } else if (answer.firstMatch) faults.push(...unusedItems(node, answer));
  }
  return [...faults, ...unusedItems(node, node)];
}

function unusedItems(node: State, { effect }: Answer): Fault[] {
  const { given, used = 0 } = effect ?? {};
  if (!isArray(given) || used >= given.length) return [];
  return [() => [
    `${clip(nameOf(node))} used ${used} of the ${plural(given.length, "item")} of a sideEffect. ` +
    `Never used: ${clip(show(given.slice(used)))}`,
  ]];
}

function showUnmatchedCall(node: State, call: Interaction): string[] {
  const name = clip(nameOf(node));
  const [nearest, ...others] = (node.rules ?? []).filter(isWhenRule)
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
    if (diff.count && rule.firstMatch) lines.push(...sentence ? [sentence] : diffLines(diff));
  }
  return [
    ...lines,
    `If that call is right, give it a rule, or answer all others with Dingus.answer(${name}).`,
  ];
}

function faultsOf(node: State): Fault[] {
  const unmatched = callsByCode(unmatchedCallsOf(node)).map((call) => () =>
    showUnmatchedCall(node, call)
  );
  const caught = [...new Set(errorsThrownBy(node).map(({ message }) => message))];
  return [...unusedAnswers(node), ...unmatched, ...caught.map((text) => () => [showCaught(text)])];
}

export const verifyDinguses = makeAssertion((args, self) => {
  const given = areForEachArgs(args) ? [args[0]] : args;
  if (!given.length) {
    refuse(() => "Dingus.verify() needs the dinguses to check, as no list holds them all.");
  }
  const reached = given.flatMap((value) => requireStates("Dingus.verify()", value)).flatMap(
    membersAtAnyDepth,
  );
  const faults = [...new Set(reached.map(({ node }) => node))].flatMap(faultsOf);
  if (!faults.length) return;
  const lines = faults.slice(0, 20).flatMap((fault, at) => {
    const [first, ...rest] = fault();
    return ["", `${at + 1}. ${first}`, ...rest];
  });
  if (faults.length > 20) lines.push("", `… and ${faults.length - 20} more`);
  fail(
    [`The set-up and the code have parted in ${plural(faults.length, "place")}.`, ...lines],
    self,
  );
});
