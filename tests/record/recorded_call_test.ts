// @ts-nocheck: tests need no types.
import { assertEquals, assertThrows, describe, it } from "../../deps.ts";
import { Dingus } from "../../mod.ts";

describe("a call that threw", () => {
  it("has no returned, by which std tells", () => {
    const f = Dingus({ sideEffect: [1, RangeError] });
    f();
    assertThrows(f);
    assertEquals(f.calls.map((call) => "returned" in call), [true, false]);
    assertEquals([f.calls[1].constructor.name, [...f.calls[1]].length], ["RecordedCall", 3]);
  });
});
