// @ts-nocheck: these tests misuse the library on purpose.
import { assert, assertEquals, assertFalse, assertThrows, describe, it } from "../../deps.ts";
import { Dingus, like, patch, returner } from "../../mod.ts";
import { failure } from "../support/failure.ts";

describe("Dingus.resetAll", () => {
  it("empties every view of every record, even one that was taken before", () => {
    const [db, cache, named] = [Dingus("db"), Dingus.wrap(new Map()), Dingus("named")];
    using spy = patch.spy(Math, "abs");
    const live = db.calls;
    Dingus.configure(db, { named });
    db.find(Math.abs(-1)).limit(cache.get("a"));
    db.named();
    db.port = 1;
    assertEquals(live.length, 1);

    Dingus.resetAll();

    assertEquals([live.length, db.calls("named").length, spy.callCount], [0, 0, 0]);
    assertEquals([`${Dingus.history(db)}`, Dingus.copy(db).calls.length], ["", 0]);
    assertFalse(named.called || Dingus.deepCopy(db).find.called);
    cache.assertNotCalled();
    like.assert(db, () => {});
  });

  it("goes on recording, and a later adoption brings no old call along", () => {
    const [db, child] = [Dingus("db"), Dingus()];
    db.find(1);
    child(1);
    Dingus.resetAll();
    db.find(2);
    Dingus.configure(db, { child });
    child(3);
    assertEquals(`${Dingus.history(db)}`, "db.find(2)\ndb.child(3)");
  });

  it("keeps answers, rules, queues and members", () => {
    const d = Dingus("d", { port: 1, count: returner(3) });
    Dingus.when(d.find, "a").returns("rule");
    Dingus.answer(d.next).once.returns(1).once.returns(2);
    const result = d.open(d.next());
    Dingus.resetAll();
    assertEquals([d.port, d.count(), d.find("a"), d.next()], [1, 3, "rule", 2]);
    assert(d.open() === result);
  });

  it("forgets swallowed errors, but not what a module built as it loaded", () => {
    const [sdk, upload] = [Dingus("sdk"), Dingus("upload")];
    const client = new sdk.Client("eu");
    for (let i = 0; i < 2; i++) {
      assertThrows(() => upload.calledOnce);
      Dingus.resetAll();
      Dingus.verify(upload);
    }
    upload(client);
    new sdk.Client("us");
    upload.assertCall(new sdk.Client("eu"));
    failure(() => upload.assertCall(new sdk.Client("asia")));
  });

  it("takes a runner's context, and refuses options or a dingus, resetting nothing", () => {
    const d = Dingus();
    d();
    for (const given of [{ answers: true }, { answers: false }, d]) {
      assertThrows(() => Dingus.resetAll(given), TypeError, "use Dingus.reset(");
    }
    assert(d.called);
    Dingus.resetAll({ name: "a test", signal: null });
    assertFalse(d.called);
  });
});

describe("a call's order", () => {
  it("tells which of two calls began first, across dinguses, and is no key", () => {
    const [read, save] = [Dingus("read"), returner.runs(() => read(2))];
    read(1);
    save();
    const [[first, last], [saved]] = [read.calls(), save.calls()];
    assert(first.order < saved.order && saved.order < last.order);
    assertFalse(Reflect.ownKeys(first).includes("order"));
  });

  it("is there for a call that threw", () => {
    const f = returner.throws(new Error());
    for (let i = 0; i < 2; i++) assertThrows(f);
    assert(f.calls[0].order < f.calls[1].order);
  });
});
