// @ts-nocheck: these tests compare any values.
import { readFileSync } from "node:fs";
import fc from "fast-check";
import {
  assert,
  assertEquals,
  assertFalse,
  assertMatch,
  assertThrows,
  describe,
  it,
} from "../../deps.ts";
import { Dingus, DontCare, like, patch, returner } from "../../mod.ts";
import { graphOf, HOLDERS } from "../support/graphs.js";
import { failure } from "../support/failure.ts";
import { realisticFailures } from "../support/failures.js";

function messageFor(wanted, ...calls) {
  const f = Dingus("f");
  for (const actual of calls) f(actual);
  return failure(() => f.assertCall(wanted));
}
const marksIn = (message) =>
  (message.match(/^[-+] .*/gm) ?? []).map((line) => line.replace(/ +/, ""));
const range = (length, make) => Array.from({ length }, (_, i) => make(i));

describe("a realistic failure", () => {
  const any = (type) => DontCare.where((value) => Object(value) instanceof type, type.name);
  const text = readFileSync(new URL("../support/failures.txt", import.meta.url), "utf8");
  const cases = realisticFailures({ having: DontCare.having, any });
  for (const [name, [calls, wanted]] of Object.entries(cases)) {
    it(`reads as in failures.txt: ${name}`, () => {
      const f = Dingus("f");
      for (const args of calls) f(...args);
      const shown = text.split(`## ${name}\n`)[1].split("\n\n")[0].trimEnd();
      assertEquals(failure(() => f.assertCall(...wanted)), shown);
    });
  }
});

