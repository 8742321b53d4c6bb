// @ts-nocheck: these tests load modules that they write themselves.
import {
  afterEach,
  assert,
  assertEquals,
  assertRejects,
  assertStrictEquals,
  assertThrows,
  describe,
  it,
} from "../../deps.ts";
import { Dingus, patch, returner } from "../../mod.ts";
import { EXPLODES, load } from "../support/load.ts";
import { isOldBun, project, runtime } from "../support/project.ts";

describe("a default export that holds a replaced one", () => {
  const subject = 'import dep from "./dep.ts"; export const got = dep.send();';
  const send = 'export const send = () => "real";';
  const replacements = () => ({ "./dep.ts": { send: returner("fake") } });

  it("shows the replacement", async () => {
    const dep = { "dep.ts": `${send} export default { send };` };
    for (const given of [replacements(), { imports: replacements() }]) {
      assertEquals((await load(subject, dep, given)).module.got, "fake");
    }
    assert((await load(subject, dep)).imports["./dep.ts"].send.called);
  });

  it("is rejected if it holds something else of that name, or the name is no export", async () => {
    const sources = [
      `${send} export default { send: () => send() };`,
      "export default { send() {} };",
    ];
    for (const source of sources) {
      await assertRejects(
        () => load(subject, { "dep.ts": source }, replacements()),
        TypeError,
        '"send"',
      );
    }
  });

  it("of CommonJS shows a preset when isolated, and one dingus for both ways in", async () => {
    const subject = 'import old, { b } from "./old.cjs"; export const got = old.a(); old.b(); b();';
    const imports = { "./old.cjs": { a: returner("fake") } };
    const loaded = await load(subject, { "old.cjs": `exports.a = 1; ${EXPLODES}` }, { imports });
    assertEquals([loaded.module.got, loaded.imports["./old.cjs"].b.callCount], ["fake", 2]);
  });

  it("is the real one in all else: called, constructed, written and asked", async () => {
    const old = {
      "old.cjs": "module.exports = Object.assign(function (n) { return [n]; }, { a: 1, b: 1 });",
    };
    const subject = `import old from "./old.cjs"; old.c = 3; delete old.b;
      Object.defineProperty(old, "d", { value: 4, enumerable: true, configurable: true });
      export const got = [old(1), new old(2), "a" in old, { ...old }, old instanceof Function];`;
    const { module } = await load(subject, old, { "./old.cjs": { a: 0 } });
    assertEquals(module.got, [[1], [2], true, { a: 0, c: 3, d: 4 }, true]);
  });

  it("works if it is frozen, has private fields, or is a class", async () => {
    const members = 'a() { return "real"; } b() { return this.#b; }';
    const sources = [
      "module.exports = Object.freeze({ a() {}, b: () => 2 });",
      `module.exports = new class { #b = 2; ${members} }();`,
      "module.exports = class { static #b = 2; static a() {} static b() { return this.#b; } };",
    ];
    const subject =
      'import old from "./old.cjs"; export const got = [old.a(), old.b(), { ...old }];';
    for (const source of sources) {
      const { module } = await load(subject, { "old.cjs": source }, {
        "./old.cjs": { a: returner(1) },
      });
      assertEquals(module.got.slice(0, 2), [1, 2]);
    }
  });
});

