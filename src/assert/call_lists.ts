// `d.calls`: the calls of a dingus and of its direct members, as a live list and as a filter.

import type { Call, CallList, Filtered } from "../types/controls.ts";
import type { Any, Fn, Key } from "../types/basic.ts";
import { apply, getFrom, ownKeys, Proxy } from "../platform/builtins.ts";
import { Table, wordSet } from "../platform/helpers.ts";
import { refuse, unpatched } from "../platform/unpatched.ts";
import { INSPECT_CUSTOM } from "../platform/runtime.ts";
import { withMethods } from "../platform/disguises.ts";
import { perDingus } from "../state/extras.ts";
import { clock, type Interaction, RESULT_KEY, type State } from "../state/state.ts";
import { namesIn } from "../values/kinds.ts";
import { printedName, show } from "../values/print.ts";
import { suggest } from "../values/suggest.ts";
import { isPropertyKey, toKey } from "../values/validate.ts";
import { checkPattern, filterMatching, REST } from "../match/matchers.ts";
import { argsTest } from "../match/fast_path.ts";
import { recordedCallOf } from "../record/recorded_call.ts";
import { callsInAll, findInAll, standsFor } from "../record/stands_for.ts";
import {
  calleeOf,
  callsDuring,
  membersAt,
  refuseSkippedCall,
  reportedCalls,
} from "./blind_spots.ts";
import { builtArgumentsOf, unmatchedBuiltArg } from "./built_arguments.ts";

/** The lists that make up `calls`: the dingus's own and its direct members'. */
export function callSources(root: State): [name: Key, events: Interaction[]][] {
  return findInAll(
    root,
    (node) =>
      [{ key: "()", node }, ...node.edges ?? []].flatMap((
        { key, node: { calls } },
      ): [Key, Interaction[]][] => calls && key !== RESULT_KEY ? [[key, calls]] : []),
  );
}

/** Merges the calls that came after `since`. */
function mergeCalls(sources: [Key, Interaction[]][], since: number): Call[] {
  const found: { order: number; call: Call }[] = [];
  for (const [name, events] of sources) {
    let first = events.length;
    while ((events[first - 1]?.order ?? 0) > since) first--;
    for (const event of events.slice(first)) {
      found.push({ order: event.order, call: recordedCallOf(name, event) });
    }
  }
  if (sources.length > 1) found.sort((a, b) => a.order - b.order);
  return found.map(({ call }) => call);
}

const onlyOf = (calls: Call[]): Call | undefined => calls.length === 1 ? calls[0] : undefined;

/** A call that `node` answers for, as users see it. */
export function publicCallOf(node: State, call: Interaction): Call {
  const callee = calleeOf(node, call);
  return recordedCallOf(
    callee === node || standsFor(node).includes(callee) ? "()" : callee.key,
    call,
  );
}

/** The calls of a member, and then those of any that a patch had put there for a while. */
function callsNamed(node: State, name: Key): [present: Interaction[], former: Interaction[]] {
  if (name === "()") return [reportedCalls(node), []];
  const callsWhile = (isPresent: boolean): Interaction[] =>
    callsInAll(
      node,
      (one) =>
        callsDuring(membersAt(one, name).filter(({ until }) => (until === Infinity) === isPresent)),
    );
  const [present, former] = [callsWhile(true), callsWhile(false)];
  if (!present.length && !former.length) {
    for (const one of standsFor(node)) checkCallName(one, name);
  }
  return [present, former];
}

function filterCalls(node: State, query: unknown[], readAt: number): Call[] {
  if (!query.length) return mergeCalls(callSources(node), 0);
  const [given, ...pattern] = query;
  if (!isPropertyKey(given)) {
    refuseFilter(node, given, 'the first argument is a member\'s name, or "()" for its own calls.');
  }
  const name = toKey(given);
  const [present, former] = callsNamed(node, name);
  const builtArgs = builtArgumentsOf(
    checkPattern(pattern),
    present.length ? present : former,
    readAt,
  );
  const fits = argsTest(pattern.length ? pattern : [REST]);
  const isWanted = (call: Interaction): boolean =>
    fits(call.args) && !unmatchedBuiltArg(call, builtArgs);
  const found = filterMatching(present, isWanted);
  return (found.length ? found : filterMatching(former, isWanted))
    .map((call) => name === "()" ? publicCallOf(node, call) : recordedCallOf(name, call));
}

