// @ts-nocheck: these tests use each runtime's own API.
import { Readable } from "node:stream";
import { pipeline } from "node:stream/promises";
import { Buffer } from "node:buffer";
import fs from "node:fs/promises";
import { assert, assertEquals, assertThrows, describe, it } from "../../deps.ts";
import { Dingus, patch } from "../../mod.ts";
import { project, runtime } from "../support/project.ts";

const DATA = '{"name":"Zoë"}';
const bytes = (text) => new TextEncoder().encode(text);

/** Code that opens a file, by the member that it opens it with. Each gives all that it saw. */
const programs = {
  "node:fs/promises.open": {
    async "reads in pieces"(path) {
      await using file = await fs.open(path);
      const buffer = Buffer.alloc(8);
      return [
        (await file.read(buffer, 2, 3)).bytesRead,
        `${buffer}`,
        (await file.read(buffer, 0, 2, 9)).bytesRead,
        `${(await file.read({ buffer, length: 1 })).buffer}`,
        (await file.read(buffer)).bytesRead,
        await file.readFile("utf8"),
        (await file.read(buffer)).bytesRead,
      ];
    },
    async "asks for its size and type"(path) {
      await using file = await fs.open(path);
      const stat = await file.stat();
      return [stat.size, stat.isFile(), stat.isDirectory()];
    },
    async "fills several buffers, and streams the rest"(path) {
      await using file = await fs.open(path);
      const buffers = [Buffer.alloc(2), Buffer.alloc(3)];
      const { bytesRead } = await file.readv(buffers, 1);
      return [bytesRead, `${buffers}`, await new Response(file.readableWebStream()).text()];
    },
    async "reads lines"(path) {
      const file = await fs.open(path);
      return Array.fromAsync(file.readLines());
    },
    async "streams a part"(path) {
      const file = await fs.open(path);
      return Array.fromAsync(file.createReadStream({ start: 2, end: 5, encoding: "utf8" }));
    },
    async "reads it whole"(path) {
      const file = await fs.open(path, "r");
      return [await file.readFile(), await file.close()];
    },
    async writes(path) {
      await using file = await fs.open(path, "a");
      return [
        (await file.write("é")).bytesWritten,
        (await file.write(bytes("abc"), 1, 2)).bytesWritten,
        (await file.write(bytes("abc"), { offset: 2 })).bytesWritten,
        await file.writeFile("more"),
      ];
    },
  },
  ...runtime === "deno" && {
    "Deno.open": {
      async "reads in pieces"(path) {
        using file = await Deno.open(path);
        const [buffer, seen] = [new Uint8Array(6), []];
        for (let i = 0; i < 5; i++) seen.push(await file.read(buffer), [...buffer]);
        seen.push(await file.seek(-2, Deno.SeekMode.End), await file.read(new Uint8Array(0)));
        return [...seen, await file.read(buffer)];
      },
      async "asks for its size and type"(path) {
        using file = await Deno.open(path);
        return [await file.stat(), file.statSync()].map((s) => [s.size, s.isFile, s.isDirectory]);
      },
      async "streams what is left"(path) {
        const file = await Deno.open(path);
        await file.read(new Uint8Array(2));
        return new Response(file.readable).text();
      },
      async writes(path) {
        const file = await Deno.open(path, { append: true });
        const count = await file.write(bytes("é"));
        return [count, await ReadableStream.from([bytes("a")]).pipeTo(file.writable)];
      },
    },
    "Deno.openSync": {
      "reads and writes"(path) {
        using file = Deno.openSync(path, { read: true, append: true });
        const buffer = new Uint8Array(99);
        return [file.readSync(buffer), file.readSync(buffer), file.writeSync(bytes("é"))];
      },
    },
  },
  ...runtime === "bun" && {
    "Bun.file": {
      async reads(path) {
        const file = Bun.file(path);
        const ways = ["text", "json", "bytes", "arrayBuffer", "exists", "text"];
        const streamed = await new Response(file.stream()).text();
        return [file.size, streamed, await Promise.all(ways.map((way) => file[way]()))];
      },
      async "asks for its size and a slice"(path) {
        const file = Bun.file(path);
        const stat = await file.stat();
        return [stat.size, stat.isFile(), await file.slice(2, 6).text()];
      },
      writes: (path) => Bun.file(path).write("é"),
    },
  },
};

