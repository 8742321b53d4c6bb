// Runs random programs on a release and on today's library, and compares all that they see.
// Its arguments are the release's name and the path of its `mod.ts`.
import process from "node:process";
import { inspect } from "node:util";
import * as today from "../../mod.ts";
import { CORRECTED_LINES, RELEASES } from "./corrections.js";
import { chooser, programFor, SET_UP } from "./programs.js";

const COUNT = 2000;
const [release, path] = process.argv.slice(2);
const released = await import(path);
const AsyncFunction = (async () => {}).constructor;

/** A value as text, without the number of an unnamed dingus. */
function describe(value, { settled, pending }) {
  if (value === settled || value === pending) return "that very promise";
  if (value instanceof Promise) return value.catch(() => {}), "a promise";
  const shown = value?.constructor?.name === "RecordedCall" ? ["a call", value.args] : value;
  return inspect(shown, { depth: 6 }).replace(/dingus_\d+|\n +at .*/g, "");
}

/** What each line gives or throws. */
function outcomesOf({ options, lines }, library) {
  const tried = lines.map((line) =>
    `try { out.push(describe((${line}), { settled, pending })); }
    catch (error) { out.push("threw " + error?.name); }`
  );
  const code = `const out = [], options = ${options}; ${SET_UP} ${tried.join("\n")}
    patch.stopAll(); return out;`;
  const scope = { ...library, describe };
  return new AsyncFunction(...Object.keys(scope), code)(...Object.values(scope));
}

const pick = chooser(20261221 + RELEASES.indexOf(release));
const counts = { same: 0, corrected: 0, broken: 0 };
for (let i = 0; i < COUNT; i++) {
  const program = programFor(release, pick);
  const [before, after] = [await outcomesOf(program, released), await outcomesOf(program, today)];
  // Later lines may differ only because this one did.
  const at = before.findIndex((outcome, at) => outcome !== after[at]);
  const difference = {
    line: program.lines[at],
    sofar: [program.options, ...program.lines.slice(0, at + 1)].join("\n"),
    before: before[at],
    after: after[at],
  };
  const isCorrected = at >= 0 &&
    CORRECTED_LINES.some(({ releases, covers }) =>
      releases.includes(release) && covers(difference)
    );
  counts[at < 0 ? "same" : isCorrected ? "corrected" : "broken"]++;
  if (at >= 0 && !isCorrected && counts.broken <= 3) {
    console.log(`${difference.sofar}\n  gave ${before[at]}\n  gives ${after[at]}\n`);
  }
}
console.log(
  `${release}: of ${COUNT} random programs, ${counts.same} ran alike, ${counts.corrected} met a ` +
    `corrected result, and ${counts.broken} broke.`,
);
process.exitCode = counts.broken ? 1 : 0;
