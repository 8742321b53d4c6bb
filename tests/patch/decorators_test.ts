// @ts-nocheck: a decorated method takes one argument more than its callers pass.
// Node can't parse decorators, so only Deno and Bun run this file.
import { assertEquals, assertThrows, describe, it } from "../../deps.ts";
import { isolate, patch } from "../../mod.ts";
import { project } from "../support/project.ts";

describe("a patch as a decorator", () => {
  const target = { a: "real", b: "real" };

  it("is in force round each call of a method, innermost argument first", async () => {
    class Suite {
      @patch(target, "a", "A")
      @patch(target, "b", "B")
      async run(...args) {
        await null;
        return [this, args, { ...target }];
      }
    }
    const suite = new Suite();
    assertEquals(target, { a: "real", b: "real" });
    assertEquals(await suite.run(1), [suite, ["B", "A", 1], { a: "A", b: "B" }]);
    assertEquals(target, { a: "real", b: "real" });
  });

  it("wraps a class's methods that start with testPrefix, leaving its base class alone", () => {
    class Base {
      testInherited() {
        return target.a;
      }
    }
    @patch(target, "a", "A")
    class Suite extends Base {
      testOwn(a) {
        return [a, target.a];
      }
      helper() {
        return target.a;
      }
    }
    const suite = new Suite();
    assertEquals([suite.testOwn(), suite.testInherited()], [["A", "A"], "A"]);
    assertEquals([suite.helper(), new Base().testInherited()], ["real", "real"]);
  });

  it("follows another testPrefix", () => {
    using _prefix = patch(patch, "testPrefix", "should");
    @patch(target, "a", "A")
    class Suite {
      shouldSee(a) {
        return a;
      }
      testSee(a) {
        return a;
      }
    }
    assertEquals([new Suite().shouldSee(), new Suite().testSee()], ["A", undefined]);
  });

  it("refuses a field, and is undone all the same", () => {
    const declare = () =>
      class {
        @patch(target, "a", "A")
        field;
      };
    assertThrows(declare, TypeError, "method or class");
    assertEquals(target.a, "real");
  });
});

describe("a decorator that is replaced", () => {
  it("is recorded, and leaves the subject's class and members real", async () => {
    using files = project({
      "subject.ts": `import { Injectable, Log as Traced, http } from "./framework.ts";
        @Injectable({ id: 1 }) export class Service { @Traced @http.Get() run() { return 1; } }`,
    });
    const { module, imports } = await isolate.module(files.url("subject.ts"));
    assertEquals(new module.Service().run(), 1);
    imports["./framework.ts"].Injectable.assertCalledOnceWith({ id: 1 });
    imports["./framework.ts"].Log.assertCalledOnce();
  });
});
