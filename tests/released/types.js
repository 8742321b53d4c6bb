// Compiles a release's type tests, examples and doc examples against today's `mod.ts`.
import { cpSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { runAsync } from "../../scripts/tools.mjs";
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

async function errorsOf(name, folder) {
  const compiler = COMPILERS[name];
  const { stdout, status } = await runAsync(compiler, ["-p", "released.json"], folder);
  const errors = stdout.match(/^\S.*error TS.*/gm) ?? [];
  // After an error of syntax or of its settings, the compiler checks no types.
  if (status !== 0 && !errors.some((error) => /error TS2\d{3}/.test(error))) {
    throw new Error(`${compiler} didn't run.\n${stdout}`);
  }
  return errors;
}

/** The errors with the `mod.ts` at `library` that the release's own doesn't have, as at `Deno`. */
export async function newTypeErrors(folder, library, compilers) {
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
  // Only the lines that compiled on the release count, so these can hold those of every release.
  for (const name of ["old_programs.ts", "derived.ts"]) {
    cpSync(join(root, "tests/types", name), join(folder, "tests/types", `todays_${name}`));
  }
  const compileAll = () => Promise.all(compilers.map((name) => errorsOf(name, folder)));
  const before = await compileAll();
  cpSync(library, join(folder, "mod.ts"));
  const placeOf = (error) => error.replace(/,\d+\).*/, "");
  const errors = (await compileAll()).flatMap((after, at) => {
    const known = before[at].map(placeOf);
    return after.filter((error) => !known.includes(placeOf(error)))
      .map((error) => `With the ${compilers[at]} TypeScript: ${error}`);
  });
  rmSync(join(folder, "tests/pages"), { recursive: true });
  return errors;
}
