// @ts-nocheck: these tests misuse the library on purpose.
import {
  assert,
  assertEquals,
  assertFalse,
  assertRejects,
  assertStrictEquals,
  assertThrows,
  describe,
  it,
} from "../../deps.ts";
import { Dingus, DontCare, patch } from "../../mod.ts";

const { builder, chain } = Dingus;
const linesOf = (db) => String(Dingus.history(db)).split("\n").filter(Boolean);

describe("a builder's chains", () => {
  it("are made of links, each with the names that were read before its call", () => {
    const db = builder("db");
    db.auth.admin.remove(1).then.length;
    db("users").first();
    new db.Query(2).from.call(null, 3).limit.apply(null, [4]).at.bind(null, 5)(6);
    db.prepare("sql").bind(7);
    assertEquals(chain(db).calls()[0], [{ name: "auth.admin.remove", args: [1] }]);
    assertEquals(chain(db).calls()[1][0], { name: "", args: ["users"] });
    assertEquals(linesOf(db).slice(2), [
      "db.Query(2).from(3).limit(4).at(5, 6)",
      'db.prepare("sql").bind(7)',
    ]);
    assertEquals([typeof db.a(), db.a() === db.a(), db.a === db.a], ["object", false, true]);
  });

  it("each hold the start that they branch from, and come in the order in which they finish", async () => {
    const db = builder("db");
    chain(db).resolves();
    const start = db.from("a"), [first, second] = [start.where(1), start.where(2)];
    await second;
    db.open();
    await first;
    await first;
    assertEquals(linesOf(db), ['db.from("a").where(2)', "db.open()", 'db.from("a").where(1)']);
  });

  it("keep one that was awaited, though it is then continued", async () => {
    const db = builder("db");
    chain(db).resolves();
    const all = db.from("a");
    await all;
    all.limit(1);
    assertEquals(linesOf(db), ['db.from("a")', 'db.from("a").limit(1)']);
  });

  it("leave out one that is in an argument, at any depth, and run no getter", () => {
    const [db, other] = [builder("db"), builder("other")];
    class Fragment {
      parts = new Map([[1, new Set([db.sub(2)])]]);
      get lazy() {
        throw new Error("ran");
      }
    }
    db.where({ in: [db.sub(1), other.ref()] }, new Fragment());
    assertEquals([chain(db).callCount, chain(other).callCount], [1, 0]);
  });

  it("are awaited by then, catch, finally and for await, with one answer each", async () => {
    const db = builder("db");
    chain(db).once.resolves([1]).resolves([2, 3]);
    const query = db.a(), items = [];
    assertEquals([await query.then((rows) => rows.length), await query.catch()], [1, [1]]);
    for await (const item of db.b()) items.push(item);
    assertEquals([items, await db.c().finally(() => {})], [[2, 3], [2, 3]]);
    assertEquals(linesOf(db), ["db.a()", "db.b()", "db.c()"]);
    assertEquals([db.then, db.a.then, "then" in db, "then" in query], [
      undefined,
      undefined,
      false,
      true,
    ]);
    assertStrictEquals(await db, db);
    chain(db).resolves(1);
    await assertRejects(() => Array.fromAsync(db.d()), TypeError, "must be iterable");
  });

  it("are not made by printing or by a runner's probes", () => {
    const db = builder("db"), query = db.from("a");
    assertEquals([`${db.auth}`, query.toString(), JSON.stringify([db, query])], [
      "<Dingus db.auth>",
      '<Dingus db.from("a")>',
      JSON.stringify(["<Dingus db>", '<Dingus db.from("a")>']),
    ]);
    assertEquals([query.asymmetricMatch, db.$$typeof, db[Symbol.toStringTag]], Array(3).fill());
    {
      using _closed = db;
    }
    assertEquals(linesOf(db), ['db.from("a")']);
  });

  it("print as one line each, with templates and nested chains", () => {
    const sql = builder("sql");
    sql`select *
      from a where ${sql`id = ${1}`}`.values();
    assertEquals(linesOf(sql), ["sql`select * from a where ${<Dingus sql`id = ${1}`>}`.values()"]);
    assertEquals([...Dingus.history(sql)], [{ kind: "call", path: "().values", args: [] }]);
  });

  it("have their arguments as they were, under copyArgs", () => {
    const [db, row] = [builder("db", { copyArgs: true }), { id: 1 }];
    db.insert(row, db.ref(1));
    row.id = 2;
    chain(db, (db) => db.insert({ id: 1 }, db.ref(1))).exact.assertCalledOnce();
  });

  it("work while built-ins are patched, and don't use those", async () => {
    const db = builder("db");
    chain(db, (db) => db.a()).resolves(1);
    const [map, add] = [patch(Array.prototype, "filter"), patch(Set.prototype, "add")];
    const query = db.a({ id: DontCare }).b();
    const promise = query.then();
    patch.stopAll();
    assertEquals([await promise, map.callCount, add.callCount], [1, 0, 0]);
  });
});

