// @ts-nocheck: these tests misuse the library on purpose.
import {
  assert,
  assertEquals,
  assertFalse,
  assertInstanceOf,
  assertMatch,
  assertStrictEquals,
  assertThrows,
  describe,
  it,
} from "../../deps.ts";
import { Dingus, DontCare, like, returner } from "../../mod.ts";
import { failure } from "../support/failure.ts";
import { CONTENTS } from "../support/graphs.js";

const distinct = (name, members) => Dingus(name, members, { distinct: true });

describe("the option distinct", () => {
  it("gives equal argument lists one result, and others their own", () => {
    const [f, other] = [distinct("f"), Dingus()];
    class Point {
      constructor(x) {
        this.x = x;
      }
    }
    const lists = () => [
      ...[1, "1", 1n, undefined, null, isNaN, other, other.a].map((value) => [value]),
      ...[1, 2].flatMap((n) =>
        [{ a: [n] }, new Date(n), new Map([[n, n]]), new Point(n), f.g(n)].map((value) => [value])
      ),
      [],
      [1, undefined],
    ];
    const [first, again] = [lists(), lists()].map((all) => all.map((args) => f(...args)));
    assertEquals(new Set(first).size, first.length);
    first.forEach((result, i) => assertStrictEquals(again[i], result));
    assertStrictEquals(f({ a: 1, b: 0 }), f.call(null, { b: -0, a: 1 }));
  });

  it("tells URLs, bytes, Maps, Sets and Dates apart by content", () => {
    const f = distinct("f");
    const resultsOf = () =>
      Object.values(CONTENTS).flatMap((make) => [1, 2, 257].map((n) => f(make(n))));
    const [first, again] = [resultsOf(), resultsOf()];
    assertEquals(new Set(first).size, 15);
    first.forEach((result, at) => assertStrictEquals(again[at], result));
    assertStrictEquals(f(new Set([{ a: 0 }, [2]])), f(new Set([[2], { a: -0 }])));
  });

  it("goes by the arguments as they were at the call", () => {
    const [f, options] = [distinct("f"), { page: 1 }];
    const first = f(options);
    options.page = 2;
    assert(f(options) !== first && f({ page: 1 }) === first);
  });

  it("tells members apart by the arguments on the way, and prints those", async () => {
    const db = distinct("db");
    await db.table("users").drop();
    new (db.table("users").Row)(db.now(1));
    assertEquals(
      String(Dingus.history(db)).split("\n").slice(1),
      [
        'db.table("users").drop()',
        'db.table("users")',
        "db.now(1)",
        'new (db.table("users").Row)(<Dingus db.now(1)>)',
      ],
    );
    assertEquals(Dingus.history(db)[1].path, 'table("users").drop');
    db.table("users").drop.assertCall();
    db.table("orders").drop.assertNotCalled();
    failure(() => db.table("orders").drop.assertCall());
    failure(() => db.table("users").drop.assertNotCalled());
    db.table.drop.assertNotCalled();
  });

  it("checks a built argument exactly, wherever it was built", () => {
    const [sdk, send] = [distinct("sdk"), Dingus("send")];
    const command = (key) => new sdk.Delete({ key });
    send({ batch: [command("a")] });
    command("b");
    const [right, wrong, any] = ["a", "b", DontCare].map((key) => ({ batch: [command(key)] }));
    for (const wanted of [right, any]) {
      send.assertCall(wanted);
      like.assert(send, (send) => send(wanted));
    }
    assertMatch(failure(() => send.assertCall(wrong)), /key: "b"[^]*key: "a"/);
    send.assertNotCalledWith(wrong);
    send.assertNotCalledWith({ batch: [new sdk.Put(DontCare)] });
    assertFalse(like(send, (send) => send({ batch: [command("b")] })));
    assert(command("a") instanceof sdk.Delete && !(command("a") instanceof sdk.Put));
  });

  it("doesn't record a call that holds a matcher, which stands for every match", () => {
    const db = distinct("db");
    for (const name of ["a", "bb", "cc"]) db.table(name).drop(name);
    const long = DontCare.where((name) => name.length > 1);
    for (const { drop } of [db.table(long), Dingus.when(db.table, long).returnValue]) {
      assertEquals(drop.calls().map(({ name, args }) => [name, ...args]), [["()", "bb"], [
        "()",
        "cc",
      ]]);
    }
    db.table(DontCare, 1).drop.assertNotCalled();
    failure(() => db.table(DontCare, 1).drop.assertCall());
    assertEquals(db.table.callCount, 3);
  });

  it("matches a chain that goes on after a matcher, and a result within a result", () => {
    const [q, run] = [distinct("q"), Dingus("run")];
    q.from("a").where(1);
    run(q.from("b").where(q.eq("id", 2)), q("x")(3));
    const count = Dingus.history(q).length;
    run.assertCall(q.from(DontCare).where(q.eq(DontCare, 2)), q(DontCare)(3));
    run.assertNotCalledWith(q.from(DontCare).where(1), DontCare);
    run.assertNotCalledWith(DontCare, q(DontCare)(4));
    q.from(DontCare).where(1).limit.assertNotCalled();
    assertEquals(Dingus.history(q).length, count);
  });

  it("puts the test's answers first", () => {
    const db = distinct("db", { count__returns: 3, find: returner(1) });
    Dingus.when(db.table, "users").returnValue.count.returnValue = 1;
    Dingus.when(db.view, DontCare).returnValue.count.returnValue = 2;
    Dingus.when(db.table, "gone").returns(null);
    assertEquals(
      [
        db.table("users").count(),
        db.view("any").count(),
        db.count(0),
        db.find(0),
        db.table("gone"),
      ],
      [1, 2, 3, 1, null],
    );
    assertInstanceOf(db.table("orders").count(), Dingus);
    assertEquals([db.count.returnValue, db.count(DontCare)], [3, 3]);
    assertThrows(() => db.table.returnValue, TypeError, "Dingus.when(db.table, ...args)");
  });

  it("works in like, by the arguments on each path", () => {
    const db = distinct("db");
    const [users, orders] = [db.table("users"), db.table("orders")];
    users.drop();
    db.log(orders);
    const script = (dropped, logged) => (db) => {
      db.table(dropped).drop();
      db.log(db.table(logged));
    };
    const options = { partial: true, anyOrder: true };
    const verdicts = [["users", "orders"], [DontCare, DontCare], ["orders", "users"]]
      .map((names) => like(db, script(...names), options));
    assertEquals(verdicts, [true, true, false]);
    assertFalse(like(db, (db) => db.table("orders").drop(), options));
    assertFalse(like(db, (db) => db.log(db.table("users")), options));
  });

  it("works on a spec", async () => {
    class Client {
      async get(_path) {}
    }
    const Double = Dingus.spec(Client, { distinct: true });
    const [eu, us] = [new Double("eu"), new Double("us")];
    assert(eu !== us && eu instanceof Client);
    assertStrictEquals(await eu.get("/"), await eu.get("/"));
    us.get.assertNotCalled();
    assertThrows(() => eu.gte, TypeError, 'Did you mean "get"');
    assertThrows(() => Dingus.wrap({}, { distinct: true }), TypeError, "no option");
  });

  it("keeps its results through a reset, and looks at those in use since", () => {
    const db = distinct("db");
    const old = db.table("old");
    old.drop();
    Dingus.reset(db);
    db.table("new").drop();
    db.table(DontCare).drop.assertCalledOnce();
    assertStrictEquals(db.table("old"), old);
    old.drop.assertNotCalled();
  });

  it("is kept by copies", () => {
    const f = distinct("f");
    f({ a: 1 }).go();
    const [shallow, deep] = [Dingus.copy(f), Dingus.deepCopy(f)];
    assertStrictEquals(shallow({ a: 1 }), f({ a: 1 }));
    deep({ a: 1 }).go();
    assertEquals([deep({ a: 1 }), deep({ a: 2 }), f({ a: 1 })].map((r) => r.go.callCount), [
      2,
      0,
      1,
    ]);
  });

  it("compares a call with few earlier ones, however many there are", () => {
    const f = distinct("f");
    let reads = 0;
    const watched = (id) => ({
      id,
      get seen() {
        return reads++, true;
      },
    });
    for (let id = 0; id < 2000; id++) f(watched(id));
    assert(reads <= 2000 * 3, `${reads}`);
  });
});

