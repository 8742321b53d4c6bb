// Passes what a test sets on a pattern, such as `db.table(DontCare)`, on to each of its results.

import { refuse } from "../platform/unpatched.ts";
import { resultArgs } from "../state/seams.ts";
import { type Fault, parentOf, RESULT_KEY, type State, stateOf } from "../state/state.ts";
import { clip, nameOf } from "../values/print.ts";
import { inFaultGroup } from "../values/faults.ts";
import { withoutRecording } from "./events.ts";
import { isPattern } from "./stands_for.ts";

/** Does `setUp` to each dingus that `node` stands for, and to each such result that is made later. */
export function setUpAll(node: State, setUp: (target: State) => void): void {
  if (!isPattern(node)) return setUp(node);
  // An answer that is set through a pattern is used once any of the results has used it.
  const group: Fault[] = [];
  passSetUpOn(node, (target) => inFaultGroup(group, () => setUp(target)));
}

function passSetUpOn(node: State, setUp: (target: State) => void): void {
  if (!isPattern(node)) return setUp(node);
  const { key } = node;
  passSetUpOn(parentOf(node), (from) => {
    if (key !== RESULT_KEY) {
      const member = stateOf(withoutRecording(from, () => from.proxy[key]));
      return member && setUp(member);
    }
    const { results } = from.options;
    if (!results) {
      const name = clip(nameOf(from));
      refuse(() =>
        `Cannot set anything on ${name}.returnValue: the real function gives its own result. ` +
        `Assign one first, as in ${name}.returnValue = Dingus().`
      );
    }
    results.setUpResults(from, resultArgs.get(node) ?? [], setUp);
  });
}
