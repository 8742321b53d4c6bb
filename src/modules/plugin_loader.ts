// Imports copies of modules through plugins, in Bun. A copy that Bun reads itself adds to its file's
// row of coverage, so its imports are redirected as it is linked. Where that can't be done, a plugin
// serves its rewritten source, which gets a row of its own.

import { addTo, attempt, runAsPromise } from "../platform/helpers.ts";
import { unpatched } from "../platform/unpatched.ts";
import { runtime } from "../platform/runtime.ts";
import { importModule } from "../platform/module_loading.ts";
import {
  forgetLinked,
  importsThatRun,
  linkWith,
  type Redirect,
  resolveInFolder,
  serveByPlugin,
} from "../platform/bun_plugins.ts";
import { pathOf } from "./files.ts";
import {
  BOX_SOURCE,
  languageOf,
  type Loader,
  type ModuleCopy,
  rewriteImports,
  withLoadId,
} from "./loaders.ts";

/** A plugin is not told an importer's query, so only imports that are linked at once can be told. */
function canBeLinked({ file, redirects }: ModuleCopy, all: ModuleCopy[]): boolean {
  // Bun turns an import of "bun" into a constant, and picks a loader by a `with` clause.
  return runtime.redirectsByPlugin && all.length === 1 &&
    file.links.every(({ specifier, form, clause }) =>
      !redirects.has(specifier) || (form !== "dynamic" && !clause && specifier !== "bun")
    );
}

function serveSource(copy: ModuleCopy): void {
  const { file, url, redirects } = copy;
  const getSource = (): string =>
    unpatched(() => (copy.followed = new Set(redirects.keys()), rewriteImports(file, redirects)));
  serveByPlugin(url, getSource, languageOf(file.path));
}

/** Whether a project's own plugin has been asked first about one of a linked copy's redirects. */
function hasMissedRedirect({ file, redirects, followed }: ModuleCopy): boolean {
  if (followed.size === redirects.size) return false;
  const kept = attempt(() => importsThatRun(file.source, languageOf(file.path)));
  return !kept || kept.some((name) => redirects.has(name) && !followed.has(name));
}

/** Links the subject at `url`, and leaves each copy ready to be imported. */
function linkCopies(copies: ModuleCopy[], url: string, newName: () => string): void {
  const byPath = new Map<string, ModuleCopy[]>();
  for (const copy of copies) addTo(byPath, copy.file.path, copy);
  const linkable = new Set(
    copies.filter((copy) => canBeLinked(copy, byPath.get(copy.file.path) ?? [])),
  );
  for (const copy of copies) if (!linkable.has(copy)) serveSource(copy);
  const reached = new Set<string>();
  // Each is redirected once. After that it is the real module's, as in a cycle through another.
  const redirect: Redirect = (importerPath, spellings) => {
    const [copy] = byPath.get(importerPath) ?? [];
    const specifier = copy && linkable.has(copy) && reached.has(copy.url) &&
      spellings.find((name) => copy.redirects.has(name) && !copy.followed.has(name));
    const to = specifier ? copy.redirects.get(specifier) : undefined;
    if (specifier) copy.followed.add(specifier);
    reached.add(to ?? spellings[0] as string);
    return to;
  };
  const isLinked = linkable.size > 0 && linkWith(redirect, url, newName) &&
    ![...linkable].some((copy) => reached.has(copy.url) && hasMissedRedirect(copy));
  if (!isLinked) reached.forEach((name) => name.includes("dingus:") && forgetLinked(name));
  for (const copy of linkable) if (!isLinked || !reached.has(copy.url)) serveSource(copy);
}

export async function pluginLoader(id: string): Promise<Loader> {
  let count = 0;
  // Coverage leaves out what is under node_modules.
  const newName = (): string => `${id}/node_modules/${++count}`;
  const serve = (code: string): string => serveByPlugin(newName(), () => code);
  const [boxUrl, unlinked] = [unpatched(() => serve(BOX_SOURCE)), [] as ModuleCopy[]];
  return {
    box: (await importModule(boxUrl)).default,
    boxUrl,
    resolve: (specifier, from) =>
      resolveInFolder(specifier, pathOf(from.slice(0, from.lastIndexOf("/") + 1))),
    urlOfCopy: ({ path, suffix }, loadId) => path + withLoadId(suffix, loadId),
    prepare: () => runAsPromise(() => {}) as Promise<void>,
    importsSeenOf: () => [],
    serve,
    install(copy): void {
      // With nothing to redirect, the query alone makes it a copy.
      if (!copy.isRegistered && (copy.redirects.size || !runtime.redirectsByPlugin)) {
        unlinked.push(copy);
      }
      copy.isRegistered = true;
    },
    import: (url) => (linkCopies(unlinked.splice(0), url, newName), importModule(url)),
    close(): void {},
  };
}
