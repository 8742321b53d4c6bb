// Compares two lists as the options of `like` ask, be they a dingus's calls or a builder's chains.

import type { LikeOptions } from "../types/like.ts";
import { attempt, passesNotingError } from "../platform/helpers.ts";
import { refuse } from "../platform/unpatched.ts";
import type { State } from "../state/state.ts";
import { clip, nameOf } from "../values/print.ts";
import { pairUp, runPairTests } from "../match/pairing.ts";
import { type Aligned, alignLists, joinNearest, MAX_EDITS } from "../match/alignment.ts";
import { pairLoosely } from "../match/differences.ts";

/** How to compare one sort of item. */
export interface Comparable<T> {
  fits(wanted: T, actual: T): boolean;
  /** Only items of one group are compared in any order, and only those with one fingerprint. */
  groupOf(item: T): number;
  fingerprintOf(item: T): string | undefined;
  /** How far an item is from one that it doesn't fit. With `Infinity`, they are not shown as a pair. */
  distance(wanted: T, actual: T): number;
  /** Whether an actual item is worth lining up, where there are far more than are wanted. */
  isRelevant?(actual: T): boolean;
}

/** Whether each wanted item has one of its own among `got`, in any order. */
function matchInAnyOrder<T>(
  wanted: T[],
  got: T[],
  { fits, fingerprintOf, groupOf }: Comparable<T>,
): boolean {
  return !runPairTests(pairUp(wanted, got, fingerprintOf, groupOf), fits).unpaired.length;
}

/** Whether the wanted items come in order, with any others between them. */
function matchInOrder<T>(wanted: T[], got: T[], { fits }: Comparable<T>): boolean {
  let found = 0;
  for (const item of got) {
    const next = wanted[found];
    if (!next) break;
    if (fits(next, item)) found++;
  }
  return found === wanted.length;
}

function matchLists<T>(wanted: T[], got: T[], sort: Comparable<T>, options: LikeOptions): boolean {
  const { partial, consecutive, anyOrder } = options;
  const spare = got.length - wanted.length;
  if (spare < 0 || (spare > 0 && !partial && !consecutive)) return false;
  if (partial) return (anyOrder ? matchInAnyOrder : matchInOrder)(wanted, got, sort);
  for (let start = 0; start <= spare; start++) {
    const holds = anyOrder
      ? matchInAnyOrder(wanted, got.slice(start, start + wanted.length), sort)
      : wanted.every((item, i) => sort.fits(item, got[start + i] as T));
    if (holds) return true;
  }
  return false;
}

/** A predicate that throws at one item hides no other. If the lists differ, its error comes out. */
export function areAlike<T>(
  wanted: T[],
  got: T[],
  sort: Comparable<T>,
  options: LikeOptions,
): boolean {
  if (!wanted.length && (options.partial || options.consecutive)) {
    refuse(() => "like() with partial or consecutive could never fail: nothing is expected.");
  }
  const errors: unknown[] = [];
  const fits = (a: T, b: T): boolean => passesNotingError(errors, () => sort.fits(a, b));
  if (matchLists(wanted, got, { ...sort, fits }, options)) return true;
  if (errors.length) throw errors[0];
  return false;
}

/** Lines up two lists that differ. An item that the options allow is no difference. */
export function alignUnlike<T>(
  wanted: T[],
  all: T[],
  sort: Comparable<T>,
  options: LikeOptions,
): Aligned<T>[] {
  const { partial, consecutive, anyOrder } = options;
  const { fingerprintOf, groupOf, distance, isRelevant = () => true } = sort;
  const fits = (a: T, b: T): boolean => !!attempt(() => sort.fits(a, b));
  const isSparse = (partial || consecutive) && all.length - wanted.length > MAX_EDITS / 2;
  const got = isSparse ? all.filter(isRelevant) : all;
  const aligned = anyOrder
    ? pairLoosely(wanted, got, fits, fingerprintOf, groupOf)
    : alignLists(wanted, got, fits);
  const joined = joinNearest(aligned, distance, false);
  const [first, last] = [
    joined.findIndex((pair) => pair.wanted),
    joined.map((pair) => !!pair.wanted).lastIndexOf(true),
  ];
  return joined.map((pair, at) => {
    const isAllowed = partial || (consecutive && !anyOrder && (at < first || at > last));
    // The item that came in place of a missing one is worth a look all the same.
    const followsMissing = joined[at - 1]?.wanted && !joined[at - 1]?.actual;
    return !pair.wanted && isAllowed && !followsMissing ? { ...pair, matches: true } : pair;
  });
}

export function headingOfUnlike(root: State, options: LikeOptions): string[] {
  const how = Object.entries(options).map(([name, on]) => on ? `, ${name}` : "").join("");
  return [
    `${clip(nameOf(root))} is not like the expected conversation.`,
    `(- wanted but not recorded, + recorded but not wanted${how})`,
  ];
}
