/** Runs the real runtimes and tools as subprocesses. */
import { execFile } from "node:child_process";
import { readFileSync, symlinkSync } from "node:fs";
import process from "node:process";
import { fileURLToPath } from "node:url";
import { type Project, project } from "./project.ts";

export const root: string = fileURLToPath(new URL("../../", import.meta.url));
export const library: string = readFileSync(`${root}mod.ts`, "utf8");

const PROGRAMS: Record<string, string> = {
  deno: `${root}node_modules/.bin/deno`,
  bun: `${root}node_modules/.bin/bun`,
  tsc: `${root}node_modules/.bin/tsc`,
  node24: `${root}tests/node_modules/node/bin/node`,
  node20: `${root}tests/node_modules/node20/bin/node`,
  vitest: `${root}tests/node_modules/.bin/vitest`,
  jest29: `${root}tests/node_modules/jest29/bin/jest.js`,
  jest30: `${root}tests/node_modules/jest/bin/jest.js`,
  tsc5: `${root}tests/node_modules/typescript5/bin/tsc`,
  tsc6: `${root}tests/node_modules/typescript6/bin/tsc`,
};

export interface Outcome {
  ok: boolean;
  stdout: string;
  output: string;
}

/** Runs a command, given as words, for two minutes at most. */
export function run(command: string | string[], cwd: string): Promise<Outcome> {
  const [program, ...args] = typeof command === "string" ? command.split(" ") : command;
  // Without the context, a nested `node --test` reports as it would to a user.
  const { NODE_TEST_CONTEXT: _, ...inherited } = process.env;
  const options = { cwd, env: { ...inherited, NO_COLOR: "1" }, timeout: 120_000 };
  return new Promise((resolve) => {
    execFile(PROGRAMS[program!] ?? program!, args, options, (error, stdout, stderr) => {
      resolve({ ok: !error, stdout, output: stdout + stderr || (error?.message ?? "") });
    });
  });
}

/** The output of a command that must succeed. */
export async function output(command: string | string[], cwd: string): Promise<string> {
  const { ok, output } = await run(command, cwd);
  if (!ok) throw new Error(`This failed: ${command}\n${output}`);
  return output;
}

/** The output of a command on a terminal, which util-linux's `script` provides. */
export function onTerminal(command: string, cwd: string, env: string): Promise<string> {
  const line = command.replace(/^\S+/, (program) => PROGRAMS[program] ?? program);
  return output(["script", "-qec", `env ${env} ${line} </dev/null`, "/dev/null"], cwd);
}

/** Makes a folder a git repository, with one commit of all that is in it. */
export async function commitAll(cwd: string): Promise<void> {
  const commit = "git -c user.name=test -c user.email=test@localhost commit --no-gpg-sign -qm all";
  for (const step of ["git init -q", "git add -A", commit]) await output(step, cwd);
}

/** A folder of ES modules that has its own copy of the library. */
export function vendored(files: Record<string, string>): Project {
  return project({ "package.json": '{ "type": "module" }', "mod.ts": library, ...files });
}

/** The same, with the packages that the tests have installed. */
export function withPackages(files: Record<string, string>): Project {
  const made = vendored(files);
  symlinkSync(`${root}tests/node_modules`, `${made.path}/node_modules`);
  return made;
}

/** How each runtime runs a script, and a file of tests. */
export const RUNTIMES: Record<string, { script: string; test: string }> = {
  Deno: { script: "deno run --allow-read", test: "deno test --no-check --allow-read" },
  Bun: { script: "bun run", test: "bun test" },
  Node: { script: "node24", test: "node24 --test" },
};
