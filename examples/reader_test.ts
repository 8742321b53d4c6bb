import { assertEquals, assertRejects, describe, it } from "../deps.ts";
import { Dingus, like } from "../mod.ts";
import { readAll, type Socket } from "./reader.ts";

describe("readAll", () => {
  it("reads to the end, then closes", async () => {
    const socket = Dingus<Socket>("socket");
    socket.read.sideEffect = ["hello, ", "world", null];

    assertEquals(await readAll(socket), "hello, world");

    like.assert(socket, (socket) => {
      socket.read();
      socket.read();
      socket.read();
      socket.close();
    });
  });

  it("closes when a read fails", async () => {
    const socket = Dingus<Socket>("socket");
    socket.read.sideEffect = new Error("Connection reset");

    await assertRejects(() => readAll(socket), Error, "Connection reset");

    socket.close.assertCalledOnceWith();
  });
});
