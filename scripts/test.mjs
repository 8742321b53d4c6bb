// Runs the suite under Deno, Bun and Node 24, then the system tests, and checks coverage.
import { spawnSync } from "node:child_process";
import { mkdirSync, readFileSync, rmSync } from "node:fs";
import process from "node:process";
import { filesIn, install, suite, testsIn } from "./tools.mjs";

const MIN_COVERAGE = 95;
const totals = { passed: 0, failed: 0, skipped: 0 };

install(".", "tests");
rmSync("coverage", { recursive: true, force: true });
mkdirSync("coverage");

/** Runs a runner that writes a JUnit report to the path it is given, and adds that up. */
function runTests(name, program, argsFor) {
  console.log(`\n── ${name} ──`);
  const report = `coverage/${name}.xml`;
  const { status } = spawnSync(program, argsFor(report), { stdio: "inherit" });
  const xml = readFileSync(report, { encoding: "utf8", flag: "a+" });
  // Deno also lists each `describe` as a test, whose name starts those of its members.
  const cases = testsIn(xml);
  const groups = new Set(cases.map(({ name }) => name.split(" > ").slice(0, -1).join(" > ")));
  const tests = cases.filter(({ name }) => !groups.has(name));
  const count = (outcome) => tests.filter((test) => test[outcome]).length;
  totals.passed += tests.length - count("failed") - count("skipped");
  totals.failed += count("failed") || (status === 0 && tests.length ? 0 : 1);
  totals.skipped += count("skipped");
}

const files = [...suite(), ...filesIn("./examples", /_test\.ts$/)];
const node = (name, files) =>
  runTests(name, "tests/node_modules/node/bin/node", (report) => [
    ...["--import=./tests/std/register.mjs", "--no-warnings", "--test", "--test-concurrency=2"],
    ...[
      `--test-reporter=${name === "Node" ? "dot" : "spec"}`,
      "--test-reporter-destination=stdout",
    ],
    ...["--test-reporter=junit", `--test-reporter-destination=${report}`, ...files],
  ]);

runTests("Deno", "deno", (report) => [
  ...["test", "-A", "--reporter=dot", `--junit-path=${report}`],
  ...["--coverage=coverage/deno", "--coverage-raw-data-only", ...files],
]);
runTests("Bun", "bun", (report) => [
  ...[
    "test",
    "--only-failures",
    "--timeout=60000",
    "--reporter=junit",
    `--reporter-outfile=${report}`,
  ],
  ...files,
  "./examples/bun",
]);
node("Node", files.filter((file) => !file.includes("decorators")));
node("System", filesIn("./tests/system", /\.ts$/));

// Deno's figure alone: the lines that only Bun or Node reach count as missed.
const lcov = spawnSync("deno", ["coverage", "coverage/deno", "--lcov", "--include=/mod\\.ts$"], {
  encoding: "utf8",
}).stdout;
const [hit, found] = ["LH", "LF"].map((field) => Number(lcov.match(`${field}:(\\d+)`)?.[1]));
const coverage = hit / found * 100;
console.log(
  `\nLine coverage of mod.ts under Deno: ${coverage.toFixed(1)}% (${MIN_COVERAGE}% needed)`,
);
if (!(coverage >= MIN_COVERAGE)) totals.failed++;

if (totals.skipped) console.log(`${totals.skipped} skipped`);
console.log(`${totals.passed} passed, ${totals.failed} failed`);
process.exitCode = totals.failed ? 1 : 0;
