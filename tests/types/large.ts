// deno-lint-ignore-file dingus/no-unchecked-arguments -- these chains test types, and never run
/// <reference lib="dom" />
import { Dingus, DontCare, like } from "../../mod.ts";
import { is } from "./fixtures.ts";

const page = Dingus<Document>("document");
is<Document>()(page);
is<Window>()(Dingus<Window>());
is<HTMLCanvasElement>()(page.createElement("canvas"));
page.body.classList.add.assertCall("dark", DontCare.rest);
page.getElementById.returnValue.focus.assertCall();
page.getElementById.returnValue = null;
page.addEventListener.assertCall("click", DontCare);
page.body.appendChild.assertCall(page.head);
page.calls("querySelector", "#id").once();
like(page, (page) => page.body.ownerDocument.getElementById("id").setAttribute("a", DontCare));
// @ts-expect-error: a wrong argument
page.body.classList.add.assertCall(1);
// @ts-expect-error: no such method
page.calls("querySelectr");

interface Query<Row> extends PromiseLike<Row[]> {
  where<K extends keyof Row>(column: K, value: Row[K]): Query<Row>;
  where(group: (query: Query<Row>) => Query<Row>): Query<Row>;
  select<K extends keyof Row>(...columns: K[]): Query<Pick<Row, K>>;
  join<Other>(other: Query<Other>): Query<Row & Other>;
  nest(): Query<{ rows: Row[] }>;
  limit(count: number): this;
  first(): Promise<Row | undefined>;
}
type Json = string | number | null | Json[] | { [key: string]: Json };
type Row = { id: number; data: Json };

const query = Dingus<Query<Row>>("query");
is<Query<Row>>()(query);
is<Query<{ id: number }>>()(query.where("id", 1).select("id"));
query.limit.returnValue = query;
query.limit(1).nest().nest().nest().limit.assertCall(2);
query.where.assertCall("data", { a: [DontCare] });
like(query, (query) => query.where("id", DontCare).limit(1).first());
// @ts-expect-error: no such column
query.where.assertCall("name", 1);
// @ts-expect-error: a wrong argument further on
like(query, (query) => query.limit(1).limit("1"));
