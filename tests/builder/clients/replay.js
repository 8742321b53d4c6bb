// Runs a module on a real engine and on a builder, replays the builder's chains on the real client,
// and fails unless that gives the very queries that the module ran there. It needs Deno with KV.
import assert from "node:assert/strict";
import { DatabaseSync } from "node:sqlite";
import { Kysely, SqliteDialect } from "kysely";
import { reserve, restock } from "../../../examples/deno/stock.ts";
import { Dingus } from "../../../mod.ts";
import { activeAccounts, transfer } from "./kysely.ts";

const { builder, chain } = Dingus;
const replay = (client, links) => links.reduce((at, { name, args }) => at[name](...args), client);

/** Kysely on SQLite in memory, and the list of the queries that it has run. */
function realKysely() {
  const [sqlite, queries] = [new DatabaseSync(":memory:"), []];
  sqlite.exec(
    `create table accounts (id, owner, balance); create table transfers (source, target, amount);
    insert into accounts values (1, 'ada', 10), (2, 'bob', 0)`,
  );
  const prepare = (sql) => ({
    reader: sql.startsWith("select"),
    all: (values) => sqlite.prepare(sql).all(...values),
    run: (values) => sqlite.prepare(sql).run(...values),
  });
  const log = ({ query }) => void queries.push([query.sql, query.parameters]);
  return [new Kysely({ dialect: new SqliteDialect({ database: { prepare } }), log }), queries];
}

async function replayKysely() {
  const run = async (db) => {
    await transfer(db, 1, 2, 4);
    return [await activeAccounts(db, "ada"), await activeAccounts(db)];
  };
  const [[real, ran], [again, replayed], db, tx] = [
    realKysely(),
    realKysely(),
    builder(),
    builder(),
  ];
  chain(db).resolves([{ id: 1 }]);
  chain(db, (db) => db.$if()).runs(function (isOn, add) {
    return isOn ? add(this) : this;
  });
  chain(db, (db) => db.transaction().execute()).callsBack(tx);
  chain(tx).resolves({ balance: 10 });
  assert.deepEqual(await run(db), await run(real));
  for (const links of chain(db).calls()) {
    if (links[0].name !== "transaction") await replay(again, links);
    else {
      await again.transaction().execute(async (real) => {
        for (const links of chain(tx).calls()) await replay(real, links);
      });
    }
  }
  assert.equal(ran.length, 7);
  assert.deepEqual(replayed, ran);
}

/** KV in memory, and the list of the calls that it and its atomic operations have had. */
async function realKv() {
  const [kv, calls] = [await Deno.openKv(":memory:"), []];
  await kv.set(["stock", "pen"], 2);
  const logged = (target) =>
    new Proxy(target, {
      get: (_, name) =>
        name === "then" ? undefined : (...args) => {
          calls.push([name, args]);
          const result = target[name](...args);
          return result instanceof Deno.AtomicOperation ? logged(result) : result;
        },
    });
  return [logged(kv), calls, kv];
}

async function replayKv() {
  const run = async (kv) => [await reserve(kv, "pen", 2, "a"), await restock(kv)];
  const [[real, ran, store], [again, replayed, otherStore]] = [await realKv(), await realKv()];
  const kv = builder("kv", { inPlace: ["atomic"] });
  chain(kv).resolves({ ok: true });
  chain(kv, (kv) => kv.get()).resolves(await otherStore.get(["stock", "pen"]));
  chain(kv, (kv) => kv.list()).resolves([{ key: ["sold out", "pen"] }]);
  assert.deepEqual(await run(kv), await run(real));
  for (const links of chain(kv).calls()) await replay(again, links);
  const contentsOf = (store) => Array.fromAsync(store.list({ prefix: [] }));
  assert.equal(ran.length, 9);
  // The two stores share one counter of versions.
  const text = (value) =>
    JSON.stringify(value, (key, part) => key === "versionstamp" ? !!part : part);
  assert.equal(text(replayed), text(ran));
  assert.equal(text(await contentsOf(otherStore)), text(await contentsOf(store)));
}

await replayKysely();
await replayKv();
