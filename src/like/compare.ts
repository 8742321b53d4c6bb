// `like`: compares two conversations, and shows how they differ.

import type { LikeOptions } from "../types/like.ts";
import type { Key } from "../types/basic.ts";
import { refuse } from "../platform/unpatched.ts";
import { clock, type State } from "../state/state.ts";
import { clip, nameOf, showStep } from "../values/print.ts";
import { checkOptions, requireDouble, stateBehind } from "../values/validate.ts";
import type { Aligned } from "../match/alignment.ts";
import { checkPattern } from "../match/matchers.ts";
import { findArgsMismatch, fingerprint, type StandInTest } from "../match/compare.ts";
import {
  type DiffNode,
  findDifferences,
  type MatchRules,
  MAX_DIFFERENCES,
  ownRules,
} from "../match/differences.ts";
import { spellingDistance } from "../match/distance.ts";
import { diffLines, foldEqualRuns, shortDifference } from "../match/diff_lines.ts";
import { isCall, kindShown } from "../record/events.ts";
import { showEvent, showLocation } from "../record/history.ts";
import { onlyTargetOf } from "../record/stands_for.ts";
import {
  type BuiltArgument,
  builtArgumentOf,
  callsThatBuilt,
  markAsTests,
  showBuiltArgument,
  unmatchedBuiltArg,
} from "../assert/built_arguments.ts";
import { showCaughtErrors } from "../assert/claims.ts";
import {
  conversationsOf,
  isExpected,
  type Line,
  reachedWithSameArgs,
  runScript,
} from "./conversations.ts";
import { forgetOutsideCalls, type OutsideCall, watchOutsideCalls } from "./outside_calls.ts";
import { alignUnlike, areAlike, type Comparable, headingOfUnlike } from "./lists.ts";

const samePlace = (a: Line, b: Line): boolean =>
  a.place === b.place && kindShown(a.event) === kindShown(b.event);

function showConversations(aligned: Aligned<Line>[], rules: MatchRules): string[] {
  const [lines, room]: [string[], { left: number }] = [[], { left: MAX_DIFFERENCES }];
  const code = ({ node, event }: Line): string =>
    clip(showEvent(nameOf(node), event)) + showLocation(event);
  const isAlone =
    aligned.filter(({ wanted, actual, matches }) => wanted && actual && !matches).length === 1;
  const last: string[] = [];
  for (const pair of foldEqualRuns(aligned, ({ matches }) => !matches, 3)) {
    if (room.left <= 0) return [...lines, "  … and more", ...last];
    if (typeof pair === "number" || pair.matches) {
      lines.push(`  ${typeof pair === "number" ? `… ${pair} more` : code(pair.actual as Line)}`);
      continue;
    }
    const { wanted, actual } = pair;
    const isOneCallee = wanted && actual && isCall(actual.event) &&
      nameOf(wanted.node) === nameOf(actual.node);
    const name = isOneCallee
      ? showEvent(nameOf(actual.node), { ...actual.event, args: [] }).slice(0, -2)
      : "";
    const diff = wanted && actual &&
      findDifferences(rules, name, wanted.event.args, actual.event.args);
    const sentence = diff && isAlone && shortDifference(diff);
    if (sentence) last.push(sentence);
    if (actual && diff?.count && !sentence && (isOneCallee || !isCall(actual.event))) {
      const [head, ...rest] = diffLines(
        isOneCallee ? diff : {
          ...diff.inside?.parts[0] as DiffNode,
          label: `${nameOf(actual.node)}${showStep(actual.event.thisOrKey as Key)} = `,
        },
        room,
      );
      lines.push(head + showLocation(actual.event), ...rest);
      continue;
    }
    room.left--;
    if (wanted) lines.push(`- ${clip(showEvent(nameOf(wanted.node), wanted.event))}`);
    if (actual) lines.push(`+ ${code(actual)}`);
  }
  return [...lines, ...last];
}

/** For each wanted line, the calls of other dinguses by which the test's function built it. */
function builtArgumentsByLine(
  wanted: Line[],
  script: State,
  since: number,
  isStandIn: StandInTest,
): Map<Line, BuiltArgument[]> {
  const built = wanted.filter(({ event }) => event.order > since).map((line) => {
    const calls = [...callsThatBuilt(line.event.args, since, line.event.order, script)];
    for (const [call] of calls) markAsTests(call);
    return { line, calls };
  });
  return new Map(
    built.filter(({ calls }) => calls.length).map(({ line, calls }) => [
      line,
      calls.map(([call, maker]) => builtArgumentOf(call, maker, isStandIn)),
    ]),
  );
}

interface Conversations {
  wanted: Line[];
  got: Line[];
  isStandIn: StandInTest;
  builtArgs: Map<Line, BuiltArgument[]>;
}

function prepareComparison(root: State, expected: unknown): Conversations {
  const [since, outside]: [number, OutsideCall[]] = [clock.now, []];
  try {
    const script = stateBehind(expected) ??
      watchOutsideCalls(outside, () => runScript(root, expected));
    const [wanted, all, isStandIn] = conversationsOf(root, script);

    const got = all.filter(({ event }) => event.order <= since);
    return {
      wanted,
      got,
      isStandIn,
      builtArgs: builtArgumentsByLine(wanted, script, since, isStandIn),
    };
  } finally {
    forgetOutsideCalls(outside, since);
  }
}

/** Compares two conversations. If they differ, gives a function that says how. */
export function explainMismatch(
  actual: unknown,
  expected: unknown,
  given?: LikeOptions,
): (() => string[]) | undefined {
  const root = onlyTargetOf("like()", requireDouble("like()", actual));
  checkOptions("like()", given, ["partial", "consecutive", "anyOrder"]);
  const options = given ?? {};
  if (options.partial && options.consecutive) {
    refuse(() => "like() takes partial or consecutive, not both: they allow different calls.");
  }
  if (root.otherDouble) return root.otherDouble.explainMismatch(expected, options);
  stateBehind(expected)?.otherDouble?.refuse("like() of a dingus");
  const { wanted, got, isStandIn, builtArgs } = prepareComparison(root, expected);
  for (const { event, node, place } of wanted) {
    checkPattern(event.args);
    if (!place.recordsElsewhere || !isCall(event)) continue;
    refuse(() =>
      `like() could never find ${clip(showEvent(nameOf(node), event))}: a real value, or a ` +
      "dingus with a name, doesn't record there. Use Dingus.wrap() or Dingus.attach()."
    );
  }
  const rules = ownRules(isStandIn);
  const sort: Comparable<Line> = {
    fits: (a, b) =>
      samePlace(a, b) && !findArgsMismatch(a.event.args, b.event.args, isStandIn) &&
      reachedWithSameArgs(a.node, b.node, isStandIn) &&
      !unmatchedBuiltArg(b.event, builtArgs.get(a) ?? []),
    groupOf: ({ place }) => place.id,
    fingerprintOf: ({ event }) => fingerprint(event.args),
    distance(a, b): number {
      const diff = samePlace(a, b) && findDifferences(rules, "", a.event.args, b.event.args, 10);
      return diff ? diff.count + spellingDistance(diff) : Infinity;
    },
    isRelevant: isExpected,
  };
  if (areAlike(wanted, got, sort, options)) return undefined;
  return () => [
    ...headingOfUnlike(root, options),
    ...showConversations(alignUnlike(wanted, got, sort, options), rules),
    ...[...builtArgs.values()].flat().filter(({ matched }) => matched === Infinity)
      .slice(0, 1).flatMap(showBuiltArgument),
    ...showCaughtErrors(root),
  ];
}
