// Gives the dingus of a replaced module a member for each export that is imported. Unless the test
// gave that dingus, it is a "fake": one made here, which refuses names that the module lacks.

import { DEFAULT, type Key } from "../types/basic.ts";
import { ownValue } from "../platform/helpers.ts";
import { refuse, unpatched } from "../platform/unpatched.ts";
import { aliasName } from "../state/seams.ts";
import { isCallable, isDeclared, type State, stateOf } from "../state/state.ts";
import { namesIn } from "../values/kinds.ts";
import { nameOf, printedName, show } from "../values/print.ts";
import { suggest } from "../values/suggest.ts";
import { withoutRecording } from "../record/events.ts";
import { adopt, newChild, newRoot } from "../record/tree.ts";
import { addChild, hasRealMember, putMember, putValue, watchMembers } from "../record/members.ts";
import { refuseNearMiss, rightSpelling } from "../proxy/near_misses.ts";
import { isAbsentByDefault, lookUp, SPECIAL_NAMES } from "../proxy/lookup.ts";
import { areOneBinding, wordsIn } from "./scanner.ts";
import {
  builtinAt,
  isTypeIn,
  mayExport,
  type ModuleFile,
  outlineAt,
  readJson,
  type Resolve,
  scriptAt,
} from "./files.ts";
import { type Replacement, replacementOfFake } from "./replacements.ts";
import { noteDecorators } from "./decorators.ts";

/** A replacement that has its dingus. */
export type FakedModule = Replacement & { node: State };

function newFake(replacement: Replacement): State {
  const { ref, specifiers, keepsOthersReal, names, exported } = replacement;
  const fake = newRoot(specifiers[0], typeof builtinAt(ref) === "function");
  const checkAllowed = (node: State, key: Key): void =>
    unpatched(() => {
      if (
        names.has(key as string) || (!keepsOthersReal && exported()?.includes(key as string))
      ) return;
      refuseNearMiss(node, key);
      refuse(() =>
        `${show(key)} is no replaced export of ${show(nameOf(node))}.${suggest(key, [...names])}`
      );
    });
  fake.memberSource = {
    get real(): object {
      return fake.members;
    },
    has: (key) => key in fake.members,
    checkAllowed,
    get(node, key): unknown {
      if (key in SPECIAL_NAMES || typeof key === "symbol" || isAbsentByDefault(key)) return DEFAULT;
      checkAllowed(node, key);
      // No importer takes it by name, so the code can only have reached it on the default export.
      return ownDefaultOf(node)?.members[key] ?? addChild(node, key).proxy;
    },
  };
  replacementOfFake.set(fake, replacement);
  return fake;
}

/** The default export, where that is a dingus that the fake has made. */
function ownDefaultOf(fake: State): State | undefined {
  const holder = stateOf(fake.members["default"]);
  return holder?.parent === fake ? holder : undefined;
}

/** Makes the member `name` of `holder` another way to the export `other` of a module's dingus. */
function linkMember(holder: State, name: string, node: State, other: string): void {
  const [get, set] = [() => lookUp(node, other), (value: unknown) => putValue(node, other, value)];
  putMember(holder, name, { get, set, enumerable: holder !== node, configurable: true });
}

/** Replaces one more export, unless that is done. */
function addExport({ node, names }: FakedModule, name: string, preset: unknown): void {
  names.add(name);
  if (name in node.members) return;
  putValue(node, name, preset === DEFAULT ? newChild(node, name).proxy : preset);
  adopt(node, name, preset);
}

/** Where a module's exports can't be read, any word in the copied modules may be one. */
const wordsOfFiles = (files: ModuleFile[]): string[] =>
  files.flatMap(({ source, path }) => wordsIn(source, path));

export function noSuchExport({ specifiers }: Replacement, name: string, known: string[]): never {
  refuse(() =>
    `Cannot replace ${show(name)} of ${show(specifiers[0])}: no such export is imported or ` +
    `found.${suggest(name, known)}`
  );
}

