import { assertEquals, assertRejects, describe, it } from "../../../deps.ts";
import { type Builder, Dingus, like } from "../../../mod.ts";
import { activeAccounts, type Db, transfer } from "./kysely.ts";

const { builder, chain, verify } = Dingus;

function setUp(balance: number): [db: Builder<Db>, tx: Builder<Db>] {
  const [db, tx] = [builder<Db>("db"), builder<Db>("tx")];
  chain(db, (db) => db.transaction().execute()).callsBack(tx);
  chain(tx, (tx) => tx.execute()).optional.resolves([]);
  chain(tx, (tx) => tx.selectFrom("accounts")).resolves({ balance });
  return [db, tx];
}

describe("a module on Kysely", () => {
  it("finds an owner's accounts that have sent money", async () => {
    const db = builder<Db>("db");
    chain(db, (db) => db.$if()).runs(function (isOn, add) {
      return isOn ? add(this) : this;
    });
    chain(db, (db) => db.selectFrom("accounts")).resolves([{ id: 1 }]);
    assertEquals(await activeAccounts(db, "ada"), [1]);
    await activeAccounts(db);
    chain(db, (db) => db.where("owner", "=", "ada")).assertCalledOnce();
    chain(
      db,
      (db) =>
        db.where((eb) =>
          eb.exists(eb.selectFrom("transfers").select().whereRef("source", "=", "id"))
        ),
    )
      .assertCalledTimes(2);
    verify(db);
  });

  it("moves money in one transaction", async () => {
    const [db, tx] = setUp(10);
    await transfer(db, 1, 2, 4);
    like.assert(tx, (tx) => {
      tx.selectFrom("accounts").select("balance").where("id", "=", 1).executeTakeFirstOrThrow();
      tx.updateTable("accounts").set((eb) => ({ balance: eb("balance", "-", 4) }))
        .where("id", "=", 1).execute();
      tx.insertInto("transfers").values({ source: 1, target: 2, amount: 4 }).execute();
    });
    verify(db, tx);
  });

  it("tries again once when the database is busy, and writes nothing if money is short", async () => {
    const [db, tx] = setUp(3);
    chain(db, (db) => db.transaction().execute()).once.rejects(new Error("busy"));
    await assertRejects(() => transfer(db, 1, 2, 4), RangeError);
    chain(tx, (tx) => tx.updateTable()).assertNotCalled();
    chain(db, (db) => db.transaction()).assertCalledTimes(2);
    verify(db, tx);
  });
});
