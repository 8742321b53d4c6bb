// Node has no import map, so `node --import` this file to map std's specifiers as `deno.json` does.
import { readFileSync } from "node:fs";
import { registerHooks } from "node:module";

const config = new URL("../../deno.json", import.meta.url);
const { imports } = JSON.parse(readFileSync(config, "utf8"));

registerHooks({
  resolve(specifier, context, next) {
    return next(
      Object.hasOwn(imports, specifier) ? new URL(imports[specifier], config).href : specifier,
      context,
    );
  },
});
