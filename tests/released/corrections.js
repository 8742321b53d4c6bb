/** The releases, and every way in which today's library may differ from one of them. */

const [FIRST, SECOND] = ["b84f613", "7f2f551"];
export const RELEASES = [FIRST, SECOND];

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
  [RELEASES, "shows the part at which two long strings differ", "It pins a message."],
  [
    RELEASES,
    "names the cause and the fix",
    "A dingus was refused as a module, and now stands for it.",
  ],
  [RELEASES, "prints as it was written", "It pins the text of DontCare.where in a message."],
].map(([releases, test, reason]) => ({ releases, test, reason }));

/** The same for random programs. `covers` gets the first line that differs, and all up to it. */
export const CORRECTED_LINES = [
  {
    releases: [FIRST],
    reason: "calls(name) found nothing for a member that records elsewhere.",
    covers: ({ line, before, after }) =>
      /calls\("(named|two|send)"/.test(line) && Number(after) > Number(before),
  },
  {
    releases: [FIRST],
    reason: "An instance with no keys didn't match an equal one.",
    covers: ({ line, sofar }) =>
      line.startsWith("d.byKey") && !sofar.includes(`when(d.byKey, ${line.slice(8)}`),
  },
  {
    releases: [SECOND],
    reason: "Ordinary names were refused, or absent.",
    covers: ({ line, before }) =>
      /cellCount|calledAt|defaultProps/.test(line) && before === "threw TypeError",
  },
  {
    releases: [SECOND],
    reason: "Comparing ran getters that copies lack, that a matcher spoils, or that call a dingus.",
    covers: ({ sofar }) =>
      /copyArgs[^]*(price|new (Money|User))|new User\(DontCare|Meter/.test(sofar),
  },
  {
    releases: [SECOND],
    reason: "A promise was swapped, or came late, though it held no Dingus.DEFAULT.",
    covers: ({ line, sofar, after }) =>
      after === "that very promise" || (line.includes("seen.length") && sofar.includes("async")),
  },
  {
    releases: [SECOND],
    reason: "Another rule's result, or an instance's member, was taken for a skipped call.",
    covers: ({ line, before }) =>
      /(drop|save)\.assertNotCalled/.test(line) && before === "threw AssertionError",
  },
  {
    releases: [SECOND],
    reason: "A rule for an instance with no keys won over that for the very object.",
    covers: ({ line, sofar }) =>
      line.startsWith("d.byKey") && /keyA\)\.r/.test(sofar) && /keyB\)\.r/.test(sofar),
  },
  {
    releases: [SECOND],
    reason: "calls(name) added those of a patch that had ended.",
    covers: ({ line, before, after }) => line.includes('calls("send"') && +after < +before,
  },
];
