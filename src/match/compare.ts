// Decides whether an actual value matches a wanted one, and if not, where they first differ.

import type { Any, Key } from "../types/basic.ts";
import {
  defineProperty,
  getOwnPropertyDescriptor,
  getPrototypeOf,
  isArray,
  ownKeys,
} from "../platform/builtins.ts";
import { attempt, findProperty, isObject, ownValue, Table } from "../platform/helpers.ts";
import { refuse, unpatched } from "../platform/unpatched.ts";
import { isNative } from "../source/functions.ts";
import { standInTest } from "../state/seams.ts";
import { type State, stateOf } from "../state/state.ts";
import {
  ARRAY_KIND,
  basicKindOf,
  enumerableKeys,
  ERROR_KIND,
  INSTANCE_KIND,
  isPlain,
  type Kind,
  KINDS_BY_TAG,
  Labelled,
  OPAQUE_KIND,
  PLAIN_KIND,
} from "../values/kinds.ts";
import { eventPartsOf, isEvent, isReactElement, kindOf } from "../values/host_values.ts";
import {
  hasOnlyVisibleState,
  privateStateOf,
  readWith,
  type StateReader,
  UNREADABLE_STATE,
} from "../values/private_state.ts";
import { show, showSample } from "../values/print.ts";
import { pairUp } from "./pairing.ts";
import { matcherTestOf, misplacedRest, objectsWithin, REST, Wildcard } from "./matchers.ts";

/** `DontCare.having`. Unlike other matchers, it can say at which key a value fails. */
export class HavingMatcher extends Wildcard {
  readonly keys: Table<unknown>;

  constructor(keys: Table<unknown>) {
    const label = (inHistory: boolean): string => `DontCare.having(${showSample(keys, inHistory)})`;
    super(label, (actual) => !findMismatch(this, actual));
    this.keys = keys;
  }
}

export function having(keys: unknown): HavingMatcher {
  if (
    isObject(keys) &&
    unpatched(() => [PLAIN_KIND, ARRAY_KIND, INSTANCE_KIND].includes(basicKindOf(keys)))
  ) {
    return new HavingMatcher(keys);
  }
  refuse(() => `DontCare.having needs an object of keys to compare, but got ${show(keys)}.`);
}

/** Where two values first differ: here, or further in, at `key`. */
export interface Mismatch {
  wanted: unknown;
  actual: unknown;
  key?: Key;
  inner?: Mismatch;
}
export const ABSENT = new Labelled(() => "nothing");
/** Decides whether a wanted dingus stands for an actual value other than itself. */
export type StandInTest = (wanted: State, actual: unknown) => boolean;
/**
 * A comparison yields the pairs that it depends on, so that deep values don't overflow the stack.
 */
type Comparison<R = Mismatch | undefined> = Generator<
  [wanted: unknown, actual: unknown],
  R,
  Mismatch | undefined
>;

/** `NaN` matches `NaN`, and `0` matches `-0`. */
export const isSameValue = (a: unknown, b: unknown): boolean => a === b || (a !== a && b !== b);

/** The pairs that are known to differ: by the wanted value, and then by the actual one. */
export type KnownMismatches = Map<unknown, Map<unknown, Mismatch>>;

/** Counts the pairs that have been compared, so that a search can end after so much work. */
export const effort = { steps: 0 };

/** Decides whether two values match, or gives nothing to leave that to the usual rules. */
type Equality = (wanted: object, actual: unknown) => boolean | undefined;
let extraEquality: Equality | undefined;

/** Runs `work`, in whose comparisons `equality` is asked first, at any depth. */
export function withEquality<R>(equality: Equality, work: () => R): R {
  const before = extraEquality;
  extraEquality = equality;
  try {
    return work();
  } finally {
    extraEquality = before;
  }
}

