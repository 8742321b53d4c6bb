// @ts-nocheck: these tests misuse the library on purpose.
// Which results an expression of the test's stands for.
import {
  assert,
  assertEquals,
  assertStrictEquals,
  assertThrows,
  describe,
  it,
} from "../../deps.ts";
import { Dingus, DontCare, like, patch, returner } from "../../mod.ts";
import { chooser } from "../support/chooser.js";
import { failure } from "../support/failure.ts";

const { answer, when } = Dingus;
const distinct = () => Dingus("db", {}, { distinct: true });

describe("the returnValue of a rule", () => {
  const patterns = () => [
    "users",
    { id: [1] },
    DontCare,
    DontCare.having({ id: DontCare }),
    DontCare.where(isNaN),
    new Set([DontCare.same(isNaN)]),
  ];
  for (const [name, make] of Object.entries({ plain: () => Dingus("db"), distinct })) {
    it(`is one for equal arguments, and another for others, on a ${name} dingus`, () => {
      const db = make();
      const [first, again] = [patterns(), patterns()].map((all) =>
        all.map((arg) => when(db.table, arg).returnValue)
      );
      first.forEach((result, at) => assertStrictEquals(again[at], result));
      assertEquals(new Set(first).size, first.length);
    });

    it(`is apart for a general rule and a special one, on a ${name} dingus`, () => {
      const db = make();
      when(db.table, DontCare).returnValue.count.returnValue = 0;
      when(db.table, "users").returnValue.count.returnValue = 3;
      when(db.table, "users").returnValue.size = 4;
      when(db.table, DontCare).returnValue.size = 1;
      assertEquals(
        ["users", "logs"].map((name) => db.table(name)).map((t) => [t.count(), t.size]),
        [[3, 4], [0, 1]],
      );
      Dingus.verify(db);
    });

    it(`shows what the code did to the result that it got instead, on a ${name} dingus`, () => {
      const db = make();
      db.table("orders").drop();
      const orders = when(db.table, "orders").returnValue;
      failure(() => orders.drop.assertNotCalled());
      assertEquals([orders.drop.called, orders.calls("drop").length, like(orders, () => {})], [
        true,
        1,
        false,
      ]);
      orders.insert.assertNotCalled();
      when(db.table, "users").returnValue.drop.assertNotCalled();
    });
  }

  const GENERAL_ANSWERS = {
    "a rule's result": (db) => when(db.table, DontCare).returnValue.count.returnValue = 0,
    "the usual result": (db) => db.table.returnValue.count.returnValue = 0,
    "a plain object": (db) => db.table.returnValue = { count: () => 0 },
    "a function": (db) => answer(db.table).runs(() => ({ count: () => 0 })),
  };
  for (const [name, set] of Object.entries(GENERAL_ANSWERS)) {
    it(`leaves later calls the answers of ${name}, if it is only checked`, () => {
      const db = Dingus("db");
      set(db);
      when(db.table, "users").returnValue.drop.assertNotCalled();
      assertEquals([db.table("users").count(), db.table("users").count()], [0, 0]);
    });
  }

  it("doesn't fall back on what the code has set on a general result", () => {
    const db = distinct();
    when(db.table, DontCare).returnValue.limit = 5;
    db.table("logs").isBusy = false;
    when(db.table, "users").returnValue.size = 1;
    assertEquals([db.table("users").limit, db.table("users").isBusy === false], [5, false]);
  });

  it("is refused where the result that the code got is other calls' too", () => {
    const db = Dingus("db");
    db.table("orders").select(), db.table("users").drop();
    const orders = when(db.table, "orders").returnValue;
    assertThrows(() => orders.drop.assertCall(), TypeError, "use the option distinct");
    orders.insert.assertNotCalled();
    db.table("orders");
    orders.drop.assertNotCalled();
  });
});

describe("the returnValue of a wrap or a spy", () => {
  it("is refused once the real function has given an object, and can't be set up", () => {
    const real = { connect: () => ({ close() {} }) };
    const pool = Dingus.wrap(real);
    const { close } = pool.connect.returnValue;
    close.assertNotCalled();
    assertThrows(() => close.returnValue = 1, TypeError, "Assign one first");
    pool.connect().close();
    assertThrows(() => close.assertNotCalled(), TypeError, "records nothing");
    using _spy = patch.spy(real, "connect");
    real.connect().close();
    assertThrows(
      () => real.connect.returnValue.close.assertNotCalled(),
      TypeError,
      "records nothing",
    );
  });

  it("stands for a dingus that the real function gave, and can still be assigned", () => {
    const connect = Dingus.wrap(() => Dingus());
    connect().close();
    connect.returnValue.close.assertCalledOnce();
    connect.returnValue = 1;
    assertEquals(connect(), 1);
  });
});

