// The six exports, put together from the other files. `types/` describes their members.

import type { DingusFunction, OpenOptions, SpecOptions, WrapOptions } from "./types/dingus.ts";
import type { AnswerVerbs, Dingus } from "./types/controls.ts";
import type { DontCareMatcher } from "./types/dont_care.ts";
import type { ReturnerFunction } from "./types/returner.ts";
import type { LikeFunction, LikeOptions } from "./types/like.ts";
import type { PatchFunction } from "./types/patch.ts";
import type { IsolateFunction } from "./types/isolate.ts";
import { type Any, DEFAULT, type Fn } from "./types/basic.ts";
import { defineProperty, HAS_INSTANCE } from "./platform/builtins.ts";
import { entryPoints } from "./platform/stack.ts";
import { makePublic, refuse, unpatched } from "./platform/unpatched.ts";
import { type State, stateOf } from "./state/state.ts";
import { show } from "./values/print.ts";
import {
  checkCount,
  isPropertyKey,
  requireDouble,
  requireState,
  toKey,
} from "./values/validate.ts";
import { REST, same, where, Wildcard } from "./match/matchers.ts";
import { having } from "./match/compare.ts";
import { settings } from "./record/events.ts";
import { historyOf } from "./record/history.ts";
import { newRoot } from "./record/tree.ts";
import { attachChild } from "./record/members.ts";
import { onlyTargetOf } from "./record/stands_for.ts";
import { setUpAll } from "./record/set_up.ts";
import { createAnswer, createWhen } from "./record/when.ts";
import { fail } from "./assert/assertions.ts";
import { waitFor } from "./assert/wait_for.ts";
import { verifyAll, verifyDinguses } from "./assert/verify.ts";
import { resetAll, resetDinguses } from "./assert/reset.ts";
import { expectMatchers } from "./assert/expect.ts";
import { createRecorder } from "./proxy/controls.ts";
import {
  ASYNC_RETURNER,
  configureDingus,
  makeDingus,
  makeReturner,
  sentinels,
} from "./proxy/create.ts";
import { createSpec } from "./doubles/spec.ts";
import { createWrap } from "./doubles/wrap.ts";
import { createOpener } from "./doubles/open.ts";
import { deepCopy, shallowCopy } from "./doubles/copy.ts";
import { explainMismatch } from "./like/compare.ts";
import { createChains } from "./builder/patterns.ts";
import { createBuilder } from "./builder/create.ts";
import { type Plan, revertAllPlans } from "./patch/layers.ts";
import { makePatcher } from "./patch/handle.ts";
import { planIsolate, planMultiple, planPatch, planProperty, planSpy } from "./patch/plans.ts";
import { planDict } from "./patch/dict.ts";
import { isolateModule, patchModule } from "./modules/load.ts";

/** Makes a public function of one that works on a dingus, and takes `count` arguments in all. */
function onDingus(
  name: string,
  count: number,
  work: (node: State, ...args: Any[]) => unknown,
  find = requireState,
): Fn {
  const action = `Dingus.${name}()`;
  return makePublic((args) =>
    unpatched(() => {
      checkCount(action, args, count);
      return work(find(action, args.shift()), ...args);
    })
  );
}

/**
 * Makes a test double that accepts anything and records it.
 *
 * ```ts
 * import { Dingus } from "./mod.ts";
 *
 * const socket = Dingus("socket", { read__returns: "hello" });
 * socket.write(socket.read(5).toUpperCase());
 * socket.write.assertCalledOnceWith("HELLO");
 * ```
 */
