// Changes one property of any object, and reads it back after the change and after undoing it. A
// Proxy or a host object may accept a definition and ignore it. The property may be a built-in, so
// this code uses only syntax and captured functions.

import type { Key } from "../types/basic.ts";
import {
  defineProperty,
  deleteProperty,
  type Descriptor,
  getFrom,
  getOwnPropertyDescriptor,
  isArray,
  isSame,
  NativeSymbol,
  setOn,
} from "../platform/builtins.ts";
import { dataProperty, findProperty, isObject } from "../platform/helpers.ts";
import { isEnv, keepHiddenItem } from "../platform/host_objects.ts";
import { stateOf } from "../state/state.ts";
import { withoutRecording } from "../record/events.ts";

/** Takes a change back, and tells whether that worked. */
export type Undo = () => boolean;
/** A way of putting a property on an object. */
type WriteMethod = (target: object, key: Key, property: PropertyDescriptor) => boolean;

export const byDefining: WriteMethod = defineProperty;
const byAssigning: WriteMethod = (target, key, property) =>
  "value" in property && setOn(target, key, property.value);

export const UNREADABLE = NativeSymbol("unreadable");
const MARKER = "Dingus is checking that this shows";

export function tryToRead(target: object, key: Key): unknown {
  try {
    return getFrom(target, key);
  } catch {
    return UNREADABLE;
  }
}

export function tryToWrite(
  write: WriteMethod,
  target: object,
  key: Key,
  property: Descriptor,
): boolean {
  try {
    return property ? write(target, key, property) : deleteProperty(target, key);
  } catch {
    return false;
  }
}

export function sameProperty(a: Descriptor, b: Descriptor): boolean {
  if (!a || !b) return a === b;
  return isSame(a.value, b.value) && a.get === b.get && a.set === b.set &&
    a.writable === b.writable && a.enumerable === b.enumerable && a.configurable === b.configurable;
}

/**
 * Reads a patched member. If a Proxy calls `bind` on the dingus that it gives, that isn't recorded.
 */
const readBack = (target: object, key: Key, given: unknown): unknown =>
  withoutRecording(stateOf(given), () => tryToRead(target, key));

/** Writes a property, and tells whether reading goes to it. */
function writeAndConfirm(
  write: WriteMethod,
  target: object,
  key: Key,
  property: PropertyDescriptor,
): boolean {
  const tryWrite = (property: PropertyDescriptor): boolean =>
    tryToWrite(write, target, key, property);
  const isData = "value" in property;
  if (isData && !tryWrite(property)) return false;
  if (isData && isSame(readBack(target, key, property.value), property.value)) return true;
  // A Proxy may give a bound copy of the value, and reading an accessor would be recorded. So write
  // a marker instead, and see whether that comes back, or makes the read throw.
  if (!tryWrite(isData ? { ...property, value: MARKER } : { ...property, get: () => MARKER })) {
    return false;
  }
  const seen = tryToRead(target, key);
  return tryWrite(property) && (seen === MARKER || seen === UNREADABLE);
}

/** A property before a change. No getter has run. */
interface FormerProperty {
  own: Descriptor;
  value: unknown;
  /** Whether the value comes from a trap, not from the property as it is described. */
  comesFromTrap: boolean;
  isAccessor: boolean;
}

function readFormer(target: object, key: Key): FormerProperty {
  const own = getOwnPropertyDescriptor(target, key);
  const found = own ?? findProperty(target, key);
  const isAccessor = found !== undefined && !("value" in found);
  const value = isAccessor ? undefined : tryToRead(target, key);
  const comesFromTrap = value !== UNREADABLE && !isAccessor && !isSame(value, found?.value);
  return { own, value, comesFromTrap, isAccessor };
}

