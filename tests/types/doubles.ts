// deno-lint-ignore-file dingus/no-unchecked-arguments -- these chains test types, and never run
import { Dingus, DontCare, like, returner } from "../../mod.ts";
import { Database, is, type Transaction, type User } from "./fixtures.ts";

const db = Dingus<Database>("db");
const ada: User = { id: 1, name: "ada" };

// A double is a T with no cast, and a bare one is anything.
declare class Service {
  constructor(db: Database, now: () => number);
}
new Service(db, Dingus<() => number>());
new Service(Dingus(), new Dingus());
new Service(Dingus("db", { port: 1 }), returner(0));
Dingus().any(1).thing.assertCall("at", "all");
is<Dingus<Database>>()(db);
is<Database[]>()(Dingus.many<Database>(2));
// @ts-expect-error: a double of something else
new Service(Dingus<User>(), Dingus());
// @ts-expect-error: no such member
db.insret;
// @ts-expect-error: the member is private
db.pool;
// @ts-expect-error: a real call is checked as ever
db.insert(1, ada);

// Results, at any depth.
db.insert.returnValue = 3;
db.users.find.returnValue = Promise.resolve(null);
db.users.find.returnValue = ada;
db.users.all.returnValue = [ada];
db.begin.returnValue.id = 2;
db.begin().query.assertCall("select");
db.begin.returnValue.query.returnValue.close.assertCall();
(await db.begin().query("")).close.assertNotCalled();
db.config.tls.verify = true;
db.port = 80;
db.log.assertCall("line");
db.get.returnValue = "text";
db.get.returnValue = 1;
is<number>()(db.insert.returnValue);
is<string>()(db.get("key"));
is<number>()(db.get(1, true));
is<number>()(db.first([1]));
is<Promise<User | null>>()(db.users.find(1));
// @ts-expect-error: a wrong result
db.insert.returnValue = "3";
// @ts-expect-error: a wrong promised result
db.users.find.returnValue = Promise.resolve(1);
// @ts-expect-error: the result of no overload
db.get.returnValue = true;
// @ts-expect-error: a wrong value
db.config.tls.verify = "yes";

// Side effects.
db.insert.sideEffect = (table, row) => table.length + row.id;
db.insert.sideEffect = () => Dingus.DEFAULT;
db.insert.sideEffect = [1, new Error("full"), 2];
db.insert.sideEffect = RangeError;
db.insert.sideEffect = null;
db.users.find.sideEffect = (id) => Promise.resolve({ ...ada, id });
db.get.sideEffect = (key: string) => key;
// @ts-expect-error: a wrong parameter
db.insert.sideEffect = (table: number) => table;
// @ts-expect-error: a wrong result
db.insert.sideEffect = () => "3";
// @ts-expect-error: a wrong item
db.insert.sideEffect = ["3"];

// Assertions take matchers in any position, and any overload.
db.insert.assertCall();
db.insert.assertCall("users", ada, true);
db.insert.assertCall(DontCare, { id: DontCare, name: "ada", tags: ["a", DontCare.rest] });
db.insert.assertCalledWith("users", DontCare.rest);
db.insert.assertCalledWith("users", DontCare.having({ name: "ada" }));
db.insert.assertCalledOnceWith("users", DontCare.where((row) => row.id > 0));
db.get.assertCall("key");
db.get.assertCall(1, DontCare);
db.emit.assertCall("event", 1, DontCare, DontCare.rest);
db.first.assertCall([1]);
is<string>()(db.insert.assertCall().args[0]);
is<number>()(db.insert.callCount);
// @ts-expect-error: a wrong argument
db.insert.assertCall(1, ada);
// @ts-expect-error: a missing argument
db.insert.assertCalledWith("users");
// @ts-expect-error: one argument too many
db.begin.assertCalledOnceWith(1);
// @ts-expect-error: a wrong value further in
db.insert.assertCall("users", { id: "1", name: DontCare });
// @ts-expect-error: a key that the argument lacks
db.insert.assertCall("users", DontCare.having({ nmae: "ada" }));
// @ts-expect-error: a predicate for another type
db.insert.assertCall("users", DontCare.where((row: string) => row));
// @ts-expect-error: a mixture of two overloads
db.get.assertCall("key", true);
// @ts-expect-error: rest comes last
db.insert.assertCall(DontCare.rest, ada);
// @ts-expect-error: a near miss
db.insert.calledOnce;

