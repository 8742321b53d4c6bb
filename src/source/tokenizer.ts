// Splits JavaScript, TypeScript or JSX into tokens, so that no reader of source takes a comment or a
// string for code.

/** A word, string or mark of code. Comments, regular expressions and template text make none. */
interface Token {
  text: string;
  start: number;
  /** How many brackets are open round it. */
  depth: number;
  startsLine: boolean;
}

const LEXEMES = {
  blank: /\s+|(?:\/\/|(?<=^\ufeff?)#!).*|\/\*[^]*?\*\//y,
  string: /"[^"\\\n]*(?:\\(?:\r\n|[^])[^"\\\n]*)*"|'[^'\\\n]*(?:\\(?:\r\n|[^])[^'\\\n]*)*'/y,
  templateText: /[^`\\$]*(?:(?:\\[^]|\$(?!\{))[^`\\$]*)*/y,
  regExp: /\/(?:[^/\\[\n]|\\.|\[(?:[^\]\\\n]|\\.)*\])+\/\w*/y,
  // Outside literals, whatever is beyond ASCII and no space can only be part of a name.
  word: /\d[\w.]*|(?:[\w$#]+|[^\s -~]|\\u\{\w+\}|\\u)+/y,
  mark: /\.\.\.|\+\+|--|<<|[^]/y,
  tagName: /<\s*(?:(?!\d)(?:[\w$.:-]|[^\s -~])+(?:<[^<>]*(?:<[^<>]*>[^<>]*)*>)?|(?=>))/y,
  attributes: /[\s\w$:=-]+|[^ -~]|"[^"]*"|'[^']*'|\/\/.*|\/\*[^]*?\*\//y,
  tagEnd: /\/?\s*>/y,
  children: /[^<>{}]*/y,
  closingTag: /<\s*\/[^<>/]*>/y,
};
/** Words after which a value starts, so that `/` opens a regular expression and `<` an element. */
const BEFORE_VALUE =
  /^(await|case|default|delete|do|else|in|instanceof|new|return|throw|typeof|void|yield)$/;

/** What is known of the code between one pair of braces, as it is read. */
interface TokenContext {
  depth: number;
  /** For each open bracket, whether a value may start once it closes. */
  open: boolean[];
  /** The token before, or nothing if that was the name of a member. */
  last: string;
  wantsValue: boolean;
  startsLine: boolean;
}

class Tokenizer {
  readonly tokens: Token[] = [];
  readonly #source: string;
  readonly #allowsJsx: boolean;
  /** Where a `<` has turned out to open no element. */
  readonly #notElements = new Set<number>();
  #at = 0;

  /** Past this place, it reads only a few more tokens outside brackets: `"a" with {` `}`. */
  readonly #until: number;
  #spare = 5;

  constructor(source: string, allowsJsx: boolean, until: number) {
    this.#source = source;
    this.#until = until;
    this.#allowsJsx = allowsJsx;
    this.#code(0);
  }

  #eat(pattern: RegExp): string | undefined {
    const start = pattern.lastIndex = this.#at;
    if (!pattern.test(this.#source)) return undefined;
    return this.#source.slice(start, this.#at = pattern.lastIndex);
  }

  /** Reads code up to the brace that closes it, or to the end. */
  #code(depth: number): void {
    const context: TokenContext = { depth, open: [], last: "", wantsValue: true, startsLine: true };
    while (this.#at < this.#source.length && this.#spare > 0) {
      // Most tokens come after one space or none, which is quicker to see without a pattern.
      if (this.#source[this.#at] === " ") this.#at++;
      const next = this.#source[this.#at] ?? " ";
      const blank = (next <= "#" || next === "/" || next > "~") && this.#eat(LEXEMES.blank);
      if (blank) context.startsLine ||= blank.includes("\n");
      else if (!this.#token(context)) return;
    }
  }

  /** Reads one token, and tells whether the code goes on. */
  #token(context: TokenContext): boolean {
    const { depth, open, last, startsLine } = context;
    const start = this.#at, openBefore = open.length;
    const text = this.#word(context) ?? this.#literal(context) ?? this.#mark(context);
    if (text === undefined) return false;
    const level = depth + Math.min(openBefore, open.length);
    if (text) this.tokens.push({ text, start, depth: level, startsLine });
    if (!level && start >= this.#until) this.#spare -= text === ";" ? 5 : 1;
    if (last === "." && text !== ".") context.last = "";
    else if (last !== "for" || text !== "await") context.last = text;
    context.startsLine = false;
    return true;
  }

  /** Reads a string, template, regular expression or element. Only plain text makes a token. */
  #literal(context: TokenContext): string | undefined {
    const { last, wantsValue } = context, start = this.#at;
    if (!"\"'`/<".includes(this.#source[start] ?? " ")) return undefined;
    const inner = context.depth + context.open.length + 1;
    const string = this.#eat(LEXEMES.string);
    if (string) {
      context.wantsValue = last === "from" || last === "import";
      return string;
    }
    const startsTemplate = this.#source[start] === "`";
    if (!startsTemplate && !(wantsValue && (this.#eat(LEXEMES.regExp) || this.#element(inner)))) {
      return undefined;
    }
    context.wantsValue = false;
    return startsTemplate && this.#template(inner) ? this.#source.slice(start, this.#at) : "";
  }

  #word(context: TokenContext): string | undefined {
    const word = this.#eat(LEXEMES.word);
    if (!word) return undefined;
    const isKeyword = BEFORE_VALUE.test(word) || (word === "of" && !context.wantsValue);
    context.wantsValue = isKeyword && context.last !== ".";
    return word;
  }

  /** Reads a bracket or an operator. Gives nothing for the brace that ends embedded code. */
  #mark(context: TokenContext): string | undefined {
    const { open, last } = context;
    const mark = this.#eat(LEXEMES.mark) ?? "";
    if (mark === "(" || mark === "[" || mark === "{") {
      open.push(mark === "{" || (mark === "(" && /^(if|for|while|with)$/.test(last)));
      context.wantsValue = true;
    } else if (mark === ")" || mark === "]" || mark === "}") {
      if (!open.length && context.depth) return undefined;
      context.wantsValue = open.pop() ?? true;
    } else {
      const mayBePostfix = (mark === "++" || mark === "--" || mark === "!") && !context.startsLine;
      if (!mayBePostfix) context.wantsValue = true;
    }
    return mark;
  }

  /** Reads a template, and tells whether it is plain text. */
  #template(depth: number): boolean {
    this.#at++;
    for (let isPlainText = true;; isPlainText = false) {
      this.#eat(LEXEMES.templateText);
      if (this.#source[this.#at++] !== "$") return isPlainText;
      this.#at++;
      this.#code(depth);
    }
  }

  /** Reads a JSX element, or goes back if this `<` is something else, such as a type parameter. */
  #element(depth: number): boolean {
    const [start, count] = [this.#at, this.tokens.length];
    if (!this.#allowsJsx || this.#source[start] !== "<" || this.#notElements.has(start)) {
      return false;
    }
    if (this.#eat(LEXEMES.tagName)) {
      while (this.#eat(LEXEMES.attributes) || this.#embedded(depth));
      const end = this.#eat(LEXEMES.tagEnd);
      if (end && (end.startsWith("/") || this.#children(depth))) return true;
    }
    this.#notElements.add(this.#at = start);
    this.tokens.length = count;
    return false;
  }

  #children(depth: number): boolean {
    do {
      this.#eat(LEXEMES.children);
      if (this.#eat(LEXEMES.closingTag)) return true;
    } while (this.#embedded(depth));
    return false;
  }

  /** Reads code in braces, or an element, within an element. */
  #embedded(depth: number): boolean {
    if (this.#source[this.#at] !== "{") return this.#element(depth);
    this.#at++;
    this.#code(depth);
    return true;
  }
}

function literalValue(text: string): string {
  const bare = "\"'`".includes(text[0] ?? " ") ? text.slice(1, -1) : text;
  return !bare.includes("\\") ? bare : bare.replace(
    /\\(?:u\{(\w+)\}|u(\w{4})|x(\w\w)|\r?\n|(.))/g,
    (_, a, b, c, char = "") => a ?? b ?? c ? String.fromCodePoint(parseInt(a ?? b ?? c, 16)) : char,
  );
}

/** The tokens of a file, by index. Past either end there is empty text. */
export class Tokens {
  readonly all: Token[];

  readonly hasTypes: boolean;

  constructor(source: string, path: string, until = Infinity) {
    this.all = new Tokenizer(source, !/\.[cm]?ts$/.test(path), until).tokens;
    this.hasTypes = /\.[cm]?tsx?$/.test(path);
  }
  text(at: number): string {
    return this.all[at]?.text ?? "";
  }
  start(at: number): number {
    return this.all[at]?.start ?? 0;
  }
  end(at: number): number {
    return this.start(at) + this.text(at).length;
  }
  /** The value of a string, or the name that a word spells. */
  value(at: number): string {
    return literalValue(this.text(at));
  }
  is(at: number, pattern: RegExp): boolean {
    return pattern.test(this.text(at));
  }
  isString(at: number): boolean {
    return "\"'`".includes(this.text(at)[0] ?? " ");
  }
  isWord(at: number): boolean {
    return this.is(at, /^([a-z$_\\]|[^ -~])/i);
  }
  /** The index after a token or, if that is a bracket, after all that it holds. */
  after(at: number): number {
    // The code within a template or an element is deeper too, with no bracket round it.
    return this.closing(this.is(at, /^[([{]$/) ? this.closing(at) : at);
  }
  /** The index of the bracket that closes the one at `opening`. */
  closing(opening: number): number {
    const depth = this.all[opening]?.depth ?? 0;
    let at = opening + 1;
    while ((this.all[at]?.depth ?? 0) > depth) at++;
    return at;
  }
}
