import process from "node:process";
import { fileURLToPath } from "node:url";

export const NODE: string = fileURLToPath(
  import.meta.resolve("../tests/node_modules/node/bin/node"),
);

// deno-lint-ignore no-explicit-any
const host: any = globalThis;

/** The size of the heap after a collection. */
export function heapBytes(): number {
  if (!host.Bun) return host.gc(), process.memoryUsage().heapUsed;
  host.Bun.gc(true);
  return host.process.getBuiltinModule("bun:jsc").heapStats().heapSize;
}

export function median(values: number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1]!;
}

export function milliseconds(work: () => unknown): number {
  const start = performance.now();
  work();
  return performance.now() - start;
}

/** Nanoseconds for one run of `work`, from the fastest of 15 batches that each take 20 ms or more. */
export function nanoseconds(work: () => unknown): number {
  let size = 1;
  const batch = (): number =>
    milliseconds(() => {
      for (let i = 0; i < size; i++) work();
    });
  while (batch() < 20 || batch() < 20) size *= 2;
  return Math.min(...Array.from({ length: 15 }, batch)) / size * 1e6;
}

/** Three significant digits, with thousands marked. */
export function figure(value: number): string {
  return value.toLocaleString("en-US", { maximumSignificantDigits: 3 });
}

export function printTable(header: string[], rows: string[][]): void {
  for (const row of [header, header.map(() => "---"), ...rows]) {
    console.log(`| ${row.join(" | ")} |`);
  }
  console.log();
}
