import type { SQL } from "bun";

export async function unpaid(sql: SQL, customer?: number): Promise<number[]> {
  const ofCustomer = customer ? sql`and customer = ${customer}` : sql``;
  const rows: { id: number }[] = await sql`
    select id from invoices
    where paid = false ${ofCustomer}
  `;
  return rows.map(({ id }) => id);
}

/** Marks an invoice as paid and books the money, both or neither. */
export async function pay(sql: SQL, id: number): Promise<void> {
  const work = (): Promise<void> =>
    sql.begin(async (tx) => {
      const [invoice] = await tx`update invoices set paid = true where id = ${id} returning total`;
      if (!invoice) throw new RangeError("No such invoice");
      await tx`insert into ledger ${tx({ invoice: id, total: invoice.total })}`;
    });
  await work().catch((error) => error.errno === "40001" ? work() : Promise.reject(error));
}
