// Checks the format and lint of all code, and the types of all but the tests.
import { filesIn, install, step } from "./tools.mjs";

install(".", "tests", "bench");
step("deno", ["fmt", "--check"]);
step("deno", ["lint"]);
step("deno", [
  "check",
  "mod.ts",
  "lint.ts",
  "deps.ts",
  "examples",
  "bench",
  ...filesIn("tests/support", /\.ts$/),
]);
