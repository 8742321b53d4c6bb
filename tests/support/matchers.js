/**
 * Tests of `Dingus.matchers`, for any runner. `fn` makes the runner's own mock. This file imports
 * nothing, so that Jest can run it too.
 */
export function matcherTests({ it, expect, fn, Dingus, DontCare, patch }) {
  const body = (n) => {
    if (n === "bad") throw new Error("Bad");
    return n === 2 ? { two: [2], none: undefined } : n;
  };
  const HISTORIES = [
    [],
    [[]],
    [[undefined]],
    [[1, { a: 1, b: undefined }]],
    [[1], [2], ["bad"]],
    [["bad"], [new Set([1])], [new Date(0), new Map([[1, 2]])]],
  ];
  const patterns = () => [
    [],
    [undefined],
    [1],
    [2],
    ["bad"],
    [1, { a: 1 }],
    [1, { a: 2 }],
    [expect.any(Number), expect.objectContaining({ a: 1 })],
    [new Set([1])],
    [new Set([2])],
    [new Date(0), new Map([[1, 2]])],
    [new Date(0), new Map([[1, 3]])],
  ];
  // No other Set is among these: Vitest's own toHaveReturnedWith takes any two Sets as equal.
  const results = () =>
    [undefined, 1, 3, { two: [2] }, expect.any(Number), new Set([1])].map((one) => [one]);
  const numbered = (lists) => [1, 2, 4].flatMap((n) => lists.map((args) => [n, ...args]));
  const MALFORMED = [undefined, null, "1", "0", true, -1, 0, 1, 1.5, NaN, Infinity, {}]
    .flatMap((first) => [[first], [first, 1], [first, 1, 1]]).concat([[]]);
  function argumentsFor(name) {
    const lists = /Return/.test(name) ? results() : patterns();
    if (/nth/i.test(name)) return numbered(lists);
    return /With$/.test(name) ? lists : /Times$/.test(name) ? [[0], [1], [2], [3]] : [[]];
  }
  function passes(work) {
    try {
      work();
      return true;
    } catch {
      return false;
    }
  }
  /** Each case of one matcher, with whether it passes as it is and under `not`. */
  function verdicts(name, make, lists = argumentsFor(name)) {
    return HISTORIES.flatMap((calls, history) => {
      const mock = make();
      for (const args of calls) passes(() => mock(...args));
      return lists.map((args, index) =>
        `${name} ${history}/${lists === MALFORMED ? args.map(String) : index} ${
          passes(() => expect(mock)[name](...args))
        } ` +
        passes(() => expect(mock).not[name](...args))
      );
    });
  }
  const own = () => fn(body);
  const dingus = () => Dingus({ sideEffect: body });
  const ORDERS = ["toHaveBeenCalledBefore", "toHaveBeenCalledAfter"];
  const names = Object.keys(Dingus.matchers).filter((name) => !ORDERS.includes(name));
  /** Each sequence of calls of two mocks, with each matcher of order and each flag. */
  const orderVerdicts = (make) =>
    ["", "a", "b", "ab", "ba", "aba", "bab"].flatMap((sequence) => {
      const mocks = { a: make(), b: make() };
      for (const name of sequence) mocks[name]();
      return ORDERS.flatMap((name) =>
        [[], [false]].map((flag) => {
          const holds = passes(() => expect(mocks.a)[name](mocks.b, ...flag));
          return holds === passes(() => expect(mocks.a).not[name](mocks.b, ...flag)) ? "?" : +holds;
        }).join("")
      ).join("");
    }).join(" ");
  const ordersBefore = orderVerdicts(fn);
  // A matcher that this runner lacks fails both ways.
  const before = names.map((name) => verdicts(name, own));
  const beforeOnMalformed = names.map((name) => verdicts(name, own, MALFORMED));
  expect.extend(Dingus.matchers);

  names.forEach((name, at) => {
    it(`${name} passes and fails on a dingus, and on a mock, as the runner's own did`, () => {
      const isBuiltIn = before[at].some((line) => line.includes("true"));
      const wanted = isBuiltIn ? before[at] : verdicts(name, own);
      for (const make of [own, dingus]) {
        expect(verdicts(name, make).filter((line, i) => line !== wanted[i])).toEqual([]);
      }
      const onMalformed = isBuiltIn ? verdicts(name, own, MALFORMED) : [];
      expect(onMalformed.filter((line, i) => line !== beforeOnMalformed[at][i]).join("\n")).toBe(
        "",
      );
      const outcomes = new Set(wanted.map((line) => line.split(" ").slice(2).join()));
      expect([...outcomes].sort()).toEqual(["false,true", "true,false"]);
    });
  });

  it("tells which of two was called first, as Vitest does", () => {
    const asInVitest = "0101 0001 0100 1100 0011 1100 0011";
    // Only Vitest has these matchers of its own.
    if (!ordersBefore.includes("?")) expect(ordersBefore).toBe(asInVitest);
    expect([orderVerdicts(fn), orderVerdicts(Dingus)]).toEqual([asInVitest, asInVitest]);
  });

  it("shows the order of calls, and refuses to compare a dingus with a mock", () => {
    const db = Dingus("db");
    db.commit(db.table("t").drop(), db.begin(1));
    expect(() => expect(db.commit).toHaveBeenCalledBefore(db.begin))
      .toThrow(/db.commit was not first called before db.begin.\n.*\n +db.begin\(1\)\n +db.commit/);
    for (const [a, b] of [[db.begin, fn()], [fn(), db.begin]]) {
      expect(() => expect(a).not.toHaveBeenCalledAfter(b)).toThrow(TypeError);
    }
    expect(() => expect(db.begin).toHaveBeenCalledBefore(1)).toThrow(/needs a dingus or a mock/);
    expect(() => expect(db.table.drop).not.toHaveBeenCalledBefore(db.begin)).toThrow(/returnValue/);
  });

  it("takes DontCare at any depth, along with the runner's rules", () => {
    const f = Dingus("f");
    f({ id: 1, user: { name: "ada", tags: ["a", "b"] }, note: undefined }, 2, 3);
    const user = expect.objectContaining({ name: DontCare });
    expect(f).toHaveBeenCalledWith({ id: DontCare, user }, DontCare.rest);
    expect(f).toHaveBeenCalledWith(DontCare.having({ user }), 2, DontCare);
    expect(f).not.toHaveBeenCalledWith({ id: DontCare.where((id) => id > 1), user }, DontCare.rest);
    f.assertCall(DontCare, expect.any(Number), expect.anything());
    expect(f.calls("()", DontCare, expect.any(String), 3)).toHaveLength(0);
  });

  it("tells dinguses apart, and the calls that built them", () => {
    const [send, sdk] = [Dingus("send"), Dingus("sdk")];
    const [a, b] = [0, 1].map(() => Dingus({}, { callable: false }));
    send(a);
    send(new sdk.Delete("all"));
    expect(send).toHaveBeenCalledWith(a);
    expect(send).not.toHaveBeenCalledWith(b);
    expect(send).toHaveBeenCalledWith(new sdk.Delete("all"));
    expect(send).not.toHaveBeenCalledWith(new sdk.Delete("one"));
    expect(a).not.toHaveBeenCalled();
  });

  it("takes the results of a distinct dingus, with matchers in them", () => {
    const [send, sdk] = [Dingus("send"), Dingus("sdk", {}, { distinct: true })];
    send({ command: new sdk.Delete({ key: "a" }), more: undefined });
    for (const wrap of [(keys) => keys, (keys) => expect.objectContaining(keys)]) {
      const command = (key) => wrap({ command: new sdk.Delete({ key }) });
      expect(send).toHaveBeenCalledWith(command("a"));
      expect(send).not.toHaveBeenCalledWith(command("b"));
    }
    for (const key of [DontCare, expect.any(String)]) {
      expect(send).toHaveBeenCalledWith({ command: new sdk.Delete({ key }), more: undefined });
    }
    const within = expect.objectContaining({ command: new sdk.Delete({ key: DontCare }) });
    // Bun's matchers hide what they hold.
    if (!globalThis.Bun) expect(send).toHaveBeenCalledWith(within);
  });

  it("fails with our message", () => {
    const db = Dingus("db");
    db.save({ name: "ada" });
    db.table("t").drop();
    expect(() => expect(db.save).toHaveBeenCalledWith({ name: "bob" }))
      .toThrow(/db\.save has no matching call[^]*at \.name: wanted "bob", got "ada"/);
    expect(() => expect(db.save).not.toHaveBeenCalled()).toThrow(/> db\.save\(\{ name: "ada" \}\)/);
    expect(() => expect(db.save).toHaveReturnedWith(1)).toThrow(/The result differs: wanted 1/);
    expect(() => expect(db.table.drop).not.toHaveBeenCalled()).toThrow(/table\.returnValue\.drop/);
  });

  it("lets the runner forgive a class or an undefined key, but no content that we can see", () => {
    class Money {
      #cents;
      constructor(cents) {
        this.#cents = cents;
      }
      get cents() {
        return this.#cents;
      }
    }
    const makers = [(n) => new Money(n), (n) => new Request(`http://localhost/${n}`)];
    const places = [(x) => x, (x) => ({ list: [x] }), (x) => new Map([["a", x]])];
    for (const make of makers) {
      for (const place of places) {
        const f = Dingus("f");
        f({ at: place(make(1)), more: undefined });
        expect(f).not.toHaveBeenCalledWith({ at: place(make(2)) });
        // Bun gives no way to see a Request that its objectContaining holds directly.
        if ("Bun" in globalThis && place(make(2)) instanceof Request) continue;
        expect(f).not.toHaveBeenCalledWith(expect.objectContaining({ at: place(make(2)) }));
        if (make === makers[0]) expect(f).toHaveBeenCalledWith({ at: place(make(1)) });
      }
    }
  });

  it("marks only what fails by the runner's rules, at its key within objectContaining", () => {
    const user = { id: 7, name: "Ada", note: undefined, tags: ["a"], address: { city: "London" } };
    const address = expect.objectContaining({ city: "Paris" });
    const marked = (mock, wanted) => {
      mock(user);
      try {
        expect(mock).toHaveBeenCalledWith(wanted);
      } catch ({ message }) {
        return message.match(/^[-+] .*/gm).map((line) => line.replace(/ +/, "")).join(" ");
      }
    };
    const both = '-name: "Bob", +name: "Ada", -city: "Paris", +city: "London",';
    for (const make of [Dingus, fn]) {
      const keys = { id: expect.any(Number), name: "Bob", tags: ["a"], address };
      expect(marked(make(), keys)).toBe(both);
      expect(marked(make(), expect.objectContaining(keys))).toBe(both);
    }
  });

  it("names a runner's mock as the test has", () => {
    expect(() => expect(fn().mockName("send")).toHaveBeenCalled()).toThrow(/send was not called/);
    expect(() => expect(fn()).toHaveBeenCalled()).toThrow(/mock was not called/);
  });

  it("takes a patch's handle", () => {
    const target = { f() {} };
    const handle = patch(target, "f");
    target.f(1);
    handle.stop();
    expect(handle).toHaveBeenCalledWith(1);
    expect(handle).not.toHaveBeenCalledWith(2);
  });

  it("refuses what is no mock, and a bad number, under not too", () => {
    for (const side of [(x) => expect(x), (x) => expect(x).not]) {
      for (const value of [() => {}, undefined, {}]) {
        expect(() => side(value).toHaveBeenCalled()).toThrow(/needs a dingus or a mock/);
      }
      expect(() => side(Dingus()).toHaveBeenCalled(1)).toThrow(/takes no arguments/);
      expect(() => side(Dingus()).toHaveBeenCalledTimes(1.5)).toThrow(/whole number/);
      expect(() => side(Dingus()).toHaveBeenNthCalledWith(0)).toThrow(/whole number from 1/);
    }
  });
}
