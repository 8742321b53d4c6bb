/** The releases, oldest first, and those of their own tests that today's library may fail. */

export const RELEASES = ["b84f613", "7f2f551", "fcbfe08", "43f7986"];
const [FIRST, SECOND, THIRD, FOURTH] = RELEASES;

/** Each is one test, by its whole name. Today's suite has the test with today's result. */
export const CHANGED_TESTS = [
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
  ...[
    ["fails with d.f(1) came after its rule's last once answer", "That is no fault."],
    ["as verifyAll, fails once with d.f(1) came after its rule's last once answer", "The same."],
    [
      "drops a once answer that it has reported when the test ends, and not before",
      "A reset keeps it.",
    ],
    [
      "throws if it counts calls, while the assertions of real APIs are members",
      "assertOnce is a member.",
    ],
    ["gets the real one, while the record has the wrap", "Only a function that compares it does."],
    [
      "reads data that all its results agree on, and lets a spec refuse a misspelt name",
      "It reads the earliest's.",
    ],
    [
      "refuses a call of another double that can only be a check, and records nothing",
      "It is not refused.",
    ],
    [
      "give the verdicts of a plain model, with and without distinct",
      "A special result falls back.",
    ],
    [
      "say so where the search for differences ends early",
      "It pins a message that the clock decided. The search counts steps.",
    ],
  ].map((row) => [[FOURTH], ...row]),
].map(([releases, test, reason]) => ({ releases, test, reason }));

const WITH_ANSWERS = "with the answers that the test set";

/**
 * Where many tests of a release share one line that has changed, that line is replaced, and those
 * tests still run. Each is the exact text, and what takes its place.
 */
export const CHANGED_LINES = [
  ...[
    [THIRD, "The set-up and the code have parted in 2 places", `Found 2 problems ${WITH_ANSWERS}`],
    [THIRD, "/in 25 places", "/25 problems"],
    [THIRD, "parted in 1 place", `Found 1 problem ${WITH_ANSWERS}`],
    [
      FOURTH,
      "verify(subject); // Each fault is reported once.",
      "Dingus.resetAll(), verify(subject);",
    ],
  ].map(([release, was, now]) => ({ release, file: "tests/verify_test.ts", was, now })),
  // This test reads whatever is installed, so it must skip the clients that only today's tests use.
  // It fails on a file of openai's with the release's own library too.
  ...[FIRST, SECOND].map((release) => ({
    release,
    file: "tests/scanner_test.ts",
    was: "^(node|lodash)",
    now: "^(node|lodash|openai|kysely|knex|drizzle|@supabase|@google-cloud)",
  })),
];
