// Keeps track of what `Dingus.verify` and `Dingus.verifyAll` report. A fault is opened when, say, an
// answer is set, and closed when a call uses that. `verifyAll` has no list of dinguses, so the open
// faults of the present period are counted here, and a few are listed. None keeps a dingus alive.

import type { Key } from "../types/basic.ts";
import { defineProperty, host } from "../platform/builtins.ts";
import { append, dataProperty, isObject, isPromise, Table, tagOf } from "../platform/helpers.ts";
import { refuse, unpatched } from "../platform/unpatched.ts";
import { perRecord } from "../state/extras.ts";
import { aliasName, type OtherDouble } from "../state/seams.ts";
import type { CodeAnswer, PendingCall } from "../state/answer.ts";
import { clock, type Fault, type State } from "../state/state.ts";
import { Labelled } from "./kinds.ts";

type FaultKind = "rule" | "once" | "items" | "call" | "error" | "answer" | "chain";

/** A fault, with just enough to name it if its dingus has been collected. */
export interface ListedFault {
  fault: Fault;
  kind: FaultKind;
  owner: WeakRef<State> | undefined;
  /** The root's name, and the last few keys on the way from there. */
  path: Key[];
  /** The arguments that are primitives, or an error's message. */
  details: unknown[];
}

const MAX_LISTED = 100;
/** A WeakRef keeps its target until the present task ends, so a long loop must not make many. */
const MAX_WEAK_REFS = 500;
const NativeWeakRef: WeakRefConstructor | undefined = host.WeakRef;
const AN_OBJECT = new Labelled(() => "…");

const newPeriod = (): Fault["period"] => ({
  openCount: 0,
  listed: new Table(),
  listedCount: 0,
  isReported: false,
});
export const faultLog = {
  period: newPeriod(),
  /** The number of the latest event at the last `verifyAll`. */
  verifiedAt: 0,
  weakRefs: 0,
  lastId: 0,
  /** The error of the latest check that failed. */
  lastFailure: undefined as Error | undefined,
  /** The doubles that find some of their faults only when asked, as `verifyAll` then does. */
  toAsk: new Set<OtherDouble>(),
};

/** Only the latest are kept, since a suite may never call `verifyAll`. */
export function askAtVerifyAll(double: OtherDouble): void {
  const { toAsk } = faultLog;
  if (toAsk.add(double).size > MAX_LISTED) toAsk.delete([...toAsk][0] as OtherDouble);
}

export function startPeriod(): void {
  faultLog.period.listed = new Table();
  faultLog.period = newPeriod();
  faultLog.weakRefs = 0;
  if (faultLog.toAsk.size) unpatched(() => faultLog.toAsk.clear());
}

function listFault(fault: Fault, node: State, kind: FaultKind, args: unknown[]): ListedFault {
  const path: Key[] = [], details: unknown[] = [];
  let root = node;
  for (; root.parent && path.length < 20; root = root.parent) append(path, root.key);
  append(
    path,
    typeof root.label === "string" ? root.label || "…" : aliasName.get(root) ?? "dingus",
  );
  for (let i = 0; i < args.length && i < 5; i++) {
    append(details, isObject(args[i]) ? AN_OBJECT : args[i]);
  }
  const owner = NativeWeakRef && faultLog.weakRefs++ < MAX_WEAK_REFS
    ? new NativeWeakRef(node)
    : undefined;
  return { fault, kind, owner, path, details };
}

let openGroup: Fault[] | undefined;

/** Runs `work`, and adds the faults that it opens to a group. */
export function inFaultGroup(group: Fault[], work: () => void): void {
  const before = openGroup;
  openGroup = group;
  try {
    work();
  } finally {
    openGroup = before;
  }
}

export function openFault(node: State, kind: FaultKind, args: unknown[] = []): Fault {
  const { period } = faultLog;
  const fault = {
    isOpen: openGroup?.[0]?.isOpen ?? true,
    period,
    id: ++faultLog.lastId,
    group: openGroup,
  };
  if (!fault.isOpen) return fault;
  if (openGroup) append(openGroup, fault);
  period.openCount++;
  if (period.listedCount < MAX_LISTED) {
    period.listedCount++;
    period.listed[fault.id] = listFault(fault, node, kind, args);
  }
  return fault;
}

/** Takes a fault out of those that `verifyAll` reports. */
function unlistFault({ period, id, reportedAt }: Fault): void {
  if (reportedAt !== undefined) return;
  period.openCount--;
  if (!period.listed[id]) return;
  delete period.listed[id];
  period.listedCount--;
}

export function closeFault(fault: Fault | undefined): void {
  if (!fault?.isOpen) return;
  const all = fault.group ?? [fault];
  for (let i = 0, one; (one = all[i]); i++) {
    one.isOpen = false;
    unlistFault(one);
  }
}

/** Notes that `verify` has reported a fault. It stays open for `verify`, which a loop may be polling. */
export function markReported(fault: Fault): void {
  unlistFault(fault);
  fault.reportedAt = clock.now;
}

/** The same fault for a copy of a dingus, which only `verify` of that copy reports. */
export const copyFault = (fault: Fault | undefined): Fault | undefined =>
  fault &&
  {
    ...fault,
    group: undefined,
    isOpen: fault.isOpen && !fault.period.isReported,
    period: newPeriod(),
  };

/** The first errors of the library's that a dingus has thrown. The code may have caught them. */
export const errorsThrownBy = perRecord((): { message: string; fault: Fault }[] => []);

const isUnreported = ({ isOpen, reportedAt }: Fault): boolean => isOpen && reportedAt === undefined;

function noteThrown(node: State, message: string): void {
  const errors = errorsThrownBy(node);
  unpatched(() => {
    if (errors.some((error) => error.message === message && isUnreported(error.fault))) return;
    if (errors.push({ message, fault: openFault(node, "error", [message]) }) > 10) {
      closeFault(errors.shift()?.fault);
    }
  });
}

/** Runs an answer's code. A check of ours that fails in it is a fault, as the code may swallow that. */
export function runAnswer(answer: CodeAnswer, call: PendingCall): unknown {
  const before = faultLog.lastFailure;
  function noteAndThrow(error: unknown): never {
    const isNew = error !== before && error instanceof AssertionError;
    if (isNew && !waiting.count) noteThrown(call.node, error.message);
    throw error;
  }
  try {
    const given = answer.run(call);
    // Watching a promise marks its rejection as handled, so the caller must get the watching one. That
    // is safe only for an async function's, which nothing else holds.
    const isWatched = faultLog.lastFailure !== before && isObject(answer.given) &&
      tagOf(answer.given) === "AsyncFunction";
    return isWatched && isPromise(given) ? given.then(undefined, noteAndThrow) : given;
  } catch (error) {
    if (faultLog.lastFailure === before) throw error;
    noteAndThrow(error);
  }
}

/** Refuses what the code under test does with a dingus, and remembers that for later messages. */
export function refuseUse(
  node: State,
  getMessage: () => string,
  errorClass?: () => ErrorConstructor,
): never {
  const message = unpatched(getMessage);
  noteThrown(node, message);
  refuse(() => message, errorClass);
}

export class AssertionError extends Error {}
defineProperty(AssertionError.prototype, "name", dataProperty("AssertionError", false));
// Or Jest would put "Expected value undefined" round the message.
defineProperty(AssertionError.prototype, "operator", dataProperty("fail", false));

/** How many `waitFor`s are under way. */
export const waiting = { count: 0 };
