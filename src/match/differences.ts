// Finds every difference between two values, as a tree. It asks the comparison which parts differ,
// so a diff can't disagree with a verdict.

import type { Any, Key } from "../types/basic.ts";
import { isArray } from "../platform/builtins.ts";
import { attempt, isObject, type Table } from "../platform/helpers.ts";
import { asRunnerMatcher } from "../platform/runner_matchers.ts";
import { parentOf, stateOf } from "../state.ts";
import {
  ARRAY_KIND,
  BYTES_KIND,
  className,
  enumerableKeys,
  ERROR_KIND,
  INSTANCE_KIND,
  isPlain,
  type Kind,
  KINDS_BY_TAG,
  Labelled,
  PLAIN_KIND,
} from "../values/kinds.ts";
import { clip, nameOf, plural, show, showKey, showStep } from "../values/print.ts";
import { pairUp, testWith } from "./pairing.ts";
import { type Aligned, alignLists, joinNearest } from "./alignment.ts";
import { matcherIn, objectsWithin, partsOf, REST, Wildcard } from "./matchers.ts";
import {
  ABSENT,
  comparableKind,
  differ,
  fieldsOf,
  fingerprint,
  Having,
  isSameValue,
  readingsOf,
  sameBytes,
  sameClass,
  type StandsFor,
  unreadValue,
} from "./compare.ts";
import { fitsShape, shapeOf } from "./fast_path.ts";

/** A wanted value, or a part of one, beside the actual one. Either may be `ABSENT`. */
export interface Finding {
  wanted: unknown;
  actual: unknown;
  /** How many differences there are in it, at any depth. */
  count: number;
  /** What stands before it in a diff, such as `name: `, and the way to it, such as `.name`. */
  label: string;
  step: string;
  /** For one that differs in its parts. */
  inside?: Inside | undefined;
}
export interface Inside {
  parts: Finding[];
  noun: "key" | "item" | "entry" | "line" | "row" | "argument";
  /** What opens the wanted value and the actual, as `TypeError {` does, and what closes them. */
  opens: [wanted: string, actual: string];
  close: string;
  note?: string;
}
/** The rules by which a check has compared its values. */
export interface MatchRules {
  matches(wanted: unknown, actual: unknown): boolean;
  /** Whether they are a runner's, which forgive another class, or a key that is `undefined`. */
  forgives?: boolean;
}
/** A search for differences, with the pairs that it is in the midst of. */
interface Search extends MatchRules {
  within: [wanted: unknown, actual: unknown][];
  /** How many more differences it looks into. Those after that count as one each. */
  budget: { left: number };
}
type Part = [wanted: unknown, actual: unknown, label?: string, step?: string];

/** The most differences that a message shows. */
export const MAX_DIFFERENCES = 30;

export function ownRules(standsFor?: StandsFor): MatchRules {
  const shapes = new Map<unknown, unknown>();
  return {
    matches(wanted, actual): boolean {
      if (!isObject(wanted)) return isSameValue(wanted, actual);
      const shape = shapes.get(wanted) ?? shapes.set(wanted, shapeOf(wanted)).get(wanted);
      return (shape === ABSENT ? undefined : fitsShape(shape, actual)) ??
        !differ(wanted, actual, standsFor);
    },
  };
}

const fitsIn = (search: Search, wanted: unknown, actual: unknown): boolean =>
  wanted !== ABSENT && actual !== ABSENT && !!attempt(() => search.matches(wanted, actual));

function findingOf(
  search: Search,
  [wanted, actual, label = "", step = ""]: Part,
  fits?: boolean,
): Finding {
  const finding: Finding = { wanted, actual, label, step, count: 0 };
  // In a cycle, the difference shows where the pair was first met.
  if (fits ?? fitsIn(search, wanted, actual)) return finding;
  if (isObject(wanted) && search.within.some(([w, a]) => w === wanted && a === actual)) {
    return finding;
  }
  const { budget, within } = search;
  const canOpen = budget.left > 0 && wanted !== ABSENT && actual !== ABSENT;
  if (canOpen && within.length >= 16) return budget.left--, farDifference(finding);
  const inner: Search = { ...search, within: [...within, [wanted, actual]] };
  const inside = canOpen ? attempt(() => insideOf(inner, wanted, actual)) : undefined;
  const count = inside ? countIn(inside) : 0;
  if (count) return { ...finding, inside, count };
  if (inside?.parts.some((part) => isObject(part.wanted) && leadsBack(search, part))) {
    return finding;
  }
  budget.left--;
  return { ...finding, count: 1 };
}