/** After `export { save, save as store }`, a preset of `store` would leave an imported `save` real. */
function refuseIfAliased(
  { ref, names, imported, specifiers, keepsOthersReal }: Replacement,
  name: string,
): void {
  const outline = keepsOthersReal && name !== "default" ? outlineAt(ref) : undefined;
  const alias = outline &&
    imported.find((other) =>
      other !== "default" && !names.has(other) && areOneBinding(outline, name, other)
    );
  if (!alias) return;
  refuse(() =>
    `Cannot replace ${show(name)} of ${show(specifiers[0])}: it is imported only as ${
      show(alias)
    }. Replace that.`
  );
}

/** Refuses a preset that the module can't have, since the real export would then run. */
function checkPresets(resolve: Resolve, replacement: Replacement, copiedFiles: ModuleFile[]): void {
  const { ref, presets, imported, importsAll, methods = [] } = replacement;
  const taken = methods.length && importsAll ? replacement.exported() ?? imported : imported;
  const method = methods.find((name) => taken.includes(name));
  if (method) {
    refuse(() =>
      `The replacement of ${show(replacement.specifiers[0])} is an instance, whose method ${
        show(method)
      } ` +
      "would stay real. Give it as Dingus.wrap(instance)."
    );
  }
  for (const name of Object.keys(presets).filter((name) => !imported.includes(name))) {
    const exported = replacement.exported();
    if (!importsAll) refuseIfAliased(replacement, name);
    if (exported?.includes(name)) continue;
    const isOpen = !exported && (importsAll || imported.includes("default"));
    const words = isOpen && name !== "default" ? wordsOfFiles(copiedFiles) : undefined;
    if (isOpen && (!words || words.includes(name) || mayExport(resolve, ref, name))) continue;
    noSuchExport(replacement, name, [...imported, ...exported ?? words ?? []]);
  }
}

/** After `export default save`, both names lead to one dingus, unless the test has set each. */
function linkDefaultAlias(replacement: FakedModule): void {
  const { node, names, imported, keepsOthersReal } = replacement;
  const defaultAlias = outlineAt(replacement.ref)?.defaultAlias;
  if (!defaultAlias) return;
  const touched = [defaultAlias, "default"].filter((name) =>
    name in node.members || node.hidden?.[name]
  );
  const taken = keepsOthersReal
    ? []
    : [defaultAlias, "default"].filter((name) => imported.includes(name));
  // A fake keeps a record for each name that is imported, as histories have them so.
  const [first, second] = touched.length
    ? touched
    : replacementOfFake.has(node)
    ? taken
    : [taken[0] ?? defaultAlias];
  if (!first || second) return;
  const other = first === defaultAlias ? "default" : defaultAlias;
  linkMember(node, other, node, first);
  names.add(first).add(other);
}

/** The default export of JSON is all of it, so it is the real data with the presets laid over. */
function addJson(replacement: FakedModule): void {
  const { node, ref, imported } = replacement;
  if (!replacement.names.has("default")) {
    const [data, names] = [readJson(ref), [...replacement.names]];
    const missing = names.find((name) => !(name in Object(data)));
    if (missing !== undefined) noSuchExport(replacement, missing, Object.keys(Object(data)));
    addExport(replacement, "default", data);
    watchMembers(node, () => names.forEach((name) => data[name] = node.members[name]));
  }
  for (const name of imported) addExport(replacement, name, Object(node.members["default"])[name]);
}

function addExportsToFake(replacement: FakedModule, copiedFiles: ModuleFile[]): void {
  const { node, ref, presets, imported, importsAll, exported } = replacement;
  const presetNames = Object.keys(presets);
  for (const name of presetNames) addExport(replacement, name, presets[name]);
  linkDefaultAlias(replacement);
  if (replacement.keepsOthersReal) {
    return replacement.type === "json" ? addJson(replacement) : undefined;
  }
  // The default export of a built-in is the module itself: `fs.readFile` is `readFile`.
  const isBuiltin = ref.kind === "builtin";
  // `then` would stall `import()`.
  const guessed = (): string[] => wordsOfFiles(copiedFiles).filter((word) => word !== "then");
  const all = importsAll || isBuiltin ? exported() ?? ["default", ...guessed()] : [];
  for (const name of [...imported, ...all]) {
    addExport(replacement, name, isBuiltin && name === "default" ? node.proxy : DEFAULT);
  }
  const holder = ownDefaultOf(node);
  if (!holder) return;
  const unused = importsAll ? [] : presetNames.filter((name) => !imported.includes(name));
  for (const name of exported() ? unused : [...presetNames, ...imported]) {
    if (name !== "default" && !(name in holder.members)) linkMember(holder, name, node, name);
  }
}

