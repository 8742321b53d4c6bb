// Rejects a load whose replacements didn't take effect, as when another loader got in the way.

import { refuse } from "../platform/unpatched.ts";
import { FULL, show } from "../values/print.ts";
import type { ImportLink } from "./scanner.ts";
import { valuesUsedIn } from "./used_values.ts";
import {
  isTypeIn,
  keyIn,
  locate,
  type ModuleFile,
  type ModuleRef,
  pathOf,
  type Resolve,
  valueLinks,
} from "./files.ts";
import type { Load, Loader, ModuleCopy } from "./loaders.ts";

/** Whether a static import is sure to run. A compiler drops one that brings only types. */
function surelyRuns(resolve: Resolve, file: ModuleFile, link: ImportLink): boolean {
  if (link.form === "dynamic") return false;
  if (!/\.([cm]?ts|[jt]sx)$/.test(file.path) || link.form === "star") return true;
  const ref = locate(resolve, file, link.specifier);
  const isValue = (name: string): boolean => !isTypeIn(resolve, ref, name);
  if (!link.bound.length) {
    return link.importsAll || link.names.some(isValue) || isBareImport(file, link);
  }
  const used = file.valuesUsed ??= valuesUsedIn(file.source, file.path, file.links);
  return link.bound.some(([theirs, ours]) => used.has(ours) && isValue(theirs));
}

const isBareImport = ({ source }: ModuleFile, { start }: ImportLink): boolean =>
  /\bimport\s*$/.test(source.slice(Math.max(0, start - 40), start));

/**
 * Follows the imports that must have run, from the subject on. Each must have been redirected, and
 * the stand-in that it leads to must have run.
 */
export function assertStandInsRan(
  resolve: Resolve,
  { request, subject, copies, replaced }: Load,
): void {
  const refOf = ({ file }: ModuleCopy, { specifier }: ImportLink): ModuleRef =>
    locate(resolve, file, specifier);
  const isInDoubt = (copy: ModuleCopy, link: ImportLink): boolean =>
    link.form !== "dynamic" && copy.redirects.has(link.specifier) &&
    (!copy.followed.has(link.specifier) || replaced.get(refOf(copy, link).id)?.hasRun === false);
  // Telling which imports a compiler may have dropped takes a full reading of each module.
  if (
    ![...copies.values()].some((copy) =>
      valueLinks(copy.file).some((link) => isInDoubt(copy, link))
    )
  ) return;
  const ran = new Set([copies.get(subject.key) as ModuleCopy]);
  for (const copy of ran) {
    for (const link of valueLinks(copy.file)) {
      if (!copy.redirects.has(link.specifier) || !surelyRuns(resolve, copy.file, link)) continue;
      if (isInDoubt(copy, link)) refuseBypassed(request.action, copy.file, link);
      const ref = refOf(copy, link);
      if (!replaced.has(ref.id)) ran.add(copies.get(keyIn(subject, ref)) as ModuleCopy);
    }
  }
}

function refuseBypassed(action: string, { path }: ModuleFile, { specifier }: ImportLink): never {
  const message = (): string =>
    `${action}: ${show(path, FULL)} got the real ${show(specifier)}, not its stand-in. Another ` +
    "loader handles that file, as happens under node_modules or with a compiler that emits " +
    "CommonJS. Load it without that loader, or pass a dingus in.";
  refuse(message, () => Error);
}

/**
 * Refuses a load in which a module that Deno may not read was seen to import a replaced one. It can't
 * be copied, so it has got the real one.
 */
export function assertUnreadModulesHarmless(
  loader: Loader,
  { request, graph, replaced }: Load,
): void {
  for (const unread of graph.forbidden) {
    const reached = new Set(loader.importsSeenOf(unread.url));
    for (const url of reached) for (const next of loader.importsSeenOf(url)) reached.add(next);
    const missed = [...replaced.values()].find(({ ref, specifiers }) =>
      specifiers.length && reached.has(ref.url)
    );
    if (!missed) continue;
    refuse(() =>
      `${request.action} cannot read ${show(pathOf(unread.url), FULL)}, which got the real ` +
      `${show(missed.specifiers[0])}. Add it to --allow-read, or replace it too, as by ` +
      "Dingus.wrap(await import(…))."
    );
  }
}
