/** Times the jobs whose cost could grow too fast, at a usual size and at ten times that or more. */
import { execFileSync } from "node:child_process";
import { figure, printTable } from "./timing.ts";

const RUNTIMES = { Deno: ["deno", "run", "-A", "--v8-flags=--expose-gc"], Bun: ["bun", "run"] };
type Row = [label: string, small: number, large: number];

const [inDeno = [], inBun = []] = Object.values(RUNTIMES).map(([program = "", ...flags]): Row[] =>
  JSON.parse(
    execFileSync(program, [...flags, "growth_job.ts"], {
      cwd: import.meta.dirname,
      encoding: "utf8",
    }),
  )
);
printTable(
  ["Job, small and large", "Deno, small", "Deno, large", "Bun, small", "Bun, large"],
  inDeno.map((
    [label, ...figures],
    at,
  ) => [label, ...[...figures, inBun[at]![1], inBun[at]![2]].map(figure)]),
);
