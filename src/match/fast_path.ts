// Matches small plain data, which most arguments are, without the general comparison. It must
// always agree with that, and gives `undefined` where it can't tell.

import { isArray, OBJECT_PROTOTYPE } from "../platform/builtins.ts";
import { isObject, type Table } from "../platform/helpers.ts";
import { STATE_KEY } from "../state/state.ts";
import { REST } from "./matchers.ts";
import { ABSENT, findArgsMismatch, findMismatch, isSameValue } from "./compare.ts";

const ARRAY_PROTOTYPE = Array.prototype;

/** Whether an object is a plain one or an array of this realm, and no dingus. */
function isSimple(value: Table<unknown>, prototype: object): boolean {
  try {
    // `stateOf` sees objects of every shape, so the JIT compiler can't make its read as quick as
    // this one.
    return value[STATE_KEY] === undefined && Object.getPrototypeOf(value) === prototype &&
      isArray(value) === (prototype === ARRAY_PROTOTYPE);
  } catch {
    return false; // Someone else's Proxy, strict or revoked.
  }
}

/** Wanted plain data with its keys listed once, to be compared with many values. */
interface PlainShape {
  prototype: object;
  length: unknown;
  keys: string[];
  /** For each key, a primitive or another shape. */
  parts: unknown[];
}

/** `wanted` as a primitive or a Shape, or `ABSENT` if it holds anything but plain data. */
export function shapeOf(wanted: unknown, depth = 4): unknown {
  if (typeof wanted !== "object" || !isObject(wanted)) return isObject(wanted) ? ABSENT : wanted;
  const prototype = isArray(wanted) ? ARRAY_PROTOTYPE : OBJECT_PROTOTYPE;
  if (
    !depth || !isSimple(wanted, prototype) || "asymmetricMatch" in wanted || "$$typeof" in wanted
  ) return ABSENT;
  if (Object.getOwnPropertySymbols(wanted).length) return ABSENT;
  const keys = Object.keys(wanted);
  const parts = Object.values(wanted);
  for (let i = 0; i < parts.length; i++) {
    if (isObject(parts[i]) && (parts[i] = shapeOf(parts[i], depth - 1)) === ABSENT) return ABSENT;
  }
  return {
    prototype,
    length: prototype === OBJECT_PROTOTYPE ? undefined : wanted["length"],
    keys,
    parts,
  };
}

export function fitsShape(shape: unknown, given: unknown): boolean | undefined {
  if (typeof shape !== "object" || shape === null) return isSameValue(shape, given);
  if (typeof given !== "object" || given === null) return false;
  const actual = given as Table<unknown>;
  const { prototype, length, keys, parts } = shape as PlainShape;
  if (!isSimple(actual, prototype)) return undefined;
  if (length !== undefined && actual["length"] !== length) return false;
  for (let i = 0; i < keys.length; i++) {
    const part = parts[i];
    const value = actual[keys[i] as string];
    const fits = typeof part === "object" ? fitsShape(part, value) : isSameValue(part, value);
    if (!fits) return fits;
  }
  const actualKeys = Object.keys(actual);
  if (actualKeys.length !== keys.length) return false;
  // Keys in another order, or ones that are symbols, are rare enough to leave.
  for (let i = 0; i < keys.length; i++) if (actualKeys[i] !== keys[i]) return undefined;
  return Object.getOwnPropertySymbols(actual).length ? undefined : true;
}

export const isPlainData = (value: unknown): boolean => shapeOf(value) !== ABSENT;

/** Whether two values are the same plain data, and so match by anyone's rules. */
export function isSamePlainData(wanted: unknown, actual: unknown): boolean {
  const shape = shapeOf(wanted);
  return shape !== ABSENT && fitsShape(shape, actual) === true;
}

/** A test of whether an argument list fits `pattern`, for use on many. */
export function argsTest(pattern: unknown[]): (args: unknown[]) => boolean {
  const shapes: unknown[] = [];
  for (let i = 0; i < pattern.length; i++) shapes[i] = shapeOf(pattern[i]);
  const count = pattern[pattern.length - 1] === REST ? pattern.length - 1 : pattern.length;
  return (args) => {
    if (args.length < count || (args.length > count && count === pattern.length)) return false;
    for (let i = 0; i < count; i++) {
      const shape = shapes[i];
      const fits = shape === ABSENT ? undefined : fitsShape(shape, args[i]);
      if (!(fits ?? !findMismatch(pattern[i], args[i]))) return false;
    }
    return true;
  };
}

/** Whether the arguments of one call match. Plain data that differs is told quickly. */
export function argsMatch(pattern: unknown[], args: unknown[]): boolean {
  const first = pattern.length && args.length ? shapeOf(pattern[0]) : ABSENT;
  if (first !== ABSENT && fitsShape(first, args[0]) === false) return false;
  return !findArgsMismatch(pattern, args);
}
