// Tells whether messages should have colour.

import { host } from "./builtins.ts";
import { isDeno } from "./runtime.ts";

/** Whether messages go to a terminal that wants colour. Deno tells with no permission. */
export function wantsColour(): boolean {
  if (isDeno) return !host.Deno.noColor && host.Deno.stdout.isTerminal();
  const { stdout, stderr, env } = host.process ?? {};
  return !!stdout?.isTTY && !!stderr?.isTTY && !env.NO_COLOR && env.TERM !== "dumb";
}
