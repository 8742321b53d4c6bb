// Finds the getters that show an instance's private fields, so that `new Money(1)` doesn't match
// `new Money(2)`.

import type { Fn, Key } from "../types/basic.ts";
import {
  apply,
  getOwnPropertyDescriptor,
  getPrototypeOf,
  NativeError,
  ownKeys,
} from "../platform/builtins.ts";
import { isPromise, ownValue } from "../platform/helpers.ts";
import { isNative, sourceOf } from "../source/functions.ts";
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
  hasPrivateFields: boolean;
  /** Whether keys and readers are known to show all that there is. */
  hidesNothing: boolean;
}

const PRIVATE_FIELD = /\.(#(?:[\w$]|[^\s -~])+)(?![\w$(]|[^\s -~])/g;
const RETURNED_FIELD = /^[^{]*\{\s*return\s+this\.(#(?:[\w$]|[^\s -~])+)[\s;]*\}$/;
/**
 * Finds `register(this)`, which may keep state for the object elsewhere. `Object.freeze(this)`
 * doesn't.
 */
const ESCAPING_THIS = /(?<!\.(freeze|seal|preventExtensions|bind))[(,]\s*this\s*[,)]/;
/** As in `this.#count++`, `this.#cache ??= …` or `this.#queue.shift()`. */
const CHANGES_STATE =
  /(\+\+|--)this\.|this\.[#\w$.]+\s*(\+\+|--|[-+*/|&?]*=(?!=))|this\.#[\w$]+\.(shift|pop|push|splice|next)\(/;

/**
 * A function's source without its comments, and with private fields spelt `this.#x`. Compilers for
 * ES2020, and some people, use a WeakMap instead: `get(this, _x)`, `set(this, _x, value)`,
 * `_x.get(this)` or `_x.set(this, …)`.
 */
function sourceWithFields(code: unknown): string {
  return sourceOf(code)
    .replace(/\/\*[^]*?\*\/|(?<=^|\s)\/\/.*/g, "")
    .replace(
      /([\w$]+)\.(?:get\(this\)|(set)\(this,)/g,
      (_, x, set) => `this.#${x}${set ? "=" : ""}`,
    )
    .replace(
      /(?<![\w$.])(?:\(0,\s*[\w$.]+\)|(?:tslib\w*\.)?[\w$]+)\(this,\s*([\w$]+)(?:(?:,\s*"f")?\)|(,))/g,
      (_, x, set) => `this.#${x}${set ? "=" : ""}`,
    );
}

const privateStateByClass = new WeakMap<object, PrivateStateInfo>();

export function privateStateOf(value: object): PrivateStateInfo {
  const prototype = getPrototypeOf(value) ?? Object.prototype;
  let privacy = privateStateByClass.get(prototype);
  if (!privacy) privateStateByClass.set(prototype, privacy = inspectClass(prototype));
  return privacy;
}

/** A method or a getter of a class. It `shows` state if it is a getter, or such as `toString`. */
interface ClassMember {
  key: Key;
  read: Fn;
  shows: boolean;
  code: string;
}

/** Each use of `this` or `super`, with the member that it names. `JSON.stringify` sees only keys. */
const USE_OF_THIS = /(?<!JSON\.stringify\()\b(?:this|super)\b(?:\.([\w$]+))?/g;
/** State that is kept outside the class, as in `secrets.get(this)` or `hidden(this).id`. */
const OUTSIDE_STATE = /\.get\(this\)|\(this\)[.[]/;

/**
 * The members that may show state which the keys don't. A `toString` of public keys alone is left
 * out: the keys are compared anyway, and by better rules, as for the order of a Set.
 */
function membersShowingState(members: ClassMember[], hasFields: boolean): ClassMember[] {
  const showing = members.filter(({ shows }) => shows);
  const withoutThose = (code: string): string =>
    showing.reduce((rest, member) => rest.replace(member.code, ""), code);
  const mayStore = members.some(({ read, code }) => {
    const rest = withoutThose(code);
    return /#[^\s]/.test(rest) || ESCAPING_THIS.test(rest) || OUTSIDE_STATE.test(sourceOf(read));
  });
  function reachesState({ code }: ClassMember, seen: Set<unknown>): boolean {
    return [...code.matchAll(USE_OF_THIS)].some(([, name]) =>
      !name || (!seen.has(name) && seen.add(name) &&
        members.some((other) => other.key === name && reachesState(other, seen)))
    );
  }
  return showing.filter((member) =>
    mayStore && (hasFields || ESCAPING_THIS.test(member.code)) && reachesState(member, new Set())
  );
}

function inspectClass(prototype: object): PrivateStateInfo {
  const chain: object[] = [];
  for (let at = prototype, next; (next = getPrototypeOf(at)); at = next) chain.push(at);
  const written = chain.filter((at) => {
    const maker = ownValue(at, "constructor");
    return typeof maker === "function" && !isNative(maker);
  });
  const members = written.flatMap((at) =>
    ownKeys(at).flatMap((key) => {
      const { get, value } = getOwnPropertyDescriptor(at, key) ?? {};
      const read = get ?? value;
      const shows = !!get || /^(toJSON|toString|valueOf)$/.test(String(key));
      return typeof read === "function" ? { key, read, shows, code: sourceWithFields(read) } : [];
    })
  );
  const source = members.map(({ code }) => code).join(";");
  const fields = [...source.matchAll(PRIVATE_FIELD)].map(([, name]) => name);
  const readers = membersShowingState(members, fields.length > 0)
    .filter(({ code }) => !CHANGES_STATE.test(code))
    .map(({ key, read, code }) => ({ key, read, field: RETURNED_FIELD.exec(code)?.[1] }));
  return {
    readers,
    hasPrivateFields: fields.length > 0,
    hidesNothing: written.length > 0 && written.length === chain.length &&
      !ESCAPING_THIS.test(source) &&
      fields.every((name) => readers.some(({ field }) => field === name)),
  };
}

/** Whether an object's methods work only on the object itself, and not on a Proxy of it. */
export function breaksBehindProxy(value: object): boolean {
  if (typeof value === "function") return sourceWithFields(value).search(PRIVATE_FIELD) >= 0;
  const kind = basicKindOf(value);
  return kind !== PLAIN_KIND && (kind !== INSTANCE_KIND || privateStateOf(value).hasPrivateFields);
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
