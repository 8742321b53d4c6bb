// @ts-nocheck: these tests run code from the docs.
// Each row of the table for Jest, Vitest and bun:test runs on Bun's own mocks and as it is ported.
import { readFileSync } from "node:fs";
import { assert, assertEquals, describe, it } from "../deps.ts";
import { Dingus, patch, returner } from "../mod.ts";
import { runtime } from "./support/project.ts";

const page = readFileSync(new URL("../docs/porting.md", import.meta.url), "utf8");
const table = page.slice(page.indexOf("## From Jest"), page.indexOf("A verb returns"));
const rows = [...table.matchAll(/^\| `(.*?)` +\| `(.*?)` +\|$/gm)].map(([, ...sides]) => sides);
const isSetting = ([code]) => /^fn\.mock[A-Z]/.test(code);

const error = new Error("No");

/** What a call gives, in a form to compare. */
async function outcomeOf(call, obj) {
  try {
    const result = call();
    if (result instanceof Promise) return ["promise", await result.catch((e) => ["rejected", e])];
    return result === obj ? "this" : result;
  } catch (thrown) {
    return ["threw", thrown];
  }
}

/** Runs some rows on one side, with calls between them, and gives all that could be seen. */
async function play(steps, side) {
  const { mock, spyOn } = process.getBuiltinModule("bun:test");
  const obj = { f: (n) => `real ${n}`, held: side ? returner() : mock() };
  const scope = { Dingus, patch, returner, mock, spyOn, error, obj, impl: (n) => n + 1 };
  const countOf = (f) => side ? f.callCount : f.mock?.calls.length;
  const seen = [];
  for (const step of steps) {
    if (typeof step === "number") {
      for (const key of ["held", "f"]) {
        seen.push(await outcomeOf(() => obj[key](step), obj), countOf(obj[key]));
      }
      continue;
    }
    const run = new Function(...Object.keys(scope), "fn", "code", "return eval(code);");
    const value = run(...Object.values(scope), obj.held, step[side]);
    if (/^mock\(/.test(step[0])) obj.held = value;
    if (!/^fn\.mock\./.test(step[0])) continue;
    seen.push(
      value?.map((item) => item === obj ? "this" : item instanceof Promise ? "promise" : item),
    );
  }
  mock.restore();
  patch.stopAll();
  return seen;
}

if (runtime === "bun") {
  describe("the porting table", () => {
    it("has its rows", () => assert(rows.length >= 20 && rows.filter(isSetting).length >= 10));

    for (const row of rows) {
      it(`keeps the meaning of ${row[0]}, alone, and before and after each setting`, async () => {
        const mixed = rows.filter(isSetting).flatMap((
          other,
        ) => [[other, row], [row, other], [other, 0, row]]);
        for (const start of [[row], ...mixed]) {
          const steps = [...start, 1, 2, 3];
          assertEquals([`${start}`, await play(steps, 1)], [`${start}`, await play(steps, 0)]);
        }
      });
    }
  });
}
