// Turns two records into lists that `like` can compare: runs the test's function on a new dingus,
// matches the paths of both trees, and leaves out what doesn't count.

import { DEFAULT, type Key } from "../types/basic.ts";
import { append, isLazy, isObject } from "../platform/helpers.ts";
import { asPatched, refuse } from "../platform/unpatched.ts";
import { type MemberSource, resultArgs } from "../state/seams.ts";
import { fixedValueOf } from "../state/answer.ts";
import {
  descendants,
  mapTree,
  NO_MEMBERS,
  RESULT_KEY,
  setOptions,
  sharesResult,
  type State,
  stateOf,
} from "../state/state.ts";
import { clip, nameOf, show } from "../values/print.ts";
import { findArgsMismatch, type StandInTest } from "../match/compare.ts";
import { isCall, kindShown } from "../record/events.ts";
import { eventsInOrder, type PlacedEvent } from "../record/history.ts";
import { newChild, newRoot } from "../record/tree.ts";
import { addChild, hasRealMember } from "../record/members.ts";
import { givenResultsOf } from "../record/stands_for.ts";
import { SYMBOL_HOOKS } from "../proxy/symbol_hooks.ts";
import { CONTROLS } from "../proxy/controls.ts";
import { isAbsentByDefault, SPECIAL_NAMES } from "../proxy/lookup.ts";

/**
 * A path such as `find().limit`, as one object for both trees, so that long paths compare in one
 * step.
 */
interface Place {
  id: number;
  next?: Map<Key, Place>;
  /** The actual dinguses here. The results of one dingus share a place. */
  nodes?: State[];
  /** What the actual side was configured to have here. */
  presets?: unknown[];
  /**
   * Whether the actual side has a real value or a named dingus here or on the way, whose calls it
   * can't see.
   */
  recordsElsewhere?: boolean;
  /** The kinds of event that the expected side has here. */
  expects?: Set<string>;
}
export type Line = PlacedEvent<Place>;

/** If the real collaborator has a member such as `calls`, `like`'s function must get one too. */
function membersLike(actual: State): MemberSource {
  const follow = (child: State, twin: State | undefined): State => {
    if (twin) child.memberSource = membersLike(twin);
    return child;
  };
  const someResult = (): State | undefined =>
    actual.result ?? actual.edges?.find(({ key }) => key === RESULT_KEY)?.node;
  return {
    real: NO_MEMBERS,
    has: (key) => !(key in CONTROLS) || hasRealMember(actual, key),
    result: (node) =>
      follow(newChild(node, RESULT_KEY), stateOf(fixedValueOf(actual)) ?? someResult()),
    get(node, key): unknown {
      const isTaken = !(key in SPECIAL_NAMES) || key in CONTROLS || isAbsentByDefault(key);
      if (!isTaken || !hasRealMember(actual, key)) return DEFAULT;
      return follow(addChild(node, key), stateOf(actual.members[key]) ?? actual.hidden?.[key])
        .proxy;
    },
  };
}

/** Runs the function that the test gave to `like` on a new dingus, and gives that dingus. */
export function runScript(actual: State, script: unknown): State {
  if (typeof script !== "function") {
    refuse(() => `like() compares with a dingus or a function, but got ${clip(show(script))}.`);
  }
  const fresh = newRoot(nameOf(actual));
  fresh.memberSource = membersLike(actual);
  setOptions(fresh, {
    results: descendants(actual).find((node) => !sharesResult(node))?.options.results?.inScript(),
    reads: actual.options.reads || !!actual.memberSource?.recordsReads,
  });
  if (isLazy(script) || isLazy(asPatched(() => script(fresh.proxy)))) {
    refuse(() => "like() takes a plain function. Leave out async and await: they leave no trace.");
  }
  // Reading `a` on the way to `a.b()` is not something that the test expects.
  for (const node of descendants(fresh)) {
    node.accesses = node.accesses?.filter(({ kind, thisOrKey }) => {
      const child = kind === "get" ? stateOf(node.members[thisOrKey as Key]) : undefined;
      return !(child?.calls || child?.accesses || child?.edges);
    });
  }
  return fresh;
}

type Places = Map<State, Place>;
let placeCount = 0;

function placeAfter(from: Place, key: Key): Place {
  const place = (from.next ??= new Map()).get(key) ?? { id: ++placeCount };
  from.next.set(key, place);
  return place;
}

