/** Times single jobs in a hot loop, with Dingus and with each peer. */
import { execFileSync } from "node:child_process";
import { LIBRARIES } from "./libraries.ts";
import { figure, printTable } from "./timing.ts";

const ROUNDS = 3;
const RUNTIMES = { Deno: ["deno", "run", "-A", "--v8-flags=--expose-gc"], Bun: ["bun", "run"] };
const JOBS = {
  whole: "Whole test (ns)",
  search: "Assert the last of 2,000 (µs)",
  call: "One call (ns)",
  bytes: "Kept per call (bytes)",
};

for (const [runtime, [program = "", ...flags]] of Object.entries(RUNTIMES)) {
  const names = Object.keys(LIBRARIES).filter((name) => runtime === "Bun" || name !== "bun:test");
  const options = { cwd: import.meta.dirname, encoding: "utf8" } as const;
  const measure = (job: string): number[] =>
    names.map((name) =>
      JSON.parse(execFileSync(program, [...flags, "job.ts", name, job], options)) ?? NaN
    );
  // Jobs and libraries take turns, so that a busy minute on the machine doesn't fall on one alone.
  const rounds = Array.from({ length: ROUNDS }, () => Object.keys(JOBS).map(measure));
  const rows = Object.values(JOBS).map((label, j) => {
    const results = names.map((_, i) => Math.min(...rounds.map((round) => round[j]![i]!)));
    const best = Math.min(...results.slice(1).filter((result) => !isNaN(result)));
    const cells = results.map((result) => isNaN(result) ? "–" : figure(result));
    return [label, `**${(results[0]! / best).toPrecision(2)}**`, ...cells];
  });
  printTable([`In ${runtime}`, "Times as much", ...names], rows);
}
