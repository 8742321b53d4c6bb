// `Dingus.reset` and `Dingus.resetAll`.

import { DEFAULT } from "../types/basic.ts";
import { ownValue } from "../platform/helpers.ts";
import { refuse } from "../platform/unpatched.ts";
import { clock, descendants, rootOf, type State, stateOf } from "../state.ts";
import { checkOptions } from "../values/validate.ts";
import { resultStatusOf } from "../record/answers.ts";

export function resetDinguses(roots: State[], options?: { answers?: boolean }): void {
  checkOptions("Dingus.reset()", options, ["answers"]);
  for (const node of roots.flatMap(descendants)) {
    const [tree, count] = [rootOf(node), (node.calls?.length ?? 0) + (node.accesses?.length ?? 0)];
    tree.size = Math.max(0, tree.size - count);
    node.forget(clock.now);
    if (!options?.answers) continue;
    Object.assign(node, { value: DEFAULT, effect: undefined, verb: undefined, rules: undefined });
    resultStatusOf(node).isResultTaken = false;
    if (node.behavior?.isAnswer) node.behavior = undefined;
  }
  clock.rewrites++;
}

/** It has no parameter, which Jest and Bun would take for `done`, and Vitest for fixtures. */
export function resetAll(): void {
  const given: unknown = arguments[0];
  if (stateOf(given) || ownValue(given, "answers") !== undefined) {
    refuse(() =>
      "Dingus.resetAll() takes no dingus and no options, and keeps every answer. For one dingus, " +
      "use Dingus.reset(dingus, { answers })."
    );
  }
  clock.resetAt = ++clock.now;
  clock.rewrites++;
}