/** Whether a spec or a wrap has no member for an export. */
const lacksExport = (node: State, name: string): boolean =>
  !!node.memberSource && !node.missing && !hasRealMember(node, name);

/** `old.send` of `import old from "./old.cjs"` is the export `send`, and must have its record. */
function joinDefault(replacement: FakedModule): void {
  const { node, ref, names } = replacement;
  const holder = names.has("default")
    ? stateOf(exportsNow(replacement, ["default"])[0])
    : undefined;
  if (holder?.parent !== node || isDeclared(holder)) return;
  if (!node.memberSource && scriptAt(ref)?.isCommonJs) {
    holder.missing ??= (key) => lookUp(node, key);
  }
  const [real, realDefault] = [node.memberSource?.real, holder.memberSource?.real];
  for (const name of real && realDefault ? Object.keys(real) : []) {
    const isHeld = typeof ownValue(real, name) === "function" &&
      ownValue(real, name) === ownValue(realDefault, name);
    if (isHeld && name !== holder.key && !(name in holder.members)) {
      linkMember(holder, name, node, name);
    }
  }
}

/** Finds the exports that the test's own dingus must give, and checks that it can. */
function addExportsToGiven(
  resolve: Resolve,
  replacement: FakedModule,
  copiedFiles: ModuleFile[],
): void {
  const { node, ref, names, imported, importsAll, exported } = replacement;
  const isSpecial = (name: string): boolean =>
    name in SPECIAL_NAMES || isAbsentByDefault(name) || !!rightSpelling(name);
  const guessed = (): string[] =>
    node.memberSource
      ? namesIn(node.memberSource.real)
      : wordsOfFiles(copiedFiles).filter((word) => !isSpecial(word));
  const all = importsAll
    ? exported() ?? ["default", ...Object.keys(node.members), ...guessed()]
    : [];
  if (typeof node.label === "number") aliasName.set(node, replacement.specifiers[0]);
  linkDefaultAlias(replacement);
  for (const name of [...imported, ...all]) {
    // An export such as `call` or `length` means nothing special here.
    if (!node.memberSource && !hasRealMember(node, name) && isSpecial(name)) addChild(node, name);
    if (!lacksExport(node, name) || name === "default") names.add(name);
    else if (imported.includes(name)) {
      // A name that can't be found may be a type's.
      if (!exported()?.includes(name) || isTypeIn(resolve, ref, name)) names.add(name);
      else {
        refuse(() =>
          `${show(name)} is imported from ${show(replacement.specifiers[0])}, but ${
            printedName(node)
          } ` +
          "has no such member. Give it one with Dingus.configure()."
        );
      }
    }
  }
  joinDefault(replacement);
}

/** Gives a replacement its dingus, with a member for each export that is imported. */
export function createModuleFake(
  resolve: Resolve,
  given: Replacement,
  copiedFiles: ModuleFile[],
): FakedModule {
  if (!given.node) checkPresets(resolve, given, copiedFiles);
  const replacement = Object.assign(given, { node: given.node ?? newFake(given) });
  const { node, importers } = replacement;
  if (replacementOfFake.has(node) || !node.memberSource) noteDecorators(node, importers);
  if (replacementOfFake.has(node)) addExportsToFake(replacement, copiedFiles);
  else addExportsToGiven(resolve, replacement, copiedFiles);
  return replacement;
}

/** What an export is now. Reading it is not the code's doing, and must not be recorded. */
function exportOf({ node, ref }: FakedModule, name: string): unknown {
  if (name === "default" && !(name in node.members)) {
    // `fs.readFile` is `readFile`, and the wrap of an instance has no `default` to give.
    const builtin = builtinAt(ref);
    const isItself = builtin && (isCallable(node) || typeof builtin !== "function");
    if (isItself || lacksExport(node, name)) return node.proxy;
  }
  if (lacksExport(node, name) && !replacementOfFake.has(node)) return undefined;
  return lookUp(node, name);
}

export const exportsNow = (replacement: FakedModule, names: string[]): unknown[] =>
  withoutRecording(replacement.node, () => names.map((name) => exportOf(replacement, name)));
