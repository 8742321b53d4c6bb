// Compiles a release's type tests, examples and doc examples against today's `mod.ts`.
import { spawnSync } from "node:child_process";
import { cpSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { examplesIn, jsDocOf } from "../support/examples.js";

const root = fileURLToPath(new URL("../../", import.meta.url));
const COMPILERS = {
  oldest: join(root, "tests/node_modules/typescript5/bin/tsc"),
  newest: join(root, "node_modules/.bin/tsc"),
};

/** Writes each page's examples into a folder of `tests/`, where they find the packages. */
function writeDocExamples(folder) {
  const read = (path) => readFileSync(join(folder, path), "utf8");
  const pages = ["README.md", ...readdirSync(join(folder, "docs")).map((name) => `docs/${name}`)];
  [...pages.map(read), jsDocOf(read("mod.ts"))].forEach((page, at) => {
    const place = join(folder, "tests/pages", `${at}`);
    mkdirSync(place, { recursive: true });
    for (const [name, code] of Object.entries(examplesIn(page).files)) {
      writeFileSync(join(place, name), code.replace(/"\.\/(mod\.ts|examples\/)/g, '"../../../$1'));
    }
  });
}

function errorsOf(compiler, folder) {
  const { stdout, status } = spawnSync(compiler, ["-p", "released.json"], {
    cwd: folder,
    encoding: "utf8",
  });
  const errors = stdout.match(/^\S.*error TS.*/gm) ?? [];
  // After an error of syntax or of its settings, the compiler checks no types.
  if (status !== 0 && !errors.some((error) => /error TS2\d{3}/.test(error))) {
    throw new Error(`${compiler} didn't run.\n${stdout}`);
  }
  return errors;
}

/** The errors with today's `mod.ts` that the release's own doesn't have, as at the global `Deno`. */
export function newTypeErrors(release, folder) {
  writeDocExamples(folder);
  const config = {
    extends: "./tests/types/tsconfig.json",
    compilerOptions: {
      moduleDetection: "force",
      paths: {
        "@std/assert": ["./tests/std/assert.ts"],
        "@std/testing/bdd": ["./tests/std/bdd.ts"],
      },
    },
    files: [],
    include: ["tests/types", "tests/pages", "examples"],
  };
  writeFileSync(join(folder, "released.json"), JSON.stringify(config));
  // Only the lines that compiled on the release count, so this can hold those of every release.
  cpSync(join(root, "tests/types/old_programs.ts"), join(folder, "tests/types/old_programs.ts"));
  const compileAll = () => Object.values(COMPILERS).map((compiler) => errorsOf(compiler, folder));
  const before = compileAll();
  cpSync(resolve(root, "mod.ts"), join(folder, "mod.ts"));
  const placeOf = (error) => error.replace(/,\d+\).*/, "");
  const errors = compileAll().flatMap((after, at) => {
    const known = before[at].map(placeOf);
    return after.filter((error) => !known.includes(placeOf(error)))
      .map((error) => `With the ${Object.keys(COMPILERS)[at]} TypeScript: ${error}`);
  });
  rmSync(join(folder, "tests/pages"), { recursive: true });
  console.log(
    `${release}: its typed code has ${errors.length} new errors, and had ${before[1].length}.`,
  );
  return errors;
}
