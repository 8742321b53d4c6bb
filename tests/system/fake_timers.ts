// @ts-nocheck: tests need no types.
// `Dingus.waitFor`, `resetAll` and `verifyAll` under the real runners and their fake timers.
import { buildSync } from "esbuild";
import { assertMatch, describe, it } from "../../deps.ts";
import { output, root, run, RUNTIMES, withPackages } from "../support/run.ts";

const SINON = `import FakeTimers from "@sinonjs/fake-timers"; let clock;
  const fake = () => clock = FakeTimers.install({ toNotFake: ["nextTick"] });
  const tick = (ms) => clock.tick(ms), pending = () => clock.countTimers();
  const unfake = () => clock.uninstall();`;
const jestLike = (name) =>
  `const fake = () => ${name}.useFakeTimers(), unfake = () => ${name}.useRealTimers();
  const tick = (ms) => ${name}.advanceTimersByTime(ms), pending = () => ${name}.getTimerCount();`;
const NODE = 'import { afterEach, mock, test } from "node:test";';
const NODE_TIMERS = `${NODE} const fake = () => mock.timers.enable(), pending = () => 0;
  const tick = (ms) => mock.timers.tick(ms), unfake = () => mock.timers.reset();`;
const BUN = 'import { afterEach, jest, test } from "bun:test";';
const DENO = `const afterEach = Deno.test.afterEach;
  const test = (name, fn) => Deno.test({ name, fn, sanitizeOps: true, sanitizeResources: true });`;
const deno = "deno test -A --no-check";

/** By name: the command, and the start of the test file. */
const SETUPS = {
  "bun:test's timers": [RUNTIMES.Bun.test, BUN + jestLike("jest")],
  "Sinon's timers in Bun": [RUNTIMES.Bun.test, BUN + SINON],
  "node:test's timers in Node": [RUNTIMES.Node.test, NODE_TIMERS],
  "node:test's timers in Deno": [deno, NODE_TIMERS],
  "Sinon's timers in Node": [RUNTIMES.Node.test, NODE + SINON],
  "Sinon's timers and Deno's leak checks": [deno, DENO + SINON],
  "Vitest's timers": [
    "vitest run",
    `import { afterEach, test as base, vi } from "vitest"; ${jestLike("vi")}
    const test = base.extend({ port: 80 });`,
  ],
  "Jest 29's timers": ["jest29", jestLike("jest")],
  "Jest 30's timers": ["jest30", jestLike("jest")],
};

const tests = (load) =>
  `let Dingus, shared;
  const check = (holds, what) => { if (!holds) throw new Error(what); };
  async function waits() {
    const send = Dingus("send");
    setTimeout(() => send("ada"), 5000);
    const call = await Dingus.waitFor(() => (tick(1000), send.assertCall("ada")), { timeout: 4000 });
    check(call.args[0] === "ada", "It gave no call");
    const waiting = Dingus.waitFor(() => send.assertCall("bob"), { timeout: 30 });
    check(pending() === 0, "It set a fake timer");
    check(await waiting.then(() => false, (error) => /"bob"/.test(error.message)), "It held");
    // A timer that was left would keep the runner for longer than it is given.
    await Dingus.waitFor(() => true, { timeout: 600_000 });
  }
  test("faked before the import", async () => {
    fake();
    try { ({ Dingus } = ${load("early")}); await waits(); } finally { unfake(); }
    await Dingus.waitFor(() => false, { timeout: 5 }).catch(() => {});
  });
  test("faked after the import", async () => {
    ({ Dingus } = ${load("late")});
    fake();
    try { await waits(); } finally { unfake(); }
  });
  afterEach(Plain.resetAll);
  for (const name of ["first", "second"]) {
    test(name, () => { (shared ??= Plain("shared"))(); shared.assertCalledOnce(); });
  }`;

/** A test that leaves an answer unused, between two that don't. */
const VERIFIED = `afterEach(Dingus.verifyAll);
  const shared = Dingus("shared");
  test("before", () => { Dingus.when(shared.find, 1).returns("ada"); shared.find(1); });
  test("middle", () => { Dingus.answer(shared.find).once.returns("stale"); });
  test("after", () => { if (shared.find(1) !== "ada") throw new Error("It got a stale answer"); });`;

describe("afterEach(Dingus.verifyAll)", () => {
  const RUNNERS = {
    Deno: [deno, DENO, /2 passed \| 1 failed/],
    Bun: [RUNTIMES.Bun.test, BUN, /2 pass\n 1 fail/],
    Node: [RUNTIMES.Node.test, NODE, /pass 2\n.* fail 1/],
    Vitest: ["vitest run", 'import { afterEach, test } from "vitest";', /1 failed \| 2 passed/],
    "Jest 29": ["jest29", "", /1 failed, 2 passed/],
    "Jest 30": ["jest30", "", /1 failed, 2 passed/],
  };
  for (const [name, [command, start, totals]] of Object.entries(RUNNERS)) {
    it(`fails only the test with the fault, in ${name}`, async () => {
      const isJest = command.startsWith("jest");
      const load = isJest
        ? 'const { Dingus } = require("./mod.js");'
        : 'import { Dingus } from "./mod.js";';
      using files = withPackages({
        "package.json": isJest ? "{}" : '{ "type": "module" }',
        "user.test.js": start + load + VERIFIED,
      });
      const [format, outfile] = [isJest ? "cjs" : "esm", `${files.path}/mod.js`];
      buildSync({ entryPoints: [`${root}mod.ts`], format, outfile });
      const { output } = await run(`${command} user.test.js`, files.path);
      assertMatch(output, totals);
      assertMatch(output, /middle[^]*never used: returns\("stale"\)|"stale"\)[^]*middle/);
    });
  }
});

describe("waiting and resetting", () => {
  for (const [name, [command, start]] of Object.entries(SETUPS)) {
    it(`work with ${name}`, async () => {
      const isJest = command.startsWith("jest");
      const load = (copy) => isJest ? `require("./${copy}.js")` : `await import("./${copy}.js")`;
      using files = withPackages({
        "package.json": isJest ? "{}" : '{ "type": "module" }',
        "user.test.js": `${start} const { Dingus: Plain } = ${load("plain")}; ${tests(load)}`,
      });
      for (const copy of ["plain", "early", "late"]) {
        const [format, outfile] = [isJest ? "cjs" : "esm", `${files.path}/${copy}.js`];
        buildSync({ entryPoints: [`${root}mod.ts`], format, outfile });
      }
      await output(`${command} user.test.js`, files.path);
    });
  }
});
