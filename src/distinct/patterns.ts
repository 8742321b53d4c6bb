// Patterns: dinguses that stand for many results, as `db.table(DontCare)` and the `returnValue` of a
// wrap do. Nothing on one is recorded, and what is set on one reaches each of those results.

import { DEFAULT } from "../types/basic.ts";
import { refuse, unpatched } from "../platform/unpatched.ts";
import { perDingus } from "../state/extras.ts";
import { resultArgs, type ResultPolicy, standInTest } from "../state/seams.ts";
import { fixedValueOf, hasAnswer } from "../state/answer.ts";
import { RESULT_KEY, setOptions, type State, stateOf } from "../state/state.ts";
import { clip, nameOf, printedName } from "../values/print.ts";
import { checkPattern, REST } from "../match/matchers.ts";
import { withoutRecording } from "../record/events.ts";
import { newState } from "../record/tree.ts";
import { addChild, putMember } from "../record/members.ts";
import { defaultResult, newResult } from "../record/results.ts";
import { firstGivenAt, isPattern, standsFor } from "../record/stands_for.ts";
import { returnValueOf, valuedHolderFor } from "../record/answers.ts";

/** A member of a pattern: the data that its earliest result has there, or else another pattern. */
function patternMember(node: State, key: string): unknown {
  const results = standsFor(node).sort((a, b) => firstGivenAt(a) - firstGivenAt(b));
  // Reading it from each result lets a spec refuse a misspelt name.
  const values = results.map((one) => withoutRecording(one, () => one.proxy[key]));
  return values.every(stateOf) ? asPattern(addChild(node, key)).proxy : values[0];
}

function asPattern(node: State): State {
  const accepts = (actual: unknown): boolean =>
    unpatched(() => standsFor(node).includes(stateOf(actual) as State));
  standInTest.set(node, accepts);
  node.missing = (key) => unpatched(() => patternMember(node, key));
  putMember(node, "asymmetricMatch", { value: accepts, configurable: true });
  return node;
}

/** Whether two dinguses have the same path, with matching arguments wherever results have those. */
function* haveSamePath(
  wanted: State | undefined,
  actual: State | undefined,
): Generator<[unknown, unknown], boolean, unknown> {
  for (; wanted !== actual; [wanted, actual] = [wanted.parent, actual.parent]) {
    if (!wanted?.parent || !actual?.parent || wanted.key !== actual.key) return false;
    const [args, others] = [resultArgs.get(wanted), resultArgs.get(actual)];
    const differs = args && others
      ? yield [args, others]
      : wanted.parent === actual.parent || args || others;
    if (differs) return false;
  }
  return true;
}

/** Each call of a pattern, or of one of its members, is the test's and gives another pattern. */
export const PATTERN_RESULTS: ResultPolicy = {
  resultFor: patternResult,
  beforeCall: (node, args) => [unpatched(() => answerPattern(node, args))],
  ruleResult: (node, { args }) => answerPattern(node, args),
  anyResult(node): unknown {
    const answered = unpatched(() => standsFor(node).find(hasAnswer));
    return answered ? returnValueOf(answered) : refuseAnyResult(node);
  },
  afterSetUp(): void {},
  setUpResults(): void {},
  standsFor: haveSamePath,
  inScript: () => SCRIPT_RESULTS,
};

/** In `like`'s function, each call is recorded, and has a result that is named by its arguments. */
const SCRIPT_RESULTS: ResultPolicy = {
  ...PATTERN_RESULTS,
  resultFor(node, args): State {
    const result = newResult(node);
    resultArgs.set(result, args);
    return result;
  },
  beforeCall: () => undefined,
  ruleResult: () => DEFAULT,
  anyResult: (node) => defaultResult(node).proxy,
};

export function refuseAnyResult(node: State): never {
  refuse(() =>
    `${clip(printedName(node))} has no one returnValue: it is distinct, with a result for each ` +
    `argument list. Use Dingus.when(${clip(nameOf(node))}, ...args).returnValue.`
  );
}

/** Stands for the results of the calls of `callee` that match `args`. */
export function patternResult(callee: State, args: unknown[]): State {
  const node = Object.assign(newState(true), { parent: callee, key: RESULT_KEY });
  resultArgs.set(node, checkPattern(args));
  setOptions(node, { results: PATTERN_RESULTS });
  return asPattern(node);
}

/** What `returnValue` reads as where a real function answers, as that of a wrap does. */
export const realResultsOf = perDingus((node) => patternResult(node, [REST]));

export const isPatternValue = (value: unknown): boolean => {
  const node = stateOf(value);
  return !!node && isPattern(node);
};

/** What the test's own call gives, as in `new sdk.Delete(DontCare)`. Nothing is recorded. */
export function answerPattern(node: State, args: unknown[]): unknown {
  const pattern = patternResult(node, args);
  const [callee] = isPattern(node) ? standsFor(node) : [node];
  const holder = callee && valuedHolderFor(callee, args);
  if (!holder) return pattern.proxy;
  const value = fixedValueOf(holder);
  const isOnlyOne = !stateOf(value) ||
    (callee === node && standsFor(pattern).every(({ proxy }) => proxy === value));
  return isOnlyOne ? value : pattern.proxy;
}