describe("Dingus.open", () => {
  for (const [member, byName] of Object.entries(programs)) {
    for (const [name, program] of Object.entries(byName)) {
      it(`gives the results of ${member} to code that ${name}, at each opening`, async () => {
        using files = project({ data: DATA });
        const real = await program(`${files.path}/data`);
        using opener = patch(member, Dingus.open(DATA));
        assertEquals([await program("none"), await program("none")], [real, real]);
        assertEquals(opener.value.callCount, 2);
      });
    }
  }

  it("records each write as it was then, and disposal", async () => {
    const open = Dingus.open();
    const buffer = bytes("a");
    {
      using file = await open("log.txt");
      await file.write(buffer);
      await file.write(buffer.fill(98));
    }
    const file = open.returnValue;
    assertEquals(file.write.calls.map(({ args }) => args[0]), [bytes("a"), bytes("b")]);
    assert(file.calls(Symbol.dispose).once());
  });

  it("takes bytes, and the API to imitate", async () => {
    const open = Dingus.open(new Uint8Array([1, 2, 3]).subarray(1), { api: "node" });
    assertEquals((await open("x").read(new Uint8Array(9))).bytesRead, 2);
  });

  it("lets a method be configured", () => {
    const open = Dingus.open("data");
    open.returnValue.readSync.sideEffect = new RangeError("disk");
    assertThrows(() => open("x").readSync(new Uint8Array(1)), RangeError);
  });

  it("refuses bad input", () => {
    assertThrows(() => Dingus.open({}), TypeError, "text or bytes");
    assertThrows(() => Dingus.open("", { api: "bun" }), TypeError, '"deno" or "node"');
  });
});

describe("a handle of Dingus.open, as each API's own,", () => {
  it("takes a pipeline into a write stream, at each opening", async () => {
    const open = Dingus.open();
    for (const text of ["a", "bc"]) {
      const stream = (await open("a.txt", "w")).createWriteStream();
      await pipeline(Readable.from([text]), stream);
      assertEquals(stream.bytesWritten, text.length);
      open.returnValue.createWriteStream.returnValue.write.assertCalledWith(text);
    }
    assert(String(Dingus.history(open)).includes('open().createWriteStream().write("a")'));
  });

  it("has the stat of an ordinary file", async () => {
    const [node, deno] = [
      await Dingus.open("ab")("a", "r").stat(),
      await Dingus.open("ab")("a").stat(),
    ];
    const types = ["isFile", "isFIFO", "isSocket", "isBlockDevice", "isCharacterDevice"];
    assertEquals(types.map((name) => node[name]()), [true, false, false, false, false]);
    assertEquals([deno.isFile, deno.isFifo, deno.isCharDevice, deno.isSocket], [
      true,
      false,
      false,
      false,
    ]);
    assertEquals([node.mtimeMs, deno.mtime, node.mode & 0o170000, node.nlink], [
      0,
      new Date(0),
      0o100000,
      1,
    ]);
    assertEquals((await Dingus.open("ab")("a", "r").stat({ bigint: true })).size, 2n);
  });

  it("gives what the other methods of Deno and Node do", async () => {
    const [file, bytes] = [Dingus.open("ab")("a", "r+"), new Uint8Array(2)];
    const results = [file.sync(), file.truncate(), file.chmod(0), file.lock(), file.tryLock()];
    assert(results.every((result) => result instanceof Promise));
    assertEquals(await Promise.all(results), [...Array(4).fill(), true]);
    assertEquals([file.isTerminal(), file.syncSync(), typeof file.fd], [
      false,
      undefined,
      "number",
    ]);
    assertEquals((await file.writev([bytes, bytes])).bytesWritten, 4);
  });

  it("has what Bun's file has", async () => {
    const file = Dingus.open("ab")("a.csv", { type: "text/csv" }), writer = file.writer();
    assertEquals([(await file.stat()).isFile(), file.name, file.lastModified], [true, "a.csv", 0]);
    assert(file.type.startsWith("text/csv"));
    assertEquals([writer.write("é"), writer.end(), await file.delete()], [2, 2, undefined]);
    file.writer.returnValue.write.assertCalledOnceWith("é");
  });
});
