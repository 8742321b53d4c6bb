/**
 * Writes random programs of a release's documented API. A program is a list of lines, each an
 * expression, which run after `SET_UP`.
 */

import { RELEASES } from "./corrections.js";

const SET_UP = `
  class Money {
    #cents;
    constructor(cents, currency = "EUR") { this.#cents = cents; this.currency = currency; }
    get cents() { return this.#cents; }
  }
  class User {
    #secret = 1;
    constructor(id, name) { this.id = id; this.name = name; }
    get label() { return this.id + ":" + this.name + this.#secret; }
  }
  class Key {
    #n = 1;
    get n() { return this.#n; }
  }
  class Meter {
    #probe = probe;
    unit = "m";
    get level() { return this.#probe(); }
  }
  const d = Dingus("d", { named: Dingus("named"), fixed: returner(1) }, options);
  const [shared, probe] = [returner(2), returner(0)];
  const e = Dingus("e", { one: shared, two: shared });
  const [keyA, keyB, price, DEFAULT_USER] = [new Key(), new Key(), new Money(1), "user"];
  const [settled, pending] = [Promise.resolve(1), new Promise(() => {})];
  const [real, patches, seen] = [{ f: (n) => n, port: 80, flags: { beta: false } }, [], []];
  class Store {
    #items = new Map();
    static open() { return new Store(); }
    get size() { return this.#items.size; }
    put(key, value) { this.#items.set(key, value); return this.size; }
    async load(key) { return this.#items.get(key); }
  }
  class Tags {
    constructor(...names) { this.names = new Set(names); }
    toString() { return JSON.stringify(this) + [...this.names]; }
  }
  const spec = Dingus.spec(Store, { instance: true }), StoreSpec = Dingus.spec(Store);
  const wrap = Dingus.wrap(new Store()), open = Dingus.open("ab\\ncd");
  const even = { asymmetricMatch: (n) => n === 2, [Symbol.for("nodejs.util.inspect.custom")]: "even" };
  const { DEFAULT } = Dingus;
  let app, file;
`;

/** The modules that programs load. `subject` is the URL of the first. */
export const MODULES = {
  "subject.js": `import events from "node:events"; import { basename } from "node:path";
    import main, { noop, port, send } from "./dep.js"; import * as all from "./other.js";
    export const run = (x) => [send(x), main(x), noop(), port, all.count(), basename("a/b")];
    export const emitter = () => new events.EventEmitter();`,
  "dep.js": `export const port = 80, noop = () => {}, onError = noop, send = (x) => ["sent", x];
    export default () => "main";`,
  "other.js": "export const count = () => 0, spare = 1;",
};
const REPLACEMENTS = [
  '{ "./dep.js": Dingus.DEFAULT }',
  '{ "./dep.js": { send: Dingus.DEFAULT, port: 1 } }',
  '{ "./dep.js": { send: d.a, onError: Dingus.DEFAULT } }',
  '{ "./dep.js": { get port() { return 1; }, send: returner(2) } }',
  '{ "./dep.js": new (class { port = 1; send = returner(2); })() }',
  '{ "./dep.js": { default: returner(1), send: Dingus.DEFAULT }, "./other.js": Dingus.DEFAULT }',
  '{ "./dep.js": { send: Dingus.DEFAULT }, "node:events": { EventEmitter: Dingus.DEFAULT } }',
  '{ "./dep.js": { send: Dingus.DEFAULT }, "node:path": { basename: returner("x") } }',
  '{ "./dep.js": { sned: 1 } }',
];

