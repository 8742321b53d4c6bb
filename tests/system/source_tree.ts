// @ts-nocheck: tests need no types.
import { cpSync, existsSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { posix } from "node:path";
import { stripTypeScriptTypes } from "node:module";
import { parse } from "@babel/parser";
import babelTraverse from "@babel/traverse";
import { transformSync } from "esbuild";
import { assert, assertEquals, assertFalse, assertMatch, describe, it } from "../../deps.ts";
import { applyBreak } from "../../scripts/find_break.mjs";
import { project } from "../support/project.ts";
import { library, root, run } from "../support/run.ts";

/** Each part may import, values or types, only from itself and from those before it. */
const PARTS =
  "types platform source state values match record distinct assert proxy doubles like builder patch modules api"
    .split(" ");

const sources = Object.fromEntries(
  readdirSync(`${root}src`, { recursive: true })
    .filter((path) => path.endsWith(".ts") && path !== "mod.ts")
    .map((path) => [path, readFileSync(`${root}src/${path}`, "utf8")]),
);

function importsUphill(files) {
  const rankOf = (path) => PARTS.indexOf(path.split(/[/.]/)[0]);
  return Object.entries(files).flatMap(([path, text]) =>
    [...text.matchAll(/^(?:import .*|\}) from "(.*)";$/gm)]
      .map(([, from]) => posix.join(posix.dirname(path), from))
      .filter((from) => rankOf(from) < 0 || rankOf(from) > rankOf(path))
      .map((from) => `${path} imports ${from}`)
  );
}

/** The names of the locals that hide a top-level name. */
function shadowsIn(source) {
  const found = new Set();
  (babelTraverse.default ?? babelTraverse)(parse(source, { sourceType: "module" }), {
    Scopable({ scope }) {
      const top = scope.getProgramParent();
      for (const [name, { identifier }] of Object.entries(scope.bindings)) {
        if ((top.getOwnBinding(name)?.identifier ?? identifier) !== identifier) found.add(name);
      }
    },
  });
  return [...found];
}

describe("the source tree", () => {
  it("has imports that lead one way", () => {
    assertEquals(importsUphill(sources), []);
    const uphill = { "values/a.ts": 'import type { B } from "../match/b.ts";' };
    assertEquals(importsUphill(uphill), ["values/a.ts imports match/b.ts"]);
  });

  it("has small files, each of which starts with its job", () => {
    for (const [path, text] of Object.entries(sources)) {
      assert(text.split("\n").length <= 500, `${path} is too long`);
      assert(text.startsWith("// "), `${path} doesn't say what it is for`);
    }
  });

  it("asks which runtime this is only in platform/", () => {
    const asks = /\bis(Deno|Bun|AtLeastVersion)\b|\bhost\.(Deno|Bun|process)\b/;
    const folders = Object.keys(sources).filter((path) => asks.test(sources[path]))
      .map(posix.dirname);
    assertEquals([...new Set(folders)], ["platform"]);
  });

  it("has a folder of tests for each of its folders", () => {
    const folders = new Set(Object.keys(sources).map(posix.dirname));
    assertEquals([...folders].filter((name) => !existsSync(`${root}tests/${name}`)), []);
  });

  it("keeps in State only what every dingus needs", () => {
    const [body] = /^export class State[^]*?^\}/m.exec(sources["state/state.ts"]);
    const fields = body.match(/^ {2}#?\w+(: .*)? = .*;$/gm);
    assert(fields.length > 15 && fields.length <= 25, `It has ${fields.length} fields`);
  });

  it("has no local that hides a top-level name", () => {
    assertEquals(shadowsIn(stripTypeScriptTypes(library)), []);
    assertEquals(shadowsIn("const a = 1, f = (a, b) => a + b;"), ["a"]);
  });
});

