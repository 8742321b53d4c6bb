// @ts-nocheck: these tests load modules that they write themselves.
import fc from "fast-check";
import {
  assert,
  assertEquals,
  assertInstanceOf,
  assertRejects,
  assertStrictEquals,
  describe,
  it,
} from "../../deps.ts";
import { Dingus, isolate, patch, returner } from "../../mod.ts";
import { project } from "../support/project.ts";

const deep = true;
const APP = {
  "package.json": '{ "type": "module" }',
  "lib/db.ts": 'export const who = "real"; export function insert() { return "real"; }',
  "lib/errors.ts": "export class Shared extends Error {}",
  "lib/service.ts": `import { insert } from "./db.ts"; export { Shared } from "./errors.ts";
    export class NotFound extends Error {} export const save = () => insert("row");`,
  "route.ts": 'export { NotFound, save, Shared } from "./lib/service.ts";',
};
const app = (files) => project({ ...APP, ...files });
const fake = (who) => ({ "./lib/db.ts": { insert: returner(who), who } });

describe("a deep load", () => {
  it("reaches down a chain, copies only what is on the way, and changes nothing outside", async () => {
    using files = app();
    const before = await import(files.url("route.ts"));
    const loaded = await patch.module(files.url("route.ts"), fake("fake"), { deep });
    const after = await import(files.url("lib/service.ts"));
    assertEquals([before.save(), loaded.module.save(), after.save()], ["real", "fake", "real"]);
    loaded.imports["./lib/db.ts"].insert.assertCalledOnceWith("row");
    assertEquals(["Shared", "NotFound"].map((key) => loaded.module[key] === before[key]), [
      true,
      false,
    ]);
  });

  it("goes through a barrel, a cycle and a late import() two modules down", async () => {
    using files = app({
      "route.ts": 'export * from "./barrel.ts";',
      "barrel.ts": 'export * from "./a.ts"; export * as late from "./late.ts";',
      "a.ts": `import { viaB } from "./b.ts"; import { who } from "./lib/db.ts";
        export const own = () => who; export const both = () => [own(), viaB()];`,
      "b.ts": 'import { own } from "./route.ts"; export const viaB = () => own();',
      "late.ts": 'export const run = async () => (await import("./lib/service.ts")).save();',
    });
    const { module, stop } = await patch.module(files.url("route.ts"), fake("fake"), { deep });
    stop();
    assertEquals([...module.both(), await module.late.run()], ["fake", "fake", "fake"]);
  });

  it("gives the real part of a module the stand-ins too, even round a cycle", async () => {
    using files = app({
      "route.ts": 'export { early, rest } from "./mixed.ts";',
      "mixed.ts": `export { early } from "./helper.ts"; import { who } from "./lib/db.ts";
        export const part = "real", rest = who;`,
      "helper.ts": 'import { part } from "./mixed.ts"; export const early = part;',
    });
    const replacements = { ...fake("fake"), "./mixed.ts": { part: "replaced" } };
    const { module } = await patch.module(files.url("route.ts"), replacements, { deep });
    assertEquals({ ...module }, { early: "replaced", rest: "fake" });
  });

  it("shares the same modules as a plain import does, through a linked folder", async () => {
    using files = app();
    using other = project();
    process.getBuiltinModule("node:fs").symlinkSync(files.path, `${other.path}/linked`);
    const url = other.url("linked/route.ts");
    const { module } = await patch.module(url, fake("fake"), { deep });
    assertEquals([module.save(), module.Shared], ["fake", (await import(url)).Shared]);
  });

  it("keeps two at once apart", async () => {
    using files = app({
      "route.ts": `await new Promise((go) => setTimeout(go, 5)); ${APP["route.ts"]}`,
    });
    const loads = ["A", "B"].map((who) => patch.module(files.url("route.ts"), fake(who), { deep }));
    assertEquals((await Promise.all(loads)).map(({ module }) => module.save()), ["A", "B"]);
  });

  it("by isolate.module shows its stand-ins to what is excluded", async () => {
    using files = app({ "route.ts": `${APP["route.ts"]} export { who } from "./lib/db.ts";` });
    const load = (deep) =>
      isolate.module(files.url("route.ts"), { exclude: "./lib/service.ts", deep });
    assertEquals((await load(false)).module.save(), "real");
    const { module, imports } = await load(true);
    assertStrictEquals(module.save(), imports["./lib/db.ts"].insert.returnValue);
  });

  it("refuses a module that nothing reaches, and points to deep where that would help", async () => {
    using files = app({ "other.ts": "export {};" });
    const load = (...args) => () => patch.module(files.url("route.ts"), ...args);
    await assertRejects(load(fake("x")), TypeError, "pass { deep: true }");
    await assertRejects(
      load({ "./other.ts": Dingus.DEFAULT }, { deep }),
      TypeError,
      "Nor does any",
    );
    await assertRejects(
      load({ "./db.ts": Dingus.DEFAULT }, { deep }),
      TypeError,
      "from the subject",
    );
    await assertRejects(load({}, { depe: true }), TypeError, '"deep"?');
  });

  it("sees a file that has changed since the last one", async () => {
    using files = app();
    await patch.module(files.url("route.ts"), fake("A"), { deep });
    const { writeFileSync } = process.getBuiltinModule("node:fs");
    writeFileSync(`${files.path}/lib/service.ts`, APP["lib/service.ts"].replace("./db", "./xy"));
    const load = () => patch.module(files.url("route.ts"), fake("B"), { deep });
    await assertRejects(load, TypeError, "Nor does any");
  });

  it("of a random graph copies exactly what can reach the fake, once, and all see it", async () => {
    const size = 7;
    const link = fc.tuple(fc.nat(size), fc.constantFrom("named", "all", "late"));
    const graph = fc.array(fc.array(link, { maxLength: 2 }), { minLength: size, maxLength: size });
    const spell = {
      named: (to, at) =>
        `import { look as l${at} } from "${to}"; const m${at} = () => ({ look: l${at} });`,
      all: (to, at) => `import * as a${at} from "${to}"; const m${at} = () => a${at};`,
      late: (to, at) => `const m${at} = () => import("${to}");`,
    };
    const sourceOf = (links, n) =>
      `${links.map(([to, form], at) => spell[form](`./${to}.js`, at)).join("")}
      const self = { n: ${n}, isCopy: import.meta.url.includes("dingus:") };
      export async function look(seen) {
        if (seen.has(self)) return;
        seen.add(self);
        for (const next of [${links.map((_, at) => `m${at}`)}]) await (await next()).look(seen);
      }`;
    let compared = 0;
    const property = fc.asyncProperty(graph, async (graph) => {
      const reach = (n, seen = new Set([n])) => {
        for (const from of seen) for (const [to] of graph[from] ?? []) seen.add(to);
        return [...seen];
      };
      fc.pre(reach(0).includes(size));
      const sources = graph.map((links, n) => [`${n}.js`, sourceOf(links, n)]);
      using files = app({
        ...Object.fromEntries(sources),
        [`${size}.js`]: "export function look() {} throw new Error();",
      });
      const stand = { n: size, isCopy: true };
      const look = (seen) => void seen.add(stand);
      const { module } = await patch.module(files.url("0.js"), { [`./${size}.js`]: { look } }, {
        deep,
      });
      const seen = new Set();
      await module.look(seen);
      assertEquals(
        [...seen].sort((a, b) => a.n - b.n),
        reach(0).sort().map((n) => ({ n, isCopy: reach(n).includes(size) })),
      );
      compared++;
    });
    await fc.assert(property, { seed: 20261221, numRuns: 40 });
    assert(compared >= 40);
  });
});

