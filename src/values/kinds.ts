// Sorts objects into kinds, such as plain, Map or Error, for printing, matching and copying. No
// getter runs.

import type { Any, Fn, Key } from "../types/basic.ts";
import {
  getOwnPropertyDescriptor,
  getPrototypeOf,
  hasOwn,
  host,
  isArray,
  ownKeys,
} from "../platform/builtins.ts";
import { attempt, findProperty, ownValue, type Table, tableOf } from "../platform/helpers.ts";
import { unpatched } from "../platform/unpatched.ts";
import { INSPECT_CUSTOM } from "../platform/runtime.ts";
import { blankError, isDomException } from "../platform/host_objects.ts";
import { IDENTITY_KEY, stateOf } from "../state/state.ts";

/**
 * A value that prints as fixed text and equals only itself, as a sentinel does. The text may differ
 * in a history, where it must never change. Users' snapshots hold this class's name.
 */
export class Labelled {
  readonly #label: (inHistory: boolean) => string;
  constructor(label: (inHistory: boolean) => string) {
    this.#label = label;
  }
  toString(inHistory = false): string {
    return unpatched(() => this.#label(inHistory));
  }
  [INSPECT_CUSTOM](): string {
    return this.toString();
  }
}

export function className(value: object): string {
  const name = ownValue(findProperty(getPrototypeOf(value), "constructor")?.value, "name");
  return typeof name === "string" && name ? name : "Object";
}

export function isPlain(value: unknown): value is Table<unknown> {
  if (typeof value !== "object" || value === null) return false;
  const prototype = getPrototypeOf(value);
  return prototype === null || prototype === Object.prototype ||
    (getPrototypeOf(prototype) === null && className(value) === "Object" &&
      ownValue(prototype, "constructor") !== undefined);
}

export function enumerableKeys(value: object): Key[] {
  const symbols = Object.getOwnPropertySymbols(value)
    .filter((key) => key !== IDENTITY_KEY && getOwnPropertyDescriptor(value, key)?.enumerable);
  return symbols.length ? [...Object.keys(value), ...symbols] : Object.keys(value);
}

/** The string keys of an object and of its prototypes, short of `Object.prototype`. */
export function namesIn(value: object): string[] {
  const names = new Set<Key>();
  for (let at: object | null = value; at && at !== Object.prototype; at = getPrototypeOf(at)) {
    if (at !== Function.prototype) ownKeys(at).forEach((key) => names.add(key));
  }
  return [...names].filter((key): key is string =>
    typeof key === "string" && key !== "constructor"
  );
}

export function bytesOf(value: ArrayBufferView | ArrayBufferLike): Uint8Array {
  if (!ArrayBuffer.isView(value)) return new Uint8Array(value);
  return new Uint8Array(value.buffer, value.byteOffset, value.byteLength);
}

/** How to treat one sort of object. With none of the options, its keys are all there is to it. */
export interface Kind {
  /** The state that is not in its keys, as its constructor takes it. */
  content?(value: Any): unknown;
  /** Whether to ignore its keys, which repeat that content or are a runtime's internals. */
  keyless?: boolean;
  /** Whether the order of that content makes no difference. */
  unordered?: boolean;
  /** What a message shows of it, by name. A history shows only its class. */
  summary?(value: Any): Table<unknown>;
  /**
   * Makes an empty copy, whose keys are filled in afterwards. Without this, the object isn't
   * copied.
   */
  blank?(value: Any): object;
  /** Copies the content that `blank` left out. */
  fill?(made: object, value: Any, copy: Fn): void;
}

export const PLAIN_KIND: Kind = { blank: () => ({}) };
export const INSTANCE_KIND: Kind = { blank: () => ({}) };
export const ARRAY_KIND: Kind = { blank: () => [] };
export const ERROR_KIND: Kind = {
  blank: (value) => isDomException(value) ? value : blankError(value),
};
/** An object whose state can't be seen. */
export const OPAQUE_KIND: Kind = {};
/** A typed array or a DataView. */
export const BYTES_KIND: Kind = {
  content: bytesOf,
  keyless: true,
  blank(value): object {
    const type = Object.prototype.toString.call(value).slice(8, -1);
    return new host[type](new Uint8Array(bytesOf(value)).buffer);
  },
};

/** A built-in that its constructor can copy, and whose `method` gives its content. */
function builtInKind(type: string, method: string, keyless = false): Kind {
  return {
    content: (value) => host[type].prototype[method].call(value),
    blank: (value) => new host[type](value),
    keyless,
  };
}

/** A built-in whose text says all that there is to it. */
const TEXT_KIND: Kind = {
  content: String,
  keyless: true,
  summary: (value) => ({ text: `${value}` }),
};

function headersOf(given: Iterable<[string, string]>): object {
  const headers: Table<string> = {};
  for (const [name, text] of given) {
    headers[name] = hasOwn(headers, name) ? `${headers[name]}, ${text}` : text;
  }
  // The runtime makes up a boundary for each body that is a form.
  const type = headers["content-type"];
  if (type) headers["content-type"] = type.replace(/^(multipart\/.*boundary=)[^;]*/, "$1…");
  return ownKeys(headers).length ? { headers } : {};
}

/** The built-ins whose state is not in their keys, by tag. Those with no content match no other. */
export const KINDS_BY_TAG = tableOf<Kind>({
  Date: builtInKind("Date", "getTime"),
  RegExp: builtInKind("RegExp", "toString"),
  Number: builtInKind("Number", "valueOf"),
  String: builtInKind("String", "valueOf"),
  Boolean: builtInKind("Boolean", "valueOf"),
  BigInt: { content: (value) => BigInt.prototype.valueOf.call(value) },
  URL: { ...builtInKind("URL", "toString", true), content: (value) => value.href },
  URLSearchParams: { ...builtInKind("URLSearchParams", "toString", true), content: String },
  Headers: { ...builtInKind("Headers", "entries", true), content: (value) => [...value] },
  ArrayBuffer: { content: bytesOf, blank: (value) => value.slice(0) },
  SharedArrayBuffer: { content: bytesOf, blank: (value) => value.slice(0) },
  FormData: {
    content: (value) => [...value],
    keyless: true,
    summary: (value) => ({ entries: [...value] }),
    blank: (value) => attempt(() => new value.constructor()) ?? value,
    fill(made, value): void {
      for (const [name, part] of value) (made as Any).append(name, part);
    },
  },
  Temporal: TEXT_KIND,
  "Intl.Locale": TEXT_KIND,
  Request: { summary: ({ method, url, headers }) => ({ method, url, ...headersOf(headers) }) },
  Response: { summary: ({ status, headers }) => ({ status, ...headersOf(headers) }) },
  Blob: { summary: ({ size, type }) => ({ size, type }) },
  File: { summary: ({ name, size }) => ({ name, size }) },
  Event: { summary: ({ type }) => ({ type }) },

  Map: {
    content: (value) => [...Map.prototype.entries.call(value)],
    unordered: true,
    blank: () => new Map(),
    fill(made, value, copy): void {
      for (const [key, item] of value) Map.prototype.set.call(made, copy(key), copy(item));
    },
  },
  Set: {
    content: (value) => [...Set.prototype.values.call(value)],
    unordered: true,
    blank: () => new Set(),
    fill(made, value, copy): void {
      for (const item of value) Set.prototype.add.call(made, copy(item));
    },
  },
});

/** The kind of an object by the language and the runtime alone. A history goes by this. */
export function basicKindOf(value: object): Kind {
  if (typeof value === "function" || stateOf(value) || value instanceof Labelled) {
    return OPAQUE_KIND;
  }
  if (isArray(value)) return ARRAY_KIND;
  if (ArrayBuffer.isView(value)) return BYTES_KIND;
  if (value instanceof Error) return ERROR_KIND;
  const tagged = findProperty(value, Symbol.toStringTag);
  const tag = tagged ? tagged.value : Object.prototype.toString.call(value).slice(8, -1);
  if (tag === "Error") return ERROR_KIND;
  if (isPlain(value)) return PLAIN_KIND;
  const known = typeof tag === "string" && KINDS_BY_TAG[tag.replace(/^Temporal\..*/, "Temporal")];
  // A user's class may be tagged "Request". It counts as that built-in only where the runtime has
  // one.
  if (known && (known.blank || known === TEXT_KIND || tag in host)) return known;
  // The keys of an EventTarget, say, are a runtime's internals, not the whole of its state.
  const isPlatformObject = tagged && typeof tag === "string" && tag in host;
  return isPlatformObject || enumerableKeys(value).length === 0 ? OPAQUE_KIND : INSTANCE_KIND;
}
