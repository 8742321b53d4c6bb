// Records what is done to a dingus. Each dingus keeps its own list, numbered from one clock, and
// wider views are merged when asked for. So recording costs the same at any depth.

import type { Call, HistoryEntry } from "../types/controls.ts";
import type { Any, Key } from "../types/basic.ts";
import { createObject, NativeError, ownKeys, setPrototypeOf } from "../platform/builtins.ts";
import { append, Table } from "../platform/helpers.ts";
import { captureStack } from "../platform/stack.ts";
import { clock, descendants, type Interaction, rootOf, type State } from "../state.ts";
import { clip, printedName } from "../values/print.ts";
import { refuseUse } from "../values/validate.ts";
import { copyArguments } from "../values/clone.ts";

const MAX_EVENTS = 5_000_000;

/** Holds `Dingus` itself, whose `locations` is plain data so that a test can patch it. */
export const settings = { current: { locations: false } };

/** The outcome of a call that has not ended yet. */
export const PENDING = Symbol("pending");
/** The outcome of a call that threw. */
export class Thrown {
  error: unknown;
  constructor(error: unknown) {
    this.error = error;
  }
}

export function endlessLoop(node: State, symptom: string, loop: string): never {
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
    endlessLoop(node, "is in a tree with 5,000,000 recorded events", "while (cursor.next())");
  }
  if (clock.isPaused) throw new NativeError(`Not recorded: ${++clock.refused}`);
  root.size = size + 1;
  if (node.copyArgs) args = copyArguments(args);
  const event = { order: ++clock.now, kind, args, thisOrKey, outcome: PENDING };
  return settings.current.locations ? { ...event, trace: captureStack() } : event;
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
function forgetEvents(root: State, last: number): void {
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

/** Runs a read of the library's own, and takes what that records out of the tree of `node`. */
export function leavingNoTrace<R>(node: State | undefined, read: () => R): R {
  const since = clock.now;
  const value = read();
  if (node && clock.now !== since) forgetEvents(node, since);
  return value;
}

export const kindShown = ({ kind }: Interaction): HistoryEntry["kind"] =>
  kind === "forwarded" ? "call" : kind;
export const isCall = (event: Interaction): boolean =>
  kindShown(event) === "call" || event.kind === "new";

class RecordedCall implements Call {
  name: Key;
  args: Any[];
  returnValue: Any;
  thisValue: unknown;
  isNew: boolean;
  threw = false;
  error: unknown;
  readonly #order: number;

  constructor(name: Key, event: Interaction) {
    this.#order = event.order;
    this.name = name;
    this.args = event.args;
    this.thisValue = event.thisOrKey;
    this.isNew = event.kind === "new";
    this.settle(event);
  }
  settle({ outcome, thisOrKey }: Interaction): void {
    this.thisValue = thisOrKey;
    this.threw = outcome instanceof Thrown;
    if (outcome instanceof Thrown) this.error = outcome.error;
    else if (outcome !== PENDING) this.returnValue = outcome;
    if (this.threw) setPrototypeOf(this, CALL_THAT_THREW);
  }
  /** No key, since a snapshot of calls must not depend on the tests that ran before. */
  get order(): number {
    return this.#order;
  }
  /** The names by which `assertSpyCall` of Deno's std asks. */
  get returned(): unknown {
    return this.returnValue;
  }
  get self(): unknown {
    return this.thisValue;
  }
  *[Symbol.iterator](): Generator<unknown> {
    yield this.name;
    yield this.args;
    yield this.returnValue;
  }
}

/** Std takes `"returned" in call` to mean that it didn't throw. */
const CALL_THAT_THREW = createObject(
  Object.prototype,
  Object.getOwnPropertyDescriptors(RecordedCall.prototype),
);
delete CALL_THAT_THREW.returned;

/** An event as users see it: the same object each time, made only when asked for. */
export function viewOf(name: Key, event: Interaction): Call {
  return (event.views ??= new Table())[name] ??= new RecordedCall(name, event);
}

/** Brings up to date the views that were made while the call was running. */
export function settleViews(event: Interaction, views: Table<Call>): void {
  const names = ownKeys(views);
  for (let i = 0; i < names.length; i++) (views[names[i] as Key] as RecordedCall).settle(event);
}