describe("one function under two names", () => {
  const takesDefault = 'import f from "./dep.ts"; export const run = () => f(1);';
  const takesNamed = 'import { save } from "./dep.ts"; export const run = () => save(1);';
  const sources = [
    "export function save() {} export default save;",
    "export default async function save() {} export { save };",
    "const f = () => {}; export { f as save, f as default };",
    'export { default, default as save } from "./other.ts";',
  ];

  it("is replaced under both, where one is the default export", async () => {
    for (const source of sources) {
      const dep = { "dep.ts": `${source} ${EXPLODES}` };
      for (const [subject, name] of [[takesDefault, "save"], [takesNamed, "default"]]) {
        const given = () => ({ "./dep.ts": { [name]: returner("fake") } });
        const whole = { "./dep.ts": Dingus({ [name]: returner("fake") }) };
        for (const replacements of [given(), { imports: given() }, whole]) {
          const { module, imports } = await load(subject, dep, replacements);
          assertEquals(module.run(), "fake");
          imports["./dep.ts"][name] = returner("later");
          assertEquals(module.run(), "later");
        }
        const { module, imports } = await load(subject, dep);
        module.run();
        imports["./dep.ts"][name].assertCalledOnceWith(1);
      }
    }
  });

  it("is refused where only another name is imported, and left where both are", async () => {
    const dep = { "dep.ts": 'export const save = () => "real"; export { save as store };' };
    const given = { "./dep.ts": { store: returner("fake") } };
    await assertRejects(() => load(takesNamed, dep, given), TypeError, 'imported only as "save"');
    const { module } = await load('export { save, store } from "./dep.ts";', dep, given);
    assertEquals([module.save(), module.store()], ["real", "fake"]);
  });
});

describe("a replacement", () => {
  const subject = 'export { beta } from "./dep.ts";';
  const dep = { "dep.ts": "export const beta = 1;" };
  const REFUSED = {
    "is a promise. Await it": [Promise.resolve({}), Dingus.wrap(Promise.resolve({}))],
    "Dingus.wrap(instance)": [
      new (class Flags {
        beta() {}
      })(),
      new (class Flags {
        other = 1;
        beta() {}
      })(),
      new Map(),
      Object.create({ beta: 1 }),
    ],
  };
  for (const [hint, values] of Object.entries(REFUSED)) {
    it(`is refused with "${hint}"`, async () => {
      for (const given of values.map((value) => ({ "./dep.ts": value }))) {
        await assertRejects(() => load(subject, dep, given), TypeError, hint);
        await assertRejects(() => load(subject, dep, { imports: given }), TypeError, hint);
      }
    });
  }

  it("may be the namespace of another module", async () => {
    const other = (await load("export const beta = 2;")).module;
    assertEquals((await load(subject, dep, { "./dep.ts": other })).module.beta, 2);
  });

  it("of {} stops a module that is imported only to run it, and leaves any other", async () => {
    await load('import "./guard.ts";', { "guard.ts": EXPLODES }, { "./guard.ts": {} });
    const { module, imports } = await load(subject, dep, { "./dep.ts": {} });
    assertEquals([module.beta, imports], [1, {}]);
  });

  it("in a barrel exports no name from a type", async () => {
    const { module } = await load('export * from "./dep.ts"; export * from "./real.ts";', {
      "dep.ts": "export const handlers: Map<string, Handler> = new Map();",
      "real.ts": "export class Handler {}",
    }, { "./dep.ts": Dingus.DEFAULT });
    assertEquals([module.Handler.name, module.handlers instanceof Dingus], ["Handler", true]);
  });
});

