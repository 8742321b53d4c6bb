/** Runs the benchmark and prints its tables. Names of jobs, `loads`, `deep` or `growth` pick a part. */
import { execFileSync } from "node:child_process";
import { cpus } from "node:os";
import process from "node:process";
import { LIBRARIES } from "./libraries.ts";
import { figure, printTable } from "./timing.ts";

const ROUNDS = 5;
const RUNTIMES = { deno: ["run", "-A", "--v8-flags=--expose-gc"], bun: ["run"] };
const JOBS = {
  whole: "whole test (ns)",
  search: "assert the last of 2,000 (µs)",
  typical: "make and call (ns)",
  call: "one call (ns)",
  sustained: "one call, sustained (ns)",
  patch: "patch and restore (ns)",

  import: "import (ms)",
  bytes: "kept per call (bytes)",
};

const picked = process.argv.slice(2);
const wants = (part: string): boolean => !picked.length || picked.includes(part);

for (const [runtime, flags] of Object.entries(RUNTIMES)) {
  const run = (...args: string[]): string =>
    execFileSync(runtime, args, { cwd: import.meta.dirname, encoding: "utf8" });
  const version = run("--version").match(/[\d.]+/);
  console.log(`## ${runtime} ${version}, ${cpus().length} × ${cpus()[0]?.model}\n`);

  const names = Object.keys(LIBRARIES).filter((name) => runtime === "bun" || name !== "bun:test");
  const jobs = Object.entries(JOBS).filter(([job]) => wants(job));
  const measure = (job: string): number[] =>
    names.map((name) => JSON.parse(run(...flags, "job.ts", name, job)) ?? NaN);
  // Jobs and libraries take turns, so that a busy minute on the machine doesn't fall on one alone.
  const rounds = Array.from({ length: ROUNDS }, () => jobs.map(([job]) => measure(job)));
  const rows = jobs.map(([, label], j) => {
    const results = names.map((_, i) => Math.min(...rounds.map((round) => round[j]![i]!)));
    // The first two, the library and the bare Proxy, are no peers.
    const best = Math.min(...results.slice(2).filter((result) => !isNaN(result)));
    const cells = results.map((result) => isNaN(result) ? "–" : figure(result));
    return [label, `**${(best / results[0]!).toPrecision(2)}**`, ...cells];
  });
  if (rows.length) printTable(["Job", "Ratio", ...names], rows);
  if (wants("loads")) {
    printTable(["Load", "5th", "500th"], [
      ["`isolate.module`", run(...flags, "loads.ts").trim()],
      ["a plain `import()` of a new URL", run(...flags, "loads.ts", "plain").trim()],
    ]);
  }

  if (wants("growth")) console.log(run(...flags, "growth.ts"));
}

if (wants("deep")) {
  const runtimes = {
    Deno: ["deno", ...RUNTIMES.deno],
    Bun: ["bun", ...RUNTIMES.bun],
    "Node 24": ["../tests/node_modules/node/bin/node", "--expose-gc", "--no-warnings"],
  };
  const rows = Object.entries(runtimes).map(([name, [program, ...flags]]) => {
    const [small, large] = ["200", "2000"].map((size) => {
      const options = { cwd: import.meta.dirname, encoding: "utf8" } as const;
      return JSON.parse(execFileSync(program!, [...flags, "deep.ts", size], options));
    });
    const times = [small.first, small.later, small.floor, large.later].map((time) =>
      `${figure(time)} ms`
    );
    return [name, ...times, figure(large.later / small.later), `${figure(small.kept / 1e6)} MB`];
  });
  printTable([
    "Deep load",
    "First",
    "Later",
    "Six plain imports",
    "Of 2,000",
    "Growth",
    "Kept by 100",
  ], rows);
}
