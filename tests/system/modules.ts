// @ts-nocheck: tests need no types.
import { appendFileSync, readFileSync, symlinkSync } from "node:fs";
import { assertEquals, assertMatch, describe, it } from "../../deps.ts";
import { commitAll, output, RUNTIMES, vendored, withPackages } from "../support/run.ts";

const PRELUDE = `import { Dingus, isolate, patch } from "./mod.ts";
  const url = import.meta.resolve("./subject.ts");`;
const SIMPLE = {
  "dep.ts": 'export const name = "real";',
  "subject.ts": 'import { name } from "./dep.ts"; export const run = () => name;',
};

async function printed(command, files, code) {
  using folder = vendored({ ...files, "main.ts": `${PRELUDE}\n${code}` });
  return (await output(`${command} main.ts`, folder.path)).trim();
}

for (const [name, { script, test }] of Object.entries(RUNTIMES)) {
  describe(`loading modules in ${name}`, () => {
    it("follows the project's aliases and packages, replaced or real", async () => {
      const alias = name === "Node" ? "#lib/dep.ts" : "@/dep.ts";
      const files = {
        "package.json": JSON.stringify({
          type: "module",
          imports: { "#lib/*": "./lib/*" },
          dependencies: { modern: "1.0.0", legacy: "1.0.0" },
        }),
        "deno.json": '{ "imports": { "@/": "./lib/" } }',
        "tsconfig.json": '{ "compilerOptions": { "paths": { "@/*": ["./lib/*"] } } }',
        "node_modules/modern/package.json": '{ "version": "1.0.0", "exports": "./index.mjs" }',
        "node_modules/modern/index.mjs": "export const c = 3, d = 4;",
        "node_modules/legacy/package.json": '{ "version": "1.0.0" }',
        "node_modules/legacy/index.js": 'exports.e = require("./e.json"); exports.f = 6;',
        "node_modules/legacy/e.json": "5",
        "lib/dep.ts": "export const a = 1, b = 2;",
        "subject.ts": `import * as lib from "${alias}"; import { c, d } from "modern";
          import { e, f } from "legacy"; export const all = [lib.a, lib.b, c, d, e, f].join();`,
      };
      const code = `const zeros = { "${alias}": { a: 0 }, modern: { c: 0 }, legacy: { f: 0 } };
        console.log((await patch.module(url, zeros)).module.all);
        console.log((await isolate.module(url, { exclude: ["modern", "legacy"] })).module.all);`;
      assertEquals((await printed(script, files, code)).split("\n"), [
        "0,2,0,4,5,0",
        `<Dingus ${alias}.a>,<Dingus ${alias}.b>,3,4,5,6`,
      ]);
    });

    it("goes deep through aliases and a workspace package, and into no installed one", async () => {
      const alias = name === "Node" ? "#lib/" : "@/";
      const manifest = (name) =>
        JSON.stringify({ name, version: "1.0.0", type: "module", exports: "./index.js" });
      using files = vendored({
        "package.json": JSON.stringify({
          type: "module",
          workspaces: ["packages/*"],
          imports: { "#lib/*": "./lib/*" },
          dependencies: { shared: "1.0.0", installed: "1.0.0", legacy: "1.0.0" },
        }),
        "deno.json": '{ "imports": { "@/": "./lib/" } }',
        "tsconfig.json": '{ "compilerOptions": { "paths": { "@/*": ["./lib/*"] } } }',
        "node_modules/legacy/package.json": '{ "version": "1.0.0" }',
        "node_modules/legacy/index.js": 'exports.who = "real";',
        "node_modules/installed/package.json": manifest("installed"),
        "node_modules/installed/index.js": 'export { who } from "legacy";',
        "packages/shared/package.json": manifest("shared"),
        "packages/shared/index.js": 'import legacy from "legacy"; export const { who } = legacy;',
        "lib/db.ts": 'export const who = "real";',
        "lib/service.ts": 'export { who } from "./db.ts";',
        "subject.ts":
          `import { who as a } from "${alias}service.ts"; import { who as b } from "shared";
          import { who as c } from "installed"; export const all = [a, b, c].join();`,
        "main.ts": `${PRELUDE} const fake = { who: "fake" };
          const app = await patch.module(url, { "${alias}db.ts": fake, legacy: fake }, { deep: true });
          const linked = new URL("node_modules/shared/index.js", import.meta.url);
          console.log(app.module.all, (await patch.module(linked, { legacy: fake })).module.who);`,
      });
      symlinkSync(`${files.path}/packages/shared`, `${files.path}/node_modules/shared`);
      assertEquals(await output(`${script} main.ts`, files.path), "fake,fake,real fake\n");
    });

    it("replaces the imports of a subject under node_modules, or rejects it", async () => {
      const files = {
        "package.json": '{ "type": "module", "dependencies": { "p": "1.0.0" } }',
        "node_modules/p/package.json": '{ "version": "1.0.0", "type": "module" }',
        "node_modules/p/dep.js": SIMPLE["dep.ts"],
        "node_modules/p/early.js": 'export { name } from "./dep.js";',
        "node_modules/p/late.js": 'export const run = async () => (await import("./dep.js")).name;',
      };
      const code = `for (const file of ["early", "late"]) {
        await patch.module(import.meta.resolve(\`./node_modules/p/\${file}.js\`), { "./dep.js": { name: "fake" } })
          .then(({ module }) => module.name ?? module.run(), (error) => error.message)
          .then(console.log);
      }`;
      const outcome = name === "Deno" ? /^(.*node_modules.*\n?){2}$/ : /^fake\nfake$/;
      assertMatch(await printed(script, files, code), outcome);
    });

    it("loads while any one function of the runtime is patched", async () => {
      const code = `const { getBuiltinModule: get } = process, failed = [];
        const owners = [globalThis.Deno ?? globalThis.Bun ?? {}, process, ...["fs", "path", "url", "module"].map(get)];
        for (const owner of owners) for (const key of Object.keys(owner)) {
          if (typeof Object.getOwnPropertyDescriptor(owner, key)?.value !== "function") continue;
          // The runtime's own loader needs these.
          if (/^_|Tick|^(Module|(open|read|readFile|realpath)Sync)$/.test(key) || (!globalThis.Deno && !globalThis.Bun && owner === get("path"))) continue;
          let handle;
          try { handle = patch(owner, key); } catch { continue; }
          const got = await patch.module(url, { "./dep.ts": { name: "fake" } }).then(({ module }) => module.run(), String);
          handle.stop();
          if (got !== "fake") failed.push(key);
        }
        console.log(failed.join());`;
      assertEquals(await printed(script, SIMPLE, code), "");
    });

    // Elsewhere than on Windows, Node refuses any URL with a backslash in it.
    if (name !== "Node") {
      it("takes a Windows path as a specifier", async () => {
        using files = vendored({
          ...SIMPLE,
          "main.ts": `${PRELUDE}
          console.log((await patch.module(url, { "C:\\\\app\\\\dep.ts": { name: "fake" } })).module.run());`,
        });
        // Elsewhere, that is the name of a file in the current folder.
        symlinkSync(`${files.path}/dep.ts`, `${files.path}/C:\\app\\dep.ts`);
        assertEquals(await output(`${script} main.ts`, files.path), "fake\n");
      });
    }

    it("takes subject.js for subject.ts where import() does", async () => {
      const code = `const js = new URL("subject.js", url);
        const outcomes = [import(js.href), patch.module(js, { "./dep.ts": { name: "fake" } })];
        console.log((await Promise.allSettled(outcomes)).map(({ status }) => status).join());`;
      const command = name === "Deno" ? `${script} -q --sloppy-imports` : script;
      assertMatch(
        await printed(command, SIMPLE, code),
        name === "Node" ? /^rejected,rejected$/ : /^fulfilled,fulfilled$/,
      );
    });

    it("runs a subject that throws once, and leaves no hook behind", async () => {
      const files = { "subject.ts": 'import "./dep.ts"; globalThis.runs++; throw new Error();' };
      const code = `const module = process.getBuiltinModule("node:module");
        let open = 0;
        globalThis.runs = 0;
        const { registerHooks } = module;
        module.registerHooks &&= (hooks) => {
          const made = registerHooks(hooks);
          open++;
          return { deregister: () => (open--, made.deregister()) };
        };
        const loading = isolate.module(url);
        const during = open;
        await loading.catch(() => console.log([during, open, runs].join()));`;
      assertEquals(await printed(script, files, code), name === "Bun" ? "0,0,1" : "1,0,1");
    });

    it("leaks nothing between test files, in either order", async () => {
      const start =
        `${PRELUDE} import { test } from "node:test"; import assert from "node:assert";`;
      const fake = `${start} test("fake", async () => {
        const { module } = await patch.module(url, { "./dep.ts": { name: "fake" } });
        assert.equal(module.run(), "fake"); console.log("ran fake"); });`;
      const real = `${start} import { run } from "./subject.ts";
        test("real", () => { assert.equal(run(), "real"); console.log("ran real"); });`;
      const orders = new Set();
      for (const [a, b] of [[fake, real], [real, fake]]) {
        using files = vendored({ ...SIMPLE, "a.test.ts": a, "b.test.ts": b });
        const text = await output(`${test} ./a.test.ts ./b.test.ts`, files.path);
        orders.add(text.match(/ran \w+/g).join());
      }
      assertEquals([...orders].sort(), ["ran fake,ran real", "ran real,ran fake"]);
    });

    it("credits the subject's lines in the runner's coverage", async () => {
      using files = vendored({
        "dep.ts": SIMPLE["dep.ts"],
        "subject.ts": `import { name } from "./dep.ts";
          export function used() {
            return name;
          }
          export function unused() {
            return name;
          }\n`,
        "a.test.ts": `${PRELUDE} import { test } from "node:test";
          test("it", async () => void (await isolate.module(url)).module.used());`,
      });
      const flags = {
        Deno: "--coverage=coverage",
        Bun: "--coverage --coverage-reporter=lcov",
        Node:
          "--experimental-test-coverage --test-reporter=lcov --test-reporter-destination=lcov.info",
      };
      await output(`${test} ${flags[name]} ./a.test.ts`, files.path);
      const lcov = readFileSync(
        `${files.path}/${name === "Node" ? "" : "coverage/"}lcov.info`,
        "utf8",
      );
      const record = lcov.split("end_of_record").find((record) => /SF:.*subject\.ts/.test(record));
      assertMatch(record, /^DA:3,[1-9]/m);
      assertMatch(record, /^DA:[56],0/m);
    });
  });
}

