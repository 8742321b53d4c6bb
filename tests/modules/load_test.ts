// @ts-nocheck: these tests misuse the library on purpose.
import {
  assert,
  assertEquals,
  assertFalse,
  assertInstanceOf,
  assertMatch,
  assertRejects,
  assertStrictEquals,
  assertThrows,
  describe,
  it,
} from "../../deps.ts";
import { Dingus, isolate, patch, returner } from "../../mod.ts";
import { EXPLODES } from "../support/load.ts";
import { project, runtime } from "../support/project.ts";

const MAILER = `export function send() { return "sent"; }
  export const host = "real";
  export class Bounce extends Error {}
  export default function connect() { return "connected"; }`;
const SIGNUP = `import { send, host, Bounce } from "./mailer.ts";
  export const run = () => [send("ada"), host];
  export const bounce = () => new Bounce();`;

const withFiles = (files, prefix) =>
  project({ "package.json": '{ "type": "module" }', "mailer.ts": MAILER, ...files }, prefix);

describe("isolate.module", () => {
  describe("with each form of import", () => {
    const DEP = `${EXPLODES} export function f() {} export default 1; export { f as "a b" };`;
    const forms = {
      named: ['import { f } from "./dep.ts"; f(1);', "f"],
      renamed: ['import { f as g } from "./dep.ts"; g(1);', "f"],
      "string-named": ['import { "a b" as g } from "./dep.ts"; g(1);', "a b"],
      default: ["import g from './dep.ts'; g(1);", "default"],
      "default with names": ['import g, { f } from "./dep.ts"; f(1); g(2);', "f"],
      namespace: ['import * as all from "./dep.ts"; all["f"](1);', "f"],
      "default with namespace": ['import g, * as all from "./dep.ts"; all.f(1); g(2);', "f"],
      "mixed with types": ['import { type T, f } from "./dep.ts"; f(1 as T);', "f"],
      dynamic: ['(await import("./dep.ts")).f(1);', "f"],
      "dynamic with a template": ["(await import(`./dep.ts`)).default(1);", "default"],
      "over several lines": ['import {\n // g,\n f, /* h */\n}\nfrom\n"./dep.ts"\nf(1)', "f"],
      minified: ['import{f as a}from"./dep.ts";const b=4/2/2;a(b);export{b};', "f"],
    };
    for (const [form, [source, name]] of Object.entries(forms)) {
      it(`replaces one that is ${form}, and never evaluates the real module`, async () => {
        using files = withFiles({ "dep.ts": DEP, "subject.ts": source });
        using loaded = await isolate.module(files.url("subject.ts"));
        loaded.imports["./dep.ts"][name].assertCalledOnceWith(1);
      });
    }

    it("replaces a side-effect import, and leaves out a type-only one", async () => {
      using files = withFiles({
        "dep.ts": DEP,
        "subject.ts": 'import "./dep.ts"; import type { Bounce } from "./mailer.ts";',
      });
      const url = files.url("subject.ts");
      using loaded = await isolate.module(url, { exclude: "./mailer.ts" });
      assertEquals(Object.keys(loaded.imports), ["./dep.ts"]);
      await assertRejects(() => patch.module(url, { "./mailer.ts": {} }), TypeError, "only types");
    });

    it("replaces re-exports, following export * to find the names", async () => {
      using files = withFiles({
        "dep.ts": `${EXPLODES} export * from "./deep/er.ts"; export const a = 1, { b } = {};`,
        "deep/er.ts": `${EXPLODES} export * from "../dep.ts"; export class C {} export default 1;`,
        "subject.ts": `export * from "./dep.ts"; export { send as post } from "./mailer.ts";
          export * as mailer from "./mailer.ts";`,
      });
      const { module, imports } = await isolate.module(files.url("subject.ts"));
      assertEquals(Object.keys(module).sort(), ["C", "a", "b", "mailer", "post"]);
      assertEquals(Object.keys(module.mailer).sort(), ["Bounce", "default", "host", "send"]);
      assertStrictEquals(module.C, imports["./dep.ts"].C);
      assertStrictEquals(module.post, imports["./mailer.ts"].send);
    });

    it("replaces a built-in, whose default export is the module itself", async () => {
      using files = withFiles({
        "subject.ts": `import fs, { statSync } from "node:fs"; import * as os from "os";
          import Emitter from "node:events";
          fs.rmSync("a"); statSync("b"); os.uptime(); new Emitter().emit("c");`,
      });
      const { imports } = await isolate.module(files.url("subject.ts"));
      assertEquals(imports["node:fs"].calls.map(({ name }) => name), ["rmSync", "statSync"]);
      imports["node:fs"].default.rmSync.assertCall("a");
      imports["os"].uptime.assertCall();
      imports["node:events"].returnValue.emit.assertCall("c");
    });

    it("replaces a package, even one that isn't installed", async () => {
      using files = withFiles({
        "subject.ts": `import { Pool } from "not-installed"; import * as all from "@nor/this";
          new Pool(1); all.query(2); (await import("nor-this")).default(3);`,
      });
      const { imports } = await isolate.module(files.url("subject.ts"));
      imports["not-installed"].Pool.assertCall(1);
      imports["@nor/this"].query.assertCall(2);
      imports["nor-this"].default.assertCall(3);
    });

    it("replaces a dynamic import that runs after the handle is disposed", async () => {
      using files = withFiles({
        "dep.ts": DEP,
        "subject.ts": 'export const late = async () => (await import("./dep.ts")).f(1);',
      });
      const loaded = await isolate.module(files.url("subject.ts"));
      loaded.stop();
      await loaded.module.late();
      loaded.imports["./dep.ts"].f.assertCalledOnceWith(1);
    });

    it("replaces, presets or keeps a JSON import", async () => {
      using files = withFiles({
        "config.json": '{ "port": 80 }',
        "subject.ts": `import config from "./config.json" with { type: "json" };
          export const port = config.port;
          export const late = () => import("./config.json", { with: { type: "json" } });`,
      });
      const url = files.url("subject.ts");
      const fake = await isolate.module(url);
      assertStrictEquals(fake.module.port, fake.imports["./config.json"].default.port);
      const preset = await patch.module(url, { "./config.json": { default: { port: 1 } } });
      assertEquals([preset.module.port, (await preset.module.late()).default], [1, { port: 1 }]);
      assertEquals((await isolate.module(url, { exclude: "./config.json" })).module.port, 80);
      assertEquals((await patch.module(url, { "./config.json": {} })).module.port, 80);
    });

    it("leaves alone what only looks like an import", async () => {
      const texts = [
        `"import a from './mailer.ts'"`,
        `\`\${1} import "./mailer.ts" \${\`import("./mailer.ts")\`}\``,
        `/import "x"[/'"]/.source`,
        `({ import: (x) => x }).import("./mailer.ts")`,
      ];
      using files = withFiles({
        "subject.ts": `// import "a";\n/* import "b"; */ import { send } from "./mailer.ts";
          if (send) /import "c"/.test(""); export const texts = [${texts}];`,
      });
      const { module, imports } = await isolate.module(files.url("subject.ts"));
      assertEquals(Object.keys(imports), ["./mailer.ts"]);
      assertEquals(module.texts, (await import(files.url("subject.ts"))).texts);
    });
  });

  describe("with each kind of file", () => {
    const source = 'import { send } from "./mailer.ts";\nsend(1);\n';
    const kinds = {
      "plain.js": source,
      "plain.mjs": source,
      "typed.mts": `${source}export let a: number;`,
      "bom.ts": `\ufeff${source}`,
      "crlf.ts": `// A comment\n${source}`.replaceAll("\n", "\r\n"),
      "shebang.ts": `#!/usr/bin/env -S deno run # it's fine\n${source}`,
      "waits.ts": `await new Promise((resolve) => setTimeout(resolve));\n${source}`,
      "a földer 名/100% #1.ts": source,
    };
    for (const [file, text] of Object.entries(kinds)) {
      it(`loads ${file}`, async () => {
        using files = withFiles({ [file]: text }, "dingus ü ");
        const { imports } = await isolate.module(new URL(files.url(file)));
        imports["./mailer.ts"].send.assertCalledOnceWith(1);
      });
    }

    it("finds real neighbours in a folder with spaces and non-ASCII letters", async () => {
      using files = withFiles({ "signup.ts": SIGNUP }, "dingus ü 名 ");
      const replacements = { "./mailer.ts": { host: "fake" } };
      const { module } = await patch.module(`${files.path}/signup.ts`, replacements);
      assertEquals(module.run(), ["sent", "fake"]);
    });

    it("loads .tsx where the runtime can, and says what is needed in Node", async () => {
      using files = withFiles({
        "view.tsx": `/** @jsxRuntime classic */\n/** @jsx h */\nimport { h } from "./h.ts";
          const same = <T,>(x: T) => x;
          export const view = <p title="it's">Don't import "this" {same(1)}</p>;
          import { send } from "./mailer.ts"; send();`,
      });
      const load = () => isolate.module(files.url("view.tsx"));
      if (runtime === "node") return void await assertRejects(load, Error, "a loader for JSX");
      const { imports } = await load();
      imports["./h.ts"].h.assertCall("p", { title: "it's" }, `Don't import "this" `, 1);
      imports["./mailer.ts"].send.assertCall();
    });

    it("keeps the subject's file and line in stack traces", async () => {
      using files = withFiles({
        "data.json": "{}",
        "subject.ts": `import {\nsend\n} from "./mailer.ts";\ninterface A {\n}
          import data from "./data.json" with {\ntype: "json" };
          export function fail() { throw new Error([send, data].length); }`,
      });
      const { module } = await isolate.module(files.url("subject.ts"));
      assertMatch(assertThrows(module.fail).stack, /subject\.ts(\?[^/\s]*)?:8:\d+/);
    });
  });

  describe("with options", () => {
    it("keeps an excluded module real, as the shared instance", async () => {
      using files = withFiles({ "signup.ts": SIGNUP });
      using loaded = await isolate.module(files.url("signup.ts"), { exclude: ["./mailer.ts"] });
      assertInstanceOf(loaded.module.bounce(), (await import(files.url("mailer.ts"))).Bounce);
      assertEquals(loaded.imports, {});
    });

    it("presets exports before the top level runs", async () => {
      using files = withFiles({ "subject.ts": `${SIGNUP} export const early = run();` });
      const imports = { "./mailer.ts": { send: returner(1), host: undefined } };
      using loaded = await isolate.module(files.url("subject.ts"), { imports });
      assertEquals(loaded.module.early, [1, undefined]);
      assertInstanceOf(loaded.module.bounce(), Dingus);
      assert(loaded.imports["./mailer.ts"].calls("send", "ada").once());
    });

    it("patches globals from before the top level until disposal", async () => {
      using files = withFiles({ "subject.ts": 'fetch("/early"); export {};' });
      const real = fetch;
      {
        using _loaded = await isolate.module(files.url("subject.ts"), { globals: ["fetch"] });
        fetch.assertCalledOnceWith("/early");
      }
      assertStrictEquals(fetch, real);
    });

    it("carries a later assignment or patch to the subject", async () => {
      using files = withFiles({ "signup.ts": SIGNUP });
      const { module, imports } = await isolate.module(files.url("signup.ts"));
      imports["./mailer.ts"].send = returner(1);
      imports["./mailer.ts"].host = "assigned";
      const patched = patch(imports["./mailer.ts"], "host", "patched");
      assertEquals(module.run(), [1, "patched"]);
      patched.stop();
      assertEquals(module.run(), [1, "assigned"]);
    });

    it("lets exports have the names of control members", async () => {
      using files = withFiles({ "subject.ts": 'import { calls, call } from "x"; calls(call(1));' });
      const { imports } = await isolate.module(files.url("subject.ts"));
      imports.x.calls.assertCalledOnceWith(imports.x.call.returnValue);
    });
  });

  describe("with bad input", () => {
    it("lists the imports when a specifier is not one of them", async () => {
      using files = withFiles({ "signup.ts": `import "node:os"; ${SIGNUP}` });
      const url = files.url("signup.ts");
      const loads = [
        () => isolate.module(url, { exclude: ["./mail"] }),
        () => isolate.module(url, { imports: { "./mail": {} } }),
        () => patch.module(url, { "./mail": Dingus.DEFAULT }),
      ];
      const message = `doesn't import "./mail". It imports "node:os", "./mailer.ts".`;
      for (const load of loads) await assertRejects(load, TypeError, message);
    });

    it("refuses a misspelt export, whether preset, read or assigned", async () => {
      using files = withFiles({ "signup.ts": SIGNUP });
      const url = files.url("signup.ts");
      const hint = 'Did you mean "send"?';
      await assertRejects(() => patch.module(url, { "./mailer.ts": { sned: 1 } }), TypeError, hint);
      const mailer = (await isolate.module(url)).imports["./mailer.ts"];
      assertThrows(() => mailer.sned.assertNotCalled(), TypeError, hint);
      assertThrows(() => mailer.sned = 1, TypeError, hint);
      assertThrows(() => mailer.calls("sned"), TypeError, hint);
      mailer.default.assertNotCalled();
    });

    it("names the cause and the fix", async () => {
      using files = withFiles({ "signup.ts": SIGNUP, "old.cjs": 'require("node:os");' });
      const url = files.url("signup.ts");
      const refusals = [
        [() => isolate.module("./signup.ts"), "import.meta.resolve"],
        [() => isolate.module(files.url("none.ts")), "Check its path"],
        [() => isolate.module(files.url("old.cjs")), "is CommonJS"],
        [() => isolate.module(url, { excludes: [] }), 'Did you mean "exclude"?'],
        [() => isolate.module(url, { globals: ["fetch", "fetsh"] }), 'Did you mean "fetch"?'],
        [() => patch.module(url), "by specifier"],
        [() => patch.module(url, { "./mailer.ts": () => {} }), "{ default: … }"],
      ];
      for (const [load, hint] of refusals) await assertRejects(load, Error, hint);
      assertFalse(fetch instanceof Dingus);
    });
  });
});

