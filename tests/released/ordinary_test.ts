// @ts-nocheck: tests need no types.
import { describe, it } from "../../deps.ts";
import * as library from "../../mod.ts";
import { ORDINARY_PROGRAMS } from "../released/ordinary.js";

describe("a program of an earlier release", () => {
  for (const [name, [, run]] of Object.entries(ORDINARY_PROGRAMS)) it(name, () => run(library));
});
