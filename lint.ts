/**
 * Lint rules for tests that use Dingus. They find checks that can never fail, which nothing at run
 * time can see. The default export is one plugin for `deno lint`, ESLint and oxlint.
 *
 * @license MIT
 * @module
 */

/** @internal A node of an ESTree. Each linter has its own types for these. */
// deno-lint-ignore no-explicit-any
type Node = any;
/** @internal What a linter gives a rule. */
interface Context {
  sourceCode: { text: string; getText(node: Node): string };
  report(problem: { node: Node; message: string }): void;
}
/** @internal Functions to run, by the type of node. */
type Visitors = Record<string, (node: Node) => void>;
/** @internal One rule. */
interface Rule {
  create(context: Context): Visitors;
}

// ─── Syntax ───

const ASSERTION = /^assert(Call|(Not|Nth)?Called(Once)?(With|Times)?)$/;
const WRAPPER = /^(Chain|Await|Parenthesized|TSNonNull|TSAs|TSSatisfies)Expression$/;

/** An expression without the `await`, `!` or `as` round it. */
function bare(node: Node): Node {
  while (WRAPPER.test(node?.type)) node = node.expression ?? node.argument;
  return node;
}

/** The `b` of `a.b`. */
function memberName(node: Node): string {
  if (node?.type !== "MemberExpression") return "";
  return String((node.computed ? node.property.value : node.property.name) ?? "");
}

/** The reads and calls that an expression is made of, from the name that it starts with. */
function chainOf(node: Node): Node[] {
  const link = bare(node);
  const inner = link?.type === "MemberExpression" ? link.object : link?.callee;
  return inner ? [...chainOf(inner), link] : [link];
}

/** Those links as plain text, such as `expect().not.toBe`. */
function shapeOf(node: Node): string {
  return chainOf(node).map((link) => {
    if (link?.type === "MemberExpression") return `.${memberName(link)}`;
    return link?.callee ? "()" : link?.name ?? "?";
  }).join("");
}

/** Visitors that give `check` each expression whose truth is asked. */
function onTruthValues(check: (node: Node) => void): Visitors {
  const checkTest = ({ test }: Node): void => check(bare(test));
  return {
    IfStatement: checkTest,
    WhileStatement: checkTest,
    ConditionalExpression: checkTest,
    UnaryExpression: ({ operator, argument }) => operator === "!" && check(bare(argument)),
    LogicalExpression: ({ operator, left }) => operator !== "??" && check(bare(left)),
    CallExpression(node): void {
      let value = assertedBy(node);
      while (value?.type === "LogicalExpression") value = bare(value.right);
      if (value) check(value);
    },
  };
}

/** The value whose truth a call asks for, as `assert(x)` and `expect(x).toBeTruthy()` do. */
function assertedBy({ callee, arguments: args }: Node): Node {
  const shape = shapeOf(callee);
  if (/^(t\.)?(assert|ok|assert\.(ok|isOk)|assertFalse|assertExists|Boolean)$/.test(shape)) {
    return bare(args[0]);
  }
  const isExpect = /^expect\(\)(\.not)?\.toBe(Truthy|Falsy|Defined|Undefined)$/.test(shape);
  return isExpect ? bare(chainOf(callee)[1].arguments[0]) : undefined;
}

// ─── Rules ───

/** `assert(d.calls("x"))`: an array is truthy, even an empty one. */
const noTruthyFilter: Rule = {
  create(context: Context): Visitors {
    const { sourceCode } = context;
    return onTruthValues((node) => {
      if (node?.type !== "CallExpression" || memberName(bare(node.callee)) !== "calls") return;
      // Other APIs have a method of this name.
      const isOurs = typeof node.arguments[0]?.value === "string" ||
        /dingus/i.test(sourceCode.text);
      const code = sourceCode.getText(node);
      const message =
        `${code} is an array, which is always truthy. Write ${code}.length or .once().`;
      if (isOurs) context.report({ node, message });
    });
  },
};

/** `d.f.assertCall;`: reading an assertion checks nothing. */
const noUncalledAssertion: Rule = {
  create(context: Context): Visitors {
    function check(node: Node): void {
      const isCheck = ASSERTION.test(memberName(node)) ||
        /^like\.assert$|\.calls(\(\))?\.(once|one)$/.test(shapeOf(node));
      if (!isCheck) return;
      const code = context.sourceCode.getText(node);
      context.report({
        node,
        message: `${code} is never called, so it checks nothing. Write ${code}().`,
      });
    }
    return {
      ExpressionStatement: ({ expression }) => check(bare(expression)),
      CallExpression: (node) => check(assertedBy(node)),
    };
  },
};

/** Where a name is declared, and what is ever assigned to it. */
interface Variable {
  name: string;
  scope: [start: number, end: number];
  values: Node[];
}

const SCOPE = /^(Program|BlockStatement|For(Of|In)?Statement|.*Function(Expression|Declaration))$/;
/** What gives a dingus whose calls have one result for any arguments, unlike a wrap's. */
const MAKER = /^(Dingus(\.spec|\.many)?|patch(\.object)?)\(\)|\.imports\./;
/** Calls on the way to an assertion that ask the record, and so do check their arguments. */
const QUERY = /^(calls|assertCall|at)$/;

