// Compiles the package into `dist/`: as an ES module, and as CommonJS for Jest.
import { cpSync, rmSync } from "node:fs";
import process from "node:process";
import { step } from "./tools.mjs";

// The compiler goes by a file's extension, so it is given one copy of each kind.
cpSync("mod.ts", "dist/source/mod.ts");
cpSync("mod.ts", "dist/source/mod.cts");
cpSync("lint.ts", "dist/source/lint.ts");
step(process.execPath, ["node_modules/typescript/bin/tsc", "-p", "tsconfig.build.json"]);
rmSync("dist/source", { recursive: true });
