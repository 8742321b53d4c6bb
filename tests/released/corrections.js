/** The releases, and every way in which today's library may differ from one of them. */

export const RELEASES = ["b84f613", "7f2f551", "fcbfe08"];
const [FIRST, SECOND, THIRD] = RELEASES;
const WITH_ANSWERS = "with the answers that the test set";

/** Tests of a release that pin a message, or a result that was wrong. Today's suite has each. */
export const CORRECTED_TESTS = [
  [[FIRST], "lets an assigned member win, while the recorder keeps the nine", "There are more."],
  [
    [FIRST],
    "throws at a near miss, read or written, with the right spelling",
    "assertCalledOnce has become an assertion.",
  ],
  [[FIRST], "refuses what it can't patch, changing nothing", "Bun can patch a namespace."],
  [
    [FIRST],
    "lists the imports when a specifier is not one of them",
    'Bun resolves "./mailer" to mailer.ts, and so does a load.',
  ],
  [
    [SECOND],
    "is independent of another on the same member, or on a base class",
    "An earlier spy records a call that a later one answers.",
  ],
  [[SECOND], "is independent of another on an object, member by member", "The same."],
  [[FIRST, SECOND], "shows the part at which two long strings differ", "It pins a message."],
  [
    [FIRST, SECOND],
    "names the cause and the fix",
    "A dingus was refused as a module, and now stands for it.",
  ],
  [[THIRD], 'is refused with "assigning imports[…].beta"', "A constant getter was refused."],
  [
    [THIRD],
    "is refused where only another name is imported, and left where both are",
    "An export was refused because another had the same value.",
  ],
  [
    [THIRD],
    "doesn't record a call that holds a matcher, which leads to the earliest match",
    "It stands for every match.",
  ],
  [[FIRST, SECOND], "prints as it was written", "It pins the text of DontCare.where in a message."],
].map(([releases, test, reason]) => ({ releases, test, reason }));

/** Messages that many tests of a release pin, and that read otherwise today. Those tests still run. */
export const RESTATED_MESSAGES = [
  {
    release: THIRD,
    file: "tests/verify_test.ts",
    restate: (source) =>
      source
        .replace(
          /The set-up and the code have parted in 2 places/,
          `Found 2 problems ${WITH_ANSWERS}`,
        )
        .replace("/in 25 places", "/25 problems")
        .replaceAll("parted in 1 place", `Found 1 problem ${WITH_ANSWERS}`),
  },
];

/** Whether a check finds a matching call that it missed. For a negative check, that is a failure. */
function nowMatches({ line, before, after }) {
  if (line.includes("assertNotCalledWith")) return after === "threw AssertionError";
  if (line.includes(".assertCall(") && after.includes("a call")) return true; // Or an earlier one.
  return before === "threw AssertionError" || (before === "false" && after === "true") ||
    +after > +before;
}

const wasRefused = ({ before, after }) =>
  before === "threw TypeError" && !after.startsWith("threw");

/**
 * The same for random programs. Each is one `wrong` result. `covers` gets the `line` that differs,
 * what it gave `before` and gives `after`, and the `earlier` lines. Where the wrong result is a
 * piece of text, `restate` puts the right one in its place instead.
 */
export const CORRECTED_LINES = [
  {
    releases: [FIRST],
    wrong: "calls(name) missed the calls of a member that is a named or a shared dingus.",
    covers: ({ line, before, after }) =>
      /^[de]\.calls\("(named|two|send)"/.test(line) && Number(after) > Number(before),
  },
  {
    releases: [FIRST],
    wrong: "An instance with no keys didn't match an equal one, and so missed its rule.",
    covers: ({ line, earlier, before }) =>
      line.startsWith("d.byKey") && before === "<Dingus d.byKey()>" &&
      !earlier.includes(`when(d.byKey, ${line.slice(8)}`),
  },
  {
    releases: [SECOND],
    wrong: "cellCount and calledAt were refused, and defaultProps was absent.",
    covers: (one) => /^d\.(cellCount|calledAt|defaultProps)/.test(one.line) && wasRefused(one),
  },
  {
    releases: [SECOND],
    wrong: "Another rule's result, or an instance's member, was taken for a skipped call.",
    covers: ({ line, before, after }) =>
      /^(Dingus\.when\(d\.table.*drop|d\.Model\.save)\.assertNotCalled/.test(line) &&
      before === "threw AssertionError" && after === "undefined",
  },
  {
    releases: [SECOND],
    wrong: "Under copyArgs, an instance with private fields matched no equal one.",
    covers: (one) =>
      one.earlier.includes("copyArgs") && /price|new (Money|User)/.test(one.line) &&
      nowMatches(one),
  },
  {
    releases: [SECOND],
    wrong: "A matcher in an instance spoilt a getter, so that nothing matched it.",
    covers: (one) => one.line.includes("new User(DontCare") && nowMatches(one),
  },
  {
    releases: [SECOND],
    wrong: "An effect's promise was swapped for another, though it held no Dingus.DEFAULT.",
    covers: ({ before, after }) => before === "a promise" && after === "that very promise",
  },
  {
    releases: [SECOND],
    wrong: "A rule for an instance with no keys won over that for the very object.",
    covers: ({ line, earlier, after }) =>
      line.startsWith("d.byKey") &&
      earlier.includes(`when(d.byKey, ${line.slice(8)}.returnValue = ${after}`),
  },
  {
    releases: [SECOND],
    wrong: "calls(name) added those of a patch that had ended.",
    covers: ({ line, before, after }) => line.startsWith('d.calls("send"') && +after < +before,
  },
  {
    releases: [SECOND, THIRD],
    wrong: "Equal instances differed by a toString that shows nothing private.",
    covers: (one) => one.line.includes("new Tags") && nowMatches(one),
  },
  {
    releases: RELEASES,
    wrong: "A rule's result that the code never got seemed unused, though that table was dropped.",
    covers: ({ line, earlier, after }) =>
      /^Dingus\.when\(d\.table, "\w+"\)\.returnValue\.drop/.test(line) &&
      after.startsWith("threw") &&
      earlier.includes(`d.table(${/"\w+"/.exec(line)}).drop()`),
  },
  {
    releases: [THIRD],
    wrong: "A call with a matcher stood only for the earliest result.",
    covers: ({ line, earlier, after }) =>
      line.startsWith("x.table(DontCare).drop") && /^x\.table\("\w+"\)\.drop\(\)/m.test(earlier) &&
      ["true", "threw AssertionError"].includes(after),
  },
  {
    releases: [THIRD],
    wrong: "verify reported a fault again.",
    covers: ({ line, earlier, before, after }) =>
      line.startsWith("Dingus.verify") && earlier.includes(line) &&
      before === "threw AssertionError" && after === "undefined",
  },
  {
    releases: [THIRD],
    wrong: "A replacement with a getter, an instance's fields or an equal export was refused.",
    covers: (one) => /get port|class \{|onError|EventEmitter/.test(one.line) && wasRefused(one),
  },
  {
    releases: [THIRD],
    wrong: "A history printed a home-made matcher by its inspect label.",
    restate: (text) => text.replace(/(?<!')\beven\b/g, "Object()"),
  },
  {
    releases: [THIRD],
    wrong: "Two equal calls differed in their order.",
    covers: ({ line, before, after }) =>
      line.includes('e.calls("()", call)') && before.startsWith("[") && after.startsWith("[") &&
      JSON.parse(after).every((count, at) => count >= JSON.parse(before)[at]),
  },
];
