// Turns differences into lines of text. Each starts with `-` for wanted, `+` for got, or a space.

import { isObject, Table, tableOf } from "../platform/helpers.ts";
import { wantsColour } from "../platform/terminal.ts";
import { stateOf } from "../state/state.ts";
import { KINDS_BY_TAG } from "../values/kinds.ts";
import { kindOf } from "../values/host_values.ts";
import { BRIEF, clip, escapeCharacter, escapeInvisible, show, showArgs } from "../values/print.ts";
import { Wildcard } from "./matchers.ts";
import { ABSENT, HavingMatcher } from "./compare.ts";
import { type DiffNode, type DiffParts, MAX_DIFFERENCES } from "./differences.ts";
import { laterPlacesIn } from "./distance.ts";

/**
 * Two texts, each cut to start shortly before their first difference, and the column of that
 * difference.
 */
function excerptsAroundDifference(
  wanted: string,
  actual: string,
  print: (text: string) => string,
): [string, string, number] {
  let shared = 0;
  while (shared < wanted.length && wanted[shared] === actual[shared]) shared++;
  const start = shared > 70 ? shared - 30 : 0;
  // Such as "é" as one character and as two.
  const looksAlike = wanted.normalize("NFKC") === actual.normalize("NFKC");
  const spell = (text: string): string =>
    looksAlike ? text.replace(/[^ -~]/gu, escapeCharacter) : text;
  const cut = (text: string, end: number): string =>
    spell(print((start ? "…" : "") + text.slice(start, end)));
  const [left, right] = [wanted, actual].map((text) =>
    text.length > start + 130 ? `${cut(text, start + 120)}…` : cut(text, Infinity)
  );
  let column = 0;
  while (column < (left as string).length && left?.[column] === right?.[column]) column++;
  return [left as string, right as string, column];
}

const quoted = (text: string): string => escapeInvisible(JSON.stringify(text));

/** A line of a text that differs, with any spaces at its end made visible. */
const bareLine = (line: string): string =>
  escapeInvisible(line).replace(/(?<! ) +$/, (spaces) => "·".repeat(spaces.length)) ||
  "(empty line)";

/** Both sides of a difference that has no parts, and the column to point at, if that helps. */
export function sidesOf(
  { wanted, actual }: DiffNode,
  noun?: DiffParts["noun"],
): [string, string, column?: number] {
  const print = noun === "line" ? bareLine : quoted;
  const isUrl = (value: unknown): boolean =>
    isObject(value) && kindOf(value) === KINDS_BY_TAG["URL"];
  const isTextual = noun === "row"
    ? wanted !== ABSENT && actual !== ABSENT
    : isUrl(wanted) && isUrl(actual);
  if (isTextual && `${wanted}` !== `${actual}`) {
    return excerptsAroundDifference(`${wanted}`, `${actual}`, escapeInvisible);
  }
  if (typeof wanted === "string" && typeof actual === "string") {
    return excerptsAroundDifference(wanted, actual, print);
  }
  const side = (value: unknown): string =>
    noun === "line" && typeof value === "string" ? bareLine(clip(value)) : clip(show(value));
  const sides: [string, string] = [side(wanted), side(actual)];
  if (sides[0] !== sides[1]) return sides;
  // What tells them apart may lie in what was left out.
  const [left = "", right = ""] = [wanted, actual].map((value) =>
    typeof value === "function" && !stateOf(value)
      ? Function.prototype.toString.call(value).replace(/\s+/g, " ")
      : show(value, { ...BRIEF, depth: 20, items: 1000, values: 10_000 })
  );
  return left === right ? sides : excerptsAroundDifference(left, right, escapeInvisible);
}

const PRINT_ALIKE = "they print alike, but are not the same";

function changedLines(
  diff: DiffNode,
  indent: string,
  end: string,
  noun?: DiffParts["noun"],
): string[] {
  const [wanted, actual, column] = sidesOf(diff, noun);
  const start = indent + diff.label;
  const lines = diff.wanted === ABSENT ? [] : [`- ${start}${wanted}${end}`];
  if (diff.actual !== ABSENT) lines.push(`+ ${start}${actual}${end}`);
  if (wanted === actual) lines.push(`  ${indent}// ${PRINT_ALIKE}`);
  else if (column !== undefined && wanted.length > 24) {
    lines.push(`${" ".repeat(2 + start.length + column)}^`);
  }
  return lines;
}

/** As `changedLines`. A text that is too long to show whole gets lines for each place that differs. */
function linesForEachPlace(
  diff: DiffNode,
  indent: string,
  end: string,
  noun?: DiffParts["noun"],
): string[] {
  const { wanted, actual } = diff;
  const isLong = typeof wanted === "string" && typeof actual === "string" &&
    Math.max(wanted.length, actual.length) > 130;
  const later = (isLong ? laterPlacesIn(wanted, actual) : []).map(([w, a]) => ({
    ...diff,
    wanted: `…${(wanted as string).slice(w)}`,
    actual: `…${(actual as string).slice(a)}`,
  }));
  const lines = [diff, ...later.slice(0, MAX_DIFFERENCES - 1)].flatMap((place) =>
    changedLines(place, indent, end, noun)
  );
  return later.length < MAX_DIFFERENCES ? lines : [...lines, `  ${indent}… and more places`];
}

