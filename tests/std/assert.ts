/** The part of `@std/assert` that the tests use, with its signatures, over `node:assert`. */
import { builtin } from "./builtin.ts";

const check = builtin("node:assert/strict");

// deno-lint-ignore no-explicit-any
type ErrorClass<E extends Error> = abstract new (...args: any[]) => E;

function fail(message: string): never {
  throw new check.AssertionError({ message });
}

export function assert(value: unknown, message = "Expected a truthy value"): asserts value {
  if (!value) fail(message);
}

export function assertFalse(value: unknown, message = "Expected a falsy value"): void {
  if (value) fail(message);
}

// Some versions of `node:assert` refuse an explicit `undefined` as the message.
const optional = (message?: string): [string?] => message === undefined ? [] : [message];

export function assertEquals<T>(actual: T, expected: T, message?: string): void {
  check.deepEqual(actual, expected, ...optional(message));
}

export function assertStrictEquals<T>(actual: unknown, expected: T, message?: string): void {
  check.equal(actual, expected, ...optional(message));
}

export function assertNotStrictEquals<T>(actual: T, expected: T, message?: string): void {
  check.notEqual(actual, expected, ...optional(message));
}

export function assertMatch(actual: string, expected: RegExp, message?: string): void {
  check.match(actual, expected, ...optional(message));
}

export function assertStringIncludes(actual: string, expected: string, message?: string): void {
  if (!actual.includes(expected)) fail(message ?? `Expected "${expected}" within:\n${actual}`);
}

// deno-lint-ignore no-explicit-any
export function assertInstanceOf<T extends abstract new (...args: any[]) => any>(
  actual: unknown,
  type: T,
  message?: string,
): asserts actual is InstanceType<T> {
  if (!(actual instanceof type)) fail(message ?? `Expected a ${type.name}, but got ${actual}`);
}

function checkError<E extends Error>(error: unknown, type?: ErrorClass<E>, includes = ""): E {
  if (type) {
    assertInstanceOf(error, type);
    assertStringIncludes(error.message, includes);
  }
  return error as E;
}

export function assertThrows<E extends Error = Error>(
  work: () => unknown,
  type?: ErrorClass<E>,
  includes?: string,
): E {
  try {
    work();
  } catch (error) {
    return checkError(error, type, includes);
  }
  fail(`Expected this to throw: ${work}`);
}

/** As in std, a function that throws instead of rejecting is a failure. */
export function assertRejects<E extends Error = Error>(
  work: () => PromiseLike<unknown>,
  type?: ErrorClass<E>,
  includes?: string,
): Promise<E> {
  return Promise.resolve(work()).then(
    () => fail(`Expected this to reject: ${work}`),
    (error) => checkError(error, type, includes),
  );
}
