// @ts-nocheck: these tests misuse the library on purpose.
import {
  assertEquals,
  assertRejects,
  assertStrictEquals,
  assertThrows,
  describe,
  it,
} from "../../deps.ts";
import { Dingus, DontCare } from "../../mod.ts";

const { builder, chain, DEFAULT } = Dingus;
const linesOf = (db) => String(Dingus.history(db)).split("\n");

describe("an answer for a chain", () => {
  it("comes from the latest rule that matches and has one left", async () => {
    const db = builder("db");
    chain(db).resolves("any");
    chain(db, (db) => db.a()).resolves("a");
    chain(db, (db) => db.a(1)).once.rejects(RangeError).once.resolves("second");
    await assertRejects(async () => await db.a(1), RangeError);
    assertEquals([await db.a(1), await db.a(1), await db.b()], ["second", "a", "any"]);
  });

  it("is one rule for equal patterns, whose once answers come first", async () => {
    const db = builder("db"), pattern = (db) => db.a({ id: DontCare }, (q) => q.b(1));
    const query = () => db.a({ id: 1 }, (q) => q.b(1));
    chain(db, pattern).once.resolves(1).resolves("replaced");
    chain(db, pattern).once.resolves(2);
    chain(db, pattern).resolves(3);
    assertEquals([await query(), await query(), await query()], [1, 2, 3]);
    Dingus.verify(db);
  });

  it("is another rule for an exact pattern, or one with other matchers", async () => {
    const db = builder("db");
    chain(db, (db) => db.a((q) => q.b(DontCare))).resolves("any");
    chain(db, (db) => db.a((q) => q.b(1))).resolves("one");
    chain(db, (db) => db.a((q) => q.b(1))).exact.resolves("exact");
    const query = (n) => db.a((q) => q.b(n));
    assertEquals([await query(2), await query(1).c(), await query(1)], ["any", "one", "exact"]);
  });

  it("at a call, waits for the pattern's last link, and ends the chain before it runs", () => {
    const db = builder("db");
    chain(db, (db) => db.from("a").all()).runs(function (n) {
      return [n, `${this}`, chain(db, (db) => db.all()).callCount];
    });
    chain(db, (db) => db.fail()).throws(RangeError);
    assertEquals(db.from("a").where().all(1), [1, '<Dingus db.from("a").where()>', 1]);
    assertEquals(typeof db.all().from("a").then, "function");
    assertThrows(() => db.b().fail(), RangeError);
    assertEquals(linesOf(db), [
      'db.from("a").where().all(1)',
      'db.all().from("a")',
      "db.b().fail()",
    ]);
  });

  it("at a call, gives way to a later rule for the same call's await", async () => {
    const db = builder("db");
    chain(db, (db) => db.run()).throws(RangeError);
    chain(db, (db) => db.a().run()).resolves(1);
    assertEquals(await db.a().run(), 1);
    chain(db).resolves(2);
    assertThrows(() => db.b().run(), RangeError);
  });

  it("lets the chain go on, if it is DEFAULT, the call's this, or a chain from that", () => {
    for (const inPlace of [false, true]) {
      const db = builder("db", { inPlace });
      chain(db, (db) => db.usual()).returns(DEFAULT);
      chain(db, (db) => db.$if()).runs(function (isOn, add) {
        return isOn ? add(this) : this;
      });
      db.a().usual().$if(false).$if(true, (q) => q.b()).c();
      db.d().$if(false);
      assertEquals(linesOf(db), ["db.a().usual().b().c()", "db.d()"]);
    }
  });

  it("keeps a transaction in the record, though its callback gives a chain", () => {
    const db = builder("db");
    chain(db, (db) => db.begin()).callsBack(db);
    db.begin((tx) => tx.insert());
    assertEquals(linesOf(db), ["db.begin([Function])", "db.insert()"]);
  });

  it("can be the chain itself, for an async helper that gives a reference", async () => {
    const db = builder("db");
    chain(db, (db) => db.doc()).resolves(DEFAULT);
    chain(db, (db) => db.get()).resolves("data");
    const ref = await Promise.resolve(db.doc("a"));
    assertStrictEquals(await ref, ref);
    assertEquals(await ref.get(), "data");
    chain(db, (db) => db.doc("a").get()).exact.assertCalledOnce();
  });

  it("can be for a read, whose chain then doesn't count", () => {
    const db = builder("db");
    chain(db, (db) => db.doc().id).once.returns("a").returns("b");
    chain(db, (db) => db.auth.user).returns(null);
    assertEquals([db.doc().id, db.c().doc(1).id, db.auth.user], ["a", "b", null]);
    chain(db).assertNotCalled();
    assertEquals(typeof db.other().id, "function");
  });

  it("is missed with an error that shows the nearest pattern", async () => {
    const db = builder("db");
    chain(db, (db) => db.from("orders").delete()).resolves();
    chain(db, (db) => db.from("users").eq("id", 7)).once.resolves();
    const missed = async (id) =>
      (await assertRejects(async () => await db.from("users").eq("id", id))).message;
    assertEquals((await missed("7")).split("\n"), [
      "db has no answer for a chain that was awaited:",
      '    db.from("users").eq("id", "7")',
      "The nearest of 2 patterns:",
      '    db.from("users").eq("id", 7)',
      'In .eq(), argument 2 differs: wanted 7, got "7"',
      "If the chain is right, answer it: Dingus.chain(db, …).resolves(…).",
    ]);
    await db.from("users").eq("id", 7);
    assertEquals(
      (await missed(7)).split("\n")[4],
      "That matches, but its once answers are used up.",
    );
  });
});
