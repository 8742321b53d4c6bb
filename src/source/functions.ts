// Reads a function's own source, for what the language doesn't tell about it.

import { ownValue } from "../platform/helpers.ts";
import { Tokens } from "./tokenizer.ts";

export const sourceOf = (code: unknown): string => Function.prototype.toString.call(code);

export const tokensOf = (code: unknown): Tokens => new Tokens(sourceOf(code), "function.ts");

export function isClassSyntax(value: unknown): boolean {
  return typeof value === "function" && ownValue(value, "prototype") !== undefined &&
    /^class\b/.test(sourceOf(value));
}

export function isNative(code: unknown): boolean {
  return typeof code === "function" && /\[native code\]\s*\}\s*$/.test(sourceOf(code));
}

/** Whether the token at `at` is the name of a member, as `b` is in `a.b`. */
export const isMemberName = (code: Tokens, at: number): boolean => code.text(at - 1) === ".";

/**
 * Whether a function names `Dingus.DEFAULT`: in full, minified as in `e.DEFAULT`, or as a bare
 * `DEFAULT`. `Mode.DEFAULT` is something else, and so is a `DEFAULT` that the function declares or
 * computes with.
 */
export function spellsDefault(given: unknown): boolean {
  if (!sourceOf(given).includes("DEFAULT")) return false;
  const code = tokensOf(given);
  const uses = code.all.flatMap(({ text }, at) => text === "DEFAULT" ? [at] : []);
  const isDeclaredHere = uses.some((at) =>
    code.is(at - 1, /^(const|let|var|,)$/) && code.text(at + 1) === "=" && code.text(at + 2) !== "="
  );
  return uses.some((at) =>
    isMemberName(code, at)
      ? code.is(at - 2, /Dingus\w*$/) ||
        (code.is(at - 2, /^[\w$]{1,2}$/) && !isMemberName(code, at - 2))
      : !isDeclaredHere && !code.is(at - 1, /^[-+*/%]$/) && !code.is(at + 1, /^[-+*/%.[]$/)
  );
}