/** Compares two values, and gives nothing if they match. */
export function findMismatch(
  wanted: unknown,
  actual: unknown,
  isStandIn?: StandInTest,
  known?: KnownMismatches,
): Mismatch | undefined {
  if (!isObject(wanted)) return isSameValue(wanted, actual) ? undefined : { wanted, actual };
  // A pair that is being compared counts as equal, which ends cycles. If it turns out to differ,
  // what was concluded meanwhile is taken back. A difference needs no such guess, so it is kept,
  // and no pair is found to differ twice.
  const failed: KnownMismatches = known ?? new Map();
  const assumed = new Map<unknown, Set<unknown>>();
  const journal: [Set<unknown>, unknown][] = [];
  const stack: { steps: Comparison; left: object; right: unknown; mark: number }[] = [];
  function enter(left: unknown, right: unknown): Mismatch | undefined {
    effort.steps++;
    if (!isObject(left)) return findMismatch(left, right);
    const before = failed.get(left)?.get(right);
    if (before || assumed.get(left)?.has(right)) return before;
    const partners = (assumed.get(left) ?? new Set()).add(right);
    assumed.set(left, partners);
    const mark = journal.push([partners, right]) - 1;
    stack.push({ steps: comparePair(left as Table<unknown>, right, isStandIn), left, right, mark });
    return undefined;
  }
  let found = enter(wanted, actual);
  for (let top; (top = stack.at(-1));) {
    const step = top.steps.next(found);
    found = step.done === true ? step.value : enter(...step.value as [unknown, unknown]);
    if (!step.done) continue;
    stack.pop();
    if (!found) continue;
    for (const [partners, partner] of journal.splice(top.mark)) partners.delete(partner);
    failed.set(top.left, (failed.get(top.left) ?? new Map()).set(top.right, found));
  }
  return found;
}

/** The prototype that counts. A fake clock's dates are of a subclass that adds nothing. */
function classOf(value: object, kind: Kind): object | null {
  let found = getPrototypeOf(value);
  while (kind === KINDS_BY_TAG["Date"] && found && ownKeys(found).length <= 1) {
    found = getPrototypeOf(found);
  }
  return found;
}

/** Whether two objects are of one class, taking each realm's built-in classes as the same. */
export function sameClass(kind: Kind, a: object, b: object): boolean {
  const classes = [classOf(a, kind), classOf(b, kind)];
  if (classes[0] === classes[1]) return true;
  const makers = classes.map((prototype) => ownValue(prototype, "constructor"));
  return makers.every(isNative) && makers[0].name === makers[1].name;
}

/** The kind to match a value as, if it can match any object but itself. */
export function comparableKind(value: object): Kind | undefined {
  const kind = kindOf(value);
  if (kind === OPAQUE_KIND) return hasOnlyVisibleState(value) ? INSTANCE_KIND : undefined;
  return kind.content || kind.blank ? kind : undefined;
}

/** Where to read the keys that `DontCare.having` asks of a value. A `Headers` has its entries too. */
export function membersFor(keys: object, actual: Table<unknown>): Table<unknown> {
  // Reading a dingus would make the very member that is asked for.
  const node = stateOf(actual);
  if (node || kindOf(actual) !== KINDS_BY_TAG["Headers"]) return node?.members ?? actual;
  const found = new Table<unknown>();
  for (const key of enumerableKeys(keys)) {
    const text = key in actual ? undefined : attempt(() => (actual as Any).get(key));
    if (key in actual || typeof text === "string") found[key] = text ?? actual[key];
  }
  return found;
}

