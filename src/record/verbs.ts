// The verbs, such as `returns` and `rejects`, each of which makes an answer from its arguments.

import type { Fn } from "../types/basic.ts";
import { apply } from "../platform/builtins.ts";
import { tableOf } from "../platform/helpers.ts";
import { refuse } from "../platform/unpatched.ts";
import type { Answer, PendingCall } from "../state/answer.ts";
import { clip, printedName, show, showArgs } from "../values/print.ts";
import { refuseUse } from "../values/faults.ts";
import { checkCount } from "../values/validate.ts";
import { running, throwing } from "./effects.ts";

interface Verb {
  /** The most arguments that it takes. */
  count: number;
  /** Whether what its answer gives, or throws, goes into a promise. */
  isPromised?: boolean;
  make(...args: unknown[]): Answer;
}

const giving = (value: unknown): Answer => ({ kind: "value", value });

function callBack({ node, args }: PendingCall, given: unknown[]): unknown {
  for (let at = args.length - 1; at >= 0; at--) {
    if (typeof args[at] === "function") return apply(args[at] as Fn, undefined, given);
  }
  refuseUse(
    node,
    () =>
      `${printedName(node)} is set to call back, but got no function in ${clip(showArgs(args))}. ` +
      "For a call with no callback, use returns() or resolves().",
  );
}

export const VERBS = tableOf<Verb>({
  returns: { count: 1, make: giving },
  resolves: { count: 1, make: giving, isPromised: true },
  throws: { count: 1, make: throwing },
  rejects: { count: 1, make: throwing, isPromised: true },
  runs: {
    count: 1,
    make(code): Answer {
      if (typeof code === "function") return running(code as Fn);
      refuse(() =>
        `runs() needs a function, but got ${clip(show(code))}. For a value, use returns().`
      );
    },
  },
  callsBack: {
    count: Infinity,
    make: (...given) => ({ kind: "code", run: (call) => callBack(call, given) }),
  },
});

export function answerOfVerb(verb: string, args: unknown[]): Answer {
  const { count, make, isPromised } = VERBS[verb] as Verb;
  checkCount(`${verb}()`, args, count, false);
  return Object.assign(make(...args), { verb, isPromised });
}