describe("a diff", () => {
  // Each leaf is a word of its own. Those that a change brings in or takes out start with "bad".
  const { tree } = fc.letrec((tie) => ({
    tree: fc.oneof(
      { maxDepth: 3 },
      fc.constantFrom("same", "same", "same", "matcher", "changed", "added", "removed"),
      fc.tuple(
        fc.constantFrom("list", "object", "map", "having"),
        fc.array(tie("tree"), { maxLength: 4 }),
      ),
    ),
  }));
  const NONE = Symbol();
  function build(node, bad, next = { id: 0 }) {
    const id = next.id++;
    const [good, word] = [`good${id}.`, (side) => (bad.push(`bad${side}${id}.`), bad.at(-1))];
    if (node === "same") return [good, good];
    if (node === "matcher") return [DontCare.where((value) => value === good, good), good];
    if (typeof node === "string") {
      return [node === "added" ? NONE : word("W"), node === "removed" ? NONE : word("A")];
    }
    const [kind, parts] = node;
    // A key of its own tells a container from its neighbours.
    const pairs = parts.filter((part) => kind !== "having" || part !== "added")
      .filter((part) => kind !== "list" || typeof part === "string")
      .map((part) => build(part, bad, next));
    return [0, 1].map((side) => {
      const entries = pairs.map((pair, at) => [`k${at}`, pair[side]]).filter(([, v]) => v !== NONE);
      if (kind === "list") return entries.map(([, value]) => value);
      if (kind === "map") return new Map(entries);
      const object = Object.fromEntries(entries);
      return kind !== "having"
        ? object
        : side
        ? { ...object, more: good }
        : DontCare.having(object);
    });
  }

  it("marks each difference of a failed match, and nothing that matches", () => {
    let failures = 0;
    const property = fc.property(fc.array(tree, { maxLength: 4 }), (parts) => {
      const bad = [];
      const [wanted, actual] = build(["object", ["changed", ...parts]], bad);
      fc.pre(bad.length > 2 && bad.length <= 30);
      const f = Dingus("f");
      f(actual);
      const checks = [() => f.assertCall(wanted), () => like.assert(f, (f) => f(wanted))];
      for (const marks of checks.map((check) => marksIn(failure(check)).join("\n"))) {
        assertEquals(marks.match(/good\d+/g), null);
        assertEquals(marks.match(/bad[WA]\d+\./g).sort(), bad.toSorted());
      }
      failures++;
    });
    fc.assert(property, { seed: 20261221, numRuns: 400 });
    assertEquals(failures, 400);
  });

  it("shows something for any two values that don't match", () => {
    const value = fc.anything({
      withDate: true,
      withMap: true,
      withSet: true,
      withTypedArray: true,
      withSparseArray: true,
      withBoxedValues: true,
      maxKeys: 3,
    });
    const property = fc.property(value, value, (wanted, actual) => {
      const f = Dingus("f");
      f([actual], 1);
      fc.pre(!f.calls("()", [wanted], 1).length);
      assertMatch(failure(() => f.assertCall([wanted], 1)), /^[-+] |^Argument 1 differs/m);
    });
    fc.assert(property, { seed: 20261221, numRuns: 1000 });
  });

  it("marks as few items as a search of every alignment would", () => {
    const common = ([a, ...as], [b, ...bs], left = [a, ...as], right = [b, ...bs]) =>
      a === undefined || b === undefined
        ? 0
        : a === b
        ? 1 + common(as, bs)
        : Math.max(common(as, right), common(left, bs));
    const list = fc.array(fc.nat(2), { maxLength: 7 });
    const property = fc.property(list, list, (wanted, actual) => {
      const marks = marksIn(messageFor({ list: wanted, a: 1, b: 1 }, { list: actual, a: 2, b: 2 }));
      assertEquals(marks.length - 4, wanted.length + actual.length - 2 * common(wanted, actual));
    });
    fc.assert(property, { seed: 20261221, numRuns: 500 });
  });

  it("is of the call with the fewest differences at any depth", () => {
    const wanted = { user: { a: 1, b: 1, c: 1 }, x: 1, y: 1 };
    const calls = [{ ...wanted, x: 2, y: 2 }, { ...wanted, user: { a: 2, b: 2, c: 2 } }, undefined];
    assertMatch(messageFor(wanted, ...calls), /nearest of 3 is call 1, which has 2 differences/);
  });

  it("spells out what can't be seen", () => {
    assertMatch(messageFor("10 kg", "10\u00a0kg"), /wanted "10 kg", got "10\\u00a0kg"/);
    assertMatch(messageFor("\u00e9", "e\u0301"), /wanted "\\u00e9", got "e\\u0301"/);
    assertEquals(marksIn(messageFor("a\nb\nc\nd", "a \nb\r\nc\nd\n")), [
      "-1 | a",
      "+1 | a·",
      "-2 | b",
      "+2 | b\\r",
      "+5 | (empty line)",
    ]);
  });

  it("goes into the arguments of a distinct result, and a write in like", () => {
    const [sdk, d] = [Dingus("sdk", {}, { distinct: true }), Dingus("d")];
    const both = ["-a: 1,", "+a: 2,", "-b: 1,", "+b: 2,"];
    assertEquals(marksIn(messageFor(sdk.put({ a: 1, b: 1 }), sdk.put({ a: 2, b: 2 }))), both);
    d.config = { a: 2, b: 2 };
    assertEquals(marksIn(failure(() => like.assert(d, (d) => d.config = { a: 1, b: 1 }))), both);
  });

  it("marks no call that like's options allow", () => {
    const d = Dingus("d");
    d.open(), d.read(1), d.close();
    for (const options of [{ partial: true }, { consecutive: true }]) {
      const message = failure(() => like.assert(d, (d) => d.read(2), options));
      assertEquals(marksIn(message), ["-d.read(2)", "+d.read(1)"]);
    }
  });

  it("stays short for megabytes of data, and for any depth", () => {
    const nest = (leaf) => range(5000, () => 0).reduce((inner) => ({ inner }), leaf);
    const makers = [
      (n) => range(100_000, (i) => i * n),
      (n) => range(20_000, (id) => ({ id, n })),
      (n) => new Set(range(20_000, (i) => `${i}:${n}`)),
      (n) => new Uint8Array(3_000_000).fill(n),
      (n) => range(100_000, (i) => `line ${i} ${n}`).join("\n"),
      (n) => "x".repeat(3_000_000) + n,
      nest,
    ];
    for (const make of makers) {
      const message = messageFor(make(1), make(2));
      assert(marksIn(message).length && message.length < 8000, message.slice(0, 500));
    }
  });

  it("is not built by a check that holds", () => {
    const f = Dingus("f");
    f(1);
    const [predicate, toString] = [returner(true), patch.spy(Function.prototype, "toString")];
    f.assertCall(DontCare.where(predicate));
    toString.stop();
    assertEquals([predicate.callCount, toString.callCount], [1, 0]);
  });
});

