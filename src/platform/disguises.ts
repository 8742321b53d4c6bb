// Makes arrays and functions with extra members that runners and runtimes still take for plain
// ones.

import type { Fn } from "../types/basic.ts";
import {
  apply,
  dataProperty,
  defineProperty,
  getFrom,
  Proxy,
  setOn,
  setPrototypeOf,
  type Table,
  table,
} from "./builtins.ts";
import { runtime } from "./runtime.ts";

/** Adds methods to an array, which still equals a plain one. */
export function withMethods<T, M extends Table<Fn>>(list: T[], methods: M): T[] & M {
  const added = table<Fn>(methods);
  if (runtime.comparesHiddenKeys) {
    return new Proxy(list, { get: (_, key) => added[key] ?? getFrom(list, key) }) as T[] & M;
  }
  for (const key in added) defineProperty(list, key, dataProperty(added[key], false));
  return list as T[] & M;
}

/** A prototype through which reads and writes go to `owner`. */
export const membersOf = (owner: object): object =>
  new Proxy({}, {
    get: (_, key) => getFrom(owner, key),
    set: (_, key, value) => setOn(owner, key, value),
  });

/** A plain function that acts as `method` does, and has its members. */
export function plainFront(method: Fn): Fn {
  "use strict"; // Even in a sloppy bundle, which would change `this`.
  const { front } = {
    front(...args: unknown[]): unknown {
      return apply(method, this, args);
    },
  };
  setPrototypeOf(front, membersOf(method));
  return front;
}
