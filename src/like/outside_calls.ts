// The calls that `like`'s function makes of doubles other than the one that it is given. They are
// the test's, so they may build an argument, but they check nothing and don't stay in any record.

import { unpatched } from "../platform/unpatched.ts";
import { watchWhile } from "../state/seams.ts";
import { clock, type Interaction, rootOf, type State } from "../state/state.ts";
import { forgetEvents, isCall } from "../record/events.ts";
import { markAsTests } from "../assert/built_arguments.ts";

export interface OutsideCall {
  node: State;
  call: Interaction;
}

/** Runs `work`, and adds to `calls` those that it makes of doubles that it has not made itself. */
export function watchOutsideCalls<R>(calls: OutsideCall[], work: () => R): R {
  const madeHere = new Set<State>();
  const onNewRoot = (node: State): void => void unpatched(() => madeHere.add(node));
  const onEvent = (node: State, call: Interaction): void =>
    unpatched(() => {
      if (isCall(call) && !node.otherDouble && !madeHere.has(rootOf(node))) {
        calls.push({ node, call });
      }
    });
  clock.now++;
  return watchWhile({ onNewRoot, onEvent }, work);
}

export function forgetOutsideCalls(calls: OutsideCall[], since: number): void {
  for (const { call } of calls) markAsTests(call);
  for (const node of new Set(calls.map(({ node }) => node))) forgetEvents(node, since);
}
