// Finds the name that a test meant, for "Did you mean …?".

import type { Key } from "../types/basic.ts";
import { show } from "./print.ts";

/** Edits between two words, a swap of neighbours counting as one. */
export function editDistance(a: string, b: string): number {
  const width = b.length + 1;
  const edits: number[] = [];
  const between = (i: number, j: number): number => edits[i * width + j] ?? 0;
  for (let i = 0; i <= a.length; i++) {
    for (let j = 0; j <= b.length; j++) {
      const isSwap = i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1];
      edits.push(
        i === 0 || j === 0 ? i + j : Math.min(
          between(i - 1, j) + 1,
          between(i, j - 1) + 1,
          between(i - 1, j - 1) + (a[i - 1] === b[j - 1] ? 0 : 1),
          isSwap ? between(i - 2, j - 2) + 1 : Infinity,
        ),
      );
    }
  }
  return between(a.length, b.length);
}

/** A sentence that offers the nearest of `names`, or nothing if there is none. */
export function suggest(key: Key, names: readonly string[]): string {
  const word = String(key).slice(0, 100).toLowerCase();
  const scored = names.map((name) => ({ name, edits: editDistance(word, name.toLowerCase()) }));
  const best = scored.sort((a, b) => a.edits - b.edits)[0];
  return best ? ` Did you mean ${show(best.name)}?` : "";
}
