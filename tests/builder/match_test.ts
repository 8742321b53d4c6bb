// @ts-nocheck: these tests misuse the library on purpose.
import { assertEquals, assertThrows, describe, it } from "../../deps.ts";
import { Dingus, DontCare } from "../../mod.ts";

const { builder, chain } = Dingus;

/** By name: what the code does, a pattern, and whether it matches loosely and exactly. */
const CASES = {
  "the very links": [(db) => db.a(1).b(2), (db) => db.a(1).b(2), true, true],
  "some links, in another order": [(db) => db.a(1).b(2).c(), (db) => db.c().a(1), true, false],
  "another argument": [(db) => db.a(1), (db) => db.a(2), false, false],
  "too few arguments": [(db) => db.a(1, 2), (db) => db.a(1), false, false],
  "the rest of them": [(db) => db.a(1, 2), (db) => db.a(1, DontCare.rest), true, true],
  "no arguments": [(db) => db.a(1), (db) => db.a(), true, false],
  "links of one name, in their order": [
    (db) => db.a(1).b().a(2),
    (db) => db.a(1).a(2),
    true,
    false,
  ],
  "links of one name, swapped": [(db) => db.a(1).a(2), (db) => db.a(2).a(1), false, false],
  "one link for two": [(db) => db.a(1), (db) => db.a(1).a(), false, false],
  "the end of a name": [(db) => db.auth.admin.drop(), (db) => db.admin.drop(), true, false],
  "the end of a word": [(db) => db.redrop(), (db) => db.drop(), false, false],
  "a short and a long name": [(db) => db.x.a().a(), (db) => db.a().x.a(), true, false],
  "one link for a short and a long name": [(db) => db.x.a(), (db) => db.a().x.a(), false, false],
  "a call of the builder for a member's": [(db) => db.a("t"), (db) => db("t"), false, false],
  "links of two chains": [(db) => [db.a(), db.b()], (db) => db.a().b(), false, false],
  "other white space": [(db) => db`a\n  b ${1} `, (db) => db`a b ${DontCare}`, true, true],
  "other text": [(db) => db`a b`, (db) => db`ab`, false, false],
  "white space in a plain array": [(db) => db(["a  b"]), (db) => db(["a b"]), false, false],
  "a nested chain": [
    (db) => db.a({ x: db.b(1).c() }),
    (db) => db.a({ x: db.b(1).c() }),
    true,
    true,
  ],
  "no arguments, nested": [(db) => db.a(db.b(1)), (db) => db.a(db.b()), true, false],
  "a part of a nested chain": [(db) => db.a(db.b().c()), (db) => db.a(db.b()), false, false],
  "a link that is only nested": [(db) => db.a(db.b()), (db) => db.b(), false, false],
  "a chain in a matcher": [
    (db) => db.a({ x: db.b(1), y: 2 }),
    (db) => db.a(DontCare.having({ x: db.b(1) })),
    true,
    true,
  ],
  "a member and the builder as arguments": [
    (db) => db.a(db.now, db),
    (db) => db.a(db.now, db),
    true,
    true,
  ],
  "another member": [(db) => db.a(db.now), (db) => db.a(db.later), false, false],
  "a callback": [(db) => db.a((q) => q.b(1).c()), (db) => db.a((x) => x.b(1).c()), true, true],
  "a callback with another link": [
    (db) => db.a((q) => q.b(1)),
    (db) => db.a((q) => q.b(2)),
    false,
    false,
  ],
  "a callback that uses this": [
    (db) =>
      db.a(function () {
        return this.b();
      }),
    (db) => db.a((_, second) => second.b()),
    true,
    true,
  ],
  "a callback that forgets to return": [
    (db) => db.a((q) => void q.b()),
    (db) => db.a((q) => q.b()),
    false,
    false,
  ],
  "a callback with other data": [
    (db) => db.a((q) => ({ n: q.b(), m: 1 })),
    (db) => db.a((q) => ({ n: q.b(), m: 2 })),
    false,
    false,
  ],
  "callbacks that make no chain": [(db) => db.a(() => 1), (db) => db.a(() => 1), false, false],
  "a callback that throws": [(db) => db.a(() => null.b), (db) => db.a((q) => q.b()), false, false],
};

describe("a pattern", () => {
  for (const [name, [code, pattern, ...verdicts]] of Object.entries(CASES)) {
    it(`is compared with ${name}`, () => {
      const db = builder("db");
      code(db);
      const before = chain(db).callCount;
      assertEquals(
        [chain(db, pattern), chain(db, pattern).exact].map((one) => one.callCount > 0),
        verdicts,
      );
      assertEquals(chain(db).callCount, before);
    });
  }

  it("runs a callback of the code's at most once, and only if it must", () => {
    const [db, log] = [builder("db"), Dingus("log")];
    let runs = 0;
    db.a((q) => (runs++, log.info(), db.other(), q.b(1)));
    db.c(async (q) => await (runs++, q.b(1)));
    chain(db, (db) => db.a(DontCare)).assertCalledOnce();
    chain(db, (db) => db.c((q) => q.b(1))).assertNotCalled();
    assertEquals(runs, 0);
    for (const n of [1, 2]) chain(db, (db) => db.a((q) => q.b(n))).assertCalledTimes(2 - n);
    assertEquals([runs, log.info.callCount, chain(db).callCount], [1, 0, 2]);
  });

  it("gives a callback one object, under inPlace", () => {
    const db = builder("db", { inPlace: true });
    db.where((q) => void [q.a(1), q.b(2)]);
    chain(db, (db) => db.where((q) => q.a(1).b(2))).exact.assertCalledOnce();
    chain(db, (db) => db.where((q) => q.a(1))).assertNotCalled();
  });

  it("lets a predicate that throws hide no other chain, and throws if none matches", async () => {
    const db = builder("db"), idIs = (id) => (db) => db.a(DontCare.where((row) => row.id === id));
    chain(db).resolves("other");
    chain(db, idIs(1)).resolves("one");
    assertEquals([await db.a(null), await db.a({ id: 1 })], ["other", "one"]);
    chain(db, idIs(1)).assertCalledOnce();
    assertThrows(() => chain(db, idIs(2)).assertNotCalled(), TypeError, "null");
  });

  it("is refused with the cause, where it is no one chain of a builder", () => {
    const db = builder("db");
    const mistakes = {
      "Make one with Dingus.builder()": () => chain(Dingus()),
      "Give the builder itself": () => chain(db.from),
      "needs a function": () => chain(db, "users"),
      "wrote no chain": () => chain(db, () => db.from("a")),
      "but wrote db.a() and db.b()": () => chain(db, (db) => [db.a(), db.b()]),
      "Leave out async": () => chain(db, async (db) => await db.a()),
      "must come last": () => chain(db, (db) => db.a(DontCare.rest, 1)),
      "only returns(), not resolves": () => chain(db, (db) => db.a().id).resolves(1),
      "only returns(), not assertNotCalled": () => chain(db, (db) => db.delete).assertNotCalled(),
      'Did you mean "assertCalled"': () => chain(db).assertCall(),
      'no "assertCalled" after once': () => chain(db).once.assertCalled,
      "takes no arguments": () => chain(db).assertCalledOnce(1),
      "a whole number": () => chain(db).assertCalledTimes(),
      "use a verb": () => chain(db).returnValue = 1,
      "takes 1 argument": () => chain(db).resolves(1, 2),
    };
    for (const [words, make] of Object.entries(mistakes)) assertThrows(make, TypeError, words);
    chain(db).assertNotCalled();
    Dingus.verify(db);
  });
});
