// `Dingus.open`: stands in for opening a file, and gives a handle that serves the test's data.

import type { OpenOptions } from "../types/dingus.ts";
import { type Any, DEFAULT } from "../types/basic.ts";
import { host } from "../platform/builtins.ts";
import { isObject, runAsPromise, Table, tableOf, wordSet } from "../platform/helpers.ts";
import { refuse, unpatched } from "../platform/unpatched.ts";
import { findBuiltin } from "../platform/builtin_modules.ts";
import { type FileApi, fileApiOf } from "../platform/host_objects.ts";
import { setOptions, type State, stateOf } from "../state/state.ts";
import { bytesOf } from "../values/kinds.ts";
import { kindOf } from "../values/host_values.ts";
import { clip, nameOf, show } from "../values/print.ts";
import { checkOptions, requireBuiltin } from "../values/validate.ts";
import { newRoot } from "../record/tree.ts";
import { hiddenChild, putMember, putValue } from "../record/members.ts";
import { defaultResult } from "../record/results.ts";
import { makeReturner } from "../proxy/create.ts";
import { givingRealResult } from "./file_results.ts";

function toBytes(value: unknown, encoding?: unknown): Uint8Array {
  if (typeof value !== "string") return bytesOf(value as ArrayBufferView);
  return encoding ? host.Buffer.from(value, encoding) : new host.TextEncoder().encode(value);
}

/** The data of a file, and how far its present opening has come. */
class FakeFile {
  readonly bytes: Uint8Array;
  position = 0;
  /** Each runtime's `read`, `write` and `stat` take like arguments, but give different results. */
  api: FileApi = "deno";
  isApiKnown = false;
  streams = new Table<unknown>();

  constructor(bytes: Uint8Array) {
    this.bytes = bytes;
  }
  /** Reads on from the position or, without moving that, from `from`. */
  take(count = Infinity, from?: number): Uint8Array {
    const start = from ?? this.position;
    const part = this.bytes.slice(start, start + count);
    if (from === undefined) this.position += part.length;
    return part;
  }
  readInto(buffer: Uint8Array, from?: number): number {
    const part = this.take(buffer.length, from);
    buffer.set(part);
    return part.length;
  }
}

/** The part of a buffer that Node is to read or write. */
interface Span {
  buffer?: ArrayBufferView;
  offset?: number | null | undefined;
  length?: number | null | undefined;
  position?: number | bigint | null | undefined;
}

/** Node takes a span as arguments or as an object, with or without a buffer in front. */
function spanIn(args: unknown[]): Span {
  const given = ArrayBuffer.isView(args[0]) ? { buffer: args[0] } : undefined;
  const [offset, length, position] = args.slice(given ? 1 : 0);
  return { ...(isObject(offset) ? offset : { offset, length, position }) as Span, ...given };
}

function nodeRead(file: FakeFile, args: unknown[]): object {
  const { buffer = host.Buffer.alloc(16384), offset, length, position } = spanIn(args);
  const window = bytesOf(buffer).subarray(offset ?? 0).subarray(0, length ?? undefined);
  const from = (position ?? -1) < 0 ? undefined : Number(position);
  return { bytesRead: file.readInto(window, from), buffer };
}

function nodeWrite(args: unknown[]): object {
  const [buffer] = args;
  if (typeof buffer === "string") return { bytesWritten: toBytes(buffer, args[2]).length, buffer };
  const { offset, length } = spanIn(args);
  return { bytesWritten: length ?? toBytes(buffer).length - (offset ?? 0), buffer };
}

const denoRead = (file: FakeFile, buffer: Uint8Array): number | null =>
  buffer.length && (file.readInto(buffer) || null);

function seekFile(file: FakeFile, offset: number | bigint, whence: number): number {
  return file.position = ([0, file.position, file.bytes.length][whence] ?? NaN) + Number(offset);
}

const textIn = (file: FakeFile): string => new host.TextDecoder().decode(file.bytes);

const byteStream = (read: () => Uint8Array): unknown =>
  new host.ReadableStream({
    type: "bytes",
    pull(controller: Any): void {
      const part = read();
      if (part.length) controller.enqueue(part);
      controller.close();
      controller.byobRequest?.respond(0);
    },
  });
const doNothing = (): void => {};

/** A stream of Node's. Its `end` is the index of the last byte. */
function readStream(file: FakeFile, { start, end, encoding }: Any = {}): unknown {
  const count = (end ?? Infinity) + 1 - (start ?? file.position);
  return new (requireBuiltin("node:stream").Readable)({
    encoding,
    read(): void {
      this.push(file.take(count, start));
      this.push(null);
    },
  });
}

function nodeReadMany(file: FakeFile, buffers: ArrayBufferView[], position?: number): object {
  let bytesRead = 0;
  for (const buffer of buffers) {
    const from = typeof position === "number" ? position + bytesRead : undefined;
    bytesRead += file.readInto(bytesOf(buffer), from);
  }
  return { bytesRead, buffers };
}

/**
 * Makes the result of `stat` know the size and type of the file. It is otherwise an ordinary
 * dingus.
 */
