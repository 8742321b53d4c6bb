// Formats all code, or with `--check` fails if any isn't. People copy `lint.ts`, so it tells `deno fmt`
// to skip it, whatever a project's settings. Here it goes through `deno fmt` without that line.
import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import process from "node:process";
import { install, step } from "./tools.mjs";

const flags = process.argv.slice(2);
install(".");
step("deno", ["fmt", ...flags]);
const [, directive, input] = /^(\/\/ deno-fmt-ignore-file\n)([^]*)/.exec(
  readFileSync("lint.ts", "utf8"),
);
const formatted = execFileSync("deno", ["fmt", "-"], { input, encoding: "utf8" });
if (formatted !== input) {
  if (flags.includes("--check")) throw new Error("lint.ts is not formatted. Run npm run format.");
  writeFileSync("lint.ts", directive + formatted);
}
