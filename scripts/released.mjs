// Checks that programs keep working on today's `mod.ts`. For each release it runs that one's tests,
// compiles its typed code, and runs the ordinary programs. With the latest, it compares generated
// programs too. An earlier one needs no such comparison: where it differs from the latest, the latest
// counts.
//
// `npm run released -- fcbfe08 43f7986` checks one release alone, against another in today's place.
import { execFileSync, spawnSync } from "node:child_process";
import {
  cpSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";
import process from "node:process";
import { unusedNamesIn } from "../tests/released/names.js";
import { failureOf, PROJECTS } from "../tests/released/projects.js";
import { CHANGED_LINES, CHANGED_TESTS, RELEASES } from "../tests/released/releases.js";
import { newTypeErrors } from "../tests/released/types.js";
import { filesIn, install, onEachCore, runAsync, testsIn } from "./tools.mjs";

const [onlyRelease, inTodaysPlace] = process.argv.slice(2);
const scratch = mkdtempSync(join(tmpdir(), "dingus-"));

/** Writes the files of a commit into a folder, with today's packages, and gives that folder. */
function checkOut(commit, name) {
  const folder = join(scratch, name);
  mkdirSync(folder);
  const archive = execFileSync("git", ["archive", commit], { maxBuffer: Infinity });
  execFileSync("tar", ["-x", "-C", folder], { input: archive });
  for (const path of ["node_modules", "tests/node_modules"]) {
    symlinkSync(resolve(path), join(folder, path));
  }
  return folder;
}

/** Runs a release's suite and examples, and gives what is wrong. */
async function runSuite(release, folder) {
  for (const { file, was, now } of CHANGED_LINES.filter((one) => one.release === release)) {
    const source = readFileSync(join(folder, file), "utf8");
    if (!source.includes(was)) throw new Error(`${file} of ${release} doesn't have: ${was}`);
    writeFileSync(join(folder, file), source.replaceAll(was, now));
  }
  const report = join(folder, "report.xml");
  const options = ["--timeout=60000", "--reporter=junit", `--reporter-outfile=${report}`];
  const files = filesIn(folder, /_test\.ts$/);
  const { stderr } = await runAsync("bun", ["test", ...options, ...files], folder);
  const tests = testsIn(readFileSync(report, "utf8"));
  const failed = tests.filter(({ failed }) => failed).map(({ name }) => name);
  const allowed = CHANGED_TESTS.filter(({ releases }) => releases.includes(release))
    .map(({ test }) => test);
  console.log(`${release}: ${tests.length} tests ran, and ${failed.length} gave another result.`);
  const problems = [
    ...failed.filter((name) => !allowed.includes(name)).map((name) => `This fails: ${name}`),
    ...allowed.filter((name) => !failed.includes(name)).map((name) => `Listed in vain: ${name}`),
  ];
  if (!tests.length || /^# Unhandled error/m.test(stderr)) problems.push("A file didn't run.");
  if (problems.length && process.env.VERBOSE) console.log(stderr.replace(/^\(pass\).*\n/gm, ""));
  return problems;
}

/** Runs a script of `tests/released/` under a runtime, and gives its output if it fails. */
async function runScript([runtime, ...flags], script, args) {
  const path = `tests/released/${script}`;
  const { status, stdout, stderr } = await runAsync(runtime, [...flags, path, ...args]);
  if (status === 0 && stdout) console.log(stdout.trim());
  return status === 0 ? [] : [stdout + stderr];
}

async function runProject(name, project, library) {
  const folder = mkdtempSync(join(scratch, "project-"));
  for (const [file, text] of Object.entries(project.files)) {
    mkdirSync(dirname(join(folder, file)), { recursive: true });
    writeFileSync(join(folder, file), text);
  }
  cpSync(library, join(folder, "mod.ts"));
  const failure = await failureOf(project, folder);
  return failure ? [`This fails: ${name}\n${failure}`] : [];
}

/** The checks of one release, each of which gives what is wrong. */
function checksOf(release, library) {
  const [folder, own] = [checkOut(release, release), join(scratch, `${release}.ts`)];
  cpSync(join(folder, "mod.ts"), own);
  const isLatest = release === (onlyRelease ?? RELEASES.at(-1));
  const runtimes = [["bun"], ["deno", "run", "-A"]];
  const checks = [
    async () => [
      ...await newTypeErrors(folder, library, isLatest ? ["oldest", "newest"] : ["newest"]),
      ...await runSuite(release, folder),
    ],
    () => runScript(runtimes[0], "run_ordinary.js", [release, own]),
    ...(isLatest ? runtimes : []).map((one) => () => runScript(one, "compare.js", [own, library])),
  ];
  return checks.map((check) => async () => (await check()).map((text) => `${release}: ${text}`));
}

try {
  install(".", "tests");
  const library = inTodaysPlace ? `${checkOut(inTodaysPlace, "other")}/mod.ts` : resolve("mod.ts");
  const releases = (onlyRelease ? [onlyRelease] : RELEASES).filter((release) => {
    const isThere = spawnSync("git", ["cat-file", "-e", `${release}^{commit}`]).status === 0;
    if (!isThere) console.log(`${release}: skipped, since this copy's history lacks that commit.`);
    return isThere;
  });
  const checks = [
    ...releases.reverse().flatMap((release) => checksOf(release, library)),
    ...Object.entries(PROJECTS).map(([name, project]) => () => runProject(name, project, library)),
    () => unusedNamesIn(readFileSync(library, "utf8")).map((name) => `No program uses ${name}.`),
  ];
  const problems = (await onEachCore(checks, (check) => check())).flat();
  console.log(problems.join("\n") || "Every release's programs keep working.");
  process.exitCode = problems.length ? 1 : 0;
} finally {
  rmSync(scratch, { recursive: true });
}