describe("a fresh load", () => {
  const STATEFUL = {
    "lib/registry.ts": "export const names = [];",
    "lib/config.json": '{ "runs": [] }',
    "lib/plugin.ts": `import { names } from "./registry.ts"; import { EOL } from "node:os";
      import config from "./config.json" with { type: "json" };
      export const add = (name) => [names.push(name), config.runs.push(EOL)];`,
    "route.ts": `export { add } from "./lib/plugin.ts"; ${APP["route.ts"]}`,
  };

  it("starts each module of the project anew, data too, and leaves the real ones alone", async () => {
    using files = app(STATEFUL);
    const url = files.url("route.ts");
    const real = await import(url);
    real.add("real");
    const exclude = ["./lib/plugin.ts", "./lib/service.ts"];
    for (
      const loading of [
        patch.module(url, {}, { fresh: true }),
        isolate.module(url, { exclude, fresh: true }),
      ]
    ) {
      const loaded = await loading;
      assertEquals([loaded.module.add("a"), loaded.module.add("b"), loaded.imports], [[1, 1], [
        2,
        2,
      ], {}]);
      assertEquals((await loaded.import("./lib/registry.ts")).names, ["a", "b"]);
    }
    assertEquals(real.add("real"), [2, 2]);
    assertEquals((await patch.module(url, fake("x"), { deep })).module.add("deep"), [3, 3]);
  });

  it("gives JSON as a plain import does, with a byte order mark and as a namespace", async () => {
    using files = app({
      "data.json": '\ufeff{ "version": 1 }',
      "route.ts": 'export * as data from "./data.json" with { type: "json" };',
    });
    const { module } = await patch.module(files.url("route.ts"), {}, { fresh: true });
    const { data } = await import(files.url("route.ts"));
    assertEquals([module.data.default, module.data.version], [{ version: 1 }, data.version]);
  });

  it("is deep too, and refuses to import what would get the real state", async () => {
    using files = app({ ...STATEFUL, "other.ts": 'export * from "./lib/registry.ts";' });
    const loaded = await patch.module(files.url("route.ts"), fake("fake"), { fresh: true });
    assertEquals(loaded.module.save(), "fake");
    await assertRejects(() => loaded.import("./other.ts"), TypeError, "Load it as a subject");
  });

  it("carries a built-in that Deno links by itself to a module in a cycle", async () => {
    using files = app({
      "route.ts": 'export { pack } from "./pack.ts"; export const id = {};',
      "pack.ts": `import { gzipSync } from "node:zlib"; import { id } from "./route.ts";
        export const pack = () => gzipSync(id);`,
    });
    const loaded = await patch.module(files.url("route.ts"), { "node:zlib": Dingus.DEFAULT }, {
      fresh: true,
    });
    loaded.module.pack();
    assertStrictEquals(loaded.imports["node:zlib"].gzipSync.assertCall().args[0], loaded.module.id);
    assertStrictEquals((await loaded.import("./pack.ts")).pack, loaded.module.pack);
  });
});

