// @ts-nocheck: tests need no types.
import { readFileSync } from "node:fs";
import { buildSync } from "esbuild";
import { assertMatch, describe, it } from "../../deps.ts";
import { output, root, withPackages } from "../support/run.ts";

const tests = readFileSync(`${root}tests/support/matchers.js`, "utf8");
const user = (start) => ({
  "matchers.js": tests,
  "host_values.js": readFileSync(`${root}tests/support/host_values.js`, "utf8"),
  "user.test.js": `${start}
    import * as library from "./mod.ts"; import { matcherTests } from "./matchers.js";
    import { Window } from "happy-dom"; import { hostValueTests } from "./host_values.js";
    matcherTests({ it, expect, fn, ...library });
    hostValueTests({ it, expect, window: new Window(), ...library });`,
});

describe("Dingus.matchers", () => {
  it("hold under bun test", async () => {
    using files = withPackages(user('import { expect, it, mock as fn } from "bun:test";'));
    assertMatch(await output("bun test user.test.js", files.path), /\b\d\d pass/);
  });

  it("hold under Vitest", async () => {
    using files = withPackages(user('import { expect, it, vi } from "vitest"; const { fn } = vi;'));
    assertMatch(await output("vitest run", files.path), /Tests +\d\d passed/);
  });

  for (const jest of ["jest29", "jest30"]) {
    it(`hold under ${jest}`, async () => {
      using files = withPackages({ ...user("const fn = jest.fn;"), "package.json": "{}" });
      const [main, outfile] = [`${files.path}/user.test.js`, `${files.path}/built.test.js`];
      buildSync({
        entryPoints: [main],
        bundle: true,
        format: "cjs",
        platform: "node",
        target: "node20",
        outfile,
      });
      assertMatch(await output(`${jest} built.test.js`, files.path), /Tests: +\d\d passed/);
    });
  }
});
