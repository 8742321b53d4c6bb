// @ts-nocheck: these tests misuse the library on purpose. `tests/types/` checks its types.
import {
  afterEach,
  assert,
  assertEquals,
  assertFalse,
  assertInstanceOf,
  assertMatch,
  assertNotStrictEquals,
  assertRejects,
  assertStrictEquals,
  assertStringIncludes,
  assertThrows,
  describe,
  it,
} from "./deps.ts";
import * as library from "./mod.ts";
import { failure } from "./tests/support/failure.ts";

const { Dingus, DontCare, isolate, like, patch, returner } = library;

const lines = (dingus) => String(Dingus.history(dingus)).split("\n").filter(Boolean);

function matches(wanted, actual) {
  const f = Dingus();
  f(actual);
  return f.calls("()", wanted).length === 1;
}

describe("Dingus", () => {
  it("is one of exactly six exports", () => {
    const names = ["Dingus", "DontCare", "isolate", "like", "patch", "returner"];
    assertEquals(Object.keys(library).sort(), names);
  });

  describe("when made", () => {
    it("works with or without new, and is an instance of Dingus", () => {
      for (const d of [Dingus(), new Dingus(), Dingus().a.b(), Dingus({}, { callable: false })]) {
        assert(d instanceof Dingus);
      }
      for (const other of [{}, () => {}, null, 1, Object.create(Dingus())]) {
        assertFalse(other instanceof Dingus);
      }
    });

    it("numbers unnamed dinguses", () => {
      const [a, b] = Dingus.many(2);
      assertMatch(String(a), /^<Dingus dingus_\d+>$/);
      assertNotStrictEquals(String(a), String(b));
      assertEquals(Dingus.many(0), []);
    });

    it("refuses bad input with the fix", () => {
      assertThrows(() => Dingus(() => 1), TypeError, "set sideEffect");
      assertThrows(() => Dingus("d", [1]), TypeError, "must be an object");
      assertThrows(() => Dingus("d", {}, { read: true }), TypeError, 'Did you mean "reads"?');
      assertThrows(() => Dingus("d", {}, 1), TypeError, "must be an object");
      assertThrows(() => Dingus("d", {}, { missing: 1 }), TypeError, "function of the key");
      assertThrows(() => Dingus.many(-1), TypeError, "0 or more");
      assertThrows(() => Dingus.history({}), TypeError, "needs a dingus");
    });
  });

  describe("when read, called and written", () => {
    it("gives the same child each time, named by its path", () => {
      const d = Dingus("root");
      assertStrictEquals(d.x, d.x);
      assertNotStrictEquals(d.x, d.y);
      assertEquals([d.x, d["a b"], d[0], d.f().g].map(String), [
        "<Dingus root.x>",
        '<Dingus root["a b"]>',
        "<Dingus root[0]>",
        "<Dingus root.f().g>",
      ]);
    });

    it("gives its returnValue for any arguments, with or without new", () => {
      const d = Dingus("root");
      assertStrictEquals(d(1), d.returnValue);
      assertStrictEquals(new d(2), d.returnValue);
      assertEquals(String(d()), "<Dingus root()>");
    });

    it("gives back what was assigned, untouched", () => {
      class Secret {
        #value = 1;
        read() {
          return this.#value;
        }
      }
      for (const value of [0, "", false, null, undefined, NaN, new Date(), new Secret()]) {
        const d = Dingus();
        d.x = value;
        Object.defineProperty(d, "y", { value });
        d.returnValue = value;
        for (const got of [d.x, d.y, d()]) assertStrictEquals(got, value);
      }
    });

    it("honours defined accessors and read-only members", () => {
      const d = Dingus();
      let stored = 1;
      Object.defineProperty(d, "x", { get: () => stored, set: (v) => stored = v * 2 });
      Object.defineProperty(d, "fixed", { value: 1, configurable: false });
      d.x = 2;
      assertEquals(d.x, 4);
      assertThrows(() => d.fixed = 2, TypeError);
      assertThrows(() => delete d.fixed, TypeError);
      assertEquals(d.fixed, 1);
    });

    it("lacks a deleted member until it is assigned", () => {
      const d = Dingus();
      assert("x" in d);
      delete d.x;
      assertEquals([d.x, "x" in d], [undefined, false]);
      d.x = 1;
      assertEquals([d.x, "x" in d], [1, true]);
    });

    it("treats name, reset, like and toString as ordinary members", () => {
      const d = Dingus("d");
      d.name();
      d.reset();
      d.like(1);
      assertEquals(d.toString("hex"), "<Dingus d>");
      assertEquals(lines(d), ["d.name()", "d.reset()", "d.like(1)", 'd.toString("hex")']);
    });

    it("goes on recording when frozen", () => {
      for (const callable of [true, false]) {
        const d = Dingus("d", { port: 1 }, { callable });
        d.before();
        assertStrictEquals(Object.freeze(d), d);
        assert(Object.isFrozen(d));
        d.before(1);
        d.after(2);
        assertEquals(lines(d), ["d.before()", "d.before(1)", "d.after(2)"]);
        assertEquals([d.port, String(d), d instanceof Dingus], [1, "<Dingus d>", true]);
      }
    });

    it("lets a walk over all its own keys end, as in a deep freeze", () => {
      const deepFreeze = (value) => {
        if (Object.isFrozen(value)) return;
        Object.freeze(value);
        for (const key of Reflect.ownKeys(value)) deepFreeze(value[key]);
      };
      const d = Dingus();
      d.f();
      Object.defineProperty(d.f, "prototype", { writable: false });
      deepFreeze(d);
      d.f();
      assertEquals(d.f.callCount, 2);
    });

    it("never lets __proto__ touch a prototype", () => {
      const d = Dingus(JSON.parse('{ "__proto__": { "polluted": 1 } }'));
      assertEquals(d.__proto__, { polluted: 1 });
      assertInstanceOf(d.polluted, Dingus);
      assertEquals({}.polluted, undefined);
    });
  });

  describe("when converted", () => {
    it("prints its name, recording nothing and creating no member", () => {
      const d = Dingus("root");
      const { inspect } = process.getBuiltinModule("node:util");
      const native = globalThis.Deno?.inspect ?? globalThis.Bun?.inspect ?? inspect;
      for (
        const text of [String(d), `${d}`, inspect(d), native(d), JSON.parse(JSON.stringify(d))]
      ) {
        assertEquals(text, "<Dingus root>");
      }
      assertEquals([lines(d), Object.keys(d)], [[], []]);
    });

    it("counts as 1, but as its name after a binary plus, and records both", () => {
      const d = Dingus("d");
      assertEquals([d * 2, +d, d < 3, "id-" + d], [2, 1, true, "id-<Dingus d>"]);
      assertEquals(d.calls(Symbol.toPrimitive, "number").length, 3);
      assertEquals(d.calls(Symbol.toPrimitive, "default").length, 1);
    });

    it("takes a configured value or text", () => {
      const d = Dingus();
      d[Symbol.toPrimitive].returnValue = 7;
      assertEquals([d * 2, d + 1], [14, 8]);
      assertEquals(`${Dingus({ toString__returns: "text" })}`, "text");
      assertEquals(`${Dingus({ toString: () => "own" })}`, "own");
    });

    it("has a length of 1 unless assigned", () => {
      assertEquals([Dingus().length, Dingus({ length: 0 }).length], [1, 0]);
    });
  });

  describe("when iterated or disposed", () => {
    it("yields one dingus, the same on every pass", async () => {
      const d = Dingus();
      const [item, ...others] = d;
      assertInstanceOf(item, Dingus);
      assertEquals(others, []);
      assertStrictEquals([...d][0], item);
      assertStrictEquals(d[0], item);
      const awaited = await Array.fromAsync(d);
      assertEquals(awaited.length, 1);
      assertStrictEquals(awaited[0], item);
    });

    it("serves a configured array on every pass, and an iterator once", async () => {
      const d = Dingus();
      d[Symbol.iterator].returnValue = [1, 2];
      assertEquals([[...d], [...d], await Array.fromAsync(d)], [[1, 2], [1, 2], [1, 2]]);
      d[Symbol.iterator].returnValue = new Set([3]).values();
      assertEquals([[...d], [...d]], [[3], []]);
      d[Symbol.asyncIterator].returnValue = (async function* () {
        yield 4;
      })();
      assertEquals(await Array.fromAsync(d), [4]);
      d[Symbol.iterator].returnValue = 5;
      assertThrows(() => [...d], TypeError, "must give an iterable");
    });

    it("records disposal, and lets errors through", async () => {
      const d = Dingus();
      assertThrows(() => {
        using _resource = d;
        throw new RangeError("inside");
      }, RangeError);
      await assertRejects(async () => {
        await using _resource = d;
        throw new RangeError("inside");
      }, RangeError);
      assert(d.calls(Symbol.dispose).once());
      assert(d.calls(Symbol.asyncDispose).once());
    });

    it("has no other symbol unless assigned", () => {
      const [d, key] = [Dingus(), Symbol("key")];
      assertEquals([d[key], key in d, d[Symbol.toStringTag]], [undefined, false, undefined]);
      d[key] = 1;
      assertEquals(d[key], 1);
    });
  });

  describe("when awaited", () => {
    it("gives that same dingus, and records nothing", async () => {
      const d = Dingus("d");
      assertStrictEquals(await d, d);
      assertStrictEquals(await d.f(), d.f.returnValue);
      assertStrictEquals(await (async () => await d.f.returnValue)(), d.f.returnValue);
      assertStrictEquals((await Promise.all([d.f.returnValue]))[0], d.f.returnValue);
      assertStrictEquals(await Promise.race([d.f.returnValue]), d.f.returnValue);
      assertEquals(lines(d), ["d.f()"]);
    });

    it("gives real promises from then, catch and finally of a result", async () => {
      const result = Dingus().f();
      const chained = result.then((value) => [value]);
      assertInstanceOf(chained, Promise);
      assertStrictEquals((await chained)[0], result);
      assertStrictEquals(await result.catch(() => "caught"), result);
      let ran = false;
      assertStrictEquals(await result.finally(() => ran = true), result);
      assert(ran);
    });

    it("has no then elsewhere, unless assigned", () => {
      assertEquals([Dingus().then, Dingus().a.then, Dingus({ then: 1 }).then], [
        undefined,
        undefined,
        1,
      ]);
    });
  });

  describe("when used as a class or a function", () => {
    it("lets a subclass keep its methods and fields, and records the rest", () => {
      const d = Dingus("d");
      class A extends d.Base {
        #hidden = 2;
        field = 1;
        constructor() {
          super("x");
        }
        own() {
          this.count = this.field + this.#hidden;
          super.inherited(this.count);
        }
      }
      const [a, b] = [new A(), new A()];
      a.own();
      assertEquals([a.count, Object.keys(b), a instanceof A, {} instanceof A], [
        3,
        ["field"],
        true,
        false,
      ]);
      assert(a instanceof d.Base);
      assertEquals(lines(d).slice(0, 3), [
        'new d.Base("x")',
        'new d.Base("x")',
        "d.Base().inherited(3)",
      ]);
    });

    it("has only what new returns as its instances, unless configured", () => {
      const d = Dingus();
      assertEquals([new d() instanceof d, {} instanceof d, d.x instanceof d], [true, false, false]);
      d[Symbol.hasInstance].returnValue = true;
      assert({} instanceof d);
    });

    it("records call, apply and bind as calls of the function", () => {
      const [d, self] = [Dingus(), {}];
      d.f.returnValue = 5;
      assertEquals([d.f.call(self, 1), d.f.apply(self, [2]), d.f.bind(self, 3)(4)], [5, 5, 5]);
      assertEquals(d.calls("f").map((call) => call.args), [[1], [2], [3, 4]]);
      assert(d.calls("f").every((call) => call.thisValue === self));
    });

    it("keeps two bindings apart", () => {
      const f = Dingus();
      const [one, two] = [f.bind("a", 1), f.bind("b", 2)];
      two();
      one();
      new two();
      assertEquals(f.calls("()").map((call) => call.args), [[2], [1], [2]]);
      assertEquals(f.calls("()").map((call) => call.isNew), [false, false, true]);
    });

    it("also records them as ordinary methods", () => {
      const [rpc, stmt] = Dingus.many(2);
      rpc.call.returnValue = "pong";
      assertEquals(rpc.call("ping"), "pong");
      stmt.bind(1).first();
      rpc.apply({ change: 1 }, { force: true });
      assert(rpc.calls("call", "ping").once());
      assert(rpc.calls("apply", { change: 1 }, { force: true }).once());
      stmt.bind.assertCalledOnceWith(1);
      stmt.bind.returnValue.first.assertCalledOnceWith();
    });
  });

  describe("when sniffed", () => {
    it("lacks the probes at every depth, unless assigned", () => {
      const probes = ["asymmetricMatch", "$$typeof", "nodeType", "_isMockFunction"];
      for (const key of [...probes, "@@__IMMUTABLE_ITERABLE__@@"]) {
        assertEquals([Dingus()[key], Dingus().a()[key], key in Dingus()], [
          undefined,
          undefined,
          false,
        ]);
        assertEquals(Dingus({ [key]: 1 })[key], 1);
      }
    });

    it("keeps its insides out of a failed comparison's message", () => {
      const { message } = assertThrows(() => assertEquals([Dingus().a.b()], [1]));
      assert(message.length < 500, message);
    });

    it("equals itself and nothing else", () => {
      for (const callable of [true, false]) {
        const make = () => Dingus("same", {}, { callable });
        const d = make();
        assertEquals([d], [d]);
        for (const other of [make(), {}, () => {}]) {
          assertThrows(() => assertEquals([d], [other]));
          assertThrows(() => assertEquals([other], [d]));
        }
      }
    });
  });

  describe("when given members", () => {
    it("takes values, returners, __returns and returnValue, recording none", () => {
      const db = Dingus("db", { port: 1, find: returner([]), count__returns: 3, returnValue: 5 });
      assertStrictEquals(Dingus.configure(db, { host: "h", size__returns: 0 }), db);
      assertEquals(lines(db), []);
      assertEquals([db.port, db.find(), db.count(), db(), db.host, db.size()], [
        1,
        [],
        3,
        5,
        "h",
        0,
      ]);
      assertEquals(db.calls.map((call) => call.name), ["find", "count", "()", "size"]);
    });

    it("keeps a getter as a getter", () => {
      let count = 0;
      const d = Dingus({
        get next() {
          return ++count;
        },
      });
      assertEquals([count, d.next, d.next], [0, 1, 2]);
    });

    it("keeps set and touched members through a spread, and no control member", () => {
      const d = Dingus({ port: 1, returnValue: 2 });
      d.touched();
      d.calls;
      assertEquals(Object.keys({ ...d }), ["port", "touched"]);
      Object.assign({}, d).touched(1);
      d.touched.assertCalledWith(1);
    });
  });

  describe("when it adopts", () => {
    it("gives an unnamed dingus its place's name and shows its calls", () => {
      const d = Dingus("d", { x: returner(5) });
      d.f.returnValue = Dingus();
      d.x();
      d.f().g();
      assertEquals(String(d.x), "<Dingus d.x>");
      assertEquals(lines(d), ["d.x()", "d.f()", "d.f().g()"]);
    });

    it("shows the earlier calls of the dingus too", () => {
      const [d, f] = Dingus.many(2);
      f();
      assertEquals(d.calls.length, 0);
      d.f = f;
      assertEquals(d.calls.length, 1);
    });

    it("leaves a named dingus, or one with a parent, independent", () => {
      const d = Dingus("d", { named: Dingus("named"), child: Dingus().child });
      d.named();
      d.child();
      assertEquals([lines(d), String(d.named)], [[], "<Dingus named>"]);
    });

    it("shows order across doubles that are attached", () => {
      const [all, db, mail] = [Dingus("all"), Dingus("db"), Dingus("mail")];
      db.open();
      Dingus.attach(all, "db", db);
      Dingus.attach(all, "send", mail.send);
      mail.send(1);
      db.close();
      assertEquals(lines(all), ["all.db.open()", "all.send(1)", "all.db.close()"]);
      assertEquals(lines(mail), ["mail.send(1)"]);
      assertThrows(() => Dingus.attach(db.a, "b", all), TypeError, "own descendant");
      assertThrows(() => Dingus.attach(all, {}, db), TypeError, "member's key");
    });

    it("never adopts an ancestor, so a fluent builder works", () => {
      const q = Dingus();
      q.where.returnValue = q;
      assertStrictEquals(q.where(1).where(2), q);
      assertEquals(q.where.callCount, 2);
      assertMatch(String(q), /^<Dingus dingus_\d+>$/);
    });
  });

  describe("when given options", () => {
    it("is an object with callable: false, and its children are functions", () => {
      const d = Dingus("d", {}, { callable: false });
      assertEquals([typeof d, typeof d.f], ["object", "function"]);
      assertThrows(() => d(), TypeError);
    });

    it("asks missing for unset string keys", () => {
      const missing = (key) => key === "usual" ? Dingus.DEFAULT : key.length;
      const d = Dingus("d", { set: 0 }, { missing });
      assertEquals([d.four, d.set, d[Symbol("s")], d.then], [4, 0, undefined, undefined]);
      assertEquals(String(d.usual.deeper), "<Dingus d.usual.deeper>");
    });

    it("keeps and records a dingus that missing makes", () => {
      const d = Dingus("d", {}, { missing: () => returner(1) });
      assertEquals(d.f() + d.f(), 2);
      assertEquals(d.f.callCount, 2);
    });

    it("holds the very arguments, or deep copies with copyArgs", () => {
      const [plain, copying] = [Dingus(), Dingus({ f: Dingus() }, { copyArgs: true })];
      const batch = { rows: [1], owner: plain };
      for (const d of [plain.f, copying.f, copying.a().b]) d(batch);
      batch.rows.length = 0;
      assertStrictEquals(plain.f.calls[0].args[0], batch);
      copying.f.assertCall({ rows: [1], owner: plain });
      copying.a().b.assertCall({ rows: [1], owner: plain });
    });

    it("puts reads in the history with reads: true, but not the test's own", () => {
      const d = Dingus("d", { port: 1 }, { reads: true });
      d.port;
      d.a.b;
      d.calls;
      String(d);
      assertEquals(lines(d), ["d.port", "d.a", "d.a.b"]);
    });
  });

  describe("when given a sideEffect", () => {
    it("runs a function with this and the arguments, falling back on DEFAULT", () => {
      const d = Dingus({ f__returns: "usual" });
      d.f.sideEffect = function (n) {
        return n ? [this, n] : Dingus.DEFAULT;
      };
      assertEquals([d.f(1), d.f(0)], [[d, 1], "usual"]);
    });

    it("throws an Error or an Error class, and still records the call", () => {
      const [d, error] = [Dingus(), new RangeError("no")];
      d.sideEffect = error;
      assertStrictEquals(assertThrows(() => d(1)), error);
      d.sideEffect = SyntaxError;
      assertThrows(() => d(2), SyntaxError);
      assertEquals(d.calls.map((call) => call.threw), [true, true]);
      assertStrictEquals(d.calls[0].error, error);
    });

    it("gives one item of an iterable a call, then a clear error", () => {
      const items = [1, new RangeError("no"), undefined];
      for (const given of [items, items.values()]) {
        const d = Dingus("d", { sideEffect: given });
        assertEquals(d(), 1);
        assertThrows(() => d(), RangeError);
        assertEquals(d(), undefined);
        assertThrows(() => d(), Error, "<Dingus d> ran out after 3 items");
      }
    });

    it("is cleared by undefined or null, and refuses a plain value", () => {
      for (const nothing of [undefined, null]) {
        const d = Dingus({ sideEffect: Error, returnValue: 1 });
        assertStrictEquals(d.sideEffect, Error);
        d.sideEffect = nothing;
        assertEquals([d(), d.sideEffect], [1, undefined]);
      }
      assertThrows(() => Dingus().sideEffect = "text", TypeError, "set returnValue");
    });

    it("records calls in the order in which they began", () => {
      const d = Dingus("d");
      let seenEarly;
      d.outer.sideEffect = () => {
        seenEarly = d.calls[0];
        d.inner();
        return 7;
      };
      d.outer();
      assertEquals(lines(d), ["d.outer()", "d.inner()"]);
      assertEquals(seenEarly.returnValue, 7);
    });
  });

  describe("when given rules", () => {
    it("answers matching calls by the latest rule, and others as usual", () => {
      const find = returner("usual");
      Dingus.when(find, DontCare, 1).returnValue = "any";
      Dingus.when(find, "ada", DontCare).returnValue = "ada";
      Dingus.when(find, "bad").sideEffect = RangeError;
      assertEquals([find("ada", 1), find("bob", 1), find("ada")], ["ada", "any", "usual"]);
      assertThrows(() => find("bad"), RangeError);
    });

    it("gives a rule a result of its own to configure", () => {
      const table = Dingus();
      Dingus.when(table, "users").returnValue.count.returnValue = 2;
      assertEquals(table("users").count(), 2);
      assertInstanceOf(table("posts").count(), Dingus);
    });

    it("refuses a misspelt setting", () => {
      assertThrows(() => Dingus.when(Dingus()).returns = 1, TypeError, "set returnValue");
    });
  });

  describe("when its control members are used", () => {
    it("lets an assigned member win, while the recorder keeps them all", () => {
      const d = Dingus({ calls: 3 });
      d.called = "yes";
      d(1);
      const recorder = Dingus.recorder(d);
      assertEquals([d.calls, d.called, recorder.called, recorder.calls.length], [
        3,
        "yes",
        true,
        1,
      ]);
      assertEquals(Object.keys(recorder).length, 13);
      recorder.returnValue = 2;
      assertEquals(d(), 2);
      failure(() => recorder.assertNotCalled());
    });

    it("empties the record on reset, also from above, and keeps configuration", () => {
      const d = Dingus("d");
      const calls = d.calls;
      d.a.returnValue = 1;
      d.a();
      d.a.b.c = 2;
      d.other();
      assertEquals(calls.length, 2);
      Dingus.reset(d.a);
      assertEquals([lines(d), calls.length, d.a.called], [["d.other()"], 1, false]);
      assertEquals([d.a(), d.a.b.c], [1, 2]);
    });

    it("has one sentinel a name, equal only to itself", () => {
      const { sentinel } = Dingus;
      assertStrictEquals(sentinel.a, sentinel.a);
      assertEquals(`${sentinel.a}`, "sentinel.a");
      assert(matches(sentinel.a, sentinel.a));
      assertFalse(matches(sentinel.a, sentinel.b));
      assertThrows(() => assertEquals(sentinel.a, sentinel.b));
      assertThrows(() => sentinel.c = 1, TypeError, "reading it makes it");
    });

    it("throws at a near miss, read or written, with the right spelling", () => {
      const misses = {
        assretCalledWith: "assertCalledWith",

        asertNotCalled: "assertNotCalled",
        assertWasCalledTwice: "assertCall",
        assert_call: "assertCall",
        return_value: "returnValue",
        calledOnce: "assertCalledOnceWith",
        calledWith: "assertCall",
        mockReturnValue: "returnValue",
        toHaveBeenCalled: "assertCall",
      };
      for (const [wrong, right] of Object.entries(misses)) {
        assertThrows(() => Dingus().f[wrong], TypeError, `use ${right}.`);
        assertThrows(() => Dingus().f[wrong] = 1, TypeError, `use ${right}.`);
      }
      assertThrows(() => Dingus().mock.calls, TypeError, "use calls.");
    });

    it("lets real APIs and declared members through", () => {
      const d = Dingus({ calledOnce: 1 });
      for (const name of ["assert", "assertQueue", "assertEqual", "assertAll"]) d[name]();
      assertEquals([d.calls.length, d.calledOnce], [4, 1]);
    });
  });

  describe("when asked for its calls", () => {
    function used() {
      const d = Dingus("d");
      d.find("ada", 1).first();
      d(0);
      d.find("bob", 2);
      d.deep.er();
      return d;
    }

    it("lists its own and its direct members', in order", () => {
      assertEquals([...used().calls].map((call) => call.name), ["find", "()", "find"]);
    });

    it("is a live list that reads as an array", () => {
      const d = Dingus();
      const { calls } = d;
      assertEquals([calls.length, calls[0], calls.once()], [0, undefined, undefined]);
      d.a(1);
      assertStrictEquals(calls.once(), calls[0]);
      d.b(2);
      assertEquals([calls.length, calls.at(-1).args, calls.once()], [2, [2], undefined]);
      assertEquals([1 in calls, 2 in calls], [true, false]);
    });

    it("is read-only", () => {
      const { calls } = used();
      for (const change of [() => calls.pop(), () => calls.length = 0, () => delete calls[0]]) {
        assertThrows(change, TypeError, "read-only");
      }
      assertEquals(calls.length, 3);
    });

    it("filters by name, then by exact arguments, into a real array", () => {
      const d = used();
      assert(Array.isArray(d.calls()));
      const queries = [[], ["find"], ["()"], ["find", "ada", DontCare], ["find", "ada"], ["no"]];
      assertEquals(queries.map((query) => d.calls(...query).length), [3, 2, 1, 1, 0, 0]);
      assertEquals(d.calls("no"), []);
      // The assertEquals of Deno's std would count `once` as a key.
      if ("Deno" in globalThis) assertEquals(Reflect.ownKeys(d.calls("no")), ["length"]);
    });

    it("gives the call from once and one only if there is exactly one", () => {
      const d = used();
      assertEquals(d.calls("()").once().args, [0]);
      assertStrictEquals(d.calls("()").one(), d.calls[1]);
      assertEquals([d.calls("find").once(), d.calls("no").one()], [undefined, undefined]);
    });

    it("refuses a filter that could never find anything", () => {
      assertThrows(() => used().calls("deep.er"), TypeError, "direct members only");
      assertThrows(() => used().calls({ id: 1 }), TypeError, "a member's name");
    });

    it("describes each call", () => {
      const d = Dingus({ f__returns: 2 });
      d.f(1);
      const made = new d.C();
      assertEquals({ ...d.calls[0] }, {
        name: "f",
        args: [1],
        returnValue: 2,
        thisValue: d,
        isNew: false,
        threw: false,
        error: undefined,
      });
      assertEquals([...d.calls[0]], ["f", [1], 2]);
      assertEquals([d.calls[1].isNew, d.calls[1].returnValue], [true, made]);
    });

    it("keeps the calls of a member that was replaced", () => {
      const d = Dingus();
      d.f(1);
      d.f = returner(2);
      d.f(2);
      assertEquals(d.calls("f").length, 2);
    });

    it("counts only its own calls in called and callCount", () => {
      const d = used();
      assertEquals([d.callCount, d.find.callCount, d.deep.called, d.called], [1, 2, false, true]);
    });
  });

  describe("when asserted on", () => {
    function calledWith(...calls) {
      const { f } = Dingus("d");
      for (const args of calls) f(...args);
      return f;
    }

    it("holds assertCall when some call matches, and returns that call", () => {
      const f = calledWith([1], [2]);
      assertStrictEquals(f.assertCall(2), f.calls[1]);
      assertStrictEquals(f.assertCall(), f.calls[0]);
      failure(() => f.assertCall(3));
      failure(() => f.assertCall(1, DontCare));
      failure(() => calledWith().assertCall());
      failure(() => calledWith([]).assertCall(undefined));
    });

    it("holds assertCalledWith when the last call matches exactly", () => {
      const f = calledWith([1], [2]);
      f.assertCalledWith(2);
      calledWith([]).assertCalledWith();
      failure(() => f.assertCalledWith(1));
      failure(() => f.assertCalledWith());
      failure(() => calledWith().assertCalledWith());
    });

    it("holds assertCalledOnceWith when the only call matches exactly", () => {
      calledWith([1]).assertCalledOnceWith(1);
      failure(() => calledWith([1]).assertCalledOnceWith(2));
      failure(() => calledWith([1]).assertCalledOnceWith());
      failure(() => calledWith([1], [1]).assertCalledOnceWith(1));
      failure(() => calledWith().assertCalledOnceWith());
    });

    it("holds assertNotCalled when there is no call", () => {
      calledWith().assertNotCalled();
      failure(() => calledWith([]).assertNotCalled());
      assertThrows(() => calledWith().assertNotCalled(1), TypeError, "takes no arguments");
    });

    it("doesn't count a member's calls", () => {
      const d = Dingus();
      d.f(1);
      d.assertNotCalled();
      failure(() => d.assertCall(1));
    });

    it("shows what was wanted and recorded, and where the nearest call differs", () => {
      const f = calledWith(["users", { name: "ada" }], ["posts", 1]);
      assertEquals(failure(() => f.assertCall("users", { name: "bob" })).split("\n"), [
        "d.f has no matching call.",
        "Wanted:",
        '    d.f("users", { name: "bob" })',
        "Recorded 2 calls:",
        '  > d.f("users", { name: "ada" })',
        '    d.f("posts", 1)',
        'Argument 2 differs at .name: wanted "bob", got "ada"',
      ]);
    });

    it("names the members that were called instead", () => {
      const d = Dingus("d");
      d.send();
      assertStringIncludes(failure(() => d.sned.assertCall()), 'were called: "send"');
    });

    it("shows the part at which two long strings differ", () => {
      const start = "x".repeat(5000);
      const message = failure(() => calledWith([start + "a" + start]).assertCall(start + "b"));
      assertMatch(message, /- +"…x{30}b",\n\+ +"…x{30}ax+"…,\n {36}\^/);
    });

    it("starts the stack at the caller's line", () => {
      const { stack } = assertThrows(() => {
        calledWith().assertCall();
      });
      assertStringIncludes(stack.split("\n").find((line) => /^\s+at /.test(line)), "mod_test.ts");
    });

    it("stays short however many or large the values, and runs no getter", () => {
      let [deep, ran] = [{}, false];
      for (let i = 0; i < 10_000; i++) deep = { deep };
      const huge = {
        deep,
        list: Array(100_000).fill("line\n".repeat(1000)),
        get trap() {
          return ran = true;
        },
      };
      huge.self = huge;
      const f = calledWith(...Array.from({ length: 1000 }, (_, i) => [i, huge]));
      const message = failure(() => f.assertCall(500, 0));
      assert(message.split("\n").length < 30 && message.length < 5000, message);
      assertStringIncludes(message, "> d.f(500, ");
      assertFalse(ran);
    });
  });

  describe("when asked for its history", () => {
    it("lists everything done to it and its descendants, one line of code each", () => {
      const db = Dingus("db");
      db.find("ada").limit(1);
      db.config.port = 80;
      delete db.cache;
      "key" in db;
      new db(2);
      const history = Dingus.history(db);
      assertEquals(history, [
        { kind: "call", path: "find", args: ["ada"] },
        { kind: "call", path: "find().limit", args: [1] },
        { kind: "set", path: "config.port", args: [80] },
        { kind: "delete", path: "cache", args: [] },
        { kind: "has", path: "key", args: [] },
        { kind: "new", path: "", args: [2] },
      ]);
      assertEquals(
        String(history),
        'db.find("ada")\ndb.find().limit(1)\ndb.config.port = 80\ndelete db.cache\n"key" in db\n' +
          "new db(2)",
      );
      assertEquals(Dingus.history(db.find).map((entry) => entry.path), ["", "().limit"]);
    });
  });
});

