// Notes which rules are set up and used, and which calls miss them all, for `Dingus.verify`.

import { ownKeys } from "../platform/builtins.ts";
import { attempt } from "../platform/helpers.ts";
import { perRecord, perRule, slot } from "../state/extras.ts";
import { type CodeAnswer, codeOf, fixedValueOf, hasAnswer, type Rule } from "../state/answer.ts";
import {
  descendants,
  type Fault,
  type Interaction,
  sharesResult,
  type State,
  stateOf,
} from "../state/state.ts";
import { closeFault, copyFault, faultLog, openFault } from "../values/faults.ts";
import { matcherTestOf, objectsWithin, Wildcard } from "../match/matchers.ts";
import { argsMatch, isPlainData } from "../match/fast_path.ts";
import { resultFor } from "./results.ts";

/** How a rule has been used. */
interface RuleUsage {
  /** Open from when the rule has an answer until a call matches it. */
  fault?: Fault | undefined;
  isOptional?: boolean;
  /** Whether any call has matched it, though a later rule may have answered that. */
  isMatched?: boolean;
  /** True once a call has come to this rule for its answer, or has got its result. */
  wasAsked?: boolean;
  /** True once the test has made a check through its result, before any call got that. */
  isChecked?: boolean;
  /** True if it had nothing set on its result then, and so was read for that check alone. */
  isOnlyChecked?: boolean;
  /** True if a blank rule stands for something else: `once` answers, or set-up for each result. */
  hasQueued?: boolean;
  hasSetUp?: boolean;
  /** For a `once` answer: what its verb was given, and its place among those queued with it. */
  queued?: { args: unknown[]; place: number; queue: { length: number; used: number } };
  /** The list of results whose unused items become a fault once a call has matched the rule. */
  items?: CodeAnswer["run"];
}
export const usageOf = perRule<RuleUsage>(
  () => ({}),
  (usage) => ({ ...usage, fault: copyFault(usage.fault) }),
);

/** True once the test has read the usual result, which then serves as the standing answer. */
export const isResultTaken = slot<boolean>();

/** Whether this is a `Dingus.when` that the test has given an answer. */
export const isWhenRule = (rule: Rule): boolean =>
  !rule.isOnce && (!rule.isBlank || !!usageOf(rule).hasQueued) && !usageOf(rule).isOnlyChecked;

/** Whether the test has set an answer on a dingus, or on any of its descendants. */
export const holdsAnswers = (root: State): boolean =>
  descendants(root).some((node) => hasAnswer(node) || node.rules?.some(isWhenRule));

/** The calls that matched no rule and had no standing answer, and so got a dingus. */
export const unmatchedCallsOf = perRecord((): Interaction[] => []);

/**
 * Whether a call matches a rule that was not asked to answer it. A predicate that throws counts as
 * no.
 */
export const wouldMatch = (rule: { args: unknown[] }, args: unknown[]): boolean =>
  !!attempt(() => argsMatch(rule.args, args));

/** Makes it a fault if no call matches a rule. */
export function requireUse(node: State, rule: Rule): void {
  const usage = usageOf(rule);
  if (usage.isOptional || usage.isMatched) return;
  usage.fault ??= openFault(node, rule.isOnce ? "once" : "rule", rule.args);
}

function markMatched(usage: RuleUsage): void {
  usage.isMatched = true;
  closeFault(usage.fault);
}

const holdsPredicate = (args: unknown[]): boolean =>
  !isPlainData(args) &&
  objectsWithin(args).some((part) =>
    part instanceof Wildcard ? Wildcard.isPredicate(part) : matcherTestOf(part)
  );

