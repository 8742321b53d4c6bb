// @ts-nocheck: tests need no types.
import { readFileSync } from "node:fs";
import { buildSync } from "esbuild";
import { assert, assertEquals, assertFalse, assertMatch, describe, it } from "../../deps.ts";
import { onTerminal, output, root, run, RUNTIMES, vendored, withPackages } from "../support/run.ts";

const inJest = (code) => {
  const files = withPackages({ "package.json": "{}", "user.test.js": code });
  buildSync({ entryPoints: [`${root}mod.ts`], format: "cjs", outfile: `${files.path}/mod.js` });
  return files;
};

const failing = (runner) =>
  `import { test } from "${runner}"; import { Dingus, like } from "./mod.ts";
  test("assertion", () => {
    Dingus("db").save.assertCall(1);
  });
  test("conversation", () => {
    like.assert(Dingus("db"), (db) => db.save(1));
  });`;

function assertFailsAtUsersLines({ ok, output }) {
  assertFalse(ok);
  assertMatch(output, /db\.save has no matching call\.[^]*?user\.test\.ts:3:/);
  assertMatch(output, /db is not like the expected conversation\.[^]*?user\.test\.ts:6:/);
  assertFalse(/mod\.ts:\d/.test(output), output);
}

describe("a failed assertion", () => {
  for (const [name, { test }] of Object.entries(RUNTIMES)) {
    it(`shows at the user's line in ${name}'s runner`, async () => {
      using files = vendored({
        "user.test.ts": failing(name === "Bun" ? "bun:test" : "node:test"),
      });
      assertFailsAtUsersLines(await run(`${test} user.test.ts`, files.path));
    });
  }
});

describe("a set-up file that fakes another runtime's global", () => {
  const fakes = {
    Deno: '{ version: { deno: "2.0.0" }, env: {} }',
    Bun: '{ version: "1.2.0", env: {} }',
  };
  for (const [name, { script }] of Object.entries(RUNTIMES)) {
    it(`changes nothing in ${name}`, async () => {
      using files = vendored({
        "setup.ts": Object.entries(fakes).map(([key, fake]) => `globalThis.${key} ??= ${fake};`)
          .join(""),
        "dep.ts": "export const n = 0;",
        "subject.ts": 'export { n } from "./dep.ts";',
        "main.ts": `import "./setup.ts"; import assert from "node:assert/strict";
          import { Dingus, patch } from "./mod.ts";
          const f = Dingus("f", { sideEffect: async () => Dingus.DEFAULT, returnValue: 1 });
          assert.equal(await f(), 1);
          await Dingus.waitFor(() => f.assertCall());
          assert.throws(() => f.assertCall(2), { name: "AssertionError" });
          patch({ port: 80 }, "port", 1).stop();
          const url = import.meta.resolve("./subject.ts");
          assert.equal((await patch.module(url, { "./dep.ts": { n: 1 } })).module.n, 1);`,
      });
      await output(`${script} main.ts`, files.path);
    });
  }
});

describe("patch.dict of Deno.env", () => {
  it("needs leave only for the variables that it names", async () => {
    using files = vendored({
      "main.ts": `import { patch } from "./mod.ts";
        const mode = patch.dict(Deno.env, { DINGUS_MODE: "x" }), seen = Deno.env.get("DINGUS_MODE");
        mode.stop();
        console.log(seen, Deno.env.get("DINGUS_MODE"));`,
    });
    assertMatch(
      await output("deno run --allow-env=DINGUS_MODE main.ts", files.path),
      /x undefined/,
    );
  });
});

describe("under Jest", () => {
  it("a failure shows its message, with no empty diff round it", async () => {
    using files = inJest('test("", () => require("./mod.js").Dingus("f").assertCall());');
    const { output } = await run("jest30", files.path);
    assertMatch(output, /f was not called/);
    assertFalse(output.includes("undefined"), output);
  });
});