const Dingus: DingusFunction = Object.assign(makeDingus as Any, {
  DEFAULT,
  sentinel: sentinels,
  locations: false,
  many: (count: number): unknown[] =>
    unpatched(() => {
      if (Number.isInteger(count) && count >= 0) {
        return Array.from({ length: count }, () => Dingus());
      }
      refuse(() => `Dingus.many() needs a count of 0 or more, but got ${show(count)}.`);
    }),
  configure: onDingus("configure", 2, (node, members) => {
    setUpAll(node, (one) => configureDingus(one, members));
    return node.proxy;
  }),
  attach: onDingus("attach", 3, (parent, key, child) => {
    if (!isPropertyKey(key)) {
      refuse(() => `Dingus.attach() needs a member's key, but got ${show(key)}.`);
    }
    attachChild(parent, toKey(key), requireState("Dingus.attach()", child));
  }),
  builder: makePublic((args) => unpatched(() => createBuilder(args))),
  chain: makePublic((args) => unpatched(() => createChains(args))),
  recorder: onDingus("recorder", 1, createRecorder),
  when: onDingus("when", Infinity, (node, ...args) => createWhen(node, args)),
  reset: (...args: unknown[]): void => unpatched(() => resetDinguses(args)),
  resetAll,
  verify: verifyDinguses,
  verifyAll,
  waitFor,
  answer: onDingus("answer", 1, createAnswer),
  matchers: expectMatchers,
  history: onDingus(
    "history",
    1,
    (node) => historyOf(onlyTargetOf("Dingus.history()", node)),
    requireDouble,
  ),
  copy: onDingus("copy", 1, (node) => shallowCopy(node).proxy),
  deepCopy: (value: unknown): unknown => unpatched(() => deepCopy(value)),
  spec: (real: unknown, options?: SpecOptions): unknown =>
    unpatched(() => createSpec(real, options).proxy),
  wrap: (real: unknown, options?: WrapOptions): unknown =>
    unpatched(() => createWrap(real, options).proxy),
  open: (data: unknown, options?: OpenOptions): unknown =>
    unpatched(() => createOpener(data, options).proxy),
});
export { Dingus };
settings.current = Dingus;
defineProperty(Dingus, HAS_INSTANCE, { value: (value: unknown) => stateOf(value) !== undefined });

/**
 * Matches any value that is there, at any depth.
 *
 * ```ts
 * import { Dingus, DontCare } from "./mod.ts";
 *
 * const log = Dingus("log");
 * log("warn", { code: 503, at: Date.now() }, "retrying");
 * log.assertCall(DontCare, DontCare.having({ code: 503 }), DontCare.rest);
 * ```
 */
export const DontCare: DontCareMatcher = Object.assign(
  new Wildcard(() => "DontCare", () => true),
  { where, having, same, rest: REST as Any },
);

/**
 * Makes an unnamed dingus with a fixed answer.
 *
 * ```ts
 * import { Dingus, returner } from "./mod.ts";
 *
 * const db = Dingus("db", { count: returner(3), save: returner.resolves(true) });
 * await db.save(db.count());
 * db.save.assertCall(3);
 * ```
 */
export const returner: ReturnerFunction = Object.assign(
  (value?: unknown) => makeReturner(undefined, value, false),
  {
    resolves: (value?: unknown) => makeReturner(ASYNC_RETURNER, value, false),
    rejects: (error: unknown) => makeReturner(ASYNC_RETURNER, error, true),
    throws: (error: unknown) => makeReturner(undefined, error, true),
    runs: (code: Fn): Any =>
      unpatched(() => {
        const node = newRoot();
        (createAnswer(node) as AnswerVerbs<Any>).runs(code);
        return node.proxy;
      }),
  },
);

/**
 * Compares all that was done to a dingus with what a function does to a fresh one.
 *
 * ```ts
 * import { Dingus, like } from "./mod.ts";
 *
 * const db = Dingus("db");
 * db.commit(db.begin());
 * like.assert(db, (db) => db.commit(db.begin()));
 * ```
 */
export const like: LikeFunction = Object.assign(
  (actual: unknown, expected: unknown, options?: LikeOptions): boolean =>
    unpatched(() => !explainMismatch(actual, expected, options)),
  {
    assert: makePublic(([actual, expected, options], self) => {
      const explain = explainMismatch(actual, expected, options as LikeOptions);
      if (explain) fail(explain(), self);
    }),
  },
);

const patcher = (planFor: (args: Any[]) => Plan): Fn =>
  makePatcher(planFor, () => patch.testPrefix);

/**
 * Replaces a member until the patch is stopped or disposed, then puts it back exactly.
 *
 * ```ts
 * import { patch } from "./mod.ts";
 *
 * using warn = patch("console.warn");
 * console.warn("low on disk");
 * warn.assertCalledOnceWith("low on disk");
 * ```
 */
export const patch: PatchFunction = Object.assign(patcher(planPatch), {
  object: patcher((args) => planPatch(args, true)),
  spy: patcher(planSpy),
  property: patcher(planProperty),
  multiple: patcher(planMultiple),
  dict: patcher(planDict),
  module: patchModule,
  stopAll: (): void => unpatched(revertAllPlans),
  testPrefix: "test",
});

/**
 * Replaces every member of an object but one, so that this one runs alone.
 *
 * ```ts
 * import { isolate } from "./mod.ts";
 *
 * const shop = {
 *   charge(_cents: number) {},
 *   checkOut() {
 *     this.charge(250);
 *   },
 * };
 * using others = isolate(shop, "checkOut");
 * shop.checkOut();
 * others.value.charge.assertCall(250);
 * ```
 */
export const isolate: IsolateFunction = Object.assign(patcher(planIsolate), {
  module: isolateModule,
});

entryPoints.push(Dingus, like);
