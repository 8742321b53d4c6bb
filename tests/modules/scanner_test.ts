// @ts-nocheck: Babel's syntax tree has no types here.
// The import scanner on generated code. `system/scanner.ts` has it on real files.
import { parse } from "@babel/parser";
import fc from "fast-check";
import { assert, assertEquals, describe, it } from "../../deps.ts";
import { privateNames } from "../support/private.ts";

const { scan, linksIn } = await privateNames("scan, linksIn");

function* nodesIn(node) {
  if (node?.type) yield node;
  for (const [key, part] of Object.entries(node ?? {})) {
    if (key !== "loc" && typeof part === "object") yield* nodesIn(part);
  }
}

/** What a real parser finds, or nothing if it can't read the file. */
function byBabel(source, path) {
  const plugins = { ts: ["typescript"], tsx: ["typescript", "jsx"] }[path.split(".").pop()];
  let program;
  try {
    ({ program } = parse(source, {
      sourceType: "module",
      plugins: plugins ?? ["jsx"],
      attachComment: false,
      allowUndeclaredExports: true,
    }));
  } catch {
    return undefined;
  }
  const isValue = (node) => (node.importKind ?? node.exportKind) !== "type";
  const nameOf = (node) => node?.name ?? node?.value ?? "default";
  const [links, exports] = [[], []];
  for (const node of program.body.filter(isValue)) {
    const parts = (node.specifiers ?? []).filter(isValue);
    if (node.source) {
      const named = parts.filter(({ type }) => !type.includes("Namespace"));
      const theirs = (part) => node.type === "ImportDeclaration" ? part.imported : part.local;
      links.push([node.source.start, node.source.value, ...named.map(theirs).map(nameOf)]);
    }
    if (node.type !== "ExportNamedDeclaration") continue;
    const ids = (node.declaration?.declarations ?? [node.declaration]).flatMap((part) =>
      part?.id ?? []
    );
    exports.push(...[...parts.map((part) => part.exported), ...ids].flatMap((n) => n?.name ?? []));
  }
  for (const { callee, arguments: args } of source.includes("import(") ? nodesIn(program) : []) {
    if (callee?.type !== "Import" || args[0].expressions?.length) continue;
    const specifier = args[0].value ?? args[0].quasis?.[0].value.cooked;
    if (specifier !== undefined) links.push([args[0].start, specifier]);
  }
  return { links: links.sort(([a], [b]) => a - b), exports };
}

/** Compares the scanner with Babel, and tells whether Babel could read the file. */
function agrees(source, path) {
  const wanted = byBabel(source, path);
  if (!wanted) return false;
  const found = scan(source, path);
  const links = found.links.filter(({ form }) => form !== "type")
    .map(({ start, specifier, names }) => [start, specifier, ...names]);
  assertEquals({ path, links }, { path, links: wanted.links });
  assertEquals([...found.exports].filter((name) => name !== "default"), wanted.exports);
  assertEquals(linksIn(source, path), found.links);
  return true;
}

describe("the import scanner", () => {
  const EXPORTS = {
    "export const a: Map<string, Handler> = new Map<A, B<C, D>>(), b = f<E, F>(1);": "a b",
    "export const a = <T, U = 1, V>(x: T) => x, b = async <T, U>() => {}": "a b",
    "export let a: <T, U>(x: T) => Map<T, U>, b: Array<<T, U>() => T>, c!: number": "a b c",
    "export let a = x < y, b = z > w, c = 1 << 2, d": "a b c d",
    "export const { a = f(x, y), b: { c }, [k]: [d, , ...e], ...f } = g, [h] = i;": "a c d e f h",
    "export const a = class implements A, B {}, b = 1\nf(), g\n": "a b",
    "export const a =\n  type, b = x\n  instanceof Y, c = 1": "a b c",
    "export @dec class A {} export @a.b(class {}) @c abstract class B {} @d export class C {}":
      "A B C",
  };
  for (const [source, names] of Object.entries(EXPORTS)) {
    it(`finds just ${names} in ${source.replaceAll("\n", " ")}`, () => {
      assertEquals([...scan(source, "a.ts").exports].join(" "), names);
    });
  }

  const pick = fc.constantFrom;
  const decoy = pick('import a from "no"', "import('no')", "export * from 'no'", "/* {", "// }");
  const fill = (text, ...parts) =>
    fc.tuple(...parts).map((filled) => text.replace(/\$(\d)/g, (_, i) => filled[i]));
  const { expression } = fc.letrec((tie) => {
    const inner = tie("expression");
    const pairs = [
      "($0) / ($1) / 2",
      "[$0][0] / 2 + ($1)",
      "(x++ / 2, $0, of / 2, $1)",
      "(x! / 2, $0, x.return / 2, $1)",
      "`a${$0}\\${b}$ ${`${$1}`}`",
      "({ import: $0, export: $1 })",
      "x.import($0, ...[$1])",
      "(<T,>(y: T) => [$0, y < ($1)])",
      "(() => { if ($0) /['\"`]/.test(''); return /}/ && ($1) })",
      "(<a b={$0} c='\"' {...x}>it's {$1} <br /> import 'no' <>`</></a>)",
    ];
    return {
      expression: fc.oneof(
        { maxDepth: 3 },
        fc.oneof(
          pick("x", "1.", 'import("late")', "import(`late`)", "import(x)", "import.meta.url"),
          decoy.map(JSON.stringify),
          fill("`$0`", decoy),
          decoy.map((text) => `/x[/]${text.replace(/[/*{}()]/g, "\\$&")}/g`),
        ),
        fc.tuple(pick(...pairs), inner, inner).map(([text, ...parts]) =>
          text.replace(/\$(\d)/g, (_, i) => parts[i])
        ),
      ),
    };
  });
  const statement = fc.oneof(
    pick(
      'import "a"',
      "import n# , * as all# from 'b'",
      'import { type T#, type as t#, from as f#, "x y" as s#, default as d#, } from "c\\u002e"',
      'import type U# from "d"',
      'import from from "e" with { type: "json" }',
      'export * as ns# from "f"',
      'export { g as h#, type V# } from "g"',
      'export * from "h"',
      "export async function * run#() {}",
      "export abstract class C# { import() {} }",
    ),
    fill("export const a# = $0, b#: Map<x, y> = $1", expression, expression),
    fill("x = $0", expression),
  );
  const gap = fc.oneof(pick(" ", "\n", "\r\n"), fill("/* $0 */", decoy), fill("// $0\n", decoy));

  it("agrees with Babel on generated TSX that is full of decoys", () => {
    let compared = 0;
    const property = fc.property(fc.array(fc.tuple(statement, gap)), (parts) => {
      const source = parts.map(([text, gap], i) => {
        const spaced = /^(import|export [*{])/.test(text) ? text.replace(" ", ` ${gap}`) : text;
        return `${spaced.replaceAll("#", i)};${gap}`;
      }).join("");
      if (agrees(source, "fuzz.tsx")) compared++;
    });
    fc.assert(property, { seed: 20261221, numRuns: 1000 });
    assert(compared > 800, `Only ${compared} programs were valid`);
  });

  it("ends without an error on any text", () => {
    const pieces = pick(
      ..."import export from type const * as { } ( ) < > / ` ${ ' , a".split(" "),
    );
    const property = fc.property(fc.array(pieces, { size: "medium" }), (pieces) => {
      const source = pieces.join(" ");
      for (const { start, end } of scan(source, "any.tsx").links) assert(start < end, source);
    });
    fc.assert(property, { seed: 20261221, numRuns: 3000 });
  });
});
