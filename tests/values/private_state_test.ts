// @ts-nocheck: these tests act on any values.
import { assertEquals, describe, it } from "../../deps.ts";
import { Dingus } from "../../mod.ts";

describe("comparing instances", () => {
  it("leaves no trace on a dingus that a getter uses, and uses up no answer", async () => {
    const probe = Dingus("probe");
    Dingus.answer(probe.read).once.returns("first");
    class Meter {
      #probe = probe;
      unit = "m";
      get level() {
        return this.#probe.read();
      }
      get later() {
        return (async () => await this.#probe.read())();
      }
    }
    const f = Dingus("f", {}, { copyArgs: true });
    f(new Meter());
    f.assertCall(new Meter());
    await null;
    assertEquals([Dingus.history(probe).length, probe.read()], [0, "first"]);
  });

  it("finds a deep copy equal to its original", () => {
    class Money {
      #cents = 1;
      currency = "EUR";
      get cents() {
        return this.#cents;
      }
    }
    const f = Dingus();
    f(Dingus.deepCopy(new Money()));
    f.assertCall(new Money());
  });

  it("lets the rule for the very object win over one for its like", () => {
    class Token {}
    const [a, b, get] = [new Token(), new Token(), Dingus()];
    Dingus.when(get, { token: a }).returns("a");
    Dingus.when(get, { token: b }).returns("b");
    assertEquals([a, b, new Token()].map((token) => get({ token })), ["a", "b", "b"]);
  });
});
