// @ts-nocheck: tests need no types.
import {
  assert,
  assertEquals,
  assertRejects,
  assertStringIncludes,
  assertThrows,
  describe,
  it,
} from "../../deps.ts";
import { Dingus, patch } from "../../mod.ts";
import { project, runtime } from "../support/project.ts";

const app = (files) => project({ "package.json": '{ "type": "module" }', ...files });
const COUNTER = "let n = 0; export const next = () => ++n;";

/** Each `main.js` exports what it `saw`. */
const CASES = {
  "queries": {
    "main.js": `import * as a from "./a.ts?v=1"; import * as b from "./a.ts?v=2";
      import * as c from "./a.ts"; import { next } from "./b.js";
      export const saw = [a.next(), b.next(), c.next(), next(), a.v, b.v, c.v];`,
    "a.ts": `${COUNTER} export const v = new URL(import.meta.url).searchParams.get("v");`,
    "b.js": 'export { next } from "./a.ts?v=1";',
  },
  "fragments": {
    "main.js": `import * as a from "./a.js#x"; import * as b from "./a.js?q#y";
      export const saw = [a.next(), b.next(), a.hash, b.hash];`,
    "a.js": `${COUNTER} export const { hash } = new URL(import.meta.url);`,
  },
  "?raw": {
    "main.js": `import * as a from "./a.ts?raw"; import { next } from "./a.ts";
      export const saw = [a.default, Object.keys(a), next()];`,
    "a.ts": COUNTER,
  },
  "JSON": {
    "main.js": `import a from "./a.json" with { type: "json" }; import { b } from "./b.js";
      const late = await import("./a.json", { with: { type: "json" } });
      export const saw = [a, a === b, late.default === a];`,
    "a.json": '{ "list": [1, { "x": null }] }',
    "b.js": 'import b from "./a.json" with { type: "json" }; export { b };',
  },
  "text": {
    "main.js": `import a from "./a.txt" with { type: "text" };
      import b from "./b.js" with { type: "text" }; export const saw = [a, b];`,
    "a.txt": "hello",
    "b.js": COUNTER,
  },
  "a cycle, and the order of running": {
    "main.js": `import { log } from "./log.js"; import { b } from "./b.js"; log.push("main");
      export function early() { return 1; } export const saw = [log, b];`,
    "b.js": `import { log } from "./log.js"; import { early } from "./main.js"; import "./c.js";
      log.push("b"); export const b = early();`,
    "c.js": 'import { log } from "./log.js"; log.push("c");',
    "log.js": "export const log = [];",
  },
  "re-exports and live bindings": {
    "main.js": `import * as all from "./barrel.js"; all.bump();
      export const saw = [Object.keys(all), all.n, all.ns.n, all.default, all["a b"]];`,
    "barrel.js": `export * from "./a.js"; export * as ns from "./a.js";
      export { n as default, n as "a b" } from "./a.js";`,
    "a.js": "export let n = 0; export const bump = () => n++; export default 5;",
  },
  "top-level await": {
    "main.js": `import { log } from "./slow.js"; import "./quick.js";
      export const saw = [log, (await import("./slow.js")).log === log];`,
    "slow.js": `import { log } from "./log.js"; log.push("start");
      await new Promise((done) => setTimeout(done, 5)); log.push("end"); export { log };`,
    "quick.js": 'import { log } from "./log.js"; log.push("quick");',
    "log.js": "export const log = [];",
  },
  "CommonJS": {
    "main.js": 'import a, { x } from "./a.cjs"; export const saw = [a.y, x];',
    "a.cjs": 'exports.x = 1; exports.y = require("./b.cjs");',
    "b.cjs": "module.exports = 2;",
  },
  "import.meta": {
    "main.js": `import { meta } from "./in/a.ts"; const end = (text) => text.split("/").slice(-2);
      export const saw = [end(meta.filename), end(meta.resolve("./a.ts")), !!meta.main];`,
    "in/a.ts": "export const meta = import.meta;",
  },
  "a module that throws": { "main.js": 'import "./a.js";', "a.js": 'throw new RangeError("No");' },
  "a rejected await": {
    "main.js": 'import "./a.js";',
    "a.js": 'await Promise.reject(new RangeError("No"));',
  },
  "a missing export": { "main.js": 'import { no } from "./a.js"; no();', "a.js": COUNTER },
  "a missing module": { "main.js": 'import "./a.js";', "a.js": 'import "./none.js";' },
  "a syntax error": { "main.js": 'import "./a.js";', "a.js": "export const = 1;" },
  "an import() that fails late": {
    "main.js": 'export const saw = await import("./a.js").catch((error) => error.message);',
    "a.js": 'throw new RangeError("No");',
  },
};

/** Every script imports `leaf.js`, so that a deep load copies them all. */
const withLeaf = (files) =>
  Object.fromEntries(
    Object.entries({ ...files, "leaf.js": "" }).map((
      [name, text],
    ) => [
      name,
      text && /\.[jt]s$/.test(name)
        ? `${text}\nimport "${name.includes("/") ? "." : ""}./leaf.js";`
        : text,
    ]),
  );

async function outcomeOf(files, load) {
  using made = app(withLeaf(files));
  try {
    return { saw: (await load(made.url("main.js"))).saw };
  } catch (error) {
    return { threw: error.name, isOwn: error.message === "No" };
  }
}
const copyWith = (options) => async (url) =>
  (await patch.module(url, { "./leaf.js": {} }, options)).module;

