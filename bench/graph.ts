/** A project of modules for the benchmarks of loading, and how each runtime runs a script. */
import { NODE } from "./timing.ts";

/** Module `n` imports `2n + 1` and `2n + 2`, so this one is five steps below the subject. */
const USER_OF_DB = 31;

function moduleAt(n: number, size: number): [string, string] {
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

export const modulesOfGraph = (size: number): Record<string, string> => ({
  "package.json": '{ "type": "module" }',
  "db.ts": "export function f0(): void {}",
  ...Object.fromEntries(Array.from({ length: size }, (_, n) => moduleAt(n, size))),
});

export const RUNTIMES: Record<string, string[]> = {
  Deno: ["deno", "run", "-A", "--v8-flags=--expose-gc"],
  Bun: ["bun", "run"],
  Node: [NODE, "--no-warnings", "--expose-gc"],
};
