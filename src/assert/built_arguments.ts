// Checks arguments that a test builds by calling a dingus. Without `distinct`, `new
// sdk.Delete("a")` is the same object as `new sdk.Delete("b")`, so the code must also have made a
// matching call.

import { isObject } from "../platform/helpers.ts";
import { clock, type Interaction, RESULT_KEY, rootOf, type State, stateOf } from "../state.ts";
import { clip, nameOf } from "../values/print.ts";
import { objectsWithin, partsOf } from "../match/matchers.ts";
import { findArgsMismatch, type StandsForTest } from "../match/compare.ts";
import { showEvent } from "../record/history.ts";

/** A call that a test made to build an argument. */
export interface Building {
  maker: State;
  call: Interaction;
  /** The number of the code's first matching call, or `Infinity` if it made none. */
  matched: number;
}
export const madeByTests = new WeakSet<Interaction>();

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
 * The calls between two events that built `pattern`: for each use of a result, its maker's latest.
 * Those in the tree of `script` are left out.
 */
export function callsThatBuilt(
  pattern: unknown[],
  since: number,
  until = Infinity,
  script?: State,
): Map<Interaction, State> {
  const built = new Map<Interaction, State>();
  const makers = pattern.some(isObject) ? makersIn(pattern) : [];
  for (const maker of makers) {
    if (maker.distinct || rootOf(maker) === script) continue;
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
export function buildingsOf(pattern: unknown[], calls: Interaction[], readAt?: number): Building[] {
  const lastCall = calls[calls.length - 1]?.order ?? 0;
  const since = readAt ?? Math.max(lastCall, clock.lastCheckAt);
  clock.lastCheckAt = clock.now;
  // An assertion that was read before the code ran has been kept for later.
  if (since === clock.now || since < lastCall) return [];
  const built = [...callsThatBuilt(pattern, since)];
  if (readAt === undefined && !built.some(([{ order }]) => order === clock.now)) return [];
  for (const [call] of built) madeByTests.add(call);
  return built.map(([call, maker]) => buildingOf(call, maker));
}

export function buildingOf(call: Interaction, maker: State, standsFor?: StandsForTest): Building {
  const made = callsByCode([...maker.callsBeforeReset ?? [], ...maker.calls ?? []]);
  // With no call to go by, the code has had the result some other way, as from the test.
  if (!call.args.length || !made.length) return { maker, call, matched: 0 };
  const match = made.find(({ args }) => !findArgsMismatch(call.args, args, standsFor));
  return { maker, call, matched: match?.order ?? Infinity };
}

export const callsByCode = (calls: Interaction[] = []): Interaction[] =>
  calls.filter((call) => !madeByTests.has(call));

/** The first building that the code had not matched by the time of `call`. */
export function unmatchedAt(call: Interaction, buildings: Building[]): Building | undefined {
  return buildings.length ? buildings.find(({ matched }) => matched > call.order) : undefined;
}

export function showBuilding({ maker, call }: Building): string[] {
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