describe("a copy gives what an import does, for", () => {
  for (const [name, files] of Object.entries(CASES)) {
    it(name, async () => {
      const plain = await outcomeOf(files, (url) => import(url));
      assertEquals(await outcomeOf(files, copyWith({ deep: true })), plain);
      assertEquals(await outcomeOf(files, copyWith({ fresh: true })), plain);
    });
  }

  it("a large graph, however often it is loaded", async () => {
    const chain = Array.from(
      { length: 30 },
      (_, n) => [
        `m${n}.ts`,
        n < 29
          ? `export * from "./m${n + 1}.ts";`
          : `${COUNTER} export const { filename } = import.meta;
        export const late = () => import("./m0.ts");`,
      ],
    );
    using files = app(Object.fromEntries(chain));
    const loads = [];
    for (let i = 0; i < 7; i++) {
      loads.push(await patch.module(files.url("m0.ts"), {}, { fresh: true }));
    }
    for (const { module, import: importIt } of loads) {
      const others = [await module.late(), await importIt("./m9.ts")];
      assertEquals([module, ...others].map(({ next }) => next()), [1, 2, 3]);
      assertEquals(module.filename, `${files.path}/m29.ts`);
    }
  });
});

describe("a load", () => {
  it("replaces a file under each of its queries", async () => {
    using files = app({
      "main.js": 'export { f } from "./a.js?v=1"; export { f as g } from "./a.js?v=2";',
      "a.js": "export const f = () => 1;",
    });
    const { module } = await patch.module(files.url("main.js"), { "./a.js": { f: () => 2 } });
    assertEquals([module.f(), module.g()], [2, 2]);
  });

  it("gives the stand-ins to a module that is reached with a query", async () => {
    using files = app({
      "main.js": 'export { n } from "./a.js?v=1"; export { n as m } from "./a.js";',
      "a.js": 'export { n } from "./b.js";',
      "b.js": "export const n = 1;",
    });
    const { module } = await patch.module(files.url("main.js"), { "./b.js": { n: 2 } }, {
      deep: true,
    });
    assertEquals([module.n, module.m], [2, 2]);
  });

  it("names a JSON file that doesn't parse", async () => {
    using files = app({
      "main.js": 'import a from "./a.json" with { type: "json" }; a;',
      "a.json": "{",
    });
    const load = () => patch.module(files.url("main.js"), {}, { fresh: true });
    assertStringIncludes(
      (await assertRejects(load, SyntaxError)).message,
      'a.json" is not valid JSON',
    );
  });
});

describe("a wrapped module that is handed its own export", () => {
  const DB = `export class Pool { #n = 3; query() { return 1; } static size(p) { return p.#n; } }
    export const pool = new Pool(); const known = new WeakSet([pool]);
    export const isMain = p => p === pool;
    export function isKnown(_first, { strict }, p = null) { return strict && known.has(p); }
    export const isOther = (p) => pool !== p && true, isListed = (p) => { if (known.has(p)) return true; };
    export const same = (p) => p;
    export class User { constructor(p) { this.isMain = isMain(p); } }
    export async function run(pool) { return pool.query(); }
    export const runOn = (p) => p !== undefined && run(p);
    export const runPart = ({ query }) => query();`;
  async function loaded() {
    using files = app({ "db.js": DB, "main.js": 'export * from "./db.js";' });
    const db = Dingus.wrap(await import(files.url("db.js")));
    return [db, (await patch.module(files.url("main.js"), { "./db.js": db })).module];
  }

  it("gets the real one where it compares that itself, while the record has the wrap", async () => {
    const [db, { pool, Pool, User, isMain, isKnown, same }] = await loaded();
    assertEquals([isMain(pool), isMain(new Pool()), Pool.size(pool)], [true, false, 3]);
    assertEquals([isKnown(0, { strict: true }, pool), new User(pool).isMain], [true, false]);
    assert(same(pool) === pool);
    assertEquals([db.isOther(pool), db.isListed(pool)], [false, true]);
    db.isMain.assertCall(db.pool);
  });

  it("keeps the test's answers, unless it compares the export or reads a private field", async () => {
    const [db, { pool, Pool, isMain, runOn }] = await loaded();
    Dingus.answer(db.pool.query).returns(2);
    assertEquals([await runOn(pool), isMain(pool), Pool.size(pool)], [2, true, 3]);
  });

  it("still records the calls of a function that only calls through it", async () => {
    const [db, { pool, run, runPart }] = await loaded();
    assertThrows(() => db.pool.query.assertCalled());
    assertEquals([await run(pool), runPart(pool)], [1, 1]);
    db.pool.query.assertCalledTimes(2);
  });
});

if (runtime === "bun") {
  describe("patches of one export through two namespaces", () => {
    for (const order of [[0, 1, 2], [0, 2, 1], [1, 0, 2], [1, 2, 0], [2, 0, 1], [2, 1, 0]]) {
      it(`stop in the order ${order}`, async () => {
        using files = app({
          "a.js": 'export function f() { return "real"; }',
          "barrel.js": 'export * from "./a.js"; export { f as g } from "./a.js";',
        });
        const [a, barrel] = [await import(files.url("a.js")), await import(files.url("barrel.js"))];
        const { f } = a, left = new Set([0, 1, 2]);
        const handles = [[a, "f"], [barrel, "f"], [barrel, "g"]]
          .map(([namespace, key], at) => patch(namespace, key, () => at));
        for (const at of order) {
          handles[at].stop();
          left.delete(at);
          assertEquals([a.f(), barrel.f(), barrel.g()], Array(3).fill([...left].at(-1) ?? "real"));
        }
        assert(a.f === f && barrel.f === f && barrel.g === f);
      });
    }
  });
}
