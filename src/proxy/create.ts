// `Dingus()`, `returner` and sentinels, with the members and options that a test gives at the
// start.

import type { DingusOptions } from "../types/dingus.ts";
import type { Any, Key } from "../types/basic.ts";
import {
  defineProperty,
  getOwnPropertyDescriptor,
  isArray,
  ownKeys,
  Proxy,
} from "../platform/builtins.ts";
import { Table } from "../platform/helpers.ts";
import { refuse, unpatched } from "../platform/unpatched.ts";
import type { CallBehavior } from "../state/seams.ts";
import { IDENTITY_KEY, isCallable, setOptions, type State, stateOf } from "../state/state.ts";
import { Labelled } from "../values/kinds.ts";
import { clip, show } from "../values/print.ts";
import { checkOptions } from "../values/validate.ts";
import { adopt, newChild, newRoot } from "../record/tree.ts";
import { putMember, putValue } from "../record/members.ts";
import { raise } from "../record/effects.ts";
import { setReturnValue } from "../record/answers.ts";
import { DISTINCT_RESULTS } from "../distinct/policy.ts";
import { CONTROLS, settableControl } from "./controls.ts";
import { lookUp, SPECIAL_NAMES } from "./lookup.ts";

export function configureDingus(node: State, members: unknown): void {
  if (typeof members !== "object" || members === null || isArray(members)) {
    refuse(() => `The members of a dingus must be an object, not ${clip(show(members))}.`);
  }
  const keys = ownKeys(members);
  for (let i = 0; node.memberSource?.checkAllowed && i < keys.length; i++) {
    const key = keys[i] as Key;
    if (!CONTROLS[key]?.set) node.memberSource.checkAllowed(node, methodIn(key) ?? key);
  }
  for (let i = 0; i < keys.length; i++) {
    const key = keys[i] as Key;
    if (key !== IDENTITY_KEY) presetMember(node, key, getOwnPropertyDescriptor(members, key) ?? {});
  }
}

function presetMember(node: State, key: Key, given: PropertyDescriptor): void {
  const method = methodIn(key);
  const setControl = settableControl(node, key);
  if (!("value" in given)) putMember(node, key, { ...given, configurable: true });
  else if (setControl) setControl(node, given.value);
  else if (method !== undefined) {
    const child = methodOf(node, method);
    setReturnValue(child, child, given.value);
  } else {
    putValue(node, key, given.value);
    adopt(node, key, given.value);
    node.options.results?.afterSetUp(node, !stateOf(given.value));
  }
}

/** The `x` of `x__returns`. */
function methodIn(key: Key): string | undefined {
  if (typeof key !== "string" || key.length <= 9 || key[key.length - 8] !== "_") return undefined;
  return unpatched(() => key.endsWith("__returns") ? key.slice(0, -9) : undefined);
}

/** The child at `key`, whatever that name means otherwise. A spec's child keeps its spec. */
export function methodOf(node: State, key: Key): State {
  const child = stateOf(node.memberSource?.has(key) ? lookUp(node, key) : node.members[key]);
  if (child?.parent === node && isCallable(child)) return child;
  const made = newChild(node, key);
  putValue(node, key, made.proxy);
  return made;
}

export const RECORD_OPTION_NAMES = ["copyArgs", "reads"];
const DINGUS_OPTION_NAMES = [...RECORD_OPTION_NAMES, "callable", "missing", "distinct"];

export function applyRecordOptions(node: State, options: DingusOptions | undefined): State {
  if (!options) return node;
  const results = options.distinct ? DISTINCT_RESULTS : undefined;
  setOptions(node, { results, copyArgs: !!options.copyArgs, reads: !!options.reads });
  return node;
}

export function checkMissing(missing: unknown): void {
  if (missing === undefined || typeof missing === "function") return;
  refuse(() => `The option "missing" must be a function of the key, not ${show(missing)}.`);
}

export function makeDingus(name?: Any, members?: Any, options?: DingusOptions): Any {
  if (name !== undefined && typeof name !== "string") {
    if (typeof name !== "object" || name === null) {
      refuse(() =>
        `Dingus() takes a name or members, not ${clip(show(name))}. To run a function, set ` +
        "sideEffect; to imitate one, use Dingus.spec()."
      );
    }
    return makeDingus(undefined, name, members);
  }
  const node = newRoot(name, options?.callable !== false);
  if (options !== undefined) {
    checkOptions("Dingus()", options, DINGUS_OPTION_NAMES);
    checkMissing(options.missing);
    applyRecordOptions(node, options).missing = options.missing;
  }
  if (members !== undefined) configureDingus(node, members);
  return node.proxy;
}
defineProperty(makeDingus, "name", { value: "Dingus" });
SPECIAL_NAMES["constructor" as Key] = () => makeDingus;

export const ASYNC_RETURNER: CallBehavior = { async: true, isAnswer: true };

export function makeReturner(
  behavior: CallBehavior | undefined,
  value: unknown,
  throws: boolean,
): Any {
  const node = newRoot();
  node.behavior = behavior;
  if (!throws) setReturnValue(node, node, value);
  else {
    const run = (): never => raise(value);
    node.answer = { kind: "code", run, given: run, yieldsToValue: true };
  }
  return node.proxy;
}

/** Runners compare objects by their keys, so each sentinel has one that nothing else matches. */
export const sentinels: Table<object> = new Proxy(new Table<object>(), {
  get(made, name): unknown {
    if (typeof name === "symbol") return undefined;
    return made[name] ??= unpatched(() =>
      Object.freeze(Object.assign(new Labelled(() => `sentinel.${name}`), { id: Symbol(name) }))
    );
  },
  set: (_, name) => refuse(() => `Cannot assign sentinel.${String(name)}: reading it makes it.`),
});
