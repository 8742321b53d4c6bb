// `Dingus.answer` and `Dingus.when`, with their verbs: `returns`, `resolves`, `throws` and so on.

import { type Any, DEFAULT, type Fn, type Key } from "../types/basic.ts";
import { apply, getFrom, isSame, Proxy } from "../platform/builtins.ts";
import { tableOf } from "../platform/helpers.ts";
import { refuse, unpatched } from "../platform/unpatched.ts";
import {
  type Answer,
  type Effect,
  isCallable,
  perDingus,
  RESULT_KEY,
  type Rule,
  type State,
} from "../state.ts";
import { clip, printedName, show, showArgs } from "../values/print.ts";
import { closeFault, refuseUse } from "../values/faults.ts";
import { checkCount } from "../values/validate.ts";
import { checkPattern, REST } from "../match/matchers.ts";
import { adopt } from "./tree.ts";
import { isPattern } from "./stands_for.ts";
import { effectOf, raise, runnerOfFunction } from "./effects.ts";
import { requireUse } from "./usage.ts";
import { newRule, returnValueOf, setEffect, setReturnValue, setSideEffect } from "./answers.ts";
import { answerPattern, ruleResultOf, setUpAll } from "./rule_results.ts";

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

/** The answer that one `Dingus.answer` or `Dingus.when` sets. */
interface AnswerSlot {
  node: State;
  /** The answer that stands for the calls that match `args`. */
  standing: Answer;
  args: unknown[];
  /** Whether a verb queues an answer for one call instead. */
  isOnce: boolean;
  /** Whether the next answer need not be used. */
  isOptional?: boolean;
}

/** The standing answer, marked as in use since the test is about to set it. */
function activateStanding({ node, standing, isOptional = false }: AnswerSlot): Answer {
  if (standing === node) return node;
  const rule = Object.assign(standing as Rule, { isBlank: false, isOptional });
  if (isOptional) closeFault(rule.fault);
  requireUse(node, rule);
  return rule;
}

function queueOnce(
  { node, standing, args, isOptional = false }: AnswerSlot,
  given: unknown[],
): Answer {
  const waitingOne = node.rules?.find((rule) =>
    rule.queued && rule.args.length === args.length &&
    rule.args.every((arg, at) => isSame(arg, args[at]))
  );
  const queue = waitingOne?.queued?.queue ?? { length: 0, used: 0 };
  const queued = { args: given, place: ++queue.length, queue };
  const rule = { ...newRule(args, true), isOptional, queued };
  (node.rules ??= []).push(rule);
  if (standing !== node) (standing as Rule).lastOnce = rule;
  requireUse(node, rule);
  return rule;
}

function useVerb(slot: AnswerSlot, name: string, args: unknown[]): object {
  const { node, isOnce } = slot;
  if (!isCallable(node)) refuseUncallable(node);
  if (name !== "callsBack") checkCount(`${name}()`, args, 1, false);
  const parts = (VERBS[name] as Fn)(...args);
  const answer = isOnce ? queueOnce(slot, args) : activateStanding(slot);
  answer.value = "value" in parts ? parts.value : DEFAULT;
  setEffect(node, answer, parts.effect);
  answer.verb = name;
  adopt(node, RESULT_KEY, answer.value);
  return answerBuilder({ ...slot, isOnce: false, isOptional: false });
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
  if (isOnce && key === "optional") {
    refuse(() => "Write optional before once, as in optional.once.returns(1).");
  }
  if (isOnce) return undefined;
  if (key === "optional") return answerBuilder({ ...slot, isOptional: true });
  if (key === "once") return answerBuilder({ ...slot, isOnce: true });
  if (key === "sideEffect") return standing.effect?.given;
  if (key !== "returnValue") return undefined;
  if (standing === node) return returnValueOf(node);
  if (slot.isOptional) (standing as Rule).isOptional = true;
  return unpatched(() => ruleResultOf(node, standing as Rule));
}

function writeBuilder(slot: AnswerSlot, key: Key, value: unknown): boolean {
  const { node, standing, isOnce } = slot;
  if (isOnce) refuse(() => `Cannot set ${show(key)} after once: use a verb, such as returns().`);
  if (key === "returnValue") setReturnValue(node, standing, value);
  else if (key === "sideEffect") setSideEffect(node, standing, value, slot.isOptional);
  else refuseSetting(key, "an answer");
  activateStanding(slot);
  return true;
}

const answerBuilder = (slot: AnswerSlot): object =>
  new Proxy({}, {
    get: (blank, key) => key in blank ? getFrom(blank, key) : readBuilder(slot, key),
    set: (_, key, value) => unpatched(() => writeBuilder(slot, key, value)),
  });

/** A builder for a pattern, which passes each setting on to a builder for each of its results. */
function builderForAll(
  node: State,
  builderOf: (target: State) => Any,
  getResult: () => unknown,
  steps: Key[] = [],
): object {
  const forEach = (use: (builder: Any) => unknown): void =>
    unpatched(() =>
      setUpAll(node, (one) => void use(steps.reduce((at, key) => at[key], builderOf(one))))
    );
  const after = (steps: Key[]): object => builderForAll(node, builderOf, getResult, steps);
  return new Proxy({}, {
    get(blank, key): unknown {
      if (key === "once" || key === "optional") return after([...steps, key]);
      if (key === "returnValue") return getResult();
      if (!(key in VERBS)) return getFrom(blank, key);
      return (...args: unknown[]) => (forEach((builder) => builder[key](...args)), after([]));
    },
    set: (_, key, value) => (forEach((builder) => builder[key] = value), true),
  });
}

export function createAnswer(node: State): object {
  if (isPattern(node)) return builderForAll(node, createAnswer, () => returnValueOf(node));
  if (!isCallable(node)) refuseUncallable(node);
  return answerBuilder({ node, standing: node, args: [REST], isOnce: false });
}

export function createWhen(node: State, args: unknown[]): object {
  checkPattern(args);
  if (isPattern(node)) {
    const builderOf = perDingus((one) => createWhen(one, args));
    return builderForAll(node, builderOf, () => unpatched(() => answerPattern(node, args)));
  }
  const standing = newRule(args, false);
  (node.rules ??= []).unshift(standing);
  return answerBuilder({ node, standing, args, isOnce: false });
}
