import { describe, it } from "../../deps.ts";
import { output, root } from "../support/run.ts";

describe("the public types accept right uses and refuse wrong ones", () => {
  const folder = `${root}tests/types`;

  it("under deno check", async () => {
    await output("deno check doubles.ts patches.ts large.ts deno.ts", folder);
  });

  it("under tsc --strict, with Bun's types", async () => {
    await output("tsc -p .", folder);
  });
});
