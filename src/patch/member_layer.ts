// Replaces one member: of a dingus, of a module's namespace, or of any other object.

import type { Key } from "../types/basic.ts";
import { isArray } from "../platform/builtins.ts";
import { findProperty, isNamespace, Table } from "../platform/helpers.ts";
import { refuse } from "../platform/unpatched.ts";
import { behindExport, rebindExport } from "../platform/bun_exports.ts";
import { codeOf, fixedValueOf, putCode, putFixedValue } from "../state/answer.ts";
import { type State, stateOf } from "../state/state.ts";
import { className } from "../values/kinds.ts";
import { show } from "../values/print.ts";
import { closeFault } from "../values/faults.ts";
import { adopt, endMembership } from "../record/tree.ts";
import { ownMember, putMember } from "../record/members.ts";
import { settableControl } from "../proxy/controls.ts";
import type { Undo } from "./change_property.ts";
import { changeVisible, visibleOwn } from "./patched_builtins.ts";
import { memberName, type PatchTarget, refuseNamespace } from "./targets.ts";
import type { Layer } from "./layers.ts";

/** Patches `returnValue` or `sideEffect`. Only that is put back, unless it has replaced a verb's answer. */
function changeAnswer(node: State, key: Key, change: () => void): Undo {
  const { answer } = node, value = fixedValueOf(node), code = codeOf(node);
  const isWhole = answer?.verb || code?.yieldsToValue;
  change();
  return () => {
    if (codeOf(node) !== code) closeFault(codeOf(node)?.fault);
    if (isWhole) node.answer = answer;
    else if (key === "returnValue") putFixedValue(node, value);
    else putCode(node, code);
    return true;
  };
}

/** Changes a member of a dingus, without recording it. */
function changeMember(node: State, key: Key, property: PropertyDescriptor): Undo | undefined {
  const setControl = settableControl(node, key);
  if (setControl) {
    return "value" in property
      ? changeAnswer(node, key, () => setControl(node, property.value))
      : undefined;
  }
  const former = ownMember(node, key);
  const wasDeleted = node.described?.[key] === null;
  if (!putMember(node, key, property)) return undefined;
  adopt(node, key, property.value);
  return () => {
    if (!putMember(node, key, former)) return false;
    endMembership(node, key, property.value);
    if (wasDeleted) (node.described ??= new Table())[key] = null;
    return true;
  };
}

function changeExport(
  site: PatchTarget,
  key: Key,
  { value }: PropertyDescriptor,
): Undo | undefined {
  const namespace = site.target as Table<unknown>;
  if (typeof value !== "function") refuseNamespace(site, `patch ${show(key)}`, key);
  const takeBack = rebindExport(namespace, key, value);
  const undo = (): boolean => (takeBack(), true);
  if (behindExport(namespace[key]) === value) return undo;
  undo();
  return undefined;
}

function changeAnyMember(
  site: PatchTarget,
  key: Key,
  property: PropertyDescriptor,
): Undo | undefined {
  const node = stateOf(site.target);
  if (node) return changeMember(node, key, property);
  if (isNamespace(site.target)) return changeExport(site, key, property);
  return changeVisible(site.target, key, property);
}

function refuseIneffective(site: PatchTarget, key: Key): never {
  refuse(() => {
    const { target } = site;
    const owner = !visibleOwn(target, key) && findProperty(target, key) ? className(target) : "";
    const fix = owner ? `Patch ${owner}.prototype, or` : "Patch";
    return `Cannot patch ${show(memberName(site, key))}: its object is frozen or fixed, or ` +
      `ignores the change. ${fix} whatever holds that object.`;
  });
}

export function memberLayer(site: PatchTarget, key: Key, replacement: PropertyDescriptor): Layer {
  const { target } = site;
  function applyChange(): () => void {
    const own = visibleOwn(target, key);
    const enumerable = (own ?? findProperty(target, key, visibleOwn))?.enumerable ?? true;
    const configurable = own?.configurable ?? true;
    const property = "value" in replacement
      ? { value: replacement.value, writable: true, enumerable, configurable }
      : { ...replacement, enumerable, configurable };
    const length = isArray(target) ? target.length : 0;
    const undo = changeAnyMember(site, key, property);
    if (!undo) refuseIneffective(site, key);
    return () => {
      if (!undo()) {
        refuse(() =>
          `Cannot restore ${show(memberName(site, key))}: its object is frozen or fixed.`
        );
      }
      if (isArray(target) && !own && key === `${target.length - 1}`) target.length = length;
    };
  }
  return { site, key, applyChange };
}
