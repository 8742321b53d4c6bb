// Says how a chain differs from a pattern, and lists a builder's chains for a failure.

import { attempt } from "../platform/helpers.ts";
import { clip, nameOf, plural } from "../values/print.ts";
import { alignLists, joinNearest } from "../match/alignment.ts";
import { effort, findMismatch } from "../match/compare.ts";
import { type DiffNode, findDifferences, MAX_DIFF_STEPS } from "../match/differences.ts";
import { distanceFromPattern } from "../match/distance.ts";
import { diffLines, shortDifference } from "../match/diff_lines.ts";
import {
  type BuilderData,
  type Chain,
  type ChainPattern,
  chainsOf,
  type Link,
  linksOf,
} from "./chains.ts";
import { showChain, showLink, showPattern } from "./print.ts";
import { type Comparing, findLinks, isNameOf, linkMatches, whileComparing } from "./match.ts";

/** How a chain falls short of a pattern. The lines are made only for the nearest. */
interface Shortfall {
  distance: number;
  lines(): string[];
}
/** A link that is wanted and missing, there and unwanted, or there with other arguments. */
type LinkPair = [wanted: Link | undefined, actual: Link | undefined];

function unlikeLinks(how: Comparing, wanted: Link[], actual: Link[]): LinkPair[] {
  const hasName = (a: Link, b: Link): boolean => isNameOf(how, a.name, b.name);
  if (how.isExact) {
    const fits = (a: Link, b: Link): boolean => !!attempt(() => linkMatches(how, a, b));
    return joinNearest(
      alignLists(wanted, actual, fits),
      (a, b) => hasName(a, b) ? 0 : Infinity,
      false,
    )
      .filter(({ matches }) => !matches).map((pair) => [pair.wanted, pair.actual]);
  }
  const found = attempt(() => findLinks(how, wanted, actual)) ?? [];
  const spare = new Set(actual.filter((link) => !found.includes(link)));
  return wanted.filter((_, at) => !found[at]).map((link) => {
    const [nearest] = [...spare].filter((other) => hasName(link, other))
      .map((other) => ({ other, distance: distanceFromPattern(diffOfLinks(how, link, other)) }))
      .sort((a, b) => a.distance - b.distance);
    if (nearest) spare.delete(nearest.other);
    return [link, nearest?.other];
  });
}

function diffOfLinks(how: Comparing, wanted: Link, actual: Link): DiffNode {
  const rules = { matches: (a: unknown, b: unknown): boolean => !findMismatch(a, b) };
  return whileComparing(how, () => findDifferences(rules, actual.name, wanted.args, actual.args));
}

function showUnlikeLink(how: Comparing, [wanted, actual]: LinkPair, all: Link[]): string[] {
  if (!wanted) return [`It has ${showLink(actual as Link)}, which is not wanted there.`];
  const isThere = all.some((link) => attempt(() => linkMatches(how, wanted, link)));
  const diff = actual && diffOfLinks(how, wanted, actual);
  if (!diff?.count) return [`It lacks ${showLink(wanted)}${isThere ? " in that place" : ""}.`];
  const place = `In ${actual?.name ? `.${actual.name}()` : "its first call"}`;
  const sentence = shortDifference(diff);
  return sentence
    ? [`${place}, ${sentence.replace(/^A/, "a")}`]
    : [`${place} (- wanted, + got):`, ...diffLines(diff)];
}

export function shortfallOf(
  builder: BuilderData,
  pattern: ChainPattern,
  actual: Link[],
): Shortfall {
  const how = { builder, isExact: pattern.isExact };
  const pairs = unlikeLinks(how, pattern.links, actual);
  effort.steps += 10 * actual.length;
  // Other arguments are nearer than no such link, and the more so the fewer of them differ.
  const distanceOf = ([wanted, link]: LinkPair): number =>
    wanted && link ? 1 - 0.5 / (1 + distanceFromPattern(diffOfLinks(how, wanted, link))) : 1;
  return {
    distance: pairs.reduce((sum, pair) => sum + distanceOf(pair), 0),
    lines: () => pairs.slice(0, 10).flatMap((pair) => showUnlikeLink(how, pair, actual)),
  };
}

/** The item with the least shortfall, and of two as near the later. The search is bounded by steps. */
function nearestOf<T>(items: T[], measure: (item: T) => Shortfall): [T, Shortfall] | undefined {
  const lastStep = effort.steps + MAX_DIFF_STEPS;
  let nearest: [T, Shortfall] | undefined;
  for (let at = items.length - 1; at >= 0 && (!nearest || effort.steps < lastStep); at--) {
    const shortfall = measure(items[at] as T);
    if (!nearest || shortfall.distance < nearest[1].distance) nearest = [items[at] as T, shortfall];
  }
  return nearest;
}

const MAX_LISTED_CHAINS = 12;

/** The record, one chain to a line, round the first of those that are marked. */
export function listChains(builder: BuilderData, marked: Chain[]): string[] {
  const [chains, isMarked] = [chainsOf(builder), new Set(marked)];
  const focus = marked[0] ? chains.indexOf(marked[0]) : 0;
  const first = Math.max(0, Math.min(focus - 5, chains.length - MAX_LISTED_CHAINS));
  const later = chains.length - first - MAX_LISTED_CHAINS;
  return [
    `Recorded ${plural(chains.length, "chain")}${chains.length ? ":" : "."}`,
    ...first ? [`    … ${first} earlier`] : [],
    ...chains.slice(first, first + MAX_LISTED_CHAINS)
      .map((chain) => `  ${isMarked.has(chain) ? ">" : " "} ${showChain(builder, chain)}`),
    ...later > 0 ? [`    … ${later} later`] : [],
  ];
}

export const showWanted = (builder: BuilderData, pattern: ChainPattern, word: string): string[] =>
  !pattern.links.length && !pattern.read ? [] : [
    `${word}, ${pattern.isExact ? "with just these links" : "with these links among any others"}:`,
    `    ${showPattern(builder, pattern)}`,
  ];

/** The record with the chain that is nearest to a pattern marked, and how that one differs. */
export function showNearestChain(builder: BuilderData, pattern: ChainPattern): string[] {
  const nearest = nearestOf(
    chainsOf(builder),
    (chain) => shortfallOf(builder, pattern, linksOf(chain)),
  );
  return [...listChains(builder, nearest ? [nearest[0]] : []), ...nearest?.[1].lines() ?? []];
}

/** Why an await of this chain has no answer. */
export function explainNoAnswer(builder: BuilderData, chain: Chain): string[] {
  const links = linksOf(chain), name = clip(nameOf(builder.root));
  const rules = builder.rules.filter(({ pattern }) => !pattern.read).reverse();
  const [rule, shortfall] =
    nearestOf(rules, ({ pattern }) => shortfallOf(builder, pattern, links)) ?? [];
  const lines = [
    `${name} has no answer for a chain that was awaited:`,
    `    ${showChain(builder, chain)}`,
  ];
  if (rule && shortfall) {
    const which = rules.length > 1 ? `The nearest of ${rules.length} patterns` : "Its one pattern";
    const reason = rule.wantsAwait ? "its once answers are used up" : "only answers a call";
    lines.push(`${which}:`, `    ${showPattern(builder, rule.pattern)}`);
    lines.push(...shortfall.distance ? shortfall.lines() : [`That matches, but ${reason}.`]);
  }
  return [...lines, `If the chain is right, answer it: Dingus.chain(${name}, …).resolves(…).`];
}