describe("DontCare", () => {
  it("matches any value that is there, at any depth", () => {
    for (const value of [1, undefined, null, {}, Dingus()]) assert(matches(DontCare, value));
    assert(matches({ a: [DontCare] }, { a: [undefined] }));
    assert(matches(new Map([[DontCare, 1]]), new Map([["k", 1]])));
    assertFalse(matches({ a: DontCare }, {}));
    assertFalse(matches([DontCare], []));
  });

  it("is an ordinary value on the recorded side", () => {
    assertFalse(matches(1, DontCare));
  });

  it("matches what a predicate accepts", () => {
    const big = DontCare.where((n) => n > 5);
    assertEquals([matches({ n: big }, { n: 6 }), matches({ n: big }, { n: 5 })], [true, false]);
    assertThrows(() => DontCare.where(5), TypeError, "needs a function");
    const promising = DontCare.where(() => Promise.resolve(false));
    assertThrows(() => matches(promising, 1), TypeError, "always truthy");
  });

  it("matches an object that has some keys", () => {
    const some = DontCare.having({ a: 1, b: DontCare });
    assert(matches(some, { a: 1, b: 2, c: 3 }));
    assert(matches(DontCare.having({ method: "GET" }), new Request("http://localhost/")));
    for (const other of [{ a: 1 }, { a: 2, b: 2 }, null, "a", Dingus({ a: 1 })]) {
      assertFalse(matches(some, other));
    }
    assertFalse(matches(DontCare.having({ a: { b: 1 } }), { a: { b: 1, c: 2 } }));
    assertThrows(() => DontCare.having("a"), TypeError, "object of keys");
  });

  it("matches the rest of an argument list or array", () => {
    const f = Dingus();
    f(1, 2, 3);
    f.assertCall(1, DontCare.rest);
    f.assertCall(1, 2, 3, DontCare.rest);
    failure(() => f.assertCall(2, DontCare.rest));
    failure(() => f.assertCall(1, 2, 3, 4, DontCare.rest));
    const open = [1, DontCare.rest];
    assertEquals([[1], [1, 2, 3], [], [2]].map((a) => matches(open, a)), [
      true,
      true,
      false,
      false,
    ]);
  });

  it("refuses rest anywhere but last", () => {
    assertThrows(() => Dingus().assertCall(DontCare.rest, 1), TypeError, "must come last");
    assertThrows(() => matches({ a: DontCare.rest }, { a: 1 }), TypeError, "must come last");
    assertThrows(() => matches([DontCare.rest, 1], [1, 1]), TypeError, "must come last");
  });

  it("prints as it was written", () => {
    const wanted = [DontCare, DontCare.having({ a: 1 }), DontCare.where(isNaN), DontCare.rest];
    assertStringIncludes(
      failure(() => Dingus("f").assertCall(...wanted)),
      "f(DontCare, DontCare.having({ a: 1 }), DontCare.where(isNaN), DontCare.rest)",
    );
  });

  describe("where there is no matcher", () => {
    class Point {
      constructor(x) {
        this.x = x;
      }
    }
    class Secret {
      #value;
      constructor(value) {
        this.#value = value;
      }
    }
    const cycle = (value) => {
      const node = { value };
      return node.self = node;
    };
    const key = Symbol("key");
    const byContent = {
      "primitives": (n) => n,
      "arrays": (n) => [0, [n]],
      "plain objects": (n) => ({ a: { b: n } }),
      "symbol keys": (n) => ({ [key]: n }),
      "instances": (n) => new Point(n),
      "dates": (n) => new Date(n),
      "regular expressions": (n) => new RegExp("a", n === 1 ? "g" : "i"),
      "error messages": (n) => new Error(`${n}`),
      "error causes": (n) => new Error("same", { cause: n }),
      "aggregated errors": (n) => new AggregateError([n], "same"),
      "error fields": (n) => Object.assign(new Error("same"), { code: n }),
      "DOM exceptions": (n) => new DOMException("same", n === 1 ? "AbortError" : "DataError"),
      "map keys": (n) => new Map([[{ n }, 0]]),
      "map values": (n) => new Map([[0, { n }]]),
      "sets": (n) => new Set([0, { n }]),
      "URLs": (n) => new URL(`http://localhost/${n}`),
      "search parameters": (n) => new URLSearchParams({ n }),
      "headers": (n) => new Headers({ n }),
      "buffers": (n) => new Uint8Array([n]).buffer,
      "typed arrays": (n) => new Float64Array([0, n]).subarray(1),
      "data views": (n) => new DataView(new Uint8Array([n]).buffer),
      "boxed primitives": (n) => Object(n),
      "cycles": cycle,
    };
    for (const [name, make] of Object.entries(byContent)) {
      it(`compares ${name} by content`, () => {
        assertEquals([matches(make(1), make(1)), matches(make(1), make(2))], [true, false]);
      });
    }

    it("takes as equal what differs only in form", () => {
      const vm = process.getBuiltinModule("node:vm");
      const pairs = [
        [NaN, NaN],
        [0, -0],
        [{ a: 1, b: 2 }, { b: 2, a: 1 }],
        [{ a: 1 }, Object.assign(Object.create(null), { a: 1 })],
        [{ a: [new Date(1)] }, vm.runInNewContext("({ a: [new Date(1)] })")],
        [new Set([1, 2]), new Set([2, 1])],
        [new Date(NaN), new Date(NaN)],
      ];
      for (const [a, b] of pairs) assert(matches(a, b) && matches(b, a), `${pairs.length}: ${a}`);
    });

    it("tells apart what only looks alike", () => {
      const pairs = [
        [1, "1"],
        [null, undefined],
        [{}, { a: undefined }],
        [[], {}],
        [[1], [1, undefined]],
        [Array(1), Array(2)],
        [new Point(1), { x: 1 }],
        [
          new Point(1),
          new (class Point extends Object {
            x = 1;
          })(),
        ],
        [new Error("a"), new TypeError("a")],
        [new Uint8Array(1), new Int8Array(1)],
        [new Uint8Array(1), new Uint8Array(2)],
        [new Set([1]), new Set([1, 2])],
        [new Set([{ a: 1 }, { a: 1 }]), new Set([{ a: 1 }, { a: 2 }])],
      ];
      pairs.forEach(([a, b], i) => assertFalse(matches(a, b) || matches(b, a), `pair ${i}`));
    });

    it("compares by identity what has no visible state", () => {
      const makers = [
        () => () => {},
        () => Dingus("same"),
        () => Dingus("same", { a: 1 }, { callable: false }),
        () => Promise.resolve(),
        () => new Secret(1),
        () => new Request("http://localhost/"),
        () => new WeakMap(),
      ];
      for (const make of makers) {
        const value = make();
        assertEquals([matches(value, value), matches(value, make())], [true, false], `${make}`);
      }
    });

    it("finds a pairing of set items whenever one exists", () => {
      assert(matches(new Set([DontCare, 1]), new Set([1, 2])));
      assertFalse(matches(new Set([DontCare, 3]), new Set([1, 2])));
    });

    it("doesn't take a pair for equal because it was tried before", () => {
      const [one, two] = [new Point(1), new Point(2)];
      assertFalse(
        matches([new Set([one, new Point(2)]), one], [new Set([two, new Point(1)]), two]),
      );
    });

    it("compares values nested 10,000 deep", () => {
      const nest = (value) => {
        for (let i = 0; i < 10_000; i++) value = i % 2 ? { value } : new Set([value]);
        return value;
      };
      assertEquals([matches(nest(1), nest(1)), matches(nest(1), nest(2))], [true, false]);
    });
  });
});

