// @ts-nocheck: these tests patch objects that break the usual rules.
import childProcess from "node:child_process";
import fs, { existsSync } from "node:fs";
import { promisify } from "node:util";
import {
  afterEach,
  assert,
  assertEquals,
  assertFalse,
  assertRejects,
  assertStrictEquals,
  assertThrows,
  describe,
  it,
} from "../../deps.ts";
import { Dingus, DontCare, patch, returner } from "../../mod.ts";
import { runtime } from "../support/project.ts";
import { PATCHABLE, UNPATCHABLE } from "../support/targets.ts";

describe("a patch", () => {
  afterEach(() => patch.stopAll());

  for (const [name, make] of Object.entries(PATCHABLE)) {
    it(`shows, comes back and can spy, on ${name}`, () => {
      const target = make();
      const fake = patch(target, "f", returner("fake"));
      assertEquals([fake.value.calls.length, target.f(), fake.original()], [0, "fake", "real"]);
      fake.stop();
      const spy = patch.spy(target, "f");
      assertEquals([target.f(1), spy.value.callCount], ["real", 1]);
      spy.stop();
      assertEquals([target.f(), spy.value.callCount], ["real", 1]);
    });
  }

  for (const [name, make] of Object.entries(UNPATCHABLE)) {
    it(`is refused on ${name}`, () => {
      const target = make();
      for (const patcher of [patch, patch.spy, patch.property]) {
        assertThrows(() => patcher(target, "f"), TypeError, "Cannot patch");
      }
      assertThrows(() => patch.dict(target, { f: 1 }), TypeError, "Cannot patch");
      assertEquals(target.f(), "real");
    });
  }

  it("says so if it can't be undone", () => {
    let isStuck = false;
    const write = (name) => (...args) => isStuck || Reflect[name](...args);
    const handler = { set: write("set"), defineProperty: write("defineProperty") };
    const p = patch(new Proxy({ a: 1 }, handler), "a", 2);
    isStuck = true;
    assertThrows(() => p.stop(), TypeError, "Cannot restore");
  });

  it("is refused on a built-in behind a Proxy with its own answer, and leaves it whole", () => {
    const { now } = Date;
    const Fake = new Proxy(Date, { get: (Date, key) => key === "now" ? () => 5 : Date[key] });
    assertThrows(() => patch(Fake, "now"), TypeError, "ignores the change");
    assertStrictEquals(Date.now, now);
  });

  it("is refused where an array would store something else, or lose items", () => {
    const [bytes, list] = [new Uint8Array([1]), [1]];
    assertThrows(() => patch(list, "length", 0), TypeError, "Cannot patch");
    assertThrows(() => patch(bytes, 0, 300), TypeError, "Cannot patch");
    assertEquals([bytes[0], list], [1, [1]]);
  });

  if (runtime === "deno") {
    it("is refused on a Storage, stores no item, and works on its prototype", () => {
      assertThrows(() => patch(sessionStorage, "setItem"), TypeError, "Storage.prototype");
      assertEquals([sessionStorage.length, sessionStorage.getItem("setItem")], [0, null]);
      const { value } = patch(Storage.prototype, "setItem");
      sessionStorage.setItem("a", "1");
      value.assertCalledOnceWith("a", "1");
    });
  }

  it("keeps TZ, which Bun has as an accessor", () => {
    const zone = patch(process.env, "TZ", "UTC", { create: true });
    patch.dict(process.env, { DINGUS_TEST: "1" }).stop();
    patch.dict(process.env, {}, { clear: true }).stop();
    patch(process.env, "TZ", "Asia/Tokyo").stop();
    assertEquals([process.env.TZ, new Date(0).getHours()], ["UTC", 0]);
    zone.stop();
  });

  it("refuses an accessor on the environment, and removes a header given as undefined", () => {
    const { PATH } = process.env;
    assertThrows(() => patch.property(process.env, "PATH", returner("/x")), TypeError, "Cannot");
    const headers = new Headers({ x: "1" });
    const p = patch.dict(headers, { x: undefined });
    assertFalse(headers.has("x"));
    p.stop();
    assertEquals([process.env.PATH, headers.get("x")], [PATH, "1"]);
  });

  it("lets using call a patched or given dispose method", () => {
    const [a, b] = [0, 1].map(() => ({ [Symbol.dispose]() {} }));
    const given = returner();
    const spies = [patch(a, Symbol.dispose).value, patch.spy(b, Symbol.dispose).value, given];
    for (const resource of [a, b, Dingus({ [Symbol.dispose]: given })]) {
      using _held = resource;
    }
    assertEquals(spies.map(({ callCount }) => callCount), [1, 1, 1]);
  });

  it("reaches named imports when given the module as an object, except in Deno", () => {
    const p = patch(fs, "existsSync");
    const byObject = existsSync === p.value;
    p.stop();
    assertFalse(existsSync instanceof Dingus);
    const byPath = patch("node:fs.existsSync").value === existsSync;
    assertEquals(byObject, byPath);
  });
});

