// Asks the runtime whether a promise has settled.

import { host } from "./builtins.ts";
import { isBun, isDeno } from "./runtime.ts";
import { findBuiltin } from "./builtin_modules.ts";

/**
 * Whether a promise is known, this instant, to be settled with something other than `symbol`. The
 * language can't tell, but each runtime's inspector can. A browser has none.
 */
export function isSettledWithout(promise: Promise<unknown>, symbol: symbol): boolean {
  if (isBun) {
    return host.Bun.peek.status(promise) !== "pending" && host.Bun.peek(promise) !== symbol;
  }
  const brief = { depth: 0, customInspect: false, maxStringLength: 0, strAbbreviateSize: 0 };
  const text: string = (isDeno ? host.Deno : findBuiltin("node:util"))?.inspect(promise, brief) ??
    "";
  const state = /^Promise \{\s*(.*)/.exec(text)?.[1];
  return !!state && !state.startsWith("<pending>") && !state.startsWith(symbol.toString());
}
