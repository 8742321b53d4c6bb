// Gives Bun the source of a module. `build.module` always works, but takes longer with each module
// that has been loaded. `build.onLoad` doesn't, but a project's own plugin is asked first.

import type { Any } from "../types/basic.ts";
import { timeNow } from "./builtins.ts";
import { Table } from "./helpers.ts";
import { unpatched } from "./unpatched.ts";
import { bun } from "./runtime.ts";
import { importModule } from "./module_loading.ts";

/** Makes `import(name)` give a module of this source. */
export function serveByPlugin(name: string, getSource: () => string, language = "js"): string {
  const load = (): object => ({ contents: getSource(), loader: language });
  if (reachesOnLoad[name.replace(ON_LOAD_QUERY, "")] && ON_LOAD_QUERY.test(name)) {
    onLoadSources[name] = load;
  } else bun.plugin({ name, setup: (build: Any) => void build.module(name, load) });
  return name;
}

export const resolveInFolder = (specifier: string, folder: string): string =>
  bun.resolveSync(specifier, folder);

/** Bun asks no `onLoad` about a path with a colon. The id tells two copies of the library apart. */
export const ON_LOAD_MARK = `dingus-${Math.round(timeNow() * 1000)}-`;
const ON_LOAD_QUERY = new RegExp(`\\?([^:]*&)?${ON_LOAD_MARK}[^:]*$`);
const onLoadSources = new Table<() => object>();
const reachesOnLoad = new Table<boolean>();
let hasOnLoad = false;

function startOnLoad(build: Any): void {
  const filter = ON_LOAD_QUERY;
  build.onResolve(
    { filter },
    ({ path }: Any) => onLoadSources[path] && { path, namespace: "file" },
  );
  build.onLoad({ filter }, ({ path }: Any) => onLoadSources[path]?.());
  hasOnLoad = true;
}

/** Finds out whether our `onLoad` would be asked for a file, by a like path that leads to none. */
export async function tryOnLoad(path: string): Promise<void> {
  if (path in reachesOnLoad) return;
  const trial = unpatched(() => {
    if (!hasOnLoad) bun.plugin({ name: "dingus", setup: startOnLoad });
    return `${path}/${path.replace(/.*[\\/]/, "")}?${ON_LOAD_MARK}`;
  });
  reachesOnLoad[path] = false;
  onLoadSources[trial] = () => (reachesOnLoad[path] = true, { contents: "", loader: "js" });
  try {
    await importModule(trial);
  } catch {
    // Another plugin has looked for the file.
  }
}
