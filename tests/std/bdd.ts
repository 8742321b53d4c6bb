/** The part of `@std/testing/bdd` that the tests use, over the runtime's own runner. */
import { builtin } from "./builtin.ts";

type Body = () => void | Promise<void>;
interface Runner {
  describe(name: string, body: () => void): void;
  it(name: string, body: Body): void;
  afterEach(body: Body): void;
}

const runner: Runner = builtin("Bun" in globalThis ? "bun:test" : "node:test");

export const { describe, it, afterEach } = runner;
