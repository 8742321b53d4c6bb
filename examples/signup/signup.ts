import { addUser } from "./db.ts";
import { AlreadySignedUp } from "./errors.ts";
import { send } from "./mailer.ts";

export async function signUp(email: string): Promise<void> {
  if (!addUser(email)) throw new AlreadySignedUp(email);
  await send(email, "Welcome!");
}
