// @ts-nocheck: Jest's `expect` has a type of its own.
import { createRequire } from "node:module";
import { describe, it } from "../../deps.ts";
import * as library from "../../mod.ts";
import { matcherTests } from "../support/matchers.js";
import { runtime } from "../support/project.ts";

// Bun runs all files in one process, where this would extend the `expect` of the others too.
if (runtime !== "bun") {
  describe("Dingus.matchers, in Jest's expect outside Jest,", () => {
    const require = createRequire(import.meta.url);
    matcherTests({ it, expect: require("expect").expect, fn: require("jest-mock").fn, ...library });
  });
}
