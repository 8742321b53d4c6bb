// Finds the examples in a page of the docs.

export const IMPORTS = `import { Dingus, DontCare, isolate, like, patch, returner } from "./mod.ts";
  import assert from "node:assert/strict";\n`;

/** The JSDoc of a source, as one page. */
export const jsDocOf = (source) =>
  source.split("\n").filter((line) => /^\s+\*/.test(line))
    .map((line) => line.replace(/^\s+\* ?/, "")).join("\n");

/** A page's code blocks as files, and for each example the `text` block that follows it. */
export function examplesIn(page) {
  const [files, examples] = [{}, []];
  for (const [, language, code] of page.matchAll(/^```(\w+)\n([^]*?)^```/gm)) {
    const named = /^\/\/ (\S+\.(ts|cjs))\n/.exec(code)?.[1];
    if (language === "text") examples.at(-1).prints = code.trim();
    else if (language === "ts" || language === "js") {
      const file = named ?? `example${examples.length}.test.${language}`;
      const isWhole = named || /from "\.\/mod\.ts"|require\(/.test(code);
      files[file] = isWhole ? code : IMPORTS + code;
      if (!named) examples.push({ file, code });
    }
  }
  return { files, examples };
}
