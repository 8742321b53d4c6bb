// Checks the format and lint of all code, and the types of all but the tests.
import process from "node:process";
import { filesIn, install, step } from "./tools.mjs";

install(".", "tests", "bench");
step(process.execPath, ["scripts/format.mjs", "--check"]);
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
