// `Dingus.answer` and `Dingus.when`: the objects through which a test sets an answer.

import type { Any, Key } from "../types/basic.ts";
import { getFrom, isSame, Proxy } from "../platform/builtins.ts";
import { refuse, unpatched } from "../platform/unpatched.ts";
import { perDingus } from "../state/extras.ts";
import { type AnswerHolder, codeOf, fixedValueOf, type Rule } from "../state/answer.ts";
import { isCallable, RESULT_KEY, type State } from "../state/state.ts";
import { printedName, show } from "../values/print.ts";
import { closeFault } from "../values/faults.ts";
import { checkPattern, REST } from "../match/matchers.ts";
import { adopt } from "./tree.ts";
import { answerOfVerb, VERBS } from "./verbs.ts";
import { isPattern } from "./stands_for.ts";
import { requireUse, usageOf } from "./usage.ts";
import { setUpAll } from "./set_up.ts";
import { newRule, returnValueOf, setReturnValue, setSideEffect } from "./answers.ts";
import { ruleResultOf } from "./rule_results.ts";

/** The answer that one `Dingus.answer` or `Dingus.when` sets. */
interface AnswerSetting {
  node: State;
  /** The answer that stands for the calls that match `args`. */
  standing: AnswerHolder;
  args: unknown[];
  /** Whether a verb queues an answer for one call instead. */
  isOnce: boolean;
  /** Whether the next answer need not be used. */
  isOptional?: boolean;
}

/** What holds the standing answer, marked as in use since the test is about to set that. */
function activateStanding({ node, standing, isOptional = false }: AnswerSetting): AnswerHolder {
  if (standing === node) return node;
  const rule = standing as Rule, usage = usageOf(rule);
  rule.isBlank = false;
  usage.isOptional = isOptional;
  if (isOptional) closeFault(usage.fault);
  requireUse(node, rule);
  return rule;
}

function queueOnce(
  { node, standing, args, isOptional = false }: AnswerSetting,
  given: unknown[],
): Rule {
  const waitingOne = node.rules?.find((rule) =>
    rule.isOnce && rule.args.length === args.length &&
    rule.args.every((arg, at) => isSame(arg, args[at]))
  );
  const queue = (waitingOne && usageOf(waitingOne).queued?.queue) ?? { length: 0, used: 0 };
  const rule = newRule(args, true);
  Object.assign(usageOf(rule), {
    isOptional,
    queued: { args: given, place: ++queue.length, queue },
  });
  (node.rules ??= []).push(rule);
  if (standing !== node) usageOf(standing as Rule).hasQueued = true;
  requireUse(node, rule);
  return rule;
}

function useVerb(setting: AnswerSetting, name: string, args: unknown[]): object {
  const { node, isOnce } = setting;
  if (!isCallable(node)) refuseUncallable(node);
  const answer = answerOfVerb(name, args);
  const holder = isOnce ? queueOnce(setting, args) : activateStanding(setting);
  closeFault(codeOf(holder)?.fault);
  holder.answer = answer;
  node.options.results?.afterSetUp(node, false);
  adopt(node, RESULT_KEY, fixedValueOf(holder));
  return answerSetter({ ...setting, isOnce: false, isOptional: false });
}

function refuseUncallable(node: State): never {
  refuse(() => `${printedName(node)} can't be called, so it has no answer. Set that of a member.`);
}

/** Makes a misspelt write an error, where it would otherwise add a property and do nothing. */
export function refuseSetting(key: Key, what: string): never {
  refuse(() => `Cannot set ${show(key)} on ${what}: set returnValue or sideEffect.`);
}

function readSetter(setting: AnswerSetting, key: Key): unknown {
  const { node, standing, isOnce } = setting;
  if (typeof key === "string" && key in VERBS) {
    return (...args: unknown[]) => unpatched(() => useVerb(setting, key, args));
  }
  if (isOnce && key === "optional") {
    refuse(() => "Write optional before once, as in optional.once.returns(1).");
  }
  if (isOnce) return undefined;
  if (key === "optional") return answerSetter({ ...setting, isOptional: true });
  if (key === "once") return answerSetter({ ...setting, isOnce: true });
  if (key === "sideEffect") return codeOf(standing)?.given;
  if (key !== "returnValue") return undefined;
  if (standing === node) return returnValueOf(node);
  if (setting.isOptional) usageOf(standing as Rule).isOptional = true;
  return unpatched(() => ruleResultOf(node, standing as Rule));
}

function writeSetter(setting: AnswerSetting, key: Key, value: unknown): boolean {
  const { node, standing, isOnce } = setting;
  if (isOnce) refuse(() => `Cannot set ${show(key)} after once: use a verb, such as returns().`);
  if (key === "returnValue") setReturnValue(node, standing, value);
  else if (key === "sideEffect") setSideEffect(node, standing, value, setting.isOptional);
  else refuseSetting(key, "an answer");
  activateStanding(setting);
  return true;
}

const answerSetter = (setting: AnswerSetting): object =>
  new Proxy({}, {
    get: (blank, key) => key in blank ? getFrom(blank, key) : readSetter(setting, key),
    set: (_, key, value) => unpatched(() => writeSetter(setting, key, value)),
  });

/** A setter for a pattern, which passes each setting on to a setter for each of its results. */
function setterForAll(
  node: State,
  setterOf: (target: State) => Any,
  getResult: () => unknown,
  steps: Key[] = [],
): object {
  const forEach = (use: (setter: Any) => unknown): void =>
    unpatched(() =>
      setUpAll(node, (one) => void use(steps.reduce((at, key) => at[key], setterOf(one))))
    );
  const after = (steps: Key[]): object => setterForAll(node, setterOf, getResult, steps);
  return new Proxy({}, {
    get(blank, key): unknown {
      if (key === "once" || key === "optional") return after([...steps, key]);
      if (key === "returnValue") return getResult();
      if (!(key in VERBS)) return getFrom(blank, key);
      return (...args: unknown[]) => (forEach((setter) => setter[key](...args)), after([]));
    },
    set: (_, key, value) => (forEach((setter) => setter[key] = value), true),
  });
}

export function createAnswer(node: State): object {
  if (isPattern(node)) return setterForAll(node, createAnswer, () => returnValueOf(node));
  if (!isCallable(node)) refuseUncallable(node);
  return answerSetter({ node, standing: node, args: [REST], isOnce: false });
}

export function createWhen(node: State, args: unknown[]): object {
  checkPattern(args);
  if (isPattern(node)) {
    const setterOf = perDingus((one) => createWhen(one, args));
    const getResult = (): unknown => node.options.results?.ruleResult(node, newRule(args, false));
    return setterForAll(node, setterOf, () => unpatched(getResult));
  }
  const standing = newRule(args, false);
  (node.rules ??= []).unshift(standing);
  return answerSetter({ node, standing, args, isOnce: false });
}
