// The control members, such as `calls` and `returnValue`, and `Dingus.recorder`, which has only those.

import type { Key } from "../types/basic.ts";
import { defineProperty, Proxy, setOn } from "../platform/builtins.ts";
import { tableOf } from "../platform/helpers.ts";
import { unpatched } from "../platform/unpatched.ts";
import { codeOf } from "../state/answer.ts";
import type { State } from "../state/state.ts";
import { hasRealMember } from "../record/members.ts";
import { isPattern } from "../record/stands_for.ts";
import { setUpAll } from "../record/set_up.ts";
import { returnValueOf, setReturnValue, setSideEffect } from "../record/answers.ts";
import { refuseSetting } from "../record/when.ts";
import { reportedCalls } from "../assert/blind_spots.ts";
import { noteCheckTime } from "../assert/built_arguments.ts";
import { callsMember } from "../assert/call_lists.ts";
import { ASSERTIONS, readAssertion } from "../assert/assertions.ts";

/** A name that belongs to the library, such as `calls` or `assertCall`. */
export interface Control {
  get(node: State): unknown;
  set?(node: State, value: unknown): void;
}

function setOnAll(node: State, set: typeof setReturnValue, value: unknown): void {
  if (!isPattern(node)) return set(node, node, value);
  unpatched(() => setUpAll(node, (one) => set(one, one, value)));
}

export const CONTROLS = tableOf<Control>({
  calls: { get: callsMember },
  called: { get: (node) => reportedCalls(node).length > 0 },
  callCount: { get: (node) => reportedCalls(node).length },
  returnValue: {
    get(node): unknown {
      noteCheckTime();
      return returnValueOf(node);
    },
    set: (node, value) => setOnAll(node, setReturnValue, value),
  },
  sideEffect: {
    get: (node) => codeOf(node)?.given,
    set: (node, given) => setOnAll(node, setSideEffect, given),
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
