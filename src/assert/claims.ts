// What an assertion says about a list of calls, and the message for when that is not so.

import { attempt } from "../platform/helpers.ts";
import { descendants, type Interaction, rootOf, type State } from "../state/state.ts";
import { clip, nameOf, plural, show, showArgs } from "../values/print.ts";
import { errorsThrownBy } from "../values/faults.ts";
import { effort } from "../match/compare.ts";
import {
  type DiffNode,
  type DiffParts,
  findDifferences,
  type MatchRules,
  MAX_DIFF_STEPS,
  MAX_DIFFERENCES,
  ownRules,
} from "../match/differences.ts";
import { distanceFromPattern } from "../match/distance.ts";
import {
  CUT_SHORT,
  diffLines,
  firstDifference,
  shortDifference,
  sidesOf,
} from "../match/diff_lines.ts";
import { PENDING, Thrown } from "../record/events.ts";
import { showEvent, showLocation } from "../record/history.ts";
import { calleeOf } from "./blind_spots.ts";
import { type BuiltArgument, showBuiltArgument, unmatchedBuiltArg } from "./built_arguments.ts";
import { callSources } from "./call_lists.ts";

/** The calls that a claim is about. */
export interface CallLog {
  calls: Interaction[];
  /** The dingus that had them, unless they are those of a runner's mock. */
  node: State | undefined;
  /** The name of a runner's mock. */
  mockName?: string | undefined;
  /** The time at which the test read `d.assertCall`, which is before it built the arguments. */
  readAt?: number;
  /** Makes the test of whether a call's arguments, or its result in a list, fit a pattern. */
  testFor(pattern: unknown[]): (values: unknown[]) => boolean;
  /** The rules behind that test, if they are not our own. */
  rules?(): MatchRules;
}
/** What an assertion says. With none of these set, it says that there was a call. */
export interface Claim {
  /** It is about this call alone, counting from 1, or with -1 the last. */
  nth?: number;
  /** There were exactly this many calls. */
  times?: number;
  /** Some call fits this. */
  pattern?: unknown[] | undefined;
  /** Only calls that returned count, and `pattern` is for the result. */
  returned?: boolean;
  /** The claim is that all this is not so. */
  not?: boolean;
}
/** The lines of the failure, or else the call that matched, if any. */
export interface Verdict {
  problem?: string[];
  matchingCall?: Interaction | undefined;
}

export const hasReturned = ({ outcome }: Interaction): boolean =>
  outcome !== PENDING && !(outcome instanceof Thrown);
export const valuesOf = (call: Interaction, claim: Claim): unknown[] =>
  claim.returned ? [call.outcome] : call.args;

const timesOf = (count: number): string => count === 1 ? "once" : `${count} times`;

/** What is wrong, where something happened that should not have. */
function problemWithPresence({ times, pattern, returned }: Claim): string {
  if (pattern) return "has a matching call, and should have none.";
  const count = times ? ` ${timesOf(times)}` : "";
  return returned
    ? `returned${count}, and should not have.`
    : `was called${count}, and should not have been.`;
}

export function problemWith(claim: Claim, concerned: Interaction[], calls: Interaction[]): string {
  const { nth, times, pattern, returned, not } = claim;
  const noCall = returned && calls.length ? "did not return." : "was not called.";
  if (not && times === 0) return noCall;
  if (not || times === 0) return problemWithPresence(claim);
  if (times !== undefined && concerned.length !== times) {
    const did = returned ? "returned" : "was called";
    return `${did} ${timesOf(concerned.length)}, not ${timesOf(times)}.`;
  }
  if (!pattern || (nth && !calls.length)) return noCall;
  if (nth && nth > calls.length) return `has no call number ${nth}.`;
  const whichCall = nth && nth > 0 ? ` in call number ${nth}` : "";
  if (returned) return `did not return that${nth === -1 ? " in its last call" : whichCall}.`;
  if (!nth && !times) return "has no matching call.";
  return `was ${nth === -1 ? "last " : ""}called with other arguments${whichCall}.`;
}

export const nameIn = ({ node, mockName = "mock" }: CallLog, call?: Interaction): string =>
  node ? clip(nameOf(call ? calleeOf(node, call) : node), 80) : mockName;

/** A call, with how it differs from what was wanted. */
type NearCall = [call: Interaction, diff: DiffNode];

/** The few calls with the fewest differences, nearest first, and of two as near the later first. */
function nearestCalls(
  log: CallLog,
  calls: Interaction[],
  claim: Claim,
): [NearCall[], searched: number] {
  const [rules, lastStep] = [(log.rules ?? ownRules)(), effort.steps + MAX_DIFF_STEPS];
  const nearest: [number, NearCall][] = [];
  let at = calls.length - 1;
  for (; at >= 0 && (!nearest.length || effort.steps < lastStep); at--) {
    const call = calls[at] as Interaction;
    const diff = findDifferences(rules, "", claim.pattern ?? [], valuesOf(call, claim));
    nearest.push([distanceFromPattern(diff), [call, diff]]);
    nearest.sort(([a], [b]) => a - b).splice(4);
  }
  return [nearest.map(([, miss]) => miss), calls.length - 1 - at];
}

