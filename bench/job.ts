/** Does one job with one library, and prints the figure: `job.ts <library> <job>`. */
import process from "node:process";
import { LIBRARIES, type Library } from "./libraries.ts";
import { heapBytes, nanoseconds } from "./timing.ts";

// deno-lint-ignore no-explicit-any
const host: any = globalThis;

const [name, job] = process.argv.slice(2) as [string, string];
const [specifier, adapt] = LIBRARIES[name]!;
const library: Library = await adapt(await import(specifier));

function filled(calls: number): unknown {
  const d = library.one();
  for (let i = 0; i < calls; i++) d.a(i, "x");
  return d;
}

const thousandCalls = (): unknown => host.kept = filled(1000);

/** The code under test in a whole test: six calls, two of them with a small object. */
function register(db: Record<"find" | "save" | "log", (...args: unknown[]) => unknown>): void {
  host.kept = db;
  for (const name of ["ada", "bob"]) {
    db.save({ id: db.find(name), name });
    db.log("saved", name);
  }
}

const JOBS: Record<string, () => number | undefined> = {
  call: () => nanoseconds(thousandCalls) / 1000,

  whole: () => library.whole && nanoseconds(() => library.whole!(register)),
  search(): number | undefined {
    const d = library.one();
    for (let id = 0; id < 2000; id++) d.a({ id, name: "ada" });
    const last = { id: 1999, name: "ada" };
    return library.assertCall && nanoseconds(() => library.assertCall!(d, last)) / 1000;
  },

  bytes(): number {
    filled(1000);
    const before = heapBytes();
    host.kept = Array.from({ length: 100 }, () => filled(1000));
    return (heapBytes() - before) / 100_000;
  },
};

console.log(JSON.stringify(JOBS[job]!() ?? null));