// No two of these differ only in what the first release couldn't see: that is a corrected result.
const VALUES = [
  "1",
  '"a"',
  "undefined",
  "{ a: [1, 2] }",
  "[1, { b: null }]",
  "new Map([[1, 2]])",
  "new Date(0)",
  'new RangeError("no")',
  "price",
  "new Money(1)",
  'new Money(2, "USD")',
  'new User(1, "ada")',
  "new Meter()",
  "d.b",
  'new Tags("a", "b")',
  'new Tags("b", "a")',
  "new Uint8Array([1])",
  'new URL("http://localhost/")',
  "Dingus.sentinel.a",
  "even",
];
const PATTERNS = [
  "DontCare",
  "DontCare.rest",
  "DontCare.having({ a: DontCare })",
  'DontCare.where((x) => typeof x === "number")',
  'new User(DontCare, "ada")',
  "expect.any(Number)",
  "expect.objectContaining({ a: [1, DontCare] })",
  "[1, DontCare.rest]",
  "new Map([[DontCare, 2]])",
];
const EFFECTS = [
  "() => Dingus.DEFAULT",
  "(x) => [x]",
  "async () => 1",
  "async () => { await null; return 2; }",
  "() => settled",
  "() => DEFAULT_USER && pending",
  "RangeError",
  "function () { return this; }",
  "async (x) => { if (x) throw new RangeError(); }",
  '[1, new RangeError("no"), DEFAULT]',
  "new Set([1, 2]).values()",
  "Money",
  "[1, 2]",
  "null",
];
const CALLEES = [
  "d.a",
  "d.named",
  "d.fixed",
  "d.c.returnValue.x",
  "e.one",
  "e.two",
  "spec.put",
  "spec.load",
  "wrap.put",
  "wrap.load",
];

/** A seeded source of choices. */
export function chooser(seed) {
  return (list) =>
    list[(seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0, seed >>> 8) % list.length];
}

