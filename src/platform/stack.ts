// Cuts and reads stack traces.

import type { Fn } from "../types/basic.ts";
import { host } from "./builtins.ts";

/** Cuts an error's stack, so that it starts at the line that called `callee`. */
export function startStackAt(error: Error, callee: Fn): void {
  const whole = error.stack;
  host.Error.captureStackTrace?.(error, callee);
  // Bun before 1.5 leaves nothing where it can't find the callee.
  if (!framesOf(error).length && framesOf({ stack: whole }).length) error.stack = whole as string;
}

/** The file and line of each frame. After a custom `Error.prepareStackTrace` there may be none. */
export function framesOf({ stack }: { stack?: unknown }): [file: string, line: string][] {
  const frame = /(?:^\s*at (?:async )?(?:.*? \((?=.*\)$))?|@(?=\w+:))(.+?):(\d+):\d+\)?$/gm;
  return [...(typeof stack === "string" ? stack : "").matchAll(frame)]
    .map(([, file = "", line = ""]) => [file, line]);
}

/** The functions by which other code enters the library, and objects that hold such functions. */
export const entryPoints: object[] = [];

/** Cuts the library's own frames off an error's stack, if it was entered at a known point. */
export function startStackOutside(error: Error): void {
  const library = framesOf(error)[0]?.[0];
  const entry = entryPoints.flatMap((holder) => [holder, ...Object.values(holder)]).find(
    (entry) => {
      const trial = {};
      if (typeof entry === "function") host.Error.captureStackTrace?.(trial, entry);
      return (framesOf(trial)[0]?.[0] ?? library) !== library;
    },
  );
  if (entry) startStackAt(error, entry);
}