describe("returnValue", () => {
  it("overrides returner.throws and returner.rejects", async () => {
    const [get, load] = [returner.throws(RangeError), returner.rejects(RangeError)];
    patch(get, "returnValue", 2).stop();
    assertThrows(get, RangeError);
    get.returnValue = load.returnValue = 1;
    assertEquals([get(), await load().then(String)], [1, "1"]);
  });
});

/** The same tables, as plain data. A rule's key is a name, or "any". */
class PlainModel {
  rules = [];
  results = new Map();
  calls = [];
  constructor(isDistinct) {
    this.isDistinct = isDistinct;
  }
  result(key) {
    return this.results.get(key) ??
      this.results.set(key, { drops: 0, count: this.counts?.(key) }).get(key);
  }
  /** What a call gets: the result of the latest rule that covers it, or else the usual one. */
  resultFor(name) {
    const key = this.rules.find((key) => key === name || key === "any");
    return this.result(key ?? (this.isDistinct ? name : "usual"));
  }
  call(name) {
    const got = this.resultFor(name);
    if (!this.isDistinct && got.isChecked && got.count === undefined) {
      const other = this.rules.find((key) =>
        [name, "any"].includes(key) && this.result(key) !== got
      );
      this.fallBack(got, this.results.get(other ?? "usual"));
    }
    this.calls.push({ name, got });
    return got;
  }
  fallBack(special, general) {
    if (general?.general !== special) special.general ??= general;
  }
  countOf(result) {
    return result && (result.count ?? this.countOf(result.general));
  }
  gotBy(key) {
    return [
      ...new Set(
        this.calls.filter(({ name }) => key === "any" || name === key).map(({ got }) => got),
      ),
    ];
  }
  /** Reads a rule's returnValue. Gives the results that a check asks, and those that an answer reaches. */
  rule(key) {
    const isKnown = this.results.has(key) && key === "any";
    if (key === "any" && this.isDistinct && !isKnown && (this.isView ||= this.calls.length > 0)) {
      return { asked: [...this.results.values()], all: true };
    }
    const general = this.isDistinct && this.resultFor(key);
    if (!isKnown) this.rules.unshift(key);
    const own = this.result(key);
    if (general && general !== own) this.fallBack(own, general);
    if (!isKnown) own.isChecked = false;
    own.before ??= this.gotBy(key);
    const wasGot = this.gotBy(key).includes(own) && (!this.isDistinct || key === "any");
    const others = wasGot ? [] : key === "any" ? own.before : this.gotBy(key);
    return { own, asked: [...new Set([own, ...others])] };
  }
}

describe("random calls, rules and checks", () => {
  const dropsOf = (results) => results.reduce((sum, { drops }) => sum + drops, 0);

  function runProgram(pick, isDistinct, tally) {
    const [db, model, steps] = [
      Dingus("db", {}, { distinct: isDistinct }),
      new PlainModel(isDistinct),
      [],
    ];
    const ruleFor = (key) => when(db.table, key === "any" ? DontCare : key).returnValue;
    for (let i = 0; i < 12; i++) {
      const [name, key] = [pick(["a", "b"]), pick(["a", "b", "any"])];
      const step = pick(["drop", "count", "set", "check", isDistinct ? "check all" : "count"]);
      const trace = () => `distinct: ${isDistinct}; ${steps.join("; ")}`;
      steps.push(`${step} ${/drop|count/.test(step) ? name : key}`);
      if (step === "drop") db.table(name).drop(), model.call(name).drops++;
      else if (step === "count") {
        const count = db.table(name).count();
        assertEquals(
          count instanceof Dingus ? undefined : count,
          model.countOf(model.call(name)),
          trace(),
        );
      } else if (step === "set") {
        ruleFor(key).count.returnValue = i;
        const { own, asked, all } = model.rule(key);
        for (const result of all ? asked : [own]) result.count = i;
        if (all) model.counts = () => i;
      } else if (step === "check all") {
        assertEquals(
          db.table(DontCare).drop.callCount,
          dropsOf([...model.results.values()]),
          trace(),
        );
      } else {
        const { drop } = ruleFor(key), { own, asked } = model.rule(key);
        const isShared = !isDistinct && key !== "any" &&
          model.calls.some(({ name, got }) => name !== key && asked.includes(got));
        if (own && !model.calls.some(({ got }) => got === own)) own.isChecked = true;
        const drops = own?.drops || dropsOf(asked);
        if (isShared && drops) assertThrows(() => drop.callCount, TypeError, "Cannot tell");
        else if (drops) drop.assertCalledTimes(drops), failure(() => drop.assertNotCalled());
        else drop.assertNotCalled(), failure(() => drop.assertCall());
        tally[isShared && drops ? "refused" : drops ? "called" : "not called"]++;
      }
    }
  }

  it("give the verdicts of a plain model, with and without distinct", () => {
    const [pick, tally] = [chooser(24), { refused: 0, called: 0, "not called": 0 }];
    for (let i = 0; i < 600; i++) runProgram(pick, i % 2 === 0, tally);
    assert(Object.values(tally).every((count) => count > 20), JSON.stringify(tally));
  });
});
