// Refuses misspelt assertions and other libraries' names, such as `calledOnce`. They would
// otherwise be ordinary members, and check nothing.

import type { Key } from "../types/basic.ts";
import { Table, tableOf, wordSet } from "../platform/helpers.ts";
import { unpatched } from "../platform/unpatched.ts";
import type { State } from "../state/state.ts";
import { printedName, show } from "../values/print.ts";
import { editDistance } from "../values/suggest.ts";
import { refuseUse } from "../values/faults.ts";
import { ASSERTIONS, CONTROL_NAMES } from "../assert/assertions.ts";
import { expectMatchers } from "../assert/expect.ts";

/**
 * Other libraries' names that the word rules below would miss, listed under what to write instead.
 */
const NEAR_MISSES = tableOf({
  assertCall: "any_call any_await",
  callCount: "call_count await_count",
  calls: "call_args call_args_list await_args await_args_list mock_calls method_calls firstCall " +
    "secondCall thirdCall lastCall calledOn calledWithNew alwaysCalledWith toReturnWith " +
    "toReturnTimes lastReturnedWith nthReturnedWith",
  returnValue: "return_value returnsValue",
  sideEffect: "side_effect",
  "Dingus.answer(fn).returns(), or use returnValue": "mockReturnValue mockReturnThis returnsThis",
  "Dingus.answer(fn).resolves()": "mockResolvedValue",
  "Dingus.answer(fn).rejects()": "mockRejectedValue",
  "Dingus.answer(fn).runs()": "mockImplementation callsFake",
  "Dingus.answer(fn).callsBack()": "callsArg callsArgWith yieldsAsync",
  "Dingus.answer(fn).once.returns()": "mockReturnValueOnce",
  "Dingus.answer(fn).once.resolves()": "mockResolvedValueOnce",
  "Dingus.answer(fn).once.rejects()": "mockRejectedValueOnce",
  "Dingus.answer(fn).once.runs()": "mockImplementationOnce",
  "Dingus.reset(fn, { answers: true })": "mockReset",
  "like.assert()": "has_calls has_awaits",
  "Dingus.when()": "withArgs",
  "Dingus.reset()": "reset_mock mockClear resetHistory",
  "Dingus.attach()": "attach_mock",
  "Dingus.configure()": "configure_mock",
  "Dingus.spec()": "mock_add_spec",
  "the stop() of its patch": "mockRestore",
});
/** The words that checks of calls are made of, in any library. */
const CHECK_WORDS = wordSet(
  `assert expect should to have has be been was were is not no never zero un
  any all only call calls called uncalled invoked await awaits awaited returned resolved once twice
  thrice times count exactly with match args first second nth last more before after in order at
  least most`,
);
/**
 * The phrases that are a check even without `assert`. `calledAt` and `isCalled` are ordinary data.
 */
const CHECK_PHRASE =
  /^(to|expect) .*\bcalled|^to have .*(returned|resolved)|\b(been|not|never|should be) called|\bcalled (with|once|twice|thrice|times|before|after|exactly)/;
/** The check that some words ask for. The first that fits wins, so negatives come first. */
const CHECKS_BY_PHRASE: [RegExp, string][] = [
  [/\b(returned|resolved)\b/, "calls"],
  [/\b(not|no|never|zero|un|uncalled)\b.* with/, "assertNotCalledWith"],
  [/\b(not|no|never|zero|un|uncalled)\b/, "assertNotCalled"],
  [/\b(before|after|order|has (calls|awaits))\b/, "like.assert()"],
  [/\b(first|second|nth)\b/, "assertNthCalledWith"],
  [/\b(least|most)\b/, "callCount"],
  [/\bonce\b.* with/, "assertCalledOnceWith"],
  [/\bonce\b/, "assertCalledOnce. To check its arguments too, use assertCalledOnceWith"],
  [/\b(times|count|twice|thrice)\b/, "assertCalledTimes. For any number of calls, use assertCall"],
  [/\blast\b|^a\w+ (called|awaited) with$/, "assertCalledWith"],
  [/^/, "assertCall"],
];

const wordsOf = (name: string): string[] =>
  (name.match(/[A-Z]?[a-z]+|[A-Z]+(?![a-z])|\d+|[^_]/g) ?? []).map((word) => word.toLowerCase());

function assertionForWords(words: string[]): string | undefined {
  return CHECKS_BY_PHRASE.find(([pattern]) => pattern.test(words.join(" ")))?.[1];
}

