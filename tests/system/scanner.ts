// @ts-nocheck: tests need no types.
// The import scanner against TypeScript's parser, over the packages that the tests install.
import { readdirSync, readFileSync, statSync } from "node:fs";
import ts from "typescript5";
import { assert, assertEquals, describe, it } from "../../deps.ts";
import { privateNames } from "../support/private.ts";
import { root } from "../support/run.ts";

const { scan, linksIn } = await privateNames("scan, linksIn");
const { SyntaxKind: Kind } = ts;

const has = (node, kind) => node.modifiers?.some((modifier) => modifier.kind === kind);
const bound = ({ name }) => !name ? [] : name.elements?.flatMap(bound) ?? [name.text];
const valuesIn = (list) => (list?.elements ?? []).filter(({ isTypeOnly }) => !isTypeOnly);

function exportsOf(node) {
  if (ts.isExportAssignment(node)) return node.isExportEquals ? [] : ["default"];
  if (ts.isExportDeclaration(node)) {
    const clause = node.isTypeOnly ? undefined : node.exportClause;
    return clause?.name ? [clause.name.text] : valuesIn(clause).flatMap(bound);
  }
  const isType = ts.isInterfaceDeclaration(node) || ts.isTypeAliasDeclaration(node);
  if (isType || !has(node, Kind.ExportKeyword) || has(node, Kind.DeclareKeyword)) return [];
  if (has(node, Kind.DefaultKeyword)) return ["default"];
  return (node.declarationList?.declarations ?? [node]).flatMap(bound);
}

function linkOf(node) {
  const clause = node.importClause;
  if (!node.moduleSpecifier || node.isTypeOnly || clause?.isTypeOnly) return [];
  const named = valuesIn(clause?.namedBindings ?? node.exportClause)
    .map(({ propertyName, name }) => (propertyName ?? name).text);
  return [[node.moduleSpecifier, ...clause?.name ? ["default"] : [], ...named]];
}

/** Each `import()` of a literal. One in a type counts too, as the scanner can't tell it apart. */
function lateLinksIn(node, found = []) {
  const isCall = ts.isCallExpression(node) && node.expression.kind === Kind.ImportKeyword;
  const given = isCall
    ? node.arguments[0]
    : ts.isImportTypeNode(node) && !node.isTypeOf && node.argument.literal;
  const literal = given && ts.skipOuterExpressions(given);
  if (literal && ts.isStringLiteralLike(literal)) found.push([literal]);
  ts.forEachChild(node, (child) => void lateLinksIn(child, found));
  return found;
}

function byTypeScript(source, path) {
  const file = ts.createSourceFile(path, source, ts.ScriptTarget.Latest);
  if (file.parseDiagnostics.length) return undefined;
  const links = [...file.statements.flatMap(linkOf), ...lateLinksIn(file)]
    .map(([specifier, ...names]) => [specifier.getStart(file), specifier.text, ...names]);
  return {
    links: links.sort(([a], [b]) => a - b),
    exports: [...new Set(file.statements.flatMap(exportsOf))].sort(),
  };
}

function byScanner(source, path) {
  const { links, exports } = scan(source, path);
  assertEquals([path, linksIn(source, path)], [path, links]);
  return {
    links: links.filter(({ form }) => form !== "type")
      .map(({ start, specifier, names }) => [start, specifier, ...names]),
    exports: [...exports].sort(),
  };
}

describe("the import scanner", () => {
  it("finds the imports and exports that TypeScript does, and no others, in real files", () => {
    const paths = readdirSync(`${root}tests/node_modules`, { recursive: true })
      .filter((path) => /\.[cm]?[jt]sx?$/.test(path)).map((path) =>
        `${root}tests/node_modules/${path}`
      )
      .filter((path) => statSync(path).isFile() && statSync(path).size < 100_000);
    let compared = 0;
    const differences = paths.flatMap((path) => {
      // Without `declare`, a file of declarations is a rich sample of typed exports.
      const source = readFileSync(path, "utf8").replaceAll("export declare ", "export ");
      const wanted = /\b(import|export)\b/.test(source) && byTypeScript(source, path);
      if (!wanted) return [];
      compared++;
      const found = byScanner(source, path);
      return JSON.stringify(found) === JSON.stringify(wanted) ? [] : [{ path, found, wanted }];
    });
    for (const { path, found, wanted } of differences.slice(0, 1)) {
      assertEquals(
        { path, ...found },
        { path, ...wanted },
        `${path} and ${differences.length - 1} more`,
      );
    }
    assert(compared > 5000, `Only ${compared} files were compared`);
  });
});
