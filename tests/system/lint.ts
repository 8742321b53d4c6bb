// @ts-nocheck: tests need no types.
import { readFileSync } from "node:fs";
import { assertEquals, assertStringIncludes, describe, it } from "../../deps.ts";
import { root, run, withPackages } from "../support/run.ts";

const START =
  `import { Dingus, isolate, like, patch } from "./mod.ts"; import { app } from "./app.js";
  const db = Dingus("db"), [send] = Dingus.many(1), loaded = await isolate.module("url");
  let late; beforeEach(() => { late = Dingus.spec(app); });`.replaceAll("\n", "");

const WRONG = {
  "no-truthy-filter": [
    'assert(db.calls("x"));',
    "assert.ok(db.calls(name, 1), 'why');",
    'assertFalse(db?.calls("x"));',
    'assert(ready && db.calls("x"));',
    'expect(db.calls("x")).toBeTruthy();',
    'if (db.calls("x")) run();',
    'run(!db.calls("x"));',
    "run(db.calls() ? 1 : 2);",
    'do run(); while (db.calls("x"));',
    'for (; db.calls("x");) run();',
    "assert(Dingus.chain(db, run).calls());",
  ],
  "no-uncalled-assertion": [
    "db.f.assertCall;",
    "await db.f?.assertNotCalled;",
    "assert(db.f.assertCalledOnce);",
    'assert(db.calls("x").once);',
    "like.assert;",
    "Dingus.chain(db, (db) => db.delete());",
    "Dingus.chain(db, run).exact;",
    "Dingus.chain(db, run).exact.assertCalled;",
    "Dingus.chain(db, run).once.resolves;",
    "assert(Dingus.chain(db, run));",
    "expect(db.calls).toMatchSnapshot();",
    "expect(db).toMatchInlineSnapshot();",
  ],
  "no-unchecked-arguments": [
    'db.table("users").drop.assertCall();',
    "send(1).then.assertNotCalled();",
    'new db.Client("url").close.assertCalledTimes(1);',
    '(await late.find(1)).save.assertCalledWith("a");',
    'loaded.imports["./db.ts"].table("a").drop.assertCall();',
    'elsewhere.table("users").drop.assertCall();',
    '{ const db = Dingus({}, { distinct: false }); db.table("a").drop.assertCall(); }',
    '{ const { table } = db; table("a").drop.assertCall(); }',
  ],
};
const RIGHT = [
  'assert(db.calls("x").once() && db.calls("x").length);',
  'expect(db.calls("x")).toEqual([]); assertEquals(db.calls("x"), []); assert(mock.calls);',
  'const found = db.calls("x") ?? []; for (const call of db.calls("x")) run(call, found);',
  "assertThrows(db.f.assertNotCalled); const { assertCall } = db.f; run(assertCall);",
  'db.table.returnValue.drop.assertCall("a"); db.begin().commit.assertCall();',
  'Dingus.recorder(db).assertCall(); Dingus("db").save.assertCall(); patch(db, "f").assertCall();',
  'db.on.assertCall("a").args[1].assertCall(); db.calls("f").at(0).args[0].assertCall();',
  'app.get("mailer").send.assertCall(); helper(1).assertCall(); loaded.module.f(1).assertCall();',
  '{ const db = new Map(); db.get("a").assertCall(); }',
  'run((db) => db.get("a").assertCall()); for (const each of app) each.get(1).assertCall();',
  '{ const real = Dingus.wrap(app); real.get("a").assertCall(); }',
  'Dingus.when(db.from, "a").returnValue = Dingus(); db.from("a").drop.assertCall();',
  "Dingus.answer(db.pick).runs(run); db.pick(1).assertCall();",
  "expect(db.calls()).toMatchSnapshot(); expect(db.port).toMatchSnapshot();",
  "expect(app.calls).toMatchSnapshot(); expect(spy.mock.calls).toMatchSnapshot();",
  '{ const db = Dingus("db", {}, { distinct: true }); db.table("a").drop.assertCall(); }',
  "{ const how = { distinct: true }, { get } = Dingus.spec(app, { ...how }); get(1).f.assertCall(); }",
  "db.choose.sideEffect = run; db.choose(1).assertCall();",
  'Dingus.chain(db, (db) => db.from("a").delete()).exact.assertCalledOnce(); for (;;) run();',
  "Dingus.chain(db).optional.resolves([]); assert(Dingus.chain(db, run).callCount);",
  "{ const { chain } = Dingus, all = chain(db, run); chain(db, run).assertCalled(); all.assertCalled(); }",
  "{ const all = Dingus.chain(db, run); all.assertNotCalled(); run(() => Dingus.chain(db)); }",
];

const wrong = Object.entries(WRONG).flatMap(([rule, lines]) =>
  lines.map((code) => ({ rule, code }))
);
const rules = Object.fromEntries(Object.keys(WRONG).map((rule) => [`dingus/${rule}`, "error"]));
const FILES = {
  "lint.ts": readFileSync(`${root}lint.ts`, "utf8"),
  "wrong.js": [START, ...wrong.map(({ code }) => code)].join("\n"),
  "right.js": [START, ...RIGHT].join("\n"),
  "other.js": "if (graph.calls(a, b)) assert(graph.calls(b, a));",
  "deno.json": '{ "lint": { "plugins": ["./lint.ts"], "rules": { "tags": [] } } }',
  ".oxlintrc.json": JSON.stringify({
    jsPlugins: ["./lint.ts"],
    categories: { correctness: "off" },
    rules,
  }),
  "eslint.config.js": `import dingus from "./lint.ts";
    export default [{ plugins: { dingus }, rules: ${JSON.stringify(rules)} }];`,
};

/** How to run each linter, and how to get `[file, line, rule, message]` from what it prints. */
const LINTERS = {
  "deno lint": [
    "deno lint --json",
    ({ diagnostics }) =>
      diagnostics.map((d) => [d.filename, d.range.start.line, d.code, d.message]),
  ],
  ESLint: [
    "node24 node_modules/eslint/bin/eslint.js -f json",
    (files) =>
      files.flatMap((f) => f.messages.map((m) => [f.filePath, m.line, m.ruleId, m.message])),
  ],
  oxlint: [
    "node24 node_modules/oxlint/bin/oxlint -f json",
    ({ diagnostics }) =>
      diagnostics.map((d) => [d.filename, d.labels[0].span.line, d.code, d.message]),
  ],
};

describe("lint.ts", () => {
  for (const [name, [command, read]] of Object.entries(LINTERS)) {
    it(`flags each wrong line and no right one under ${name}, with the right spelling`, async () => {
      using files = withPackages(FILES);
      const { ok, stdout } = await run(`${command} wrong.js right.js other.js`, files.path);
      const found = read(JSON.parse(stdout)).sort((a, b) => a[1] - b[1]);
      assertEquals(
        found.map(([file, line, rule]) =>
          `${/\w+\.js$/.exec(file)}:${line} ${/no-[\w-]+/.exec(rule)}`
        ),
        wrong.map(({ rule }, i) => `wrong.js:${i + 2} ${rule}`),
      );
      const spellings = [
        'db.calls("x").length',
        "db.f.assertCall()",
        'db.table.assertCall("users"), and go on from db.table.returnValue',
      ];
      for (const spelling of spellings) assertStringIncludes(found.join("\n"), `Write ${spelling}`);
      assertEquals(ok, false);
    });
  }
});
