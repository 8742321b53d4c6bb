// Says which dinguses an expression of the test's stands for. Most stand only for themselves. But:
// - Under `distinct`, `db.table(DontCare).drop` stands for the `drop` of every table.
// - `wrap.connect.returnValue` stands for whatever the real `connect` gave.
// - `Dingus.when(db.table, "users").returnValue`, if no call has got it, also stands for what the
//   matching calls got instead.

import { attempt, isObject, isPromise } from "../platform/helpers.ts";
import { refuse } from "../platform/unpatched.ts";
import { resultArgs, standInTest } from "../state/seams.ts";
import { fixedValueOf, type Rule } from "../state/answer.ts";
import {
  descendants,
  type Interaction,
  isDeclared,
  parentOf,
  RESULT_KEY,
  rootOf,
  sharesResult,
  type State,
  stateOf,
} from "../state/state.ts";
import { clip, nameOf } from "../values/print.ts";
import { filterMatching, holdsMatcher } from "../match/matchers.ts";
import { argsTest } from "../match/fast_path.ts";
import { Thrown } from "./events.ts";
import { ownMember } from "./members.ts";
import { noteRuleChecked, usageOf } from "./usage.ts";

/** Whether a dingus is a pattern, or a member of one. It is in no record, and code never gets it. */
export const isPattern = (node: State): boolean => standInTest.get(rootOf(node)) !== undefined;

/** A result, and an argument list that gives it. */
type GivenResult = [args: unknown[], result: State];

function resultGivenBy(callee: State, { outcome }: Interaction): State | undefined {
  // An async spec gives its usual result in a promise.
  const given = isPromise(outcome)
    ? stateOf(fixedValueOf(callee)) ?? callee.result
    : stateOf(outcome);
  return given && !isPattern(given) ? given : undefined;
}

/** The results that calls gave, up to the event numbered `until`. */
export function givenResultsOf(callee: State, until = Infinity): GivenResult[] {
  return (callee.calls ?? []).flatMap((call): GivenResult[] => {
    const result = call.order <= until && resultGivenBy(callee, call);
    return result ? [[call.args, result]] : [];
  });
}

/** The results of the calls that match a pattern. Also those for such arguments that no call has given. */
export function resultsMatching(callee: State, pattern: unknown[], until?: number): State[] {
  const fits = argsTest(pattern);
  const made = (callee.edges ?? []).flatMap(({ key, node }): GivenResult[] => {
    const args = key === RESULT_KEY && resultArgs.get(node);
    return args ? [[args, node]] : [];
  });
  // These have their arguments as they were at the call, which the code may since have changed.
  const exact = new Map(made.filter(([args]) => !holdsMatcher(args)).map((one) => [one[1], one]));
  const given = givenResultsOf(callee, until).filter(([, result]) => !exact.has(result));
  const general = made.filter(([args, result]) => !exact.has(result) && attempt(() => fits(args)));
  const matching = filterMatching([...exact.values(), ...given], ([args]) => fits(args));
  return [...new Set([...matching, ...general].map(([, result]) => result))];
}

/** The rule whose `returnValue` this is, if no call has got it. */
function unusedRuleOf(result: State): Rule | undefined {
  const rules = result.parent?.rules?.filter((rule) => rule.result === result) ?? [];
  return rules.some((rule) => usageOf(rule).wasAsked) ? undefined : rules.at(-1);
}

function refuseRealResults(callee: State): void {
  const isReal = ({ outcome }: Interaction): boolean =>
    isObject(outcome) && !(outcome instanceof Thrown) && !stateOf(outcome);
  if (!callee.calls?.some(isReal)) return;
  const name = clip(nameOf(callee));
  refuse(() =>
    `Cannot tell what was done with ${name}.returnValue: the real function gave its own result, ` +
    `which records nothing. Set ${name}.returnValue to a dingus or a wrap before the call.`
  );
}

interface Targets {
  nodes: State[];
  /** A dingus on the way whose one result went to calls that the test's rule doesn't match, too. */
  sharedBy?: State;
}

/**
 * The dinguses that the test has itself given as answers, and that calls got only after it read a
 * rule's result. After `primary = when(…).returnValue`, that doesn't stand for a later `replica`.
 */
function givenInPlaceOf({ order }: Rule, callee: State): State[] {
  const earlier = new Set(givenResultsOf(callee, order).map(([, result]) => result));
  const isMadeHere = (result: State): boolean =>
    result.parent === callee && result.key === RESULT_KEY && !isDeclared(result);
  return givenResultsOf(callee).map(([, result]) => result)
    .filter((result) => !earlier.has(result) && !isMadeHere(result));
}

