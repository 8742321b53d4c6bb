// `Dingus.builder`: makes a builder, and joins it to `verify`, `reset`, `history` and `like`.

import type { BuilderOptions } from "../types/builder.ts";
import type { Fn } from "../types/basic.ts";
import { isArray, ownKeys } from "../platform/builtins.ts";
import { asPatched, refuse } from "../platform/unpatched.ts";
import type { OtherDouble } from "../state/seams.ts";
import { clock, rootOf, setOptions } from "../state/state.ts";
import { clip, nameOf, show } from "../values/print.ts";
import { closeFault, faultLog } from "../values/faults.ts";
import { checkCount, checkOptions } from "../values/validate.ts";
import { nameRoot } from "../record/tree.ts";
import { ownMember, putMember } from "../record/members.ts";
import { forgetOutsideCalls, type OutsideCall, watchOutsideCalls } from "../like/outside_calls.ts";
import {
  type BuilderData,
  type BuilderNode,
  builderNodeOf,
  type ChainRule,
  chainsOf,
  recordOf,
  type Written,
} from "./chains.ts";
import { historyOfChains, nameOfNode } from "./print.ts";
import { isSameWay } from "./match.ts";
import { newBuilderNode, refuseAsDingus } from "./links.ts";
import { allAnswersOf, reportsOfBuilder } from "./verify.ts";
import { explainUnlikeChains } from "./like.ts";

function doubleFor(builder: BuilderData): OtherDouble {
  return {
    root: builder.root,
    nameOf: (node, stable) => nameOfNode(node as BuilderNode, stable),
    standsFor: (node, actual) =>
      isSameWay({ builder, isExact: true }, node as BuilderNode, builderNodeOf(actual)),
    reports: () => reportsOfBuilder(builder),
    forgetRecord(): void {
      const [{ finished, open, callCount }, tree] = [recordOf(builder), rootOf(builder.root)];
      for (const { fault } of [...finished, ...open]) closeFault(fault);
      tree.size = Math.max(0, tree.size - callCount);
      faultLog.toAsk.delete(builder.double);
    },
    forgetAnswers(): void {
      for (const { fault } of builder.rules.splice(0).flatMap(allAnswersOf)) closeFault(fault);
    },
    history: () => historyOfChains(builder),
    explainMismatch: (expected, options) => explainUnlikeChains(builder, expected, options),
    refuse: (action) => refuseAsDingus(builder, action),
  };
}

/** Runs a function of the test's, or a callback of the code's. No double keeps a record of that. */
function runOnStandIn(real: BuilderData, work: Fn, isItselfInPlace = false): Written {
  const builder = newBuilder(nameOf(real.root), real.inPlace, true), { root } = builder;
  // What the test has assigned on the builder, its function may need too.
  for (const key of ownKeys(real.root.members)) putMember(root, key, ownMember(real.root, key));
  if (isItselfInPlace) Object.assign(root.holder, { isInPlace: true, object: root.proxy });
  const [since, outside]: [number, OutsideCall[]] = [clock.now, []];
  try {
    const returned = watchOutsideCalls(outside, () => asPatched(() => work(root.proxy)));
    return { chains: chainsOf(builder), returned };
  } finally {
    forgetOutsideCalls(outside, since);
  }
}

function newBuilder(
  name: string | undefined,
  inPlace: BuilderData["inPlace"],
  isStandIn: boolean,
): BuilderData {
  const builder = { inPlace, isStandIn, rules: [] as ChainRule[] } as BuilderData;
  builder.root = nameRoot(
    newBuilderNode(builder, { chain: undefined, isInPlace: false }, true),
    name,
  );
  builder.double = doubleFor(builder);
  builder.runOnStandIn = (work, isItselfInPlace) => runOnStandIn(builder, work, isItselfInPlace);
  return builder;
}

export function createBuilder(args: unknown[]): unknown {
  const [name, options] = args as [unknown, BuilderOptions | undefined];
  checkCount("Dingus.builder()", args, 2);
  if (name !== undefined && typeof name !== "string") {
    refuse(() =>
      `Dingus.builder() takes a name first, not ${clip(show(name))}. Its options come second, ` +
      "and members can be assigned afterwards."
    );
  }
  checkOptions("Dingus.builder()", options, ["inPlace", "copyArgs"]);
  const { inPlace = false, copyArgs = false } = options ?? {};
  const isList = isArray(inPlace) && inPlace.every((one) => typeof one === "string");
  if (typeof inPlace !== "boolean" && !isList) {
    refuse(() => `The option "inPlace" is true or a list of names, not ${clip(show(inPlace))}.`);
  }
  const { root } = newBuilder(name, inPlace, false);
  setOptions(root, { copyArgs: !!copyArgs });
  return root.proxy;
}
