/** What the tests import. `tests/std/` stands in for these two modules where JSR is out of reach. */
export {
  assert,
  assertEquals,
  assertFalse,
  assertInstanceOf,
  assertMatch,
  assertNotStrictEquals,
  assertRejects,
  assertStrictEquals,
  assertStringIncludes,
  assertThrows,
} from "@std/assert";
export { afterEach, describe, it } from "@std/testing/bdd";
