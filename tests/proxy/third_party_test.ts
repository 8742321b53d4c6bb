// @ts-nocheck: these tests hand dinguses to code that expects other things.
import { EventEmitter, once } from "node:events";
import { Readable, Writable } from "node:stream";
import { pipeline } from "node:stream/promises";
import { format, promisify } from "node:util";
import express from "express";
import { Window } from "happy-dom";
import lodash from "lodash";
import {
  assert,
  assertEquals,
  assertFalse,
  assertStrictEquals,
  assertThrows,
  describe,
  it,
} from "../../deps.ts";
import { Dingus, DontCare, like } from "../../mod.ts";
import { hostValueTests } from "../support/host_values.js";

describe("an unconfigured dingus", () => {
  it("serves as a listener and as an emitter", () => {
    const [emitter, listener] = [new EventEmitter(), Dingus()];
    emitter.once("data", listener).emit("data", 1);
    emitter.emit("data", 2);
    listener.assertCalledOnceWith(1);
    const fake = Dingus();
    once(fake, "ready");
    fake.once.assertCall("ready", DontCare);
  });

  it("is the destination of a stream", async () => {
    const [source, sink] = [Readable.from(["a", "b"]), Dingus("sink")];
    source.pipe(sink);
    await once(source, "end");
    assertEquals(sink.write.calls.map(({ args }) => args[0]), ["a", "b"]);
    sink.end.assertCall();
  });

  it("is the source of a stream", async () => {
    const [source, seen] = [Dingus(), []];
    const write = (item, _encoding, done) => (seen.push(item), done());
    await pipeline(Readable.from(source), new Writable({ objectMode: true, write }));
    assertEquals(seen, [source[0]]);
  });

  it("can be promisified", async () => {
    const read = Dingus("read");
    const result = promisify(read)("file");
    read.assertCall("file", DontCare).args[1](null, "text");
    assertEquals(await result, "text");
  });

  it("can be formatted", () => {
    const d = Dingus("d");
    assertEquals(format("%s %j", d, { d }), '<Dingus d> {"d":"<Dingus d>"}');
  });

  it("goes through lodash", () => {
    const d = Dingus("d", { port: 1 }, { callable: false });
    lodash.invoke(d, ["a", "b"], 1);
    lodash.map([2], d.each);
    assert(like(d, (d) => (d.a.b(1), d.each(2, DontCare.rest))));
    assertStrictEquals(lodash.get(d, ["x", 0, "y"]), d.x[0].y);
    assertEquals([lodash.isEqual(d, d), lodash.isEqual(d.a, d.x)], [true, false]);
    assertFalse(lodash.isEqual(d, Dingus.copy(d)));
  });

  it("keeps its set and touched members through lodash's cloneDeep", () => {
    for (const callable of [true, false]) {
      const d = Dingus("d", { config: { port: 1 } }, { callable });
      d.touched();
      const clone = lodash.cloneDeep(d);
      assertEquals(Object.keys(clone), ["config", "touched"]);
      assertEquals(clone.config, { port: 1 });
      assertStrictEquals(clone.touched, d.touched);
    }
  });

  it("is the request and response of an Express router", async () => {
    const router = express.Router().get("/users/:id", (req, res) => {
      res.status(201).json({ id: req.params.id, agent: req.get("user-agent") });
    });
    const [req, res] = [Dingus("req", { method: "GET", url: "/users/7" }), Dingus("res")];
    await router(req, res, Dingus("next"));
    like.assert(res, (res) => res.status(201).json({ id: "7", agent: req.get.returnValue }));
  });

  it("is the service behind a running Express server", async () => {
    const users = Dingus("users");
    const app = express().get(
      "/:id",
      async (req, res) => res.json(await users.find(req.params.id)),
    );
    const server = app.listen(0, "127.0.0.1");
    await once(server, "listening");
    try {
      const response = await fetch(`http://127.0.0.1:${server.address().port}/7`);
      assertEquals(await response.json(), "<Dingus users.find()>");
    } finally {
      server.closeAllConnections();
      await new Promise((resolve) => server.close(resolve));
    }
    users.find.assertCalledOnceWith("7");
  });
});

describe("in happy-dom", () => {
  const window = new Window();
  hostValueTests({ it, window, Dingus });

  it("a wrap is called as a listener, and the failure of a bare dingus says to use one", () => {
    const [button, wrap, bare] = [
      window.document.createElement("button"),
      Dingus.wrap(() => {}),
      Dingus("bare"),
    ];
    for (const listener of [wrap, bare]) button.addEventListener("click", listener);
    button.click();
    wrap.assertCalledOnce();
    assertThrows(() => bare.assertCalledOnce(), Error, "Dingus.wrap(fn)");
  });
});
