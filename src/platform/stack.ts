// Cuts and reads stack traces.

import type { Any, Fn } from "../types/basic.ts";
import { host, NativeError } from "./builtins.ts";

/** Cuts an error's stack, so that it starts at the line that called `callee`. */
export function startStackAt(error: Error, callee: Fn): void {
  const whole = error.stack;
  host.Error.captureStackTrace?.(error, callee);
  // Bun before 1.5 leaves nothing where it can't find the callee.
  if (whole && !/\n\s+at /.test(error.stack ?? "")) error.stack = whole;
}

/** An error whose stack is long enough to reach past the library. */
export function captureStack(): Error {
  const errors: Any = NativeError;
  const limit = errors.stackTraceLimit;
  errors.stackTraceLimit = 40;
  const trace = new NativeError();
  errors.stackTraceLimit = limit;
  return trace;
}

/** The first `file:line` of a trace that is neither in the library nor in the runtime. */
export function findCallerIn({ stack = "" }: Error): string | undefined {
  const frames = [
    ...stack.matchAll(/(?:^\s*at (?:async )?(?:.*? \()?|@(?=\w+:))(.+?):(\d+):\d+\)?$/gm),
  ];
  const [, file, line] =
    frames.find(([, file = ""]) =>
      file !== frames[0]?.[1] && !/^(node:|ext:|native|unknown|internal:)/.test(file)
    ) ?? [];
  const path = file?.startsWith("file:")
    ? decodeURIComponent(file.replace(/^file:\/\/(\/(?=\w:))?/, ""))
    : file;
  return path && `${path.replace(/\?dingus.*/, "")}:${line}`;
}
