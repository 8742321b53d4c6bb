// Members that the language calls by itself, to convert, iterate or dispose of an object.

import { type Any, DEFAULT, type Fn, type Key } from "../types/basic.ts";
import {
  apply,
  ASYNC_ITERATOR,
  HAS_INSTANCE,
  isArray,
  ITERATOR,
  ownKeys,
  TO_PRIMITIVE,
} from "../platform/builtins.ts";
import { inherits, isObject, ownValue, tableOf } from "../platform/helpers.ts";
import { unpatched } from "../platform/unpatched.ts";
import { ASYNC_DISPOSE, DISPOSE } from "../platform/runtime.ts";
import { type CallBehavior, resultArgs } from "../state/seams.ts";
import { fixedValueOf } from "../state/answer.ts";
import { parentOf, type State, stateOf } from "../state/state.ts";
import { printedName, show } from "../values/print.ts";
import { refuseUse } from "../values/faults.ts";
import { hiddenChild, inheritsFromDingus } from "../record/members.ts";
import { returnValueOf } from "../record/answers.ts";
import { ARRAY_READERS } from "../assert/call_lists.ts";

/** The one item of a dingus that is iterated. It is also `d[0]`, since `d.length` is 1. */
function itemOf(node: State): unknown {
  return stateOf(node.members["0"])?.proxy ?? hiddenChild(node, "0").proxy;
}

function iteratorOf(value: Any, node: State): Iterator<unknown> {
  if (isArray(value)) return apply(ARRAY_READERS[ITERATOR] as Fn, value, []);
  if (typeof value?.[ITERATOR] === "function") return value[ITERATOR]();
  if (typeof value?.next === "function") return value;
  refuseUse(
    node,
    () => `${printedName(node)} must give an iterable, such as an array, not ${show(value)}.`,
  );
}

function asyncIteratorOf(value: Any, node: State): unknown {
  if (typeof value?.[ASYNC_ITERATOR] === "function") return value[ASYNC_ITERATOR]();
  const iterator = iteratorOf(value, node);
  return (async function* () {
    yield* { [ITERATOR]: () => iterator } as Any;
  })();
}

/** What a dingus turns into as text: its printed name, unless the test has set `toString`. */
function textOf(node: State): unknown {
  const toString: unknown = node.members["toString" as Key];
  const child = stateOf(toString);
  if (!child && typeof toString === "function") return apply(toString, node.proxy, []);
  const text = child ? fixedValueOf(child) : DEFAULT;
  return isObject(text) || text === DEFAULT ? printedName(node) : text;
}

/** Children with a default behaviour. The language calls these by itself. */
export const SYMBOL_HOOKS = tableOf<CallBehavior>({
  [TO_PRIMITIVE]: {
    isUnrecorded: (args) => args[0] === "string",
    result: () => 1,
    answer: (node, _, args) => args[0] === "number" ? 1 : textOf(parentOf(node)),
  },
  [ITERATOR]: { result: (node) => [itemOf(parentOf(node))], finish: iteratorOf },
  [ASYNC_ITERATOR]: {
    result(node): unknown {
      const sync = parentOf(node).hidden![ITERATOR];
      return sync ? returnValueOf(sync) : [itemOf(parentOf(node))];
    },
    finish: asyncIteratorOf,
  },
  [DISPOSE]: { result: () => undefined },
  [ASYNC_DISPOSE]: { result: () => undefined, async: true },
  [HAS_INSTANCE]: {
    result: () => false,
    answer(node, _, args): boolean {
      const maker = parentOf(node);
      const value = args[0];
      if (!isObject(value)) return false;
      if (value === fixedValueOf(maker) || value === maker.result?.proxy) return true;
      const made = stateOf(value);
      if (made?.parent === maker && resultArgs.get(made)) return true;
      if (maker.result && inherits(value, maker.result.proxy)) return true;
      if (maker.memberSource && inherits(value, ownValue(maker.memberSource.real, "prototype"))) {
        return true;
      }
      return unpatched(() => !!maker.calls?.some((e) => e.kind === "new" && e.outcome === value));
    },
  },
  // JSON.stringify passes a key, where a direct call passes nothing.
  toJSON: {
    isUnrecorded: (args) => args.length === 1,
    result: (node) => printedName(parentOf(node)),
  },
});

for (const key of ownKeys(SYMBOL_HOOKS)) (SYMBOL_HOOKS[key] as CallBehavior).belongsToParent = true;

/** A hook's child. A subclass prints, and knows its instances, in the ordinary way. */
export function hookOf(node: State, key: Key, receiver: unknown): unknown {
  if (inheritsFromDingus(receiver, node)) {
    if (key === HAS_INSTANCE) return isInstance;
    if (key === TO_PRIMITIVE || key === "toJSON") return undefined;
  }
  const hook = hiddenChild(node, key);
  hook.behavior = SYMBOL_HOOKS[key];
  return hook.proxy;
}
const isInstance = Function.prototype[Symbol.hasInstance];
