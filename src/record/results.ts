// The dingus that a call gives when the test has set no answer.

import { RESULT_KEY, type State } from "../state/state.ts";
import { newChild } from "./tree.ts";

export const newResult = (node: State): State =>
  node.memberSource?.result?.(node) ?? newChild(node, RESULT_KEY);

export function defaultResult(node: State): State {
  return node.result ??= newResult(node);
}

export function resultFor(node: State, args: unknown[]): State {
  const { results } = node.options;
  return results ? results.resultFor(node, args) : defaultResult(node);
}
