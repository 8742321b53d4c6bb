// @ts-nocheck: these tests act on any values.
import { assertEquals, describe, it } from "../../deps.ts";
import { Dingus } from "../../mod.ts";

describe("an async effect", () => {
  /** How many turns of the queue pass before a function's result is seen, by `then` or `await`. */
  async function turns(load, use) {
    let [count, isDone] = [0, false];
    use(load, () => isDone = true);
    for (; !isDone; count++) await null;
    return count;
  }
  const byThen = (load, done) => load().then(done);
  const byAwait = async (load, done) => done(await load());
  // deno-lint-ignore require-await
  const [settled, pending] = [async () => 1, async () => await 1];

  it("is seen as soon as the function itself would be", async () => {
    for (const [sideEffect, use] of [[settled, byThen], [settled, byAwait], [pending, byThen]]) {
      assertEquals(await turns(Dingus({ sideEffect }), use), await turns(sideEffect, use));
    }
  });

  it("still falls back, or rejects, however it is waited for", async () => {
    const usual = Dingus.DEFAULT;
    // deno-lint-ignore require-await
    for (const sideEffect of [async () => usual, async () => await usual]) {
      const load = Dingus({ sideEffect, returnValue: 2 });
      assertEquals([await load(), await load().then(String), await load().catch()], [2, "2", 2]);
    }
    const fails = Dingus({ sideEffect: async () => await Promise.reject("no") });
    assertEquals([await fails().catch(String), await fails().then(null, String)], ["no", "no"]);
  });
});
