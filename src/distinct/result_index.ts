// Finds the result that an argument list has had before, without comparing it with all the others.

import { isArray } from "../platform/builtins.ts";
import { addTo, attempt } from "../platform/helpers.ts";
import { perDingus } from "../state/extras.ts";
import { resultArgs } from "../state/seams.ts";
import { RESULT_KEY, type State, stateOf } from "../state/state.ts";
import { INSTANCE_KIND, OPAQUE_KIND } from "../values/kinds.ts";
import { kindOf } from "../values/host_values.ts";
import { hasOnlyVisibleState } from "../values/private_state.ts";
import { copyArguments } from "../values/clone.ts";
import { findMismatch, fingerprint } from "../match/compare.ts";
import { newResult } from "../record/results.ts";

const identities = new WeakMap<object, number>();

let identityCount = 0;

/** What stands in a fingerprint for an object that is no plain data. Equal ones get the same. */
function nameForIndex(value: object, depth = 2): unknown {
  const kind = kindOf(value);
  if (kind === OPAQUE_KIND && !hasOnlyVisibleState(value)) {
    const itself = stateOf(value) ?? value;
    if (!identities.has(itself)) identities.set(itself, ++identityCount);
    return identities.get(itself);
  }
  // What isn't copied, such as an instance, may change after the call, and so can't go by content.
  const content = kind.blank && depth > 0 ? attempt(() => kind.content?.(value)) : undefined;
  if (content instanceof Uint8Array) {
    return content.reduce((hash, byte) => Math.imul(hash ^ byte, 0x01000193), 1);
  }
  const nameOfPart = (part: unknown): unknown =>
    fingerprint(part, (inner) => nameForIndex(inner, depth - 1));
  return kind.unordered && isArray(content) ? content.map(nameOfPart).sort() : nameOfPart(content);
}

/** The results of a dingus, by the fingerprint of their arguments. */
const resultIndexOf = perDingus((node) => {
  const index = new Map<string | undefined, State[]>();
  for (const { key, node: result } of node.edges ?? []) {
    const args = key === RESULT_KEY && resultArgs.get(result);
    if (args) addTo(index, fingerprint(args, nameForIndex), result);
  }
  return index;
});

/** The result for these arguments. Data among them is copied, as code may change and reuse it. */
export function findOrMakeResult(
  node: State,
  args: unknown[],
  onNew: (made: State) => void,
): State {
  const [index, print] = [resultIndexOf(node), fingerprint(args, nameForIndex)];
  const known = index.get(print)?.find((result) => !findMismatch(resultArgs.get(result), args));
  if (known) return known;
  const made = newResult(node);
  resultArgs.set(made, copyArguments(args, INSTANCE_KIND));
  addTo(index, print, made);
  onNew(made);
  return made;
}
