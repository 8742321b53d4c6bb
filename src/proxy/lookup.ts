// Decides what `d.name` gives. `lookUp` shows the order in which a name is answered.

import { DEFAULT, type Key } from "../types/basic.ts";
import { apply, ownKeys } from "../platform/builtins.ts";
import { tableOf, wordSet } from "../platform/helpers.ts";
import { refuse, unpatched } from "../platform/unpatched.ts";
import { INSPECT_CUSTOM } from "../platform/runtime.ts";
import { perDingus } from "../state/extras.ts";
import type { CallBehavior } from "../state/seams.ts";
import { fixedValueOf, hasAnswer } from "../state/answer.ts";
import {
  isCallable,
  isDeclared,
  NO_MEMBERS,
  parentOf,
  type State,
  stateOf,
} from "../state/state.ts";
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
import { realResultsOf } from "../distinct/patterns.ts";
import { isThenable, promiseMethod } from "./thenable.ts";
import { hookOf, SYMBOL_HOOKS } from "./symbol_hooks.ts";
import { FUNCTION_METHODS } from "./call_apply_bind.ts";
import { refuseNearMiss, rightSpelling } from "./near_misses.ts";
import { type Control, CONTROLS } from "./controls.ts";

/** Answers for a name that is not an ordinary member. `DEFAULT` makes it one after all. */
type SpecialName = (node: State, key: Key, receiver: unknown) => unknown;

const readPromiseMethod: SpecialName = (node, key, receiver) => {
  if (isThenable(node) && !inheritsFromDingus(receiver, node)) return promiseMethod(node, key);
  return key === "then" ? undefined : DEFAULT;
};

/** Makes a member whose calls do something special, as those of `toString` do. */
function addChildWithBehavior(node: State, key: Key, behavior: CallBehavior | undefined): unknown {
  const child = addChild(node, key);
  child.behavior = behavior;
  return child.proxy;
}
const TO_STRING: CallBehavior = {
  result: (node) => printedName(parentOf(node)),
  belongsToParent: true,
};

/** For `d.prototype`, that `d`. Its own `prototype` is itself, or a deep freeze wouldn't end. */
const prototypeStatusOf = perDingus(() => ({ owner: undefined as State | undefined }));

/** React warns if a function component has one of these. On anything else they are ordinary. */
export const REACT_STATICS = wordSet(
  "defaultProps contextType contextTypes childContextTypes getDerivedStateFromProps",
);

/**
 * React reads this on a component's prototype, and then warns about members that only a class
 * should have. So reading it removes those.
 */
function isReactComponent(node: State): undefined {
  const { owner } = prototypeStatusOf(node);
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
export const SPECIAL_NAMES = tableOf<SpecialName>({
  then: readPromiseMethod,
  catch: readPromiseMethod,
  finally: readPromiseMethod,
  length: () => 1,
  // The instance that `new` gives, so that subclasses inherit its members and record there.
  prototype(node: State): unknown {
    const instance = prototypeStatusOf(node).owner
      ? node
      : stateOf(fixedValueOf(node)) ?? defaultResult(node);
    if (instance !== node || !prototypeStatusOf(node).owner) {
      prototypeStatusOf(instance).owner = node;
    }
    return instance.proxy;
  },
  toString: (node: State, key: Key): unknown => addChildWithBehavior(node, key, TO_STRING),
  isReactComponent,
});
for (const [key, { get }] of Object.entries(CONTROLS)) SPECIAL_NAMES[key] = get;
SPECIAL_NAMES["returnValue"] = (node) => {
  const value = (CONTROLS["returnValue"] as Control).get(node);
  return value === DEFAULT ? unpatched(() => realResultsOf(node)).proxy : value;
};
for (const [key, behavior] of Object.entries(FUNCTION_METHODS)) {
  SPECIAL_NAMES[key] = (node) =>
    isCallable(node) ? addChildWithBehavior(node, key, behavior) : DEFAULT;
}
for (const key of ownKeys(SYMBOL_HOOKS)) SPECIAL_NAMES[key] = hookOf;

/**
 * Runners and utility libraries read these to tell what a value is, so a dingus must not seem to
 * have them.
 */
const TYPE_PROBES = wordSet(
  `asymmetricMatch toAsymmetricMatcher jasmineMatches jasmineToString $$typeof
  nodeType _isMockFunction _isMock isSinonProxy _isVue __esModule __proto__ __wrapped__ __CANCEL__
  _readableState _writableState isReactComponent isPureReactComponent`,
);
for (const key in TYPE_PROBES) SPECIAL_NAMES[key] ??= () => undefined;

/** Whether a name is absent unless assigned: a probe, or a symbol that is no hook. */
export function isAbsentByDefault(key: Key): boolean {
  if (typeof key === "symbol") return !(key in SYMBOL_HOOKS);
  return key in TYPE_PROBES ||
    (key[0] === "@" && key[1] === "@") ||
    (key[0] === "_" && key[1] === "_" && key[2] === "v" && key[3] === "_");
}

/** The value of a member, made now if need be. Records nothing. */
export function lookUp(node: State, key: Key, receiver: unknown = node.proxy): unknown {
  // 1. A member that was assigned or deleted.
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
  const special = SPECIAL_NAMES[key];
  if (special !== undefined && (value = special(node, key, receiver)) !== DEFAULT) return value;
  if (isAbsentByDefault(key)) return undefined;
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
    (!isAbsentByDefault(key) && !(typeof key === "string" && rightSpelling(key)));
}

/**
 * Whether a read of `key`, or `key in d`, is worth recording. Those that a runner or the language
 * makes are not.
 */
export function isOrdinary(node: State, key: Key): boolean {
  if (key in node.members) return true;
  if (typeof key === "symbol" || isAbsentByDefault(key)) return false;
  if (key in CONTROLS) return hasRealMember(node, key);
  return key === "length" || !(key in SPECIAL_NAMES);
}
