/**
 * Ordinary right programs that one release ran, and that a later change could break. Each lists the
 * releases that run it. The suite runs them on today's library, and `npm run released` on those.
 */
import assert from "node:assert/strict";
import process from "node:process";
import { project } from "../support/project.ts";
import { GUARDED_PROGRAMS } from "./guarded.js";

const [FIRST, SECOND, THIRD] = ["b84f613", "7f2f551", "fcbfe08"];
const isBun = "bun" in process.versions;

/** Loads `subject.ts`, or `subject.js`, from among these files. */
async function load({ patch }, files, replacements) {
  using folder = project({ "package.json": '{ "type": "module" }', ...files });
  return await patch.module(folder.url(Object.keys(files)[0]), replacements);
}

/** Whether a check finds a call with one value, when it asks for the other. */
function matches({ Dingus }, wanted, actual) {
  const f = Dingus("f");
  f(actual);
  return f.calls("()", wanted).length === 1;
}

/** As std's `equal` does, compares the keys of an instance and those of its class. */
function equalByAllKeys(a, b) {
  for (let at = a; at !== Object.prototype; at = Object.getPrototypeOf(at)) {
    for (const key of Reflect.ownKeys(at)) assert.deepEqual(a[key], b[key], String(key));
  }
}

const textOf = ({ Dingus }, value) => {
  const f = Dingus("f");
  f(value);
  return String(Dingus.history(f));
};

const guards = {
  "replaces a built-in's export that is also its default": [[FIRST, SECOND], async (lib) => {
    const subject = 'import events from "node:events"; export const a = new events.EventEmitter();';
    const { imports } = await load(lib, { "subject.ts": subject }, {
      "node:events": { EventEmitter: lib.Dingus.DEFAULT },
    });
    imports["node:events"].EventEmitter.assertCall();
  }],
  "presets an export whose value another export has too": [[FIRST, SECOND], async (lib) => {
    const { module } = await load(lib, {
      "subject.ts": 'import { noop } from "./a.ts"; export const got = noop();',
      "a.ts": "export const noop = () => 1; export const onError = noop;",
    }, { "./a.ts": { onError: lib.Dingus.DEFAULT } });
    assert.equal(module.got, 1);
  }],
  "gives a constant through a getter": [[FIRST, SECOND], async (lib) => {
    let reads = 0;
    const { module } = await load(lib, {
      "subject.ts": 'export { port } from "./a.ts";',
      "a.ts": "export const port = 80;",
    }, {
      "./a.ts": {
        get port() {
          return ++reads;
        },
      },
    });
    assert.deepEqual([module.port, reads], [1, 1]);
  }],
  "gives the fields of an instance as exports": [[FIRST, SECOND], async (lib) => {
    class Settings {
      port = 1;
      describe() {}
    }
    const { module } = await load(lib, {
      "subject.ts": 'export { host, port } from "./a.ts";',
      "a.ts": 'export const port = 80, host = "real";',
    }, { "./a.ts": new Settings() });
    assert.deepEqual([module.port, module.host], [1, "real"]);
  }],
  "replaces a built-in that JavaScript imports and never uses": [[FIRST], async (lib) => {
    for (const name of ["subject.js", "subject.jsx"].slice(0, "deno" in process.versions ? 2 : 1)) {
      const files = { [name]: 'import { inspect } from "node:util"; export const a = 1;' };
      assert.equal((await load(lib, files, { "node:util": lib.Dingus.DEFAULT })).module.a, 1);
    }
  }],
  "hands a bound reset to a hook, which passes its context": [[FIRST], ({ Dingus }) => {
    const d = Dingus("d");
    for (const context of [new (class TestContext {})(), () => {}]) {
      d();
      Dingus.reset.bind(null, d)(context);
      d.assertNotCalled();
    }
  }],
  "sets a flag whose name reads like a check": [[FIRST], ({ Dingus }) => {
    const context = Dingus("context");
    context.hasBeenCalled = true;
    assert.equal(context.hasBeenCalled, true);
  }],
  "passes on an object whose member `native` is patched": [[FIRST, SECOND], (lib) => {
    const options = { native: false };
    using _native = lib.patch(options, "native", true);
    assert(matches(lib, { native: true }, options));
  }],
};