/** Past the depth that a diff indents, only the first difference is found, with the way to it. */
function farDifference(finding: Finding): Finding {
  let [last, path] = [attempt(() => differ(finding.wanted, finding.actual)), ""];
  for (; last?.inner; last = last.inner) path += showStep(last.key ?? "");
  const label = `${finding.label.replace(/: $/, "")}${clip(path, 60)}: `;
  return { ...finding, ...last, ...path && { label }, count: 1 };
}

/** Whether a part differs only through a cycle, whose difference shows further out. */
const leadsBack = (search: Search, { wanted, actual }: Finding): boolean =>
  search.within.length > 0 && !fitsIn(search, wanted, actual);

const countIn = ({ parts, opens }: Inside): number =>
  parts.reduce((sum, { count }) => sum + count, Number(opens[0] !== opens[1]));

function insideOf(search: Search, wanted: unknown, actual: unknown): Inside | undefined {
  if (typeof wanted === "string" && typeof actual === "string") {
    return linesInside(search, wanted, actual);
  }
  if (!isObject(wanted) || !isObject(actual)) return undefined;
  const [node, other] = [stateOf(wanted), stateOf(actual)];
  if (node?.args && other?.args && node.parent === other.parent) {
    return argsInside(search, nameOf(parentOf(node)), node.args, other.args);
  }
  const some = someKeysIn(search, wanted, actual);
  if (some || node || matcherIn(wanted)) return some;
  const [kind, otherKind] = [comparableKind(wanted), comparableKind(actual)];
  const isKeyed = (kind?: Kind): boolean =>
    kind === PLAIN_KIND || kind === INSTANCE_KIND || kind === ERROR_KIND;
  if (!kind || !otherKind || (kind !== otherKind && !(isKeyed(kind) && isKeyed(otherKind)))) {
    return undefined;
  }
  const isOneClass = kind === otherKind && (kind === PLAIN_KIND || sameClass(kind, wanted, actual));
  const [name, otherName] = [wanted, actual].map((value) =>
    isPlain(value) || className(value) === "Array" ? "" : `${className(value)} `
  );
  const named = (open: string): Inside["opens"] => [
    (isOneClass || search.forgives ? otherName : name === otherName ? `another ${name}` : name) +
    open,
    otherName + open,
  ];
  if (isKeyed(kind)) {
    const parts = fieldsInside(search, [kind, wanted], [otherKind, actual], isOneClass);
    return { parts, noun: "key", opens: named("{"), close: "}" };
  }
  const list = listInside(search, kind, wanted, actual);
  return list && { ...list, opens: named("["), close: "]" };
}

const atKey = (
  key: Key,
  wanted: unknown,
  actual: unknown,
): Part => [wanted, actual, `${showKey(key)}: `, showStep(key)];

/** Within `DontCare.having` or a runner's `objectContaining`, only the keys that it names. */
function someKeysIn(search: Search, wanted: object, actual: Table<unknown>): Inside | undefined {
  const theirs = wanted instanceof Wildcard || stateOf(wanted)
    ? undefined
    : asRunnerMatcher(wanted)?.containing?.(actual);
  const keys = wanted instanceof Having ? wanted.keys : theirs?.keys;
  if (!keys) return undefined;
  const rules: MatchRules = !theirs ? search.forgives ? ownRules() : search : {
    forgives: true,
    matches: (wanted, actual) =>
      isObject(wanted) && matcherIn(wanted)
        ? !differ(wanted, actual)
        : theirs.equals(wanted, actual),
  };
  const source = stateOf(actual)?.members ?? actual;
  const inner = { ...search, forgives: false, ...rules };
  const parts = enumerableKeys(keys)
    .map((key) => findingOf(inner, atKey(key, keys[key], key in source ? source[key] : ABSENT)));
  return { parts, noun: "key", opens: ["{", "{"], close: "}", note: "other keys may be there" };
}

type Keyed = [kind: Kind, value: Table<unknown>];