describe("a name in a message", () => {
  it("is the patch's for an unnamed dingus, and a history stays as it is", () => {
    const shell = { spawn() {} };
    using spawn = patch(shell, "spawn", returner());
    shell.spawn("ls");
    assertMatch(failure(() => spawn.assertNotCalled()), /^spawn was called/);
    assertEquals(String(Dingus.history(spawn)), 'dingus("ls")');
  });

  it("is a predicate's label, name or source, and a history stays as it is", () => {
    const matchers = [
      DontCare.where(isNaN, "a number"),
      DontCare.where(isNaN),
      DontCare.where((n) => n > 1),
    ];
    assertMatch(
      matchers.join(" "),
      /^DontCare.where\(a number\) DontCare.where\(isNaN\) .*n ?> ?1\)$/,
    );
    const f = Dingus("f");
    f(DontCare.having({ n: matchers[1], s: "\u00a0" }));
    assertEquals(
      String(Dingus.history(f)),
      'f(DontCare.having({ n: DontCare.where([Function isNaN]), s: "\u00a0" }))',
    );
    assertThrows(() => DontCare.where(isNaN, {}), TypeError, "label");
  });
});

describe("DontCare.same", () => {
  it("matches that very value, even where arguments are copied", () => {
    for (const copyArgs of [false, true]) {
      const [f, socket] = [Dingus("f", {}, { copyArgs }), {}];
      f({ socket });
      f.assertCall({ socket: DontCare.same(socket) });
      f.assertNotCalledWith({ socket: DontCare.same({}) });
    }
  });
});

describe("Dingus.locations", () => {
  it("shows where a call was made only if it was on then, and changes no record", () => {
    const [traced, plain] = [Dingus("f"), Dingus("f")];
    {
      using _on = patch(Dingus, "locations", true);
      traced(1);
    }
    plain(1);
    for (const check of [(f) => f.assertNotCalled(), (f) => like.assert(f, () => {})]) {
      assertMatch(failure(() => check(traced)), /f\(1\) {2}at .*differences_test\.ts:\d+$/);
      assertFalse(failure(() => check(plain)).includes(" at "));
    }
    assertEquals(Object.keys(traced.calls[0]), Object.keys(plain.calls[0]));
  });
});

describe("a call that is only listed", () => {
  it("shows what can't be seen too, though its history doesn't", () => {
    const weigh = Dingus("weigh");
    weigh("10\u00a0kg");
    assertEquals(
      failure(() => weigh.assertNotCalled()).split("\n").at(-1),
      '  > weigh("10\\u00a0kg")',
    );
    assertEquals(`${Dingus.history(weigh)}`, 'weigh("10\u00a0kg")');
  });
});

describe("objects that all hold one another", () => {
  for (const [name, hold] of Object.entries(HOLDERS)) {
    it(`in a ${name} get a verdict, and a diff of the one that differs`, () => {
      for (const hasIds of [true, false]) {
        const f = Dingus("f");
        f(graphOf(30, hold, { odd: 27, hasIds }));
        f.assertCall(graphOf(30, hold, { odd: 27, hasIds }));
        const message = failure(() => f.assertCall(graphOf(30, hold, { hasIds })));
        if (hasIds) assertMatch(message, /1 difference [^]*name: "odd"|cut short/);
      }
    });
  }

  it("say so where the search ends early, at the same step each time", () => {
    const f = Dingus("f");
    for (let n = 0; n < 600; n++) f(Array.from({ length: 200 }, (_, at) => at ? at : -n));
    const wanted = Array.from({ length: 200 }, (_, at) => at || "first");
    const [message, again] = [1, 2].map(() => failure(() => f.assertCall(wanted)));
    assertMatch(message, /cut short, after the last \d+/);
    assertEquals(again, message);
  });
});
