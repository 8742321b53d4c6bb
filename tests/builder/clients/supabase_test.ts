import { assertEquals, assertRejects, describe, it } from "../../../deps.ts";
import { Dingus, DontCare, like } from "../../../mod.ts";
import { archive, type Client, listUsers } from "./supabase.ts";

const { builder, chain, verify } = Dingus;

describe("a module on Supabase", () => {
  it("lists one team", async () => {
    const db = builder<Client>("db");
    chain(db, (db) => db.from("users").select()).resolves({ data: [{ id: "a" }], error: null });
    assertEquals(await listUsers(db, "red"), ["a"]);
    chain(db, (db) => db.from("users").select("id").eq("archived", false).eq("team", "red"))
      .exact.assertCalledOnce();
    verify(db);
  });

  it("tries again when the server is busy", async () => {
    const db = builder<Client>("db");
    chain(db, (db) => db.select()).once.resolves({ status: 503 }).resolves({ data: [] });
    assertEquals(await listUsers(db), []);
    chain(db, (db) => db.eq("team", DontCare)).assertNotCalled();
    verify(db);
  });

  it("archives a user, removes the login, and notes that", async () => {
    const db = builder<Client>("db");
    chain(db, (db) => db.from()).resolves({ error: null });
    chain(db, (db) => db.deleteUser()).resolves({ error: null });
    await archive(db, "a");
    like.assert(db, (db) => {
      db.from("users").update({ archived: true }).eq("id", "a");
      db.auth.admin.deleteUser(DontCare);
      db.from("audit").insert({ user_id: "a", action: "archive" });
    });
    verify(db);
  });

  it("keeps the login if the update fails", async () => {
    const db = builder<Client>("db");
    chain(db, (db) => db.update()).resolves({ error: { message: "locked" } });
    await assertRejects(() => archive(db, "a"), Error, "locked");
    chain(db, (db) => db.deleteUser()).assertNotCalled();
  });
});
