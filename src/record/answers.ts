// Stores what a test tells a dingus to give, and picks the answers for one call.

import { DEFAULT } from "../types/basic.ts";
import { attempt } from "../platform/helpers.ts";
import { refuse, unpatched } from "../platform/unpatched.ts";
import {
  type Answer,
  descendants,
  type Interaction,
  perDingus,
  perRecord,
  RESULT_KEY,
  type Rule,
  type State,
} from "../state.ts";
import { clip, nameOf, printedName } from "../values/print.ts";
import { objectsWithin } from "../match/matchers.ts";
import { findArgsMismatch } from "../match/compare.ts";
import { adopt } from "./tree.ts";
import { defaultResult, isInScript, resultFor } from "./results.ts";
import { effectOf, runnerOf } from "./effects.ts";

/** Whether the test has read the usual result, which then serves as the standing answer. */
export const resultStatusOf = perDingus(() => ({ isResultTaken: false }));

/**
 * What a call with `args` gives when no effect or rule answers. Without `args`, what any call
 * gives.
 */
export function returnValueOf(node: State, args?: unknown[]): unknown {
  if (node.value !== DEFAULT) return node.value;
  if (node.behavior?.result) return node.behavior.result(node);
  if (args) return resultFor(node, args).proxy;
  resultStatusOf(node).isResultTaken = true;
  if (!node.distinct || isInScript(node)) return defaultResult(node).proxy;
  refuse(() =>
    `${clip(printedName(node))} has no one returnValue: it is distinct, with a result for each ` +
    `argument list. Use Dingus.when(${clip(nameOf(node))}, ...args).returnValue.`
  );
}

/**
 * Clears what a verb such as `resolves` has set, before `returnValue` or `sideEffect` replaces it.
 */
function dropVerb(answer: Answer): void {
  if (!answer.verb) return;
  answer.value = DEFAULT;
  answer.effect = undefined;
  answer.verb = undefined;
}

export function setReturnValue(node: State, answer: Answer, value: unknown): void {
  dropVerb(answer);
  answer.value = value;
  adopt(node, RESULT_KEY, value);
}

export function setSideEffect(node: State, answer: Answer, given: unknown): void {
  const isNone = given === undefined || given === null;
  const effect = isNone ? undefined : effectOf(given, runnerOf(node, given));
  dropVerb(answer);
  answer.effect = effect;
}

/**
 * The first rule that matches. Instances with no keys all match, so a rule for that very instance
 * wins.
 */
function ruleFor(rules: Rule[], args: unknown[], isOnce: boolean): Rule | undefined {
  const fits = (rule: Rule): boolean =>
    rule.isOnce === isOnce && !rule.isBlank && !findArgsMismatch(rule.args, args);
  const first = rules.find(fits);
  if (!first?.keyless.length) return first;
  const given: unknown[] = objectsWithin(args);
  const namesThem = ({ keyless }: Rule): boolean =>
    keyless.length > 0 && keyless.every((instance) => given.includes(instance));
  return rules.find((rule) => namesThem(rule) && fits(rule)) ?? first;
}

/** The answers that the test has set for a call, in the order in which they are asked. */
export function answersFor(node: State, args: unknown[]): Answer[] {
  const { rules } = node;
  return rules === undefined
    ? [node]
    : unpatched(() =>
      [ruleFor(rules, args, true), ruleFor(rules, args, false), node]
        .filter((answer) => answer !== undefined)
    );
}

/** The first answer that has a value for such a call. It runs no effect, and uses up no `once`. */
export const valuedAnswerFor = (node: State, args: unknown[]): Answer | undefined =>
  answersFor(node, args).find(({ value }) => value !== DEFAULT);

/** The answers for a call that is being made. A `once` answer is used up. */
export function takeAnswers(node: State, args: unknown[]): Answer[] {
  const answers = answersFor(node, args);
  const { rules } = node;
  for (let i = 0; i < answers.length - 1; i++) (answers[i] as Rule).firstMatch ??= args;
  const first = answers[0] as Rule;
  if (rules && first.isOnce) unpatched(() => rules.splice(rules.indexOf(first), 1));
  return answers;
}

/**
 * Whether a call matches a rule that was not asked to answer it. A predicate that throws counts as
 * no.
 */
export const wouldMatch = (rule: Rule, args: unknown[]): boolean =>
  !!attempt(() => !findArgsMismatch(rule.args, args));

/** The calls that matched no rule and had no standing answer, and so got a dingus. */
export const unmatchedCallsOf = perRecord((): Interaction[] => []);

/** Notes a call that matched none of its dingus's rules, unless a standing answer covers it. */
export function noteIfUnmatched(node: State, rules: Rule[], event: Interaction): void {
  const { behavior, result } = node;
  const hasOwnAnswer = !behavior?.isInherited && (behavior?.answer || behavior?.result);
  // The verb may be `returns(Dingus.DEFAULT)`, and the result set up through `prototype`.
  if (hasAnswer(node) || hasOwnAnswer || node.verb || resultStatusOf(node).isResultTaken) return;
  if (result && holdsAnswers(result)) return;
  const blank = rules.find((rule) =>
    rule.isBlank && (rule.hasQueued || rule.result) &&
    wouldMatch(rule, event.args)
  );
  if (blank) blank.firstMatch ??= event.args;
  else if (rules.some(isWhenRule)) unmatchedCallsOf(node).push(event);
}

/** Whether this is a `Dingus.when` that the test has given an answer. */
export const isWhenRule = (rule: Rule): boolean =>
  !rule.isOnce && (!rule.isBlank || !!rule.hasQueued);

/** Whether the test has set an answer on a dingus, or on any of its descendants. */
export const holdsAnswers = (root: State): boolean =>
  descendants(root).some((node) => hasAnswer(node) || node.rules?.some(isWhenRule));

export const hasAnswer = ({ value, effect, verb }: Answer): boolean =>
  value !== DEFAULT || effect !== undefined || verb === "resolves";
