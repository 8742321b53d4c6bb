// Stores the answers that a test sets for chains, and picks the one for a call, a read or an await.

import { attempt } from "../platform/helpers.ts";
import { captureStack } from "../platform/locations.ts";
import type { Answer } from "../state/answer.ts";
import { askAtVerifyAll, closeFault, openFault } from "../values/faults.ts";
import { settings } from "../record/events.ts";
import { answerOfVerb } from "../record/verbs.ts";
import { isTakenByVerifyAll } from "../record/usage.ts";
import {
  type BuilderData,
  type Chain,
  type ChainAnswer,
  type ChainPattern,
  type ChainRule,
  linksOf,
  recordOf,
} from "./chains.ts";
import { chainMatches, endsAsPattern, isNameOf, isSameChainPattern } from "./match.ts";

/** Where a verb puts its answer. */
export interface ChainSetting {
  builder: BuilderData;
  pattern: ChainPattern;
  isOnce?: boolean;
  isOptional?: boolean;
}

export function addChainAnswer(setting: ChainSetting, verb: string, args: unknown[]): void {
  const { builder, pattern, isOnce, isOptional } = setting, { rules, root } = builder;
  const answer = answerOfVerb(verb, args);
  const at = rules.findIndex((rule) => isSameChainPattern(builder, rule.pattern, pattern));
  const [rule = { pattern, queue: [], standing: undefined, wantsAwait: false }] = at < 0
    ? []
    : rules.splice(at, 1);
  rules.unshift(rule);
  rule.wantsAwait ||= !!answer.isPromised;
  const added = {
    answer,
    args,
    fault: isOptional ? undefined : openFault(root, "answer"),
    trace: settings.current.locations ? captureStack() : undefined,
  };
  if (isOnce) rule.queue.push(added);
  else {
    closeFault(rule.standing?.fault);
    rule.standing = added;
  }
  if (recordOf(builder).open.size) askAtVerifyAll(builder.double);
}

/** A rule's next answers, in turn. `verifyAll` drops a `once` answer that it reports. */
function nextAnswersOf(rule: ChainRule): ChainAnswer[] {
  const { queue, standing } = rule;
  while (queue[0]?.fault && isTakenByVerifyAll(queue[0].fault)) queue.shift();
  // Only the next of each sort can be asked for, and a queue may be long.
  const next = [queue[0], queue.find(isForAwait), standing];
  return next.filter((one) => one !== undefined);
}

function useChainAnswer(rule: ChainRule, used: ChainAnswer): Answer {
  closeFault(used.fault);
  if (used !== rule.standing) rule.queue.splice(rule.queue.indexOf(used), 1);
  return used.answer;
}

/**
 * The latest rule that has an answer left, and passes `test`. A predicate is written for the chains
 * that its pattern means, so one that throws at another chain just doesn't match that.
 */
function latestRule(
  { rules }: BuilderData,
  test: (pattern: ChainPattern, answers: ChainAnswer[]) => unknown,
): ChainRule | undefined {
  return rules.find((rule) => {
    const answers = nextAnswersOf(rule);
    return answers.length > 0 && attempt(() => test(rule.pattern, answers));
  });
}

const isForAwait = ({ answer }: ChainAnswer): boolean => !!answer.isPromised;

/** The answer for the last call of a chain. It has none if a later rule waits for its await. */
export function answerAtCall(builder: BuilderData, chain: Chain): Answer | undefined {
  if (builder.rules.every((rule) => nextAnswersOf(rule).every(isForAwait))) return undefined;
  const rule = latestRule(
    builder,
    (pattern, [next]) =>
      !pattern.read && (pattern.links.length || !isForAwait(next as ChainAnswer)) &&
      endsAsPattern(builder, pattern, chain),
  );
  const [next] = rule ? nextAnswersOf(rule) : [];
  return rule && next && !isForAwait(next) ? useChainAnswer(rule, next) : undefined;
}

export function answerAtAwait(builder: BuilderData, chain: Chain): Answer | undefined {
  const links = linksOf(chain);
  const rule = latestRule(
    builder,
    (pattern, answers) => answers.some(isForAwait) && chainMatches(builder, pattern, links),
  );
  return rule && useChainAnswer(rule, nextAnswersOf(rule).find(isForAwait) as ChainAnswer);
}

/** The answer for a read of `names` from a chain. With `isOnlyLooking`, it is not used up. */
export function answerAtRead(
  builder: BuilderData,
  chain: Chain | undefined,
  names: string,
  isOnlyLooking: boolean,
): Answer | undefined {
  if (!builder.rules.some(({ pattern }) => pattern.read)) return undefined;
  const rule = latestRule(
    builder,
    (pattern) =>
      pattern.read && isNameOf({ builder, isExact: pattern.isExact }, pattern.read, names) &&
      chainMatches(builder, pattern, linksOf(chain)),
  );
  const [next] = rule ? nextAnswersOf(rule) : [];
  return rule && next && (isOnlyLooking ? next.answer : useChainAnswer(rule, next));
}
