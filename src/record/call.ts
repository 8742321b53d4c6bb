// Records a call, and answers it.

import { type Any, DEFAULT, type Fn } from "../types/basic.ts";
import { apply, createObject, defineProperty, getFrom } from "../platform/builtins.ts";
import { append, dataProperty, isObject, isPromise, runAsPromise } from "../platform/helpers.ts";
import { unpatched } from "../platform/unpatched.ts";
import { isSettledWithout } from "../platform/promises.ts";
import { type Answer, type CallBehavior, type Interaction, type State, stateOf } from "../state.ts";
import { newEvent, settleViews, Thrown } from "./events.ts";
import { defaultResult, isPatternCall, patternResult, resultFor } from "./results.ts";
import { noteIfStray, returnValueOf, takeAnswers, valuedAnswerFor } from "./answers.ts";

/** A call on its way to an answer. */
interface Asking {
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
const inPromise = (asking: Asking, answer: (asking: Asking) => unknown): Promise<unknown> =>
  runAsPromise(() => answer({ ...asking, isPromised: true }));
const consultFrom = (first: number) => (asking: Asking): unknown => consult(asking, first);

/** Asks each answer in turn, from `first` on, and last the role. `DEFAULT` passes the call on. */
function consult(asking: Asking, first = 0): unknown {
  const { node, behavior, self, args, newTarget, answers } = asking;
  for (let at = first, answer; (answer = answers[at]); at++) {
    const { effect, verb } = answer;
    if ((verb === "resolves" || verb === "rejects") && !asking.isPromised) {
      return inPromise(asking, consultFrom(at));
    }
    const given = effect === undefined ? DEFAULT : effect.run(self, args, node);
    if (given !== DEFAULT) {
      const mayFallBack = (effect?.mayFallBack || behavior?.async) && isPromise(given) &&
        !unpatched(() => isSettledWithout(given, DEFAULT));
      return mayFallBack ? consultLater(given, asking, at) : given;
    }
    if (answer.value !== DEFAULT) return answer.value;
  }
  return behavior?.answer
    ? behavior.answer(node, self, args, newTarget)
    : returnValueOf(node, args);
}

/** Goes on from the answer at `at` if its effect's promise turns out to hold `DEFAULT`. */
function consultLater(promise: Promise<unknown>, asking: Asking, at: number): Promise<unknown> {
  const later = (async () => {
    const given = await promise;
    if (given !== DEFAULT) return given;
    const { value } = asking.answers[at] as Answer;
    return value === DEFAULT ? consult(asking, at + 1) : value;
  })();
  // A handler of any other value runs as soon as it would on the effect's own promise.
  function then(onValue: Fn | undefined, onError: Fn | undefined): unknown {
    const thenLater = (...handlers: unknown[]): unknown => apply(promise.then, later, handlers);
    thenLater(undefined, () => {});
    return promise.then((given) => {
      if (given === DEFAULT) return thenLater(onValue, onError);
      return typeof onValue === "function" ? onValue(given) : given;
    }, onError);
  }
  defineProperty(later, "then", dataProperty(then, false));
  return later;
}

function answerCall(asking: Asking): unknown {
  const { node, behavior } = asking;
  const value = consult(asking);
  return behavior?.finish ? behavior.finish(value, node) : value;
}

function answerNew(asking: Asking, newTarget: object): object {
  const { node, behavior, args } = asking;
  // `super()` must give an instance of the subclass, not the one shared result.
  const isSuper = stateOf(newTarget) !== node;
  const self = isSuper
    ? createObject(getFrom(newTarget, "prototype"))
    : resultFor(node, args).proxy;
  asking.self = self;
  const made = answerCall(asking);
  return isObject(made) && (!isSuper || behavior?.constructs) ? made : self;
}

const checkStray = (node: State, event: Interaction): void =>
  unpatched(() => noteIfStray(node, node.rules ?? [], event));

/** Answers the test's own call, as in `new sdk.Delete(DontCare)`, and records nothing. */
function answerPattern(node: State, self: unknown, args: unknown[]): unknown {
  const set = valuedAnswerFor(node, args);
  return set ? set.value : unpatched(() => patternResult(node, args, self).proxy);
}

/** Records a call and answers it. One call may be given a role other than the dingus's own. */
export function invoke(
  node: State,
  kind: Interaction["kind"],
  self: unknown,
  args: unknown[],
  newTarget?: object,
  behavior: CallBehavior | undefined = node.behavior,
): Any {
  if (node.distinct && isPatternCall(node, self, args)) return answerPattern(node, self, args);
  behavior?.checkAllowed?.(node, args, kind === "new");
  if (behavior?.onlyPrints?.(args)) {
    return answerCall({ node, behavior, self, args, newTarget, answers: takeAnswers(node, args) });
  }
  const event = newEvent(node, kind, args, self);
  node.calls = append(node.calls, event);
  try {
    const asking = { node, behavior, self, args, newTarget, answers: takeAnswers(node, args) };
    if (node.rules !== undefined && asking.answers.length === 1) checkStray(node, event);
    if (newTarget) return event.outcome = event.thisOrKey = answerNew(asking, newTarget);
    const isAsync = behavior?.async && !(behavior.isAnswer && asking.answers[0]?.verb);
    return event.outcome = isAsync ? inPromise(asking, answerCall) : answerCall(asking);
  } catch (error) {
    event.outcome = new Thrown(error);
    throw error;
  } finally {
    if (event.views !== undefined) settleViews(event, event.views);
    behavior?.afterAnswer?.(node, event);
  }
}

/** An ordinary call. Most run no code of the test's, and can skip the care that `invoke` takes. */
export function call(node: State, self: unknown, args: unknown[]): unknown {
  const { behavior, effect, rules, distinct, verb } = node;
  if (
    behavior !== undefined || effect !== undefined || rules !== undefined || distinct ||
    verb === "resolves"
  ) {
    return invoke(node, "call", self, args);
  }
  const event = newEvent(node, "call", args, self);
  const { calls } = node;
  if (calls === undefined) node.calls = [event];
  else calls[calls.length] = event;
  return event.outcome = node.value !== DEFAULT ? node.value : defaultResult(node).proxy;
}
