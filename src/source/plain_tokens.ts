// Reads a class's members as they were written, undoing what compilers and coverage tools add:
// `__privateGet(this, _x)` and `_x.get(this)` are `this.#_x` again, and counters are left out.

import type { Tokens } from "./tokenizer.ts";
import { isMemberName } from "./functions.ts";

/** What is known of the class that a member belongs to. */
export interface ClassFacts {
  /** Whether its instances have this key, so that `helper(this, "key")` only defines a field. */
  hasKey(key: string): boolean;
  /** The sets by which a compiler marks the instances that have its private methods. */
  brands: Set<string>;
}
/** The tokens to put in place of some, and the index at which those end. */
type Rewrite = [plain: string[], end: number] | undefined;

/** Whether the tokens from `at` on are these words. A `_` stands for any one token. */
export const spells = (
  text: (at: number) => string | undefined,
  at: number,
  words: string,
): boolean => words.split(" ").every((word, next) => word === "_" || word === text(at + next));

/** Istanbul's `cov_1a().s[0]++;`, and esbuild's `static { __name(this, "Money"); }`. */
function withoutAdditions(code: Tokens, at: number): Rewrite {
  const text = code.text.bind(code);
  if (
    spells(text, at, "static { _ ( this , _ )") && code.isString(at + 6) &&
    code.closing(at + 1) <= at + 9
  ) {
    return [[], code.after(at + 1)];
  }
  if (!text(at).startsWith("cov_") || !spells(text, at + 1, "( ) . _ [")) return undefined;
  let end = at + 5;
  while (text(end) === "[") end = code.after(end);
  return text(end) === "++" ? [[], end + (code.is(end + 1, /^[,;]$/) ? 2 : 1)] : undefined;
}

/** If a call of a compiler's helper starts at `at`, as `get(` or `(0, tslib.get)(` does, its bracket. */
function helperCallAt(code: Tokens, at: number): number | undefined {
  const text = code.text.bind(code);
  const isNamed = code.isWord(at) && !isMemberName(code, at);
  const opening = spells(text, at, "( 0 ,")
    ? code.after(at)
    : !isNamed
    ? -1
    : at + (text(at).startsWith("tslib") ? 3 : 1);
  return spells(text, opening, "( this ,") ? opening : undefined;
}

/** The brand in a compiled call of a private method: `helper(this, brand, method).call(this)`. */
export function brandsIn(code: Tokens): string[] {
  return code.all.flatMap((_, at) => {
    const opening = helperCallAt(code, at);
    const isMethod = opening !== undefined && code.text(opening + 4) === "," &&
      code.text(opening + 5) !== '"f"' &&
      spells(code.text.bind(code), code.after(opening), ". call ( this");
    return isMethod ? [code.text(opening + 3)] : [];
  });
}

function asPrivateField(code: Tokens, at: number, { hasKey, brands }: ClassFacts): Rewrite {
  const text = code.text.bind(code);
  const field = (name: string, ...more: string[]): string[] => ["this", ".", `#${name}`, ...more];
  if (code.isWord(at) && spells(text, at + 1, ". _ ( this")) {
    if (spells(text, at + 2, "get ( this )")) return [field(text(at)), at + 6];
    if (spells(text, at + 2, "set ( this ,")) return [field(text(at), "="), at + 6];
    if (brands.has(text(at))) return [[], at + 6];
  }
  const opening = helperCallAt(code, at);
  if (opening === undefined) return undefined;
  const [name, end] = [opening + 3, code.after(opening)];
  if (code.isString(name)) return hasKey(code.value(name)) ? [["("], name + 1] : undefined;
  if (!code.isWord(name) || !code.is(name + 1, /^[,)]$/)) return undefined;
  if (brands.has(text(name)) && end === name + 2) return [[], end];
  if (brands.has(text(name)) && text(end + 1) === "call") return [field(text(name), "("), end + 4];
  const isRead = end === name + 2 || code.is(name + 2, /^"[fa]"$/) ||
    /Get$/.test(text(opening - 1));
  return isRead ? [field(text(name)), end] : [field(text(name), "="), name + 2];
}

export function plainTokensOf(code: Tokens, facts: ClassFacts): string[] {
  const plain: string[] = [];
  for (let at = 0; at < code.all.length;) {
    const [tokens, end] = withoutAdditions(code, at) ?? asPrivateField(code, at, facts) ??
      [[code.text(at)], at + 1];
    plain.push(...tokens);
    at = end;
  }
  return plain;
}
