// @ts-nocheck: these tests act on any values.
import { afterEach, assertEquals, describe, it } from "../../deps.ts";
import { Dingus, patch } from "../../mod.ts";

describe("the calls of a member by its name", () => {
  afterEach(() => patch.stopAll());

  it("are those of a patch that has ended only where no other matches", () => {
    const app = Dingus("app");
    const p = patch(app, "send");
    app.send("under");
    p.stop();
    app.send("after");
    p.value("apart");
    const count = (...args) => app.calls("send", ...args).length;
    assertEquals([count(), count("after"), count("under"), count("apart")], [1, 1, 1, 0]);
  });

  it("are found behind the code's own wrapper", () => {
    const res = Dingus("res");
    const { end } = res;
    res.end = (...args) => end.apply(res, args);
    assertEquals(res.calls("end").length, 0);
    res.end("ok");
    assertEquals([res.calls("end", "ok").length, res.calls("end", "no").length], [1, 0]);
  });
});
