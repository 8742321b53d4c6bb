// `Dingus.waitFor`: tries a check until it holds, or the time is up.

import type { WaitForOptions } from "../types/dingus.ts";
import type { Fn } from "../types/basic.ts";
import { defineProperty, NativePromise } from "../platform/builtins.ts";
import { dataProperty } from "../platform/helpers.ts";
import { framesOf, startStackAt } from "../platform/stack.ts";
import { refuse, unpatched } from "../platform/unpatched.ts";
import { afterRealTime } from "../platform/timers.ts";
import { stateOf } from "../state/state.ts";
import { clip, show } from "../values/print.ts";
import { AssertionError, waiting } from "../values/faults.ts";
import { checkOptions } from "../values/validate.ts";

function checkWait(check: unknown, options: WaitForOptions | undefined): number {
  checkOptions("Dingus.waitFor()", options, ["timeout"]);
  if (typeof check !== "function" || stateOf(check)) {
    refuse(() =>
      `Dingus.waitFor() needs a function to try, such as () => d.assertCall(), not ${
        clip(show(check))
      }.`
    );
  }
  const { timeout = 1000 } = options ?? {};
  if (typeof timeout === "number" && timeout >= 0) return Math.min(timeout, 2 ** 31 - 1);
  refuse(() => `The option "timeout" is a number of milliseconds, not ${show(timeout)}.`);
}

export function waitFor(check: Fn, options?: WaitForOptions): Promise<unknown> {
  return new NativePromise((resolve, reject) => {
    const timeout = unpatched(() => checkWait(check, options));
    // Made now, while the test's line is on the stack.
    const own = new AssertionError();
    startStackAt(own, waitFor);
    const ownFailure = (what: string): Error =>
      withMessage(own, `The check of Dingus.waitFor() ${what} after ${timeout} ms.`);
    let lastFailure = (): unknown => ownFailure("had not settled");
    let [pause, isOver, cancelPause] = [1, false, (): void => {}];
    let cancelDeadline = unpatched(() => afterRealTime(timeout, allowLastTry));
    // On a machine that has stalled, the code's own timers and the next try are overdue too.
    function allowLastTry(): void {
      cancelDeadline = unpatched(() => afterRealTime(pause + 2, () => end(reject, lastFailure())));
    }
    waiting.count++;
    function end(settle: Fn, outcome: unknown): void {
      if (!isOver) waiting.count--;
      isOver = true;
      unpatched(cancelPause);
      unpatched(cancelDeadline);
      settle(outcome);
    }
    async function tryOnce(): Promise<void> {
      try {
        const result = await check();
        if (result !== false) return end(resolve, result);
        lastFailure = () => ownFailure("still gave false");
      } catch (error) {
        lastFailure = () => withCallerOf(own, error);
      }
      if (!isOver) cancelPause = unpatched(() => afterRealTime(pause, tryOnce));
      if (pause < 16) pause *= 2;
    }
    tryOnce();
  });
}

/** Gives a message to an error that was made before that was known. */
function withMessage(error: Error, message: string): Error {
  const stack = unpatched(() =>
    typeof error.stack === "string"
      ? error.stack.replace(/^\w*Error.*/, `${error.name}: ${message}`)
      : error.stack
  );
  defineProperty(error, "message", dataProperty(message, false));
  defineProperty(error, "stack", dataProperty(stack, false));
  return error;
}

/** Adds the line that waits to the stack of a failed check, which was run from a timer. */
function withCallerOf(waiter: Error, error: unknown): unknown {
  return unpatched(() => {
    const caller = /\n\s+at .*/.exec(`${waiter.stack}`)?.[0];
    if (!caller || !(error instanceof AssertionError) || typeof error.stack !== "string") {
      return error;
    }
    // Where the check's own line is there, that comes first.
    const hasOwnLine = framesOf(error)[0]?.[0] === framesOf(waiter)[0]?.[0];
    const stack = hasOwnLine
      ? error.stack + caller
      : error.stack.replace(/(\n {4}at .*)*$/, (frames) => caller + frames);
    defineProperty(error, "stack", dataProperty(stack, false));
    return error;
  });
}
