/** More ordinary programs: each is one that a guard or a guess of the library's could refuse. */
import assert from "node:assert/strict";
import process from "node:process";
import { project } from "../support/project.ts";

const [THIRD, FOURTH] = ["fcbfe08", "43f7986"];
const fails = (check) => assert.throws(check, { name: "AssertionError" });
const distinct = ({ Dingus }) => Dingus("db", {}, { distinct: true });

const DB =
  `class Pool { #size = 2; query(sql) { return sql; } close() {} static size(p) { return p.#size; } }
  export const pool = new Pool(), send = () => "real", size = Pool.size, known = new Set();
  const q = (db, sql) => db.query(sql);
  export const viaHelper = (db) => q(db, "select"), inText = (db) => db.query("select") + " db, db";
  export const isText = (db) => db === "main" || 1 !== db && db.query("select");
  export const ifMain = (db) => db === pool && db.query("select");
  export const withRetry = (fn) => (...args) => q({ query: fn }, args);
  export const memo = (fn) => known.has(fn) ? fn : () => fn();`;

async function wrapDb({ Dingus, patch }) {
  using files = project({
    "db.mjs": DB,
    "main.mjs": `import { memo, send, withRetry } from "./db.mjs"; export * from "./db.mjs";
      export const run = withRetry(send), cached = memo(send);`,
  });
  const db = Dingus.wrap(await import(files.url("db.mjs")));
  return [db, (await patch.module(files.url("main.mjs"), { "./db.mjs": db })).module];
}

const wrappedModules = {
  "records what a wrapped module's helper does with its export": [[THIRD], async (lib) => {
    for (const name of ["viaHelper", "inText", "isText"]) {
      const [db, main] = await wrapDb(lib);
      db.pool.query.assertNotCalled();
      main[name](main.pool);
      db.pool.query.assertCalledOnceWith("select");
    }
  }],
  "answers an export that a wrapped module has kept": [[THIRD], async (lib) => {
    const [db, main] = await wrapDb(lib);
    assert.equal(main.run(), "real");
    db.send.returnValue = "fake";
    assert.deepEqual([main.run(), main.cached()], ["fake", "fake"]);
  }],
  "compares an export that has an answer on another member": [[FOURTH], async (lib) => {
    const [db, main] = await wrapDb(lib);
    db.pool.close.returnValue = 1;
    assert.deepEqual([main.ifMain(main.pool), main.size(main.pool)], ["select", 2]);
  }],
  "never goes round the answer of an export that is compared": [[THIRD], async (lib) => {
    const [db, main] = await wrapDb(lib);
    db.pool.query.returnValue = "fake";
    assert.notEqual(main.ifMain(main.pool), "select");
  }],
  "loads a subject under a query, which a helper imports back": [[THIRD], async ({ patch }) => {
    using files = project({
      "s.mjs": 'export { back } from "./h.mjs"; export * from "./a.mjs"; export const token = {};',
      "h.mjs": 'import { token } from "./s.mjs"; export const back = () => token;',
      "a.mjs": "export const n = 1;",
    });
    const url = `${files.url("s.mjs")}?case=1`;
    const { module } = await patch.module(url, { "./a.mjs": { n: 2 } }, { deep: true });
    assert.equal(module.back(), module.token);
  }],
};

const verifying = {
  "retries after a once answer, and takes the usual result": [[THIRD], async ({ Dingus }) => {
    const api = Dingus("api");
    Dingus.when(api.send, "a").once.resolves({ ok: false });
    while (!(await api.send("a")).ok);
    Dingus.verify(api);
    api.send("b");
    fails(() => Dingus.verify(api));
  }],
  "polls verify until the fault is mended": [[THIRD], ({ Dingus }) => {
    const queue = Dingus("queue");
    Dingus.answer(queue.next).once.returns(1);
    for (let tries = 0; tries < 3; tries++) fails(() => Dingus.verify(queue));
    queue.next();
    Dingus.verify(queue);
  }],
  "keeps a once answer that verify has reported": [[THIRD], ({ Dingus }) => {
    for (const reset of [Dingus.reset, () => Dingus.resetAll()]) {
      const next = Dingus("next");
      Dingus.answer(next).once.returns(1).once.returns(2);
      next();
      fails(() => Dingus.verify(next));
      reset(next);
      assert.equal(next(), 2);
    }
  }],
  "expects verify to fail, under a hook that verifies all": [[FOURTH], ({ Dingus }) => {
    Dingus.resetAll();
    const next = Dingus("next");
    Dingus.answer(next).once.returns(1);
    fails(() => Dingus.verify(next));
    Dingus.verifyAll();
    Dingus.verify(next);
    assert.notEqual(next(), 1);
  }],
  "hands a rule's result to code that sets a field on it": [[THIRD], (lib) => {
    for (const isSetFirst of [true, false]) {
      const db = distinct(lib), users = lib.Dingus.when(db.table, "users").returnValue;
      if (isSetFirst) users.busy = true;
      users.find(1);
      users.busy = false;
      lib.Dingus.verify(db);
    }
  }],
};

