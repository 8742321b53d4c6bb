// How a feature keeps data of its own on a dingus or a rule, with no field in the core.

import type { Any, Fn } from "../types/basic.ts";
import { NativeSymbol, ownKeys } from "../platform/builtins.ts";
import { Table } from "../platform/helpers.ts";
import type { Rule } from "./answer.ts";
import type { State } from "./state.ts";

export interface HasExtras {
  extras: Table<unknown> | undefined;
}

/** Copies a slot's value for `Dingus.copy` and `deepCopy`. `copy` copies a value of the user's. */
type CopySlot<V> = (value: V, copy: Fn) => V;
const slotCopiers = new Table<CopySlot<Any>>();

/** Makes a copy of the dingus share the slot's value. */
export const SHARED = <V>(value: V): V => value;

interface Slot<V> {
  get(owner: HasExtras): V | undefined;
  set(owner: HasExtras, value: V | undefined): void;
}

/** A value that some dinguses or rules have. A copy has it only if there is a way to copy it. */
export function slot<V>(copy?: CopySlot<V>): Slot<V> {
  const key = NativeSymbol();
  if (copy) slotCopiers[key] = copy;
  return {
    get: ({ extras }) => extras === undefined ? undefined : extras[key] as V,
    set: (owner, value) => void ((owner.extras ??= new Table())[key] = value),
  };
}

/** Gives a feature its own value for each dingus, made when it is first asked for. */
export function perDingus<V>(make: (node: State) => V): (node: State) => V {
  const key = NativeSymbol();
  return (node) => ((node.extras ??= new Table())[key] ??= make(node)) as V;
}

/** As `perDingus`, for a value that a reset drops along with the calls. */
export function perRecord<V>(make: () => V): (node: State) => V {
  const key = NativeSymbol();
  return (node) => (node.recordExtras[key] ??= make()) as V;
}

/** As `perDingus`, for each rule. The copy of a rule gets a copy of the value. */
export function perRule<V extends object>(
  make: () => V,
  copy: CopySlot<V> = (value) => ({ ...value }),
): (rule: Rule) => V {
  const key = NativeSymbol();
  slotCopiers[key] = copy;
  return (rule) => ((rule.extras ??= new Table())[key] ??= make()) as V;
}

export function copyExtras({ extras = new Table() }: HasExtras, copy: Fn): Table<unknown> {
  const made = new Table<unknown>();
  for (const key of ownKeys(extras)) {
    if (extras[key] !== undefined) made[key] = slotCopiers[key]?.(extras[key], copy);
  }
  return made;
}