/** Whether a property is as it was before `patched` was put there. */
function isRestored(target: object, key: Key, former: FormerProperty, patched: unknown): boolean {
  if (!former.comesFromTrap) {
    const now = readFormer(target, key);
    return sameProperty(now.own, former.own) && !now.comesFromTrap;
  }
  // A Proxy may give a new bound copy at each read.
  const value = tryToRead(target, key);
  return isSame(value, former.value) ||
    (isObject(value) && value !== patched && typeof value === typeof former.value);
}

/** Restores a property, by each way in turn until one shows. */
function restoreProperty(
  write: WriteMethod,
  target: object,
  key: Key,
  former: FormerProperty,
  patched: unknown,
): boolean {
  const { own, value } = former;
  const wentElsewhere = write === byAssigning && value !== undefined &&
    sameProperty(getOwnPropertyDescriptor(target, key), own);
  const restores = (write: WriteMethod, property: Descriptor): boolean =>
    tryToWrite(write, target, key, property) && isRestored(target, key, former, patched);
  if (!wentElsewhere && restores(byDefining, own)) return true;
  if (former.isAccessor) return false;
  // The object was sealed meanwhile, which leaves it only the value to take back.
  const isSealed = getOwnPropertyDescriptor(target, key)?.configurable === false &&
    (own || value !== undefined);
  if (isSealed && tryToWrite(byDefining, target, key, { value, writable: own?.writable ?? true })) {
    return true;
  }
  // The value came from a Proxy's trap and had no descriptor, so write the value itself.
  return restores(byAssigning, { value }) ||
    (former.comesFromTrap && restores(byDefining, dataProperty(value, own?.enumerable ?? false)));
}

function changeBy(
  write: WriteMethod,
  target: object,
  key: Key,
  property: PropertyDescriptor,
): Undo | undefined {
  const former = readFormer(target, key);
  if (write === byAssigning && former.isAccessor) return undefined;
  const undo: Undo = () => restoreProperty(write, target, key, former, property.value);
  if (writeAndConfirm(write, target, key, property)) return undo;
  undo();
  return undefined;
}

/** Sets a variable of `process.env`, or removes it. Its descriptor may not show its value. */
export function setVariable(env: object, key: Key, value: unknown): boolean {
  if (value === undefined) deleteProperty(env, key);
  else setOn(env, key, `${value}`);
  const now = getFrom(env, key);
  return now === (value === undefined ? value : `${value}`);
}

/** The usual patch, of an ordinary object's own method, which needs none of the fallbacks above. */
function changeMethod(target: object, key: Key, property: PropertyDescriptor): Undo | undefined {
  const own = getOwnPropertyDescriptor(target, key);
  const value = own?.value;
  if (typeof value !== "function" || !property.value || tryToRead(target, key) !== value) {
    return undefined;
  }
  const undo: Undo = () =>
    (tryToWrite(byDefining, target, key, own) && tryToRead(target, key) === value) ||
    restoreProperty(
      byDefining,
      target,
      key,
      { own, value, comesFromTrap: false, isAccessor: false },
      property.value,
    );
  if (!tryToWrite(byDefining, target, key, property)) return undefined;
  if (readBack(target, key, property.value) === property.value) return undo;
  undo();
  return undefined;
}

/** Makes the change, or gives nothing and leaves the object as it was. */
export function changeProperty(
  target: object,
  key: Key,
  property: PropertyDescriptor,
): Undo | undefined {
  const undoMethod = changeMethod(target, key, property);
  if (undoMethod) return undoMethod;
  if (isEnv(target, key)) {
    const former = getFrom(target, key);
    const shows = "value" in property && setVariable(target, key, property.value);
    return shows ? () => setVariable(target, key, former) : undefined;
  }
  // The items that a shorter length drops could never be put back.
  if (key === "length" && isArray(target) && !(property.value >= target.length)) return undefined;
  const putItemBack = keepHiddenItem(target, key);
  const undo = changeBy(byDefining, target, key, property) ??
    changeBy(byAssigning, target, key, property);
  if (!undo) putItemBack?.();
  return undo;
}
