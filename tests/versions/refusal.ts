import { assertRejects, it } from "../../deps.ts";
import { isolate } from "../../mod.ts";

it("a load is refused, with the versions that can do it", async () => {
  const url = import.meta.resolve("../../examples/signup/signup.ts");
  await assertRejects(() => isolate.module(url), Error, "That needs Deno 2.9");
});
