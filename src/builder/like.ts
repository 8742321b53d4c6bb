// `like` of a builder: compares its record with the chains that the test's function writes.

import type { LikeOptions } from "../types/like.ts";
import { isTemplate } from "../values/print.ts";
import type { Aligned } from "../match/alignment.ts";
import { objectsWithin } from "../match/matchers.ts";
import { fingerprint } from "../match/compare.ts";
import { foldEqualRuns } from "../match/diff_lines.ts";
import { alignUnlike, areAlike, type Comparable, headingOfUnlike } from "../like/lists.ts";
import {
  type BuilderData,
  builderNodeOf,
  type Chain,
  type ChainPattern,
  chainsOf,
  linksOf,
} from "./chains.ts";
import { showChain, showPattern } from "./print.ts";
import { chainMatches } from "./match.ts";
import { shortfallOf } from "./explain.ts";
import { showUnansweredAwaits } from "./verify.ts";
import { checkPlainFunction, patternOfChain } from "./patterns.ts";

function expectedChains(builder: BuilderData, expected: unknown): Chain[] {
  const other = builderNodeOf(expected);
  if (other) return chainsOf(other.builder);
  checkPlainFunction("like() of a builder", expected);
  return builder.runOnStandIn(expected).chains;
}

function showChainPairs(builder: BuilderData, aligned: Aligned<Chain>[]): string[] {
  const [lines, notes]: [string[], string[]] = [[], []];
  for (const pair of foldEqualRuns(aligned, ({ matches }) => !matches, 3).slice(0, 60)) {
    if (typeof pair === "number" || pair.matches) {
      lines.push(
        `  ${
          typeof pair === "number" ? `… ${pair} more` : showChain(builder, pair.actual as Chain)
        }`,
      );
      continue;
    }
    const { wanted, actual } = pair;
    if (wanted) lines.push(`- ${showPattern(builder, patternOfChain(wanted))}`);
    if (actual) lines.push(`+ ${showChain(builder, actual)}`);
    if (!wanted || !actual || notes.length) continue;
    notes.push(
      "The first chain that differs:",
      ...shortfallOf(builder, patternOfChain(wanted, true), linksOf(actual)).lines(),
    );
  }
  return [...lines, ...notes];
}

export function explainUnlikeChains(
  builder: BuilderData,
  expected: unknown,
  options: LikeOptions,
): (() => string[]) | undefined {
  const [wanted, got] = [expectedChains(builder, expected), chainsOf(builder)];
  const patterns = new Map(wanted.map((chain) => [chain, patternOfChain(chain, true)]));
  const sort: Comparable<Chain> = {
    fits: (a, b) =>
      a.length === b.length && chainMatches(builder, patterns.get(a) as ChainPattern, linksOf(b)),
    // Text and numbers tell most chains apart. Any other argument may match in a way of its own.
    fingerprintOf(chain): string | undefined {
      const parts = linksOf(chain).map(({ name, args }) => [name, args]);
      const isOwnWay = (part: object): boolean => typeof part === "function" || isTemplate(part);
      return objectsWithin(parts).some(isOwnWay) ? undefined : fingerprint(parts);
    },
    groupOf: ({ length }) => length,
    distance(a, b): number {
      const { distance } = shortfallOf(builder, patterns.get(a) as ChainPattern, linksOf(b));
      return distance < Math.max(a.length, b.length) ? distance : Infinity;
    },
  };
  if (areAlike(wanted, got, sort, options)) return undefined;
  return () => [
    ...headingOfUnlike(builder.root, options),
    ...showChainPairs(builder, alignUnlike(wanted, got, sort, options)),
    ...showUnansweredAwaits(builder),
  ];
}
