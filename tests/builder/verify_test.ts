// @ts-nocheck: these tests misuse the library on purpose.
import { assertEquals, assertMatch, assertStringIncludes, describe, it } from "../../deps.ts";
import { Dingus } from "../../mod.ts";
import { failure } from "../support/failure.ts";

const { builder, chain, verify } = Dingus;

describe("verifying a builder", () => {
  const FAULTS = {
    "an answer that was never used: resolves(1)": (db) => chain(db, (db) => db.a()).resolves(1),
    "a once answer that was never used: returns(2)"(db) {
      chain(db, (db) => db.a()).once.returns(1).once.returns(2);
      db.a();
    },
    "In .a(), argument 1 differs": (db) => void (chain(db, (db) => db.a(1)).returns(1), db.a(2)),
    "came before this one was set": async (db) => {
      chain(db).resolves();
      await db.a();
      chain(db, (db) => db.a()).resolves(1);
    },
    "didn't read its id": (db) => void (chain(db, (db) => db.a().id).returns(1), db.a()),
    "no answer for a chain that was awaited": (db) => db.a().catch(() => {}),
    "never awaited, so a real client may not have run it:\n    db.a().b()"(db) {
      chain(db, (db) => db.a()).optional.resolves();
      db.a().b();
    },
    "never awaited, so a real client may not have run it:\n    db.a(2)": async (db) => {
      db.a(2);
      chain(db, (db) => db.a()).once.resolves();
      await db.a(1);
    },
  };
  for (const [words, act] of Object.entries(FAULTS)) {
    for (const check of [verify, Dingus.verifyAll]) {
      it(`${check === verify ? "" : "as verifyAll, "}fails with ${words.replace(/\s+/g, " ")}`, async () => {
        Dingus.resetAll();
        const db = builder("db");
        await act(db);
        const message = failure(() => check(db));
        assertStringIncludes(message, words);
        assertMatch(message, /Found 1 problem /);
        Dingus.verifyAll();
        verify(db);
      });
    }
  }

  const RIGHT = {
    "optional answers": (db) => chain(db).optional.once.returns(1).optional.resolves(),
    "an answer that was replaced": async (db) => (chain(db).resolves(1).resolves(2), await db.a()),
    "a chain that no pattern with links fits": (db) => void (chain(db).optional.resolves(), db.a()),
    "a chain that is awaited late": async (db) => {
      chain(db, (db) => db.a()).optional.resolves();
      const query = db.a();
      failure(() => verify(db));
      await query;
    },
    "a call that runs with no await": (db) => void (chain(db, (db) => db.a()).returns(1), db.a()),
    "faults of the record, after a reset": async (db) => {
      await db.b().catch(() => {});
      chain(db, (db) => db.a()).optional.resolves();
      db.a();
      Dingus.reset(db);
    },
    "answers that a reset has dropped": (
      db,
    ) => (chain(db).resolves(), Dingus.reset(db, { answers: true })),
  };
  for (const [name, act] of Object.entries(RIGHT)) {
    it(`holds with ${name}`, async () => {
      Dingus.resetAll();
      const db = builder("db");
      await act(db);
      verify(db);
      Dingus.verifyAll();
    });
  }
});

describe("verify and reset", () => {
  const PLACES = {
    "an object": (db) => ({ deps: [db] }),
    "a dingus's member": (db) => Dingus("app", { db }),
    "a dingus's result": (db) => Dingus("connect", { open__returns: db }),
  };
  for (const [name, hold] of Object.entries(PLACES)) {
    it(`find a builder in ${name}, named or not`, async () => {
      for (const db of [builder("db"), builder()]) {
        const holder = hold(db);
        chain(db).resolves(1);
        assertMatch(failure(() => verify(holder)), /Found 1 problem /);
        await db.a();
        Dingus.reset(holder);
        chain(db).assertNotCalled();
        assertEquals(await db.a(), 1);
        Dingus.resetAll();
        chain(db).assertNotCalled();
      }
    });
  }

  it("drop a once answer that verifyAll has reported", async () => {
    Dingus.resetAll();
    const db = builder("db");
    chain(db).once.resolves(1).optional.resolves(2);
    failure(Dingus.verifyAll);
    assertEquals(await db.a(), 2);
  });
});
