// @ts-nocheck: these tests misuse the library on purpose.
import { assert, assertEquals, assertMatch, assertRejects, describe, it } from "../../deps.ts";
import { Dingus, patch, returner } from "../../mod.ts";

const brief = { timeout: 20 };

describe("Dingus.waitFor", () => {
  it("tries until the check holds, and gives its result", async () => {
    const send = Dingus("send");
    setTimeout(() => send("ada"), 10);
    assertEquals((await Dingus.waitFor(() => send.assertCall("ada"))).args, ["ada"]);
  });

  it("takes false as a failure, awaits an async check, and stops once it holds", async () => {
    const check = Dingus.configure(returner.resolves(), { sideEffect: [false, Error, 0] });
    assertEquals(await Dingus.waitFor(() => check()), 0);
    await new Promise((resolve) => setTimeout(resolve, 20));
    check.assertCalledTimes(3);
  });

  it("rejects with the last failure, and then tries no more", async () => {
    let count = 0;
    const check = () => assertEquals(++count, 0, `Try ${count}.`);
    const { message } = await assertRejects(() => Dingus.waitFor(check, brief));
    await new Promise((resolve) => setTimeout(resolve, 30));
    assert(message.includes(`Try ${count}`) && count > 1, message);
  });

  it("rejects at the test's line where the check gives false, or never settles", async () => {
    const error = await Dingus.waitFor(() => false, brief).catch((error) => error);
    assertMatch(
      error.stack,
      /^AssertionError: The check.*gave false after 20 ms\.\n.*wait_for_test/,
    );
    const pending = () => new Promise(() => {});
    await assertRejects(() => Dingus.waitFor(pending, brief), Error, "had not settled");
  });

  it("gives the code its turn after the machine has stalled", async () => {
    const send = Dingus("send");
    setTimeout(() => send(), 5);
    const waiting = Dingus.waitFor(() => send.called, brief);
    for (const end = Date.now() + 50; Date.now() < end;);
    assertEquals(await waiting, true);
  });

  it("gives a result that is a dingus, and uses no patched timer", async () => {
    const [d, check] = [Dingus("d"), Dingus({ sideEffect: [false, true] })];
    using timer = patch("setTimeout");
    assert(await Dingus.waitFor(() => check() && d.open()) === d.open.returnValue);
    timer.assertNotCalled();
  });

  it("refuses bad input", async () => {
    for (const check of [undefined, Dingus(), Promise.resolve()]) {
      await assertRejects(() => Dingus.waitFor(check), TypeError, "needs a function to try");
    }
    for (const options of [100, { timeout: -1 }, { timeout: NaN }, { timeout: "1" }, { time: 1 }]) {
      await assertRejects(() => Dingus.waitFor(() => 1, options), TypeError, "option");
    }
  });
});

describe("a wait that runs out at an assertion", () => {
  it("has the test's line in its stack", async () => {
    const send = Dingus("send");
    const error = await Dingus.waitFor(() => send.assertCall(), { timeout: 10 }).catch((error) =>
      error
    );
    assertMatch(error.stack.replace(error.message, "").split("\n")[1], /wait_for_test/);
  });
});