describe("a message", () => {
  const files = {
    "dep.ts": "export const f = () => {};",
    "subject.ts": 'import { f } from "./dep.ts";\n\nexport const run = () => { f.call(null); };',
    "main.ts": `import { Dingus, isolate } from "./mod.ts";
      Dingus.locations = true;
      const { module, imports } = await isolate.module(import.meta.resolve("./subject.ts"));
      module.run();
      try { imports["./dep.ts"].f.assertCall(1, 2); } catch (error) { console.log(error.message); }`,
  };
  for (const [name, { script }] of Object.entries(RUNTIMES)) {
    it(`says where a call was made, in colour only on a terminal, in ${name}`, async () => {
      using folder = vendored(files);
      const piped = await output(`${script} main.ts`, folder.path);
      assertMatch(piped, RegExp(`at ${folder.path}/subject\\.ts:3$`, "m"));
      const inTerminal = (env) => onTerminal(`${script} main.ts`, folder.path, env);
      assertFalse(piped.includes("\x1b") || (await inTerminal("NO_COLOR=1")).includes("\x1b[32m"));
      assert((await inTerminal("-u NO_COLOR TERM=xterm")).includes("\x1b[32m-   1,"));
    });

    it(`has colour where the runtime's own output has, in ${name}`, async () => {
      using folder = vendored({
        ...files,
        "main.ts": `${files["main.ts"]} console.log({ own: 1 });`,
      });
      const settings = [
        "FORCE_COLOR=1",
        "FORCE_COLOR=0",
        "NODE_DISABLE_COLORS=1",
        "NO_COLOR=1",
      ];
      for (const setting of settings) {
        for (const pipe of ["", " | cat"]) {
          const command = `${script} main.ts${pipe}`;
          const text = await onTerminal(
            command,
            folder.path,
            `-u NO_COLOR -u CI TERM=xterm ${setting}`,
          );
          assertEquals(
            text.includes("\x1b[32m-"),
            text.includes("\x1b[33m1"),
            `${setting}${pipe}`,
          );
        }
      }
    });

    it(`finds a location in any folder, under any prepareStackTrace, in ${name}`, async () => {
      using folder = vendored({
        "my (app)/[id]/100%.ts": "export default (f) => { f(); };",
        "my (app)/[id]/top.ts": "globalThis.f();",
        "main.ts": `import { Dingus } from "./mod.ts"; import run from "./my (app)/[id]/100${
          name === "Bun" ? "%" : "%25"
        }.ts";
          Dingus.locations = true;
          const f = globalThis.f = Dingus("f");
          await import("./my (app)/[id]/top.ts");
          for (const prepare of [(_, sites) => sites, () => "none", Error.prepareStackTrace]) {
            Error.prepareStackTrace = prepare;
            run(f);
            await Dingus.waitFor(() => false, { timeout: 0 }).catch((error) => console.log(error.name));
            try { f.calledOnce; } catch (error) { console.log(error.message.slice(0, 17)); }
          }
          try { f.assertNotCalled(); } catch (error) { console.log(error.message); }`,
      });
      const text = await output(`${script} main.ts`, folder.path);
      assertEquals(
        text.split("AssertionError\n<Dingus f> has no").length,
        4,
        text,
      );
      const places = [...text.matchAll(/ at (.*)/g)].map(([, place]) =>
        place.replace(folder.path, "")
      );
      assertEquals(places, [
        "/my (app)/[id]/top.ts:1",
        ...Array(3).fill("/my (app)/[id]/100%.ts:1"),
      ]);
    });
  }
});

describe("under bun test", () => {
  it("a matcher of Bun's counts as no assertion, and a kept export outlives its spy", async () => {
    using files = vendored({
      "dep.ts": "export const f = () => 1;",
      "table.ts": 'import { f } from "./dep.ts"; export const table = { f };',
      "user.test.ts": `import { expect, it } from "bun:test"; import * as dep from "./dep.ts";
        import { Dingus, patch } from "./mod.ts";
        expect.extend(Dingus.matchers);
        it("counts", () => {
          expect.assertions(1);
          const f = Dingus();
          f({ a: 1 });
          f.assertCall(expect.objectContaining({ a: 1 }));
          expect(f).toHaveBeenCalledWith(expect.objectContaining({ a: 1 }));
        });
        it("keeps", async () => {
          const spy = patch.spy(dep, "f"), { table } = await import("./table.ts");
          spy.stop();
          expect([table.f(), spy.callCount]).toEqual([1, 0]);
        });`,
    });
    assertMatch(await output("bun test", files.path), /\b2 pass/);
  });
});

