// @ts-nocheck: these tests misuse the library on purpose.
import {
  assert,
  assertEquals,
  assertFalse,
  assertMatch,
  assertThrows,
  describe,
  it,
} from "../../deps.ts";
import { Dingus, DontCare, like } from "../../mod.ts";
import { failure } from "../support/failure.ts";

const { builder, chain } = Dingus;
const linesOf = (check) => failure(check).split("\n");

function used() {
  const db = builder("db");
  db.from("orders").select();
  db.from("users").update({ archived: true, by: "ada", tags: ["a"] }).eq("id", 8);
  return db;
}

describe("a failed check of chains", () => {
  it("lists them, marks the nearest, and says which link that lacks", () => {
    assertEquals(
      linesOf(() => chain(used(), (db) => db.from("users").eq("id", 7).single()).assertCalled()),
      [
        "db has no matching chain.",
        "Wanted, with these links among any others:",
        '    db.from("users").eq("id", 7).single()',
        "Recorded 2 chains:",
        '    db.from("orders").select()',
        '  > db.from("users").update({ archived: true, by: "ada", tags: ["a"] }).eq("id", 8)',
        "In .eq(), argument 2 differs: wanted 7, got 8",
        "It lacks .single().",
      ],
    );
  });

  it("shows the diff of arguments, and a link that exact doesn't want", () => {
    const pattern = (db) => db.from("users").update({ archived: false, by: DontCare, tags: [] });
    assertEquals(linesOf(() => chain(used(), pattern).exact.assertCalledOnce()).slice(6), [
      "In .update() (- wanted, + got):",
      "  update({",
      "-   archived: false,",
      "+   archived: true,",
      "    by: DontCare,",
      "    tags: [",
      '+     "a",',
      "    ],",
      "  })",
      'It has .eq("id", 8), which is not wanted there.',
    ]);
  });

  it("marks those that match, where they are too many", () => {
    const db = used();
    assertMatch(
      failure(() => chain(db, (db) => db.from()).assertCalledOnce()),
      /2 matching chains, not 1[^]*> db[^]*> db/,
    );
    assertMatch(
      failure(() => chain(db, (db) => db.select()).assertNotCalled()),
      /should have none.\nNot wanted/,
    );
    assertMatch(
      failure(() => chain(db, (db) => db.select().from("orders")).exact.assertCalled()),
      /in that place/,
    );
  });

  it("cuts long arguments and long records short, and starts at the test's line", () => {
    const db = builder("db");
    for (let n = 0; n < 500; n++) db.insert({ text: "x".repeat(3000), n }).eq("id", n);
    const error = assertThrows(() =>
      void chain(db, (db) => db.eq("id", 250).eq("a")).assertCalled()
    );
    assertMatch(error.message, /245 earlier[^]*> .*\.eq\("id", 250\)[^]*243 later/);
    assert(error.message.length < 1800, error.message);
    assertMatch(error.stack.replace(error.message, "").split("\n")[1], /explain_test/);
  });

  it("names an await that had no answer, which the code has caught", async () => {
    const db = builder("db");
    await db.begin().catch(() => {});
    assertMatch(
      failure(() => chain(db, (db) => db.commit()).assertCalled()),
      /had no answer: db\.begin\(\)/,
    );
  });

  it("shows how two callbacks differ", () => {
    const db = builder("db");
    db.where((q) => q.eq("id", 1));
    assertMatch(
      failure(() => chain(db, (db) => db.where((x) => x.eq("id", 2))).assertCalled()),
      /\.eq\("id", 2\)[^]*\.eq\("id", 1\)/,
    );
  });
});

describe("like, of a builder,", () => {
  const [orders, users] = [
    (db) => db.from("orders").select(),
    (db) => db.from("users").update(DontCare).eq("id", 8),
  ];

  it("compares whole chains, each as exact does", () => {
    const db = used();
    const verdicts = (write) =>
      [{}, { anyOrder: true }, { partial: true }, { consecutive: true }].map((how) =>
        like(db, write, how)
      );
    assertEquals(verdicts((db) => [orders(db), users(db)]), [true, true, true, true]);
    assertEquals(verdicts((db) => [users(db), orders(db)]), [false, true, false, false]);
    assertEquals(verdicts(users), [false, false, true, true]);
    assertEquals(verdicts((db) => db.from("users").eq("id", 8)), [false, false, false, false]);
    assertEquals(verdicts((db) => db.from("orders").eq("id", 8)), [false, false, false, false]);
    assert(like(db, used()) && like(builder(), () => {}));
    assertFalse(like(db, builder()));
  });

  it("shows the chains that differ", () => {
    assertEquals(
      linesOf(() => like.assert(used(), (db) => [db.from("order").select(), users(db), db.end()]))
        .slice(2),
      [
        '- db.from("order").select()',
        '+ db.from("orders").select()',
        '  db.from("users").update({ archived: true, by: "ada", tags: ["a"] }).eq("id", 8)',
        "- db.end()",
        "The first chain that differs:",
        'In .from(), argument 1 differs: wanted "order", got "orders"',
      ],
    );
  });

  it("refuses what could never fail or hold", () => {
    assertThrows(() => like(used(), () => {}, { partial: true }), TypeError, "never fail");
    assertThrows(() => like(used(), async () => {}), TypeError, "Leave out async");
    assertThrows(() => like(used(), Dingus()), TypeError, "needs a function");
    assertThrows(() => like(Dingus(), used()), TypeError, "is a builder");
  });

  it("stays out of a builder's record where a dingus's function uses that", () => {
    const [db, save] = [builder("db"), Dingus("save")];
    save(db.doc("a"));
    like.assert(save, (save) => save(db.doc("a")));
    chain(db).assertCalledOnce();
  });
});

describe("a dingus's failure", () => {
  it("points to a builder where the wanted call was on another chain of calls", () => {
    const db = Dingus("db");
    db.from("users").select().eq("id", 7);
    assertMatch(failure(() => db.from.returnValue.eq.assertCall("id", 7)), /Dingus\.builder/);
    assertMatch(failure(() => db.from.select.assertCall()), /Dingus\.builder/);
    assertFalse(failure(() => db.from.assertCall("orders")).includes("builder"));
  });
});
