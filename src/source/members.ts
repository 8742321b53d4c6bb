// Finds what a method, a getter or a constructor does with `this`, by its source.

import type { Tokens } from "./tokenizer.ts";
import { tokensOf } from "./functions.ts";
import { brandsIn, type ClassFacts, plainTokensOf, spells } from "./plain_tokens.ts";

export interface MemberSummary {
  /** The private fields that it uses, and the one that it returns if it does nothing else. */
  fields: string[];
  returnedField: string | undefined;
  /** How often it hands `this` on, as `register(this)` does and `Object.freeze(this)` doesn't. */
  escapes: number;
  /** How often it names anything private. */
  privateNames: number;
  /** As by `this.#count++`, `this.#cache ??= …` or `this.#queue.shift()`. */
  changesState: boolean;
  /** Whether it reads state that is kept elsewhere, as in `secrets.get(this)` or `hidden(this).id`. */
  readsOutside: boolean;
  /** The public members of `this` that it uses. Any other use of `this` is `""`. */
  uses: string[];
}
type TextAt = (at: number) => string;

function changesAt(text: TextAt, at: number): boolean {
  let end = at + 1;
  while (text(end) === ".") end += 2;
  if (end === at + 1) return false;
  if (/^(\+\+|--)$/.test(text(at - 1)) || /^(\+\+|--)$/.test(text(end))) return true;
  if (
    text(at + 2).startsWith("#") &&
    /^(shift|pop|push|splice|next)\($/.test(text(at + 4) + text(at + 5))
  ) {
    return true;
  }
  while (/^[-+*/|&?]$/.test(text(end))) end++;
  return text(end) === "=" && text(end + 1) !== "=";
}

function returnedFieldIn(tokens: string[]): string | undefined {
  const [keyword, self, dot, field, end, more] = tokens.slice(tokens.indexOf("{") + 1)
    .filter((token) => !"();".includes(token));
  const isReturned = `${keyword} ${self}${dot}${end}` === "return this.}" && more === undefined;
  return isReturned && field?.startsWith("#") && tokens[tokens.indexOf(field) + 1] !== "("
    ? field
    : undefined;
}

function summarize(code: Tokens, facts: ClassFacts): MemberSummary {
  const tokens = plainTokensOf(code, facts), text: TextAt = (at) => tokens[at] ?? "";
  const placesOf = (test: (token: string) => boolean): number[] =>
    [...tokens.keys()].filter((at) => test(text(at)));
  const [selves, privates] = [
    placesOf((token) => token === "this" || token === "super"),
    placesOf((token) => token[0] === "#"),
  ];
  const isArgument = (at: number): boolean =>
    /^[(,]this[,)]$/.test(text(at - 1) + text(at) + text(at + 1)) &&
    !/^\.(freeze|seal|preventExtensions|bind)$/.test(text(at - 3) + text(at - 2));
  return {
    fields: privates.filter((at) => text(at - 1) === "." && text(at + 1) !== "(").map(text),
    returnedField: returnedFieldIn(tokens),
    escapes: selves.filter(isArgument).length,
    privateNames: privates.length,
    changesState: selves.some((at) => text(at) === "this" && changesAt(text, at)),
    readsOutside: code.all.some((_, at) =>
      [". get ( this )", "( this ) .", "( this ) ["].some((words) =>
        spells(code.text.bind(code), at, words)
      )
    ),
    // `JSON.stringify` sees only keys.
    uses: selves.filter((at) => !spells(text, at - 4, "JSON . stringify ("))
      .map((at) => text(at + 1) === "." && text(at + 2)[0] !== "#" ? text(at + 2) : ""),
  };
}

/** Summarizes the functions of one class, and of those that it extends. */
export function summarizeMembers(
  members: unknown[],
  hasKey: ClassFacts["hasKey"],
): MemberSummary[] {
  const codes = members.map(tokensOf), brands = new Set(codes.flatMap(brandsIn));
  return codes.map((code) => summarize(code, { hasKey, brands }));
}
