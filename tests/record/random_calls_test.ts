// @ts-nocheck: these tests act on random values.
import { isDeepStrictEqual } from "node:util";
import fc from "fast-check";
import { assert, assertEquals, assertFalse, describe, it } from "../../deps.ts";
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

// A step goes down a path, where "()" is the result of a call, and does one thing there.
const step = fc.record({
  path: fc.array(fc.constantFrom("a", "b", "()"), { maxLength: 3 }),
  kind: fc.constantFrom("call", "call", "new", "set", "delete", "has"),
  n: fc.nat(2),
});
const program = fc.array(step, { maxLength: 12 });
const calls = fc.array(step.map((s) => ({ ...s, kind: "call" })), { minLength: 1, maxLength: 8 });

const at = (d, path) => path.reduce((d, key) => key === "()" ? d.returnValue : d[key], d);
const spell = (path) => path.join(".").replaceAll(".()", "()");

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
const isCall = ({ kind }) => kind === "call" || kind === "new";

describe("the record of a random program", () => {
  it("is what a plain list would hold, before and after a reset", () => {
    holds(program, step, program, (before, { path: reset }, after) => {
      const d = play(before);
      const live = d.calls;
      live.length;
      Dingus.reset(at(d, reset));
      play(after, d);
      const kept = before.filter(({ path }) => reset.some((key, i) => path[i] !== key));
      const model = [...kept, ...after];
      assertEquals(
        [...Dingus.history(d)],
        model.map((step) => ({
          kind: step.kind,
          path: spell(isCall(step) ? step.path : [...step.path, "x"]),
          args: isCall(step) || step.kind === "set" ? [step.n] : [],
        })),
      );
      const direct = model.filter(isCall).filter(({ path }) => /^[ab]?$/.test(path.join("")));
      assertEquals(
        live.map(({ name, args }) => [name, ...args]),
        direct.map(({ path, n }) => [path[0] ?? "()", n]),
      );
      assertEquals(d.a.callCount, direct.filter(({ path }) => path[0] === "a").length);
    });
  });
});

describe("a random program", () => {
  it("is like its replay", () => {
    holds(program, (steps) => assert(like(play(steps), (d) => play(steps, d))));
  });

  it("is unlike any mutation of its calls", () => {
    holds(calls, fc.nat(), fc.nat(), (steps, i, j) => {
      [i, j] = [i % steps.length, j % steps.length];
      const mutants = [
        steps.toSpliced(i, 1),
        steps.toSpliced(j, 0, steps[i]),
        steps.with(i, { ...steps[i], n: 9 }),
        steps.with(i, { ...steps[i], kind: "new" }),
        steps.with(i, { ...steps[i], path: [...steps[i].path, "()"] }),
        steps.with(i, steps[j]).with(j, steps[i]),
      ];
      for (const mutant of mutants.filter((mutant) => !isDeepStrictEqual(mutant, steps))) {
        assertFalse(like(play(steps), play(mutant)) || like(play(mutant), play(steps)));
      }
    });
  });

  it("fits a pattern with anyOrder exactly when a search of every pairing does", () => {
    const list = (item) => fc.array(fc.tuple(item, item), { minLength: 1, maxLength: 5 });
    const pairs = ([first, ...rest], got) =>
      !first ||
      got.some((args, i) =>
        first.every((n, k) => n === DontCare || n === args[k]) && pairs(rest, got.toSpliced(i, 1))
      );
    holds(list(fc.constantFrom(0, 1, DontCare)), list(fc.nat(1)), (wanted, got) => {
      const [actual, expected] = Dingus.many(2);
      for (const args of got) actual(...args);
      for (const args of wanted) expected(...args);
      assertEquals(like(actual, expected, { anyOrder: true, partial: true }), pairs(wanted, got));
    });
  });
});

describe("the answers of a random program", () => {
  const act = fc.record({
    kind: fc.constantFrom("call", "call", "call", "verb", "once", "value", "effect", "reset"),
    verb: fc.constantFrom("returns", "throws", "runs"),
    only: fc.constantFrom(undefined, 0, 1),
    arg: fc.nat(1),
  });

  /** What should happen, kept in plain lists. */
  function model() {
    let [standing, rules, queue] = [{}, [], []];
    return ({ kind, verb, only, arg }, id) => {
      const made = { only, outcome: verb === "throws" ? `threw ${id}` : id, isVerb: true };
      const fits = ({ only }) => only === undefined || only === arg;
      const kept = standing.isVerb ? {} : standing;
      if (kind === "reset") [standing, rules, queue] = [{}, [], []];
      else if (kind === "once") queue.push(made);
      else if (kind === "value") standing = { ...kept, value: id };
      else if (kind === "effect") standing = { ...kept, outcome: id };
      else if (kind === "verb") only === undefined ? standing = made : rules.unshift(made);
      else {
        const answer = queue.find(fits) ?? rules.find(fits) ?? standing;
        queue = queue.filter((other) => other !== answer);
        return answer.outcome ?? answer.value ?? "usual";
      }
    };
  }

  function perform(f, { kind, verb, only, arg }, id) {
    const answers = () => only === undefined ? Dingus.answer(f) : Dingus.when(f, only);
    const given = verb === "runs" ? () => id : id;
    if (kind === "reset") Dingus.reset(f, { answers: true });
    else if (kind === "once") answers().once[verb](given);
    else if (kind === "value") f.returnValue = id;
    else if (kind === "effect") f.sideEffect = () => id;
    else if (kind === "verb") answers()[verb](given);
    else {
      try {
        const result = f(arg);
        return result instanceof Dingus ? "usual" : result;
      } catch (error) {
        return `threw ${error}`;
      }
    }
  }

  it("are what plain lists would give", () => {
    holds(fc.array(act, { minLength: 10, maxLength: 30 }), (acts) => {
      const f = Dingus();
      assertEquals(acts.map((act, id) => perform(f, act, id)), acts.map(model()));
    });
  });
});
