// `Dingus.answer` and `Dingus.when`, with their verbs: `returns`, `resolves`, `throws` and so on.

import { DEFAULT, type Fn, type Key } from "../types/basic.ts";
import { apply, getFrom, Proxy } from "../platform/builtins.ts";
import { tableOf } from "../platform/helpers.ts";
import { refuse, unpatched } from "../platform/unpatched.ts";
import { captureStack } from "../platform/stack.ts";
import {
  type Answer,
  clock,
  type Effect,
  isCallable,
  RESULT_KEY,
  type Rule,
  type State,
  stateOf,
} from "../state.ts";
import { kindOf, OPAQUE_KIND } from "../values/kinds.ts";
import { hasOnlyVisibleState } from "../values/private_state.ts";
import { clip, printedName, show, showArgs } from "../values/print.ts";
import { checkCount, refuseUse } from "../values/validate.ts";
import { checkPattern, objectsWithin, REST } from "../match/matchers.ts";
import { settings } from "./events.ts";
import { adopt, newChild } from "./tree.ts";
import { PatternResult, resultFor } from "./results.ts";
import { effectOf, raise, runnerOfFunction } from "./effects.ts";
import { returnValueOf, setReturnValue, setSideEffect, valuedAnswerFor } from "./answers.ts";

const plainEffect = (run: Effect["run"]): Effect => ({ given: undefined, run, used: 0 });

function callBack(node: State, args: unknown[], given: unknown[]): unknown {
  for (let at = args.length - 1; at >= 0; at--) {
    if (typeof args[at] === "function") return apply(args[at] as Fn, undefined, given);
  }
  refuseUse(
    node,
    () =>
      `${printedName(node)} is set to call back, but got no function in ${clip(showArgs(args))}. ` +
      "For a call with no callback, use returns() or resolves().",
  );
}

/** Each makes the parts of an answer from its arguments. `resolveAnswer` adds the promise, if any. */
const VERBS = tableOf<(...args: unknown[]) => Partial<Answer>>({
  returns: (value) => ({ value }),
  resolves: (value) => ({ value }),
  throws: (error) => ({ effect: plainEffect(() => raise(error)) }),
  rejects: (error) => ({ effect: plainEffect(() => raise(error)) }),
  runs(code): Partial<Answer> {
    if (typeof code === "function") return { effect: effectOf(code, runnerOfFunction(code as Fn)) };
    refuse(() =>
      `runs() needs a function, but got ${clip(show(code))}. For a value, use returns().`
    );
  },
  callsBack: (...given) => ({
    effect: plainEffect((_, args, node) => callBack(node, args, given)),
  }),
});

const newRule = (args: unknown[], isOnce: boolean): Rule => ({
  args,
  isOnce,
  isBlank: !isOnce,
  keyless: objectsWithin(args).filter((part) =>
    kindOf(part) === OPAQUE_KIND && hasOnlyVisibleState(part)
  ),
  value: DEFAULT,
  effect: undefined,
  verb: undefined,
  order: clock.now,
  trace: settings.current.locations ? captureStack() : undefined,
});

/** The answer that one `Dingus.answer` or `Dingus.when` sets. */
interface AnswerSlot {
  node: State;
  /** The answer that stands for the calls that match `args`. */
  standing: Answer;
  args: unknown[];
  /** Whether a verb queues an answer for one call instead. */
  isOnce: boolean;
}

/** The standing answer, marked as in use since the test is about to set it. */
function activateStanding({ node, standing }: AnswerSlot): Answer {
  if (standing !== node) (standing as Rule).isBlank = false;
  return standing;
}

function useVerb(slot: AnswerSlot, name: string, args: unknown[]): object {
  const { node, isOnce } = slot;
  if (!isCallable(node)) refuseUncallable(node);
  if (name !== "callsBack") checkCount(`${name}()`, args, 1, false);
  const parts = (VERBS[name] as Fn)(...args);
  const answer = isOnce ? newRule(slot.args, true) : activateStanding(slot);
  if (isOnce) (node.rules ??= []).push(answer as Rule);
  if (isOnce && slot.standing !== node) (slot.standing as Rule).hasQueued = true;
  answer.value = "value" in parts ? parts.value : DEFAULT;
  answer.effect = parts.effect;
  answer.verb = name;
  adopt(node, RESULT_KEY, answer.value);
  return answerBuilder({ ...slot, isOnce: false });
}

function refuseUncallable(node: State): never {
  refuse(() => `${printedName(node)} can't be called, so it has no answer. Set that of a member.`);
}

/** Makes a misspelt write an error, where it would otherwise add a property and do nothing. */
export function refuseSetting(key: Key, what: string): never {
  refuse(() => `Cannot set ${show(key)} on ${what}: set returnValue or sideEffect.`);
}

function readBuilder(slot: AnswerSlot, key: Key): unknown {
  const { node, standing, isOnce } = slot;
  if (typeof key === "string" && key in VERBS) {
    return (...args: unknown[]) => unpatched(() => useVerb(slot, key, args));
  }
  if (isOnce) return undefined;
  if (key === "once") return answerBuilder({ ...slot, isOnce: true });
  if (key === "sideEffect") return standing.effect?.given;
  if (key !== "returnValue") return undefined;
  if (standing === node) return returnValueOf(node);
  const known = standing.value === DEFAULT && node.distinct ? knownResult(slot) : DEFAULT;
  if (known !== DEFAULT) return (standing as Rule).result = stateOf(known), known;
  if (standing.value === DEFAULT) {
    const result = newChild(node, RESULT_KEY);
    if (node.distinct) result.args = slot.args;
    activateStanding(slot).value = result.proxy;
  }
  return standing.value;
}

/** What a call with a rule's arguments gives, or `DEFAULT` for matchers that no call has met. */
function knownResult({ node, args }: AnswerSlot): unknown {
  const set = valuedAnswerFor(node, args);
  if (set) return set.value;
  const result = resultFor(node, args);
  const { memberSource } = result;
  const isUnmet = memberSource instanceof PatternResult &&
    !unpatched(() => memberSource.matches(result)).length;
  return isUnmet ? DEFAULT : result.proxy;
}

function writeBuilder(slot: AnswerSlot, key: Key, value: unknown): boolean {
  const { node, standing, isOnce } = slot;
  if (isOnce) refuse(() => `Cannot set ${show(key)} after once: use a verb, such as returns().`);
  if (key === "returnValue") setReturnValue(node, standing, value);
  else if (key === "sideEffect") setSideEffect(node, standing, value);
  else refuseSetting(key, "an answer");
  activateStanding(slot);
  return true;
}

const answerBuilder = (slot: AnswerSlot): object =>
  new Proxy({}, {
    get: (blank, key) => key in blank ? getFrom(blank, key) : readBuilder(slot, key),
    set: (_, key, value) => writeBuilder(slot, key, value),
  });

export function createAnswer(node: State): object {
  if (!isCallable(node)) refuseUncallable(node);
  return answerBuilder({ node, standing: node, args: [REST], isOnce: false });
}

export function createWhen(node: State, args: unknown[]): object {
  const standing = newRule(checkPattern(args), false);
  (node.rules ??= []).unshift(standing);
  return answerBuilder({ node, standing, args, isOnce: false });
}
