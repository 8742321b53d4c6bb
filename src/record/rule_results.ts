// The results that a test reaches without a call by the code: through `Dingus.when(…).returnValue`,
// or through a call that holds a matcher.

import { DEFAULT } from "../types/basic.ts";
import { attempt } from "../platform/helpers.ts";
import { refuse } from "../platform/unpatched.ts";
import { type Answer, parentOf, RESULT_KEY, type Rule, type State, stateOf } from "../state.ts";
import { clip, nameOf } from "../values/print.ts";
import { holdsMatcher } from "../match/matchers.ts";
import { ABSENT } from "../match/compare.ts";
import { isSamePattern } from "../match/same_pattern.ts";
import { fitsShape, shapeOf } from "../match/fast_path.ts";
import { withoutRecording } from "./events.ts";
import { newChild } from "./tree.ts";
import { isPattern, resultsMatching, standsFor } from "./stands_for.ts";
import { patternResult } from "./patterns.ts";
import { resultFor, wouldMatch } from "./results.ts";
import { fallBackOn } from "./fallbacks.ts";
import { requireUse } from "./usage.ts";
import { newRule, valuedAnswerFor } from "./answers.ts";

/** What the test's own call gives, as in `new sdk.Delete(DontCare)`. Nothing is recorded. */
export function answerPattern(node: State, args: unknown[]): unknown {
  const pattern = patternResult(node, args);
  const [callee] = isPattern(node) ? standsFor(node) : [node];
  const answer = callee && valuedAnswerFor(callee, args);
  if (!answer) return pattern.proxy;
  const { value } = answer;
  const isOnlyOne = !stateOf(value) ||
    (callee === node && standsFor(pattern).every(({ proxy }) => proxy === value));
  return isOnlyOne ? value : pattern.proxy;
}

/** Does `setUp` to each dingus that `node` stands for, and to each such result that is made later. */
export function setUpAll(node: State, setUp: (target: State) => void): void {
  if (!isPattern(node)) return setUp(node);
  const { key, args = [] } = node;
  setUpAll(parentOf(node), (from) => {
    if (key !== RESULT_KEY) {
      const member = stateOf(withoutRecording(from, () => from.proxy[key]));
      return member && setUp(member);
    }
    if (!from.distinct) {
      const name = clip(nameOf(from));
      refuse(() =>
        `Cannot set anything on ${name}.returnValue: the real function gives its own result. ` +
        `Assign one first, as in ${name}.returnValue = Dingus().`
      );
    }
    const answered = stateOf(valuedAnswerFor(from, args)?.value);
    if (!holdsMatcher(args)) return setUp(answered ?? resultFor(from, args));
    new Set([...resultsMatching(from, args), ...answered ? [answered] : []]).forEach(setUp);
    (from.rules ??= []).unshift({ ...newRule(args, false), setUp });
  });
}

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

const givesOwnResult = (answer: Answer): boolean => answer.value === (answer as Rule).result?.proxy;

function makeRuleGive(rule: Rule, result: State): void {
  Object.assign(rule, { result, value: result.proxy, isBlank: false });
}

/** Under `distinct`: what a call with a rule's arguments gives, unless the rule needs its own result. */
function distinctResultOf(node: State, rule: Rule): unknown {
  const { args } = rule;
  const answer = valuedAnswerFor(node, args);
  if (answer && !givesOwnResult(answer)) return answer.value;
  if (holdsMatcher(args)) {
    const isCalled = node.calls?.some((call) => wouldMatch(rule, call.args));
    return isCalled ? (rule.result = patternResult(node, args)).proxy : DEFAULT;
  }
  const count = node.edges?.length;
  const result = rule.result = resultFor(node, args);
  rule.isResultNew = node.edges?.length !== count;
  // A general rule would otherwise answer these calls.
  if (answer) {
    makeRuleGive(rule, result);
    fallBackOn(result, (answer as Rule).result as State);
  }
  return result.proxy;
}

/** `Dingus.when(node, ...args).returnValue`, which is the same each time for equal arguments. */
export function ruleResultOf(node: State, rule: Rule): unknown {
  if (rule.value !== DEFAULT) return rule.value;
  if (rule.result && node.distinct) return rule.result.proxy;
  const earlier = sameRulesAs(node, rule).filter(({ result, isBlank }) => result || !isBlank);
  const known = earlier.find(({ result }) => result)?.result;
  const isGeneral = holdsMatcher(rule.args);
  if (known && isGeneral && (earlier[0]?.isBlank || givesOwnResult(earlier[0] as Rule))) {
    return (rule.result = known).proxy;
  }
  const value = node.distinct ? distinctResultOf(node, rule) : DEFAULT;
  if (value !== DEFAULT) return value;
  const result = known ?? newChild(node, RESULT_KEY);
  if (node.distinct) result.args = rule.args;
  makeRuleGive(rule, result);
  if (!known) requireUse(node, rule);
  return rule.value;
}
