// Makes the dingus for an expression such as `db.table(DontCare)`, which stands for many results.

import { refuse, unpatched } from "../platform/unpatched.ts";
import { perDingus, RESULT_KEY, type State, stateOf } from "../state.ts";
import { clip, nameOf, show } from "../values/print.ts";
import { checkPattern, REST } from "../match/matchers.ts";
import { isSameValue } from "../match/compare.ts";
import { withoutRecording } from "./events.ts";
import { newState } from "./tree.ts";
import { addChild, putMember } from "./members.ts";
import { isPattern, standsFor } from "./stands_for.ts";

/** A member of a pattern: the data that its results have there, or else another pattern. */
function patternMember(node: State, key: string): unknown {
  // Reading it from each result lets a spec refuse a misspelt name.
  const values = standsFor(node).map((one) => withoutRecording(one, () => one.proxy[key]));
  if (values.every(stateOf)) return asPattern(addChild(node, key)).proxy;
  if (values.every((value) => isSameValue(value, values[0]))) return values[0];
  refuse(() =>
    `${clip(nameOf(node))} stands for results that differ in ${show(key)}: ${
      clip(show(values))
    }. ` +
    "Give the arguments of one."
  );
}

function asPattern(node: State): State {
  node.accepts = (actual) => unpatched(() => standsFor(node).includes(stateOf(actual) as State));
  node.missing = (key) => unpatched(() => patternMember(node, key));
  putMember(node, "asymmetricMatch", { value: node.accepts, configurable: true });
  return node;
}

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
