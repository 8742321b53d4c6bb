/** Times a first `deno test`, with its check of types, when the cache is empty, as it is in CI. */
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import process from "node:process";
import { project } from "../tests/support/project.ts";
import { releasedLibrary } from "./release.ts";
import { figure, median, milliseconds, printTable } from "./timing.ts";

const ROUNDS = 5;
const WITH_DINGUS = `import { Dingus } from "./mod.ts";
  Deno.test("saves", () => {
    const db = Dingus<{ save(id: number): void }>("db");
    db.save(1);
    db.save.assertCall(1);
  });`;
const BY_HAND = `Deno.test("saves", () => {
    const saved: number[] = [], db = { save: (id: number) => saved.push(id) };
    db.save(1);
    if (saved[0] !== 1) throw new Error("Not saved");
  });`;

function timeFirstRun(test: string, library: string): number {
  using files = project({ "app/a_test.ts": test, "app/mod.ts": library });
  const options = {
    cwd: `${files.path}/app`,
    env: { ...process.env, DENO_DIR: `${files.path}/cache` },
  };
  return milliseconds(() => execFileSync("deno", ["test", "--quiet"], options));
}

const today = readFileSync(new URL("../mod.ts", import.meta.url), "utf8");
const sides = [[WITH_DINGUS, today], [BY_HAND, ""], [
  WITH_DINGUS,
  releasedLibrary("mod.ts"),
]] as const;
const rounds = Array.from(
  { length: ROUNDS },
  () => sides.map(([test, library]) => timeFirstRun(test, library)),
);
const at = (side: number): number => median(rounds.map((round) => round[side]!));
printTable(["First run", "Times as long", "Dingus", "Baseline", "To the release"], [[
  "`deno test`",
  `**${(at(0) / at(1)).toFixed(2)}**`,
  `${figure(at(0))} ms`,
  `${figure(at(1))} ms`,
  (at(0) / at(2)).toFixed(2),
]]);
