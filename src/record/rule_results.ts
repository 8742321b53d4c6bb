// The result that a test reaches with no call, through `Dingus.when(…).returnValue`.

import { DEFAULT } from "../types/basic.ts";
import { attempt } from "../platform/helpers.ts";
import { resultArgs } from "../state/seams.ts";
import { type AnswerHolder, fixedValueOf, putFixedValue, type Rule } from "../state/answer.ts";
import { RESULT_KEY, type State } from "../state/state.ts";
import { holdsMatcher } from "../match/matchers.ts";
import { ABSENT } from "../match/compare.ts";
import { isSamePattern } from "../match/same_pattern.ts";
import { fitsShape, shapeOf } from "../match/fast_path.ts";
import { newChild } from "./tree.ts";
import { holdersPastChecks } from "./fallbacks.ts";
import { requireUse } from "./usage.ts";
import { holderChooser } from "./answers.ts";

/** The rules before `rule` that have the same arguments, latest first. */
function sameRulesAs(node: State, rule: Rule): Rule[] {
  const shape = shapeOf(rule.args);
  return (node.rules ?? []).filter((other) =>
    other !== rule && !other.isOnce &&
    (shape === ABSENT || fitsShape(shape, other.args) !== false) &&
    other.keyless.every((one, at) => one === rule.keyless[at]) &&
    attempt(() => isSamePattern(other.args, rule.args))
  );
}

export const givesOwnResult = (holder: AnswerHolder): boolean =>
  fixedValueOf(holder) === (holder as Rule).result?.proxy;

export function makeRuleGive(node: State, rule: Rule, result: State): void {
  Object.assign(rule, { result, isBlank: false });
  putFixedValue(rule, result.proxy);
  holderChooser.set(node, holdersPastChecks);
}

/** `Dingus.when(node, ...args).returnValue`, which is the same each time for equal arguments. */
export function ruleResultOf(node: State, rule: Rule): unknown {
  const { results } = node.options;
  if (fixedValueOf(rule) !== DEFAULT) return fixedValueOf(rule);
  if (rule.result && results) return rule.result.proxy;
  const earlier = sameRulesAs(node, rule).filter(({ result, isBlank }) => result || !isBlank);
  const known = earlier.find(({ result }) => result)?.result;
  const isGeneral = holdsMatcher(rule.args);
  if (known && isGeneral && (earlier[0]?.isBlank || givesOwnResult(earlier[0] as Rule))) {
    return (rule.result = known).proxy;
  }
  const value = results ? results.ruleResult(node, rule) : DEFAULT;
  if (value !== DEFAULT) return value;
  const result = known ?? newChild(node, RESULT_KEY);
  if (results) resultArgs.set(result, rule.args);
  makeRuleGive(node, rule, result);
  if (!known) requireUse(node, rule);
  return result.proxy;
}
