// @ts-nocheck: tests need no types.
import { assertEquals, assertMatch, assertThrows, describe, it } from "../../deps.ts";
import { Dingus, DontCare, patch, returner } from "../../mod.ts";
import { failure } from "../support/failure.ts";

describe("what a feature keeps on a dingus", () => {
  it("goes with a copy: its prototype, its name from a patch and its arguments", () => {
    const real = { f() {} }, db = Dingus("db", {}, { distinct: true });
    using f = patch(real, "f", Dingus());
    const [url, table] = [Dingus.spec(URL, { instance: true }), db.table({ name: "a" })];
    const copies = Dingus.deepCopy({ url, f: f.value, table });
    assertEquals(
      [copies.url instanceof URL, `${copies.f}`, `${copies.table}`],
      [true, "<Dingus f>", '<Dingus db.table({ name: "a" })>'],
    );
  });

  it("is a copy's own, for the use of a rule", () => {
    const f = Dingus("f");
    Dingus.when(f, DontCare).returns(1);
    const copy = Dingus.copy(f);
    copy(1);
    Dingus.verify(copy);
    assertMatch(failure(() => Dingus.verify(f)), /a rule that no call matched/);
  });
});

describe("an answer", () => {
  it("keeps its value and its code apart, until a verb replaces both", () => {
    const f = returner(1);
    f.sideEffect = (n) => n || Dingus.DEFAULT;
    f.returnValue = 2;
    assertEquals([f(0), f(3)], [2, 3]);
    Dingus.answer(f).throws(RangeError);
    assertThrows(f, RangeError);
    f.sideEffect = () => Dingus.DEFAULT;
    assertEquals(f() instanceof Dingus, true);
  });
});
