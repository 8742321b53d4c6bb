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

describe("a member that changes while it is patched", () => {
  it("is the real one for a spy, once the patch below that stops", () => {
    const real = { f: () => "real" }, fake = patch(real, "f", () => "fake");
    using spy = patch.spy(real, "f");
    assertEquals(real.f(), "fake");
    fake.stop();
    assertEquals([real.f(), spy.callCount], ["real", 2]);
  });

  it("gets its value back though its object is sealed, own or inherited", () => {
    for (const real of [{ f: isNaN, n: 1 }, Object.create({ f: isNaN, n: 1 })]) {
      const both = patch.multiple(real, { f: Dingus.DEFAULT, n: 2 });
      Object.seal(real);
      both.stop();
      assertEquals([real.f, real.n], [isNaN, 1]);
    }
  });
});
