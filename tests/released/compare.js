// Runs every generated program on two versions of the library, and compares all that they see. Its
// arguments are the paths of the older `mod.ts` and of the newer. A line may fail on the older and
// hold on the newer. Any other difference is cut down to the fewest lines that show it, and those
// must be a program of `differences.txt`, with the very results that are listed there.
import { readFileSync } from "node:fs";
import process from "node:process";
import { pathToFileURL } from "node:url";
import { project, runtime } from "../support/project.ts";
import { hasFailed, outcomesOf } from "./outcomes.js";
import { allPrograms, plainerThan, textOf } from "./programs.js";
import { MODULES } from "./scope.js";

const [older, newer] = await Promise.all(
  process.argv.slice(2, 4).map((path) => import(pathToFileURL(path).href)),
);
process.on("unhandledRejection", () => {}); // The programs drop most of their promises.
const modules = project(MODULES);
const results = new Map();

/** For each line, what it gave and what it gives. */
async function compare(text) {
  if (results.has(text)) return results.get(text);
  const was = await outcomesOf(text, older, modules.url);
  const now = await outcomesOf(text, newer, modules.url);
  return results.set(text, was.map((outcome, at) => ({ was: outcome, now: now[at] }))).get(text);
}
const differs = ({ was, now }) => was !== now;
/** Runners differ in the class of their errors, so an entry names none. */
const entryOf = (text, { was, now }) =>
  `${text}\n  was ${was}\n  now ${hasFailed(now) ? "a failure" : now}`;

/** The plainest program whose last line, and no earlier one, ends otherwise than it held. */
async function cutDown(program) {
  for (const plainer of plainerThan(program)) {
    const lines = await compare(textOf(plainer));
    const isLastAlone = lines.findIndex(differs) === lines.length - 1;
    if (isLastAlone && !hasFailed(lines.at(-1).was)) return cutDown(plainer);
  }
  return program;
}

const [found, mended] = [new Set(), new Set()];

/** A line that differs is taken out, and the program is run again, so that all others are compared. */
async function check(program, original = program) {
  const lines = await compare(textOf(program));
  const at = lines.findIndex(differs);
  if (at < 0) return;
  if (hasFailed(lines[at].was)) {
    mended.add(original);
    if (process.env.VERBOSE) console.log(`No longer fails so: ${program.lines[at]}`);
  } else {
    const text = textOf(await cutDown({ ...program, lines: program.lines.slice(0, at + 1) }));
    found.add(entryOf(text, (await compare(text)).at(-1)));
  }
  if (program.lines.length > 1) {
    await check({ ...program, lines: program.lines.toSpliced(at, 1) }, original);
  }
}

const programs = allPrograms();
for (const program of programs) await check(program);

const listed = readFileSync(new URL("differences.txt", import.meta.url), "utf8")
  .replace(/^#.*\n/gm, "").trim().split(/\n\n+/).filter(Boolean);
const problems = [...found].filter((entry) => !listed.includes(entry))
  .map((entry) => `Not listed:\n${entry}`);
for (const entry of listed) {
  const text = entry.split("\n  was ")[0];
  const seen = entryOf(text, (await compare(text)).at(-1));
  if (seen !== entry) problems.push(`Listed with other results than these:\n${seen}`);
}
modules[Symbol.dispose]();

for (const problem of problems) console.log(`${problem}\n`);
console.log(
  `In ${runtime}, of ${programs.length} programs, ${mended.size} have a line that failed and ` +
    `no longer does so. ${listed.length} differences are listed, and ${problems.length} are not.`,
);
process.exit(problems.length ? 1 : 0);
