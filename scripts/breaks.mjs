// The deliberate breaks of `mutations.mjs`. Each is a piece of `mod.ts` that occurs once, however it
// is wrapped, and what to put in its place. A third part names the test that must notice under Node,
// for what the suite can't reach in Bun.

const disposal = ["tests/patch_targets_test.ts", "dispose"];
const modules = (name) => ["tests/system/modules.ts", name];
const frameworks = (name) => ["tests/system/frameworks.ts", name];
const matchers = ["tests/system/matchers.ts", "bun test"];

/** Finds a piece of code with any spacing, and with any comma that wrapping has left at an end. */
export function patternFor(piece) {
  const parts = piece.match(/\w+|\S/g).map((token, at) =>
    (!at ? "" : /[)\]}]/.test(token) ? "[\\s,]*" : "\\s*") +
    token.replace(/\W/, "\\$&")
  );
  return new RegExp(parts.join(""), "g");
}

export const BREAKS = [
  // Resetting, verifying, waiting and order
  ["if (this.#since < clock.resetAt) {", "if (this.#since < 0) {"],
  [
    "clock.resetAt = ++clock.now; clock.rewrites++;",
    "clock.resetAt = ++clock.now;",
  ],
  [
    "this.#calls = this.#accesses = this.#recordExtras = undefined;",
    "this.#calls = this.#accesses = undefined;",
  ],
  ["if (rule.firstMatch) return true;", "return true;"],
  ["hasAnswer(node) || hasOwnAnswer ||", "hasAnswer(node) ||"],
  ["else if (rules.some(isWhenRule))", "else if (false)"],
  ["if (result !== false) return end", "if (true) return end"],
  ["if (!isOver) cancelPause =", "if (false) cancelPause ="],
  ["earlier.order < later.order", "true", matchers],
  ["(nth ?? -calls.length) !== -1 ||", ""],
  [
    "if (readBack(target, key, property.value) === property.value) return undo;",
    "return undo;",
  ],
  // Matching
  [
    "a === b || (a !== a && b !== b)",
    "a == b || (a !== a && b !== b)",
  ],
  ["hasOnlyVisibleState(value) ? INSTANCE_KIND : undefined", "INSTANCE_KIND"],
  ["hasOnlyVisibleState(value) ? INSTANCE_KIND : undefined", "undefined"],
  ["!kind || kind !== comparableKind(actual)", "!kind"],
  ["return kind.content || kind.blank ? kind : undefined", "return kind"],
  ["makers.every(isNative) &&", "makers.every(Boolean) &&"],
  ["ownKeys(found).length <= 1", "ownKeys(found).length <= 2"],
  ["if (left.length !== right.length) return false;", ""],
  ["for (const key of actualKeys) {", "for (const key of []) {"],
  ['"message", "cause", "errors"', '"message", "cause"'],
  ['wanted["length"] !== actual["length"] ? here', "false ? here"],
  ["partners.delete(partner)", "partners.has(partner)"],
  ["if (wanted === ABSENT || actual === ABSENT)", "if (wanted === ABSENT)"],
  [
    "stateOf(actual)?.members ?? actual; const { keys }",
    "actual; const { keys }",
  ],
  [
    "moves.push({ seeker: candidate.seeker, givesUp: { candidate, to: move } });",
    "",
  ],
  ["?? (yield* comparePrivate(wanted, actual))", ""],
  [
    "!reader.field && findDerivedMismatch(first, readWith(reader, wanted))",
    "false",
  ],
  [
    "&& fields.every((name) => readers.some(({ field }) => field === name))",
    "",
  ],
  ["if (isStdMatcher(value)) {", 'if ("equals" in value) {'],
  ["if (actualKeys.length !== keys.length) return false;", ""],
  ["if (actualKeys[i] !== keys[i]) return undefined;", ";"],
  ["Object.getOwnPropertySymbols(actual).length ? undefined : true", "true"],
  ["if (!isSimple(actual, prototype)) return undefined;", ""],
  // Assertions
  ["nth < 0 ? calls.length - 1 : nth - 1", "nth < 0 ? 0 : nth - 1"],
  ["concerned.length === times;", "concerned.length >= times;"],
  ["({ pattern, not: true })", "({ pattern })"],
  ["!Number.isInteger(args[0]) ||", ""],
  ["calls.length === 1 ? calls[0]", "calls.length >= 1 ? calls[0]"],
  ["if (explain) fail(explain(), self);", ""],
  [
    "a.place === b.place && kindShown(a.event) === kindShown(b.event)",
    "a.place === b.place",
  ],
  ["(preset) => Object.is(preset, value)", "() => true"],
  ["start <= spare; start++", "start < Math.max(spare, 1); start++"],
  ["if (child.size) clock.rewrites++;", ""],
  ["append(errorsThrownBy(node), error);", ";"],
  [
    "return returned ? picked.filter(hasReturned) : picked;",
    "return picked;",
    matchers,
  ],
  [
    "!asPatched(() => expectation.equals(actual, theirs, equalityTester))",
    "!!findMismatch(wanted, actual)",
    matchers,
  ],
  // Checks that could not look
  [
    "if (holdsPlainFunction(node, key)) refusePlainFunction(node, key); const found",
    "const found",
  ],
  ["calls.length ? [] : reached", "[]"],
  ["plainFunctionKeysOf(parent)[key] = true;", ";"],
  ["else if (child) addOutsideMember(parent, key, child);", ""],
  [
    "if (!answersForMembers(root)) return root.calls ?? NO_CALLS;",
    "return root.calls ?? NO_CALLS;",
  ],
  ["node && !calls.length ? skippedCallTo(node) : undefined", "undefined"],
  ["if (node.parent) refuseSkippedCall(node.parent, node.key);", ""],
  ["refuseSkippedCall(node, name);", ""],
  ["asked.memberSource?.has(next) ||", ""],
  ["&& !unmatchedBuiltArg(call, built)", ""],
  ["&& !unmatchedBuiltArg(call, builtArgs)", ""],
  ["matched > call.order", "matched === Infinity"],
  ["of built) callsByTests.add(call);", "of built);"],
  ["if (!place.recordsElsewhere || !isCall(event)) continue;", "continue;"],
  ["refuseIncomparable(pattern, valuesOf(call, claim));", ";"],
  [
    "readsAsCheck(words) ? assertionForWords(words) :",
    "false ? assertionForWords(words) :",
  ],
  ["{ get, set: refuseControl }", "{ get }"],
  ["checkCount(action, args, count);", ""],
  ["if (value === undefined) refuseNearMissOn(handle, key);", ""],
  // Right programs
  ["if (readings) return readings.get(read);", ""],
  ["field || !holdsMatcher", "true"],
  ["clock.isPaused = true;", ""],
  [".filter(({ code }) => !CHANGES_STATE.test(code))", ""],
  ["rules.find((rule) => namesThem(rule) && fits(rule)) ?? first", "first"],
  ["!unpatched(() => isSettledWithout(given, DEFAULT))", "true"],
  ['defineProperty(later, "then", dataProperty(then, false));', ""],
  ['kind !== "new")) continue;', "kind)) continue;"],
  ["endMembership(node, key, property.value);", ""],
  ["this.result && this.#calls || []", "[]"],
  ["return domTestStep > 3;", "return false;"],
  ["behindDoubles(found.value)", "found.value"],
  ["[views.behind(value)]", "[value]"],
  ["afterAnswer: recordOnEarlierSpy,", ""],
  ["if (handle.hasWrappedFunction) {", "if (false) {"],
  ['return typeof real === "object" && real !== null;', "return false;"],
  ["&& !unmatchedBuiltArg(b.event, builtArgs.get(a) ?? [])", ""],
  // distinct
  [
    "index.get(print)?.find((result) => !findMismatch(result.args, args))",
    "index.get(print)?.[0]",
  ],
  ["node.distinct && isPatternCall(node, self, args)", "false"],
  ["if (differs) return false;", ""],
  ["reachedWithSameArgs(a.node, b.node, isStandIn) &&", ""],
  ["[...given, ...made]", "made"],
  // Diffs
  ["nearest.sort(([a], [b]) => a - b)", "nearest"],
  ["canDrop && drop.w >= add.w", "canDrop"],
  ["return inHistory ? text : escapeInvisible(text);", "return text;"],
  [
    "if (some || node || matcherTestOf(wanted)) return some;",
    "if (some || node) return undefined;",
  ],
  ["if (inHistory || stateOf(predicate))", "if (stateOf(predicate))"],
  [
    "return !differsInHiddenContent(expectation, rules, wanted, actual);",
    "return true;",
    matchers,
  ],
  // Answers
  ["if (rules && first.isOnce)", "if (false)"],
  ["if (!answer.verb) return;", "return;"],
  ["!rule.isBlank && ", ""],
  ["return mayFallBack ?", "return false ?"],
  ["if (node.behavior?.isAnswer) node.behavior = undefined;", ""],
  // Patching and restoring
  ["for (const other of [...covering].reverse()) other.undo?.();", ""],
  ["for (const other of covering) other.undo = other.applyChange();", ""],
  ["forEachInReverse(plan.layers.slice(0, applied), removeLayer);", ""],
  [
    "restores(byDefining, own)",
    "restores(byDefining, own && dataProperty(own.value))",
  ],
  ["if (wasDeleted) (node.described ??= new Table())[key] = null;", ""],
  ["return await result;", "return result;"],
  ["if (!pending) end();", ""],
  [
    "if (!isInOrder && property?.configurable && kept.has(key)) remove(key);",
    "",
  ],
  ["if (since !== syncCount) syncImports();", ""],
  ["if (needsSync) syncImports();", ""],
  [
    "if (real) builtin.shown = getOwnPropertyDescriptor(builtin.target, builtin.key);",
    "",
  ],
  ["(seen === MARKER || seen === UNREADABLE)", "true"],
  [
    "tryToWrite(write, target, key, property) && isRestored(target, key, former, patched)",
    "tryToWrite(write, target, key, property)",
  ],
  ["if (node && clock.now !== since) forgetEvents(node, since);", ""],
  ["?? changeBy(byAssigning, target, key, property)", ""],
  ["!(property.value >= target.length)", "false"],
  ['if (type === "Headers" && value === undefined) return remove(key);', ""],
  [
    "if (!get) return planMember(site, key, spy.proxy);",
    "return planMember(site, key, spy.proxy);",
  ],
  [
    "key in CONTROLS ? hasRealMember(inner, key) : hasMember(inner, key)",
    "hasMember(inner, key)",
  ],
  ["key === PROMISIFY && isCallable(node)", "false"],
  ["if (!undo) putItemBack?.();", "", frameworks("jsdom")],
  ["{ value: usableAt(key, value) }", "{ value }", disposal],
  [
    "|| key in FRAMEWORK_PROBE_NAMES",
    '|| key === "then"',
    frameworks("starts and stops"),
  ],
  [
    '"use strict"; // Even in a sloppy bundle, where',
    "//",
    frameworks("lists a dingus"),
  ],
  // Modules
  [
    "for (const importer of importers.get(path) ?? []) graph.affected.add(importer);",
    "",
  ],
  ["if (known?.source === source) return known;", "if (known) return known;"],
  ["checkReached(resolve, subject, request, graph);", ""],
  ["if (!given.node) checkPresets(resolve, given, copiedFiles);", ""],
  ["request.fresh ? graph.entered :", "false ? graph.entered :"],
  ["checkAliases(real, replacement);", ""],
  ["joinDefault(replacement);", ""],
  ["if (!first || second) return;", "return;"],
  ["followVariables(replacement, update);", ""],
  ["if (problem) refuse(", "if (false) refuse("],
  [
    "|| replaced.get(idOf(copy, link))?.hasRun === false",
    "",
    modules("overruled"),
  ],
  ["(isModule || holder[name] === namespace[name])", "isModule"],
  ["breaksBehindProxy(real) ?", "false ?"],
  ["[...reached].some((id) => replaced.has(id) || copies.has(id))", "false"],
  ["assertStandInsRan(loader.resolve, load);", "", modules("went elsewhere")],
  [
    "checkHookable(copy, ask(copy.file.url, copy.file.url).format);",
    "",
    modules("under node_modules"),
  ],
  [
    "for (const node of descendants(root)) node.behavior ??= behavior;",
    "",
    modules("stay real in Bun"),
  ],
];
