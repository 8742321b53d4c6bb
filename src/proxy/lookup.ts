// Decides what `d.name` gives. `lookUp` shows the order in which a name is answered.

import { DEFAULT, type Key } from "../types/basic.ts";
import { apply, defineProperty, ownKeys, Proxy, setOn } from "../platform/builtins.ts";
import { tableOf, wordSet } from "../platform/helpers.ts";
import { refuse } from "../platform/unpatched.ts";
import { INSPECT_CUSTOM } from "../platform/runtime.ts";
import {
  type CallBehavior,
  clock,
  isCallable,
  NO_MEMBERS,
  parentOf,
  perDingus,
  type State,
  stateOf,
} from "../state.ts";
import { printedName } from "../values/print.ts";
import { adopt, noteGivenMember } from "../record/tree.ts";
import {
  addChild,
  hasRealMember,
  inheritsFromDingus,
  OWN_STORE,
  putValue,
} from "../record/members.ts";
import { defaultResult } from "../record/results.ts";
import { hasAnswer, returnValueOf, setReturnValue, setSideEffect } from "../record/answers.ts";
import { refuseSetting } from "../record/when.ts";
import { isDeclared, reportedCalls } from "../assert/blind_spots.ts";
import { callsMember } from "../assert/call_lists.ts";
import { ASSERTIONS, readAssertion } from "../assert/assertions.ts";
import { isThenable, promiseMethod } from "./thenable.ts";
import { hookOf, HOOKS } from "./symbol_hooks.ts";
import { FUNCTION_METHODS } from "./call_apply_bind.ts";
import { refuseNearMiss, rightSpelling } from "./near_misses.ts";

/** A name that belongs to the library, such as `calls` or `assertCall`. */
export interface Control {
  get(node: State): unknown;
  set?(node: State, value: unknown): void;
}

export const CONTROLS = tableOf<Control>({
  calls: { get: callsMember },
  called: { get: (node) => reportedCalls(node).length > 0 },
  callCount: { get: (node) => reportedCalls(node).length },
  returnValue: {
    get(node): unknown {
      clock.lastCheckAt = clock.now;
      return returnValueOf(node);
    },
    set: (node, value) => setReturnValue(node, node, value),
  },
  sideEffect: {
    get: (node) => node.effect?.given,
    set: (node, given) => setSideEffect(node, node, given),
  },
});
for (const [name, form] of Object.entries(ASSERTIONS)) {
  CONTROLS[name] = { get: (node) => readAssertion(node, name, form) };
}

export function recorder(node: State): object {
  const controls = {};
  for (const [name, { get, set }] of Object.entries(CONTROLS)) {
    const setter = set && { set: (value: unknown) => set(node, value) };
    defineProperty(controls, name, { get: () => get(node), ...setter, enumerable: true });
  }
  return new Proxy(controls, {
    set: (_, key, value) =>
      CONTROLS[key]?.set ? setOn(controls, key, value) : refuseSetting(key, "a recorder"),
  });
}

/** Answers for a name that is not an ordinary member. `DEFAULT` makes it one after all. */
type Special = (node: State, key: Key, receiver: unknown) => unknown;

const thenable: Special = (node, key, receiver) => {
  if (isThenable(node) && !inheritsFromDingus(receiver, node)) return promiseMethod(node, key);
  return key === "then" ? undefined : DEFAULT;
};

/** Makes a member that has a role. */
function childInRole(node: State, key: Key, behavior: CallBehavior | undefined): unknown {
  const child = addChild(node, key);
  child.behavior = behavior;
  return child.proxy;
}
const TO_STRING: CallBehavior = {
  result: (node) => printedName(parentOf(node)),
  belongsToParent: true,
};

/** For `d.prototype`, that `d`. Its own `prototype` is itself, or a deep freeze wouldn't end. */
const asPrototype = perDingus(() => ({ owner: undefined as State | undefined }));

/** React warns if a function component has one of these. On anything else they are ordinary. */
export const REACT_STATICS = wordSet(
  "defaultProps contextType contextTypes childContextTypes getDerivedStateFromProps",
);

/** React asks this of a component's prototype, and then looks for what only a class should have. */
function isReactComponent(node: State): undefined {
  const { owner } = asPrototype(node);
  const hide = (holder: State, key: Key): void => {
    const child = stateOf(holder.members[key]);
    const isUnused = child?.parent === holder && !isDeclared(child) && !child.calls &&
      child.members === NO_MEMBERS && !hasAnswer(child) && !holder.memberSource;
    if (isUnused || !hasRealMember(holder, key)) OWN_STORE.deleteProperty(holder, key);
  };
  hide(node, "render");
  if (owner) { for (const key in REACT_STATICS) hide(owner, key); }
}

