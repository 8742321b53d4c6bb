/** Times deep loads of a graph of the given size, of which six modules are copied. */
import process from "node:process";
import { Dingus, patch } from "../mod.ts";
import { project } from "../tests/support/project.ts";
import { heapBytes, median } from "./timing.ts";

const size = Number(process.argv[2]);
/** Module `n` imports `2n + 1` and `2n + 2`, so this one is five steps below the subject. */
const USER_OF_DB = 31;

function moduleAt(n: number): [string, string] {
  const imports = [2 * n + 1, 2 * n + 2].filter((next) => next < size).map((next) =>
    `./m${next}.ts`
  );
  if (n === USER_OF_DB) imports.push("./db.ts");
  const lines = imports.map((from, i) => `export { f0 as child${i} } from "${from}";`);
  for (let i = 0; lines.length < 100; i++) {
    lines.push(
      `export function f${i}(a: number): string {`,
      `  return \`\${a * ${i}} of ${n}\`;`,
      "}",
      "",
    );
  }
  return [`m${n}.ts`, lines.join("\n")];
}

using files = project({
  "package.json": '{ "type": "module" }',
  "db.ts": "export function f0(): void {}",
  ...Object.fromEntries(Array.from({ length: size }, (_, n) => moduleAt(n))),
});

async function timeLoad(): Promise<number> {
  const start = performance.now();
  await patch.module(files.url("m0.ts"), { "./db.ts": Dingus.DEFAULT }, { deep: true });
  return performance.now() - start;
}

const first = await timeLoad();
const [before, times] = [heapBytes(), [] as number[]];
while (times.length < 100) times.push(await timeLoad());
const kept = heapBytes() - before;

/** The floor: what the runtime takes to import six such modules afresh. */
async function timeImports(round: number): Promise<number> {
  const start = performance.now();
  for (let n = size - 6; n < size; n++) await import(`${files.path}/m${n}.ts?${round}`);
  return performance.now() - start;
}
const floors: number[] = [];
while (floors.length < 20) floors.push(await timeImports(floors.length));

console.log(JSON.stringify({ first, later: median(times), kept, floor: median(floors) }));
