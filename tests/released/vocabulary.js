/**
 * What generated programs are made of. A line is an expression over the names of `scope.js`. In it,
 * `<<a|b>>` makes one line with `a` and one with `b`, and a word such as `$v` is a variable of the
 * program, which has one of its values in all of that program's lines.
 */

const VALUES = [
  "1",
  '"a"',
  "undefined",
  "{ a: [1, 2] }",
  "[1, { b: null }]",
  "new Map([[1, 2]])",
  "new Set([price, 1])",
  "new Date(0)",
  'new RangeError("no")',
  "price",
  "new Money(1)",
  'new Money(2, "USD")',
  'new User(1, "ada")',
  "new Meter()",
  "keyA",
  "keyB",
  "d.b",
  'new Tags("a", "b")',
  'new Tags("b", "a")',
  "new Uint8Array([1])",
  'new URL("http://localhost/")',
  'new Headers({ a: "1" })',
  "form()",
  "upload()",
  'new Event("open")',
  "Dingus.sentinel.a",
  "even",
];
const PATTERNS = [
  "DontCare",
  "DontCare.rest",
  "DontCare.having({ a: DontCare })",
  "DontCare.having({ cents: 1 })",
  'DontCare.where((x) => typeof x === "number", "a number")',
  "DontCare.where((x) => x.a.length)",
  "DontCare.same(price)",
  'new User(DontCare, "ada")',
  "expect.any(Number)",
  "expect.objectContaining({ a: [1, DontCare] })",
  "[1, DontCare.rest]",
  "new Map([[DontCare, 2]])",
];
const EFFECTS = [
  "(x) => [x]",
  "() => Dingus.DEFAULT",
  "async () => 1",
  "async () => { await null; return 2; }",
  "async () => Dingus.DEFAULT",
  "async () => await Dingus.DEFAULT",
  "() => Promise.resolve(DEFAULT)",
  "() => settled",
  "() => { const DEFAULT = 5; return DEFAULT && pending; }",
  "() => { const DEFAULT = 5; seen.push(2 * DEFAULT); return pending; }",
  "RangeError",
  "function () { return this; }",
  "async (x) => { if (x) throw new RangeError(); }",
  '[1, new RangeError("no"), DEFAULT]',
  "new Set([1, 2]).values()",
  "Money",
  "[1, 2]",
  "null",
];
const CALLEES = "d.a d.named d.fixed d.c.returnValue.x e.one e.two spec.put spec.load wrap.put x.a"
  .split(" ");

/** The values of each variable. The first is the plainest, to which a difference is cut down. */
export const VARIABLES = {
  $options: ["{}", "{}", "{ copyArgs: true }", "{ reads: true }"],
  $f: CALLEES,
  $g: CALLEES,
  $v: VALUES,
  $w: VALUES,
  $p: PATTERNS,
  $effect: EFFECTS,
  $db: ["d", "x"],
  $replacements: [
    '{ "./dep.js": Dingus.DEFAULT }',
    '{ "./dep.js": { send: Dingus.DEFAULT, port: 1 } }',
    '{ "./dep.js": { send: d.a, onError: Dingus.DEFAULT } }',
    '{ "./dep.js": { get port() { return 1; }, send: returner(2) } }',
    '{ "./dep.js": new (class { port = 1; send = returner(2); })() }',
    '{ "./dep.js": { default: returner(1), send: DEFAULT }, "./other.js": DEFAULT }',
    '{ "./dep.js": { send: DEFAULT }, "node:events": { EventEmitter: DEFAULT } }',
    '{ "./dep.js": { send: DEFAULT }, "node:path": { basename: returner("x") } }',
    '{ "./dep.js": Dingus.wrap(await load("dep.js")) }',
    '{ "./dep.js": Dingus.spec(await load("dep.js")) }',
    '{ "./dep.js": { sned: 1 } }',
  ],
  $depth: ["{}", "{ deep: true }", "{ fresh: true }"],
};

const CALLS = ["$f(<<$v|$w|>>)", "$g($v)", "$f($v)"];
const VERB = "<<returns($v)|resolves(1)|throws(RangeError)|rejects(1)|runs($effect)|callsBack(1)>>";
const RESETS = ["Dingus.reset(<<d|$f|[d, { e }]|$f, { answers: true }>>)", "Dingus.resetAll()"];

/**
 * A program takes its lines from one theme, so that they meet one another. It starts with one of
 * `first`, and ends with one of `last`. A theme's lines are picked by a seed of its own.
 */
