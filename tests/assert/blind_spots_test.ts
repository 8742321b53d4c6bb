// @ts-nocheck: these tests are wrong on purpose, and must not pass.
import { assert, assertEquals, assertMatch, assertThrows, describe, it } from "../../deps.ts";
import { Dingus, DontCare, like, patch, returner } from "../../mod.ts";
import { failure } from "../support/failure.ts";

describe("a member that is a plain function", () => {
  const doubles = {
    given: () => Dingus({ remove: () => 1 }),
    assigned: () => Object.assign(Dingus(), { remove: () => 1 }),
    "from a getter": () => Object.defineProperty(Dingus(), "remove", { get: () => () => 1 }),
    "from missing": () => Dingus({}, { missing: () => () => 1 }),
  };
  for (const [how, make] of Object.entries(doubles)) {
    it(`can't be asked about when ${how}`, () => {
      const d = make();
      d.remove();
      assertThrows(() => d.calls("remove"), TypeError, "records nothing");
    });
  }

  it("can be once a dingus has taken its place", () => {
    const d = Dingus({ remove: () => 1 });
    d.remove = Dingus.wrap(d.remove);
    assertEquals([d.remove(), d.calls("remove").length], [1, 1]);
  });

  it("can't be expected by like, nor can what a real result does", () => {
    const d = Dingus({ remove: () => 1, named: Dingus("named"), find__returns: new Map() });
    for (const script of [(d) => d.remove(), (d) => d.named.f(), (d) => d.find().get()]) {
      script(d);
      assertThrows(() => like(d, script, { partial: true }), TypeError, "could never find");
    }
  });
});

describe("a member that records elsewhere", () => {
  it("is found by its key, and stays out of the whole list", () => {
    const shared = returner(1);
    const d = Dingus({ named: Dingus("named"), a: shared, b: shared });
    d.named(1);
    d.b(2);
    assertEquals(d.calls("named", 1).map(({ name }) => name), ["named"]);
    assertEquals([d.calls("named", 2).length, d.calls("a").length, d.calls("b").length], [0, 1, 1]);
    assertEquals(d.calls().map(({ name }) => name), ["a"]);
  });

  it("is found after it was replaced, through a getter, and behind a wrap", () => {
    const d = Dingus();
    {
      using _f = patch(d, "f");
      d.f();
    }
    const named = Dingus("named");
    Object.defineProperty(d, "g", { get: () => named });
    const wrapped = Dingus.wrap({ h: Dingus("h") });
    d.g();
    wrapped.h();
    assertEquals([d.calls("f"), d.calls("g"), wrapped.calls("h")].map((c) => c.length), [1, 1, 1]);
  });
});

describe("a dingus that several tests share", () => {
  it("counts for each holder from when it became its member", () => {
    const table = { find: returner(1) };
    for (let test = 0; test < 3; test++) {
      const db = Dingus("db", table, { callable: false });
      db.assertNotCalled();
      db.find();
      assert(db.calls("find").once());
    }
  });
});

describe("a patch", () => {
  it("of an object answers for its members, and one of a function doesn't", () => {
    const app = Object.defineProperty({ mailer: {}, log() {} }, "db", {
      get: () => ({}),
      configurable: true,
    });
    for (const key of ["mailer", "db", "log"]) {
      using p = patch(app, key);
      p.assertNotCalled();
      app[key].send();
      assertEquals(p.callCount, key === "log" ? 0 : 1);
    }
  });

  it("that has wrapped a function refuses to answer for the calls in there", () => {
    const [net, given] = [{ get() {} }, returner()];
    const [p, same] = [patch(net, "get"), patch(net, "get", given)];
    for (const wrapped of [p(() => net.get()), same(() => net.get())]) wrapped();
    assertThrows(() => p.assertNotCalled(), TypeError, "first argument");
    same.assertCalledOnce();
    p.start();
    p.assertNotCalled();
    p.stop();
  });
});

describe("an uncallable dingus", () => {
  class Mailer {
    send() {}
  }

  it("answers for its members", () => {
    const mailer = Dingus.spec(Mailer, { instance: true });
    mailer.send;
    mailer.assertNotCalled();
    assertEquals([mailer.called, mailer.callCount], [false, 0]);
    mailer.send("ada");
    assertMatch(failure(() => mailer.assertNotCalled()), /Mailer\.send\("ada"\)/);
    assertEquals([mailer.called, mailer.callCount, mailer.calls("()").length], [true, 1, 1]);
    assertEquals(mailer.assertCall("ada").name, "send");
    failure(() => mailer.assertCall("bob"));
  });

  it("does so at any depth, and for named ones, but refuses where it can't see", () => {
    const make = (members) => Dingus(members, { callable: false });
    const [deep, named] = [make({}), make({ f: Dingus("f") })];
    deep.a.b.call(null);
    named.f();
    assertEquals([deep.callCount, named.callCount], [1, 1]);
    assertThrows(() => make({ f() {} }).assertNotCalled(), TypeError, "records nothing");
  });
});