describe("patch.module", () => {
  it("replaces only the exports named", async () => {
    using files = withFiles({ "signup.ts": SIGNUP });
    const replacements = { "./mailer.ts": { send: Dingus.DEFAULT } };
    const { module, imports } = await patch.module(files.url("signup.ts"), replacements);
    assertEquals(module.run(), [imports["./mailer.ts"].send.returnValue, "real"]);
    assertInstanceOf(module.bounce(), (await import(files.url("mailer.ts"))).Bounce);
    assertThrows(() => imports["./mailer.ts"].Bounce, TypeError, "no replaced export");
  });

  it("keeps the rest of a namespace real, its default export and live bindings too", async () => {
    using files = withFiles({
      "mailer.ts": `${MAILER} export let count = 0; export const bump = () => count++;`,
      "subject.ts": 'export * as all from "./mailer.ts";',
    });
    const replacements = { "./mailer.ts": { host: "fake" } };
    const { all } = (await patch.module(files.url("subject.ts"), replacements)).module;
    all.bump();
    assertEquals([all.host, all.send(), all.default(), all.count], [
      "fake",
      "sent",
      "connected",
      1,
    ]);
  });

  it("replaces a whole module with DEFAULT, and leaves the others real", async () => {
    using files = withFiles({
      "mailer.ts": EXPLODES,
      "signup.ts": `${SIGNUP} export { sep } from "node:path";`,
    });
    const loaded = await patch.module(files.url("signup.ts"), { "./mailer.ts": Dingus.DEFAULT });
    assertInstanceOf(loaded.module.bounce(), Dingus);
    assertEquals([loaded.module.sep, Object.keys(loaded.imports)], ["/", ["./mailer.ts"]]);
  });

  it("doesn't evaluate a module of which all that is imported is replaced", async () => {
    using files = withFiles({ "mailer.ts": EXPLODES, "signup.ts": SIGNUP });
    const replacements = { "./mailer.ts": { send: () => 1, host: 2, Bounce: Error } };
    assertEquals((await patch.module(files.url("signup.ts"), replacements)).module.run(), [1, 2]);
  });

  it("reaches a member of a built-in's or a CommonJS module's default export", async () => {
    using files = withFiles({
      "old.cjs": "exports.a = 1; exports.b = 2;",
      "subject.ts": `import path, { join } from "node:path"; import old from "./old.cjs";
        export const got = [path.join("a"), join("a"), path.basename("a/b"), old.a, old.b];`,
    });
    const replacements = { "node:path": { join: returner("fake") }, "./old.cjs": { a: 0 } };
    const { module } = await patch.module(files.url("subject.ts"), replacements);
    assertEquals(module.got, ["fake", "fake", "b", 0, 2]);
  });

  it("refuses a misspelt member of a CommonJS module's default export", async () => {
    using files = withFiles({
      "old.cjs": 'exports.send = () => "real";',
      "subject.ts": 'import old from "./old.cjs"; export const sent = old.send();',
    });
    const load = () => patch.module(files.url("subject.ts"), { "./old.cjs": { sned: 1 } });
    await assertRejects(load, TypeError, 'Did you mean "send"?');
  });

  it("leaves a default export that holds no replacement as the very object", async () => {
    using files = withFiles({
      "old.cjs": "exports.a = 1;",
      "dep.ts": 'export * from "./old.cjs"; export const b = 2; export default new Map([[1, 2]]);',
      "subject.ts": 'export { default as map, b } from "./dep.ts";',
    });
    const { module } = await patch.module(files.url("subject.ts"), { "./dep.ts": { b: 0 } });
    assertStrictEquals(module.map, (await import(files.url("dep.ts"))).default);
    assertEquals(module.b, 0);
  });

  it("replaces only direct imports, even in a cycle", async () => {
    using files = withFiles({
      "a.ts": `import { host } from "./mailer.ts"; import { viaB } from "./b.ts";
        export const own = () => host; export const both = () => [own(), viaB()];`,
      "b.ts": 'import { own } from "./a.ts"; export const viaB = () => own();',
    });
    const { module } = await patch.module(files.url("a.ts"), { "./mailer.ts": { host: "fake" } });
    assertEquals(module.both(), ["fake", "real"]);
  });
});