// Filters.
db.calls("insert", "users", { name: "ada", id: DontCare }).once();
db.calls("log", "line");
db.calls(Symbol.dispose);
db.insert.calls("()", "users", DontCare);
is<User | undefined>()(db.calls("insert").once()?.args[1]);
is<number>()(db.calls.length);
// @ts-expect-error: no such method
db.calls("insret");
// @ts-expect-error: data is not called
db.calls("port");
// @ts-expect-error: a wrong argument
db.calls("insert", 1, DontCare);
// @ts-expect-error: the list is read-only
db.calls.pop();

// A returner fits wherever a function or class does.
Dingus({ any: returner(1), thing: returner.resolves(1) });
Dingus<{ Made: typeof Database; maybe?: () => number }>({ Made: returner(db), maybe: returner(1) });
db.insert = returner(1);
db.users.find = returner.resolves(ada);
[1].map(returner("a"));
setTimeout(returner(), 1);
returner(1).assertNotCalled();
const _loose: unknown = returner(1);
const _object: object = returner(1);
Dingus<{ n(): number }>("d", { n: returner(0) });

// Presets, rules and recorders.
Dingus<Database>("db", { port: 1, insert__returns: 1, begin: returner(Dingus()) });
Dingus<Database>({ commit: returner.resolves(), insert: returner.throws(new Error()) });
Dingus.configure(db, { port: 2, insert: returner(1) });
Dingus.when(db.insert, "users", DontCare).returnValue = 1;
Dingus.recorder(db.insert).assertCall("users", ada);
// @ts-expect-error: no such member
Dingus<Database>("db", { prot: 1 });
// @ts-expect-error: a wrong result
Dingus<Database>("db", { insert__returns: "1" });
// @ts-expect-error: a returner of the wrong result
Dingus<Database>("db", { insert: returner("1") });
// @ts-expect-error: a wrong argument
Dingus.when(db.insert, 1, DontCare);
// @ts-expect-error: a wrong result
Dingus.when(db.insert, "users", DontCare).returnValue = "1";
// @ts-expect-error: no such option
Dingus("d", {}, { read: true });

// The collaborator's own member wins over a control member.
const phone = Dingus<{ calls: { create(to: string): void } }>();
phone.calls.create.assertCall("ada");
is<number>()(Dingus.recorder(phone).calls.length);

// Conversations.
like(db, (db) => {
  db.insert("users", DontCare);
  db.port = 1;
  db.log("line");
  db.begin().query(DontCare).close();
  db.commit(db.begin());
});
like.assert(db, Dingus<Database>(), { partial: true });
like.assert(Dingus(), (d) => d.any().thing());
// @ts-expect-error: no such method
like(db, (db) => db.insret());
// @ts-expect-error: a wrong argument further on
like(db, (db) => db.begin().query(1));

// Doubles of real things, and copies.
const Double = Dingus.spec(Database);
Double.assertCall("url");
Double.connect.assertCall("url");
new Double("url").insert.assertCall("users", ada);
is<Database>()(Dingus.spec(Database, { instance: true }));
Dingus.spec(["read"]).read(1);
Dingus.wrap(new Map<string, number>()).set.assertCall("a", 1);
is<Transaction>()(Dingus.deepCopy(Dingus.copy(db.begin())));
// @ts-expect-error: a wrong argument of the constructor
Double.assertCall(1);
// @ts-expect-error: not one of the names
Dingus.spec(["read"]).write;
// @ts-expect-error: a wrong argument
Dingus.wrap(new Map<string, number>()).set.assertCall("a", "1");
