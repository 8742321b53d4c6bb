/** Times whole suites of ordinary tests under each real runner, with Dingus and without. */
import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import process from "node:process";
import { type Project, project } from "../tests/support/project.ts";
import {
  byHand,
  type Style,
  STYLES,
  SUBJECT,
  withBunMocks,
  withDingus,
  withNodeMocks,
} from "./suite_tests.ts";
import { releasedLibrary } from "./release.ts";
import { figure, median, milliseconds, NODE, printTable } from "./timing.ts";

const [FILES, TESTS] = [40, 20];

interface Runner {
  command: string[];
  rounds: number;
  /** The start of each test file. */
  start: string;
  /** Node runs the compiled package, as it does once that is installed. */
  library: string;
  baseline: [imports: string, test: (style: Style) => string];
}
const RUNNERS: Record<string, Runner> = {
  "`deno test`": {
    command: ["deno", "test", "--no-check"],
    rounds: 3,
    start: "const { test } = Deno;",
    library: "mod.ts",
    baseline: ["", byHand],
  },
  "`bun test`": {
    command: ["bun", "test"],
    rounds: 41,
    start: 'import { expect, test } from "bun:test";',
    library: "mod.ts",
    baseline: ['import { mock, spyOn } from "bun:test";', withBunMocks],
  },
  "`node --test`": {
    command: [NODE, "--test"],
    rounds: 3,
    start: 'import { test } from "node:test";',
    library: "dist/mod.js",
    baseline: [
      'import { mock } from "node:test"; import assert from "node:assert/strict";',
      withNodeMocks,
    ],
  },
};

function suiteOf(
  runner: Runner,
  style: Style,
  imports: string,
  body: string,
  library = "",
): Project {
  const tests = Array.from(
    { length: TESTS },
    (_, n) =>
      `test("registers ${n}", ${
        style.isAsync ? "async " : ""
      }() => { const name = "user ${n}"; ${body} });`,
  );
  const subject = 'import { register, registerLater } from "./register.js";';
  const file = [runner.start, imports, subject, ...tests].join("\n");
  return project({
    "package.json": '{ "type": "module" }',
    "register.js": SUBJECT,
    [runner.library]: library,
    ...Object.fromEntries(Array.from({ length: FILES }, (_, n) => [`file${n}.test.js`, file])),
  });
}

function timeRun([program = "", ...args]: string[], cwd: string): number {
  return milliseconds(() => {
    const { status, stdout, stderr } = spawnSync(program, args, { cwd, encoding: "utf8" });
    if (status !== 0) {
      throw new Error(`The suite fails under ${program}:\n${stdout}${stderr}`);
    }
  });
}

/** The library's code in a function that never runs. It costs what any file of that size does. */
const inert = (library: string): string =>
  `export function unused() {\n${library.replace(/^(export |declare .*)/gm, "")}\n}`;

function measure(runner: Runner, style: Style): string[] {
  const [imports, test] = runner.baseline;
  const library = readFileSync(new URL(`../${runner.library}`, import.meta.url), "utf8");
  const hasExpect = runner.start.includes("expect");
  const start = `import { Dingus, patch } from "./${runner.library}";` +
    (style.hasRule && hasExpect ? "expect.extend(Dingus.matchers);" : "");
  using theirs = suiteOf(runner, style, imports, test(style));
  using ours = suiteOf(runner, style, start, withDingus(style, hasExpect), library);
  using floor = suiteOf(
    runner,
    style,
    `${imports} import "./${runner.library}";`,
    test(style),
    inert(library),
  );
  using earlier = suiteOf(
    runner,
    style,
    start,
    withDingus(style, hasExpect),
    releasedLibrary(runner.library),
  );
  // They take turns, after a first run that fills the runtime's caches.
  const rounds = Array.from(
    { length: runner.rounds + 1 },
    () => [theirs, ours, floor, earlier].map(({ path }) => timeRun(runner.command, path)),
  ).slice(1);
  const at = (side: number): number => median(rounds.map((round) => round[side]!));
  return [
    `**${(at(1) / at(0)).toFixed(2)}**`,
    `${figure(at(1))} ms`,
    `${figure(at(0))} ms`,
    (at(2) / at(0)).toFixed(2),
    (at(1) / at(3)).toFixed(2),
  ];
}

const rows = Object.entries(RUNNERS)
  .filter(([name]) => name.includes(process.env["RUNNER"] ?? ""))
  .flatMap(([name, runner]) =>
    Object.entries(STYLES).map(([suite, style]) => [name, suite, ...measure(runner, style)])
  );
printTable(
  ["Runner", "Suite", "Times as long", "Dingus", "Baseline", "Floor", "To the release"],
  rows,
);
