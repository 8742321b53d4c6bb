// Turns values into one line of text, alike in every runtime, without running a getter. Users keep
// `String(Dingus.history(d))` in snapshots, so its text must not change.

import { type Any, DEFAULT, type Key } from "../types/basic.ts";
import { getOwnPropertyDescriptor, isArray } from "../platform/builtins.ts";
import {
  attempt,
  findProperty,
  isObject,
  ownValue,
  type Table,
  tagOf,
} from "../platform/helpers.ts";
import { unpatched } from "../platform/unpatched.ts";
import { ASYNC_DISPOSE, DISPOSE } from "../platform/runtime.ts";
import { isDomException } from "../platform/host_objects.ts";
import { asRunnerMatcher } from "../platform/runner_matchers.ts";
import { aliasName, resultArgs } from "../state/seams.ts";
import { RESULT_KEY, type State, stateOf } from "../state/state.ts";
import {
  ARRAY_KIND,
  basicKindOf,
  BYTES_KIND,
  className,
  enumerableKeys,
  ERROR_KIND,
  INSTANCE_KIND,
  KINDS_BY_TAG,
  Labelled,
  PLAIN_KIND,
} from "./kinds.ts";
import { hostNameOf, isDomNode, openingTagOf, summaryOf } from "./host_values.ts";

/** A pattern with Unicode classes is slow even to parse, so it is made only when it is needed. */
function lazyPattern(source: string, flags: string): () => RegExp {
  let made: RegExp | undefined;
  return () => made ??= new RegExp(source, flags);
}
const identifierPattern = lazyPattern("^[\\p{ID_Start}$_][\\p{ID_Continue}$]*$", "u");
const invisibleCharacter = lazyPattern(
  "[^\\S ]|[\\p{Cc}\\p{Cf}\\p{Default_Ignorable_Code_Point}]",
  "gu",
);
const INDEX = /^(0|[1-9]\d*)$/;

function showSymbol(symbol: symbol): string {
  if (symbol === DEFAULT) return "Dingus.DEFAULT";
  if (symbol === DISPOSE) return "Symbol.dispose"; // Node 20 describes these two differently.
  if (symbol === ASYNC_DISPOSE) return "Symbol.asyncDispose";
  const text = symbol.description ?? "";
  return text.startsWith("Symbol.") ? text : `Symbol(${JSON.stringify(text).slice(1, -1)})`;
}

/** The code that leads from an object to its member `key`. */
export function showStep(key: Key): string {
  if (key === RESULT_KEY) return "()";
  if (typeof key === "symbol") return `[${showSymbol(key)}]`;

  return /^[a-z$_][\w$]*$/i.test(key) || identifierPattern().test(key)
    ? `.${key}`
    : `[${INDEX.test(key) ? key : JSON.stringify(key)}]`;
}

/** A key as an object literal spells it. */
export function showKey(key: Key): string {
  const step = showStep(key);
  if (typeof key === "symbol") return step;
  return step.startsWith(".") ? step.slice(1) : step.slice(1, -1);
}

/** How deep the printer is in names such as `f(<Dingus g(1)>)`, which hold one another. */
let nameDepth = 0;

/** The code that leads to a dingus from a parent that holds it at `key`. */
export function showStepTo(key: Key, node: State, stable: boolean): string {
  const args = resultArgs.get(node);
  if (key !== RESULT_KEY || !args) return showStep(key);
  if (nameDepth >= (stable ? 10 : 3)) return "(…)";
  nameDepth++;
  try {
    return showArgs(args, stable ? FULL : { ...BRIEF, inName: true });
  } finally {
    nameDepth--;
  }
}

/** A dingus's name. A stable one has no number, which would depend on the order of tests. */
export function nameOf(node: State, stable = false): string {
  return unpatched(() => {
    let path = "";
    for (; node.parent; node = node.parent) path = showStepTo(node.key, node, stable) + path;
    const own = node.otherDouble?.nameOf(node, stable);
    if (own !== undefined) return own + path;
    const { label } = node, alias = aliasName.get(node) ?? `dingus_${label}`;
    return (typeof label === "string" ? label : stable ? "dingus" : alias) + path;
  });
}