/** Whether a name is made of the words of a check, and is about calls. `assertQueue` is not. */
function readsAsCheck([first = "", ...rest]: string[]): boolean {
  const asserts = first !== "asset" && /[as]/.test(first.slice(0, 2)) &&
    editDistance(first, "assert") <= 1;
  if (!rest.length || !(asserts || first in CHECK_WORDS)) return false;
  const text = rest.join(" ");
  if (asserts && /^(was |is |not )?called\b/.test(text)) return true;
  const isAboutCalls = asserts
    ? /call|invoked|await|returned/.test(text)
    : CHECK_PHRASE.test(`${first} ${text}`);
  return isAboutCalls && rest.every((word) => word in CHECK_WORDS || /^\d+$/.test(word));
}

/** Whether a word has a letter dropped, doubled or swapped. Another letter makes another word. */
function isTypo(word: string, right: string): boolean {
  if (word[0] !== right[0] || editDistance(word, right) > 1) return false;
  const lettersOf = (text: string): string => [...text.replace(/(.)\1+/g, "$1")].sort().join("");
  return word.length < right.length || lettersOf(word) === lettersOf(right);
}

/** The control member that this name is a typo of. A long one may be `most` edits away. */
function misspeltControl(name: string, most: number): string | undefined {
  const word = name.toLowerCase().replaceAll("_", "");
  const plain = ["returnValue", "sideEffect", "callCount"];
  const typo = plain.find((right) => isTypo(word, right.toLowerCase()));
  if (typo || /^assert(All|_all|ALL)$/.test(name)) return typo; // That is a real API, one edit away.
  // Most names have too many letters that no assertion has to be worth measuring.
  if (word.replace(/[acdehilmnorstw]/g, "").length > 2) return undefined;
  const slips = [...Object.keys(ASSERTIONS), "assertCalled"]
    .filter((right) => Math.abs(right.length - word.length) <= 2)
    .map((right) => ({ right, edits: editDistance(word, right.toLowerCase()) }))
    .filter(({ right, edits }) => edits <= (right.length > 12 ? most : 1));
  const { right } = slips.find(({ right }) => isTypo(word, right.toLowerCase())) ??
    slips.sort((a, b) => a.edits - b.edits)[0] ?? {};
  return right === "assertCalled" ? "assertCall" : right;
}

function findSpelling(name: string): string | undefined {
  if (name.includes(" ") || !/^[a-z]/.test(name)) return undefined;
  const listed = Object.keys(NEAR_MISSES)
    .find((right) => ` ${NEAR_MISSES[right]} `.includes(` ${name} `));
  if (listed) return listed;
  const words = wordsOf(name);
  if (!readsAsCheck(words)) return misspeltControl(name, 2);
  // Python's names get the fuller advice that goes with their words.
  return (!name.includes("_") && misspeltControl(name, 1)) || assertionForWords(words);
}

let knownSpellings = new Table<string>();
let spellingCount = 0;

/** The right spelling of a name that is a near miss, or else nothing. */
export function rightSpelling(name: string): string {
  if (name.length < 8 || name.length > 40) return ""; // None is outside this, and most names are.
  const known = knownSpellings[name];
  if (known !== undefined) return known;
  if (++spellingCount % 10_000 === 0) knownSpellings = new Table();
  return knownSpellings[name] = name in CONTROL_NAMES
    ? ""
    : unpatched(() => findSpelling(name)) ?? "";
}

export function refuseNearMiss(node: State, key: Key): void {
  const right = typeof key === "string" && rightSpelling(key);
  if (!right) return;
  const name = key as string;
  refuseUse(node, () => {
    const isMatcher = name in expectMatchers;
    const byExpect = isMatcher ? `Or write expect(fn).${name}(), with Dingus.matchers. ` : "";
    return `${printedName(node)} has no ${show(name)}: use ${right}. ${byExpect}If the real ` +
      `collaborator has this member, declare it: Dingus.configure(d, { ${name}: Dingus() }).`;
  });
}

/** Whether code may well assign this as a flag, as in `state.hasBeenCalled = true`. That checks nothing. */
export const isFlagName = (key: Key): boolean =>
  typeof key === "string" && !!rightSpelling(key) &&
  unpatched(() => /^(has|is|was|were|should)[A-Z]/.test(key));
