// DOM nodes, events and React elements. A browser, jsdom and happy-dom each make them in their own
// way, and a bundler may rename their classes. So they are known by their methods.

import type { Any } from "../types/basic.ts";
import {
  getOwnPropertyDescriptor,
  getPrototypeOf,
  hasOwn,
  OBJECT_PROTOTYPE,
} from "../platform/builtins.ts";
import { attempt, isObject, ownValue, type Table } from "../platform/helpers.ts";
import { stateOf } from "../state/state.ts";
import {
  basicKindOf,
  className,
  INSTANCE_KIND,
  type Kind,
  OPAQUE_KIND,
  PLAIN_KIND,
} from "./kinds.ts";

/** `"Node"` or `"Event"`, for the prototype of a class that is or extends one of those. */
const domBases = new WeakMap<object, string>();

function domBaseOf(value: object): string {
  const prototype = getPrototypeOf(value);
  if (!prototype || prototype === OBJECT_PROTOTYPE || stateOf(value) || stateOf(prototype)) {
    return "";
  }
  let base = domBases.get(prototype);
  if (base !== undefined) return base;
  const has = (a: string, b: string): boolean => hasOwn(prototype, a) && hasOwn(prototype, b);
  if (has("compareDocumentPosition", "cloneNode")) base = "Node";
  else base = has("stopImmediatePropagation", "composedPath") ? "Event" : domBaseOf(prototype);
  domBases.set(prototype, base);
  return base;
}

export const isDomNode = (value: unknown): boolean =>
  isObject(value) && domBaseOf(value) === "Node";
export const isEvent = (value: object): boolean => domBaseOf(value) === "Event";

export function isReactElement(value: object): boolean {
  const mark = ownValue(value, "$$typeof");
  return typeof mark === "symbol" &&
    /^react\.(transitional\.)?element$/.test(mark.description ?? "");
}

const elementPartsOf = ({ type, key, props }: Any): Table<unknown> => ({ type, key, props });

/** An element's other keys lead to the component that made it, and on to the whole page. */
export const REACT_ELEMENT_KIND: Kind = {
  content: elementPartsOf,
  summary: elementPartsOf,
  keyless: true,
  blank: (value) => ({ ...value }),
  fill: (made, value, copy) => void Object.assign(made, { props: copy(value.props) }),
};

/** The kind by which an object is matched, copied, and printed in a message. */
export function kindOf(value: object): Kind {
  const kind = basicKindOf(value);
  if (kind === PLAIN_KIND) return isReactElement(value) ? REACT_ELEMENT_KIND : kind;
  return kind === INSTANCE_KIND && isDomNode(value) ? OPAQUE_KIND : kind;
}

/** What tells one Request, event or the like from another, for a message or a runner's `expect`. */
export function summaryOf(value: Any): Table<unknown> | undefined {
  if (!isEvent(value)) return kindOf(value).summary?.(value);
  const { type, detail } = value;
  return detail === undefined || detail === null ? { type } : { type, detail };
}

export const hostNameOf = (value: object): string =>
  isReactElement(value) ? "ReactElement" : className(value);

/** A node as its opening tag, or else by its name and text. */
export function openingTagOf(node: Any): string {
  if (!node.localName) {
    return `${node.nodeName}${node.nodeValue ? ` ${JSON.stringify(node.nodeValue)}` : ""}`;
  }
  const attributes = Array.from(
    node.attributes ?? [],
    ({ name, value }: Any) => ` ${name}=${JSON.stringify(value)}`,
  );
  return `<${node.localName}${attributes.join("")}>`;
}

/** What tells an event from another of its class: its type, and such as the `key` of a keyboard's. */
export function eventPartsOf(event: Any): Table<unknown> {
  const parts: Table<unknown> = { type: event.type };
  for (let at = getPrototypeOf(event); at && !hasOwn(at, "composedPath"); at = getPrototypeOf(at)) {
    for (const key of Object.keys(at)) {
      if (key !== "view" && getOwnPropertyDescriptor(at, key)?.get) {
        parts[key] = attempt(() => event[key]);
      }
    }
  }
  return { ...parts, ...summaryOf(event) };
}
