// @ts-nocheck: these tests misuse the library on purpose.
import {
  assert,
  assertEquals,
  assertInstanceOf,
  assertNotStrictEquals,
  assertStrictEquals,
  assertThrows,
  describe,
  it,
} from "../../deps.ts";
import { Dingus, like, patch } from "../../mod.ts";

const lines = (dingus) => String(Dingus.history(dingus)).split("\n").filter(Boolean);

function used() {
  const d = Dingus("d", { port: 1, list: [1], find__returns: "found", sideEffect: [1, 2, 3] });
  Dingus.when(d.find, "none").returnValue = null;
  d("first");
  d.find("ada");
  return d;
}

for (const name of ["copy", "deepCopy"]) {
  describe(`Dingus.${name}`, () => {
    it("has the same name, configuration and record so far", () => {
      const d = used();
      const copy = Dingus[name](d);
      assertNotStrictEquals(copy, d);
      assertEquals([String(copy), lines(copy)], ["<Dingus d>", lines(d)]);
      assertEquals([copy.port, copy.find(), copy.find("none"), copy()], [1, "found", null, 2]);
      assertEquals(String(Dingus[name](d.find)), "<Dingus d.find>");
    });

    it("has its own calls, later members, hooks and place in a sideEffect", () => {
      const d = used();
      d.call;
      String(d);
      const copy = Dingus[name](d);
      copy.port = 2;
      copy.call(null);
      copy.later(+copy);
      assertEquals([d.port, d.callCount, d.later.called, d()], [1, 1, false, 2]);
      assertEquals(d.calls(Symbol.toPrimitive).length, 0);
      assertEquals(copy.callCount, 2);
    });

    it("keeps a spec, options, accessors and deletions", () => {
      const spec = Dingus[name](Dingus.spec(new Map()));
      assertThrows(() => spec.push, TypeError, "no such member");
      assertInstanceOf(spec, Map);
      const d = Dingus({}, { missing: () => 0, callable: false });
      Object.defineProperty(d, "read", { get: () => 1 });
      delete d.gone;
      const copy = Dingus[name](d);
      assertEquals([typeof copy, copy.any, copy.read, copy.gone], ["object", 0, 1, undefined]);
    });
  });
}

describe("Dingus.copy, unlike a deep copy,", () => {
  it("shares existing members", () => {
    const d = used();
    const copy = Dingus.copy(d);
    copy.find("bob");
    assertStrictEquals(copy.list, d.list);
    assertEquals([d.calls("find").length, copy.calls("find").length], [2, 2]);
  });
});

describe("Dingus.deepCopy, unlike a copy,", () => {
  it("shares nothing", () => {
    const d = used();
    const copy = Dingus.deepCopy(d);
    assert(like(copy, d));
    copy.find("bob");
    copy.list.push(2);
    Dingus.reset(d);
    assertEquals([d.list, d.find.callCount, copy.find.callCount], [[1], 0, 2]);
  });

  it("copies any structure, keeping cycles, sharing and classes", () => {
    class Holder {}
    const d = used();
    const value = Object.assign(new Holder(), { d, map: new Map([[d, new Set([d.find])]]) });
    value.self = d.owner = value;
    const copy = Dingus.deepCopy(value);
    assertInstanceOf(copy, Holder);
    assertNotStrictEquals(copy.d, d);
    assertStrictEquals(copy.self, copy);
    assertStrictEquals(copy.d.owner, copy);
    assert(copy.map.get(copy.d).has(copy.d.find));
  });

  it("copies built-in data, and shares what has no visible state", () => {
    const data = [
      new Date(1),
      /a/g,
      new URL("http://localhost/"),
      new Uint16Array([1, 2]).subarray(1),
      new Uint8Array([1]).buffer,
      Object.assign(new RangeError("a", { cause: [1] }), { code: 1 }),
      Object(1),
      {},
    ];
    Dingus.deepCopy(data).forEach((copy, i) => {
      assertNotStrictEquals(copy, data[i]);
      assertEquals(copy, data[i]);
    });
    for (const value of [() => {}, Promise.resolve(), Dingus.sentinel.a]) {
      assertStrictEquals(Dingus.deepCopy([value])[0], value);
    }
  });

  it("copies values and dinguses nested 10,000 deep", () => {
    const root = Dingus("root");
    let [value, leaf] = [root, root];
    for (let i = 0; i < 10_000; i++) [value, leaf] = [[value], leaf.next];
    leaf(1);
    let copy = Dingus.deepCopy(value);
    while (Array.isArray(copy)) copy = copy[0];
    assertNotStrictEquals(copy, root);
    assert(like(copy, root));
  });

  it("can stand in for structuredClone, which refuses a dingus", () => {
    assertThrows(() => structuredClone({ d: Dingus() }));
    using _clone = patch("structuredClone", Dingus.deepCopy);
    assertEquals(structuredClone({ d: used() }).d.port, 1);
  });
});
