// Checks what a test passes to the library.

import type { Any, Key } from "../types/basic.ts";
import { isArray } from "../platform/builtins.ts";
import { attempt, isObject, ownValue, tagOf } from "../platform/helpers.ts";
import { refuse, unpatched } from "../platform/unpatched.ts";
import { canFindBuiltins, findBuiltin } from "../platform/builtin_modules.ts";
import { mockCallsOf } from "../platform/runner_expect.ts";
import { PLAN_KEY, type State, stateOf } from "../state/state.ts";
import { enumerableKeys, isPlain } from "./kinds.ts";
import { clip, plural, show, showStep } from "./print.ts";
import { suggest } from "./suggest.ts";

/** Refuses options that `action` doesn't have, since a misspelt one would silently do nothing. */
export function checkOptions(action: string, options: unknown, known: readonly string[]): void {
  if (options === undefined) return;
  unpatched(() => {
    if (!isPlain(options)) {
      refuse(() => `The options of ${action} must be an object, not ${show(options)}.`);
    }
    const key = Object.keys(options).find((key) => !known.includes(key));
    if (key) refuse(() => `${action} has no option ${show(key)}.${suggest(key, known)}`);
  });
}

/** Whether these are the arguments that `forEach` and the like give their callback. */
export function areForEachArgs([item, key, list, ...more]: unknown[]): boolean {
  const isList = typeof list === "object" && list !== null && !stateOf(list) &&
    !dingusesOfHandles.has(list);
  const isItsKey = !isObject(key) || key === item || (isList && tagOf(list) === "Map");
  return typeof key === "number" || (isList && isItsKey && !more.length);
}

/**
 * Refuses more than `count` arguments, since the others would silently do nothing.
 * `list.forEach(Dingus.reset)` is allowed.
 */
export function checkCount(
  action: string,
  args: unknown[],
  count: number,
  mayIterate = true,
): void {
  if (args.length <= count || args.slice(count).every((arg) => arg === undefined)) return;
  if (count === 1 && mayIterate && areForEachArgs(args)) return;
  refuse(() =>
    `${action} takes ${plural(count, "argument")}, and would ignore ${clip(show(args[count]))}. ` +
    "Leave that out, or give it a call of its own."
  );
}

/** The state of a dingus, or of the one that a handle stands for. */
export function stateBehind(value: unknown): State | undefined {
  const node = stateOf(value);
  const handle = node || typeof value !== "function" ? undefined : ownValue(value, PLAN_KEY);
  if (!handle) return node;
  if (handle.hasWrappedFunction) {
    refuse(() =>
      "This patch has wrapped a function, and each call of that gets a dingus of its own. Ask " +
      "that one, which comes as the first argument."
    );
  }
  return stateOf(handle.value) ??
    refuse(() =>
      `This patch has put in ${clip(show(handle.value))}, which is no dingus and records ` +
      "nothing. Patch with a dingus, or ask one of the dinguses in its value."
    );
}

const hintForMock = (value: unknown): string =>
  attempt(() => mockCallsOf(value))
    ? " That is a mock of the runner's. Use its own methods, such as mockReturnValue(), and expect()."
    : "";

/** The state of a dingus, and of no other kind of double. */
export function requireState(action: string, value: unknown): State {
  const node = requireDouble(action, value);
  return node.otherDouble ? node.otherDouble.refuse(action) : node;
}

export function requireDouble(action: string, value: unknown): State {
  return stateBehind(value) ??
    refuse(() => `${action} needs a dingus, but got ${clip(show(value))}.${hintForMock(value)}`);
}

/** The dinguses that the handle of a load stands for. */
export const dingusesOfHandles = new WeakMap<object, () => State[]>();

/** The dinguses in plain objects and arrays at any depth, each with the way to it. No getter runs. */
function statesWithin(root: unknown): Map<State, string> {
  const [found, places] = [new Map<State, string>(), new Map([[root, ""]])];
  for (const [value, place] of places) {
    const node = stateOf(value), plan = node ? undefined : ownValue(value, PLAN_KEY);
    const nodes = node ? [node] : dingusesOfHandles.get(value as object)?.() ?? [];
    for (const one of nodes) {
      found.set(one, found.get(one) || (node ? place.replace(/^\./, "") : ""));
    }
    if (plan && !places.has(plan.value)) places.set(plan.value, place);
    if (nodes.length || !(isPlain(value) || isArray(value))) continue;
    for (const key of enumerableKeys(value)) {
      const part = ownValue(value, key);
      if (isObject(part) && !places.has(part)) places.set(part, place + showStep(key));
    }
  }
  return found;
}

/** The dinguses that a dingus, a handle, a plain object or an array stands for. */
export function requireStates(action: string, value: unknown): Map<State, string> {
  const node = stateBehind(value);
  if (node) return new Map([[node, ""]]);
  const found = statesWithin(value);
  if (found.size || dingusesOfHandles.has(value as object)) return found;
  refuse(() =>
    `${action} needs a dingus, or a plain object or array that holds some, but got ${
      clip(show(value))
    }.${hintForMock(value)}`
  );
}

export const isPropertyKey = (key: unknown): key is PropertyKey =>
  typeof key === "string" || typeof key === "number" || typeof key === "symbol";
export const toKey = (key: PropertyKey): Key => typeof key === "number" ? `${key}` : key;

export function namesInOption(option: string, given: unknown): Key[] {
  const list = given === undefined ? [] : [given].flat();
  if (list.every(isPropertyKey)) return list.map(toKey);
  refuse(() =>
    `The option "${option}" must be a name or a list of names, not ${clip(show(given))}.`
  );
}

export function requireBuiltin(name: string): Any {
  const found = findBuiltin(name);
  if (found) return found;
  refuse(() =>
    canFindBuiltins()
      ? `Cannot find the built-in module ${show(name)}. Check its spelling.`
      : `Cannot reach ${show(name)}: that needs Deno, Bun or Node 20.16 or later.`
  );
}
