// `Dingus.history`: all that was done to a tree of dinguses, in order, as data and as lines of
// code.

import type { HistoryEntry } from "../types/controls.ts";
import type { Key } from "../types/basic.ts";
import { unpatched } from "../platform/unpatched.ts";
import { findCallerIn } from "../platform/locations.ts";
import { withMethods } from "../platform/disguises.ts";
import { type Interaction, mapTree, sharesResult, type State } from "../state/state.ts";
import {
  BRIEF,
  FULL,
  nameOf,
  type PrintDetail,
  show,
  showArgs,
  showStep,
  showStepTo,
} from "../values/print.ts";
import { isCall, kindShown } from "./events.ts";

/** An event, with the dingus that it happened to and that one's place in a walk. */
export interface PlacedEvent<P> {
  event: Interaction;
  node: State;
  place: P;
}

export function eventsInOrder<P>(places: Map<State, P>): PlacedEvent<P>[] {
  const steps: PlacedEvent<P>[] = [];
  for (const [node, place] of places) {
    for (const event of node.calls ?? []) steps.push({ event, node, place });
    for (const event of node.accesses ?? []) steps.push({ event, node, place });
  }
  return steps.sort((a, b) => a.event.order - b.event.order);
}

/** An event as a line of code. `name` is that of the dingus that it happened to. */
export function showEvent(
  name: string,
  event: Interaction,
  detail: PrintDetail = BRIEF,
  node?: State,
): string {
  const { kind, args, thisOrKey } = event;
  if (kind === "new") {
    const holdsCall = name.includes(!node || sharesResult(node) ? "()" : "(");
    return `new ${holdsCall ? `(${name})` : name}${showArgs(args, detail)}`;
  }
  if (isCall(event)) return name + showArgs(args, detail);
  if (kind === "has") return `${show(thisOrKey, detail)} in ${name}`;
  const member = name + showStep(thisOrKey as Key);
  if (kind === "set") return `${member} = ${show(args[0], detail)}`;
  return kind === "delete" ? `delete ${member}` : member;
}

/** Where an event was made, to follow its line in a message. */
export function showLocation({ trace }: { trace?: Error | undefined }): string {
  const caller = trace && findCallerIn(trace);
  return caller ? `  at ${caller}` : "";
}

export function historyOf(root: State): HistoryEntry[] {
  if (root.otherDouble) return root.otherDouble.history();
  const name = nameOf(root, true);
  // Two spellings, with and without the leading dot, because slicing would copy each long path.
  const places = mapTree(root, { path: "", name }, extend);
  function extend(from: { path: string; name: string }, key: Key, node: State): typeof from {
    const step = showStepTo(key, node, true);
    return { path: from.path ? from.path + step : step.replace(/^\./, ""), name: from.name + step };
  }
  const steps = eventsInOrder(places);
  const entries = steps.map(({ event, place, node }) => {
    const { path } = isCall(event) ? place : extend(place, event.thisOrKey as Key, node);
    return { kind: kindShown(event), path, args: event.args };
  });
  const print = (): string =>
    steps.map(({ event, place, node }) => showEvent(place.name, event, FULL, node)).join("\n");
  return withMethods(entries, { toString: () => unpatched(print) });
}
