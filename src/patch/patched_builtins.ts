// Reads and writes a property as the test sees it, even one that `unpatched` has put back.

import type { Key } from "../types/basic.ts";
import { apply, type Descriptor, getOwnPropertyDescriptor, host } from "../platform/builtins.ts";
import { findProperty, ownValue, wordSet } from "../platform/helpers.ts";
import {
  asPatched,
  type PatchedBuiltin,
  patchedBuiltins,
  writeOwn,
} from "../platform/unpatched.ts";
import { isRuntimeNamespace } from "../platform/runtime.ts";
import { behindExport } from "../platform/bun_exports.ts";
import { stateOf } from "../state/state.ts";
import { ownMember } from "../record/members.ts";
import { lookUp } from "../proxy/lookup.ts";
import {
  changeProperty,
  sameProperty,
  tryToRead,
  type Undo,
  UNREADABLE,
} from "./change_property.ts";

/** The built-ins that the library uses, by name or tag, and the runtime services that it calls. */
const USED_BUILTINS = new RegExp(
  "^(Object|Reflect|Function|(Typed|Uint8)?Array|ArrayBuffer|(Weak)?(Map|Set)|Promise|Symbol|" +
    "String|Number|Boolean|BigInt|RegExp|Date|JSON|Math|(Type|Range)?Error|URL(SearchParams)?|" +
    "Headers|Text(En|De)coder|(Readable|Writable)Stream|Buffer|(.* )?Iterator|Generator)$",
);
const USED_GLOBALS = /^(process|Deno|Bun|DOMException|MessageChannel|(en|de)codeURIComponent)$/;
const USED_SERVICES = wordSet(
  `getBuiltinModule registerHooks isBuiltin readFileSync realpathSync
  fileURLToPath pathToFileURL`,
);

function isUsedByLibrary(target: object, key: Key): boolean {
  if (target === host) return USED_BUILTINS.test(String(key)) || USED_GLOBALS.test(String(key));
  if (isRuntimeNamespace(target)) return true;
  if (key === "native") return typeof target === "function"; // As in `fs.realpathSync.native`.
  const owner = ownValue(target, "constructor") ?? target;
  const label = ownValue(target, Symbol.toStringTag) ?? ownValue(owner, "name");
  return key in USED_SERVICES || (typeof label === "string" && USED_BUILTINS.test(label));
}

function findPatchedBuiltin(target: object, key: Key): PatchedBuiltin | undefined {
  return patchedBuiltins.length
    ? patchedBuiltins.find((builtin) => builtin.target === target && builtin.key === key)
    : undefined;
}

/** A property as the test sees it, even while `unpatched` has put the real one back. */
export function visibleOwn(target: object, key: PropertyKey): Descriptor {
  const node = stateOf(target);
  if (node) return ownMember(node, key as Key);
  const builtin = findPatchedBuiltin(target, key as Key);
  return builtin ? builtin.shown : getOwnPropertyDescriptor(target, key);
}

/**
 * Runs `work` on a property as the test sees it. If that is a built-in, what `work` leaves there
 * shows when `unpatched` ends.
 */
export function onVisible<R>(target: object, key: Key, work: () => R): R {
  if (!isUsedByLibrary(target, key)) return work();
  const known = findPatchedBuiltin(target, key);
  const builtin = known ??
    { target, key, real: getOwnPropertyDescriptor(target, key), shown: undefined };
  if (known) writeOwn(target, key, builtin.shown);
  try {
    return work();
  } finally {
    builtin.shown = getOwnPropertyDescriptor(target, key);
    const isChanged = !sameProperty(builtin.real, builtin.shown);
    if (isChanged) writeOwn(target, key, builtin.real);
    if (isChanged && !known) patchedBuiltins.push(builtin);
    if (known && !isChanged) patchedBuiltins.splice(patchedBuiltins.indexOf(builtin), 1);
  }
}

export function changeVisible(
  target: object,
  key: Key,
  property: PropertyDescriptor,
): Undo | undefined {
  if (!isUsedByLibrary(target, key)) return changeProperty(target, key, property);
  const undo = onVisible(target, key, () => changeProperty(target, key, property));
  return undo && (() => onVisible(target, key, undo));
}

/** The value of a member that is no accessor. */
export function visibleData(target: object, key: Key): unknown {
  const node = stateOf(target);
  if (node) return lookUp(node, key);
  const read = (): unknown => tryToRead(target, key);
  const value = findPatchedBuiltin(target, key) ? onVisible(target, key, read) : read();
  return value === UNREADABLE ? undefined : behindExport(value);
}

export function visibleValue(target: object, key: Key): unknown {
  const get = findProperty(target, key, visibleOwn)?.get;
  return get ? asPatched(() => apply(get, target, [])) : visibleData(target, key);
}