/** Where one step of the test's expression leads, from a dingus that the steps before stand for. */
function followStep(from: State, step: State, targets: Targets): (State | undefined)[] {
  const { key } = step;
  if (key !== RESULT_KEY) {
    const former = (from.edges ?? []).filter((edge) => edge.key === key).map(({ node }) => node);
    return [stateOf(ownMember(from, key)?.value), ...former];
  }
  const rule = step.parent?.rules?.find(({ result }) => result === step);
  const pattern = resultArgs.get(step) ?? rule?.args;
  if (!pattern) return [stateOf(fixedValueOf(from)) ?? from.result];
  if (!rule && sharesResult(from)) refuseRealResults(from);
  // A general rule leaves to a later, special one the calls that the latter matches.
  const until = rule && holdsMatcher(pattern) ? (unusedRuleOf(step) ?? rule).order : undefined;
  const replaced = rule ? givenInPlaceOf(rule, from) : [];
  const results = resultsMatching(from, pattern, until).filter((one) => !replaced.includes(one));
  const isOthers = ([args, result]: GivenResult): boolean =>
    results.includes(result) && !attempt(() => argsTest(pattern)(args));
  if (rule && sharesResult(from) && givenResultsOf(from).some(isOthers)) targets.sharedBy = from;
  return results;
}

function targetsOf(node: State): Targets {
  const path: State[] = [];
  let length = 0;
  for (let at = node; at.parent; at = at.parent) {
    path.push(at);
    if (at.key === RESULT_KEY && (standInTest.get(at) || unusedRuleOf(at))) length = path.length;
  }
  if (!length) return { nodes: [node] };
  const targets: Targets = { nodes: [parentOf(path[length - 1] as State)] };
  for (const step of path.slice(0, length).reverse()) {
    const next = targets.nodes.flatMap((from) => followStep(from, step, targets));
    if (!isPattern(step)) next.push(step);
    targets.nodes = [...new Set(next)].filter((one) => one !== undefined);
  }
  return targets;
}

export const standsFor = (node: State): State[] => targetsOf(node).nodes;

/** Marks the rules whose result the test is checking, though no call has got that. */
function noteCheck(node: State): void {
  for (let at = node; at.parent; at = at.parent) {
    if (at.key !== RESULT_KEY || !unusedRuleOf(at)) continue;
    for (const rule of at.parent.rules ?? []) {
      if (rule.result === at) noteRuleChecked(at.parent, rule, at);
    }
  }
}

/** What `find` gives for each of the dinguses that `node` stands for. */
export function findInAll<T>(node: State, find: (target: State) => T[]): T[] {
  const { nodes, sharedBy } = targetsOf(node);
  noteCheck(node);
  if (sharedBy && nodes.some((other) => other !== node && find(other).length)) {
    refuse(() =>
      `Cannot tell what was done to ${
        clip(nameOf(node))
      }: the code never got this rule's result, ` +
      `and calls of ${
        clip(nameOf(sharedBy))
      } with other arguments share the one that it did get. ` +
      "Read the rule's returnValue before the call, or use the option distinct."
    );
  }
  return nodes.length === 1 ? find(nodes[0] as State) : nodes.flatMap(find);
}

/** The same for calls, which are put in order. */
export function callsInAll(node: State, find: (target: State) => Interaction[]): Interaction[] {
  return [...new Set(findInAll(node, find))].sort((a, b) => a.order - b.order);
}

/** The one dingus that an expression stands for, where `action` can't take several. */
export function onlyTargetOf(action: string, node: State): State {
  const isUsed = (one: State): boolean =>
    descendants(one).some(({ calls, accesses }) => calls || accesses);
  const used = findInAll(node, (one) => isUsed(one) ? [one] : []);
  if (used.length < 2 || !isPattern(node)) return used.includes(node) ? node : used[0] ?? node;
  refuse(() =>
    `${action} takes one dingus, but ${clip(nameOf(node))} stands for ${used.length}. Give the ` +
    "arguments of one, or the dingus that made them all."
  );
}

/** When a call since the last reset first gave this result. */
export const firstGivenAt = (result: State): number =>
  result.parent?.calls?.find(({ outcome }) => outcome === result.proxy)?.order ?? Number.MAX_VALUE;
