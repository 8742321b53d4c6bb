// The type of `returner`.

import type { ItemsFor } from "./signatures.ts";
import type {
  FunctionsIn,
  Implementation,
  ReturnerPlace,
  ReturnerValue,
  UntypedCode,
} from "./inference.ts";
import type { Any, Class, Fn } from "./basic.ts";

/** The type of `returner`. `F` is inferred from the place where the dingus is put. */
export interface ReturnerFunction {
  /** A dingus whose calls return `value`. */
  <F extends ReturnerPlace = Any>(value?: NoInfer<ReturnerValue<F>>): Extract<F, Fn | Class>;
  /**
   * A dingus whose calls return a promise of `value`.
   *
   * ```ts
   * const db = Dingus("db", { count: returner.resolves(3) });
   * assert.equal(await db.count(), 3);
   * ```
   */
  resolves<F extends ReturnerPlace = Any>(
    value?: NoInfer<Awaited<ReturnerValue<F>> | ItemsFor<Awaited<ReturnerValue<F>>>>,
  ): Extract<F, Fn | Class>;
  /**
   * A dingus whose calls return a promise that is rejected with `error`.
   *
   * ```ts
   * await assert.rejects(returner.rejects(new Error("offline"))(), /offline/);
   * ```
   */
  rejects(error: unknown): Any;
  /**
   * A dingus whose calls throw `error`.
   *
   * ```ts
   * assert.throws(returner.throws(new Error("full")), /full/);
   * ```
   */
  throws(error: unknown): Any;
  /**
   * A dingus whose calls run `code`, which takes its types from the place that the dingus fills.
   *
   * ```ts
   * using _abs = patch(Math, "abs", returner.runs((n) => n + 1));
   * assert.equal(Math.abs(1), 2);
   * ```
   */
  runs<F extends ReturnerPlace = Any>(
    code: NoInfer<unknown extends F ? UntypedCode : Implementation<FunctionsIn<F>>>,
  ): Extract<F, Fn | Class>;
}
