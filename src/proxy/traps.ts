// The traps of the Proxy. Each records what the code did, and hands over to the file for that job.

import { DEFAULT, type Key } from "../types/basic.ts";
import {
  createObject,
  defineProperty,
  deleteProperty,
  type Descriptor,
  getOwnPropertyDescriptor,
  getPrototypeOf,
  isExtensible,
  NativeSymbol,
  ownKeys,
  preventExtensions,
  Proxy,
  setOn,
  setPrototypeOf,
} from "../platform/builtins.ts";
import { append, dataProperty, isObject } from "../platform/helpers.ts";
import { entryPoints } from "../platform/stack.ts";
import { unpatched } from "../platform/unpatched.ts";
import { ASYNC_DISPOSE, DISPOSE, INSPECT_CUSTOM, runtime } from "../platform/runtime.ts";
import { plainFunctionFor } from "../platform/disguises.ts";
import { perDingus } from "../state/extras.ts";
import { shownPrototype } from "../state/seams.ts";
import {
  clock,
  IDENTITY_KEY,
  isCallable,
  isDeclared,
  type State,
  STATE_KEY,
  stateOf,
} from "../state/state.ts";
import { recordAccess, withoutRecording } from "../record/events.ts";
import {
  adopt,
  type DingusTraps,
  inspectDingus,
  proxyHandler,
  ProxyTarget,
} from "../record/tree.ts";
import { hasRealMember, inheritsFromDingus, OWN_STORE, storeOf } from "../record/members.ts";
import { isPattern } from "../record/stands_for.ts";
import { setUpAll } from "../record/set_up.ts";
import { callFast, recordAndAnswer } from "../record/call.ts";
import { isFlagName, refuseNearMiss } from "./near_misses.ts";
import { settableControl } from "./controls.ts";
import { hasMember, isOrdinary, lookUp } from "./lookup.ts";

/** Bun's `expect` compares callable Proxies by their keys, inherited ones too. This one differs. */
const CALLABLE_PROTOTYPE = createObject(Function.prototype, {
  [IDENTITY_KEY]: dataProperty(undefined),
});

const identityOf = perDingus(() => NativeSymbol());
const plainFunctionOf = perDingus((node) => plainFunctionFor(node.proxy));
const ownConstructor = perDingus((node) => new Proxy(lookUp(node, "constructor") as object, {}));

/**
 * A function's `prototype` can't be deleted, so a Proxy of a function must always report that it
 * has one.
 */
const isFixedPrototype = (target: ProxyTarget, key: Key): boolean =>
  key === "prototype" && typeof target === "function";

/** Vitest and Jest read just these, in this order, to tell whether to print a DOM element. */
const DOM_PROBE_KEYS = ["constructor", "constructor", "nodeType", "tagName", "hasAttribute"];
/** The dingus that a runner may be probing in that way, and how many of those keys it has read. */
let domTested: State | undefined;
let [domTestStep, domTestClock] = [0, 0];

/**
 * Whether a read is one of the last two of that probe, which must find nothing and record nothing.
 */
function isRunnersDomProbe(node: State, key: Key): boolean {
  const step = node === domTested && clock.now === domTestClock ? domTestStep : 0;
  domTestStep = key === DOM_PROBE_KEYS[step]
    ? step + 1
    : key !== "constructor"
    ? 0
    : step === 2
    ? 2
    : 1;
  domTested = domTestStep ? node : undefined;
  domTestClock = clock.now;
  return domTestStep > 3;
}

/** The slow path of `d.name`: controls, hooks, getters, and members that don't exist yet. */
function readMember(node: State, key: Key, receiver: unknown): unknown {
  if ((node === domTested || key === "constructor") && isRunnersDomProbe(node, key)) {
    // What the test has assigned is there for anyone. A child that the dingus has made is not.
    const child = stateOf(node.members[key]);
    if (!(key in node.members) || (child?.parent === node && !isDeclared(child))) return undefined;
  }
  if (typeof key === "symbol") {
    if (key === STATE_KEY) return inheritsFromDingus(receiver, node) ? undefined : node;
    if (key === INSPECT_CUSTOM) {
      return inheritsFromDingus(receiver, node) ? undefined : inspectDingus;
    }
    if (key === IDENTITY_KEY) {
      return inheritsFromDingus(receiver, node) ? undefined : identityOf(node);
    }
  }
  if (node.options.reads && isOrdinary(node, key)) recordAccess(node, "get", key);
  const value = lookUp(node, key, receiver);
  if (key === "constructor" && runtime.comparesConstructors) {
    if (isCallable(node) && isObject(value) && !(key in node.members)) return ownConstructor(node);
  }
  return usableAt(key, value);
}

/**
 * `using` in older V8s refuses a Proxy as the dispose method, so there a plain function stands in
 * front.
 */
export function usableAt(key: Key, value: unknown): unknown {
  if (!runtime.disposesByPlainFunction || (key !== DISPOSE && key !== ASYNC_DISPOSE)) return value;
  const node = stateOf(value);
  return node && isCallable(node) ? plainFunctionOf(node) : value;
}

/** Assigns a member as `=` does, short of recording it. */
function assignMember(node: State, key: Key, value: unknown): boolean {
  if (!storeOf(node, key).set(node, key, value)) return false;
  adopt(node, key, value);
  node.options.results?.afterSetUp(node, true);
  return true;
}

