// What the other scripts share. They run on Node 20, and bring every other tool from npm.
import { execFile, spawnSync } from "node:child_process";
import { readdirSync, statSync } from "node:fs";
import { availableParallelism } from "node:os";
import { delimiter } from "node:path";
import process from "node:process";
import { fileURLToPath } from "node:url";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));
process.env.PATH = `${process.cwd()}/node_modules/.bin${delimiter}${process.env.PATH}`;
process.env.DENO_NO_UPDATE_CHECK = "1";

/** Runs a command, and ends the script if it fails. */
export function step(program, args, cwd = ".") {
  console.log(`\n$ ${program} ${args.join(" ")}`);
  const { status, error } = spawnSync(program, args, { cwd, stdio: "inherit" });
  if (error) throw error;
  if (status !== 0) process.exit(status ?? 1);
}

/** Runs a command beside others, for five minutes at most, and gives its status and output. */
export function runAsync(program, args, cwd = ".") {
  return new Promise((resolve) => {
    const options = { cwd, maxBuffer: Infinity, timeout: 300_000 };
    execFile(program, args, options, (error, stdout, stderr) => {
      resolve({ status: error ? error.code ?? error.signal : 0, stdout, stderr });
    });
  });
}

/** Gives the result of `work` for each item, with one at work on each core, numbered from 0. */
export async function onEachCore(items, work) {
  const results = [];
  let next = 0;
  await Promise.all(Array.from({ length: availableParallelism() }, async (_, core) => {
    for (let at; (at = next++) < items.length;) results[at] = await work(items[at], core);
  }));
  return results;
}

/** Installs the packages of each folder, unless that was done since their list changed. */
export function install(...folders) {
  const changed = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;
  for (const folder of folders) {
    const locked = changed(`${folder}/package-lock.json`);
    const installed = changed(`${folder}/node_modules/.package-lock.json`);
    if (installed >= (locked || changed(`${folder}/package.json`))) continue;
    const how = locked ? ["ci"] : ["install", "--no-package-lock"];
    step("npm", [...how, "--no-audit", "--no-fund"], folder);
  }
}

/** The files under a folder whose names match, apart from installed packages. */
export function filesIn(folder, pattern) {
  return readdirSync(folder, { withFileTypes: true }).flatMap((entry) => {
    const path = `${folder}/${entry.name}`;
    if (entry.isDirectory()) return entry.name === "node_modules" ? [] : filesIn(path, pattern);
    return pattern.test(entry.name) ? [path] : [];
  });
}

/** The tests that every runtime runs. */
export const suite = () => ["./mod_test.ts", ...filesIn("./tests", /_test\.ts$/)];

/** The tests in a JUnit report. */
export function testsIn(xml) {
  const entities = { apos: "'", quot: '"', lt: "<", gt: ">", amp: "&" };
  return xml.split("<testcase ").slice(1).map((text) => ({
    name: /name="([^"]*)"/.exec(text)[1].replace(/&(\w+);/g, (all, name) => entities[name] ?? all),
    failed: text.includes("<failure"),
    skipped: text.includes("<skipped"),
  }));
}
