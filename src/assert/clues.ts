// What else in the record may explain a failed check: a repeated call, or one that went elsewhere.

import { isArray } from "../platform/builtins.ts";
import { attempt, isObject, ownValue } from "../platform/helpers.ts";
import {
  descendants,
  type Interaction,
  RESULT_KEY,
  rootOf,
  type State,
  stateOf,
} from "../state/state.ts";
import { className, INSTANCE_KIND, isPlain } from "../values/kinds.ts";
import { kindOf } from "../values/host_values.ts";
import { clip, nameOf, show } from "../values/print.ts";
import { objectsWithin } from "../match/matchers.ts";
import { findArgsMismatch, fingerprint } from "../match/compare.ts";
import { argsTest, isPlainData } from "../match/fast_path.ts";
import { showEvent, showLocation } from "../record/history.ts";

/** The calls that are the same as an earlier one, which a list of the first few may not show. */
export function showRepeats(
  calls: Interaction[],
  showCall: (call: Interaction) => string,
): string[] {
  const [firsts, lines]: [Map<string, number>, string[]] = [new Map(), []];
  for (const [at, call] of calls.slice(0, 10_000).entries()) {
    const key = attempt(() => fingerprint(call.args, (part) => show(part))) ?? "";
    const first = firsts.get(key) ?? firsts.set(key, at).get(key) as number;
    if (
      first === at ||
      !attempt(() => !findArgsMismatch((calls[first] as Interaction).args, call.args))
    ) continue;
    if (lines.push(`Call ${at + 1} repeats call ${first + 1}: ${showCall(call)}`) === 3) break;
  }
  return lines;
}

/** Whether a dingus is reached through a call, as `db.from().where` is. */
const isChained = (node: State): boolean => nameOf(node).includes(").");

export const BUILDER_HINT =
  "For a query builder, Dingus.builder() checks whole chains, whatever their order.";

/** Where the wanted call went: to a member or a result of `node`, or to its name on another result. */
export function showCallsElsewhere(node: State, pattern: unknown[] | undefined): string[] {
  const fits = pattern ? argsTest(pattern) : () => true;
  const within = new Set(descendants(node));
  // The DOM calls this on a listener that it takes for an object.
  const isListener = ({ parent, key }: State): boolean => parent === node && key === "handleEvent";
  const others = descendants(rootOf(node)).filter((other) =>
    other !== node && (within.has(other) || (other.key === node.key && node.key !== RESULT_KEY))
  );
  return others.flatMap((other) => {
    const call = other.calls?.find(({ args }) => isListener(other) || attempt(() => fits(args)));
    const fix = isListener(other)
      ? "The code took this dingus for an object. For a plain function, use Dingus.wrap(fn)."
      : `To check that, ask ${clip(nameOf(other).replaceAll("()", ".returnValue"))}.`;
    return call
      ? [[
        `But this call was made: ${clip(showEvent(nameOf(other), call))}${showLocation(call)}`,
        fix,
        ...isChained(other) && isChained(node) ? [BUILDER_HINT] : [],
      ]]
      : [];
  }).slice(0, 3).flat();
}

/** Where a call differs in an object that another call holds too, the code may have changed that. */
export function showSharedArgument(
  node: State,
  pattern: unknown[],
  asked: Interaction[],
): string[] {
  if (node.options.copyArgs) return [];
  const calls = (node.calls ?? []).slice(-20),
    held = calls.map(({ args }) => new Set<unknown>(objectsWithin(args)));
  for (const call of asked.slice(-20)) {
    for (let at = attempt(() => findArgsMismatch(pattern, call.args)); at; at = at.inner) {
      const { actual } = at;
      const isShared = (isArray(actual) || isPlain(actual)) && !stateOf(actual) &&
        calls.some((other, index) => other !== call && held[index]?.has(actual));
      if (!isShared) continue;
      return [
        "Another call holds the very object that differs, so the code may have changed it since. " +
        "To record it as it was, use the option copyArgs.",
      ];
    }
  }
  return [];
}

/** Two instances that differ in a function, as equal commands of an SDK do, can be matched by parts. */
export function showUnlikeFunctions(pattern: unknown[], call: Interaction | undefined): string[] {
  const outer = call && attempt(() => findArgsMismatch(pattern, call.args));
  let last = outer;
  while (last?.inner) last = last.inner;
  const wanted = outer?.wanted;
  if (!isObject(wanted) || kindOf(wanted) !== INSTANCE_KIND) return [];
  if (typeof last?.wanted !== "function" || stateOf(last.wanted)) return [];
  const keys = Object.keys(wanted).filter((key) =>
    ownValue(wanted, key) && isPlainData(ownValue(wanted, key))
  ).slice(0, 3);
  return [
    "A function matches only itself. To compare the rest, use " +
    `DontCare.having({ ${[`constructor: ${className(wanted)}`, ...keys].join(", ")} }).`,
  ];
}