/** Every special name with a fixed spelling. */
export const SPECIALS = tableOf<Special>({
  then: thenable,
  catch: thenable,
  finally: thenable,
  length: () => 1,
  // The instance that `new` gives, so that subclasses inherit its members and record there.
  prototype(node: State): unknown {
    const instance = asPrototype(node).owner ? node : stateOf(node.value) ?? defaultResult(node);
    if (instance !== node || !asPrototype(node).owner) asPrototype(instance).owner = node;
    return instance.proxy;
  },
  toString: (node: State, key: Key): unknown => childInRole(node, key, TO_STRING),
  isReactComponent,
});
for (const [key, { get }] of Object.entries(CONTROLS)) SPECIALS[key] = get;
for (const [key, behavior] of Object.entries(FUNCTION_METHODS)) {
  SPECIALS[key] = (node) => isCallable(node) ? childInRole(node, key, behavior) : DEFAULT;
}
for (const key of ownKeys(HOOKS)) SPECIALS[key] = hookOf;

/** Runners and utility libraries read these to tell what a value is. */
const PROBES = wordSet(`asymmetricMatch toAsymmetricMatcher jasmineMatches jasmineToString $$typeof
  nodeType _isMockFunction _isMock isSinonProxy _isVue __esModule __proto__ __wrapped__ __CANCEL__
  _readableState _writableState isReactComponent isPureReactComponent`);
for (const key in PROBES) SPECIALS[key] ??= () => undefined;

/** Whether a name is absent unless assigned: a probe, or a symbol that is no hook. */
export function isAbsent(key: Key): boolean {
  if (typeof key === "symbol") return !(key in HOOKS);
  return key in PROBES ||
    (key[0] === "@" && key[1] === "@") ||
    (key[0] === "_" && key[1] === "_" && key[2] === "v" && key[3] === "_");
}

/** The value of a member, made now if need be. Records nothing. */
export function lookUp(node: State, key: Key, receiver: unknown = node.proxy): unknown {
  // 1. What was put there, or deleted, since the test's own word comes before all else.
  const described = node.described?.[key];
  if (described === null) return undefined;
  if (described?.get) return noteGivenMember(node, key, apply(described.get, receiver, []));
  if (described) return described.value;
  if (node.members !== NO_MEMBERS && key in node.members) return node.members[key];

  // 2. The real thing, whose member wins over the library's use of the same name.
  let value = node.memberSource ? node.memberSource.get(node, key) : DEFAULT;
  if (value !== DEFAULT) return value;

  // 3. Special names, which the language, a runner or the library gives a meaning.
  refuseMockCalls(node, key);
  const special = SPECIALS[key];
  if (special !== undefined && (value = special(node, key, receiver)) !== DEFAULT) return value;
  if (isAbsent(key)) return undefined;
  refuseNearMiss(node, key);

  // 4. Any other name is an ordinary member: the option `missing` answers, or a new child does.
  const { missing } = node;
  if (!missing || (value = missing(key as string)) === DEFAULT) return addChild(node, key).proxy;
  if (!stateOf(value)?.adoptable) return noteGivenMember(node, key, value);
  adopt(node, key, value);
  putValue(node, key, value);
  return value;
}

const MOCK_LISTS = wordSet("calls results settledResults instances contexts invocationCallOrder");

/** `fn.mock.calls` and its relatives are Jest's spelling, and would hold nothing true here. */
function refuseMockCalls(node: State, key: Key): void {
  if (node.key !== "mock" || !(key in MOCK_LISTS)) return;
  refuse(() =>
    `${printedName(parentOf(node))} has no "mock.${String(key)}": use calls. For a real member ` +
    'named "mock", use Dingus.recorder() or Dingus.configure().'
  );
}

export function hasMember(node: State, key: Key): boolean {
  if (key in node.members) return true;
  if (node.described?.[key] === null) return false;
  if (node.memberSource) return node.memberSource.has(key) || key in CONTROLS;
  if (key === "then") return isThenable(node);
  return key === INSPECT_CUSTOM ||
    (!isAbsent(key) && !(typeof key === "string" && rightSpelling(key)));
}

/** Whether reading or testing `key` is the code's own doing, not a runner's or the language's. */
export function isOrdinary(node: State, key: Key): boolean {
  if (key in node.members) return true;
  if (typeof key === "symbol" || isAbsent(key)) return false;
  if (key in CONTROLS) return hasRealMember(node, key);
  return key === "length" || !(key in SPECIALS);
}
