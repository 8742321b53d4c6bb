// `Dingus.chain`: reads a pattern from the test's function, and gives its verbs and its checks.

import type { Fn } from "../types/basic.ts";
import { getFrom, Proxy } from "../platform/builtins.ts";
import { isLazy, tableOf } from "../platform/helpers.ts";
import { makePublic, refuse, unpatched } from "../platform/unpatched.ts";
import { stateOf } from "../state/state.ts";
import { clip, nameOf, plural, show } from "../values/print.ts";
import { suggest } from "../values/suggest.ts";
import { checkCount, stateBehind } from "../values/validate.ts";
import { checkPattern, filterMatching } from "../match/matchers.ts";
import { VERBS } from "../record/verbs.ts";
import { showCaughtErrors } from "../assert/claims.ts";
import { checkClaimArgs, CLAIM_FORMS, type ClaimForm, fail } from "../assert/assertions.ts";
import { isAbsentByDefault } from "../proxy/lookup.ts";
import {
  type BuilderData,
  BuilderNode,
  builderNodeOf,
  type Chain,
  type ChainPattern,
  chainsOf,
  type Link,
  linksOf,
} from "./chains.ts";
import { showChain, showPattern } from "./print.ts";
import { chainMatches } from "./match.ts";
import { listChains, showNearestChain, showWanted } from "./explain.ts";
import { addChainAnswer, type ChainSetting } from "./rules.ts";
import { showUnansweredAwaits } from "./verify.ts";

export function checkPlainFunction(action: string, given: unknown): asserts given is Fn {
  if (typeof given !== "function" || stateOf(given)) {
    refuse(() => `${action} needs a function that writes chains, but got ${clip(show(given))}.`);
  }
  if (isLazy(given)) {
    refuse(() => `${action} takes a plain function. Leave out async and await.`);
  }
}

export function patternOfChain(chain: Chain | undefined, isExact = false, read = ""): ChainPattern {
  const links = linksOf(chain);
  for (const { args } of links) checkPattern(args);
  return { links, read, isExact };
}

function readPattern(builder: BuilderData, write: unknown): ChainPattern {
  checkPlainFunction("Dingus.chain()", write);
  const { chains, returned } = builder.runOnStandIn(write);
  const end = builderNodeOf(returned), read = end?.builder.isStandIn ? end.names : "";
  const written = read ? new Set([...chains, end?.holder.chain]) : new Set(chains);
  if (written.size === 1) return patternOfChain([...written][0], false, read);
  const made = chains.map((chain) => showChain(builder, chain)).join(" and ");
  refuse(() =>
    written.size
      ? `The function of Dingus.chain() must write one chain, but wrote ${clip(made)}. For ` +
        "several, use like(). If each call adds to one object, give the builder the option inPlace."
      : "The function of Dingus.chain() wrote no chain. Call a member of its parameter, as in " +
        '(db) => db.from("users"). For every chain, give no function.'
  );
}

/** The chains that match. Where a predicate throws, it can't be known that none does. */
function matchingChains({ builder, pattern }: ChainSetting): Chain[] {
  return filterMatching(
    chainsOf(builder),
    (chain) => chainMatches(builder, pattern, linksOf(chain)),
  );
}

/** The lines of a failure, unless `times` chains match or, with no count, any does. */
function checkCountOfChains(
  setting: ChainSetting,
  times: number | undefined,
): string[] | undefined {
  const { builder, pattern } = setting, matching = matchingChains(setting);
  if (times === undefined ? matching.length : matching.length === times) return undefined;
  const count = matching.length ? plural(matching.length, "matching chain") : "no matching chain";
  const instead = times === 0
    ? ", and should have none"
    : times && matching.length
    ? `, not ${times}`
    : "";
  return [
    `${clip(nameOf(builder.root))} has ${count}${instead}.`,
    ...showWanted(builder, pattern, times === 0 ? "Not wanted" : "Wanted"),
    ...matching.length ? listChains(builder, matching) : showNearestChain(builder, pattern),
    ...showUnansweredAwaits(builder),
    ...showCaughtErrors(builder.root),
  ];
}

