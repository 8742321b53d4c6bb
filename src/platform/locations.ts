// Finds the line of the user's code that made a call.

import type { Any } from "../types/basic.ts";
import { NativeError } from "./builtins.ts";
import { attempt } from "./helpers.ts";
import { framesOf } from "./stack.ts";
import { unpatched } from "./unpatched.ts";

/** The last `Error.prepareStackTrace` that gave the usual form of text, as one for source maps does. */
let usualPrepare: unknown;

/** An error whose stack can be read, and is long enough to reach past the library. */
export function captureStack(): Error {
  const errors: Any = NativeError;
  const { stackTraceLimit, prepareStackTrace } = errors;
  errors.stackTraceLimit = 40;
  let trace = new NativeError();
  if (prepareStackTrace && prepareStackTrace !== usualPrepare) {
    if (unpatched(() => attempt(() => framesOf(trace).length))) usualPrepare = prepareStackTrace;
    else {
      errors.prepareStackTrace = undefined;
      trace = { stack: new NativeError().stack } as Error;
      errors.prepareStackTrace = prepareStackTrace;
    }
  }
  errors.stackTraceLimit = stackTraceLimit;
  return trace;
}

/** The first `file:line` of a trace that is neither in the library nor in the runtime. */
export function findCallerIn(trace: Error): string | undefined {
  const frames = framesOf(trace);
  const [file, line] =
    frames.find(([file]) =>
      file !== frames[0]?.[0] && !/^(node:|ext:|native|unknown|internal:)/.test(file)
    ) ?? [];
  const spelt = file?.replace(/^file:\/\/(\/(?=\w:))?/, "");
  // Deno has decoded it already, so it may hold a bare `%`.
  const path = (spelt !== file && attempt(() => decodeURIComponent(spelt as string))) || spelt;
  return path && `${path.replace(/[?&]dingus.*/, "")}:${line}`;
}
