// Tells which runtime this is, and lists how they differ. Other folders ask by what they need to
// know, and never by the runtime's name.

import type { Any } from "../types/basic.ts";
import { host } from "./builtins.ts";

// A set-up file may have faked the global `Deno` or `Bun`, so each must show what a fake lacks.
export const deno: Any = typeof host.Deno?.internal === "symbol" ? host.Deno : undefined;
export const bun: Any = !deno && host.process?.versions?.bun && host.Bun?.peek
  ? host.Bun
  : undefined;
export const [isDeno, isBun] = [!!deno, !!bun];
/** Deno's undocumented helpers. Each use has a slower way to fall back on. */
export const denoCore: Any = deno?.[deno.internal]?.core;
const RUNTIME_VERSION: string = deno?.version.deno ?? bun?.version ?? "";

/** Whether this is Deno or Bun of that version or later. */
export function isAtLeastVersion(major: number, minor: number): boolean {
  const [own = 0, ownMinor = 0] = RUNTIME_VERSION.split(".").map(Number);
  return own > major || (own === major && ownMinor >= minor);
}

export const DISPOSE: symbol = host.Symbol.dispose ?? Symbol.for("Symbol.dispose");
export const ASYNC_DISPOSE: symbol = host.Symbol.asyncDispose ?? Symbol.for("Symbol.asyncDispose");
export const INSPECT_CUSTOM = Symbol.for("nodejs.util.inspect.custom");

export const isVitest = (): boolean => "__vitest_worker__" in host;

/**
 * Left out in Deno, where reading `setTimeout` starts the Node layer, at 20 ms for each test file.
 */
export const { setTimeout: setTimer, clearTimeout: clearTimer } = isDeno ? {} as Any : host;

export const runtime = {
  /** Std's `assertEquals` counts an array's hidden keys. */
  comparesHiddenKeys: isDeno,
  /** Bun's `node:assert` compares callable Proxies by their own keys and `constructor`. */
  comparesConstructors: isBun,
  /** `using` in V8 refuses a Proxy as its method, as far as Node 24 and Deno 2.5 at least. */
  disposesByPlainFunction: !isBun && !isAtLeastVersion(2, 8),
  /** Deno takes a file that is reached through a link as a module of its own. */
  followsLinks: !isDeno,
  /** Bun has plugins where Deno and Node have resolve hooks. */
  loadsByPlugin: isBun,
  /** Since 1.5, Bun asks a plugin about every import, of a built-in too. */
  redirectsByPlugin: isBun && isAtLeastVersion(1, 5),
  /** Deno checks that a module's imports exist, and are of their `type`, whatever a hook says. */
  checksImports: isDeno,
  /** Deno asks no hook about the imports of an installed package. */
  hooksSkipPackages: isDeno,
  /** Deno links a few built-ins, such as `node:zlib`, to the real ones whatever a hook says. */
  overrulesHooks: isDeno,
  /** Deno copies its graph of all modules for each one that a hook leads to, and that it lacks. */
  copiesModuleGraph: isDeno,
  /** In Bun, `import text from "./a.ts?raw"` gives the file's text. */
  hasRawImports: isBun,
  /** In Bun, each key of a JSON file is an export too. */
  exportsJsonKeys: isBun,
  /** Deno's resolver takes a package that it has yet to fetch for a file. */
  mistakesPackages: isDeno,
};

/** Whether an object is `Deno` or `Bun`, whose functions the library calls. */
export const isRuntimeNamespace = (target: object): boolean => target === deno || target === bun;
