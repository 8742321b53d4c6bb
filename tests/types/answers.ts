import {
  type Call,
  Dingus,
  DontCare,
  type HistoryEntry,
  isolate,
  like,
  type LoadedModule,
  type Matcher,
  type Patch,
  patch,
  returner,
} from "../../mod.ts";
import { Database, is, type Transaction, type User } from "./fixtures.ts";

const db = Dingus<Database>("db");
const ada: User = { id: 1, name: "ada" };
const io = Dingus<{
  read(path: string, done: (error: Error | null, text: string) => void): void;
  inTransaction<R>(work: (transaction: Transaction) => R): R;
}>();

// Verbs.
Dingus.answer(db.insert).once.throws(new Error()).once.returns(1).returns(2);
Dingus.answer(db.insert).runs((table, row) => table.length + row.id);
Dingus.answer(db.users.find).once.rejects(new Error()).once.resolves(null).resolves(ada);
Dingus.answer(db.users.find).runs(async (id) => await id ? ada : Dingus.DEFAULT);
Dingus.answer(db.commit).resolves();
Dingus.answer(db.emit).returns();
Dingus.answer(io.read).callsBack(null, "text");
Dingus.answer(io.inTransaction).callsBack(db.begin());
Dingus.when(db.users.find, DontCare).once.resolves(ada).returnValue = null;
Dingus.answer(Dingus()).resolves(1).callsBack(1, 2).rejects(1).returns().runs((a) => a);
Dingus.reset(db, { answers: true });
[db, io].forEach(Dingus.reset);
// @ts-expect-error: a wrong result
Dingus.answer(db.insert).returns("1");
// @ts-expect-error: a result is needed
Dingus.answer(db.users.find).resolves();
// @ts-expect-error: a wrong promised result
Dingus.answer(db.users.find).once.resolves(1);
// @ts-expect-error: the function gives no promise
Dingus.answer(db.insert).resolves(1);
// @ts-expect-error: nor one that is rejected
Dingus.answer(db.insert).rejects(new Error());
// @ts-expect-error: a wrong parameter
Dingus.answer(db.insert).runs((table: number) => table);
// @ts-expect-error: a wrong argument for the callback
Dingus.answer(io.read).callsBack(null, 1);
// @ts-expect-error: there is no callback
Dingus.answer(db.insert).callsBack(1);
// @ts-expect-error: no such option
Dingus.reset(db, { returnValue: true });

// Assertions.
db.insert.assertCalledOnce();
db.insert.assertCalledTimes(2);
db.insert.assertNthCalledWith(1, "users", DontCare);
db.insert.assertNotCalledWith("users", DontCare.rest);
Dingus.spec(Database, { instance: true, missing: () => undefined });
// @ts-expect-error: a wrong argument
db.insert.assertNthCalledWith(1, 1, DontCare);
// @ts-expect-error: a wrong argument
db.insert.assertNotCalledWith(1, DontCare);

// A handle stands for its value.
declare const real: Database;
const insert = patch(real, "insert");
insert.assertCall("users", ada);
insert.returnValue = 1;
Dingus.answer(insert).returns(1);
like.assert(insert, (insert) => insert("users", DontCare));
Dingus.answer(patch("fetch")).resolves(1);
// @ts-expect-error: a wrong argument
insert.assertCall(1, ada);
// @ts-expect-error: a wrong result
Dingus.answer(insert).returns("1");
// @ts-expect-error: its value is no dingus
patch.dict({}).assertCall();

// The types that a test names.
const handles: Patch[] = [insert, patch("fetch"), patch.dict({}), isolate(real, "insert")];
handles[0]?.assertNotCalled();
is<Patch<Dingus<Database["insert"]>>>()(insert);
const calls: Call[] = [db.insert.assertCall(), ...db.calls];
const positive: Matcher<number> = DontCare.where((n) => n > 0);
const matchers: Matcher[] = [positive, DontCare];
const entries: HistoryEntry[] = Dingus.history(db);
const loaded: LoadedModule = await isolate.module<typeof import("./fixtures.ts")>("url");
export { calls, entries, loaded, matchers };

// The life of a test.
[db, io].forEach(Dingus.verify);
Dingus.verify(db, io);
// @ts-expect-error: there is nothing to check
Dingus.verify();
// @ts-expect-error: it keeps the answers
Dingus.resetAll({ answers: true });
const waited = await Dingus.waitFor(() => db.insert.assertCall(), { timeout: 10 });
waited.returned.toFixed(waited.order).concat(waited.self);
// @ts-expect-error: the result is a number
waited.returned.length;
(await Dingus.waitFor(() => db.insert.called && "yes")).length;

Dingus.verify(...[db, Dingus()].filter(Boolean));
Dingus.verify({ db }, [db]);
Dingus.reset({ db }, { answers: true });
[1].forEach(Dingus.verifyAll);
Dingus.answer(db.insert).optional.once.returns(1).optional.returns(2);
// @ts-expect-error: optional comes first
Dingus.answer(db.insert).once.optional;
// @ts-expect-error: a wrong result
Dingus.answer(db.insert).optional.returns("1");

// returner.runs takes its types from the place that it fills.
declare const api: { get(id: number): string; load?(id: number): Promise<User> };
patch(api, "get", returner.runs((id) => id.toFixed())).assertCall(1);
patch(api, "load", returner.runs((id) => Promise.resolve({ id, name: id.toFixed() })));
patch.multiple(api, { get: returner.runs((id) => id.toFixed()) });
Dingus<typeof api>({ get: returner.runs((id) => id.toFixed()) });
Dingus<typeof api>("api", { get: returner.runs((id) => id.toFixed()) });

const get: Dingus<typeof api.get> = returner.runs((id) => id.toFixed());
get.assertCall(1);
returner.runs((a: number, b: string) => a + b).assertCall(1, "a");
// @ts-expect-error: an id is a number
patch(api, "get", returner.runs((id) => id.toUpperCase()));
// @ts-expect-error: a wrong result
patch(api, "get", returner.runs((id) => id));
// @ts-expect-error: a wrong result, in a variable
export const wrong: Dingus<typeof api.get> = returner.runs((id) => id);
