// What `Dingus.verify` reports of a builder: answers never used, and awaits unanswered or forgotten.

import { attempt } from "../platform/helpers.ts";
import type { Report } from "../state/seams.ts";
import { clip, nameOf, showArgs } from "../values/print.ts";
import { openFault } from "../values/faults.ts";
import { showLocation } from "../record/history.ts";
import {
  type BuilderData,
  type Chain,
  type ChainAnswer,
  type ChainRule,
  chainsOf,
  linksOf,
  recordOf,
} from "./chains.ts";
import { showChain } from "./print.ts";
import { chainMatches } from "./match.ts";
import { listChains, showNearestChain, showWanted } from "./explain.ts";

function showUnusedAnswer(builder: BuilderData, rule: ChainRule, unused: ChainAnswer): string[] {
  const { pattern } = rule, { answer: { verb }, args } = unused;
  const what = unused === rule.standing ? "an answer" : "a once answer";
  const matching = chainsOf(builder)
    .filter((chain) => attempt(() => chainMatches(builder, pattern, linksOf(chain))));
  const { open } = recordOf(builder);
  const reason = pattern.read
    ? `A marked chain matches, but the code didn't read its ${pattern.read}.`
    : matching.every((chain) => open.has(chain))
    ? "A marked chain matches, but was never awaited."
    : "A marked chain matches, but it got another answer, or came before this one was set.";
  return [
    `${clip(nameOf(builder.root))} has ${what} that was never used: ${verb}${
      clip(showArgs(args), 80)
    }.` +
    showLocation(unused),
    ...showWanted(builder, pattern, "It is for a chain"),
    ...matching.length
      ? [...listChains(builder, matching), reason]
      : showNearestChain(builder, pattern),
  ];
}

const showForgotten = (builder: BuilderData, chain: Chain): string[] => [
  "This chain was never awaited, so a real client may not have run it:",
  `    ${showChain(builder, chain)}`,
  "If it is right not to wait for it, answer its last call with returns() and a promise.",
];

/** The chains that were never awaited, though an answer waits for that. Each gets its fault now. */
function forgottenChains(builder: BuilderData): Chain[] {
  const patterns = builder.rules.filter(({ wantsAwait, pattern }) =>
    wantsAwait && pattern.links.length
  )
    .map(({ pattern }) => pattern);
  return [...recordOf(builder).open].filter((chain) => {
    const links = linksOf(chain);
    if (!patterns.some((pattern) => attempt(() => chainMatches(builder, pattern, links)))) {
      return false;
    }
    chain.fault ??= openFault(builder.root, "chain", [
      showForgotten(builder, chain).slice(0, 2).join("\n"),
    ]);
    return true;
  });
}

export const allAnswersOf = ({ queue, standing }: ChainRule): ChainAnswer[] =>
  standing ? [...queue, standing] : queue;

export function reportsOfBuilder(builder: BuilderData): Report[] {
  return [
    ...[...recordOf(builder).finished].filter(({ problem }) => problem)
      .map(({ fault, problem = [] }): Report => [fault, () => problem]),
    ...forgottenChains(builder).map((
      chain,
    ): Report => [chain.fault, () => showForgotten(builder, chain)]),
    ...[...builder.rules].reverse().flatMap((rule) =>
      allAnswersOf(rule).map((
        one,
      ): Report => [one.fault, () => showUnusedAnswer(builder, rule, one)])
    ),
  ];
}

/** The code may have caught an await that had no answer, and so have gone another way. */
export function showUnansweredAwaits(builder: BuilderData): string[] {
  return [...recordOf(builder).finished].filter(({ problem }) => problem).slice(0, 3)
    .map((chain) => `This was rejected earlier, as it had no answer: ${showChain(builder, chain)}`);
}
