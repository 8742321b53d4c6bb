/** Runs the text of a program on one version of the library, and tells what each line gave. */
import { inspect } from "node:util";
import { scopeFor } from "./scope.js";

const compiled = new Map();

function compile(line) {
  const code = `with (scope) return (async () => { "use strict"; return [(${line})]; })();`;
  return compiled.get(line) ?? compiled.set(line, new Function("scope", code)).get(line);
}

/** A value as text that is alike in each runtime and each run. */
function describe(value, scope) {
  if (value === scope.settled || value === scope.pending) return "that very promise";
  if (value instanceof Promise) return value.catch(() => {}), "a promise";
  if (typeof value === "string") return JSON.stringify(value);
  if (Array.isArray(value)) {
    return `[${Array.from(value, (item) => describe(item, scope)).join(", ")}]`;
  }
  if ([Request, FormData, Event, Headers].some((type) => value instanceof type)) {
    return `a ${value.constructor.name}`;
  }
  const isCall = typeof value === "object" && value?.constructor?.name === "RecordedCall";
  if (isCall) return `a call with ${describe(value.args, scope)}`;
  return inspect(value, { depth: 3, breakLength: Infinity }).replace(/dingus_\d+|\n +at .*/g, "");
}

export const hasFailed = (outcome) => outcome.startsWith("threw ");

export async function outcomesOf(text, library, urlOf) {
  const [, options = "{}", rest] = /^(?:options = (.*)\n)?([^]*)/.exec(text);
  const scope = scopeFor(library, new Function(`return ${options}`)(), urlOf);
  const outcomes = [];
  library.Dingus.resetAll();
  for (const run of rest.split("\n").map(compile)) {
    const outcome = await run(scope)
      .then(([value]) => describe(value, scope), (error) => `threw ${error?.name}`);
    outcomes.push(outcome.replace(/boundary=[\w-]+/g, "boundary=…")); // A form's is random.
  }
  library.patch.stopAll();
  return outcomes;
}
