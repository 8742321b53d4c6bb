// @ts-nocheck: tests need no types.
import { assertMatch, describe, it } from "../../deps.ts";
import { Dingus, DontCare } from "../../mod.ts";
import { expect } from "../std/expect.ts";
import { failure } from "../support/failure.ts";
import { runtime } from "../support/project.ts";

expect.extend(Dingus.matchers);

/** Checks a verdict by a dingus's own assertions and by `expect`, each way round. */
function checkVerdict(args, wanted, isMatch) {
  const f = Dingus("f");
  f(...args);
  const checks = [
    [() => f.assertCall(...wanted), () => f.assertNotCalledWith(...wanted)],
    [
      () => expect(f).toHaveBeenCalledWith(...wanted),
      () => expect(f).not.toHaveBeenCalledWith(...wanted),
    ],
  ];
  for (const [positive, negative] of checks) {
    (isMatch ? positive : negative)();
    failure(isMatch ? negative : positive);
  }
}

// Std is for Deno, and Bun words the error of `Object.hasOwn(null)` in another way.
if (runtime !== "bun") {
  describe("std's expect", () => {
    const { objectContaining: containing, closeTo } = expect;

    it("lends its matchers, beside ours and round them", () => {
      const wanted = [containing({ price: closeTo(9.99), id: DontCare })];
      checkVerdict([{ price: 9.991, id: 1, more: 1 }], wanted, true);
      checkVerdict([{ price: 9.5, id: 1 }], wanted, false);
      checkVerdict([{ a: "b", n: 1 }], [{ a: expect.any(String), n: closeTo(1) }], true);
      checkVerdict([{ a: 1 }], [DontCare.having({ a: expect.any(String) })], false);
    });

    it("takes a missing argument, and null at any depth, for no object", () => {
      checkVerdict(["/a"], ["/a", containing({ method: "PUT" })], false);
      checkVerdict([null], [containing({ a: 1 })], false);
      checkVerdict([{ a: null }], [{ a: containing({ b: 1 }) }], false);
      checkVerdict([{ a: null }], [containing({ a: containing({ b: 1 }) })], false);
    });

    it("keeps the not of a matcher, and the test's own words, in a message", () => {
      const f = Dingus("f");
      f("abc");
      checkVerdict(["ac"], [expect.not.stringContaining("b")], true);
      assertMatch(
        failure(() => f.assertCall(expect.not.stringContaining("b"))),
        /not\.StringContaining\("b"\)/,
      );
      assertMatch(failure(() => expect(f, "why").toHaveBeenCalledWith(1)), /^why: f has no/);
      expect(f).toHaveBeenCalledOnce();
    });
  });
}
