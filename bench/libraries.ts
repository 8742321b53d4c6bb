/** How each library does the jobs, written as its own users would. */
import { createRequire } from "node:module";

// deno-lint-ignore no-explicit-any
type Any = any;

export interface Library {
  /** Makes a double with the method `a`. */
  one(): Any;

  /** Makes a double, sets one answer, gives it to `use`, and asserts three things. */
  whole?(use: (double: Any) => void): void;
  /** Asserts that some call of `double.a` was given `row`. */
  assertCall?(double: Any, row: object): void;
}

const ofFunctions = (fn: () => Any): Library => ({ one: () => ({ a: fn() }) });

function likeJest({ fn }: Any, expect: Any): Library {
  return {
    ...ofFunctions(() => fn()),

    whole(use): void {
      const db = { find: fn(), save: fn(), log: fn() };
      db.find.mockReturnValue(7);
      use(db);
      expect(db.find).toHaveBeenCalledWith("bob");
      expect(db.save).toHaveBeenLastCalledWith({ id: 7, name: "bob" });
      expect(db.log).toHaveBeenCalledTimes(2);
    },
    assertCall: (double, row) => expect(double.a).toHaveBeenCalledWith(row),
  };
}

function ofDingus({ Dingus }: Any): Library {
  return {
    one: () => Dingus(),
    whole(use): void {
      const db = Dingus();
      db.find.returnValue = 7;
      use(db);
      db.find.assertCall("bob");
      db.save.assertCalledWith({ id: 7, name: "bob" });
      db.log.assertCalledTimes(2);
    },
    assertCall: (double, row) => double.a.assertCall(row),
  };
}

/** By `require`, since Bun answers an import of this name with its own. */
const jestExpect = (): Any => createRequire(import.meta.url)("expect").expect;

/** Vitest's `expect`, put together as Vitest does it. */
async function vitestExpect(): Promise<Any> {
  const [chai, vitest] = await Promise.all([import("chai"), import("@vitest/expect")]) as Any[];
  for (const name of ["JestExtend", "JestChaiExpect", "JestAsymmetricMatchers"]) {
    chai.use(vitest[name]);
  }
  return chai.expect;
}

/** By name: the specifier to import, and what to make of the module. */
export const LIBRARIES: Record<string, [string, (module: Any) => Library | Promise<Library>]> = {
  "Dingus": ["../mod.ts", ofDingus],
  "@vitest/spy": ["@vitest/spy", async (module) => likeJest(module, await vitestExpect())],
  "jest-mock": ["jest-mock", (module) => likeJest(module, jestExpect())],
  "sinon": ["sinon", ({ default: sinon }) => ofFunctions(() => sinon.stub())],
  "bun:test": ["bun:test", ({ mock, expect }) => likeJest({ fn: mock }, expect)],
};
