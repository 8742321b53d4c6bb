// Keeps a subject's own classes and members real when the decorators that it imports are dinguses.

import { isObject, ownValue } from "../platform/helpers.ts";
import { unpatched } from "../platform/unpatched.ts";
import { isClassSyntax } from "../source/functions.ts";
import { perDingus } from "../state/extras.ts";
import type { CallBehavior } from "../state/seams.ts";
import { descendants, RESULT_KEY, type State, stateOf } from "../state/state.ts";
import { returnValueOf } from "../record/answers.ts";
import { type ModuleFile, outlineOf } from "./files.ts";

/** Whether these are the arguments of a standard decorator, or of a legacy one for a member. */
function decoratesByArgs(args: unknown[]): boolean {
  const [target, key] = args;
  if (args.length === 2 && typeof ownValue(key, "addInitializer") === "function") return true;
  const isPrototype = ownValue(ownValue(target, "constructor"), "prototype") === target;
  const isDescriptor = !isObject(args[2]) || "configurable" in args[2];
  return args.length === 3 && isObject(target) && !stateOf(target) && isDescriptor &&
    (isPrototype || isClassSyntax(target)) && /^(string|symbol)$/.test(typeof key);
}

/** For the dingus of a module, the last names of the decorators in its importers. */
const decoratorsOf = perDingus(() => new Set<unknown>());

/** A decorator's result takes the place of what it decorates, so a dingus must give none. */
function keepingDecorated(decorators: Set<unknown>): CallBehavior {
  return {
    isInherited: true,
    answer: (node, _self, args, newTarget) =>
      unpatched(() => {
        if (!newTarget && decoratesByArgs(args)) return undefined;
        const isDecorator = !newTarget && (node.key === RESULT_KEY || decorators.has(node.key));
        return isDecorator && args.length === 1 && isClassSyntax(args[0])
          ? args[0]
          : returnValueOf(node, args);
      }),
  };
}

/** Notes the decorators of a module's importers, under the names that they have as exports. */
export function noteDecorators(root: State, importers: ModuleFile[]): void {
  const decorators = decoratorsOf(root);
  for (const file of importers.filter(({ source }) => /@|addInitializer|\(\[/.test(source))) {
    const used = outlineOf(file).decorators;
    for (const name of used) decorators.add(name);
    for (const [theirs, ours] of file.links.flatMap(({ bound }) => bound)) {
      if (used.has(ours)) decorators.add(theirs);
    }
  }
  if (!decorators.size) return;
  const behavior = keepingDecorated(decorators);
  for (const node of descendants(root)) node.behavior ??= behavior;
}
