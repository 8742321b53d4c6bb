// Checks that each ordinary program holds on a release that it lists. The suite runs them on today's
// library. Its arguments are the release's name and the path of its `mod.ts`.
import process from "node:process";
import { pathToFileURL } from "node:url";
import { ORDINARY_PROGRAMS } from "./ordinary.js";

const [release, path] = process.argv.slice(2);
const library = await import(pathToFileURL(path).href);
for (const [name, [releases, run]] of Object.entries(ORDINARY_PROGRAMS)) {
  try {
    if (releases.includes(release)) await run(library);
  } catch (error) {
    console.log(`"${name}" doesn't hold on the release itself: ${error}`);
    process.exitCode = 1;
  }
}
