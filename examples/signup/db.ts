import { DatabaseSync } from "node:sqlite";

// Importing this module opens the database.
const db = new DatabaseSync("users.db");
db.exec("create table if not exists users (email text primary key)");

/** Adds a user, and tells whether the address was new. */
export function addUser(email: string): boolean {
  return db.prepare("insert or ignore into users values (?)").run(email).changes === 1;
}
