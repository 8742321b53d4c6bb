// @ts-nocheck: these tests misuse the library on purpose.
import fc from "fast-check";
import { assertEquals, describe, it } from "../../deps.ts";
import { Dingus, like } from "../../mod.ts";

const { builder, chain } = Dingus;
const OPTIONS = { seed: 31, numRuns: 200 };
const link = fc.record({
  name: fc.constantFrom("from", "where", "auth.user", "admin.user"),
  args: fc.array(fc.oneof(fc.nat(2), fc.record({ id: fc.nat(2) })), { maxLength: 2 }),
}, { noNullPrototype: true });
const links = fc.array(link, { minLength: 1, maxLength: 5 });
const follow = (start, { name, args }) =>
  name.split(".").reduce((at, key) => at[key], start)(...args);
const writing = (links) => (db) => links.reduce(follow, db);

describe("random chains", () => {
  it("never mix, however they are interleaved", async () => {
    const property = async (all, turns, inPlace) => {
      const db = builder("db", { inPlace });
      chain(db).resolves();
      const [left, held, finished] = [all.map((one) => [...one]), all.map(() => db), []];
      for (let turn = 0; finished.length < all.length; turn++) {
        const busy = [...all.keys()].filter((at) => !finished.includes(at));
        const at = busy[(turns[turn] ?? 0) % busy.length];
        if (left[at].length) held[at] = follow(held[at], left[at].shift());
        else await held[at], finished.push(at);
      }
      assertEquals(chain(db).calls(), finished.map((at) => all[at]));
      like.assert(db, (db) => all.map((one) => writing(one)(db)), { anyOrder: true });
    };
    const chains = fc.array(links, { minLength: 1, maxLength: 4 });
    await fc.assert(
      fc.asyncProperty(chains, fc.array(fc.nat(), { minLength: 24 }), fc.boolean(), property),
      OPTIONS,
    );
  });

  it("match their own exact pattern and each part of it, and nothing longer", () => {
    const property = (whole, kept, extra) => {
      const db = builder("db");
      writing(whole)(db);
      chain(db, writing(whole)).exact.assertCalledOnce();
      const part = whole.filter((_, at) => kept[at] || !at);
      chain(db, writing(part)).assertCalledOnce();
      chain(db, writing(part)).exact.assertCalledTimes(Number(part.length === whole.length));
      chain(db, writing([...whole, extra])).assertNotCalled();
    };
    fc.assert(
      fc.property(links, fc.array(fc.boolean(), { minLength: 5 }), link, property),
      OPTIONS,
    );
  });
});