export const THEMES = {
  calls: {
    count: 500,
    lines: [
      ...CALLS,
      ...RESETS,
      "<<new $f($v)|$f.call(null, $v)|$f.apply(null, [$v])|$f.bind(null, $v)()|d.c($v).x($w)>>",
      "d.<<port|b.size|cellCount|calledAt|hasBeenCalled|tagName>> = <<true|$v>>",
      '<<delete d.port|"port" in d|[...d.b]|d.b * 2|d.defaultProps.size|d.tagName|`${d}`>>',
      "d.<<assertOnce|assertTwice|assertNever|assertQueue|calledOnce|mockClear>>($v)",
      "<<new d.Model().save()|d.Model.save.assertNotCalled()|d.c.x.called>>",
      "$f.<<assertCall|assertCalledWith|assertCalledOnceWith|assertNotCalledWith>>(<<$v|$w|$p>>)",
      "$f.<<assertNotCalled()|assertCalledOnce()|assertCalledTimes(2)|called|callCount>>",
      "$f.assertNthCalledWith(1, <<$v|$p>>)",
      'd.calls(<<"a"|"fixed"|"named">>, <<$v|$p>>).length',
      '<<e.calls("one")|e.calls()|d.calls|Dingus.recorder(d).calls>>.<<length|once()|one()>>',
      "$f.calls().map((c) => [c.name, c.args, c.returnValue, c.thisValue, c.isNew, c.threw, c.error])",
      "$f.calls().map((c) => [c.returned, c.self, c.order > $f.calls()[0].order, Object.keys(c)])",
      "$f.calls().map((c) => expect(c).toMatchObject({ order: c.order, args: c.args }))",
      '$f.calls().map((call) => (e(call), e.calls("()", call).length))',
      "<<expect|nativeExpect>>($f).<<|not.>>toHaveBeenCalledWith(<<$v|$p>>)",
      "expect($f).<<toHaveBeenCalledTimes(1)|toHaveReturnedWith($v)|toHaveBeenCalledBefore($g)>>",
      "Dingus.history(d).map(({ kind, path, args }) => [kind, path, args.length])",
      "String(Dingus.history(Dingus.<<copy|deepCopy>>(d)))",
      "<<$p.asymmetricMatch(2)|Dingus.many(2).length|Dingus.locations|typeof Dingus.matchers|d instanceof Dingus>>",
      "<<Dingus.configure(d, { a__returns: $v })|Dingus.attach(d, 'e', e)>>",
      '((f) => (f(page.document.body), f.calls("()", page.document.<<body|head>>).length))(Dingus())',
      'Dingus("m", {}, { callable: false, missing: (key) => key }).port',
    ],
  },
  answers: {
    count: 500,
    lines: [
      ...CALLS,
      ...CALLS,
      ...RESETS,
      "$f.<<returnValue = $v|returnValue = DEFAULT|sideEffect = $effect|returnValue|sideEffect>>",
      "when($f, <<$v|$p>>).<<returnValue = $w|sideEffect = $effect|returnValue>>",
      `void answer($f)<<|.once|.optional.once>>.${VERB}`,
      `void when($f, <<$v|$p>>)<<|.once|.optional>>.${VERB}`,
      "d.a = returner<<($v)|.resolves($v)|.rejects($v)|.throws($v)|.runs($effect)>>",
      "await settle($f(<<$v|() => 2>>))",
      "await settle((Promise.resolve($f()).then(() => seen.push(1), () => {}), await null, seen.length))",
      'patches.push(patch($f, <<"returnValue", 3|"sideEffect", $effect>>))',
      "patches.pop()?.stop()",
      "Dingus.<<copy|deepCopy>>($f)($v)",
    ],
    last: ["Dingus.verify(d, e, x)", "Dingus.verifyAll()", "Dingus.verify({ spec, wrap })"],
  },
  verifying: {
    count: 300,
    lines: [
      "d.a(<<1|1|2>>)",
      "void when(d.a, 1).<<returns(1)|once.resolves(1)|once.throws(Error)>>",
      "void answer(d.a).once.returns(1).once.returns(2)",
      "<<Dingus.verify(d)|poll(() => Dingus.verify(d))|Dingus.verifyAll()>>",
      "<<Dingus.reset(d)|Dingus.resetAll()>>",
    ],
    last: ["await Dingus.waitFor(() => d.a.callCount >= 0, { timeout: 50 })"],
  },
  results: {
    count: 700,
    lines: [
      '$db.table(<<"users"|"logs">>).<<drop()|count()>>',
      '$db.table("users").count()',
      'when($db.table, <<"users"|DontCare>>).returnValue.<<count.returnValue = 3|find.returnValue = 1>>',
      'when($db.table, "users").returnValue.drop.<<assertNotCalled()|callCount>>',
      'void (held = when($db.table, "users").returnValue)',
      "<<held && (held.size = 1, held.drop())|held?.drop.callCount|held?.size>>",
      'void when($db.table, "users").returns(e)',
      'held && (when($db.table, "users").returns(e), $db.table("users").drop(), held.drop.called)',
      "x.table(DontCare).<<drop.callCount|count.returnValue = 4|count()>>",
      'x.table(<<"users"|"logs">>).onopen = () => seen.push(1)',
      "x.table(DontCare).onopen()",
      "x.key($v) === x.key($w)",
      "Dingus.spec(Store, { distinct: true }).open($v)",
      "Dingus.reset($db)",
    ],
    last: ["Dingus.verify($db)", "Dingus.verifyAll()"],
  },
  like: {
    count: 300,
    lines: [
      "d.a(<<$v|$w|new e.Put($v)|new x.Put($v)>>)",
      "<<d.c().x()|d.port = $v|e.info()>>",
      "like(d, (d) => d.a(<<$v|$p|new e.Put($v)|new x.Put($p)>>), { partial: true })",
      "like(d, (d) => { d.a($v); d.c().x(); }, { <<|anyOrder: true|consecutive: true>> })",
      "like.assert(d, (d) => { e.info(); d.a($v); }, { partial: true })",
      "like(d, (d) => { const put = new e.Put($v); put.set(1); d.a(put); }, { partial: true })",
      "like(d, <<e|Dingus.copy(d)>>)",
      "Dingus.reset(d)",
    ],
  },
  builders: {
    count: 60,
    first: ['void (db = Dingus.builder("db", { inPlace: <<true|false|["from"]>> }))'],
    lines: [
      "<<db.from($v).where(db.sub($w))|await settle(db.from($v).clone())|db.doc().id>>",
      `void Dingus.chain(db, (db) => db.from(<<|$v|$p>>))<<|.once|.optional|.exact>>.${VERB}`,
      "Dingus.chain(db, (db) => db.where()).<<assertCalled()|assertNotCalled()|callCount|calls()>>",
      "<<like(db, (db) => db.from($p))|String(Dingus.history(db))|Dingus.reset(db)>>",
    ],
    last: ["Dingus.verify(db)"],
  },
  imitations: {
    count: 250,
    lines: [
      "<<spec.size|spec.szie|spec instanceof Store|spec.extra = 1|StoreSpec()|spec.put($v)>>",
      "<<new StoreSpec().put(1)|StoreSpec.open()|StoreSpec.returnValue.put.called>>",
      'Dingus.spec(Store, { name: "s", instance: true, sealed: true, arity: true }).<<put(1)|n = 1>>',
      '<<wrap.size|wrap.extra = 1|wrap.extra|Object.keys(wrap)|"put" in wrap|wrap.put($v)>>',
      "<<await settle(wrap.load($v))|wrap.put.returnValue.x.called|wrap.assertNotCalled()>>",
      'void (file = await open("a.txt", <<"r"|{ read: true }>>))',
      'void (file = await Dingus.open("ab", { api: "node" })("a.txt"))',
      'await file?.<<text()|readFile("utf8")|write(new Uint8Array(2))|close()|read(new Uint8Array(2))>>',
      "<<(await file?.stat())?.isFIFO?.()|(await file?.stat())?.size|file?.createReadStream.returnValue.destroy.callCount>>",
      "file && [0, 1].map(() => Dingus.wrap(file.createReadStream()))" +
      ".map((s, at) => (at || s.destroy(), s.destroy.callCount))",
    ],
  },
  patches: {
    count: 250,
    lines: [
      'patches.push(patch(<<d, "send"|real, "f"|real, "port", 1|real, "n", 1, { create: true }>>))',
      'patches.push(patch.<<spy(real, "f")|object(real, "f")|property(real, "port", returner(2))>>)',
      "patches.push(patch.dict(real.flags, { more: 1 }<<|, { clear: true }>>))",
      "patches.push(patch.multiple(real, { f: DEFAULT, port: 3 }))",
      'patches.push(isolate(real, "f"<<|, { exclude: "port" }>>))',
      '<<d.send(1)|d.calls("send").length|[real.f(1), real.port]|({ ...real.flags })>>',
      "patches.<<shift|pop>>()?.stop()",
      "patches[0]?.<<value|original|start()|callCount>>",
      "<<patch.stopAll()|patch.testPrefix>>",
      'patch(real, "f")((f) => (real.f($v), f.callCount))()',
    ],
  },
  modules: {
    count: 60,
    length: 4, // In Deno, each load is slower than the last.
    first: [
      'void (app = await patch.module(urlOf("subject.js"), $replacements, $depth))',
      'void (app = await patch.module(urlOf("subject.js"), $replacements))',
      'void (app = await isolate.module(urlOf("subject.js"), { exclude: "./other.js", ...$depth }))',
      'void (app = await isolate.module(urlOf("subject.js"), { imports: $replacements, globals: ["atob"] }))',
    ],
    lines: [
      "<<app.module.run($v)|app.module.emitter() instanceof Dingus|Object.keys(app.imports)>>",
      'app.imports["./dep.js"].send.<<assertCall($p)|returnValue = $v|callCount>>',
      '<<String(Dingus.history(app.imports["./dep.js"]))|Dingus.reset(app)|Dingus.verify(app)>>',
      '<<app.stop()|Object.keys(await app.import("./dep.js"))>>',
    ],
  },
  cycles: {
    count: 12,
    length: 2,
    first: [
      'void (app = await patch.module(urlOf("cycle.js")<<| + "?case=1">>, { "./other.js": DEFAULT }, $depth))',
    ],
    lines: ["app.module.back() === app.module.token", "app.module.count()"],
  },
  "host values": {
    count: 60,
    length: 5,
    lines: [
      'd.a(<<new Headers({ a: "1" })|held = form()|new Money(1)>>)',
      'held?.append("more", "1")',
      'd.calls("a", <<DontCare.having({ a: "1" })|form()|DontCare.having({ cents: 1 })>>).length',
      "void answer(d.a).runs(() => d.b.assertCall())",
      "poll(() => Dingus.verify(d))",
    ],
  },
  "wrapped modules": {
    count: 40,
    length: 3,
    first: [
      'void (app = await patch.module(urlOf("service.js"), { "./db.js": db = Dingus.wrap(await load("db.js")) }))',
    ],
    lines: [
      "app.module.<<direct|viaHelper|inText|isText|isMain|Pool.size>>(app.module.pool), db.pool.query.callCount",
      "<<db.send.returnValue = 1|db.pool.query.returnValue = 1|app.module.run()>>",
    ],
  },
};