describe("a built-in", () => {
  it("is replaced, whichever it is and however it is imported", async () => {
    const { builtinModules } = process.getBuiltinModule("node:module");
    const bare = builtinModules.filter((name) => !/^(_|bun|undici|ws$|sys$)|:/.test(name));
    assert(bare.length > 40);
    for (const names of [bare, bare.map((name) => `node:${name}`)]) {
      const lines = names.map((name, at) => `export { default as m${at} } from "${name}";`);
      const late = `export const late = () => Promise.all([${
        names.map((name) => `import("${name}")`)
      }]);`;
      const { module, imports } = await load(lines.join("\n") + late);
      const all = await module.late();
      const real = names.filter((name, at) =>
        module[`m${at}`] !== imports[name] || all[at].default !== imports[name]
      );
      assertEquals(real, []);
    }
  });

  it("that Deno links by itself leaves the subject its place, lines and other imports", async () => {
    const subject = `#!/usr/bin/env deno
      import { gzipSync, constants } from "node:zlib"; import { who } from "./dep.ts";
      export const run = (name: string) => [gzipSync(), constants.Z_OK, who, import(name)];
      export const meta = [import.meta.filename, import.meta.resolve("./dep.ts")], error = new Error();`;
    using files = project({
      "package.json": '{ "type": "module" }',
      "subject.ts": subject,
      "dep.ts": 'export const who = "real";',
    });
    const { module } = await patch.module(files.url("subject.ts"), {
      "node:zlib": { gzipSync: returner("fake") },
    });
    const [fake, ok, who, late] = module.run("./dep.ts");
    assertEquals([fake, ok, who, (await late).who], ["fake", 0, "real", "real"]);
    assertEquals([module.meta[0].split("?")[0], module.meta[1]], [
      `${files.path}/subject.ts`,
      files.url("dep.ts"),
    ]);
    assert(/subject\.ts[^\n]*:4:\d+/.test(module.error.stack), module.error.stack);
  });
});

describe("a misspelt export of CommonJS", () => {
  const old = {
    "old.cjs": 'module.exports = require("./inner.cjs");',
    "inner.cjs": "exports.send = exports.spare = 1;",
  };
  const subjects = [
    'import * as old from "./old.cjs"; export const run = () => old.send;',
    'export const run = async () => (await import("./old.cjs")).send;',
  ];

  it("is rejected under import * and import(), where a real one is taken", async () => {
    for (const subject of subjects) {
      for (const wrap of [(given) => given, (imports) => ({ imports })]) {
        const loading = (name) => load(subject, old, wrap({ "./old.cjs": { [name]: 0 } }));
        await assertRejects(() => loading("sned"), TypeError, 'Did you mean "send"?');
        await loading("spare");
      }
    }
  });
});

describe("an import", () => {
  it("of a type without the word type doesn't run the real module", async () => {
    const others = {
      "dep.ts": `${EXPLODES} export function send() {} export interface Options {} type Local = 1;
        export { Local }; export * from "./types.ts"; export { Far as Renamed } from "./types.ts";`,
      "types.ts": "export type Far<T = 1> = T;",
    };
    const subject = `import { send, Options, Local, Far, Renamed } from "./dep.ts";
      export const got: Options | Local | Far | Renamed = send();`;
    assertEquals(
      (await load(subject, others, { "./dep.ts": { send: returner(1) } })).module.got,
      1,
    );
  });

  it("that a compiler drops is no reason to reject the load", async () => {
    const subject =
      `import { Mailer } from "./a.ts"; import { db } from "./b.ts"; import { unused, i18n } from "./c.ts";
      type Db = typeof db; export const run = (mailer: Mailer, db: Db, t: i18n) => db.find(mailer);`;
    assertEquals(Object.keys((await load(subject)).imports).length, 3);
  });

  it("that is unused, and named like a method, is no reason either", async () => {
    const subject = 'import { save } from "./a.ts"; export class Store { save() {} }';
    assertEquals((await load(subject)).module.Store.name, "Store");
  });

  it("is replaced while import.meta.resolve gives the real place", async () => {
    const subject = `import "./dep.ts"; export const url = import.meta.resolve("./dep.ts");
      export const { who } = await import("./dep.ts");`;
    const { module } = await load(subject, { "dep.ts": `export let who; ${EXPLODES}` });
    assert(/^file:.*dep\.ts$/.test(module.url) && module.who instanceof Dingus, module.url);
  });

  it("is replaced when its specifier is cast or in brackets, and not when computed", async () => {
    const forms = [
      '"./dep.ts" as string',
      '("./dep.ts")',
      '("./dep.ts" satisfies string), {}',
      '"./dep.ts"!',
    ];
    const others = {
      "dep.ts": 'export const who = "real";',
      "dep.ts.js": 'export const who = "other";',
    };
    for (const form of [...forms, '"./dep.ts" + ".js"']) {
      const subject = `import "./dep.ts"; export const { who } = await import(${form});`;
      const { module } = await load(subject, others, { "./dep.ts": { who: "fake" } });
      assertEquals(module.who, forms.includes(form) ? "fake" : "other");
    }
  });

  it("of JSON has the presets laid over its data", async () => {
    const subject = 'export { default as config } from "./config.json" with { type: "json" };';
    const others = { "config.json": '{ "host": "real", "port": 1 }' };
    const { module, imports } = await load(subject, others, { "./config.json": { port: 2 } });
    assertEquals(module.config, { host: "real", port: 2 });
    imports["./config.json"].port = 3;
    assertEquals(module.config.port, 3);
    const misspelt = () => load(subject, others, { "./config.json": { prot: 2 } });
    await assertRejects(misspelt, TypeError, 'Did you mean "port"?');
  });

  it("is replaced while a require() of the same stays real", async () => {
    const subject = `import { createRequire } from "node:module"; import { who } from "./old.cjs";
      export const got = [who, createRequire(import.meta.url)("./old.cjs").who];`;
    const others = { "old.cjs": 'exports.who = "real";' };
    assertEquals((await load(subject, others, { "./old.cjs": { who: "fake" } })).module.got, [
      "fake",
      "real",
    ]);
  });
});

