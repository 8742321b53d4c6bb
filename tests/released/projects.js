/** Whole projects, each with the command that a user runs it by. */
import { runAsync } from "../../scripts/tools.mjs";

const chain = Object.fromEntries(
  Array.from({ length: 24 }, (_, at) => [
    `m${at}.ts`,
    `import { get as next } from "./${at < 23 ? `m${at + 1}` : "db"}.ts";
    export const get = () => next();
    export function other(skip: boolean) {
      if (skip) return 0;
      return 1;
    }`,
  ]),
);
const chainImports = Object.keys(chain).map((name) => `await import("./${name}")`);

export const PROJECTS = {
  "loads deep in Deno, past a helper that it may not read": {
    command: "deno test --no-check --allow-read=app app",
    files: {
      "shared/slug.ts": "export const slug = (text: string) => text.toLowerCase();",
      "app/db.ts": 'export const find = () => "real";',
      "app/route.ts": `import { slug } from "../shared/slug.ts"; import { find } from "./db.ts";
        export const handle = () => slug(find());`,
      "app/route_test.ts": `import { patch, returner } from "../mod.ts"; import "./route.ts";
        Deno.test("deep", async () => {
          for (const options of [{ deep: true }, { fresh: true }]) {
            const fakes = { "./db.ts": { find: returner("FAKE") } };
            const app = await patch.module(import.meta.resolve("./route.ts"), fakes, options);
            if (app.module.handle() !== "fake") throw new Error("It got the real one");
          }
        });`,
    },
  },
  "patches in Deno, with leave for one variable and nothing else": {
    command: "deno test --no-check --allow-env=MODE",
    files: {
      "env_test.ts": `import { Dingus, patch } from "./mod.ts";
        Deno.test("env", () => {
          using _env = patch.dict(Deno.env, { MODE: "test" });
          using log = patch(console, "log");
          console.log(Deno.env.get("MODE"), Dingus("db").find());
          log.assertCalledOnce();
          if (log.calls[0].args[0] !== "test") throw new Error("Not set");
        });`,
    },
  },
  "hides the rows of repeated deep loads from Bun's coverage, and meets a threshold": {
    command: "bun test --coverage",
    files: {
      ...chain,
      "db.ts": "export const get = () => 0;",
      "bunfig.toml": `[test]
        coverageThreshold = { lines = 1, functions = 1 }
        coveragePathIgnorePatterns = ["**/*dingus:*", "dingus:*/*", "mod.ts"]`,
      "deep.test.ts": `import { expect, test } from "bun:test"; import { patch } from "./mod.ts";
        test("deep", async () => {
          for (let n = 0; n < 8; n++) {
            const fakes = { "./db.ts": { get: () => n } };
            const app = await patch.module(import.meta.resolve("./m0.ts"), fakes, { deep: true });
            expect(app.module.get()).toBe(n);
          }
          for (const real of [${chainImports}]) real.get(), real.other(true), real.other(false);
        });`,
    },
  },
};

/** Runs a project that has been written into `folder`, and gives its output if it fails. */
export async function failureOf({ command }, folder) {
  const [program, ...args] = command.split(" ");
  const { status, stdout, stderr } = await runAsync(program, args, folder);
  return status === 0 ? undefined : stdout + stderr;
}