/** The kinds of line that a release can run. Each makes one line. */
function linesFor(release, pick) {
  const callees = ["d.a", pick(CALLEES), pick(CALLEES)];
  const callee = () => pick(callees);
  const values = [pick(VALUES), pick(VALUES), pick(VALUES)];
  const args = () => pick([() => "", () => pick(values), () => pick(values)])();
  const wanted = () => pick([args, args, () => pick(PATTERNS)])();
  const key = () => pick(["keyA", "keyB"]);
  const table = () => pick(['"users"', '"orders"']);
  const first = [
    ...Array(4).fill(() => `${callee()}(${args()})`),
    () => `new ${callee()}(${args()})`,
    () => `${callee()}.call(null, ${pick(values)})`,
    () => `d.c(${args()}).x(${args()})`,
    () => `d.${pick(["port", "b.size", "cellCount", "calledAt"])} = ${pick(values)}`,
    () => pick(["delete d.port", '"port" in d', "[...d.b]", "d.b * 2", "d.defaultProps.size"]),
    () => `${callee()}.returnValue = ${pick(values)}`,
    () => `${callee()}.sideEffect = ${pick(EFFECTS)}`,
    () => `Dingus.when(${callee()}, ${wanted()}).returnValue = ${pick(values)}`,
    () => `Dingus.when(d.byKey, ${key()}).returnValue = ${pick(["1", "2"])}`,
    () => `d.byKey(${key()})`,
    () => `Dingus.when(d.table, ${table()}).returnValue.drop.assertNotCalled()`,
    () => `d.table(${table()}).drop()`,
    () => pick(["new d.Model().save()", "d.Model.save.assertNotCalled()"]),
    () => `Promise.resolve(${callee()}()).then(() => seen.push("then"), () => {}) && 0`,
    () => "(await null, seen.length)",
    () => `${callee()}.${pick(["assertCall", "assertCalledWith"])}(${wanted()})`,
    () => `${callee()}.assertCalledOnceWith(${wanted()})`,
    () => `${callee()}.${pick(["assertNotCalled()", "called", "callCount"])}`,
    () => `d.calls(${pick(['"a"', '"fixed"', '"named"'])}, ${wanted()}).length`,
    () => `e.calls(${pick(['"one"', '"two"', ""])}).length`,
    () => `like(d, (d) => d.a(${wanted()}), { partial: true })`,
    () => `Dingus.reset(${pick(["d", "d.a", "e"])})`,
    () => `String(Dingus.history(Dingus.${pick(["copy", "deepCopy"])}(d)))`,
    () => `patches.push(patch(${pick(['d, "send"', 'real, "f"', 'real, "port", 1'])}))`,
    () => pick(["d.send(1)", 'd.calls("send").length', "[real.f(1), real.port]"]),
    () => "patches.shift()?.stop()",
    () => `await settle(${callee()}(${args()}))`,
    () =>
      `${callee()}(${
        pick(values)
      }), e(${callee()}.calls()[0]), ${callee()}.calls().map((call) => e.calls("()", call).length)`,
    () =>
      pick(["spec.size", "spec.szie", "spec instanceof Store", "spec.extra = 1", "StoreSpec()"]),
    () => pick(["new StoreSpec().put(1)", "StoreSpec.open()", "StoreSpec.returnValue.put.called"]),
    () => pick(["wrap.size", "wrap.extra = 1", "wrap.extra", "Object.keys(wrap)", '"put" in wrap']),
    () =>
      `patches.push(patch.${
        pick([
          'spy(real, "f")',
          'property(real, "port", returner(2))',
          "dict(real.flags, { beta: true, more: 1 })",
          "multiple(real, { f: DEFAULT, port: 3 })",
        ])
      })`,
    () =>
      pick(['patches.push(isolate(real, "f"))', "patches.pop()?.stop()", "({ ...real.flags })"]),
    () => `patch(real, "f")((f) => (real.f(${args()}), f.callCount))()`,
    () => `void (file = await open("a.txt", ${pick(['"r"', "{ read: true }"])}))`,
    () =>
      `await file?.${pick(["text()", 'readFile("utf8")', "write(new Uint8Array(2))", "close()"])}`,
    () =>
      `like(d, (d) => { d.a(${wanted()}); d.c().x(); }, ${
        pick(["{}", "{ anyOrder: true, partial: true }"])
      })`,
  ];
  const verb = () =>
    pick([`returns(${pick(values)})`, "resolves(1)", "throws(RangeError)", "runs((x) => [x])"]);
  const second = [
    () => `void Dingus.answer(${callee()})${pick(["", ".once"])}.${verb()}`,
    () => `void Dingus.when(${callee()}, ${wanted()})${pick(["", ".once"])}.${verb()}`,
    () => `${callee()}.sideEffect = async () => ${pick(["", "await "])}Dingus.DEFAULT`,
    () => `${callee()}.${pick(["assertCalledOnce()", "assertCalledTimes(2)"])}`,
    () => `${callee()}.assertNotCalledWith(${wanted()})`,
    () => `${callee()}.assertNthCalledWith(1, ${wanted()})`,
    () => "Dingus.reset(d, { answers: true })",
  ];
  const third = [
    () => `x.table(${table()}).${pick(["drop()", "count()"])}`,
    () =>
      `x.table(${pick([table, () => "DontCare"])()}).drop.${pick(["called", "assertNotCalled()"])}`,
    () => `Dingus.when(x.table, ${table()}).returnValue.count.returnValue = ${pick(values)}`,
    () => `x.key(${pick(values)}) === x.key(${pick(values)})`,
    () => `Dingus.verify(${pick(["d", "e"])})`,
    () => "Dingus.resetAll()",
    () => `${callee()}.calls().map((call) => call.order > ${callee()}.calls()[0].order)`,
    () => `${callee()}.assertCall(DontCare.same(${pick(values)}))`,
  ];
  const loads = [
    () => `void (app = await patch.module(subject, ${pick(REPLACEMENTS)}))`,
    () =>
      `void (app = await isolate.module(subject, { exclude: ${pick(["[]", '"./other.js"'])} }))`,
  ];
  const onLoads = [
    () => `app?.module.run(${pick(values)})`,
    () => pick(["app?.module.emitter() instanceof Dingus", "Object.keys(app?.imports ?? {})"]),
    () => `app?.imports["./dep.js"].send.assertCall(${wanted()})`,
    () => `app && (app.imports["./dep.js"].send.returnValue = ${pick(values)})`,
    () => 'app && String(Dingus.history(app.imports["./dep.js"]))',
  ];
  const kinds = [first, second, third].slice(0, RELEASES.indexOf(release) + 1).flat();
  return { kinds, loads, onLoads };
}

export function programFor(release, pick, withLoad) {
  const { kinds, loads, onLoads } = linesFor(release, pick);
  // A few kinds to a program, so that its lines meet one another.
  const chosen = [
    kinds[0],
    ...Array.from({ length: 9 }, () => pick(kinds)),
    ...withLoad ? onLoads : [],
  ];
  const lines = Array.from({ length: 25 }, () => pick(chosen)());
  const options = pick(["{}", "{}", "{ copyArgs: true }", "{ reads: true }"]);
  const start = release === RELEASES[2]
    ? 'const x = Dingus("x", {}, { distinct: true });'
    : "const x = e;";
  return {
    setUp: `const options = ${options}; ${SET_UP} ${start}`,
    lines: [
      ...withLoad ? [pick(loads)()] : [],
      ...lines,
      "[d, e, x, spec, StoreSpec, wrap, open].map(Dingus.history).join()",
    ],
  };
}
