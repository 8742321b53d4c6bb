// @ts-nocheck: these tests misuse the library on purpose.
import { EventEmitter } from "node:events";
import fs from "node:fs";
import {
  assert,
  assertEquals,
  assertFalse,
  assertInstanceOf,
  assertRejects,
  assertStrictEquals,
  assertThrows,
  describe,
  it,
} from "../../deps.ts";
import { Dingus, like } from "../../mod.ts";

class Mailer {
  static limits = { daily: 10, check() {} };
  static connect() {}
  #secret = 1;
  onSent = () => this.#secret;
  constructor(_host) {
    throw new Error("The constructor ran");
  }
  get status() {
    throw new Error("The getter ran");
  }
  send(_to, _body) {}
  async flush() {}
}
const instance = (options) => Dingus.spec(Mailer, { instance: true, ...options });

describe("Dingus.spec", () => {
  it("records the members that the real thing has", () => {
    const mailer = instance();
    mailer.send("ada").anything();
    mailer.send.assertCalledOnceWith("ada");
    assertEquals([`${mailer.send}`, `${instance({ name: "m" })}`], [
      "<Dingus Mailer.send>",
      "<Dingus m>",
    ]);
  });

  it("throws at a member that it lacks, with the nearest name", () => {
    assertThrows(() => instance().sned, TypeError, 'Did you mean "send"?');
    assertThrows(() => instance().calls("sned"), TypeError, 'Did you mean "send"?');
    assertThrows(() => instance().send.calledOnce, TypeError, "use assertCalledOnceWith");
    assertEquals(["send" in instance(), "sned" in instance()], [true, false]);
  });

  it("just lacks probes, then and hooks that the real thing lacks", async () => {
    const mailer = instance();
    for (const key of ["then", "asymmetricMatch", "nodeType", Symbol.iterator, Symbol.dispose]) {
      assertEquals(mailer[key], undefined);
    }
    assertStrictEquals(await mailer, mailer);
    assertEquals(JSON.stringify(mailer), '"<Dingus Mailer>"');
  });

  it("is recursive, and lazy enough for a cycle", () => {
    assertThrows(() => Dingus.spec(Mailer).limits.chekc, TypeError, '"check"?');
    const real = { run() {} };
    real.self = real;
    const double = Dingus.spec(real);
    double.self.self.run();
    assertEquals(Dingus.history(double)[0].path, "self.self.run");
  });

  it("lets a field be assigned, unless sealed", () => {
    const mailer = instance();
    assertThrows(() => mailer.onSent, TypeError, "assign it first");
    mailer.onSent = 1;
    assertEquals(mailer.onSent, 1);
    const sealed = Dingus.spec(Mailer, { sealed: true });
    const writes = [
      () => sealed.extra = 1,
      () => sealed.limits.extra = 1,
      () => new sealed().extra = 1,
      () => Object.defineProperty(sealed, "extra", { value: 1 }),
      () => Dingus.configure(sealed, { connect: 1, extra__returns: 1 }),
    ];
    for (const write of writes) assertThrows(write, TypeError, "sealed");
    assertInstanceOf(sealed.connect, Dingus);
    sealed.connect = 2;
    assertEquals(sealed.connect, 2);
  });

  it("gives an instance double from new, which passes instanceof", () => {
    const Double = Dingus.spec(Mailer);
    const made = new Double("host");
    assertStrictEquals(made, Double.returnValue);
    for (const type of [Mailer, Double, Dingus]) assert(made instanceof type);
    assertFalse(made instanceof Map);
    assertThrows(() => made.connect, TypeError, "no such member");
    assertThrows(() => Double.send, TypeError, "no such member");
    Double.assertCalledOnceWith("host");
  });

  it("is callable only as the real thing is", () => {
    assertEquals([typeof instance(), typeof instance().send], ["object", "function"]);
    assertThrows(() => Dingus.spec(Mailer)(), TypeError, 'without "new"');
    assertThrows(() => new (instance().send)(), TypeError, "not a constructor");
    assertThrows(() => Dingus.spec(Mailer).limits.daily(), TypeError);
  });

  it("returns real promises from async functions, errors included", async () => {
    const mailer = instance();
    assertInstanceOf(mailer.flush(), Promise);
    assertStrictEquals(await mailer.flush(), mailer.flush.returnValue);
    Dingus.configure(mailer, { flush__returns: 3 });
    assertEquals(await mailer.flush().then((count) => count + 1), 4);
    mailer.flush.sideEffect = RangeError;
    await assertRejects(() => mailer.flush(), RangeError);
  });

  it("makes plain dinguses of null, undefined and accessors", () => {
    const double = Dingus.spec({ empty: null, unset: undefined });
    for (const member of [double.empty, double.unset, instance().status]) {
      assertInstanceOf(member.any().thing, Dingus);
    }
  });

  it("refuses too few arguments only with arity", () => {
    instance().send();
    const mailer = instance({ arity: true });
    mailer.send(1, 2, 3);
    assertThrows(() => mailer.send(1), TypeError, "with 1 argument: the real function takes 2");
    assertThrows(() => new (Dingus.spec(Mailer, { arity: true }))(), TypeError, "takes 1");
    assertEquals(mailer.send.callCount, 1);
  });

  it("takes a list of names", () => {
    const double = Dingus.spec(["read", "calledOnce"]);
    double.read().more();
    double.calledOnce();
    assertThrows(() => double.write, TypeError, "no such member");
    assertEquals(double.calls.length, 2);
  });

  it("lets the real thing's member win over a control member", () => {
    const phone = Dingus.spec({ calls: { create() {} }, returnValue: null });
    phone.calls.create(1);
    phone.returnValue = 2;
    assertEquals([phone.returnValue, Dingus.recorder(phone).calls.length], [2, 0]);
    assert(like(phone, (phone) => phone.calls.create(1)));
  });

  it("refuses bad input", () => {
    assertThrows(() => Dingus.spec(1), TypeError, "real object, function or class");
    assertThrows(() => Dingus.spec(Dingus()), TypeError, "real object, function or class");
    assertThrows(() => Dingus.spec([1]), TypeError, "list of names");
    assertThrows(() => Dingus.spec(() => {}, { instance: true }), TypeError, "not a class");
    assertThrows(() => Dingus.spec({}, { seal: true }), TypeError, '"sealed"?');
  });

  describe("of real things", () => {
    it("doubles URL", () => {
      const url = new (Dingus.spec(URL))("/a");
      url.searchParams.set("a", "b");
      assertInstanceOf(url, URL);
      assertThrows(() => url.pathName, TypeError, '"pathname"?');
    });

    it("doubles Response", async () => {
      const response = Dingus.spec(Response, { instance: true });
      Dingus.configure(response, { ok: true, json__returns: { id: 1 } });
      assertEquals([response.ok, await response.json()], [true, { id: 1 }]);
      assertThrows(() => response.jsno, TypeError, '"json"?');
    });

    it("doubles Map, which can be iterated", () => {
      const map = Dingus.spec(new Map());
      map[Symbol.iterator].returnValue = [["a", 1]];
      map.set("b", 2);
      assertEquals([new Map(map), map.set.callCount], [new Map([["a", 1]]), 1]);
      assertInstanceOf(map, Map);
      assertThrows(() => map.push, TypeError, "no such member");
    });

    it("doubles EventEmitter, as a base class too", () => {
      const Double = Dingus.spec(EventEmitter);
      class Job extends Double {
        run() {
          this.emit("done");
        }
      }
      const job = new Job();
      job.run();
      assertInstanceOf(job, EventEmitter);
      Double.returnValue.emit.assertCalledOnceWith("done");
      assertThrows(() => job.emitt, TypeError, '"emit"?');
    });

    it("doubles node:fs, and touches no file", () => {
      const double = Dingus.spec(fs);
      double.readFileSync("/no/such/file");
      double.readFileSync.assertCall("/no/such/file");
      assertThrows(() => double.readFileSynch, TypeError, '"readFileSync"?');
    });

    it("doubles the runtime's own namespace", () => {
      const double = Dingus.spec(globalThis.Deno ?? globalThis.Bun ?? process);
      const name = "Deno" in globalThis ? "readTextFile" : "Bun" in globalThis ? "file" : "chdir";
      double[name]("/no/such/file");
      assert(double.calls(name, "/no/such/file").once());
      assertThrows(() => double[`${name}x`], TypeError, `"${name}"?`);
    });

    it("doubles an instance, with its arrow-function fields", () => {
      const double = Dingus.spec(
        new class {
          #count = 0;
          bump = () => this.#count++;
        }(),
      );
      assertInstanceOf(double.bump(), Dingus);
    });

    it("doubles a promise, which can be awaited", async () => {
      const double = Dingus.spec(Promise.resolve());
      assertStrictEquals(await double, double);
    });
  });
});
