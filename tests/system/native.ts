// @ts-nocheck: tests need no types.
import { assertEquals, assertMatch, describe, it } from "../../deps.ts";
import { library, output, RUNTIMES, vendored } from "../support/run.ts";

const LOAD = `import { Dingus, patch } from "./mod.ts";
  const load = (fakes, how) => patch.module(import.meta.resolve("./subject.ts"), fakes, how);`;

describe("bun test --coverage", () => {
  const FILES = {
    "db.ts": "export const find = () => 0;",
    "helper.ts": 'import { find } from "./db.ts";\nexport function help() {\n  return find();\n}',
    "subject.ts": `import os from "os"; import { help } from "./helper.ts";
      export function pick(n: number) {
        if (n === 0) {
          return os.hostname();
        }
        return help();
      }
      export function unused() {
        return 1;
      }`,
    "a.test.ts": `import { expect, test } from "bun:test"; ${LOAD}
      test.each([0, 1, 2, 3, 4, 5])("load %i", async (n) => {
        const { module } = await load({ "./db.ts": { find: () => n }, os: { hostname: () => n } }, { deep: true });
        expect(module.pick(n)).toBe(n);
      });`,
  };
  async function rowsOf(more) {
    using files = vendored({ ...FILES, ...more });
    const report = await output("bun test --coverage", files.path);
    const rows = [...report.matchAll(/^ (\S+) +\| +[\d.]+ \| +[\d.]+ \| ?(.*)$/gm)];
    return Object.fromEntries(rows.map(([, file, missed]) => [file, missed.trim()]));
  }
  const ignoring = (patterns) => ({
    "bunfig.toml": `[test]\ncoveragePathIgnorePatterns = ${patterns}`,
  });

  it("has one row for a subject, with the lines of every load, and none for a stand-in", async () => {
    const rows = await rowsOf({});
    assertEquals(Object.keys(rows), ["helper.ts", "mod.ts", "subject.ts"]);
    assertEquals(rows["helper.ts"], "");
    assertMatch(rows["subject.ts"], /^8(-9)?$/);
  });

  it("has a row for each load of a file with a replaced import(), which a pattern hides", async () => {
    const later = {
      "helper.ts": `${FILES["helper.ts"]} export const later = () => import("./db.ts");`,
    };
    assertEquals(
      Object.keys(await rowsOf(later)).filter((name) => name.startsWith("helper.ts?dingus:"))
        .length,
      6,
    );
    assertEquals(
      Object.keys(await rowsOf({ ...later, ...ignoring('["**/*dingus:*", "mod.ts"]') })),
      ["subject.ts"],
    );
  });

  it("still replaces an import that a project's own plugin resolves first", async () => {
    const rows = await rowsOf({
      "bunfig.toml": '[test]\npreload = ["./plugin.ts"]',
      "plugin.ts": `Bun.plugin({ name: "own", setup(build) {
        build.onResolve({ filter: /^\\.\\/db\\.ts$/ }, () => ({ path: import.meta.dir + "/db.ts" }));
      } });`,
    });
    assertEquals(Object.keys(rows).some((name) => name.startsWith("helper.ts?")), true);
  });
});

describe("a vendored mod.ts is left out of coverage, and the project's own mod.ts is not,", () => {
  const made = () =>
    vendored({
      "mod.ts": "export const one = () => 1;",
      "vendor/mod.ts": library,
      "bunfig.toml": '[test]\ncoveragePathIgnorePatterns = ["vendor/mod.ts"]',
      "a.test.ts": `import { test } from "node:test";
        import { one } from "./mod.ts"; import { Dingus } from "./vendor/mod.ts";
        test("a", () => void Dingus()(one()));`,
    });
  const filesIn = (report) => report.match(/\S*mod\.ts(?= +\|)/g);

  it("in Bun", async () => {
    using files = made();
    assertEquals(filesIn(await output("bun test --coverage", files.path)), ["mod.ts"]);
  });

  it("in Deno", async () => {
    using files = made();
    const whole = await output("deno test --no-check --coverage", files.path);
    assertEquals(filesIn(whole), ["mod.ts", "vendor/mod.ts"]);
    const report = await output("deno coverage --exclude=vendor/mod.ts", files.path);
    assertEquals(filesIn(report), ["mod.ts"]);
  });
});