describe("a patch of a module's namespace", () => {
  afterEach(() => patch.stopAll());

  async function modules() {
    using files = project({
      "dep.mjs": `export const f = (n) => n, port = 1;
        export class Client { static make() { return "real"; } }`,
      "user.mjs": `import { f, Client } from "./dep.mjs";
        export const run = (n) => f(n), make = () => [new Client(1), Client.make()];`,
    });
    return [await import(files.url("dep.mjs")), await import(files.url("user.mjs"))];
  }

  it("is refused with the deep call to write, where it can't be made", async () => {
    const [dep] = await modules();
    const hint = (key) => `{ ${key}: Dingus.DEFAULT } }, { deep: true })`;
    assertThrows(() => patch(dep, "port"), TypeError, hint("port"));
    assertThrows(() => patch(dep, "f", 1), TypeError, hint("f"));
    if (runtime !== "bun") assertThrows(() => patch.spy(dep, "f"), TypeError, hint("f"));
  });

  if (runtime === "bun") {
    it("reaches every importer in Bun, overlaps in any order, and comes back", async () => {
      const [dep, user] = await modules();
      const real = dep.f;
      const [spy, fake] = [patch.spy(dep, "f"), patch(dep, "f", returner("fake"))];
      assertEquals(user.run(1), "fake");
      fake.stop();
      assertEquals(user.run(2), 2);
      spy.assertCalledOnceWith(2);
      fake.start();
      spy.stop();
      assertEquals(user.run(3), "fake");
      fake.stop();
      assertStrictEquals(dep.f, real);
    });

    it("replaces a class, its statics too, or spies on it", async () => {
      const [dep, user] = await modules();
      const { Client } = dep;
      if (isOldBun) return void assertThrows(() => patch(dep, "Client"), TypeError, "deep: true");
      const fake = patch(dep, "Client");
      assertEquals(user.make(), [fake.returnValue, fake.value.make.returnValue]);
      assert(fake.assertCall(1).isNew);
      fake.stop();
      const spy = patch.spy(dep, "Client");
      const [made, result] = user.make();
      assertEquals([made instanceof Client, made instanceof dep.Client, result], [
        true,
        true,
        "real",
      ]);
      spy.assertCalledOnceWith(1);
    });

    it("refuses an export that is one of Bun's own mocks", async () => {
      const [dep] = await modules();
      process.getBuiltinModule("bun:test").spyOn(dep, "f");
      assertThrows(() => patch(dep, "f"), TypeError, "Cannot patch");
    });
  }
});