function fieldsInside(
  search: Search,
  [kind, wanted]: Keyed,
  [otherKind, actual]: Keyed,
  isOneClass: boolean,
): Finding[] {
  const spare = new Set(fieldsOf(otherKind, actual));
  const parts = [
    ...fieldsOf(kind, wanted).map((key) =>
      atKey(key, wanted[key], spare.delete(key) ? actual[key] : ABSENT)
    ),
    ...[...spare].map((key) => atKey(key, ABSENT, unreadValue(actual, key))),
    ...(isOneClass ? readingsOf(wanted, actual) : []).map(([{ key }, w, a]) => atKey(key, w, a)),
  ];
  const isForgiven = ([w, a]: Part): boolean =>
    !!search.forgives && (w === ABSENT ? a : a === ABSENT ? w : null) === undefined;
  const repeatsClass = ([w, a, label]: Part): boolean =>
    kind === ERROR_KIND && label === "name: " && !search.forgives && !isOneClass &&
    w === className(wanted) && a === className(actual);
  return parts.filter((part) => !isForgiven(part) && !repeatsClass(part)).map((part) =>
    findingOf(search, part)
  );
}

export type Entry = [key: unknown, value: unknown];

/** An item of a list, with its place there. */
type Item = [value: unknown, index: number];
const itemsOf = (list: unknown): Item[] =>
  Array.from(list as unknown[], (value, at) => [value, at]);
const valueOf = (item: Item | undefined): unknown => item ? item[0] : ABSENT;

/** How many parts of two items differ, if they have more in common than that. */
function distanceIn(search: Search, wanted: unknown, actual: unknown): number {
  if (!isObject(wanted) || typeof wanted === "function") return Infinity;
  const { inside } = findingOf({ ...search, budget: { left: 1 } }, [wanted, actual], false);
  const unequal = inside?.parts.filter(({ count }) => count).length ?? 0;
  return inside && unequal * 2 <= inside.parts.length + 1 ? unequal : Infinity;
}

function listInside(
  search: Search,
  kind: Kind,
  wanted: Any,
  actual: Any,
): Omit<Inside, "opens" | "close"> | undefined {
  const contentOf = (value: Any): unknown =>
    kind === ARRAY_KIND || (kind === BYTES_KIND && value.BYTES_PER_ELEMENT > 1)
      ? value
      : kind.content?.(value);
  const [left, right] = [contentOf(wanted), contentOf(actual)];
  if (left instanceof Uint8Array && right instanceof Uint8Array) {
    return rowsInside(search, left, right);
  }
  if (!isObject(left)) return undefined;
  if (isArray(left) && left.at(-1) === REST) {
    return { parts: byPlace(search, left, right as unknown[]), noun: "item" };
  }
  const [items, others] = [itemsOf(left), itemsOf(right)];
  const fits = ([w]: Item, [a]: Item): boolean => fitsIn(search, w, a);
  const loosely = (): Aligned<Item>[] =>
    pairLoosely(items, others, fits, ([value]) => fingerprint(value));
  const isMap = kind === KINDS_BY_TAG["Map"];
  const distance = ([w]: Item, [a]: Item): number =>
    !isMap
      ? distanceIn(search, w, a)
      : fitsIn(search, (w as Entry)[0], (a as Entry)[0])
      ? 0
      : Infinity;
  const aligned = kind.unordered ? loosely() : alignLists(items, others, fits);
  const parts = joinNearest(aligned, distance, !kind.unordered).map(
    ({ wanted, actual, matches }) => {
      const [w, a] = [valueOf(wanted), valueOf(actual)];
      if (!isMap) {
        return findingOf(
          search,
          [w, a, "", kind.unordered ? "" : `[${(actual ?? wanted)?.[1]}]`],
          matches,
        );
      }
      const key = show(((actual ?? wanted) as Item as [Entry, number])[0][0]);
      const [value, other] = [w, a].map((entry) => entry === ABSENT ? entry : (entry as Entry)[1]);
      return findingOf(search, [value, other, `${key} => `, `.get(${key})`], matches);
    },
  );
  const isShuffled = kind === ARRAY_KIND && items.length === others.length &&
    items.length <= 1000 &&
    loosely().every(({ matches }) => matches);
  return {
    parts,
    noun: kind.unordered ? "entry" : "item",
    ...isShuffled && { note: "the same items, in another order" },
  };
}

/** Lines up two lists whose order is of no account: what matches, and then what doesn't. */
export function pairLoosely<T>(
  wanted: T[],
  actual: T[],
  fits: (wanted: T, actual: T) => boolean,
  printOf: (item: T) => string | undefined,
  groupOf?: (item: T) => number,
): Aligned<T>[] {
  const most = MAX_DIFFERENCES + 1;
  const { unpaired, spare } = testWith(pairUp(wanted, actual, printOf, groupOf, most), fits);
  // After that many misses, the other wanted items were not tried, and may fit what is left.
  const untried = unpaired.length < most
    ? []
    : wanted.slice(wanted.indexOf(unpaired[most - 1] as T) + 1);
  const extra = spare.slice(0, untried.length ? most : Infinity)
    .filter((item) => !untried.some((other) => fits(other, item)));
  const left = new Set(spare);
  return [
    ...actual.filter((item) => !left.has(item)).map((item) => ({
      wanted: item,
      actual: item,
      matches: true,
    })),
    ...unpaired.map((wanted) => ({ wanted, matches: false })),
    ...extra.map((actual) => ({ actual, matches: false })),
  ];
}

