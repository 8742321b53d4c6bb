// Compiles the package into `dist/`: as an ES module, and as CommonJS for Jest.
import { execFileSync } from "node:child_process";
import { cpSync, existsSync, readFileSync, rmSync } from "node:fs";
import process from "node:process";
import "./tools.mjs";

// `npm pack` installs nothing, so in a fresh clone npm fetches the compiler for this run alone.
const local = "node_modules/typescript/bin/tsc";
const { typescript } = JSON.parse(readFileSync("package.json", "utf8")).devDependencies;
const fetched = [
  "exec",
  "--yes",
  "--dry-run=false",
  `--package=typescript@${typescript}`,
  "--",
  "tsc",
];
const compiler = existsSync(local) ? [local] : [process.env.npm_execpath, ...fetched];

// The compiler goes by a file's extension, so it is given one copy of each kind.
cpSync("mod.ts", "dist/source/mod.ts");
cpSync("mod.ts", "dist/source/mod.cts");
cpSync("lint.ts", "dist/source/lint.ts");
execFileSync(process.execPath, [...compiler, "-p", "tsconfig.build.json"], { stdio: "inherit" });
rmSync("dist/source", { recursive: true });