describe("under Vitest", () => {
  it("printing a dingus leaves no trace", async () => {
    using files = withPackages({
      "user.test.ts": `import { expect, it } from "vitest"; import { Dingus, like } from "./mod.ts";
        const all = [Dingus("a"), Dingus("b", {}, { reads: true }), Dingus.spec(isNaN)];
        it.each(all.map((d) => [d]))("prints %o", (d) => {
          expect({ d }).toMatchSnapshot();
          like.assert(d, () => {});
        });`,
    });
    assertMatch(await output("vitest run --update", files.path), /Tests +3 passed/);
  });

  it("a failed assertion shows at the user's line", async () => {
    using files = withPackages({ "user.test.ts": failing("vitest") });
    assertFailsAtUsersLines(await run("vitest run", files.path));
  });

  it("its expect works with dinguses, and loading a module is refused", async () => {
    using files = withPackages({
      "a/b/expectations.ts": readFileSync(`${root}tests/support/expectations.ts`, "utf8"),
      "subject.ts": "throw new Error('It ran');",
      "dep.ts": "export const f = () => 1;",
      "user.ts": 'import { f } from "./dep.ts"; export const run = () => f();',
      "user.test.ts":
        `import { expect, it } from "vitest"; import { isolate, patch } from "./mod.ts";
        import { expectations } from "./a/b/expectations.ts";
        import * as dep from "./dep.ts"; import { run } from "./user.ts";
        expectations(it, expect);
        it("patches a namespace", () => {
          patch(dep, "f", () => 2)(() => expect(run()).toBe(2))();
          patch.spy(dep, "f")((spy) => expect([run(), spy.callCount]).toEqual([1, 1]))();
        });
        it("wraps", patch("fetch")((made) => expect(fetch).toBe(made)));
        it("refuses", () => expect(isolate.module(new URL("subject.ts", import.meta.url)))
          .rejects.toThrow("Vitest has a module loader of its own"));`,
    });
    assertMatch(await output("vitest run", files.path), /Tests +8 passed/);
  });
});

describe("the stack of a failure starts at the test's line", () => {
  const MISTAKES = [
    "d.assertCall()",
    "d.assertCaledOnce",
    "d.retrunValue = 1",
    'd.assertCalledTimes("1")',
    "patch({ f() {} }, 'f').calledOnce",
    "Dingus.spec({ save() {} }).sav",
    "Dingus.answer({})",
    "patch({}, 'f')",
    "like.assert(d, (d) => d.f())",
    "await Dingus.waitFor(() => false, { timeout: 1 })",
  ];
  const source = (start) =>
    [
      `${start} import { Dingus, like, patch } from "./mod.ts"; const d = Dingus("d");`,
      ...MISTAKES.map((code, at) => `test("${at}", async () => { ${code}; });`),
    ].join("\n");
  const RUNNERS = {
    Deno: [RUNTIMES.Deno.test, "const { test } = Deno;"],
    Bun: ["bun test", 'import { test } from "bun:test";'],
    Node: ["node24 --test", 'import { test } from "node:test";'],
    Vitest: ["vitest run", 'import { test } from "vitest";'],
  };
  for (const [name, [command, start]] of Object.entries(RUNNERS)) {
    it(`in ${name}`, async () => {
      using files = withPackages({ "user.test.js": source(start) });
      const { output } = await run(command, files.path);
      assertFalse(/mod\.ts:\d/.test(output), output);
      for (const at of MISTAKES.keys()) {
        assertMatch(output, RegExp(`user\\.test\\.js:${at + 2}:`));
      }
    });
  }
});