describe("loading modules", () => {
  const loadWith = (files, host) =>
    patch.module(files.url("signup.ts"), { "./mailer.ts": { host } });

  it("leaks nothing from real to fake A to fake B to real", async () => {
    using files = withFiles({ "signup.ts": SIGNUP, "other.ts": SIGNUP });
    const modules = [
      await import(files.url("signup.ts")),
      (await loadWith(files, "A")).module,
      (await loadWith(files, "B")).module,
      await import(files.url("signup.ts")),
      await import(files.url("other.ts")),
    ];
    assertEquals(modules.map(({ run }) => run()[1]), ["real", "A", "B", "real", "real"]);
  });

  it("keeps loads that run at once apart", async () => {
    const pause = "await new Promise((resolve) => setTimeout(resolve, 5));";
    using files = withFiles({ "signup.ts": pause + SIGNUP });
    const [a, real, b] = await Promise.all([
      loadWith(files, "A"),
      import(files.url("signup.ts")),
      loadWith(files, "B"),
    ]);
    assertEquals([a.module, real, b.module].map(({ run }) => run()[1]), ["A", "real", "B"]);
  });

  it("passes on the subject's own error, and leaves no global patched", async () => {
    using files = withFiles({ "subject.ts": `${SIGNUP} throw new RangeError("own");` });
    const real = fetch;
    const load = () => isolate.module(files.url("subject.ts"), { globals: ["fetch"] });
    await assertRejects(load, RangeError, "own");
    assertStrictEquals(fetch, real);
  });

  it("passes on a syntax error, or that a real import is missing", async () => {
    using files = withFiles({ "bad.ts": `${SIGNUP} const = ;`, "gone.ts": 'import "./no.ts";' });
    await assertRejects(() => isolate.module(files.url("bad.ts")));
    const error = await assertRejects(() => patch.module(files.url("gone.ts"), {}));
    assertMatch(error.message, /(not found|Cannot find).*no\.ts/);
  });

  it("works while what it uses itself is patched", async () => {
    using files = withFiles({ "signup.ts": SIGNUP });
    using read = patch(
      "node:fs.readFileSync",
      Dingus.wrap(process.getBuiltinModule("fs").readFileSync),
    );
    using stringify = patch("JSON.stringify");
    const { module } = await loadWith(files, "A");
    stringify.stop();
    assertEquals(module.run(), ["sent", "A"]);
    stringify.value.assertNotCalled();
    assertEquals(read.value.calls("()", `${files.path}/signup.ts`, "utf8").length, 0);
  });
});

describe("the handle of a load", () => {
  it("stands for all of its imports in Dingus.reset and Dingus.verify", async () => {
    using files = withFiles({ "signup.ts": SIGNUP });
    const send = Dingus("send");
    const load = await isolate.module(files.url("signup.ts"), {
      imports: { "./mailer.ts": { send } },
    });
    const { Bounce } = load.imports["./mailer.ts"];
    load.module.run(load.module.bounce());
    Dingus.verify(load);
    Dingus.when(Bounce, 1).returns({});
    assertThrows(() => Dingus.verify(load), Error, "Bounce has a rule that no call matched");
    Dingus.reset(load, { answers: true });
    Dingus.verify(load);
    assertEquals([send.callCount, Bounce.callCount], [0, 0]);
  });
});
