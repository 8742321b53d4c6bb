// Breaks a copy of the library on purpose, one way at a time, and fails unless the tests notice.
import {
  cpSync,
  existsSync,
  mkdtempSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import process from "node:process";
import { BREAKS } from "./breaks.mjs";
import { applyBreak } from "./find_break.mjs";
import { filesIn, install, onEachCore, runAsync, suite } from "./tools.mjs";

install(".", "tests");
const scratch = mkdtempSync(join(tmpdir(), "dingus-"));
const tests = suite().filter((file) => !/scanner|third_party|porting|clients/.test(file));

/** A copy of the tests for one core to work in, with this text as its `mod.ts`. */
function folderWith(source, core) {
  const folder = join(scratch, `${core}`);
  if (!existsSync(folder)) {
    const shared = ["mod_test.ts", "deps.ts", "deno.json", "package.json", "tsconfig.json"];
    for (const file of [...shared, ...filesIn("tests", /\.(ts|m?js|txt)$/)]) {
      cpSync(file, join(folder, file));
    }
    for (const path of ["node_modules", "tests/node_modules"]) {
      symlinkSync(resolve(path), join(folder, path));
    }
  }
  writeFileSync(join(folder, "mod.ts"), source);
  return folder;
}

/**
 * Whether the suite passes under Bun or, given a `test` as a file and a name, that test under Node.
 * The tests of the broken file's own folder go first, as they are the likeliest to fail.
 */
async function passes({ source, file = "", test: [testFile, name] = [] }, core) {
  const folder = folderWith(source, core);
  const succeeds = async (program, args) => (await runAsync(program, args, folder)).status === 0;
  // A break that doesn't parse would be noticed for the wrong reason.
  if (!await succeeds("bun", ["build", "--no-bundle", "mod.ts"])) {
    throw new Error(`A break in ${file} doesn't parse.`);
  }
  if (testFile) {
    const flags = ["--import=./tests/std/register.mjs", "--test", `--test-name-pattern=${name}`];
    return await succeeds(resolve("tests/node_modules/node/bin/node"), [...flags, testFile]);
  }
  const isNear = (path) => path.includes(`/${file.split("/")[0]}/`) || path === "./mod_test.ts";
  for (const files of [tests.filter(isNear), tests.filter((path) => !isNear(path))]) {
    if (!await succeeds("bun", ["test", "--bail", "--timeout=60000", ...files])) return false;
  }
  return true;
}

try {
  const source = readFileSync("mod.ts", "utf8");
  const all = BREAKS.map(([piece, replacement, test]) => ({
    piece,
    replacement,
    test,
    ...applyBreak(source, piece, replacement),
  }));
  const stale = all.filter(({ source }) => !source);
  for (const { piece } of stale) {
    console.log(`No longer applies, so change or drop it in scripts/breaks.mjs: ${piece}`);
  }
  if (stale.length) throw new Error(`${stale.length} breaks are not in mod.ts exactly once.`);
  await onEachCore([...new Set(all.map(({ test }) => test))], async (test, core) => {
    if (!await passes({ source, test }, core)) {
      throw new Error(`${test ?? "The suite"} fails with nothing broken.`);
    }
  });
  const verdicts = await onEachCore(all, passes);
  const missed = all.filter((_, at) => verdicts[at]);
  for (const one of missed) console.log(`Missed: ${one.piece} → ${one.replacement || "nothing"}`);
  console.log(`The tests caught ${all.length - missed.length} of ${all.length} breaks.`);
  process.exitCode = missed.length ? 1 : 0;
} finally {
  rmSync(scratch, { recursive: true });
}
