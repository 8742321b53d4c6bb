// @ts-nocheck: tests need no types.
import { cpSync, existsSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { dirname, join } from "node:path";
import { assert, assertEquals, assertMatch, describe, it } from "../../deps.ts";
import { library, output, root, run, RUNTIMES, vendored } from "../support/run.ts";

const IMPORTS = `import { Dingus, DontCare, isolate, like, patch, returner } from "./mod.ts";
  import assert from "node:assert/strict";\n`;

const pages = Object.fromEntries(
  ["README.md", ...readdirSync(`${root}docs`).map((name) => `docs/${name}`)]
    .map((path) => [path, readFileSync(root + path, "utf8")]),
);
const jsDoc = library.split("\n").filter((line) => /^ +\*/.test(line))
  .map((line) => line.replace(/^ +\* ?/, "")).join("\n");

/** A page's `ts` blocks as files, and for each example the `text` block that follows it. */
function examplesIn(page) {
  const [files, examples] = [{}, []];
  for (const [, language, code] of page.matchAll(/^```(\w+)\n([^]*?)^```/gm)) {
    const named = /^\/\/ (\S+\.ts)\n/.exec(code)?.[1];
    if (language === "text") examples.at(-1).prints = code.trim();
    else if (language === "ts") {
      const file = named ?? `example${examples.length}.test.ts`;
      files[file] = named || code.includes('"./mod.ts"') ? code : IMPORTS + code;
      if (!named) examples.push({ file, isTest: code.includes('"node:test"') });
    }
  }
  return { files, examples };
}

describe("the docs", () => {
  for (const [path, page] of Object.entries({ ...pages, "the JSDoc": jsDoc })) {
    const { files, examples } = examplesIn(page);
    if (!examples.length) continue;

    it(`have ${examples.length} examples in ${path} that compile, and run as shown`, async () => {
      using folder = vendored(files);
      symlinkSync(`${root}node_modules`, `${folder.path}/node_modules`);
      cpSync(`${root}examples/signup`, `${folder.path}/examples/signup`, { recursive: true });
      await output(["deno", "check", ...Object.keys(files)], folder.path);
      for (const { script, test } of Object.values(RUNTIMES)) {
        for (const { file, isTest, prints = "" } of examples) {
          const outcome = await run(`${isTest ? test : script} ./${file}`, folder.path);
          assertEquals(outcome.ok, !prints.startsWith("AssertionError"), outcome.output);
          // Runners indent a message, and put its name first in their own ways.
          const parts = prints.replace("AssertionError: ", "").split("…").map(RegExp.escape);
          const flat = parts.join(".*").replace(/(\\x20|\\n)+/g, "\\s+");
          assertMatch(outcome.output, new RegExp(flat));
        }
      }
    });
  }

  it("have porting tables whose code runs", async () => {
    const page = pages["docs/porting.md"];
    const [setUp] = Object.values(examplesIn(page).files);
    const cells = [...page.matchAll(/^\|.*\|(.*)\|$/gm)].map(([, last]) => last);
    const snippets = cells.flatMap((cell) =>
      [...cell.matchAll(/`(.*?)`/g)].map(([, code]) => code)
    );
    assert(snippets.length > 100);
    const blocks = snippets.map((code) =>
      `{ ${setUp.replace(IMPORTS, "")} ${code}; patch.stopAll(); }`
    );
    using folder = vendored({
      "subject.ts": 'import "./db.ts";',
      "main.ts": IMPORTS + blocks.join("\n"),
    });
    for (const command of ["deno run --allow-read --allow-env", "bun run", "node24"]) {
      await output(`${command} main.ts`, folder.path);
    }
  });

  it("link only to files that exist", () => {
    for (const [path, page] of Object.entries(pages)) {
      for (const [, target] of page.matchAll(/\]\(([^)#\s"]+)(#[\w-]+)?\)(?!`)/g)) {
        assert(existsSync(join(root, dirname(path), target)), `${path} links to ${target}`);
      }
    }
  });
});