describe("patch.spy", () => {
  afterEach(() => patch.stopAll());

  it("follows an accessor to each value, and keeps its setter", () => {
    const make = (port) => ({ port, read: () => port });
    let config = make(1);
    const target = {
      get config() {
        return config;
      },
      set config(value) {
        config = value;
      },
    };
    const { value } = patch.spy(target, "config");
    const first = target.config;
    target.config = make(2);
    assertEquals([config.port, target.config.read(), first.read(), first.port], [2, 2, 1, 1]);
    assertEquals(value.read.callCount, 2);
    target.config = null;
    assertEquals(target.config, null);
  });

  it("stays on a member whose getter puts a value in its own place", () => {
    const target = {
      get f() {
        return Object.defineProperty(target, "f", { value: () => 1 }).f;
      },
    };
    const spy = patch.spy(target, "f");
    assertEquals([target.f(), target.f(), spy.callCount], [1, 1, 2]);
  });

  it("is independent of another on the same member, or on a base class", () => {
    class Base {
      static f() {
        return "real";
      }
    }
    class Sub extends Base {}
    for (const second of [Base, Sub]) {
      const [below, above] = [patch.spy(Base, "f").value, patch.spy(second, "f").value];
      below.call(null);
      assertEquals([second.f.call(null), below.callCount, above.callCount], ["real", 2, 1]);
      above.returnValue = "fake";
      assertEquals([second.f(), below(), above.callCount], ["fake", "real", 2]);
      // An earlier spy on the same member records a call that the later one has answered.
      assertEquals(below.callCount, second === Base ? 4 : 3);
      patch.stopAll();
    }
  });

  it("is independent of another on an object, member by member", () => {
    const target = { api: { f: () => 1 } };
    const [below, above] = [0, 1].map(() => patch.spy(target, "api").value);
    above.f.returnValue = 2;
    assertEquals([target.api.f(), below.f(), below.f.callCount], [2, 1, 2]);
  });
});

describe("promisify of a double whose real function has a hook", () => {
  function withHook() {
    const real = (_name, done) => done(null, "real");
    real[promisify.custom] = (name) => Promise.resolve(`hook ${name}`);
    return real;
  }

  for (const kind of ["wrap", "spec"]) {
    it(`records the call of a ${kind}, and uses its answer`, async () => {
      const double = Dingus[kind](withHook());
      const run = promisify(double);
      double.sideEffect = (name, done) => setTimeout(done, 0, null, `fake ${name}`);
      assertEquals(await run("a"), "fake a");
      double.assertCalledOnceWith("a", DontCare);
      double.sideEffect = (_name, done) => done(new RangeError("no"));
      await assertRejects(() => run("b"), RangeError);
      Dingus.configure(double, { sideEffect: null, returnValue: "value" });
      assertEquals(await run("c"), "value");
    });
  }

  it("records the call of a spy that has no answer, and runs the real hook", async () => {
    const spy = Dingus.wrap(withHook());
    assertEquals(await promisify(spy)("a"), "hook a");
    spy.assertCalledOnceWith("a");
  });

  it("keeps a real program from running", async () => {
    using exec = patch.spy(childProcess, "execFile");
    exec.value.sideEffect = (_file, done) => done(null, { stdout: "fake" });
    assertEquals(await promisify(childProcess.execFile)("no-such-program"), { stdout: "fake" });
    assert(exec.value.called);
  });
});
