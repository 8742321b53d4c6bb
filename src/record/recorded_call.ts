// A recorded call as users see it. Snapshots hold its class name and its keys.

import type { Call } from "../types/controls.ts";
import type { Any, Key } from "../types/basic.ts";
import { createObject, ownKeys, setPrototypeOf } from "../platform/builtins.ts";
import { Table } from "../platform/helpers.ts";
import type { Interaction } from "../state.ts";
import { PENDING, Thrown } from "./events.ts";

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

/** The public form of a call: the same object each time, made only when asked for. */
export function recordedCallOf(name: Key, event: Interaction): Call {
  return (event.views ??= new Table())[name] ??= new RecordedCall(name, event);
}

/** Updates the public forms of a call that were made while it was still running. */
export function updateRecordedCalls(event: Interaction, views: Table<Call>): void {
  const names = ownKeys(views);
  for (let i = 0; i < names.length; i++) (views[names[i] as Key] as RecordedCall).settle(event);
}
