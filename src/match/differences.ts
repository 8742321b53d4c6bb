// Finds every difference between two values, as a tree. It asks the comparison which parts differ,
// so a diff can't disagree with a verdict.

import type { Any, Key } from "../types/basic.ts";
import { isArray } from "../platform/builtins.ts";
import { attempt, isObject, type Table } from "../platform/helpers.ts";
import { asRunnerMatcher } from "../platform/runner_matchers.ts";
import { resultArgs } from "../state/seams.ts";
import { parentOf, stateOf } from "../state/state.ts";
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
import { eventPartsOf, hostNameOf, isEvent, summaryOf } from "../values/host_values.ts";
import { clip, nameOf, plural, show, showKey, showStep } from "../values/print.ts";
import { pairUp, runPairTests } from "./pairing.ts";
import { type Aligned, alignLists, joinNearest } from "./alignment.ts";
import { matcherTestOf, REST, Wildcard } from "./matchers.ts";
import {
  ABSENT,
  comparableKind,
  effort,
  fieldsOf,
  findMismatch,
  fingerprint,
  HavingMatcher,
  isSameValue,
  type KnownMismatches,
  membersFor,
  readPrivateState,
  sameBytes,
  sameClass,
  type StandInTest,
  unreadValue,
} from "./compare.ts";
import { fitsShape, shapeOf } from "./fast_path.ts";

/** A wanted value, or a part of one, beside the actual one. Either may be `ABSENT`. */
export interface DiffNode {
  wanted: unknown;
  actual: unknown;
  /** How many differences there are in it, at any depth. */
  count: number;
  /** What stands before it in a diff, such as `name: `, and the way to it, such as `.name`. */
  label: string;
  step: string;
  /** For one that differs in its parts. */
  inside?: DiffParts | undefined;
  /** For a whole call: whether the search ran out of steps before it had seen all. */
  isCutShort?: boolean;
}
export interface DiffParts {
  parts: DiffNode[];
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
  isLoose?: boolean;
}
/** A search for differences, at one depth. */
interface DiffSearch extends MatchRules {
  /** For each level further out, its pairs. Where a cycle leads back to one, it shows only there. */
  outer: Map<unknown, unknown>[];
  budget: DiffBudget;
}
interface DiffBudget {
  /** How many more differences it looks into. Those after that count as one each. */
  left: number;
  /** How many more objects it opens, and at what count of `effort.steps` it stops. */
  opens: number;
  lastStep: number;
  isCutShort: boolean;
  /** How often a cycle has led back to a pair further out. */
  cycles: number;
}
type PairToDiff = [wanted: unknown, actual: unknown, label?: string, step?: string];

export const MAX_DIFFERENCES = 30;
/** How many pairs the search for the differences of one call may compare. */
export const MAX_DIFF_STEPS = 200_000;

export function ownRules(isStandIn?: StandInTest): MatchRules {
  const [shapes, known]: [Map<unknown, unknown>, KnownMismatches] = [new Map(), new Map()];
  return {
    matches(wanted, actual): boolean {
      if (!isObject(wanted)) return isSameValue(wanted, actual);
      const shape = shapes.get(wanted) ?? shapes.set(wanted, shapeOf(wanted)).get(wanted);
      return (shape === ABSENT ? undefined : fitsShape(shape, actual)) ??
        !findMismatch(wanted, actual, isStandIn, known);
    },
  };
}

/** Whether a cycle has led back to a pair further out. */
function leadsBack({ outer, budget }: DiffSearch, wanted: unknown, actual: unknown): boolean {
  const isOuter = wanted !== ABSENT && actual !== ABSENT && isObject(wanted) && isObject(actual) &&
    outer.some((pairs) => pairs.get(wanted) === actual);
  if (isOuter) budget.cycles++;
  return isOuter;
}

function matchesIn(search: DiffSearch, wanted: unknown, actual: unknown): boolean {
  if (wanted === ABSENT || actual === ABSENT) return false;
  effort.steps++;
  return leadsBack(search, wanted, actual) || !!attempt(() => search.matches(wanted, actual));
}

function mayOpen({ budget }: DiffSearch): boolean {
  if (budget.left <= 0) return false;
  budget.isCutShort ||= budget.opens-- <= 0 || effort.steps > budget.lastStep;
  return !budget.isCutShort;
}

