// @ts-nocheck: these tests misuse the library on purpose.
import { EventEmitter } from "node:events";
import fs from "node:fs";
import {
  assert,
  assertEquals,
  assertFalse,
  assertInstanceOf,
  assertStrictEquals,
  assertThrows,
  describe,
  it,
} from "../../deps.ts";
import { Dingus, like, returner } from "../../mod.ts";

class Counter {
  #count;
  label = "clicks";
  started = new Date(0);
  tags = ["a"];
  log = { write: (line) => `wrote ${line}` };
  constructor(count = 0) {
    this.#count = count;
  }
  peek = () => this.#count;
  get count() {
    return this.#count;
  }
  set count(count) {
    this.#count = count;
  }
  add(n) {
    if (n < 0) throw new RangeError("negative");
    return this.#count += n;
  }
  [Symbol.dispose]() {
    this.#count = -1;
  }
}
const lines = (dingus) => String(Dingus.history(dingus)).split("\n").filter(Boolean);

describe("Dingus.wrap", () => {
  it("passes calls on with the real object as this, and records them", () => {
    const counter = Dingus.wrap(new Counter());
    const { add } = counter;
    assertEquals([counter.add(2), add(1), counter.peek(), counter.log.write(1)], [
      2,
      3,
      3,
      "wrote 1",
    ]);
    assertEquals(counter.add.calls.map(({ returnValue }) => returnValue), [2, 3]);
    assertEquals(lines(counter).at(-1), "Counter.log.write(1)");
    assertThrows(() => counter.add.assertCall(9), Error, "no matching call");
  });

  it("passes on and records an error", () => {
    const counter = Dingus.wrap(new Counter());
    assertStrictEquals(assertThrows(() => counter.add(-1)), counter.calls[0].error);
  });

  it("passes on and records reads, writes and deletes", () => {
    const real = new Counter();
    const counter = Dingus.wrap(real, { name: "c" });
    counter.count = 5;
    delete counter.label;
    Object.defineProperty(counter, "extra", { value: 1, configurable: true });
    assertEquals([real.count, counter.count, "label" in real, real.extra], [5, 5, false, 1]);
    assertEquals(lines(counter), ["c.count = 5", "delete c.label", "c.extra = 1", "c.count"]);
    const quiet = Dingus.wrap(real, { reads: false });
    assertEquals([quiet.count, lines(quiet)], [5, []]);
  });

  it("gives back results, primitives and built-in data untouched", () => {
    const real = new Counter();
    const counter = Dingus.wrap(real);
    for (const key of ["label", "started", "tags", "missing"]) {
      assertStrictEquals(counter[key], real[key]);
    }
    assertStrictEquals(Dingus.wrap(() => real)(), real);
    assertEquals(Object.keys(counter), Object.keys(real));
  });

  it("passes on new, from a subclass too", () => {
    const Wrapped = Dingus.wrap(Counter);
    class Sub extends Wrapped {}
    const [made, sub] = [new Wrapped(4), new Sub(5)];
    assertEquals([made.add(1), sub.add(1)], [5, 6]);
    assertEquals([made instanceof Wrapped, made instanceof Dingus], [true, false]);
    assertInstanceOf(sub, Sub);
    assertEquals(Wrapped.calls("()").map(({ args }) => args), [[4], [5]]);
  });

  it("lets returnValue, sideEffect and when override the real call", () => {
    const real = new Counter();
    const { add } = Dingus.wrap(real);
    Dingus.when(add, 7).returnValue = "seven";
    add.sideEffect = (n) => n === 8 ? "eight" : Dingus.DEFAULT;
    assertEquals([add(7), add(8), add(1)], ["seven", "eight", 1]);
    add.returnValue = undefined;
    assertEquals([add(1), real.count], [undefined, 1]);
    add.returnValue = Dingus.DEFAULT;
    assertEquals(add(1), 2);
  });

  it("keeps configured members off the real object", () => {
    const real = new Counter();
    const counter = Dingus.configure(Dingus.wrap(real), { label: "fake", add__returns: 9 });
    assertEquals([counter.label, counter.add(1), real.label, real.add(1)], [
      "fake",
      9,
      "clicks",
      1,
    ]);
  });

  it("follows a real method that is swapped", () => {
    const real = { f: () => 1 };
    const wrapped = Dingus.wrap(real);
    wrapped.f();
    real.f = () => 2;
    assertEquals([wrapped.f(), wrapped.f.callCount], [2, 2]);
    wrapped.f = returner(3);
    assertEquals([real.f(), wrapped.f()], [3, 3]);
  });

  it("disposes the real object", () => {
    const real = new Counter();
    const counter = Dingus.wrap(real);
    {
      using _held = counter;
    }
    assertEquals([real.count, counter.calls(Symbol.dispose).length], [-1, 1]);
  });

  it("lets the real thing's member win, and still catches near misses", () => {
    const wrapped = Dingus.wrap({ calls: 3, f() {} });
    wrapped.f();
    assertEquals([wrapped.calls, Dingus.recorder(wrapped).calls.length], [3, 1]);
    assertThrows(() => wrapped.f.calledOnce, TypeError, "use assertCalledOnceWith");
  });

  it("works with like, where reads count only if expected", () => {
    const counter = Dingus.wrap(new Counter());
    counter.add(counter.count);
    assert(like(counter, (counter) => counter.add(0)));
    assert(like(counter, (counter) => (counter.count, counter.add(0))));
    assertFalse(like(counter, (counter) => (counter.label, counter.add(0))));
  });

  it("refuses a primitive", () => {
    assertThrows(() => Dingus.wrap("text"), TypeError, "real object, function or class");
  });

  describe("of real things", () => {
    it("wraps a Map", () => {
      const map = Dingus.wrap(new Map([["a", 1]]));
      map.set("b", 2);
      assertEquals([map.get("b"), map.size, [...map].length], [2, 2, 2]);
      assertInstanceOf(map, Map);
      map.get.assertCalledOnceWith("b");
    });

    it("wraps a URL", () => {
      const url = Dingus.wrap(new URL("http://localhost/a"));
      url.pathname = "/b";
      url.searchParams.set("q", "1");
      assertEquals([`${url}`, JSON.stringify(url)], [
        "http://localhost/b?q=1",
        '"http://localhost/b?q=1"',
      ]);
    });

    it("wraps a Response", async () => {
      const response = Dingus.wrap(Response.json({ id: 1 }));
      assertEquals([response.ok, await response.json()], [true, { id: 1 }]);
      response.json.assertCalledOnceWith();
    });

    it("wraps an EventEmitter", () => {
      const [emitter, listener] = [Dingus.wrap(new EventEmitter()), Dingus()];
      emitter.on("done", listener);
      emitter.emit("done", 1);
      listener.assertCalledOnceWith(1);
      assertEquals(emitter.calls.map(({ name }) => name), ["on", "emit"]);
    });

    it("wraps node:fs", async () => {
      const wrapped = Dingus.wrap(fs);
      assert(wrapped.statSync(".").isDirectory());
      assert((await wrapped.promises.stat(".")).isDirectory());
      wrapped.promises.stat.assertCalledOnceWith(".");
    });

    it("wraps the runtime's own namespace", () => {
      const real = globalThis.Deno ?? globalThis.Bun ?? process.getBuiltinModule("node:util");
      const wrapped = Dingus.wrap(real);
      assertEquals(wrapped.inspect(1), "1");
      wrapped.inspect.assertCalledOnceWith(1);
    });

    it("wraps a frozen object", () => {
      const wrapped = Dingus.wrap(Object.freeze({ f: () => 1, n: 2 }));
      assertEquals([wrapped.f(), { ...wrapped }.n, wrapped.f.callCount], [1, 2, 1]);
      assertThrows(() => wrapped.n = 3, TypeError);
    });
  });
});
