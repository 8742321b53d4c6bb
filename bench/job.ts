/** Does one job with one library, and prints the figure: `job.ts <library> <job>`. */
import process from "node:process";
import { LIBRARIES, type Library } from "./libraries.ts";
import { heapBytes, median, nanoseconds } from "./timing.ts";

// deno-lint-ignore no-explicit-any
const host: any = globalThis;

const [name, job] = process.argv.slice(2) as [string, string];
const [specifier, adapt] = LIBRARIES[name]!;
const start = performance.now();
const module = await import(specifier);
const importTime = performance.now() - start;
const library: Library = await adapt(module);

function filled(calls: number): unknown {
  const d = library.one();
  for (let i = 0; i < calls; i++) d.a(i, "x");
  return d;
}

function typical(): void {
  const d = host.kept = library.three();
  for (let i = 0; i < 4; i++) d.a(i, "x");
  for (let i = 0; i < 3; i++) d.b(i), d.c();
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
  typical: () => nanoseconds(typical),
  call: () => nanoseconds(thousandCalls) / 1000,
  sustained: () => nanoseconds(thousandCalls, median) / 1000,
  patch(): number | undefined {
    const target = { a(): void {} };
    return library.patch && nanoseconds(() => library.patch!(target));
  },
  whole: () => library.whole && nanoseconds(() => library.whole!(register)),
  search(): number | undefined {
    const d = library.one();
    for (let id = 0; id < 2000; id++) d.a({ id, name: "ada" });
    const last = { id: 1999, name: "ada" };
    return library.assertCall && nanoseconds(() => library.assertCall!(d, last)) / 1000;
  },
  import: () => importTime,
  bytes(): number {
    filled(1000);
    const before = heapBytes();
    host.kept = Array.from({ length: 100 }, () => filled(1000));
    return (heapBytes() - before) / 100_000;
  },
};

console.log(JSON.stringify(JOBS[job]!() ?? null));