function refuseFilter(node: State, name: unknown, reason: string): never {
  refuse(() => `Cannot filter the calls of ${printedName(node)} by ${show(name)}: ${reason}`);
}

/** Refuses a name that could never be found, since "no such call" would then always hold. */
function checkCallName(node: State, name: Key): void {
  refuseSkippedCall(node, name);
  if (typeof name === "symbol" || name in node.members || node.hidden?.[name]) return;
  const { memberSource } = node;
  if (memberSource && !memberSource.has(name) && !node.missing) {
    const hint = suggest(name, namesIn(memberSource.real));
    refuseFilter(node, name, `the real thing has no such member.${hint}`);
  }
  if (/^(then|catch|finally)$/.test(name) && node.key === RESULT_KEY) {
    refuseFilter(node, name, `awaiting leaves no trace. To record it, assign ${name} itself.`);
  }
  const first = name.replace(/[.(][^]*/, "");
  if (first !== name && (first in node.members || node.hidden?.[first])) {
    refuseFilter(node, name, "calls holds direct members only. Ask that member, or use like().");
  }
}

/** The methods of arrays that change nothing, captured before a test can patch them. */
export const ARRAY_READERS = new Table<Fn>();
const ARRAY_CHANGERS = wordSet(
  "constructor copyWithin fill pop push reverse shift unshift sort splice",
);
for (const key of ownKeys(Array.prototype)) {
  const method = getFrom(Array.prototype, key);
  if (typeof method === "function" && !(key in ARRAY_CHANGERS)) ARRAY_READERS[key] = method;
}

/** Makes `calls`: a filter that also reads as an array, brought up to date at each look. */
function liveCalls(node: State, lastRead: { at: number }): CallList<Any> {
  let calls: Call[] = [];
  let [seen, shape] = [0, clock.rewrites];
  function current(): Call[] {
    if (seen === clock.now && shape === clock.rewrites) return calls;
    return unpatched(() => {
      if (shape !== clock.rewrites) [calls, seen, shape] = [[], 0, clock.rewrites];
      for (const call of mergeCalls(callSources(node), seen)) calls.push(call);
      seen = clock.now;
      return calls;
    });
  }
  const readOnly = (): never =>
    refuse(() => "calls is read-only. Use calls() for a copy, or Dingus.reset() to empty it.");
  const filter = (...query: unknown[]): Filtered =>
    unpatched(() => {
      const found = filterCalls(node, query, lastRead.at);
      lastRead.at = -1;
      const once = (): Call | undefined => onlyOf(found);
      return withMethods(found, { once, one: once });
    });
  return new Proxy(Object.assign(filter, { [INSPECT_CUSTOM]: () => filter() }), {
    get(_, key): unknown {
      if (key === "once" || key === "one") return () => onlyOf(current());
      if (key === "toJSON") return () => filter();
      const reader = ARRAY_READERS[key];
      if (reader) return (...args: unknown[]) => apply(reader, current(), args);
      if (key === "constructor" || key === "name" || key === INSPECT_CUSTOM) {
        return getFrom(filter, key);
      }
      const item = getFrom(current(), key);
      return typeof item === "function" ? readOnly : item ?? getFrom(filter, key);
    },
    has: (_, key) => key === "once" || key === "one" || key in current(),
    set: readOnly,
    deleteProperty: readOnly,
    defineProperty: readOnly,
  }) as unknown as CallList<Any>;
}

const callListOf = perDingus((node) => {
  const lastRead = { at: -1 };
  return { lastRead, list: unpatched(() => liveCalls(node, lastRead)) };
});

/** Reads the member `calls`, which is the same object each time. */
export function callsMember(node: State): CallList<Any> {
  const { parent, key } = node;
  if (parent && !node.calls && !node.edges) unpatched(() => refuseSkippedCall(parent, key));
  const { lastRead, list } = callListOf(node);
  lastRead.at = clock.now;
  return list;
}