const userCode = {
  "falls back through a destructured DEFAULT": [[SECOND], async ({ Dingus, returner }) => {
    const [{ DEFAULT }, cache, get] = [Dingus, { a: 1 }, returner(2)];
    get.sideEffect = (key) => Promise.resolve(cache[key] || DEFAULT);
    assert.deepEqual([await get("a"), await get("b")], [1, 2]);
  }],
  "resolves with a value that nothing looks into": [[FIRST, SECOND], async ({ Dingus }) => {
    const looks = [];
    class Row {
      get [Symbol.toStringTag]() {
        return looks.push("tag");
      }
    }
    const find = Dingus("find");
    const rows = [new Row(), new Proxy({}, { ownKeys: () => (looks.push("keys"), []) })];
    find.sideEffect = async (id) => id < 2 ? rows[id] : await Dingus.DEFAULT;
    assert(await find(0) === rows[0] && await find(1) === rows[1]);
    assert.deepEqual(looks, []);
  }],
  "waits one turn for an async effect that has its value": [[FIRST, THIRD], async ({ Dingus }) => {
    const [find, seen] = [Dingus("find"), []];
    // deno-lint-ignore require-await
    find.sideEffect = async (id) => id ? { id } : Promise.name.missing.name;
    (async () => seen.push(await find(1)))();
    (async () => await find(0))().catch(() => {});
    await null;
    assert.deepEqual(seen, [{ id: 1 }]);
  }],
  "fails a check while the terminal is patched": [[FIRST, SECOND], ({ Dingus, patch }) => {
    using asked = globalThis.Deno
      ? patch(globalThis.Deno.stdout, "isTerminal")
      : patch.property(process.stdout, "isTTY", { create: true });
    assert.throws(() => Dingus("f").assertCall());
    asked.value.assertNotCalled();
  }],
  "patches a lazy member, whose getter must not run": [[FIRST, SECOND], ({ patch }) => {
    let connections = 0;
    const app = {
      get db() {
        return { id: ++connections };
      },
    };
    using db = patch(app, "db");
    db.value.assertNotCalled();
    assert.equal(connections, 0);
  }],
  "patches data on an object that has a getter for its tag": [[FIRST], ({ patch }) => {
    let reads = 0;
    const config = {
      port: 80,
      get [Symbol.toStringTag]() {
        return `Config ${++reads}`;
      },
    };
    patch(config, "port", 1).stop();
    assert.equal(reads, 0);
  }],
  "loads a module while another library stubs file reads": [[FIRST], async (lib) => {
    const owner = globalThis.Deno ?? {}, real = owner.readTextFileSync;
    owner.readTextFileSync = () => "stubbed";
    try {
      const { module } = await load(lib, {
        "subject.ts": 'export { a } from "./a.ts";',
        "a.ts": "export const a = 0;",
      }, { "./a.ts": { a: 1 } });
      assert.equal(module.a, 1);
    } finally {
      owner.readTextFileSync = real;
    }
  }],
};

