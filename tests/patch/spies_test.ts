// @ts-nocheck: these tests act on any values.
import { afterEach, assert, assertEquals, assertInstanceOf, describe, it } from "../../deps.ts";
import { Dingus, patch, returner } from "../../mod.ts";

describe("a double of what is patched", () => {
  afterEach(() => patch.stopAll());

  it("is async where the real method is", () => {
    class Repo {
      async load() {}
    }
    for (const patcher of [patch.spy, patch, (...args) => patch(...args, returner())]) {
      patcher(Repo.prototype, "load");
      assertInstanceOf(Dingus.spec(Repo, { instance: true }).load(), Promise);
    }
  });
});

describe("a spy", () => {
  it("leaves no wrap where the code saves a value and assigns it back", () => {
    const real = () => 1;
    let held = real;
    const target = {
      api: { f: real },
      get f() {
        return held;
      },
      set f(value) {
        held = value;
      },
    };
    {
      using _f = patch.spy(target, "f");
      using _api = patch.spy(target, "api");
      for (const owner of [target, target.api]) {
        const saved = owner.f;
        owner.f = () => 2;
        assertEquals(owner.f(), 2);
        owner.f = saved;
      }
    }
    assert(target.f === real && target.api.f === real);
  });
});
