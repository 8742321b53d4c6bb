// @ts-nocheck: these tests act on any values.
import { assertEquals, describe, it } from "../../deps.ts";
import { Dingus } from "../../mod.ts";

describe("the stat of Dingus.open", () => {
  it("takes an answer before the file is opened", async () => {
    const open = Dingus.open("text");
    open.returnValue.stat.returnValue.isDirectory.returnValue = true;
    const stat = await (await open("a", "r")).stat();
    assertEquals([stat.isDirectory(), stat.isSymbolicLink()], [true, false]);
  });
});
