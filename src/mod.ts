/**
 * Dingus: a test double that needs no set-up. Hand it to the code under test, let that code do
 * anything to it, then ask what happened.
 *
 * ```ts
 * import { Dingus, DontCare, like } from "./mod.ts";
 *
 * const db = Dingus("db");
 * await db.table("users").insert({ name: "ada", id: 7 });
 * db.commit();
 *
 * db.commit.assertCalledOnceWith();
 * like.assert(db, (db) => {
 *   db.table("users").insert({ name: "ada", id: DontCare });
 *   db.commit();
 * });
 * ```
 *
 * @license MIT
 * @module
 */

// The files of the bundle, in order. Each imports values only from those above it.
import "./types/dingus.ts";
import "./types/controls.ts";
import "./types/builder.ts";
import "./types/dont_care.ts";
import "./types/returner.ts";
import "./types/like.ts";
import "./types/patch.ts";
import "./types/isolate.ts";
import "./types/modules.ts";
import "./types/signatures.ts";
import "./types/inference.ts";
import "./types/basic.ts";

import "./platform/builtins.ts";
import "./platform/helpers.ts";
import "./platform/stack.ts";
import "./platform/unpatched.ts";
import "./platform/locations.ts";
import "./platform/runtime.ts";
import "./platform/builtin_modules.ts";
import "./platform/host_objects.ts";
import "./platform/disguises.ts";
import "./platform/promises.ts";
import "./platform/timers.ts";
import "./platform/terminal.ts";
import "./platform/module_loading.ts";
import "./platform/bun_plugins.ts";
import "./platform/bun_exports.ts";
import "./platform/runner_matchers.ts";
import "./platform/runner_expect.ts";

import "./source/tokenizer.ts";
import "./source/functions.ts";
import "./source/plain_tokens.ts";
import "./source/members.ts";
import "./source/parameters.ts";

import "./state/extras.ts";
import "./state/seams.ts";
import "./state/answer.ts";
import "./state/state.ts";

import "./values/kinds.ts";
import "./values/host_values.ts";
import "./values/private_state.ts";
import "./values/print.ts";
import "./values/suggest.ts";
import "./values/faults.ts";
import "./values/validate.ts";
import "./values/clone.ts";

import "./match/pairing.ts";
import "./match/alignment.ts";
import "./match/matchers.ts";
import "./match/compare.ts";
import "./match/same_pattern.ts";
import "./match/fast_path.ts";
import "./match/differences.ts";
import "./match/distance.ts";
import "./match/diff_lines.ts";

import "./record/events.ts";
import "./record/recorded_call.ts";
import "./record/history.ts";
import "./record/tree.ts";
import "./record/members.ts";
import "./record/results.ts";
import "./record/effects.ts";
import "./record/verbs.ts";
import "./record/usage.ts";
import "./record/stands_for.ts";
import "./record/set_up.ts";
import "./record/answers.ts";
import "./record/fallbacks.ts";
import "./record/rule_results.ts";
import "./record/when.ts";
import "./record/call.ts";

import "./distinct/patterns.ts";
import "./distinct/result_index.ts";
import "./distinct/policy.ts";

import "./assert/blind_spots.ts";
import "./assert/built_arguments.ts";
import "./assert/clues.ts";
import "./assert/call_lists.ts";
import "./assert/claims.ts";
import "./assert/assertions.ts";
import "./assert/wait_for.ts";
import "./assert/verify.ts";
import "./assert/reset.ts";
import "./assert/runner_rules.ts";
import "./assert/expect.ts";

import "./proxy/thenable.ts";
import "./proxy/symbol_hooks.ts";
import "./proxy/call_apply_bind.ts";
import "./proxy/near_misses.ts";
import "./proxy/controls.ts";
import "./proxy/lookup.ts";
import "./proxy/traps.ts";
import "./proxy/create.ts";

import "./doubles/spec.ts";
import "./doubles/wrap.ts";
import "./doubles/file_results.ts";
import "./doubles/file_stat.ts";
import "./doubles/open.ts";
import "./doubles/copy.ts";

import "./like/conversations.ts";
import "./like/outside_calls.ts";
import "./like/lists.ts";
import "./like/compare.ts";

import "./builder/chains.ts";
import "./builder/print.ts";
import "./builder/match.ts";
import "./builder/explain.ts";
import "./builder/rules.ts";
import "./builder/links.ts";
import "./builder/verify.ts";
import "./builder/patterns.ts";
import "./builder/like.ts";
import "./builder/create.ts";

import "./patch/change_property.ts";
import "./patch/patched_builtins.ts";
import "./patch/targets.ts";
import "./patch/member_layer.ts";
import "./patch/layers.ts";
import "./patch/handle.ts";
import "./patch/plans.ts";
import "./patch/dict.ts";

import "./modules/scanner.ts";
import "./modules/used_values.ts";
import "./modules/files.ts";
import "./modules/loaders.ts";
import "./modules/plugin_loader.ts";
import "./modules/hook_loader.ts";
import "./modules/replacements.ts";
import "./modules/graph.ts";
import "./modules/decorators.ts";
import "./modules/fakes.ts";
import "./modules/stand_ins.ts";
import "./modules/verify_load.ts";
import "./modules/load.ts";

import "./api.ts";

// All that is public. Every later release must keep each of these names.
export type {
  DingusFunction,
  DingusOptions,
  DistinctOptions,
  OpenOptions,
  RecordOptions,
  SpecOptions,
  WaitForOptions,
  WrapOptions,
} from "./types/dingus.ts";
export type {
  Answers,
  AnswerVerbs,
  Call,
  CallList,
  DingusControls,
  DingusResult,
  HistoryEntry,
  OnlyCall,
} from "./types/controls.ts";
export type { Builder, BuilderOptions, ChainLink, Chains, ChainVerbs } from "./types/builder.ts";
export type { DontCareMatcher, Matcher } from "./types/dont_care.ts";
export type { ReturnerFunction } from "./types/returner.ts";
export type { LikeFunction, LikeOptions } from "./types/like.ts";
export type { Patch, PatchFunction, PatchHandle, PatchOptions } from "./types/patch.ts";
export type { IsolateFunction } from "./types/isolate.ts";
export type {
  IsolateModuleOptions,
  LoadedModule,
  LoadHandle,
  ModuleOptions,
} from "./types/modules.ts";
export * from "./api.ts";
