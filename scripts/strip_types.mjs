// Takes the types out of TypeScript, and leaves the rest of its text as it is.
import { parse } from "@babel/parser";

const DECLARATIONS = /^TS(InterfaceDeclaration|TypeAliasDeclaration|DeclareFunction)$/;
const ANNOTATIONS = /^TS(TypeAnnotation|TypeParameter(Declaration|Instantiation))$/;
const NEEDS_NO_BRACKETS = /^(Identifier|MemberExpression|CallExpression|ThisExpression)$/;

/** The ranges of `x as T` that go: the type, and the brackets that only it needed. */
function rangesOfCast(node, code) {
  const { start, end, expression, extra } = node;
  const type = [
    expression.end +
    /^[\s)]*?(?=\s+(as|satisfies)\b)/.exec(code.slice(expression.end, end))[0].length,
    end,
  ];
  const isBracketed = extra?.parenthesized && code[start - 1] === "(" && code[end] === ")";
  return isBracketed && NEEDS_NO_BRACKETS.test(expression.type) &&
      code.slice(start - 5, start) !== "new ("
    ? [[start - 1, start], type, [end, end + 1]]
    : [type];
}

/** The ranges of a node's own text that are only for the compiler. */
function rangesIn(node, code) {
  const { type, start, end } = node;
  const lengthOf = (pattern, at) => pattern.exec(code.slice(at, at + 80))?.[0].length ?? 0;
  if (DECLARATIONS.test(type)) return [[start, end + lengthOf(/^\n/, end)]];
  // With the `?` or `!` of a parameter or a field.
  if (ANNOTATIONS.test(type)) {
    return [[start - Number(/^[?!]:/.test(code.slice(start - 1, start + 1))), end]];
  }
  if (/^TS(As|Satisfies)Expression$/.test(type)) return rangesOfCast(node, code);
  if (type === "TSNonNullExpression") return [[end - 1, end]];
  if (type === "Identifier" && node.name === "this") return [[start, end + lengthOf(/^,\s*/, end)]];
  if (/^Class(Private)?(Property|Method)$/.test(type)) {
    const at = start + lengthOf(/^static /, start);
    return [[at, at + lengthOf(/^(readonly|override) /, at)]];
  }
  return node.implements
    ? [[code.lastIndexOf(" implements", node.body.start), node.implements.at(-1).end]]
    : [];
}

function* nodesIn(value) {
  if (typeof value !== "object" || value === null) return;
  if (typeof value.type === "string") yield value;
  for (const part of Object.values(value)) yield* nodesIn(part);
}

export function stripTypes(code) {
  const { program } = parse(code, {
    sourceType: "module",
    plugins: ["typescript"],
    attachComment: false,
  });
  const ranges = [...nodesIn(program)].flatMap((node) => rangesIn(node, code)).sort(([a], [b]) =>
    a - b
  );
  let [kept, done] = ["", 0];
  for (const [start, end] of ranges) {
    kept += code.slice(done, Math.max(start, done));
    done = Math.max(done, end);
  }
  return kept + code.slice(done);
}
