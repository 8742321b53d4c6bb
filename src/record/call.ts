// Records a call, and answers it.

import { type Any, DEFAULT, type Fn } from "../types/basic.ts";
import {
  apply,
  createObject,
  defineProperty,
  getFrom,
  getOwnPropertyDescriptor,
} from "../platform/builtins.ts";
import { append, dataProperty, isObject, isPromise, runAsPromise } from "../platform/helpers.ts";
import { unpatched } from "../platform/unpatched.ts";
import { ifSettledWithout } from "../platform/promises.ts";
import type { CallBehavior } from "../state/seams.ts";
import {
  type AnswerHolder,
  type CodeAnswer,
  fixedValueOf,
  type PendingCall,
} from "../state/answer.ts";
import { type Interaction, type State, stateOf } from "../state/state.ts";
import { runAnswer } from "../values/faults.ts";
import { newEvent, Thrown } from "./events.ts";
import { updateRecordedCalls } from "./recorded_call.ts";
import { defaultResult, resultFor } from "./results.ts";
import { returnValueOf, takeHolders } from "./answers.ts";

/** A call on its way to an answer. */
interface AnsweringCall extends PendingCall {
  behavior: CallBehavior | undefined;
  newTarget: object | undefined;
  holders: AnswerHolder[];
  /** Whether its answer is already on its way into a promise. */
  isPromised?: boolean;
}

/** The one place where an answer, or an error, goes into a promise. */
const inPromise = (
  pending: AnsweringCall,
  answer: (pending: AnsweringCall) => unknown,
): Promise<unknown> => runAsPromise(() => answer({ ...pending, isPromised: true }));
const resolveFrom = (first: number) => (pending: AnsweringCall): unknown =>
  resolveAnswer(pending, first);

/**
 * Tries each answer in turn, from `first` on, and last the dingus's own behavior. An answer that
 * gives `Dingus.DEFAULT` passes the call on to the next.
 */
function resolveAnswer(pending: AnsweringCall, first = 0): unknown {
  const { node, behavior, self, args, newTarget, holders } = pending;
  for (let at = first, holder; (holder = holders[at]); at++) {
    const { answer } = holder;
    if (answer?.isPromised && !pending.isPromised) return inPromise(pending, resolveFrom(at));
    const given = answer?.kind === "code" ? runAnswer(answer, pending) : DEFAULT;
    if (given !== DEFAULT) {
      const mayFallBack = (answer as CodeAnswer).mayFallBack || behavior?.async;
      if (!mayFallBack || !isPromise(given)) return given;
      // Watching a promise makes an `await` of it one turn late, so a settled one is handed on.
      return unpatched(() => ifSettledWithout(given, DEFAULT)) ||
        resolveAfterPromise(given, pending, at);
    }
    // Read only now, since the code may have assigned it.
    const value = fixedValueOf(holder);
    if (value !== DEFAULT) return value;
  }
  return behavior?.answer
    ? behavior.answer(node, self, args, newTarget)
    : returnValueOf(node, args);
}

/** Goes on from the answer at `at` if its effect's promise turns out to hold `DEFAULT`. */
function resolveAfterPromise(
  promise: Promise<unknown>,
  pending: AnsweringCall,
  at: number,
): Promise<unknown> {
  const later = (async () => {
    const given = await promise;
    if (given !== DEFAULT) return given;
    const value = fixedValueOf(pending.holders[at] as AnswerHolder);
    return value === DEFAULT ? resolveAnswer(pending, at + 1) : value;
  })();
  // So that `.then(handler)` runs no later than it would on the effect's own promise.
  function then(onValue: Fn | undefined, onError: Fn | undefined): unknown {
    const thenLater = (...handlers: unknown[]): unknown => apply(promise.then, later, handlers);
    thenLater(undefined, () => {});
    return promise.then((given) => {
      if (given === DEFAULT) return thenLater(onValue, onError);
      return typeof onValue === "function" ? onValue(given) : given;
    }, onError);
  }
  // The code may use what the effect has put on its promise, such as a `cancel` method.
  for (const key of unpatched(() => Object.keys(promise))) {
    defineProperty(later, key, getOwnPropertyDescriptor(promise, key) ?? {});
  }
  defineProperty(later, "then", dataProperty(then, false));
  return later;
}

function answerCall(pending: AnsweringCall): unknown {
  const { node, behavior } = pending;
  const value = resolveAnswer(pending);
  return behavior?.finish ? behavior.finish(value, node) : value;
}

function answerNew(pending: AnsweringCall, newTarget: object): object {
  const { node, behavior, args } = pending;
  // `super()` must give an instance of the subclass, not the one shared result.
  const isSuper = stateOf(newTarget) !== node;
  const self = isSuper
    ? createObject(getFrom(newTarget, "prototype"))
    : resultFor(node, args).proxy;
  pending.self = self;
  const made = answerCall(pending);
  return isObject(made) && (!isSuper || behavior?.constructs) ? made : self;
}

/** Records a call and answers it. `behavior` replaces the dingus's own for this call. */
export function recordAndAnswer(
  node: State,
  kind: Interaction["kind"],
  self: unknown,
  args: unknown[],
  newTarget?: object,
  behavior: CallBehavior | undefined = node.behavior,
): Any {
  const unrecorded = node.options.results?.beforeCall(node, args);
  if (unrecorded) return unrecorded[0];
  behavior?.checkAllowed?.(node, args, kind === "new");
  if (behavior?.isUnrecorded?.(args)) {
    return answerCall({ node, behavior, self, args, newTarget, holders: takeHolders(node, args) });
  }
  const event = newEvent(node, kind, args, self);
  node.calls = append(node.calls, event);
  try {
    const pending = {
      node,
      behavior,
      self,
      args,
      newTarget,
      holders: takeHolders(node, args, event),
    };
    if (newTarget) return event.outcome = event.thisOrKey = answerNew(pending, newTarget);
    const isAsync = behavior?.async && !(behavior.isAnswer && pending.holders[0]?.answer?.verb);
    return event.outcome = isAsync ? inPromise(pending, answerCall) : answerCall(pending);
  } catch (error) {
    event.outcome = new Thrown(error);
    throw error;
  } finally {
    if (event.views !== undefined) updateRecordedCalls(event, event.views);
    behavior?.afterAnswer?.(node, event);
  }
}

/**
 * The start of every call. A dingus with no effect, rule or special behavior is answered right
 * here.
 */
export function callFast(node: State, self: unknown, args: unknown[]): unknown {
  const { answer, options } = node;
  if (
    node.behavior !== undefined || node.rules !== undefined || options.results !== undefined ||
    options.moreAnswers !== undefined ||
    (answer !== undefined && (answer.kind === "code" || answer.isPromised))
  ) {
    return recordAndAnswer(node, "call", self, args);
  }
  const event = newEvent(node, "call", args, self);
  const { calls } = node;
  if (calls === undefined) node.calls = [event];
  else calls[calls.length] = event;
  const value = answer === undefined ? DEFAULT : answer.value;
  return event.outcome = value !== DEFAULT ? value : defaultResult(node).proxy;
}
