// What `patch` returns: a handle that stops the patch, or applies it round each call of a function.

import type { Any, Fn, Key } from "../types/basic.ts";
import { apply, defineProperty, getFrom, Proxy, setOn } from "../platform/builtins.ts";
import { findProperty, joinLists, ownValue, tagOf } from "../platform/helpers.ts";
import { entryPoints } from "../platform/stack.ts";
import { makePublic, refuse, unpatched } from "../platform/unpatched.ts";
import { DISPOSE } from "../platform/runtime.ts";
import { isClassSyntax } from "../source/functions.ts";
import { PLAN_KEY, stateOf } from "../state/state.ts";
import { namesIn } from "../values/kinds.ts";
import { clip, show } from "../values/print.ts";
import { requireState } from "../values/validate.ts";
import { refuseSetting } from "../record/when.ts";
import { refuseNearMiss, rightSpelling } from "../proxy/near_misses.ts";
import { CONTROLS } from "../proxy/controls.ts";
import { applyPlan, type Plan, revertPlan } from "./layers.ts";

/** Wraps `fn` so that a fresh patch is in force until each call returns, throws or settles. */
function patchedFunction(makePlan: () => Plan, fn: Fn): Fn {
  if (/Generator/.test(tagOf(fn) ?? "")) {
    refuse(() => "Cannot wrap a generator, whose body runs after it returns. Patch inside it.");
  }
  function wrapper(this: unknown, ...args: unknown[]): unknown {
    const plan = unpatched(makePlan);
    const end = (): void => unpatched(() => revertPlan(plan));
    unpatched(() => applyPlan(plan));
    let pending = false;
    try {
      const result = apply(fn, this, joinLists([plan.value], 0, args));
      pending = !stateOf(result) && typeof result?.then === "function";
      return !pending ? result : (async () => {
        try {
          return await result;
        } finally {
          end();
        }
      })();
    } finally {
      if (!pending) end();
    }
  }
  defineProperty(wrapper, "name", { value: ownValue(fn, "name") ?? "" });
  defineProperty(wrapper, "length", { value: Math.max(0, (ownValue(fn, "length") ?? 0) - 1) });
  return wrapper;
}

function patchClass(makePlan: () => Plan, made: Any, prefix: string): unknown {
  let count = 0;
  for (const owner of [made, made.prototype]) {
    for (const name of namesIn(owner)) {
      const found = findProperty(owner, name) ?? {};
      if (!name.startsWith(prefix) || typeof found.value !== "function") continue;
      defineProperty(owner, name, { ...found, value: patchedFunction(makePlan, found.value) });
      count++;
    }
  }
  if (count) return made;
  refuse(() =>
    `Cannot patch ${show(made)}: no method starts with ${show(prefix)} (patch.testPrefix).`
  );
}

function wrapOrDecorate(
  makePlan: () => Plan,
  given: unknown,
  context: Any,
  prefix: string,
): unknown {
  const isOldDecorator = typeof context === "string" || typeof context === "symbol";
  if (typeof given !== "function" || isOldDecorator || /etter$/.test(context?.kind)) {
    refuse(() =>
      `A patch can wrap a function, or decorate a method or class, but got ${clip(show(given))}. ` +
      "Decorators must be the standard ones, not experimentalDecorators."
    );
  }
  return context?.kind === "class" || isClassSyntax(given)
    ? patchClass(makePlan, given, prefix)
    : patchedFunction(makePlan, given as Fn);
}

/** Gives a handle the control members of its value. */
const HANDLE_TRAPS: ProxyHandler<Fn> = {
  get(handle, key): unknown {
    const control = CONTROLS[key];
    if (control) return control.get(requireState("A handle", handle));
    if (key === "original") return (getFrom(handle, PLAN_KEY) as Plan).original();
    const value = getFrom(handle, key);
    if (value === undefined) refuseNearMissOn(handle, key);
    return value;
  },
  set(handle, key, value): boolean {
    const control = CONTROLS[key];
    if (!control) refuseNearMissOn(handle, key);
    else if (control.set) control.set(requireState("A handle", handle), value);
    else refuseSetting(key, "a handle");
    return !!control || setOn(handle, key, value);
  },
};

function refuseNearMissOn(handle: Fn, key: Key): void {
  if (typeof key === "string" && rightSpelling(key)) {
    refuseNearMiss(requireState("A handle", handle), key);
  }
}

/** Starts a patch, and gives its handle. */
function handleOf(makePlan: () => Plan, testPrefix: () => string): Fn {
  const plan = makePlan();
  applyPlan(plan);
  const end = (): void => unpatched(() => revertPlan(plan));
  const handle: Any = (given: unknown, context: unknown): unknown => {
    end();
    return unpatched(() => wrapOrDecorate(planAgain, given, context, testPrefix()));
  };
  function planAgain(): Plan {
    const next = makePlan();
    plan.hasWrappedFunction = next.value !== plan.value && plan.since === undefined;
    return next;
  }
  handle.value = plan.value;
  handle.stop = handle[DISPOSE] = end;
  handle.start = (): unknown => {
    unpatched(() => applyPlan(plan));
    plan.hasWrappedFunction = false;
    return plan.value;
  };
  handle[PLAN_KEY] = plan;
  handle.original = undefined; // For its key alone: `HANDLE` finds the value when it is asked for.
  return new Proxy(handle, HANDLE_TRAPS);
}

export const makePatcher = (planFor: (args: Any[]) => Plan, testPrefix: () => string): Fn =>
  makePublic((args) => unpatched(() => handleOf(() => planFor(args.slice()), testPrefix)));

entryPoints.push(HANDLE_TRAPS);