const recordedCalls = {
  "compares two equal calls": [[FIRST, SECOND], (lib) => {
    const f = lib.Dingus("f");
    f(1);
    f(1);
    const [first, second] = f.calls();
    assert(matches(lib, first, second));
    equalByAllKeys(first, second);
    assert.deepEqual(first, second);
  }],
  "prints a call that threw with its class": [[FIRST, SECOND], ({ returner }) => {
    const f = returner.throws("no");
    assert.throws(f);
    const { inspect } = globalThis.Deno ?? process.getBuiltinModule("node:util");
    assert.match(inspect(f.calls()[0]), /^RecordedCall \{/);
  }],
  "keeps a home-made matcher in a history": [[FIRST, SECOND], (lib) => {
    const even = { asymmetricMatch() {}, [Symbol.for("nodejs.util.inspect.custom")]: "even" };
    assert.equal(textOf(lib, even), "f(Object())");
  }],
  "keeps what a matcher holds in a history": [[FIRST], (lib) => {
    class AsymmetricMatcher {
      value = 1;
    }
    class Near extends AsymmetricMatcher {
      equals() {}
    }
    const sample = { request: new Request("http://localhost/"), near: new Near() };
    assert.equal(
      textOf(lib, { asymmetricMatch() {}, sample }),
      "f(Object({ request: [Request], near: Near { value: 1 } }))",
    );
  }],
};

const classes = {
  "matches instances whose toString goes by the order of keys": [[FIRST], (lib) => {
    class Query {
      constructor(fields) {
        Object.assign(this, fields);
      }
      toString() {
        return JSON.stringify(this);
      }
    }
    assert(matches(lib, new Query({ a: 1, b: 2 }), new Query({ b: 2, a: 1 })));
  }],
  "matches instances whose toString is a helper's": [[FIRST], (lib) => {
    const format = ({ names }, between) => [...names].join(between), comma = ",";
    class Tags {
      constructor(...names) {
        this.names = new Set(names);
      }
      toString() {
        return format(this, comma);
      }
    }
    assert(matches(lib, new Tags("a", "b"), new Tags("b", "a")));
  }],
  "matches instances whose toString shows nothing private": [[FIRST], (lib) => {
    class Tags {
      #log = [];
      constructor(...names) {
        this.names = new Set(names);
      }
      note(text) {
        this.#log.push(text);
      }
      toString() {
        return [...this.names].join();
      }
    }
    assert(matches(lib, new Tags("a", "b"), new Tags("b", "a")));
  }],
  "builds an instance round a result, in like's function": [[FIRST], ({ Dingus, like }) => {
    class Job {
      #retries = 0;
      constructor(connection) {
        this.connection = connection;
      }
      get parts() {
        return [this.connection, this.#retries];
      }
    }
    const db = Dingus("db");
    db.run(new Job(db.connect()));
    like.assert(db, (db) => db.run(new Job(db.connect())));
  }],
};

const files = {
  "sets what a file's stream, lines and slices give": [[FIRST], async ({ Dingus }) => {
    const open = Dingus.open("unused");
    open.returnValue.readLines.returnValue[Symbol.asyncIterator].returnValue = ["a", "b"];
    open.returnValue.slice.returnValue.text.returnValue = "part";
    open.returnValue.readv.returnValue.bytesRead = 9;
    const file = await open("a.txt", "r");
    assert.deepEqual(await Array.fromAsync(file.readLines()), ["a", "b"]);
    assert.deepEqual([await file.slice(1).text(), (await file.readv([])).bytesRead], ["part", 9]);
  }],
  "checks what the code did with a file's stream": [[FIRST], async ({ Dingus, DontCare }) => {
    const [open, response] = [Dingus.open("text"), Dingus("response")];
    const file = await open("a.txt", "r");
    const stream = file.createReadStream();
    stream.on("error", () => {});
    stream.pipe(response);
    await file.slice(1).text();
    stream.pipe.assertCalledOnceWith(response);
    file.createReadStream.returnValue.on.assertCalledOnceWith("error", DontCare);
    file.slice.returnValue.text.assertCall();
    assert.throws(() => file.createReadStream.returnValue.pipe.assertNotCalled());
  }],
  "hands a file's slice and stream to native code": [[SECOND, THIRD], async ({ Dingus }) => {
    const open = Dingus.open("text");
    const file = await open("a.txt", "r");
    assert.equal(await new Response(file.slice(1)).text(), "ext");
    assert.equal(await file.slice(2).text(), "xt");
    if (!isBun) assert.equal(await new Response(file.readableWebStream()).text(), "text");
    assert.doesNotMatch(String(Dingus.history(open)), /\.text\(/);
  }],
};

const modules = {
  "checks what a wrapped module did with its own export": [
    [FIRST, SECOND, THIRD],
    async ({ Dingus }) => {
      using folder = project({
        "db.mjs": `export const pool = { query() {} }; export function send() {}
        export const run = (db) => db.query(), retry = (work) => work(), same = (value) => value;
        export function ifThere(db, work) {
          if (!db || db === undefined || typeof work !== "function") throw new Error("No");
          if (db) return db && db.query(), work ? work() : 0;
        }`,
      });
      const db = Dingus.wrap(await import(folder.url("db.mjs")));
      db.run(db.pool);
      db.retry(db.send);
      db.pool.query.assertCall();
      db.send.assertCall();
      assert(db.same(db.pool) === db.pool);
      db.ifThere(db.pool, db.send);
      assert.deepEqual([db.pool.query.callCount, db.send.callCount], [2, 2]);
    },
  ],
  "replaces a file that is imported with a query": [[SECOND, THIRD], async (library) => {
    const files = {
      "subject.js": 'export { n } from "./a.js?v=1";',
      "a.js": "export const n = 1;",
    };
    assert.equal((await load(library, files, { "./a.js": { n: 2 } })).module.n, 2);
  }],
  "fakes an API with assertions of its own": [[FIRST, SECOND, THIRD], ({ Dingus }) => {
    const d = Dingus("d");
    for (const name of ["assertQueue", "assertNever", "assertMatch", "assertAll"]) d[name](1);
    assert.equal(d.calls().length, 4);
  }],
};

/** By name: the releases that ran it, and the program, which takes the library. */
export const ORDINARY_PROGRAMS = {
  ...guards,
  ...userCode,
  ...recordedCalls,
  ...classes,
  ...files,
  ...modules,
  ...GUARDED_PROGRAMS,
};
