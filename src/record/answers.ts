// Stores what a test tells a dingus to give, and picks the answers for one call.

import { type Any, DEFAULT, type Fn } from "../types/basic.ts";
import {
  apply,
  construct,
  getPrototypeOf,
  isArray,
  ITERATOR,
  NativeError,
} from "../platform/builtins.ts";
import { append, attempt, isObject, ownValue, tagOf } from "../platform/helpers.ts";
import { refuse, unpatched } from "../platform/unpatched.ts";
import {
  type Answer,
  descendants,
  type Effect,
  type Interaction,
  perDingus,
  perRecord,
  RESULT_KEY,
  type Rule,
  type State,
  stateOf,
} from "../state.ts";
import { ERROR_KIND, isClassSyntax, isNative, kindOf, sourceOf } from "../values/kinds.ts";
import { clip, nameOf, plural, printedName, show } from "../values/print.ts";
import { refuseUse } from "../values/validate.ts";
import { objectsWithin } from "../match/matchers.ts";
import { findArgsMismatch } from "../match/compare.ts";
import { adopt } from "./tree.ts";
import { defaultResult, isInScript, resultFor } from "./results.ts";

/** Whether the test has read the usual result, which then serves as the standing answer. */
export const asAnswer = perDingus(() => ({ isResultTaken: false }));

/** What a call gives, short of running code for it. Without `args`, what any call does. */
export function returnValueOf(node: State, args?: unknown[]): unknown {
  if (node.value !== DEFAULT) return node.value;
  if (node.behavior?.result) return node.behavior.result(node);
  if (args) return resultFor(node, args).proxy;
  asAnswer(node).isResultTaken = true;
  if (!node.distinct || isInScript(node)) return defaultResult(node).proxy;
  refuse(() =>
    `${clip(printedName(node))} has no one returnValue: it is distinct, with a result for each ` +
    `argument list. Use Dingus.when(${clip(nameOf(node))}, ...args).returnValue.`
  );
}

/** Takes back what a verb has set, before one of its two parts is replaced. */
function dropVerb(answer: Answer): void {
  if (!answer.verb) return;
  answer.value = DEFAULT;
  answer.effect = undefined;
  answer.verb = undefined;
}

export function setReturnValue(node: State, answer: Answer, value: unknown): void {
  dropVerb(answer);
  answer.value = value;
  adopt(node, RESULT_KEY, value);
}

/** Goes by the prototype: DOMException and older classes are linked to Error by that alone. */
function isErrorClass(value: unknown): value is new () => Error {
  if (typeof value !== "function" || stateOf(value)) return false;
  for (let at = ownValue(value, "prototype"); isObject(at); at = getPrototypeOf(at)) {
    const maker = ownValue(at, "constructor");
    // Each realm has an Error of its own.
    if (ownValue(maker, "name") === "Error" && unpatched(() => isNative(maker))) return true;
    if (at === NativeError.prototype as unknown) return true;
  }
  return false;
}

/** Whether a `sideEffect` throws this value, as it does an Error or an Error class. */
const isThrowable = (value: unknown): boolean =>
  isErrorClass(value) || (isObject(value) && unpatched(() => kindOf(value)) === ERROR_KIND);

/** What a call throws for `error`: any value, or a new one of an Error class. */
export function raise(error: unknown): never {
  throw isErrorClass(error) ? new error() : error;
}

export function running(code: Fn): Effect["run"] {
  const isClass = unpatched(() => isClassSyntax(code));
  return (self, args) => isClass ? construct(code, args) : apply(code, self, args);
}

/** Items are kept, and each effect counts its own, so that a copy can go on from the same place. */
function takingTurns(given: Iterable<unknown>): Effect["run"] {
  const items: unknown[] = isArray(given) ? given : [];
  const source = isArray(given) ? undefined : (given as Any)[ITERATOR]() as Iterator<unknown>;
  return function (this: Effect, _self, _args, node): unknown {
    const next = this.used < items.length ? undefined : source?.next();
    if (next && !next.done) append(items, next.value);
    if (this.used < items.length) {
      const item = items[this.used++];
      return isThrowable(item) ? raise(item) : item;
    }
    const message = (): string =>
      `The sideEffect of ${printedName(node)} ran out after ${plural(items.length, "item")}. ` +
      "Give it one item for each call.";
    refuseUse(node, message, () => Error);
  };
}

function runOf(node: State, given: unknown): Effect["run"] {
  if (isThrowable(given)) return () => raise(given);
  if (typeof given === "function") return running(given as Fn);
  if (isObject(given) && typeof given[ITERATOR] === "function") return takingTurns(given as Any);
  refuse(() =>
    `Cannot use ${clip(show(given))} as the sideEffect of ${printedName(node)}: it takes a ` +
    "function, an Error or an iterable. For a fixed result, set returnValue."
  );
}