export const printedName = (node: State): string => `<Dingus ${nameOf(node)}>`;

/** Shortens text from the middle, since both ends tell more. */
export function clip(text: string, width = 200): string {
  if (text.length <= width) return text;
  return `${text.slice(0, width * 0.7)}…${text.slice(-width * 0.3)}`;
}

export const plural = (count: number, noun: string): string =>
  `${count} ${noun}${count === 1 ? "" : "s"}`;

/** How much of a value to print. */
export interface PrintDetail {
  depth: number;
  items: number;
  values: number;
  /**
   * Whether to print all of it, and nothing that depends on the order of tests, as a history must.
   */
  stable: boolean;
  inHistory: boolean;
  /** True within the name of a dingus, which a snapshot of calls may hold, and so must not change. */
  inName?: boolean;
}
export const BRIEF: PrintDetail = {
  depth: 4,
  items: 12,
  values: 80,
  stable: false,
  inHistory: false,
};
export const FULL: PrintDetail = {
  depth: 100,
  items: Infinity,
  values: 1e6,
  stable: true,
  inHistory: true,
};

/** Prints what a matcher holds. */
export const showSample = (sample: unknown, inHistory: boolean): string =>
  show(sample, { ...BRIEF, inHistory });

export const escapeCharacter = (char: string): string =>
  char.length > 1
    ? `\\u{${char.codePointAt(0)?.toString(16)}}`
    : `\\u${char.charCodeAt(0).toString(16).padStart(4, "0")}`;

/** Spells out the characters that look like a space, or like nothing. */
export function escapeInvisible(text: string): string {
  if (!/[^ -~]/.test(text)) return text;
  return text.replace(
    invisibleCharacter(),
    (char) => char < " " ? JSON.stringify(char).slice(1, -1) : escapeCharacter(char),
  );
}

function showPrimitive(value: unknown): string {
  if (typeof value === "string") return JSON.stringify(value);
  if (typeof value === "symbol") return showSymbol(value);
  if (typeof value === "bigint") return `${value}n`;
  return Object.is(value, -0) ? "-0" : String(value);
}

/** The printing of one value, with its place and what is left of its budget. */
class Printer {
  readonly #detail: PrintDetail;
  readonly #ancestors: unknown[] = [];
  #budget: number;

  constructor(detail: PrintDetail) {
    this.#detail = detail;
    this.#budget = detail.values;
  }

  print(value: unknown): string {
    const { stable, depth, inHistory } = this.#detail;
    if (!isObject(value)) {
      if (stable) return showPrimitive(value);
      const text = clip(showPrimitive(typeof value === "string" ? clip(value, 1000) : value), 100);
      return inHistory ? text : escapeInvisible(text);
    }
    const node = stateOf(value);
    if (node) return `<Dingus ${nameOf(node, stable)}>`;
    if (this.#ancestors.includes(value)) return "[Circular]";
    if (this.#ancestors.length >= depth) return "…";
    this.#ancestors.push(value);
    try {
      if (value instanceof Labelled) return value.toString(inHistory);
      if (typeof value === "function") return showFunction(value);
      return showRunnerMatcher(value, this.#detail) ?? this.#object(value);
    } catch {
      return "[Unprintable]"; // A revoked Proxy, or an object that only poses as a built-in.
    } finally {
      this.#ancestors.pop();
    }
  }

  #object(value: object): string {
    if (!this.#detail.inHistory) {
      if (isDomNode(value)) return clip(escapeInvisible(openingTagOf(value)), 120);
      const summary = attempt(() => summaryOf(value));
      // What `Bun.file` gives is a Blob with a path.
      const name = !this.#detail.inName && tagOf(value) === "Blob" && (value as Any).name;
      if (summary) {
        return `[${hostNameOf(value)} ${this.#summary({ ...name && { name }, ...summary })}]`;
      }
    }
    const kind = basicKindOf(value);
    if (kind === ARRAY_KIND) return this.#items(value);
    if (kind === PLAIN_KIND) return this.#fields(value);
    const name = className(value);
    if (kind === INSTANCE_KIND) return `${name} ${this.#fields(value)}`;
    if (kind === ERROR_KIND) return this.#error(value as Error);
    if (kind.summary || !kind.content) return `[${name}]`;
    const content = kind === BYTES_KIND && "length" in value ? value : kind.content(value);
    if (kind === KINDS_BY_TAG["RegExp"]) return `${content}`;
    const given = kind === KINDS_BY_TAG["Date"]
      ? new Date(Number(content)).toJSON() ?? NaN
      : content;
    return `new ${name}(${isObject(given) ? this.#items(given) : this.print(given)})`;
  }

  #summary(summary: Table<unknown>): string {
    return Object.entries(summary).flatMap(([key, part]) => {
      if (key === "entries") return (part as unknown[]).map((entry) => this.print(entry));
      return /^(method|url|status|type|name|text)$/.test(key)
        ? this.print(part)
        : `${key}: ${this.print(part)}`;
    }).join(" ");
  }

  #error(error: Error): string {
    const isDom = isDomException(error);
    const message = isDom ? error.message : findProperty(error, "message")?.value ?? "";
    const more = !isDom && enumerableKeys(error).length ? ` ${this.#fields(error)}` : "";
    return `new ${className(error)}(${this.print(message)})${more}`;
  }

