// The calls that `like`'s function makes of doubles other than the one that it is given. They are
// the test's, so they may build an argument, but they check nothing and don't stay in any record.

import { unpatched } from "../platform/unpatched.ts";
import { clock, type Interaction, rootOf, type State } from "../state.ts";
import { forgetEvents, isCall } from "../record/events.ts";
import { isInScript } from "../record/results.ts";
import { markAsTests } from "../assert/built_arguments.ts";

export interface OutsideCall {
  node: State;
  call: Interaction;
}

/** Runs `work`, and adds to `calls` those that it makes outside the tree that `like` gives it. */
export function watchOutsideCalls<R>(calls: OutsideCall[], work: () => R): R {
  const [before, since] = [clock.onEvent, ++clock.now];
  clock.onEvent = (node, call) =>
    unpatched(() => {
      if (!isCall(call) || isInScript(node) || rootOf(node).madeAt >= since) return;
      calls.push({ node, call });
    });
  try {
    return work();
  } finally {
    clock.onEvent = before;
  }
}

export function forgetOutsideCalls(calls: OutsideCall[], since: number): void {
  for (const { call } of calls) markAsTests(call);
  for (const node of new Set(calls.map(({ node }) => node))) forgetEvents(node, since);
}
