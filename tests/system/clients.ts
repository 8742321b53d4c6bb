// @ts-nocheck: tests need no types.
import { cpSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { assertEquals, assertFalse, assertMatch, describe, it } from "../../deps.ts";
import { MODULES } from "../builder/clients/changes.js";
import { output, root, run, vendored } from "../support/run.ts";

describe("the tests of modules on real clients", () => {
  for (const tsc of ["tsc5", "tsc"]) {
    it(`compile against the clients' types, under ${tsc} and noUncheckedIndexedAccess`, async () => {
      await output(`${tsc} -p tests/builder/clients`, root);
    });
  }

  it("record what a real SQLite and a real KV are asked", async () => {
    await output("deno run -A --unstable-kv tests/builder/clients/replay.js", root);
  });

  for (const [path, { test = "_test.ts", bugs, rewrites }] of Object.entries(MODULES)) {
    it(`fail at each bug in ${path}, and at the rewrites that are listed to`, async () => {
      using copy = vendored({});
      for (const name of ["deps.ts", "tsconfig.json", "tests/std", "tests/builder", "examples"]) {
        cpSync(root + name, `${copy.path}/${name}`, { recursive: true });
      }
      symlinkSync(`${root}tests/node_modules`, `${copy.path}/node_modules`);
      const source = readFileSync(`${root}${path}.ts`, "utf8");
      assertFalse(
        / as \w/.test((source + readFileSync(root + path + test, "utf8")).replace(/\/\*.*/g, "")),
      );
      await output(`bun test ./${path}${test}`, copy.path);
      for (
        const [name, [piece, replacement, fails = true]] of Object.entries({ ...bugs, ...rewrites })
      ) {
        assertEquals(source.split(piece).length, 2, `${name} must fit the source once`);
        writeFileSync(`${copy.path}/${path}.ts`, source.replace(piece, () => replacement));
        const { ok, output } = await run(`bun test ./${path}${test}`, copy.path);
        assertEquals(!ok, fails, `${name}\n${output}`);
        if (fails) assertMatch(output, /^\(fail\)/m); // Not for an error of syntax.
      }
    });
  }
});
