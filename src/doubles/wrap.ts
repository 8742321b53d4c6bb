// `Dingus.wrap`: a double that records, and passes everything on to a real thing.

import type { WrapOptions } from "../types/dingus.ts";
import { DEFAULT, type Fn, type Key } from "../types/basic.ts";
import {
  apply,
  construct,
  defineProperty,
  deleteProperty,
  type Descriptor,
  getFrom,
  getOwnPropertyDescriptor,
  getPrototypeOf,
  host,
  ownKeys,
  setOn,
  TO_PRIMITIVE,
} from "../platform/builtins.ts";
import {
  append,
  findProperty,
  forwardingProxy,
  isNamespace,
  isObject,
  ownValue,
  Table,
  tagOf,
} from "../platform/helpers.ts";
import { unpatched } from "../platform/unpatched.ts";
import { usesOfParameter } from "../source/parameters.ts";
import { perDingus } from "../state/extras.ts";
import {
  type CallBehavior,
  type MemberSource,
  type MemberStore,
  shownPrototype,
} from "../state/seams.ts";
import { type Interaction, isCallable, rootOf, type State, stateOf } from "../state/state.ts";
import { basicKindOf, INSTANCE_KIND, OPAQUE_KIND, PLAIN_KIND } from "../values/kinds.ts";
import { privateStateOf } from "../values/private_state.ts";
import { checkOptions } from "../values/validate.ts";
import { newEvent, recordAccess } from "../record/events.ts";
import { newChild } from "../record/tree.ts";
import { hasRealMember, OWN_STORE } from "../record/members.ts";
import { holdsAnswers } from "../record/usage.ts";
import { FUNCTION_METHODS, PROMISIFY, promisifyHookOf } from "../proxy/call_apply_bind.ts";
import { refuseNearMiss } from "../proxy/near_misses.ts";
import { CONTROLS } from "../proxy/controls.ts";
import { hasMember, isOrdinary } from "../proxy/lookup.ts";
import { checkReal, type MakeState, REAL_OPTION_NAMES, rootFor } from "./spec.ts";

/** Whether an object has methods to record, as opposed to being data to hand back untouched. */
function hasMethods(value: object, depth = 3): boolean {
  if (stateOf(value)) return false;
  if (typeof value === "function") return true;
  const kind = basicKindOf(value);
  if (kind === OPAQUE_KIND || kind.summary) return !kind.content && !((tagOf(value) ?? "") in host);
  if (kind !== PLAIN_KIND) return kind === INSTANCE_KIND;
  return depth > 0 && ownKeys(value).some((key) => {
    const part = ownValue(value, key);
    return isObject(part) && hasMethods(part, depth - 1);
  });
}

/** The real thing behind a wrap. */
function realOf(node: State | undefined): object | undefined {
  return node?.memberSource instanceof WrapSource ? node.memberSource.real : undefined;
}

/**
 * Whether a function must get the real export in place of its wrap, since it would tell them apart.
 * Never so where it could then go round an answer of the test's, even one that is set later.
 */
function needsRealExport(fn: Fn, position: number, wrap: State): boolean {
  const { fields } = privateStateOf(realOf(wrap) as object);
  const { tellsApart, members, isUsedWhole, isUsedLater } = usesOfParameter(fn, position, fields);
  const used = isUsedWhole ? [wrap] : members.flatMap((key) => wrap.hidden?.[key] ?? []);
  return tellsApart && !used.some(holdsAnswers) && !(isUsedLater && isCallable(wrap));
}

/**
 * A wrapped module's function gets its own export as the wrap, so that what it does with that is
 * recorded. Only for `===` and `#private` does it get the real one.
 */
function withRealExports(node: State, args: unknown[]): unknown[] {
  let given = args;
  for (let at = 0; at < args.length; at++) {
    const other = stateOf(args[at]);
    const module = other?.parent && realOf(other) && rootOf(other);
    if (!module || module !== rootOf(node)) continue;
    unpatched(() => {
      if (!isNamespace(realOf(module) ?? {})) return;
      if (!needsRealExport(realOf(node) as Fn, at, other)) return;
      given = given.map((arg, index) => index === at ? realOf(other) : arg);
    });
  }
  return given;
}

/** Calls the real function. A method's `this` is the real object, or `#private` would fail. */
const PASS_THROUGH: CallBehavior = {
  constructs: true,
  result: () => DEFAULT,
  answer(node, self, args, newTarget): unknown {
    const real = realOf(node) as Fn;
    const given = withRealExports(node, args);
    if (newTarget) return construct(real, given, stateOf(newTarget) ? real : newTarget as Fn);
    const owner = realOf(node.parent);
    const result = apply(real, owner ? realOf(stateOf(self)) ?? self ?? owner : self, given);
    return given === args ? result : unpatched(() => args[given.indexOf(result)] ?? result);
  },
  afterAnswer: recordOnEarlierSpy,
};

/**
 * With two spies on one member, a call that the later one answers never reaches the earlier. This
 * records it there too.
 */
function recordOnEarlierSpy(
  node: State,
  { order, kind, args, thisOrKey, outcome }: Interaction,
): void {
  const below = node.memberSource instanceof WrapSource && node.memberSource.isOverSpy &&
    stateOf(node.memberSource.real);
  if (!below || (below.calls?.[below.calls.length - 1]?.order ?? 0) > order) return;
  const event = { ...newEvent(below, kind, args, thisOrKey), outcome };
  below.calls = append(below.calls, event);
  recordOnEarlierSpy(below, event);
}

/** What each member of a wrap was before the code first assigned it. */
const replacedMembersOf = perDingus(() => new Table<unknown>());

/**
 * After `const { send } = wrap; wrap.send = send`, the real thing must hold its own `send`, not the
 * dingus.
 */
