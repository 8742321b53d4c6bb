// @ts-nocheck: tests need no types.
import { readFileSync } from "node:fs";
import { assertFalse, assertMatch, describe, it } from "../../deps.ts";
import { output, root, run, RUNTIMES, vendored, withPackages } from "../support/run.ts";

const failing = (runner) =>
  `import { test } from "${runner}"; import { Dingus, like } from "./mod.ts";
  test("assertion", () => {
    Dingus("db").save.assertCall(1);
  });
  test("conversation", () => {
    like.assert(Dingus("db"), (db) => db.save(1));
  });`;

function assertFailsAtUsersLines({ ok, output }) {
  assertFalse(ok);
  assertMatch(output, /db\.save has no matching call\.[^]*?user\.test\.ts:3:/);
  assertMatch(output, /db is not like the expected conversation\.[^]*?user\.test\.ts:6:/);
  assertFalse(/mod\.ts:\d/.test(output), output);
}

describe("a failed assertion", () => {
  for (const [name, { test }] of Object.entries(RUNTIMES)) {
    it(`shows at the user's line in ${name}'s runner`, async () => {
      using files = vendored({
        "user.test.ts": failing(name === "Bun" ? "bun:test" : "node:test"),
      });
      assertFailsAtUsersLines(await run(`${test} user.test.ts`, files.path));
    });
  }
});

describe("under Vitest", () => {
  it("a failed assertion shows at the user's line", async () => {
    using files = withPackages({ "user.test.ts": failing("vitest") });
    assertFailsAtUsersLines(await run("vitest run", files.path));
  });

  it("its expect works with dinguses, and loading a module is refused", async () => {
    using files = withPackages({
      "a/b/expectations.ts": readFileSync(`${root}tests/support/expectations.ts`, "utf8"),
      "subject.ts": "throw new Error('It ran');",
      "dep.ts": "export const f = () => 1;",
      "user.ts": 'import { f } from "./dep.ts"; export const run = () => f();',
      "user.test.ts":
        `import { expect, it } from "vitest"; import { isolate, patch } from "./mod.ts";
        import { expectations } from "./a/b/expectations.ts";
        import * as dep from "./dep.ts"; import { run } from "./user.ts";
        expectations(it, expect);
        it("patches a namespace", () => {
          patch(dep, "f", () => 2)(() => expect(run()).toBe(2))();
          patch.spy(dep, "f")((spy) => expect([run(), spy.callCount]).toEqual([1, 1]))();
        });
        it("wraps", patch("fetch")((made) => expect(fetch).toBe(made)));
        it("refuses", () => expect(isolate.module(new URL("subject.ts", import.meta.url)))
          .rejects.toThrow("Vitest has a module loader of its own"));`,
    });
    assertMatch(await output("vitest run", files.path), /Tests +8 passed/);
  });
});
