// Puts patched built-ins back while the library works. Otherwise `patch(Array.prototype, "map")`
// would break the library, and record the library's own calls.

import type { Fn, Key } from "../types/basic.ts";
import {
  defineProperty,
  deleteProperty,
  type Descriptor,
  getOwnPropertyDescriptor,
} from "./builtins.ts";
import { attempt } from "./helpers.ts";
import { startStackAt, startStackOutside } from "./stack.ts";

/** A built-in that a test has patched: the `real` property, and the one `shown` to the test. */
export interface PatchedBuiltin {
  target: object;
  key: Key;
  real: Descriptor;
  shown: Descriptor;
}
export const patchedBuiltins: PatchedBuiltin[] = [];
let showingReal = false;

export function writeOwn(target: object, key: Key, descriptor: Descriptor): boolean {
  return descriptor ? defineProperty(target, key, descriptor) : deleteProperty(target, key);
}

function showBuiltins(real: boolean): void {
  if (real === showingReal) return;
  showingReal = real;
  for (let i = 0; i < patchedBuiltins.length; i++) {
    const builtin = patchedBuiltins[i] as PatchedBuiltin;
    if (real) builtin.shown = getOwnPropertyDescriptor(builtin.target, builtin.key);
    writeOwn(builtin.target, builtin.key, real ? builtin.real : builtin.shown);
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

/**
 * Throws a TypeError for bad input. The message is built only then, and with the real built-ins.
 */
export function refuse(
  message: () => string,
  errorClass = (): ErrorConstructor => TypeError,
): never {
  throw unpatched(() => {
    const error = lastRefusal = new (errorClass())(message());
    attempt(() => startStackOutside(error));
    return error;
  });
}

let lastRefusal: Error | undefined;

/** Makes a public function of `work`, whose refusals have a stack that starts at the caller's line. */
export function makePublic(work: (args: unknown[], self: Fn) => unknown): Fn {
  return function call(...args: unknown[]): unknown {
    try {
      return patchedBuiltins.length ? unpatched(() => work(args, call)) : work(args, call);
    } catch (error) {
      if (error && error === lastRefusal) unpatched(() => startStackAt(error as Error, call));
      throw error;
    }
  };
}
