import { assertEquals, assertThrows } from "../../deps.ts";

/** The message of the AssertionError that `work` must throw. */
export function failure(work: () => unknown): string {
  const error = assertThrows(work, Error);
  assertEquals(error.name, "AssertionError", error.stack);
  return error.message;
}
