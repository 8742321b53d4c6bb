/** Finds the public names that no generated program uses. */
import { allPrograms, textOf } from "./programs.js";

/** The exported values of a `mod.ts`, and the members and options that its public types declare. */
function publicNamesIn(source) {
  const code = source.replace(/\/\*[^]*?\*\//g, "");
  const types = code.match(/^export (interface \w+.*\{\n[^]*?^\}|type \w+[^]*?;\n(?=\S|\n))/gm);
  const member = /^ {2,4}(?:readonly |get )?(\w+)\??[<(:]|\{ (\w+)\?: /gm;
  const withoutParameters = types.map((type) => type.replace(/\(\n[^]*?\n {2}\)/g, "()"));
  return new Set([
    ...[...code.matchAll(/^export const (\w+)/gm)].map(([, name]) => name),
    ...[...withoutParameters.join("\n").matchAll(member)].map(([, a, b]) => a ?? b),
  ]);
}

export function unusedNamesIn(source, programs = allPrograms()) {
  const words = new Set(programs.flatMap((program) => textOf(program).match(/\w+/g)));
  return [...publicNamesIn(source)].filter((name) => !words.has(name));
}
