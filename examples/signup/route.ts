import { AlreadySignedUp } from "./errors.ts";
import { signUp } from "./signup.ts";

/** Answers `POST /signup`, whose body is an address. */
export async function handle(request: Request): Promise<Response> {
  try {
    await signUp(await request.text());
    return new Response(null, { status: 201 });
  } catch (error) {
    if (error instanceof AlreadySignedUp) return new Response(null, { status: 409 });
    throw error;
  }
}
