// @ts-nocheck: these tests patch the language itself.
import { assertEquals, describe, it } from "../../deps.ts";
import { Dingus, DontCare, isolate, like, patch, returner } from "../../mod.ts";

const owners = { Object, Reflect, Promise, JSON, Math, Array, Symbol };
for (const type of [Array, Map, Set, WeakMap, Function, Object, Promise, String, RegExp]) {
  owners[`${type.name}.prototype`] = type.prototype;
}
owners["array iterators"] = Object.getPrototypeOf([].values());

const pair = new Map([[1, new Set([2])]]);

/** Uses much of the library with syntax alone, so that any use of a built-in is the library's. */
function exercise() {
  const d = Dingus("d", { n__returns: 1, r: returner(2) }, { copyArgs: true });
  d.each.sideEffect = [3];
  Dingus.when(d.find, DontCare, pair).returnValue = 4;
  d.port = d.n() + d.r() + d.each() + d.find({ a: [1] }, pair) + +d.f.call(null, 1);
  delete d.gone;
  d.find.assertCalledOnceWith(DontCare.having({ a: [1] }), pair);
  like.assert(d, (d) => d.each(), { partial: true, anyOrder: true });
  const target = { a: 1, b() {} };
  const others = isolate(target, "a");
  Dingus.spec(pair).get(Dingus.wrap(target).b());
  others.stop();
  let message;
  try {
    d.n.assertNotCalled();
  } catch (error) {
    message = error.message;
  }
  return `${d} ${d.calls.length} ${message} ${Dingus.history(Dingus.deepCopy(d))}`;
}

describe("while a built-in is patched", () => {
  const usual = exercise();

  function check(owner, key) {
    const before = Object.getOwnPropertyDescriptor(owner, key);
    const p = patch(owner, key);
    let seen;
    try {
      seen = [exercise(), p.value.callCount, owner[key] === p.value];
      owner[key]("mine");
      p.value.assertCalledOnceWith("mine");
    } finally {
      p.stop();
    }
    assertEquals([String(key), ...seen], [String(key), usual, 0, true]);
    assertEquals(Object.getOwnPropertyDescriptor(owner, key), before);
  }

  for (const [name, owner] of Object.entries(owners)) {
    it(`records, asserts and restores, unseen, for each method of ${name}`, () => {
      const descriptors = Object.getOwnPropertyDescriptors(owner);
      const isMethod = ({ value, configurable }) => typeof value === "function" && configurable;
      const keys = Reflect.ownKeys(owner).filter((key) => isMethod(descriptors[key]));
      assertEquals(keys.length > 0, true);
      for (const key of keys) check(owner, key);
    });
  }

  it("does the same for each global that it uses", () => {
    const names = "Object Reflect Array Map Set Promise Proxy Symbol JSON Math Date Error String";
    for (const name of names.split(" ")) check(globalThis, name);
  });

  it("keeps what the test assigns over the patch, until the patch stops", () => {
    const [real, mine] = [Math.hypot, () => 0];
    const p = patch("Math.hypot");
    Math.hypot = mine;
    p.value.assertNotCalled();
    const during = Math.hypot;
    p.stop();
    assertEquals([during, Math.hypot], [mine, real]);
  });

  it("runs the test's own predicate with the patch in force", () => {
    using max = patch("Math.max", returner(7));
    const f = Dingus();
    f(7);
    f.assertCall(DontCare.where((n) => n === Math.max(1, 2)));
    max.value.assertCalledOnceWith(1, 2);
  });
});
