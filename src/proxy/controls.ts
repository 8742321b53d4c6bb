// The control members, such as `calls` and `returnValue`, and `Dingus.recorder`, which has only those.

import type { Key } from "../types/basic.ts";
import { defineProperty, Proxy, setOn } from "../platform/builtins.ts";
import { tableOf } from "../platform/helpers.ts";
import { clock, type State } from "../state.ts";
import { hasRealMember } from "../record/members.ts";
import { returnValueOf, setReturnValue, setSideEffect } from "../record/answers.ts";
import { refuseSetting } from "../record/when.ts";
import { reportedCalls } from "../assert/blind_spots.ts";
import { callsMember } from "../assert/call_lists.ts";
import { ASSERTIONS, readAssertion } from "../assert/assertions.ts";

/** A name that belongs to the library, such as `calls` or `assertCall`. */
interface Control {
  get(node: State): unknown;
  set?(node: State, value: unknown): void;
}

export const CONTROLS = tableOf<Control>({
  calls: { get: callsMember },
  called: { get: (node) => reportedCalls(node).length > 0 },
  callCount: { get: (node) => reportedCalls(node).length },
  returnValue: {
    get(node): unknown {
      clock.lastCheckAt = clock.now;
      return returnValueOf(node);
    },
    set: (node, value) => setReturnValue(node, node, value),
  },
  sideEffect: {
    get: (node) => node.effect?.given,
    set: (node, given) => setSideEffect(node, node, given),
  },
});
for (const [name, form] of Object.entries(ASSERTIONS)) {
  CONTROLS[name] = { get: (node) => readAssertion(node, name, form) };
}

export function createRecorder(node: State): object {
  const controls = {};
  for (const [name, { get, set }] of Object.entries(CONTROLS)) {
    const setter = set && { set: (value: unknown) => set(node, value) };
    defineProperty(controls, name, { get: () => get(node), ...setter, enumerable: true });
  }
  return new Proxy(controls, {
    set: (_, key, value) =>
      CONTROLS[key]?.set ? setOn(controls, key, value) : refuseSetting(key, "a recorder"),
  });
}

/** The control member that a write to `key` is meant for, if there is one. */
export function settableControl(node: State, key: Key): Control["set"] {
  const set = CONTROLS[key]?.set;
  return set && !hasRealMember(node, key) ? set : undefined;
}
