/** Times the first deep load of a process, against a plain import of the same graph. */
import { execFileSync } from "node:child_process";
import { type Project, project } from "../tests/support/project.ts";
import { modulesOfGraph, RUNTIMES } from "./graph.ts";
import { figure, median, printTable } from "./timing.ts";

const [SIZE, ROUNDS] = [200, 15];

const timed = (work: string): string =>
  `import { Dingus, patch } from "${import.meta.resolve("../mod.ts")}";
  const url = import.meta.resolve("./m0.ts"), start = performance.now();
  ${work}
  console.log(JSON.stringify(performance.now() - start));`;

const newGraph = (): Project =>
  project({
    ...modulesOfGraph(SIZE),
    "plain.js": timed("await import(url);"),
    "deep.js": timed('await patch.module(url, { "./db.ts": Dingus.DEFAULT }, { deep: true });'),
    "hook.js": timed(`process.getBuiltinModule("node:module")
      .registerHooks?.({ resolve: (specifier, context, next) => next(specifier, context) });
      await import(url);`),
  });

const rows = Object.entries(RUNTIMES).map(([name, [program = "", ...flags]]) => {
  const time = (script: string, { path }: Project): number =>
    JSON.parse(execFileSync(program, [...flags, script], { cwd: path, encoding: "utf8" }));
  function timeAfresh(script: string): number {
    using files = newGraph();
    return time(script, files);
  }
  using files = newGraph();
  const rounds = Array.from(
    { length: ROUNDS },
    () => [
      ...["plain.js", "deep.js", "hook.js"].map((script) => time(script, files)),
      ...["plain.js", "deep.js"].map(timeAfresh),
    ],
  );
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
