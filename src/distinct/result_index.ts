// Finds the result that an argument list has had before, without comparing it with all the others.

import type { Any } from "../types/basic.ts";
import { apply, getOwnPropertyDescriptor, isArray } from "../platform/builtins.ts";
import { addTo, attempt, isObject } from "../platform/helpers.ts";
import { perDingus } from "../state/extras.ts";
import { resultArgs } from "../state/seams.ts";
import { RESULT_KEY, type State, stateOf } from "../state/state.ts";
import { ARRAY_KIND, INSTANCE_KIND, OPAQUE_KIND, PLAIN_KIND } from "../values/kinds.ts";
import { kindOf } from "../values/host_values.ts";
import { hasOnlyVisibleState, privateStateOf, readWith } from "../values/private_state.ts";
import { copyArguments, originalsOfCopies } from "../values/clone.ts";
import { comparableKind, findMismatch, fingerprint, isSameValue } from "../match/compare.ts";
import { newResult } from "../record/results.ts";

const identities = new WeakMap<object, number>();

let identityCount = 0;

/** What stands in a fingerprint for an object that is no plain data. Equal ones get the same. */
function nameForIndex(value: object, depth = 2): unknown {
  const kind = kindOf(value);
  if (kind === OPAQUE_KIND && !hasOnlyVisibleState(value)) {
    const itself = stateOf(value) ?? value;
    if (!identities.has(itself)) identities.set(itself, ++identityCount);
    return identities.get(itself);
  }
  // What isn't copied, such as an instance, may change after the call, and so can't go by content.
  const content = kind.blank && depth > 0 ? attempt(() => kind.content?.(value)) : undefined;
  if (content instanceof Uint8Array) {
    return content.reduce((hash, byte) => Math.imul(hash ^ byte, 0x01000193), 1);
  }
  const nameOfPart = (part: unknown): unknown =>
    fingerprint(part, (inner) => nameForIndex(inner, depth - 1));
  return kind.unordered && isArray(content) ? content.map(nameOfPart).sort() : nameOfPart(content);
}

/** Arguments whose getter throws all share one fingerprint. */
const indexKeyOf = (args: unknown[]): string | undefined =>
  (attempt(() => [fingerprint(args, nameForIndex)]) ?? ["unreadable"])[0];

/** A way to read one primitive of an instance among the arguments, and what it is in these. */
type Probe = [read: (args: Any) => unknown, value: unknown];

/** Instances are compared as they are now, so no index can hold them. A primitive rules most out. */
function probesOf(value: unknown, read: Probe[0], depth: number, isInInstance = false): Probe[] {
  if (!isObject(value)) return isInInstance ? [[read, value]] : [];
  const kind = depth ? comparableKind(value) : undefined, isOfClass = kind === INSTANCE_KIND;
  if (!isOfClass && kind !== PLAIN_KIND && kind !== ARRAY_KIND) return [];
  const probe = (part: unknown, next: Probe[0]): Probe[] =>
    probesOf(part, next, depth - 1, isInInstance || isOfClass);
  const keys = Object.keys(value).slice(0, 20).filter((key) =>
    !getOwnPropertyDescriptor(value, key)?.get
  );
  const readers = isOfClass ? privateStateOf(value).readers.filter(({ field }) => field) : [];
  return [
    ...keys.flatMap((key) => probe(value[key], (args) => (read(args) as Any)?.[key])),
    ...readers.flatMap((one) =>
      probe(readWith(one, value), (args) => apply(one.read, read(args), []))
    ),
  ];
}

function findResult(candidates: State[], args: unknown[]): State | undefined {
  const probes = candidates.length > 8 ? probesOf(args, (all) => all, 4) : [];
  return candidates.find((result) => {
    const known = resultArgs.get(result) ?? [];
    try {
      for (const [read, value] of probes) if (!isSameValue(read(known), value)) return false;
      return !findMismatch(known, args);
    } catch {
      // A getter throws, so only the very objects are known to be the same.
      return known.length === args.length &&
        known.every((arg, at) =>
          isSameValue(originalsOfCopies.get(arg as object) ?? arg, args[at])
        );
    }
  });
}

/** The results of a dingus, by the fingerprint of their arguments. */
const resultIndexOf = perDingus((node) => {
  const index = new Map<string | undefined, State[]>();
  for (const { key, node: result } of node.edges ?? []) {
    const args = key === RESULT_KEY && resultArgs.get(result);
    if (args) addTo(index, indexKeyOf(args), result);
  }
  return index;
});

/** The result for these arguments. Data among them is copied, as code may change and reuse it. */
export function findOrMakeResult(
  node: State,
  args: unknown[],
  onNew: (made: State) => void,
): State {
  // The first call has nothing to be compared with, so no getter of its arguments runs.
  const index = node.edges?.some(({ key }) => key === RESULT_KEY) ? resultIndexOf(node) : undefined;
  const print = index && indexKeyOf(args);
  const known = findResult(index?.get(print) ?? [], args);
  if (known) return known;
  const made = newResult(node);
  resultArgs.set(made, copyArguments(args, INSTANCE_KIND));
  if (index) addTo(index, print, made);
  onNew(made);
  return made;
}
