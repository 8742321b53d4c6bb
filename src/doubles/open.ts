// `Dingus.open`: stands in for opening a file, and gives a handle that serves the test's data.

import type { OpenOptions } from "../types/dingus.ts";
import { type Any, DEFAULT, type Fn } from "../types/basic.ts";
import { host } from "../platform/builtins.ts";
import { isObject, ownValue, runAsPromise, Table, tableOf, wordSet } from "../platform/helpers.ts";
import { refuse, unpatched } from "../platform/unpatched.ts";
import { findBuiltin } from "../platform/builtin_modules.ts";
import { type FileApi, fileApiOf, isBunsFile, typeOfFile } from "../platform/host_objects.ts";
import { setOptions, type State, stateOf } from "../state/state.ts";
import { bytesOf } from "../values/kinds.ts";
import { kindOf } from "../values/host_values.ts";
import { clip, nameOf, show } from "../values/print.ts";
import { checkOptions, requireBuiltin } from "../values/validate.ts";
import { newRoot } from "../record/tree.ts";
import { hiddenChild, putMember, putValue } from "../record/members.ts";
import { defaultResult } from "../record/results.ts";
import { givingRealResult, givingWrappedResult } from "./file_results.ts";
import { setUpStat } from "./file_stat.ts";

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
  /** What only one API's handle has, such as the `name` of Bun's. */
  facts = new Table<unknown>();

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

function writeStream(): object {
  const stream = new (requireBuiltin("node:stream").Writable)({
    write(part: Uint8Array, _encoding: string, done: Fn): void {
      stream.bytesWritten += part.length;
      done();
    },
  });
  return Object.assign(stream, { bytesWritten: 0, close: (done?: Fn) => void stream.end(done) });
}

/** What `writer()` of Bun's file gives. */
function fileSink(): object {
  let count = 0;
  function write(part: unknown): number {
    const { length } = toBytes(part);
    count += length;
    return length;
  }
  function flush(): number {
    const flushed = count;
    count = 0;
    return flushed;
  }
  return { write, flush, end: flush, start: doNothing, ref: doNothing, unref: doNothing };
}

function factsOf(api: FileApi, [path, options]: Any[]): Table<unknown> {
  if (api !== "bun") return tableOf(api === "node" ? { fd: 3 } : {});
  const name = typeof path === "string" ? path : undefined;
  return tableOf({ name, lastModified: 0, type: typeOfFile(name ?? "", options) });
}

function nodeReadMany(file: FakeFile, buffers: ArrayBufferView[], position?: number): object {
  let bytesRead = 0;
  for (const buffer of buffers) {
    const from = typeof position === "number" ? position + bytesRead : undefined;
    bytesRead += file.readInto(bytesOf(buffer), from);
  }
  return { bytesRead, buffers };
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
  isTerminal: () => false,
  tryLockSync: () => true,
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
  tryLock: () => true,
  writev: (_, buffers) => ({
    bytesWritten: buffers.reduce((sum: number, part: unknown) => sum + toBytes(part).length, 0),
    buffers,
  }),
};
for (const name of "truncate sync syncData utime lock unlock".split(" ")) {
  [ASYNC_METHODS[name], PLAIN_METHODS[`${name}Sync`]] = [doNothing, doNothing];
}
for (const name of "datasync chmod chown utimes delete unlink".split(" ")) {
  ASYNC_METHODS[name] = doNothing;
}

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
  for (const stat of [hiddenChild(handle, "stat"), hiddenChild(handle, "statSync")]) {
    // Before any call, a test that reads `isFile` is setting a method's answer.
    setUpStat(
      stat,
      file.bytes.length,
      () => file.api === "deno" && (file.isApiKnown || !!stat.calls),
    );
  }
  hiddenChild(handle, "createWriteStream").behavior = givingWrappedResult(writeStream);
  hiddenChild(handle, "writer").behavior = givingWrappedResult(fileSink);
  handle.missing = (key) => key in file.facts ? file.facts[key] : DEFAULT;
}

/** Whose `open` a call is meant as, going by its flags, its `this`, and the dingus's place. */
function apiOfCall(opener: State, self: unknown, flags: unknown): FileApi {
  const byOwner = isObject(self) && !stateOf(self) ? fileApiOf(self) : undefined;
  if (byOwner === "bun" || ownValue(flags, "type")) return "bun";
  if (flags !== undefined) return /^(string|number)$/.test(typeof flags) ? "node" : "deno";
  if (byOwner) return byOwner;
  if (isBunsFile(opener.proxy) || /^bun\.file$/i.test(nameOf(opener))) return "bun";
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
        file.facts = factsOf(file.api, args);
        return defaultResult(node).proxy;
      }),
  };
  return opener;
}