describe("returner", () => {
  it("makes an unnamed dingus that returns a value", () => {
    const f = returner(0);
    assertEquals([f(), returner()(), f.callCount], [0, undefined, 1]);
    assertEquals(String(Dingus("d", { f }).f), "<Dingus d.f>");
  });

  it("resolves with a real promise", async () => {
    const promise = returner.resolves(1)();
    assertInstanceOf(promise, Promise);
    assertEquals(await promise, 1);
  });

  it("rejects at the call, never before", async () => {
    const f = returner.rejects(new RangeError("no"));
    await new Promise((resolve) => setTimeout(resolve));
    await assertRejects(() => f(), RangeError, "no");
    await assertRejects(() => returner.rejects(SyntaxError)(), SyntaxError);
  });

  it("throws anything, and records the call", () => {
    const f = returner.throws("text");
    assertEquals([assertThrows(() => f()), f.calls[0].threw], ["text", true]);
  });
});

describe("like", () => {
  /** A dingus whose members, named by the letters, were called in turn. */
  function played(letters, d = Dingus("d")) {
    for (const letter of letters) d[letter]();
    return d;
  }
  const alike = (actual, expected, options) =>
    like(played(actual), (d) => played(expected, d), options);

  it("holds for the same calls, with matching arguments, in the same order", () => {
    const db = Dingus("db");
    db.find("users", { id: 1 }).first();
    assert(like(db, (db) => db.find("users", { id: DontCare }).first()));
    const others = [
      (db) => db.find("users", { id: 2 }).first(),
      (db) => db.find("users").first(),
      (db) => db.find("users", DontCare).last(),
      (db) => db.find("users", DontCare),
      (db) => db.find("users", DontCare).first().more(),
      (db) => new db.find("users", DontCare).first(),
      (db) => db.find("users", DontCare) && db.first(),
      () => {},
    ];
    for (const other of others) assertFalse(like(db, other), `${other}`);
    assertEquals([alike("ab", "ab"), alike("ab", "ba"), alike("", "")], [true, false, true]);
  });

  it("compares with another dingus, whatever its name", () => {
    assert(like(played("ab"), played("ab", Dingus("other"))));
    assertFalse(like(played("ab"), played("ac", Dingus("other"))));
  });

  it("compares an argument from its own tree by path", () => {
    const db = Dingus("db");
    db.commit({ tx: db.begin() });
    assert(like(db, (db) => db.commit({ tx: db.begin() })));
    assertFalse(like(db, (db) => db.begin() && db.commit({ tx: db.other })));
  });

  it("follows configured results, fluent ones too", () => {
    const q = Dingus("q", { begin__returns: 7 });
    q.where.returnValue = q;
    q.where(1).where(2).commit(q.begin());
    assert(like(q, (q) => q.where(1).where(2).commit(q.begin())));
    assertFalse(like(q, (q) => q.where(1).where(3).commit(q.begin())));
    const db = Dingus("db", { begin__returns: 7 });
    db.commit(db.begin() + 1);
    assertFalse(like(db, (db) => db.commit(db.begin())));
  });

  it("counts a write, delete, in or hook only where the expected side has one", () => {
    const d = Dingus("d");
    d.port = 1;
    d.mode = "on";
    delete d.gone;
    "key" in d;
    [...d.rows];
    d.f();
    assert(like(d, (d) => d.f()));
    assert(like(d, (d) => (d.mode = "on", delete d.gone, "key" in d, [...d.rows], d.f())));
    const others = [(d) => d.mode = "off", (d) => delete d.port, (d) => "no" in d, (d) => [...d]];
    for (const other of others) assertFalse(like(d, (d) => (other(d), d.f())), `${other}`);
  });

  it("counts a read where reads are recorded and expected", () => {
    const d = Dingus("d", {}, { reads: true });
    d.port;
    d.a.f();
    assert(like(d, (d) => d.a.f()));
    assert(like(d, (d) => (d.port, d.a.f())));
    assertFalse(like(d, (d) => (d.host, d.a.f())));
  });

  it("accepts either reading of call and bind", () => {
    const d = Dingus("d");
    d.f.call(null, 1);
    d.g.bind(null, 2)(3);
    assert(like(d, (d) => (d.f(1), d.g(2, 3))));
    assert(like(d, (d) => (d.f.call(null, 1), d.g.bind(null, 2)(3))));
    assertFalse(like(d, (d) => (d.f(2), d.g(2, 3))));
    assertFalse(like(d, (d) => d.f(1)));
  });

  it("reaches a member that has taken a control member's name", () => {
    const phone = Dingus("phone", { calls: Dingus() });
    phone.calls.create("ada");
    assert(like(phone, (phone) => phone.calls.create("ada")));
    assertFalse(like(phone, (phone) => phone.calls.create("bob")));
  });

  it("lets other calls come anywhere with partial", () => {
    const verdicts = ["ac", "ca", "aa"].map((part) => alike("abc", part, { partial: true }));
    assertEquals(verdicts, [true, false, false]);
  });

  it("lets other calls come only before and after with consecutive", () => {
    const verdicts = ["ab", "bc", "ac"].map((part) => alike("aabc", part, { consecutive: true }));
    assertEquals(verdicts, [true, true, false]);
  });

  it("allows any order with anyOrder, alone or with the others", () => {
    const anyOrder = true;
    assertEquals(["cab", "ab", "abb"].map((all) => alike("abc", all, { anyOrder })), [
      true,
      false,
      false,
    ]);
    assert(alike("abc", "ca", { anyOrder, partial: true }));
    assertFalse(alike("abc", "cc", { anyOrder, partial: true }));
    assert(alike("abc", "cb", { anyOrder, consecutive: true }));
    assertFalse(alike("abc", "ca", { anyOrder, consecutive: true }));
  });

  it("finds a valid pairing whenever one exists", () => {
    const f = Dingus();
    f(1);
    f(2);
    assert(like(f, (f) => (f(DontCare), f(1)), { anyOrder: true }));
    assertFalse(like(f, (f) => (f(1), f(1)), { anyOrder: true }));
  });

  it("refuses what could never fail, or makes no sense", () => {
    const d = played("a");
    assertThrows(() => like(d, () => {}, { partial: true }), TypeError, "could never fail");
    assertThrows(() => like(d, Dingus(), { consecutive: true }), TypeError, "could never fail");
    assertThrows(() => like({}, d), TypeError, "needs a dingus");
    assertThrows(() => like(d, {}), TypeError, "a dingus or a function");
    assertThrows(() => like(d, async (d) => await d.a()), TypeError, "plain function");
    assertThrows(() => like(d, (d) => d.a(), { partly: true }), TypeError, '"partial"');
    const both = { partial: true, consecutive: true };
    assertThrows(() => like(d, (d) => d.a(), both), TypeError, "not both");
  });

  it("asserts with a line diff", () => {
    const db = Dingus("db");
    db.begin();
    db.insert({ name: "ada" });
    db.commit();
    like.assert(db, (db) => db.commit(), { partial: true });
    const message = failure(() =>
      like.assert(db, (db) => (db.begin(), db.insert({ name: "bob" }), db.commit(), db.end()))
    );
    assertEquals(message.split("\n"), [
      "db is not like the expected conversation.",
      "(- wanted but not recorded, + recorded but not wanted)",
      "  db.begin()",
      '- db.insert({ name: "bob" })',
      '+ db.insert({ name: "ada" })',
      "  db.commit()",
      "- db.end()",
      'Argument 1 differs at .name: wanted "bob", got "ada"',
    ]);
  });

  it("keeps the diff of a long conversation short, and on the difference", () => {
    const [before, after] = ["a".repeat(2000), "b".repeat(2000)];
    for (const options of [{}, { partial: true }, { anyOrder: true }]) {
      const message = failure(() =>
        like.assert(played(`${before}x${after}`), (d) => played(`${before}y${after}`, d), options)
      );
      assert(message.split("\n").length < 50, message);
      assertStringIncludes(message, "- d.y()\n+ d.x()");
    }
  });
});

