// Lets the result of a rule fall back on the dingus that its calls would get without that rule. So
// after `when(db.table, DontCare).returnValue.count.returnValue = 0`, the `count` of
// `when(db.table, "users").returnValue` gives 0 too, and still has a record of its own.

import { ownKeys } from "../platform/builtins.ts";
import { slot } from "../state/extras.ts";
import { resultArgs } from "../state/seams.ts";
import { type AnswerHolder, codeOf, fixedValueOf, hasAnswer, type Rule } from "../state/answer.ts";
import {
  descendants,
  RESULT_KEY,
  setOptions,
  sharesResult,
  type State,
  stateOf,
} from "../state/state.ts";
import { addChild, ownMember, putMember } from "./members.ts";
import { holdsAnswers, holdsData, usageOf } from "./usage.ts";
import { firstGivenAt } from "./stands_for.ts";
import { resultFor } from "./results.ts";
import { holdersFor, takeHolders } from "./answers.ts";

/** For a rule's result, the dingus that it falls back on. */
const generalResult = slot<State>();

/** Makes `special` answer as `general` does wherever it has no answer itself, and copies its data. */
export function fallBackOn(special: State, general: State): void {
  if (special === general || generalResult.get(special) || generalFor(general) === special) return;
  generalResult.set(special, general);
  for (const node of descendants(special)) setOptions(node, { moreAnswers: generalAnswers });
  copyDataInto(special, general);
}

function copyDataInto(special: State, general: State): void {
  // What the code has assigned to a result that it got is not the test's set-up.
  const givenAt = firstGivenAt(general);
  const byCode = general.accesses?.filter(({ kind, order }) => kind === "set" && order > givenAt);
  for (const key of ownKeys(general.members)) {
    const member = stateOf(general.members[key]);
    if (byCode?.some(({ thisOrKey }) => thisOrKey === key)) continue;
    if (member?.parent !== general) {
      if (!(key in special.members)) putMember(special, key, ownMember(general, key));
    } else if (descendants(member).some(holdsData)) {
      const own = key in special.members ? stateOf(special.members[key]) : addChild(special, key);
      if (own?.parent === special) copyDataInto(own, member);
    }
  }
}

/** The dingus at the same path as `node`, below the result that it falls back on. */
function generalFor(node: State): State | undefined {
  if (!node.options.moreAnswers) return undefined;
  const [{ parent, key }, general, args] = [node, generalResult.get(node), resultArgs.get(node)];
  const above = !general && parent && generalFor(parent);
  if (!above) return general;
  if (key !== RESULT_KEY) return stateOf(above.members[key]) ?? above.hidden?.[key];
  return args && !sharesResult(above) ? resultFor(above, args) : above.result;
}

function generalAnswers(node: State, args: unknown[]): AnswerHolder[] {
  const general = generalFor(node);
  return general ? takeHolders(general, args) : [];
}

const isSetUp = (result: State): boolean =>
  holdsAnswers(result) || (!generalResult.get(result) && descendants(result).some(holdsData));

/**
 * As `holdersFor`, but a rule whose result was read only for a check changes no answer. It gives way
 * to an answer that is no dingus, and its result falls back on one that is.
 */
export function holdersPastChecks(node: State, args: unknown[]): AnswerHolder[] {
  const holders = holdersFor(node, args), rule = holders.at(-2) as Rule | undefined;
  const result = rule && usageOf(rule).isChecked ? rule.result : undefined;
  if (!rule || !result || fixedValueOf(rule) !== result.proxy || codeOf(rule) || isSetUp(result)) {
    return holders;
  }
  const others = holdersFor(node, args, node.rules?.filter((other) => other.result !== result));
  const standing = others.find((other) => !(other as Rule).isOnce && hasAnswer(other));
  const general = standing ? stateOf(fixedValueOf(standing)) : node.result;
  if (standing && (!general || codeOf(standing) || standing.answer?.isPromised)) return others;
  if (general) fallBackOn(result, general);
  return holders;
}
