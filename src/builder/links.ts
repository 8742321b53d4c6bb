// What the code's reads, calls and awaits of a builder do. Each thing that the code holds is a dingus,
// whose members and calls are taken over here, so it prints and is probed as any dingus is.

import { type Any, DEFAULT, type Key } from "../types/basic.ts";
import { apply, ASYNC_ITERATOR, getFrom, ITERATOR, NativePromise } from "../platform/builtins.ts";
import { attempt, isObject, runAsPromise, Table, wordSet } from "../platform/helpers.ts";
import { asPatched, refuse, unpatched } from "../platform/unpatched.ts";
import { perDingus } from "../state/extras.ts";
import { type CallBehavior, type MemberSource, watchers } from "../state/seams.ts";
import { type Answer, fixedValueOf } from "../state/answer.ts";
import { clock, isCallable, NO_MEMBERS, type State } from "../state/state.ts";
import { clip, nameOf, show } from "../values/print.ts";
import { openFault, refuseUse, runAnswer } from "../values/faults.ts";
import { objectsWithin } from "../match/matchers.ts";
import { messageOf } from "../match/diff_lines.ts";
import { newEvent, refuseEndlessLoop } from "../record/events.ts";
import { MAX_DEPTH, MAX_MEMBERS, newState } from "../record/tree.ts";
import { OWN_STORE } from "../record/members.ts";
import { CONTROL_NAMES } from "../assert/assertions.ts";
import { FUNCTION_METHODS } from "../proxy/call_apply_bind.ts";
import { rightSpelling } from "../proxy/near_misses.ts";
import { CONTROLS } from "../proxy/controls.ts";
import { isAbsentByDefault, SPECIAL_NAMES } from "../proxy/lookup.ts";
import {
  type BuilderData,
  BuilderNode,
  builderNodeOf,
  type Chain,
  type ChainHolder,
  dropChain,
  endsInName,
  finishChain,
  linksOf,
  openChain,
  recordOf,
} from "./chains.ts";
import { explainNoAnswer } from "./explain.ts";
import { answerAtAwait, answerAtCall, answerAtRead } from "./rules.ts";

/** While a pattern, a callback or `like`'s function runs, calls of a real builder are the test's. */
const isTestsUse = ({ isStandIn }: BuilderData): boolean => !isStandIn && !!watchers.onEvent;

export function newBuilderNode(
  builder: BuilderData,
  holder: ChainHolder,
  callable: boolean,
): BuilderNode {
  const node = newState(callable, new BuilderNode());
  node.builder = builder;
  node.holder = holder;
  node.memberSource = callable ? BUILDER_MEMBERS : CHAIN_MEMBERS;
  node.behavior = BUILDER_CALLS;
  return node;
}

function objectFor(builder: BuilderData, holder: ChainHolder): unknown {
  const node = newBuilderNode(builder, holder, false);
  node.isAwaitable = true;
  return holder.object = node.proxy;
}

// Calls

/** Takes the chains within these arguments out of their builders' records. No getter runs. */
function claimChainsIn(args: unknown[], owner: BuilderData): void {
  for (const part of args.some(isObject) && attempt(() => objectsWithin(args)) || []) {
    const node = builderNodeOf(part);
    if (!node || isTestsUse(owner) || isTestsUse(node.builder)) continue;
    node.holder.isInArgument = true;
    dropChain(node.builder, node.holder.chain);
  }
}

function newChain({ builder, holder, names }: BuilderNode, given: unknown[]): Chain {
  const previous = holder.chain, length = (previous?.length ?? 0) + 1;
  if (length > MAX_DEPTH) {
    refuseEndlessLoop(
      builder.root,
      "has a chain of 100,000 links",
      "while (page) page = page.next()",
    );
  }
  const { args, order, trace } = newEvent(builder.root, "call", given, undefined);
  recordOf(builder).callCount++;
  claimChainsIn(given, builder);
  return { name: names, args, previous, length, order, trace };
}

