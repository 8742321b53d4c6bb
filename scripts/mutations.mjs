// Breaks a copy of the library on purpose, one way at a time, and fails unless the tests notice.
import { spawnSync } from "node:child_process";
import { cpSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import process from "node:process";
import { BREAKS, patternFor } from "./breaks.mjs";
import { filesIn, install, suite } from "./tools.mjs";

install(".", "tests");
const folder = mkdtempSync(join(tmpdir(), "dingus-"));
const tests = suite().filter((file) => !/scanner|third_party|porting/.test(file));
const shared = ["mod_test.ts", "deps.ts", "deno.json", "package.json", "tsconfig.json"];
for (const file of [...shared, ...filesIn("tests", /\.(ts|m?js|txt)$/)]) {
  cpSync(file, join(folder, file));
}
for (const path of ["node_modules", "tests/node_modules"]) {
  symlinkSync(resolve(path), join(folder, path));
}

/** Whether the suite passes under Bun or, given a file and a test's name, that test under Node. */
function passes(source, [file, name] = []) {
  write("mod.ts", source);
  const node = ["--import=./tests/std/register.mjs", "--test", `--test-name-pattern=${name}`, file];
  const [program, args] = file
    ? [resolve("tests/node_modules/node/bin/node"), node]
    : ["bun", ["test", "--bail", ...tests]];
  const { status, error } = spawnSync(program, args, { cwd: folder, timeout: 120_000 });
  if (error) throw error;
  return status === 0;
}

function broken(source, [piece, replacement]) {
  const pattern = patternFor(piece);
  if (source.match(pattern)?.length !== 1) throw new Error(`Not in mod.ts exactly once: ${piece}`);
  const changed = source.replace(pattern, () => replacement);
  // A break that doesn't parse would be noticed for the wrong reason.
  const parsed = spawnSync("bun", ["build", "--no-bundle", write("parsed.ts", changed)], {
    stdio: "ignore",
  });
  if (parsed.status !== 0) throw new Error(`This break doesn't parse: ${piece}`);
  return changed;
}

function write(file, text) {
  writeFileSync(join(folder, file), text);
  return join(folder, file);
}

try {
  const source = readFileSync("mod.ts", "utf8");
  const sources = BREAKS.map((entry) => broken(source, entry));
  for (const test of new Set(BREAKS.map(([, , test]) => test))) {
    if (!passes(source, test)) throw new Error(`${test ?? "The suite"} fails with nothing broken.`);
  }
  const missed = BREAKS.filter(([, , test], i) => passes(sources[i], test));
  for (const [piece, text] of missed) console.log(`Missed: ${piece} → ${text || "nothing"}`);
  console.log(`The tests caught ${BREAKS.length - missed.length} of ${BREAKS.length} breaks.`);
  process.exitCode = missed.length ? 1 : 0;
} finally {
  rmSync(folder, { recursive: true });
}
