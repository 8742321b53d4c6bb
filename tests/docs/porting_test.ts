// @ts-nocheck: these tests run code from the docs.
// Each row of a porting table runs as it was written, on the real peer, and as it is ported.
import { readFileSync } from "node:fs";
import process from "node:process";
import sinon from "sinon";
import { assert, assertEquals, describe, it } from "../../deps.ts";
import { Dingus, DontCare, patch, returner } from "../../mod.ts";
import { runtime } from "../support/project.ts";

const page = readFileSync(new URL("../../docs/porting.md", import.meta.url), "utf8");
const error = new Error("No");

/** The rows of the first table after these words. */
function rowsAfter(words) {
  const [table] = page.slice(page.indexOf(words)).match(/^\|[^]*?\n\n/m);
  return [...table.matchAll(/^\| `(.*?)` +\| `(.*?)` +\|$/gm)].map(([, ...sides]) => sides);
}

function evaluate(code, names) {
  const scope = { Dingus, DontCare, patch, returner, error, impl: (n) => n + 1, ...names };
  const untyped = code.replace(/this: unknown|: (Call|number|unknown)\b/g, "");
  const whole = code.startsWith("const spy") ? `${untyped}; spy` : untyped;
  return new Function(...Object.keys(scope), "code", "return eval(code);")(
    ...Object.values(scope),
    whole,
  );
}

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

/** A list that a row has read, in a form to compare. Numbers that give an order become ranks. */
function listed(list, [code], obj) {
  if (/Order/.test(code)) return list.map((order) => list.filter((other) => other < order).length);
  return list?.map((item) => item === obj ? "this" : item instanceof Promise ? "promise" : item);
}

/** Runs some rows on one side, with calls between them, and gives all that could be seen. */
async function play(steps, isPorted, peer) {
  const obj = { f: (n) => `real ${n}`, held: isPorted ? returner() : peer.make() };
  const countOf = (f) => f?.callCount ?? f?.mock?.calls.length;
  const seen = [];
  let handle;
  for (const step of steps) {
    if (typeof step[0] === "number") {
      for (const key of ["held", "f"]) {
        seen.push(await outcomeOf(() => obj[key](...step), obj), countOf(obj[key]));
      }
      seen.push(countOf(handle));
      continue;
    }
    const value = evaluate(step[+isPorted], { ...peer.names, obj, fn: obj.held });
    if (peer.makes.test(step[0])) obj.held = value;
    if (step[0].includes("(obj") && !/restore/i.test(step[0])) handle = value;
    if (peer.reads.test(step[0])) seen.push(listed(value, step, obj));
  }
  peer.restore();
  patch.stopAll();
  return seen;
}

function checkTable(words, peer, scenesFor) {
  const rows = rowsAfter(words);
  describe(`the table ${words}`, () => {
    it("has its rows", () => assert(rows.length >= 20));

    for (const row of rows) {
      it(`keeps the meaning of ${row[0]}`, async () => {
        for (const start of [[row], ...scenesFor(row, rows)]) {
          const steps = [...start, [1], [2], [1, 3]];
          const [theirs, ours] = [await play(steps, false, peer), await play(steps, true, peer)];
          assertEquals([`${start}`, ours], [`${start}`, theirs]);
        }
      });
    }
  });
}

if (runtime === "bun") {
  const { jest, mock, spyOn } = process.getBuiltinModule("bun:test");
  const names = { jest, mock, spyOn };
  const peer = { names, make: mock, restore: mock.restore, makes: /^mock\(/, reads: /^fn\.mock\./ };
  checkTable("From Jest", peer, (row, rows) =>
    rows.filter(([code]) => /^fn\.mock[A-Z]/.test(code))
      .flatMap((other) => [[other, row], [row, other], [other, [0], [0], row]]));
}

checkTable("From sinon", {
  names: { sinon },
  make: () => sinon.stub(),
  restore: () => sinon.restore(),
  makes: /^sinon\.(stub\(\)|spy\(impl|fake)/,
  reads: /args$/,
}, (row) => /onFirstCall/.test(row[0]) ? [] : [[[0], [0, 1], row]]);

describe("the table of sinon's checks", () => {
  const CALLS = [[], [1], [2], [1, 2], [2, 1], [{ id: 7, name: "ada" }, 1], [{ id: 8 }]];
  const HISTORIES = [[], ...CALLS.flatMap((a) => [[a], ...CALLS.map((b) => [a, b])])];
  const verdicts = (code, make) =>
    HISTORIES.map((calls) => {
      const f = make();
      for (const args of calls) f(...args);
      try {
        return evaluate(code, { sinon, f, fn: f, d: { f } }) !== false;
      } catch {
        return false;
      }
    });
  const rows = rowsAfter("Sinon's `calledWith`");

  it("has its rows", () => assert(rows.length >= 10));

  for (const [theirs, ours] of rows) {
    it(`passes and fails as ${theirs} does`, () => {
      const wanted = verdicts(theirs, () => sinon.spy());
      assertEquals(verdicts(ours, returner), wanted);
      assert(wanted.includes(true) && wanted.includes(false));
    });
  }
});
