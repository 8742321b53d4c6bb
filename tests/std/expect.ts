/**
 * Stands in for `@std/expect` 1.0, which is on JSR alone. It keeps to that one in each point that the
 * library meets: how a matcher is made and typed, and what a matcher of `expect.extend` is given.
 */
// deno-lint-ignore-file no-explicit-any

/** Only instances of this class count as matchers, and they have no `asymmetricMatch`. */
abstract class AsymmetricMatcher<T> {
  protected value: T;
  protected inverse: boolean;
  constructor(value: T, inverse = false) {
    [this.value, this.inverse] = [value, inverse];
  }
  abstract equals(other: unknown): boolean;
}
class Any extends AsymmetricMatcher<any> {
  equals(other: unknown): boolean {
    return other !== undefined && Object(other) instanceof this.value;
  }
}
class StringContaining extends AsymmetricMatcher<string> {
  equals(other: string): boolean {
    return (typeof other === "string" && other.includes(this.value)) !== this.inverse;
  }
}
/** It has a private field, so a copy of it doesn't work. */
class CloseTo extends AsymmetricMatcher<number> {
  readonly #margin = 0.005;
  equals(other: number): boolean {
    return typeof other === "number" && Math.abs(other - this.value) < this.#margin;
  }
}
/** It throws at `null` and `undefined`, and passes no tester on. */
class ObjectContaining extends AsymmetricMatcher<Record<string, unknown>> {
  equals(other: Record<string, unknown>): boolean {
    return Object.entries(this.value).every(([key, part]) =>
      Object.hasOwn(other, key) && equal(part, other[key])
    );
  }
}

type Tester = (a: any, b: any) => boolean | undefined;

/** Matchers come before testers. A key that is `undefined` counts as absent, in an array too. */
function equal(a: any, b: any, options: { customTesters?: Tester[] } = {}): boolean {
  const [matcher, other] = a instanceof AsymmetricMatcher ? [a, b] : [b, a];
  if (matcher instanceof AsymmetricMatcher) return matcher.equals(other);
  const verdicts = options.customTesters?.map((tester) => tester(a, b)) ?? [];
  const areObjects = [a, b].every((value) => typeof value === "object" && value !== null);
  return verdicts.find((verdict) => verdict !== undefined) ??
    (areObjects
      ? Object.keys({ ...a, ...b }).every((key) => equal(a[key], b[key], options))
      : Object.is(a, b));
}

/** A name that it doesn't list can't be called, until the test declares that. */
export interface Expected {
  not: Expected;
  toHaveBeenCalledWith(...args: unknown[]): void;
  [name: string]: unknown;
}
type Added = Record<
  string,
  (context: object, ...args: any[]) => { pass: boolean; message(): string }
>;
let added: Added = {};

function expectation(value: unknown, customMessage: string | undefined, isNot: boolean): Expected {
  return new Proxy({} as Expected, {
    get: (_, name: string) =>
      name === "not" ? expectation(value, customMessage, !isNot) : (...args: unknown[]) => {
        // The context comes first, and there is no `this`.
        const matcher = added[name]!;
        const { pass, message } = matcher(
          { value, equal, isNot, customMessage, customTesters: [] },
          ...args,
        );
        if (pass === isNot) throw Object.assign(new Error(message()), { name: "AssertionError" });
      },
  });
}

export const expect = Object.assign(
  (value: unknown, customMessage?: string): Expected => expectation(value, customMessage, false),
  {
    extend: (matchers: Added): void => void (added = { ...added, ...matchers }),
    any: (type: unknown): Any => new Any(type),
    closeTo: (value: number): CloseTo => new CloseTo(value),
    objectContaining: (keys: Record<string, unknown>): ObjectContaining =>
      new ObjectContaining(keys),
    stringContaining: (text: string): StringContaining => new StringContaining(text),
    not: { stringContaining: (text: string): StringContaining => new StringContaining(text, true) },
  },
);
