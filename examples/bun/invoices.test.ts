import type { SQL } from "bun";
import { afterEach, beforeEach, expect, test } from "bun:test";
import { Dingus, DontCare, like } from "../../mod.ts";
import { pay, unpaid } from "./invoices.ts";

beforeEach(Dingus.resetAll);
afterEach(Dingus.verifyAll);

test("lists a customer's unpaid invoices", async () => {
  const sql = Dingus.builder<SQL>("sql");
  Dingus.chain(sql).resolves([{ id: 1 }]);

  expect(await unpaid(sql, 7)).toEqual([1]);

  like.assert(
    sql,
    (sql) => sql`select id from invoices where paid = false ${sql`and customer = ${7}`}`,
  );
});

test("pays in a transaction, and tries again after a conflict", async () => {
  const [sql, tx] = [Dingus.builder<SQL>("sql"), Dingus.builder<SQL>("tx")];
  Dingus.chain(sql, (sql) => sql.begin()).once.rejects({ errno: "40001" }).callsBack(tx);
  Dingus.chain(tx, (tx) => tx`update invoices set paid = true where id = ${1} returning total`)
    .resolves([{ total: 30 }]);
  Dingus.chain(tx, (tx) => tx`insert into ledger ${tx({ invoice: 1, total: 30 })}`).resolves([]);

  await pay(sql, 1);

  Dingus.chain(tx).assertCalledTimes(2);
});

test("books nothing for an invoice that is missing", async () => {
  const sql = Dingus.builder<SQL>("sql");
  Dingus.chain(sql).resolves([]);
  Dingus.chain(sql, (sql) => sql.begin()).callsBack(sql);

  await expect(pay(sql, 1)).rejects.toThrow(RangeError);

  Dingus.chain(sql, (sql) => sql`insert into ledger ${DontCare}`).assertNotCalled();
});
