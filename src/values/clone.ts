// Deep copies of data, for the option `copyArgs` and for `Dingus.deepCopy`.

import type { Fn } from "../types/basic.ts";
import {
  defineProperty,
  getOwnPropertyDescriptor,
  getPrototypeOf,
  isArray,
  ownKeys,
  setPrototypeOf,
} from "../platform/builtins.ts";
import { dataProperty, findProperty, isObject, type Table } from "../platform/helpers.ts";
import { unpatched } from "../platform/unpatched.ts";
import { ERROR_KIND, isPlain, type Kind } from "./kinds.ts";
import { kindOf } from "./host_values.ts";
import { copiedReadings, privateStateOf, readWith, UNREADABLE_STATE } from "./private_state.ts";

/**
 * Copies values to any depth, keeping cycles and sharing. An object that can't be copied is shared,
 * unless `special` makes its copy, and so is one that `isShared`. `special` may add work to
 * `later`.
 */
export function copyValues<T>(
  root: T,
  special?: (value: object, copy: Fn, later: (() => void)[]) => unknown,
  isShared?: (value: object) => boolean,
  onCopy?: (made: object, value: object) => void,
): T {
  const copies = new Map<unknown, unknown>();
  const later: (() => void)[] = [];
  function copy(value: unknown): unknown {
    if (!isObject(value)) return value;
    if (copies.has(value)) return copies.get(value);
    const kind = kindOf(value);
    const blank = isShared?.(value) ? undefined : kind.blank?.(value);
    if (blank && blank !== value) {
      setPrototypeOf(blank, getPrototypeOf(value));
      later.push(() => fillCopy(blank, value, kind, copy));
      onCopy?.(blank, value);
    }
    const made = blank ?? special?.(value, copy, later) ?? value;
    copies.set(value, made);
    return made;
  }
  const result = copy(root);
  for (const work of later) work();
  return result as T;
}

function fillCopy(made: object, value: Table<unknown>, kind: Kind, copy: Fn): void {
  for (const key of kind.keyless ? [] : ownKeys(value)) {
    const found = getOwnPropertyDescriptor(value, key) ?? {};
    if ("value" in found) found.value = copy(found.value);
    // `stack` may be a getter that works on the original error only.
    const isStack = kind === ERROR_KIND && key === "stack";
    defineProperty(made, key, isStack ? dataProperty(value[key], false) : found);
  }
  kind.fill?.(made, value, copy);
  const { readers } = privateStateOf(value);
  if (!readers.length) return;
  const readings = readers.map((reader): [Fn, unknown] => {
    const reading = readWith(reader, value);
    // A getter that works its value out may make new instances without end.
    const isData = isArray(reading) || isPlain(reading);
    return [reader.read, reader.field ? copy(reading) : isData ? copyData(reading) : reading];
  });
  copiedReadings.set(made, new Map(readings));
  // The class's own getter would throw on the copy, which has no private fields.
  readers.forEach(({ key, read }, at) => {
    const reading = readings[at]?.[1];
    if (reading === UNREADABLE_STATE || findProperty(made, key)?.get !== read) return;
    defineProperty(made, key, { get: () => reading, configurable: true });
  });
}

/** A copy of the top level of an array or a plain object. */
const copyData = (data: object): object => isArray(data) ? [...data] : { ...data };

/** What each copy in a record was made from. */
export const originalsOfCopies = new WeakMap<object, object>();

/**
 * Copies the arguments of a call. Dinguses among them aren't copied, or a check could never match
 * them.
 */
export const copyArguments = (args: unknown[], sharedKind?: Kind): unknown[] =>
  unpatched(() =>
    copyValues(
      args,
      undefined,
      sharedKind && ((value) => kindOf(value) === sharedKind),
      (made, value) => originalsOfCopies.set(made, value),
    )
  );
