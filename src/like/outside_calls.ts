// The calls that `like`'s function makes of doubles other than the one that it is given. They are
// the test's, so they may build an argument, but they check nothing and don't stay in any record.

import { refuse, unpatched } from "../platform/unpatched.ts";
import { clock, type Interaction, rootOf, type State, stateOf } from "../state.ts";
import { privateStateOf, readWith } from "../values/private_state.ts";
import { clip, FULL, nameOf, show } from "../values/print.ts";
import { objectsWithin } from "../match/matchers.ts";
import { forgetEvents, isCall, PENDING } from "../record/events.ts";
import { showEvent } from "../record/history.ts";
import { isInScript } from "../record/results.ts";
import { hasAnswer, hasOwnBehavior } from "../record/usage.ts";
import { answersFor } from "../record/answers.ts";
import { markAsTests } from "../assert/built_arguments.ts";

export interface OutsideCall {
  node: State;
  call: Interaction;
  /** Whether it can only be for its result: it has no answer, and no other call is making it. */
  isBare: boolean;
}

/** Runs `work`, and adds to `calls` those that it makes outside the tree that `like` gives it. */
export function watchOutsideCalls<R>(calls: OutsideCall[], work: () => R): R {
  const [before, since] = [clock.onEvent, ++clock.now];
  clock.onEvent = (node, call) =>
    unpatched(() => {
      if (!isCall(call) || isInScript(node) || rootOf(node).madeAt >= since) return;
      const isNested = calls.some((other) => other.call.outcome === PENDING);
      const isAnswered = hasOwnBehavior(node) || answersFor(node, call.args).some(hasAnswer);
      calls.push({ node, call, isBare: !isNested && !isAnswered });
    });
  try {
    return work();
  } finally {
    clock.onEvent = before;
  }
}

/** Refuses a call such as `mail.send("ada")`, which reads as a check but would check nothing. */
export function refuseOutsideChecks(calls: OutsideCall[], wanted: Interaction[]): void {
  if (!calls.some(({ isBare }) => isBare)) return;
  const detail = { ...FULL, stable: false, inHistory: false };
  const events = [...wanted, ...calls.map(({ call }) => call)];
  // As text, a result is found behind a member or a further call, and in a template too.
  const uses = events.map(({ args }) => show(args, detail)).join() +
    calls.map(({ node }) => nameOf(node));
  const values: unknown[] = objectsWithin(events.flatMap(({ args }) => args));
  const stored = values.flatMap((value) => privateValuesOf(value as object));
  for (const { node, call, isBare } of calls) {
    const result = stateOf(call.outcome);
    const isUsed = result
      ? (uses + show(stored, detail)).includes(nameOf(result))
      : values.includes(call.outcome);
    if (!isBare || isUsed) continue;
    refuse(() =>
      `like() can't check ${
        clip(showEvent(nameOf(node), call))
      }: its function checks only the dingus ` +
      "that it is given. Join the doubles with Dingus.attach(), and pass the parent to like()."
    );
  }
}

const privateValuesOf = (value: object): unknown[] =>
  stateOf(value)
    ? []
    : privateStateOf(value).readers.filter(({ field }) => field).map((reader) =>
      readWith(reader, value)
    );

export function forgetOutsideCalls(calls: OutsideCall[], since: number): void {
  for (const { call } of calls) markAsTests(call);
  for (const node of new Set(calls.map(({ node }) => node))) forgetEvents(node, since);
}
