// Stores what a test tells a dingus to give, and picks the answers for one call.

import { DEFAULT } from "../types/basic.ts";
import { isArray } from "../platform/builtins.ts";
import { passesNotingError } from "../platform/helpers.ts";
import { unpatched } from "../platform/unpatched.ts";
import { captureStack } from "../platform/locations.ts";
import { SHARED, slot } from "../state/extras.ts";
import {
  type AnswerHolder,
  codeOf,
  fixedValueOf,
  hasAnswer,
  putCode,
  putFixedValue,
  type Rule,
} from "../state/answer.ts";
import { clock, type Interaction, RESULT_KEY, type State } from "../state/state.ts";
import { OPAQUE_KIND } from "../values/kinds.ts";
import { kindOf } from "../values/host_values.ts";
import { hasOnlyVisibleState } from "../values/private_state.ts";
import { closeFault, openFault } from "../values/faults.ts";
import { objectsWithin } from "../match/matchers.ts";
import { argsMatch, isPlainData } from "../match/fast_path.ts";
import { settings } from "./events.ts";
import { adopt } from "./tree.ts";
import { defaultResult, resultFor } from "./results.ts";
import { answerOfSideEffect } from "./effects.ts";
import { isLeftOver, isResultTaken, noteIfUnmatched, noteRulesUsed, usageOf } from "./usage.ts";

/** What a call with `args` gives when no code or rule answers. Without `args`, what any call gives. */
export function returnValueOf(node: State, args?: unknown[]): unknown {
  const value = fixedValueOf(node);
  if (value !== DEFAULT) return value;
  if (node.behavior?.result) return node.behavior.result(node);
  if (args) return resultFor(node, args).proxy;
  isResultTaken.set(node, true);
  const { results } = node.options;
  return results ? results.anyResult(node) : defaultResult(node).proxy;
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
  answer: undefined,
  result: undefined,
  extras: undefined,
  order: clock.now,
  trace: settings.current.locations ? captureStack() : undefined,
});

export function setReturnValue(node: State, holder: AnswerHolder, value: unknown): void {
  if (holder.answer?.verb || (codeOf(holder)?.yieldsToValue && value !== DEFAULT)) {
    holder.answer = undefined;
  }
  putFixedValue(holder, value);
  adopt(node, RESULT_KEY, value);
  node.options.results?.afterSetUp(node, false);
}

export function setSideEffect(
  node: State,
  holder: AnswerHolder,
  given: unknown,
  isOptional = false,
): void {
  const code = given === undefined || given === null ? undefined : answerOfSideEffect(node, given);
  if (holder.answer?.verb) holder.answer = undefined;
  closeFault(codeOf(holder)?.fault);
  putCode(holder, code);
  node.options.results?.afterSetUp(node, false);
  if (!code || isOptional || !isArray(given) || !given.length) return;
  // A rule that no call matches is one fault, so its items count only once one does.
  if (holder === node || usageOf(holder as Rule).wasAsked) code.fault = openFault(node, "items");
  else usageOf(holder as Rule).items = code.run;
}

/**
 * The first rule that matches. Instances with no keys all match, so a rule for that very instance
 * wins.
 */
function ruleFor(
  rules: Rule[],
  args: unknown[],
  isOnce: boolean,
  errors: unknown[],
): Rule | undefined {
  const fits = (rule: Rule): boolean =>
    rule.isOnce === isOnce && !rule.isBlank &&
    passesNotingError(errors, () => argsMatch(rule.args, args));
  const first = rules.find(fits);
  if (!first?.keyless.length) return first;
  const given: unknown[] = objectsWithin(args);
  const namesThem = ({ keyless }: Rule): boolean =>
    keyless.length > 0 && keyless.every((instance) => given.includes(instance));
  return rules.find((rule) => namesThem(rule) && fits(rule)) ?? first;
}

/**
 * What may answer a call, in the order in which they are asked: a `once`, a rule, the dingus. A
 * predicate that throws hides no rule that matches. If none does, its error comes out.
 */
export function holdersFor(node: State, args: unknown[], rules = node.rules): AnswerHolder[] {
  if (rules === undefined) return [node];
  return unpatched(() => {
    const errors: unknown[] = [];
    const found = [true, false].flatMap((isOnce) => ruleFor(rules, args, isOnce, errors) ?? []);
    if (errors.length && !found.length) throw errors[0];
    return [...found, node];
  });
}

/** The first that has a fixed value for such a call. It runs no code, and uses up no `once`. */
export const valuedHolderFor = (node: State, args: unknown[]): AnswerHolder | undefined =>
  holdersFor(node, args).find((holder) => fixedValueOf(holder) !== DEFAULT);

/** Takes the place of `holdersFor` on a dingus one of whose rules may give way to other answers. */
export const holderChooser = slot<typeof holdersFor>(SHARED);

function takeOwnHolders(node: State, args: unknown[], event?: Interaction): AnswerHolder[] {
  if (node.rules === undefined) return [node];
  return unpatched(() => {
    const rules = node.rules = node.rules?.filter((rule) => !isLeftOver(rule)) ?? [];
    const holders = (holderChooser.get(node) ?? holdersFor)(node, args);
    const asked = holders.slice(0, -1) as Rule[];
    noteRulesUsed(node, asked, args);
    if (asked[0]?.isOnce) rules.splice(rules.indexOf(asked[0]), 1);
    if (event && !asked.length) noteIfUnmatched(node, event);
    return holders;
  });
}

/** The same as `holdersFor`, for a call that is being made. A `once` answer is used up. */
export function takeHolders(node: State, args: unknown[], event?: Interaction): AnswerHolder[] {
  const own = takeOwnHolders(node, args, event), { moreAnswers } = node.options;
  if (!moreAnswers) return own;
  return unpatched(() => own.some(hasAnswer) ? own : [...own, ...moreAnswers(node, args)]);
}
