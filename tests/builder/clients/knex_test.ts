import type { Knex } from "knex";
import { assertEquals, assertRejects, describe, it } from "../../../deps.ts";
import { type Builder, Dingus, like } from "../../../mod.ts";
import { publish, search } from "./knex.ts";

const { chain, verify } = Dingus;
const fakeKnex = (name: string): Builder<Knex> => Dingus.builder<Knex>(name, { inPlace: true });

describe("a module on Knex", () => {
  it("counts the paid posts that have a text, and then gets them", async () => {
    const knex = fakeKnex("knex");
    chain(knex, (knex) => knex("posts")).resolves([{ id: 1 }]);
    chain(knex, (knex) => knex("posts").count()).resolves([{ count: 1 }]);
    assertEquals(await search(knex, "%a%", true), [{ id: 1 }]);
    chain(
      knex,
      (knex) =>
        knex("posts").where((q) => q.whereLike("title", "%a%").orWhereLike("body", "%a%"))
          .whereIn("author", knex("subscriptions").select("user")),
    ).assertCalledTimes(2);
    chain(knex, (knex) => knex.limit(20)).assertCalledOnce();
    verify(knex);
  });

  it("publishes in a transaction, and tries again after a deadlock", async () => {
    const [knex, trx] = [fakeKnex("knex"), fakeKnex("trx")];
    chain(knex, (knex) => knex.transaction()).once.rejects(new Error("deadlock")).callsBack(trx);
    chain(trx, (trx) => trx()).resolves(1);
    await publish(knex, 7);
    like.assert(trx, (trx) => {
      trx("posts").where({ id: 7 }).update({ published: knex.fn.now() });
      trx("feed").insert({ post: 7 });
    });
    verify(knex, trx);
  });

  it("adds nothing to the feed for a post that is missing", async () => {
    const knex = fakeKnex("knex");
    chain(knex, (knex) => knex.transaction()).callsBack(knex);
    chain(knex, (knex) => knex.update()).resolves(0);
    await assertRejects(() => publish(knex, 7), RangeError);
    chain(knex, (knex) => knex.insert()).assertNotCalled();
  });
});
