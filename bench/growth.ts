/** Shows how the library's costs grow with the size of the work. */
import { Dingus, DontCare, isolate, like } from "../mod.ts";
import { figure, milliseconds, printTable } from "./timing.ts";

function play(d: Dingus, calls: number): Dingus {
  for (let i = 0; i < calls; i += 2) d.a(i, "x"), d.b(i);
  return d;
}

/** Each job prepares for a size, and gives the work to time. */
const JOBS: [string, number, (size: number) => () => unknown][] = [
  ["record calls", 100_000, (size) => () => play(Dingus(), size)],
  ["filter calls", 100_000, (size) => {
    const d = play(Dingus(), size);
    return () => d.calls("a", DontCare, "x");
  }],
  ["`like`", 100_000, (size) => {
    const [actual, expected] = [play(Dingus(), size), play(Dingus(), size)];
    return () => like.assert(actual, expected);
  }],
  ["`like`, `anyOrder`", 100_000, (size) => {
    const [actual, expected] = [play(Dingus(), size), play(Dingus(), size)];
    return () => like.assert(actual, expected, { anyOrder: true });
  }],
  ["`isolate` members, and restore", 1000, (size) => {
    const target = Object.fromEntries(Array.from({ length: size }, (_, i) => [`m${i}`, i]));
    return () => isolate(target, "m0").stop();
  }],
];

const rows = JOBS.map(([name, small, prepare]) => {
  const [few, many] = [small, small * 10].map((size) =>
    Math.min(...Array.from({ length: 3 }, () => milliseconds(prepare(size))))
  ) as [number, number];
  return [name, figure(small), `${figure(few)} ms`, `${figure(many)} ms`, figure(many / few)];
});
printTable(["Job", "n", "Time for n", "For 10 n", "Growth"], rows);
