import type { Kysely } from "kysely";

export type Db = Kysely<{
  accounts: { id: number; owner: string; balance: number };
  transfers: { source: number; target: number; amount: number };
}>;

export async function activeAccounts(db: Db, owner?: string): Promise<number[]> {
  const rows = await db.selectFrom("accounts").select("id")
    .where((eb) =>
      eb.exists(eb.selectFrom("transfers").select("amount").whereRef("source", "=", "id"))
    )
    .$if(!!owner, (query) => query.where("owner", "=", owner!))
    .execute();
  return rows.map(({ id }) => id);
}

export async function transfer(
  db: Db,
  source: number,
  target: number,
  amount: number,
): Promise<void> {
  const work = (): Promise<void> =>
    db.transaction().execute(async (tx) => {
      const { balance } = await tx.selectFrom("accounts").select("balance").where("id", "=", source)
        .executeTakeFirstOrThrow();
      if (balance < amount) throw new RangeError("Too little money");
      await tx.updateTable("accounts").set((eb) => ({ balance: eb("balance", "-", amount) }))
        .where("id", "=", source).execute();
      await tx.insertInto("transfers").values({ source, target, amount }).execute();
    });
  await work().catch((error) => /busy/.test(error.message) ? work() : Promise.reject(error));
}
