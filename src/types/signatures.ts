// Works out what a real function takes and gives, and where matchers may stand in its arguments.

import type { Matcher } from "./dont_care.ts";
import type { DistinctMark, Scalar } from "./inference.ts";
import type { Any, Class, DefaultSymbol, Fn, PHANTOM } from "./basic.ts";

/**
 * @internal `[args, result]` for each of the last twelve overloads. TypeScript can't infer them
 * all.
 */
// deno-fmt-ignore
type Overloads<F> = F extends {
  (...a: infer A1): infer R1; (...a: infer A2): infer R2; (...a: infer A3): infer R3;
  (...a: infer A4): infer R4; (...a: infer A5): infer R5; (...a: infer A6): infer R6;
  (...a: infer A7): infer R7; (...a: infer A8): infer R8; (...a: infer A9): infer R9;
  (...a: infer Aa): infer Ra; (...a: infer Ab): infer Rb; (...a: infer Ac): infer Rc;
} ? | [A1, R1] | [A2, R2] | [A3, R3] | [A4, R4] | [A5, R5] | [A6, R6]
    | [A7, R7] | [A8, R8] | [A9, R9] | [Aa, Ra] | [Ab, Rb] | [Ac, Rc]
  : OneSignature<F>;
/**
 * @internal For a generic function that fits no list of overloads, such as a method of Prisma's.
 */
type OneSignature<F> = F extends (...args: infer A) => infer R ? [A, R]
  : F extends Fn ? [Any[], Any]
  : never;
/** @internal The same for `new`. */
// deno-fmt-ignore
type Constructors<C> = C extends {
  new (...a: infer A1): infer R1; new (...a: infer A2): infer R2; new (...a: infer A3): infer R3;
  new (...a: infer A4): infer R4; new (...a: infer A5): infer R5; new (...a: infer A6): infer R6;
} ? [A1, R1] | [A2, R2] | [A3, R3] | [A4, R4] | [A5, R5] | [A6, R6]
  : C extends abstract new (...a: infer A) => infer R ? [A, R] : never;
/** @internal Every way of calling `T`. */
export type Signature<T> = unknown extends T ? [Any[], Any] : Overloads<T> | Constructors<T>;
/** @internal The argument lists that `T` takes. */
export type Args<T> = Extract<Signature<T>[0], unknown[]>;
/**
 * @internal A list that takes anything in its `never` places. A generic `where(column: keyof Row)` has
 * such a place once `Row` stands for every table.
 */
export type Opened<A> = A extends [never, ...unknown[]] | [unknown, never, ...unknown[]]
  ? { [K in keyof A]: [A[K]] extends [never] ? Any : A[K] }
  : A;
/** @internal What calling `T` gives. */
export type Returned<T> = Signature<T>[1];
/** @internal What a test may tell `T` to give. `await` accepts a bare value for a promise. */
export type AllowedResult<T> = Returned<T> | Resolved<T>;
/** @internal What a promise of `T`'s may hold. */
export type Resolved<T> =
  | Awaited<Returned<T>>
  | ItemsFor<Awaited<Returned<T>>>
  | RowsFor<T>
  | DefaultSymbol;
/** @internal Any rows, where the caller says what those are, as in ``sql<User[]>`…` ``. */
type RowsFor<T> = T extends (...args: never) => PromiseLike<RestMatcher[]> ? readonly object[]
  : never;

/** @internal Where code gets a stream, such as an LLM's answer, `for await` takes any iterable. */
export type ItemsFor<R> = R extends AsyncIterable<infer E> | AsyncIterator<infer E>
  ? AsyncIterable<SomeData<E>> | Iterable<SomeData<E>>
  : never;
/** @internal A `T` that may lack keys at any depth. A function has no parts. */
export type SomeData<T> =
  | T
  | (T extends Fn | Class | Scalar ? never
    : T extends readonly (infer E)[] ? readonly SomeData<E>[]
    : T extends object ? { [K in keyof T]?: SomeData<T[K]> }
    : never);
/** @internal The keys of `T` that can be called. */
export type MethodKey<T> = keyof {
  [K in keyof T as [Extract<T[K], Fn | Class>] extends [never] ? never : K]: K;
};

/** @internal The type of `DontCare.rest`. */
export interface RestMatcher {
  readonly [PHANTOM]: "rest";
}
/** @internal A `T` with matchers allowed at any depth. For `never`, see `Opened`. */
type Wanted<T> = unknown extends T ? unknown
  : [T] extends [never] ? unknown
  : Fits<T> | T | WantedParts<T>;
/** @internal Any matcher that fits a `T`. One name for all kinds keeps a compiler's errors short. */
type Fits<T> = Matcher<T> | StdMatcher;

/** @internal A matcher of `@std/expect`, as opposed to a value with an `equals`, such as a Buffer. */
interface StdMatcher {
  equals(actual: never): boolean;
  length?: never;
  toJSON?: never;
}

/** @internal The parts of a `T`, each of which may be a matcher. */
type WantedParts<T> = T extends Fn | Class ? never
  : T extends readonly [unknown, ...unknown[]] ? Readonly<Pattern<[...T]>>
  : T extends readonly (infer E)[] ? readonly (Wanted<E> | RestMatcher)[]
  : T extends ReadonlyMap<infer K, infer V> ? ReadonlyMap<Wanted<K>, Wanted<V>>
  : T extends ReadonlySet<infer E> ? ReadonlySet<Wanted<E>>
  : T extends object ? { [K in keyof T]: Wanted<T[K]> } | DistinctMark
  : never;
/** @internal An argument list with matchers, or its start followed by `DontCare.rest`. */
export type Pattern<A extends unknown[]> =
  | { [K in keyof A]: Wanted<A[K]> }
  | PatternWithRest<A>;
/**
 * @internal The first few of the arguments `A`, and then `DontCare.rest`. The last argument's type
 * stands beside that, so that a compiler's error names it.
 */
type PatternWithRest<A> = A extends [] ? [RestMatcher]
  : [Required<A>, A] extends [[infer Given, ...infer Later], [unknown?, ...infer More]] ?
      | [RestMatcher | (Later extends [] ? Wanted<Given> : never)]
      | [Wanted<Given> | Extract<A[0 & keyof A], undefined>, ...PatternWithRest<More>]
  : A extends (infer E)[] ? [...Wanted<E>[], RestMatcher]
  : never;
/** @internal Some keys of `T`. */
export type SomeOf<T> = unknown extends T ? object
  : T extends object ? { [K in keyof T]?: Wanted<T[K]> }
  : never;