function writeMember(node: State, key: Key, value: unknown): boolean {
  const setControl = settableControl(node, key);
  if (setControl) {
    setControl(node, value);
    return true;
  }
  if (isPattern(node)) {
    refuseNearMiss(node, key);
    unpatched(() =>
      setUpAll(node, (one) => withoutRecording(one, () => writeMember(one, key, value)))
    );
    return true;
  }
  if (!hasRealMember(node, key)) {
    if (typeof value !== "boolean" || !isFlagName(key)) refuseNearMiss(node, key);
    node.memberSource?.checkAllowed?.(node, key);
  }
  recordAccess(node, "set", key, [value]);
  return assignMember(node, key, value);
}

function defineMember(target: ProxyTarget, key: Key, change: PropertyDescriptor): boolean {
  const node = ProxyTarget.state(target);
  if (!isExtensible(target)) return defineProperty(target, key, change);
  if (isFixedPrototype(target, key)) {
    const pinned = { value: lookUp(node, key), ...change };
    return defineProperty(target, key, pinned) && assignMember(node, key, pinned.value);
  }
  if (settableControl(node, key) && "value" in change) return writeMember(node, key, change.value);
  if (!hasRealMember(node, key)) node.memberSource?.checkAllowed?.(node, key);
  if ("value" in change) recordAccess(node, "set", key, [change.value]);
  return storeOf(node, key).defineProperty(node, key, change);
}

function deleteMember(target: ProxyTarget, key: Key): boolean {
  const node = ProxyTarget.state(target);
  if (key === INSPECT_CUSTOM || !deleteProperty(target, key)) return false;
  if (settableControl(node, key)) {
    return writeMember(node, key, key === "returnValue" ? DEFAULT : null);
  }
  recordAccess(node, "delete", key);
  return storeOf(node, key).deleteProperty(node, key);
}

/** Runners compare objects by their keys, so an uncallable dingus has one that never matches. */
function listKeys(target: ProxyTarget): Key[] {
  if (!isExtensible(target)) return ownKeys(target);
  const node = ProxyTarget.state(target);
  const keys = (node.memberSource?.store ?? OWN_STORE).ownKeys(node);
  if (typeof target !== "function") return append(keys, IDENTITY_KEY);
  for (let i = 0; i < keys.length; i++) if (keys[i] === "prototype") return keys;
  return append(keys, "prototype");
}

function describeMember(target: ProxyTarget, key: Key): Descriptor {
  if (!isExtensible(target) || isFixedPrototype(target, key)) {
    return getOwnPropertyDescriptor(target, key);
  }
  if (key === IDENTITY_KEY) {
    return typeof target === "function" ? undefined : dataProperty(undefined);
  }
  const node = ProxyTarget.state(target);
  return storeOf(node, key).getOwnPropertyDescriptor(node, key);
}

/**
 * After `Object.freeze(d)`, a Proxy must agree with its target. So the target gets an accessor for
 * each member, which goes on working when frozen.
 */
function mirrorOnTarget(target: ProxyTarget): void {
  const node = ProxyTarget.state(target);
  if (isFixedPrototype(target, "prototype") && hasMember(node, "prototype")) {
    setOn(target, "prototype", lookUp(node, "prototype"));
  }
  const members = ownKeys(node.proxy).map((key) => ({
    key,
    enumerable: !!describeMember(target, key)?.enumerable,
  }));
  setPrototypeOf(
    target,
    createObject(getPrototypeOf(node.proxy), { [INSPECT_CUSTOM]: { value: inspectDingus } }),
  );
  for (const key of ownKeys(target)) deleteProperty(target, key);
  for (const { key, enumerable } of members) {
    const get = (): unknown => node.proxy[key];
    const set = (value: unknown): void => void (node.proxy[key] = value);
    defineProperty(target, key, { get, set, enumerable, configurable: true });
  }
}

Object.assign(
  proxyHandler,
  {
    call: callFast,
    get(target, key, receiver): unknown {
      const node = ProxyTarget.state(target);
      const member = node.members[key];
      const isSimplyThere = member !== undefined && !node.options.reads && node !== domTested;
      return isSimplyThere && typeof key === "string" ? member : readMember(node, key, receiver);
    },
    construct: (target, args, newTarget) =>
      recordAndAnswer(ProxyTarget.state(target), "new", undefined, args, newTarget),
    set(target, key, value, receiver): boolean {
      const node = ProxyTarget.state(target);
      if (key === IDENTITY_KEY) return true;
      if (inheritsFromDingus(receiver, node)) {
        return defineProperty(receiver, key, dataProperty(value));
      }
      return writeMember(node, key, value);
    },
    has(target, key): boolean {
      const node = ProxyTarget.state(target);
      if (isOrdinary(node, key)) recordAccess(node, "has", key);
      return key === IDENTITY_KEY || isFixedPrototype(target, key) || hasMember(node, key);
    },
    defineProperty: defineMember,
    deleteProperty: deleteMember,
    ownKeys: listKeys,
    getOwnPropertyDescriptor: describeMember,
    getPrototypeOf(target): object | null {
      if (!isExtensible(target)) return getPrototypeOf(target);
      const prototype = shownPrototype.get(ProxyTarget.state(target));
      if (prototype !== undefined) return prototype;
      return typeof target === "function" ? CALLABLE_PROTOTYPE : getPrototypeOf(target);
    },
    setPrototypeOf(target, prototype): boolean {
      shownPrototype.set(ProxyTarget.state(target), prototype);
      return isExtensible(target);
    },
    preventExtensions(target): boolean {
      if (isExtensible(target)) unpatched(() => mirrorOnTarget(target));
      return preventExtensions(target);
    },
  } satisfies DingusTraps,
);

entryPoints.push(proxyHandler, { readMember, writeMember, lookUp });
