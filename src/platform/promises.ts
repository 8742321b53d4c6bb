// Asks the runtime whether a promise has settled, which the language can't tell. Nothing here looks
// into the promise's value.

import { NativePromise } from "./builtins.ts";
import { attempt } from "./helpers.ts";
import { bun, denoCore, isBun, isDeno } from "./runtime.ts";
import { findBuiltin } from "./builtin_modules.ts";

/** Runs in a context with a microtask queue of its own, which Node empties before it returns. */
const PEEK_SOURCE = `((seen) => Promise.prototype.then.call(
  promise, (value) => seen.push("fulfilled", value), (error) => seen.push("rejected", error)
))(seen)`;
let peekInNode: ((promise: unknown) => unknown[]) | undefined;

function makeNodePeek(): (promise: unknown) => unknown[] {
  const vm = findBuiltin("node:vm");
  if (!vm) return () => [];
  const context = vm.createContext({}, { microtaskMode: "afterEvaluate" });
  const script = new vm.Script(PEEK_SOURCE);
  return (promise) => {
    const seen: unknown[] = [];
    attempt(() => script.runInContext(Object.assign(context, { promise, seen })));
    Object.assign(context, { promise: undefined, seen: undefined });
    return seen;
  };
}

/**
 * If a promise is known to have settled already, with something other than `unwanted`, gives one
 * with the same outcome. A browser never knows.
 */
export function ifSettledWithout(promise: Promise<unknown>, unwanted: unknown): unknown {
  if (isBun) {
    return bun.peek.status(promise) !== "pending" && bun.peek(promise) !== unwanted && promise;
  }
  if (isDeno) {
    const [state, value] = attempt(() => denoCore.getPromiseDetails(promise)) ?? [];
    return !!state && value !== unwanted && promise;
  }
  const [state, value] = (peekInNode ??= makeNodePeek())(promise);
  // Looking has marked the rejection as handled, and a new one is still reported if nobody waits.
  if (state === "rejected") return NativePromise.reject(value);
  return !!state && value !== unwanted && promise;
}