/** Gives the code the chain that a call has made. */
function goOn({ builder, holder }: BuilderNode, chain: Chain): unknown {
  const { inPlace } = builder;
  if (!isTestsUse(builder)) {
    dropChain(builder, holder.chain);
    if (!(holder.isInPlace && holder.isInArgument)) openChain(builder, chain);
  }
  if (holder.isInPlace) return holder.chain = chain, holder.object;
  const isInPlace = typeof inPlace === "boolean"
    ? inPlace
    : inPlace.some((name) => endsInName(chain.name, name));
  return objectFor(builder, { chain, isInPlace });
}

function cloneObject({ builder, holder: { chain } }: BuilderNode): unknown {
  const copy = chain && { ...chain, outcome: undefined, fault: undefined, order: ++clock.now };
  if (copy && !isTestsUse(builder)) {
    dropChain(builder, chain);
    openChain(builder, copy);
  }
  return objectFor(builder, { chain: copy, isInPlace: true });
}

/** Whether an answer is the object that was called, or a chain that goes on from that. */
function continuesFrom({ holder }: BuilderNode, start: Chain, answer: unknown): boolean {
  const node = builderNodeOf(answer);
  return node?.holder === holder || linksOf(node?.holder.chain).includes(start);
}

/** Ends a chain with the answer for its last call, unless that answer lets it go on. */
function endWith(
  answer: Answer,
  node: BuilderNode,
  chain: Chain,
  self: unknown,
  args: unknown[],
): unknown {
  const { builder, holder } = node, { previous } = chain;
  finishChain(builder, chain);
  let value: unknown = DEFAULT, goesOn = false;
  try {
    value = answer.kind === "value"
      ? answer.value
      : asPatched(() => runAnswer(answer, { node: builder.root, self, args }));
    goesOn = value === DEFAULT || (!!previous && continuesFrom(node, previous, value));
  } finally {
    if (goesOn) recordOf(builder).finished.delete(chain);
    else dropChain(builder, previous);
  }
  if (value !== DEFAULT) return value;
  // The answer may have added to an object that is in place.
  const grown = holder.chain === previous
    ? {}
    : { previous: holder.chain, length: (holder.chain?.length ?? 0) + 1 };
  return goOn(node, Object.assign(chain, grown));
}

function callNode(node: BuilderNode, self: unknown, args: unknown[]): unknown {
  const { builder, holder, names } = node;
  if (holder.isInPlace && names === "clone") return cloneObject(node);
  const chain = newChain(node, args);
  const answer = isTestsUse(builder) ? undefined : answerAtCall(builder, chain);
  return answer ? endWith(answer, node, chain, self, args) : goOn(node, chain);
}

const BUILDER_CALLS: CallBehavior = {
  isUnrecorded: () => true,
  answer: (node, self, args) => unpatched(() => callNode(node as BuilderNode, self, args)),
};

// Awaits

function rejectUnanswered(builder: BuilderData, chain: Chain): Promise<never> {
  const problem = chain.problem = explainNoAnswer(builder, chain);
  chain.fault = openFault(builder.root, "chain", [problem.slice(0, 2).join("\n")]);
  return NativePromise.reject(new Error(messageOf(problem)));
}

function answerAwait({ builder, holder }: BuilderNode, chain: Chain): Promise<unknown> {
  finishChain(builder, chain);
  if (builder.isStandIn) return new NativePromise(() => {});
  const answer = answerAtAwait(builder, chain);
  if (!answer) return rejectUnanswered(builder, chain);
  return asPatched(() =>
    runAsPromise(() => {
      const value = answer.kind === "value"
        ? answer.value
        : answer.run({ node: builder.root, self: holder.object, args: chain.args });
      return value === DEFAULT ? newBuilderNode(builder, holder, false).proxy : value;
    })
  );
}

function promiseOf(node: BuilderNode): Promise<unknown> {
  return unpatched(() => {
    if (isTestsUse(node.builder)) return new NativePromise(() => {});
    const chain = node.holder.chain as Chain;
    return chain.outcome ??= answerAwait(node, chain);
  });
}

