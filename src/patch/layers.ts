// Keeps the changes that are in force, so that overlapping patches can stop in any order.

import type { Key } from "../types/basic.ts";
import { isSyncedModule, syncNamedImports } from "../platform/builtin_modules.ts";
import { stateOf } from "../state/state.ts";
import type { PatchTarget } from "./targets.ts";

/** One change to one object. With no key, it may touch any of its members. */
export interface Layer {
  site: PatchTarget;
  key?: Key;
  /** Makes the change, and returns what takes it back. */
  applyChange(): () => void;
  undo?: () => void;
}
/** The changes in force, oldest first. */
const activeLayers: Layer[] = [];

export const isPatched = (target: object, key: Key): boolean =>
  activeLayers.some((layer) => layer.site.target === target && layer.key === key);

function addLayer(layer: Layer): void {
  layer.undo = layer.applyChange();
  activeLayers.push(layer);
}

/** Removes an item, which is most often the last, and gives those that came after it. */
function removeFromList<T>(list: T[], item: T): T[] {
  if (list[list.length - 1] === item) {
    list.pop();
    return [];
  }
  const at = list.lastIndexOf(item);
  list.splice(at, 1);
  return list.slice(at);
}

/**
 * Removes a layer out of order: undoes the later ones on the same member, then it, and redoes
 * those.
 */
function removeLayer(layer: Layer): void {
  const above = removeFromList(activeLayers, layer).filter(({ site }) =>
    site.target === layer.site.target
  );
  if (!above.length) return layer.undo?.();
  let isWhole = layer.key === undefined;
  const covering = above.filter(({ key }) => (isWhole ||= key === undefined) || key === layer.key);
  for (const other of [...covering].reverse()) other.undo?.();
  layer.undo?.();
  for (const other of covering) other.undo = other.applyChange();
}

/** Runs `work` on every item, last first, and only then throws the first error. */
function forEachInReverse<T>(items: T[], work: (item: T) => void): void {
  const errors: unknown[] = [];
  for (let i = items.length - 1; i >= 0; i--) {
    try {
      work(items[i] as T);
    } catch (error) {
      errors.push(error);
    }
  }
  if (errors.length) throw errors[0];
}

/** A patch whose arguments have been checked. Applying it applies each of its layers. */
export interface Plan {
  value: unknown;
  original(): unknown;
  layers: Layer[];
  /** While it is in force, the value of `syncCount` when it began. */
  since?: number | undefined;
  /** Whether its handle has wrapped a function, which has run with another `value`. */
  hasWrappedFunction?: boolean;
}
/** The plans in force, oldest first. */
const activePlans: Plan[] = [];
/** How often patches have been carried to the named imports of built-in modules. */
let syncCount = 0;

function patchesBuiltinModule({ layers }: Plan): boolean {
  return layers.some(({ site: { target } }, at) =>
    (!at || target !== layers[at - 1]?.site.target) && !stateOf(target) && isSyncedModule(target)
  );
}

function syncImports(): void {
  syncCount++;
  syncNamedImports();
}

export function applyPlan(plan: Plan): void {
  if (plan.since !== undefined) return;
  const needsSync = patchesBuiltinModule(plan);
  let applied = 0;
  try {
    for (; applied < plan.layers.length; applied++) addLayer(plan.layers[applied] as Layer);
  } catch (error) {
    forEachInReverse(plan.layers.slice(0, applied), removeLayer);
    throw error;
  }
  plan.since = syncCount;
  activePlans.push(plan);
  if (needsSync) syncImports();
}

export function revertPlan(plan: Plan): void {
  const { since } = plan;
  if (since === undefined) return;
  plan.since = undefined;
  removeFromList(activePlans, plan);
  try {
    forEachInReverse(plan.layers, removeLayer);
  } finally {
    // A sync copies every active patch to the named imports, whichever patch asked for it.
    if (since !== syncCount) syncImports();
  }
}

export const revertAllPlans = (): void => forEachInReverse([...activePlans], revertPlan);