function unwrapped(node: State, key: Key, value: unknown): unknown {
  const child = node.hidden?.[key];
  const real = replacedMembersOf(node)[key] ??= realOf(child);
  if (!child || stateOf(value) !== child || !real) return value;
  delete replacedMembersOf(node)[key];
  return real;
}

/** Keeps members on the real thing. */
const REAL_STORE: MemberStore = {
  set: (node, key, value) => setOn(realOf(node) as object, key, unwrapped(node, key, value)),
  deleteProperty: (node, key) => deleteProperty(realOf(node) as object, key),
  defineProperty(node, key, change): boolean {
    if (!defineProperty(realOf(node) as object, key, change)) return false;
    // A Proxy may call a property fixed only if its target's is.
    return change.configurable !== false || OWN_STORE.defineProperty(node, key, change);
  },
  getOwnPropertyDescriptor(node, key): Descriptor {
    const found = getOwnPropertyDescriptor(realOf(node) as object, key);
    return found && { ...found, configurable: true };
  },
  ownKeys(node): Key[] {
    const keys = ownKeys(node.members);
    const real = ownKeys(realOf(node) as object);
    for (let i = 0; i < real.length; i++) {
      if (!((real[i] as Key) in node.members)) append(keys, real[i]);
    }
    return keys;
  },
};

/** An object that has one of these as its `toString` prints better as a dingus. */
const NO_TEXT: unknown[] = [Object.prototype.toString, Function.prototype.toString];

export class WrapSource implements MemberSource {
  readonly store = REAL_STORE;
  readonly recordsReads = true;
  real: object;
  readonly readsData: boolean;
  /** Whether the real thing is another spy on the same member. */
  isOverSpy = false;

  constructor(real: object, readsData: boolean) {
    this.real = real;
    this.readsData = readsData;
  }

  has(key: Key): boolean {
    const { real } = this;
    const inner = stateOf(real);
    // A dingus seems to have every name, but its control members are not the collaborator's.
    if (inner) return key in CONTROLS ? hasRealMember(inner, key) : hasMember(inner, key);
    return key in CONTROLS ? !!findProperty(real, key) : key in real;
  }

  get(node: State, key: Key): unknown {
    const { real } = this;
    if (!this.has(key)) return this.readMissing(node, key);
    const isFunctionMethod = typeof real === "function" && key in FUNCTION_METHODS;
    if (isFunctionMethod && (stateOf(real) || !ownValue(real, key))) return DEFAULT;
    const value: unknown = getFrom(real, key);
    if (key === "constructor" || key === "prototype") return value;
    // The members of a wrapped dingus are dinguses, and each needs a record of its own here.
    // So does a method of a file's stream, which all the streams of that file share.
    const isInner = stateOf(value) && (stateOf(real) || stateOf(value)?.behavior?.isShared);
    if (!isObject(value) || !(isInner || unpatched(() => hasMethods(value)))) {
      if (this.readsData && !node.options.reads && isOrdinary(node, key)) {
        recordAccess(node, "get", key);
      }
      return value;
    }
    const child = this.child(node, key, value);
    return key === PROMISIFY && isCallable(node) ? promisifyHookOf(child) : child.proxy;
  }

  readMissing(node: State, key: Key): unknown {
    if (key in CONTROLS) return DEFAULT;
    refuseNearMiss(node, key);
    const toString = findProperty(this.real, "toString")?.value;
    const hasText = toString && toString !== NO_TEXT[0] && toString !== NO_TEXT[1];
    return key === TO_PRIMITIVE && !hasText ? DEFAULT : undefined;
  }

  child(node: State, key: Key, value: object): State {
    const known = (node.hidden ??= new Table())[key];
    // A method keeps its dingus, and so its record, when the real one is swapped or bound anew.
    if (
      known?.memberSource instanceof WrapSource && isCallable(known) && typeof value === "function"
    ) {
      known.memberSource.real = value;
    }
    if (known && realOf(known) === value) return known;
    const make: MakeState = (callable) => newChild(node, key, callable);
    const made = node.hidden[key] = wrapOf(value, make, this.readsData);
    (made.memberSource as WrapSource).isOverSpy = this.isOverSpy;
    return made;
  }
}

export function wrapOf(real: object, make: MakeState, readsData: boolean): State {
  const node = make(typeof real === "function");
  if (typeof real === "function") node.behavior = PASS_THROUGH;
  else shownPrototype.set(node, getPrototypeOf(real));
  node.memberSource = new WrapSource(real, readsData);
  return node;
}

export function createWrap(real: unknown, options?: WrapOptions): State {
  if (!isObject(real)) checkReal("Dingus.wrap()", real);
  checkOptions("Dingus.wrap()", options, REAL_OPTION_NAMES);
  return wrapOf(real, rootFor(real, options), options?.reads !== false);
}

/**
 * A spy on a getter has one record, though the getter may give many values. `of` gives a Proxy for
 * a value, which points the spy at that value whenever it is used. `behind` gives the value back.
 */
export function proxiesForGetter(
  node: State,
): Record<"of" | "behind", (value: unknown) => unknown> {
  const [views, reals] = [new WeakMap<object, object>(), new WeakMap<object, object>()];
  function newView(real: object): object {
    const view = forwardingProxy(
      node.proxy,
      () => ((node.memberSource as WrapSource).real = real, node.proxy),
    );

    views.set(real, view);
    reals.set(view, real);
    return view;
  }
  return {
    of(real): unknown {
      if (!isObject(real) || typeof real !== typeof node.proxy) return real;
      return unpatched(() => views.get(real) ?? newView(real));
    },
    behind: (value) => unpatched(() => reals.get(value as object)) ?? value,
  };
}