describe("a builder's members", () => {
  it("can be assigned or patched", () => {
    const db = builder("db");
    db.schema = "public";
    db.auth.user = { id: 1 };
    patch(db, "from", 1).stop();
    chain(db, (db) => db.from(db.schema)).returns(2);
    assertEquals([db.auth.user.id, db.from("public")], [1, 2]);
  });

  it("are never a dingus's controls, apart from calls, which may be a table", () => {
    const db = builder("db");
    const uses = [
      () => db.from.assertCall,
      () => db.from("a").assertCalledOnce,
      () => db.callCount,
      () => db.from.calledOnce,
      () => db.from.returnValue = 1,
      () => db.sideEffect = () => {},
      () => Dingus.when(db.from, 1),
      () => Dingus.answer(db),
      () => Dingus.recorder(db),
      () => Dingus.copy(db),
      () => Dingus.matchers.toHaveBeenCalled.call({ equals() {} }, db.from),
    ];
    for (const use of uses) assertThrows(use, TypeError, "Dingus.chain(db");
    db.calls.findMany();
    chain(db, (db) => db.calls.findMany()).exact.assertCalledOnce();
    Dingus.verify(db);
  });

  it("compare as chains where a dingus is given one", () => {
    const [db, save] = [builder("db"), Dingus("save")];
    save(db.doc("a"));
    assertEquals([save.calls("()", db.doc("a")).length, save.calls("()", db.doc("b")).length], [
      1,
      0,
    ]);
    assertFalse(save.calls("()", db.doc()).length);
  });
});

describe("the option inPlace", () => {
  it("makes each call after the first add to one object", async () => {
    const db = builder("db", { inPlace: true });
    chain(db).resolves();
    const query = db("a"), { where } = query;
    assert(query.select() === query && db("a") !== query);
    Dingus.reset(db);
    where(1);
    await query;
    await query;
    await query.limit(2);
    assertEquals(linesOf(db), ['db("a").select().where(1)', 'db("a").select().where(1).limit(2)']);
  });

  it("makes clone() a copy, and no link", async () => {
    const db = builder("db", { inPlace: true });
    chain(db).resolves();
    const base = db("a"), copy = base.clone();
    await copy.count();
    await base.clone();
    assertEquals(linesOf(db), ['db("a").count()', 'db("a")']);
    await base;
    assertEquals(chain(db).callCount, 3);
  });

  it("as a list, goes for the links of those names alone", () => {
    const db = builder("db", { inPlace: ["batch"] });
    const [batch, query] = [db.store.batch(), db.from("a")];
    batch.set(1), batch.set(2), query.where(1), query.clone();
    assertEquals(linesOf(db), [
      "db.store.batch().set(1).set(2)",
      'db.from("a").where(1)',
      'db.from("a").clone()',
    ]);
  });

  it("counts no subquery, though that grows afterwards or holds itself", () => {
    const db = builder("db", { inPlace: true }), sub = db("b");
    db("a").whereIn(sub);
    sub.where(1);
    chain(db).assertCalledOnce();
    chain(db, (db) => db.whereIn(db("b").where(1))).assertCalledOnce();
    sub.union(sub);
    assert(String(Dingus.history(db)).includes("…"));
  });
});

describe("bad input to Dingus.builder", () => {
  it("is a TypeError that names the cause", () => {
    assertThrows(() => builder({ inPlace: true }), TypeError, "takes a name first");
    assertThrows(() => builder("db", { inplace: true }), TypeError, 'Did you mean "inPlace"');
    assertThrows(() => builder("db", { inPlace: "batch" }), TypeError, "true or a list of names");
    assertThrows(() => builder("db", {}, {}), TypeError, "takes 2 arguments");
  });
});