/** Gives each dingus of both trees a place. Those at the same path get the same one. */
function sharePlaces(actual: State, expected: State): [actual: Places, expected: Places] {
  const start: Place = { id: ++placeCount };
  const actualPlaces = mapTree(actual, start, placeAfter);
  for (const [node, place] of actualPlaces) place.nodes = append(place.nodes, node);
  const expectedPlaces = mapTree(expected, start, (from, key) => {
    const known = from.next?.get(key);
    if (known?.presets) return known;
    const presets = (from.nodes ?? []).map((node) =>
      key === RESULT_KEY ? fixedValueOf(node) : node.members[key]
    )
      .filter((preset) => preset !== DEFAULT && preset !== undefined);
    // After `q.where.returnValue = q`, what is expected of `q.where()` is recorded on `q`.
    // So it is if the calls gave `q` in another way, as by `runs(function () { return this; })`.
    const given = key === RESULT_KEY
      ? from.nodes?.flatMap((node) => givenResultsOf(node)) ?? []
      : [];
    const [only, another] = new Set(given.map(([, result]) => result));
    const configured = only && !another ? only : known ? undefined : stateOf(presets.at(-1));
    const alias = configured && actualPlaces.get(configured);
    if (alias && alias !== known) return alias;
    const place = placeAfter(from, key);
    place.presets = presets;
    place.recordsElsewhere = !place.nodes && (from.recordsElsewhere || presets.some(isObject));
    return place;
  });
  return [actualPlaces, expectedPlaces];
}

/** The events of a tree. The place of a write, or the like, is that of the member. */
function linesOf(places: Places): Line[] {
  const lines = eventsInOrder(places);
  for (const line of lines) {
    if (!isCall(line.event)) line.place = placeAfter(line.place, line.event.thisOrKey as Key);
  }
  return lines;
}

export const isExpected = ({ place, event }: Line): boolean =>
  !!place.expects?.has(kindShown(event));

/** Whether `line` is a call such as `f.call(x, 1)`, and `next` the `f(1)` that it amounts to. */
function isForwardedTo(line: Line, next: Line | undefined): boolean {
  return next?.event.kind === "forwarded" && next.event.order === line.event.order + 1 &&
    (line.node.parent === next.node || line.node.behavior?.forwardsTo?.(line.node) === next.node);
}

/**
 * Whether `like` compares a line. Every call counts, and a write or a hook only if the test has one
 * there. `f.call(x, 1)` is recorded twice, as that and as `f(1)`: keep the one that the test wrote.
 */
function isCompared(line: Line, index: number, lines: Line[]): boolean {
  const { event, node } = line;
  if (event.kind === "forwarded") {
    const before = lines[index - 1];
    return !(before && isForwardedTo(before, line) && isExpected(before));
  }
  const isHook = typeof node.key === "symbol" && node.key in SYMBOL_HOOKS;
  const isOptional = !isCall(event) || isHook || node.behavior?.isOnlyBinding?.(node) ||
    isForwardedTo(line, lines[index + 1]);
  return !isOptional || isExpected(line);
}

/** Whether two dinguses at one place were reached with matching arguments, where those count. */
export function reachedWithSameArgs(wanted: State, got: State, isStandIn: StandInTest): boolean {
  for (
    ;
    !sharesResult(wanted) && wanted.parent && got.parent;
    [wanted, got] = [wanted.parent, got.parent]
  ) {
    if (wanted.key !== got.key) break;
    const [args, others] = [resultArgs.get(wanted), resultArgs.get(got)];
    if (args && others && findArgsMismatch(args, others, isStandIn)) return false;
  }
  return true;
}

export function conversationsOf(
  actual: State,
  expected: State,
): [wanted: Line[], got: Line[], StandInTest] {
  const [actualPlaces, expectedPlaces] = sharePlaces(actual, expected);
  const [wanted, got] = [linesOf(expectedPlaces), linesOf(actualPlaces)];
  for (const { place, event } of wanted) (place.expects ??= new Set()).add(kindShown(event));
  const isStandIn: StandInTest = (node, value) => {
    const [place, other] = [expectedPlaces.get(node), stateOf(value)];
    if (!place) return false;
    if (other && place === actualPlaces.get(other)) {
      return reachedWithSameArgs(node, other, isStandIn);
    }
    return !!place.presets?.some((preset) => Object.is(preset, value));
  };
  return [wanted.filter(isCompared), got.filter(isCompared), isStandIn];
}
