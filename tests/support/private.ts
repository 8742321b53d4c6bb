import { readFileSync } from "node:fs";
import { project } from "./project.ts";

/** Names that the library doesn't export, from a copy of it that does. */
export async function privateNames(names: string): Promise<Record<string, unknown>> {
  const library = readFileSync(new URL("../../mod.ts", import.meta.url), "utf8");
  using copy = project({ "mod.mts": `${library}\nexport { ${names} };` });
  return await import(copy.url("mod.mts"));
}
