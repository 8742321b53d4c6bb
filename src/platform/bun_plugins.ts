// Gives Bun the source of a module.

import type { Any } from "../types/basic.ts";
import { bun } from "./runtime.ts";

/** Makes `import(name)` give a module of this source. */
export function serveByPlugin(name: string, getSource: () => string, language = "js"): string {
  const load = (): object => ({ contents: getSource(), loader: language });
  bun.plugin({ name, setup: (build: Any) => void build.module(name, load) });
  return name;
}

/** The path that a specifier leads to from a folder. */
export const resolveInFolder = (specifier: string, folder: string): string =>
  bun.resolveSync(specifier, folder);
