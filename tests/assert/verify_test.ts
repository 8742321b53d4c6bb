// @ts-nocheck: these tests misuse the library on purpose.
import {
  assertEquals,
  assertMatch,
  assertStringIncludes,
  assertThrows,
  describe,
  it,
} from "../../deps.ts";
import { Dingus, DontCare, patch, returner } from "../../mod.ts";
import { failure } from "../support/failure.ts";

const { answer, when, verify } = Dingus;
const distinct = () => Dingus("d", {}, { distinct: true });
const swallow = (work) => assertThrows(work);

describe("Dingus.verify", () => {
  it("leads from a rule that is slightly off to the mistake", async () => {
    const auth = Dingus("auth");
    when(auth.isAdmin, { id: 7 }).resolves(false);
    await auth.isAdmin({ id: "7" });
    assertEquals(failure(() => verify(auth)).split("\n"), [
      "Found 2 problems with the answers that the test set.",
      "",
      "1. auth.isAdmin has a rule that no call matched.",
      "Wanted:",
      "    auth.isAdmin({ id: 7 })",
      "Recorded 1 call:",
      '  > auth.isAdmin({ id: "7" })',
      'Argument 1 differs at .id: wanted 7, got "7"',
      "",
      '2. auth.isAdmin({ id: "7" }) matched no rule, and so got a truthy dingus.',
      "Its one rule is for auth.isAdmin({ id: 7 })",
      "If that call is right, give it a rule, or answer all others with Dingus.answer(auth.isAdmin).",
    ]);
  });

  // Each is one fault, with words of its message. It may give the dingus to verify.
  const FAULTS = {
    "d.a().b has a rule that no call matched": (d) => void when(d.a.returnValue.b, 1).returns(1),
    "That call came before the answer was set": (d) => void (d.f(1), when(d.f, 1).returns(1)),
    "But d.a.returnValue.b was called": (d) => void (when(d.a.b, 1).returns(1), d.a().b(1)),
    'Members that were called: "g"': (d) => void (when(d.f, 1).returns(1), d.g(1)),
    "d.f has a once answer": (d) => void (answer(d.f).once.returns(1).once.returns(2), d.f()),
    "Wanted:\n    d.f(1)": (d) => void when(d.f, 1).once.returns(1),
    "used 1 of the 3 items of a sideEffect. Never used: [2, 3]"(d) {
      d.f.sideEffect = [1, 2, 3];
      d.f();
    },
    "used 1 of the 2 items"(d) {
      when(d.f, 1).sideEffect = [1, 2];
      d.f(1);
    },
    'The nearest of 2 rules is for d.f("b", 2)\nArgument 2 differs: wanted 2, got 3'(d) {
      for (const args of [["b", 2], ["a", 1]]) when(d.f, ...args).returns(1), d.f(...args);
      d.f("b", 3);
    },
    "d.f(2) matched no rule": (d) => void (when(d.f, 1).once.returns(1), d.f(1), d.f(2)),
    "new d.F(2) matched no rule": (d) => void (when(d.F, 1).returns({}), new d.F(1), new d.F(2)),
    "load(2) matched no rule"() {
      const load = Dingus.spec(async () => {}, { name: "load" });
      when(load, 1).resolves(false);
      return load(1), load(2), load;
    },
    'caught: <Dingus d.f> has no "calledOnce"': (d) => void swallow(() => d.f.calledOnce),
    "caught: The sideEffect of <Dingus d> ran out": (d) => void (d.sideEffect = [], swallow(d)),
    "caught: d.begin was called 0 times"(d) {
      answer(d.commit).runs(() => d.begin.assertCalledOnce());
      swallow(() => d.commit());
    },
    'd.table("a").find has a rule'() {
      const d = distinct();
      return when(d.table(DontCare).find, 1).returns(1), d.table("a").insert(), d;
    },
    "d.f has a rule that no call matched"(d) {
      const result = when(d.f, 1).returnValue;
      result.count.returnValue = 1;
      result.drop.assertNotCalled();
    },
    "named has a rule": (d) => void when(d.member = Dingus("named"), 1).returns(1),
    'wanted "user", got "users"'() {
      const d = distinct();
      when(d.table, "user").returnValue.count.returnValue = 3;
      return d.table("users").count(), d;
    },

    "never used: resolves(2), number 2 of 2, with 1 of 2 used"(d) {
      answer(d.f).once.returns(1).once.resolves(2);
      d.f();
    },
    "never used: returns(2)": (d) => void answer(d.f).optional.once.returns(1).once.returns(2),
    "d.table has a rule that no call matched"() {
      const d = distinct();
      return when(d.table, "user").returnValue.size = 3, d;
    },
    "mail.send[0] has a rule"() {
      const send = Dingus();
      return when(send, 1).returns(1), { mail: { send: [send] }, other: new Map() };
    },
    "abs has a rule"() {
      using abs = patch.spy(Math, "abs");
      when(abs, 1).returns(0);
      return abs;
    },
  };
  for (const [words, act] of Object.entries(FAULTS)) {
    it(`fails with ${words.replace(/\s+/g, " ")}`, () => {
      const d = Dingus("d");
      const subject = act(d) ?? d;
      const message = failure(() => verify(Dingus(), subject, subject));
      assertStringIncludes(message, words);
      assertMatch(message, /Found 1 problem /);
      assertMatch(failure(() => verify(subject)), /Found 1 problem /);
      Dingus.resetAll();
      verify(subject); // What was reported before a reset is not reported again.
    });

    it(`as verifyAll, fails once with ${words.replace(/\s+/g, " ")}`, () => {
      Dingus.resetAll();
      const d = Dingus("d");
      const subject = act(d) ?? d;
      const message = failure(Dingus.verifyAll);
      if (subject instanceof Dingus) assertStringIncludes(message, words);
      assertMatch(message, /Found 1 problem /);
      Dingus.verifyAll();
      verify(subject);
    });
  }

  const RIGHT = {
    "standing answers that were never used"(d) {
      answer(d.f).resolves(1);
      d.g.sideEffect = () => 1;
      d.h.sideEffect = new Set([1]).values();
    },
    "calls of a dingus with no rules": (d) => void d.f(1).g(),
    "a call that a standing answer took"(d) {
      for (const f of [d.a = returner(), d.b = returner.runs(() => Dingus.DEFAULT)]) {
        when(f, 1).returns(1);
        f(f(1) + 1);
      }
    },
    "a call that got the result which the test had set up"(d) {
      d.table.returnValue.count.returnValue = 0;
      when(d.table, "users").returnValue.count.returnValue = 3;
      d.table("users"), d.table("orders");
    },
    "a call that was told to give the usual result"(d) {
      answer(d.f).returns(Dingus.DEFAULT);
      when(d.f, 1).returns(1);
      d.f(1), d.f(2);
    },
    "an instance that the test had set up through its prototype"(d) {
      d.Client.prototype.get.returnValue = 1;
      when(d.Client, "bad").throws(Error);
      swallow(() => new d.Client("bad"));
      new d.Client("good");
    },
    "a call that a wrap passed on"() {
      const abs = Dingus.wrap(Math.abs);
      when(abs, 1).returns(0);
      return abs(1), abs(2), abs;
    },
    "a call past a rule's last once answer": (d) =>
      void (when(d.f, 1).once.returns(null), d.f(1), d.f(1)),
    "a rule that is read only for a check, before the code runs or after"(d) {
      const { drop } = when(d.table, "orders").returnValue;
      d.table("users");
      drop.assertNotCalled();
      when(d.table, "logs").returnValue.drop.assertNotCalled();
      d.table("users");
    },
    "an answer for every table, which one of them uses"() {
      const d = distinct();
      when(d.table(DontCare).find, 1).returns(1);
      answer(d.table(DontCare).count).once.returns(1);
      return d.table("a").insert(), d.table("b").find(1), d.table("b").count(), d.table("c"), d;
    },
    "a distinct result that is set up by a call, before a rule or after"() {
      const d = distinct();
      d.table("a").count.returnValue = 3;
      when(d.table, "b").returns(1);
      d.table("c").count.returnValue = 3;
      return ["a", "b", "c"].forEach((name) => d.table(name)), d;
    },
    "a check that holds within an answer, or is caught there"(d) {
      answer(d.commit).runs(() => (d.commit.assertCall(), failure(() => d.begin.assertCall())));
      d.commit();
    },
    "a retry after a once answer"(d) {
      answer(d.f).once.throws(Error);
      when(d.g, 1).once.throws(Error);
      for (const f of [d.f, d.g]) swallow(() => f(1)), f(1);
    },
    "a rule that a later one overrides, even after a reset"(d) {
      when(d.f, DontCare).returns(1);
      when(d.f, 1).returns(2);
      d.f(1);
      verify(d);
      Dingus.reset(d);
    },
    "an argument that the code changed afterwards"(d) {
      const user = { id: 1 };
      when(d.f, { id: 1 }).returns(1);
      d.f(user);
      user.id++;
    },
    "a call that missed before a reset"(d) {
      when(d.f, 1).returns(1);
      d.f(1), d.f(2);
      Dingus.resetAll();
    },
    "optional answers"(d) {
      when(d.f, 1).optional.returns(1);
      when(d.g, 1).optional.once.returns(1);
      when(d.h, 1).optional.returnValue.size = 1;
      answer(d.i).optional.sideEffect = [1];
    },
    "items that were replaced": (d) =>
      void (d.f.sideEffect = [1], d.f.returnValue = 1, d.f.sideEffect = null),
    "a general rule whose predicate a special one spares"(d) {
      let runs = 0;
      when(d.f, DontCare.where(() => ++runs)).returns(1);
      when(d.f, 1).returns(2);
      assertEquals([d.f(1), runs], [2, 0]);
    },
    "data that the code set on a result which the test then checks"() {
      const d = distinct(), users = d.table("users");
      const { drop } = when(d.table, "users").returnValue;
      return users.size = 1, drop.assertNotCalled(), d;
    },
    "an answer that only a copy has left unused"(d) {
      answer(d.f).once.returns(1);
      const copy = Dingus.deepCopy(d);
      d.f();
      failure(() => verify(copy));
    },
    "answers that a reset has dropped"(d) {
      when(d.f, 1).once.returns(1).returns(2);
      Dingus.reset(d, { answers: true });
    },
    "distinct results that are only reached, or are used"() {
      const d = distinct();
      when(d.table, "users").returnValue.count.returnValue = 3;
      d.table("users"), d.table("logs");
      when(d.table, "orders").returnValue.drop.assertNotCalled();
      return Dingus.reset(d), d;
    },
  };
  for (const [name, act] of Object.entries(RIGHT)) {
    it(`holds with ${name}`, () => {
      const d = Dingus("d");
      const subject = act(d) ?? d;
      [subject].forEach(verify);
      answer(subject).once.returns(1);
      assertMatch(failure(() => verify(subject)), /Found 1 problem /);
    });

    it(`as verifyAll, holds with ${name}`, () => {
      Dingus.resetAll();
      act(Dingus("d"));
      Dingus.verifyAll({ a: "context" });
    });
  }

  it("counts all faults, and shows the first twenty, with their places if those are kept", () => {
    using _ = patch(Dingus, "locations", true);
    const d = Dingus("d");
    for (let i = 0; i < 25; i++) when(d[i], i).returns(1);
    const message = failure(() => verify(d));
    assertMatch(
      message,
      /25 problems[^]*\n20\. d\[19\] .* at .*verify_test\.ts:\d+[^]*and 5 more$/,
    );
  });

  it("refuses no dingus, and what is none", () => {
    assertThrows(() => verify(), TypeError, "needs the dinguses");
    assertThrows(() => verify(Dingus(), {}), TypeError, "needs a dingus");
    assertThrows(() => verify(Dingus(), { a: Dingus() }, [[1]]), TypeError, "holds some");
    assertThrows(() => when(Dingus()).once.optional, TypeError, "before once");
  });

  it("drops a once answer that it has reported when verifyAll ends the test, and not before", () => {
    const f = returner(0);
    answer(f).once.returns(1).once.returns(2);
    failure(() => verify(f));
    assertEquals(f(), 1);
    Dingus.resetAll();
    Dingus.verifyAll();
    assertEquals(f(), 0);
  });

  it("fails at a check that an async answer has failed, though the code caught that", async () => {
    const d = Dingus("d");
    answer(d.commit).runs(async () => await d.begin.assertCall());
    await d.commit().catch(() => {});
    assertMatch(failure(() => verify(d)), /caught: d.begin was not called/);
  });

  it("goes on failing within waitFor", async () => {
    const f = Dingus("f");
    answer(f).once.returns(1);
    setTimeout(f, 20);
    await Dingus.waitFor(() => verify(f));
    f.assertCalledOnce();
  });
});