function namesIn(pattern: Node): string[] {
  if (pattern?.type === "Identifier") return [pattern.name];
  const parts = pattern?.elements ?? pattern?.properties ??
    [pattern?.left ?? pattern?.argument ?? pattern?.value];
  return parts.filter(Boolean).flatMap(namesIn);
}

/** Keeps track of a file's variables, well enough to tell which hold dinguses. */
class Variables {
  readonly #all: Variable[] = [];

  declare(pattern: Node, at: Node, value?: Node): void {
    while (!SCOPE.test(at.type)) at = at.parent;
    for (const name of namesIn(pattern)) {
      this.#all.push({ name, scope: at.range, values: value ? [value] : [] });
    }
  }

  /** The innermost variable that an identifier can mean. */
  find({ name, range: [at] }: Node): Variable | undefined {
    return this.#all
      .filter((found) => found.name === name && found.scope[0] <= at && at < found.scope[1])
      .sort((a, b) => b.scope[0] - a.scope[0])[0];
  }

  /** Whether an expression starts at a dingus. A name that is given no value here is taken to. */
  startsAtDingus(node: Node, depth = 0): boolean {
    if (MAKER.test(shapeOf(node))) return true;
    const [start] = chainOf(node);
    if (start?.type !== "Identifier" || depth > 5) return false;
    const values = this.find(start)?.values ?? [];
    if (!values.length) return depth === 0 && !/^[A-Z]|^(patch|isolate|returner)$/.test(start.name);
    return values.every((value) => this.startsAtDingus(value, depth + 1));
  }
}

/** The last call with arguments between a dingus and the assertion that `callee` names. */
function callWithArguments(callee: Node): Node {
  const chain = chainOf(callee);
  const shapes = chain.map(shapeOf);
  const start = Math.max(0, shapes.findIndex((shape) => MAKER.test(shape)));
  const calls = chain.slice(start + 1).filter((link) => link.callee);
  if (calls.some((call) => QUERY.test(memberName(bare(call.callee))))) return undefined;
  return calls.filter((call) => call.arguments.length).at(-1);
}

/** `db.table("users").drop.assertCall()`: a dingus gives the same result for any arguments. */
const noUncheckedArguments: Rule = {
  create(context: Context): Visitors {
    const textOf = (node: Node): string => context.sourceCode.getText(node);
    const variables = new Variables();
    const [assignments, assertions]: [Node[], Node[]] = [[], []];
    /** The functions whose results do depend on their arguments, as this file spells them. */
    const varying = new Set<string>();
    const declareParameters = (node: Node): void =>
      node.params.forEach((parameter: Node) => variables.declare(parameter, node, node));

    function check(callee: Node): void {
      const call = callWithArguments(callee);
      if (!call || varying.has(textOf(call.callee)) || !variables.startsAtDingus(callee)) return;
      const [start] = chainOf(callee);
      if (bare(call.callee) === start && !variables.find(start)?.values.length) return;
      const [maker, args] = [textOf(call.callee), call.arguments.map(textOf).join(", ")];
      const message = `The arguments of ${textOf(call)} are not checked, and this adds a call. ` +
        `Write ${maker}.assertCall(${args}), and go on from ${maker}.returnValue.`;
      context.report({ node: call, message });
    }

    return {
      VariableDeclarator(node): void {
        const isLoop = /^For(Of|In)/.test(node.parent.parent.type);
        variables.declare(node.id, node, isLoop ? node : node.init);
      },
      ImportDeclaration: (node) =>
        node.specifiers.forEach(({ local }: Node) => variables.declare(local, node, node)),
      FunctionDeclaration(node): void {
        variables.declare(node.id, node.parent, node);
        declareParameters(node);
      },
      FunctionExpression: declareParameters,
      ArrowFunctionExpression: declareParameters,
      AssignmentExpression(node): void {
        if (memberName(node.left) === "sideEffect") varying.add(textOf(node.left.object));
        else if (node.left.type === "MemberExpression") varying.add(textOf(node.left));
        else assignments.push(node);
      },
      CallExpression({ callee, arguments: args }): void {
        if (/^Dingus\.(when$|answer\(\).*\.runs$)/.test(shapeOf(callee))) {
          const [dingus] = chainOf(callee)[2]?.arguments ?? args;
          if (dingus) varying.add(textOf(dingus));
        } else if (ASSERTION.test(memberName(bare(callee)))) assertions.push(callee);
      },
      "Program:exit"(): void {
        for (const { left, right } of assignments) {
          for (const name of namesIn(left)) {
            variables.find({ name, range: left.range })?.values.push(right);
          }
        }
        assertions.forEach(check);
      },
    };
  },
};

/** The plugin. `deno lint` turns all its rules on, and the others need them listed. */
const plugin: { name: string; meta: { name: string }; rules: Record<string, Rule> } = {
  name: "dingus",
  meta: { name: "dingus" },
  rules: {
    "no-truthy-filter": noTruthyFilter,
    "no-uncalled-assertion": noUncalledAssertion,
    "no-unchecked-arguments": noUncheckedArguments,
  },
};

export default plugin;
