// @ts-nocheck: these tests act on any values.
import { assertEquals, describe, it } from "../../deps.ts";
import { Dingus, DontCare } from "../../mod.ts";
import { sourceCases } from "../support/source_cases.js";

describe("a verdict that goes by source text", () => {
  for (const [name, [run, wanted]] of Object.entries(sourceCases({ Dingus, DontCare }))) {
    it(name, async () => assertEquals(await run(), wanted));
  }
});
