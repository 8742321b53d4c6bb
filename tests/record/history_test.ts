// @ts-nocheck: these tests print any value.
// Users keep this text in snapshots. Add lines to this file, but never change one.
import { assertEquals, describe, it } from "../../deps.ts";
import { Dingus } from "../../mod.ts";

describe("the text of a history", () => {
  it("spells each kind of event as code", () => {
    const d = Dingus("d", {}, { reads: true });
    const key = Symbol("key");
    d[key] = 1;
    d["a b"][0].é = 2;
    new (d().Made)(3);
    delete d["x-y"];
    "k" in d;
    +d;
    d.f.call(null, 4);
    d[Symbol.dispose]();
    assertEquals(String(Dingus.history(d)).split("\n"), [
      "d[Symbol(key)] = 1",
      'd["a b"]',
      'd["a b"][0]',
      'd["a b"][0].é = 2',
      "d()",
      "d().Made",
      "new (d().Made)(3)",
      'delete d["x-y"]',
      '"k" in d',
      'd[Symbol.toPrimitive]("number")',
      "d.f",
      "d.f.call(null, 4)",
      "d.f(4)",
      "d[Symbol.dispose]()",
    ]);
  });

  it("spells each kind of value alike in every runtime", () => {
    class Point {
      x = 1;
    }
    const cycle = {};
    cycle.self = cycle;
    const values = [
      ['a"\n', '"a\\"\\n"'],
      [[-0, NaN, 1n, null, undefined, true], "[-0, NaN, 1n, null, undefined, true]"],
      [[Symbol("s"), Symbol.iterator], "[Symbol(s), Symbol.iterator]"],
      [Array(1), "[<empty>]"],
      [{ b: 1, "a b": {}, 0: [], [Symbol("s")]: 2 }, '{ 0: [], b: 1, "a b": {}, [Symbol(s)]: 2 }'],
      [Object.defineProperty({}, "g", { get: () => 1, enumerable: true }), "{ g: [Getter] }"],
      [cycle, "{ self: [Circular] }"],
      [new Point(), "Point { x: 1 }"],
      [new Date(0), 'new Date("1970-01-01T00:00:00.000Z")'],
      [new Date(NaN), "new Date(NaN)"],
      [/a\//gi, "/a\\//gi"],
      [Object.assign(new RangeError("m"), { code: 1 }), 'new RangeError("m") { code: 1 }'],
      [new DOMException("m"), 'new DOMException("m")'],
      [new Map([[1, new Set([2])]]), "new Map([[1, new Set([2])]])"],
      [new URL("http://localhost/a"), 'new URL("http://localhost/a")'],
      [new URLSearchParams("a=1"), 'new URLSearchParams("a=1")'],
      [new Headers({ A: "1" }), 'new Headers([["a", "1"]])'],
      [new Int16Array([-1]), "new Int16Array([-1])"],
      [new ArrayBuffer(2), "new ArrayBuffer([0, 0])"],
      [Object(1), "new Number(1)"],
      [[isNaN, [() => {}][0]], "[[Function isNaN], [Function]]"],
      [[Promise.resolve(), new Request("http://localhost/")], "[[Promise], [Request]]"],
      [[Dingus("other").x(), Dingus()], "[<Dingus other.x()>, <Dingus dingus>]"],
      [Dingus.sentinel.token, "sentinel.token"],
    ];
    const f = Dingus();
    for (const [value] of values) f(value);
    assertEquals(
      String(Dingus.history(f)).split("\n"),
      values.map(([, text]) => `dingus(${text})`),
    );
  });

  it("is empty when nothing happened, and shortens nothing short of 100 levels", () => {
    const f = Dingus("f");
    assertEquals(String(Dingus.history(f)), "");
    const nest = (levels, core) => `${"[".repeat(levels)}${core}${"]".repeat(levels)}`;
    const long = Array(500).fill("x".repeat(500));
    f(long, JSON.parse(nest(100, 1)), JSON.parse(nest(101, 1)));
    const text = `f([${long.map((x) => `"${x}"`).join(", ")}], ${nest(100, 1)}, ${nest(100, "…")})`;
    assertEquals(String(Dingus.history(f)), text);
  });
});
