// @ts-nocheck: these tests misuse the library on purpose.
import {
  assertEquals,
  assertInstanceOf,
  assertRejects,
  assertStrictEquals,
  assertThrows,
  describe,
  it,
} from "../../deps.ts";
import { Dingus, DontCare, returner } from "../../mod.ts";

describe("Dingus.answer", () => {
  it("has a verb for each way of answering, and keeps the dingus and its record", async () => {
    const db = Dingus("db");
    const { find } = db;
    find();
    const error = new RangeError("no");
    Dingus.answer(find).returns(error);
    assertStrictEquals(find(), error);
    Dingus.answer(find).resolves(1);
    assertEquals([await find().then((n) => n + 1), find.returnValue], [2, 1]);
    Dingus.answer(find).throws("text");
    assertEquals(assertThrows(find), "text");
    Dingus.answer(find).rejects(RangeError);
    await assertRejects(find, RangeError);
    Dingus.answer(find).runs(function (n) {
      return [this, n];
    });
    assertEquals([db.find(1), db.find.callCount], [[db, 1], 6]);
  });

  it("calls back the last function at once, and gives its result", () => {
    const [read, first] = Dingus.many(2);
    Dingus.answer(read).callsBack(null, "text");
    assertEquals(read(first, (...args) => args, "last"), [null, "text"]);
    first.assertNotCalled();
    assertThrows(() => read("path"), TypeError, 'got no function in ("path")');
  });

  it("replaces the standing answer, however that was set", () => {
    const doubles = [
      Dingus({ sideEffect: Error, returnValue: 0 }),
      returner.resolves(0),
      returner.rejects(Error),
      Dingus.wrap(() => 0),
    ];
    for (const d of doubles) {
      Dingus.answer(d).returns(1);
      assertEquals([d(), d.sideEffect], [1, undefined]);
    }
  });

  it("is replaced by a later returnValue or sideEffect", () => {
    const d = Dingus();
    Dingus.answer(d).throws(Error);
    d.returnValue = 1;
    assertEquals(d(), 1);
    Dingus.answer(d).resolves(2);
    d.sideEffect = () => Dingus.DEFAULT;
    assertInstanceOf(d(), Dingus);
  });

  it("leaves an async function's spec async, and lets DEFAULT bring back the usual", async () => {
    const d = Dingus.spec(async () => {});
    Dingus.answer(d).once.throws(RangeError).returns(1);
    await assertRejects(d, RangeError);
    assertEquals(await d().then(String), "1");
    const wrapped = Dingus.wrap(() => "real");
    Dingus.answer(wrapped).returns(1).once.resolves(Dingus.DEFAULT).returns(Dingus.DEFAULT);
    assertEquals([await wrapped(), wrapped()], ["real", "real"]);
  });

  it("gives one-off answers first, in order, and then what there was", () => {
    const d = Dingus({ sideEffect: ["a", "b"] });
    Dingus.when(d, "ruled").returns("rule");
    Dingus.answer(d).once.returns(1).once.returns(2);
    Dingus.when(d, DontCare).once.returns(3);
    assertEquals([d("ruled"), d(), d(), d("ruled"), d("ruled"), d(0)], [1, 2, "a", 3, "rule", "b"]);
  });

  it("reads and sets returnValue and sideEffect, as the dingus does", () => {
    const d = Dingus();
    const answer = Dingus.answer(d).runs(isNaN);
    assertEquals([answer.sideEffect, answer.returnValue, answer.other], [
      isNaN,
      d.returnValue,
      undefined,
    ]);
    answer.returnValue = 1;
    assertEquals([d(), answer.once.once], [1, undefined]);
  });

  it("gives a copy a queue of its own", () => {
    const d = returner(0);
    Dingus.answer(d).once.returns(1);
    assertEquals([Dingus.copy(d)(), Dingus.deepCopy(d)(), d(), d()], [1, 1, 1, 0]);
  });

  it("adopts an unnamed result", () => {
    const d = Dingus("d");
    Dingus.answer(d.f).returns(Dingus());
    assertEquals(String(d.f()), "<Dingus d.f()>");
  });

  it("refuses bad input, and leaves the dingus as it was", () => {
    const [d, object] = [returner(0), Dingus({}, { callable: false })];
    Dingus.when(d, 1).returns("rule");
    const refusals = [
      [() => Dingus.answer(() => {}), "needs a dingus"],
      [() => Dingus.answer(object), "can't be called"],
      [() => Dingus.when(object, 1).returns(1), "can't be called"],
      [() => Dingus.answer(d, "x"), "would ignore"],
      [() => Dingus.answer(d).once.runs(1), "needs a function"],
      [() => Dingus.when(d, 1).runs(1), "needs a function"],
      [() => Dingus.answer(d).returns(1, 2), "would ignore 2"],
      [() => Dingus.answer(d).resolves = 1, "set returnValue"],
      [() => Dingus.answer(d).once.returnValue = 1, "use a verb"],
    ];
    for (const [work, hint] of refusals) assertThrows(work, TypeError, hint);
    assertEquals([d(), d(1)], [0, "rule"]);
  });
});

describe("Dingus.reset", () => {
  function answered() {
    const d = Dingus({ port: 1, later: returner.resolves(1), f__returns: 1 });
    d.a().b.sideEffect = Error;
    Dingus.when(d.f, 1).returns(2);
    Dingus.answer(d.f).once.returns(3);
    return d;
  }

  it("keeps answers and queues", () => {
    const d = answered();
    Dingus.reset(d);
    assertEquals([d.f(), d.f(1), d.f()], [3, 2, 1]);
  });

  it("forgets them at every depth with answers, and keeps members", () => {
    const d = answered();
    Dingus.reset(d, { answers: true });
    assertEquals([d.port, d.calls.length], [1, 0]);
    for (const result of [d.f(), d.f(1), d.a().b(), d.later()]) assertInstanceOf(result, Dingus);
  });

  it("stops counting a named member's earlier calls, and leaves it its own record", () => {
    const d = Dingus({ f: Dingus("f") }, { callable: false });
    d.f();
    Dingus.reset(d);
    assertEquals([d.calls("f").length, d.called, d.f.called], [0, false, true]);
  });
});

describe("returner.runs", () => {
  it("runs a function with the call's this and arguments, and is adopted", () => {
    const d = Dingus("d", { n: 2 });
    d.add = returner.runs(function (m) {
      return this.n + m;
    });
    assertEquals([d.add(3), d.calls("add", 3).length], [5, 1]);
    d.add.returnValue = 0;
    assertEquals(d.add(3), 0);
  });

  it("refuses what is no function", () => {
    assertThrows(() => returner.runs([1]), TypeError, "runs() needs a function");
  });
});
