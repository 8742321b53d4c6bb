// Runs the benchmark.
import process from "node:process";
import { install, step } from "./tools.mjs";

install(".", "bench", "tests");
step("npm", ["run", "prepare"]);
step("deno", ["run", "-A", "bench/run.ts", ...process.argv.slice(2)]);
