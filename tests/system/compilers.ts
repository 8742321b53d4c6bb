// @ts-nocheck: tests need no types.
// Some verdicts go by a function's source. Each must be the same however that was compiled.
import { readFileSync } from "node:fs";
import { createRequire, stripTypeScriptTypes } from "node:module";
import { transformSync } from "esbuild";
import { assertEquals, describe, it } from "../../deps.ts";
import { Dingus, isolate } from "../../mod.ts";
import { project } from "../support/project.ts";
import { root } from "../support/run.ts";

const require = createRequire(import.meta.url);
const [ts, { createInstrumenter }] = [require("typescript5"), require("istanbul-lib-instrument")];

const esbuild = (options) => (code, experimentalDecorators) =>
  transformSync(code, {
    loader: "ts",
    format: "esm",
    target: "es2022",
    tsconfigRaw: { compilerOptions: { experimentalDecorators, useDefineForClassFields: true } },
    ...options,
  }).code;
const tsc = (target) => (code, experimentalDecorators) =>
  ts.transpileModule(code, {
    compilerOptions: { target, module: "esnext", experimentalDecorators },
  }).outputText;
const istanbul = (compile) => (...args) =>
  createInstrumenter({ esModules: true }).instrumentSync(
    compile(...args),
    `${crypto.randomUUID()}.js`,
  );

const COMPILERS = {
  "istanbul": istanbul(tsc("es2022")),
  "istanbul after tsc for ES2020": istanbul(tsc("es2020")),
  "esbuild with keepNames, as in tsx": esbuild({ keepNames: true, minifyWhitespace: true }),
  "esbuild, minified": esbuild({ minify: true, keepNames: true }),
  "esbuild for ES2020": esbuild({ target: "es2020" }),
  "esbuild for ES2020, minified": esbuild({ target: "es2020", minify: true }),
  "tsc": tsc("es2022"),
  "tsc for ES2020": tsc("es2020"),
};

async function load(name, compile, importIt, isLegacy = false) {
  const source = readFileSync(`${root}tests/source/compiled/${name}.ts`, "utf8");
  using files = project({ "subject.mjs": compile(source, isLegacy) });
  return await importIt(files.url("subject.mjs"));
}

/** For each class, whether an instance matches an equal one, and whether it matches another. */
async function verdictsOnClasses(compile) {
  const { MAKERS } = await load("classes", compile, (url) => import(url));
  return Object.entries(MAKERS).map(([name, make]) => {
    const f = Dingus("f");
    f(make(1));
    return `${name} ${f.calls("()", make(1)).length} ${f.calls("()", make(2)).length}`;
  });
}

/** What each function gives for the wrapped export, and how many calls of that are recorded. */
async function verdictsOnWrap(compile) {
  const db = Dingus.wrap(await load("db", compile, (url) => import(url)));
  return [db.viaHelper, db.isMain, db.ifThere, db.Pool.size].map((use) =>
    `${use(db.pool)} ${db.pool.query.callCount}`
  );
}

describe("a verdict that goes by source", () => {
  const plain = (code) => stripTypeScriptTypes(code);

  it("is right for the plain source", async () => {
    assertEquals(
      (await verdictsOnClasses(plain)).join(", "),
      "Money 1 0, Price 1 0, Glob 1 0, Secret 0 0, Clamped 1 0, Ticker 1 1, Tags 1 1, Empty 1 1, Outside 1 0",
    );
    assertEquals(await verdictsOnWrap(plain), ["real 1", "true 1", "real 2", "2 2"]);
  });

  for (const [name, compile] of Object.entries(COMPILERS)) {
    it(`is the same under ${name}, for instances`, async () => {
      assertEquals(await verdictsOnClasses(compile), await verdictsOnClasses(plain));
    });

    it(`is the same under ${name}, for a wrapped module`, async () => {
      assertEquals(await verdictsOnWrap(compile), await verdictsOnWrap(plain));
    });

    it(`leaves a class as it is under ${name}, where its decorators are faked`, async () => {
      for (const isLegacy of [true, false]) {
        const { module, imports } = await load("decorated", compile, isolate.module, isLegacy);
        assertEquals(new module.Users().list(), "listed");
        imports["./decorators.js"].Get.assertCalledOnceWith("/");
      }
    });
  }
});