/** The diff of the nearest call, and a line for each of the next. */
function showNearestCall(
  log: CallLog,
  claim: Claim,
  problem: string,
  [first, ...others]: NearCall[],
): string[] {
  const { calls } = log;
  const [call, diff] = first as NearCall;
  const numberOf = (call: Interaction): number => calls.indexOf(call) + 1;
  const which = calls.length === 1
    ? "Its one call"
    : claim.nth
    ? `Call ${numberOf(call)} of ${calls.length}`
    : `The nearest of ${calls.length} is call ${numberOf(call)}, which`;
  const count = diff.count > MAX_DIFFERENCES
    ? "many differences"
    : plural(diff.count, "difference");
  const inside = diff.inside as DiffParts;
  const open = `${call.kind === "new" ? "new " : ""}${nameIn(log, call)}(`;
  const whole = claim.returned
    ? inside.parts[0] as DiffNode
    : { ...diff, inside: { ...inside, opens: [open, open] as DiffParts["opens"] } };
  const lines = [
    `${nameIn(log)} ${problem}`,
    `${which} has ${count} (- wanted, + got):${showLocation(call)}`,
    ...diffLines(whole),
  ];
  if (others.length) {
    lines.push(others.length === calls.length - 1 ? "The others:" : "The next nearest:");
  }
  for (const [other, diff] of others) {
    lines.push(
      `  call ${numberOf(other)}: ${summarizeCall(log, claim, other, diff)}${showLocation(other)}`,
    );
  }
  return lines;
}

/** A call as a whole if it is short, and else by its first difference. */
function summarizeCall(log: CallLog, claim: Claim, call: Interaction, diff: DiffNode): string {
  const code = showEvent(nameIn(log, call), call) + (claim.returned ? showOutcome(call) : "");
  if (code.length <= 70 || !diff.count) return clip(code, 100);
  const [argument, path, found, noun] = firstDifference(diff);
  const place = path || `argument ${argument}`;
  return `${plural(diff.count, "difference")}, starting at ${place}: got ${
    clip(sidesOf(found, noun)[1], 60)
  }`;
}

function showOutcome({ outcome }: Interaction): string {
  if (outcome instanceof Thrown) return ` threw ${clip(show(outcome.error))}`;
  return outcome === PENDING ? " has not returned" : ` returned ${clip(show(outcome))}`;
}

/** What was wanted, and the calls round `focus`. */
export function listCalls(
  log: CallLog,
  claim: Claim,
  problem: string,
  focus?: Interaction,
): string[] {
  const [{ calls, node }, { pattern, returned }] = [log, claim];
  const lines = [`${nameIn(log)} ${problem}`];
  if (pattern) {
    const wanted = returned ? show(pattern[0]) : nameIn(log) + showArgs(pattern);
    lines.push(claim.not ? "Not wanted:" : "Wanted:", `    ${clip(wanted)}`);
  }
  lines.push(`Recorded ${plural(calls.length, "call")}${calls.length ? ":" : "."}`);
  const first = Math.max(0, Math.min((focus ? calls.indexOf(focus) : 0) - 5, calls.length - 10));
  if (first) lines.push(`    … ${first} earlier`);
  for (const call of calls.slice(first, first + 10)) {
    const code = clip(showEvent(nameIn(log, call), call)) + (returned ? showOutcome(call) : "");
    lines.push(`  ${call === focus ? ">" : " "} ${code}${showLocation(call)}`);
  }
  if (first + 10 < calls.length) lines.push(`    … ${calls.length - first - 10} later`);
  // A call of the wrong member is the usual reason for there being none.
  const parent = !calls.length && node?.parent;
  const others = (parent && attempt(() => callSources(parent)) || []).filter(([key]) =>
    key !== "()"
  ).slice(0, 8);
  if (others.length) {
    lines.push(`Members that were called: ${others.map(([key]) => show(key)).join(", ")}`);
  }
  return lines;
}

/** Why none of these calls fits the claim's pattern. */
export function explainNoMatch(
  log: CallLog,
  claim: Claim,
  problem: string,
  calls: Interaction[],
  builtArgs: BuiltArgument[],
): string[] {
  const [misses, searched] = nearestCalls(log, calls, claim);
  const lines = explainNearest(log, claim, problem, misses, builtArgs);
  if (searched === calls.length) return lines;
  return [...lines, `The search for the nearest call was cut short, after the last ${searched}.`];
}

function explainNearest(
  log: CallLog,
  claim: Claim,
  problem: string,
  misses: NearCall[],
  builtArgs: BuiltArgument[],
): string[] {
  const [call, diff] = misses[0] as NearCall;
  const sentence = shortDifference(diff, claim.returned ? "The result" : undefined);
  if (diff.count && !sentence) return showNearestCall(log, claim, problem, misses);
  const builtArg = unmatchedBuiltArg(call, builtArgs);
  const last = sentence ? [sentence] : builtArg ? showBuiltArgument(builtArg) : [];
  if (diff.isCutShort) last.push(CUT_SHORT);
  return [...listCalls(log, claim, problem, call), ...last];
}

/** The code may have swallowed an error of the library's, and so have gone another way. */
export function showCaughtErrors(node: State): string[] {
  const messages = descendants(rootOf(node)).flatMap(errorsThrownBy).map(({ message }) => message);
  return [...new Set(messages)].slice(0, 3).map(showCaught);
}
export const showCaught = (message: string): string =>
  `This was thrown earlier, and caught: ${message}`;
