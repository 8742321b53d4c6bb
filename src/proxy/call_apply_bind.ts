// `f.call`, `f.apply`, `f.bind` and `promisify(f)`, which are recorded and then call `f`.

import type { Fn } from "../types/basic.ts";
import { NativePromise, Proxy } from "../platform/builtins.ts";
import { isObject, isPromise, joinLists, tableOf } from "../platform/helpers.ts";
import { unpatched } from "../platform/unpatched.ts";
import { plainFunctionFor } from "../platform/disguises.ts";
import { perDingus } from "../state/extras.ts";
import type { CallBehavior } from "../state/seams.ts";
import { codeOf, hasAnswer } from "../state/answer.ts";
import { parentOf, type State, stateOf } from "../state/state.ts";
import { proxyHandler, type ProxyTarget } from "../record/tree.ts";
import { defaultResult } from "../record/results.ts";
import { holdersFor, returnValueOf } from "../record/answers.ts";
import { recordAndAnswer } from "../record/call.ts";

/**
 * The behavior of the function that `f.bind(...bound)` gives. A call is recorded on it, and on `f`
 * too.
 */
class Binding implements CallBehavior {
  readonly bound: unknown[];

  constructor(bound: unknown[]) {
    this.bound = bound;
  }
  result(node: State): unknown {
    return returnValueOf(parentOf(parentOf(node)));
  }
  answer(node: State, _self: unknown, args: unknown[], newTarget?: object): unknown {
    const origin = parentOf(parentOf(node));
    const all = joinLists(this.bound, 1, args);
    if (newTarget) return recordAndAnswer(origin, "new", undefined, all, origin.proxy);
    return recordAndAnswer(origin, "forwarded", this.bound[0], all);
  }
  forwardsTo(node: State): State {
    return parentOf(parentOf(node));
  }
  holds(bound: unknown[]): boolean {
    for (let i = 0; i < bound.length; i++) if (this.bound[i] !== bound[i]) return false;
    return this.bound.length === bound.length;
  }
}

/** Every `f.bind(…)` gives the one result, but each must call `f` with its own bound arguments. */
function answerBind(node: State, _self: unknown, bound: unknown[]): unknown {
  const result = defaultResult(node);
  const binding = new Binding(bound);
  if (!(result.behavior instanceof Binding)) result.behavior = binding;
  if ((result.behavior as Binding).holds(bound)) return result.proxy;
  return new Proxy(result.target as ProxyTarget, {
    ...proxyHandler,
    apply: (_, self, args) => recordAndAnswer(result, "call", self, args, undefined, binding),
    construct: (_, args, newTarget) =>
      recordAndAnswer(result, "new", undefined, args, newTarget, binding),
  });
}

const parentsResult = (node: State): unknown => returnValueOf(parentOf(node));
const FORWARDS_TO_PARENT: CallBehavior = {
  result: parentsResult,
  forwardsTo: parentOf,
  belongsToParent: true,
};

export const FUNCTION_METHODS = tableOf<CallBehavior>({
  call: {
    ...FORWARDS_TO_PARENT,
    answer: (node, _, args) =>
      recordAndAnswer(parentOf(node), "forwarded", args[0], joinLists(args, 1)),
  },
  apply: {
    ...FORWARDS_TO_PARENT,
    answer(node, _, args): unknown {
      const list = args[1] ?? [];
      const isList = !stateOf(list) && isObject(list) && typeof list["length"] === "number";
      if (!isList) return returnValueOf(parentOf(node), args);
      return recordAndAnswer(
        parentOf(node),
        "forwarded",
        args[0],
        joinLists(list as object as unknown[], 0),
      );
    },
  },
  bind: {
    answer: answerBind,
    belongsToParent: true,
    isOnlyBinding: (node) => !!node.result?.calls,
  },
});

/** `promisify(f)` uses this hook of `f` if it has one, and would then go round a spy or a spec. */
export const PROMISIFY = Symbol.for("nodejs.util.promisify.custom");

/** Calls a dingus with a Node-style callback. A plain result, or a promise, also counts. */
function callWithCallback(
  node: State,
  self: unknown,
  args: unknown[],
): Promise<unknown> | undefined {
  let settle: Fn = () => {};
  const all = joinLists(args, 0, [(error: unknown, value: unknown) => settle(error, value)]);
  const holder = unpatched(() => holdersFor(node, all).find(hasAnswer));
  if (!holder) return undefined;
  return new NativePromise((resolve, reject) => {
    settle = (error, value) => error ? reject(error) : resolve(value);
    const result = recordAndAnswer(node, "forwarded", self, all);
    if (!codeOf(holder) || isPromise(result)) resolve(result);
  });
}

/** Makes `hook` record a call of its parent, and use the parent's answer if that is set. */
function createPromisifyHook(hook: State): Fn {
  const usual = hook.behavior;
  hook.behavior = {
    ...usual,
    forwardsTo: parentOf,
    answer(node, self, args): unknown {
      const passOn = (): unknown => usual?.answer?.(node, self, args) ?? defaultResult(node).proxy;
      return callWithCallback(parentOf(node), self, args) ??
        recordAndAnswer(parentOf(node), "forwarded", self, args, undefined, { answer: passOn });
    },
  };
  // `promisify` defines a property on the hook, which must not reach the real one.
  return plainFunctionFor(hook.proxy);
}

/** The same hook each time. */
export const promisifyHookOf = perDingus(createPromisifyHook);