function equalLine({ wanted, actual, label }: DiffNode, noun: DiffParts["noun"]): string {
  if (noun === "line") return label + clip(escapeInvisible(clip(actual as string)), 100);
  const shown = wanted instanceof Wildcard && !(wanted instanceof HavingMatcher) ? wanted : actual;
  const text = show(shown, { ...BRIEF, depth: 2, items: 5 });
  return label + (text.length > 70 ? `${text.slice(0, 66)}…${text.slice(-2)}` : text);
}

/**
 * Keeps the items that differ, and `context` more on each side. Each run of others becomes its
 * length.
 */
export function foldEqualRuns<T>(
  items: T[],
  differs: (item: T) => boolean,
  context: number,
): (T | number)[] {
  const shown: (T | number)[] = [];
  for (let at = 0; at < items.length; at++) {
    const from = at;
    while (at < items.length && !differs(items[at] as T)) at++;
    const [before, after] = [from > 0 ? context : 0, at < items.length ? context : 0];
    const hidden = at - from - before - after;
    if (hidden < 2) shown.push(...items.slice(from, at));
    else shown.push(...items.slice(from, from + before), hidden, ...items.slice(at - after, at));
    if (at < items.length) shown.push(items[at] as T);
  }
  return shown;
}

export const CUT_SHORT = "The search for differences was cut short, so this may not show them all.";

/** The lines of a value that differs, for as long as `room` has any left for differences. */
export function diffLines(
  diff: DiffNode,
  room = { left: MAX_DIFFERENCES },
  indent = "",
  end = "",
  outer?: DiffParts,
): string[] {
  if (diff.isCutShort) return [...diffLines({ ...diff, isCutShort: false }, room), CUT_SHORT];
  const { inside, label, step } = diff;
  if (!inside) return room.left--, linesForEachPlace(diff, indent, end, outer?.noun);
  const { parts, noun, opens: [wanted, actual], close } = inside;
  const [only] = parts;
  if (noun === "argument" && parts.length === 1 && only?.inside) {
    return diffLines({ ...only, label: label + actual }, room, indent, close + end);
  }
  const place = outer?.noun === "item" && outer.parts.length > 3 ? step : "";
  const notes = [place, inside.note].filter(Boolean).join(", ");
  const open = (mark: string, text: string): string =>
    `${mark} ${indent}${label}${text}${notes && ` // ${notes}`}`;
  const lines = wanted === actual ? [open(" ", actual)] : [open("-", wanted), open("+", actual)];
  const [inner, comma] = [`${indent}  `, noun === "line" || noun === "row" ? "" : ","];
  const context = noun === "argument" ? 10 : noun === "line" ? 2 : noun === "entry" ? 0 : 1;
  for (const part of foldEqualRuns(parts, ({ count }) => count > 0, context)) {
    if (room.left <= 0 && typeof part !== "number" && part.count) {
      lines.push(`  ${inner}… and more differences, after the first ${MAX_DIFFERENCES}`);
      break;
    }
    if (typeof part === "number") {
      lines.push(`  ${inner}… ${part} equal ${noun === "entry" ? "entrie" : noun}s`);
    } else if (!part.count) lines.push(`  ${inner}${equalLine(part, noun)}${comma}`);
    else lines.push(...diffLines(part, room, inner, comma, inside));
  }
  return [...lines, `  ${indent}${close}${end}`];
}

/** The first difference of a call: its argument's number, the way on from there, and itself. */
export function firstDifference(
  { inside }: DiffNode,
): [argument: number, path: string, DiffNode, DiffParts["noun"]] {
  const { parts } = inside as DiffParts;
  const index = parts.findIndex(({ count }) => count);
  let [found, path, noun] = [parts[index] as DiffNode, "", "argument" as DiffParts["noun"]];
  for (let next; (next = found.inside?.parts.find(({ count }) => count)); found = next) {
    [path, noun] = [path + next.step, (found.inside as DiffParts).noun];
  }
  return [index + 1, clip(path, 80), found, noun];
}

/** One sentence in place of a diff, where a call is short and has one simple difference. */
export function shortDifference(call: DiffNode, what?: string): string | undefined {
  if (call.count !== 1) return undefined;
  const [argument, path, found, noun] = firstDifference(call);
  const [wanted, actual, column] = sidesOf(found);
  const isShort = (args: unknown): boolean => /^[^…]{0,80}$/.test(showArgs(args as unknown[]));
  const isPlainToSee = !found.inside &&
    (noun === "argument" || noun === "key" || noun === "item") &&
    (column === undefined || wanted.length + actual.length < 60);
  if (!isPlainToSee || (noun !== "argument" && !(isShort(call.wanted) && isShort(call.actual)))) {
    return undefined;
  }
  const place = `${what ?? `Argument ${argument}`} differs${path && ` at ${path}`}`;
  return `${place}: wanted ${wanted}, got ${actual}${wanted === actual ? ` (${PRINT_ALIKE})` : ""}`;
}

/** A message, in colour on a terminal. */
export function messageOf(lines: string[]): string {
  const colours = lines.length > 0 && wantsColour()
    ? tableOf({ "- ": 32, "+ ": 31 })
    : new Table<number>();
  const shown = lines.length > 300 ? [...lines.slice(0, 290), "  …", ...lines.slice(-9)] : lines;
  return shown.map((line) => {
    const colour = colours[line.slice(0, 2)];
    return colour ? `\x1b[${colour}m${clip(line, 500)}\x1b[39m` : clip(line, 500);
  }).join("\n");
}
