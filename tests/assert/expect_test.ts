// @ts-nocheck: each library's `expect` has a type of its own.
import { createRequire } from "node:module";
import * as chai from "chai";
import { assertEquals, assertThrows, describe, it } from "../../deps.ts";
import { Dingus } from "../../mod.ts";
import { expectations } from "../support/expectations.ts";
import { runtime } from "../support/project.ts";

describe("Jest's expect", () => {
  const jestExpect = createRequire(import.meta.url)("expect").expect;
  expectations(it, jestExpect);

  it("refuses a dingus in toHaveBeenCalled, rather than passing", () => {
    assertThrows(() => jestExpect(Dingus()).not.toHaveBeenCalled(), Error, "mock or spy");
  });
});

if (runtime === "bun") {
  describe("Bun's expect", () => {
    const { expect } = process.getBuiltinModule("bun:test");
    expectations(it, expect);

    it("refuses a dingus in toHaveBeenCalled, rather than passing", () => {
      assertThrows(() => expect(Dingus()).not.toHaveBeenCalled(), Error, "mock function");
    });
  });
}

describe("chai", () => {
  it("finds a dingus equal to itself and to nothing else, and prints it", () => {
    for (const callable of [true, false]) {
      const [d, twin] = [0, 1].map(() => Dingus("d", {}, { callable }));
      chai.expect({ d }).to.deep.equal({ d });
      for (const other of [twin, {}, () => {}]) {
        chai.expect([d]).not.to.deep.equal([other]);
        chai.expect([other]).not.to.deep.equal([d]);
      }
      Dingus.reset(d);
      assertThrows(() => chai.expect(d).to.equal(1), Error, "to equal 1");
      assertEquals(d.calls.length, 0);
    }
  });
});