describe("a path that skips a call", () => {
  function used() {
    const db = Dingus("db");
    db.table("t").drop();
    db.from("t").where(1).remove();
    return db;
  }

  it("fails, and points to the right one", () => {
    const db = used();
    const paths = {
      "db.table.returnValue.drop": db.table.drop,
      "db.from.returnValue.where.returnValue.remove": db.from.returnValue.where.remove,
    };
    for (const [right, wrong] of Object.entries(paths)) {
      for (const check of [() => wrong.assertNotCalled(), () => wrong.assertCall()]) {
        assert(failure(check).includes(`Ask ${right}.`));
      }
    }
    failure(() => db.from.where.remove.assertNotCalled());
  });

  it("is refused by every other way of asking", () => {
    const db = used();
    const { drop } = db.table;
    for (const ask of [() => drop.called, () => drop.callCount, () => drop.calls]) {
      assertThrows(ask, TypeError, "db.table.returnValue.drop");
    }
    assertThrows(() => db.table.calls("drop"), TypeError, "db.table.returnValue.drop");
  });

  it("is caught at a root, and through a configured result", () => {
    const [fetch, db] = [Dingus("fetch"), Dingus("db", { table__returns: Dingus("table") })];
    fetch("/").json();
    db.table().drop();
    failure(() => fetch.json.assertNotCalled());
    failure(() => db.table.drop.assertNotCalled());
  });

  it("is not suspected where nothing was called there, or the member is known", () => {
    used().table.create.assertNotCalled();
    class Model {
      static save() {}
      save() {}
    }
    for (const Double of [Dingus.spec(Model), Dingus({ save: Dingus() })]) {
      new Double().save();
      Double.save.assertNotCalled();
    }
  });
});

describe("an argument that the test builds by calling a dingus", () => {
  function used() {
    const [sdk, send] = [Dingus("sdk"), Dingus("send")];
    send(new sdk.Delete("all"));
    send({ batch: [sdk.query("a").limit(sdk.size(1))] });
    return { sdk, send };
  }

  it("matches only if the code made a matching call", () => {
    const { sdk, send } = used();
    send.assertCall(new sdk.Delete("all"));
    send.assertCall(new sdk.Delete(DontCare));
    send.assertCall(new sdk.Delete());
    send.assertCall(sdk.Delete.returnValue);
    assertMatch(
      failure(() => send.assertCall(new sdk.Delete("one"))),
      /built an argument with new sdk\.Delete\("one"\).*\n +new sdk\.Delete\("all"\)$/,
    );
  });

  it("is checked at any depth, along a chain, and in a filter", () => {
    const { sdk, send } = used();
    const having = (...batch) => DontCare.having({ batch });
    send.assertCalledWith({ batch: [sdk.query("a").limit(sdk.size(1))] });
    failure(() => send.assertCalledWith({ batch: [sdk.query("b").limit(sdk.size(1))] }));
    failure(() => send.assertCalledWith(having(sdk.query("a").limit(sdk.size(2)))));
    assertEquals(send.calls("()", new sdk.Delete("all")).length, 1);
    assertEquals(send.calls("()", new sdk.Delete("one")).length, 0);
  });

  it("needs the code's call to come first, and takes no earlier check's for the code's", () => {
    const { sdk, send } = used();
    new sdk.Delete("later");
    failure(() => send.assertCall(new sdk.Delete("later")));
    failure(() => send.assertCall(new sdk.Delete("one")));
    send(new sdk.Delete("all"));
    failure(() => send.assertCall(new sdk.Delete("one")));
  });

  it("is checked in like's function too", () => {
    const [s3, sdk] = [Dingus("s3"), Dingus("sdk")];
    s3.send(new sdk.Delete("a", s3.config()));
    const script = (key) => (s3) => s3.send(new sdk.Delete(key, s3.config()));
    for (const key of ["wrong", "wrong"]) {
      assertMatch(failure(() => like.assert(s3, script(key))), /built an argument with/);
    }
    for (const key of ["a", DontCare]) like.assert(s3, script(key));
  });

  it("is not suspected by an assertion that was read before the code ran", () => {
    const [sdk, send] = Dingus.many(2);
    const { assertCall } = send;
    send(sdk.make(1));
    sdk.make(2);
    assertEquals(assertCall(sdk.make.returnValue).args, [sdk.make.returnValue]);
  });
});

