/** Does the jobs of `growth.ts` in this runtime, and prints their rows. */
import { createRequire } from "node:module";
import { Dingus, patch } from "../mod.ts";
import { project } from "../tests/support/project.ts";
import { modulesOfGraph } from "./graph.ts";
import { CONTENTS, graphOf, HOLDERS } from "../tests/support/graphs.js";
import { heapBytes, median, milliseconds } from "./timing.ts";

const { Window } = createRequire(import.meta.resolve("../tests/"))("happy-dom");
const thrice = (measure: () => number): number => median([measure(), measure(), measure()]);

function timeFailure(wanted: unknown, actual: unknown): number {
  const f = Dingus("f");
  f(actual);
  return milliseconds(() => {
    try {
      f.assertCall(wanted);
    } catch {
      return;
    }
    throw new Error("The check should have failed");
  });
}

function timeNodes(size: number): number {
  const { document } = new Window();
  document.body.innerHTML = `<ul>${"<li><button>Go</button></li>".repeat(size)}</ul>`;
  const [first, second] = document.querySelectorAll("button");
  return timeFailure(first, second);
}

/** Microseconds for a call with one of the arguments that a distinct dingus has had before. */
function timeCall(make: (n: number) => unknown, size: number): number {
  const f = Dingus("f", {}, { distinct: true });
  for (let n = 0; n < size; n++) f(make(n));
  const values = Array.from({ length: 4000 }, (_, n) => make(n % size));
  return milliseconds(() => values.forEach((value) => f(value))) / 4;
}

/** Runs and answers this many queries, and then checks and verifies them. */
async function timeChains(size: number): Promise<[ms: number, kilobytes: number]> {
  const db = Dingus.builder("db"), [heap, start] = [heapBytes(), performance.now()];
  Dingus.chain(db, (db) => db.from("users").select()).resolves([]);
  for (let id = 0; id < size; id++) await db.from("users").select("name").eq("id", id);
  Dingus.chain(db, (db) => db.eq("id", 7)).assertCalledOnce();
  Dingus.verify(db);
  const figures: [number, number] = [performance.now() - start, (heapBytes() - heap) / 1000];
  return Dingus.reset(db), figures;
}
await timeChains(3000);
const chains = [await timeChains(1000), await timeChains(10_000)];

class Point {
  constructor(readonly x: number, readonly y = 0) {}
}
const pointsUpTo = (size: number): Point[] => Array.from({ length: size }, (_, x) => new Point(x));

function timeInstances(size: number): number {
  const [f, points] = [Dingus("f", {}, { distinct: true }), pointsUpTo(size)];
  return milliseconds(() => points.forEach((point) => f(point)));
}

function timeSets(size: number): number {
  const [f, wanted] = [Dingus("f"), new Set(pointsUpTo(size).reverse())];
  f(new Set(pointsUpTo(size)));
  return milliseconds(() => f.assertCall(wanted));
}

function timeRules(size: number): number {
  const db = Dingus("db");
  return milliseconds(() => {
    for (let id = 0; id < size; id++) Dingus.when(db.user, { id }).returnValue.name = `user ${id}`;
  });
}

async function timeFreshLoad(size: number): Promise<number> {
  using files = project(modulesOfGraph(size));
  const start = performance.now();
  await patch.module(files.url("m0.ts"), {}, { fresh: true });
  return performance.now() - start;
}
await timeFreshLoad(30);
const loads = [await timeFreshLoad(30), await timeFreshLoad(300)];

const row = (label: string, sizes: number[], measure: (size: number) => number): unknown[] => [
  label,
  ...sizes.map((size) => thrice(() => measure(size))),
];
console.log(JSON.stringify([
  row("Distinct calls with 80 and 800 instances (ms)", [80, 800], timeInstances),
  row("A Set of 80 and 800 instances, in another order (ms)", [80, 800], timeSets),
  row("50 and 500 rules with a result each (ms)", [50, 500], timeRules),
  ["A fresh load of 30 and 300 modules (ms)", ...loads],
  ["1,000 and 10,000 chains of a builder (ms)", ...chains.map(([ms]) => ms)],
  ["The heap that those keep (KB)", ...chains.map(([, kilobytes]) => kilobytes)],
  ...Object.entries(HOLDERS).map(([name, hold]) =>
    row(
      `A failure on 30 and 300 linked objects: ${name} (ms)`,
      [30, 300],
      (size) => timeFailure(graphOf(size, hold), graphOf(size, hold, { odd: size - 3 })),
    )
  ),
  row("A failure on two buttons, among 200 and 2,000 (ms)", [200, 2000], timeNodes),
  ...Object.entries(CONTENTS).map(([name, make]) =>
    row(
      `A distinct call after 40 and 4,000 others: ${name} (µs)`,
      [40, 4000],
      (size) => timeCall(make, size),
    )
  ),
]));