/** Each kind of value, in each place where a snapshot may hold its text. All are compared. */
export const STORED_VALUES = [
  ...VALUES.filter((value) => value !== "d.b"),
  ...PATTERNS.filter((pattern) => pattern !== "DontCare.rest"),
  ...['"\\u00a0".repeat(300)', "-0", "1n", 'Symbol("s")', "[, 1]", "/a/g", "() => 1", "settled"],
  ...['new Request("http://localhost/", { headers: { a: "1" } })', 'new Response("a")'],
  ...['new Blob(["a"])', 'new File(["a"], "a.txt")', 'new CustomEvent("c", { detail: 1 })'],
  ...['new URLSearchParams("a=1")', 'new Intl.Locale("en")', "new ArrayBuffer(1)", "new WeakMap()"],
  ...['new DOMException("no")', "new AbortController().signal", "({ get a() { return 1; } })"],
  ...['({ $$typeof: Symbol.for("react.element"), type: "p", key: null, props: {} })', "x.k(1).m"],
  ...["((strings) => strings)`a ${1} b`", 'expect.not.stringContaining("b")'],
];
export const STORED_PLACES = [
  "d($v), String(Dingus.history(d))",
  "d.a = [$v], String(Dingus.history(d))",
  "d(DontCare.having({ v: $v })), String(Dingus.history(d))",
  "d(DontCare.same($v)), String(Dingus.history(d))",
  "d(expect.objectContaining({ v: $v })), String(Dingus.history(d))",
  "x.f($v).g(), String(Dingus.history(x))",
  "e(x.f($v)), JSON.stringify(e.calls())",
  "String(x.f($v))",
];
