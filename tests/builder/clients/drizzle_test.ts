import { and, eq, inArray } from "drizzle-orm";
import { assertEquals, assertRejects, describe, it } from "../../../deps.ts";
import { Dingus, like } from "../../../mod.ts";
import { ban, type Db, orders, ordersOfBanned, users } from "./drizzle.ts";

const { builder, chain, verify } = Dingus;

describe("a module on Drizzle", () => {
  it("finds the open orders of banned users by a subquery", async () => {
    const db = builder<Db>("db");
    chain(db, (db) => db.from(orders)).resolves([{ id: 1 }]);
    assertEquals(await ordersOfBanned(db, true), [{ id: 1 }]);
    chain(db, (db) =>
      db.select().from(orders).where(and(
        inArray(orders.user, db.select({ id: users.id }).from(users).where(eq(users.banned, true))),
        eq(orders.open, true),
      ))).exact.assertCalledOnce();
    chain(db).assertCalledOnce();
    verify(db);
  });

  it("bans a user and drops their orders in a transaction, after a failed read", async () => {
    const [db, tx] = [builder<Db>("db"), builder<Db>("tx")];
    chain(db, (db) => db.query.users.findFirst({ where: (user, { eq }) => eq(user.id, 7) }))
      .once.rejects(new Error("reset")).resolves({ id: 7 });
    chain(db, (db) => db.transaction()).callsBack(tx);
    chain(tx, (tx) => tx.where()).resolves([]);
    await ban(db, 7);
    like.assert(tx, (tx) => {
      tx.update(users).set({ banned: true }).where(eq(users.id, 7));
      tx.delete(orders).where(eq(orders.user, 7));
    });
    verify(db, tx);
  });

  it("refuses a user who is missing", async () => {
    const db = builder<Db>("db");
    chain(db, (db) => db.findFirst()).resolves(undefined);
    await assertRejects(() => ban(db, 7), RangeError);
    chain(db, (db) => db.transaction()).assertNotCalled();
  });
});
