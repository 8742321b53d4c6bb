/** Times the same fresh load, again and again, as a suite does that loads in `beforeEach`. */
import { execFileSync } from "node:child_process";
import { project } from "../tests/support/project.ts";
import { modulesOfGraph, RUNTIMES } from "./graph.ts";
import { figure, median, printTable } from "./timing.ts";

const [SIZE, LOADS, ROUNDS] = [100, 30, 5];

using files = project({
  ...modulesOfGraph(SIZE),
  "repeat.js": `import { patch } from "${import.meta.resolve("../mod.ts")}";
    import { heapBytes } from "${import.meta.resolve("./timing.ts")}";
    const times = [];
    let heap;
    while (times.length < ${LOADS}) {
      const start = performance.now();
      await patch.module(import.meta.resolve("./m0.ts"), {}, { fresh: true });
      if (times.push(performance.now() - start) === 1) heap = heapBytes();
    }
    console.log(JSON.stringify([times[1], times.at(-1), (heapBytes() - heap) / ${LOADS - 1}]));`,
});

const rows = Object.entries(RUNTIMES).map(([name, [program = "", ...flags]]) => {
  const options = { cwd: files.path, encoding: "utf8" } as const;
  const rounds = Array.from(
    { length: ROUNDS },
    (): number[] => JSON.parse(execFileSync(program, [...flags, "repeat.js"], options)),
  );
  const at = (column: number): number => median(rounds.map((round) => round[column]!));
  const ratio = `**${(at(1) / at(0)).toFixed(1)}**`;
  return [name, ratio, `${figure(at(0))} ms`, `${figure(at(1))} ms`, `${figure(at(2) / 1000)} KB`];
});
printTable(["Repeated loads", "Times as long", "Load 2", `Load ${LOADS}`, "Heap per load"], rows);
