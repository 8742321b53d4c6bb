// Finds the object and the member that the arguments of `patch` name, and checks that it can
// change.

import type { Any, Key } from "../types/basic.ts";
import {
  type Descriptor,
  getFrom,
  getPrototypeOf,
  host,
  isExtensible,
} from "../platform/builtins.ts";
import { findProperty, isNamespace, isObject, ownValue } from "../platform/helpers.ts";
import { refuse } from "../platform/unpatched.ts";
import { canRebind } from "../platform/bun_exports.ts";
import { stateOf } from "../state/state.ts";
import { className, namesIn } from "../values/kinds.ts";
import { clip, nameOf, show, showStep } from "../values/print.ts";
import { suggest } from "../values/suggest.ts";
import { isPropertyKey, requireBuiltin, toKey } from "../values/validate.ts";
import { isPattern } from "../record/stands_for.ts";
import { hasMember } from "../proxy/lookup.ts";
import { visibleOwn, visibleValue } from "./patched_builtins.ts";

/** An object to patch, with its name for messages and for the dinguses put in it. */
export interface PatchTarget {
  target: object;
  name: string;
}

function splitPath(path: string): string[] {
  const parts = path.split(".");
  if (parts[0] === "globalThis" && parts.length > 1) parts.shift();
  if (parts.includes("") || parts.slice(0, -1).includes("__proto__")) {
    refuse(() => `Cannot patch ${show(path)}: a path is names joined by dots, like "console.log".`);
  }
  return parts;
}

function siteAt(parts: string[]): PatchTarget {
  let site: PatchTarget = { target: host, name: "" };
  for (const part of parts) {
    const isModule = !site.name && part.startsWith("node:");
    const next = isModule ? requireBuiltin(part) : visibleValue(site.target, part);
    const name = memberName(site, part);
    if (!isObject(next)) {
      const hint = next === undefined ? suggest(part, namesIn(site.target)) : "";
      refuse(() => `Cannot patch within ${show(name)}: it is ${show(next)}, not an object.${hint}`);
    }
    site = { target: next, name };
  }
  return site;
}

export function memberName({ name }: PatchTarget, key: Key): string {
  return name || typeof key === "symbol" ? name + showStep(key) : key;
}

export function siteOf(target: unknown): PatchTarget {
  if (typeof target === "string") return siteAt(splitPath(target));
  if (!isObject(target)) {
    refuse(() => `Cannot patch ${show(target)}: the target must be an object or a path.`);
  }
  const node = stateOf(target);
  if (node) return { target, name: nameOf(node) };
  if (getPrototypeOf(target) === Object.prototype) return { target, name: "" };
  const name = typeof target === "function" ? ownValue(target, "name") : className(target);
  const isTelling = typeof name === "string" && name !== "Object" && target !== host;
  return { target, name: isTelling ? name : "" };
}

/** The member that the arguments start with: a target and a key, or a path alone. */
export function memberAt(
  args: unknown[],
  isPath: boolean,
): { site: PatchTarget; key: Key; rest: Any[] } {
  if (isPath) {
    const parts = splitPath(args[0] as string);
    const key = parts.pop() ?? "";
    if (!parts.length && /^(node:|\.{0,2}\/)/.test(key)) {
      refuse(() => `Cannot patch the whole of ${show(key)}: name a member, or use patch.module().`);
    }
    return { site: siteAt(parts), key, rest: args.slice(1) };
  }
  const site = siteOf(args[0]);
  if (!isPropertyKey(args[1])) {
    refuse(() => `Cannot patch ${clip(show(args[0]))}: give a member's key, not ${show(args[1])}.`);
  }
  return { site, key: toKey(args[1]), rest: args.slice(2) };
}

/** Whether the arguments of a patcher that takes no replacement start with a path alone. */
export const isPathAlone = (args: unknown[]): boolean =>
  typeof args[0] === "string" && !isPropertyKey(args[1]);

export function refuseNamespace({ target }: PatchTarget, action: string, key: Key = "name"): void {
  if (!isNamespace(target)) return;
  refuse(() =>
    `Cannot ${action}: the exports of an ES module are fixed, and only Bun can replace one that ` +
    "is a function with another. Load the subject with patch.module(): patch.module(subjectUrl, " +
    `{ "./that-module.ts": { ${String(key)}: Dingus.DEFAULT } }, { deep: true }).`
  );
}

export function isReplaceable(target: object, own: Descriptor): boolean {
  return own ? !!(own.configurable || own.writable) : isExtensible(target);
}

/** Refuses a member that can't be patched, and else gives its property, own or inherited. */
export function checkMember(site: PatchTarget, key: Key, create = false): Descriptor {
  const { target } = site;
  const node = stateOf(target);
  const action = (): string => `patch ${show(memberName(site, key))}`;
  if (node && isPattern(node)) {
    refuse(() =>
      `Cannot ${action()}: that stands for many results. Assign the member, or patch one result.`
    );
  }
  if (!node && isNamespace(target)) {
    const isFixed = create || (key in target && !canRebind(getFrom(target, key)));
    if (isFixed) refuseNamespace(site, action(), key);
  }
  const own = visibleOwn(target, key);
  if (!create && !own && !(node ? hasMember(node, key) : isInheritedOrFromTrap(target, key))) {
    const hint = suggest(key, namesIn(node?.memberSource?.real ?? target));
    refuse(() =>
      `Cannot ${action()}: there is no such member.${hint} To add it, pass { create: true }.`
    );
  }
  if (!isReplaceable(target, own)) {
    refuse(() =>
      `Cannot ${action()}: it is read-only, or its object is frozen or sealed. Patch whatever ` +
      "holds that object, or pass a dingus in."
    );
  }
  return own ?? findProperty(target, key, visibleOwn);
}

function isInheritedOrFromTrap(target: object, key: Key): boolean {
  return key !== "__proto__" &&
    (!!findProperty(target, key, visibleOwn) || visibleValue(target, key) !== undefined);
}