function setUpStat(stat: State, file: FakeFile): void {
  const types = tableOf({
    isFile: true,
    isDirectory: false,
    isSymlink: false,
    isSymbolicLink: false,
  });
  defaultResult(stat).missing = (key) => {
    if (key === "size") return file.bytes.length;
    if (!(key in types)) return DEFAULT;
    // `isFile` is data in Deno and a method in Node. Before any call, the test is setting a
    // method's answer.
    const isData = file.api === "deno" && (file.isApiKnown || !!stat.calls);
    return isData ? types[key] : makeReturner(undefined, types[key], false);
  };
}

/** The methods of a handle, as Deno, Node or Bun has them. */
type FileMethod = (file: FakeFile, ...args: Any[]) => unknown;
const PLAIN_METHODS: Table<FileMethod> = {
  readSync: denoRead,
  writeSync: (_, buffer) => toBytes(buffer).length,
  seekSync: seekFile,
  stream: (file) => byteStream(() => file.bytes.slice()),
  close: (file) => file.api === "node" ? runAsPromise(doNothing) : undefined,
  createReadStream: readStream,
  readLines: (file, options) =>
    requireBuiltin("node:readline").createInterface({
      input: readStream(file, options),
      crlfDelay: Infinity,
    }),
  readableWebStream: (file) => byteStream(() => file.take()),
  slice: (file, ...range) => new host.Blob([file.bytes]).slice(...range),
};
const ASYNC_METHODS: Table<FileMethod> = {
  read: (file, ...args) =>
    file.api === "node" || args.length !== 1 ? nodeRead(file, args) : denoRead(file, args[0]),
  write: (file, ...args) => file.api === "node" ? nodeWrite(args) : toBytes(args[0]).length,
  readFile(file, how): unknown {
    const content = host.Buffer?.from(file.take()) ?? file.take();
    const encoding = typeof how === "string" ? how : how?.encoding;
    return encoding ? content.toString(encoding) : content;
  },
  readv: nodeReadMany,
  writeFile: doNothing,
  appendFile: doNothing,
  seek: seekFile,
  text: textIn,
  json: (file) => JSON.parse(textIn(file)),
  bytes: (file) => file.bytes.slice(),
  arrayBuffer: (file) => file.bytes.slice().buffer,
  exists: () => true,
};

const GIVES_OBJECT = wordSet("createReadStream readLines readableWebStream slice readv");

function setUpHandle(handle: State, file: FakeFile): void {
  for (const [name, method] of Object.entries({ ...PLAIN_METHODS, ...ASYNC_METHODS })) {
    const child = hiddenChild(handle, name);
    const run = (args: unknown[]): unknown => unpatched(() => method(file, ...args));
    child.behavior = name in GIVES_OBJECT ? givingRealResult(run) : {
      result: () => DEFAULT,
      answer: (_node, _self, args) => run(args),
    };
    child.behavior.async = name in ASYNC_METHODS;
    // Code often fills one buffer again for each write.
    if (/^(write|append)/.test(name)) setOptions(child, { copyArgs: true });
  }
  const streams: Table<() => unknown> = {
    readable: () => byteStream(() => file.take()),
    writable: () => new host.WritableStream({ write: (part: unknown) => handle.proxy.write(part) }),
  };
  for (const [name, make] of Object.entries(streams)) {
    const get = (): unknown => file.streams[name] ??= unpatched(make);
    putMember(handle, name, { get, configurable: true });
  }
  putValue(handle, "size", file.bytes.length);
  for (const name of ["stat", "statSync"]) setUpStat(hiddenChild(handle, name), file);
}

/** Whose `open` a call is meant as, going by its flags, its `this`, and the dingus's place. */
function apiOfCall(opener: State, self: unknown, flags: unknown): FileApi {
  if (flags !== undefined) return /^(string|number)$/.test(typeof flags) ? "node" : "deno";
  const byOwner = isObject(self) && !stateOf(self) ? fileApiOf(self) : undefined;
  if (byOwner) return byOwner;
  const isPatchedIn = findBuiltin("node:fs/promises")?.open === opener.proxy;
  return isPatchedIn || /^(node:)?fs\b/.test(nameOf(opener)) ? "node" : "deno";
}

export function createOpener(data: unknown = "", options?: OpenOptions): State {
  checkOptions("Dingus.open()", options, ["api"]);
  if (options?.api !== undefined && options.api !== "deno" && options.api !== "node") {
    refuse(() => `The option "api" must be "deno" or "node", not ${show(options.api)}.`);
  }
  if (typeof data !== "string" && !(isObject(data) && kindOf(data).content === bytesOf)) {
    refuse(() => `Dingus.open() needs text or bytes, but got ${clip(show(data))}.`);
  }
  const file = new FakeFile(new Uint8Array(toBytes(data)));
  if (options?.api) [file.api, file.isApiKnown] = [options.api, true];
  const opener = newRoot();
  opener.label = "open";
  setUpHandle(defaultResult(opener), file);
  opener.behavior = {
    answer: (node, self, args) =>
      unpatched(() => {
        [file.position, file.streams, file.isApiKnown] = [0, new Table(), true];
        file.api = options?.api ?? apiOfCall(node, self, args[1]);
        return defaultResult(node).proxy;
      }),
  };
  return opener;
}
