// @ts-nocheck: tests need no types.
import { readFileSync, symlinkSync } from "node:fs";
import { buildSync } from "esbuild";
import { assert, assertFalse, describe, it } from "../../deps.ts";
import { examplesIn } from "../support/examples.js";
import { project } from "../support/project.ts";
import { library, output, root, run, withPackages } from "../support/run.ts";

const bin = (name) => `${root}tests/node_modules/.bin/${name}`;

describe("a vendored mod.ts passes the default checks of", () => {
  const FILES = {
    "bare.ts": library.slice(library.indexOf("// Generated")),
    "eslint.config.js":
      'import ts from "typescript-eslint"; export default ts.configs.recommended;',
    ".prettierignore":
      /`(mod\.ts)`\s+to\s+`\.prettierignore`/.exec(readFileSync(`${root}README.md`, "utf8"))[1],
  };
  const TOOLS = {
    Biome: [bin("biome"), "check", "--error-on-warnings"],
    ESLint: ["node24", bin("eslint"), "--max-warnings=0"],
    "Prettier, with the line that the README gives": [bin("prettier"), "--check"],
  };
  for (const [name, command] of Object.entries(TOOLS)) {
    it(name, async () => {
      using files = withPackages(FILES);
      await output([...command, "mod.ts"], files.path);
      assertFalse((await run([...command, "bare.ts"], files.path)).ok);
    });
  }
});

describe("the Jest recipe of docs/modules.md, under ts-jest,", () => {
  const { examples } = examplesIn(readFileSync(`${root}docs/modules.md`, "utf8"));
  const [recipe] = /^jest\.mock\([^]*?^\}\);$/m.exec(
    examples.find(({ code }) => code.includes("jest.mock")).code,
  );

  async function outcomeOf(mock) {
    using files = project({
      "package.json": '{ "jest": { "preset": "ts-jest" } }',
      "tsconfig.json":
        '{ "compilerOptions": { "esModuleInterop": true, "isolatedModules": true } }',
      "subject.ts":
        `import * as all from "node:child_process"; import cp, { execSync } from "node:child_process";
        export const run = () => [all.execSync("a"), execSync("b"), cp.execSync("c")];`,
      "subject.test.ts":
        `import * as all from "node:child_process"; import { run } from "./subject";
        ${mock}
        test("runs", () => { run(); for (const one of "abc") all.execSync.assertCall(one); });`,
    });
    buildSync({
      entryPoints: [`${root}mod.ts`],
      format: "cjs",
      outfile: `${files.path}/node_modules/dingus/index.js`,
    });
    symlinkSync(`${root}tests/node_modules/ts-jest`, `${files.path}/node_modules/ts-jest`);
    return await run("jest30", files.path);
  }

  it("serves each form of import", async () => {
    const { ok, output } = await outcomeOf(recipe);
    assert(ok, output);
    assertFalse((await outcomeOf(recipe.replace("__esModule:", "other:"))).ok);
  });
});
