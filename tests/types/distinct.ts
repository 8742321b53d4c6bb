import { Dingus, DontCare, like, patch, returner } from "../../mod.ts";

declare class Delete {
  constructor(input: { key: string });
  readonly input: { key: string };
}
interface Db {
  table(name: string): { where(id: number): { drop(): Promise<void> } };
  Delete: typeof Delete;
  send(command: Delete): void;
}

const db = Dingus<Db>("db", {}, { distinct: true });
export const real: Db = db;
export const plain: Dingus<Db> = db;
db.table("users").where(DontCare).drop.assertCall();
db.table(DontCare).where(1).drop.assertNotCalled();
db.send.assertCall(new db.Delete({ key: DontCare }));
Dingus.answer(Dingus.when(db.table, "users").returnValue.where).throws(Error);
like.assert(db, (db) => db.table(DontCare).where(1).drop());
Dingus.spec(Delete, { distinct: true }).assertCall({ key: "a" });
Dingus.spec(Map<string, number>, { instance: true, distinct: true }).get(DontCare);
Dingus<Db>({ send: returner() }, { distinct: true }).table(DontCare);
// @ts-expect-error: a name is text
db.table(1);
// @ts-expect-error: so is a key
new db.Delete({ key: 1 });
// @ts-expect-error: only a distinct dingus takes a matcher in a call
Dingus<Db>().table(DontCare);
// @ts-expect-error: a wrap gives the real results
Dingus.wrap({}, { distinct: true });

// Handles of any kind go in one list.
const handles = [patch.dict({}, {})];
handles.push(patch("fetch"));