function* comparePair(
  wanted: Table<unknown>,
  actual: unknown,
  isStandIn?: StandInTest,
): Comparison {
  const here = { wanted, actual };
  if (wanted instanceof HavingMatcher) {
    if (!isObject(actual)) return here;
    const { keys } = wanted, source = membersFor(keys, actual);
    return yield* compareKeys(keys, source, enumerableKeys(keys), (key) => key in source);
  }
  const test = matcherTestOf(wanted);
  if (test) return test(actual) ? undefined : here;
  if (wanted === actual) return undefined;
  const verdict = extraEquality?.(wanted, actual);
  if (verdict !== undefined) return verdict ? undefined : here;
  const node = stateOf(wanted);
  if (node) {
    if (node.otherDouble?.standsFor(node, actual)) return undefined;
    if (node === stateOf(actual) || isStandIn?.(node, actual)) return undefined;
    const [accepts, { results }] = [standInTest.get(node), node.options];
    if (accepts) return accepts(actual) ? undefined : here;
    return results && (yield* results.standsFor(node, stateOf(actual))) ? undefined : here;
  }
  if (!isObject(actual)) return here;

  const kind = comparableKind(wanted);
  if (!kind || kind !== comparableKind(actual)) return here;
  if (kind !== PLAIN_KIND && !sameClass(kind, wanted, actual)) return here;
  if (!(yield* sameContents(kind, wanted, actual))) return here;
  if (kind.keyless) return undefined;
  if (
    kind === INSTANCE_KIND && isEvent(wanted) &&
    (yield [eventPartsOf(wanted), eventPartsOf(actual)])
  ) return here;
  return (yield* compareFields(kind, wanted, actual)) ??
    (yield* comparePrivate(wanted, actual, isStandIn));
}

/** How many derived values deep a comparison is. A getter may make new instances without end. */
let derivedDepth = 0;

/**
 * What the getters of two instances give. Those that throw, or give a new value each time, are left
 * out.
 */
export function readPrivateState(
  wanted: object,
  actual: object,
): [StateReader, unknown, unknown][] {
  const { readers } = privateStateOf(wanted);
  if (!readers.length) return [];
  const stored = readers.filter(({ field }) => field).map((reader) => readWith(reader, wanted));
  // A getter that computes with a matcher, as in `new User(DontCare).label`, gives nonsense.
  const hasMatcher = objectsWithin([wanted, ...stored]).some(matcherTestOf);
  return readers.filter(({ field }) => field || !hasMatcher).flatMap((reader) => {
    const first = readWith(reader, wanted);
    if (first === UNREADABLE_STATE || (!reader.field && derivedDepth >= 2 && isObject(first))) {
      return [];
    }
    // A value that doesn't match itself when read again, such as the time, tells nothing.
    if (!reader.field && findDerivedMismatch(first, readWith(reader, wanted))) return [];
    return [[reader, first, readWith(reader, actual)]];
  });
}

function* comparePrivate(wanted: object, actual: object, isStandIn?: StandInTest): Comparison {
  for (const [{ key, field }, first, other] of readPrivateState(wanted, actual)) {
    const inner = field ? yield [first, other] : findDerivedMismatch(first, other, isStandIn);
    if (inner) return { wanted, actual, key, inner };
  }
  return undefined;
}

function findDerivedMismatch(
  wanted: unknown,
  actual: unknown,
  isStandIn?: StandInTest,
): Mismatch | undefined {
  derivedDepth++;
  try {
    return findMismatch(wanted, actual, isStandIn);
  } finally {
    derivedDepth--;
  }
}

/**
 * The value of a key that only the actual object has. No check asks for it, so its getter must not
 * run.
 */
export function unreadValue(owner: object, key: Key): unknown {
  const found = findProperty(owner, key) ?? {};
  return "value" in found ? found.value : new Labelled(() => "[Getter]");
}

export function fieldsOf(kind: Kind, value: object): Key[] {
  if (kind !== ERROR_KIND) return enumerableKeys(value);
  const keys = ["name", "message", "cause", "errors"].filter((key) => key in value);
  return [...new Set([...keys, ...enumerableKeys(value)])].filter((key) => key !== "stack");
}

/** Compares the keys of two objects of one kind. Neither may have one that the other lacks. */
function* compareFields(kind: Kind, wanted: Table<unknown>, actual: Table<unknown>): Comparison {
  const here = { wanted, actual };
  const wantedKeys = fieldsOf(kind, wanted);
  const actualKeys = new Set(fieldsOf(kind, actual));
  const isOpen = isArray(wanted) && wanted.at(-1) === REST;
  if (isOpen) wantedKeys.splice(wantedKeys.indexOf(`${wanted.length - 1}`), 1);
  const found = yield* compareKeys(wanted, actual, wantedKeys, (key) => actualKeys.delete(key));
  if (found || isOpen) return found;
  for (const key of actualKeys) {
    return { ...here, key, inner: { wanted: ABSENT, actual: unreadValue(actual, key) } };
  }
  return kind === ARRAY_KIND && wanted["length"] !== actual["length"] ? here : undefined;
}