describe("while the hook stays for a dynamic import", () => {
  it("Deno still finds a mapped npm package that it has not seen before", async () => {
    const files = {
      "package.json": "{}",
      "deno.json": '{ "imports": { "numeric": "npm:is-number@7.0.0" }, "nodeModulesDir": "none" }',
      "subject.ts": 'export const late = () => import("./dep.ts");',
    };
    const code = `await isolate.module(url);
      for (const name of ["numeric"]) console.log((await import(name)).default("1"));`;
    assertEquals(await printed("deno run -q --allow-read", files, code), "true");
  });
});

describe("where modules can't be loaded", () => {
  it("Deno asks for --allow-read", async () => {
    const code = "await isolate.module(url).catch((error) => console.log(error.message));";
    assertMatch(await printed("deno run --no-prompt", SIMPLE, code), /Run Deno with --allow-read/);
  });

  it("a runner with a loader of its own is named as the cause", async () => {
    // As Jest does, this runs the library in a `vm`, where `import()` is the runner's to answer.
    const code = `import { readFileSync } from "node:fs"; import vm from "node:vm";
      import { stripTypeScriptTypes } from "node:module";
      const made = new vm.SourceTextModule(stripTypeScriptTypes(readFileSync("mod.ts", "utf8")), {
        importModuleDynamically: (name) => { throw new Error("Cannot find module " + name); },
      });
      await made.link(() => {});
      await made.evaluate();
      await made.namespace.isolate.module(url).catch((error) => console.log(error.message));`;
    const text = await printed("node24 --experimental-vm-modules --no-warnings", SIMPLE, code);
    assertMatch(text, /this runner has a module loader of its own\. That needs Deno/);
  });
});

