// Imports copies of modules through plugins, in Bun.

import { runAsPromise } from "../platform/helpers.ts";
import { unpatched } from "../platform/unpatched.ts";
import { importModule } from "../platform/module_loading.ts";
import { resolveInFolder, serveByPlugin } from "../platform/bun_plugins.ts";
import { pathOf } from "./files.ts";
import { BOX_SOURCE, languageOf, type Loader, rewriteImports, withLoadId } from "./loaders.ts";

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
    urlOfCopy: ({ path, suffix }, loadId) => path + withLoadId(suffix, loadId),
    prepare: () => runAsPromise(() => {}) as Promise<void>,
    importsSeenOf: () => [],
    serve,
    install(copy): void {
      const { file, url, redirects } = copy;
      if (copy.isRegistered) return;
      copy.isRegistered = true;
      const getSource = (): string =>
        unpatched(
          () => (copy.followed = new Set(redirects.keys()), rewriteImports(file, redirects)),
        );
      serveByPlugin(url, getSource, languageOf(file.path));
    },
    import: importModule,
    close(): void {},
  };
}
