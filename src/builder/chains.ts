// What a builder keeps: its chains of calls, and which of them are in its record.

import type { Any } from "../types/basic.ts";
import { perRecord } from "../state/extras.ts";
import type { OtherDouble } from "../state/seams.ts";
import type { Answer } from "../state/answer.ts";
import { clock, type Fault, State, stateOf } from "../state/state.ts";
import { askAtVerifyAll, closeFault, faultLog } from "../values/faults.ts";

/** A call, with the names that were read since the call before it, such as `auth.getUser`. */
export interface Link {
  name: string;
  args: unknown[];
}

/** The links from a builder to one call. It is its own last link, and shares the others. */
export interface Chain extends Link {
  previous: Chain | undefined;
  length: number;
  /** The number of the event that made it or, once it is finished, that finished it. */
  order: number;
  trace: Error | undefined;
  /** What an await of it gives. */
  outcome?: Promise<unknown> | undefined;
  /** Open if it had no answer when it was awaited, or was never awaited. */
  fault?: Fault | undefined;
  /** What its await was rejected with, for want of an answer. */
  problem?: string[];
}

/** What the code holds of a chain. Under `inPlace`, each call moves it on. */
export interface ChainHolder {
  chain: Chain | undefined;
  isInPlace: boolean;
  /** True once it is part of another chain's link, whatever is added to it afterwards. */
  isInArgument?: boolean;
  /** The object that gives the code this holder. */
  object?: unknown;
}

/** All that is kept for one builder. */
export interface BuilderData {
  root: BuilderNode;
  double: OtherDouble;
  inPlace: boolean | readonly string[];
  /** The latest first. */
  rules: ChainRule[];
  /** True for one that a pattern, a callback or `like`'s function writes on. */
  isStandIn: boolean;
  /** Runs a function on a new stand-in, which with `isItselfInPlace` makes only one chain. */
  runOnStandIn(work: (standIn: Any) => unknown, isItselfInPlace?: boolean): Written;
}
/** What a function did with a stand-in. */
export interface Written {
  chains: Chain[];
  returned: unknown;
}

/** The builder itself, a member that has been read from it, or what a call has given. */
export class BuilderNode extends State {
  builder!: BuilderData;
  holder: ChainHolder = { chain: undefined, isInPlace: false };
  /** The names that have been read since the last call. */
  names = "";
  /** True for what a call has given, unless `resolves(Dingus.DEFAULT)` has taken its `then` away. */
  isAwaitable = false;

  override get otherDouble(): OtherDouble {
    return this.builder.double;
  }
}

export function builderNodeOf(value: unknown): BuilderNode | undefined {
  const node = stateOf(value);
  return node instanceof BuilderNode ? node : undefined;
}

/** The chain that a value is, as opposed to a builder or a member that was not called. */
export function chainIn(value: unknown): Chain | undefined {
  const node = builderNodeOf(value);
  return node && !node.names ? node.holder.chain : undefined;
}

export function linksOf(chain: Chain | undefined): Link[] {
  const links: Link[] = [];
  for (let at = chain; at; at = at.previous) links.push(at);
  return links.reverse();
}

/** Whether `name` is `wanted`, or ends in it as `auth.admin.deleteUser` does in `deleteUser`. */
export const endsInName = (name: string, wanted: string): boolean =>
  name === wanted || (wanted !== "" && name.endsWith(`.${wanted}`));

const chainRecordOf = perRecord(() => ({
  finished: new Set<Chain>(),
  /** Those that are neither finished nor part of anything else. */
  open: new Set<Chain>(),
  callCount: 0,
  /** What each of the code's callbacks has written, so that none runs twice. */
  callbacks: new WeakMap<object, Written | undefined>(),
}));
export const recordOf = ({ root }: BuilderData): ReturnType<typeof chainRecordOf> =>
  chainRecordOf(root);

export function openChain(builder: BuilderData, chain: Chain): void {
  recordOf(builder).open.add(chain);
  if (builder.rules.length) askAtVerifyAll(builder.double);
}

/** Takes a chain that is not finished out of the record. Tells whether it was there. */
export function dropChain(builder: BuilderData, chain: Chain | undefined): boolean {
  const { open } = recordOf(builder);
  if (!chain || !open.delete(chain)) return false;
  closeFault(chain.fault);
  chain.fault = undefined;
  if (!open.size) faultLog.toAsk.delete(builder.double);
  return true;
}

export function finishChain(builder: BuilderData, chain: Chain): void {
  dropChain(builder, chain);
  chain.order = ++clock.now;
  recordOf(builder).finished.add(chain);
}

/** The record: each chain as of when it was finished, or else as of its last call. */
export function chainsOf(builder: BuilderData): Chain[] {
  const { finished, open } = recordOf(builder);
  return [...finished, ...open].sort((a, b) => a.order - b.order);
}

/** What a test asks of a chain. */
export interface ChainPattern {
  links: Link[];
  /** For one that ends in a member which is not called, the names of that. */
  read: string;
  isExact: boolean;
}

/** An answer of a rule, with the fault of never using it. */
export interface ChainAnswer {
  answer: Answer;
  /** What its verb was given. */
  args: unknown[];
  fault: Fault | undefined;
  trace: Error | undefined;
}
export interface ChainRule {
  pattern: ChainPattern;
  queue: ChainAnswer[];
  standing: ChainAnswer | undefined;
  /** Whether it has ever had a `resolves` or a `rejects`, so that its chains must be awaited. */
  wantsAwait: boolean;
}
