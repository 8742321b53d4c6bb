// `Dingus.reset` and `Dingus.resetAll`.

import { isArray } from "../platform/builtins.ts";
import { isObject, ownValue } from "../platform/helpers.ts";
import { refuse } from "../platform/unpatched.ts";
import { codeOf } from "../state/answer.ts";
import { clock, descendants, PLAN_KEY, rootOf, type State, stateOf } from "../state/state.ts";
import { isPlain } from "../values/kinds.ts";
import { closeFault, errorsThrownBy, startPeriod } from "../values/faults.ts";
import {
  areForEachArgs,
  checkCount,
  checkOptions,
  dingusesOfHandles,
  requireStates,
} from "../values/validate.ts";
import { isPattern, standsFor } from "../record/stands_for.ts";
import { isResultTaken, unmatchedCallsOf, usageOf } from "../record/usage.ts";
import { membersAtAnyDepth } from "./blind_spots.ts";

/** Whether this is what a runner passes to a hook, as in `afterEach(Dingus.reset.bind(null, d))`. */
const isHookContext = (value: unknown): boolean =>
  isObject(value) && !isPlain(value) && !isArray(value) && !stateOf(value) &&
  !ownValue(value, PLAN_KEY) && !dingusesOfHandles.has(value);

function forgetRecord(node: State): void {
  const [tree, count] = [rootOf(node), (node.calls?.length ?? 0) + (node.accesses?.length ?? 0)];
  tree.size = Math.max(0, tree.size - count);
  for (const { fault } of [...unmatchedCallsOf(node), ...errorsThrownBy(node)]) closeFault(fault);
  node.otherDouble?.forgetRecord();
  node.forget(clock.now);
}

function forgetAnswers(node: State): void {
  for (const holder of [node, ...node.rules ?? []]) closeFault(codeOf(holder)?.fault);
  for (const rule of node.rules ?? []) closeFault(usageOf(rule).fault);
  node.answer = node.rules = undefined;
  isResultTaken.set(node, undefined);
  if (node.behavior?.isAnswer) node.behavior = undefined;
  node.otherDouble?.forgetAnswers();
}

export function resetDinguses(given: unknown[]): void {
  const args = areForEachArgs(given) || isHookContext(given[1]) ? given.slice(0, 1) : given;
  const options = args[1] as { answers?: boolean } | undefined;
  checkCount("Dingus.reset()", args, stateOf(options) ? 1 : 2);
  const roots = [...requireStates("Dingus.reset()", args[0]).keys()];
  checkOptions("Dingus.reset()", options, ["answers"]);
  const asked = roots.flatMap((root) => isPattern(root) ? standsFor(root) : root);
  // A double of another kind may have a name, and so be a member without being a descendant.
  const others = asked.flatMap(membersAtAnyDepth).flatMap(({ node }) =>
    node.otherDouble?.root ?? []
  );
  for (const node of new Set([...asked, ...others].flatMap(descendants))) {
    forgetRecord(node);
    if (options?.answers) forgetAnswers(node);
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
  startPeriod();
  clock.resetAt = ++clock.now;
  clock.rewrites++;
}
