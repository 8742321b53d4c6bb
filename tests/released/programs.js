/**
 * Writes random programs of a release's documented API. A program is a list of lines, each an
 * expression, which run after `SET_UP`.
 */

export const SET_UP = `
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
    #probe = d.probe;
    unit = "m";
    get level() { return this.#probe(); }
  }
  const d = Dingus("d", { named: Dingus("named"), fixed: returner(1) }, options);
  const shared = returner(2);
  const e = Dingus("e", { one: shared, two: shared });
  const [keyA, keyB, price, DEFAULT_USER] = [new Key(), new Key(), new Money(1), "user"];
  const [settled, pending] = [Promise.resolve(1), new Promise(() => {})];
  const [real, patches, seen] = [{ f: (n) => n, port: 80 }, [], []];
`;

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
];
const PATTERNS = [
  "DontCare",
  "DontCare.rest",
  "DontCare.having({ a: DontCare })",
  'DontCare.where((x) => typeof x === "number")',
  'new User(DontCare, "ada")',
];
const EFFECTS = [
  "() => Dingus.DEFAULT",
  "(x) => [x]",
  "async () => 1",
  "async () => { await null; return 2; }",
  "() => settled",
  "() => DEFAULT_USER && pending",
  "RangeError",
  "[1, 2]",
  "null",
];
const CALLEES = ["d.a", "d.a", "d.a", "d.named", "d.fixed", "d.c.returnValue.x", "e.one", "e.two"];

/** A seeded source of choices. */
export function chooser(seed) {
  return (list) =>
    list[(seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0, seed >>> 8) % list.length];
}

/** The kinds of line that a release can run. Each makes one line. */
function linesFor(release, pick) {
  const callee = () => pick(CALLEES);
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
  return release === "b84f613" ? first : [...first, ...second];
}

export function programFor(release, pick) {
  const kinds = linesFor(release, pick);
  // A few kinds to a program, so that its lines meet one another.
  const chosen = [kinds[0], ...Array.from({ length: 9 }, () => pick(kinds))];
  const lines = Array.from({ length: 25 }, () => pick(chosen)());
  const options = pick(["{}", "{}", "{ copyArgs: true }", "{ reads: true }"]);
  return { options, lines: [...lines, "`${Dingus.history(d)}\n${Dingus.history(e)}`"] };
}
