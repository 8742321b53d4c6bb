// @ts-nocheck: these tests act on random values.
import { isDeepStrictEqual } from "node:util";
import fc from "fast-check";
import { assert, assertEquals, describe, it } from "../../deps.ts";
import { Dingus, DontCare, like } from "../../mod.ts";
import { runtime } from "../support/project.ts";

function holds(...parts) {
  fc.assert(fc.property(...parts), { seed: 20261221, numRuns: 300 });
}

function matches(wanted, actual) {
  const f = Dingus();
  f(actual);
  return f.calls("()", wanted).length === 1;
}

// Few leaves and keys, so that two random values are often equal or nearly so. There is no -0 and
// no object without a prototype: on those, matching differs from node:assert on purpose.
const small = { maxLength: 2 };
const { value } = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 3 },
    fc.constantFrom(0, 1, NaN, "", "1", 1n, true, null, undefined),
    fc.array(tie("value"), small),
    fc.dictionary(fc.constantFrom("a", "b"), tie("value"), { noNullPrototype: true }),
    fc.array(tie("value"), small).map((items) => new Set(items)),
    fc.array(fc.tuple(tie("value"), tie("value")), small).map((pairs) => new Map(pairs)),
    fc.nat(1).chain((n) => fc.constantFrom(new Date(n), new Uint8Array([n]), RegExp(n))),
  ),
}));

// Only Node's own will do: those of Deno and Bun go wrong on maps with objects as keys.
if (runtime === "node") {
  describe("matching", () => {
    it("agrees with node:assert's deep equality, on pairs of both kinds", () => {
      const verdicts = new Set();
      holds(fc.array(value, { minLength: 8 }), (values) => {
        for (const a of values) {
          for (const b of structuredClone(values)) {
            verdicts.add(matches(a, b));
            assertEquals(matches(a, b), isDeepStrictEqual(a, b));
          }
        }
      });
      assertEquals(verdicts.size, 2);
    });
  });
}

describe("quick matching", () => {
  class Point {}
  class List extends Array {}
  const [symbol, shared] = [Symbol("key"), Dingus({ a: 0 }, { callable: false })];
  const hide = (object, key) => Object.defineProperty(object, key, { enumerable: false });
  /** Each turns a value into one that a hasty comparison might take for it, or might not. */
  const twists = [
    (value) => value,
    (value) => Object.fromEntries(Object.entries(value).reverse()),
    (value) => Object.assign(Object.create(null), value),
    (value) => Object.assign(new Point(), value),
    (value) => Object.assign(new List(), value),
    (value) => Object.assign(Object.create(Array.prototype), value),
    (value) => Object.create(value),
    (value) => Object.assign(value, { [symbol]: 0 }),
    (value) => Object.assign(value, { more: undefined }),
    (value) => Object.assign(value, { length: 3 }),
    (value) => hide(value, Object.keys(value)[0] ?? "none"),
    (value) => (delete value[Object.keys(value)[0]], value),
    (value) => new Proxy(value, {}),
    (value) => Array.isArray(value) ? [...value, DontCare.rest] : { ...value, a: DontCare },
    () => shared,
  ];
  const { data } = fc.letrec((tie) => ({
    data: fc.oneof(
      { maxDepth: 5 },
      fc.constantFrom(0, -0, NaN, "0", null, undefined, isNaN),
      fc.array(tie("data"), small),
      fc.dictionary(fc.constantFrom("a", "b"), tie("data"), { noNullPrototype: true }),
    ),
  }));
  function twisted(value, picks) {
    if (typeof value !== "object" || !value) return value;
    const made = Array.isArray(value) ? [] : {};
    for (const key of Object.keys(value)) made[key] = twisted(value[key], picks);
    return (twists[picks.pop()] ?? twists[0])(made);
  }

  it("always agrees with the general matcher, which like uses", () => {
    const [picks, verdicts] = [fc.array(fc.nat(twists.length * 2), { maxLength: 3 }), []];
    const property = fc.property(data, data, picks, picks, (value, other, left, right) => {
      const wanted = twisted(value, [...left]);
      for (const actual of [twisted(value, [...right]), twisted(other, [...right])]) {
        const f = Dingus();
        f(actual);
        verdicts.push(like(f, (f) => void f(wanted)));
        assertEquals(matches(wanted, actual), verdicts.at(-1));
      }
    });
    fc.assert(property, { seed: 20261221, numRuns: 5000 });
    const matched = verdicts.filter(Boolean).length;
    assert(matched > 1000 && matched < 9000, `${matched} matched`);
  });
});