describe("a patch of node:sqlite", () => {
  const files = (code) =>
    vendored({
      "subject.ts":
        'import { DatabaseSync } from "node:sqlite"; export const get = () => DatabaseSync;',
      "a.test.ts": `import { get } from "./subject.ts"; ${LOAD} ${code}`,
    });

  it("reaches its named import in Bun", async () => {
    using folder = files(
      'using fake = patch("node:sqlite.DatabaseSync"); console.log(get() === fake.value);',
    );
    assertMatch(await output("bun test", folder.path), /^true$/m);
  });

  it("doesn't in Node, where a load does", async () => {
    using folder = files(`const fake = patch("node:sqlite.DatabaseSync");
      const { module } = await load({ "node:sqlite": { DatabaseSync: 1 } });
      console.log(get() === fake.value, module.get());`);
    assertMatch(await output("node24 a.test.ts", folder.path), /^false 1$/m);
  });
});

describe("in Deno", () => {
  it("patch.dict of process.env needs leave only for the variables that it names", async () => {
    using files = vendored({
      "main.ts": `import process from "node:process"; import { patch } from "./mod.ts";
        const env = patch.dict(process.env, { MODE: "x" }), during = process.env.MODE;
        env.stop();
        console.log(during, process.env.MODE, env.original);`,
    });
    assertMatch(
      await output("deno run --no-prompt --allow-env=MODE main.ts", files.path),
      /^x undefined \{\}$/m,
    );
  });

  it("a workspace member keeps its decorators by either way that the limits give", async () => {
    const options = { compilerOptions: { experimentalDecorators: true } };
    async function countOfArguments(specifier, root) {
      using files = vendored({
        "deno.json": JSON.stringify({ workspace: ["./app"], ...root }),
        "app/deno.json": JSON.stringify(options),
        "app/subject.ts": `import { format } from "${specifier}"; export let count;
          const note = (...args) => void (count = args.length);
          export class A { @note run() { return format(); } }`,
        "main.ts": `import { patch } from "./mod.ts";
          const url = import.meta.resolve("./app/subject.ts");
          const { module } = await patch.module(url, { "node:util": { format: () => "fake" } });
          console.log(module.count, new module.A().run());`,
      });
      return /^\d fake$/m.exec(await output("deno run --allow-read main.ts", files.path))?.[0];
    }
    assertEquals(await countOfArguments("node:util", {}), "2 fake"); // The limit itself.
    assertEquals(await countOfArguments("node:util", options), "3 fake");
    assertEquals(await countOfArguments("util", {}), "3 fake");
  });
});

describe("a check that fails in the promise of an answer", () => {
  const MAIN = `import process from "node:process"; import { Dingus } from "./mod.ts";
    let unhandled = 0;
    process.on("unhandledRejection", () => unhandled++);
    async function unhandledAfter(work) {
      unhandled = 0;
      work();
      await new Promise((resolve) => setTimeout(resolve, 20));
      return unhandled;
    }
    const check = () => Dingus("begin").assertCall();
    const answering = (sideEffect) => Dingus("commit", { sideEffect });
    const caught = answering(async () => check());
    console.log(JSON.stringify([
      await unhandledAfter(answering(async () => check())),
      await unhandledAfter(answering(() => new Promise(check))),
      await unhandledAfter(() => caught().catch(() => {})),
    ]));
    try { Dingus.verify(caught); } catch (error) { console.log(error.message); }`;

  for (const [name, { script }] of Object.entries(RUNTIMES)) {
    it(`is unhandled in ${name} if nothing waits, and a fault if the code catches it`, async () => {
      using files = vendored({ "main.ts": MAIN });
      assertMatch(await output(`${script} main.ts`, files.path), /^\[1,1,0\]$[^]*caught: begin/m);
    });
  }
});
