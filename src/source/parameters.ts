// Finds what a function does with one of its parameters, by its source.

import type { Fn } from "../types/basic.ts";
import type { Tokens } from "./tokenizer.ts";
import { isMemberName, tokensOf } from "./functions.ts";
import { spells } from "./plain_tokens.ts";

/** What a function does with a parameter, leaving out tests of whether it is there or of its type. */
interface ParameterUses {
  /** Whether it compares it with an object, or reads a private field: a Proxy would show there. */
  tellsApart: boolean;
  /** The members that it reads, as `query` in `db.query()`. */
  members: string[];
  /** Whether it calls it or hands it on, and whether it does so in an inner function. */
  isUsedWhole: boolean;
  isUsedLater: boolean;
}

/** The index of the name of a function's parameter, and of the end of all its parameters. */
function findParameter(code: Tokens, position: number): [name: number, end: number] {
  const first = code.text(0) === "async" && code.text(1) !== "=" ? 1 : 0;
  if (code.isWord(first) && code.text(first + 1) === "=") return [position ? -1 : first, first + 2];
  const isClass = code.text(0) === "class" && code.text(1) !== "(";
  const opening = code.all.findIndex(({ text, depth }, at) =>
    text === "(" && (isClass ? depth === 1 && code.text(at - 1) === "constructor" : !depth)
  );
  if (opening < 0) return [-1, 0];
  const end = code.closing(opening);
  let at = opening + 1;
  for (let left = position; left && at < end; at = code.after(at)) {
    if (code.text(at) === ",") left--;
  }
  return [at < end ? at : -1, end + (code.text(end + 1) === "=" ? 2 : 0)];
}

const PRIMITIVE_START = /^(["'`\d!-]|(null|undefined|void|true|false)$)/;
const LOOKUPS = /^(has|get|delete|includes|indexOf|is)$/;

/** If the token at `at` is one side of `===`, `!=` or the like, the nearest token of the other. */
function otherSideOf(code: Tokens, at: number): number | undefined {
  if (code.is(at + 1, /^[!=]$/) && code.text(at + 2) === "=") {
    return at + (code.text(at + 3) === "=" ? 4 : 3);
  }
  if (code.text(at - 1) !== "=" || !code.is(at - 2, /^[!=]$/)) return undefined;
  return at - (code.is(at - 3, /^[!=]$/) ? 4 : 3);
}

function noteUse(code: Tokens, at: number, uses: ParameterUses, isInInner: boolean): void {
  const dot = code.text(at + 1) === "?" ? at + 2 : at + 1;
  const isCalled = code.is(at + 1, /^[([]$/) ||
    (code.text(dot) === "." && !code.is(dot + 1, /^[^([]/));
  if (code.text(dot) === "." && !isCalled) {
    if (code.text(dot + 1).startsWith("#")) uses.tellsApart = true;
    else uses.members.push(code.text(dot + 1));
    return;
  }
  const other = isCalled ? undefined : otherSideOf(code, at);
  const isLookedUp = !isCalled && code.text(at - 1) === "(" && code.is(at - 2, LOOKUPS) &&
    isMemberName(code, at - 2);
  const isTested = !isCalled && (code.is(at - 1, /^(!|typeof)$/) ||
    code.is(at + 1, /^([&?]|instanceof)$/) ||
    (code.text(at - 2) === "if" && code.text(at + 1) === ")"));
  if (other !== undefined) {
    uses.tellsApart ||= !code.is(at - 1, /^(!|typeof)$/) && !code.is(other, PRIMITIVE_START);
  } else if (isLookedUp || (code.text(at - 1) === "in" && code.text(at - 2).startsWith("#"))) {
    uses.tellsApart = true;
  } else if (!isTested) {
    uses.isUsedWhole = true;
    uses.isUsedLater ||= isInInner;
  }
}

/** `fields` are the private ones of the argument, which a compiler reads as in `get(db, _size)`. */
export function usesOfParameter(fn: Fn, position: number, fields: string[]): ParameterUses {
  const uses: ParameterUses = {
    tellsApart: false,
    members: [],
    isUsedWhole: false,
    isUsedLater: false,
  };
  const code = tokensOf(fn);
  const [name, end] = findParameter(code, position);
  let isInInner = false;
  for (let at = end + 1; code.isWord(name) && at < code.all.length; at++) {
    isInInner ||= code.text(at) === "function" || code.text(at - 1) + code.text(at) === "=>";
    if (code.text(at) !== code.text(name) || isMemberName(code, at)) continue;
    const isFieldRead = spells(code.text.bind(code), at - 1, "( _ ,") &&
      fields.includes(`#${code.text(at + 2)}`);
    if (isFieldRead) uses.tellsApart = true;
    else noteUse(code, at, uses, isInInner);
  }
  return uses;
}
