// @ts-nocheck: these tests misuse the library on purpose.
import { hostname } from "node:os";
import {
  afterEach,
  assert,
  assertEquals,
  assertFalse,
  assertInstanceOf,
  assertStrictEquals,
  assertThrows,
  describe,
  it,
} from "../../deps.ts";
import { Dingus, patch, returner } from "../../mod.ts";
import { isOldBun, runtime } from "../support/project.ts";

const own = Object.getOwnPropertyDescriptors;

describe("the other patchers", () => {
  afterEach(() => patch.stopAll());

  describe("patch.spy", () => {
    it("records, and lets this reach the original as given", () => {
      class Box {
        #value = 1;
        read() {
          return this.#value;
        }
      }
      const [box, spy] = [new Box(), patch.spy(Box.prototype, "read")];
      assertEquals(box.read(), 1);
      assertStrictEquals(spy.value.calls.once().thisValue, box);
      spy.stop();
      assertStrictEquals(Box.prototype.read, spy.original);
    });

    it("takes a path, to a class too", () => {
      const [parse, url] = [patch.spy("JSON.parse"), patch.spy("URL")];
      assertEquals([JSON.parse("1"), new URL("http://localhost/a").pathname], [1, "/a"]);
      parse.value.assertCalledOnceWith("1");
      url.value.assertCalledOnceWith("http://localhost/a");
    });

    it("spies on another patch's replacement", () => {
      const target = { f() {} };
      const [fake, spy] = [patch(target, "f", returner(1)), patch.spy(target, "f")];
      assertEquals([target.f(), fake.value.callCount, spy.value.callCount], [1, 1, 1]);
    });

    it("refuses a primitive", () => {
      assertThrows(() => patch.spy({ a: 1 }, "a"), TypeError, "patch.property()");
    });
  });

  describe("patch.property", () => {
    it("calls value with nothing for a read, and with what is written", () => {
      const target = { port: 1 };
      const before = own(target);
      const { value, stop } = patch.property(target, "port");
      value.returnValue = 2;
      target.port = 3;
      assertEquals(target.port, 2);
      assertEquals(value.calls.map(({ args }) => args), [[3], []]);
      stop();
      assertEquals(own(target), before);
    });

    it("takes a function to call, and nothing else", () => {
      const target = { port: 1 };
      assertThrows(() => patch.property(target, "port", 5), TypeError, "returner(5)");
      patch.property(target, "port", returner(5));
      assertEquals(target.port, 5);
    });

    it("refuses a member that can't become an accessor", () => {
      const target = Object.seal({ port: 1 });
      assertThrows(() => patch.property(target, "port"), TypeError, "fixed");
      assertEquals(target.port, 1);
    });
  });

  describe("patch.multiple", () => {
    it("holds the replacements and originals by key", () => {
      const target = { a: 0, b: 0, c: 0 };
      const p = patch.multiple(target, { a: 1, b: Dingus.DEFAULT });
      assertInstanceOf(target.b, Dingus);
      assertEquals([{ ...p.value, c: 0 }, p.original], [target, { a: 0, b: 0 }]);
      p.stop();
      assertEquals(target, { a: 0, b: 0, c: 0 });
    });

    it("patches nothing if one member is missing, or refuses at the last moment", () => {
      const target = { a: 0, b: 0 };
      assertThrows(() => patch.multiple(target, { a: 1, c: 1 }), TypeError, "no such member");
      const picky = new Proxy(target, {
        defineProperty: (...args) => args[1] === "a" && Reflect.defineProperty(...args),
      });
      assertThrows(() => patch.multiple(picky, { a: 1, b: 1 }), TypeError, "Cannot patch");
      assertThrows(() => patch.multiple(target, {}), TypeError, "replacements by key");
      assertEquals(target, { a: 0, b: 0 });
    });
  });

  describe("patch.dict", () => {
    const collections = {
      "a plain object": [
        () => ({ a: "1", b: "2", delete: "3" }),
        Object.entries,
        (object) => (delete object.a, object.late = "x"),
      ],
      "a Map": [
        () => new Map([["a", "1"], ["b", "2"]]),
        (map) => [...map],
        (map) => (map.delete("a"), map.set("late", "x")),
      ],
      "Headers": [
        () => new Headers([["a", "1"], ["b", "2"], ["set-cookie", "x"], ["set-cookie", "y"]]),
        (headers) => [...headers],
        (headers) => (headers.delete("a"), headers.append("set-cookie", "z")),
      ],
      "process.env": [
        () => process.env,
        (env) => Object.entries(env).sort(),
        (env) => (delete env.PATH, env.late = "x"),
      ],
      ...runtime === "deno" && {
        "Deno.env": [
          () => Deno.env,
          (env) => Object.entries(env.toObject()).sort(),
          (env) => (env.delete("PATH"), env.set("late", "x")),
        ],
      },
    };
    for (const [name, [make, entriesOf, meddle]] of Object.entries(collections)) {
      it(`changes or clears ${name}, and brings back exactly its former entries`, () => {
        const target = make();
        const before = entriesOf(target);
        for (const clear of [false, true]) {
          const p = patch.dict(target, { b: "new", c: "added" }, { clear });
          const during = Object.fromEntries(entriesOf(target));
          meddle(target);
          p.stop();
          const kept = clear ? {} : Object.fromEntries(before);
          assertEquals(during, { ...kept, b: "new", c: "added" });
          assertEquals(entriesOf(target), before);
          assertStrictEquals(p.value, target);
        }
      });
    }

    it("takes a path, and entries with any keys", () => {
      const [map, key] = [new Map([[1, 2]]), {}];
      patch.dict("process.env", { DINGUS_TEST: 1, PATH: undefined });
      const p = patch.dict(map, new Map([[key, 1]]));
      assertEquals([process.env.DINGUS_TEST, "PATH" in process.env, map.get(key)], ["1", false, 1]);
      assertEquals([p.original, patch.dict({ a: 1 }).original], [new Map([[1, 2]]), { a: 1 }]);
    });

    it("restores descriptors, and overlaps with other patches in any order", () => {
      const target = Object.defineProperty({ a: 0 }, "b", { get: () => 0, configurable: true });
      const before = own(target);
      const [first, second] = [patch.dict(target, { a: 1, b: 1, c: 1 }), patch(target, "a", 2)];
      first.stop();
      assertEquals({ ...target }, { a: 2 });
      second.stop();
      assertEquals(own(target), before);
    });

    it("changes nothing if one entry is refused", () => {
      const [sealed, headers] = [Object.preventExtensions({ a: 0 }), new Headers({ a: "0" })];
      assertThrows(() => patch.dict(sealed, { a: 1, b: 1 }), TypeError, "sealed");
      assertThrows(() => patch.dict(sealed, {}, { clear: true }), TypeError, "sealed");
      assertThrows(() => patch.dict(headers, { a: "1", "not valid": "1" }), TypeError);
      assertThrows(() => patch.dict(new Set()), TypeError, "a plain object, a Map");
      assertThrows(() => patch.dict({}, "a"), TypeError, "needs entries");
      assertEquals([sealed, [...headers]], [{ a: 0 }, [["a", "0"]]]);
    });
  });

  describe("patch.stopAll", () => {
    it("stops the others even if one can't be restored, and says so", () => {
      const [a, frozen, b] = [{ x: 0 }, { x: 0 }, { x: 0 }];
      for (const target of [a, frozen, b]) patch(target, "x", 1);
      Object.freeze(frozen);
      assertThrows(() => patch.stopAll(), TypeError, "Cannot restore");
      assertEquals([a.x, b.x], [0, 0]);
    });
  });

  describe("patch of a node: built-in", () => {
    it("reaches named imports, except in Deno, and leaves them restored", () => {
      const p = patch("node:os.hostname");
      assertEquals(hostname instanceof Dingus, runtime !== "deno" && !isOldBun);
      p.stop();
      assertFalse(hostname instanceof Dingus);
    });

    it("leaves named imports restored when another patch has carried it there", () => {
      const p = patch(process.getBuiltinModule("node:os"), "hostname");
      patch("node:os.uptime").stop();
      p.stop();
      assertFalse(hostname instanceof Dingus);
    });

    it("restores a variable of the environment", () => {
      const p = patch("process.env.DINGUS_TEST", "on", { create: true });
      assert(process.env.DINGUS_TEST === "on");
      p.stop();
      assertFalse("DINGUS_TEST" in process.env);
    });
  });
});
