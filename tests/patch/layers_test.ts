// @ts-nocheck: these tests act on random values.
import { isDeepStrictEqual } from "node:util";
import fc from "fast-check";
import { assert, assertEquals, describe, it } from "../../deps.ts";
import { Dingus, patch } from "../../mod.ts";
import { runtime } from "../support/project.ts";
import { TARGETS } from "../support/targets.ts";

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

describe("random overlapping patches", () => {
  const patchers = [
    (target, key) => patch(target, key, { create: true }),
    (target, key) => patch.property(target, key, { create: true }),
    (target, key) => patch.multiple(target, { [key]: 1, plain: 2 }, { create: true }),
    (target, key) => patch.dict(target, { [key]: 3 }),
    (target, key) => patch.dict(target, { [key]: 4 }, { clear: true }),
  ];
  const key = fc.constantFrom("plain", "hidden", "accessor", "missing", "toString");

  it("restore every descriptor, and the order of keys, whichever stops first", () => {
    holds(fc.array(fc.tuple(fc.constantFrom(...patchers), key, fc.nat())), (plan) => {
      const target = Object.defineProperties({ plain: 0 }, {
        hidden: { value: 0, configurable: true },
        accessor: { get: () => 0, enumerable: true, configurable: true },
      });
      const state = () => Object.entries(Object.getOwnPropertyDescriptors(target));
      const before = state();
      const handles = plan.map(([apply, key, order]) => [order, apply(target, key)]);
      for (const [, handle] of handles.sort(([a], [b]) => a - b)) handle.stop();
      assertEquals(state(), before);
    });
  });

  const fakes = [
    (target, key, fake) => patch(target, key, fake),
    (target, key, fake) => patch.property(target, key, () => fake),
    (target, key, fake) => patch.multiple(target, { [key]: fake }),
  ];
  for (const [name, make] of Object.entries(TARGETS)) {
    it(`show the latest or are refused, and come back, on ${name}`, () => {
      const step = fc.tuple(fc.constantFrom(...fakes), fc.constantFrom("f", "g"), fc.nat());
      holds(fc.array(step, { maxLength: 5 }), (plan) => {
        const target = make();
        const keys = Reflect.ownKeys(target).sort();
        const active = [];
        const check = () => {
          const latest = (key) => active.findLast((made) => made.key === key)?.id ?? "real";
          assertEquals([target.f(), target.g()], [latest("f"), latest("g")]);
        };
        plan.forEach(([apply, key, order], id) => {
          try {
            active.push({ key, order, id, handle: apply(target, key, () => id) });
          } catch (error) {
            assert(error instanceof TypeError && /^Cannot patch/.test(error.message), error.stack);
          }
          check();
        });
        for (const made of active.toSorted((a, b) => a.order - b.order)) {
          made.handle.stop();
          active.splice(active.indexOf(made), 1);
          check();
        }
        assertEquals(Reflect.ownKeys(target).sort(), keys);
      });
    });
  }
});
