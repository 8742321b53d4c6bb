// Checks the arguments of each form of `patch` and `isolate`, and plans its change.

import type { PatchOptions } from "../types/patch.ts";
import { type Any, DEFAULT, type Fn, type Key } from "../types/basic.ts";
import { apply, type Descriptor, host, ownKeys } from "../platform/builtins.ts";
import { findProperty, isObject, ownValue } from "../platform/helpers.ts";
import { refuse, unpatched } from "../platform/unpatched.ts";
import { isEnv } from "../platform/host_objects.ts";
import { aliasName, type Original, patchedOriginal } from "../state/seams.ts";
import { sharesResult, stateOf } from "../state/state.ts";
import { enumerableKeys, isPlain, namesIn } from "../values/kinds.ts";
import { clip, show } from "../values/print.ts";
import { suggest } from "../values/suggest.ts";
import { checkCount, checkOptions, isPropertyKey, namesInOption } from "../values/validate.ts";
import { newRoot } from "../record/tree.ts";
import { hasMember } from "../proxy/lookup.ts";
import { usableAt } from "../proxy/traps.ts";
import { createWrap, proxiesForGetter, WrapSource } from "../doubles/wrap.ts";
import { visibleData, visibleOwn, visibleValue } from "./patched_builtins.ts";
import {
  checkMember,
  isPathAlone,
  isReplaceable,
  memberAt,
  memberName,
  type PatchTarget,
  refuseNamespace,
  siteOf,
} from "./targets.ts";
import { memberLayer } from "./member_layer.ts";
import { isPatched, type Layer, type Plan } from "./layers.ts";

/** The member's present value. A getter runs only if the test asks for `original`. */
function originalOf({ target }: PatchTarget, key: Key, found: Descriptor): Original {
  const node = stateOf(target);
  const get = found?.get;
  if (get && !isEnv(target, key)) {
    return Object.assign(() => apply(get, target, []), { runsGetter: true });
  }
  const hasNone = node && (!hasMember(node, key) || (!sharesResult(node) && key === "returnValue"));
  const value = hasNone ? undefined : visibleData(target, key);
  return () => value;
}

function planMember(site: PatchTarget, key: Key, given: unknown, create?: boolean): Plan {
  const found = checkMember(site, key, create);
  const value = given === DEFAULT ? newRoot(memberName(site, key)).proxy : given;
  const layer = memberLayer(site, key, { value: usableAt(key, value) });
  const original = originalOf(site, key, found), node = stateOf(value);
  if (node) patchedOriginal.set(node, original);
  if (node && typeof node.label === "number") aliasName.set(node, memberName(site, key));
  return { value, original, layers: [layer], since: undefined };
}

/** Joins the plans of several members into one, whose `value` and `original` go by key. */
export function planAll(plans: [Key, Plan][]): Plan {
  const byKey = (read: (plan: Plan) => unknown): object =>
    Object.fromEntries(plans.map(([key, plan]) => [key, read(plan)]));
  return {
    value: byKey((plan) => plan.value),
    original: () => unpatched(() => byKey((plan) => plan.original())),
    layers: plans.flatMap(([, plan]) => plan.layers),
  };
}

/** Takes `{ create }` off the end of the arguments. */
function takeCreate(args: unknown[]): boolean {
  const last = args[args.length - 1];
  const isOptions = isPlain(last) && !stateOf(last) && ownKeys(last).length === 1 &&
    typeof ownValue(last, "create") === "boolean";
  return isOptions && !!(args.pop() as PatchOptions).create;
}

/** What follows the member: a replacement, if any, then options. */
function replacementIn(rest: unknown[]): unknown {
  if (rest.length > 1) checkOptions("patch()", rest[1], ["create"]);
  if (rest.length > 2) checkCount("After its member, patch()", rest, 2);
  return rest.length ? rest[0] : DEFAULT;
}

/** In `patch("a.b", "c")`, "c" is a key if `a.b` is an object or has it, and else a replacement. */
function startsWithTarget(args: unknown[]): boolean {
  if (typeof args[0] !== "string") return true;
  if (!isPropertyKey(args[1])) return false;
  if (args.length > 2 || /^node:[^.]*$/.test(args[0])) return true;
  const { site: { target }, key } = memberAt(args, true);
  const found = findProperty(target, key, visibleOwn);
  const value = found?.get && target === host ? visibleValue(target, key) : found?.value;
  if (typeof args[1] === "number" || !isObject(value) || stateOf(value)) return false;
  return typeof value === "object" || args[1] in value;
}

export function planPatch(args: unknown[], hasTarget?: boolean): Plan {
  const create = takeCreate(args);
  const { site, key, rest } = memberAt(args, !(hasTarget ?? startsWithTarget(args)));
  return planMember(site, key, replacementIn(rest), create);
}

