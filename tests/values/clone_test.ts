// @ts-nocheck: these tests act on random values.
import { isDeepStrictEqual } from "node:util";
import fc from "fast-check";
import { assert, assertEquals, describe, it } from "../../deps.ts";
import { Dingus, DontCare } from "../../mod.ts";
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

// A step goes down a path, where "()" is the result of a call, and does one thing there.
const step = fc.record({
  path: fc.array(fc.constantFrom("a", "b", "()"), { maxLength: 3 }),
  kind: fc.constantFrom("call", "call", "new", "set", "delete", "has"),
  n: fc.nat(2),
});
const program = fc.array(step, { maxLength: 12 });

const at = (d, path) => path.reduce((d, key) => key === "()" ? d.returnValue : d[key], d);

function play(steps, d = Dingus("d")) {
  for (const { path, kind, n } of steps) {
    const target = at(d, path);
    if (kind === "call") target(n);
    else if (kind === "new") new target(n);
    else if (kind === "set") target.x = n;
    else if (kind === "delete") delete target.x;
    else "x" in target;
  }
  return d;
}

describe("a deep copy", () => {
  it("goes on as the original would, and leaves the original alone", () => {
    holds(program, program, program, (shared, left, right) => {
      const original = play(shared);
      const copy = play(right, Dingus.deepCopy(original));
      play(left, original);
      const text = (d) => String(Dingus.history(d));
      assertEquals(text(original), text(play([...shared, ...left])));
      assertEquals(text(copy), text(play([...shared, ...right])));
    });
  });

  it("of any value equals it, and survives its being emptied", () => {
    const empty = (value) => {
      if (typeof value !== "object" || !value || ArrayBuffer.isView(value)) return;
      (value.clear ? [...value] : Object.values(value)).forEach(empty);
      value.clear?.();
      for (const key of Object.keys(value)) delete value[key];
    };
    holds(value, (value) => {
      const original = structuredClone(value);
      const copy = Dingus.deepCopy(original);
      empty(original);
      assert(isDeepStrictEqual(copy, value));
    });
  });
});

describe("the option copyArgs", () => {
  it("keeps what a getter gave of a private field", () => {
    class Row {
      #id = 1;
      table = "users";
      get id() {
        return this.#id;
      }
      renumber() {
        this.#id++;
      }
    }
    const [save, row] = [Dingus("save", {}, { copyArgs: true }), new Row()];
    save(row);
    row.renumber();
    save.assertCall(DontCare.having({ id: 1 }));
    save.assertCall(DontCare.where(({ id }) => id === 1));
    save.assertCall(new Row());
    save.assertNotCalledWith(DontCare.having({ id: 2 }));
  });

  it("keeps a FormData as it was", () => {
    const [send, sent, wanted] = [
      Dingus("send", {}, { copyArgs: true }),
      new FormData(),
      new FormData(),
    ];
    for (const form of [sent, wanted]) form.append("a", "1");
    send(sent);
    sent.append("b", "2");
    send.assertCall(wanted);
    send.assertNotCalledWith(sent);
  });
});
