// Imports copies of modules through plugins, in Bun.

import { unpatched } from "../platform/unpatched.ts";
import { importModule } from "../platform/module_loading.ts";
import {
  ON_LOAD_MARK,
  resolveInFolder,
  serveByPlugin,
  tryOnLoad,
} from "../platform/bun_plugins.ts";
import { pathOf } from "./files.ts";
import { BOX_SOURCE, languageOf, type Loader, rewriteImports, withLoadId } from "./loaders.ts";

let registeredCopies = 0;

/** Whether a load of this many copies would be slowed by those that came before it. */
const isCrowded = (count: number): boolean => count >= 20 && registeredCopies >= 100;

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
    urlOfCopy: ({ path, suffix }, loadId, count) =>
      path +
      withLoadId(suffix, isCrowded(count) ? loadId.replace("dingus:", ON_LOAD_MARK) : loadId),
    async prepare(copies): Promise<void> {
      if (!isCrowded(copies.length)) return;
      for (let i = 0, copy; (copy = copies[i]); i++) await tryOnLoad(copy.file.path);
    },
    serve,
    install(copy): void {
      const { file, url, redirects } = copy;
      if (copy.isRegistered) return;
      copy.isRegistered = true;
      registeredCopies++;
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
