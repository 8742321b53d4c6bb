/** Writes the programs that two versions are compared on, and cuts one down to what matters. */
import { chooser } from "../support/chooser.js";
import { STORED_PLACES, STORED_VALUES, THEMES, VARIABLES } from "./vocabulary.js";

const HISTORIES = "Object.values(doubles).map(Dingus.history).join()";

/** All the lines that one with `<<a|b>>` in it stands for. */
function spellings(line) {
  const [whole, choices] = /<<(.*?)>>(?!>)/.exec(line) ?? [];
  if (!whole) return [line];
  return choices.split("|").flatMap((choice) => spellings(line.replace(whole, () => choice)));
}

/** A program is its `lines`, and the `values` of the variables in them. */
function randomProgram(pick, { first, lines, last, length = 16 }) {
  const line = (list) => pick(spellings(pick(list)));
  // A few lines to a program, each of which then comes again after others.
  const chosen = Array.from({ length: 9 }, () => line(lines));
  const values = Object.entries(VARIABLES).map(([name, all]) => [name, pick(all)]);
  return {
    values: Object.fromEntries(values),
    lines: [
      ...first ? [line(first)] : [],
      ...Array.from({ length }, () => pick(chosen)),
      ...last ? [line(last)] : [],
      HISTORIES,
    ],
  };
}

export function allPrograms() {
  const random = Object.entries(THEMES).flatMap(([name, theme]) => {
    const pick = chooser([...name].reduce((seed, char) => seed * 31 + char.charCodeAt(0) >>> 0, 7));
    return Array.from({ length: theme.count }, () => randomProgram(pick, theme));
  });
  const stored = STORED_VALUES.flatMap((value) =>
    STORED_PLACES.map((place) => ({
      values: { $options: "{}" },
      lines: [place.replace("$v", () => value)],
    }))
  );
  return [...random, ...stored];
}

/** A program as text. Its first line gives the options of `d` and `x`, if they have any. */
export function textOf({ lines, values }) {
  const fill = (line) => line.replace(/\$\w+/g, (name) => values[name] ?? name);
  const options = values.$options === "{}" ? [] : [`options = ${values.$options}`];
  return [...options, ...lines.map(fill)].join("\n");
}

/** Programs that are one step plainer, and end with the same line. */
export function* plainerThan({ lines, values }) {
  for (let at = 0; at < lines.length - 1; at++) yield { values, lines: lines.toSpliced(at, 1) };
  const used = Object.keys(values).filter((name) =>
    name === "$options" || lines.some((line) => line.includes(name))
  );
  for (const name of used) {
    const [plainest] = VARIABLES[name];
    if (values[name] !== plainest) yield { lines, values: { ...values, [name]: plainest } };
  }
}
