// Tells whether messages should have colour.

import type { Any, Fn } from "../types/basic.ts";
import { apply, type Descriptor, host } from "./builtins.ts";
import { attempt, findProperty } from "./helpers.ts";
import { deno, isAtLeastVersion, isBun, isDeno } from "./runtime.ts";

// Captured, since a test of code that prints may patch any of these, and must not see our use.
const isDenoTerminal: Fn | undefined = deno?.stdout.isTerminal.bind(deno.stdout);
const getDenoVariable: Fn | undefined = deno?.env.get.bind(deno.env);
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

/** Whether messages should have colour, by the rules that each runtime gives for its own output. */
export function wantsColour(): boolean {
  if (isDenoTerminal) {
    // An older Deno would ask for leave to read the variable.
    const isForced = isAtLeastVersion(2, 9) && attempt(() => getDenoVariable?.("FORCE_COLOR"));
    return !deno.noColor && (!!isForced || isDenoTerminal());
  }
  const { FORCE_COLOR, NO_COLOR, NODE_DISABLE_COLORS, TERM } = nodeEnv;
  if (/^([123]|true|)$/.test(FORCE_COLOR)) return true;
  const isOffInNode = !isBun && (FORCE_COLOR !== undefined || NODE_DISABLE_COLORS);
  return !NO_COLOR && !isOffInNode && TERM !== "dumb" &&
    (nodeStreams ?? findStreams()).every(isNodeTerminal);
}
