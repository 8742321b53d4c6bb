// Imports copies of modules through plugins, in Bun.

import { unpatched } from "../platform/unpatched.ts";
import { resolveInFolder, serveByPlugin } from "../platform/module_loading.ts";
import { pathOf } from "./files.ts";
import { BOX_SOURCE, importModule, languageOf, type Loader, rewriteImports } from "./loaders.ts";

/** Bun tells a plugin neither the importer's query nor of built-ins, so the source is rewritten. */
export async function pluginLoader(id: string): Promise<Loader> {
  let count = 0;
  const serve = (code: string): string => serveByPlugin(`${id}/${++count}`, () => code);
  const boxUrl = unpatched(() => serve(BOX_SOURCE));
  return {
    box: (await importModule(boxUrl)).default,
    boxUrl,
    resolve: (specifier, from) =>
      resolveInFolder(specifier, pathOf(from.slice(0, from.lastIndexOf("/") + 1))),
    urlOfCopy: ({ path }, loadId) => `${path}?${loadId}`,
    serve,
    install(copy): void {
      const { file, url, redirects } = copy;
      if (copy.isRegistered) return;
      copy.isRegistered = true;
      const [source, followed] = [rewriteImports(file, redirects), new Set(redirects.keys())];
      serveByPlugin(url, () => (copy.followed = followed, source), languageOf(file.path));
    },
    import: importModule,
    close(): void {},
  };
}