describe("the bundler", () => {
  /** Bundles a copy of the source, in which `change` has rewritten one file. */
  async function bundleWith(path, change, flags = "") {
    using copy = project({ "mod.ts": library });
    for (const name of ["src", "scripts"]) {
      cpSync(root + name, `${copy.path}/${name}`, { recursive: true });
    }
    symlinkSync(`${root}node_modules`, `${copy.path}/node_modules`);
    const file = `${copy.path}/src/${path}`;
    writeFileSync(file, change(readFileSync(file, { encoding: "utf8", flag: "a+" })));
    const outcome = await run(`node20 scripts/bundle.mjs ${flags}`.trim(), copy.path);
    return { ...outcome, made: readFileSync(`${copy.path}/mod.ts`, "utf8") };
  }
  const adding = (code) => (text) => `${text}${code}\n`;

  it("makes the committed mod.ts, and exports nothing that only another file needs", async () => {
    assertEquals((await bundleWith("state/state.ts", (text) => text)).made, library);
    const { made } = await bundleWith("state/state.ts", adding("export const extra = 1;"));
    assertMatch(made, /^const extra = 1;$/m);
  });

  it("changes no JavaScript", () => {
    const bare = (code) =>
      transformSync(code, { loader: "ts", minifyWhitespace: true, legalComments: "none" }).code
        .replace(/\s+|\bexport\b(\{\w*\};)?/g, "");
    const parts = library.split(/^\/\/ ==== src\/(.*) ====$/m).slice(1);
    assert(parts.length > 200);
    for (let at = 0; at < parts.length; at += 2) {
      const source = sources[parts[at]].replace(/^import [^;]*;$|^export \{.*/gm, "");
      assertEquals(bare(parts[at + 1]), bare(source), parts[at]);
    }
  });

  it("keeps each file's first comment and the public JSDoc, and changes no code", async () => {
    const code = "/** Why. */\nconst extra: object = {\n  // How.\n  url: `a // b`, // What.\n};";
    const { made } = await bundleWith("state/state.ts", adding(code));
    assertMatch(made, /\nconst extra = \{\n {2}url: `a \/\/ b`,\n\};/);
    assertFalse(made.includes("Why."));
    assert(made.includes(sources["state/state.ts"].split("\n")[0]));
    assert(made.includes("Makes a test double that accepts anything"));
  });

  const first = 'import "./record/call.ts";\n';
  const mistakes = {
    "a name in two files": [
      ["state/state.ts", adding("const { a: lookUp } = { a: 1 };")],
      /src\/state\/state\.ts and src\/proxy\/lookup\.ts both define lookUp/,
    ],
    "a file before one that it needs": [
      ["mod.ts", (text) => text.replace(first, "").replace(/^import /m, `${first}$&`)],
      /src\/record\/call\.ts needs src\/state\/state\.ts/,
    ],
    "a file that is not listed": [["new.ts", adding("const extra = 1;")], /src\/new\.ts is not/],
    "an import from outside": [["state/state.ts", adding('import fs from "node:fs";')], /may only/],
    "a mod.ts of over 520 KB": [
      ["state/state.ts", adding(`const extra = "${"x".repeat(200_000)}";`)],
      /The most is 520000/,
    ],
    "a stale mod.ts": [["state/state.ts", adding("const extra = 1;"), "--check"], /stale/],
  };
  for (const [name, [args, message]] of Object.entries(mistakes)) {
    it(`reports ${name}, and writes nothing`, async () => {
      const { ok, output, made } = await bundleWith(...args);
      assertFalse(ok);
      assertMatch(output, message);
      assertEquals(made, library);
    });
  }
});

describe("a deliberate break", () => {
  const source = (a, b) => `// ==== src/a/b.ts ====\nif (${a}.length !== ${b}.length) return ${a};`;
  const broken = (text) => applyBreak(text, "if (left.length !== right.length)", "if (!left)");

  it("is found after its names have changed", () => {
    for (const [a, b] of [["left", "right"], ["mine", "right"], ["mine", "yours"]]) {
      const made = `// ==== src/a/b.ts ====\nif (!${a}) return ${a};`;
      assertEquals(broken(source(a, b)), { source: made, file: "a/b.ts" });
    }
  });

  it("is not applied where it fits twice, or not at all", () => {
    assertEquals(broken(source("left", "right").repeat(2)), undefined);
    assertEquals(broken("if (left.length > right.length) return;"), undefined);
  });
});
