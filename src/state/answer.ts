// The one form in which an answer is kept, however the test has set it, and the rules that hold one.

import { DEFAULT } from "../types/basic.ts";
import type { HasExtras } from "./extras.ts";
import type { Fault, State } from "./state.ts";

/** A call that has been recorded, but not yet answered. */
export interface PendingCall {
  node: State;
  self: unknown;
  args: unknown[];
}

interface AnyAnswer {
  /** The verb that made it, such as "resolves". It has none if it was assigned, as `returnValue` is. */
  verb?: string | undefined;
  /** Whether what it gives, or throws, goes into a promise. */
  isPromised?: boolean | undefined;
}
/** Gives a fixed value. `DEFAULT` passes the call on to the next answer. */
interface ValueAnswer extends AnyAnswer {
  kind: "value";
  value: unknown;
}
/** Runs code for each call. If that gives `DEFAULT`, the call is passed on, first to `next`. */
export interface CodeAnswer extends AnyAnswer {
  kind: "code";
  run(call: PendingCall): unknown;
  /** The `returnValue` that is assigned along with a `sideEffect`. */
  next?: ValueAnswer | undefined;
  /** What `sideEffect` reads as. */
  given?: unknown;
  /** Whether it may give `DEFAULT` in a promise. */
  mayFallBack?: boolean;
  /** True for that of `returner.throws`, which a `returnValue` replaces as it does any returner's. */
  yieldsToValue?: boolean;
  /** For a list of results: how many it has given, and the fault of leaving some unused. */
  used?: number;
  fault?: Fault | undefined;
}
export type Answer = ValueAnswer | CodeAnswer;

/** A dingus, or one of its rules. */
export interface AnswerHolder {
  answer: Answer | undefined;
}

/** From `Dingus.when` or `once`: it answers the calls that match `args`, or the next of them. */
export interface Rule extends AnswerHolder, HasExtras {
  args: unknown[];
  isOnce: boolean;
  /** True after a bare `Dingus.when(f, 1)`, until the test gives it a standing answer. */
  isBlank: boolean;
  /**
   * The instances in `args` that have no keys. They match any equal one, but a call with that very
   * instance prefers this rule.
   */
  keyless: unknown[];
  /** The number of the latest event when it was set, and where that was. */
  order: number;
  trace: Error | undefined;
  /** The dingus that the test has read as its `returnValue`. */
  result: State | undefined;
}

export const codeOf = ({ answer }: AnswerHolder): CodeAnswer | undefined =>
  answer?.kind === "code" ? answer : undefined;

/** The fixed value that a dingus or a rule has, or `DEFAULT`. */
export function fixedValueOf({ answer }: AnswerHolder): unknown {
  const fixed = answer?.kind === "code" ? answer.next : answer;
  return fixed === undefined ? DEFAULT : fixed.value;
}

/** Whether the test has set anything that changes what a call gives. */
export const hasAnswer = (holder: AnswerHolder): boolean =>
  fixedValueOf(holder) !== DEFAULT || !!codeOf(holder) || !!holder.answer?.isPromised;

/** Replaces the fixed value of a dingus or a rule, and keeps any code. */
export function putFixedValue(holder: AnswerHolder, value: unknown): void {
  const code = codeOf(holder);
  if (code) code.next = { kind: "value", value };
  else holder.answer = { ...holder.answer, kind: "value", value };
}

/** Replaces the code of a dingus or a rule, and keeps any fixed value. */
export function putCode(holder: AnswerHolder, code: CodeAnswer | undefined): void {
  const { verb, isPromised } = holder.answer ?? {};
  const next: ValueAnswer = { kind: "value", value: fixedValueOf(holder) };
  if (code) {
    code.next = next;
    code.verb = verb;
    code.isPromised = isPromised;
  }
  holder.answer = code ?? { ...next, verb, isPromised };
}
