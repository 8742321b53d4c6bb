// The streams and slices that a handle of `Dingus.open` gives. They are real, so that native code
// takes them, and yet a test can set or check them through `returnValue`, as it can any result.

import type { Fn } from "../types/basic.ts";
import { apply, defineProperty, hasOwn } from "../platform/builtins.ts";
import { dataProperty, findProperty } from "../platform/helpers.ts";
import { unpatched } from "../platform/unpatched.ts";
import { perRecord } from "../state/extras.ts";
import type { CallBehavior } from "../state/seams.ts";
import { RESULT_KEY, type State } from "../state/state.ts";
import { namesIn } from "../values/kinds.ts";
import { nameOf } from "../values/print.ts";
import { newChild, newRoot } from "../record/tree.ts";
import { defaultResult } from "../record/results.ts";
import { methodOf } from "../proxy/create.ts";
import { wrapOf } from "./wrap.ts";

/** The dingus that records what the code does with a method's real results. No history shows it. */
const resultSpyOf = perRecord((): { spy?: State } => ({}));

/** Methods that a stream calls by itself, at any time. */
const STREAM_INTERNALS = /^(_|(emit|push|read)$)/;
let realMethodDepth = 0;

/** Records a call, unless the real object makes it in the course of another. */
const callingReal = (method: Fn): CallBehavior => ({
  isShared: true,
  isUnrecorded: () => realMethodDepth > 0,
  answer(_node, self, args): unknown {
    realMethodDepth++;
    try {
      return apply(method, self, args);
    } finally {
      realMethodDepth--;
    }
  },
});

function spyOnMethods(real: object, spy: State): void {
  for (const name of namesIn(real)) {
    const method = findProperty(real, name)?.value;
    if (typeof method !== "function" || hasOwn(real, name) || STREAM_INTERNALS.test(name)) continue;
    const child = methodOf(spy, name);
    child.behavior = callingReal(method);
    defineProperty(real, name, dataProperty(child.proxy, false));
  }
}

/** The behavior of a method that gives such an object, unless the test took its `returnValue` first. */
export const givingRealResult = (make: (args: unknown[]) => unknown): CallBehavior => ({
  result: (node) => (resultSpyOf(node).spy ?? defaultResult(node)).proxy,
  answer: (node, _self, args) =>
    node.result?.proxy ?? unpatched(() => {
      const real = make(args) as object;
      spyOnMethods(real, resultSpyOf(node).spy ??= newRoot(`${nameOf(node)}()`));
      return real;
    }),
});

/**
 * The behavior of a method that gives something to write to. Its result is a wrap, so a history has
 * what was written, and each call after the first puts a new real object behind that.
 */
export function givingWrappedResult(make: () => object): CallBehavior {
  const resultOf = (node: State): State =>
    node.result ??= unpatched(() => wrapOf(make(), () => newChild(node, RESULT_KEY, false), false));
  return {
    result: (node) => resultOf(node).proxy,
    answer(node): unknown {
      const { memberSource, proxy, edges } = resultOf(node);
      if (memberSource && edges?.some(({ node }) => node.calls)) {
        memberSource.real = unpatched(make);
      }
      return proxy;
    },
  };
}
