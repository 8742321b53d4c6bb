/** The library as the latest release has it, to be timed beside today's. */
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { RELEASES } from "../tests/released/releases.js";
import { project } from "../tests/support/project.ts";

const root = fileURLToPath(new URL("..", import.meta.url));
const source = execFileSync("git", ["show", `${RELEASES.at(-1)}:mod.ts`], {
  cwd: root,
  encoding: "utf8",
});

/** Its `mod.ts`, or that compiled as the package's `dist/mod.js` is. */
export function releasedLibrary(file: string): string {
  if (file === "mod.ts") return source;
  using folder = project({
    "package.json": '{ "type": "module" }',
    "tsconfig.json": readFileSync(`${root}tsconfig.build.json`, "utf8"),
    "dist/source/mod.ts": source,
  });
  execFileSync(`${root}node_modules/.bin/tsc`, ["-p", folder.path]);
  return readFileSync(`${folder.path}/${file}`, "utf8");
}
