// Stores what a test tells a dingus to give, and picks the answers for one call.

import { DEFAULT } from "../types/basic.ts";
import { isArray } from "../platform/builtins.ts";
import { refuse, unpatched } from "../platform/unpatched.ts";
import { captureStack } from "../platform/locations.ts";
import {
  type Answer,
  clock,
  descendants,
  type Effect,
  type Interaction,
  RESULT_KEY,
  type Rule,
  type State,
  stateOf,
} from "../state.ts";
import { OPAQUE_KIND } from "../values/kinds.ts";
import { kindOf } from "../values/host_values.ts";
import { hasOnlyVisibleState } from "../values/private_state.ts";
import { clip, nameOf, printedName } from "../values/print.ts";
import { closeFault, openFault } from "../values/faults.ts";
import { objectsWithin } from "../match/matchers.ts";
import { argsMatch, isPlainData } from "../match/fast_path.ts";
import { settings } from "./events.ts";
import { adopt } from "./tree.ts";
import { isPattern, standsFor } from "./stands_for.ts";
import { defaultResult, isInScript, resultFor } from "./results.ts";
import { fallBackOn, generalFor, holdsData } from "./fallbacks.ts";
import { effectOf, runnerOf } from "./effects.ts";
import {
  hasAnswer,
  holdsAnswers,
  isLeftOver,
  noteIfUnmatched,
  noteRulesUsed,
  noteSetUp,
  resultStatusOf,
} from "./usage.ts";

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
  const answered = isPattern(node) && unpatched(() => standsFor(node).find(hasAnswer));
  if (answered) return returnValueOf(answered);
  refuse(() =>
    `${clip(printedName(node))} has no one returnValue: it is distinct, with a result for each ` +
    `argument list. Use Dingus.when(${clip(nameOf(node))}, ...args).returnValue.`
  );
}

export const newRule = (args: unknown[], isOnce: boolean): Rule => ({
  args,
  isOnce,
  isBlank: !isOnce,
  keyless: args.every(isPlainData)
    ? []
    : objectsWithin(args).filter((part) =>
      kindOf(part) === OPAQUE_KIND && hasOnlyVisibleState(part)
    ),
  value: DEFAULT,
  effect: undefined,
  verb: undefined,
  order: clock.now,
  trace: settings.current.locations ? captureStack() : undefined,
});

function dropVerb(answer: Answer): void {
  if (!answer.verb) return;
  answer.value = DEFAULT;
  answer.effect = undefined;
  answer.verb = undefined;
}

export function setReturnValue(node: State, answer: Answer, value: unknown): void {
  dropVerb(answer);
  if (answer.effect?.yieldsToValue && value !== DEFAULT) answer.effect = undefined;
  answer.value = value;
  adopt(node, RESULT_KEY, value);
  noteSetUp(node);
}

export function setEffect(node: State, answer: Answer, effect: Effect | undefined): void {
  closeFault(answer.effect?.fault);
  answer.effect = effect;
  noteSetUp(node);
}

export function setSideEffect(
  node: State,
  answer: Answer,
  given: unknown,
  isOptional = false,
): void {
  const isNone = given === undefined || given === null;
  const effect = isNone ? undefined : effectOf(given, runnerOf(node, given));
  dropVerb(answer);
  setEffect(node, answer, effect);
  if (!effect || isOptional || !isArray(given) || !given.length) return;
  // A rule that no call matches is one fault, so its items count only once one does.
  if (answer === node || (answer as Rule).wasAsked) effect.fault = openFault(node, "items");
  else effect.countsItems = true;
}

/**
 * The first rule that matches. Instances with no keys all match, so a rule for that very instance
 * wins.
 */
function ruleFor(rules: Rule[], args: unknown[], isOnce: boolean): Rule | undefined {
  const fits = (rule: Rule): boolean =>
    rule.isOnce === isOnce && !rule.isBlank && argsMatch(rule.args, args);
  const first = rules.find(fits);
  if (!first?.keyless.length) return first;
  const given: unknown[] = objectsWithin(args);
  const namesThem = ({ keyless }: Rule): boolean =>
    keyless.length > 0 && keyless.every((instance) => given.includes(instance));
  return rules.find((rule) => namesThem(rule) && fits(rule)) ?? first;
}

/** The answers that the test has set for a call, in the order in which they are asked. */
export function answersFor(node: State, args: unknown[], rules = node.rules): Answer[] {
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

/**
 * A rule whose result was read only for a check changes no answer. It gives way to one that is no
 * dingus, and its result falls back on one that is.
 */
function withoutCheckedRule(node: State, args: unknown[]): Answer[] {
  const answers = answersFor(node, args), rule = answers.at(-2) as Rule | undefined;
  const result = rule?.isChecked ? rule.result : undefined;
  if (!result || rule?.value !== result.proxy || rule?.effect || isSetUp(result)) return answers;
  const others = answersFor(node, args, node.rules?.filter((other) => other.result !== result));
  const standing = others.find((other) => !(other as Rule).isOnce && hasAnswer(other));
  const general = standing ? stateOf(standing.value) : node.result;
  if (standing && (!general || standing.effect || standing.verb === "resolves")) return others;
  if (general) fallBackOn(result, general);
  return answers;
}

const isSetUp = (result: State): boolean =>
  holdsAnswers(result) || (!result.fallsBack && descendants(result).some(holdsData));

function takeOwnAnswers(node: State, args: unknown[], event?: Interaction): Answer[] {
  if (node.rules === undefined) return [node];
  return unpatched(() => {
    const rules = node.rules = node.rules?.filter((rule) => !isLeftOver(rule)) ?? [];
    const answers = withoutCheckedRule(node, args);
    const asked = answers.slice(0, -1) as Rule[];
    noteRulesUsed(node, asked, args);
    if (asked[0]?.isOnce) rules.splice(rules.indexOf(asked[0]), 1);
    if (event && !asked.length) noteIfUnmatched(node, event);
    return answers;
  });
}

/** The answers for a call that is being made. A `once` answer is used up. */
export function takeAnswers(node: State, args: unknown[], event?: Interaction): Answer[] {
  const own = takeOwnAnswers(node, args, event);
  if (!node.fallsBack) return own;
  return unpatched(() => {
    const general = own.some(hasAnswer) ? undefined : generalFor(node);
    return general ? [...own, ...takeAnswers(general, args)] : own;
  });
}
