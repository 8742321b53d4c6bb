// Prints chains as the code that made them.

import type { HistoryEntry } from "../types/controls.ts";
import { unpatched } from "../platform/unpatched.ts";
import { withMethods } from "../platform/disguises.ts";
import {
  BRIEF,
  clip,
  FULL,
  nameOf,
  type PrintDetail,
  show,
  showArgs,
  showStep,
  showTemplate,
} from "../values/print.ts";
import { showLocation } from "../record/history.ts";
import {
  type BuilderData,
  type BuilderNode,
  type Chain,
  type ChainPattern,
  chainsOf,
  type Link,
  linksOf,
} from "./chains.ts";

/** In a list of chains, a long argument must leave room for the links after it. */
const SHORT: PrintDetail = { ...BRIEF, depth: 3, values: 20 };
const MAX_ARGUMENT_WIDTH = 70;

const showNames = (names: string): string => names && names.split(".").map(showStep).join("");

export function showLink({ name, args }: Link, detail = SHORT): string {
  const text = showTemplate(args, detail);
  if (detail !== SHORT) return showNames(name) + (text ?? showArgs(args, detail));
  if (text) return showNames(name) + clip(text, 2 * MAX_ARGUMENT_WIDTH);
  const shown = args.slice(0, 10).map((arg) => clip(show(arg, detail), MAX_ARGUMENT_WIDTH));
  return `${showNames(name)}(${[...shown, ...args.length > 10 ? ["…"] : []].join(", ")})`;
}

/** How deep the printer is in chains that are arguments of one another, or of themselves. */
let chainDepth = 0;

function showLinks({ root }: BuilderData, links: Link[], detail = SHORT): string {
  const name = nameOf(root, detail.stable);
  if (chainDepth >= (detail.stable ? 10 : 3)) return `${name}…`;
  chainDepth++;
  try {
    const shown = detail.stable || links.length <= 40 ? links : links.slice(0, 40);
    return name + shown.map((link) => showLink(link, detail)).join("") +
      (shown === links ? "" : "…");
  } finally {
    chainDepth--;
  }
}

export const showChain = (builder: BuilderData, chain: Chain): string =>
  clip(showLinks(builder, linksOf(chain)), 400) + showLocation(chain);

export const showPattern = (builder: BuilderData, { links, read }: ChainPattern): string =>
  links.length || read ? clip(showLinks(builder, links) + showNames(read), 400) : "any chain";

/** The name of a member or a chain, which has no parent. The builder itself is named as a dingus is. */
export function nameOfNode(node: BuilderNode, stable: boolean): string | undefined {
  const { builder, holder, names } = node;
  if (node === builder.root) return undefined;
  return showLinks(builder, linksOf(holder.chain), stable ? FULL : { ...BRIEF, inName: true }) +
    showNames(names);
}

export function historyOfChains(builder: BuilderData): HistoryEntry[] {
  const chains = chainsOf(builder).map(linksOf);
  const entries = chains.map((links): HistoryEntry => ({
    kind: "call",
    path: links.map(({ name }) => showNames(name)).join("()").replace(/^\./, ""),
    args: links.at(-1)?.args ?? [],
  }));
  const print = (): string => chains.map((links) => showLinks(builder, links, FULL)).join("\n");
  return withMethods(entries, { toString: () => unpatched(print) });
}
