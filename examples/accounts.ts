export interface User {
  id: string;
  name: string;
}

export interface Database {
  find(table: string, where: Partial<User>): { first(): Promise<User | null> };
  insert(table: string, row: User): Promise<void>;
  commit(): Promise<void>;
}

/** Adds a user, unless the name is taken. */
export async function register(db: Database, name: string): Promise<boolean> {
  if (await db.find("users", { name }).first()) return false;
  await db.insert("users", { id: crypto.randomUUID(), name });
  await db.commit();
  return true;
}