export function setSideEffect(node: State, answer: Answer, given: unknown): void {
  const isNone = given === undefined || given === null;
  const effect = isNone ? undefined : effectOf(given, runOf(node, given));
  dropVerb(answer);
  answer.effect = effect;
}

/** `Dingus.DEFAULT`, even minified or taken out of `Dingus`, but not `Mode.DEFAULT`. */
const SPELLS_DEFAULT = /(Dingus\w*\.|(?<![\w$.])[\w$]{1,2}\.|(=>|return|[(?:])\s*)DEFAULT(?![\w$])/;

/** Any other function's promise is handed on untouched, since code may rely on which one it is. */
export function effectOf(given: unknown, run: Effect["run"]): Effect {
  const mayFallBack = typeof given === "function" &&
    unpatched(() => tagOf(given) === "AsyncFunction" || SPELLS_DEFAULT.test(sourceOf(given)));
  return { given, run, mayFallBack, used: 0 };
}

/** The first rule that fits. Among rules for instances with no keys, that for the very one wins. */
function ruleFor(rules: Rule[], args: unknown[], isOnce: boolean): Rule | undefined {
  const fits = (rule: Rule): boolean =>
    rule.isOnce === isOnce && !rule.isBlank && !findArgsMismatch(rule.args, args);
  const first = rules.find(fits);
  if (!first?.keyless.length) return first;
  const given: unknown[] = objectsWithin(args);
  const namesThem = ({ keyless }: Rule): boolean =>
    keyless.length > 0 && keyless.every((instance) => given.includes(instance));
  return rules.find((rule) => namesThem(rule) && fits(rule)) ?? first;
}

/** The answers that the test has set for a call, in the order in which they are asked. */
export function answersFor(node: State, args: unknown[]): Answer[] {
  const { rules } = node;
  return rules === undefined
    ? [node]
    : unpatched(() =>
      [ruleFor(rules, args, true), ruleFor(rules, args, false), node]
        .filter((answer) => answer !== undefined)
    );
}

/** The answer that has a value for such a call, short of running code or using anything up. */
export const valuedAnswerFor = (node: State, args: unknown[]): Answer | undefined =>
  answersFor(node, args).find(({ value }) => value !== DEFAULT);

/** The same, for a call that is being made. A one-off answer is used up. */
export function takeAnswers(node: State, args: unknown[]): Answer[] {
  const answers = answersFor(node, args);
  const { rules } = node;
  for (let i = 0; i < answers.length - 1; i++) (answers[i] as Rule).firstMatch ??= args;
  const first = answers[0] as Rule;
  if (rules && first.isOnce) unpatched(() => rules.splice(rules.indexOf(first), 1));
  return answers;
}

/** Whether a call fits a rule that it was never put to, whose predicate may throw at it. */
export const wouldMatch = (rule: Rule, args: unknown[]): boolean =>
  !!attempt(() => !findArgsMismatch(rule.args, args));

/** The calls that matched no rule and had no standing answer, and so got a dingus. */
export const straysOf = perRecord((): Interaction[] => []);

/** Looks into a call that no rule is to answer, of a dingus that has some. */
export function noteIfStray(node: State, rules: Rule[], event: Interaction): void {
  const { behavior, result } = node;
  const hasOwnAnswer = !behavior?.isInherited && (behavior?.answer || behavior?.result);
  // The verb may be `returns(Dingus.DEFAULT)`, and the result set up through `prototype`.
  if (isSet(node) || hasOwnAnswer || node.verb || asAnswer(node).isResultTaken) return;
  if (result && holdsAnswers(result)) return;
  const blank = rules.find((rule) =>
    rule.isBlank && (rule.hasQueued || rule.result) &&
    wouldMatch(rule, event.args)
  );
  if (blank) blank.firstMatch ??= event.args;
  else if (rules.some(isWhenRule)) straysOf(node).push(event);
}

/** Whether this is a `Dingus.when` that the test has given an answer. */
export const isWhenRule = (rule: Rule): boolean =>
  !rule.isOnce && (!rule.isBlank || !!rule.hasQueued);

/** Whether the test has set an answer on a dingus, or on any of its descendants. */
export const holdsAnswers = (root: State): boolean =>
  descendants(root).some((node) => isSet(node) || node.rules?.some(isWhenRule));

export const isSet = ({ value, effect, verb }: Answer): boolean =>
  value !== DEFAULT || effect !== undefined || verb === "resolves";
