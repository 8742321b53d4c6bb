// The options and the handle of `patch.module` and `isolate.module`.

import type { Dingus } from "./controls.ts";
import type { Disposes } from "./patch.ts";
import type { Any, DefaultSymbol } from "./basic.ts";

/** The options of `patch.module()`. */
export interface ModuleOptions {
  /** Every module of the project that the subject reaches sees the same stand-ins. */
  deep?: boolean;
  /**
   * As `deep`, and every module of the project that the subject reaches starts anew.
   *
   * ```ts
   * const route = import.meta.resolve("./examples/signup/route.ts");
   * const fakes = { "./db.ts": Dingus.DEFAULT, "./mailer.ts": Dingus.DEFAULT };
   * using app = await patch.module(route, fakes, { fresh: true });
   * assert.notEqual(await app.import("./errors.ts"), await import("./examples/signup/errors.ts"));
   * ```
   */
  fresh?: boolean;
}
/** The options of `isolate.module()`. */
export interface IsolateModuleOptions<I = Any> extends ModuleOptions {
  /** Specifiers that stay real. */
  exclude?: string | readonly string[];
  /** Exports to preset before the module's top level runs. */
  imports?: ModulePresets<I>;
  /** Paths from `globalThis` to patch until the handle is disposed. */
  globals?: readonly string[];
}
/** The handle of a loaded module. `I` has the types of the replaced ones, by specifier. */
export type LoadedModule<M = Any, I = Any> = LoadHandle<M, I> & Disposes;
/** The members of that handle, apart from `Symbol.dispose`. */
export interface LoadHandle<M = Any, I = Any> {
  /** The exports of the fresh copy. */
  readonly module: M;
  /** A dingus for each replaced module, by specifier. Another load takes one as a replacement. */
  readonly imports: unknown extends I ? Record<string, Any>
    : { readonly [K in keyof I]: Dingus<I[K]> };
  /**
   * A module as this load sees it: a copy, a stand-in, or the real one.
   *
   * ```ts
   * const route = import.meta.resolve("./examples/signup/route.ts");
   * using app = await patch.module(route, { "./db.ts": Dingus.DEFAULT }, { deep: true });
   * const { addUser } = await app.import("./db.ts");
   * assert.equal(addUser, app.imports["./db.ts"].addUser);
   * ```
   */
  import<T = Any>(specifier: string): Promise<T>;
  /** Ends the patches of `globals`. */
  stop(): void;
}
/** @internal Replacements, by specifier. In a variable, `Dingus.DEFAULT` widens to `symbol`. */
export type ModulePresets<I> =
  & Record<string, object | symbol>
  & (unknown extends I ? unknown
    : { [K in keyof I]?: { [P in keyof I[K]]?: I[K][P] | DefaultSymbol } | symbol });