export function planSpy(args: unknown[]): Plan {
  const { site, key, rest } = memberAt(args, isPathAlone(args));
  if (rest[0] !== undefined) {
    const fix = rest[0] === "get" || rest[0] === "set"
      ? "To record an accessor, use patch.property(target, key, returner(value))."
      : "Use patch() to give one.";
    refuse(() => `patch.spy() takes no replacement: the real one runs. ${fix}`);
  }
  checkMember(site, key);
  const [name, real] = [memberName(site, key), visibleValue(site.target, key)];
  if (!isObject(real)) {
    refuse(() => `Cannot spy on ${show(name)}: it is ${show(real)}. Use patch.property().`);
  }
  const spy = createWrap(real, { name, reads: false });
  function pointSpyAt(below: object): void {
    const isOverSpy = stateOf(below)?.memberSource instanceof WrapSource &&
      isPatched(site.target, key);
    Object.assign(spy.memberSource as WrapSource, { real: below, isOverSpy });
  }
  pointSpyAt(real);
  // Only now, since a lazy getter has just put a value in its own place.
  const { get, set } = findProperty(site.target, key, visibleOwn) ?? {};

  if (!get) {
    const plan = planMember(site, key, spy.proxy), { applyChange } = plan.layers[0] as Layer;
    // When a patch below it stops, the spy is applied again, over what is there then.
    const applyOverPresent = (): () => void => {
      const below = visibleData(site.target, key);
      if (isObject(below) && typeof below === typeof real && stateOf(below) !== spy) {
        pointSpyAt(below);
      }
      return applyChange();
    };
    return { ...plan, layers: [{ site, key, applyChange: applyOverPresent }] };
  }
  // An accessor stays one, since it may give another value at the next read.
  const views = proxiesForGetter(spy);
  function getView(this: unknown): unknown {
    return usableAt(key, views.of(apply(get as Fn, this, [])));
  }
  function setReal(this: unknown, value: unknown): void {
    apply(set as Fn, this, [views.behind(value)]);
  }
  const layer = memberLayer(site, key, { get: getView, ...set && { set: setReal } });
  return { ...planMember(site, key, views.of(real)), layers: [layer] };
}

export function planProperty(args: unknown[]): Plan {
  "use strict"; // Even in a sloppy bundle, which would change `this`.
  const create = takeCreate(args);
  const { site, key, rest } = memberAt(args, isPathAlone(args));
  const plan = planMember(site, key, replacementIn(rest), create);
  const { value } = plan;
  if (typeof value !== "function") {
    refuse(() => `patch.property() calls its replacement: give it returner(${clip(show(value))}).`);
  }
  const node = stateOf(value);
  if (node) patchedOriginal.set(node, undefined); // It stands for the accessor, not for the value.
  function access(this: unknown, ...written: unknown[]): unknown {
    return apply(value as Fn, this, written);
  }
  return { ...plan, layers: [memberLayer(site, key, { get: access, set: access })] };
}

export function planMultiple([target, replacements, options]: Any[]): Plan {
  const site = siteOf(target);
  checkOptions("patch.multiple()", options, ["create"]);
  if (!isPlain(replacements) || !enumerableKeys(replacements).length) {
    refuse(() => `patch.multiple() needs replacements by key, but got ${show(replacements)}.`);
  }
  return planAll(
    enumerableKeys(replacements)
      .map((key) => [key, planMember(site, key, replacements[key], options?.create)]),
  );
}

export function planIsolate(args: unknown[]): Plan {
  const { site, key: subject, rest: [options] } = memberAt(args, isPathAlone(args));
  const { target } = site;
  const action = `isolate ${show(memberName(site, subject))}`;
  checkOptions("isolate()", options, ["exclude"]);
  refuseNamespace(site, action);
  if (target === host) {
    refuse(() => `Cannot ${action} within globalThis: the runner needs it. Patch single globals.`);
  }
  const kept = new Set([subject, ...namesInOption("exclude", options?.exclude)]);
  const names = namesIn(target);
  for (const key of kept) {
    if (key in target) continue;
    refuse(() => `Cannot ${action}: there is no member ${show(key)}.${suggest(key, names)}`);
  }
  if (typeof target === "function") {
    for (const key of ["name", "length", "prototype", "arguments", "caller"]) kept.add(key);
  }
  const others = names.filter((key) =>
    !kept.has(key) &&
    (visibleOwn(target, key) || typeof findProperty(target, key)?.value === "function")
  );
  const keys = others.filter((key) => isReplaceable(target, visibleOwn(target, key)));
  if (others[0] !== undefined && !keys.length) checkMember(site, others[0]);
  return planAll(keys.map((key) => [key, planMember(site, key, DEFAULT)]));
}