describe("Dingus.verifyAll", () => {
  it("blames no test for an earlier answer, but does for a call that misses it", () => {
    const f = Dingus("f");
    when(f, 1).returns(1);
    Dingus.resetAll();
    Dingus.verifyAll();
    f(2);
    assertMatch(failure(Dingus.verifyAll), /Found 1 problem [^]*f\(2\) matched no rule/);
  });

  it("counts faults exactly, however many there are", () => {
    Dingus.resetAll();
    const all = Dingus.many(700);
    for (const f of all) answer(f).once.returns(1);
    for (const f of all.slice(0, 698)) f();
    for (const f of all.slice(0, 500)) answer(f).once.returns(1), f();
    when(Dingus("db").find(1).first, "ada", {}).returns(1);
    assertMatch(
      failure(Dingus.verifyAll),
      /Found 3 problems [^]*db\.find\(\)\.first has a rule .*\("ada", …\)[^]*and 2 more/,
    );
    Dingus.verifyAll();
    assertEquals(all[699]() === 1, false);
  });
});

describe("Dingus.reset", () => {
  it("takes the dinguses in a plain object or an array, and refuses one with none", () => {
    const [db, send, real] = [Dingus("db"), returner(1), { f() {} }];
    using f = patch(real, "f");
    const mocks = {
      db,
      mail: [{ send }],
      f,
      get unread() {
        throw new Error("ran");
      },
    };
    mocks.self = mocks;
    db.find(), send(), real.f();
    assertThrows(() => Dingus.reset({ a: [] }), TypeError, "holds some");
    Dingus.reset(mocks, { answers: true });
    assertEquals([db.find.called, send.called, f.called, send() === 1], [
      false,
      false,
      false,
      false,
    ]);
  });
});
