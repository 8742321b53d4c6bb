// Measures how far a call is from a pattern, to find the nearest.

import { isObject } from "../platform/helpers.ts";
import { editDistance } from "../values/suggest.ts";
import { objectsWithin, partsOf } from "./matchers.ts";
import { type DiffNode, type DiffParts, MAX_DIFFERENCES } from "./differences.ts";

/**
 * How far a call is from a pattern. It counts leaves, so getting `1` for an object of five keys is
 * five differences, not one.
 */
export function distanceFromPattern(diff: DiffNode): number {
  const sizeOf = (value: unknown): number =>
    objectsWithin([value]).flatMap(partsOf).filter((part) => !isObject(part)).length;
  return (diff.inside as DiffParts).parts.reduce(
    (sum, { count, inside, wanted }) => sum + (count && !inside ? sizeOf(wanted) || 1 : count),
    spellingDistance(diff),
  );
}

/** Less than one difference, and the less the more alike the texts that differ are spelt. */
export const spellingDistance = (diff: DiffNode): number => 1 - 1 / (1 + lettersApart(diff));

function lettersApart({ wanted, actual, count, inside }: DiffNode): number {
  if (!count) return 0;
  if (inside) return inside.parts.reduce((sum, part) => sum + lettersApart(part), 0);
  if (typeof wanted !== "string" || typeof actual !== "string") return 40;
  const [left, right] = unlikeMiddles(wanted, actual);
  return editDistance(left.slice(0, 40), right.slice(0, 40));
}

/** Two texts without what they share at both ends, and the length of the shared start. */
function unlikeMiddles(wanted: string, actual: string): [string, string, start: number] {
  const most = Math.min(wanted.length, actual.length);
  let [start, end] = [0, 0];
  while (start < most && wanted[start] === actual[start]) start++;
  while (start + end < most && wanted.at(-1 - end) === actual.at(-1 - end)) end++;
  return [
    wanted.slice(start, wanted.length - end),
    actual.slice(start, actual.length - end),
    start,
  ];
}

/** A run of this many equal characters separates one place where texts differ from the next. */
const EQUAL_RUN = 30;

/** For each place after the first at which two texts differ, where the run before it starts in each. */
export function laterPlacesIn(wanted: string, actual: string): [number, number][] {
  const [left, right, start] = unlikeMiddles(wanted, actual), places: [number, number][] = [];
  for (let w = 0, a = 0, skipped = 0; w + EQUAL_RUN <= left.length && skipped < 2000;) {
    const found = right.slice(a, a + 2000).indexOf(left.slice(w, w + EQUAL_RUN));
    if (found < 0) {
      [w, skipped] = [w + 1, skipped + 1];
      continue;
    }
    for (a += found; w < left.length && left[w] === right[a]; w++) a++;
    if (places.push([start + w - EQUAL_RUN, start + a - EQUAL_RUN]) > MAX_DIFFERENCES) break;
    skipped = 0;
  }
  return places;
}
