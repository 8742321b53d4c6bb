// Runs the core tests on other versions of the runtimes. Where one can replace a module's imports,
// it runs those tests too, and elsewhere checks that a load gives the clear error.
import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { resolve } from "node:path";
import process from "node:process";
import { install, suite } from "./tools.mjs";

/** Those that import no installed package, since the older runtimes can't run them all. */
const isStandalone = (file) =>
  !/createRequire|from "(?!node:|\.)|support\/matchers/.test(
    readFileSync(file, "utf8").split(/^describe/m)[0],
  );
/**
 * These need real clients or newer syntax, are checked by `npm run released`, or take the runtime's
 * own file handles for their reference, of which the older ones lack parts.
 */
const LEFT_OUT = /clients|decorators|released|scanner|open_test/;
const files = suite().filter((file) => isStandalone(file) && !LEFT_OUT.test(file));
const LOADING = files.filter((file) => file.includes("/modules/"));
const CORE = files.filter((file) => !LOADING.includes(file));
const REFUSING = ["./tests/versions/refusal.ts"];

const deno = ["test", "-A", "--no-check", "--reporter=dot"];
const bun = ["test", "--timeout=60000"];
const node = [
  "--import=./tests/std/register.mjs",
  "--no-warnings",
  "--test",
  "--test-reporter=dot",
];
/** By name: the program, its arguments, and the tests of modules that it must pass. */
const VERSIONS = {
  "Deno 2.5": ["deno25/deno", deno, REFUSING],
  "Deno 2.8": ["deno28/deno", deno, REFUSING],
  "Bun 1.2": ["bun12/bin/bun.exe", bun, LOADING],
  "Bun 1.3": ["bun13/bin/bun.exe", bun, LOADING],
  // It can't parse `using`, which the tests have and the library doesn't.
  "Node 22": ["node22/bin/node", ["--import=./tests/versions/lower.mjs", ...node], LOADING],
  "Node 26": ["node26/bin/node", node, LOADING],
};

install(".", "tests", "tests/versions");
for (const [name, [program, args, modules]] of Object.entries(VERSIONS)) {
  const { status, stdout, stderr, error } = spawnSync(
    `tests/versions/node_modules/${program}`,
    [...args, ...CORE, ...modules],
    { encoding: "utf8", maxBuffer: Infinity },
  );
  const loads = modules === LOADING ? "replaces modules" : "refuses to replace modules";
  console.log(
    `${name}: ${status === 0 ? `passes, and ${loads}` : `fails\n${error ?? stdout + stderr}`}`,
  );
  if (status !== 0) process.exitCode = 1;
}

// Each Vitest has a folder of its own, as they need different versions of their peers.
for (const version of [3, 4, 5]) {
  const cwd = `tests/versions/vitest${version}`;
  install(cwd);
  const args = ["node_modules/vitest/vitest.mjs", "run", "--root=.."];
  const node = resolve("tests/node_modules/node/bin/node");
  const { status, stdout, stderr } = spawnSync(node, args, { cwd, encoding: "utf8" });
  console.log(
    `Vitest ${version}: ${status === 0 ? "the matchers pass" : `fails\n${stdout}${stderr}`}`,
  );
  if (status !== 0) process.exitCode = 1;
}
