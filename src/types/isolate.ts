// The type of `isolate`.

import type { Dingus } from "./controls.ts";
import type { KeyOf, Patch } from "./patch.ts";
import type { IsolateModuleOptions, LoadedModule } from "./modules.ts";
import type { Any } from "./basic.ts";

/** The type of `isolate`. */
export interface IsolateFunction {
  /** Isolates what a dotted path leads to. */
  (path: string, options?: { exclude?: string | readonly string[] }): Patch<Record<string, Any>>;
  /** Isolates a member of a target. */
  <T extends object | string, K extends KeyOf<T>>(
    target: T,
    key: K,
    options?: { exclude?: NoInfer<KeyOf<T> | readonly KeyOf<T>[]> },
  ): Patch<T extends string ? Any : { [P in Exclude<keyof T, K>]: Dingus<NonNullable<T[P]>> }>;
  /**
   * Loads a fresh copy of a module, with a dingus for everything that it imports.
   *
   * ```ts
   * using signup = await isolate.module(import.meta.resolve("./examples/signup/signup.ts"));
   * await signup.module.signUp("ada@example.com");
   * signup.imports["./db.ts"].addUser.assertCalledOnceWith("ada@example.com");
   * ```
   */
  module<M = Any, I = Any>(
    url: string | { href: string },
    options?: NoInfer<IsolateModuleOptions<I>>,
  ): Promise<LoadedModule<M, I>>;
}
