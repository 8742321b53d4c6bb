// Runs the ordinary programs, and random ones, on a release and on today's library, and compares
// all that they see. Its arguments are the release's name and the path of its `mod.ts`.
import process from "node:process";
import { pathToFileURL } from "node:url";
import { inspect } from "node:util";
import { expect } from "expect";
import * as today from "../../mod.ts";
import { project, runtime } from "../support/project.ts";
import { CORRECTED_LINES, RELEASES } from "./corrections.js";
import { ORDINARY_PROGRAMS } from "./ordinary.js";
import { chooser, MODULES, programFor } from "./programs.js";

const [COUNT, LOAD_EVERY] = [2000, 16];
const [release, path] = process.argv.slice(2);
const released = await import(pathToFileURL(path).href);
const AsyncFunction = (async () => {}).constructor;
process.on("unhandledRejection", () => {}); // The programs drop most of their promises.
const modules = project({ "package.json": '{ "type": "module" }', ...MODULES });

/** A value as text, without the number of an unnamed dingus. */
function describe(value, { settled, pending }) {
  if (value === settled || value === pending) return "that very promise";
  if (value instanceof Promise) return value.catch(() => {}), "a promise";
  const shown = value?.constructor?.name === "RecordedCall" ? ["a call", value.args] : value;
  return inspect(shown, { depth: 6, breakLength: Infinity }).replace(/dingus_\d+|\n +at .*/g, "");
}

/** What a promise gives within a few turns. One of the programs' own never settles. */
async function settle(value) {
  let outcome = "pending";
  Promise.resolve(value).then((value) => outcome = [value], (error) => outcome = error?.name);
  for (let turn = 0; turn < 12; turn++) await null;
  return outcome;
}

/** What each line gives or throws, and how often a getter has used `d.probe` by then. */
function outcomesOf({ setUp, lines }, library) {
  const tried = lines.map((line) =>
    `try { gave = describe((${line}), { settled, pending }); }
    catch (error) { gave = "threw " + error?.name; }
    out.push(gave + "; probed ".repeat(probe.callCount));`
  );
  const code = `let gave; const out = []; ${setUp} ${
    tried.join("\n")
  } patch.stopAll(); return out;`;
  const scope = { ...library, describe, settle, expect, subject: modules.url("subject.js") };
  return new AsyncFunction(...Object.keys(scope), code)(...Object.values(scope));
}

const corrections = CORRECTED_LINES.filter(({ releases }) => releases.includes(release));
const met = new Map();
const count = (correction) => met.set(correction, (met.get(correction) ?? 0) + 1);

function restated(text) {
  for (const correction of corrections) {
    const right = correction.restate?.(text) ?? text;
    if (right !== text) count(correction);
    text = right;
  }
  return text;
}

/**
 * Gives the first difference that no correction covers. A line that meets a corrected result is
 * taken out and the program is run again, so that all its other lines are compared too.
 */
async function differenceIn({ setUp, lines }) {
  const [before, after] = [
    await outcomesOf({ setUp, lines }, released),
    await outcomesOf({ setUp, lines }, today),
  ];
  const at = before.findIndex((outcome, at) =>
    outcome !== after[at] && restated(outcome) !== after[at]
  );
  if (at < 0) return undefined;
  const difference = {
    line: lines[at],
    earlier: [setUp.split(";")[0], ...lines.slice(0, at)].join("\n"),
    before: before[at],
    after: after[at],
  };
  const correction = corrections.find(({ covers }) => covers?.(difference));
  if (!correction || at === lines.length - 1) return difference;
  count(correction);
  return differenceIn({ setUp, lines: lines.toSpliced(at, 1) });
}

let broken = 0;
for (const [name, [releases, run]] of Object.entries(ORDINARY_PROGRAMS)) {
  for (const library of releases.includes(release) ? [released, today] : []) {
    try {
      await run(library);
    } catch (error) {
      broken++;
      console.log(`${library === today ? "Today's library" : release} fails "${name}": ${error}`);
    }
  }
}

const pick = chooser(20261221 + RELEASES.indexOf(release));
for (let i = 0; i < COUNT; i++) {
  const difference = await differenceIn(programFor(release, pick, i % LOAD_EVERY === 0));
  if (!difference || ++broken > Number(process.env.SHOW ?? 3)) continue;
  const { earlier, line, before, after } = difference;
  console.log(`${earlier}\n> ${line}\n  gave ${before}\n  gives ${after}\n`);
}
modules[Symbol.dispose]();

const corrected = [...met.values()].reduce((sum, count) => sum + count, 0);
console.log(
  `${release} in ${runtime}: ${broken} broke. The other programs, of ${COUNT} random ones, ran alike to their ` +
    `end, apart from ${corrected} lines that met a corrected result.`,
);
const unmet = corrections.filter((one) => !met.has(one));
for (const { wrong } of unmet) console.log(`Listed in vain: ${wrong}`);
process.exitCode = broken || unmet.length ? 1 : 0;
