// Changes an export of an ES module for every importer, which only Bun can do.

import type { Any, Fn, Key } from "../types/basic.ts";
import {
  deleteProperty,
  getOwnPropertyDescriptor,
  getPrototypeOf,
  ownKeys,
  setOn,
  setPrototypeOf,
} from "./builtins.ts";
import { append, isObject, ownValue, type Table } from "./helpers.ts";
import { isAtLeastVersion, isBun } from "./runtime.ts";
import { findBuiltin } from "./builtin_modules.ts";
import { prototypeLeadingTo } from "./disguises.ts";

/** The mocks of Bun's that have replaced exports. Each runs the last function in its list. */
const exportMocks = new WeakMap<object, { code: Fn }[]>();

/** The function behind an export, which may be one that `rebindExport` has put there. */
export const behindExport = (value: unknown): unknown =>
  (isBun && isObject(value) && exportMocks.get(value)?.at(-1)?.code) || value;

/** Whether an export of an ES module can be changed for every importer. Bun's `spyOn` can do it. */
export function canRebind(value: unknown): boolean {
  if (!isBun || typeof value !== "function") return false;
  if (exportMocks.has(value)) return true;
  const isBunsMock = ownValue(getPrototypeOf(value), "mockRestore") !== undefined;
  // An older Bun's mock doesn't pass `new` on.
  const isAClass = getOwnPropertyDescriptor(value, "prototype")?.writable === false;
  return !isBunsMock && (!isAClass || isAtLeastVersion(1, 5));
}

/**
 * Makes an exported function run `code`, and have its members. Gives what takes that back, which
 * works in any order, since a barrel file and the module behind it share one mock.
 */
export function rebindExport(namespace: Table<Any>, key: Key, code: Fn): () => void {
  const { spyOn, mock: makeMock } = findBuiltin("bun:test");
  const { mockImplementation, mockRestore } = getPrototypeOf(makeMock()) as Table<Any>;
  const mock = exportMocks.has(namespace[key]) ? namespace[key] : spyOn(namespace, key);
  const [entries, entry] = [exportMocks.get(mock) ?? [], { code }];
  function run(code: Fn): void {
    mockImplementation.call(mock, code);
    // Bun has copied the statics of the real one, which would go on running.
    for (const name of ownKeys(mock)) if (name !== "name") deleteProperty(mock, name);
    if (ownKeys(code).includes("prototype")) setOn(mock, "prototype", code.prototype);
    setPrototypeOf(mock, prototypeLeadingTo(code));
  }
  exportMocks.set(mock, append(entries, entry));
  run(code);
  return () => {
    entries.splice(entries.indexOf(entry), 1);
    if (!entries.length) {
      mockRestore.call(mock);
      // A module that loaded during the patch may have kept the mock, which must run the real one.
      entries.push({ code: namespace[key] });
    }
    run((entries.at(-1) as typeof entry).code);
  };
}