const results = {
  "sets a general answer, and another for one table": [[THIRD], (lib) => {
    const [db, { Dingus: { when }, DontCare }] = [distinct(lib), lib];
    const any = when(db.table, DontCare).returnValue;
    any.count.returnValue = 0;
    any.schema.version = 2;

    when(any.where, 1).returnValue.first.returnValue = "ada";
    when(db.table, "users").returnValue.find.returnValue = "bob";
    const users = db.table("users");
    assert.deepEqual(
      [users.count(), users.find(), users.schema.version, users.where(1).first()],
      [0, "bob", 2, "ada"],
    );
    users.count.assertCalledOnce();
  }],
  "reads one table's result for a check": [[THIRD], (lib) => {
    const [db, { Dingus: { when }, DontCare }] = [distinct(lib), lib];
    when(db.table, DontCare).returnValue.count.returnValue = 0;
    when(db.table, "users").returnValue.drop.assertNotCalled();
    assert.equal(db.table("users").count(), 0);
  }],
  "reads a rule's result up front, for a dingus with no answers": [[THIRD, FOURTH], (lib) => {
    const [auth, { Dingus: { when }, DontCare }] = [lib.Dingus("auth"), lib];
    when(auth.find, DontCare).returnValue.isAdmin.returnValue = false;
    const root = when(auth.find, "root").returnValue;
    assert(auth.find("root").isAdmin() && !auth.find("ada").isAdmin());
    root.isAdmin.assertCalledOnce();
  }],
  "replaces a rule's result, and checks that it went unused": [[THIRD], (lib) => {
    for (const replica of [lib.Dingus("replica"), lib.Dingus()]) {
      for (const db of [lib.Dingus("db"), distinct(lib)]) {
        const primary = lib.Dingus.when(db.pick, "users").returnValue;
        lib.Dingus.when(db.pick, "users").returns(replica);
        db.pick("users").query();
        primary.query.assertNotCalled();
        fails(() => primary.query.assertCall());
      }
    }
  }],
  "fires the listener of the earliest socket": [[THIRD], (lib) => {
    const [ws, opened] = [distinct(lib), []];
    for (const url of ["a", "b"]) new ws.Socket(url).onopen = () => opened.push(url);
    new ws.Socket(lib.DontCare).onopen();
    assert.deepEqual(opened, ["a"]);
  }],
  "gives like the code's own helper, which also logs": [[THIRD], ({ Dingus, like }) => {
    const [s3, sdk, log] = ["s3", "sdk", "log"].map((name) => Dingus(name));
    function upload(s3, key) {
      const put = new sdk.Put(key);
      log.info("uploading");
      put.setRetries(2);
      s3.send(put);
    }
    upload(s3, "a");
    like.assert(s3, (s3) => upload(s3, "a"));
    fails(() => like.assert(s3, (s3) => upload(s3, "b")));
  }],
};

const others = {
  "matches a request with a form, under Bun's expect": [[THIRD], ({ Dingus }) => {
    const bunTest = process.getBuiltinModule("bun:test"), send = Dingus("send");
    const upload = (path) =>
      new Request(`http://localhost/${path}`, { method: "POST", body: new FormData() });
    send(upload("a"));
    assert.doesNotMatch(String(Dingus("d", {}, { distinct: true })(upload("a"))), /boundary=[\w-]/);
    if (!bunTest) return;
    // Under a name of its own, since `extend` lasts for all the files of a run.
    bunTest.expect.extend({ toHaveBeenSent: Dingus.matchers.toHaveBeenCalledWith });
    bunTest.expect(send).toHaveBeenSent(upload("a"));
    bunTest.expect(send).not.toHaveBeenSent(upload("b"));
  }],
  "looks for a call's order on each prototype, as Jest does": [[THIRD], ({ Dingus }) => {
    const f = Dingus("f");
    f();
    const has = (value, key) =>
      value !== Object.prototype &&
      (Object.hasOwn(value, key) || has(Object.getPrototypeOf(value), key));
    assert.deepEqual([has(f.calls()[0], "order"), has(f.calls()[0], "other")], [true, false]);
  }],
  "gives a promise that can be cancelled, from an effect with its own DEFAULT": [[THIRD], (lib) => {
    const promise = Object.assign(new Promise(() => {}), { cancel() {} });
    const get = lib.returner.runs((timeout) => {
      const DEFAULT = 5;
      promise.timeout = timeout || DEFAULT;
      return promise;
    });
    assert.equal(get(), promise);
  }],
  "fakes a guard that has assertOnce": [[THIRD], ({ Dingus }) => {
    const guard = Dingus("guard");
    for (const name of ["assertOnce", "assertTwice", "assertTimes"]) guard[name]("key");
    assert.equal(guard.calls().length, 3);
  }],
  "wraps two streams of one file": [[THIRD], async ({ Dingus }) => {
    const file = await Dingus.open("a")("a.txt", "r");
    const [first, second] = [0, 1].map(() => Dingus.wrap(file.createReadStream()));
    first.destroy();
    first.destroy.assertCalledOnce();
    second.destroy.assertNotCalled();
  }],
};

export const GUARDED_PROGRAMS = { ...wrappedModules, ...verifying, ...results, ...others };
