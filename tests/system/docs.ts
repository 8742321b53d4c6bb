// @ts-nocheck: tests need no types.
import { cpSync, existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { buildSync } from "esbuild";
import { assert, assertEquals, assertMatch, describe, it } from "../../deps.ts";
import { library, output, root, run, RUNTIMES, withPackages } from "../support/run.ts";
import { examplesIn, IMPORTS, jsDocOf } from "../support/examples.js";
import { project } from "../support/project.ts";

const pages = Object.fromEntries(
  ["README.md", ...readdirSync(`${root}docs`).map((name) => `docs/${name}`)]
    .map((path) => [path, readFileSync(root + path, "utf8")]),
);

/** The commands that run an example: those of the runner that it imports, or of every runtime. */
function commandsFor(code) {
  if (code.includes('"bun:test"')) return [RUNTIMES.Bun.test];
  if (code.includes("Deno.Command")) return [RUNTIMES.Deno.script];
  if (code.includes('"vitest"')) return ["vitest run"];
  if (code.includes('"@jest/globals"')) return ["jest29", "jest30"];
  // Bun's `node:test` has no timers.
  const names = code.includes("mock.timers") ? ["Deno", "Node"] : Object.keys(RUNTIMES);
  return names.map((name) => {
    const command = RUNTIMES[name][code.includes('"node:test"') ? "test" : "script"];
    if (name === "Deno" && /^import \{.*@aws-sdk/m.test(code)) {
      return `${command} --allow-env --allow-sys`;
    }
    return name === "Deno" && /env|@nestjs|"react"/.test(code) ? `${command} --allow-env` : command;
  });
}

/** A folder for examples. For Jest, it is CommonJS and has the library as a package. */
function folderFor(files, command) {
  const forJest = command?.startsWith("jest");
  const folder = forJest ? project({ ...files, "package.json": "{}" }) : withPackages(files);
  cpSync(`${root}examples/signup`, `${folder.path}/examples/signup`, { recursive: true });
  const outfile = `${folder.path}/node_modules/dingus/index.js`;
  if (forJest) buildSync({ entryPoints: [`${root}mod.ts`], format: "cjs", outfile });
  return folder;
}

describe("the docs", () => {
  for (const [path, page] of Object.entries({ ...pages, "the JSDoc": jsDocOf(library) })) {
    const { files, examples } = examplesIn(page);
    if (!examples.length) continue;

    it(`have ${examples.length} examples in ${path} that compile, and run as shown`, async () => {
      using folder = folderFor(files);
      const typed = Object.keys(files).filter((file) => file.endsWith(".ts"));
      await output(["deno", "check", ...typed], folder.path);
      for (const { file, code, prints = "" } of examples) {
        for (const command of commandsFor(code)) {
          using own = command.startsWith("jest") ? folderFor(files, command) : undefined;
          const outcome = await run(`${command} ./${file}`, (own ?? folder).path);
          assertEquals(
            outcome.ok,
            !prints.startsWith("AssertionError"),
            `${command} ${file}\n${outcome.output}`,
          );
          // Runners indent a message, and put its name first in their own ways.
          const parts = prints.replace("AssertionError: ", "").split("…").map(RegExp.escape);
          const flat = parts.join(".*").replace(/(\\x20|\\n)+/g, "\\s+");
          assertMatch(outcome.output, new RegExp(flat));
        }
      }
    });
  }

  it("have porting tables whose code compiles under strict, and runs", async () => {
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
    using folder = withPackages({
      "subject.ts": 'import "./db.ts";',
      "main.ts": 'import type { Call } from "./mod.ts";' + IMPORTS + blocks.join("\n"),
    });
    await output("deno check main.ts", folder.path);
    for (const command of ["deno run --allow-read --allow-env", "bun run", "node24"]) {
      await output(`${command} main.ts`, folder.path);
    }
  });

  it("have a line of code for each of the first ten limits, which compiles and runs", async () => {
    const points = /## The ten to know[^]*?\n## /.exec(pages["docs/limits.md"])[0].split(/^\d+\. /m)
      .slice(1);
    const lines = points.map((point) => [...point.matchAll(/`([^`]*)`/g)].at(-1)[1]);
    assertEquals(lines.length, 10);
    const blocks = lines.map((line) => `{ const d = Dingus("d"); void d; ${line}; }`);
    using folder = withPackages({ "main.ts": IMPORTS + blocks.join("\n") });
    await output("deno run --check main.ts", folder.path);
  });

  it("link only to headings that exist", () => {
    const anchorsOf = (page) =>
      [...page.matchAll(/^#+ (.*)/gm)].map(([, title]) =>
        title.toLowerCase().replace(/[^\w -]/g, "").replaceAll(" ", "-")
      );
    for (const [path, page] of Object.entries(pages)) {
      for (const [link, target, anchor] of page.matchAll(/\]\(([\w./-]*)#([\w-]+)\)/g)) {
        const other = target ? pages[join(dirname(path), target)] : page;
        assert(anchorsOf(other).includes(anchor), `${path} has ${link}`);
      }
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
