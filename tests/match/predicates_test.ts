// @ts-nocheck: these tests misuse the library on purpose.
import { assertEquals, assertThrows, describe, it } from "../../deps.ts";
import { Dingus, DontCare, like } from "../../mod.ts";

describe("a predicate that throws at one call", () => {
  const idIs = (id) => DontCare.where((entry) => entry.user.id === id);
  const log = Dingus("log");
  const run = () => (Dingus.reset(log), log(null), log({ user: { id: 7 } }));
  const checks = [
    (id) => log.assertCall(idIs(id)),
    (id) => assertEquals(log.calls("()", idIs(id)).length, 1),
    (id) => like.assert(log, (log) => log(idIs(id)), { partial: true }),
    (id) => like.assert(log, (log) => [log(idIs(id)), log(null)], { anyOrder: true }),
  ];

  it("hides no other that matches", () => {
    run();
    for (const check of checks) check(7);
  });

  it("has its error come out if none matches, or the check is negative", () => {
    run();
    for (const check of [...checks, (id) => log.assertNotCalledWith(idIs(id))]) {
      assertThrows(() => check(8), TypeError, "null");
    }
  });
});

describe("a rule's predicate that throws", () => {
  it("hides no other rule that matches, and else has its error come out", () => {
    const find = Dingus("find");
    Dingus.when(find, null).returns(2);
    Dingus.when(find, DontCare.where((row) => row.id === 1)).once.returns(0).returns(1);
    assertEquals([find(null), find({ id: 1 }), find({ id: 1 })], [2, 0, 1]);
    assertThrows(() => find(undefined), TypeError, "undefined");
  });
});
