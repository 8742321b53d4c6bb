// Lets a result act as a promise of itself, so that code can `await` it or call its `then`.

import type { Fn, Key } from "../types/basic.ts";
import { apply, getFrom, Proxy } from "../platform/builtins.ts";
import { runAsPromise } from "../platform/helpers.ts";
import { refuse, unpatched } from "../platform/unpatched.ts";
import { clock, RESULT_KEY, type State } from "../state/state.ts";
import { clip, nameOf, showStep } from "../values/print.ts";
import { CONTROL_NAMES } from "../assert/assertions.ts";

/** The dingus whose `then` is hidden just now, so that a promise can take it as its value. */
let resolving: State | undefined;
let resolvingSince = 0;

function whileResolving<R>(node: State, work: () => R): R {
  const before = resolving;
  resolving = node;
  resolvingSince = clock.now;
  try {
    return work();
  } finally {
    resolving = before;
  }
}

/**
 * Whether `then` must be hidden just now. A promise that resolves with a thenable calls its `then`
 * for ever.
 */
export const isResolving = (node: State): boolean =>
  resolving === node && resolvingSince === clock.now;

export const isThenable = (node: State): boolean => node.key === RESULT_KEY && !isResolving(node);

/** `then`, `catch` or `finally` of a real promise that is fulfilled with the dingus. */
export function promiseMethod(node: State, key: Key): Fn {
  function method(first: unknown, second: unknown): unknown {
    const promise = whileResolving(node, () => runAsPromise(() => node.proxy));
    // A pair of handlers may be another promise's resolvers, which would ask for `then` for ever.
    const resolves = key === "then" && typeof first === "function" && typeof second === "function";
    const handler = resolves ? (value: unknown) => whileResolving(node, () => first(value)) : first;
    return unpatched(() => apply(getFrom(promise, key), promise, [handler, second]));
  }
  const refuseControl = (): never =>
    refuse(() => {
      const name = clip(nameOf(node) + showStep(key));
      return `${name} is a promise's method, not a dingus. To set or check it, assign ` +
        `${String(key)} itself first: ${name} = Dingus().`;
    });
  const get = (_: Fn, name: Key): unknown =>
    name in CONTROL_NAMES ? refuseControl() : getFrom(method, name);
  return new Proxy(method, { get, set: refuseControl });
}
