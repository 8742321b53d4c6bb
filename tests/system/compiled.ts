// @ts-nocheck: tests need no types.
import { readFileSync } from "node:fs";
import { transformSync } from "esbuild";
import ts from "typescript5";
import { assertEquals, describe, it } from "../../deps.ts";
import * as library from "../../mod.ts";
import { root } from "../support/run.ts";

const source = readFileSync(`${root}tests/support/source_cases.js`, "utf8");
const byEsbuild = (code, options) => transformSync(code, { format: "esm", ...options }).code;
const byTsc = ts.transpile(source, { target: "es2020", module: "es2020" });
const FORMS = {
  "minified": byEsbuild(source, { minify: true }),
  "compiled to ES2020 by esbuild": byEsbuild(source, { target: "es2020" }),
  "compiled by esbuild and minified": byEsbuild(source, { target: "es2020", minify: true }),
  "compiled to ES2020 by tsc": byTsc,
  "compiled by tsc and minified": byEsbuild(byTsc, { minify: true }),
};

describe("a verdict that goes by source text is the same", () => {
  for (const [form, code] of Object.entries(FORMS)) {
    it(form, async () => {
      const { sourceCases } = await import(`data:text/javascript,${encodeURIComponent(code)}`);
      for (const [name, [run, wanted]] of Object.entries(sourceCases(library))) {
        assertEquals([name, await run()], [name, wanted]);
      }
    });
  }
});