const CHAIN_CHECKS = tableOf<ClaimForm>({
  assertCalled: CLAIM_FORMS.called,
  assertCalledOnce: CLAIM_FORMS.once,
  assertCalledTimes: CLAIM_FORMS.times,
  assertNotCalled: CLAIM_FORMS.never,
});

function readChainCheck(setting: ChainSetting, name: string, form: ClaimForm): Fn {
  return makePublic((args, self) => {
    if (form.takes === "nothing" && args.length) {
      refuse(() => `${name} takes no arguments. Write them in the function of Dingus.chain().`);
    }
    checkClaimArgs(name, form, args);
    const problem = checkCountOfChains(setting, form.claim(args).times);
    if (problem) fail(problem, self);
  });
}

function callsOfChains(setting: ChainSetting, args: unknown[]): Link[][] {
  checkCount("calls() of a pattern", args, 0);
  return matchingChains(setting).map((chain) =>
    linksOf(chain).map(({ name, args }) => ({ name, args }))
  );
}

function readChains(setting: ChainSetting, key: string): unknown {
  const { builder, pattern, isOnce, isOptional } = setting;
  const names = [...Object.keys(VERBS)];
  if (!isOnce) names.push("once", "optional");
  if (!isOnce && !isOptional) {
    names.push(...Object.keys(CHAIN_CHECKS), "callCount", "calls", "exact");
  }
  if (!names.includes(key)) {
    const after = isOnce ? " after once" : isOptional ? " after optional" : "";
    refuse(() => `Dingus.chain() has no ${show(key)}${after}.${suggest(key, names)}`);
  }
  if (key === "once") return chainsObject({ ...setting, isOnce: true });
  if (key === "optional") return chainsObject({ ...setting, isOptional: true });
  if (key === "exact") return chainsObject({ builder, pattern: { ...pattern, isExact: true } });
  if (pattern.read && key !== "returns") {
    refuse(() =>
      `${showPattern(builder, pattern)} ends in a member that is not called, so it takes only ` +
      `returns(), not ${key}. If that is a method, call it in the pattern.`
    );
  }
  if (key === "callCount") return matchingChains(setting).length;
  if (key === "calls") return makePublic((args) => callsOfChains(setting, args));
  const form = CHAIN_CHECKS[key];
  if (form) return readChainCheck(setting, key, form);
  return makePublic((
    args,
  ) => (addChainAnswer(setting, key, args), chainsObject({ builder, pattern })));
}

/** What `Dingus.chain` gives. It refuses a misspelt name, which would otherwise check nothing. */
const chainsObject = (setting: ChainSetting): object =>
  new Proxy({}, {
    get: (blank, key) =>
      typeof key === "symbol" || key in blank || key === "then" || key === "toJSON" ||
        isAbsentByDefault(key)
        ? getFrom(blank, key)
        : unpatched(() => readChains(setting, key)),
    set: (_, key) =>
      refuse(() => `Cannot set ${show(key)} on Dingus.chain(): use a verb, such as resolves().`),
  });

export function createChains(args: unknown[]): object {
  const [given, write] = args;
  checkCount("Dingus.chain()", args, 2);
  const node = stateBehind(given);
  if (!(node instanceof BuilderNode) || node !== node.builder.root) {
    const fix = node instanceof BuilderNode
      ? "Give the builder itself, and write the rest in the function."
      : "Make one with Dingus.builder().";
    refuse(() => `Dingus.chain() needs a builder, but got ${clip(show(given))}. ${fix}`);
  }
  const { builder } = node;
  const pattern = write === undefined ? patternOfChain(undefined) : readPattern(builder, write);
  return chainsObject({ builder, pattern });
}
