// A recorded call as users see it. Snapshots hold its class name and its keys.

import type { Call } from "../types/controls.ts";
import type { Any, Key } from "../types/basic.ts";
import { createObject, getFrom, ownKeys, Proxy, setPrototypeOf } from "../platform/builtins.ts";
import { dataProperty, Table } from "../platform/helpers.ts";
import type { Interaction } from "../state/state.ts";
import { PENDING, Thrown } from "./events.ts";

class RecordedCall {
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
    setPrototypeOf(this, this.threw ? RecordedCall.prototype : CALL_THAT_RETURNED);
  }
  /** The name by which `assertSpyCall` of Deno's std asks. */
  get self(): unknown {
    return this.thisValue;
  }
  *[Symbol.iterator](): Generator<unknown> {
    yield this.name;
    yield this.args;
    yield this.returnValue;
  }
  static orderOf(call: object): number | undefined {
    return #order in call ? call.#order : undefined;
  }
}

// Two equal calls differ in `order`, and std's `equal` compares even a class's getters. So `order`
// is no key of anything, and comes from a Proxy at the end of the prototype chain.
setPrototypeOf(
  RecordedCall.prototype,
  new Proxy({}, {
    get: (blank, key, call) =>
      key === "order" ? RecordedCall.orderOf(call) : getFrom(blank, key, call),
    has: (blank, key) => key === "order" || key in blank,
    // Jest's `toMatchObject` asks each prototype whether it has the key.
    getOwnPropertyDescriptor: (_, key) =>
      key === "order" ? dataProperty(undefined, false) : undefined,
  }),
);

/** Std takes `"returned" in call` to mean that it didn't throw. */
const CALL_THAT_RETURNED = createObject(RecordedCall.prototype, {
  returned: {
    get(this: RecordedCall): unknown {
      return this.returnValue;
    },
  },
});

/** The public form of a call: the same object each time, made only when asked for. */
export function recordedCallOf(name: Key, event: Interaction): Call {
  return (event.views ??= new Table())[name] ??= new RecordedCall(name, event) as object as Call;
}

/** Updates the public forms of a call that were made while it was still running. */
export function updateRecordedCalls(event: Interaction, views: Table<Call>): void {
  const names = ownKeys(views);
  for (let i = 0; i < names.length; i++) {
    (views[names[i] as Key] as object as RecordedCall).settle(event);
  }
}
