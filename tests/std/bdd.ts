/** The part of `@std/testing/bdd` that the tests use, over the runtime's own runner. */
import { builtin } from "./builtin.ts";

type Body = () => void | Promise<void>;
interface Runner {
  describe(name: string, body: () => void): void;
  it(name: string, body: Body): void;
  afterEach(body: Body): void;
}

const runner: Runner = builtin("Bun" in globalThis ? "bun:test" : "node:test");

/** For Deno 2.5, whose `node:test` has no `afterEach`, and runs a group's tests all at once. */
function overDenoTest(): Runner {
  let group = { name: "", hooks: [] as Body[] };
  return {
    afterEach: (hook) => void group.hooks.push(hook),
    describe(name, body): void {
      const outer = group;
      group = { name: `${outer.name}${name} > `, hooks: [...outer.hooks] };
      body();
      group = outer;
    },
    it(name, body): void {
      const { hooks } = group;
      Reflect.get(globalThis, "Deno").test(group.name + name, async () => {
        try {
          await body();
        } finally {
          for (const hook of hooks) await hook();
        }
      });
    },
  };
}

export const { describe, it, afterEach } = "afterEach" in runner ? runner : overDenoTest();
