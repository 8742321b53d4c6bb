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
import { type Answer, type CallBehavior, type Interaction, type State, stateOf } from "../state.ts";
import { newEvent, Thrown } from "./events.ts";
import { updateRecordedCalls } from "./recorded_call.ts";
import { defaultResult, isPatternCall, resultFor } from "./results.ts";
import { noteResultUsed } from "./usage.ts";
import { returnValueOf, takeAnswers } from "./answers.ts";
import { answerPattern } from "./rule_results.ts";

/** A call that has been recorded, but not yet answered. */
interface PendingCall {
  node: State;
  behavior: CallBehavior | undefined;
  self: unknown;
  args: unknown[];
  newTarget: object | undefined;
  answers: Answer[];
  /** Whether its answer is already on its way into a promise. */
  isPromised?: boolean;
}

/** The one place where an answer, or an error, goes into a promise. */
const inPromise = (
  pending: PendingCall,
  answer: (pending: PendingCall) => unknown,
): Promise<unknown> => runAsPromise(() => answer({ ...pending, isPromised: true }));
const resolveFrom = (first: number) => (pending: PendingCall): unknown =>
  resolveAnswer(pending, first);

/**
 * Tries each answer in turn, from `first` on, and last the dingus's own behavior. An answer that
 * gives `Dingus.DEFAULT` passes the call on to the next.
 */
function resolveAnswer(pending: PendingCall, first = 0): unknown {
  const { node, behavior, self, args, newTarget, answers } = pending;
  for (let at = first, answer; (answer = answers[at]); at++) {
    const { effect, verb } = answer;
    if ((verb === "resolves" || verb === "rejects") && !pending.isPromised) {
      return inPromise(pending, resolveFrom(at));
    }
    const given = effect === undefined ? DEFAULT : effect.run(self, args, node);
    if (given !== DEFAULT) {
      if (!(effect?.mayFallBack || behavior?.async) || !isPromise(given)) return given;
      // Watching a promise makes an `await` of it one turn late, so a settled one is handed on.
      return unpatched(() => ifSettledWithout(given, DEFAULT)) ||
        resolveAfterPromise(given, pending, at);
    }
    if (answer.value !== DEFAULT) return answer.value;
  }
  return behavior?.answer
    ? behavior.answer(node, self, args, newTarget)
    : returnValueOf(node, args);
}

/** Goes on from the answer at `at` if its effect's promise turns out to hold `DEFAULT`. */
function resolveAfterPromise(
  promise: Promise<unknown>,
  pending: PendingCall,
  at: number,
): Promise<unknown> {
  const later = (async () => {
    const given = await promise;
    if (given !== DEFAULT) return given;
    const { value } = pending.answers[at] as Answer;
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

function answerCall(pending: PendingCall): unknown {
  const { node, behavior } = pending;
  const value = resolveAnswer(pending);
  return behavior?.finish ? behavior.finish(value, node) : value;
}

function answerNew(pending: PendingCall, newTarget: object): object {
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
  if (node.distinct && isPatternCall(node, args)) return unpatched(() => answerPattern(node, args));
  if (node.distinct) unpatched(() => noteResultUsed(node));
  behavior?.checkAllowed?.(node, args, kind === "new");
  if (behavior?.isUnrecorded?.(args)) {
    return answerCall({ node, behavior, self, args, newTarget, answers: takeAnswers(node, args) });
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
      answers: takeAnswers(node, args, event),
    };
    if (newTarget) return event.outcome = event.thisOrKey = answerNew(pending, newTarget);
    const isAsync = behavior?.async && !(behavior.isAnswer && pending.answers[0]?.verb);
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
  const { behavior, effect, rules, distinct, verb } = node;
  if (
    behavior !== undefined || effect !== undefined || rules !== undefined || distinct ||
    node.fallsBack || verb === "resolves"
  ) {
    return recordAndAnswer(node, "call", self, args);
  }
  const event = newEvent(node, "call", args, self);
  const { calls } = node;
  if (calls === undefined) node.calls = [event];
  else calls[calls.length] = event;
  return event.outcome = node.value !== DEFAULT ? node.value : defaultResult(node).proxy;
}
