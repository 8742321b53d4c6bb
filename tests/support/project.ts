/** Throwaway folders, outside the checkout. */
import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import process from "node:process";
import { pathToFileURL } from "node:url";

export interface Project extends Disposable {
  path: string;
  url(file: string): string;
}

/** Writes `files` into a new folder, which is removed on disposal. */
export function project(files: Record<string, string> = {}, prefix = "dingus-"): Project {
  const path = realpathSync(mkdtempSync(join(tmpdir(), prefix)));
  for (const [file, text] of Object.entries(files)) {
    mkdirSync(dirname(join(path, file)), { recursive: true });
    writeFileSync(join(path, file), text);
  }
  return {
    path,
    url: (file) => pathToFileURL(join(path, file)).href,
    [Symbol.dispose]: () => rmSync(path, { recursive: true, force: true }),
  };
}

export const runtime: string = ["deno", "bun"].find((name) => name in process.versions) ?? "node";

/** Bun before 1.4, whose built-in modules and mocks can do less. */
export const isOldBun: boolean = /^1\.[0-3]\./.test(process.versions["bun"] ?? "");