describe("patch", () => {
  afterEach(() => patch.stopAll());
  const own = Object.getOwnPropertyDescriptors;

  it("replaces a global with a dingus named after it, until disposed", () => {
    const real = fetch;
    {
      using p = patch("fetch");
      assertStrictEquals(fetch, p.value);
      assertStrictEquals(p.original, real);
      assertEquals(String(p.value), "<Dingus fetch>");
    }
    assertStrictEquals(fetch, real);
  });

  it("follows a dotted path, from globalThis or a node: built-in", () => {
    const fs = process.getBuiltinModule("node:fs");
    const real = fs.readFileSync;
    patch("Math.random", returner(4));
    patch("node:fs.readFileSync", returner("x"));
    assertEquals([Math.random(), fs.readFileSync("none")], [4, "x"]);
    patch.stopAll();
    assertStrictEquals(fs.readFileSync, real);
    assert(Math.random() < 1);
  });

  it("takes an object or a path, and a key", () => {
    const clock = { now: 1, zone: "UTC" };
    patch(clock, "now", 2);
    patch.object(clock, "zone", "CET");
    assertEquals(clock, { now: 2, zone: "CET" });
    assertStrictEquals(patch("console", "table").value, console.table);
    assertStrictEquals(patch("node:os", "uptime").value, process.getBuiltinModule("os").uptime);
    assertInstanceOf(console.table, Dingus);
  });

  it("makes a dingus for DEFAULT, but takes undefined as a value", () => {
    const target = { a: 1, b: 1 };
    patch(target, "a", Dingus.DEFAULT);
    patch(target, "b", undefined);
    assertInstanceOf(target.a, Dingus);
    assertEquals(target.b, undefined);
  });

  it("stops and starts again, harmlessly twice", () => {
    const target = { a: 1 };
    const p = patch(target, "a", 2);
    p.stop();
    target.a = 3;
    p.stop();
    assertEquals([target.a, p.start(), p.start(), target.a], [3, 2, 2, 2]);
    p.stop();
    assertEquals(target.a, 3);
  });

  it("adds a missing member with create, and removes it afterwards", () => {
    const target = {};
    patch(target, "a", 1, { create: true });
    patch(target, "b", { create: true });
    patch("madeUp", { create: true });
    assertEquals([target.a, target.b instanceof Dingus, "madeUp" in globalThis], [1, true, true]);
    patch.stopAll();
    assertEquals([own(target), "madeUp" in globalThis], [{}, false]);
  });

  it("restores descriptors exactly, and runs no getter", () => {
    let reads = 0;
    const target = Object.defineProperties({}, {
      accessor: { get: () => ++reads, configurable: true },
      readOnly: { value: 1, configurable: true },
      pinned: { value: 1, writable: true, enumerable: true },
    });
    const before = own(target);
    for (const key of Object.keys(before)) patch(target, key, "new");
    assertEquals([target.accessor, target.readOnly, target.pinned], ["new", "new", "new"]);
    assertEquals(Object.keys(target), ["pinned"]);
    patch.stopAll();
    assertEquals([own(target), reads], [before, 0]);
  });

  it("leaves no own copy of an inherited member", () => {
    const map = new Map();
    patch(map, "get", returner(1));
    assertEquals([map.get(), new Map().get()], [1, undefined]);
    patch.stopAll();
    assertEquals(own(map), {});
  });

  it("lets overlapping patches stop in any order", () => {
    const target = { a: 0 };
    const [first, second, third] = [1, 2, 3].map((value) => patch(target, "a", value));
    const seen = [first, third, second].map((p) => (p.stop(), target.a));
    assertEquals(seen, [3, 2, 0]);
  });

  it("patches a member of a dingus without recording it", () => {
    const d = Dingus("d", { port: 1, returnValue: 1 });
    patch(d, "port", 2);
    patch(d, "returnValue", 2);
    assertEquals([d.port, d.returnValue], [2, 2]);
    patch.stopAll();
    assertEquals([d.port, d.returnValue, lines(d)], [1, 1, []]);
  });

  it("leaves a deleted member of a dingus deleted", () => {
    const d = Dingus();
    delete d.gone;
    patch(d, "gone", 1, { create: true }).stop();
    assertFalse("gone" in d);
  });

  it("lets a dingus adopt its member's unnamed replacement", () => {
    const d = Dingus();
    patch(d, "f", returner(1));
    d.f();
    assert(d.calls("f").once());
  });

  it("leaves an array as long as it was", () => {
    const list = [1];
    patch(list, 3, 2, { create: true }).stop();
    assertEquals(list, [1]);
  });

  it("refuses what it can't patch, changing nothing", () => {
    const target = { send: 1 };
    const refusals = [
      [["consoel.log"], 'Did you mean "console"?'],
      [["console.lgo"], 'Did you mean "log"?'],
      [["console", "lgo"], 'Did you mean "log"?'],
      [[target, "sned"], 'Did you mean "send"?'],
      [[target, "send", 2, { creat: true }], 'Did you mean "create"?'],
      [[target], "give a member's key"],
      [[Object.freeze({ a: 1 }), "a"], "frozen"],
      [[library, "DontCare"], "patch.module()"],
      [["node:fs"], "patch.module()"],
      [["node:nothing.a"], "Check its spelling"],
      [["Math.PI.x"], "not an object"],
      [["console..log"], "names joined by dots"],
      [["process.exit(1).x"], "not an object"],
      [[null, "a"], "an object or a path"],
    ];
    for (const [args, hint] of refusals) assertThrows(() => patch(...args), TypeError, hint);
    assertEquals(target, { send: 1 });
  });

  it("never touches a prototype through __proto__", () => {
    const target = {};
    assertThrows(() => patch("Math.__proto__.polluted", 1, { create: true }), TypeError);
    assertThrows(() => patch(target, "__proto__", { polluted: 1 }), TypeError);
    patch(target, "__proto__", { polluted: 1 }, { create: true });
    assertEquals([target.polluted, {}.polluted], [undefined, undefined]);
  });

  describe("when handed a function", () => {
    it("is undone now, and applied afresh round each call, with the replacement first", () => {
      const target = { f: "real" };
      const wrapped = patch(target, "f")(function named(f, extra) {
        assertStrictEquals(target.f, f);
        return [this, f, extra];
      });
      assertEquals([target.f, wrapped.name, wrapped.length], ["real", "named", 1]);
      const [[self, first, extra], [, second]] = [wrapped.call("self", 1), wrapped()];
      assertEquals([self, extra, target.f], ["self", 1, "real"]);
      assertNotStrictEquals(first, second);
    });

    it("is undone when the call throws", () => {
      const target = { f: "real" };
      assertThrows(patch(target, "f", 1)(returner.throws(RangeError)), RangeError);
      assertEquals(target.f, "real");
    });

    it("stays until the call settles", async () => {
      const target = { f: "real" };
      const wrapped = patch(target, "f", "fake")(async (_f, fail) => {
        await new Promise((resolve) => setTimeout(resolve));
        if (fail) throw new RangeError(target.f);
        return target.f;
      });
      assertEquals([await wrapped(), target.f], ["fake", "real"]);
      await assertRejects(() => wrapped(true), RangeError, "fake");
      assertEquals(target.f, "real");
    });

    it(
      "wraps a test",
      patch("fetch")(async (fetch) => {
        await globalThis.fetch("http://localhost/");
        fetch.assertCalledOnceWith("http://localhost/");
      }),
    );

    it("refuses anything else, and is undone all the same", () => {
      const target = { f: "real" };
      assertThrows(() => patch(target, "f")(1), TypeError, "can wrap a function");
      assertThrows(() => patch(target, "f")(function* () {}), TypeError, "generator");
      assertThrows(() => patch(target, "f")(class {}), TypeError, "no method starts with");
      assertEquals(target.f, "real");
    });
  });
});