describe("a load's import()", () => {
  it("gives a copy, a stand-in or the shared module, as the subject has them", async () => {
    using files = app();
    const replacements = { "./lib/db.ts": { insert: Dingus.DEFAULT } };
    const loaded = await patch.module(files.url("route.ts"), replacements, { deep });
    const names = ["./route.ts", "./lib/service.ts", "./lib/errors.ts", "./lib/db.ts", "node:os"];
    const [route, service, errors, db, os] = await Promise.all(names.map(loaded.import));
    assertEquals([route.save, service.NotFound], [loaded.module.save, loaded.module.NotFound]);
    assertStrictEquals(errors.Shared, (await import(files.url("lib/errors.ts"))).Shared);
    assertEquals([db.insert, db.who, typeof os.EOL], [
      loaded.imports["./lib/db.ts"].insert,
      "real",
      "string",
    ]);
  });

  it("gives every export of a whole fake, and refuses a module that would be real", async () => {
    using files = app({ "other.ts": 'export { insert } from "./lib/db.ts";' });
    const loaded = await patch.module(files.url("route.ts"), { "./lib/db.ts": Dingus.DEFAULT }, {
      deep,
    });
    assertInstanceOf((await loaded.import("./lib/db.ts")).who, Dingus);
    await assertRejects(() => loaded.import("./other.ts"), TypeError, "Load it as a subject");
    await assertRejects(() => loaded.import(1), TypeError, "needs a specifier");
  });
});

describe("one module", () => {
  it("under two spellings is one fake", async () => {
    using files = app({
      "route.ts":
        `export { insert as a } from "./lib/db.ts"; export { insert as b } from "./lib/../lib/db.ts";
        export { uptime as c } from "os"; export { uptime as d } from "node:os";`,
    });
    const url = files.url("route.ts");
    const replacements = { [files.url("lib/db.ts")]: Dingus.DEFAULT, "node:os": Dingus.DEFAULT };
    for (
      const { module, imports } of [
        await patch.module(url, replacements),
        await isolate.module(url),
      ]
    ) {
      const [{ insert }, { uptime }] = [imports["./lib/db.ts"], imports.os];
      assertEquals({ ...module }, { a: insert, b: insert, c: uptime, d: uptime });
    }
    const twice = { os: { uptime: 1 }, "node:os": { uptime: 2 } };
    await assertRejects(() => patch.module(url, twice), TypeError, "are one module");
  });

  it("has one fake in two loads that share it", async () => {
    using files = app({ "lib/job.ts": 'export { insert, who } from "./db.ts";' });
    for (const given of [Dingus.DEFAULT, { insert: Dingus.DEFAULT }]) {
      const route = await patch.module(files.url("route.ts"), { "./lib/db.ts": given }, { deep });
      const db = route.imports["./lib/db.ts"];
      const job = await patch.module(files.url("lib/job.ts"), { "./db.ts": db });
      db.insert = returner(1);
      assertEquals([route.module.save(), job.module.insert(), db.insert.callCount], [1, 1, 2]);
      assertEquals([job.imports["./db.ts"], job.module.who], [db, given.insert ? "real" : db.who]);
    }
  });
});
