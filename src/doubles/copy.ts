// `Dingus.copy` and `Dingus.deepCopy`.

import type { Fn } from "../types/basic.ts";
import { createObject, getPrototypeOf, ownKeys } from "../platform/builtins.ts";
import { Table } from "../platform/helpers.ts";
import { copyExtras } from "../state/extras.ts";
import type { Answer } from "../state/answer.ts";
import { type Interaction, isCallable, rootOf, type State, stateOf } from "../state/state.ts";
import { nameOf } from "../values/print.ts";
import { copyFault } from "../values/faults.ts";
import { copyValues } from "../values/clone.ts";
import { Thrown } from "../record/events.ts";
import { newState } from "../record/tree.ts";

function mapTable<V>(from: Table<V>, change: (value: V) => V): Table<V> {
  const made = new Table<V>();
  for (const key of ownKeys(from)) made[key] = change(from[key] as V);
  return made;
}

function copyAnswer<A extends Answer>(answer: A | undefined, copy: Fn): A | undefined {
  if (!answer) return undefined;
  if (answer.kind === "value") return { ...answer, value: copy(answer.value) };
  return { ...answer, next: copyAnswer(answer.next, copy), fault: copyFault(answer.fault) };
}

/** Fills `to` from `from`, passing other dinguses through `link` and all else through `copy`. */
function copyState(from: State, to: State, link: (node: State) => State, copy: Fn): void {
  const { proxy, target } = to;
  const event = ({ order, kind, args, thisOrKey, outcome, trace }: Interaction): Interaction => ({
    ...trace && { trace },
    order,
    kind,
    args: args.map((arg) => copy(arg)),
    thisOrKey: copy(thisOrKey),
    outcome: outcome instanceof Thrown ? outcome : copy(outcome),
  });
  Object.assign(to, from, { proxy, target });
  to.answer = copyAnswer(from.answer, copy);
  to.extras = copyExtras(from, copy);
  to.parent = from.parent && link(from.parent);
  to.root = link(rootOf(from));

  to.result = from.result && link(from.result);
  to.edges = from.edges?.map(({ key, node }) => ({ key, node: link(node) }));
  to.hidden = from.hidden && mapTable(from.hidden, link);
  to.size = from.size;
  to.calls = from.calls?.map(event);
  to.accesses = from.accesses?.map(event);
  to.rules = from.rules?.map((rule) => ({
    ...rule,
    answer: copyAnswer(rule.answer, copy),
    result: rule.result && link(rule.result),
    extras: copyExtras(rule, copy),
  }));
  to.memberSource = from.memberSource &&
    Object.assign(createObject(getPrototypeOf(from.memberSource)), from.memberSource);
  to.members = mapTable(from.members, copy);
  to.described = from.described && mapTable(from.described, (found) => {
    const value = found && "value" in found && { value: copy(found.value) };
    return found && { ...found, ...value, configurable: true };
  });
}

const blankLike = (node: State): State => newState(isCallable(node));

export function shallowCopy(original: State): State {
  const hooks = (original.edges ?? []).map(({ node }) => node)
    .filter(({ behavior }) => behavior?.belongsToParent);
  const copies = new Map([original, ...hooks].map((node) => [node, blankLike(node)]));
  const link = (node: State): State => copies.get(node) ?? node;
  const made = link(original);
  function share(value: unknown): unknown {
    const node = stateOf(value);
    return (node && copies.get(node)?.proxy) ?? value;
  }
  for (const [from, to] of copies) {
    copyState(from, to, link, share);
    to.root = made;
  }
  if (original.parent) made.label = nameOf(original);
  made.parent = undefined;
  made.adoptable = false;
  return made;
}

export function deepCopy<T>(value: T): T {
  return copyValues(value, (opaque, copy, later) => {
    const from = stateOf(opaque);
    if (!from || from.otherDouble) return undefined;
    if (opaque !== from.proxy) return copy(from.proxy);
    const to = blankLike(from);
    const link = (node: State): State => stateOf(copy(node.proxy)) as State;
    later.push(() => copyState(from, to, link, copy));
    return to.proxy;
  });
}
