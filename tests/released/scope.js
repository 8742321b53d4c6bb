/** The names that generated programs use, made anew for each program, and the files that they load. */

import { createRequire } from "node:module";
import process from "node:process";

// Bun gives `undefined` for an import of `expect`, and in Deno each imported module slows a load.
const require = createRequire(import.meta.url);
const [{ expect: jestExpect }, { Window }] = [require("expect"), require("happy-dom")];
const nativeExpect = process.getBuiltinModule("bun:test")?.expect ?? jestExpect;
const page = new Window();

/** The modules that programs load. */
export const MODULES = {
  "package.json": '{ "type": "module" }',
  "subject.js": `import events from "node:events"; import { basename } from "node:path";
    import main, { noop, port, send } from "./dep.js"; import * as all from "./other.js";
    export const run = (x) => [send(x), main(x), noop(), port, all.count(), basename("a/b")];
    export const emitter = () => new events.EventEmitter();`,
  "dep.js": `export const port = 80, noop = () => {}, onError = noop, send = (x) => ["sent", x];
    export default () => "main";`,
  "other.js": "export const count = () => 0, spare = 1;",
  "cycle.js": `export { back } from "./back.js"; export { count } from "./other.js";
    export const token = {};`,
  "back.js": 'import { token } from "./cycle.js"; export const back = () => token;',
  "db.js":
    `class Pool { #size = 2; query(sql) { return ["real", sql]; } static size(p) { return p.#size; } }
    export { Pool }; export const pool = new Pool(), send = () => "real";
    const q = (db, sql) => db.query(sql);
    export const direct = (db) => db.query("a"), viaHelper = (db) => q(db, "a");
    export const inText = (db) => db.query("select db"), isText = (db) => db === "x" || db.query("a");
    export const isMain = (db) => db === pool, withRetry = (fn) => (...args) => q({ query: fn }, args);`,
  "service.js": `import { send, withRetry } from "./db.js"; export * from "./db.js";
    export const run = withRetry(send);`,
};

class Money {
  #cents;
  constructor(cents, currency = "EUR") {
    this.#cents = cents;
    this.currency = currency;
  }
  get cents() {
    return this.#cents;
  }
}
class User {
  #secret = 1;
  constructor(id, name) {
    Object.assign(this, { id, name });
  }
  get label() {
    return this.id + ":" + this.name + this.#secret;
  }
}
class Key {
  #n = 1;
  get n() {
    return this.#n;
  }
}
class Store {
  #items = new Map();
  static open() {
    return new Store();
  }
  get size() {
    return this.#items.size;
  }
  put(key, value) {
    return this.#items.set(key, value).size;
  }
  async load(key) {
    return await this.#items.get(key);
  }
}
class Tags {
  constructor(...names) {
    this.names = new Set(names);
  }
  toString() {
    return JSON.stringify(this) + [...this.names];
  }
}

/** What a promise gives within a few turns. One of the programs' own never settles. */
async function settle(value) {
  let outcome = "pending";
  Promise.resolve(value).then((value) => outcome = [value], (error) => outcome = error?.name);
  for (let turn = 0; turn < 12; turn++) await null;
  return outcome;
}

/** As a runner's `waitFor` does, tries a check again. Gives how many tries failed, of three. */
function poll(check) {
  for (let failed = 0; failed < 3; failed++) {
    try {
      return check(), failed;
    } catch {
      continue;
    }
  }
  return 3;
}

function form() {
  const data = new FormData();
  data.append("name", "ada");
  return data;
}

export function scopeFor(library, options, urlOf) {
  const { Dingus, returner } = library;
  for (const expect of [jestExpect, nativeExpect]) expect.extend(Dingus.matchers);
  const [shared, probe] = [returner(2), returner(0)];
  class Meter {
    #probe = probe;
    unit = "m";
    get level() {
      return this.#probe();
    }
  }
  const doubles = {
    d: Dingus("d", { named: Dingus("named"), fixed: returner(1) }, options),
    e: Dingus("e", { one: shared, two: shared }),
    x: Dingus("x", {}, { ...options, distinct: true }),
    spec: Dingus.spec(Store, { instance: true }),
    StoreSpec: Dingus.spec(Store),
    wrap: Dingus.wrap(new Store()),
    open: Dingus.open("ab\ncd"),
    probe,
  };
  return {
    ...library,
    ...doubles,
    ...{ doubles, Money, User, Key, Store, Tags, Meter, settle, poll, form, page, urlOf },
    ...{ expect: jestExpect, nativeExpect, answer: Dingus.answer, when: Dingus.when },
    ...{ keyA: new Key(), keyB: new Key(), price: new Money(1), DEFAULT: Dingus.DEFAULT },
    ...{ settled: Promise.resolve(1), pending: new Promise(() => {}) },
    ...{ patches: [], seen: [], app: undefined, file: undefined, held: undefined, db: undefined },
    real: { f: (n) => n, port: 80, flags: { beta: false } },
    even: { asymmetricMatch: (n) => n === 2, [Symbol.for("nodejs.util.inspect.custom")]: "even" },
    upload: () => new Request("http://localhost/", { method: "POST", body: form() }),
    load: (name) => import(urlOf(name)),
  };
}
