// The types of `patch` and its handles.

import type { Dingus, DingusControls, DingusResult } from "./controls.ts";
import type { LoadedModule, ModuleOptions, ModulePresets } from "./modules.ts";
import type { Any, Class, DefaultSymbol, Fn, PHANTOM } from "./basic.ts";

/** The type of `patch`. */
export interface PatchFunction extends PatchMember {
  /** Replaces what a dotted path leads to, from `globalThis` or from a `node:` module. */
  (path: string, replacement?: Any, options?: PatchOptions): Patch;
  /**
   * Replaces a member of a target.
   *
   * ```ts
   * const config = { port: 80 };
   * using _port = patch.object(config, "port", 8080);
   * assert.equal(config.port, 8080);
   * ```
   */
  readonly object: PatchMember;
  /**
   * Records the use of what a path leads to, which goes on working.
   *
   * ```ts
   * using parse = patch.spy("JSON.parse");
   * assert.equal(JSON.parse("1"), 1);
   * parse.assertCalledOnceWith("1");
   * ```
   */
  spy(path: string): Patch;
  /**
   * Records the use of a member, which goes on working.
   *
   * ```ts
   * using max = patch.spy(Math, "max");
   * assert.equal(Math.max(1, 2), 2);
   * max.assertCalledOnceWith(1, 2);
   * ```
   */
  spy<T extends object | string, K extends KeyOf<T>>(
    target: T,
    key: K,
  ): DingusPatch<MemberType<T, K>>;
  /**
   * Replaces a member with an accessor that calls `value`, with nothing or with what is written.
   *
   * ```ts
   * const player = { volume: 5 };
   * using volume = patch.property(player, "volume");
   * player.volume = 11;
   * volume.assertCalledOnceWith(11);
   * ```
   */
  property<T extends object | string, K extends KeyOf<T>>(
    target: T,
    key: K,
    ...rest: [] | [Fn | DefaultSymbol | PatchOptions] | [Fn | DefaultSymbol, PatchOptions]
  ): Patch<Dingus<(written?: MemberType<T, K>) => MemberType<T, K>>, MemberType<T, K>>;
  /**
   * Replaces several members, or none if one can't be.
   *
   * ```ts
   * using log = patch.multiple(console, { warn: Dingus.DEFAULT, error: Dingus.DEFAULT });
   * console.warn("low on disk");
   * log.value.error.assertNotCalled();
   * ```
   */
  multiple<T extends object | string, K extends KeyOf<T>>(
    target: T,
    replacements: { [P in K]: NoInfer<MemberType<T, P>> | DefaultSymbol },
  ): Patch<{ [P in K]: Dingus<NonNullable<MemberType<T, P>>> }, { [P in K]: MemberType<T, P> }>;
  /** Replaces or adds several members. */
  multiple(target: object | string, replacements: object, options: PatchOptions): Patch;
  /**
   * Changes the entries of an object, Map, Headers or environment, and restores them exactly.
   *
   * ```ts
   * const flags = new Map([["beta", false]]);
   * using _flags = patch.dict(flags, { beta: true });
   * assert.equal(flags.get("beta"), true);
   * ```
   */
  dict<T extends object | string>(
    target: T,
    entries?: Entries,
    options?: { clear?: boolean },
  ): Patch<T extends string ? Any : T>;
  /**
   * Loads a fresh copy of a module, with these of its imports replaced and all else real.
   *
   * ```ts
   * using signup = await patch.module(import.meta.resolve("./examples/signup/signup.ts"), {
   *   "./db.ts": { addUser: returner(true) },
   *   "./mailer.ts": Dingus.DEFAULT,
   * });
   * await signup.module.signUp("ada@example.com");
   * signup.imports["./mailer.ts"].send.assertCall();
   * ```
   */
  module<M = Any, I = Any>(
    url: string | { href: string },
    replacements: NoInfer<ModulePresets<I>>,
    options?: ModuleOptions,
  ): Promise<LoadedModule<M, I>>;
  /**
   * Stops every active patch.
   *
   * ```ts
   * patch(Date, "now", returner(0));
   * patch.stopAll();
   * assert(Date.now() > 0);
   * ```
   */
  stopAll(): void;
  /** On a class, a patch wraps the methods whose names start with this. */
  testPrefix: string;
}

/**
 * @internal The forms of `patch` that take a target and a key. Of four or more forms, the compiler
 * reports only why the last doesn't fit, so that is the usual one.
 */
interface PatchMember {
  /** Replaces a member of what a path leads to. */
  (path: string, key: PropertyKey, replacement?: Any, options?: PatchOptions): Patch;
  /** Adds a member, which may be missing. */
  <T extends object | string, K extends PropertyKey>(
    target: T,
    key: K,
    ...rest: [{ create: true }] | [MemberType<T, K> | DefaultSymbol, { create: true }]
  ): DingusPatch<MemberType<T, K>>;
  /** Replaces a member, by default with a dingus. */
  <T extends object | string, K extends KeyOf<T>>(
    target: T,
    key: K,
    replacement?: NoInfer<MemberType<T, K>> | DefaultSymbol,
    options?: PatchOptions,
  ): DingusPatch<MemberType<T, K>>;
}
/** The options of `patch()`. */
export interface PatchOptions {
  /** Allow a member that doesn't exist, and remove it afterwards. */
  create?: boolean;
}

/** The handle of a patch. It has the control members of its `value`, and can stand for it. */
export type Patch<V = Any, O = Any> = PatchHandle<V, O> & ControlsOf<V> & Disposes;
/** The members of a patch's handle, apart from `Symbol.dispose`. */
export interface PatchHandle<V, O> {
  /** What stands in place of the original. */
  readonly value: V;
  /** What was there before. */
  readonly original: O;
  /** Applies the patch again after `stop()`, and returns `value`. */
  start(): V;
  /** Puts the original back. Stopping twice is harmless. */
  stop(): void;
  /** Decorates a class or a method. */
  <F extends Fn | Class>(decorated: F, context: { kind: "class" | "method" }): F;
  /** Undoes the patch now, and applies it round each call of `fn`, which gets `value` first. */
  <This, A extends unknown[], R>(
    fn: (this: This, value: V, ...args: A) => R,
  ): (this: This, ...args: A) => R;
}

/** @internal Disposable where the project's `lib` knows the symbol, so that no `lib` is needed. */
export type Disposes = SymbolConstructor extends { dispose: infer S extends symbol }
  ? { [K in S]: () => void }
  : unknown;
/** @internal The control members of a handle. They are `unknown` if `V` is no dingus. */
type ControlsOf<V> = unknown extends V ? Record<ControlName | typeof PHANTOM, Any>
  : [V] extends [{ readonly [PHANTOM]: [infer T] }]
    ? DingusResult<T> & DingusControls<T> & { readonly [PHANTOM]: [T] }
  : Readonly<Record<ControlName | typeof PHANTOM, unknown>>;
/** @internal The name of a control member. */
type ControlName = keyof DingusControls<Any> | "returnValue";
/** @internal The type of a member of an object or, unchecked, of a path. */
type MemberType<T, K> = T extends string ? Any : K extends keyof T ? T[K] : Any;
/** @internal The keys of an object or, unchecked, of a path. */
export type KeyOf<T> = T extends string ? PropertyKey : keyof T;
/** @internal The handle for a member that a dingus replaces. */
type DingusPatch<V> = Patch<Dingus<NonNullable<V>>, V>;
/** @internal Entries for `patch.dict`. */
type Entries = Record<PropertyKey, unknown> | Iterable<readonly [unknown, unknown]>;
