// Works out the types of a dingus's members, results and answers from the type of the real thing.

import type { Dingus } from "./controls.ts";
import type { PatchOptions } from "./patch.ts";
import type {
  AllowedResult,
  Args,
  ItemsFor,
  MethodKey,
  Opened,
  Pattern,
  Returned,
  Signature,
  SomeData,
} from "./signatures.ts";
import type { Any, Class, DefaultSymbol, Fn, PHANTOM } from "./basic.ts";

/** @internal An Error, or an Error class to make one from. */
type Throwable = Error | (new (...args: never[]) => Error);
/**
 * @internal A function to run in place of `T`. Declared as methods, whose parameters are checked
 * loosely, so that a function may serve just one overload.
 */
interface Runs<T, R> {
  exact(this: Any, ...args: Args<T>): R;
  overloaded(this: Any, a: Args<T>[0], b: Args<T>[1], c: Args<T>[2], ...more: Any[]): R;
}
/** @internal Whether `U` is a single type, not a union. */
type IsOne<U, All = U> = U extends unknown ? [All] extends [U] ? true : false : never;
/** @internal What may run in place of `T`. */
export type Implementation<T> =
  | Runs<T, void extends Returned<T> ? unknown : AllowedResult<T> | Deferred<Returned<T>>>[
    IsOne<Args<T>> extends true ? "exact" : "overloaded"
  ]
  | (T extends Class ? T : never);
/** @internal What an async function may give in place of the promise `R`. */
type Deferred<R> = R extends PromiseLike<infer V> ? Promise<V | ItemsFor<V> | DefaultSymbol>
  : never;
/** @internal One argument, which may be left out where `undefined` will do. */
export type OneArg<V> = undefined extends V ? [value?: V] : [value: V];
/** @internal `A`, if a promise will do as a result of `T`. */
export type IfAsync<T, A> = void extends Returned<T> ? A
  : [Extract<Returned<T>, PromiseLike<unknown>>] extends [never] ? [notAsync: never]
  : A;
/** @internal What the functions among the arguments of `T` take. A client may stand for its transaction. */
export type CallbackArgs<T> = unknown extends Args<T>[number] ? Any[]
  : Args<Extract<Args<T>[number], Fn>> | [client: { readonly [PHANTOM]: unknown }];
/** @internal The names in `Dingus.matchers`. */
export type MatcherName =
  | `to${"HaveBeen" | "Be"}Called${"" | "Times" | "Once" | "With"}`
  | `to${"HaveReturned" | "Return"}${"" | "Times" | "With"}`
  | `${"toHaveBeenLast" | "toHaveBeenNth" | "last" | "nth"}CalledWith`
  | `${"toHaveLast" | "toHaveNth" | "last" | "nth"}ReturnedWith`
  | `toHaveBeenCalled${"ExactlyOnceWith" | "Before" | "After"}`;
/** @internal What `sideEffect` takes. */
export type SideEffect<T> =
  | Implementation<T>
  | Throwable
  | Iterable<AllowedResult<T> | Throwable>
  | null
  | undefined;
/** @internal An unconfigured result is a dingus, never `null`, so it can be read without `!`. */
export type NonNullResult<R> = [Extract<R, object>] extends [never] ? R : NonNullable<R>;
/** @internal The keys that `T` spells out, as opposed to those of an index signature. */
export type Declared<T> = string extends keyof T ? never : keyof T;

/** @internal Makes a call give a dingus. Generic and overloaded functions keep their own types. */
export type CallSignature<T, IsDistinct = false> = false extends IsOne<Args<T>> ? unknown
  : T extends (...args: infer A) => infer R
    ? ((...args: A) => R) extends T
      ? (...args: Extract<Opened<A>, unknown[]>) => ResultOfCall<R, IsDistinct>
    : unknown
  : T extends new (...args: infer A) => infer R
    ? unknown extends A[number] ? unknown : new (...args: A) => ResultOfCall<R, IsDistinct>
  : unknown;
/** @internal The result of either kind of dingus. */
type ResultOfCall<R, IsDistinct> = IsDistinct extends true ? DistinctResult<R> : CallResult<R>;
/** @internal What a call of a dingus gives. It is thenable, so it is its own awaited value. */
export type CallResult<R> = unknown extends R ? R
  : R extends Promise<infer V> ? Awaitable<V, R>
  : R extends readonly (infer E)[] ? { [index: number]: CallResult<E> } & Dingus<R>
  : R extends object ? Dingus<R>
  : R;
