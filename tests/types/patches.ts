import { Dingus, isolate, patch, returner } from "../../mod.ts";
import { type Database, is } from "./fixtures.ts";

declare const db: Database;

using insert = patch(db, "insert");
insert.value.returnValue = 1;
is<Database["insert"]>()(insert.original);
is<number>()(patch(db, "port", 1).value);
patch(db, "insert", returner(1));
patch(db, "insert", Dingus.DEFAULT);
patch(db, "insert", Dingus());
patch(db, "insert", (table) => table.length);
patch(db, "commit", returner.resolves());
patch(db, "insert", returner.throws(new Error()));
patch(Date, "now", returner(0));
patch(globalThis, "fetch", returner.resolves(new Response()));
patch("Date.now", returner(0));
patch.property(db, "port", returner(1));
patch.multiple(db, { insert: returner(1) });
patch(db, "extra", 1, { create: true });
patch.object(db, "log").value.assertCall("line");
patch("fetch").value.anything();
patch("node:fs", "readFileSync", returner("x"));
// @ts-expect-error: no such key
patch(db, "insret");
// @ts-expect-error: a wrong replacement
patch(db, "port", "1");
// @ts-expect-error: a returner where no function goes
patch(db, "port", returner(1));
// @ts-expect-error: a returner of the wrong result
patch(db, "insert", returner("1"));
// @ts-expect-error: a wrong argument
insert.value.assertCall(1);

// A wrapped function gets the replacement first, and its callers don't.
const wrapped = patch(db, "insert")((insert, extra: string) => insert.callCount + extra.length);
is<number>()(wrapped("extra"));
// @ts-expect-error: the replacement is not the caller's to pass
wrapped(db.insert, "extra");

@patch("fetch")
export class Suite {
  @patch(db, "insert")
  testInsert(insert?: Dingus<Database["insert"]>): void {
    insert?.assertNotCalled();
  }
}

patch.spy(db, "begin").value.assertCalledWith();
patch.property(db, "port").value.returnValue = 1;
patch.multiple(db, { port: 1, insert: Dingus.DEFAULT }).value.insert.assertCall();
is<Map<string, number>>()(patch.dict(new Map<string, number>(), { a: 1 }, { clear: true }).value);
isolate(db, "insert", { exclude: ["port"] }).value.begin.assertCall();
// @ts-expect-error: no such key
patch.spy(db, "begni");
// @ts-expect-error: a wrong result
patch.property(db, "port").value.returnValue = "1";
// @ts-expect-error: no such key
patch.multiple(db, { prot: 1 });
// @ts-expect-error: a wrong replacement
patch.multiple(db, { port: "1" });
// @ts-expect-error: no such key
isolate(db, "insert", { exclude: "prot" });
// @ts-expect-error: the subject stays real
isolate(db, "insert").value.insert;

using loaded = await isolate.module<typeof import("./fixtures.ts")>("url", { exclude: "./a.ts" });
is<typeof Database>()(loaded.module.Database);
loaded.imports["./mailer.ts"].send.assertCall();
await patch.module(new URL("file:///a.ts"), { "./a.ts": { a: 1 }, "./b.ts": Dingus.DEFAULT });
// @ts-expect-error: no such export
loaded.module.Databse;
// @ts-expect-error: exports go by name
await patch.module("url", { "./a.ts": 1 });

type Imports = { "./db.ts": { insert(row: number): boolean; port: number } };
const typed = await patch.module<unknown, Imports>("url", {
  "./db.ts": { insert: returner(true), port: Dingus.DEFAULT },
  "./other.ts": Dingus.DEFAULT,
}, { deep: true });
typed.imports["./db.ts"].insert.assertCall(1);
await patch.module<unknown, Imports>("url", { "./db.ts": typed.imports["./db.ts"] });
await isolate.module<unknown, Imports>("url", { deep: true, imports: { "./db.ts": { port: 1 } } });
is<typeof Database>()((await typed.import<typeof import("./fixtures.ts")>("./a.ts")).Database);
// @ts-expect-error: a wrong argument
typed.imports["./db.ts"].insert.assertCall("1");
// @ts-expect-error: a wrong preset
await patch.module<unknown, Imports>("url", { "./db.ts": { port: "1" } });

// A dingus as a module, typed or not.
type Fixtures = typeof import("./fixtures.ts");
declare const fixtures: Fixtures;
await patch.module<unknown, { "./a.ts": Fixtures }>("", { "./a.ts": Dingus.wrap(fixtures) }, {
  fresh: true,
});
await isolate.module("", {
  imports: { "./a.ts": Dingus.spec(fixtures), sdk: Dingus() },
  fresh: true,
});
