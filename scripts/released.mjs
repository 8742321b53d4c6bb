// Checks that programs keep working. For each release, it runs that one's tests on today's `mod.ts`,
// compiles its typed code against that, and compares programs on both versions. Only the
// differences in `tests/released/corrections.js` are allowed.
import { execFileSync, spawnSync } from "node:child_process";
import { cpSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import process from "node:process";
import { CORRECTED_TESTS, RELEASES, RESTATED_MESSAGES } from "../tests/released/corrections.js";
import { newTypeErrors } from "../tests/released/types.js";
import { filesIn, install, testsIn } from "./tools.mjs";

/** Runs a release's suite and examples, and gives what is wrong. */
function runSuite(release, folder) {
  for (const { file, restate } of RESTATED_MESSAGES.filter((one) => one.release === release)) {
    writeFileSync(join(folder, file), restate(readFileSync(join(folder, file), "utf8")));
  }
  const files = filesIn(folder, /_test\.ts$/);
  const report = join(folder, "report.xml");
  const options = ["--timeout=60000", "--reporter=junit", `--reporter-outfile=${report}`];
  const { stderr } = spawnSync("bun", ["test", ...options, ...files], {
    cwd: folder,
    encoding: "utf8",
  });
  const tests = testsIn(readFileSync(report, "utf8"));
  const failed = tests.filter(({ failed }) => failed).map(({ name }) => name);
  const allowed = CORRECTED_TESTS.filter(({ releases }) => releases.includes(release))
    .map(({ test }) => test);
  console.log(`${release}: ${tests.length} tests ran, and ${failed.length} gave another result.`);
  const problems = [
    ...failed.filter((name) => !allowed.includes(name)).map((name) => `This fails: ${name}`),
    ...allowed.filter((name) => !failed.includes(name)).map((name) => `Listed in vain: ${name}`),
  ];
  if (!tests.length || /^# Unhandled error/m.test(stderr)) problems.push("A file didn't run.");
  return problems.length ? [stderr.replace(/^\(pass\).*\n/gm, ""), ...problems] : [];
}

function comparePrograms(release, library) {
  return [["bun"], ["deno", "run", "-A"]].flatMap(([runtime, ...flags]) => {
    const args = [...flags, "tests/released/compare.js", release, library];
    const { status } = spawnSync(runtime, args, { stdio: "inherit" });
    return status === 0 ? [] : `Programs differ in ${runtime}.`;
  });
}

function check(release) {
  const folder = mkdtempSync(join(tmpdir(), "dingus-"));
  try {
    const archive = execFileSync("git", ["archive", release], { maxBuffer: Infinity });
    execFileSync("tar", ["-x", "-C", folder], { input: archive });
    for (const path of ["node_modules", "tests/node_modules"]) {
      symlinkSync(resolve(path), join(folder, path));
    }
    const library = join(folder, "mod.ts");
    const problems = [...comparePrograms(release, library), ...newTypeErrors(release, folder)];
    cpSync("mod.ts", library);
    return [...problems, ...runSuite(release, folder)];
  } finally {
    rmSync(folder, { recursive: true });
  }
}

const asked = process.argv.slice(2);
for (const release of asked.length ? asked : RELEASES) {
  if (spawnSync("git", ["cat-file", "-e", `${release}^{commit}`]).status !== 0) {
    console.log(`${release}: skipped, since this copy doesn't have that commit in its history.`);
    continue;
  }
  install(".", "tests");
  for (const problem of check(release)) {
    console.log(`${release}: ${problem}`);
    process.exitCode = 1;
  }
}