describe("under a loader that we have never met", () => {
  const attempt = `await patch.module(url, { "./dep.ts": { name: "fake" } })
    .then(({ module }) => module.run(), (error) => error.message).then(console.log);`;

  it("a load whose import went elsewhere is rejected", async () => {
    const code = `process.getBuiltinModule("node:module").registerHooks({
        resolve: (specifier, context, next) => next(specifier.replace(/subject.ts\\?.*/, "subject.ts"), context),
      }); ${attempt}`;
    assertMatch(await printed("node24", SIMPLE, code), /subject\.ts" got the real "\.\/dep\.ts"/);
  });

  it("so is one whose hook was asked, and then overruled", async () => {
    const code =
      `const module = process.getBuiltinModule("node:module"), { registerHooks } = module;
      module.registerHooks = ({ resolve }) => registerHooks({
        resolve: (specifier, ...rest) => {
          const found = resolve(specifier, ...rest);
          return specifier === "./dep.ts" ? rest[1](specifier, rest[0]) : found;
        },
      }); ${attempt}`;
    assertMatch(await printed("node24", SIMPLE, code), /subject\.ts" got the real "\.\/dep\.ts"/);
  });

  it("tsx replaces in a package of ES modules, and is rejected in one of CommonJS", async () => {
    const outcomes = { module: /^fake\n$/, commonjs: /CommonJS/, none: /CommonJS/ };
    for (const [type, outcome] of Object.entries(outcomes)) {
      using files = withPackages({
        ...SIMPLE,
        "package.json": JSON.stringify(type === "none" ? {} : { type }),
        "main.mts": `import library from "./library.mts"; const { patch } = library;
          const url = import.meta.resolve("./subject.ts"); ${attempt}`,
        "library.mts": 'import * as all from "./mod.ts"; export default all.default ?? all;',
      });
      assertMatch(await output("node24 --import tsx main.mts", files.path), outcome);
    }
  });
});

describe("a subject's own classes, when its decorators are replaced,", () => {
  const files = (config) => ({
    "deno.json": config,
    "tsconfig.json": config,
    "subject.ts": `import { Injectable, Log as Traced, repository } from "./framework.ts";
      import * as all from "./framework.ts";
      const Made = all.make(1);
      @Injectable() @Made @all.Plain export class Service {
        @Traced field = 1;
        @all.Get("/") run() { return this.field; }
        @Traced static make() { return new Service(); }
      }
      export const found = repository(Service);`,
  });
  const code = `const { module, imports } = await isolate.module(url);
    imports["./framework.ts"].Get.assertCall("/");
    console.log(module.Service.make().run(), module.found instanceof Dingus);`;

  for (const experimentalDecorators of [false, true]) {
    for (const name of ["Deno", "Bun"]) {
      it(`stay real in ${name}, with ${experimentalDecorators ? "legacy" : "standard"} ones`, async () => {
        const config = JSON.stringify({ compilerOptions: { experimentalDecorators } });
        assertMatch(await printed(RUNTIMES[name].script, files(config), code), /^1 true$/m);
      });
    }
  }
});

describe("bun test --changed", () => {
  it("runs a test that also has an import() of its subject, and no other", async () => {
    const test = (name, more) =>
      `${PRELUDE} import { test } from "bun:test"; ${more}
      test("it", async () => { await isolate.module(url); console.log("ran ${name}"); });`;
    using files = vendored({
      ...SIMPLE,
      "a.test.ts": test("plain", ""),
      "b.test.ts": test("watching", 'export const watched = () => import("./subject.ts");'),
    });
    await commitAll(files.path);
    appendFileSync(`${files.path}/subject.ts`, "// Edited");
    assertEquals((await output("bun test --changed", files.path)).match(/ran \w+/g), [
      "ran watching",
    ]);
  });
});

describe("a deep load in Deno, with a helper outside --allow-read,", () => {
  const files = {
    "in/db.ts": 'export const query = () => "real";',
    "out/helper.ts": 'import { query } from "../in/db.ts"; export const help = () => query();',
    "in/subject.ts": 'export { help } from "../out/helper.ts"; export { query } from "./db.ts";',
  };
  const loadWith = (command, replacements) =>
    printed(
      command,
      files,
      `export const watched = () => import("./in/subject.ts"); const query = () => "fake", help = query;
      await patch.module(import.meta.resolve("./in/subject.ts"), ${replacements}, { deep: true })
        .then(({ module }) => module.help(), (error) => error.message).then(console.log);`,
    );

  it("is refused, since the helper is seen to get the real module", async () => {
    const text = await loadWith(
      "deno run --allow-read=in",
      '{ "./db.ts": { query } }',
    );
    assertMatch(
      text,
      /cannot read ".*helper\.ts".*Add it to --allow-read, or replace it too/,
    );
  });

  it("works by either fix that the message names", async () => {
    assertEquals(
      await loadWith(
        "deno run --allow-read=in,out",
        '{ "./db.ts": { query } }',
      ),
      "fake",
    );
    const both = '{ "./db.ts": { query }, "../out/helper.ts": { help } }';
    assertEquals(await loadWith("deno run --allow-read=in", both), "fake");
  });

  it("works where nothing else is replaced", async () => {
    assertEquals(await loadWith("deno run --allow-read=in", "{}"), "real");
  });
});

describe("in Bun", () => {
  it('a named import of "bun" is replaced by a load, and not by a patch', async () => {
    const files = {
      "subject.ts": 'import { $ } from "bun"; export const shell = () => $;',
    };
    const code = `import { shell } from "./subject.ts";
      const { module, imports } = await patch.module(url, { bun: { $: Dingus.DEFAULT } });
      const { value } = patch(Bun, "$");
      console.log(module.shell() === imports.bun.$, shell() === value);`;
    assertEquals(await printed("bun run", files, code), "true false");
  });

  it("many large loads work beside a plugin that takes every script", async () => {
    const chain = Array.from(
      { length: 30 },
      (_, n) => [`m${n}.ts`, `export * from "./m${n + 1}.ts";`],
    );
    const files = {
      ...Object.fromEntries(chain),
      "m30.ts": 'export const name = "real";',
      "subject.ts": 'export * from "./m0.ts";',
    };
    const code = `Bun.plugin({ setup: (build) => build.onLoad({ filter: /\\.ts(\\?.*)?$/ },
        async ({ path }) => ({ contents: await Bun.file(path.split("?")[0]).text(), loader: "ts" })) });
      const names = new Set();
      for (let i = 0; i < 7; i++) {
        names.add((await patch.module(url, { "./m30.ts": { name: "fake" } }, { fresh: true })).module.name);
      }
      console.log(...names);`;
    assertEquals(await printed("bun run", files, code), "fake");
  });
});