/** The diffs of the parts of one value. `fits` has the verdicts that are known already. */
function diffAll(search: DiffSearch, pairs: PairToDiff[], fits: boolean[] = []): DiffNode[] {
  const level = new Map(pairs.map(([wanted, actual]) => [wanted, actual]));
  const inner = { ...search, outer: [...search.outer, level] };
  effort.steps += pairs.length + 2;
  return pairs.map(([wanted, actual, label = "", step = ""], at) => {
    const diff: DiffNode = { wanted, actual, label, step, count: 0 };
    const isFine = at in fits
      ? fits[at] || leadsBack(search, wanted, actual)
      : matchesIn(search, wanted, actual);
    return isFine ? diff : explainPair(inner, diff);
  });
}

/** Fills in the diff of a pair that is known to differ. */
function explainPair(search: DiffSearch, diff: DiffNode): DiffNode {
  const [{ wanted, actual }, { budget }] = [diff, search], { cycles } = budget;
  const canOpen = wanted !== ABSENT && actual !== ABSENT && mayOpen(search);
  if (canOpen && search.outer.length > 16) return budget.left--, diffTooDeep(diff);
  const inside = canOpen ? attempt(() => diffInside(search, wanted, actual)) : undefined;
  const count = inside ? countDifferences(inside) : 0;
  if (count) return { ...diff, inside, count };
  if (inside && budget.cycles > cycles && search.outer.length > 1) return diff;
  budget.left--;
  return { ...diff, count: 1 };
}

/** Past the depth that a diff indents, only the first difference is found, with the way to it. */
function diffTooDeep(diff: DiffNode): DiffNode {
  let [last, path] = [attempt(() => findMismatch(diff.wanted, diff.actual)), ""];
  for (; last?.inner; last = last.inner) path += showStep(last.key ?? "");
  const label = `${diff.label.replace(/: $/, "")}${clip(path, 60)}: `;
  return { ...diff, ...last, ...path && { label }, count: 1 };
}

const countDifferences = ({ parts, opens }: DiffParts): number =>
  parts.reduce((sum, { count }) => sum + count, Number(opens[0] !== opens[1]));

function diffInside(search: DiffSearch, wanted: unknown, actual: unknown): DiffParts | undefined {
  if (typeof wanted === "string" && typeof actual === "string") {
    return diffText(search, wanted, actual);
  }
  if (!isObject(wanted) || !isObject(actual)) return undefined;
  const [node, other] = [stateOf(wanted), stateOf(actual)];
  const [args, otherArgs] = [node, other].map((one) => one && resultArgs.get(one));
  if (node && args && otherArgs && node.parent === other?.parent) {
    return diffArgs(search, nameOf(parentOf(node)), args, otherArgs);
  }
  const some = diffSomeKeys(search, wanted, actual);
  if (some || node || matcherTestOf(wanted)) return some;
  const [summary, otherSummary] = [wanted, actual].map((value) =>
    isEvent(value) ? eventPartsOf(value) : summaryOf(value)
  );
  if (summary || otherSummary) {
    if (!summary || !otherSummary) return undefined;
    const parts = diffFields(search, [PLAIN_KIND, summary], [PLAIN_KIND, otherSummary], false);
    return {
      parts,
      noun: "key",
      opens: [`${hostNameOf(wanted)} {`, `${hostNameOf(actual)} {`],
      close: "}",
    };
  }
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
  const named = (open: string): DiffParts["opens"] => [
    (isOneClass || search.isLoose ? otherName : name === otherName ? `another ${name}` : name) +
    open,
    otherName + open,
  ];
  if (isKeyed(kind)) {
    const parts = diffFields(search, [kind, wanted], [otherKind, actual], isOneClass);
    return { parts, noun: "key", opens: named("{"), close: "}" };
  }
  const list = diffList(search, kind, wanted, actual);
  return list && { ...list, opens: named("["), close: "]" };
}

const atKey = (
  key: Key,
  wanted: unknown,
  actual: unknown,
): PairToDiff => [wanted, actual, `${showKey(key)}: `, showStep(key)];

