// @ts-nocheck: these tests misuse the library on purpose.
import {
  assert,
  assertEquals,
  assertFalse,
  assertMatch,
  assertStringIncludes,
  describe,
  it,
} from "../../deps.ts";
import { Dingus, DontCare, like, patch } from "../../mod.ts";
import { failure } from "../support/failure.ts";

describe("a failure shows", () => {
  const addresses = Array.from(
    { length: 20 },
    (_, n) => `${"abcdefghijklmnopqrst"[n].repeat(5)}@example.com`,
  );

  it("the call that is nearest in spelling, wherever it is", () => {
    for (const at of [0, 7, 19]) {
      for (const wrap of [(to) => to, (to) => ({ to })]) {
        const send = Dingus("send");
        for (const to of addresses.with(at, "grcae@example.com")) {
          send(wrap(to));
        }
        assertStringIncludes(failure(() => send.assertCall(wrap("grace@example.com"))), "grcae@");
        const wanted = (send) => void send(wrap("grace@example.com"));
        assertStringIncludes(failure(() => like.assert(send, wanted, { partial: true })), "grcae@");
      }
    }
  });

  it("each place at which a long line differs, and no other", () => {
    const filler = (from) => Array.from({ length: 30 }, (_, n) => `column_${from + n}`).join(", ");
    const sql = (a, b, c) => `select ${a}, ${filler(0)}, ${b}, ${filler(30)} limit ${c}`;
    const carets = (...parts) => {
      const query = Dingus("query");
      query(sql(...parts));
      const lines = failure(() => query.assertCall(sql("id", "name", 10)))
        .split("\n");
      return lines.flatMap((line, at) =>
        /^ +\^$/.test(line) ? lines[at - 1].slice(line.length - 1).match(/\w+/)[0] : []
      );
    };
    assertEquals(carets("uid", "name", 99), ["uid", "99"]);
    assertEquals(carets("uid", "title", 99), ["uid", "title", "99"]);
    assertEquals(carets("id", "title", 10), ["title"]);
  });

  it("the repeat among too many calls", () => {
    const save = Dingus("save");
    for (let id = 0; id < 30; id++) save({ id });
    assertFalse(failure(() => save.assertCalledTimes(29)).includes("repeats"));
    save({ id: 22 });
    assertMatch(
      failure(() => save.assertCalledTimes(30)),
      /Call 31 repeats call 23: save\(\{ id: 22 \}\)$/,
    );
  });

  it("what tells two values apart, where the short forms are alike", () => {
    const request = (token) => new Request("http://localhost/", { headers: { token } });
    const pairs = [[request("left"), request("right")], [
      new CustomEvent("left"),
      new CustomEvent("right"),
    ], [() => "left", () => "right"]];
    for (const [wanted, actual] of pairs) {
      const f = Dingus("f");
      f(actual);
      const message = failure(() => f.assertCall(wanted));
      assert(message.includes("left") && message.includes("right"), message);
    }
  });

  it("the result or the member that had the wanted call, and no other", () => {
    const res = Dingus("res");
    res.status(404).json({ error: "gone" });
    const message = failure(() => res.json.assertCall({ error: "gone" }));
    assertStringIncludes(
      message,
      'res.status().json({ error: "gone" })\nTo check that, ask res.status.returnValue.json.',
    );
    assertFalse(failure(() => res.json.assertCall("other")).includes("But this"));
    assertStringIncludes(
      failure(() => res.assertCall(404)),
      "But this call was made: res.status(404)",
    );
  });

  it("where a call was made, though Error.prepareStackTrace gives no text", () => {
    using _locations = patch(Dingus, "locations", true);
    const [f, { prepareStackTrace }] = [Dingus("f"), Error];
    Error.prepareStackTrace = (_, sites) => sites;
    try {
      f();
    } finally {
      Error.prepareStackTrace = prepareStackTrace;
    }
    assertMatch(failure(() => f.assertNotCalled()), /at .*clues_test\.ts:\d+$/);
  });

  it("that a listener was taken for an object", () => {
    const listener = Dingus("listener");
    listener.handleEvent({ type: "click" });
    assertMatch(
      failure(() => listener.assertCalledOnce()),
      /listener\.handleEvent\([^]*Dingus\.wrap\(fn\)/,
    );
  });
});

describe("a failure over a host's value", () => {
  it("shows a tagged template as it was written, while its history stays an array", () => {
    const sql = Dingus("sql");
    sql`select *
      from a where id = ${7}`;
    assertMatch(failure(() => sql.assertNotCalled()), /sql`select \* from a where id = \$\{7\}`/);
    assertMatch(String(Dingus.history(sql)), /^sql\(\["select/);
  });

  it("goes by a header's name, in any case", () => {
    const send = Dingus("send"), { having } = DontCare;
    const sent = (headers) => having({ headers: having(headers) });
    send({ headers: new Headers({ authorization: "Bearer x" }) });
    send.assertCall(sent({ Authorization: "Bearer x", get: DontCare }));
    failure(() => send.assertNotCalledWith(sent({ Authorization: DontCare })));
    send.assertNotCalledWith(sent({ accept: DontCare }));
    send.assertNotCalledWith(sent({ "no name": DontCare }));
    assertMatch(
      failure(() => send.assertCall(sent({ Authorization: "Bearer y" }))),
      /Bearer y[^]*Bearer x/,
    );
  });

  if (globalThis.Bun) {
    it("shows the path of a file of Bun's", () => {
      const write = Dingus("write");
      write(Bun.file("out/a.txt"));
      assertMatch(
        failure(() => write.assertCall(Bun.file("out/b.txt"))),
        /out\/b\.txt[^]*out\/a\.txt/,
      );
    });
  }

  it("points to copyArgs where two calls hold the array that differs", () => {
    const [create, messages] = [Dingus("create"), ["hi"]];
    create({ messages });
    messages.push("more");
    create({ messages });
    assertMatch(failure(() => create.assertNthCalledWith(1, { messages: ["hi"] })), /copyArgs/);
    assertFalse(
      failure(() => create.assertNthCalledWith(1, { messages, n: 1 })).includes("copyArgs"),
    );
  });
});