  #items(list: object): string {
    return `[${this.#list((list as unknown[]).length, (i) => this.#property(list, `${i}`))}]`;
  }

  #fields(owner: object): string {
    const keys = enumerableKeys(owner);
    const field = (key: Key): string => `${showKey(key)}: ${this.#property(owner, key)}`;
    const body = this.#list(keys.length, (i) => field(keys[i] as Key));
    return body ? `{ ${body} }` : "{}";
  }

  #property(owner: object, key: Key): string {
    const found = getOwnPropertyDescriptor(owner, key);
    if (!found) return "<empty>";
    return "value" in found ? this.print(found.value) : "[Getter]";
  }

  #list(length: number, printItem: (index: number) => string): string {
    const parts: string[] = [];
    while (parts.length < Math.min(length, this.#detail.items) && this.#budget-- > 0) {
      parts.push(printItem(parts.length));
    }
    if (parts.length < length) parts.push(`… ${length - parts.length} more`);
    return parts.join(", ");
  }
}

function showFunction(value: object): string {
  const name = ownValue(value, "name");
  return typeof name === "string" && name ? `[Function ${name}]` : "[Function]";
}

function showRunnerMatcher(value: object, { inHistory, inName }: PrintDetail): string | undefined {
  const matcher = asRunnerMatcher(value);
  if (!matcher || (inHistory && matcher.isInstance)) return undefined;
  const { text, sample } = matcher;
  const not = !inHistory && !inName && ownValue(value, "inverse") === true ? "not." : "";
  return text?.() ??
    `${not}${className(value)}(${sample === undefined ? "" : showSample(sample, inHistory)})`;
}

export const show = (value: unknown, detail: PrintDetail = BRIEF): string =>
  new Printer(detail).print(value);

export function showArgs(args: unknown[], detail: PrintDetail = BRIEF): string {
  const template = !detail.inHistory && !detail.inName && showTemplate(args, detail);
  if (template) return template;
  return `(${show(args, { ...detail, depth: detail.depth + 1 }).slice(1, -1)})`;
}

/** Whether this is the text that a tag such as `sql` gets of its template. */
export const isTemplate = (value: unknown): value is unknown[] =>
  isArray(value) && !stateOf(value) && isArray(ownValue(value, "raw"));

/** If these are the arguments of a tagged template, that template on one line. */
export function showTemplate(
  [parts, ...values]: unknown[],
  detail: PrintDetail,
): string | undefined {
  if (!isTemplate(parts) || parts.length !== values.length + 1) return undefined;
  const filled = parts.map((part, at) =>
    `${part}`.replace(/\s+/g, " ") + (at < values.length ? `\${${show(values[at], detail)}}` : "")
  );
  return `\`${filled.join("").trim()}\``;
}
