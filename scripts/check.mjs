// Checks the format and lint of all code, the types of all but the tests, and that `mod.ts` is fresh.
import process from "node:process";
import { filesIn, install, step } from "./tools.mjs";

install(".", "tests", "bench");
step(process.execPath, ["scripts/format.mjs", "--check"]);
step(process.execPath, ["scripts/bundle.mjs", "--check"]);
step("deno", ["lint"]);
step("deno", [
  "check",
  "src/mod.ts",
  "lint.ts",
  "deps.ts",
  ...filesIn("examples", /\.ts$/).filter((path) => !path.includes("/bun/")),
  "bench",
  ...filesIn("tests/support", /\.ts$/),
]);
