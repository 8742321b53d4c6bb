// Records what is done to a dingus. Each dingus keeps its own list, numbered from one clock, and
// wider views are merged when asked for. So recording costs the same at any depth.

import type { HistoryEntry } from "../types/controls.ts";
import type { Key } from "../types/basic.ts";
import { append } from "../platform/helpers.ts";
import { captureStack } from "../platform/locations.ts";
import { watchers } from "../state/seams.ts";
import { clock, descendants, type Interaction, rootOf, type State } from "../state/state.ts";
import { clip, printedName } from "../values/print.ts";
import { refuseUse } from "../values/faults.ts";
import { copyArguments } from "../values/clone.ts";

const MAX_EVENTS = 5_000_000;

/** Holds `Dingus` itself, whose `locations` is plain data so that a test can patch it. */
export const settings = { current: { locations: false } };

/** The outcome of a call that has not ended yet. */
export const PENDING = Symbol("pending");
export class Thrown {
  error: unknown;
  constructor(error: unknown) {
    this.error = error;
  }
}

export function refuseEndlessLoop(node: State, symptom: string, loop: string): never {
  const message = (): string =>
    `${clip(printedName(node), 100)} ${symptom}. The likely cause is a loop such as ` +
    `\`${loop}\`, which never ends because a dingus is truthy. Give it a falsy value to stop at.`;
  refuseUse(node, message, () => RangeError);
}

export function newEvent(
  node: State,
  kind: Interaction["kind"],
  args: unknown[],
  thisOrKey: unknown,
): Interaction {
  const root = node.root.root === node.root ? node.root : rootOf(node);
  const { size } = root;
  if (size >= MAX_EVENTS) {
    refuseEndlessLoop(node, "is in a tree with 5,000,000 recorded events", "while (cursor.next())");
  }
  watchers.beforeEvent?.();
  root.size = size + 1;
  if (node.options.copyArgs) args = copyArguments(args);
  const event: Interaction = { order: ++clock.now, kind, args, thisOrKey, outcome: PENDING };
  if (settings.current.locations) event.trace = captureStack();
  watchers.onEvent?.(node, event);
  return event;
}

export function recordAccess(
  node: State,
  kind: Interaction["kind"],
  key: Key,
  args: unknown[] = [],
): void {
  node.accesses = append(node.accesses, newEvent(node, kind, args, key));
}

/** Forgets what happened to a dingus and its descendants, after the event numbered `last`. */
export function forgetEvents(root: State, last: number): void {
  for (const node of descendants(root)) {
    const tree = rootOf(node);
    const keep = (events: Interaction[] | undefined): Interaction[] | undefined => {
      const kept = events?.filter(({ order }) => order <= last);
      tree.size = Math.max(0, tree.size - (events?.length ?? 0) + (kept?.length ?? 0));
      return kept?.length ? kept : undefined;
    };
    [node.calls, node.accesses] = [keep(node.calls), keep(node.accesses)];
  }
  clock.rewrites++;
}

/** Runs a read of the library's own, and removes whatever that recorded in the tree of `node`. */
export function withoutRecording<R>(node: State | undefined, read: () => R): R {
  const since = clock.now;
  const value = read();
  if (node && clock.now !== since) forgetEvents(node, since);
  return value;
}

export const kindShown = ({ kind }: Interaction): HistoryEntry["kind"] =>
  kind === "forwarded" ? "call" : kind;
export const isCall = (event: Interaction): boolean =>
  kindShown(event) === "call" || event.kind === "new";
