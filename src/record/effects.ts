// Makes the answers that run code for each call: a function, an error or a list of results.

import type { Any, Fn } from "../types/basic.ts";
import {
  apply,
  construct,
  getPrototypeOf,
  isArray,
  ITERATOR,
  NativeError,
} from "../platform/builtins.ts";
import { append, isObject, ownValue, tagOf } from "../platform/helpers.ts";
import { refuse, unpatched } from "../platform/unpatched.ts";
import { isClassSyntax, isNative, spellsDefault } from "../source/functions.ts";
import type { CodeAnswer, PendingCall } from "../state/answer.ts";
import { type State, stateOf } from "../state/state.ts";
import { ERROR_KIND } from "../values/kinds.ts";
import { kindOf } from "../values/host_values.ts";
import { clip, plural, printedName, show } from "../values/print.ts";
import { closeFault, refuseUse } from "../values/faults.ts";

/** Goes by the prototype: DOMException and older classes are linked to Error by that alone. */
function isErrorClass(value: unknown): value is new () => Error {
  if (typeof value !== "function" || stateOf(value)) return false;
  for (let at = ownValue(value, "prototype"); isObject(at); at = getPrototypeOf(at)) {
    const maker = ownValue(at, "constructor");
    // Each realm has an Error of its own.
    if (ownValue(maker, "name") === "Error" && unpatched(() => isNative(maker))) return true;
    if (at === NativeError.prototype as unknown) return true;
  }
  return false;
}

/** Whether a `sideEffect` throws this value, as it does an Error or an Error class. */
const isThrowable = (value: unknown): boolean =>
  isErrorClass(value) || (isObject(value) && unpatched(() => kindOf(value)) === ERROR_KIND);

/** What a call throws for `error`: any value, or a new one of an Error class. */
export function raise(error: unknown): never {
  throw isErrorClass(error) ? new error() : error;
}

export const throwing = (error: unknown): CodeAnswer => ({ kind: "code", run: () => raise(error) });

/**
 * Runs a function, or makes an instance of a class. Only a function that may give `Dingus.DEFAULT` in
 * a promise has that promise watched. Any other's is returned untouched, since code may compare it.
 */
export function running(code: Fn): CodeAnswer {
  return unpatched(() => {
    const isClass = isClassSyntax(code);
    return {
      kind: "code",
      run: ({ self, args }) => isClass ? construct(code, args) : apply(code, self, args),
      given: code,
      mayFallBack: tagOf(code) === "AsyncFunction" || spellsDefault(code),
    };
  });
}

/** Gives the next item at each call. Items are kept, so that `Dingus.copy` can go on from there. */
function givingItems(given: Iterable<unknown>): CodeAnswer {
  const items: unknown[] = isArray(given) ? given : [];
  const source = isArray(given) ? undefined : (given as Any)[ITERATOR]() as Iterator<unknown>;
  function run(this: CodeAnswer, { node }: PendingCall): unknown {
    const { used = 0 } = this;
    const next = used < items.length ? undefined : source?.next();
    if (next && !next.done) append(items, next.value);
    if (used < items.length) {
      if ((this.used = used + 1) === items.length) closeFault(this.fault);
      return isThrowable(items[used]) ? raise(items[used]) : items[used];
    }
    const message = (): string =>
      `The sideEffect of ${printedName(node)} ran out after ${plural(items.length, "item")}. ` +
      "Give it one item for each call.";
    refuseUse(node, message, () => Error);
  }
  return { kind: "code", run, given };
}

export function answerOfSideEffect(node: State, given: unknown): CodeAnswer {
  if (isThrowable(given)) return { ...throwing(given), given };
  if (typeof given === "function") return running(given as Fn);
  if (isObject(given) && typeof given[ITERATOR] === "function") return givingItems(given as Any);
  refuse(() =>
    `Cannot use ${clip(show(given))} as the sideEffect of ${printedName(node)}: it takes a ` +
    "function, an Error or an iterable. For a fixed result, set returnValue."
  );
}
