// @ts-nocheck: these tests load modules that they write themselves.
import {
  assert,
  assertEquals,
  assertRejects,
  assertStrictEquals,
  assertThrows,
  describe,
  it,
} from "../../deps.ts";
import { Dingus, DontCare, like, patch, returner } from "../../mod.ts";
import { EXPLODES, load } from "../support/load.ts";
import { project } from "../support/project.ts";

const DB = `export const Role = { admin: 1 }, limit = 3; export let client;
  export async function connect() { await 0; client = "open"; }
  export function find(id) { return { id }; }
  export class NotFound extends Error {}
  export default function close() { client = "closed"; }`;

/** Loads `subject` with the dingus that `make` makes of the real `db.ts`. */
async function withDb(subject, make) {
  using files = project({
    "package.json": '{ "type": "module" }',
    "db.ts": DB,
    "subject.ts": subject,
  });
  const real = await import(files.url("db.ts"));
  const db = make(real);
  const loaded = await patch.module(files.url("subject.ts"), { "./db.ts": db });
  assertStrictEquals(loaded.imports["./db.ts"], db);
  return { ...loaded, db, real };
}

describe("a wrap as a module", () => {
  const subject = 'export * from "./db.ts"; export { default as close } from "./db.ts";';

  it("is spied on and real, and loading it records nothing", async () => {
    const { module, db, real } = await withDb(subject, Dingus.wrap);
    assertEquals(Dingus.history(db).length, 0);
    assertEquals([module.find(7), module.limit, module.Role === real.Role], [{ id: 7 }, 3, true]);
    like.assert(db, (db) => db.find(7));
    assert(
      new module.NotFound() instanceof real.NotFound &&
        new real.NotFound() instanceof module.NotFound,
    );
  });

  it("takes an answer, or a patch, after the load", async () => {
    const { module, db } = await withDb(subject, Dingus.wrap);
    Dingus.when(db.find, 1).returns(null);
    const limit = patch(db, "limit", 9);
    assertEquals([module.find(1), module.find(2), module.limit], [null, { id: 2 }, 9]);
    limit.stop();
    assertEquals(module.limit, 3);
  });

  it("follows a variable that its functions assign", async () => {
    const { module } = await withDb(subject, Dingus.wrap);
    await module.connect();
    assertEquals(module.client, "open");
    module.close();
    assertEquals(module.client, "closed");
  });

  it("of a built-in has one record for both ways of importing it", async () => {
    const path = Dingus.wrap(await import("node:path"));
    const subject =
      'import path, { join } from "node:path"; export const got = path.join(join("a", "b"), "c");';
    assertEquals((await load(subject, {}, { "node:path": path })).module.got, "a/b/c");
    path.join.assertCalledTimes(2);
  });

  it("of an instance has its methods as exports, and is its default export", async () => {
    const db = Dingus.wrap(
      new (class {
        #n = 0;
        next() {
          return ++this.#n;
        }
      })(),
    );
    const subject = 'import db, { next } from "./db.ts"; export const got = [next(), db.next()];';
    assertEquals((await load(subject, {}, { "./db.ts": db })).module.got, [1, 2]);
  });
});

describe("a function that a module gives in two ways", () => {
  const SOURCES = {
    "old.cjs": ["exports.send = () => {};", "all.send()"],
    "held.ts": ["export function send() {} export default { send };", "all.send()"],
    "twin.ts": ["export function send() {} export default send;", "all()"],
  };
  for (const [file, [source, use]] of Object.entries(SOURCES)) {
    it(`has one record, as in ${source}`, async () => {
      const subject = `import all, { send } from "./${file}"; send(); ${use};`;
      using files = project({
        "package.json": '{ "type": "module" }',
        [file]: source,
        "subject.ts": subject,
      });
      const real = await import(files.url(file));
      // Only the real module shows what its default export holds.
      for (
        const given of [
          Dingus.wrap(real),
          Dingus.spec(real),
          ...file === "held.ts" ? [] : [Dingus()],
        ]
      ) {
        await patch.module(files.url("subject.ts"), { [`./${file}`]: given });
        given.send.assertCalledTimes(2);
        assertThrows(() => given.send.assertNotCalled(), Error, `./${file}.send was called`);
      }
    });
  }
});

describe("a spec as a module", () => {
  it("gives promises from async functions, and refuses other names", async () => {
    const { module, db, real } = await withDb('export * as db from "./db.ts";', Dingus.spec);
    assert(module.db.connect() instanceof Promise && module.db.find(1) instanceof Dingus);
    assertEquals(real.client, undefined);
    assertThrows(() => db.fnid, TypeError, 'Did you mean "find"?');
  });

  it("is refused if it lacks a value that is imported, but not a type", async () => {
    const dep = { "db.ts": `${DB} export interface Row {}` };
    const loading = (names) =>
      load(`import { ${names} } from "./db.ts"; find();`, dep, {
        "./db.ts": Dingus.spec(["find"]),
      });
    await assertRejects(
      () => loading("find, limit"),
      TypeError,
      '"limit" is imported from "./db.ts"',
    );
    (await loading("find, Row")).imports["./db.ts"].find.assertCall();
  });
});

describe("a plain dingus as a module", () => {
  it("keeps its options and answers, for a package that isn't installed", async () => {
    const sdk = Dingus("sdk", { region: "eu", connect: returner(1) }, { distinct: true });
    const subject =
      `import { send, region, connect } from "some-sdk"; import * as all from "some-sdk";
      send(new all.Delete({ key: "a" }), region, connect());`;
    await load(subject, {}, { imports: { "some-sdk": sdk } });
    sdk.send.assertCall(new sdk.Delete({ key: DontCare }), "eu", 1);
    sdk.send.assertNotCalledWith(new sdk.Delete({ key: "b" }), "eu", 1);
  });

  it("serves two loads, never runs the real one, and carries an assignment to both", async () => {
    const db = Dingus("db");
    const loading = () =>
      load('export { limit } from "./db.ts";', { "db.ts": DB + EXPLODES }, { "./db.ts": db });
    const both = [await loading(), await loading()];
    db.limit = 5;
    assertEquals(both.map(({ module }) => module.limit), [5, 5]);
  });

  it("has exports whose names are special on a dingus as ordinary members", async () => {
    const names = ["call", "calls", "length", "calledOnce"];
    const saga = Dingus("saga");
    await load(`import { ${names} } from "saga"; ${names.map((name) => `${name}(1)`)};`, {}, {
      saga,
    });
    assertEquals(Dingus.recorder(saga).calls.map(({ name }) => name), names);
  });

  it("is refused beside another replacement of the same module", async () => {
    for (const other of [Dingus(), { uptime: 1 }]) {
      for (
        const given of [{ os: Dingus(), "node:os": other }, { os: other, "node:os": Dingus() }]
      ) {
        await assertRejects(() => load('import "os";', {}, given), TypeError, "are one module");
      }
    }
  });
});
