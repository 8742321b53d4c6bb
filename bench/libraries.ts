/** How each library does the jobs, written as its own users would. */

// deno-lint-ignore no-explicit-any
type Any = any;

export interface Library {
  /** Makes a double with the methods `a`, `b` and `c`. */
  three(): Any;
  /** Makes a double with the method `a`. */
  one(): Any;
  /** Replaces `target.a`, and restores it. */
  patch?(target: { a(): void }): void;
  /** Counts the calls of `double.a` that were given `(n, "x")`. */
  count?(double: Any, n: number): number;
}

function ofFunctions(fn: () => Any, callsOf: (spy: Any) => Any[][]): Library {
  return {
    three: () => ({ a: fn(), b: fn(), c: fn() }),
    one: () => ({ a: fn() }),
    count: (double, n) => callsOf(double.a).filter(([a, b]) => a === n && b === "x").length,
  };
}

function likeJest({ fn, spyOn }: Any): Library {
  return {
    ...ofFunctions(() => fn(), (spy) => spy.mock.calls),
    patch: (target) => spyOn(target, "a").mockImplementation(() => {}).mockRestore(),
  };
}

/** By name: the specifier to import, and what to make of the module. */
export const LIBRARIES: Record<string, [string, (module: Any) => Library]> = {
  "dingus": ["../mod.ts", ({ Dingus, patch }) => ({
    three: () => Dingus(),
    one: () => Dingus(),
    patch: (target) => patch(target, "a").stop(),
    count: (double, n) => double.calls("a", n, "x").length,
  })],
  "bare Proxy": ["./bare_proxy.ts", ({ bareProxy }) => ({ three: bareProxy, one: bareProxy })],
  "tinyspy": ["tinyspy", ({ spy, spyOn }) => ({
    ...ofFunctions(() => spy(), (made) => made.calls),
    patch: (target) => spyOn(target, "a", () => {}).restore(),
  })],
  "@vitest/spy": ["@vitest/spy", likeJest],
  "jest-mock": ["jest-mock", likeJest],
  "sinon": ["sinon", ({ default: sinon }) => ({
    ...ofFunctions(() => sinon.stub(), (stub) => stub.args),
    patch: (target) => sinon.stub(target, "a").restore(),
  })],
  "substitute": ["@fluffy-spoon/substitute", ({ Substitute }) => ({
    three: () => Substitute.for(),
    one: () => Substitute.for(),
  })],
  "bun:test": ["bun:test", ({ mock, spyOn }) => likeJest({ fn: mock, spyOn })],
};
