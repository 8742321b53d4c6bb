// @ts-nocheck: tests need no types.
import { assertEquals, describe, it } from "../../deps.ts";
import { patch } from "../../mod.ts";
import { isOldBun, project, runtime } from "../support/project.ts";

const DB = { "package.json": '{ "type": "module" }', "db.ts": 'export const name = "real";' };
const FAKES = { "./db.ts": { name: "fake" } };
const FROM_DB = 'export { name } from "./db.ts";';

async function exportsOf(files, options) {
  using folder = project({ ...DB, ...files });
  const { module } = await patch.module(folder.url("main.ts"), FAKES, options);
  return { ...module, ...module.later && { later: await module.later() } };
}

describe("a load", () => {
  it("leaves the real subject its real imports, where a helper imports that back", async () => {
    const files = {
      "main.ts": `${FROM_DB} export { theirs } from "./helper.ts";`,
      "helper.ts": 'export { name as theirs } from "./main.ts";',
    };
    assertEquals(await exportsOf(files), { name: "fake", theirs: "real" });
  });

  it("doesn't mix with a real import, or with other loads, at the same time", async () => {
    using folder = project({ ...DB, "main.ts": `${FROM_DB} await 0;` });
    const load = (name) =>
      patch.module(folder.url("main.ts"), { "./db.ts": { name } }).then(({ module }) => module);
    const all = await Promise.all([load("a"), import(folder.url("main.ts")), load("b")]);
    assertEquals(all.map(({ name }) => name), ["a", "real", "b"]);
  });

  it("replaces the imports of a helper that only an import() reaches", async () => {
    const files = {
      "main.ts": `${FROM_DB} export const later = async () => (await import("./helper.ts")).name;`,
      "helper.ts": FROM_DB,
    };
    assertEquals(await exportsOf(files, { deep: true }), { name: "fake", later: "fake" });
  });

  if (runtime !== "node" && !isOldBun) {
    it("replaces what import.defer() asks for", async () => {
      const main = 'export const later = async () => (await import.defer("./db.ts")).name;';
      assertEquals(await exportsOf({ "main.ts": main }), { later: "fake" });
    });
  }

  // An import() makes Bun take a copy's rewritten source, and not its file.
  const LATER = 'export const later = async () => (await import("./db.ts")).name;';
  for (
    const [way, more] of Object.entries(runtime === "bun" ? { read: "", rewritten: LATER } : {})
  ) {
    const SHAPES = {
      "a .cts helper that assigns its exports": [
        'import path = require("node:path"); export = { sep: path.sep };',
        "helper.cts",
        'import helper from "./helper.cts"; export const got = helper.sep === "/";',
      ],
      "one file as text and as code": [
        FROM_DB,
        "helper.ts",
        `import text from "./helper.ts" with { type: "text" }; import { name as its } from "./helper.ts";
        export const got = text.startsWith("export") && its === "fake";`,
      ],
      "a byte order mark before a shebang": [
        `\ufeff#!/usr/bin/env bun's\n${FROM_DB} ${more}`,
        "helper.ts",
        'import { name as its } from "./helper.ts"; export const got = its === "fake";',
      ],
    };
    for (const [name, [helper, file, main]] of Object.entries(isOldBun ? {} : SHAPES)) {
      it(`takes ${name}, when it is ${way}`, async () => {
        for (const options of [{ deep: true }, { fresh: true }]) {
          const got = await exportsOf(
            { [file]: helper, "main.ts": `${main} ${FROM_DB} ${more}` },
            options,
          );
          assertEquals([got.got, got.name], [true, "fake"]);
        }
      });
    }
  }
});
