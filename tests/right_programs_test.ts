// @ts-nocheck: these tests act on any values.
// For each guard, the most ordinary right programs that come near it. Each must run.
import {
  afterEach,
  assert,
  assertEquals,
  assertFalse,
  assertInstanceOf,
  assertStrictEquals,
  assertThrows,
  describe,
  it,
} from "../deps.ts";
import { Dingus, DontCare, like, patch, returner } from "../mod.ts";
import { failure } from "./support/failure.ts";
import { sourceCases } from "./support/source_cases.js";

describe("a verdict that goes by source text", () => {
  for (const [name, [run, wanted]] of Object.entries(sourceCases({ Dingus, DontCare }))) {
    it(name, async () => assertEquals(await run(), wanted));
  }
});

describe("comparing instances", () => {
  it("leaves no trace on a dingus that a getter uses, and uses up no answer", async () => {
    const probe = Dingus("probe");
    Dingus.answer(probe.read).once.returns("first");
    class Meter {
      #probe = probe;
      unit = "m";
      get level() {
        return this.#probe.read();
      }
      get later() {
        return (async () => await this.#probe.read())();
      }
    }
    const f = Dingus("f", {}, { copyArgs: true });
    f(new Meter());
    f.assertCall(new Meter());
    await null;
    assertEquals([Dingus.history(probe).length, probe.read()], [0, "first"]);
  });

  it("finds a deep copy equal to its original", () => {
    class Money {
      #cents = 1;
      currency = "EUR";
      get cents() {
        return this.#cents;
      }
    }
    const f = Dingus();
    f(Dingus.deepCopy(new Money()));
    f.assertCall(new Money());
  });

  it("lets the rule for the very object win over one for its like", () => {
    class Token {}
    const [a, b, get] = [new Token(), new Token(), Dingus()];
    Dingus.when(get, { token: a }).returns("a");
    Dingus.when(get, { token: b }).returns("b");
    assertEquals([a, b, new Token()].map((token) => get({ token })), ["a", "b", "b"]);
  });
});

describe("an async effect", () => {
  /** How many turns of the queue pass before a function's result is seen, by `then` or `await`. */
  async function turns(load, use) {
    let [count, isDone] = [0, false];
    use(load, () => isDone = true);
    for (; !isDone; count++) await null;
    return count;
  }
  const byThen = (load, done) => load().then(done);
  const byAwait = async (load, done) => done(await load());
  // deno-lint-ignore require-await
  const [settled, pending] = [async () => 1, async () => await 1];

  it("is seen as soon as the function itself would be", async () => {
    for (const [sideEffect, use] of [[settled, byThen], [settled, byAwait], [pending, byThen]]) {
      assertEquals(await turns(Dingus({ sideEffect }), use), await turns(sideEffect, use));
    }
  });

  it("still falls back, or rejects, however it is waited for", async () => {
    const usual = Dingus.DEFAULT;
    // deno-lint-ignore require-await
    for (const sideEffect of [async () => usual, async () => await usual]) {
      const load = Dingus({ sideEffect, returnValue: 2 });
      assertEquals([await load(), await load().then(String), await load().catch()], [2, "2", 2]);
    }
    const fails = Dingus({ sideEffect: async () => await Promise.reject("no") });
    assertEquals([await fails().catch(String), await fails().then(null, String)], ["no", "no"]);
  });
});

describe("a member that was not called", () => {
  it("is not taken for that of another rule's result", () => {
    const db = Dingus("db");
    const [users, orders] = ["users", "orders"].map((t) => Dingus.when(db.table, t).returnValue);
    db.table("users").drop();
    orders.drop.assertNotCalled();
    assertEquals([orders.drop.called, orders.calls("drop").length], [false, 0]);
    failure(() => users.drop.assertNotCalled());
    failure(() => db.table.drop.assertNotCalled());
  });

  it("is not taken for an instance's", () => {
    const { User } = Dingus("models");
    new User().deleteOne();
    User.deleteOne.assertNotCalled();
    assertFalse(User.deleteOne.called);
  });

  it("is not hidden by a listener that the code assigns", () => {
    const socket = Dingus("socket", {}, { callable: false });
    socket.onclose = () => {};
    socket.assertNotCalled();
  });
});

describe("the calls of a member by its name", () => {
  afterEach(() => patch.stopAll());

  it("are those of a patch that has ended only where no other matches", () => {
    const app = Dingus("app");
    const p = patch(app, "send");
    app.send("under");
    p.stop();
    app.send("after");
    p.value("apart");
    const count = (...args) => app.calls("send", ...args).length;
    assertEquals([count(), count("after"), count("under"), count("apart")], [1, 1, 1, 0]);
  });

  it("are found behind the code's own wrapper", () => {
    const res = Dingus("res");
    const { end } = res;
    res.end = (...args) => end.apply(res, args);
    assertEquals(res.calls("end").length, 0);
    res.end("ok");
    assertEquals([res.calls("end", "ok").length, res.calls("end", "no").length], [1, 0]);
  });
});

describe("an argument that the test builds", () => {
  it("matches what the code built before a reset, and nothing else", () => {
    const [sdk, upload] = Dingus.many(2);
    const client = new sdk.Client("eu");
    for (let test = 0; test < 3; test++) {
      Dingus.reset(sdk);
      upload(client);
      upload.assertCall(new sdk.Client("eu"));
      failure(() => upload.assertCall(new sdk.Client("us")));
    }
  });

  it("matches a result that the test itself handed to the code", () => {
    const [pool, run] = Dingus.many(2);
    run(pool.connect.returnValue);
    run.assertCall(pool.connect("main"));
    assert(like(run, (run) => run(pool.connect("main"))));
  });
});

describe("an ordinary name", () => {
  it("is a member, however like a check or a probe it looks", () => {
    const names = `cellCount callsCount calledAt isCalled wasCalled lastCalledAt timesCalled
      hideEffect slideEffect returnedValue toReturn toBeReturned defaultProps contextType`;
    for (const name of names.split(/\s+/)) {
      assertInstanceOf(Dingus()[name].size, Dingus);
      assertStrictEquals(Object.assign(Dingus(), { [name]: 1 })[name], 1);
    }
  });

  it("is absent once React has taken its dingus for a component, unless the test set it", () => {
    const [bare, set] = [Dingus(), Dingus({ defaultProps: { size: 1 } })];
    for (const Component of [bare, set]) {
      Component.defaultProps, Component.prototype.isReactComponent;
    }
    assertEquals([bare.defaultProps, bare.contextType, set.defaultProps], [undefined, undefined, {
      size: 1,
    }]);
  });
});

describe("the stat of Dingus.open", () => {
  it("takes an answer before the file is opened", async () => {
    const open = Dingus.open("text");
    open.returnValue.stat.returnValue.isDirectory.returnValue = true;
    const stat = await (await open("a", "r")).stat();
    assertEquals([stat.isDirectory(), stat.isSymbolicLink()], [true, false]);
  });
});

describe("a double of what is patched", () => {
  afterEach(() => patch.stopAll());

  it("is async where the real method is", () => {
    class Repo {
      async load() {}
    }
    for (const patcher of [patch.spy, patch, (...args) => patch(...args, returner())]) {
      patcher(Repo.prototype, "load");
      assertInstanceOf(Dingus.spec(Repo, { instance: true }).load(), Promise);
    }
  });
});

describe("a spy", () => {
  it("leaves no wrap where the code saves a value and assigns it back", () => {
    const real = () => 1;
    let held = real;
    const target = {
      api: { f: real },
      get f() {
        return held;
      },
      set f(value) {
        held = value;
      },
    };
    {
      using _f = patch.spy(target, "f");
      using _api = patch.spy(target, "api");
      for (const owner of [target, target.api]) {
        const saved = owner.f;
        owner.f = () => 2;
        assertEquals(owner.f(), 2);
        owner.f = saved;
      }
    }
    assert(target.f === real && target.api.f === real);
  });
});

describe("a printer's test for a DOM element", () => {
  const read = (d) => (d.constructor, d.constructor, d.nodeType, d.tagName, d.hasAttribute);

  it("finds nothing, where the code's own use is recorded", () => {
    const element = Dingus("element");
    assertStrictEquals(read(element), undefined);
    element.hasAttribute("is");
    assertStrictEquals(read(element), undefined);
    element.tagName.toLowerCase();
    element.hasAttribute.assertCalledOnceWith("is");
  });
});

describe("a call that threw", () => {
  it("has no returned, by which std tells", () => {
    const f = Dingus({ sideEffect: [1, RangeError] });
    f();
    assertThrows(f);
    assertEquals(f.calls.map((call) => "returned" in call), [true, false]);
    assertEquals([f.calls[1].constructor.name, [...f.calls[1]].length], ["RecordedCall", 3]);
  });
});

describe("a callable collaborator with members", () => {
  it("is taken as meant where a spec has that member", () => {
    const knex = Dingus.spec(Object.assign(() => {}, { raw() {} }));
    knex("users").raw("now()");
    knex.raw.assertNotCalled();
    knex.returnValue.raw.assertCalledOnce();
  });
});
