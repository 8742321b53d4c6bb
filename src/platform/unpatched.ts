// Puts patched built-ins back while the library works. Otherwise `patch(Array.prototype, "map")`
// would break the library, and record the library's own calls.

import type { Key } from "../types/basic.ts";
import {
  defineProperty,
  deleteProperty,
  type Descriptor,
  getOwnPropertyDescriptor,
} from "./builtins.ts";

/** A patched built-in: the real property, and the one that the test has put there. */
export interface Swap {
  target: object;
  key: Key;
  real: Descriptor;
  shown: Descriptor;
}
export const swaps: Swap[] = [];
let showingReal = false;

export function writeOwn(target: object, key: Key, descriptor: Descriptor): boolean {
  return descriptor ? defineProperty(target, key, descriptor) : deleteProperty(target, key);
}

function showBuiltins(real: boolean): void {
  if (real === showingReal) return;
  showingReal = real;
  for (let i = 0; i < swaps.length; i++) {
    const swap = swaps[i] as Swap;
    if (real) swap.shown = getOwnPropertyDescriptor(swap.target, swap.key);
    writeOwn(swap.target, swap.key, real ? swap.real : swap.shown);
  }
}

function withBuiltins<R>(real: boolean, work: () => R): R {
  const before = showingReal;
  showBuiltins(real);
  try {
    return work();
  } finally {
    showBuiltins(before);
  }
}

/** Runs the library's own work with every patched built-in put back for the moment. */
export function unpatched<R>(work: () => R): R {
  return withBuiltins(true, work);
}
/** Runs the user's code from within that work, with their patches in force. */
export function asPatched<R>(work: () => R): R {
  return withBuiltins(false, work);
}

/** Refuses bad input. The message is built lazily, with the real built-ins. */
export function refuse(message: () => string, Kind = (): ErrorConstructor => TypeError): never {
  throw unpatched(() => new (Kind())(message()));
}
