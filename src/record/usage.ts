// Notes which rules are set up and used, and which calls miss them all, for `Dingus.verify`.

import { DEFAULT } from "../types/basic.ts";
import { unpatched } from "../platform/unpatched.ts";
import {
  type Answer,
  descendants,
  type Fault,
  type Interaction,
  perDingus,
  perRecord,
  RESULT_KEY,
  type Rule,
  type State,
} from "../state.ts";
import { closeFault, faultLog, openFault } from "../values/faults.ts";
import { matcherTestOf, objectsWithin, Wildcard } from "../match/matchers.ts";
import { isPlainData } from "../match/fast_path.ts";
import { wouldMatch } from "./results.ts";

/** Whether the test has read the usual result, which then serves as the standing answer. */
export const resultStatusOf = perDingus(() => ({ isResultTaken: false }));

export const hasAnswer = ({ value, effect, verb }: Answer): boolean =>
  value !== DEFAULT || effect !== undefined || verb === "resolves";

/** Whether the test has set an answer on a dingus, or on any of its descendants. */
export const holdsAnswers = (root: State): boolean =>
  descendants(root).some((node) => hasAnswer(node) || node.rules?.some(isWhenRule));

/** The calls that matched no rule and had no standing answer, and so got a dingus. */
export const unmatchedCallsOf = perRecord((): Interaction[] => []);

/** Whether this is a `Dingus.when` that the test has given an answer. */
export const isWhenRule = (rule: Rule): boolean =>
  !rule.isOnce && (!rule.isBlank || !!rule.lastOnce);

/** Makes it a fault if no call matches a rule. */
export function requireUse(node: State, rule: Rule): void {
  if (rule.isOptional || rule.isMatched) return;
  rule.fault ??= openFault(node, rule.isOnce ? "once" : "rule", rule.args);
}

/**
 * Under `distinct`, a rule's result may be read only to check it. So that rule must be used only if
 * the test sets something there. Data counts only on a result that the code can't have set it on.
 */
export function noteSetUp(node: State, isData = false): void {
  for (let at = node; at.distinct && at.parent; at = at.parent) {
    const rules = at.key === RESULT_KEY ? at.parent.rules ?? [] : [];
    for (let i = rules.length - 1; i >= 0; i--) {
      const rule = rules[i] as Rule;
      if (rule.result !== at || rule.isMatched || (isData && !rule.isResultNew)) continue;
      if (isData && !rule.fault && unpatched(() => descendants(at)).some(({ calls }) => calls)) {
        break;
      }
      rule.hasOnlyData = isData && (rule.hasOnlyData ?? !rule.fault);
      requireUse(at.parent, rule);
      break;
    }
  }
}

/** A result that is called has been handed to the code, so the data on it may be the code's own. */
export function noteResultUsed(node: State): void {
  for (let at = node; at.distinct && at.parent; at = at.parent) {
    for (const rule of at.key === RESULT_KEY ? at.parent.rules ?? [] : []) {
      if (rule.result !== at || !rule.hasOnlyData) continue;
      closeFault(rule.fault);
      rule.fault = undefined;
    }
  }
}

function markMatched(rule: Rule): void {
  rule.isMatched = true;
  closeFault(rule.fault);
}

const holdsPredicate = (args: unknown[]): boolean =>
  !isPlainData(args) &&
  objectsWithin(args).some((part) =>
    part instanceof Wildcard ? Wildcard.isPredicate(part) : matcherTestOf(part)
  );

/** A rule that was passed over counts as used if it matches. Its predicate runs only if `verify` asks. */
function notePassedOver(rule: Rule, args: unknown[]): void {
  const { fault } = rule;
  if (!fault || !holdsPredicate(rule.args)) {
    return wouldMatch(rule, args) ? markMatched(rule) : undefined;
  }
  const pattern = { args: rule.args };
  const count = (fault.excuses ??= []).push(() => wouldMatch(pattern, args));
  // To stay small, it takes a rule as used where it can't keep the means to tell.
  if (count > 100 || (fault.period === faultLog.period && !fault.period.listed[fault.id])) {
    markMatched(rule);
  }
}

/** Notes a call that the rules in `asked` are to answer. */
export function noteRulesUsed(node: State, asked: Rule[], args: unknown[]): void {
  let isPassedOver = false;
  for (const rule of node.rules ?? []) {
    if (asked.includes(rule)) {
      markMatched(rule);
      rule.wasAsked = true;
      if (rule.queued) rule.queued.queue.used++;
      if (rule.effect?.countsItems) rule.effect.fault ??= openFault(node, "items");
      isPassedOver ||= !rule.isOnce;
    } else if (
      !rule.isOnce && !rule.isMatched &&
      (rule.isBlank ? rule.result : isPassedOver && (rule.fault || rule.result))
    ) {
      if (rule.fault || !holdsPredicate(rule.args)) notePassedOver(rule, args);
    }
  }
}

/** Whether `verifyAll` has reported a fault, or has come since `verify` did. */
export const isTakenByVerifyAll = ({ isOpen, period, reportedAt = Infinity }: Fault): boolean =>
  isOpen && (period.isReported || reportedAt < faultLog.verifiedAt);

/** An unused `once` answer goes when `verifyAll` ends its test, or it would answer the next test. */
export const isLeftOver = ({ isOnce, fault }: Rule): boolean =>
  isOnce && !!fault && isTakenByVerifyAll(fault);

/** Whether a dingus has a result of its own with no set-up, as a wrap or a hook does. */
const hasOwnBehavior = ({ behavior }: State): boolean =>
  !behavior?.isInherited && !!(behavior?.answer || behavior?.result);

/** Whether something other than a rule answers: a setting, a real function or a result that is set up. */
function hasStandingAnswer(node: State): boolean {
  const { result } = node;
  // The verb may be `returns(Dingus.DEFAULT)`, and the result set up through `prototype`.
  return hasAnswer(node) || !!node.verb || resultStatusOf(node).isResultTaken ||
    hasOwnBehavior(node) ||
    (!!result && holdsAnswers(result));
}

/** Notes a call that no rule is to answer, unless a standing answer covers it. */
export function noteIfUnmatched(node: State, event: Interaction): void {
  const { rules = [] } = node;
  const covering = rules.find((rule) =>
    rule.isBlank && (rule.result || rule.setUp || rule.lastOnce) &&
    wouldMatch(rule, event.args)
  );
  if (covering) return void (covering.wasAsked = true);
  if (!rules.some(isWhenRule) || hasStandingAnswer(node)) return;
  event.fault = openFault(node, "call", event.args);
  unmatchedCallsOf(node).push(event);
}
