// Makes `mod.ts` from the files that `src/mod.ts` lists. With `--check`, fails if it is stale.
// It goes by lines, so it relies on the format: a top-level statement starts in the first column.
import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { posix } from "node:path";
import process from "node:process";
import { install } from "./tools.mjs";

if (!existsSync("node_modules/@babel/parser")) install(".");
const { stripTypes } = await import("./strip_types.mjs");

const BANNER = `// deno-fmt-ignore-file
// biome-ignore-all lint: generated
// biome-ignore-all format: generated
// biome-ignore-all assist: generated
/* eslint-disable */
// @ts-nocheck: src/ is checked. Your own use of these types still is, and a first run is quicker.
// Generated from src/ by \`npm run bundle\`. Don't edit it: change the file that each heading names.
// That file also has the comments and the types of its private parts.
`;
const IMPORT = /^import (type )?\{([^}]*)\} from "(\.[^"]*)";\n/gm;
const EXPORT = /^export (?:type |const )?(\{[^}]*\}|\w+)/gm;
const DECLARATION =
  /^(?:export )?((?:declare |abstract |async )*(?:const|let|function\*?|class|interface|type) )([\w$]+|\{[^}]*\}|\[[^\]]*\])/gm;

/** Every test file of a user's pays for the size. */
const MAX_BYTES = 520_000;
const DOC_COMMENT = String.raw`\/\*\*(?:(?!\*\/)[^])*\*\/\n`;
const ON_PRIVATE_TYPE = new RegExp(`^${DOC_COMMENT}(?=interface |type )`, "gm");
const ON_OWN_LINES = new RegExp(`^ *(${DOC_COMMENT}|\\/\\/(?! deno-lint).*\\n)`, "gm");
const AT_LINE_END = /(?<=[;,{]) \/\/ [A-Z].*$/gm;

const read = (path) => readFileSync(path, "utf8").replaceAll("\r\n", "\n");
/** The names in `a`, `[a, b]` or `{ a, b: c }`. */
const namesIn = (text) => text.replace(/[\w$]+:/g, "").match(/[\w$]+/g) ?? [];

const index = read("src/mod.ts");
const paths = [...index.matchAll(/^import "\.\/(.*)";$/gm)].map(([, path]) => `src/${path}`);
const exported = [...(index + read("src/api.ts")).matchAll(EXPORT)]
  .flatMap(([, list]) => namesIn(list));
const problems = readdirSync("src", { recursive: true })
  .map((path) => `src/${path.replaceAll("\\", "/")}`)
  .filter((path) => path.endsWith(".ts") && path !== "src/mod.ts" && !paths.includes(path))
  .map((path) => `${path} is not listed in src/mod.ts.`);
const owners = new Map();

/**
 * Keeps a file's first comment, and the types and the JSDoc of what is public, which users' editors
 * show. No compiler checks the rest in `mod.ts`, so its types stay in `src/` with its comments.
 */
function withoutPrivateParts(path, code) {
  if (/^src\/(types\/|api)/.test(path)) {
    return code.replace(
      ON_PRIVATE_TYPE,
      (text) => text.includes("@internal") ? "/** @internal */\n" : text,
    );
  }
  const [, first, rest] = /^((?:\/\/.*\n)*)([^]*)/.exec(code);
  // A linter wants a block to hold something, if only a comment.
  const isAllOfBlock = (comment, at) =>
    rest[at - 2] === "{" && /^ *\}/.test(rest.slice(at + comment.length, at + comment.length + 40));
  return first +
    stripTypes(
      rest.replace(ON_OWN_LINES, (text, _, at) => isAllOfBlock(text, at) ? text : "")
        .replace(AT_LINE_END, ""),
    );
}

/** A file without its imports, and with `export` only on what is public. */
function inline(path, position) {
  const withoutImports = read(path).replace(IMPORT, (_, onlyTypes, names, from) => {
    const needed = posix.join(posix.dirname(path), from);
    if (/\bas\b/.test(names)) problems.push(`${path} renames an import from ${needed}.`);
    if (!onlyTypes && !paths.slice(0, position).includes(needed)) {
      problems.push(`${path} needs ${needed}, so src/mod.ts must list that first.`);
    }
    return "";
  }).replace(/^export \{[^}]*\};\n/gm, "");
  if (/^import\b/m.test(withoutImports)) {
    problems.push(`${path} may only import { names } of src/.`);
  }
  const code = withoutImports.replace(DECLARATION, (_, keywords, binding) => {
    const isPublic = exported.includes(binding);
    for (const name of namesIn(binding)) {
      // Only a public name may be a type in one file and a value in another, as `Dingus` is.
      const key = isPublic && /type|interface/.test(keywords) ? `type ${name}` : name;
      const owner = owners.get(key) ?? owners.set(key, path).get(key);
      if (owner !== path) problems.push(`${owner} and ${path} both define ${name}. Rename one.`);
    }
    return (isPublic ? "export " : "") + keywords + binding;
  });
  const shorter = withoutPrivateParts(path, code);
  return `// ==== ${path} ====\n${shorter.replace(/\n\n\n+/g, "\n\n").trimEnd()}\n`;
}

const intro = index.slice(0, index.indexOf("*/\n") + 3);
const bundle = [BANNER + intro, ...paths.map(inline)].join("\n");
const bytes = new TextEncoder().encode(bundle).length;
if (bytes > MAX_BYTES) problems.push(`mod.ts would have ${bytes} bytes. The most is ${MAX_BYTES}.`);
if (process.argv.includes("--check")) {
  const isFresh = existsSync("mod.ts") && read("mod.ts") === bundle;
  if (!isFresh) problems.push("mod.ts is stale. Edit src/, then run npm run bundle.");
} else if (!problems.length) writeFileSync("mod.ts", bundle);
for (const problem of problems) console.error(problem);
process.exitCode = problems.length ? 1 : 0;
