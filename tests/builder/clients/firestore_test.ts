import type { Firestore } from "@google-cloud/firestore";
import { assertEquals, assertRejects, describe, it } from "../../../deps.ts";
import { type Builder, Dingus } from "../../../mod.ts";
import { closeTickets, openTicket } from "./firestore.ts";

const { builder, chain, verify } = Dingus;
const fakeDb = (): Builder<Firestore> => builder<Firestore>("db", { inPlace: ["batch"] });

describe("a module on Firestore", () => {
  it("closes a team's open tickets in one batch, after a failed read", async () => {
    const db = fakeDb();
    chain(db, (db) =>
      db.collection("tickets").where("open", "==", true)
        .where("team", "==", db.collection("teams").doc("red")).get())
      .once.rejects(new Error("unavailable")).resolves({ docs: [{ id: "a" }, { id: "b" }] });
    chain(db, (db) => db.batch().commit()).resolves([]);
    assertEquals(await closeTickets(db, "red"), 2);
    chain(db, (db) =>
      db.batch().update(db.collection("tickets").doc("a"), { open: false })
        .update(db.collection("tickets").doc("b"), { open: false }).commit())
      .exact.assertCalledOnce();
    verify(db);
  });

  it("opens a ticket in a transaction, and gives its id", async () => {
    const [db, tx] = [fakeDb(), builder("tx")];
    chain(db, (db) => db.runTransaction()).callsBack(tx);
    chain(db, (db) => db.collection("tickets").doc().id).returns("new");
    chain(tx, (tx) => tx.get(db.collection("teams").doc("red"))).resolves({ exists: true });
    assertEquals(await openTicket(db, "red"), "new");
    chain(
      tx,
      (tx) =>
        tx.set(db.collection("tickets").doc(), {
          team: db.collection("teams").doc("red"),
          open: true,
        }),
    )
      .exact.assertCalledOnce();
    verify(db, tx);
  });

  it("writes nothing for a team that is missing", async () => {
    const db = fakeDb();
    chain(db, (db) => db.runTransaction()).callsBack(db);
    chain(db, (db) => db.get()).resolves({ exists: false });
    await assertRejects(() => openTicket(db, "red"), RangeError);
    chain(db, (db) => db.set()).assertNotCalled();
  });
});
