// Decides whether a chain matches a pattern. Arguments match as a dingus's do, apart from the chains,
// the callbacks and the templates among them.

import type { Fn } from "../types/basic.ts";
import { apply, isArray } from "../platform/builtins.ts";
import { attempt, isLazy } from "../platform/helpers.ts";
import { isClassSyntax } from "../source/functions.ts";
import { stateOf } from "../state/state.ts";
import { isPlain } from "../values/kinds.ts";
import { isTemplate } from "../values/print.ts";
import { filterMatching } from "../match/matchers.ts";
import { findArgsMismatch, findMismatch, withEquality } from "../match/compare.ts";
import { isSamePattern } from "../match/same_pattern.ts";
import {
  type BuilderData,
  type BuilderNode,
  builderNodeOf,
  type Chain,
  chainIn,
  type ChainPattern,
  endsInName,
  type Link,
  linksOf,
  recordOf,
  type Written,
} from "./chains.ts";

/** How links are being compared: for which builder, and whether as `.exact` does. */
export interface Comparing {
  builder: BuilderData;
  isExact: boolean;
}
/** How deep a comparison is in nested chains. One that is in place may hold itself. */
let nestingDepth = 0;

/** Runs `work`, whose comparisons of values then know chains, callbacks and templates. */
export function whileComparing<R>(how: Comparing, work: () => R): R {
  return withEquality((wanted, actual) => {
    const node = builderNodeOf(wanted);
    if (node) return isSameWay(how, node, builderNodeOf(actual));
    if (isTemplate(wanted) && isTemplate(actual)) {
      return textOfTemplate(wanted) === textOfTemplate(actual);
    }
    return isCallback(wanted) && isCallback(actual)
      ? haveSameChains(how, wanted, actual)
      : undefined;
  }, work);
}

export const isNameOf = ({ isExact }: Comparing, wanted: string, actual: string): boolean =>
  isExact ? wanted === actual : endsInName(actual, wanted);

export function linkMatches(how: Comparing, wanted: Link, actual: Link): boolean {
  if (!isNameOf(how, wanted.name, actual.name)) return false;
  if (!wanted.args.length && !how.isExact) return true;
  return whileComparing(how, () => !findArgsMismatch(wanted.args, actual.args));
}

const matchLinkForLink = (how: Comparing, wanted: Link[], actual: Link[]): boolean =>
  wanted.length === actual.length &&
  wanted.every(({ name }, at) => isNameOf(how, name, (actual[at] as Link).name)) &&
  wanted.every((link, at) => linkMatches(how, link, actual[at] as Link));

/** Whether a chain or a member in an argument is like the wanted one, whichever builder it is from. */
export function isSameWay(
  how: Comparing,
  wanted: BuilderNode,
  actual: BuilderNode | undefined,
): boolean {
  if (!actual || nestingDepth > 100 || !isNameOf(how, wanted.names, actual.names)) return false;
  const [links, others] = [linksOf(wanted.holder.chain), linksOf(actual.holder.chain)];
  // Two whole builders are two things, unless the wanted one only stands in for the other.
  if (!links.length && !wanted.names) return !others.length && wanted.builder.isStandIn;
  nestingDepth++;
  try {
    return matchLinkForLink(how, links, others);
  } finally {
    nestingDepth--;
  }
}

/** The text of a template, in which any run of white space is one space, and at either end none. */
const textOfTemplate = (parts: unknown[]): string => parts.join("\0").replace(/\s+/g, " ").trim();

const isCallback = (value: unknown): value is Fn =>
  typeof value === "function" && !stateOf(value) && !isClassSyntax(value) &&
  !isLazy(value);

/** What a callback writes on a new builder. It is run once. */
function writtenBy(builder: BuilderData, callback: Fn): Written | undefined {
  const { callbacks } = recordOf(builder);
  if (!callbacks.has(callback)) {
    const run = (standIn: unknown): unknown => apply(callback, standIn, [standIn, standIn]);
    callbacks.set(callback, attempt(() => builder.runOnStandIn(run, builder.inPlace === true)));
  }
  return callbacks.get(callback);
}

function haveSameChains(how: Comparing, wanted: Fn, actual: Fn): boolean {
  const ours = writtenBy(how.builder, wanted);
  const theirs = ours?.chains.length ? writtenBy(how.builder, actual) : undefined;
  if (!ours || theirs?.chains.length !== ours.chains.length) return false;
  const isAsTheirs = (chain: Chain, at: number): boolean =>
    matchLinkForLink(how, linksOf(chain), linksOf(theirs.chains[at]));
  if (!ours.chains.every(isAsTheirs)) return false;
  if (how.builder.inPlace === true) return true;
  if (chainIn(ours.returned)) return !!chainIn(theirs.returned);
  // As in `set((eb) => ({ name: "ada", count: eb("count", "+", 1) }))`.
  const isData = (value: unknown): boolean => !stateOf(value) && (isPlain(value) || isArray(value));
  return !isData(ours.returned) || !isData(theirs.returned) ||
    !findMismatch(ours.returned, theirs.returned);
}

/** Which of a chain's links each wanted one has found, if any. Those of one name keep their order. */
export function findLinks(how: Comparing, wanted: Link[], actual: Link[]): (Link | undefined)[] {
  const [found, lastByName]: [(Link | undefined)[], Map<string, number>] = [[], new Map()];
  // A short name fits more links, so the longer ones choose first.
  const byLength = [...wanted.entries()].sort(([, a], [, b]) => b.name.length - a.name.length);
  for (const [index, link] of byLength) {
    const last = lastByName.get(link.name) ?? -1;
    const isFit = (other: Link, at: number): boolean =>
      at > last && isNameOf(how, link.name, other.name) && !found.includes(other) &&
      linkMatches(how, link, other);
    const [at] = filterMatching([...actual.keys()], (at) => isFit(actual[at] as Link, at));
    if (at !== undefined) lastByName.set(link.name, at);
    found[index] = at === undefined ? undefined : actual[at];
  }
  return found;
}

export function chainMatches(builder: BuilderData, pattern: ChainPattern, actual: Link[]): boolean {
  const { links, isExact } = pattern, how = { builder, isExact };
  if (isExact) return matchLinkForLink(how, links, actual);
  // By names first, so that no predicate or callback runs for a chain that can't match.
  return links.every(({ name }) => actual.some((link) => endsInName(link.name, name))) &&
    findLinks(how, links, actual).every(Boolean);
}

/** Whether a chain matches, with its last link as the pattern's last. */
export function endsAsPattern(builder: BuilderData, pattern: ChainPattern, chain: Chain): boolean {
  const last = pattern.links.at(-1), how = { builder, isExact: pattern.isExact };
  if (!last) return !pattern.isExact;
  return isNameOf(how, last.name, chain.name) &&
    chainMatches(
      builder,
      { ...pattern, links: pattern.links.slice(0, -1) },
      linksOf(chain.previous),
    ) &&
    linkMatches(how, last, chain);
}

/** Whether a test has written the same pattern twice, matchers and all. */
export function isSameChainPattern(
  builder: BuilderData,
  a: ChainPattern,
  b: ChainPattern,
): boolean {
  const isAlike = (link: Link, at: number): boolean => {
    const { name, args } = b.links[at] as Link;
    return link.name === name && isSamePattern(link.args, args) && isSamePattern(args, link.args);
  };
  return a.isExact === b.isExact && a.read === b.read && a.links.length === b.links.length &&
    !!attempt(() => whileComparing({ builder, isExact: true }, () => a.links.every(isAlike)));
}