function* compareKeys(
  wanted: Table<unknown>,
  actual: Table<unknown>,
  keys: Key[],
  has: (key: Key) => boolean,
): Comparison {
  const parts = keys.map((key): [Key, unknown] => [key, wanted[key]]);
  if (parts.some(([, part]) => part === REST)) misplacedRest();
  // An id tells two objects apart at once, where what they link to may lead through a whole graph.
  for (
    const [key, part] of [
      ...parts.filter(([, part]) => !isObject(part)),
      ...parts.filter(([, part]) => isObject(part)),
    ]
  ) {
    const inner = has(key) ? yield [part, actual[key]] : { wanted: part, actual: ABSENT };
    if (inner) return { wanted, actual, key, inner };
  }
  return undefined;
}

function* sameContents(kind: Kind, wanted: object, actual: object): Comparison<boolean> {
  if (!kind.content) return true;
  let left: unknown, right: unknown;
  try {
    [left, right] = [kind.content(wanted), kind.content(actual)];
  } catch {
    return false; // One of them only poses as a built-in.
  }
  if (left instanceof Uint8Array && right instanceof Uint8Array) return sameBytes(left, right);
  if (!kind.unordered || !isArray(left) || !isArray(right)) return !(yield [left, right]);
  if (left.length !== right.length) return false;
  const pairing = pairUp<unknown>(left, right, fingerprint);
  let step = pairing.next();
  while (step.done !== true) step = pairing.next(!(yield step.value));
  return step.value.unpaired.length === 0;
}

export function sameBytes(a: Uint8Array, b: Uint8Array): boolean {
  return a.length === b.length && a.every((byte, i) => byte === b[i]);
}

/** The keys of an instance, and the private fields that its getters give, as plain data. */
function stateOfInstance(value: object): Table<unknown> {
  const state: Table<unknown> = {};
  for (const key of Object.keys(value)) {
    defineProperty(state, key, getOwnPropertyDescriptor(value, key) ?? {});
  }
  for (const reader of privateStateOf(value).readers) {
    if (reader.field) state[reader.field] = readWith(reader, value);
  }
  return state;
}

/**
 * Text that any two matching values share, so that others need no comparing. There is none for a
 * value that holds a matcher, or a dingus that `nameFor` isn't there to name.
 */
export function fingerprint(
  value: unknown,
  nameFor?: (part: object) => unknown,
): string | undefined {
  const parts = [value];
  let text = "";
  for (const part of parts) {
    if (!isObject(part)) text += `${String(part)},`;
    else if (stateOf(part) ? !nameFor : matcherTestOf(part)) return undefined;
    else if (
      !nameFor && !isArray(part) && !isPlain(part) && comparableKind(part) === INSTANCE_KIND
    ) {
      if (parts.length < 200) parts.push(stateOfInstance(part));
    } else if (stateOf(part) || !(isArray(part) || (isPlain(part) && !isReactElement(part)))) {
      text += `${nameFor?.(part)},`;
    } else if (parts.length < 200) {
      const keys = Object.keys(part).sort();
      text += `${keys}:`;
      for (const key of keys) parts.push((part as Table<unknown>)[key]);
    }
  }
  effort.steps += parts.length;
  return text;
}

/** The first argument of a call that doesn't match the pattern. */
export function findArgsMismatch(
  pattern: unknown[],
  args: unknown[],
  isStandIn?: StandInTest,
): Mismatch | undefined {
  for (let index = 0; index < pattern.length || index < args.length; index++) {
    const wanted = index < pattern.length ? pattern[index] : ABSENT;
    const actual = index < args.length ? args[index] : ABSENT;
    if (wanted === REST) return undefined;
    if (wanted === ABSENT || actual === ABSENT) return { wanted, actual };
    const found = findMismatch(wanted, actual, isStandIn);
    if (found) return found;
  }
  return undefined;
}
