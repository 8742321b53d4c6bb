import { assertEquals, assertRejects, describe, it } from "../../deps.ts";
import { type Builder, Dingus, DontCare } from "../../mod.ts";
import { reserve, restock } from "./stock.ts";

function kvWithPens(value: number): Builder<Deno.Kv> {
  const kv = Dingus.builder<Deno.Kv>("kv", { inPlace: ["atomic"] });
  Dingus.chain(kv, (kv) => kv.get(["stock", "pen"])).resolves({ value, versionstamp: "1" });
  return kv;
}

describe("reserve", () => {
  it("changes the stock and the orders together", async () => {
    const kv = kvWithPens(5);
    Dingus.chain(kv, (kv) => kv.commit()).resolves({ ok: true });

    await reserve(kv, "pen", 2, "a");

    Dingus.chain(kv, (kv) =>
      kv.atomic().check({ value: 5, versionstamp: "1" })
        .set(["stock", "pen"], 3).set(["orders", "a"], { item: "pen", count: 2 }).commit())
      .exact.assertCalledOnce();
    Dingus.verify(kv);
  });

  it("reads again when it is outrun, and marks what it has sold out", async () => {
    const kv = kvWithPens(2);
    Dingus.chain(kv, (kv) => kv.commit()).once.resolves({ ok: false }).resolves({ ok: true });

    await reserve(kv, "pen", 2, "a");

    Dingus.chain(kv, (kv) => kv.get()).assertCalledTimes(2);
    Dingus.chain(kv, (kv) => kv.set(["sold out", "pen"], DontCare).commit()).assertCalledTimes(2);
  });

  it("writes nothing when there are too few", async () => {
    const kv = kvWithPens(1);

    await assertRejects(() => reserve(kv, "pen", 2, "a"), RangeError);

    Dingus.chain(kv, (kv) => kv.atomic()).assertNotCalled();
  });
});

describe("restock", () => {
  it("deletes each mark", async () => {
    const kv = Dingus.builder<Deno.Kv>("kv");
    Dingus.chain(kv, (kv) => kv.list({ prefix: ["sold out"] })).resolves([{
      key: ["sold out", "pen"],
    }]);
    Dingus.chain(kv, (kv) => kv.delete(["sold out", "pen"])).resolves();

    assertEquals(await restock(kv), 1);

    Dingus.verify(kv);
  });
});
