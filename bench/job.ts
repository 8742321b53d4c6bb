/** Does one job with one library, and prints the figure: `job.ts <library> <job>`. */
import process from "node:process";
import { LIBRARIES, type Library } from "./libraries.ts";
import { median, nanoseconds } from "./timing.ts";

// deno-lint-ignore no-explicit-any
const host: any = globalThis;

const [name, job] = process.argv.slice(2) as [string, string];
const [specifier, adapt] = LIBRARIES[name]!;
const start = performance.now();
const module = await import(specifier);
const importTime = performance.now() - start;
const library: Library = adapt(module);

function filled(calls: number): unknown {
  const d = library.one();
  for (let i = 0; i < calls; i++) d.a(i, "x");
  return d;
}

function heapBytes(): number {
  if (!host.Bun) return host.gc(), process.memoryUsage().heapUsed;
  host.Bun.gc(true);
  return host.process.getBuiltinModule("bun:jsc").heapStats().heapSize;
}

function typical(): void {
  const d = host.kept = library.three();
  for (let i = 0; i < 4; i++) d.a(i, "x");
  for (let i = 0; i < 3; i++) d.b(i), d.c();
}
const thousandCalls = (): unknown => host.kept = filled(1000);

const JOBS: Record<string, () => number | undefined> = {
  typical: () => nanoseconds(typical),
  call: () => nanoseconds(thousandCalls) / 1000,
  sustained: () => nanoseconds(thousandCalls, median) / 1000,
  patch(): number | undefined {
    const target = { a(): void {} };
    return library.patch && nanoseconds(() => library.patch!(target));
  },
  filter(): number | undefined {
    if (!library.count) return undefined;
    const d = filled(10_000);
    return nanoseconds(() => {
      if (library.count!(d, 5000) !== 1) throw new Error(`${name} miscounted its calls`);
    }) / 1000;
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
