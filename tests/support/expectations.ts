// @ts-nocheck: each runner's `expect` has a type of its own.
/** What must hold under any `expect` in Jest's style, as tests for that runner's `it`. */
import { Dingus, DontCare, returner } from "../../mod.ts";

export function expectations(it, expect) {
  const kinds = [
    () => Dingus("same"),
    () => Dingus("same").child(),
    () => Dingus("same", {}, { callable: false }),
    () => Object.freeze(Dingus("same", {}, { callable: false })),
    () => Dingus.spec(Map, { instance: true }),
    () => Dingus.spec(URL, { instance: true }),
    () => Dingus.spec(isNaN),
    () => Dingus.wrap({ a: 1 }),
  ];

  it("finds a dingus equal to itself and to nothing else", () => {
    for (const make of kinds) {
      const d = make();
      expect([d]).toEqual([d]);
      expect({ d }).toStrictEqual({ d });
      for (const other of [make(), {}, [], () => {}, 1, "<Dingus same>"]) {
        expect([d]).not.toEqual([other]);
        expect([other]).not.toEqual([d]);
      }
    }
  });

  it("prints a dingus in a failure, and calls no member of the code's by it", () => {
    for (const make of kinds) {
      const d = make();
      expect(() => expect({ d }).toEqual({ d: 1 })).toThrow(/equal/i);
      expect(() => expect(d).toBe(1)).toThrow(/be/i);
      expect(d.calls().filter(({ name }) => name !== "toJSON" && name !== Symbol.iterator)).toEqual(
        [],
      );
    }
  });

  it("lends its matchers to the assertions", () => {
    const f = Dingus("f");
    f("ada", { id: 1, tags: ["a"] });
    f.assertCall(expect.any(String), { id: 1, tags: expect.arrayContaining(["a"]) });
    f.assertCall(DontCare, expect.objectContaining({ id: DontCare }));
    expect(() => f.assertCall(expect.any(Number), DontCare)).toThrow(/Argument 1 differs/);
    expect(() => f.assertCall(DontCare, expect.objectContaining({ id: 2 }))).toThrow(/Argument 2/);
  });

  it("takes DontCare as a matcher", () => {
    expect({ a: 1, b: { c: 2, d: 3 } }).toEqual({ a: DontCare, b: DontCare.having({ c: 2 }) });
    expect({ a: 1 }).toEqual({ a: DontCare.where((a) => a === 1) });
    expect({ a: 1 }).not.toEqual({ a: DontCare.where((a) => a === 2) });
    expect({ b: { c: 1 } }).not.toEqual({ b: DontCare.having({ c: 2 }) });
  });

  it("reads calls, histories and sentinels", () => {
    const d = Dingus("d", { f: returner(2) });
    d.f(1);
    expect(d.calls).toHaveLength(1);
    expect(d.calls("g")).toEqual([]);
    expect(d.calls()).toMatchObject([{ name: "f", args: [1], returnValue: 2 }]);
    expect(Dingus.history(d)).toEqual([{ kind: "call", path: "f", args: [1] }]);
    expect(Dingus.sentinel.a).not.toEqual(Dingus.sentinel.b);
  });
}