/** Compares two lists place by place, as arguments are, up to any `DontCare.rest`. */
function byPlace(search: Search, wanted: unknown[], actual: unknown[]): Finding[] {
  const isOpen = wanted.at(-1) === REST;
  const length = isOpen ? wanted.length - 1 : Math.max(wanted.length, actual.length);
  const at = (list: unknown[], index: number): unknown =>
    index < list.length ? list[index] : ABSENT;
  const parts = Array.from(
    { length },
    (_, i) => findingOf(search, [at(wanted, i), at(actual, i), "", `[${i}]`]),
  );
  return isOpen ? [...parts, findingOf(search, [REST, REST], true)] : parts;
}

function argsInside(search: Search, name: string, wanted: unknown[], actual: unknown[]): Inside {
  const parts = byPlace(search, wanted, actual);
  return { parts, noun: "argument", opens: [`${name}(`, `${name}(`], close: ")" };
}

function linesInside(search: Search, wanted: string, actual: string): Inside | undefined {
  const [lines, others] = [wanted, actual].map((text) => itemsOf(text.split("\n"))) as [
    Item[],
    Item[],
  ];
  if (Math.max(lines.length, others.length) < 3 && wanted.length + actual.length < 80) {
    return undefined;
  }
  if (lines.length === 1 && others.length === 1) return undefined;
  const aligned = joinNearest(
    alignLists(lines, others, ([w], [a]) => w === a),
    () => Infinity,
    true,
  );
  const width = `${Math.max(lines.length, others.length)}`.length;
  const parts = aligned.map(({ wanted, actual, matches }) => {
    const label = `${`${((actual ?? wanted) as Item)[1] + 1}`.padStart(width)} | `;
    return findingOf(search, [valueOf(wanted), valueOf(actual), label], matches);
  });
  return { parts, noun: "line", opens: ["`", "`"], close: "`" };
}

/** Bytes, in rows of 16 as a hex dump has them. Only the rows near a difference are spelt out. */
function rowsInside(
  search: Search,
  wanted: Uint8Array,
  actual: Uint8Array,
): Omit<Inside, "opens" | "close"> {
  const hex = (n: number, digits = 2): string => n.toString(16).padStart(digits, "0");
  const parts: Finding[] = [];
  for (let at = 0; at < wanted.length || at < actual.length; at += 16) {
    const rows = [wanted, actual].map((bytes) => bytes.subarray(at, at + 16)) as [
      Uint8Array,
      Uint8Array,
    ];
    const [w, a] = rows.map((row) =>
      row.length ? new Labelled(() => Array.from(row, (byte) => hex(byte)).join(" ")) : ABSENT
    );
    const count = Number(!sameBytes(...rows));
    parts.push({ wanted: w, actual: a, label: `${hex(at, 4)} | `, step: "", count });
    if ((search.budget.left -= count) < -MAX_DIFFERENCES) break;
  }
  const sizes = wanted.length === actual.length ? "" : `, not ${wanted.length}`;
  return { parts, noun: "row", note: plural(actual.length, "byte") + sizes };
}

/** All the differences between a call's arguments and a pattern. `name` is what was called. */
export function findDifferences(
  rules: MatchRules,
  name: string,
  pattern: unknown[],
  args: unknown[],
  most = 200,
): Finding {
  const inside = argsInside({ ...rules, within: [], budget: { left: most } }, name, pattern, args);
  return { wanted: pattern, actual: args, label: "", step: "", inside, count: countIn(inside) };
}

/** How far a call is from a pattern. A number in place of five keys counts as five. */
export function remoteness({ inside }: Finding): number {
  const sizeOf = (value: unknown): number =>
    objectsWithin([value]).flatMap(partsOf).filter((part) => !isObject(part)).length;
  return (inside as Inside).parts
    .reduce(
      (sum, { count, inside, wanted }) => sum + (count && !inside ? sizeOf(wanted) || 1 : count),
      0,
    );
}