/** @internal A result in place of `R`, a promise of `V`. */
type Awaitable<V, R> =
  & Promise<CallResult<V>>
  & R
  & ([Extract<V, object>] extends [never] ? unknown : Dingus<V & object>);
/** @internal A member. Data gets no control members, so that plain data can be assigned to it. */
type Member<V> = V extends Fn | Class ? Dingus<V>
  : V extends Date | RegExp | ArrayBufferView | Promise<unknown> | readonly unknown[] ? V
  : V extends object ? [Extract<V[keyof V], Fn | Class>] extends [never] ? Members<V> : Dingus<V>
  : V;
/** @internal The members that hold objects. Optional ones are there, as a dingus has them all. */
export type Members<T> = {
  -readonly [K in keyof T as NonNullable<T[K]> extends object ? K : never]-?: Member<T[K]>;
};
/** @internal A dingus with the option `distinct`. At any depth, its calls take matchers too. */
export type Distinct<T> = unknown extends T ? Any : DistinctDingusOf<T>;
/** @internal The same, under a name for the compiler to print. */
type DistinctDingusOf<T> =
  & CallSignature<T, true>
  & (T extends readonly unknown[] ? unknown : DistinctMembers<T>)
  & Dingus<T>
  & ([Signature<T>] extends [never] ? unknown : MatchingCall<T>);
/** @internal Its members that can be called, or hold such members. */
type DistinctMembers<T> = {
  -readonly [K in keyof T as Member<T[K]> extends { [PHANTOM]: unknown } ? K : never]: Distinct<
    T[K]
  >;
};
/** @internal What a call of it gives. */
type DistinctResult<R> = R extends Promise<unknown> | readonly unknown[] ? CallResult<R>
  : R extends object ? Distinct<R> & DistinctMark
  : R;
/**
 * @internal Marks a result of a distinct dingus, which a pattern accepts in place of any object. A
 * generic `send(command)` needs that.
 */
export interface DistinctMark {
  readonly [DISTINCT_MARK]: true;
}
/** @internal The key of that mark. */
declare const DISTINCT_MARK: unique symbol;

/** @internal A call that holds matchers. */
interface MatchingCall<T> {
  (...args: Pattern<Args<T>>): DistinctResult<Returned<T>>;
  new (...args: Pattern<Args<T>>): DistinctResult<Returned<T>>;
}
/** @internal The type that a dingus stands for. */
export type RealType<D> = unknown extends D ? Any
  : D extends { readonly [PHANTOM]: [infer T] } ? T
  : D;

/** @internal Members to preset. `key__returns` makes a method with that result. */
export type Presets<T> = unknown extends T ? Record<PropertyKey, Any> : PresetsOf<T>;
/** @internal The same, under a name for the compiler to print. */
type PresetsOf<T> =
  & { [K in keyof T]?: SomeData<T[K]> }
  & { [K in MethodKey<T> & string as `${K}__returns`]?: AllowedResult<T[K & keyof T]> }
  & Omit<{ returnValue?: AllowedResult<T>; sideEffect?: SideEffect<T> }, Declared<T>>;
/** @internal All that the place of a returner may accept. TypeScript 5 infers the whole union or nothing. */
export type ReturnerPlace = Fn | Class | DefaultSymbol | PatchOptions | Scalar | null | undefined;
/** @internal Data that no function can stand for. */
export type Scalar = string | number | boolean;
/** @internal What a returner that stands for `F` may return. */
export type ReturnerValue<F> = unknown extends F ? unknown : Returned<FunctionsIn<F>>;
/**
 * @internal The function types in the union `F`. With none, any function, unless `F` is data alone.
 * A place that also takes any `object` takes a function.
 */
export type FunctionsIn<F> = [Extract<F, Fn | Class>] extends [never]
  ? [Extract<F, Scalar>] extends [never] ? Fn : object extends F ? Fn : never
  : Extract<F, Fn | Class>;

/** @internal Accepts all that `any` does, but gives a function's parameters that type too. */
export type UntypedCode =
  | ((this: Any, ...args: Any[]) => Any)
  | NonNullable<unknown>
  | null
  | undefined;
