/** Does the jobs of `growth.ts` in this runtime, and prints their rows. */
import { createRequire } from "node:module";
import { Dingus } from "../mod.ts";
import { CONTENTS, graphOf, HOLDERS } from "../tests/support/graphs.js";
import { median, milliseconds } from "./timing.ts";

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

const row = (label: string, sizes: number[], measure: (size: number) => number): unknown[] => [
  label,
  ...sizes.map((size) => thrice(() => measure(size))),
];
console.log(JSON.stringify([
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
