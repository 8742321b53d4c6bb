// Follows a subject's imports, to find who imports the replaced modules, and so must be copied.

import { addTo, attempt } from "../platform/helpers.ts";
import { refuse } from "../platform/unpatched.ts";
import { runtime } from "../platform/runtime.ts";
import { isPlain } from "../values/kinds.ts";
import { FULL, show } from "../values/print.ts";
import type { ImportLink } from "./scanner.ts";
import {
  isTypeIn,
  keyIn,
  locate,
  type ModuleFile,
  type ModuleRef,
  outlineAt,
  pathOf,
  readJson,
  type Resolve,
  SCRIPT_NAME,
  scriptAt,
  valueLinks,
} from "./files.ts";
import {
  type LoadRequest,
  newReplacement,
  type Replacement,
  replacementsFor,
} from "./replacements.ts";

export interface Graph {
  /** All modules that are imported on the way, whether entered or not, by id. */
  reached: Map<string, ModuleRef>;
  /** The modules whose own imports were followed. */
  entered: ModuleFile[];
  /** Those from which a replaced one can be reached. */
  affected: Set<ModuleFile>;
  /** Each import of a replaced module. */
  uses: [Replacement, ModuleFile, ImportLink][];
  /** The modules that it would have entered, but may not read. */
  forbidden: ModuleRef[];
}

/** Whether taking these exports, or all of them, needs the real module too. */
export function needsReal(
  resolve: Resolve,
  replacement: Replacement,
  imported: string[],
  importsAll: boolean,
): boolean {
  const { ref, names, keepsOthersReal } = replacement;
  if (!keepsOthersReal) return false;
  const defaultAlias = outlineAt(ref)?.defaultAlias;
  const aliases = defaultAlias ? [defaultAlias, "default"] : [];
  const isReplaced = (name: string): boolean =>
    (aliases.includes(name) ? aliases : [name]).some((one) => names.has(one));
  const isReal = (name: string): boolean => !isReplaced(name) && !isTypeIn(resolve, ref, name);
  return imported.some(isReal) || (importsAll && (replacement.exported()?.some(isReal) ?? true));
}

/** Installed packages are left alone. One that is linked from a workspace is elsewhere. */
const isInProject = ({ id, kind }: ModuleRef, specifier = ""): boolean =>
  (kind === "file" || kind === "forbidden") &&
  (!/[\\/](node_modules|npm[\\/][\w-]+(\.[\w-]+)+)[\\/]/.test(id) ||
    /^\.(?!.*node_modules)/.test(specifier));

/** Follows the imports of `start`, and with `deep` those of each project module that it reaches. */
export function followImports(
  resolve: Resolve,
  start: ModuleFile,
  replacements: Replacement[],
  deep: boolean,
): Graph {
  const graph: Graph = {
    reached: new Map(),
    entered: [start],
    affected: new Set(),
    uses: [],
    forbidden: [],
  };
  const byId = new Map(replacements.map((replacement) => [replacement.ref.id, replacement]));
  const [seen, importers] = [new Set([start.key]), new Map<string, ModuleFile[]>()];
  function follow(file: ModuleFile, link: ImportLink): void {
    const ref = locate(resolve, file, link.specifier);
    const [replacement, key] = [byId.get(ref.id), keyIn(start, ref)];
    graph.reached.set(ref.id, ref);
    if (replacement) {
      graph.uses.push([replacement, file, link]);
      graph.affected.add(file);
    } else if (!link.type) addTo(importers, key, file);
    if (!deep || link.type || seen.has(key)) return;
    if (replacement && !needsReal(resolve, replacement, link.names, link.importsAll)) return;
    seen.add(key);
    if (!isInProject(ref, link.specifier)) return;
    if (ref.kind === "forbidden" && SCRIPT_NAME.test(pathOf(ref.url))) graph.forbidden.push(ref);
    const next = scriptAt(ref);
    if (next && !next.isCommonJs) graph.entered.push(next);
  }
  for (const file of graph.entered) for (const link of valueLinks(file)) follow(file, link);
  for (const { key } of graph.affected) {
    for (const importer of importers.get(key) ?? []) graph.affected.add(importer);
  }
  return graph;
}

/** Refuses a specifier that nothing imports, since its replacement would silently do nothing. */
function checkReached(
  resolve: Resolve,
  subject: ModuleFile,
  request: LoadRequest,
  graph: Graph,
): void {
  const idOf = (specifier: string): string => locate(resolve, subject, specifier).id;
  const { presets, exclude = [], deep } = request;
  const isLinked = (name: string): boolean =>
    subject.links.some(({ specifier }) => idOf(specifier) === idOf(name));
  const named = [...Object.keys(presets as object), ...exclude.filter((name) => !isLinked(name))];
  const name = named.find((name) => !graph.reached.has(idOf(name)));
  if (name === undefined) return;
  const imports = [...new Set(valueLinks(subject).map(({ specifier }) => show(specifier)))];
  const further = deep
    ? "Nor does any module that it reaches. A specifier is resolved from the subject."
    : "For a module that one of those imports, pass { deep: true }.";
  refuse(() =>
    `${show(subject.path, FULL)} ${isLinked(name) ? "takes only types from" : "doesn't import"} ` +
    `${show(name)}. It imports ${imports.join(", ") || "nothing"}. ${further}`
  );
}

/** The exports in the namespace of a module that is imported with a `type`. */
function namesOfData({ ref, type, keepsOthersReal }: Replacement): string[] {
  const data = type === "json" && keepsOthersReal && runtime.exportsJsonKeys &&
    attempt(() => readJson(ref));
  return ["default", ...isPlain(data) ? Object.keys(data) : []];
}

/** The graph of a load, and the modules that it does replace, with what is taken from each. */
export function planReplacements(
  resolve: Resolve,
  subject: ModuleFile,
  request: LoadRequest,
): [Graph, Replacement[]] {
  const named = replacementsFor(resolve, subject, request);
  let graph = followImports(resolve, subject, named, request.deep);
  checkReached(resolve, subject, request, graph);
  // `{}` stops a module that is imported only for its effects. One whose exports are used stays
  // real.
  const isTakenFrom = (replacement: Replacement): boolean =>
    graph.uses.some(([used, , link]) =>
      used === replacement && (link.importsAll || link.names.length)
    );
  const kept = named.filter((one) => !one.keepsOthersReal || one.names.size || !isTakenFrom(one));
  // A fresh load has its own JSON data too, which takes a stand-in with no presets.
  const data = [...request.fresh ? graph.reached.values() : []]
    .filter((ref) => ref.id.endsWith(".json") && isInProject(ref))
    .filter(({ id }) => !kept.some(({ ref }) => ref.id === id))
    .map((ref) => newReplacement(resolve, ref, true));
  const replacements = [...kept, ...data];
  if (data.length || kept.length < named.length) {
    graph = followImports(resolve, subject, replacements, request.deep);
  }

  for (const [replacement, file, { type, names, importsAll }] of graph.uses) {
    replacement.type = type ?? replacement.type;
    replacement.imported.push(...replacement.type && importsAll ? namesOfData(replacement) : names);
    replacement.importsAll ||= importsAll && !replacement.type;
    replacement.importers.push(file);
  }
  return [graph, replacements.filter((one) => one.specifiers.length || one.type === "json")];
}
