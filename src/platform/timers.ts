// Waits for real time, even under fake timers.

import type { Any } from "../types/basic.ts";
import { host } from "./builtins.ts";
import { refuse, unpatched } from "./unpatched.ts";
import { clearTimer, isAtLeastVersion, isBun, isDeno, setTimer } from "./runtime.ts";

/**
 * Calls `done` after a real time, and gives what cancels that. Fake timers may have replaced
 * `setTimeout` before the library loaded, so it waits on shared memory where there is that.
 */
export function afterRealTime(ms: number, done: () => void): () => void {
  const { Atomics, SharedArrayBuffer, MessageChannel } = host;
  if (!Atomics?.waitAsync || !SharedArrayBuffer) {
    const timer = setTimer(done, ms);
    return () => clearTimer(timer);
  }
  if (isBun && !isAtLeastVersion(1, 5) && setTimer.clock === true) {
    refuse(() => "This Bun's fake timers stop every clock. Call jest.useRealTimers() first.");
  }
  // An open port keeps the process alive, which the wait itself doesn't.
  const { port1, port2 } = MessageChannel ? new MessageChannel() : {} as Any;
  if (port1) port1.onmessage = done;
  const cell = new Int32Array(new SharedArrayBuffer(4));
  let isOver = false;
  function end(): void {
    isOver = true;
    Atomics.notify(cell, 0);
    port1?.close();
    port2?.close();
  }
  const ring = (): void => isOver ? undefined : (unpatched(end), done());
  // Before 2.8, Deno sleeps on past the end of such a wait.
  if (isDeno && !isAtLeastVersion(2, 8)) host.AbortSignal.timeout(ms).onabort = ring;
  else Atomics.waitAsync(cell, 0, 0, Math.max(ms, 1)).value.then(ring);
  return end;
}
