// A module to wrap, whose functions each do something else with its own export.

export class Pool {
  #size = 2;
  query(): string {
    return "real";
  }
  static size(pool: Pool): number {
    return pool.#size;
  }
}
export const pool: Pool = new Pool();
const ask = (db: Pool, _sql: string): string => db.query();

export const viaHelper = (db: Pool): string => ask(db, "select db");
export const isMain = (db: Pool | undefined): boolean => !!db && db === pool;
export function ifThere(db?: Pool): string {
  return db === undefined || typeof db !== "object" ? "none" : db.query();
}
