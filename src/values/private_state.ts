// Finds the getters that show an instance's private fields, so that `new Money(1)` doesn't match
// `new Money(2)`.

import type { Fn, Key } from "../types/basic.ts";
import {
  apply,
  getOwnPropertyDescriptor,
  getPrototypeOf,
  hasOwn,
  NativeError,
  ownKeys,
} from "../platform/builtins.ts";
import { isPromise, ownValue } from "../platform/helpers.ts";
import { isClassSyntax, isNative } from "../source/functions.ts";
import { type MemberSummary, summarizeMembers } from "../source/members.ts";
import { watchWhile } from "../state/seams.ts";
import { stateOf } from "../state/state.ts";
import { basicKindOf, INSTANCE_KIND, Labelled, PLAIN_KIND } from "./kinds.ts";
import { isDomNode } from "./host_values.ts";

/** A getter, or a method such as `toJSON`, that shows private state. */
export interface StateReader {
  key: Key;
  read: Fn;
  /** The private field, if it does nothing but return one. */
  field: string | undefined;
}
interface PrivateStateInfo {
  readers: StateReader[];
  fields: string[];
  /** Whether keys and readers are known to show all that there is. */
  hidesNothing: boolean;
}

const privateStateByClass = new WeakMap<object, PrivateStateInfo>();

export function privateStateOf(value: object): PrivateStateInfo {
  const prototype = getPrototypeOf(value) ?? Object.prototype;
  let privacy = privateStateByClass.get(prototype);
  if (!privacy) privateStateByClass.set(prototype, privacy = inspectClass(prototype, value));
  return privacy;
}

/** A function of a class's. It `shows` state if it is a getter, or such as `toString`. */
interface ClassMember extends MemberSummary {
  owner: object;
  key: Key;
  read: Fn;
  shows: boolean;
}

/**
 * The members that may show state which the keys don't. A `toString` of public keys alone is left
 * out: the keys are compared anyway, and by better rules, as for the order of a Set.
 */
function membersShowingState(members: ClassMember[], hasFields: boolean): ClassMember[] {
  const showing = members.filter(({ shows }) => shows);
  const signsIn = (some: ClassMember[]): number =>
    some.reduce((sum, one) => sum + one.escapes + one.privateNames, 0);
  // The source of a class's constructor is that of the whole class, so its showing members are taken off.
  const mayStore = members.some((member) =>
    member.readsOutside || (!member.shows &&
      signsIn([member]) > signsIn(
          isClassSyntax(member.read) ? showing.filter(({ owner }) => owner === member.owner) : [],
        ))
  );
  function reachesState({ uses }: ClassMember, seen: Set<unknown>): boolean {
    return uses.some((name) =>
      !name || (!seen.has(name) && seen.add(name) &&
        members.some((other) => other.key === name && reachesState(other, seen)))
    );
  }
  return showing.filter((member) =>
    mayStore && (hasFields || member.escapes) && reachesState(member, new Set())
  );
}

function inspectClass(prototype: object, instance: object): PrivateStateInfo {
  const chain: object[] = [];
  for (let at = prototype, next; (next = getPrototypeOf(at)); at = next) chain.push(at);
  const written = chain.filter((at) => {
    const maker = ownValue(at, "constructor");
    return typeof maker === "function" && !isNative(maker);
  });
  const found = written.flatMap((owner) =>
    ownKeys(owner).flatMap((key) => {
      const { get, value } = getOwnPropertyDescriptor(owner, key) ?? {};
      const read = get ?? value;
      const shows = !!get || /^(toJSON|toString|valueOf)$/.test(String(key));
      return typeof read === "function" ? { owner, key, read, shows } : [];
    })
  );
  const members = summarizeMembers(found.map(({ read }) => read), (key) => hasOwn(instance, key))
    .map((summary, at) => ({ ...summary, ...found[at] }) as ClassMember);
  const fields = members.flatMap((member) => member.fields);
  const readers = membersShowingState(members, fields.length > 0)
    .filter(({ changesState }) => !changesState)
    .map(({ key, read, returnedField }) => ({ key, read, field: returnedField }));
  return {
    readers,
    fields,
    hidesNothing: written.length > 0 && written.length === chain.length &&
      !members.some(({ escapes }) => escapes) &&
      fields.every((name) => readers.some(({ field }) => field === name)),
  };
}

/** Whether an object's methods work only on the object itself, and not on a Proxy of it. */
export function breaksBehindProxy(value: object): boolean {
  if (typeof value === "function") {
    return summarizeMembers([value], () => false).some(({ fields }) => fields.length);
  }
  const kind = basicKindOf(value);
  return kind !== PLAIN_KIND && (kind !== INSTANCE_KIND || privateStateOf(value).fields.length > 0);
}

/** Whether an object with no keys is an instance whose state, if it has any, can all be read. */
export function hasOnlyVisibleState(value: object): boolean {
  return typeof value === "object" && !stateOf(value) && !ownKeys(value).length &&
    !isDomNode(value) &&
    privateStateOf(value).hidesNothing;
}

/** What a reader gives where it throws, or uses a dingus. */
export const UNREADABLE_STATE = new Labelled(() => "an error");
/** A copy has no private fields, so this has what the readers gave for its original. */
export const copiedReadings = new WeakMap<object, Map<Fn, unknown>>();

/**
 * Runs a getter. If that uses a dingus it is cut short, since a record must hold only the code's
 * calls.
 */
export function readWith({ read }: StateReader, owner: object): unknown {
  const readings = copiedReadings.get(owner);
  if (readings) return readings.get(read);
  let isCutShort = false;
  function beforeEvent(): never {
    isCutShort = true;
    throw new NativeError("Not recorded");
  }
  try {
    const value = watchWhile({ beforeEvent }, () => apply(read, owner, []));
    if (!isCutShort) return value;
    if (isPromise(value)) value.catch(() => {});
    return UNREADABLE_STATE;
  } catch {
    return UNREADABLE_STATE;
  }
}
