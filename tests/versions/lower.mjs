// Compiles `using` out of the test files, for a Node that can't parse it. `mod.ts` is left to Node.
import { readFileSync } from "node:fs";
import { registerHooks } from "node:module";
import { transformSync } from "esbuild";

registerHooks({
  load(url, context, next) {
    if (!/(_test|support\/load)\.ts$/.test(url)) return next(url, context);
    const options = { loader: "ts", target: "node22" };
    const { code } = transformSync(readFileSync(new URL(url), "utf8"), options);
    return { format: "module", source: code, shortCircuit: true };
  },
});