describe("a distinct call", () => {
  it("takes an argument whose getter throws, and doesn't run that for a first call", () => {
    let runs = 0;
    const lazy = () => ({
      get value() {
        throw new Error(`Run ${++runs}`);
      },
    });
    const [f, first] = [Dingus("f", {}, { distinct: true }), lazy()];
    const result = f(first);
    assertEquals(runs, 0);
    assertEquals([f(first) === result, f(lazy()) === result, f(1) === result], [
      true,
      false,
      false,
    ]);
  });

  it("finds an instance among many as it is now, by its keys or its private fields", () => {
    class Row {
      #id;
      constructor(id, name) {
        [this.#id, this.name] = [id, name];
      }
      get id() {
        return this.#id;
      }
    }
    const f = Dingus("f", {}, { distinct: true }),
      rows = Array.from({ length: 30 }, (_, id) => new Row(id, "a"));
    const results = rows.map((row) => f({ row }));
    rows[20].name = "b";
    const found = [new Row(25, "a"), new Row(20, "b"), new Row(20, "a")].map((row) =>
      results.indexOf(f({ row }))
    );
    assertEquals(found, [25, 20, -1]);
    const g = Dingus("g");
    g(new Set(rows));
    g.assertCall(
      new Set(rows.map(({ id, name }) => new Row(id, id === 3 ? DontCare : name)).reverse()),
    );
    g.assertNotCalledWith(new Set(rows.map(({ id }) => new Row(id, "a"))));
  });
});
