/** Times the first deep load of a process, against a plain import of the same graph. */
import { execFileSync } from "node:child_process";
import { type Project, project } from "../tests/support/project.ts";
import { figure, median, NODE, printTable } from "./timing.ts";

const [SIZE, ROUNDS] = [200, 15];
/** Module `n` imports `2n + 1` and `2n + 2`, so this one is five steps below the subject. */
const USER_OF_DB = 31;

function moduleAt(n: number): [string, string] {
  const imports = [2 * n + 1, 2 * n + 2].filter((next) => next < SIZE).map((next) =>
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

const timed = (work: string): string =>
  `import { Dingus, patch } from "${import.meta.resolve("../mod.ts")}";
  const url = import.meta.resolve("./m0.ts"), start = performance.now();
  ${work}
  console.log(JSON.stringify(performance.now() - start));`;

const newGraph = (): Project =>
  project({
    "package.json": '{ "type": "module" }',
    "db.ts": "export function f0(): void {}",
    ...Object.fromEntries(Array.from({ length: SIZE }, (_, n) => moduleAt(n))),
    "plain.js": timed("await import(url);"),
    "deep.js": timed('await patch.module(url, { "./db.ts": Dingus.DEFAULT }, { deep: true });'),
    "hook.js": timed(`process.getBuiltinModule("node:module")
      .registerHooks?.({ resolve: (specifier, context, next) => next(specifier, context) });
      await import(url);`),
  });

const RUNTIMES = {
  Deno: ["deno", "run", "-A"],
  Bun: ["bun", "run"],
  Node: [NODE, "--no-warnings"],
};

const rows = Object.entries(RUNTIMES).map(([name, [program = "", ...flags]]) => {
  const time = (script: string, { path }: Project): number =>
    JSON.parse(execFileSync(program, [...flags, script], { cwd: path, encoding: "utf8" }));
  function timeAfresh(script: string): number {
    using files = newGraph();
    return time(script, files);
  }
  using files = newGraph();
  const rounds = Array.from({ length: ROUNDS }, () => [
    ...["plain.js", "deep.js", "hook.js"].map((script) => time(script, files)),
    ...["plain.js", "deep.js"].map(timeAfresh),
  ]);
  const at = (column: number): number => median(rounds.map((round) => round[column]!));
  const ratio = (a: number, b: number): string => (at(a) / at(b)).toFixed(1);
  return [
    name,
    `**${ratio(1, 0)}**`,
    `${figure(at(1))} ms`,
    `${figure(at(0))} ms`,
    name === "Bun" ? "–" : ratio(2, 0),
    ratio(4, 3),
  ];
});
printTable([
  "First deep load",
  "Times as long",
  "Load",
  "Plain import",
  "An empty hook",
  "On new files",
], rows);
