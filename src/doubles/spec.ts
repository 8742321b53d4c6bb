// `Dingus.spec`: a double that has only the members of a real thing, and is called only as that is.

import type { SpecOptions, WrapOptions } from "../types/dingus.ts";
import { DEFAULT, type Fn, type Key } from "../types/basic.ts";
import {
  construct,
  getOwnPropertyDescriptor,
  getPrototypeOf,
  isArray,
  TO_PRIMITIVE,
} from "../platform/builtins.ts";
import { findProperty, isObject, ownValue, tagOf, wordSet } from "../platform/helpers.ts";
import { refuse, unpatched } from "../platform/unpatched.ts";
import { behindExport } from "../platform/bun_exports.ts";
import { isClassSyntax } from "../source/functions.ts";
import { type CallBehavior, patchedOriginal, shownPrototype } from "../state/seams.ts";
import { RESULT_KEY, type State, stateOf } from "../state/state.ts";
import { className, namesIn } from "../values/kinds.ts";
import { clip, plural, printedName, show } from "../values/print.ts";
import { suggest } from "../values/suggest.ts";
import { refuseUse } from "../values/faults.ts";
import { checkOptions } from "../values/validate.ts";
import { newChild, newRoot } from "../record/tree.ts";
import { addChild, hasRealMember, hiddenChild } from "../record/members.ts";
import { isResolving, promiseMethod } from "../proxy/thenable.ts";
import { SYMBOL_HOOKS } from "../proxy/symbol_hooks.ts";
import { FUNCTION_METHODS, PROMISIFY, promisifyHookOf } from "../proxy/call_apply_bind.ts";
import { refuseNearMiss } from "../proxy/near_misses.ts";
import { CONTROLS } from "../proxy/controls.ts";
import { isAbsentByDefault, REACT_STATICS, SPECIAL_NAMES } from "../proxy/lookup.ts";
import { applyRecordOptions, checkMissing, RECORD_OPTION_NAMES } from "../proxy/create.ts";

export const REAL_OPTION_NAMES = [...RECORD_OPTION_NAMES, "name"];

/** Makes a root, or a child in some place, once it is known whether it is callable. */
export type MakeState = (callable: boolean) => State;

/**
 * Makes a root that is named after the real thing, but can still be adopted unless the test named
 * it.
 */
export function rootFor(real: object, options: WrapOptions | undefined): MakeState {
  const own = typeof real === "function" ? ownValue(real, "name") : className(real);
  return (callable) => {
    const node = applyRecordOptions(newRoot(options?.name, callable), options);
    if (node.adoptable && own && typeof own === "string" && own !== "Object") node.label = own;
    return node;
  };
}

export function checkReal(action: string, real: unknown): asserts real is object {
  if (isObject(real) && !stateOf(real)) return;
  refuse(() => `${action} needs a real object, function or class, but got ${clip(show(real))}.`);
}

function isConstructor(value: object): boolean {
  try {
    return !!construct(Object, [], value as Fn); // Only inspects `value`; doesn't run it.
  } catch {
    return false;
  }
}

/** Whether instances have a shape to check: not so for a plain function's empty prototype. */
function isClassWithMembers(value: object): boolean {
  const found = getOwnPropertyDescriptor(value, "prototype");
  if (typeof value !== "function" || !isObject(found?.value) || !isConstructor(value)) return false;
  return !found.writable || namesIn(found.value).length > 0;
}

/** Hooks for printing, which a spec has whether or not the real thing does. */
const isPrintingHook = (key: Key): boolean => key === TO_PRIMITIVE || key === "toJSON";

/** Real names that the language and frameworks look for on any value that they are handed. */
const FRAMEWORK_PROBES = {
  language: "then length",
  nest: "onModuleInit onApplicationBootstrap onModuleDestroy beforeApplicationShutdown " +
    "onApplicationShutdown",
  rxjs: "schedule lift subscribe getReader",
  react: "displayName propTypes",
};
const FRAMEWORK_PROBE_NAMES = wordSet(Object.values(FRAMEWORK_PROBES).join(" "));

/** Whether code reads this name to tell what a value is, so that a spec lacks it quietly. */
const isProbedByFrameworks = (key: Key): boolean =>
  typeof key === "symbol" || isAbsentByDefault(key) || key in FRAMEWORK_PROBE_NAMES ||
  key in REACT_STATICS;

function refuseMissingMember(
  verb: string,
  node: State,
  real: object,
  key: Key,
  fix: string,
): never {
  refuseUse(
    node,
    () =>
      `Cannot ${verb} ${show(key)} of ${clip(printedName(node))}: the real thing has no such ` +
      `member.${suggest(key, namesIn(real))} ${fix}`,
  );
}

