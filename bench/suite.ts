/** Times a whole suite of ordinary tests under each real runner, with Dingus and without. */
import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { project } from "../tests/support/project.ts";
import { figure, median, milliseconds, NODE, printTable } from "./timing.ts";

const [FILES, TESTS, ROUNDS] = [40, 20, 9];

const SUBJECT = `export function register(db, name) {
  if (!db.find(name)) console.warn("new user", name);
  db.save({ id: 7, name });
  db.commit();
}`;

/** Each test makes a double, sets one answer, patches `console.warn`, and asserts three things. */
const DINGUS = `const db = Dingus("db");
  db.find.returnValue = null;
  const warn = patch(console, "warn");
  try { register(db, name); } finally { warn.stop(); }
  db.save.assertCalledOnceWith({ id: 7, name });
  db.commit.assertCalledTimes(1);
  warn.assertCall("new user", name);`;
const BY_HAND = `const saved = [], warned = [], { warn } = console;
  let commits = 0;
  const db = { find: () => null, save: (row) => saved.push(row), commit: () => commits++ };
  console.warn = (...args) => warned.push(args);
  try { register(db, name); } finally { console.warn = warn; }
  if (saved.length !== 1 || saved[0].id !== 7 || saved[0].name !== name) throw new Error("save");
  if (commits !== 1) throw new Error("commit");
  if (warned[0].join() !== "new user," + name) throw new Error("warn");`;
const BUN_MOCKS = `const db = { find: mock(() => null), save: mock(), commit: mock() };
  const warn = spyOn(console, "warn").mockImplementation(() => {});
  try {
    register(db, name);
    expect(db.save).toHaveBeenCalledWith({ id: 7, name });
    expect(db.commit).toHaveBeenCalledTimes(1);
    expect(warn).toHaveBeenCalledWith("new user", name);
  } finally { warn.mockRestore(); }`;
const NODE_MOCKS = `const db = { find: mock.fn(() => null), save: mock.fn(), commit: mock.fn() };
  const warn = mock.method(console, "warn", () => {});
  try { register(db, name); } finally { warn.mock.restore(); }
  assert.deepEqual(db.save.mock.calls.map((call) => call.arguments), [[{ id: 7, name }]]);
  assert.equal(db.commit.mock.callCount(), 1);
  assert.deepEqual(warn.mock.calls[0].arguments, ["new user", name]);`;

interface Runner {
  command: string[];
  /** The start of each test file. */
  start: string;
  /** Node runs the compiled package, as it does once that is installed. */
  library: string;
  baseline: [name: string, imports: string, test: string];
}
const RUNNERS: Record<string, Runner> = {
  "`deno test`": {
    command: ["deno", "test", "--no-check"],
    start: "const { test } = Deno;",
    library: "mod.ts",
    baseline: ["Hand-written fakes", "", BY_HAND],
  },
  "`bun test`": {
    command: ["bun", "test"],
    start: 'import { test } from "bun:test";',
    library: "mod.ts",
    baseline: [
      "`bun:test`'s mocks",
      'import { expect, mock, spyOn } from "bun:test";',
      BUN_MOCKS,
    ],
  },
  "`node --test`": {
    command: [NODE, "--test"],
    start: 'import { test } from "node:test";',
    library: "dist/mod.js",
    baseline: [
      "`node:test`'s mocks",
      'import { mock } from "node:test"; import assert from "node:assert/strict";',
      NODE_MOCKS,
    ],
  },
};

function suiteOf(
  { start, library }: Runner,
  imports: string,
  body: string,
): Record<string, string> {
  const tests = Array.from(
    { length: TESTS },
    (_, n) => `test("registers ${n}", () => { const name = "user ${n}"; ${body} });`,
  );
  const file = [
    start,
    imports,
    'import { register } from "./register.js";',
    ...tests,
  ].join("\n");
  return {
    "package.json": '{ "type": "module" }',
    "register.js": SUBJECT,
    [library]: readFileSync(new URL(`../${library}`, import.meta.url), "utf8"),
    ...Object.fromEntries(
      Array.from({ length: FILES }, (_, n) => [`file${n}.test.js`, file]),
    ),
  };
}

function timeRun([program = "", ...args]: string[], cwd: string): number {
  return milliseconds(() => {
    const { status, stdout, stderr } = spawnSync(program, args, {
      cwd,
      encoding: "utf8",
    });
    if (status !== 0) {
      throw new Error(`The suite fails under ${program}:\n${stdout}${stderr}`);
    }
  });
}

const rows = Object.entries(RUNNERS).map(([name, runner]) => {
  const [baseline, imports, test] = runner.baseline;
  using theirs = project(suiteOf(runner, imports, test));
  using ours = project(
    suiteOf(
      runner,
      `import { Dingus, patch } from "./${runner.library}";`,
      DINGUS,
    ),
  );
  // The two take turns, after a first run that fills the runtime's caches.
  const rounds = Array.from(
    { length: ROUNDS + 1 },
    () => [theirs, ours].map(({ path }) => timeRun(runner.command, path)),
  ).slice(1);
  const [before, after] = [0, 1].map((side) => median(rounds.map((round) => round[side]!))) as [
    number,
    number,
  ];
  return [
    name,
    `**${(before / after).toFixed(2)}**`,
    `${figure(after)} ms`,
    `${figure(before)} ms`,
    baseline,
  ];
});
printTable(["Suite", "Ratio", "Dingus", "Baseline", "The baseline is"], rows);