/** Within `DontCare.having` or a runner's `objectContaining`, only the keys that it names. */
function diffSomeKeys(
  search: DiffSearch,
  wanted: object,
  actual: Table<unknown>,
): DiffParts | undefined {
  const theirs = wanted instanceof Wildcard || stateOf(wanted)
    ? undefined
    : asRunnerMatcher(wanted)?.containing?.(actual);
  const keys = wanted instanceof HavingMatcher ? wanted.keys : theirs?.keys;
  if (!keys) return undefined;
  const rules: MatchRules = !theirs ? search.isLoose ? ownRules() : search : {
    isLoose: true,
    matches: (wanted, actual) =>
      isObject(wanted) && matcherTestOf(wanted)
        ? !findMismatch(wanted, actual)
        : theirs.equals(wanted, actual),
  };
  const source = theirs ? stateOf(actual)?.members ?? actual : membersFor(keys, actual);
  const inner = { ...search, isLoose: false, ...rules };
  const parts = diffAll(
    inner,
    enumerableKeys(keys).map((key) => atKey(key, keys[key], key in source ? source[key] : ABSENT)),
  );
  return { parts, noun: "key", opens: ["{", "{"], close: "}", note: "other keys may be there" };
}

type Keyed = [kind: Kind, value: Table<unknown>];

function diffFields(
  search: DiffSearch,
  [kind, wanted]: Keyed,
  [otherKind, actual]: Keyed,
  isOneClass: boolean,
): DiffNode[] {
  const spare = new Set(fieldsOf(otherKind, actual));
  const parts = [
    ...fieldsOf(kind, wanted).map((key) =>
      atKey(key, wanted[key], spare.delete(key) ? actual[key] : ABSENT)
    ),
    ...[...spare].map((key) => atKey(key, ABSENT, unreadValue(actual, key))),
    ...(isOneClass ? readPrivateState(wanted, actual) : []).map(([{ key }, w, a]) =>
      atKey(key, w, a)
    ),
  ];
  const isForgiven = ([w, a]: PairToDiff): boolean =>
    !!search.isLoose && (w === ABSENT ? a : a === ABSENT ? w : null) === undefined;
  const repeatsClass = ([w, a, label]: PairToDiff): boolean =>
    kind === ERROR_KIND && label === "name: " && !search.isLoose && !isOneClass &&
    w === className(wanted) && a === className(actual);
  return diffAll(search, parts.filter((part) => !isForgiven(part) && !repeatsClass(part)));
}

export type Entry = [key: unknown, value: unknown];

/** An item of a list, with its place there. */
type Item = [value: unknown, index: number];
const itemsOf = (list: unknown): Item[] =>
  Array.from(list as unknown[], (value, at) => [value, at]);
const valueOfItem = (item: Item | undefined): unknown => item ? item[0] : ABSENT;

/** How many parts of two items differ, if they have more in common than that. */
function distanceIn(search: DiffSearch, wanted: unknown, actual: unknown): number {
  if (!isObject(wanted) || typeof wanted === "function") return Infinity;
  if (effort.steps > search.budget.lastStep) return Infinity;
  // With no budget, the parts are compared but not opened.
  const shallow = { ...search, budget: { ...search.budget, left: 0 } };
  const inside = attempt(() => diffInside(shallow, wanted, actual));
  const unequal = inside?.parts.filter(({ count }) => count).length ?? 0;
  return inside && unequal * 2 <= inside.parts.length + 1 ? unequal : Infinity;
}