describe("isolate", () => {
  afterEach(() => patch.stopAll());

  class Shop {
    total = 5;
    charge() {
      throw new Error("The real card was charged");
    }
    label() {
      return "real";
    }
    checkOut() {
      this.charge(this.label());
    }
  }

  it("replaces every other member, inherited methods included, and restores them", () => {
    const shop = new Shop();
    {
      using others = isolate(shop, "checkOut");
      shop.checkOut();
      assertEquals(Object.keys(others.value).sort(), ["charge", "label", "total"]);
      others.value.charge.assertCalledOnceWith(others.value.label.returnValue);
      assertEquals(others.original.total, 5);
      assertEquals(new Shop().label(), "real");
    }
    assertEquals(Reflect.ownKeys(shop), ["total"]);
    assertThrows(() => shop.checkOut(), Error, "real card");
  });

  it("leaves a name or a list of names real", () => {
    const [one, two] = [new Shop(), new Shop()];
    isolate(one, "checkOut", { exclude: "label" });
    isolate(two, "checkOut", { exclude: ["label", "total"] });
    one.checkOut();
    one.charge.assertCall("real");
    assertEquals([two.label(), two.total], ["real", 5]);
  });

  it("takes a path", () => {
    const os = process.getBuiltinModule("node:os");
    const { type, uptime } = os;
    const others = isolate("node:os.type", { exclude: "EOL" });
    const during = [os.type, os.uptime];
    others.stop();
    assertEquals(during, [type, others.value.uptime]);
    assertStrictEquals(os.uptime, uptime);
  });

  it("skips what can't be replaced, and a class's own workings", () => {
    class Tools {
      static a() {}
      static b() {}
    }
    Object.defineProperty(Tools, "fixed", { value: 1 });
    assertEquals(Object.keys(isolate(Tools, "a").value), ["b"]);
  });

  it("wraps a function as a patch does", () => {
    const shop = new Shop();
    const run = isolate(shop, "checkOut")(({ charge }) => (shop.checkOut(), charge.callCount));
    assertEquals([run(), run(), shop.label()], [1, 1, "real"]);
  });

  it("refuses globalThis, misspelt names and fixed objects", () => {
    const shop = new Shop();
    assertThrows(() => isolate("fetch"), TypeError, "within globalThis");
    assertThrows(() => isolate(globalThis, "fetch"), TypeError, "within globalThis");
    assertThrows(() => isolate(shop, "checkout"), TypeError, 'Did you mean "checkOut"?');
    assertThrows(() => isolate(shop, "label", { exclude: "totl" }), TypeError, '"total"?');
    assertThrows(() => isolate(shop, "label", { exclude: {} }), TypeError, "list of names");
    assertThrows(() => isolate(Object.freeze({ a: 1, b: 2 }), "a"), TypeError, "frozen");
    assertThrows(() => isolate(library, "like"), TypeError, "patch.module()");
    assertEquals(shop.total, 5);
  });
});
