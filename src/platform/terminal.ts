// Tells whether messages should have colour.

import type { Any, Fn } from "../types/basic.ts";
import { apply, type Descriptor, host } from "./builtins.ts";
import { findProperty } from "./helpers.ts";
import { deno, isBun, isDeno } from "./runtime.ts";

// Captured, since a test of code that prints may patch any of these, and must not see our use.
const isDenoTerminal: Fn | undefined = deno?.stdout.isTerminal.bind(deno.stdout);
const nodeProcess: Any = isDeno ? undefined : host.process;
const nodeEnv: Any = nodeProcess?.env ?? {};
const findStreams = (): Descriptor[] =>
  ["stdout", "stderr"].map((name) => findProperty(nodeProcess, name));
/** Bun takes 7 ms to make them when it is asked, and has no getter that could be patched. */
const nodeStreams = isBun ? undefined : findStreams();

function isNodeTerminal(property: Descriptor): boolean {
  const stream = nodeStreams && property?.get
    ? apply(property.get, nodeProcess, [])
    : property?.value;
  return findProperty(stream, "isTTY")?.value === true;
}

/** Whether messages go to a terminal that wants colour. Deno tells with no permission. */
export function wantsColour(): boolean {
  if (isDenoTerminal) return !deno.noColor && isDenoTerminal();
  return (nodeStreams ?? findStreams()).every(isNodeTerminal) && !nodeEnv.NO_COLOR &&
    nodeEnv.TERM !== "dumb";
}
