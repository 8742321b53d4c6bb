// @ts-nocheck: these tests misuse the library on purpose.
import {
  afterEach,
  assert,
  assertEquals,
  assertFalse,
  assertInstanceOf,
  assertMatch,
  assertThrows,
  describe,
  it,
} from "../../deps.ts";
import { Dingus, DontCare, isolate, like, patch, returner } from "../../mod.ts";
import { failure } from "../support/failure.ts";

function calledWith(...calls) {
  const f = Dingus("f");
  for (const args of calls) f(...args);
  return f;
}

describe("an assertion", () => {
  it("of the count holds for that count alone", () => {
    calledWith([1]).assertCalledOnce();
    calledWith().assertCalledTimes(0);
    calledWith([], []).assertCalledTimes(2);
    assertMatch(failure(() => calledWith().assertCalledOnce()), /^f was called 0 times, not once/);
    failure(() => calledWith([], []).assertCalledOnce());
    for (const count of [0, 1, 3]) failure(() => calledWith([], []).assertCalledTimes(count));
  });

  it("of the nth call looks at that call alone", () => {
    const f = calledWith([1], [2], []);
    f.assertNthCalledWith(2, 2);
    f.assertNthCalledWith(3);
    assertMatch(failure(() => f.assertNthCalledWith(1, 2)), /number 1\.[^]*> f\(1\)[^]*wanted 2/);
    failure(() => f.assertNthCalledWith(1));
    assertMatch(failure(() => f.assertNthCalledWith(4, DontCare.rest)), /no call number 4/);
  });

  it("of no such call fails at any that matches exactly", () => {
    const f = calledWith([1], [2, 3]);
    for (const args of [[], [2], [1, DontCare]]) f.assertNotCalledWith(...args);
    assertMatch(failure(() => f.assertNotCalledWith(1)), /Not wanted:[^]*> f\(1\)/);
    failure(() => f.assertNotCalledWith(2, DontCare));
    failure(() => calledWith([]).assertNotCalledWith());
  });

  it("refuses a bad number, or arguments that it would ignore", () => {
    const f = calledWith([1]);
    for (const bad of [1.5, -1, "1", NaN, undefined]) {
      assertThrows(() => f.assertCalledTimes(bad), TypeError, "a whole number from 0");
    }
    assertThrows(() => f.assertNthCalledWith(0, 1), TypeError, "a whole number from 1");
    assertThrows(() => f.assertCalledOnce(2), TypeError, "takes no arguments");
    assertThrows(() => f.assertCalledTimes(1, 2), TypeError, "would ignore 2");
  });

  it("mentions an error of the library's that the code swallowed, anywhere in the tree", () => {
    const db = Dingus.spec({ next() {}, commit() {} }, { name: "db" });
    db.next.sideEffect = [];
    for (const swallowed of [() => db.next(), () => db.comit()]) assertThrows(swallowed);
    for (const check of [() => db.commit.assertCall(), () => like.assert(db, () => {})]) {
      assertMatch(failure(check), /caught: The sideEffect of <Dingus db\.next> ran out/);
      assertMatch(failure(check), /caught: Cannot read "comit"/);
    }
    Dingus.reset(db);
    assertFalse(failure(() => db.commit.assertCall()).includes("caught"));
  });
});

describe("a patch's handle", () => {
  afterEach(() => patch.stopAll());

  it("has the control members of its value, and stands for it", () => {
    const target = { f() {} };
    const f = patch(target, "f");
    f.returnValue = 1;
    Dingus.answer(f).once.returns(2);
    Dingus.when(f, "b").returns(3);
    assertEquals([target.f("a"), target.f("b"), target.f(), f.callCount], [2, 3, 1, 3]);
    f.assertCall("a");
    failure(() => f.assertCall("c"));
    assert(like(f, (f) => f("b"), { partial: true }));
    assertEquals(Dingus.history(f).length, 3);
    Dingus.reset(f);
    f.value.assertNotCalled();
  });

  it("refuses them if its value is no dingus, and refuses near misses", () => {
    const target = { a: 1, f() {} };
    for (const handle of [patch(target, "a", 2), patch.dict(target), isolate(target, "a")]) {
      const uses = [() => handle.called, () => handle.returnValue = 1, () => Dingus.answer(handle)];
      for (const use of uses) assertThrows(use, TypeError, "is no dingus");
    }
    const f = patch(target, "f");
    assertThrows(() => f.calledOnce, TypeError, "use assertCalledOnce");
    assertThrows(() => f.returnvalue = 1, TypeError, "use returnValue");
    assertThrows(() => f.callCount = 0, TypeError, "Cannot set");
  });
});

describe("a spec's option missing", () => {
  class Client {
    send() {}
  }

  it("answers for the names that the real thing lacks, and for no others", async () => {
    const missing = (key) => ({ usual: Dingus.DEFAULT, made: returner(1) })[key];
    const doubles = [true, false].map((instance) => Dingus.spec(Client, { instance, missing }));
    for (const client of [doubles[0], new doubles[1]()]) {
      assertEquals([client.other, client.made(), client.calls("made").length], [undefined, 1, 1]);
      for (const member of [client.send, client.usual]) assertInstanceOf(member, Dingus);
      assertThrows(() => client.send.other, TypeError, "no such member");
      assertEquals(await client, client);
    }
    assertThrows(() => Dingus.spec(Client, { missing: 1 }), TypeError, "function of the key");
  });
});