/** A rule that was passed over counts as used if it matches. Its predicate runs only if `verify` asks. */
function notePassedOver(rule: Rule, args: unknown[]): void {
  const usage = usageOf(rule), { fault } = usage;
  if (!holdsPredicate(rule.args)) return wouldMatch(rule, args) ? markMatched(usage) : undefined;
  if (!fault) return;
  const pattern = { args: rule.args };
  const count = (fault.excuses ??= []).push(() => wouldMatch(pattern, args));
  // Past 100 calls, or for a fault that is not listed, it keeps no more and takes the rule as used.
  if (count > 100 || (fault.period === faultLog.period && !fault.period.listed[fault.id])) {
    markMatched(usage);
  }
}

/** Notes a call that the rules in `asked` are to answer. */
export function noteRulesUsed(node: State, asked: Rule[], args: unknown[]): void {
  let isPassedOver = false;
  for (const rule of node.rules ?? []) {
    const usage = usageOf(rule);
    if (asked.includes(rule)) {
      markMatched(usage);
      usage.wasAsked = true;
      if (usage.queued) usage.queued.queue.used++;
      const code = codeOf(rule);
      if (code && code.run === usage.items) code.fault ??= openFault(node, "items");
      isPassedOver ||= !rule.isOnce;
    } else if (
      !rule.isOnce && !usage.isMatched &&
      (rule.isBlank ? rule.result : isPassedOver && (usage.fault || rule.result))
    ) notePassedOver(rule, args);
  }
}

/** Whether `verifyAll` has reported a fault, or has come since `verify` did. */
export const isTakenByVerifyAll = ({ isOpen, period, reportedAt = Infinity }: Fault): boolean =>
  isOpen && (period.isReported || reportedAt < faultLog.verifiedAt);

/** An unused `once` answer goes when `verifyAll` ends its test, or it would answer the next test. */
export function isLeftOver(rule: Rule): boolean {
  const fault = rule.isOnce && usageOf(rule).fault;
  return !!fault && isTakenByVerifyAll(fault);
}

/** Whether something other than a rule answers: a setting, a real function or a result that is set up. */
function hasStandingAnswer(node: State, args: unknown[]): boolean {
  const { behavior } = node;
  const hasOwnBehavior = !behavior?.isInherited && !!(behavior?.answer || behavior?.result);
  // The verb may be `returns(Dingus.DEFAULT)`, and the result set up through `prototype`.
  if (hasAnswer(node) || node.answer?.verb || isResultTaken.get(node) || hasOwnBehavior) {
    return true;
  }
  return [node.result, sharesResult(node) ? undefined : resultFor(node, args)]
    .some((result) => result && holdsAnswers(result));
}

/** Notes a call that no rule is to answer, unless a standing answer covers it. */
export function noteIfUnmatched(node: State, event: Interaction): void {
  const { rules = [] } = node;
  const covering = rules.find((rule) =>
    rule.isBlank && (rule.result || usageOf(rule).hasSetUp || usageOf(rule).hasQueued) &&
    wouldMatch(rule, event.args)
  );
  if (covering) return void (usageOf(covering).wasAsked = true);
  if (!rules.some(isWhenRule) || hasStandingAnswer(node, event.args)) return;
  event.fault = openFault(node, "call", event.args);
  unmatchedCallsOf(node).push(event);
}

/** Whether a dingus has a member that is not a child of its own making. */
export const holdsData = (node: State): boolean =>
  ownKeys(node.members).some((key) => stateOf(node.members[key])?.parent !== node);

/** Notes a check through a rule's result. If that is all the rule is for, no call need match it. */
export function noteRuleChecked(node: State, rule: Rule, result: State): void {
  const usage = usageOf(rule);
  usage.isChecked = true;
  const isBare = fixedValueOf(rule) === result.proxy && !rule.answer?.verb && !codeOf(rule) &&
    !usage.hasQueued;
  if (!isBare || holdsAnswers(result) || descendants(result).some(holdsData)) return;
  usage.isOnlyChecked = true;
  closeFault(usage.fault);
  if (!node.rules?.some(isWhenRule)) {
    unmatchedCallsOf(node).forEach(({ fault }) => closeFault(fault));
  }
}