function diffList(
  search: DiffSearch,
  kind: Kind,
  wanted: Any,
  actual: Any,
): Omit<DiffParts, "opens" | "close"> | undefined {
  const contentOf = (value: Any): unknown =>
    kind === ARRAY_KIND || (kind === BYTES_KIND && value.BYTES_PER_ELEMENT > 1)
      ? value
      : kind.content?.(value);
  const [left, right] = [contentOf(wanted), contentOf(actual)];
  if (left instanceof Uint8Array && right instanceof Uint8Array) {
    return diffBytes(search, left, right);
  }
  if (!isObject(left)) return undefined;
  if (isArray(left) && left.at(-1) === REST) {
    return { parts: diffByPosition(search, left, right as unknown[]), noun: "item" };
  }
  const [items, others] = [itemsOf(left), itemsOf(right)];
  const isMap = kind === KINDS_BY_TAG["Map"];
  const fits = ([w]: Item, [a]: Item): boolean =>
    isMap
      ? [0, 1].every((at) => matchesIn(search, (w as Entry)[at], (a as Entry)[at]))
      : matchesIn(search, w, a);
  const loosely = (): Aligned<Item>[] =>
    pairLoosely(items, others, fits, ([value]) => fingerprint(value));
  const distance = ([w]: Item, [a]: Item): number =>
    !isMap
      ? distanceIn(search, w, a)
      : matchesIn(search, (w as Entry)[0], (a as Entry)[0])
      ? 0
      : Infinity;
  const aligned = kind.unordered ? loosely() : alignLists(items, others, fits);
  const joined = joinNearest(aligned, distance, !kind.unordered);
  const pairs = joined.map(({ wanted, actual }): PairToDiff => {
    const [w, a] = [valueOfItem(wanted), valueOfItem(actual)];
    if (!isMap) return [w, a, "", kind.unordered ? "" : `[${(actual ?? wanted)?.[1]}]`];
    const key = show(((actual ?? wanted) as Item as [Entry, number])[0][0]);
    const [value, other] = [w, a].map((entry) => entry === ABSENT ? entry : (entry as Entry)[1]);
    return [value, other, `${key} => `, `.get(${key})`];
  });
  const parts = diffAll(search, pairs, joined.map(({ matches }) => matches));
  const isShuffled = kind === ARRAY_KIND && joined.some(({ matches }) => !matches) &&
    items.length === others.length &&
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
  fingerprintOf: (item: T) => string | undefined,
  groupOf?: (item: T) => number,
): Aligned<T>[] {
  const most = MAX_DIFFERENCES + 1;
  const { unpaired, spare } = runPairTests(
    pairUp(wanted, actual, fingerprintOf, groupOf, most),
    fits,
  );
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
function diffByPosition(search: DiffSearch, wanted: unknown[], actual: unknown[]): DiffNode[] {
  const isOpen = wanted.at(-1) === REST;
  const length = isOpen ? wanted.length - 1 : Math.max(wanted.length, actual.length);
  const at = (list: unknown[], index: number): unknown =>
    index < list.length ? list[index] : ABSENT;
  const parts = diffAll(
    search,
    Array.from({ length }, (_, i): PairToDiff => [at(wanted, i), at(actual, i), "", `[${i}]`]),
  );
  return isOpen ? [...parts, ...diffAll(search, [[REST, REST]], [true])] : parts;
}

function diffArgs(
  search: DiffSearch,
  name: string,
  wanted: unknown[],
  actual: unknown[],
): DiffParts {
  const parts = diffByPosition(search, wanted, actual);
  return { parts, noun: "argument", opens: [`${name}(`, `${name}(`], close: ")" };
}

function diffText(search: DiffSearch, wanted: string, actual: string): DiffParts | undefined {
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
  const pairs = aligned.map(({ wanted, actual }): PairToDiff => {
    const label = `${`${((actual ?? wanted) as Item)[1] + 1}`.padStart(width)} | `;
    return [valueOfItem(wanted), valueOfItem(actual), label];
  });
  const parts = diffAll(search, pairs, aligned.map(({ matches }) => matches));
  return { parts, noun: "line", opens: ["`", "`"], close: "`" };
}

/** Bytes, in rows of 16 as a hex dump has them. Only the rows near a difference are spelt out. */
function diffBytes(
  search: DiffSearch,
  wanted: Uint8Array,
  actual: Uint8Array,
): Omit<DiffParts, "opens" | "close"> {
  const hex = (n: number, digits = 2): string => n.toString(16).padStart(digits, "0");
  const parts: DiffNode[] = [];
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
): DiffNode {
  const budget = {
    left: most,
    opens: 20_000,
    lastStep: effort.steps + MAX_DIFF_STEPS,
    isCutShort: false,
    cycles: 0,
  };
  const inside = diffArgs({ ...rules, outer: [], budget }, name, pattern, args);
  const [count, { isCutShort }] = [countDifferences(inside), budget];
  return { wanted: pattern, actual: args, label: "", step: "", inside, count, isCutShort };
}
