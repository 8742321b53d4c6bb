// Keeps the changes that are in force, so that overlapping patches can stop in any order.

import type { Key } from "../types/basic.ts";
import { isSyncedModule, syncNamedImports } from "../platform/builtin_modules.ts";
import { stateOf } from "../state.ts";
import type { Site } from "./targets.ts";

/** One change to one object. With no key, it may touch any of its members. */
export interface Layer {
  site: Site;
  key?: Key;
  /** Makes the change, and returns what takes it back. */
  lay(): () => void;
  undo?: () => void;
}
/** The changes in force, oldest first. */
const layers: Layer[] = [];

export const isPatched = (target: object, key: Key): boolean =>
  layers.some((layer) => layer.site.target === target && layer.key === key);

function addLayer(layer: Layer): void {
  layer.undo = layer.lay();
  layers.push(layer);
}

/** Removes an item, which is most often the last, and gives those that came after it. */
function takeOut<T>(list: T[], item: T): T[] {
  if (list[list.length - 1] === item) {
    list.pop();
    return [];
  }
  const at = list.lastIndexOf(item);
  list.splice(at, 1);
  return list.slice(at);
}

/** Takes out a layer from anywhere, by lifting those that cover it and laying them again. */
function removeLayer(layer: Layer): void {
  const above = takeOut(layers, layer).filter(({ site }) => site.target === layer.site.target);
  if (!above.length) return layer.undo?.();
  let isWhole = layer.key === undefined;
  const covering = above.filter(({ key }) => (isWhole ||= key === undefined) || key === layer.key);
  for (const other of [...covering].reverse()) other.undo?.();
  layer.undo?.();
  for (const other of covering) other.undo = other.lay();
}

/** Runs `work` on every item, last first, and only then throws the first error. */
function unwind<T>(items: T[], work: (item: T) => void): void {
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

/** A patch that is worked out and checked, but not yet applied. */
export interface Plan {
  value: unknown;
  original(): unknown;
  layers: Layer[];
  /** While it is in force, the count of `syncs` when it began. */
  since?: number | undefined;
  /** Whether its handle has wrapped a function, which has run with another `value`. */
  hasWrappedFunction?: boolean;
}
/** The plans in force, oldest first. */
const active: Plan[] = [];
/** How often patches have been carried to the named imports of built-in modules. */
let syncs = 0;

function patchesBuiltinModule({ layers }: Plan): boolean {
  return layers.some(({ site: { target } }, at) =>
    (!at || target !== layers[at - 1]?.site.target) && !stateOf(target) && isSyncedModule(target)
  );
}

function sync(): void {
  syncs++;
  syncNamedImports();
}

export function start(plan: Plan): void {
  if (plan.since !== undefined) return;
  const needsSync = patchesBuiltinModule(plan);
  let applied = 0;
  try {
    for (; applied < plan.layers.length; applied++) addLayer(plan.layers[applied] as Layer);
  } catch (error) {
    unwind(plan.layers.slice(0, applied), removeLayer);
    throw error;
  }
  plan.since = syncs;
  active.push(plan);
  if (needsSync) sync();
}

export function stop(plan: Plan): void {
  const { since } = plan;
  if (since === undefined) return;
  plan.since = undefined;
  takeOut(active, plan);
  try {
    unwind(plan.layers, removeLayer);
  } finally {
    // A sync carries every patch that is in force, whichever asked for it.
    if (since !== syncs) sync();
  }
}

export const stopAll = (): void => unwind([...active], stop);
