// Breaks a copy of the library on purpose, one way at a time, and fails unless the suite notices.
import { spawnSync } from "node:child_process";
import { cpSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import process from "node:process";
import { filesIn, install, suite } from "./tools.mjs";

/** Each is a piece of `mod.ts` that occurs once, and what to put in its place. */
const MUTATIONS = [
  // The matcher
  [
    "wanted === actual || Object.is(wanted, actual)",
    "wanted == actual || Object.is(wanted, actual)",
  ],
  ["kind === OPAQUE || kind !== kindOf(actual)", "kind !== kindOf(actual)"],
  ["kind === OPAQUE || kind !== kindOf(actual)", "kind === OPAQUE"],
  ["&& isBuiltIn(a) && isBuiltIn(b)", ""],
  ["if (left.length !== right.length) return false;", ""],
  ["for (const key of actualKeys) {", "for (const key of []) {"],
  ['"message", "cause", "errors"', '"message", "cause"'],
  ['wanted["length"] !== actual["length"] ? here', "false ? here"],
  ["partners.delete(partner)", "partners.has(partner)"],
  ["if (wanted === ABSENT || actual === ABSENT)", "if (wanted === ABSENT)"],
  ["stateOf(actual)?.members ?? actual", "actual"],
  ["moves.push({ guest: seat.guest, leaves: { seat, to: move } });", ""],
  // The assertions
  ["differInArgs(pattern, calls.at(-1)!.args)", "differInArgs(pattern, calls[0]!.args)"],
  ["if (calls.length !== 1) {", "if (calls.length < 1) {"],
  ["if (node.calls) fail(", "if (node.calls?.[1]) fail("],
  ["calls.length === 1 ? calls[0]", "calls.length >= 1 ? calls[0]"],
  ["if (explain) fail(explain());", ""],
  ["a.place === b.place && kindShown(a.event) === kindShown(b.event)", "a.place === b.place"],
  ["(place.preset !== undefined && Object.is(place.preset, value))", "place.preset !== undefined"],
  ["start <= spare; start++", "start < Math.max(spare, 1); start++"],
  ["if (child.size) clock.reshapes++;", ""],
  // Restoring
  ["for (const above of [...covering].reverse()) above.undo!();", ""],
  ["for (const above of covering) above.undo = above.apply();", ""],
  ["unwind(plan.layers.slice(0, applied), removeLayer);", ""],
  ['write(before, "restore");', 'write(before && dataProperty(before.value), "restore");'],
  ["if (wasDeleted) (node.described ??= new Table())[key] = null;", ""],
  ["return await result;", "return result;"],
  ["if (!pending) end();", ""],
  ["if (!kept.has(key) || dictionary.isStale(value, inOrder))", "if (!kept.has(key))"],
  ["syncNamedImports(plan, since);", "syncNamedImports(plan);"],
  ["if (real) swap.shown = getOwnPropertyDescriptor(swap.target, swap.key);", ""],
];

install(".", "tests");
const folder = mkdtempSync(join(tmpdir(), "dingus-"));
const tests = suite().filter((file) => !/scanner|third_party/.test(file));
for (const file of ["mod_test.ts", "deps.ts", "tsconfig.json", ...filesIn("tests", /\.ts$/)]) {
  cpSync(file, join(folder, file));
}
symlinkSync(resolve("tests/node_modules"), join(folder, "tests/node_modules"));

function passes(source) {
  writeFileSync(join(folder, "mod.ts"), source);
  const { status, error } = spawnSync("bun", ["test", "--bail", ...tests], {
    cwd: folder,
    timeout: 60_000,
  });
  if (error) throw error;
  return status === 0;
}

try {
  const source = readFileSync("mod.ts", "utf8");
  if (!passes(source)) throw new Error("The suite fails even with nothing broken.");
  const missed = MUTATIONS.filter(([piece, broken]) => {
    if (source.split(piece).length !== 2) throw new Error(`Not in mod.ts exactly once: ${piece}`);
    return passes(source.replace(piece, () => broken));
  });
  for (const [piece, broken] of missed) console.log(`Missed: ${piece} → ${broken || "nothing"}`);
  console.log(
    `The suite caught ${MUTATIONS.length - missed.length} of ${MUTATIONS.length} breaks.`,
  );
  process.exitCode = missed.length ? 1 : 0;
} finally {
  rmSync(folder, { recursive: true });
}
