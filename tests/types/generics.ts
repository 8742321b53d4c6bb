import { Dingus, DontCare, patch, returner } from "../../mod.ts";
import { is } from "./fixtures.ts";

// The shape of each method of a Prisma model.
type Query = { where?: { id: number }; select?: object; include?: object };
type Only<T, U> =
  & { [K in keyof T]: K extends keyof U ? T[K] : never }
  & (T extends { select: unknown; include: unknown } ? "Choose one" : unknown);
interface Users {
  find<T extends Query>(args: Only<T, Query>): Promise<{ id: number }>;
  all<T extends Query>(args?: Only<T, Query>): Promise<{ id: number }[]>;
}

const users = Dingus<Users>();
is<Users>()(users);
users.find.returnValue = { id: 1 };
users.find.assertCall({ where: { id: DontCare } });
users.all.assertCalledWith();
users.calls("find", { where: { id: 1 } });
Dingus.answer(users.all).resolves([{ id: 1 }]);
Dingus.when(users.find, { where: { id: 1 } }).resolves({ id: 1 });
patch(users as Users, "find", returner.resolves({ id: 1 }));
// @ts-expect-error: a wrong result
users.find.returnValue = { id: "1" };
// @ts-expect-error: a wrong argument
users.find.assertCall({ where: { id: "1" } });

// A query builder, whose methods take their parameters' types from an earlier call's.
interface Tables {
  users: { id: number; name: string };
  orders: { total: number };
}
interface Rows<Row> {
  where<K extends keyof Row>(column: K, value: Row[K]): Rows<Row>;
  first(): void;
}
interface Client {
  from<Name extends keyof Tables>(table: Name): Rows<Tables[Name]>;
  cached<Row>(key: string): Rows<Row>;
}

const client = Dingus<Client>();
client.from("users").where("id", 1).where("name", "ada").first();
client.from.returnValue.where.assertCall("id", DontCare);
client.cached<Tables["users"]>("a").where("id", 1);

Dingus.when(client.from.returnValue.where, "id", 1).returnValue.first.assertCall();
Dingus<Client>("db", {}, { distinct: true }).from("users").where("id", 1);
// @ts-expect-error: no such table
client.from("user");
