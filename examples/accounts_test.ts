import { assert, assertFalse, describe, it } from "../deps.ts";
import { Dingus, DontCare, like } from "../mod.ts";
import { type Database, register } from "./accounts.ts";

describe("register", () => {
  it("looks for the name, inserts the user, then commits", async () => {
    const db = Dingus<Database>("db");
    db.find.returnValue.first.returnValue = null;

    assert(await register(db, "ada"));

    like.assert(db, (db) => {
      db.find("users", { name: "ada" }).first();
      db.insert("users", { id: DontCare, name: "ada" });
      db.commit();
    });
  });

  it("writes nothing when the name is taken", async () => {
    const db = Dingus<Database>("db"); // With no set-up, first() finds a dingus.

    assertFalse(await register(db, "ada"));

    db.insert.assertNotCalled();
    db.commit.assertNotCalled();
  });
});
