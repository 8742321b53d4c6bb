// Finds what a module imports and exports, without running it.

import { wordSet } from "../platform/helpers.ts";
import { Tokens } from "../source/tokenizer.ts";
import { spells } from "../source/plain_tokens.ts";

export interface ImportLink {
  specifier: string;
  /** The exports that it asks for by name. */
  names: string[];
  /** Whether it takes them all: as a namespace, through `export *` or through `import()`. */
  importsAll: boolean;
  form: "static" | "star" | "dynamic" | "type";
  /** The `type` of its `with` clause. */
  type: string | undefined;
  /** The names that it binds in this module, each with the export that it stands for. */
  bound: Alias[];
  /** Where its specifier starts and ends, and its `with` clause or options if it has them. */
  start: number;
  end: number;
  clause: [start: number, end: number] | undefined;
}
export interface Outline {
  links: ImportLink[];
  exports: Set<string>;
  /** For each export in a list: its name here or, for a re-export, in the other module. */
  origins: Map<string, { name: string; specifier?: string }>;
  /** The names, exported or not, that it declares as types and as nothing else. */
  types: Set<string>;
  /** The export that is its default export too, as `f` is after `export default f`. */
  defaultAlias?: string | undefined;
  /** The last name of each decorator: `b` for `@a.b()`. */
  decorators: Set<string>;
  /** Whether it has an `import` or `export` statement, as opposed to being CommonJS or a script. */
  isModule: boolean;
  /** Whether it has TypeScript's `export =`, and so is CommonJS. */
  assignsExports?: boolean;
}

/** A name in a list of imports or exports: as the other module has it, and as this one does. */
type Alias = [theirs: string, ours: string];

/** The link whose specifier is at `at`. `clauseAt` is where its `with`, or its options, start. */
function linkAt(code: Tokens, at: number, clauseAt: number, rest: Partial<ImportLink>): ImportLink {
  const opening = code.is(clauseAt, /^(with|assert)$/) ? clauseAt + 1 : clauseAt;
  const hasClause = code.text(opening) === "{" &&
    (opening > clauseAt || code.text(clauseAt - 1) === ",");
  const last = hasClause ? code.closing(opening) : opening;
  let type: string | undefined;
  for (let key = opening; key < last; key++) {
    if (code.value(key) === "type") type = code.value(key + 2);
  }
  return {
    specifier: code.value(at),
    form: "static",
    names: [],
    bound: [],
    importsAll: false,
    type,
    start: code.start(at),
    end: code.end(at),
    clause: hasClause ? [code.start(clauseAt), code.end(last)] : undefined,
    ...rest,
  };
}

/** The values in the braces that open at `at`. The names of the types there go into `types`. */
function aliasesAt(code: Tokens, at: number, types: Set<string>): Alias[] {
  const aliases: Alias[] = [];
  for (const end = code.closing(at); at < end;) {
    const first = ++at;
    while (at < end && code.text(at) !== ",") at++;
    // `a` and `a as b` are values; with `type` in front, the count of words is even.
    if ((at - first) % 2) aliases.push([code.value(first), code.value(at - 1)]);
    else if (at > first) types.add(code.value(at - 1));
  }
  return aliases;
}

/** Reads an import, or an export of a list of names, from the word after its keyword. */
function readClause(code: Tokens, at: number, outline: Outline, isExport: boolean): void {
  const isType = code.text(at) === "type" && code.text(at + 1) !== "," && !code.isString(at + 2);
  if (isType || (code.text(at) === "defer" && code.text(at + 1) === "*")) at++;
  const aliases: Alias[] = [];
  if (!isExport && code.isWord(at)) {
    aliases.push(["default", code.value(at)]);
    at += code.text(at + 1) === "," ? 2 : 1;
  }
  const importsAll = code.text(at) === "*";
  const isStar = importsAll && code.text(at + 1) !== "as";
  if (importsAll && !isStar) aliases.push(["*", code.value(at + 2)]);
  if (importsAll) at += isStar ? 1 : 3;
  else if (code.text(at) === "{") {
    aliases.push(...aliasesAt(code, at, outline.types));
    at = code.closing(at) + 1;
  }
  if (code.text(at) === "from") at++;
  const hasSource = code.is(at - 1, /^(from|import)$/) && code.isString(at);
  for (const [name, ours] of aliases) {
    if (isType) outline.types.add(ours);
    else if (isExport) {
      outline.exports.add(ours);
      outline.origins.set(ours, hasSource ? { name, specifier: code.value(at) } : { name });
    }
  }
  if (!hasSource) return;
  const names = isType ? [] : aliases.map(([theirs]) => theirs).filter((name) => name !== "*");
  const form = isType ? "type" : isStar ? "star" : "static";
  const bound = isExport ? [] : aliases;
  outline.links.push(linkAt(code, at, at + 1, { form, names, bound, importsAll }));
}

