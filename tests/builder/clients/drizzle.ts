import { and, eq, inArray } from "drizzle-orm";
import {
  boolean,
  integer,
  type PgDatabase,
  type PgQueryResultHKT,
  pgTable,
} from "drizzle-orm/pg-core";

export const users = pgTable("users", { id: integer(), banned: boolean() });
export const orders = pgTable("orders", { id: integer(), user: integer(), open: boolean() });
export type Db = PgDatabase<PgQueryResultHKT, { users: typeof users; orders: typeof orders }>;

export async function ordersOfBanned(db: Db, onlyOpen: boolean): Promise<unknown[]> {
  const banned = db.select({ id: users.id }).from(users).where(eq(users.banned, true));
  const open = onlyOpen ? eq(orders.open, true) : undefined;
  return await db.select().from(orders).where(and(inArray(orders.user, banned), open));
}

export async function ban(db: Db, id: number): Promise<void> {
  const find = () => db.query.users.findFirst({ where: (user, { eq }) => eq(user.id, id) });
  if (!await find().catch(find)) throw new RangeError("No such user");
  await db.transaction(async (tx) => {
    await tx.update(users).set({ banned: true }).where(eq(users.id, id));
    await tx.delete(orders).where(eq(orders.user, id));
  });
}
