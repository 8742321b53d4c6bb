// Reaches modules such as `node:fs` with no import, and carries patches to their named imports.

import type { Any, Fn } from "../types/basic.ts";
import { host, isArray } from "./builtins.ts";
import { Table } from "./helpers.ts";
import { asPatched } from "./unpatched.ts";
import { isDeno } from "./runtime.ts";

/** A module such as `node:fs`, if the runtime has it and can give it without an import. */
export const findBuiltin = (name: string): Any => host.process?.getBuiltinModule?.(name);

/** Whether this runtime can give any such module without an import. A browser can't. */
export const canFindBuiltins = (): boolean => !!host.process?.getBuiltinModule;

/**
 * For each built-in module, an export that few other objects have, by which it can be recognised.
 */
const TYPICAL_EXPORTS =
  `assert.AssertionError assert/strict.AssertionError async_hooks.AsyncResource
  buffer.Buffer child_process.spawn cluster.isPrimary constants.EACCES
  crypto.createHash dgram.createSocket diagnostics_channel.channel dns.lookup dns/promises.lookup
  domain.createDomain events.EventEmitter fs.readFileSync fs/promises.readFile http.STATUS_CODES
  http2.createSecureServer https.globalAgent inspector.Session inspector/promises.Session
  module.builtinModules net.isIP os.hostname path.sep path/posix.sep path/win32.sep
  perf_hooks.PerformanceObserver process.execPath querystring.unescape readline.createInterface
  readline/promises.createInterface sqlite.DatabaseSync stream.Duplex stream/consumers.blob
  stream/promises.finished stream/web.ReadableStream string_decoder.StringDecoder
  timers.setImmediate timers/promises.setImmediate tls.TLSSocket tty.isatty url.fileURLToPath
  util.promisify util/types.isDate v8.serialize vm.runInContext worker_threads.isMainThread
  zlib.gzip`;
let modulesByExport: Table<string[]> | undefined;

function indexTypicalExports(): Table<string[]> {
  const index = new Table<string[]>();
  for (const [name = "", key = ""] of TYPICAL_EXPORTS.split(/\s+/).map((pair) => pair.split("."))) {
    (index[key] ??= []).push(`node:${name}`);
  }
  return index;
}

let cachedSyncExports: Fn | undefined;
const syncExports = (): Fn | undefined =>
  cachedSyncExports ??= findBuiltin("node:module")?.syncBuiltinESMExports;

/**
 * Whether an object is a module such as `node:fs`, whose named imports can follow a patch. Deno's
 * never do. Loading every module to compare with would take too long.
 */
export function isSyncedModule(target: object): boolean {
  if (isDeno) return false;
  if (target === host.console) return !!syncExports();
  if (isArray(target) || ArrayBuffer.isView(target)) return false;

  const index = modulesByExport ??= indexTypicalExports();
  try {
    return Object.keys(target).some((key) =>
      index[key]?.some((name) => findBuiltin(name) === target)
    );
  } catch {
    return false; // A Proxy that won't list its keys.
  }
}

/** Makes `import { rm } from "node:fs"` see a patch of `fs.rm`. It has no effect in Bun 1.3. */
export const syncNamedImports = (): void => asPatched(syncExports() as Fn);