describe("a name that reads as a check", () => {
  const hintFor = (name) => assertThrows(() => Dingus().f[name], TypeError).message;

  it("is a near miss, by its words or by a slip", () => {
    const misses = {
      assertLastCalledWith: "assertCalledWith",
      assertAwaitedOnce: "assertCalledOnce",
      assertNoCalls: "assertNotCalled",
      called_with: "assertCall",
      hasBeenCalled: "assertCall",
      assertCaledWith: "assertCalledWith",
      returnvalue: "returnValue",
      sideEfect: "sideEffect",
      callcount: "callCount",
      callCuont: "callCount",
      returnValuue: "returnValue",
      toHaveReturnedTimes: "calls",
      assertReturned: "calls",
      assert_has_awaits: "like.assert",
      any_call: "assertCall",
    };
    for (const [wrong, right] of Object.entries(misses)) {
      assertMatch(hintFor(wrong), new RegExp(`use ${right}`));
      assertThrows(() => Dingus()[wrong] = 1, TypeError, `use ${right}`);
    }
  });

  it("never gets the opposite check as its hint", () => {
    const negatives = "assertNotCalledYet assertNeverAwaited assertUncalled assertNtCalled " +
      "assertWasNotCalled neverCalledWith notCalled assert_not_awaited assertZeroCalls";
    for (const name of negatives.split(" ")) assertMatch(hintFor(name), /use assertNotCalled/);
  });

  it("is not a real API's name", () => {
    const names = "assertQueue assertExchange assertCallable assertNotNull onCall callTool " +
      "returnValues sideEffects ReturnValue calledNumber assetCount lastUpdated allCount";
    for (const name of names.split(" ")) assert(Dingus()[name] instanceof Dingus, name);
  });
});

describe("what only looks like a look", () => {
  it("is refused: Jest's lists, and a Request that could match no other", () => {
    const fetch = Dingus("fetch");
    const request = (path) => new Request(`http://localhost/${path}`);
    fetch(request("a"));
    assertThrows(() => fetch.mock.results, TypeError, "use calls");
    fetch.assertNotCalledWith(request("b"));
    assertThrows(() => fetch.assertNotCalledWith(request("a")), TypeError, "DontCare.having");
  });
});

describe("what would be ignored", () => {
  it("is refused as an argument, but forEach may add its own", () => {
    const [a, b] = Dingus.many(2);
    a();
    const calls = [
      () => Dingus.reset(a, b),
      () => Dingus.reset(a, { returnValue: true }),
      () => Dingus.history(a, b),
      () => Dingus.configure(a, {}, { port: 1 }),
      () => patch.spy(Math, "max", () => 1),
      () => patch(Math, "max", 1, {}, 2),
    ];
    for (const call of calls) assertThrows(call, TypeError);
    for (const list of [[a], new Set([a]), new Map([["a", a]])]) {
      assert(a.called);
      list.forEach(Dingus.reset);
      a.assertNotCalled();
      a();
    }
  });

  it("is refused on the then of a result, until that is assigned", async () => {
    const result = Dingus("db").select();
    assertThrows(() => result.then.sideEffect = () => {}, TypeError, "assign then itself");
    assertThrows(() => result.catch.called, TypeError, "assign catch itself");
    assertThrows(() => result.calls("then"), TypeError, "assign then itself");
    result.then = Dingus({ sideEffect: (resolve) => resolve(1) });
    assertEquals([await result, result.calls("then").length], [1, 1]);
  });
});

describe("what Deno's std asks", () => {
  it("finds returned and self on a call", () => {
    const d = Dingus({ f: returner(2) });
    d.f();
    assertEquals([d.f.calls[0].returned, d.f.calls[0].self], [2, d]);
  });

  it("finds a matcher by its base class, and none in a value that has equals", () => {
    class AsymmetricMatcher {}
    class Text extends AsymmetricMatcher {
      equals(other) {
        return other.length > 0;
      }
    }
    class Id {
      value = 1;
      equals() {
        return true;
      }
    }
    const d = Dingus();
    for (const value of ["x", "", null]) d.f(value);
    assertEquals([d.calls("f", new Text()).length, d.calls("f", new Id()).length], [1, 0]);
  });

  it("finds DontCare within such a matcher, which takes only its own kind", () => {
    class AsymmetricMatcher {
      constructor(value) {
        this.value = value;
      }
    }
    class First extends AsymmetricMatcher {
      equals([first]) {
        return this.value instanceof AsymmetricMatcher && this.value.equals(first);
      }
    }
    const d = Dingus();
    for (const n of [1, 2]) d.f([n]);
    assertEquals(d.calls("f", new First(DontCare.where((n) => n > 1))).length, 1);
  });
});