/** What a spec gives for a name that the real thing lacks. */
function readMissingMember(node: State, real: object, key: Key): unknown {
  if (key in CONTROLS || isPrintingHook(key) || key === "constructor") return DEFAULT;
  if (node.missing && typeof key === "string" && !(key in SPECIAL_NAMES)) return DEFAULT;
  if (isProbedByFrameworks(key)) return undefined;
  refuseNearMiss(node, key);
  refuseMissingMember(
    "read",
    node,
    real,
    key,
    "If it is a field that a constructor sets, assign it first.",
  );
}

/** The real function behind any that a patch or a spy has put in its place. */
function behindDoubles(value: unknown): unknown {
  let real = behindExport(value);
  const seen = new Set<State>();
  for (let node; (node = stateOf(real)) && !seen.has(node); seen.add(node)) {
    const original = patchedOriginal.get(node);
    if (!original || original.runsGetter) break;
    real = original();
  }
  return typeof real === "function" ? real : value;
}

function specMember(node: State, real: object, key: Key, options: SpecOptions): unknown {
  const found = findProperty(real, key);
  if (!found) return readMissingMember(node, real, key);
  const value = behindDoubles(found.value);
  const isFunction = typeof real === "function";
  if (key === "constructor" || (key === "length" && isFunction)) return value;
  if (key === "then" && typeof value === "function") {
    return isResolving(node) ? undefined : promiseMethod(node, key);
  }
  const isBuiltIn = key in SYMBOL_HOOKS || key === "toString" ||
    (key === "length" && typeof value !== "function") ||
    (isFunction && (key === "prototype" || key in FUNCTION_METHODS));
  if (isBuiltIn) return DEFAULT;
  if (typeof key === "symbol" && typeof value !== "function") return undefined;
  if (key === PROMISIFY && isFunction) return promisifyHookOf(hiddenChild(node, key));
  const isOpen = value === undefined || value === null || stateOf(value);
  const make: MakeState = (callable) => addChild(node, key, callable);
  return (isOpen ? make(true) : specOf(Object(value), options, make)).proxy;
}

function specOf(real: object, options: SpecOptions, make: MakeState, prototype?: object): State {
  const node = make(typeof real === "function");
  node.memberSource = {
    real,
    has: (key) => key in real,
    get: (node, key) => unpatched(() => specMember(node, real, key, options)),
    checkAllowed(node, key): void {
      if (!options.sealed || hasRealMember(node, key)) return;
      refuseMissingMember("assign", node, real, key, "This spec is sealed.");
    },
  };
  if (typeof real !== "function") {
    shownPrototype.set(node, prototype ?? getPrototypeOf(real));
    return node;
  }
  if (isClassWithMembers(real)) {
    node.memberSource.result = (node) =>
      instanceSpec(
        real,
        options,
        (callable) =>
          Object.assign(newChild(node, RESULT_KEY, callable), { missing: node.missing }),
      );
  }
  node.behavior = specBehavior(real, options);
  return node;
}

function instanceSpec(real: object, options: SpecOptions, make: MakeState): State {
  const prototype = ownValue(real, "prototype");
  return specOf(prototype, options, make, prototype);
}

/** Refuses the calls that the real function would, and keeps it async if it is. */
function specBehavior(real: object, { arity }: SpecOptions): CallBehavior {
  const needsNew = isClassSyntax(real);
  const needed = arity ? ownValue(real, "length") ?? 0 : 0;
  return {
    async: tagOf(real) === "AsyncFunction",
    checkAllowed(node, args, isNew): void {
      const action = (): string => `Cannot call ${clip(printedName(node))}`;
      if (needsNew && !isNew) {
        refuseUse(node, () => `${action()} without "new": the real thing is a class.`);
      }
      if (isNew && !unpatched(() => isConstructor(real))) {
        refuseUse(node, () => `${action()} with "new": the real function is not a constructor.`);
      }
      if (args.length >= needed) return;
      refuseUse(
        node,
        () =>
          `${action()} with ${plural(args.length, "argument")}: the real function takes ${needed}.`,
      );
    },
  };
}

export function createSpec(real: unknown, options: SpecOptions = {}): State {
  checkReal("Dingus.spec()", real);
  checkOptions("Dingus.spec()", options, [
    ...REAL_OPTION_NAMES,
    "instance",
    "sealed",
    "arity",
    "missing",
    "distinct",
  ]);
  checkMissing(options.missing);
  if (isArray(real)) {
    if (real.some((name) => typeof name !== "string" && typeof name !== "symbol")) {
      refuse(() => `Dingus.spec() takes an array as a list of names, but got ${clip(show(real))}.`);
    }
    return createSpec(Object.fromEntries(real.map((name) => [name, undefined])), options);
  }
  const makeRoot = rootFor(real, options);
  const make: MakeState = (callable) =>
    Object.assign(makeRoot(callable), { missing: options.missing });
  if (!options.instance || typeof real !== "function") return specOf(real, options, make);
  if (!isObject(ownValue(real, "prototype"))) {
    refuse(() => `Cannot make an instance double of ${show(real)}: it is not a class.`);
  }
  return instanceSpec(real, options, make);
}
