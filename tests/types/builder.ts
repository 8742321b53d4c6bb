import { type Builder, type ChainLink, Dingus, DontCare, like } from "../../mod.ts";
import { is } from "./fixtures.ts";

interface Query extends PromiseLike<number[]> {
  where(column: string, value: number): Query;
}
interface Db {
  from(table: "users"): Query;
  auth: { admin: { remove(id: number): Promise<void> } };
}
declare function recent(db: Db): Query;
declare function within(query: Query): object;

const db = Dingus.builder<Db>("db", { inPlace: ["batch"], copyArgs: true });
is<Db>()(db);
// @ts-expect-error: the code's own use has the real types
db.from("orders");
// @ts-expect-error: a builder has no control members
db.from.assertCall();
// @ts-expect-error: no such option
Dingus.builder("db", { distinct: true });

// A pattern may skip links, hold matchers, and be handed to typed code.
Dingus.chain(db, (db) => db.where("id", DontCare).anyName()).exact.assertCalledOnce();
Dingus.chain(db, (db) => db.auth.admin.remove(DontCare.where((id) => id > 1))).resolves();
Dingus.chain(db, (db) => db.from().where(within(db.from("users")))).once.rejects(Error).returns(1);
Dingus.chain(db, (db) => db.from("users").where((q) => q.where(1).orWhere(2))).assertCalled();
Dingus.chain(db, (db) => db.findMany({ where: (row, { eq }) => eq(row.id, 1) })).assertNotCalled();
Dingus.chain(db, (db) => db.prepare("sql").bind(1, "a").id).optional.once.returns("a");
Dingus.chain(db, (db) => db`select ${1}`).runs((parts) => parts.length);
Dingus.chain(db, (db) => recent(db)).assertCalledTimes(1);
Dingus.chain(db, recent).assertCalled();
Dingus.chain(Dingus.builder(), (db) => new db.from().where((q) => q.a())).resolves();
is<ChainLink[][]>()(Dingus.chain(db).calls());
// @ts-expect-error: a chain's arguments go in its pattern
Dingus.chain(db).assertCalled(1);
// @ts-expect-error: once comes before a verb
Dingus.chain(db).once.assertCalled();

declare const later: Builder<Db>;
like(later, (db) => db.where("id", DontCare));
like(db, (db) => recent(db), { partial: true });
like(db, later);
Dingus.verify(db, { db });
Dingus.reset(db);
Dingus.history(db);
