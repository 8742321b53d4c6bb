// Formats all code, or with `--check` fails if any isn't. The two files that people vendor tell
// `deno fmt` to skip them, whatever a project's settings, so here they go through it without that line.
import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import process from "node:process";
import { install, step } from "./tools.mjs";

const flags = process.argv.slice(2);
install(".");
step("deno", ["fmt", ...flags]);
for (const file of ["mod.ts", "lint.ts"]) {
  const [, directive, input] = /^(\/\/ deno-fmt-ignore-file\n)([^]*)/.exec(
    readFileSync(file, "utf8"),
  );
  const formatted = execFileSync("deno", ["fmt", "-"], { input, encoding: "utf8" });
  if (formatted === input) continue;
  if (flags.includes("--check")) throw new Error(`${file} is not formatted. Run npm run format.`);
  writeFileSync(file, directive + formatted);
}
