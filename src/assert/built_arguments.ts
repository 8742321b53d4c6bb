// Checks arguments that a test builds by calling a dingus. Without `distinct`, `new
// sdk.Delete("a")` is the same object as `new sdk.Delete("b")`, so the code must also have made a
// matching call.

import { append } from "../platform/helpers.ts";
import { slot } from "../state/extras.ts";
import { watchers } from "../state/seams.ts";
import {
  clock,
  type Interaction,
  RESULT_KEY,
  rootOf,
  sharesResult,
  type State,
  stateOf,
} from "../state/state.ts";
import { clip, nameOf } from "../values/print.ts";
import { closeFault } from "../values/faults.ts";
import { objectsWithin, partsOf } from "../match/matchers.ts";
import { findArgsMismatch, type StandInTest } from "../match/compare.ts";
import { isPlainData } from "../match/fast_path.ts";
import { showEvent } from "../record/history.ts";

/** A call that a test made to build an argument. */
export interface BuiltArgument {
  maker: State;
  call: Interaction;
  /** The number of the code's first matching call, or `Infinity` if it made none. */
  matched: number;
}
const callsByTests = new WeakSet<Interaction>();

/** The number of the latest event when a test last looked at a `returnValue`, or asserted. */
let lastCheckAt = 0;
export const noteCheckTime = (): void => void (lastCheckAt = clock.now);

/** The first calls from before a reset, whose result the code may still hold. */
const callsBeforeReset = slot<Interaction[]>();

watchers.onForget = (node, calls) => {
  if (!node.result) return;
  const kept = callsBeforeReset.get(node) ?? [];
  for (let i = 0; i < calls.length && kept.length < 100; i++) append(kept, calls[i] as Interaction);
  callsBeforeReset.set(node, kept);
};

/** Notes that a call was the test's, so that it need not match a rule. */
export function markAsTests(call: Interaction): void {
  callsByTests.add(call);
  closeFault(call.fault);
}

/** For each result within these values, the dingus that gave it and those further up its path. */
function makersIn(values: unknown[]): State[] {
  const makers: State[] = [];
  // A result that is used twice was built twice, so each use counts.
  const uses = [...values, ...objectsWithin(values).flatMap(partsOf)];
  for (const value of uses) {
    for (let node = stateOf(value); node?.parent; node = node.parent) {
      if (node.key === RESULT_KEY) makers.push(node.parent);
    }
  }
  return makers;
}

/**
 * The calls between two events whose results are in `pattern`: for each use of a result, the latest
 * call of the dingus that gives it. Calls in the tree of `script` are left out.
 */
export function callsThatBuilt(
  pattern: unknown[],
  since: number,
  until = Infinity,
  script?: State,
): Map<Interaction, State> {
  const built = new Map<Interaction, State>();
  const makers = makersIn(pattern);
  for (const maker of makers) {
    if (!sharesResult(maker) || rootOf(maker) === script) continue;
    const call = maker.calls
      ?.filter((call) => call.order > since && call.order < until && !built.has(call)).at(-1);
    if (!call) continue;
    built.set(call, maker);
    makers.push(...makersIn(call.args));
  }
  return built;
}

/**
 * The calls by which the test built `pattern`. In `send.assertCall(new Cmd(1))`, they are those
 * made since `assertCall` was read, at `readAt`. Under `expect`, they are the very last calls of
 * all.
 */
export function builtArgumentsOf(
  pattern: unknown[],
  calls: Interaction[],
  readAt?: number,
): BuiltArgument[] {
  const lastCall = calls[calls.length - 1]?.order ?? 0;
  const since = readAt ?? Math.max(lastCall, lastCheckAt);
  noteCheckTime();
  // An assertion that was read before the code ran has been kept for later.
  if (since === clock.now || since < lastCall || pattern.every(isPlainData)) return [];
  const built = [...callsThatBuilt(pattern, since)];
  if (readAt === undefined && !built.some(([{ order }]) => order === clock.now)) return [];
  for (const [call] of built) markAsTests(call);
  return built.map(([call, maker]) => builtArgumentOf(call, maker));
}

export function builtArgumentOf(
  call: Interaction,
  maker: State,
  isStandIn?: StandInTest,
): BuiltArgument {
  const made = callsByCode([...callsBeforeReset.get(maker) ?? [], ...maker.calls ?? []]);
  // If the code never called it, the code got the result some other way, as from the test.
  if (!call.args.length || !made.length) return { maker, call, matched: 0 };
  const match = made.find(({ args }) => !findArgsMismatch(call.args, args, isStandIn));
  return { maker, call, matched: match?.order ?? Infinity };
}

const callsByCode = (calls: Interaction[] = []): Interaction[] =>
  calls.filter((call) => !callsByTests.has(call));

/** The first built argument for which the code had made no matching call before `call`. */
export function unmatchedBuiltArg(
  call: Interaction,
  builtArgs: BuiltArgument[],
): BuiltArgument | undefined {
  return builtArgs.length ? builtArgs.find(({ matched }) => matched > call.order) : undefined;
}

export function showBuiltArgument({ maker, call }: BuiltArgument): string[] {
  const name = clip(nameOf(maker), 80);
  const made = callsByCode(maker.calls).slice(0, 10).map((call) =>
    `    ${clip(showEvent(name, call))}`
  );
  const problem = `The test built an argument with ${clip(showEvent(name, call))}`;
  return [
    `${problem}, but the code had made no such call.${made.length ? " It made:" : ""}`,
    ...made,
  ];
}
