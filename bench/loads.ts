/** Times 500 module loads, by the library or, with the argument `plain`, by the runtime alone. */
import process from "node:process";
import { isolate } from "../mod.ts";
import { project } from "../tests/support/project.ts";
import { figure, median } from "./timing.ts";

using files = project({
  "package.json": '{ "type": "module" }',
  "db.ts": "export function insert(): void {}",
  "subject.ts": 'import { insert } from "./db.ts"; export const run = (): void => insert();',
});
const times: number[] = [];
for (let i = 0; i < 503; i++) {
  const start = performance.now();
  if (process.argv[2] === "plain") await import(`${files.path}/subject.ts?${i}`);
  else await isolate.module(files.url("subject.ts"));
  times.push(performance.now() - start);
}
// Each figure is the median of the seven loads round that one.
console.log([5, 500].map((n) => `${figure(median(times.slice(n - 4, n + 3)))} ms`).join(" | "));