async function* itemsOfAnswer(node: BuilderNode, promise: Promise<Any>): AsyncGenerator<unknown> {
  const answer = await promise;
  if (!isObject(answer) || !(ASYNC_ITERATOR in answer || ITERATOR in answer)) {
    refuseUse(
      node.builder.root,
      () =>
        `The code iterates ${clip(nameOf(node))}, so its answer must be iterable, not ${
          clip(show(answer))
        }.`,
    );
  }
  yield* answer as object as AsyncIterable<unknown>;
}

const AWAITING_METHODS = wordSet("then catch finally");

// Members

export function refuseAsDingus({ root }: BuilderData, what: string): never {
  refuse(() => {
    const name = clip(nameOf(root));
    return `${what} is for a dingus, and ${name} is a builder. Set its answers and check its ` +
      `calls through Dingus.chain(${name}, …).`;
  });
}

function refuseControlName(node: State, key: Key): void {
  const isControl = key !== "calls" &&
    (key in CONTROL_NAMES || (typeof key === "string" && rightSpelling(key)));
  if (isControl) refuseAsDingus((node as BuilderNode).builder, String(key));
}

/** Whether a name means on a builder what it does on a dingus: a hook, or a runner's probe. */
const isAsOnDingus = (key: Key): boolean =>
  typeof key === "symbol" || isAbsentByDefault(key) ||
  (key in SPECIAL_NAMES &&
    !(key in CONTROLS || key in FUNCTION_METHODS || key in AWAITING_METHODS));

const memberNodesOf = perDingus(() => ({ byName: new Table<BuilderNode>(), count: 0 }));

function memberNode(node: BuilderNode, key: string, names: string): BuilderNode {
  const members = memberNodesOf(node), known = members.byName[key];
  if (known) return known;
  const { builder, holder, depth } = node;
  if (depth >= MAX_DEPTH) {
    refuseEndlessLoop(
      builder.root,
      "is nested 100,000 levels deep",
      "while (node.parent) node = node.parent",
    );
  }
  if (++members.count > MAX_MEMBERS) {
    refuseEndlessLoop(builder.root, "has 1,000,000 members", "while (rows[i]) i++");
  }
  return members.byName[key] = Object.assign(newBuilderNode(builder, holder, true), {
    names,
    depth: depth + 1,
  });
}

function readNode(node: BuilderNode, key: Key): unknown {
  const { builder, holder, isAwaitable } = node;
  if (isAwaitable && key === ASYNC_ITERATOR) return () => itemsOfAnswer(node, promiseOf(node));
  if (isAwaitable && key in AWAITING_METHODS) {
    return (...handlers: unknown[]) => {
      const promise = promiseOf(node);
      return apply(getFrom(promise, key), promise, handlers);
    };
  }
  if (key === "then") return undefined;
  if (key in FUNCTION_METHODS && isCallable(node)) return getFrom(Function.prototype, key);
  if (typeof key === "symbol" || isAsOnDingus(key)) return DEFAULT;
  const names = node.names ? `${node.names}.${key}` : key;
  const answer = answerAtRead(builder, holder.chain, names, isTestsUse(builder));
  const value = fixedValueOf({ answer });
  if (value === DEFAULT) return refuseControlName(node, key), memberNode(node, key, names).proxy;
  if (!isTestsUse(builder)) dropChain(builder, holder.chain);
  return value;
}

const BUILDER_MEMBERS: MemberSource = {
  real: NO_MEMBERS,
  has: (key) => key !== "then" && !isAbsentByDefault(key),
  get: (node, key) => unpatched(() => readNode(node as BuilderNode, key)),
  store: {
    ...OWN_STORE,
    set: (node, key, value) => (refuseControlName(node, key), OWN_STORE.set(node, key, value)),
    defineProperty: (
      node,
      key,
      change,
    ) => (refuseControlName(node, key), OWN_STORE.defineProperty(node, key, change)),
  },
};
const CHAIN_MEMBERS: MemberSource = { ...BUILDER_MEMBERS, has: (key) => !isAbsentByDefault(key) };
