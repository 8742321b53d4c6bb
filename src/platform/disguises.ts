// Makes arrays and functions with extra members that runners and runtimes still take for plain
// ones.

import type { Fn } from "../types/basic.ts";
import { apply, defineProperty, getFrom, Proxy, setOn, setPrototypeOf } from "./builtins.ts";
import { dataProperty, type Table, tableOf } from "./helpers.ts";
import { runtime } from "./runtime.ts";

/** Adds methods to an array, which still equals a plain one. */
export function withMethods<T, M extends Table<Fn>>(list: T[], methods: M): T[] & M {
  const added = tableOf<Fn>(methods);
  if (runtime.comparesHiddenKeys) {
    return new Proxy(list, { get: (_, key) => added[key] ?? getFrom(list, key) }) as T[] & M;
  }
  for (const key in added) defineProperty(list, key, dataProperty(added[key], false));
  return list as T[] & M;
}

/** A prototype through which reads and writes go to `owner`. */
export const prototypeLeadingTo = (owner: object): object =>
  new Proxy({}, {
    get: (_, key) => getFrom(owner, key),
    set: (_, key, value) => setOn(owner, key, value),
  });

/** A function that is no Proxy, but passes calls, reads and writes on to `method`. */
export function plainFunctionFor(method: Fn): Fn {
  "use strict"; // Even in a sloppy bundle, which would change `this`.
  const { front } = {
    front(...args: unknown[]): unknown {
      return apply(method, this, args);
    },
  };
  setPrototypeOf(front, prototypeLeadingTo(method));
  return front;
}
