// @ts-nocheck: these tests misuse the library on purpose.
import { assert, assertFalse, assertThrows, describe, it } from "../../deps.ts";
import { Dingus, patch } from "../../mod.ts";

describe("a misspelt assertion", () => {
  const NAMES = [
    "Call",
    "NotCalled",
    "NotCalledWith",
    "CalledWith",
    "CalledOnce",
    "CalledOnceWith",
    "CalledTimes",
    "NthCalledWith",
  ]
    .map((name) => `assert${name}`);
  const slipsOf = (name) =>
    [...name].flatMap((
      letter,
      at,
    ) => [
      name.slice(0, at) + name.slice(at + 1),
      name.slice(0, at) + letter + name.slice(at),
      name.slice(0, at) + (name[at + 1] ?? "") + letter + name.slice(at + 2),
    ]).filter((slip) => slip !== name);

  it("is offered the name that it came from, with any letter dropped, doubled or swapped", () => {
    for (const slip of NAMES.flatMap(slipsOf)) {
      const [, offered] = /: use (\w+)/.exec(assertThrows(() => Dingus()[slip], TypeError).message);
      assert(slipsOf(offered).includes(slip), `${slip} was offered ${offered}`);
    }
  });

  it("throws if it is about calls, while the assertions of real APIs are members", () => {
    const d = Dingus();
    assertThrows(() => d.assertInvokedOnce, TypeError, "use assertCalledOnce");
    for (
      const name of [
        "assertOnce",
        "assertQueue",
        "assertNever",
        "assertMatch",
        "assertAll",
        "assertOrder",
      ]
    ) {
      assert(d[name] instanceof Dingus, name);
    }
  });
});

describe("a habit from a runner's mocks", () => {
  it("is pointed to the way round", () => {
    const mock = Object.assign(() => {}, { _isMockFunction: true, mock: { calls: [] } });
    assertThrows(() => Dingus.answer(mock), TypeError, "Use its own methods");
    assertThrows(() => Dingus.verify(mock), TypeError, "Use its own methods");
    assertFalse(assertThrows(() => Dingus.answer(() => {})).message.includes("runner"));
    assertThrows(() => patch.spy({ x: 1 }, "x", "get"), TypeError, "patch.property(");
  });
});
