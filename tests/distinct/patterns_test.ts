// @ts-nocheck: these tests misuse the library on purpose.
import { assertEquals, assertMatch, assertThrows, describe, it } from "../../deps.ts";
import { Dingus, DontCare, like, patch } from "../../mod.ts";
import { failure } from "../support/failure.ts";

const { answer, when } = Dingus;
const distinct = () => Dingus("db", {}, { distinct: true });

describe("a call with a matcher, under distinct", () => {
  it("is checked against every result, even one that comes later", () => {
    const db = distinct();
    const any = db.table(DontCare), { drop } = any;
    db.table("users").insert(1);
    drop.assertNotCalled();
    db.table("orders").drop(1);
    assertMatch(failure(() => drop.assertNotCalled()), /db\.table\("orders"\)\.drop\(1\)/);
    db.table("logs").drop(2);
    drop.assertCalledTimes(2);
    assertEquals(drop.assertCall(2).name, "()");
    assertEquals([drop.callCount, any.calls("drop", 2).length, any.calls.length], [2, 1, 3]);
    assertThrows(() => like(any, () => {}), TypeError, "stands for 3");
    Dingus.reset(any);
    drop.assertNotCalled();
    db.table.assertCalledTimes(3);
  });

  const SETTINGS = {
    returnValue: (table) => table.count.returnValue = 3,
    sideEffect: (table) => table.count.sideEffect = () => 3,
    "a member": (table) => table.count = () => 3,
    "a verb": (table) => answer(table.count).returns(3),
    once: (table) => answer(table.count).optional.once.returns(3),
    "a rule": (table) => when(table.count).returns(3),
    configure: (table) => Dingus.configure(table, { count__returns: 3 }),
  };
  for (const [name, set] of Object.entries(SETTINGS)) {
    it(`passes on ${name} to earlier and later matches, and to no other`, () => {
      const db = distinct();
      db.table("aa");
      set(db.table(DontCare.where((name) => name.length > 1)));
      assertEquals(["aa", "bb", "c"].map((name) => db.table(name).count() === 3), [
        true,
        true,
        false,
      ]);
    });
  }

  it("passes an answer along a chain, and is not patched", () => {
    const db = distinct();
    db.from(DontCare).where(1).limit(DontCare).first.returnValue = "ada";
    assertEquals([1, 2].map((id) => db.from("a").where(id).limit(9).first() === "ada"), [
      true,
      false,
    ]);
    assertEquals(db.from(DontCare).where(1).limit(9).first.returnValue, "ada");
    assertThrows(() => patch(db.from(DontCare), "where"), TypeError, "many results");
  });

  it("reads the data of its earliest result, and lets a spec refuse a misspelt name", () => {
    const db = distinct();
    db.table("a").size = db.table("b").size = 1;
    assertEquals(db.table(DontCare).size, 1);
    db.table("b").size = 2;
    assertEquals(db.table(DontCare).size, 1);
    Dingus.reset(db);
    db.table("b");
    assertEquals(db.table(DontCare).size, 2);
    const Client = Dingus.spec(
      class {
        get() {}
      },
      { distinct: true },
    );
    new Client("eu");
    assertThrows(() => new Client(DontCare).gte, TypeError, 'Did you mean "get"');
  });
});
