// Finds which imports a TypeScript module surely uses as values. A compiler may drop any other.

import { Tokens } from "../source/tokenizer.ts";
import type { ImportLink } from "./scanner.ts";

const BEFORE_TYPE = /^([:<|&]|as|satisfies|implements|extends|keyof)$/;

/** Whether a word may name something else there: a variable, parameter, key, field or method. */
function mayDeclare(code: Tokens, at: number): boolean {
  if (code.is(at - 1, /^(typeof|const|let|var|function|class|enum|get|set|static)$/)) return true;
  if (code.text(at + 1) === "(") return code.is(code.closing(at + 1) + 1, /^[{:]$/);
  const isListed = code.is(at - 1, /^([{[(,;}]|\.\.\.)$/) || !!code.all[at]?.startsLine;
  return code.is(at + 1, /^[:?=<!]$/) || (isListed && code.text(at + 1) !== ".");
}

/**
 * The names that a TypeScript module surely uses as values, so that no compiler drops their import.
 * `Mailer` may be a type, by its case, so it counts only in `Mailer()` or `new Mailer`.
 */
export function valuesUsedIn(source: string, path: string, links: ImportLink[]): Set<string> {
  const code = new Tokens(source, path);
  const [used, doubted] = [new Set<string>(), new Set<string>()];
  const namespaces = links.flatMap(({ bound }) => bound).filter(([theirs]) => theirs === "*");
  let isInImport = false;
  code.all.forEach(({ text, depth }, at) => {
    if (text === "import" && !depth && !code.is(at + 1, /^[(.]$/)) isInImport = true;
    else if (isInImport) isInImport = depth > 0 || !code.isString(at);
    if (isInImport || !code.isWord(at) || code.text(at - 1) === ".") return;
    if (mayDeclare(code, at)) doubted.add(text);
    let end = at + 1;
    while (code.text(end) === ".") end += 2;
    const mayBeType = /^[^a-z]/.test(text) || code.is(at - 1, BEFORE_TYPE) ||
      namespaces.some(([, ours]) => ours === text);
    if (!mayBeType || code.text(end) === "(" || code.text(at - 1) === "new") used.add(text);
  });
  for (const name of doubted) used.delete(name);
  return used;
}
