// Makes the dingus for an expression such as `db.table(DontCare)`, which stands for many results.

import { unpatched } from "../platform/unpatched.ts";
import { perDingus, RESULT_KEY, type State, stateOf } from "../state.ts";
import { checkPattern, REST } from "../match/matchers.ts";
import { withoutRecording } from "./events.ts";
import { newState } from "./tree.ts";
import { addChild, putMember } from "./members.ts";
import { firstGivenAt, isPattern, standsFor } from "./stands_for.ts";

/** A member of a pattern: the data that its earliest result has there, or else another pattern. */
function patternMember(node: State, key: string): unknown {
  const results = standsFor(node).sort((a, b) => firstGivenAt(a) - firstGivenAt(b));
  // Reading it from each result lets a spec refuse a misspelt name.
  const values = results.map((one) => withoutRecording(one, () => one.proxy[key]));
  return values.every(stateOf) ? asPattern(addChild(node, key)).proxy : values[0];
}

function asPattern(node: State): State {
  node.accepts = (actual) => unpatched(() => standsFor(node).includes(stateOf(actual) as State));
  node.missing = (key) => unpatched(() => patternMember(node, key));
  putMember(node, "asymmetricMatch", { value: node.accepts, configurable: true });
  return node;
}

/** Stands for the results of the calls of `callee` that match `args`. */
export function patternResult(callee: State, args: unknown[]): State {
  const place = { parent: callee, key: RESULT_KEY, args: checkPattern(args), distinct: true };
  return asPattern(Object.assign(newState(true), place));
}

/** What `returnValue` reads as where a real function answers, as that of a wrap does. */
export const realResultsOf = perDingus((node) => patternResult(node, [REST]));

export const isPatternValue = (value: unknown): boolean => {
  const node = stateOf(value);
  return !!node && isPattern(node);
};
