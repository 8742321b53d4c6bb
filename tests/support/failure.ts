import { assertEquals, assertThrows } from "../../deps.ts";

/** The message of the AssertionError that `work` must throw, without a terminal's colours. */
export function failure(work: () => unknown): string {
  const error = assertThrows(work, Error);
  assertEquals(error.name, "AssertionError", error.stack);
  // deno-lint-ignore no-control-regex
  return error.message.replace(/\x1b\[\d+m/g, "");
}
