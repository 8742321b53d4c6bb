// The option `distinct`: a result for each argument list, and calls with matchers as the test's own.

import { DEFAULT } from "../types/basic.ts";
import { unpatched } from "../platform/unpatched.ts";
import { perRule } from "../state/extras.ts";
import type { ResultPolicy } from "../state/seams.ts";
import { fixedValueOf, type Rule } from "../state/answer.ts";
import {
  descendants,
  parentOf,
  RESULT_KEY,
  sharesResult,
  type State,
  stateOf,
} from "../state/state.ts";
import { closeFault } from "../values/faults.ts";
import { holdsMatcher, objectsWithin, Wildcard } from "../match/matchers.ts";
import { requireUse, unmatchedCallsOf, usageOf, wouldMatch } from "../record/usage.ts";
import { resultsMatching } from "../record/stands_for.ts";
import { newRule, valuedHolderFor } from "../record/answers.ts";
import { fallBackOn } from "../record/fallbacks.ts";
import { givesOwnResult, makeRuleGive } from "../record/rule_results.ts";
import {
  answerPattern,
  isPatternValue,
  PATTERN_RESULTS,
  patternResult,
  refuseAnyResult,
} from "./patterns.ts";
import { findOrMakeResult } from "./result_index.ts";

/** What this option knows of a rule. */
interface DistinctRule {
  /** Replays set-up such as `db.table(DontCare).count.returnValue = 3` on each later result. */
  setUp?: (result: State) => void;
  /** Whether no call had been given the rule's result when the test read that. */
  isResultNew?: boolean;
  /** True while all that has been set on that result is data, which code might have set too. */
  hasOnlyData?: boolean;
}
const notesOn = perRule<DistinctRule>(() => ({}));

function resultByArguments(node: State, args: unknown[]): State {
  if (holdsMatcher(args)) return patternResult(node, args);
  return findOrMakeResult(node, args, (made) => {
    for (const rule of node.rules?.filter((rule) => notesOn(rule).setUp).reverse() ?? []) {
      if (wouldMatch(rule, args)) notesOn(rule).setUp?.(made);
    }
  });
}

function setUpResults(node: State, args: unknown[], setUp: (result: State) => void): void {
  const holder = valuedHolderFor(node, args), answered = holder && stateOf(fixedValueOf(holder));
  if (!holdsMatcher(args)) return setUp(answered ?? resultByArguments(node, args));
  new Set([...resultsMatching(node, args), ...answered ? [answered] : []]).forEach(setUp);
  const rule = newRule(args, false);
  notesOn(rule).setUp = setUp;
  usageOf(rule).hasSetUp = true;
  (node.rules ??= []).unshift(rule);
}

/** What a call with a rule's arguments gives, or `DEFAULT` for matchers that no call has met yet. */
function resultOfRule(node: State, rule: Rule): unknown {
  const { args } = rule;
  const holder = valuedHolderFor(node, args);
  if (holder && !givesOwnResult(holder)) return fixedValueOf(holder);
  if (holdsMatcher(args)) {
    const isCalled = node.calls?.some((call) => wouldMatch(rule, call.args));
    return isCalled ? (rule.result = patternResult(node, args)).proxy : DEFAULT;
  }
  const count = node.edges?.length;
  const result = rule.result = resultByArguments(node, args);
  notesOn(rule).isResultNew = node.edges?.length !== count;
  // A general rule would otherwise answer these calls.
  if (holder) {
    makeRuleGive(node, rule, result);
    fallBackOn(result, (holder as Rule).result as State);
  }
  return result.proxy;
}

/** For `node` and each dingus above it, the rules that it is the result of, oldest first. */
function rulesAbove(node: State): [result: State, rules: Rule[]][] {
  const found: [State, Rule[]][] = [];
  for (let at = node; !sharesResult(at) && at.parent; at = at.parent) {
    const rules = at.key === RESULT_KEY &&
      at.parent.rules?.filter(({ result }) => result === at).reverse();
    if (at.key === RESULT_KEY) found.push([at, rules || []]);
  }
  return found;
}

/**
 * A rule's result may be read only to check it. So that rule must be used only if the test sets
 * something there. Data counts only on a result that the code can't have set it on.
 */
function noteSetUp(node: State, isData: boolean): void {
  for (const [result, rules] of rulesAbove(node)) {
    // As in `db.table("a").count.returnValue = 3`, whose call of `table` needs no rule.
    for (const call of isData ? [] : unmatchedCallsOf(parentOf(result))) {
      if (call.outcome === result.proxy) closeFault(call.fault);
    }
    const rule = rules.find((rule) =>
      !usageOf(rule).isMatched && (!isData || notesOn(rule).isResultNew)
    );
    if (!rule) continue;
    const [notes, { fault }] = [notesOn(rule), usageOf(rule)];
    if (isData && !fault && descendants(result).some(({ calls }) => calls)) continue;
    notes.hasOnlyData = isData && (notes.hasOnlyData ?? !fault);
    requireUse(parentOf(result), rule);
  }
}

/** A result that is called has been handed to the code, so the data on it may be the code's own. */
function noteResultUsed(node: State): void {
  for (const rule of rulesAbove(node).flatMap(([, rules]) => rules)) {
    if (!notesOn(rule).hasOnlyData) continue;
    closeFault(usageOf(rule).fault);
    usageOf(rule).fault = undefined;
  }
}

/** A call that holds one of our matchers, or a pattern, is plainly the test's. */
function beforeCall(node: State, args: unknown[]): [unknown] | undefined {
  if (objectsWithin(args).some((part) => part instanceof Wildcard || isPatternValue(part))) {
    return [answerPattern(node, args)];
  }
  noteResultUsed(node);
  return undefined;
}

export const DISTINCT_RESULTS: ResultPolicy = {
  ...PATTERN_RESULTS,
  resultFor: (node, args) => unpatched(() => resultByArguments(node, args)),
  anyResult: refuseAnyResult,
  ruleResult: resultOfRule,
  beforeCall: (node, args) => unpatched(() => beforeCall(node, args)),
  afterSetUp: (node, isData) => unpatched(() => noteSetUp(node, isData)),
  setUpResults,
};
