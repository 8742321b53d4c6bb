// deno-fmt-ignore-file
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
const WRAPPER =
  /^(Chain|Await|Parenthesized|TSNonNull|TSAs|TSSatisfies)Expression$|^TSTypeAssertion$/;
/** A pattern of a builder's on which no verb or check is called. */
const IDLE_PATTERN = /^Dingus\.chain\(\)(\.\w+)*$/;

/** An expression without the `await`, `!` or cast round it. */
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
    DoWhileStatement: checkTest,
    ForStatement: checkTest,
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

/** `d.f.assertCall;` checks nothing. Nor does a snapshot of `d.calls` or `d`, which are functions. */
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
    /** Whether a count is 0 is worth asking, but not worth a statement of its own. */
    function checkUnused(node: Node, isStatement: boolean): void {
      const isIdle = IDLE_PATTERN.test(shapeOf(node)) && !ASSERTION.test(memberName(node)) &&
        (isStatement || memberName(node) !== "callCount");
      if (!isIdle) return check(node);
      const message = "This Dingus.chain() neither answers nor checks anything. " +
        "End it with a call such as .assertCalled() or .resolves().";
      context.report({ node, message });
    }
    const [variables, snapshots]: [Variables, Node[]] = [new Variables(), []];
    function checkSnapshot(node: Node): void {
      const [start] = chainOf(node);
      const isCalls = memberName(node) === "calls";
      // Any other member may hold data.
      const isDingus = node === start &&
        variables.find(start)?.values.some((value) => /^Dingus\(\)$/.test(shapeOf(value)));
      if (!(isCalls || isDingus) || !variables.find(start)?.values.length) return;
      if (/\.mock\./.test(shapeOf(node)) || !variables.startsAtDingus(node, () => true)) return;
      const code = context.sourceCode.getText(node);
      const right = isCalls ? `${code}()` : `String(Dingus.history(${code}))`;
      context.report({
        node,
        message: `A snapshot of ${code} holds no calls. Take one of ${right}.`,
      });
    }
    return {
      ...variables.visitors(() => snapshots.forEach(checkSnapshot)),
      ExpressionStatement: ({ expression }) => checkUnused(bare(expression), true),
      CallExpression(node): void {
        checkUnused(assertedBy(node), false);
        if (!/^expect\(\)\.toMatch(Inline)?Snapshot$/.test(shapeOf(node.callee))) return;
        snapshots.push(...chainOf(node.callee)[1].arguments.slice(0, 1).map(bare));
      },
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

  /** Visitors that note each variable, and run `done` once all are known. */
  visitors(done: () => void, onMemberAssigned?: (assignment: Node) => void): Visitors {
    const assignments: Node[] = [];
    const declareParameters = (node: Node): void =>
      node.params.forEach((parameter: Node) => this.declare(parameter, node, node));
    return {
      VariableDeclarator: (node) =>
        this.declare(node.id, node, /^For(Of|In)/.test(node.parent.parent.type) ? node : node.init),
      ImportDeclaration: (node) =>
        node.specifiers.forEach(({ local }: Node) => this.declare(local, node, node)),
      FunctionDeclaration: (node) => {
        this.declare(node.id, node.parent, node);
        declareParameters(node);
      },
      FunctionExpression: declareParameters,
      ArrowFunctionExpression: declareParameters,
      AssignmentExpression(node): void {
        if (node.left.type === "MemberExpression") onMemberAssigned?.(node);
        else assignments.push(node);
      },
      "Program:exit": () => {
        for (const { left, right } of assignments) {
          for (const name of namesIn(left)) {
            this.find({ name, range: left.range })?.values.push(right);
          }
        }
        done();
      },
    };
  }

  /** The innermost variable that an identifier can mean. */
  find({ name, range: [at] }: Node): Variable | undefined {
    return this.#all
      .filter((found) => found.name === name && found.scope[0] <= at && at < found.scope[1])
      .sort((a, b) => b.scope[0] - a.scope[0])[0];
  }

  /**
   * Whether an expression starts at a dingus, made by code that `isWanted`. A name that is given no
   * value here is taken to.
   */
  startsAtDingus(node: Node, isWanted: (making: Node) => boolean, depth = 0): boolean {
    if (MAKER.test(shapeOf(node))) return isWanted(node);
    const [start] = chainOf(node);
    if (start?.type !== "Identifier" || depth > 5) return false;
    const values = this.find(start)?.values ?? [];
    if (!values.length) return depth === 0 && !/^[A-Z]|^(patch|isolate|returner)$/.test(start.name);
    return values.every((value) => this.startsAtDingus(value, isWanted, depth + 1));
  }
}

/** Whether an expression may give its dingus the option `distinct`, by which arguments do count. */
function mayBeDistinct(making: Node, variables: Variables): boolean {
  const holdsIt = (options: Node, depth = 0): boolean =>
    options?.type === "Identifier"
      ? depth < 5 &&
        !!variables.find(options)?.values.some((value) => holdsIt(bare(value), depth + 1))
      : options?.type === "ObjectExpression" &&
        options.properties.some((part: Node) =>
          part.argument
            ? holdsIt(bare(part.argument), depth + 1)
            : (part.key.name ?? part.key.value) === "distinct" && part.value.value !== false
        );
  const isDistinct = (arg: Node): boolean =>
    holdsIt(bare(arg)) || (!!bare(arg).callee && mayBeDistinct(arg, variables));
  return chainOf(making).some((link) => link?.arguments?.some(isDistinct));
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
    const assertions: Node[] = [];
    /** The functions whose results do depend on their arguments, as this file spells them. */
    const varying = new Set<string>();

    function check(callee: Node): void {
      const call = callWithArguments(callee);
      if (!call || varying.has(textOf(call.callee))) return;
      if (!variables.startsAtDingus(callee, (making) => !mayBeDistinct(making, variables))) return;
      const [start] = chainOf(callee);
      if (bare(call.callee) === start && !variables.find(start)?.values.length) return;
      const [maker, args] = [textOf(call.callee), call.arguments.map(textOf).join(", ")];
      const message = `The arguments of ${textOf(call)} are not checked, and this adds a call. ` +
        `Write ${maker}.assertCall(${args}), and go on from ${maker}.returnValue.`;
      context.report({ node: call, message });
    }

    return {
      ...variables.visitors(() => assertions.forEach(check), ({ left }) => {
        varying.add(textOf(memberName(left) === "sideEffect" ? left.object : left));
      }),
      CallExpression({ callee, arguments: args }): void {
        if (/^Dingus\.(when$|answer\(\).*\.runs$)/.test(shapeOf(callee))) {
          const [dingus] = chainOf(callee)[2]?.arguments ?? args;
          if (dingus) varying.add(textOf(dingus));
        } else if (ASSERTION.test(memberName(bare(callee)))) assertions.push(callee);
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