/** The names that one binding declares: a word, or a pattern in brackets. */
function namesBoundAt(code: Tokens, start: number): string[] {
  if (!code.is(start, /^[[{]$/)) return code.isWord(start) ? [code.value(start)] : [];
  const names: string[] = [];
  for (let at = start + 1, end = code.closing(start); at < end; at++) {
    if (code.text(at) === "...") at++;
    const afterKey = code.after(at);
    const isKey = code.text(start) === "{" && code.text(afterKey) === ":";
    names.push(...namesBoundAt(code, isKey ? afterKey + 1 : at));
    while (at < end && code.text(at) !== ",") at = code.after(at);
  }
  return names;
}

/** Words that, at the start of a line, show that the statement before has ended. */
const STATEMENT = /^(export|import|const|let|var|if|for|while)$/;
/** Words that join what stands on either side of them. */
const JOINER =
  /^(as|satisfies|in|instanceof|extends|implements|keyof|typeof|new|await|void|is|class|function|readonly)$/;

function endsStatement(code: Tokens, at: number): boolean {
  if (code.is(at, /^;?$/)) return true;
  if (!code.all[at]?.startsLine || !code.isWord(at)) return false;
  const followsValue = code.is(at - 1, /^[\w$"'`)\]}]/) && !code.is(at - 1, JOINER);
  return code.is(at, STATEMENT) ||
    (followsValue && !code.is(at, /^(as|satisfies|in|instanceof|extends|implements)$/));
}

/** The index of the `>` that ends the types at `start`, or `start` if that is "less than". */
function endOfTypes(code: Tokens, start: number): number {
  // Only the parameters of a type have defaults.
  const takesDefaults = !code.isWord(start - 1) ||
    [1, 2].some((back) => code.is(start - back, /^(async|function|class|new)$/));
  for (let [at, open] = [start, 0]; !code.is(at, /^(;|export)?$/); at = code.after(at)) {
    if (code.is(at, /^<+$/)) open += code.text(at).length;
    else if (code.text(at) === ">" && --open === 0) return at;
    else if (code.text(at) !== "=") continue;
    else if (code.text(at + 1) === ">") at++;
    else if (!takesDefaults && open === 1) break;
  }
  return start;
}

/** The names that a `const` declares. A comma within `Map<string, Handler>` starts none. */
function namesDeclaredAt(code: Tokens, start: number): string[] {
  const names = namesBoundAt(code, start);
  for (let at = code.after(start); !endsStatement(code, at); at = code.after(at)) {
    if (code.hasTypes && code.is(at, /^<+$/)) at = endOfTypes(code, at);
    // What follows `implements A, B` is the body of its class.
    const isName = code.text(at) === "," && !code.is(code.after(at + 1), /^[{<.]$/);
    if (isName) names.push(...namesBoundAt(code, at + 1));
  }
  return names;
}

/** Reads `export default`, from the word after that. In `export default f`, its origin is `f`. */
function readDefault(code: Tokens, at: number, { exports, origins }: Outline): void {
  if (code.text(at) === "interface") return;
  exports.add("default");
  while (code.is(at, /^(async|abstract|function|class|\*)$/)) at++;
  const isDeclaration = code.is(at - 1, /^(function|class|\*)$/);
  if (
    code.isWord(at) &&
    (isDeclaration || endsStatement(code, at + 1) || code.is(at + 1, /^(as|satisfies)$/))
  ) {
    origins.set("default", { name: code.value(at) });
  }
}

/** Reads an export, from the word after its keyword. */
function readExport(code: Tokens, at: number, outline: Outline): void {
  const { exports } = outline;
  if (code.text(at) === "default") readDefault(code, at + 1, outline);
  else if (code.text(at) === "=") outline.assignsExports = true;
  else if (code.is(code.text(at) === "type" ? at + 1 : at, /^[{*]$/)) {
    readClause(code, at, outline, true);
  } else if (code.is(at, /^(const|let|var)$/) && code.text(at + 1) !== "enum") {
    for (const name of namesDeclaredAt(code, at + 1)) exports.add(name);
  } else if (!code.is(at, /^(type|interface|declare|as)$/)) {
    // Past any decorators, as in `export @Injectable() class`.
    if (code.text(at) === "@") { while (!code.is(at, /^(class)?$/)) at = code.after(at); }
    if (code.is(at, /^(async|abstract|const)$/)) at++;
    exports.add(code.value(code.text(at + 1) === "*" ? at + 2 : at + 1));
  }
}

/** Whether two exports are one variable under two names. */
export function areOneBinding({ origins }: Outline, first: string, second: string): boolean {
  const [a, b] = [origins.get(first) ?? { name: first }, origins.get(second) ?? { name: second }];
  return a.name === b.name && a.specifier === b.specifier;
}

/** The named export that is the same variable as the default one. */
const defaultAliasIn = (outline: Outline): string | undefined =>
  [...outline.exports].find((name) =>
    name !== "default" && areOneBinding(outline, name, "default")
  );

/** Reads an `import()` from its keyword, if its specifier is a literal, in brackets or cast. */
function readDynamicImport(code: Tokens, keyword: number, outline: Outline): void {
  const [end, depth] = [code.closing(keyword + 1), (code.all[keyword]?.depth ?? 0) + 1];
  let at = keyword + 2;
  while (code.is(at, /^([(<>]|string|any)$/)) at++;
  if (!code.isString(at)) return;
  let [next, isCast] = [at + 1, false];
  for (; next < end && !(code.text(next) === "," && code.all[next]?.depth === depth); next++) {
    isCast ||= code.is(next, /^(as|satisfies)$/);
    if (isCast ? code.is(next, /^[+?]$/) : !code.is(next, /^[)!]$/)) return;
  }
  const form = code.text(keyword - 1) === "typeof" ? "type" : "dynamic";
  outline.links.push(linkAt(code, at, next + 1, { form, importsAll: true }));
}

function decoratorAt(code: Tokens, at: number): string {
  while (code.text(at) === "(") at++;
  while (code.text(at + 1) === ".") at += 2;
  return code.value(at);
}

/**
 * The decorators in the list at `at`, if a compiler has made that of legacy ones: `A = __decorate([a,
 * b()], A)` or `__decorate([a], A.prototype, "f")`. Minified, the helper has a name of a letter or two.
 */
function compiledDecoratorsAt(code: Tokens, at: number): string[] {
  if (code.text(at - 1) !== "(") return [];
  const end = code.closing(at), target = code.text(end + 2);
  const isOnClass = code.text(end + 3) === ")" &&
    spells(code.text.bind(code), at - 4, `${target} =`);
  const isShort = code.text(at - 2).length < 3 && (isOnClass || code.text(end + 4) === "prototype");
  const names: string[] = [];
  for (
    let next = at;
    (isShort || code.is(at - 2, /_decorate/)) && next < end;
    next = next === at ? at + 1 : code.after(next)
  ) {
    if (next === at || code.text(next) === ",") names.push(decoratorAt(code, next + 1));
  }
  return names;
}

/** The tokens that an outline is made from. */
const OUTLINED = wordSet(
  "@ [ addInitializer import export type interface const let var function class enum namespace",
);

/** With `until`, the outline is right only for the statements that start before that place. */
export function scan(source: string, path: string, until?: number): Outline {
  const code = new Tokens(source, path, until);
  const exports = new Set<string>(), types = new Set<string>();
  const decorators = new Set<string>(), values = new Set<string>();
  const outline: Outline = {
    links: [],
    exports,
    origins: new Map(),
    types,
    decorators,
    isModule: false,
  };
  code.all.forEach(({ text, depth }, at) => {
    if (!(text in OUTLINED) || (code.text(at - 1) === "." && text !== "addInitializer")) return;
    if (text === "@") decorators.add(decoratorAt(code, at + 1));
    // Compiled standard decorators are known by their arguments, so any name will do for them.
    else if (text === "addInitializer") decorators.add(text);
    else if (text === "[") compiledDecoratorsAt(code, at).forEach((name) => decorators.add(name));
    else if (text === "import" && code.text(at + 1) === "(") readDynamicImport(code, at, outline);
    else if (text === "import" && code.text(at + 2) + code.text(at + 3) === "defer(") {
      readDynamicImport(code, at + 2, outline);
    } else if (depth > 0 || code.is(at + 1, /^[(.]$/)) return;
    else if (text === "import" || text === "export") {
      outline.isModule = true;
      if (text === "import") readClause(code, at + 1, outline, false);
      else readExport(code, at + 1, outline);
    } else if (text !== "type" && text !== "interface") values.add(code.value(at + 1));
    else if (code.is(at + 2, /^([=<{]|extends)$/)) types.add(code.value(at + 1));
  });
  for (const name of values) types.delete(name);
  outline.defaultAlias = defaultAliasIn(outline);
  return outline;
}

/** Every link has one of these before its specifier. So may a comment or a string, harmlessly. */
const BEFORE_SPECIFIER = /(?:import|from)\s*["'/]|(?:import|defer)\s*\(/g;

/** The links of a module. Its text is read only as far as there could be one. */
export function linksIn(source: string, path: string): ImportLink[] {
  let until = 0;
  for (BEFORE_SPECIFIER.lastIndex = 0; BEFORE_SPECIFIER.test(source);) {
    until = BEFORE_SPECIFIER.lastIndex;
  }
  return until ? scan(source, path, until).links : [];
}

export function wordsIn(source: string, path: string): string[] {
  const code = new Tokens(source, path);
  return code.all.flatMap((_, at) => code.isWord(at) ? code.value(at) : []);
}
