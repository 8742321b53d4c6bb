/**
 * Dingus: a test double that needs no set-up. Hand it to the code under test, let that code do
 * anything to it, then ask what happened.
 *
 * ```ts
 * import { Dingus, DontCare, like } from "./mod.ts";
 *
 * const db = Dingus("db");
 * await db.table("users").insert({ name: "ada", id: 7 });
 * db.commit();
 *
 * db.commit.assertCalledOnceWith();
 * like.assert(db, (db) => {
 *   db.table("users").insert({ name: "ada", id: DontCare });
 *   db.commit();
 * });
 * ```
 *
 * Each section of this file has one job and calls only the sections above it:
 *
 * types → built-ins → state → printing → matching → the record → assertions → the dingus →
 * specs and wraps → files → copies → like → patches → import scanner → modules → exports
 *
 * @license MIT
 * @module
 */

// ═══ Types ═══════════════════════════════════════════════════════════════════════════════════════

/** @internal A value that the compiler must not check, such as a dingus with no type given. */
// deno-lint-ignore no-explicit-any
type Any = any;
/** @internal Any function. */
type Fn = (...args: Any[]) => Any;
/** @internal Any class. */
type Class = abstract new (...args: Any[]) => Any;
/** A property key as a Proxy receives it. */
type Key = string | symbol;

/** @internal Names properties that exist for the compiler only, to carry a type along. */
declare const PHANTOM: unique symbol;
/** @internal The value of `Dingus.DEFAULT`. */
const DEFAULT: unique symbol = Symbol("Dingus.DEFAULT");
/** @internal The type of `Dingus.DEFAULT`. */
type Default = typeof DEFAULT;

/** @internal `[args, result]` for each of the last twelve overloads: no pattern infers them all. */
// deno-fmt-ignore
type Overloads<F> = F extends {
  (...a: infer A1): infer R1; (...a: infer A2): infer R2; (...a: infer A3): infer R3;
  (...a: infer A4): infer R4; (...a: infer A5): infer R5; (...a: infer A6): infer R6;
  (...a: infer A7): infer R7; (...a: infer A8): infer R8; (...a: infer A9): infer R9;
  (...a: infer Aa): infer Ra; (...a: infer Ab): infer Rb; (...a: infer Ac): infer Rc;
} ? | [A1, R1] | [A2, R2] | [A3, R3] | [A4, R4] | [A5, R5] | [A6, R6]
    | [A7, R7] | [A8, R8] | [A9, R9] | [Aa, Ra] | [Ab, Rb] | [Ac, Rc]
  : never;
/** @internal The same for `new`. */
// deno-fmt-ignore
type Constructors<C> = C extends {
  new (...a: infer A1): infer R1; new (...a: infer A2): infer R2; new (...a: infer A3): infer R3;
  new (...a: infer A4): infer R4; new (...a: infer A5): infer R5; new (...a: infer A6): infer R6;
} ? [A1, R1] | [A2, R2] | [A3, R3] | [A4, R4] | [A5, R5] | [A6, R6]
  : C extends abstract new (...a: infer A) => infer R ? [A, R] : never;
/** @internal Every way of calling `T`. */
type Signature<T> = unknown extends T ? [Any[], Any] : Overloads<T> | Constructors<T>;
/** @internal The argument lists that `T` takes. */
type Args<T> = Extract<Signature<T>[0], unknown[]>;
/** @internal What calling `T` gives. */
type Returned<T> = Signature<T>[1];
/** @internal What a test may tell `T` to give. `await` accepts a bare value for a promise. */
type Given<T> = Returned<T> | Awaited<Returned<T>> | Default;
/** @internal The keys of `T` that can be called. */
type MethodKey<T> = keyof {
  [K in keyof T as [Extract<T[K], Fn | Class>] extends [never] ? never : K]: K;
};

/** @internal Stands for any value of type `T` that it accepts. */
interface Matcher<T> {
  /** The method by which test runners recognise a matcher. */
  asymmetricMatch(actual: unknown): boolean;
  [PHANTOM]?(actual: T): void;
}
/** @internal The type of `DontCare.rest`. */
interface Rest {
  readonly [PHANTOM]: "rest";
}
/** @internal A `T` with matchers allowed at any depth. */
type Wanted<T> = unknown extends T ? unknown : Matcher<T> | T | WantedParts<T>;
/** @internal The inside of a `Wanted`. */
type WantedParts<T> = T extends Fn | Class ? never
  : T extends readonly [unknown, ...unknown[]] ? Readonly<Pattern<[...T]>>
  : T extends readonly (infer E)[] ? readonly (Wanted<E> | Rest)[]
  : T extends ReadonlyMap<infer K, infer V> ? ReadonlyMap<Wanted<K>, Wanted<V>>
  : T extends ReadonlySet<infer E> ? ReadonlySet<Wanted<E>>
  : T extends object ? { [K in keyof T]: Wanted<T[K]> }
  : never;
/** @internal An argument list with matchers, or its start followed by `DontCare.rest`. */
type Pattern<A extends unknown[]> = { [K in keyof A]: Wanted<A[K]> } | Start<Required<A>>;
/** @internal Each start of `A`, followed by `DontCare.rest`. */
type Start<A> = A extends [infer First, ...infer More] ? [Rest] | [Wanted<First>, ...Start<More>]
  : A extends [] ? [Rest]
  : A extends (infer E)[] ? [...Wanted<E>[], Rest]
  : never;

/** @internal One recorded call. It destructures as `[name, args, returnValue]`. */
interface Call<T = Any> extends Iterable<Any> {
  /** The member's key, or `"()"` for a call of the dingus itself. */
  readonly name: string | symbol;
  /** The arguments: the very objects, unless `copyArgs` is on. */
  readonly args: Args<T>;
  /** What the call gave. */
  readonly returnValue: Result<Returned<T>>;
  /** The call's `this`. */
  readonly thisValue: Any;
  /** Whether it was made with `new`. */
  readonly isNew: boolean;
  /** Whether it threw. */
  readonly threw: boolean;
  /** What it threw. */
  readonly error: unknown;
}
/** @internal Picks the only call of a list. */
interface Once<T> {
  /** The call if there is exactly one, else `undefined`. */
  once(): Call<T> | undefined;
  /** The same as `once`. */
  one(): Call<T> | undefined;
}
/** @internal What a filter gives. */
type Filtered<T = Any> = Call<T>[] & Once<T>;
/** @internal The live list of calls, which is also a filter. */
interface Calls<T> extends ReadonlyArray<Call>, Once<Any> {
  /** Every call. */
  (): Filtered;
  /** The calls of the dingus itself: all, or those with exactly these arguments. */
  (name: "()", ...args: [] | Pattern<Args<T>>): Filtered<T>;
  /** The calls of a symbol hook. */
  (name: symbol, ...args: unknown[]): Filtered;
  /** The calls of one member: all, or those with exactly these arguments. */
  <K extends MethodKey<T>>(
    name: K,
    ...args: [] | Pattern<Args<T[K & keyof T]>>
  ): Filtered<T[K & keyof T]>;
}
/** @internal One thing that was done to a dingus. */
interface HistoryEntry {
  /** What was done. */
  readonly kind: "call" | "new" | "set" | "delete" | "has" | "get";
  /** Where, from the dingus that was asked: `""`, `"a.b"`, `"find().limit"`. */
  readonly path: string;
  /** The arguments of a call, or the value of a write. */
  readonly args: Any[];
}

/** @internal An Error, or an Error class to make one from. */
type Throwable = Error | (new (...args: never[]) => Error);
/** @internal A function to run in place of `T`. A method, so that it may serve one overload. */
interface Effect<T, R> {
  exact(this: Any, ...args: Args<T>): R;
  overloaded(this: Any, a: Args<T>[0], b: Args<T>[1], c: Args<T>[2], ...more: Any[]): R;
}
/** @internal Whether `U` is a single type, not a union. */
type IsOne<U, All = U> = U extends unknown ? [All] extends [U] ? true : false : never;
/** @internal What `sideEffect` takes. */
type SideEffect<T> =
  | Effect<T, void extends Returned<T> ? unknown : Given<T>>[
    IsOne<Args<T>> extends true ? "exact" : "overloaded"
  ]
  | (T extends Class ? T : never)
  | Throwable
  | Iterable<Given<T> | Throwable>
  | null
  | undefined;
/** @internal Sets what a call gives. Apart from the rest, as `Omit` would merge the two types. */
interface Returns<T> {
  /** What every call gives: a dingus, unless assigned. */
  get returnValue(): Result<Present<Returned<T>>>;
  set returnValue(value: Given<T>);
}
/** @internal An unconfigured result is a dingus, never `null`, so it can be read without `!`. */
type Present<R> = [Extract<R, object>] extends [never] ? R : NonNullable<R>;
/** @internal The other eight control members. */
interface Controls<T> {
  /** A function to run, an Error to throw, or an iterable of results, one a call. */
  sideEffect: SideEffect<T>;
  /** The calls of this dingus and of its direct members. */
  readonly calls: Calls<T>;
  /** Whether this dingus itself was called. */
  readonly called: boolean;
  /** How often this dingus itself was called. */
  readonly callCount: number;
  /** Asserts that some call matches, and returns it. With no arguments, any call does. */
  assertCall(...args: [] | Pattern<Args<T>>): Call<T>;
  /** Asserts that the last call had exactly these arguments. */
  assertCalledWith(...args: Pattern<Args<T>>): void;
  /** Asserts that there was one call, with exactly these arguments. */
  assertCalledOnceWith(...args: Pattern<Args<T>>): void;
  /** Asserts that there was no call. */
  assertNotCalled(): void;
}
/** @internal The keys that `T` spells out, as opposed to those of an index signature. */
type Declared<T> = string extends keyof T ? never : keyof T;

/** @internal Makes a call give a dingus. Generic and overloaded functions keep their own types. */
type Calling<T> = false extends IsOne<Args<T>> ? unknown
  : T extends (...args: infer A) => infer R
    ? ((...args: A) => R) extends T ? (...args: A) => Result<R> : unknown
  : T extends new (...args: infer A) => infer R
    ? unknown extends A[number] ? unknown : new (...args: A) => Result<R>
  : unknown;
/** @internal What a call of a dingus gives. It is thenable, so it is its own awaited value. */
type Result<R> = unknown extends R ? R
  : R extends Promise<infer V>
    ? Promise<Result<V>> & R & ([Extract<V, object>] extends [never] ? unknown : Dingus<V & object>)
  : R extends readonly (infer E)[] ? { [index: number]: Result<E> } & Dingus<R>
  : R extends object ? Dingus<R>
  : R;
/** @internal A member. Data gets no control members, so that plain data can be assigned to it. */
type Member<V> = V extends Fn | Class ? Dingus<V>
  : V extends Date | RegExp | ArrayBufferView | Promise<unknown> | readonly unknown[] ? V
  : V extends object ? [Extract<V[keyof V], Fn | Class>] extends [never] ? Members<V> : Dingus<V>
  : V;
/** @internal The members that hold objects. Optional ones are there, as a dingus has them all. */
type Members<T> = {
  -readonly [K in keyof T as NonNullable<T[K]> extends object ? K : never]-?: Member<T[K]>;
};
/** @internal The type that a dingus stands for. */
type Real<D> = unknown extends D ? Any : D extends { readonly [PHANTOM]: [infer T] } ? T : D;

/** A double of `T`: usable as a `T`, with control members at every depth. */
export type Dingus<T = Any> = unknown extends T ? Any
  :
    & Calling<T>
    & (T extends readonly unknown[] ? unknown : Members<T>)
    & T
    & ("returnValue" extends Declared<T> ? unknown : Returns<T>)
    & Omit<Controls<T>, Declared<T>>
    & { readonly [PHANTOM]: [T] };

/** @internal Members to preset. `key__returns` makes a method with that result. */
type Presets<T> = unknown extends T ? Record<PropertyKey, Any>
  :
    & { [K in keyof T]?: T[K] }
    & { [K in MethodKey<T> & string as `${K}__returns`]?: Given<T[K & keyof T]> }
    & Omit<{ returnValue?: Given<T>; sideEffect?: SideEffect<T> }, Declared<T>>;
/** @internal Options that descendants inherit. */
interface RecordOptions {
  /** Record deep copies of arguments, for code that changes them afterwards. */
  copyArgs?: boolean;
  /** Put property reads into the history. */
  reads?: boolean;
}
/** @internal The options of `Dingus()`. */
interface Options extends RecordOptions {
  /** With `false`, the dingus is `typeof "object"`. */
  callable?: boolean;
  /** Answers for unset string keys. `Dingus.DEFAULT` gives the usual child. */
  missing?: (key: string) => unknown;
}
/** @internal The options of `Dingus.wrap()`. */
interface WrapOptions extends RecordOptions {
  /** The name in messages and histories. */
  name?: string;
}
/** @internal The options of `Dingus.spec()`. */
interface SpecOptions extends WrapOptions {
  /** For a class: make a double of an instance. */
  instance?: boolean;
  /** Refuse to assign members that the real thing lacks. */
  sealed?: boolean;
  /** Refuse calls with fewer arguments than the real function's `length`. */
  arity?: boolean;
}
/** @internal The options of `Dingus.open()`. */
interface OpenOptions {
  /** Whose `read` and `write` to imitate, where the call that opens the file doesn't show it. */
  api?: "deno" | "node";
}
/** @internal The options of `like()`. */
interface LikeOptions {
  /** Other calls may come anywhere. */
  partial?: boolean;
  /** Other calls may come only before and after. */
  consecutive?: boolean;
  /** The calls may come in any order. */
  anyOrder?: boolean;
}

/** @internal What the function given to `like` acts on: a `T` that takes matchers. */
type Script<T> = unknown extends T ? Any
  : T extends object ?
      & ([Signature<T>] extends [never] ? unknown : ScriptCall<T>)
      & (T extends readonly (infer E)[] ? ScriptResult<E>[]
        : { -readonly [K in keyof T]: ScriptMember<T[K]> } & ScriptMethods<T>)
  : T;
/** @internal Optional methods, callable without `?.`. */
type ScriptMethods<T> = { [K in MethodKey<T>]-?: object };
/** @internal A member of a script, which can be assigned data or a matcher. */
type ScriptMember<V> = [Extract<V, object>] extends [never] ? V | Matcher<V> : Script<V>;
/** @internal A script doesn't await, so promises are left out. A thenable builder stays one. */
type Settled<R> = R extends unknown ? Promise<never> extends R ? Awaited<R> : R : never;
/** @internal A call in a script. */
interface ScriptCall<T> {
  (...args: Pattern<Args<T>>): ScriptResult<Settled<Returned<T>>>;
  new (...args: Pattern<Args<T>>): ScriptResult<Returned<T>>;
}
/** @internal A result in a script, which can be passed on as an argument. */
type ScriptResult<R> = Script<Present<R>> & Matcher<R>;
/** @internal What `like` compares with. */
type Expected<D> = ((dingus: Script<Real<D>>) => unknown) | { readonly [PHANTOM]: [unknown] };

/** @internal Disposable where the project's `lib` knows the symbol, so that no `lib` is needed. */
type Disposes = SymbolConstructor extends { dispose: infer S extends symbol }
  ? { [K in S]: () => void }
  : unknown;
/** @internal The handle of a patch. */
type Patch<V = Any, O = Any> = PatchMembers<V, O> & Disposes;
/** @internal A handle, apart from its disposal. */
interface PatchMembers<V, O> {
  /** What stands in place of the original. */
  readonly value: V;
  /** What was there before. */
  readonly original: O;
  /** Applies the patch again after `stop()`, and returns `value`. */
  start(): V;
  /** Puts the original back. Stopping twice is harmless. */
  stop(): void;
  /** Decorates a class or a method. */
  <F extends Fn | Class>(decorated: F, context: { kind: "class" | "method" }): F;
  /** Undoes the patch now, and applies it round each call of `fn`, which gets `value` first. */
  <This, A extends unknown[], R>(
    fn: (this: This, value: V, ...args: A) => R,
  ): (this: This, ...args: A) => R;
}
/** @internal The options of `patch()`. */
interface PatchOptions {
  /** Allow a member that doesn't exist, and remove it afterwards. */
  create?: boolean;
}
/** @internal The type of a member of an object or, unchecked, of a path. */
type At<T, K> = T extends string ? Any : K extends keyof T ? T[K] : Any;
/** @internal The keys of an object or, unchecked, of a path. */
type KeyOf<T> = T extends string ? PropertyKey : keyof T;
/** @internal The handle for a member that a dingus replaces. */
type DingusPatch<V> = Patch<Dingus<NonNullable<V>>, V>;
/** @internal The forms of `patch` that take a target and a key. */
interface PatchMember {
  /** Adds a member, which may be missing. */
  <T extends object | string, K extends PropertyKey>(
    target: T,
    key: K,
    ...rest: [{ create: true }] | [At<T, K> | Default, { create: true }]
  ): DingusPatch<At<T, K>>;
  /** Replaces a member, by default with a dingus. */
  <T extends object | string, K extends KeyOf<T>>(
    target: T,
    key: K,
    replacement?: NoInfer<At<T, K>> | Default,
    options?: PatchOptions,
  ): DingusPatch<At<T, K>>;
}
/** @internal Entries for `patch.dict`. */
type Entries = Record<PropertyKey, unknown> | Iterable<readonly [unknown, unknown]>;
/** @internal Stand-ins for exports, by specifier. `Dingus.DEFAULT` makes a dingus. */
type ModulePresets = Record<string, Record<string, unknown> | Default>;
/** @internal The options of `isolate.module()`. */
interface IsolateModuleOptions {
  /** Specifiers that stay real. */
  exclude?: string | readonly string[];
  /** Exports to preset before the module's top level runs. */
  imports?: ModulePresets;
  /** Paths from `globalThis` to patch until the handle is disposed. */
  globals?: readonly string[];
}
/** @internal The handle of a loaded module. */
type Loaded<M> = Disposes & {
  /** The exports of the fresh copy. */
  readonly module: M;
  /** A dingus for each replaced module, by specifier as the subject spells it. */
  readonly imports: Record<string, Any>;
  /** Ends the patches of `globals`. */
  stop(): void;
};

// ═══ Built-ins ═══════════════════════════════════════════════════════════════════════════════════
// A test may patch the very built-ins that this file uses. So code that runs at each interaction
// uses only syntax and the functions captured here, and all other code runs inside `unpatched`.

/** The globals that differ between runtimes, looked up when they are needed. */
const host: Any = globalThis;
const { Proxy, Symbol: NativeSymbol } = globalThis;
const { apply, construct, defineProperty, deleteProperty, ownKeys } = Reflect;
const { getOwnPropertyDescriptor, getPrototypeOf, isExtensible, setPrototypeOf } = Reflect;
const { get: getFrom, set: setOn, preventExtensions } = Reflect;
const { create } = Object;
const { isArray } = Array;
const { iterator: ITERATOR, asyncIterator: ASYNC_ITERATOR } = Symbol;
const { toPrimitive: TO_PRIMITIVE, hasInstance: HAS_INSTANCE } = Symbol;
const DISPOSE: symbol = host.Symbol.dispose ?? Symbol.for("Symbol.dispose");
const ASYNC_DISPOSE: symbol = host.Symbol.asyncDispose ?? Symbol.for("Symbol.asyncDispose");
const INSPECT = Symbol.for("nodejs.util.inspect.custom");

type Descriptor = PropertyDescriptor | undefined;
/** A patched built-in, with both of its faces. */
interface Swap {
  target: object;
  key: Key;
  real: Descriptor;
  shown: Descriptor;
}
let swaps: Swap[] = [];
let showingReal = false;

function writeOwn(target: object, key: Key, descriptor: Descriptor): boolean {
  return descriptor ? defineProperty(target, key, descriptor) : deleteProperty(target, key);
}

function showBuiltins(real: boolean): void {
  if (real === showingReal) return;
  showingReal = real;
  for (let i = 0; i < swaps.length; i++) {
    const swap = swaps[i]!;
    if (real) swap.shown = getOwnPropertyDescriptor(swap.target, swap.key);
    writeOwn(swap.target, swap.key, real ? swap.real : swap.shown);
  }
}

function withBuiltins<R>(real: boolean, work: () => R): R {
  const before = showingReal;
  showBuiltins(real);
  try {
    return work();
  } finally {
    showBuiltins(before);
  }
}

/** Runs the library's own work with every patched built-in put back for the moment. */
const unpatched = <R>(work: () => R): R => withBuiltins(true, work);
/** Runs the user's code from within that work, with their patches in force. */
const asPatched = <R>(work: () => R): R => withBuiltins(false, work);

/** A lookup table with no inherited keys, not even `__proto__`. Quicker than `create(null)`. */
type Table<V> = Record<Key, V>;
const Table = function () {} as unknown as new <V>() => Table<V>;
Table.prototype = create(null);

function table<V>(entries: Table<V>): Table<V> {
  return Object.assign(new Table<V>(), entries);
}

function isObject(value: unknown): value is Table<Any> {
  return typeof value === "function" || (typeof value === "object" && value !== null);
}

/** An own data property. No getter runs. */
function ownValue(value: unknown, key: Key): Any {
  return isObject(value) ? getOwnPropertyDescriptor(value, key)?.value : undefined;
}

/** An own or inherited property. No getter runs. */
function findProperty(value: object | null, key: Key, own = getOwnPropertyDescriptor): Descriptor {
  for (let owner = value; owner; owner = getPrototypeOf(owner)) {
    const found = own(owner, key);
    if (found) return found;
  }
  return undefined;
}

function inherits(value: unknown, ancestor: unknown): boolean {
  for (let at = value; isObject(at);) if ((at = getPrototypeOf(at)) === ancestor) return true;
  return false;
}

function dataProperty(value: unknown, enumerable = true): PropertyDescriptor {
  return { value, enumerable, writable: true, configurable: true };
}

function append<T>(list: T[] | undefined, item: T): T[] {
  if (list === undefined) return [item];
  list[list.length] = item;
  return list;
}

function isClassSyntax(value: unknown): boolean {
  return typeof value === "function" && ownValue(value, "prototype") !== undefined &&
    /^class\b/.test(Function.prototype.toString.call(value));
}

/** Refuses bad input. The message is built lazily, with the real built-ins. */
function refuse(message: () => string, Kind = (): ErrorConstructor => TypeError): never {
  throw unpatched(() => new (Kind())(message()));
}

// ═══ State ═══════════════════════════════════════════════════════════════════════════════════════

/** The key of a dingus's state. */
const STATE = Symbol("state");
/** The key under which a call's result hangs in the tree. */
const RESULT = Symbol("result");
const NO_MEMBERS: Table<unknown> = new Table();

/** One interaction. `forwarded` is the call of `f` that `f.call()` and the like amount to. */
interface Event {
  order: number;
  kind: HistoryEntry["kind"] | "forwarded";
  args: unknown[];
  /** The `this` of a call, or the key of any other event. */
  on: unknown;
  outcome: unknown;
  views?: Table<Call>;
}
/** How calls are answered: by a dingus, or by one of its `when` rules. */
interface Answer {
  value: unknown;
  effect: { given: unknown; run: Fn; used: number } | undefined;
}
/** An answer for the calls that match `args`. */
interface Rule extends Answer {
  args: unknown[];
}
/** What a dingus does when called, where that is more than returning a child. */
interface Role {
  /** Throws if the call is not allowed. */
  admit?(node: State, args: unknown[], isNew: boolean): void;
  /** Whether the call is mere printing, which is not recorded. */
  prints?(args: unknown[]): boolean;
  /** What `returnValue` reads as until it is assigned. */
  result?(node: State): unknown;
  /** Answers a call while nothing is configured. */
  answer?(node: State, self: unknown, args: Any[], newTarget?: object): unknown;
  /** Turns any answer into what the caller needs. */
  finish?(value: Any, node: State): unknown;
  /** Whether answers and errors arrive in a promise. */
  async?: boolean;
}
/** The real thing behind a dingus, which decides what members it has. */
interface Model {
  real: object;
  /** Whether reads and writes reach `real`. */
  passes?: boolean;
  /** Answers for an unset member. `DEFAULT` leaves it to the dingus. */
  get(node: State, key: Key): unknown;
  /** Throws if the member may not be assigned. */
  admit?(node: State, key: Key): void;
  /** Makes the dingus that a call gives. */
  result?(node: State): State;
}
/** A place in a parent's record. A child is its own edge; a second parent makes a separate one. */
interface Edge {
  key: Key;
  node: State;
}

let unnamedCount = 0;

/** All there is to one dingus. */
class State implements Answer, Edge {
  proxy: Any = undefined;
  target: Any = undefined;
  parent: State | undefined = undefined;
  key: Key = "";
  /** The name of a root, or its number if it has none. */
  label: string | number = "";
  adoptable = false;
  depth = 0;
  /** Leads, perhaps through adopted roots, to the root that counts the tree's `size`. */
  root: State = this;
  size = 0;
  /** Every child there has been: the calls of a replaced member stay in the record. */
  edges: Edge[] | undefined = undefined;
  calls: Event[] | undefined = undefined;
  accesses: Event[] | undefined = undefined;
  members: Table<unknown> = NO_MEMBERS;
  /** Members that are more than a plain value, and `null` for deleted ones. */
  described: Table<PropertyDescriptor | null> | undefined = undefined;
  /** Children that are not listed as keys, such as hooks. */
  hidden: Table<State> | undefined = undefined;
  result: State | undefined = undefined;
  value: unknown = DEFAULT;
  effect: Answer["effect"] = undefined;
  rules: Rule[] | undefined = undefined;
  role: Role | undefined = undefined;
  model: Model | undefined = undefined;
  copyArgs = false;
  reads = false;
  rare: Rare | undefined = undefined;

  get node(): State {
    return this;
  }
}
/** State that few dinguses have, kept apart so that the others stay small. */
interface Rare {
  missing?: Options["missing"];
  prototype?: object | null | undefined;
  /** This and the next three are made when first asked for, and then stay the same. */
  calls?: Calls<Any>;
  front?: Fn;
  maker?: unknown;
  identity?: symbol;
  isPrototype?: boolean;
  /** The `this` and arguments given to the `bind` that this dingus came from. */
  bound?: unknown[] | undefined;
  /** Carries a change of members to the bindings of a module. */
  onChange?: () => void;
}

function stateOf(value: unknown): State | undefined {
  if (!isObject(value)) return undefined;
  try {
    const state = value[STATE];
    return state instanceof State ? state : undefined;
  } catch {
    return undefined; // Someone else's Proxy, strict or revoked.
  }
}

function rootOf(node: State): State {
  let root = node.root;
  while (root.root !== root) root = root.root;
  return node.root = root;
}

/** Gives `root` and each descendant a place, derived from its parent's. */
function walk<P>(root: State, start: P, step: (from: P, key: Key) => P): Map<State, P> {
  const places = new Map([[root, start]]);
  for (const [{ edges }, place] of places) {
    for (const { key, node } of edges ?? []) {
      if (!places.has(node)) places.set(node, step(place, key));
    }
  }
  return places;
}

function descendants(root: State): State[] {
  return [...walk(root, 0, () => 0).keys()];
}

// ═══ Printing ════════════════════════════════════════════════════════════════════════════════════
// Users keep `String(Dingus.history(d))` in snapshots, so the text made here must not change.

const IDENTIFIER = /^[\p{ID_Start}$_][\p{ID_Continue}$]*$/u;
const INDEX = /^(0|[1-9]\d*)$/;

/** A value that prints as fixed text and equals only itself. */
class Labelled {
  readonly #label: () => string;
  constructor(label: () => string) {
    this.#label = label;
  }
  toString(): string {
    return unpatched(this.#label);
  }
  [INSPECT](): string {
    return this.toString();
  }
}

function showSymbol(symbol: symbol): string {
  if (symbol === DEFAULT) return "Dingus.DEFAULT";
  if (symbol === DISPOSE) return "Symbol.dispose"; // Node 20 describes these two differently.
  if (symbol === ASYNC_DISPOSE) return "Symbol.asyncDispose";
  const text = symbol.description ?? "";
  return text.startsWith("Symbol.") ? text : `Symbol(${JSON.stringify(text).slice(1, -1)})`;
}

/** The code that leads from an object to its member `key`. */
function showStep(key: Key): string {
  if (key === RESULT) return "()";
  if (typeof key === "symbol") return `[${showSymbol(key)}]`;
  return IDENTIFIER.test(key) ? `.${key}` : `[${INDEX.test(key) ? key : JSON.stringify(key)}]`;
}

/** A dingus's name. A stable one has no number, which would depend on the order of tests. */
function nameOf(node: State, stable = false): string {
  return unpatched(() => {
    let path = "";
    for (; node.parent; node = node.parent) path = showStep(node.key) + path;
    const { label } = node;
    return (typeof label === "string" ? label : stable ? "dingus" : `dingus_${label}`) + path;
  });
}

const printedName = (node: State): string => `<Dingus ${nameOf(node)}>`;

/** Shortens text from the middle, since both ends tell more. */
function clip(text: string, width = 200): string {
  if (text.length <= width) return text;
  return `${text.slice(0, width * 0.7)}…${text.slice(-width * 0.3)}`;
}

function className(value: object): string {
  const name = ownValue(findProperty(getPrototypeOf(value), "constructor")?.value, "name");
  return typeof name === "string" && name ? name : "Object";
}

function isPlain(value: unknown): value is Table<Any> {
  if (typeof value !== "object" || value === null) return false;
  const prototype = getPrototypeOf(value);
  return prototype === null || prototype === Object.prototype ||
    (getPrototypeOf(prototype) === null && className(value) === "Object" &&
      ownValue(prototype, "constructor") !== undefined);
}

/** Marks an uncallable dingus for runners: see `traps.ownKeys`. It is never data. */
const IDENTITY = Symbol("Dingus identity");

function enumerableKeys(value: object): Key[] {
  const symbols = Object.getOwnPropertySymbols(value)
    .filter((key) => key !== IDENTITY && getOwnPropertyDescriptor(value, key)?.enumerable);
  return symbols.length ? [...Object.keys(value), ...symbols] : Object.keys(value);
}

function bytesOf(value: Any): Uint8Array {
  const { buffer = value, byteOffset = 0, byteLength } = value;
  return new Uint8Array(buffer, byteOffset, byteLength);
}

/** Kinds whose keys are their content over again, or a runtime's internals. */
const KEYLESS = /^(Bytes|URL|URLSearchParams|Headers)$/;

/** For each built-in whose state is not in its keys: the state, as its constructor takes it. */
const CONTENTS = table<(value: Any) => Any>({
  Date: (value) => Date.prototype.getTime.call(value),
  RegExp: (value) => RegExp.prototype.toString.call(value),
  Map: (value) => [...Map.prototype.entries.call(value)],
  Set: (value) => [...Set.prototype.values.call(value)],
  URL: (value) => value.href,
  URLSearchParams: (value) => value.toString(),
  Headers: (value) => [...value],
  ArrayBuffer: bytesOf,
  SharedArrayBuffer: bytesOf,
  Bytes: bytesOf,
  Number: (value) => Number.prototype.valueOf.call(value),
  String: (value) => String.prototype.valueOf.call(value),
  Boolean: (value) => Boolean.prototype.valueOf.call(value),
  BigInt: (value) => BigInt.prototype.valueOf.call(value),
});

/**
 * Sorts an object for printing, matching and copying: "Array", "Plain", "Instance", "Error", a key
 * of `CONTENTS`, or "Opaque" when its state can't be seen. No getter runs.
 */
function kindOf(value: object): string {
  if (typeof value === "function" || stateOf(value) || value instanceof Labelled) return "Opaque";
  if (isArray(value)) return "Array";
  if (ArrayBuffer.isView(value)) return "Bytes";
  if (value instanceof Error) return "Error";
  const tagged = findProperty(value, Symbol.toStringTag);
  const tag = tagged ? tagged.value : Object.prototype.toString.call(value).slice(8, -1);
  if (tag === "Error") return tag;
  if (isPlain(value)) return "Plain";
  if (typeof tag === "string" && tag in CONTENTS && tag !== "Bytes") return tag;
  // The keys of a Request or an Event are a runtime's internals, not the whole of its state.
  const isPlatformObject = tagged && typeof tag === "string" && tag in host;
  return isPlatformObject || enumerableKeys(value).length === 0 ? "Opaque" : "Instance";
}

/** How much of a value to print. */
interface Detail {
  depth: number;
  items: number;
  values: number;
  stable: boolean;
}
const BRIEF: Detail = { depth: 4, items: 12, values: 80, stable: false };
const FULL: Detail = { depth: 100, items: Infinity, values: 1_000_000, stable: true };

function showPrimitive(value: unknown): string {
  if (typeof value === "string") return JSON.stringify(value);
  if (typeof value === "symbol") return showSymbol(value);
  if (typeof value === "bigint") return `${value}n`;
  return Object.is(value, -0) ? "-0" : String(value);
}

/** Prints a value on one line, alike in every runtime, without running a getter. */
function show(root: unknown, detail: Detail = BRIEF): string {
  const ancestors: unknown[] = [];
  let budget = detail.values;

  function list<T>(items: ArrayLike<T>, print: (index: number) => string): string {
    const parts: string[] = [];
    while (parts.length < Math.min(items.length, detail.items) && budget-- > 0) {
      parts.push(print(parts.length));
    }
    if (parts.length < items.length) parts.push(`… ${items.length - parts.length} more`);
    return parts.join(", ");
  }
  function property(owner: object, key: Key): string {
    const found = getOwnPropertyDescriptor(owner, key);
    return !found ? "<empty>" : "value" in found ? print(found.value) : "[Getter]";
  }
  const items = (array: Any): string => `[${list(array, (i) => property(array, `${i}`))}]`;
  function fields(value: object): string {
    const keys = enumerableKeys(value);
    const body = list(keys, (i) => {
      const key = keys[i]!;
      const step = showStep(key);
      const name = typeof key === "symbol" ? step : step.slice(1, step[0] === "." ? undefined : -1);
      return `${name}: ${property(value, key)}`;
    });
    return body ? `{ ${body} }` : "{}";
  }
  function object(value: Any): string {
    const kind = kindOf(value);
    if (kind === "Array") return items(value);
    if (kind === "Plain") return fields(value);
    const name = className(value);
    if (kind === "Instance") return `${name} ${fields(value)}`;
    if (kind === "Opaque") return `[${name}]`;
    if (kind === "Error") {
      const isDom = host.DOMException && value instanceof host.DOMException;
      const message = isDom ? value.message : findProperty(value, "message")?.value ?? "";
      const more = !isDom && enumerableKeys(value).length ? ` ${fields(value)}` : "";
      return `new ${name}(${print(message)})${more}`;
    }
    const content = kind === "Bytes" && "length" in value ? value : CONTENTS[kind]!(value);
    if (kind === "RegExp") return content;
    if (kind === "Date") return `new ${name}(${print(new Date(content).toJSON() ?? NaN)})`;
    return `new ${name}(${isObject(content) ? items(content) : print(content)})`;
  }
  function print(value: unknown): string {
    if (!isObject(value)) {
      return detail.stable ? showPrimitive(value) : clip(showPrimitive(value), 100);
    }
    const node = stateOf(value);
    if (node) return `<Dingus ${nameOf(node, detail.stable)}>`;
    if (ancestors.includes(value)) return "[Circular]";
    if (ancestors.length >= detail.depth) return "…";
    ancestors.push(value);
    try {
      if (value instanceof Labelled) return value.toString();
      if (typeof value !== "function") return showForeignMatcher(value) ?? object(value);
      const name = ownValue(value, "name");
      return typeof name === "string" && name ? `[Function ${name}]` : "[Function]";
    } catch {
      return "[Unprintable]"; // A revoked Proxy, or an object that only poses as a built-in.
    } finally {
      ancestors.pop();
    }
  }
  return print(root);
}

/** Bun's matchers have no `asymmetricMatch`, only a tag. */
function isBunMatcher(value: object): boolean {
  return "Bun" in host && /^Expect[A-Z]/.test(findProperty(value, Symbol.toStringTag)?.value);
}

function showForeignMatcher(value: Any): string | undefined {
  if (isBunMatcher(value)) return host.Bun.inspect(value).replace(/\s+/g, " ");
  if (typeof findProperty(value, "asymmetricMatch")?.value !== "function") return undefined;
  const sample = ownValue(value, "sample");
  return `${className(value)}(${sample === undefined ? "" : show(sample)})`;
}

function showArgs(args: unknown[], detail: Detail = BRIEF): string {
  return `(${show(args, { ...detail, depth: detail.depth + 1 }).slice(1, -1)})`;
}

/** Edits between two words, a swap of neighbours counting as one. */
function distance(a: string, b: string): number {
  const rows = [Array.from({ length: b.length + 1 }, (_, j) => j)];
  for (let i = 1; i <= a.length; i++) {
    const row = rows[i] = [i];
    for (let j = 1; j <= b.length; j++) {
      const swapped = i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1];
      row[j] = Math.min(
        Math.min(rows[i - 1]![j]!, row[j - 1]!, swapped ? rows[i - 2]![j - 2]! : Infinity) + 1,
        rows[i - 1]![j - 1]! + (a[i - 1] === b[j - 1] ? 0 : 1),
      );
    }
  }
  return rows[a.length]![b.length]!;
}

/** The string keys of an object and of its prototypes, short of `Object.prototype`. */
function namesIn(value: object): string[] {
  const names = new Set<Key>();
  for (let at: object | null = value; at && at !== Object.prototype; at = getPrototypeOf(at)) {
    if (at !== Function.prototype) ownKeys(at).forEach((key) => names.add(key));
  }
  return [...names].filter((key): key is string =>
    typeof key === "string" && key !== "constructor"
  );
}

/** A sentence that offers the nearest of `names`, or nothing if there is none. */
function suggest(key: Key, names: readonly string[]): string {
  const word = String(key).slice(0, 100).toLowerCase();
  const scored = names.map((name) => ({ name, edits: distance(word, name.toLowerCase()) }));
  const best = scored.sort((a, b) => a.edits - b.edits)[0];
  return best ? ` Did you mean ${show(best.name)}?` : "";
}

/** Refuses options that `action` doesn't have, since a misspelt one would silently do nothing. */
function checkOptions(action: string, options: unknown, known: readonly string[]): void {
  if (options === undefined) return;
  unpatched(() => {
    if (!isPlain(options)) {
      refuse(() => `The options of ${action} must be an object, not ${show(options)}.`);
    }
    const key = Object.keys(options).find((key) => !known.includes(key));
    if (key) refuse(() => `${action} has no option ${show(key)}.${suggest(key, known)}`);
  });
}

function requireState(action: string, value: unknown): State {
  return stateOf(value) ?? refuse(() => `${action} needs a dingus, but got ${clip(show(value))}.`);
}

// ═══ Matching ════════════════════════════════════════════════════════════════════════════════════

/** `DontCare` and its relatives. */
class Wildcard extends Labelled {
  readonly test: ((actual: unknown) => boolean) | undefined;
  /** For `having`: the keys to compare. */
  readonly keys: object | undefined;

  constructor(label: () => string, test?: (actual: unknown) => boolean, keys?: object) {
    super(label);
    this.test = test;
    this.keys = keys;
  }
  get $$typeof(): symbol {
    return NativeSymbol.for("jest.asymmetricMatcher");
  }
  asymmetricMatch(actual: unknown): boolean {
    return this === REST || unpatched(() => !differ(this, actual));
  }
  toAsymmetricMatcher(): string {
    return this.toString();
  }
}
const REST: Wildcard = new Wildcard(() => "DontCare.rest", () => misplacedRest());

function misplacedRest(): never {
  refuse(() => "DontCare.rest must come last in an argument list or array. Use DontCare here.");
}

function where(predicate: Fn): Wildcard {
  if (typeof predicate !== "function") {
    refuse(() => `DontCare.where needs a function, but got ${show(predicate)}.`);
  }
  return new Wildcard(() => `DontCare.where(${show(predicate)})`, (actual) => {
    const verdict = asPatched(() => predicate(actual));
    if (!(verdict instanceof Promise)) return !!verdict;
    refuse(() => "DontCare.where got a promise, which is always truthy. Use a plain predicate.");
  });
}

function having(keys: object): Wildcard {
  if (!unpatched(() => isObject(keys) && /^(Plain|Array|Instance)$/.test(kindOf(keys)))) {
    refuse(() => `DontCare.having needs an object of keys to compare, but got ${show(keys)}.`);
  }
  return new Wildcard(() => `DontCare.having(${show(keys)})`, undefined, keys);
}

/** How to put a value to a matcher, ours or a runner's, if `wanted` is one. */
function matcherIn(wanted: Any): ((actual: unknown) => boolean) | undefined {
  if (wanted instanceof Wildcard) return wanted.test;
  if (typeof wanted === "function" || stateOf(wanted)) return undefined;
  if (typeof findProperty(wanted, "asymmetricMatch")?.value === "function") {
    return (actual) => !!wanted.asymmetricMatch(actual);
  }
  if (!isBunMatcher(wanted)) return undefined;
  return (actual) => {
    const { expect } = host.process.getBuiltinModule("bun:test");
    try {
      expect(actual).toEqual(wanted);
      return true;
    } catch {
      return false;
    }
  };
}

/** Where two values part: here, or further in, at `key`. */
interface Difference {
  wanted: unknown;
  actual: unknown;
  key?: Key;
  inner?: Difference;
}
const ABSENT = new Labelled(() => "nothing");
/** Decides whether a wanted dingus stands for an actual value other than itself. */
type StandsFor = (wanted: State, actual: unknown) => boolean;
/** A comparison yields the pairs it depends on, so that depth costs no stack. */
type Comparing<R> = Generator<[wanted: unknown, actual: unknown], R, Difference | undefined>;

/** Compares two values, and gives nothing if they match. */
function differ(wanted: unknown, actual: unknown, standsFor?: StandsFor): Difference | undefined {
  if (!isObject(wanted)) {
    return wanted === actual || Object.is(wanted, actual) ? undefined : { wanted, actual };
  }
  // Pairs being compared count as equal, which ends cycles. A failure takes back those within it.
  const assumed = new Map<unknown, Set<unknown>>();
  const journal: [Set<unknown>, unknown][] = [];
  const stack = [{ steps: compare(wanted, actual, standsFor), mark: 0 }];
  let found: Difference | undefined;
  while (stack.length) {
    const { steps, mark } = stack.at(-1)!;
    const step = steps.next(found);
    found = undefined;
    if (step.done === true) {
      stack.pop();
      found = step.value;
      if (found) {
        for (const [partners, partner] of journal.splice(mark)) partners.delete(partner);
      }
      continue;
    }
    const [left, right] = step.value;
    if (!isObject(left)) found = differ(left, right);
    else if (!assumed.get(left)?.has(right)) {
      const partners = (assumed.get(left) ?? new Set()).add(right);
      assumed.set(left, partners);
      const mark = journal.push([partners, right]) - 1;
      stack.push({ steps: compare(left, right, standsFor), mark });
    }
  }
  return found;
}

/** Whether two objects are of one class, taking each realm's built-in classes as the same. */
function sameClass(a: object, b: object): boolean {
  const isNative = (value: object): boolean => {
    const made = ownValue(getPrototypeOf(value), "constructor");
    return typeof made === "function" &&
      /\[native code\]\s*\}\s*$/.test(Function.prototype.toString.call(made));
  };
  return getPrototypeOf(a) === getPrototypeOf(b) ||
    (className(a) === className(b) && isNative(a) && isNative(b));
}

function* compare(
  wanted: Any,
  actual: Any,
  standsFor?: StandsFor,
): Comparing<Difference | undefined> {
  const here = { wanted, actual };
  const test = matcherIn(wanted);
  if (test) return test(actual) ? undefined : here;
  if (wanted === actual) return undefined;
  const node = stateOf(wanted);
  if (node) return node === stateOf(actual) || standsFor?.(node, actual) ? undefined : here;
  if (!isObject(actual as unknown)) return here;
  if (wanted instanceof Wildcard) {
    // Reading a dingus would make the very member that is asked for.
    const source = stateOf(actual)?.members ?? actual;
    const keys = wanted.keys!;
    return yield* compareKeys(keys, source, enumerableKeys(keys), (key) => key in source);
  }

  const kind = kindOf(wanted);
  if (kind === "Opaque" || kind !== kindOf(actual)) return here;
  if (kind !== "Plain" && !sameClass(wanted, actual)) return here;
  if (kind in CONTENTS && !(yield* sameContents(kind, wanted, actual))) return here;
  if (KEYLESS.test(kind)) return undefined;

  const keysOf = (value: Any): Key[] => {
    if (kind !== "Error") return enumerableKeys(value);
    const keys = ["name", "message", "cause", "errors"].filter((key) => key in value);
    return [...new Set([...keys, ...Object.keys(value)])].filter((key) => key !== "stack");
  };
  const wantedKeys = keysOf(wanted);
  const actualKeys = new Set(keysOf(actual));
  const open = kind === "Array" && wanted.at(-1) === REST;
  if (open) wantedKeys.splice(wantedKeys.indexOf(`${wanted.length - 1}`), 1);
  const found = yield* compareKeys(wanted, actual, wantedKeys, (key) => actualKeys.delete(key));
  if (found || open) return found;
  for (const key of actualKeys) {
    const shown = findProperty(actual, key)!;
    const extra = "value" in shown ? shown.value : new Labelled(() => "[Getter]");
    return { ...here, key, inner: { wanted: ABSENT, actual: extra } };
  }
  return kind === "Array" && wanted.length !== actual.length ? here : undefined;
}

function* compareKeys(
  wanted: Any,
  actual: Any,
  keys: Key[],
  has: (key: Key) => boolean,
): Comparing<Difference | undefined> {
  for (const key of keys) {
    const part = wanted[key];
    if (part === REST) misplacedRest();
    const inner = has(key) ? yield [part, actual[key]] : { wanted: part, actual: ABSENT };
    if (inner) return { wanted, actual, key, inner };
  }
  return undefined;
}

function* sameContents(kind: string, wanted: object, actual: object): Comparing<boolean> {
  let left: Any, right: Any;
  try {
    [left, right] = [CONTENTS[kind]!(wanted), CONTENTS[kind]!(actual)];
  } catch {
    return false; // One of them only poses as a built-in.
  }
  if (!isObject(left as unknown) || kind === "Headers") return !(yield [left, right]);
  if (left.length !== right.length) return false;
  if (left instanceof Uint8Array) return left.every((byte, i) => byte === right[i]);
  const pairing = pairUp<unknown>(left, right, fingerprint);
  let step = pairing.next();
  while (step.done !== true) step = pairing.next(!(yield step.value));
  return step.value.unpaired.length === 0;
}

/** Text that matching values share, or nothing if a matcher is in the way. */
function fingerprint(value: unknown, depth = 3): string | undefined {
  if (!isObject(value)) return String(value);
  if (stateOf(value) || value instanceof Wildcard || matcherIn(value)) return undefined;
  if (depth === 0 || !(isArray(value) || isPlain(value))) return "object";
  let text = "";
  for (const key of Object.keys(value).sort()) {
    const part = fingerprint((value as Table<unknown>)[key], depth - 1);
    if (part === undefined) return undefined;
    text += `${key}:${part},`;
  }
  return text;
}

/**
 * Gives as many wanted items as possible an actual one of their own, yielding the pairs to test.
 * When all that fit an item are taken, their owners move over if they can: a greedy choice would
 * let `DontCare` take the one item that another needs.
 */
function* pairUp<T>(
  wanted: T[],
  actual: T[],
  printOf: (item: T) => string | undefined,
  groupOf: (item: T) => number = () => 0,
): Generator<[T, T], { unpaired: T[]; spare: T[] }, boolean> {
  const pools = new Map<string, { indexes: number[]; free: number }>();
  const poolOf = (item: T, print: string | undefined) => {
    const name = `${groupOf(item)}${print === undefined ? "" : `:${print}`}`;
    return pools.get(name) ?? pools.set(name, { indexes: [], free: 0 }).get(name)!;
  };
  actual.forEach((item, j) => {
    const print = printOf(item);
    poolOf(item, undefined).indexes.push(j);
    if (print !== undefined) poolOf(item, print).indexes.push(j);
  });
  const candidates = wanted.map((item) => poolOf(item, printOf(item)));
  const owners = new Map<number, number>();
  /** A wanted item in the search, with the item that would take over its present partner. */
  type Move = { i: number; held?: number; by?: Move };

  function* seat(first: number): Generator<[T, T], boolean, boolean> {
    const moves: Move[] = [{ i: first }];
    const seen = new Set<number>();
    for (const move of moves) {
      const pool = candidates[move.i]!;
      while (owners.has(pool.indexes[pool.free]!)) pool.free++;
      for (let at = pool.free; at < pool.indexes.length; at++) {
        const j = pool.indexes[at]!;
        if (owners.has(j) || !(yield [wanted[move.i]!, actual[j]!])) continue;
        owners.set(j, move.i);
        for (let from = move; from.by; from = from.by) owners.set(from.held!, from.by.i);
        return true;
      }
      for (const j of pool.indexes) {
        if (!owners.has(j) || seen.has(j) || !(yield [wanted[move.i]!, actual[j]!])) continue;
        seen.add(j);
        moves.push({ i: owners.get(j)!, held: j, by: move });
      }
    }
    return false;
  }

  const unpaired: T[] = [];
  // A few misses are enough for a message, and each one costs a full search.
  for (let i = 0; i < wanted.length && unpaired.length < 10; i++) {
    if (!(yield* seat(i))) unpaired.push(wanted[i]!);
  }
  return { unpaired, spare: actual.filter((_, j) => !owners.has(j)) };
}

function checkPattern(pattern: unknown[]): unknown[] {
  for (let i = 0; i < pattern.length - 1; i++) if (pattern[i] === REST) misplacedRest();
  return pattern;
}

/** The first argument at which a call parts from a pattern, looking from `start` on. */
function differInArgs(
  pattern: unknown[],
  args: unknown[],
  standsFor?: StandsFor,
  start = 0,
): (Difference & { index: number }) | undefined {
  for (let index = start; index < pattern.length || index < args.length; index++) {
    const wanted = index < pattern.length ? pattern[index] : ABSENT;
    const actual = index < args.length ? args[index] : ABSENT;
    if (wanted === REST) return undefined;
    if (wanted === ABSENT || actual === ABSENT) return { wanted, actual, index };
    const found = differ(wanted, actual, standsFor);
    if (found) return { ...found, index };
  }
  return undefined;
}

function showDifference(found: Difference & { index: number }): string {
  let path = "";
  let last: Difference = found;
  for (; last.inner; last = last.inner) path += showStep(last.key!);
  let [wanted, actual] = [show(last.wanted), show(last.actual)];
  if (typeof last.wanted === "string" && typeof last.actual === "string") {
    let same = 0;
    while (last.wanted[same] === last.actual[same]) same++;
    if (same > 60) {
      path += `.slice(${same - 10})`;
      [wanted, actual] = [show(last.wanted.slice(same - 10)), show(last.actual.slice(same - 10))];
    }
  }
  const place = `Argument ${found.index + 1} differs${path && ` at ${clip(path, 80)}`}`;
  const note = wanted === actual ? " (they print alike, but are not the same)" : "";
  return `${place}: wanted ${clip(wanted)}, got ${clip(actual)}${note}`;
}

// ═══ The record ══════════════════════════════════════════════════════════════════════════════════
// Each dingus keeps its own events, numbered from one counter. Wider views are merged on demand,
// so recording costs the same at any depth.

const MAX_DEPTH = 100_000;
const MAX_EVENTS = 5_000_000;
const MAX_MEMBERS = 1_000_000;

let clock = 0;
/** Counts resets and adoptions, which change records other than at their end. */
let reshapes = 0;

/** The outcome of a call that has not ended yet. */
const PENDING = Symbol("pending");
/** The outcome of a call that threw. */
class Thrown {
  error: unknown;
  constructor(error: unknown) {
    this.error = error;
  }
}

function endlessLoop(node: State, symptom: string, loop: string): never {
  const message = (): string =>
    `${clip(printedName(node), 100)} ${symptom}. The likely cause is a loop such as ` +
    `\`${loop}\`, which never ends because a dingus is truthy. Give it a falsy value to stop at.`;
  refuse(message, () => RangeError);
}

function newEvent(node: State, kind: Event["kind"], args: unknown[], on: unknown): Event {
  const root = node.root.root === node.root ? node.root : rootOf(node);
  if (root.size >= MAX_EVENTS) {
    endlessLoop(node, "is in a tree with 5,000,000 recorded events", "while (cursor.next())");
  }
  root.size++;
  if (node.copyArgs) args = copyArguments(args);
  return { order: ++clock, kind, args, on, outcome: PENDING };
}

function recordAccess(node: State, kind: Event["kind"], key: Key, args: unknown[] = []): void {
  node.accesses = append(node.accesses, newEvent(node, kind, args, key));
}

/**
 * Copies values to any depth, keeping cycles and sharing. `special` may supply the copy of an
 * opaque object, which is otherwise shared, and leave work for `later`.
 */
function copyValues<T>(
  root: T,
  special?: (value: object, copy: Fn, later: (() => void)[]) => unknown,
): T {
  const copies = new Map<unknown, unknown>();
  const later: (() => void)[] = [];
  function copy(value: Any): Any {
    if (!isObject(value as unknown)) return value;
    if (copies.has(value)) return copies.get(value);
    const kind = kindOf(value);
    const made = kind === "Opaque" ? special?.(value, copy, later) ?? value : blank(value, kind);
    copies.set(value, made);
    if (kind !== "Opaque" && made !== value) later.push(() => fill(made, value, kind));
    return made;
  }
  function blank(value: Any, kind: string): Any {
    let made: Any = {};
    if (kind === "Array") made = [];
    else if (kind === "Error") {
      if (host.DOMException && value instanceof host.DOMException) return value;
      // JavaScriptCore knows an error's type apart from its prototype.
      const types = [TypeError, RangeError, SyntaxError, ReferenceError, URIError, EvalError];
      made = new (types.find((type) => value instanceof type) ?? Error)();
      deleteProperty(made, "stack");
    } else if (kind === "Map" || kind === "Set") made = new host[kind]();
    else if (kind === "Bytes") {
      const type = Object.prototype.toString.call(value).slice(8, -1);
      made = new host[type](new Uint8Array(bytesOf(value)).buffer);
    } else if (kind.endsWith("ArrayBuffer")) made = value.slice(0);
    else if (kind === "BigInt") return value;
    else if (kind in CONTENTS) made = new host[kind](value);
    setPrototypeOf(made, getPrototypeOf(value));
    return made;
  }
  function fill(made: Any, value: Any, kind: string): void {
    if (KEYLESS.test(kind)) return;
    for (const key of ownKeys(value)) {
      const found = getOwnPropertyDescriptor(value, key)!;
      if ("value" in found) found.value = copy(found.value);
      // V8's `stack` is a getter that works on the original error only.
      const isStack = kind === "Error" && key === "stack";
      defineProperty(made, key, isStack ? dataProperty(value.stack, false) : found);
    }
    for (const [key, item] of kind === "Map" ? value : []) {
      Map.prototype.set.call(made, copy(key), copy(item));
    }
    for (const item of kind === "Set" ? value : []) Set.prototype.add.call(made, copy(item));
  }
  const result = copy(root);
  for (const work of later) work();
  return result;
}

/** Dinguses among the arguments stay themselves, or they could never be matched. */
const copyArguments = (args: unknown[]): unknown[] => unpatched(() => copyValues(args));

class RecordedCall implements Call {
  name: Key;
  args: Any[];
  returnValue: Any;
  thisValue: unknown;
  isNew: boolean;
  threw = false;
  error: unknown;

  constructor(name: Key, event: Event) {
    this.name = name;
    this.args = event.args;
    this.thisValue = event.on;
    this.isNew = event.kind === "new";
    this.settle(event);
  }
  settle({ outcome, on }: Event): void {
    this.thisValue = on;
    this.threw = outcome instanceof Thrown;
    if (outcome instanceof Thrown) this.error = outcome.error;
    else if (outcome !== PENDING) this.returnValue = outcome;
  }
  *[Symbol.iterator](): Generator<unknown> {
    yield this.name;
    yield this.args;
    yield this.returnValue;
  }
}

/** An event as users see it: the same object each time, made only when asked for. */
function viewOf(name: Key, event: Event): Call {
  return (event.views ??= new Table())[name] ??= new RecordedCall(name, event);
}

function settleViews(event: Event): void {
  const names = ownKeys(event.views!);
  for (let i = 0; i < names.length; i++) (event.views![names[i]!] as RecordedCall).settle(event);
}

/** The lists that make up `calls`: the dingus's own and its direct members'. */
function callSources(node: State): [name: Key, events: Event[]][] {
  const members = (node.edges ?? []).filter(({ key, node }) => key !== RESULT && node.calls);
  return [{ key: "()", node }, ...members].map(({ key, node }) => [key, node.calls ?? []]);
}

/** Merges the calls that came after `since` and that `keep` accepts. */
function mergeCalls(
  sources: [Key, Event[]][],
  since: number,
  keep?: (e: Event) => boolean,
): Call[] {
  const found: { order: number; call: Call }[] = [];
  for (const [name, events] of sources) {
    let i = events.length;
    while (i > 0 && events[i - 1]!.order > since) i--;
    for (; i < events.length; i++) {
      const event = events[i]!;
      if (!keep || keep(event)) found.push({ order: event.order, call: viewOf(name, event) });
    }
  }
  if (sources.length > 1) found.sort((a, b) => a.order - b.order);
  return found.map(({ call }) => call);
}

/** Adds methods to an array, which still equals a plain one. Deno's std compares hidden keys. */
function withMethods<T, M extends Table<Fn>>(list: T[], methods: M): T[] & M {
  const added = table<Fn>(methods);
  if ("Deno" in host) {
    return new Proxy(list as Any, { get: (list, key) => added[key] ?? list[key] });
  }
  for (const key in added) defineProperty(list, key, dataProperty(added[key], false));
  return list as Any;
}

const onlyOf = (calls: Call[]): Call | undefined => calls.length === 1 ? calls[0] : undefined;

function filterCalls(node: State, query: unknown[]): Filtered {
  let sources = callSources(node);
  if (query.length) {
    const name = typeof query[0] === "number" ? `${query[0]}` : query[0];
    sources = sources.filter(([key]) => key === name);
    if (!sources.length) checkCallName(node, name);
  }
  const pattern = checkPattern(query.slice(1));
  const calls = mergeCalls(
    sources,
    0,
    ({ args }) => !pattern.length || !differInArgs(pattern, args),
  );
  const once = (): Call | undefined => onlyOf(calls);
  return withMethods(calls, { once, one: once });
}

/** Refuses a name that could never be found, since "no such call" would then always hold. */
function checkCallName(node: State, name: unknown): void {
  const action = `Cannot filter the calls of ${printedName(node)} by ${show(name)}`;
  if (typeof name === "symbol") return;
  if (typeof name !== "string") {
    refuse(() => `${action}: the first argument is a member's name, or "()" for its own calls.`);
  }
  if (name in node.members || node.hidden?.[name]) return;
  const real = node.model?.real;
  if (real && !(name in real)) {
    refuse(() => `${action}: the real thing has no such member.${suggest(name, namesIn(real))}`);
  }
  if (/[.(]/.test(name) && name.split(/[.(]/)[0]! in node.members) {
    refuse(() => `${action}: calls holds direct members only. Ask that member, or use like().`);
  }
}

/** The methods of arrays that change nothing, captured before a test can patch them. */
const ARRAY_READERS = new Table<Fn>();
for (const key of ownKeys(Array.prototype)) {
  const changes = /^(constructor|copyWithin|fill|pop|push|reverse|(un)?shift|sort|splice)$/;
  const method = ownValue(Array.prototype, key);
  if (typeof method === "function" && !changes.test(String(key))) ARRAY_READERS[key] = method;
}

/** Makes `calls`: a filter that also reads as an array, brought up to date at each look. */
function liveCalls(node: State): Calls<Any> {
  let calls: Call[] = [];
  let [seen, shape] = [0, reshapes];
  function current(): Call[] {
    if (seen === clock && shape === reshapes) return calls;
    return unpatched(() => {
      if (shape !== reshapes) [calls, seen, shape] = [[], 0, reshapes];
      for (const call of mergeCalls(callSources(node), seen)) calls.push(call);
      seen = clock;
      return calls;
    });
  }
  const readOnly = (): never =>
    refuse(() => "calls is read-only. Use calls() for a copy, or Dingus.reset() to empty it.");
  const filter = (...query: unknown[]): Filtered => unpatched(() => filterCalls(node, query));
  return new Proxy(Object.assign(filter, { [INSPECT]: () => filter() }), {
    get(_, key): unknown {
      if (key === "once" || key === "one") return () => onlyOf(current());
      if (key === "toJSON") return () => filter();
      const reader = ARRAY_READERS[key];
      if (reader) return (...args: unknown[]) => apply(reader, current(), args);
      if (key === "constructor" || key === "name" || key === INSPECT) return getFrom(filter, key);
      const item = getFrom(current(), key);
      return typeof item === "function" ? readOnly : item ?? getFrom(filter, key);
    },
    has: (_, key) => key === "once" || key === "one" || key in current(),
    set: readOnly,
    deleteProperty: readOnly,
    defineProperty: readOnly,
  }) as unknown as Calls<Any>;
}

function reset(root: State): void {
  for (const node of descendants(root)) {
    const tree = rootOf(node);
    tree.size = Math.max(0, tree.size - (node.calls?.length ?? 0) - (node.accesses?.length ?? 0));
    node.calls = node.accesses = undefined;
  }
  reshapes++;
}

/** An event, with the dingus that it happened to and that one's place in a walk. */
interface Step<P> {
  event: Event;
  node: State;
  place: P;
}

function stepsOf<P>(places: Map<State, P>): Step<P>[] {
  const steps: Step<P>[] = [];
  for (const [node, place] of places) {
    for (const event of node.calls ?? []) steps.push({ event, node, place });
    for (const event of node.accesses ?? []) steps.push({ event, node, place });
  }
  return steps.sort((a, b) => a.event.order - b.event.order);
}

const kindShown = ({ kind }: Event): HistoryEntry["kind"] => kind === "forwarded" ? "call" : kind;
const isCall = (event: Event): boolean => kindShown(event) === "call" || event.kind === "new";

/** An event as a line of code. `name` is that of the dingus that it happened to. */
function showEvent(name: string, event: Event, detail: Detail = BRIEF): string {
  const { kind, args, on } = event;
  if (kind === "new") {
    return `new ${name.includes("()") ? `(${name})` : name}${showArgs(args, detail)}`;
  }
  if (isCall(event)) return name + showArgs(args, detail);
  if (kind === "has") return `${show(on, detail)} in ${name}`;
  const member = name + showStep(on as Key);
  if (kind === "set") return `${member} = ${show(args[0], detail)}`;
  return kind === "delete" ? `delete ${member}` : member;
}

function history(root: State): HistoryEntry[] {
  const name = nameOf(root, true);
  // Two spellings, with and without the leading dot, because slicing would copy each long path.
  const places = walk(root, { path: "", name }, extend);
  function extend(from: { path: string; name: string }, key: Key): typeof from {
    const step = showStep(key);
    return { path: from.path ? from.path + step : step.replace(/^\./, ""), name: from.name + step };
  }
  const steps = stepsOf(places);
  const entries = steps.map(({ event, place }) => {
    const { path } = isCall(event) ? place : extend(place, event.on as Key);
    return { kind: kindShown(event), path, args: event.args };
  });
  const print = (): string =>
    steps.map(({ event, place }) => showEvent(place.name, event, FULL)).join("\n");
  return withMethods(entries, { toString: () => unpatched(print) });
}

// ═══ Assertions ══════════════════════════════════════════════════════════════════════════════════

class AssertionError extends Error {}
defineProperty(AssertionError.prototype, "name", dataProperty("AssertionError", false));

/** Makes an assertion of `check`, which calls `fail`. Its stack starts at the caller's line. */
function assertion<R>(check: (args: Any[], fail: (lines: string[]) => never) => R): Fn {
  return function assert(...args: unknown[]): R {
    // Not a tail call: JavaScriptCore would drop the frame at which the stack is cut.
    const result = unpatched(() =>
      check(args, (lines) => {
        const error = new AssertionError(lines.map((line) => clip(line, 500)).join("\n"));
        host.Error.captureStackTrace?.(error, assert);
        throw error;
      })
    );
    return result;
  };
}

const plural = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? "" : "s"}`;

/** The index of the call that parts from `pattern` in the fewest arguments, the latest if tied. */
function nearestCall(pattern: unknown[], calls: Event[]): number {
  let [best, fewest] = [-1, Infinity];
  for (let i = calls.length - 1; i >= 0 && fewest > 1; i--) {
    let misses = 0;
    for (let start = 0; misses < fewest; misses++) {
      const found = differInArgs(pattern, calls[i]!.args, undefined, start);
      if (!found) break;
      start = found.index + 1;
    }
    if (misses < fewest) [best, fewest] = [i, misses];
  }
  return best;
}

/** The message of a failed assertion. `focus` is the call to compare `pattern` with. */
function report(node: State, problem: string, pattern?: unknown[], focus = -1): string[] {
  const name = clip(nameOf(node), 80);
  const calls = node.calls ?? [];
  const lines = [`${name} ${problem}`];
  if (pattern) lines.push("Wanted:", `    ${clip(name + showArgs(pattern))}`);
  lines.push(`Recorded ${plural(calls.length, "call")}${calls.length ? ":" : "."}`);
  const first = Math.max(0, Math.min(focus - 5, calls.length - 10));
  if (first) lines.push(`    … ${first} earlier`);
  calls.slice(first, first + 10).forEach((event, i) => {
    lines.push(`  ${first + i === focus ? ">" : " "} ${clip(showEvent(name, event))}`);
  });
  if (first + 10 < calls.length) lines.push(`    … ${calls.length - first - 10} later`);
  const found = pattern && calls[focus] && differInArgs(pattern, calls[focus].args);
  if (found) lines.push(showDifference(found));
  // A call of the wrong member is the usual reason for there being none.
  const others = !calls.length && node.parent ? callSources(node.parent).slice(1, 9) : [];
  if (others.length) {
    lines.push(`Members that were called: ${others.map(([key]) => show(key)).join(", ")}`);
  }
  return lines;
}

type Check = (node: State, pattern: unknown[], fail: (lines: string[]) => never) => unknown;

const ASSERTIONS = table<Check>({
  assertCall(node, pattern, fail): Call {
    const calls = node.calls ?? [];
    const match = calls.find(({ args }) => !pattern.length || !differInArgs(pattern, args));
    if (match) return viewOf("()", match);
    if (!pattern.length) return fail(report(node, "was not called."));
    return fail(report(node, "has no matching call.", pattern, nearestCall(pattern, calls)));
  },
  assertCalledWith(node, pattern, fail): void {
    const calls = node.calls ?? [];
    if (!calls.length) fail(report(node, "was not called.", pattern));
    if (differInArgs(pattern, calls.at(-1)!.args)) {
      fail(report(node, "was last called with other arguments.", pattern, calls.length - 1));
    }
  },
  assertCalledOnceWith(node, pattern, fail): void {
    const calls = node.calls ?? [];
    if (calls.length !== 1) {
      const problem = `was called ${calls.length} times, not once.`;
      fail(report(node, problem, pattern, nearestCall(pattern, calls)));
    }
    if (differInArgs(pattern, calls[0]!.args)) {
      fail(report(node, "was called with other arguments.", pattern, 0));
    }
  },
  assertNotCalled(node, pattern, fail): void {
    if (pattern.length) {
      refuse(() =>
        'assertNotCalled takes no arguments. Check calls("()", ...args).length instead.'
      );
    }
    if (node.calls) fail(report(node, "was called, and should not have been."));
  },
});

// ═══ The dingus ══════════════════════════════════════════════════════════════════════════════════

// ─── The tree ───

/** A constructor that returns its argument lets a subclass add private fields to any object. */
const Given = function (target: object): object {
  return target;
} as unknown as new (target: object) => object;

/** A Proxy's target. Its state is private, or `node:assert` would print all of it in a diff. */
class Target extends Given {
  readonly #node: State;
  constructor(target: object, node: State) {
    super(target);
    this.#node = node;
  }
  static state(target: Target): State {
    return target.#node;
  }
}

/** Inspectors look for this on the target. Bun passes that as `this`, and the others the Proxy. */
function inspect(this: Target): string {
  return printedName(stateOf(this) ?? Target.state(this));
}

function newState(callable: boolean): State {
  const node = new State();
  // Calls go straight to the target: in Bun, an `apply` trap would more than double their cost.
  const target: Any = !callable ? {} : function (this: unknown, ...args: unknown[]): unknown {
    return call(node, this, args);
  };
  target[INSPECT] = inspect;
  node.target = target;
  node.proxy = new Proxy(new Target(target, node), traps);
  return node;
}

function newRoot(name?: string, callable = true): State {
  const node = newState(callable);
  node.adoptable = name === undefined;
  node.label = name ?? ++unnamedCount;
  return node;
}

function newChild(parent: State, key: Key, callable = true): State {
  if (parent.depth >= MAX_DEPTH) {
    endlessLoop(parent, "is nested 100,000 levels deep", "while (node.parent) node = node.parent");
  }
  if (parent.edges !== undefined && parent.edges.length >= MAX_MEMBERS) {
    endlessLoop(parent, "has 1,000,000 members", "while (rows[i]) i++");
  }
  const node = newState(callable);
  node.parent = parent;
  node.key = key;
  node.depth = parent.depth + 1;
  node.root = parent.root;
  node.copyArgs = parent.copyArgs;
  node.reads = parent.reads;
  parent.edges = append(parent.edges, node);
  return node;
}

/** Hangs a root under `parent`, so that it takes its place's name and shows in the record. */
function graft(parent: State, key: Key, child: State): void {
  const root = rootOf(parent);
  root.size += child.size;
  child.root = root;
  child.parent = parent;
  child.key = key;
  child.adoptable = false;
  parent.edges = append(parent.edges, child);
  if (child.size) reshapes++;
  if (!parent.copyArgs && !parent.reads) return;
  unpatched(() => {
    for (const node of descendants(child)) {
      node.copyArgs ||= parent.copyArgs;
      node.reads ||= parent.reads;
    }
  });
}

function adopt(parent: State, key: Key, value: unknown): void {
  const child = stateOf(value);
  if (child?.adoptable && rootOf(parent) !== child) graft(parent, key, child);
}

function attach(parent: State, key: Key, child: State): void {
  if (descendants(child).includes(parent)) {
    refuse(() => `Cannot attach ${printedName(child)} to itself or to its own descendant.`);
  }
  const isResult = key === "returnValue" && !owns(parent, key);
  if (!isResult) parent.model?.admit?.(parent, key);
  const place = isResult ? RESULT : key;
  if (!child.parent) graft(parent, place, child);
  else if (!parent.edges?.some((edge) => edge.node === child && edge.key === place)) {
    parent.edges = append(parent.edges, { key: place, node: child });
  }
  reshapes++;
  if (isResult) parent.value = child.proxy;
  else putValue(parent, key, child.proxy);
}

// ─── Members ───

function putValue(node: State, key: Key, value: unknown): void {
  if (node.members === NO_MEMBERS) node.members = new Table();
  node.members[key] = value;
  if (node.described) delete node.described[key];
  node.rare?.onChange?.();
}

/** Sets a member's whole descriptor, or forgets the member. */
function putMember(node: State, key: Key, descriptor: Descriptor): boolean {
  // A Proxy may call a property fixed only if its target's is.
  if (descriptor?.configurable === false && !defineProperty(node.target, key, descriptor)) {
    return false;
  }
  const isPlainValue = descriptor?.writable && descriptor.enumerable && descriptor.configurable;
  putValue(node, key, isPlainValue ? descriptor.value : undefined);
  if (!descriptor) delete node.members[key];
  else if (!isPlainValue) (node.described ??= new Table())[key] = descriptor;
  node.rare?.onChange?.();
  return true;
}

function ownMember(node: State, key: Key): Descriptor {
  if (!(key in node.members)) return undefined;
  return node.described?.[key] ?? dataProperty(node.members[key]);
}

/** Whether the collaborator has this member, which then wins over the library's use of the name. */
function owns(node: State, key: Key): boolean {
  return key in node.members || (node.model !== undefined && key in node.model.real);
}

/** Makes a child and lists it as a member. */
function addChild(node: State, key: Key, callable = true): State {
  const child = node.hidden?.[key] ?? newChild(node, key, callable);
  if (node.members === NO_MEMBERS) node.members = new Table();
  node.members[key] = child.proxy;
  return child;
}

function hiddenChild(node: State, key: Key): State {
  return (node.hidden ??= new Table())[key] ??= newChild(node, key);
}

/** Whether `receiver` only inherits from the dingus, as an instance of a subclass does. */
function isHeir(receiver: unknown, node: State): boolean {
  return receiver !== node.proxy && inherits(receiver, node.proxy);
}

// ─── Calls ───

function defaultResult(node: State): State {
  return node.result ??= node.model?.result?.(node) ?? newChild(node, RESULT);
}

function returnValueOf(node: State): unknown {
  if (node.value !== DEFAULT) return node.value;
  return node.role?.result ? node.role.result(node) : defaultResult(node).proxy;
}

function setReturnValue(node: State, answer: Answer, value: unknown): void {
  answer.value = value;
  adopt(node, RESULT, value);
}

const NativeError = Error;

function isErrorClass(value: unknown): value is new () => Error {
  return value === NativeError || (typeof value === "function" && inherits(value, NativeError));
}

/** Throws an Error or an Error class, and returns anything else. */
function throwIfError(value: Any): unknown {
  if (!isObject(value as unknown) || stateOf(value)) return value;
  if (isErrorClass(value)) throw new value();
  if (unpatched(() => kindOf(value)) === "Error") throw value;
  return value;
}

function setSideEffect(node: State, answer: Answer, given: Any): void {
  let run: Fn;
  if (given === undefined || given === null) {
    answer.effect = undefined;
    return;
  } else if (isErrorClass(given) || unpatched(() => isObject(given) && kindOf(given) === "Error")) {
    run = () => throwIfError(given);
  } else if (typeof given === "function") {
    const isClass = unpatched(() => isClassSyntax(given));
    run = (self, args) => isClass ? construct(given, args) : apply(given, self, args);
  } else if (isObject(given) && typeof given[ITERATOR] === "function") {
    // Items are kept, and each answer counts its own, so that a copy can go on from the same place.
    const items: unknown[] = isArray(given) ? given : [];
    const source: Iterator<unknown> | undefined = isArray(given) ? undefined : given[ITERATOR]();
    run = (_self, _args, called: State, effect: { used: number }) => {
      const next = effect.used < items.length ? undefined : source?.next();
      if (next && !next.done) append(items, next.value);
      if (effect.used < items.length) return throwIfError(items[effect.used++]);
      const message = (): string =>
        `The sideEffect of ${printedName(called)} ran out after ${plural(items.length, "item")}. ` +
        "Give it one item for each call.";
      refuse(message, () => Error);
    };
  } else {
    refuse(() =>
      `Cannot use ${clip(show(given))} as the sideEffect of ${printedName(node)}: it takes a ` +
      "function, an Error or an iterable. For a fixed result, set returnValue."
    );
  }
  answer.effect = { given, run, used: 0 };
}

/** What an answer gives for one call, or `DEFAULT` if it leaves the call to the next in line. */
function consult(answer: Answer, node: State, self: unknown, args: unknown[]): unknown {
  const { effect } = answer;
  const value = effect === undefined ? DEFAULT : effect.run(self, args, node, effect);
  return value === DEFAULT ? answer.value : value;
}

function answerCall(node: State, self: unknown, args: unknown[], newTarget?: object): unknown {
  const { rules, role } = node;
  let value: unknown = DEFAULT;
  if (rules !== undefined) {
    const rule = unpatched(() => rules.find((rule) => !differInArgs(rule.args, args)));
    if (rule) value = consult(rule, node, self, args);
  }
  if (value === DEFAULT) value = consult(node, node, self, args);
  if (value === DEFAULT) {
    value = role?.answer ? role.answer(node, self, args, newTarget) : returnValueOf(node);
  }
  return role?.finish ? role.finish(value, node) : value;
}

function answerNew(node: State, event: Event, args: unknown[], newTarget: Any): unknown {
  // `super()` must give an instance of the subclass, not the one shared result.
  const isSuper = stateOf(newTarget) !== node;
  const self = isSuper ? create(newTarget.prototype) : defaultResult(node).proxy;
  const made = answerCall(node, self, args, newTarget);
  return event.on = isObject(made) && (!isSuper || node.model?.passes) ? made : self;
}

// deno-lint-ignore require-await
const promised = async (work: () => unknown): Promise<unknown> => work();

/** Records a call and answers it. */
function invoke(
  node: State,
  kind: Event["kind"],
  self: unknown,
  args: unknown[],
  newTarget?: object,
): Any {
  const { role } = node;
  if (role !== undefined) {
    role.admit?.(node, args, kind === "new");
    if (role.prints?.(args)) return answerCall(node, self, args);
  }
  const event = newEvent(node, kind, args, self);
  node.calls = append(node.calls, event);
  try {
    if (newTarget !== undefined) return event.outcome = answerNew(node, event, args, newTarget);
    if (role?.async) return event.outcome = answerLater(node, self, args);
    return event.outcome = answerCall(node, self, args);
  } catch (error) {
    event.outcome = new Thrown(error);
    throw error;
  } finally {
    if (event.views !== undefined) settleViews(event);
  }
}

/** Apart from `invoke`, where a closure would cost every call an allocation. */
function answerLater(node: State, self: unknown, args: unknown[]): Promise<unknown> {
  return promised(() => answerCall(node, self, args));
}

/** An ordinary call. Most run no code of the test's, and can skip the care that `invoke` takes. */
function call(node: State, self: unknown, args: unknown[]): unknown {
  if (node.role !== undefined || node.effect !== undefined || node.rules !== undefined) {
    return invoke(node, "call", self, args);
  }
  const event = newEvent(node, "call", args, self);
  if (node.calls === undefined) node.calls = [event];
  else node.calls[node.calls.length] = event;
  return event.outcome = node.value !== DEFAULT ? node.value : defaultResult(node).proxy;
}

function when(node: State, args: unknown[]): object {
  const rule: Rule = { args: checkPattern(args), value: DEFAULT, effect: undefined };
  node.rules = [rule, ...node.rules ?? []];
  return strictObject("a Dingus.when() rule", {
    get returnValue(): unknown {
      if (rule.value === DEFAULT) rule.value = newChild(node, RESULT).proxy;
      return rule.value;
    },
    set returnValue(value: unknown) {
      setReturnValue(node, rule, value);
    },
    get sideEffect(): unknown {
      return rule.effect?.given;
    },
    set sideEffect(given: unknown) {
      setSideEffect(node, rule, given);
    },
  });
}

/** Makes a misspelt write an error, where it would otherwise add a property and do nothing. */
function strictObject<T extends object>(what: string, object: T): T {
  return new Proxy(object, {
    set(_, key, value): boolean {
      if (getOwnPropertyDescriptor(object, key)?.set) return setOn(object, key, value);
      refuse(() => `Cannot set ${show(key)} on ${what}: set returnValue or sideEffect.`);
    },
  });
}

// ─── Awaiting ───

/** The dingus whose `then` is hidden just now, so that a promise can take it as its value. */
let resolving: State | undefined;
let resolvingSince = 0;

function whileResolving<R>(node: State, work: () => R): R {
  const before = resolving;
  resolving = node;
  resolvingSince = clock;
  try {
    return work();
  } finally {
    resolving = before;
  }
}

function isThenable(node: State): boolean {
  return node.key === RESULT && !(resolving === node && resolvingSince === clock);
}

/** `then`, `catch` or `finally` of a real promise that is fulfilled with the dingus. */
function promiseMethod(node: State, key: Key): Fn {
  return (first: Any, second: unknown) => {
    const promise: Any = whileResolving(node, () => promised(() => node.proxy));
    // A pair of handlers may be another promise's resolvers, which would ask for `then` for ever.
    const resolves = key === "then" && typeof first === "function" && typeof second === "function";
    const handler = resolves ? (value: unknown) => whileResolving(node, () => first(value)) : first;
    return unpatched(() => promise[key](handler, second));
  };
}

// ─── Special names ───

/** The one item of a dingus that is iterated. It is also `d[0]`, since `d.length` is 1. */
function itemOf(node: State): unknown {
  return stateOf(node.members["0"])?.proxy ?? hiddenChild(node, "0").proxy;
}

function iteratorOf(value: Any, node: State): Iterator<unknown> {
  if (isArray(value)) return apply(ARRAY_READERS[ITERATOR]!, value, []);
  if (typeof value?.[ITERATOR] === "function") return value[ITERATOR]();
  if (typeof value?.next === "function") return value;
  refuse(() => `${printedName(node)} must give an iterable, such as an array, not ${show(value)}.`);
}

function asyncIteratorOf(value: Any, node: State): unknown {
  if (typeof value?.[ASYNC_ITERATOR] === "function") return value[ASYNC_ITERATOR]();
  const iterator = iteratorOf(value, node);
  return (async function* () {
    yield* { [ITERATOR]: () => iterator } as Any;
  })();
}

/** What a dingus turns into as text: its printed name, unless the test has set `toString`. */
function textOf(node: State): unknown {
  const toString: unknown = node.members["toString" as Key];
  const child = stateOf(toString);
  if (!child && typeof toString === "function") return apply(toString, node.proxy, []);
  return child && !isObject(child.value) && child.value !== DEFAULT
    ? child.value
    : printedName(node);
}

function joinArgs(first: ArrayLike<unknown>, skip: number, more: unknown[] = []): unknown[] {
  const args: unknown[] = [];
  for (let i = skip; i < first.length; i++) append(args, first[i]);
  for (let i = 0; i < more.length; i++) append(args, more[i]);
  return args;
}

/** Calls the result of `f.bind(...bound)`, which is recorded there and as a call of `f`. */
function callBound(node: State, bound: unknown[], args: unknown[], newTarget?: Any): Any {
  const origin = node.parent!.parent!;
  const all = joinArgs(bound, 1, args);
  if (newTarget) return invoke(origin, "new", undefined, all, origin.proxy);
  return invoke(origin, "forwarded", bound[0], all);
}

const BOUND: Role = {
  result: (node) => returnValueOf(node.parent!.parent!),
  answer(node, _self, args, newTarget): unknown {
    const bound = activeBinding ?? node.rare!.bound!;
    activeBinding = undefined;
    return callBound(node, bound, args, newTarget);
  },
};
/** The binding of the face that is being called, on its way to `BOUND.answer`. */
let activeBinding: unknown[] | undefined;

/** `bind()` has one result like any call, but each further binding needs its own face of it. */
function bind(node: State, _self: unknown, bound: unknown[]): unknown {
  const result = defaultResult(node);
  result.role = BOUND;
  const first = (result.rare ??= {}).bound ??= bound;
  let same = first.length === bound.length;
  for (let i = 0; same && i < bound.length; i++) same = first[i] === bound[i];
  if (same) return result.proxy;
  function callFace(kind: Event["kind"], self: unknown, args: unknown[], newTarget?: object): Any {
    activeBinding = bound;
    try {
      return invoke(result, kind, self, args, newTarget);
    } finally {
      activeBinding = undefined;
    }
  }
  return new Proxy(result.target, {
    ...traps,
    apply: (_, self, args) => callFace("call", self, args),
    construct: (_, args, newTarget) => callFace("new", undefined, args, newTarget),
  });
}

const parentsResult = (node: State): unknown => returnValueOf(node.parent!);

/** Children with a default behaviour. The language calls these by itself. */
const HOOKS = table<Role>({
  [TO_PRIMITIVE]: {
    prints: (args) => args[0] === "string",
    result: () => 1,
    answer: (node, _, args) => args[0] === "number" ? 1 : textOf(node.parent!),
  },
  [ITERATOR]: { result: (node) => [itemOf(node.parent!)], finish: iteratorOf },
  [ASYNC_ITERATOR]: {
    result(node): unknown {
      const sync = node.parent!.hidden![ITERATOR];
      return sync ? returnValueOf(sync) : [itemOf(node.parent!)];
    },
    finish: asyncIteratorOf,
  },
  [DISPOSE]: { result: () => undefined },
  [ASYNC_DISPOSE]: { result: () => undefined, async: true },
  [HAS_INSTANCE]: {
    result: () => false,
    answer(node, _, args): boolean {
      const maker = node.parent!;
      const value = args[0];
      if (!isObject(value)) return false;
      if (value === maker.value || value === maker.result?.proxy) return true;
      if (maker.result && inherits(value, maker.result.proxy)) return true;
      if (maker.model && inherits(value, ownValue(maker.model.real, "prototype"))) return true;
      return unpatched(() => !!maker.calls?.some((e) => e.kind === "new" && e.outcome === value));
    },
  },
  // JSON.stringify passes a key, where a direct call passes nothing.
  toJSON: { prints: (args) => args.length === 1, result: (node) => printedName(node.parent!) },
});

/** Ordinary members that also keep the meaning they have on any function. */
const FUNCTION_METHODS = table<Role>({
  call: {
    result: parentsResult,
    answer: (node, _, args) => invoke(node.parent!, "forwarded", args[0], joinArgs(args, 1)),
  },
  apply: {
    result: parentsResult,
    answer(node, _, args): unknown {
      const list = args[1] ?? [];
      const isList = !stateOf(list) && isObject(list) && typeof list["length"] === "number";
      if (!isList) return parentsResult(node);
      return invoke(node.parent!, "forwarded", args[0], joinArgs(list as unknown[], 0));
    },
  },
  bind: { answer: bind },
});
const TO_STRING: Role = { result: (node) => printedName(node.parent!) };

/** The nine names that belong to the library. */
const CONTROLS = table<{ get(node: State): unknown; set?(node: State, value: unknown): void }>({
  calls: { get: (node) => (node.rare ??= {}).calls ??= unpatched(() => liveCalls(node)) },
  called: { get: (node) => node.calls !== undefined },
  callCount: { get: (node) => node.calls?.length ?? 0 },
  returnValue: { get: returnValueOf, set: (node, value) => setReturnValue(node, node, value) },
  sideEffect: {
    get: (node) => node.effect?.given,
    set: (node, given) => setSideEffect(node, node, given),
  },
});
for (const [name, check] of Object.entries(ASSERTIONS)) {
  CONTROLS[name] = {
    get: (node) => assertion((args, fail) => check(node, checkPattern(args), fail)),
  };
}

function recorder(node: State): object {
  const controls = {};
  for (const [name, { get, set }] of Object.entries(CONTROLS)) {
    const setter = set && { set: (value: unknown) => set(node, value) };
    defineProperty(controls, name, { get: () => get(node), ...setter, enumerable: true });
  }
  return strictObject("a recorder", controls);
}

/** Answers for a name that is not an ordinary member. `DEFAULT` makes it one after all. */
type Special = (node: State, key: Key, receiver: unknown) => unknown;

const thenable: Special = (node, key, receiver) => {
  if (isThenable(node) && !isHeir(receiver, node)) return promiseMethod(node, key);
  return key === "then" ? undefined : DEFAULT;
};
const probe: Special = () => undefined;
const isInstance = Function.prototype[Symbol.hasInstance];

/** Every special name with a fixed spelling. */
const SPECIALS = table<Special>({
  then: thenable,
  catch: thenable,
  finally: thenable,
  length: () => 1,
  constructor: (): unknown => makeDingus,
  // The instance that `new` gives, so that subclasses inherit its members and record there. Its
  // own is itself, or a walk over all own keys, such as a deep freeze, would never end.
  prototype(node: State): unknown {
    const instance = node.rare?.isPrototype ? node : stateOf(node.value) ?? defaultResult(node);
    (instance.rare ??= {}).isPrototype = true;
    return instance.proxy;
  },
  toString(node: State, key: Key): unknown {
    const child = addChild(node, key);
    child.role = TO_STRING;
    return child.proxy;
  },
});
for (const key of ownKeys(CONTROLS)) SPECIALS[key] = (node) => CONTROLS[key]!.get(node);
for (const key of ownKeys(FUNCTION_METHODS)) {
  SPECIALS[key] = (node) => {
    if (typeof node.target !== "function") return DEFAULT;
    const child = addChild(node, key);
    child.role = FUNCTION_METHODS[key];
    return child.proxy;
  };
}
for (const key of ownKeys(HOOKS)) {
  SPECIALS[key] = (node, _, receiver) => {
    // A subclass prints, and knows its instances, in the ordinary way.
    if (isHeir(receiver, node)) {
      if (key === HAS_INSTANCE) return isInstance;
      if (key === TO_PRIMITIVE || key === "toJSON") return undefined;
    }
    const hook = hiddenChild(node, key);
    hook.role = HOOKS[key];
    return hook.proxy;
  };
}
// Runners and utility libraries read these to tell what a value is.
for (
  const key of `asymmetricMatch toAsymmetricMatcher jasmineMatches jasmineToString $$typeof nodeType
    _isMockFunction _isMock isSinonProxy _isVue __esModule __proto__ __wrapped__ __CANCEL__
    _readableState _writableState`.split(/\s+/)
) SPECIALS[key] = probe;

/** Spellings from elsewhere, by what to write here. */
const NEAR_MISSES = table({
  assertCall: "assert_call assert_called assert_any_call assertCalled assertAnyCall " +
    "assert_awaited assert_any_await toHaveBeenCalled toBeCalled toHaveBeenCalledWith " +
    "toBeCalledWith calledWith calledWithExactly calledWithMatch",
  assertCalledWith: "assert_called_with assert_awaited_with toHaveBeenLastCalledWith " +
    "lastCalledWith",
  assertCalledOnceWith: "assert_called_once assert_called_once_with assertCalledOnce " +
    "assert_awaited_once assert_awaited_once_with called_once called_once_with calledOnce " +
    "calledOnceWith calledOnceWithExactly calledOnceWithMatch toHaveBeenCalledOnce " +
    "toHaveBeenCalledExactlyOnceWith",
  assertNotCalled: "assert_not_called assert_not_awaited assertNeverCalled not_called notCalled",
  callCount: "call_count calledTwice calledThrice calledTimes assertCalledTimes " +
    "assertCallCount toHaveBeenCalledTimes toBeCalledTimes",
  calls: "call_args call_args_list mock_calls method_calls firstCall secondCall thirdCall " +
    "lastCall calledOn calledWithNew alwaysCalledWith neverCalledWith notCalledWith " +
    "toHaveBeenNthCalledWith toHaveReturned toHaveReturnedWith",
  returnValue: "return_value retrunValue returnsValue mockReturnValue mockReturnThis returnsThis",
  sideEffect: "side_effect mockImplementation mockImplementationOnce mockReturnValueOnce " +
    "mockResolvedValueOnce mockRejectedValueOnce callsFake",
  "returner.resolves()": "mockResolvedValue",
  "returner.rejects()": "mockRejectedValue",
  "like.assert()": "assert_has_calls assertHasCalls has_calls calledBefore calledAfter",
  "Dingus.when()": "withArgs",
  "Dingus.reset()": "reset_mock mockClear mockReset resetHistory",
  "Dingus.attach()": "attach_mock",
  "Dingus.configure()": "configure_mock",
  "Dingus.spec()": "mock_add_spec",
  "the stop() of its patch": "mockRestore",
});
const RIGHT_SPELLING = new Table<string>();
for (const [right, wrong] of Object.entries(NEAR_MISSES)) {
  for (const name of wrong.split(" ")) RIGHT_SPELLING[name] = right;
}

/** The right spelling of a name that is a near miss. */
function rightSpelling(key: string): string | undefined {
  if (key.length < 8) return undefined; // None is shorter, and most names are.
  const listed = RIGHT_SPELLING[key];
  if (listed !== undefined || (key[0] !== "a" && key[1] !== "s")) return listed;
  return unpatched(() => {
    const word = key.toLowerCase().replaceAll("_", "");
    if (word === "assertall" || word.length > 30) return undefined; // A real API, one edit away.
    const spellings = [...Object.keys(ASSERTIONS), ...Object.keys(RIGHT_SPELLING)];
    const near = spellings.find((name) =>
      /^assert[A-Z]/.test(name) && Math.abs(name.length - word.length) <= 2 &&
      distance(word, name.toLowerCase()) <= (name.length > 12 ? 2 : 1)
    );
    if (near) return RIGHT_SPELLING[near] ?? near;
    return /^assert(was|is|not)?called/.test(word) ? "assertCall" : undefined;
  });
}

function refuseNearMiss(node: State, key: Key): void {
  const right = typeof key === "string" && rightSpelling(key);
  if (!right) return;
  refuse(() =>
    `${printedName(node)} has no ${show(key)}: use ${right}. If the real collaborator has this ` +
    `member, declare it with Dingus.configure(dingus, { ${key as string}: Dingus() }).`
  );
}

/** Whether a name is absent unless assigned: a probe, or a symbol that is no hook. */
function isAbsent(key: Key): boolean {
  if (typeof key === "symbol") return !(key in HOOKS);
  return SPECIALS[key] === probe || (key[0] === "@" && key[1] === "@") ||
    (key[0] === "_" && key[1] === "_" && key[2] === "v" && key[3] === "_");
}

// ─── Reading and writing ───

/** The value of a member, made now if need be. Records nothing. */
function lookUp(node: State, key: Key, receiver: unknown = node.proxy): unknown {
  const described = node.described?.[key];
  if (described === null) return undefined;
  if (described) return described.get ? apply(described.get, receiver, []) : described.value;
  if (node.members !== NO_MEMBERS && key in node.members) return node.members[key];

  let value = node.model ? node.model.get(node, key) : DEFAULT;
  if (value !== DEFAULT) return value;
  const special = SPECIALS[key];
  if (special !== undefined) {
    // `fn.mock.calls` is Jest's spelling, and would always be empty here.
    if (key === "calls" && node.key === "mock") {
      refuse(() =>
        `${printedName(node.parent!)} has no "mock.calls": use calls. For the calls of a member ` +
        'named "mock", use Dingus.recorder().'
      );
    }
    if ((value = special(node, key, receiver)) !== DEFAULT) return value;
  }
  if (isAbsent(key)) return undefined;
  refuseNearMiss(node, key);
  const missing = node.rare?.missing;
  if (!missing || (value = missing(key as string)) === DEFAULT) return addChild(node, key).proxy;
  if (stateOf(value)?.adoptable) {
    adopt(node, key, value);
    putValue(node, key, value);
  }
  return value;
}

function hasMember(node: State, key: Key): boolean {
  if (key in node.members) return true;
  if (node.described?.[key] === null) return false;
  if (node.model) return key in node.model.real || key in CONTROLS;
  if (key === "then") return isThenable(node);
  return key === INSPECT || (!isAbsent(key) && !(typeof key === "string" && rightSpelling(key)));
}

/** Whether reading or testing `key` is the code's own doing, not a runner's or the language's. */
function isOrdinary(node: State, key: Key): boolean {
  if (key in node.members) return true;
  if (typeof key === "symbol" || isAbsent(key)) return false;
  if (key in CONTROLS) return owns(node, key);
  return key === "length" || !(key in SPECIALS);
}

/** Assigns a member as `=` does, short of recording it. */
function assign(node: State, key: Key, value: unknown): boolean {
  const described = node.described?.[key];
  if (described?.set) apply(described.set, node.proxy, [value]);
  else if (described) {
    if (!described.writable || !putMember(node, key, { ...described, value })) return false;
  } else if (node.model?.passes && !(key in node.members)) {
    if (!setOn(node.model.real, key, value)) return false;
  } else putValue(node, key, value);
  adopt(node, key, value);
  return true;
}

function configure(node: State, members: Table<unknown>): void {
  if (typeof members !== "object" || members === null || isArray(members)) {
    refuse(() => `The members of a dingus must be an object, not ${clip(show(members))}.`);
  }
  const keys = ownKeys(members);
  for (let i = 0; node.model?.admit && i < keys.length; i++) {
    if (!CONTROLS[keys[i]!]?.set) node.model.admit(node, methodIn(keys[i]!) ?? keys[i]!);
  }
  for (let i = 0; i < keys.length; i++) {
    const key = keys[i]!;
    const found = getOwnPropertyDescriptor(members, key)!;
    const method = methodIn(key);
    const control = CONTROLS[key];
    if (key === IDENTITY) continue;
    if (!("value" in found)) putMember(node, key, { ...found, configurable: true });
    else if (control?.set && !owns(node, key)) control.set(node, found.value);
    else if (method !== undefined) {
      const child = methodOf(node, method);
      setReturnValue(child, child, found.value);
    } else {
      putValue(node, key, found.value);
      adopt(node, key, found.value);
    }
  }
}

/** The `x` of `x__returns`. */
function methodIn(key: Key): string | undefined {
  if (typeof key !== "string" || key.length <= 9 || key[key.length - 8] !== "_") return undefined;
  return unpatched(() => key.endsWith("__returns") ? key.slice(0, -9) : undefined);
}

/** The child at `key`, whatever that name means otherwise. A spec's child keeps its spec. */
function methodOf(node: State, key: Key): State {
  const known = node.model && key in node.model.real ? lookUp(node, key) : node.members[key];
  const child = stateOf(known);
  if (child?.parent === node && typeof child.target === "function") return child;
  const made = newChild(node, key);
  putValue(node, key, made.proxy);
  return made;
}

/** Bun's `expect` compares callable Proxies by their keys, inherited ones too. This one differs. */
const CALLABLE_PROTOTYPE = create(Function.prototype, { [IDENTITY]: dataProperty(undefined) });

/** Bun's `node:assert` compares them by own keys and `constructor`, so there each has its own. */
function constructorFor(node: State, made: Any): unknown {
  if (!("Bun" in host) || typeof node.target !== "function" || !isObject(made)) return made;
  return (node.rare ??= {}).maker ??= new Proxy(made, {});
}

/** `using` in Node 24 refuses a Proxy as its method, so a plain function fronts for the dingus. */
function disposer(method: unknown): unknown {
  const node = stateOf(method);
  if (!node) return method;
  const { proxy } = node;
  return (node.rare ??= {}).front ??= unpatched(() => {
    const { front } = {
      front(...args: unknown[]): unknown {
        return apply(proxy, this, args);
      },
    };
    return Object.setPrototypeOf(
      front,
      new Proxy({}, { get: (_, key) => proxy[key], set: (_, key, v) => setOn(proxy, key, v) }),
    );
  });
}

/** A function's `prototype` can't be removed, so a Proxy of one must always own up to it. */
const isPinned = (target: Target, key: Key): boolean =>
  key === "prototype" && typeof target === "function";

/** Any read but that of a member which is simply there. */
function read(node: State, key: Key, receiver: unknown): unknown {
  if (typeof key === "symbol") {
    if (key === STATE) return isHeir(receiver, node) ? undefined : node;
    if (key === INSPECT) return isHeir(receiver, node) ? undefined : inspect;
    if (key === IDENTITY) {
      return isHeir(receiver, node) ? undefined : (node.rare ??= {}).identity ??= NativeSymbol();
    }
  }
  if (node.reads && isOrdinary(node, key)) recordAccess(node, "get", key);
  const value = lookUp(node, key, receiver);
  if (key === "constructor" && !(key in node.members)) return constructorFor(node, value);
  return key === DISPOSE || key === ASYNC_DISPOSE ? disposer(value) : value;
}

const traps: ProxyHandler<Target> = {
  get(target, key, receiver): unknown {
    const node = Target.state(target);
    const member = node.members[key];
    if (member !== undefined && !node.reads) return member;
    return read(node, key, receiver);
  },

  construct: (target, args, newTarget) =>
    invoke(Target.state(target), "new", undefined, args, newTarget),

  set(target, key, value, receiver): boolean {
    const node = Target.state(target);
    if (key === IDENTITY) return true;
    if (isHeir(receiver, node)) return defineProperty(receiver, key, dataProperty(value));
    if (!owns(node, key)) {
      const control = CONTROLS[key];
      if (control?.set) {
        control.set(node, value);
        return true;
      }
      refuseNearMiss(node, key);
      node.model?.admit?.(node, key);
    }
    recordAccess(node, "set", key, [value]);
    return assign(node, key, value);
  },

  defineProperty(target, key, change): boolean {
    const node = Target.state(target);
    if (!isExtensible(target)) return defineProperty(target, key, change);
    if (isPinned(target, key)) {
      const pinned = { value: lookUp(node, key), ...change };
      return defineProperty(target, key, pinned) && assign(node, key, pinned.value);
    }
    if (!owns(node, key)) {
      if (CONTROLS[key]?.set && "value" in change) return setOn(node.proxy, key, change.value);
      node.model?.admit?.(node, key);
    }
    if ("value" in change) recordAccess(node, "set", key, [change.value]);
    if (node.model?.passes && !(key in node.members)) {
      if (!defineProperty(node.model.real, key, change)) return false;
      if (change.configurable !== false) return true;
    }
    // A scratch object merges the descriptors by the language's own rules.
    const scratch = {};
    defineProperty(scratch, key, ownMember(node, key) ?? { configurable: true });
    if (!defineProperty(scratch, key, change)) return false;
    adopt(node, key, change.value);
    return putMember(node, key, getOwnPropertyDescriptor(scratch, key));
  },

  deleteProperty(target, key): boolean {
    const node = Target.state(target);
    if (key === INSPECT || !deleteProperty(target, key)) return false;
    if (CONTROLS[key]?.set && !owns(node, key)) {
      return setOn(node.proxy, key, key === "returnValue" ? DEFAULT : undefined);
    }
    recordAccess(node, "delete", key);
    const passes = node.model?.passes && !(key in node.members);
    if (passes) return deleteProperty(node.model!.real, key);
    putMember(node, key, undefined);
    (node.described ??= new Table())[key] = null;
    return true;
  },

  has(target, key): boolean {
    const node = Target.state(target);
    if (isOrdinary(node, key)) recordAccess(node, "has", key);
    return key === IDENTITY || isPinned(target, key) || hasMember(node, key);
  },

  // Runners compare objects by their keys, so an uncallable dingus has one that never matches.
  ownKeys(target): Key[] {
    const node = Target.state(target);
    if (!isExtensible(target)) return ownKeys(target);
    const keys = ownKeys(node.members);
    const real = node.model?.passes ? ownKeys(node.model.real) : [];
    for (let i = 0; i < real.length; i++) if (!(real[i]! in node.members)) append(keys, real[i]!);
    if (typeof target !== "function") return append(keys, IDENTITY);
    for (let i = 0; i < keys.length; i++) if (keys[i] === "prototype") return keys;
    return append(keys, "prototype");
  },

  getOwnPropertyDescriptor(target, key): Descriptor {
    const node = Target.state(target);
    if (!isExtensible(target) || isPinned(target, key)) {
      return getOwnPropertyDescriptor(target, key);
    }
    if (key === IDENTITY) return typeof target === "function" ? undefined : dataProperty(undefined);
    if (key in node.members || !node.model?.passes) return ownMember(node, key);
    const found = getOwnPropertyDescriptor(node.model.real, key);
    return found && { ...found, configurable: true };
  },

  getPrototypeOf(target): object | null {
    if (!isExtensible(target)) return getPrototypeOf(target);
    const prototype = Target.state(target).rare?.prototype;
    if (prototype !== undefined) return prototype;
    return typeof target === "function" ? CALLABLE_PROTOTYPE : getPrototypeOf(target);
  },

  setPrototypeOf(target, prototype): boolean {
    (Target.state(target).rare ??= {}).prototype = prototype;
    return isExtensible(target);
  },

  // From here on the Proxy must agree with its target. Accessors stay live even when frozen.
  preventExtensions(target): boolean {
    if (!isExtensible(target)) return true;
    const node = Target.state(target);
    unpatched(() => {
      if (isPinned(target, "prototype") && hasMember(node, "prototype")) {
        setOn(target, "prototype", lookUp(node, "prototype"));
      }
      const members = ownKeys(node.proxy)
        .map((key) => [key, getOwnPropertyDescriptor(node.proxy, key)!.enumerable!] as const);
      setPrototypeOf(target, create(getPrototypeOf(node.proxy), { [INSPECT]: { value: inspect } }));
      for (const key of ownKeys(target)) deleteProperty(target, key);
      for (const [key, enumerable] of members) {
        const get = (): unknown => node.proxy[key];
        const set = (value: unknown): void => void (node.proxy[key] = value);
        defineProperty(target, key, { get, set, enumerable, configurable: true });
      }
    });
    return preventExtensions(target);
  },
};

const RECORD_OPTIONS = ["copyArgs", "reads"];
const DINGUS_OPTIONS = [...RECORD_OPTIONS, "callable", "missing"];

function applyRecordOptions(node: State, options: RecordOptions | undefined): State {
  node.copyArgs = !!options?.copyArgs;
  node.reads = !!options?.reads;
  return node;
}

function makeDingus(name?: Any, members?: Any, options?: Options): Any {
  if (name !== undefined && typeof name !== "string") {
    if (typeof name !== "object" || name === null) {
      refuse(() =>
        `Dingus() takes a name or members, not ${clip(show(name))}. To run a function, set ` +
        "sideEffect; to imitate one, use Dingus.spec()."
      );
    }
    return makeDingus(undefined, name, members);
  }
  const node = newRoot(name, options?.callable !== false);
  if (options !== undefined) {
    checkOptions("Dingus()", options, DINGUS_OPTIONS);
    const { missing } = options;
    if (missing !== undefined && typeof missing !== "function") {
      refuse(() => `The option "missing" must be a function of the key, not ${show(missing)}.`);
    }
    applyRecordOptions(node, options).rare = { missing };
  }
  if (members !== undefined) configure(node, members);
  return node.proxy;
}
defineProperty(makeDingus, "name", { value: "Dingus" });

const ASYNC: Role = { async: true };

function makeReturner(role: Role | undefined, value: unknown, throws: boolean): Any {
  const node = newRoot();
  node.role = role;
  if (!throws) setReturnValue(node, node, value);
  else {
    setSideEffect(node, node, () => {
      throw isErrorClass(value) ? new value() : value;
    });
  }
  return node.proxy;
}

/** Runners compare objects by their keys, so each sentinel has one that nothing else matches. */
const sentinels: Table<object> = new Proxy(new Table<object>(), {
  get(made, name): unknown {
    if (typeof name === "symbol") return undefined;
    return made[name] ??= unpatched(() =>
      Object.freeze(Object.assign(new Labelled(() => `sentinel.${name}`), { id: Symbol(name) }))
    );
  },
  set: (_, name) => refuse(() => `Cannot assign sentinel.${String(name)}: reading it makes it.`),
});

// ═══ Specs and wraps ═════════════════════════════════════════════════════════════════════════════

const WRAP_OPTIONS = [...RECORD_OPTIONS, "name"];

/** Makes a root, or a child in some place, once it is known whether it is callable. */
type Make = (callable: boolean) => State;

/** A root that prints as the real thing, yet can be adopted unless the test has named it. */
function rootFor(real: object, options: WrapOptions | undefined): Make {
  const own = typeof real === "function" ? ownValue(real, "name") : className(real);
  return (callable) => {
    const node = applyRecordOptions(newRoot(options?.name, callable), options);
    if (node.adoptable && own && typeof own === "string" && own !== "Object") node.label = own;
    return node;
  };
}

function checkReal(action: string, real: unknown): asserts real is object {
  if (isObject(real) && !stateOf(real)) return;
  refuse(() => `${action} needs a real object, function or class, but got ${clip(show(real))}.`);
}

function isConstructor(value: object): boolean {
  try {
    return !!construct(Object, [], value as Fn); // Only inspects `value`; doesn't run it.
  } catch {
    return false;
  }
}

/** Whether instances have a shape to check: not so for a plain function's empty prototype. */
function isClass(value: object): boolean {
  const found = getOwnPropertyDescriptor(value, "prototype");
  if (typeof value !== "function" || !isObject(found?.value) || !isConstructor(value)) return false;
  return !found.writable || namesIn(found.value).length > 0;
}

/** Hooks for printing, which a spec has whether or not the real thing does. */
const prints = (key: Key): boolean => key === TO_PRIMITIVE || key === "toJSON";

/** Names that code reads to tell what a value is. Where a spec lacks one, it is just absent. */
const sniffs = (key: Key): boolean =>
  typeof key === "symbol" || isAbsent(key) || key === "then" || key === "length";

function specOf(real: object, options: SpecOptions, make: Make, prototype?: object): State {
  const node = make(typeof real === "function");
  const lacks = (verb: string, node: State, key: Key, fix: string): never =>
    refuse(() =>
      `Cannot ${verb} ${show(key)} of ${clip(printedName(node))}: the real thing has no such ` +
      `member.${suggest(key, namesIn(real))} ${fix}`
    );

  function member(node: State, key: Key): unknown {
    const found = findProperty(real, key);
    if (!found) {
      if (key in CONTROLS || prints(key) || key === "constructor") return DEFAULT;
      if (sniffs(key)) return undefined;
      refuseNearMiss(node, key);
      lacks("read", node, key, "If it is a field that a constructor sets, assign it first.");
    }
    const { value } = found!;
    const isFunction = typeof real === "function";
    if (key === "constructor" || (key === "length" && isFunction)) return value;
    if (key === "then" && typeof value === "function") {
      return resolving === node ? undefined : promiseMethod(node, key);
    }
    const isBuiltIn = key in HOOKS || key === "toString" ||
      (key === "length" && typeof value !== "function") ||
      (isFunction && (key === "prototype" || key in FUNCTION_METHODS));
    if (isBuiltIn) return DEFAULT;
    if (typeof key === "symbol" && typeof value !== "function") return undefined;
    const isOpen = value === undefined || value === null || stateOf(value);
    const make: Make = (callable) => addChild(node, key, callable);
    return (isOpen ? make(true) : specOf(Object(value), options, make)).proxy;
  }

  node.model = {
    real,
    get: (node, key) => unpatched(() => member(node, key)),
    admit(node, key): void {
      if (options.sealed && !owns(node, key)) lacks("assign", node, key, "This spec is sealed.");
    },
  };
  if (typeof real !== "function") {
    node.rare = { prototype: prototype ?? getPrototypeOf(real) };
    return node;
  }
  if (isClass(real)) {
    node.model.result = (node) =>
      instanceSpec(real, options, (callable) => newChild(node, RESULT, callable));
  }
  node.role = specRole(real, options);
  return node;
}

function instanceSpec(real: object, options: SpecOptions, make: Make): State {
  const prototype = ownValue(real, "prototype");
  return specOf(prototype, options, make, prototype);
}

/** Refuses the calls that the real function would, and keeps it async if it is. */
function specRole(real: object, { arity }: SpecOptions): Role {
  const needsNew = isClassSyntax(real);
  const needed = arity ? ownValue(real, "length") ?? 0 : 0;
  return {
    async: findProperty(real, Symbol.toStringTag)?.value === "AsyncFunction",
    admit(node, args, isNew): void {
      const action = (): string => `Cannot call ${clip(printedName(node))}`;
      if (needsNew && !isNew) refuse(() => `${action()} without "new": the real thing is a class.`);
      if (isNew && !unpatched(() => isConstructor(real))) {
        refuse(() => `${action()} with "new": the real function is not a constructor.`);
      }
      if (args.length >= needed) return;
      refuse(() =>
        `${action()} with ${plural(args.length, "argument")}: the real function takes ${needed}.`
      );
    },
  };
}

function spec(real: unknown, options: SpecOptions = {}): State {
  checkReal("Dingus.spec()", real);
  checkOptions("Dingus.spec()", options, [...WRAP_OPTIONS, "instance", "sealed", "arity"]);
  if (isArray(real)) {
    if (real.some((name) => typeof name !== "string" && typeof name !== "symbol")) {
      refuse(() => `Dingus.spec() takes an array as a list of names, but got ${clip(show(real))}.`);
    }
    return spec(Object.fromEntries(real.map((name) => [name, undefined])), options);
  }
  const make = rootFor(real, options);
  if (!options.instance || typeof real !== "function") return specOf(real, options, make);
  if (!isObject(ownValue(real, "prototype"))) {
    refuse(() => `Cannot make an instance double of ${show(real)}: it is not a class.`);
  }
  return instanceSpec(real, options, make);
}

/** Whether an object has methods to record, as opposed to being data to hand back untouched. */
function hasBehaviour(value: object, depth = 3): boolean {
  if (stateOf(value)) return false;
  if (typeof value === "function") return true;
  const kind = kindOf(value);
  if (kind === "Opaque") return !(findProperty(value, Symbol.toStringTag)?.value in host);
  if (kind !== "Plain") return kind === "Instance";
  return depth > 0 && ownKeys(value).some((key) => {
    const part = ownValue(value, key);
    return isObject(part) && hasBehaviour(part, depth - 1);
  });
}

function unwrap(value: unknown): unknown {
  const model = stateOf(value)?.model;
  return model?.passes ? model.real : value;
}

/** Calls the real function. A method's `this` is the real object, or `#private` would fail. */
const PASS_THROUGH: Role = {
  result: () => DEFAULT,
  answer(node, self, args, newTarget): unknown {
    const real = node.model!.real as Fn;
    if (newTarget) return construct(real, args, stateOf(newTarget) ? real : newTarget as Fn);
    const owner = node.parent?.model?.passes ? node.parent.model.real : undefined;
    return apply(real, owner ? unwrap(self) ?? owner : self, args);
  },
};

/** An object that has one of these as its `toString` prints better as a dingus. */
const NO_TEXT: unknown[] = [Object.prototype.toString, Function.prototype.toString];

function wrapOf(real: object, make: Make, dataReads: boolean): State {
  const node = make(typeof real === "function");
  if (typeof real === "function") node.role = PASS_THROUGH;
  else node.rare = { prototype: getPrototypeOf(real) };

  function get(node: State, key: Key): unknown {
    const { real } = node.model!;
    if (!(key in real)) {
      if (key in CONTROLS) return DEFAULT;
      refuseNearMiss(node, key);
      const toString = findProperty(real, "toString")?.value;
      const hasText = toString && toString !== NO_TEXT[0] && toString !== NO_TEXT[1];
      return key === TO_PRIMITIVE && !hasText ? DEFAULT : undefined;
    }
    if (typeof real === "function" && key in FUNCTION_METHODS && !ownValue(real, key)) {
      return DEFAULT;
    }
    const value: unknown = getFrom(real, key);
    if (key === "constructor" || key === "prototype") return value;
    if (!isObject(value) || !unpatched(() => hasBehaviour(value))) {
      if (dataReads && !node.reads && isOrdinary(node, key)) recordAccess(node, "get", key);
      return value;
    }
    const known = (node.hidden ??= new Table())[key];
    // A method keeps its dingus, and so its record, when the real one is swapped or bound anew.
    if (known?.role === PASS_THROUGH && typeof value === "function") known.model!.real = value;
    if (known?.model?.real === value) return known.proxy;
    const child = wrapOf(value, (callable) => newChild(node, key, callable), dataReads);
    return (node.hidden[key] = child).proxy;
  }

  node.model = { real, passes: true, get };
  return node;
}

function wrap(real: unknown, options?: WrapOptions): State {
  if (!isObject(real)) checkReal("Dingus.wrap()", real);
  checkOptions("Dingus.wrap()", options, WRAP_OPTIONS);
  return wrapOf(real, rootFor(real, options), options?.reads !== false);
}

// ═══ Files ═══════════════════════════════════════════════════════════════════════════════════════

/** Deno's and Node's `read` and `write` take the same arguments, but give different results. */
function opensAsNode(node: State, self: Any, mode: unknown): boolean {
  if (typeof mode === "string" || typeof mode === "number") return true;
  if (mode !== undefined || (self && self === host.Deno)) return false;
  if (isObject(self) && !stateOf(self) && "opendir" in self) return true;
  const promises = host.process?.getBuiltinModule?.("node:fs/promises");
  return promises?.open === node.proxy || /^(node:)?fs\b/.test(nameOf(node));
}

function open(data: unknown = "", options?: OpenOptions): State {
  checkOptions("Dingus.open()", options, ["api"]);
  if (options?.api !== undefined && options.api !== "deno" && options.api !== "node") {
    refuse(() => `The option "api" must be "deno" or "node", not ${show(options.api)}.`);
  }
  const encode = (value: Any, encoding?: string): Uint8Array => {
    if (typeof value !== "string") return bytesOf(value);
    return encoding ? host.Buffer.from(value, encoding) : new host.TextEncoder().encode(value);
  };
  if (typeof data !== "string" && !(isObject(data) && /Bytes|Buffer/.test(kindOf(data)))) {
    refuse(() => `Dingus.open() needs text or bytes, but got ${clip(show(data))}.`);
  }
  const bytes = new Uint8Array(encode(data));
  const opener = newRoot();
  opener.label = "open";
  const file = defaultResult(opener);
  let [position, isNode] = [0, false];
  let streams = new Table<unknown>();

  function take(count = Infinity, from?: number): Uint8Array {
    const part = bytes.slice(from ?? position, (from ?? position) + count);
    if (from === undefined) position += part.length;
    return part;
  }
  function readInto(buffer: Uint8Array, from?: number): number {
    const part = take(buffer.length, from);
    buffer.set(part);
    return part.length;
  }
  const denoRead = (buffer: Uint8Array): number | null =>
    buffer.length && (readInto(buffer) || null);
  function nodeRead(...args: Any[]): object {
    const given = ArrayBuffer.isView(args[0]) ? { buffer: args.shift() } : undefined;
    const named = isObject(args[0])
      ? args[0]
      : { offset: args[0], length: args[1], position: args[2] };
    const { buffer = host.Buffer.alloc(16384), offset, length, position } = {
      ...named,
      ...given,
    } as Any;
    const window = bytesOf(buffer).subarray(offset ?? 0).subarray(0, length ?? undefined);
    const from = (position ?? -1) < 0 ? undefined : Number(position);
    return { bytesRead: readInto(window, from), buffer };
  }
  function nodeWrite(buffer: Any, offset?: Any, length?: Any): object {
    if (typeof buffer === "string") return { bytesWritten: encode(buffer, length).length, buffer };
    if (isObject(offset)) ({ offset, length } = offset as Any);
    return { bytesWritten: length ?? buffer.byteLength - (offset ?? 0), buffer };
  }
  function seek(offset: number | bigint, whence: number): number {
    return position = [0, position, bytes.length][whence]! + Number(offset);
  }
  const text = (): string => new host.TextDecoder().decode(bytes);
  const stream = (read: () => Uint8Array): unknown =>
    new host.ReadableStream({
      type: "bytes",
      pull(controller: Any): void {
        const part = read();
        if (part.length) controller.enqueue(part);
        controller.close();
        controller.byobRequest?.respond(0);
      },
    });
  const nothing = (): void => {};

  const plainMethods: Table<Fn> = {
    readSync: denoRead,
    writeSync: (buffer) => encode(buffer).length,
    seekSync: seek,
    stream: () => stream(() => bytes.slice()),
    close: () => isNode ? promised(nothing) : undefined,
  };
  const asyncMethods: Table<Fn> = {
    read: (...args) => isNode || args.length !== 1 ? nodeRead(...args) : denoRead(args[0]),
    write: (...args) => isNode ? nodeWrite(args[0], args[1], args[2]) : encode(args[0]).length,
    readFile(how): unknown {
      const content = host.Buffer?.from(take()) ?? take();
      const encoding = typeof how === "string" ? how : how?.encoding;
      return encoding ? content.toString(encoding) : content;
    },
    writeFile: nothing,
    appendFile: nothing,
    seek,
    text,
    json: () => JSON.parse(text()),
    bytes: () => bytes.slice(),
    arrayBuffer: () => bytes.slice().buffer,
    exists: () => true,
  };
  for (const [name, method] of Object.entries({ ...plainMethods, ...asyncMethods })) {
    const child = hiddenChild(file, name);
    const answer: Role["answer"] = (_node, _self, args) => unpatched(() => method(...args));
    child.role = { result: () => DEFAULT, answer, async: name in asyncMethods };
    // Code often fills one buffer again for each write.
    child.copyArgs = /^(write|append)/.test(name);
  }
  const makeStream: Table<() => unknown> = {
    readable: () => stream(take),
    writable: () => new host.WritableStream({ write: (part: unknown) => file.proxy.write(part) }),
  };
  for (const [name, make] of Object.entries(makeStream)) {
    putMember(file, name, { get: () => streams[name] ??= unpatched(make), configurable: true });
  }
  putValue(file, "size", bytes.length);
  opener.role = {
    answer: (node, self, args) =>
      unpatched(() => {
        [position, streams] = [0, new Table()];
        isNode = options?.api ? options.api === "node" : opensAsNode(node, self, args[1]);
        return defaultResult(node).proxy;
      }),
  };
  return opener;
}

// ═══ Copies ══════════════════════════════════════════════════════════════════════════════════════

function mapTable<V>(from: Table<V>, change: (value: V) => V): Table<V> {
  const made = new Table<V>();
  for (const key of ownKeys(from)) made[key] = change(from[key]!);
  return made;
}

/** Fills `to` from `from`, passing other dinguses through `link` and all else through `copy`. */
function copyState(from: State, to: State, link: (node: State) => State, copy: Fn): void {
  const { proxy, target } = to;
  const answer = ({ value, effect }: Answer): Answer => ({
    value: copy(value),
    effect: effect && { ...effect },
  });
  const event = ({ order, kind, args, on, outcome }: Event): Event => ({
    order,
    kind,
    args: args.map((arg) => copy(arg)),
    on: copy(on),
    outcome: outcome instanceof Thrown ? outcome : copy(outcome),
  });
  Object.assign(to, from, answer(from), { proxy, target });
  to.parent = from.parent && link(from.parent);
  to.root = link(rootOf(from));
  to.result = from.result && link(from.result);
  to.edges = from.edges?.map(({ key, node }) => ({ key, node: link(node) }));
  to.hidden = from.hidden && mapTable(from.hidden, link);
  to.calls = from.calls?.map(event);
  to.accesses = from.accesses?.map(event);
  to.rules = from.rules?.map((rule) => ({ ...rule, ...answer(rule) }));
  to.model = from.model && { ...from.model };
  const { missing, bound, prototype } = from.rare ?? {};
  to.rare = { missing, bound, prototype };
  to.members = mapTable(from.members, copy);
  to.described = from.described && mapTable(from.described, (found) => {
    const value = found && "value" in found && { value: copy(found.value) };
    return found && { ...found, ...value, configurable: true };
  });
}

const blankLike = (node: State): State => newState(typeof node.target === "function");

function shallowCopy(original: State): State {
  // Hooks act on their parent, so the copy needs its own.
  const bound: unknown[] = [TO_STRING, ...ownKeys(HOOKS).map((key) => HOOKS[key])];
  bound.push(...Object.values(FUNCTION_METHODS));
  const hooks = (original.edges ?? []).map(({ node }) => node).filter(({ role }) =>
    bound.includes(role)
  );
  const copies = new Map([original, ...hooks].map((node) => [node, blankLike(node)]));
  const link = (node: State): State => copies.get(node) ?? node;
  const made = link(original);
  for (const [from, to] of copies) {
    copyState(from, to, link, (value) => copies.get(stateOf(value)!)?.proxy ?? value);
    to.root = made;
  }
  if (original.parent) made.label = nameOf(original);
  made.parent = undefined;
  made.adoptable = false;
  return made;
}

function deepCopy<T>(value: T): T {
  return copyValues(value, (opaque, copy, later) => {
    const from = stateOf(opaque);
    if (!from) return undefined;
    if (opaque !== from.proxy) return copy(from.proxy);
    const to = blankLike(from);
    later.push(() => copyState(from, to, (node) => stateOf(copy(node.proxy))!, copy));
    return to.proxy;
  });
}

// ═══ like ════════════════════════════════════════════════════════════════════════════════════════

/** A path that both dinguses share, as an object, so that long paths compare in one step. */
interface Place {
  id: number;
  next?: Map<Key, Place>;
  /** The actual dingus here. */
  node?: State;
  /** What the actual side was configured to have here. */
  preset?: unknown;
  /** The kinds of event that the expected side has here. */
  expects?: Set<string>;
}
type Line = Step<Place>;

function presetAt(node: State | undefined, key: Key): unknown {
  return key === RESULT ? node?.value : node?.members[key];
}

/** A model that gives a fresh dingus the special names that the collaborator has taken over. */
function mirror(actual: State): Model {
  const real = new Table<unknown>();
  const follow = (child: State, twin: State | undefined): State => {
    if (twin) child.model = unpatched(() => mirror(twin));
    return child;
  };
  for (const key of ownKeys(CONTROLS)) if (owns(actual, key)) real[key] = true;
  return {
    real: new Proxy(real, { has: (_, key) => !(key in CONTROLS) || key in real }),
    result: (node) => follow(newChild(node, RESULT), stateOf(actual.value) ?? actual.result),
    get(node, key): unknown {
      const isTaken = !(key in SPECIALS) || key in CONTROLS || isAbsent(key);
      if (!isTaken || !owns(actual, key)) return DEFAULT;
      return follow(addChild(node, key), stateOf(actual.members[key]) ?? actual.hidden?.[key])
        .proxy;
    },
  };
}

/** Lets the test's function act on a fresh dingus. */
function rehearse(actual: State, script: Any): State {
  const isLazy = (value: unknown): boolean =>
    isObject(value) &&
    /Async|Generator|Promise/.test(findProperty(value, Symbol.toStringTag)?.value);
  if (typeof script !== "function") {
    refuse(() => `like() compares with a dingus or a function, but got ${clip(show(script))}.`);
  }
  const fresh = newRoot(nameOf(actual));
  fresh.model = mirror(actual);
  fresh.reads = actual.reads || !!actual.model?.passes;
  if (isLazy(script) || isLazy(asPatched(() => script(fresh.proxy)))) {
    refuse(() => "like() takes a plain function. Leave out async and await: they leave no trace.");
  }
  // Reading `a` on the way to `a.b()` is not something that the test expects.
  for (const node of descendants(fresh)) {
    node.accesses = node.accesses?.filter(({ kind, on }) => {
      const child = kind === "get" ? stateOf(node.members[on as Key]) : undefined;
      return !(child?.calls || child?.accesses || child?.edges);
    });
  }
  return fresh;
}

/** Puts both records on shared places, and leaves out what doesn't count. */
function align(actual: State, expected: State): [wanted: Line[], got: Line[], StandsFor] {
  let count = 0;
  const start: Place = { id: count++ };
  function step(from: Place, key: Key): Place {
    from.next ??= new Map();
    if (!from.next.has(key)) from.next.set(key, { id: count++ });
    return from.next.get(key)!;
  }
  const actualPlaces = walk(actual, start, step);
  for (const [node, place] of actualPlaces) place.node = node;
  const expectedPlaces = walk(expected, start, (from, key) => {
    // After `q.where.returnValue = q`, what is expected of `q.where()` is recorded on `q`.
    const preset = presetAt(from.node, key);
    const alias = from.next?.has(key) ? undefined : actualPlaces.get(stateOf(preset)!);
    const place = alias ?? step(from, key);
    if (!alias && preset !== DEFAULT) place.preset = preset;
    return place;
  });
  const linesOf = (places: Map<State, Place>): Line[] =>
    stepsOf(places).map((line) => {
      if (!isCall(line.event)) line.place = step(line.place, line.event.on as Key);
      return line;
    });
  const [wanted, got] = [linesOf(expectedPlaces), linesOf(actualPlaces)];
  for (const { place, event } of wanted) (place.expects ??= new Set()).add(kindShown(event));

  const expects = (place: Place | undefined, kind = "call"): boolean => !!place?.expects?.has(kind);
  // `f.call(x, 1)` is recorded in both of its readings. The one that the test wrote counts.
  function counts({ event, node, place }: Line, i: number, lines: Line[]): boolean {
    if (event.kind === "forwarded") {
      const before = lines[i - 1];
      return !(before && forwards(before, lines[i]) && expects(before.place));
    }
    const isBinding = node.role === FUNCTION_METHODS["bind"] && node.result?.calls;
    const isHook = typeof node.key === "symbol" && node.key in HOOKS;
    const isOptional = !isCall(event) || isHook || isBinding || forwards(lines[i]!, lines[i + 1]);
    return !isOptional || expects(place, kindShown(event));
  }
  const forwards = (line: Line, next: Line | undefined): boolean =>
    next?.event.kind === "forwarded" && next.event.order === line.event.order + 1 &&
    (line.node.parent === next.node || line.node.role === BOUND);

  const standsFor: StandsFor = (node, value) => {
    const place = expectedPlaces.get(node);
    if (!place) return false;
    return place === actualPlaces.get(stateOf(value)!) ||
      (place.preset !== undefined && Object.is(place.preset, value));
  };
  return [wanted.filter(counts), got.filter(counts), standsFor];
}

type Fits = (wanted: Line, got: Line) => boolean;

function pairLines(wanted: Line[], got: Line[], fits: Fits): { unpaired: Line[]; spare: Line[] } {
  const pairing = pairUp(
    wanted,
    got,
    ({ event }) => fingerprint(event.args),
    ({ place }) => place.id,
  );
  let step = pairing.next();
  while (step.done !== true) step = pairing.next(fits(...step.value));
  return step.value;
}

function areAlike(wanted: Line[], got: Line[], fits: Fits, options: LikeOptions): boolean {
  const { partial, consecutive, anyOrder } = options;
  const spare = got.length - wanted.length;
  if (spare < 0 || (spare > 0 && !partial && !consecutive)) return false;
  if (partial && anyOrder) return !pairLines(wanted, got, fits).unpaired.length;
  if (partial) {
    let found = 0;
    for (const line of got) if (found < wanted.length && fits(wanted[found]!, line)) found++;
    return found === wanted.length;
  }
  for (let start = 0; start <= spare; start++) {
    const holds = anyOrder
      ? !pairLines(wanted, got.slice(start, start + wanted.length), fits).unpaired.length
      : wanted.every((line, i) => fits(line, got[start + i]!));
    if (holds) return true;
  }
  return false;
}

type Marked = [mark: " " | "-" | "+", line: Line];

/** A line diff from shortly before the first difference, over as much as a message can show. */
function diff(wanted: Line[], got: Line[], fits: Fits, partial: boolean): [number, Marked[]] {
  let [i, j] = [0, 0];
  const marked: Marked[] = [];
  for (let at = 0; i < wanted.length && at < got.length; at++) {
    if (fits(wanted[i]!, got[at]!)) [i, j] = [i + 1, at + 1];
    else if (!partial) break;
  }
  const skipped = Math.max(0, j - 3);
  for (const line of got.slice(skipped, j)) marked.push([" ", line]);
  const [left, right] = [wanted.slice(i, i + 100), got.slice(j, j + 100)];
  const common = Array.from({ length: left.length + 1 }, () => Array(right.length + 1).fill(0));
  const fit = left.map((a) => right.map((b) => fits(a, b)));
  for (i = left.length - 1; i >= 0; i--) {
    for (j = right.length - 1; j >= 0; j--) {
      const without = Math.max(common[i + 1]![j], common[i]![j + 1]);
      common[i]![j] = Math.max(without, fit[i]![j] ? common[i + 1]![j + 1] + 1 : 0);
    }
  }
  for ([i, j] = [0, 0]; i < left.length || j < right.length;) {
    if (fit[i]?.[j]) {
      marked.push([" ", right[j++]!]);
      i++;
    } else if (i < left.length && common[i + 1]![j] === common[i]![j]) {
      marked.push(["-", left[i++]!]);
    } else marked.push(["+", right[j++]!]);
  }
  return [skipped, marked];
}

/** Compares two conversations. If they differ, gives a function that says how. */
function unlike(
  actual: unknown,
  expected: unknown,
  given?: LikeOptions,
): (() => string[]) | undefined {
  const root = requireState("like()", actual);
  checkOptions("like()", given, ["partial", "consecutive", "anyOrder"]);
  const options = given ?? {};
  if (options.partial && options.consecutive) {
    refuse(() => "like() takes partial or consecutive, not both: they allow different calls.");
  }
  const [wanted, got, standsFor] = align(root, stateOf(expected) ?? rehearse(root, expected));
  if (!wanted.length && (options.partial || options.consecutive)) {
    refuse(() => "like() with partial or consecutive could never fail: nothing is expected.");
  }
  for (const { event } of wanted) checkPattern(event.args);
  const samePlace: Fits = (a, b) =>
    a.place === b.place && kindShown(a.event) === kindShown(b.event);
  const fits: Fits = (a, b) =>
    samePlace(a, b) && !differInArgs(a.event.args, b.event.args, standsFor);
  if (areAlike(wanted, got, fits, options)) return undefined;

  return () => {
    let [skipped, marked]: [number, Marked[]] = [0, []];
    if (options.anyOrder) {
      const { unpaired, spare } = pairLines(wanted, got, fits);
      marked = unpaired.map((line) => ["-", line]);
      for (const line of spare.slice(0, 41)) marked.push(["+", line]);
    } else [skipped, marked] = diff(wanted, got, fits, !!options.partial);
    const how = Object.entries(options).map(([name, on]) => on ? `, ${name}` : "").join("");
    const lines = [`${clip(nameOf(root))} is not like the expected conversation.`];
    lines.push(`(- wanted but not recorded, + recorded but not wanted${how})`);
    if (skipped) lines.push(`  … ${skipped} earlier`);
    for (const [mark, { node, event }] of marked.slice(0, 40)) {
      lines.push(`${mark} ${clip(showEvent(nameOf(node), event))}`);
    }
    if (marked.length > 40) lines.push("  … and more");
    const miss = marked.find(([mark]) => mark === "-")?.[1];
    const near = miss && marked.find(([mark, line]) => mark === "+" && samePlace(miss, line))?.[1];
    const found = near && differInArgs(miss.event.args, near.event.args, standsFor);
    return found ? [...lines, showDifference(found)] : lines;
  };
}

// ═══ Patches ═════════════════════════════════════════════════════════════════════════════════════

// ─── Properties ───

/** The built-ins that this file uses, by name or tag, and the runtime services that it calls. */
const USED_BUILTINS = new RegExp(
  "^(Object|Reflect|Function|(Typed|Uint8)?Array|ArrayBuffer|(Weak)?(Map|Set)|Promise|Symbol|" +
    "String|Number|Boolean|BigInt|RegExp|Date|JSON|Math|(Type|Range)?Error|URL(SearchParams)?|" +
    "Headers|Text(En|De)coder|(Readable|Writable)Stream|Buffer|(.* )?Iterator|Generator)$",
);
const USED_GLOBALS = /^(process|Deno|Bun|DOMException|encodeURIComponent)$/;
const USED_SERVICES =
  /^(getBuiltinModule|registerHooks|readFileSync|fileURLToPath|pathToFileURL|resolveSync)$/;

function isUsedHere(target: object, key: Key): boolean {
  const name = String(key);
  if (target === host) return USED_BUILTINS.test(name) || USED_GLOBALS.test(name);
  const owner = ownValue(target, "constructor") ?? target;
  const label = ownValue(target, Symbol.toStringTag) ?? ownValue(owner, "name");
  return USED_SERVICES.test(name) || (typeof label === "string" && USED_BUILTINS.test(label));
}

function swapOf(target: object, key: Key): Swap | undefined {
  return swaps.find((swap) => swap.target === target && swap.key === key);
}

/** A property as the test sees it, even while `unpatched` has put the real one back. */
function visibleOwn(target: object, key: PropertyKey): Descriptor {
  const node = stateOf(target);
  if (node) return ownMember(node, key as Key);
  const swap = swapOf(target, key as Key);
  return swap ? swap.shown : getOwnPropertyDescriptor(target, key);
}

function sameProperty(a: Descriptor, b: Descriptor): boolean {
  if (!a || !b) return a === b;
  const fields = ["value", "get", "set", "writable", "enumerable", "configurable"] as const;
  return fields.every((field) => Object.is(a[field], b[field]));
}

const isEnv = (target: object): boolean => target === host.process?.env;

/** Writes a property as the test will see it. That of a built-in shows when `unpatched` ends. */
function setVisible(target: Any, key: Key, descriptor: Descriptor): boolean {
  const node = stateOf(target);
  if (node) return putMember(node, key, descriptor);
  if (isEnv(target)) {
    // The environment takes only assignments, and would store `undefined` as text.
    if (descriptor?.value === undefined) return deleteProperty(target, key);
    return setOn(target, key, descriptor.value);
  }
  if (!isUsedHere(target, key)) return writeOwn(target, key, descriptor);
  const swap = swapOf(target, key) ??
    { target, key, real: getOwnPropertyDescriptor(target, key), shown: undefined };
  // Try it for an instant, to learn whether the object allows it.
  if (!writeOwn(target, key, descriptor)) return false;
  writeOwn(target, key, swap.real);
  swap.shown = descriptor;
  swaps = swaps.filter((other) => other !== swap);
  if (!sameProperty(swap.real, descriptor)) swaps.push(swap);
  return true;
}

function visibleValue(target: object, key: Key): unknown {
  const node = stateOf(target);
  if (node) return lookUp(node, key);
  const found = findProperty(target, key, visibleOwn);
  if (!found) return getFrom(target, key);
  return found.get ? asPatched(() => apply(found.get!, target, [])) : found.value;
}

// ─── Targets ───

/** An object to patch, with its name for messages and for the dinguses put in it. */
interface Site {
  target: object;
  name: string;
}

function splitPath(path: string): string[] {
  const parts = path.split(".");
  if (parts[0] === "globalThis" && parts.length > 1) parts.shift();
  if (parts.includes("") || parts.slice(0, -1).includes("__proto__")) {
    refuse(() => `Cannot patch ${show(path)}: a path is names joined by dots, like "console.log".`);
  }
  return parts;
}

function builtinModule(name: string): Any {
  const found = host.process?.getBuiltinModule?.(name);
  if (found) return found;
  refuse(() =>
    host.process?.getBuiltinModule
      ? `Cannot find the built-in module ${show(name)}. Check its spelling.`
      : `Cannot reach ${show(name)}: that needs Deno, Bun or Node 20.16 or later.`
  );
}

function siteAt(parts: string[]): Site {
  let site: Site = { target: host, name: "" };
  for (const part of parts) {
    const isModule = !site.name && part.startsWith("node:");
    const next = isModule ? builtinModule(part) : visibleValue(site.target, part);
    const name = memberName(site, part);
    if (!isObject(next)) {
      const hint = next === undefined ? suggest(part, namesIn(site.target)) : "";
      refuse(() => `Cannot patch within ${show(name)}: it is ${show(next)}, not an object.${hint}`);
    }
    site = { target: next, name };
  }
  return site;
}

function memberName({ name }: Site, key: Key): string {
  return name || typeof key === "symbol" ? name + showStep(key) : key;
}

function siteOf(target: unknown): Site {
  if (typeof target === "string") return siteAt(splitPath(target));
  if (!isObject(target)) {
    refuse(() => `Cannot patch ${show(target)}: the target must be an object or a path.`);
  }
  const node = stateOf(target);
  const name = typeof target === "function" ? ownValue(target, "name") : className(target);
  const isTelling = typeof name === "string" && name !== "Object" && target !== host;
  return { target, name: node ? nameOf(node) : isTelling ? name : "" };
}

/** The member that the arguments start with: a target and a key, or a path alone. */
function memberAt(args: unknown[], isPath: boolean): [Site, Key, rest: Any[]] {
  if (isPath) {
    const parts = splitPath(args[0] as string);
    const key = parts.pop()!;
    if (!parts.length && /^(node:|\.{0,2}\/)/.test(key)) {
      refuse(() => `Cannot patch the whole of ${show(key)}: name a member, or use patch.module().`);
    }
    return [siteAt(parts), key, args.slice(1)];
  }
  const site = siteOf(args[0]);
  if (!isKey(args[1])) {
    refuse(() => `Cannot patch ${clip(show(args[0]))}: give a member's key, not ${show(args[1])}.`);
  }
  return [site, toKey(args[1]), args.slice(2)];
}

const isKey = (key: unknown): key is PropertyKey => /^(string|number|symbol)$/.test(typeof key);
const toKey = (key: PropertyKey): Key => typeof key === "number" ? `${key}` : key;

/** Whether the arguments of a patcher that takes no replacement start with a path alone. */
const isPathAlone = (args: unknown[]): boolean => typeof args[0] === "string" && !isKey(args[1]);

function refuseNamespace({ target }: Site, action: string): void {
  if (isExtensible(target) || Object.prototype.toString.call(target) !== "[object Module]") return;
  refuse(() => `Cannot ${action}: the exports of an ES module are fixed. Use patch.module().`);
}

function isReplaceable(target: object, key: Key): boolean {
  const own = visibleOwn(target, key);
  return own ? !!(own.configurable || own.writable) : isExtensible(target);
}

function checkMember(site: Site, key: Key, create = false): void {
  const { target } = site;
  const node = stateOf(target);
  const action = `patch ${show(memberName(site, key))}`;
  if (!node) refuseNamespace(site, action);
  const find = key === "__proto__"
    ? visibleOwn(target, key)
    : findProperty(target, key, visibleOwn);
  if (!create && !(node ? hasMember(node, key) : find)) {
    const hint = suggest(key, namesIn(node?.model?.real ?? target));
    refuse(() =>
      `Cannot ${action}: there is no such member.${hint} To add it, pass { create: true }.`
    );
  }
  if (!isReplaceable(target, key)) {
    refuse(() =>
      `Cannot ${action}: it is read-only, or its object is frozen or sealed. Patch whatever ` +
      "holds that object, or pass a dingus in."
    );
  }
}

// ─── Layers ───

/** One change to one object. With no key, it may touch any of its members. */
interface Layer {
  site: Site;
  key?: Key;
  /** Makes the change, and returns what takes it back. */
  apply(): () => void;
  undo?: () => void;
}
/** The changes in force, oldest first. */
const layers = new Map<object, Layer[]>();

function memberLayer(site: Site, key: Key, replacement: PropertyDescriptor): Layer {
  const { target } = site;
  const node = stateOf(target);
  const write = (descriptor: Descriptor, action: string): void => {
    if (setVisible(target, key, descriptor)) return;
    refuse(() => `Cannot ${action} ${show(memberName(site, key))}: its object is frozen or fixed.`);
  };
  function apply(): () => void {
    if (node && CONTROLS[key]?.set && !owns(node, key)) {
      const field = key === "returnValue" ? "value" : "effect";
      const before = { [field]: node[field] };
      CONTROLS[key].set(node, replacement.value);
      return () => void Object.assign(node, before);
    }
    const before = visibleOwn(target, key);
    const wasDeleted = node?.described?.[key] === null;
    const length = isArray(target) ? target.length : 0;
    const enumerable = findProperty(target, key, visibleOwn)?.enumerable ?? true;
    write({ ...replacement, enumerable, configurable: before?.configurable ?? true }, "patch");
    if (node) adopt(node, key, replacement.value);
    return () => {
      write(before, "restore");
      if (isArray(target) && !before && key === `${target.length - 1}`) target.length = length;
      if (wasDeleted) (node.described ??= new Table())[key] = null;
    };
  }
  return { site, key, apply };
}

function addLayer(layer: Layer): void {
  layer.undo = layer.apply();
  layers.set(layer.site.target, append(layers.get(layer.site.target), layer));
}

/** Takes out a layer from anywhere, by lifting those that cover it and laying them again. */
function removeLayer(layer: Layer): void {
  const stack = layers.get(layer.site.target)!;
  const at = stack.lastIndexOf(layer);
  let whole = layer.key === undefined;
  const covering = stack.slice(at + 1)
    .filter(({ key }) => (whole ||= key === undefined) || key === layer.key);
  stack.splice(at, 1);
  if (!stack.length) layers.delete(layer.site.target);
  for (const above of [...covering].reverse()) above.undo!();
  layer.undo!();
  for (const above of covering) above.undo = above.apply();
}

/** Runs `work` on every item, last first, and only then throws the first error. */
function unwind<T>(items: T[], work: (item: T) => void): void {
  const errors: unknown[] = [];
  for (const item of [...items].reverse()) {
    try {
      work(item);
    } catch (error) {
      errors.push(error);
    }
  }
  if (errors.length) throw errors[0];
}

// ─── Handles ───

/** A patch that is worked out and checked, but not yet applied. */
interface Plan {
  value: unknown;
  original(): unknown;
  layers: Layer[];
}
/** The plans in force, with the count of `syncs` when each began. */
const active = new Map<Plan, number>();
let syncs = 0;

/** Carries patches of built-in modules to their named imports. That copies all of them at once. */
function syncNamedImports(plan: Plan, since = syncs): void {
  if (since === syncs && !plan.layers.some(({ site }) => site.name.startsWith("node:"))) return;
  const { syncBuiltinESMExports } = builtinModule("node:module");
  syncs++;
  asPatched(syncBuiltinESMExports);
}

function start(plan: Plan): void {
  if (active.has(plan)) return;
  let applied = 0;
  try {
    for (; applied < plan.layers.length; applied++) addLayer(plan.layers[applied]!);
  } catch (error) {
    unwind(plan.layers.slice(0, applied), removeLayer);
    throw error;
  }
  active.set(plan, syncs);
  syncNamedImports(plan);
}

function stop(plan: Plan): void {
  const since = active.get(plan);
  if (!active.delete(plan)) return;
  try {
    unwind(plan.layers, removeLayer);
  } finally {
    syncNamedImports(plan, since);
  }
}

/** Wraps `fn` so that a fresh patch is in force until each call returns, throws or settles. */
function patchedFunction(makePlan: () => Plan, fn: Fn): Fn {
  if (/Generator/.test(findProperty(fn, Symbol.toStringTag)?.value)) {
    refuse(() => "Cannot wrap a generator, whose body runs after it returns. Patch inside it.");
  }
  function wrapper(this: unknown, ...args: unknown[]): unknown {
    const plan = unpatched(makePlan);
    const end = (): void => unpatched(() => stop(plan));
    unpatched(() => start(plan));
    let pending = false;
    try {
      const result = apply(fn, this, joinArgs([plan.value], 0, args));
      pending = !stateOf(result) && typeof result?.then === "function";
      return !pending ? result : (async () => {
        try {
          return await result;
        } finally {
          end();
        }
      })();
    } finally {
      if (!pending) end();
    }
  }
  defineProperty(wrapper, "name", { value: ownValue(fn, "name") ?? "" });
  defineProperty(wrapper, "length", { value: Math.max(0, (ownValue(fn, "length") ?? 0) - 1) });
  return wrapper;
}

function patchClass(makePlan: () => Plan, made: Any, prefix: string): unknown {
  let count = 0;
  for (const owner of [made, made.prototype]) {
    for (const name of namesIn(owner)) {
      const found = findProperty(owner, name)!;
      if (!name.startsWith(prefix) || typeof found.value !== "function") continue;
      defineProperty(owner, name, { ...found, value: patchedFunction(makePlan, found.value) });
      count++;
    }
  }
  if (count) return made;
  refuse(() =>
    `Cannot patch ${show(made)}: no method starts with ${show(prefix)} (patch.testPrefix).`
  );
}

function handOver(makePlan: () => Plan, given: unknown, context: Any): unknown {
  const isOldDecorator = typeof context === "string" || typeof context === "symbol";
  if (typeof given !== "function" || isOldDecorator || /etter$/.test(context?.kind)) {
    refuse(() =>
      `A patch can wrap a function, or decorate a method or class, but got ${clip(show(given))}. ` +
      "Decorators must be the standard ones, not experimentalDecorators."
    );
  }
  return context?.kind === "class" || isClassSyntax(given)
    ? patchClass(makePlan, given, patch.testPrefix)
    : patchedFunction(makePlan, given as Fn);
}

/** Makes a public patcher of a function that plans its patch. */
function patcher(planFor: (args: Any[]) => Plan): Fn {
  return (...args) =>
    unpatched(() => {
      const makePlan = (): Plan => planFor([...args]);
      const plan = makePlan();
      start(plan);
      const end = (): void => unpatched(() => stop(plan));
      const handle: Any = (given: unknown, context: unknown): unknown => {
        end();
        return unpatched(() => handOver(makePlan, given, context));
      };
      handle.value = plan.value;
      handle.stop = handle[DISPOSE] = end;
      handle.start = (): unknown => {
        unpatched(() => start(plan));
        return plan.value;
      };
      return Object.defineProperty(handle, "original", { get: plan.original, enumerable: true });
    });
}

// ─── Plans ───

/** The member's present value. A getter runs only if the test asks for `original`. */
function originalOf({ target }: Site, key: Key): () => unknown {
  const node = stateOf(target);
  const found = node && !node.described?.[key] && hasMember(node, key)
    ? dataProperty(lookUp(node, key))
    : findProperty(target, key, visibleOwn);
  return () => found?.get ? apply(found.get, target, []) : found?.value;
}

function standIn(site: Site, key: Key, given: unknown): unknown {
  return given === DEFAULT ? newRoot(memberName(site, key)).proxy : given;
}

function planMember(site: Site, key: Key, given: unknown, create?: boolean): Plan {
  checkMember(site, key, create);
  const value = standIn(site, key, given);
  const layer = memberLayer(site, key, { value, writable: true });
  return { value, original: originalOf(site, key), layers: [layer] };
}

/** Joins the plans of several members into one, whose `value` and `original` go by key. */
function planAll(plans: [Key, Plan][]): Plan {
  const byKey = (read: (plan: Plan) => unknown): object =>
    Object.fromEntries(plans.map(([key, plan]) => [key, read(plan)]));
  return {
    value: byKey((plan) => plan.value),
    original: () => unpatched(() => byKey((plan) => plan.original())),
    layers: plans.flatMap(([, plan]) => plan.layers),
  };
}

/** Takes `{ create }` off the end of the arguments. */
function takeCreate(args: unknown[]): boolean {
  const last = args.at(-1);
  const isOptions = !stateOf(last) && isPlain(last) && ownKeys(last).length === 1 &&
    typeof ownValue(last, "create") === "boolean";
  return isOptions && (args.pop() as PatchOptions).create!;
}

/** What follows the member: a replacement, if any, then options. */
function replacementIn(rest: unknown[]): unknown {
  if (rest.length > 1) checkOptions("patch()", rest[1], ["create"]);
  return rest.length ? rest[0] : DEFAULT;
}

/** In `patch("a.b", "c")`, "c" is a key if `a.b` is an object or has it, and else a replacement. */
function startsWithTarget(args: unknown[]): boolean {
  if (typeof args[0] !== "string") return true;
  if (!isKey(args[1])) return false;
  if (args.length > 2 || /^node:[^.]*$/.test(args[0])) return true;
  const [{ target }, key] = memberAt(args, true);
  const found = findProperty(target, key, visibleOwn);
  const value = found?.get && target === host ? visibleValue(target, key) : found?.value;
  if (typeof args[1] === "number" || !isObject(value) || stateOf(value)) return false;
  return typeof value === "object" || args[1] in value;
}

function planPatch(args: unknown[], hasTarget?: boolean): Plan {
  const create = takeCreate(args);
  const [site, key, rest] = memberAt(args, !(hasTarget ?? startsWithTarget(args)));
  return planMember(site, key, replacementIn(rest), create);
}

function planSpy(args: unknown[]): Plan {
  const [site, key] = memberAt(args, isPathAlone(args));
  checkMember(site, key);
  const [name, real] = [memberName(site, key), visibleValue(site.target, key)];
  if (!isObject(real)) {
    refuse(() => `Cannot spy on ${show(name)}: it is ${show(real)}. Use patch.property().`);
  }
  return planMember(site, key, wrap(real, { name, reads: false }).proxy);
}

function planProperty(args: unknown[]): Plan {
  const create = takeCreate(args);
  const [site, key, rest] = memberAt(args, isPathAlone(args));
  const plan = planMember(site, key, replacementIn(rest), create);
  const { value } = plan;
  if (typeof value !== "function") {
    refuse(() => `patch.property() calls its replacement: give it returner(${clip(show(value))}).`);
  }
  function access(this: unknown, ...written: unknown[]): unknown {
    return apply(value as Fn, this, written);
  }
  return { ...plan, layers: [memberLayer(site, key, { get: access, set: access })] };
}

function planMultiple([target, replacements, options]: Any[]): Plan {
  const site = siteOf(target);
  checkOptions("patch.multiple()", options, ["create"]);
  if (!isPlain(replacements) || !enumerableKeys(replacements).length) {
    refuse(() => `patch.multiple() needs replacements by key, but got ${show(replacements)}.`);
  }
  return planAll(
    enumerableKeys(replacements)
      .map((key) => [key, planMember(site, key, replacements[key], options?.create)]),
  );
}

function listOf(option: string, given: unknown): Key[] {
  const list = given === undefined ? [] : [given].flat();
  if (list.every(isKey)) return list.map(toKey);
  refuse(() =>
    `The option "${option}" must be a name or a list of names, not ${clip(show(given))}.`
  );
}

function planIsolate(args: unknown[]): Plan {
  const [site, subject, [options]] = memberAt(args, isPathAlone(args));
  const { target } = site;
  const action = `isolate ${show(memberName(site, subject))}`;
  checkOptions("isolate()", options, ["exclude"]);
  refuseNamespace(site, action);
  if (target === host) {
    refuse(() => `Cannot ${action} within globalThis: the runner needs it. Patch single globals.`);
  }
  const kept = new Set([subject, ...listOf("exclude", options?.exclude)]);
  const names = namesIn(target);
  for (const key of kept) {
    if (key in target) continue;
    refuse(() => `Cannot ${action}: there is no member ${show(key)}.${suggest(key, names)}`);
  }
  if (typeof target === "function") {
    for (const key of ["name", "length", "prototype", "arguments", "caller"]) kept.add(key);
  }
  const others = names.filter((key) =>
    !kept.has(key) &&
    (visibleOwn(target, key) || typeof findProperty(target, key)?.value === "function")
  );
  const keys = others.filter((key) => isReplaceable(target, key));
  if (others.length && !keys.length) checkMember(site, others[0]!);
  return planAll(keys.map((key) => [key, planMember(site, key, DEFAULT)]));
}

type Entry = [key: Any, saved: Any];

/** A collection that `patch.dict` can change. */
interface Dictionary {
  entries(): Entry[];
  set(key: Any, value: Any): void;
  remove(key: Any): void;
  /** Puts back one item of `entries()`. */
  restore(key: Any, saved: Any): void;
  /** Whether an entry must first be removed, to get back its place or its single value. */
  isStale(saved: Any, inOrder: boolean): boolean;
  /** The entries as the handle's `original`. */
  view(entries: Entry[]): unknown;
}

function dictionaryOf(site: Site): Dictionary {
  const target: Any = site.target;
  const kind = isEnv(target) ? "Env" : kindOf(target);
  const remove = (key: Any): void => target.delete(key);
  const set = (key: Any, value: Any): void => target.set(key, value);
  if (kind === "Map" || kind === "Headers") {
    return {
      entries: () => [...target],
      set,
      remove,
      restore: kind === "Map" ? set : (key, value) => target.append(key, value),
      isStale: () => true,
      view: (entries) => new host[kind](entries),
    };
  }
  if (target === host.Deno?.env) {
    return {
      entries: () => Object.entries(target.toObject()),
      set: (key, value) => value === undefined ? remove(key) : set(key, `${value}`),
      remove,
      restore: set,
      isStale: () => false,
      view: (entries) => Object.fromEntries(entries),
    };
  }
  const action = `patch the entries of ${site.name ? show(site.name) : clip(show(target))}`;
  refuseNamespace(site, action);
  if (kind !== "Plain" && kind !== "Env") {
    refuse(() => `Cannot ${action}: give a plain object, a Map, Headers or an environment.`);
  }
  const write = (key: Key, descriptor: Descriptor): void => {
    // What is removed from an object that takes no new keys could never be put back.
    if ((descriptor || isExtensible(target)) && setVisible(target, key, descriptor)) return;
    refuse(() => `Cannot ${action}: ${show(key)} is fixed, or the object is frozen or sealed.`);
  };
  return {
    entries: () => ownKeys(target).map((key) => [key, visibleOwn(target, key)]),
    set: (key, value) => write(toKey(key), dataProperty(value)),
    remove: (key) => write(key, undefined),
    restore: write,
    isStale: ({ configurable }, inOrder) => kind === "Plain" && configurable && !inOrder,
    view: (entries) => Object.defineProperties({}, Object.fromEntries(entries)),
  };
}

function planDict([target, given = {}, options]: Any[]): Plan {
  const site = siteOf(target);
  const dictionary = dictionaryOf(site);
  checkOptions("patch.dict()", options, ["clear"]);
  if (typeof given !== "object" || given === null) {
    refuse(() => `patch.dict() needs entries, as an object or a Map, but got ${show(given)}.`);
  }
  const entries: Entry[] = ITERATOR in given
    ? [...given]
    : enumerableKeys(given).map((key) => [key, given[key]]);

  function restore(saved: Entry[]): void {
    const [now, kept] = [dictionary.entries(), new Map(saved)];
    const inOrder = saved.every(([key], i) => key === now[i]?.[0]);
    for (const [key, value] of now) {
      if (!kept.has(key) || dictionary.isStale(value, inOrder)) dictionary.remove(key);
    }
    for (const [key, value] of saved) dictionary.restore(key, value);
  }
  function apply(): () => void {
    const saved = dictionary.entries();
    try {
      for (const [key] of options?.clear ? saved : []) dictionary.remove(key);
      for (const [key, value] of entries) dictionary.set(key, value);
    } catch (error) {
      restore(saved);
      throw error;
    }
    return () => restore(saved);
  }
  const before = dictionary.entries();
  const original = (): unknown => unpatched(() => dictionary.view(before));
  return { value: site.target, original, layers: [{ site, apply }] };
}

// ═══ Import scanner ══════════════════════════════════════════════════════════════════════════════
// Finds what a module imports and exports, in JavaScript, TypeScript or JSX, without running it.

/** A word, string or mark of code. Comments, regular expressions and template text make none. */
interface Token {
  text: string;
  start: number;
  /** How many brackets are open round it. */
  depth: number;
  startsLine: boolean;
}

const LEXEMES = {
  blank: /\s+|(?:\/\/|^#!).*|\/\*[^]*?\*\//y,
  string: /"[^"\\\n]*(?:\\(?:\r\n|[^])[^"\\\n]*)*"|'[^'\\\n]*(?:\\(?:\r\n|[^])[^'\\\n]*)*'/y,
  templateText: /[^`\\$]*(?:(?:\\[^]|\$(?!\{))[^`\\$]*)*/y,
  regExp: /\/(?:[^/\\[\n]|\\.|\[(?:[^\]\\\n]|\\.)*\])+\/\w*/y,
  word: /\d[\w.]*|(?:[\p{ID_Continue}$#\u200c\u200d]|\\u\{\w+\}|\\u)+/uy,
  mark: /\.\.\.|\+\+|--|<<|[^]/y,
  tagName: /<\s*(?:[\p{ID_Start}$_][\p{ID_Continue}$.:-]*(?:<[^<>]*(?:<[^<>]*>[^<>]*)*>)?|(?=>))/uy,
  attributes: /[\s\p{ID_Continue}$:=-]+|"[^"]*"|'[^']*'|\/\/.*|\/\*[^]*?\*\//uy,
  tagEnd: /\/?\s*>/y,
  children: /[^<>{}]*/y,
  closingTag: /<\s*\/[^<>/]*>/y,
};
/** Words after which a value starts, so that `/` opens a regular expression and `<` an element. */
const BEFORE_VALUE =
  /^(await|case|default|delete|do|else|in|instanceof|new|return|throw|typeof|void|yield)$/;

function tokenize(source: string, allowsJsx: boolean): Token[] {
  const tokens: Token[] = [];
  const notElements = new Set<number>();
  let at = 0;

  function eat(pattern: RegExp): string | undefined {
    pattern.lastIndex = at;
    const text = pattern.exec(source)?.[0];
    at += text?.length ?? 0;
    return text;
  }
  /** Reads code up to the brace that closes it, or to the end. */
  function code(depth: number): void {
    /** For each open bracket, whether a value may start once it closes. */
    const open: boolean[] = [];
    let [last, wantsValue, startsLine] = ["", true, true];
    while (at < source.length) {
      const [start, char] = [at, source[at]];
      const blank = eat(LEXEMES.blank);
      if (blank) {
        startsLine ||= blank.includes("\n");
        continue;
      }
      let text: string | undefined;
      let level = depth + open.length;
      if (char === "`") {
        if (template(level + 1)) text = source.slice(start, at);
        wantsValue = false;
      } else if (wantsValue && (eat(LEXEMES.regExp) || (allowsJsx && element(level + 1)))) {
        wantsValue = false;
      } else if ((text = eat(LEXEMES.string))) wantsValue = last === "from" || last === "import";
      else if ((text = eat(LEXEMES.word))) {
        wantsValue = last !== "." && (BEFORE_VALUE.test(text) || (text === "of" && !wantsValue));
      } else if (/[([{]/.test(text = eat(LEXEMES.mark)!)) {
        open.push(text === "{" || (text === "(" && /^(if|for|while|with)$/.test(last)));
        wantsValue = true;
      } else if (/[)\]}]/.test(text)) {
        if (!open.length && depth) return;
        wantsValue = open.pop() ?? true;
        level = depth + open.length;
      } else if (!/^(\+\+|--|!)$/.test(text) || startsLine) wantsValue = true; // Else postfix.
      if (text) tokens.push({ text, start, depth: level, startsLine });
      last = last === "." && text !== "." ? "" : last === "for" && text === "await" ? last : text!;
      startsLine = false;
    }
  }
  /** Reads a template, and tells whether it is plain text. */
  function template(depth: number): boolean {
    let isPlainText = true;
    for (at++; eat(LEXEMES.templateText), source[at++] === "$"; isPlainText = false) {
      at++;
      code(depth);
    }
    return isPlainText;
  }
  /** Reads a JSX element, or goes back if this `<` is something else, such as a type parameter. */
  function element(depth: number): boolean {
    const [start, count] = [at, tokens.length];
    if (source[at] !== "<" || notElements.has(at)) return false;
    const embedded = (): boolean => source[at] === "{" ? (at++, code(depth), true) : element(depth);
    if (eat(LEXEMES.tagName)) {
      while (eat(LEXEMES.attributes) || embedded());
      const end = eat(LEXEMES.tagEnd);
      if (end?.[0] === "/") return true;
      while (end) {
        eat(LEXEMES.children);
        if (eat(LEXEMES.closingTag)) return true;
        if (!embedded()) break;
      }
    }
    notElements.add(at = start);
    tokens.length = count;
    return false;
  }
  code(0);
  return tokens;
}

/** One import or re-export. */
interface Link {
  specifier: string;
  /** The exports that it asks for by name. */
  names: string[];
  /** Whether it takes them all: as a namespace, through `export *` or through `import()`. */
  takesAll: boolean;
  form: "static" | "star" | "dynamic" | "type";
  /** The `type` of its `with` clause. */
  type: string | undefined;
  /** Where its specifier starts, and where that or its `with` clause ends. */
  start: number;
  end: number;
}
interface Outline {
  links: Link[];
  exports: Set<string>;
  /** Whether it has an `import` or `export` statement, as opposed to being CommonJS or a script. */
  isModule: boolean;
  words(): string[];
}

/** The value of a string token, or of a word with escapes in it. */
function literal(text: string): string {
  return text.replace(/^["'`]|["'`]$/g, "").replace(
    /\\(?:u\{(\w+)\}|u(\w{4})|x(\w\w)|\r?\n|(.))/g,
    (_, a, b, c, char = "") => a ?? b ?? c ? String.fromCodePoint(parseInt(a ?? b ?? c, 16)) : char,
  );
}

/** Words that, at the start of a line, show that the statement before has ended. */
const STATEMENT = /^(export|import|const|let|var|type|interface|if|for|while)$/;

function scan(source: string, path: string): Outline {
  const tokens = tokenize(source, !/\.[cm]?ts$/.test(path));
  const text = (i: number): string => tokens[i]?.text ?? "";
  const isString = (i: number): boolean => /^["'`]/.test(text(i));
  const isWord = (i: number): boolean => /^[\p{ID_Start}$_\\]/u.test(text(i));
  const words = (): string[] => tokens.filter((_, i) => isWord(i)).map(({ text }) => literal(text));
  const outline: Outline = { links: [], exports: new Set(), isModule: false, words };

  function closing(i: number): number {
    const { depth } = tokens[i]!;
    do i++; while (tokens[i] && tokens[i]!.depth > depth);
    return i;
  }
  /** Notes the specifier at `i`, with its `with { … }` or the options of its `import()`. */
  function link(i: number, form: Link["form"], names: string[], takesAll: boolean): void {
    const hasClause = form === "dynamic"
      ? text(i + 1) === ","
      : /^(with|assert)$/.test(text(i + 1));
    const last = hasClause && text(i + 2) === "{" ? closing(i + 2) : i;
    let type: string | undefined;
    for (let j = i + 2; j < last; j++) if (literal(text(j)) === "type") type = literal(text(j + 2));
    const [start, end] = [tokens[i]!.start, (tokens[last]?.start ?? 0) + text(last).length];
    outline.links.push({ specifier: literal(text(i)), names, takesAll, form, type, start, end });
  }
  /** Reads an import, or an export of a list of names, from the word after its keyword. */
  function statement(i: number, isExport: boolean): void {
    const isType = text(i) === "type" && text(i + 1) !== "," && !isString(i + 2);
    if (isType || (text(i) === "defer" && text(i + 1) === "*")) i++;
    const pairs: [theirs: string, ours: string][] = [];
    if (!isExport && isWord(i)) {
      pairs.push(["default", ""]);
      i += text(i + 1) === "," ? 2 : 1;
    }
    const isStar = text(i) === "*" && text(i + 1) !== "as";
    const takesAll = text(i) === "*";
    if (takesAll && !isStar) pairs.push(["*", literal(text(i + 2))]);
    if (takesAll) i += isStar ? 1 : 3;
    else if (text(i) === "{") {
      for (const end = closing(i); i < end;) {
        const first = ++i;
        while (i < end && text(i) !== ",") i++;
        // `a` and `a as b` are values; with `type` in front, the count of words is even.
        if ((i - first) % 2) pairs.push([literal(text(first)), literal(text(i - 1))]);
      }
      i++;
    }
    if (isExport && !isType) pairs.forEach(([, ours]) => outline.exports.add(ours));
    if (text(i) === "from") i++;
    else if (text(i - 1) !== "import") return;
    const names = isType ? [] : pairs.map(([theirs]) => theirs).filter((name) => name !== "*");
    if (isString(i)) link(i, isType ? "type" : isStar ? "star" : "static", names, takesAll);
  }
  /** Notes the names that a `const` binds. Some from types may slip in, which does no harm. */
  function bindings(i: number): void {
    for (let isBinding = true; i < tokens.length; i++) {
      const { depth, startsLine } = tokens[i]!;
      if (isBinding) {
        const end = isWord(i) ? i + 1 : closing(i);
        for (let j = i; j < end; j++) {
          const isBound = j === i || (/^[,}\]=]$/.test(text(j + 1)) && !/^[.=]$/.test(text(j - 1)));
          if (isWord(j) && isBound) outline.exports.add(literal(text(j)));
        }
      } else if (!depth && (text(i) === ";" || (startsLine && STATEMENT.test(text(i))))) return;
      isBinding = !depth && text(i) === ",";
    }
  }
  function declaration(i: number): void {
    if (text(i) === "default") {
      if (text(i + 1) !== "interface") outline.exports.add("default");
    } else if (/^[{*]$/.test(text(text(i) === "type" ? i + 1 : i))) statement(i, true);
    else if (/^(const|let|var)$/.test(text(i)) && text(i + 1) !== "enum") bindings(i + 1);
    else if (!/^(type|interface|declare|as|=)$/.test(text(i))) {
      if (/^(async|abstract|const)$/.test(text(i))) i++;
      outline.exports.add(literal(text(text(i + 1) === "*" ? i + 2 : i + 1)));
    }
  }

  tokens.forEach(({ text: word, depth }, i) => {
    if ((word !== "import" && word !== "export") || text(i - 1) === ".") return;
    if (text(i + 1) === "(") {
      const form = text(i - 1) === "typeof" ? "type" : "dynamic";
      if (word === "import" && isString(i + 2) && /^[,)]$/.test(text(i + 3))) {
        link(i + 2, form, [], true);
      }
    } else if (depth === 0 && text(i + 1) !== ".") {
      outline.isModule = true;
      if (word === "import") statement(i + 1, false);
      else declaration(i + 1);
    }
  });
  return outline;
}

// ═══ Modules ═════════════════════════════════════════════════════════════════════════════════════
// A subject is imported under a unique URL, so that it is a fresh copy, and each specifier to be
// replaced leads to a small generated module whose exports are the members of a dingus.

// ─── Loaders ───

/** One load of one subject. */
interface Load extends Outline {
  /** Unique to this load, and the end of its URL. */
  id: string;
  url: string;
  path: string;
  source: string;
}
/** A module that stands in for another. */
interface StandIn {
  code: string;
  node: State;
}
/** A runtime's way of loading a subject with other modules in place of its imports. */
interface Loader {
  /** Carries values to the stand-ins. It is the default export of the module at `boxUrl`. */
  box: Table<unknown>;
  boxUrl: string;
  /** Where a specifier leads from a module, as a URL or path. */
  resolve(specifier: string, from: string): string;
  /** Imports the subject, with stand-ins for these specifiers. */
  run(standIns: Map<string, StandIn>): Promise<unknown>;
  close(): void;
}

const BOX = "export default {}";

const pathOf = (url: string): string =>
  url.startsWith("file:") ? builtinModule("node:url").fileURLToPath(url) : url;
const urlOf = (path: string): string => builtinModule("node:url").pathToFileURL(path).href;
const readSource = (path: string): string => builtinModule("node:fs").readFileSync(path, "utf8");

function importModule(name: string, options?: object): Promise<Any> {
  return import(/* @vite-ignore */ /* webpackIgnore: true */ name, options as Any);
}

function cannotLoad(reason: string): never {
  refuse(
    () =>
      `Cannot replace a module's imports here: ${reason}. That needs Deno 2.9, Bun 1.5 or ` +
      "Node 24, and its own test runner. Elsewhere, pass a dingus in, or use the runner's mocks.",
    () => Error,
  );
}

/** Bun tells a plugin neither the importer's query nor of built-ins, so the source is rewritten. */
async function bunLoader({ id, path, source, links }: Load): Promise<Loader> {
  function serve(name: string, contents: string, loader = "js"): string {
    const setup = (build: Any): void => void build.module(name, () => ({ contents, loader }));
    host.Bun.plugin({ name, setup });
    return name;
  }
  function run(standIns: Map<string, StandIn>): Promise<unknown> {
    const names = new Map<string, string>();
    for (const [specifier, { code }] of standIns) {
      names.set(specifier, serve(`${id}/${names.size}`, code));
    }
    let [rewritten, done] = ["", 0];
    for (const { specifier, start, end } of links.filter((link) => names.has(link.specifier))) {
      const lineBreaks = source.slice(start, end).replace(/[^\n]/g, "");
      rewritten += `${source.slice(done, start)}"${names.get(specifier)}"${lineBreaks}`;
      done = end;
    }
    const loader = /\.m?ts$/.test(path) ? "ts" : /\.tsx$/.test(path) ? "tsx" : "jsx";
    return importModule(serve(`${path}?${id}`, rewritten + source.slice(done), loader));
  }
  const resolve = (specifier: string, from: string): string =>
    host.Bun.resolveSync(specifier, pathOf(new host.URL(".", from).href));
  const boxUrl = unpatched(() => serve(`${id}/box`, BOX));
  return { box: (await importModule(boxUrl)).default, boxUrl, resolve, run, close() {} };
}

/** What the resolve hook knows of a load. */
interface Hooked {
  subject: string;
  /** The URLs of the stand-ins, by specifier. */
  urls: Table<string>;
  /** The runtime's own resolver, which only a hook is given. */
  next?: Fn;
}
const hooked = new Map<string, Hooked>();
let hook: { deregister(): void } | undefined;
/** Followed by a load's id, this leads to its subject. */
const REDIRECT = "data:text/javascript,#";

const dataUrl = (code: string, type = "text/javascript"): string =>
  `data:${type},${encodeURIComponent(code)}`;

/** Deno's `next` takes a package that it has yet to fetch for a file. `null` leaves it to Deno. */
function resolveAsUsual(next: Fn, specifier: string, context: Any): { url: string | null } {
  const found = next(specifier, context);
  const isMistaken = "Deno" in host && !/^(\.{0,2}\/|\w+:)/.test(specifier) &&
    host.URL.canParse(specifier, context.parentURL) &&
    found.url === new host.URL(specifier, context.parentURL).href;
  return isMistaken ? { ...found, url: null } : found;
}

// There is no load hook: in Deno, one breaks coverage, and `require` of JSON by any module.
function resolveHook(specifier: string, context: Any, next: Fn): object {
  return unpatched(() => {
    const opening = hooked.get(specifier);
    if (opening) {
      opening.next = next;
      return { url: dataUrl(BOX), shortCircuit: true };
    }
    const entering = hooked.get(specifier.replace(REDIRECT, ""));
    if (entering) return { url: entering.subject, shortCircuit: true };
    const url = hooked.get(context.parentURL?.split("?").pop())?.urls[specifier];
    if (url) return { url, importAttributes: {}, shortCircuit: true };
    return resolveAsUsual(next, specifier, context);
  });
}

/** Deno parses whatever is imported `with { type: "json" }`, so an empty object is filled in. */
async function jsonUrl(value: unknown, unique: string): Promise<string> {
  const url = unpatched(() => {
    const json = !isObject(value) ? JSON.stringify(value ?? null) : isArray(value) ? "[]" : "{}";
    return `${dataUrl(json, "application/json")}#${encodeURIComponent(unique)}`;
  });
  const made = (await importModule(url, { with: { type: "json" } })).default;
  if (stateOf(value)) setPrototypeOf(made, value as object);
  else if (isObject(value)) unpatched(() => Object.assign(made, value));
  return url;
}

async function hookLoader({ id, url, links }: Load): Promise<Loader> {
  const state: Hooked = { subject: `${url}?${id}`, urls: new Table() };
  async function run(standIns: Map<string, StandIn>): Promise<unknown> {
    for (const [specifier, { code, node }] of standIns) {
      const type = links.find((link) => link.specifier === specifier && link.type)?.type;
      if (!type || !("Deno" in host)) state.urls[specifier] = dataUrl(code);
      else if (type === "json") {
        state.urls[specifier] = await jsonUrl(node.members["default"], id + specifier);
      } else refuse(() => `Deno can't replace the ${type} import ${show(specifier)}. Exclude it.`);
    }
    // Deno insists that even replaced modules exist, unless the subject is reached by a redirect.
    // That is slower, so it comes second. A subject that threw doesn't run again.
    const entry = dataUrl(`export * as module from "${REDIRECT}${id}";`);
    try {
      return await importModule(state.subject);
    } catch (error) {
      if (!("Deno" in host)) throw error;
      return (await importModule(entry)).module;
    }
  }
  const resolve = (specifier: string, parentURL: string): string =>
    resolveAsUsual(state.next!, specifier, { parentURL, importAttributes: {} }).url ?? specifier;
  function close(): void {
    hooked.delete(id);
    if (hooked.size) return;
    hook?.deregister();
    hook = undefined;
  }
  const boxUrl = unpatched(() => {
    hook ??= builtinModule("node:module").registerHooks({ resolve: resolveHook });
    hooked.set(id, state);
    return dataUrl(BOX);
  });
  try {
    // By a made-up name, so that nothing real loads where a runner's loader bypasses the hook.
    return { box: (await importModule(id)).default, boxUrl, resolve, run, close };
  } catch {
    unpatched(close);
    cannotLoad("this runner has a module loader of its own");
  }
}

// ─── Stand-ins ───

/** The names that a module exports, found without running it, or nothing if they can't be. */
function exportsOf(
  specifier: string,
  from: string,
  loader: Loader,
  seen = new Set<string>(),
): string[] | undefined {
  const builtin = host.process.getBuiltinModule(specifier);
  if (builtin) return [...Object.keys(builtin), "default"];
  let path: string, outline: Outline;
  try {
    path = pathOf(loader.resolve(specifier, from));
    if (seen.has(path)) return [];
    outline = scan(readSource(path), path);
  } catch {
    return undefined; // It is remote, or not installed.
  }
  if (!outline.isModule) return undefined;
  for (const link of outline.links.filter(({ form }) => form === "star")) {
    const more = exportsOf(link.specifier, urlOf(path), loader, seen.add(path));
    if (!more) return undefined;
    for (const name of more) if (name !== "default") outline.exports.add(name);
  }
  return [...outline.exports];
}

/** One module to replace. */
interface Wish {
  specifier: string;
  presets: Table<unknown>;
  /** Whether the exports without a preset stay real. */
  keepsRest: boolean;
}
/** What the subject takes from that module, and what it has to give. */
interface Usage {
  imported: string[];
  takesAll: boolean;
  /** The module itself, if it is a built-in. */
  builtin: unknown;
  /** Lazy, since it reads files. */
  exported(): string[] | undefined;
}

function usageOf(load: Load, loader: Loader, specifier: string): Usage {
  const links = load.links.filter((link) => link.specifier === specifier && link.form !== "type");
  const isData = links.some((link) => link.type);
  let found: [string[] | undefined] | undefined;
  return {
    imported: links.flatMap((link) => isData && link.takesAll ? "default" : link.names),
    takesAll: !isData && links.some((link) => link.takesAll),
    builtin: host.process.getBuiltinModule(specifier),
    exported: () => (found ??= [exportsOf(specifier, load.url, loader)])[0],
  };
}

function noSuchExport(specifier: string, name: string, known: string[]): never {
  refuse(() =>
    `Cannot replace ${show(name)} of ${show(specifier)}: no such export is imported or ` +
    `found.${suggest(name, known)}`
  );
}

/** The exports that a stand-in defines itself. */
function namesToReplace(load: Load, wish: Wish, usage: Usage): string[] {
  const { imported, takesAll, builtin, exported } = usage;
  const presets = Object.keys(wish.presets);
  for (const name of presets.filter((name) => !imported.includes(name))) {
    if (exported()?.includes(name) ?? (takesAll || imported.includes("default"))) continue;
    noSuchExport(wish.specifier, name, [...imported, ...exported() ?? []]);
  }
  if (wish.keepsRest) return presets;
  // Where exports can't be read, any word of the subject may be one. `then` would stall `import()`.
  const guessed = (): string[] => ["default", ...load.words().filter((word) => word !== "then")];
  return [
    ...new Set([...presets, ...imported, ...takesAll || builtin ? exported() ?? guessed() : []]),
  ];
}

/** The dingus whose members are a stand-in's exports. It refuses names that the module lacks. */
function moduleDingus(
  { specifier, presets, keepsRest }: Wish,
  usage: Usage,
  names: string[],
): State {
  const node = newRoot(specifier, typeof usage.builtin === "function");
  for (const name of names) {
    const preset = name in presets ? presets[name] : DEFAULT;
    // The default export of a built-in is the module itself: `fs.readFile` is `readFile`.
    const usual = (): State => usage.builtin && name === "default" ? node : newChild(node, name);
    putValue(node, name, preset === DEFAULT ? usual().proxy : preset);
    adopt(node, name, preset);
  }
  const admit = (node: State, key: Key): void =>
    unpatched(() => {
      if (
        names.includes(key as string) || (!keepsRest && usage.exported()?.includes(key as string))
      ) return;
      refuseNearMiss(node, key);
      refuse(() =>
        `${show(key)} is no replaced export of ${show(specifier)}.${suggest(key, names)}`
      );
    });
  function get(node: State, key: Key): unknown {
    if (key in SPECIALS || sniffs(key)) return DEFAULT;
    admit(node, key);
    return addChild(node, key).proxy;
  }
  node.model = { real: node.members, get, admit };
  return node;
}

/** The default export of a built-in or of CommonJS holds the others, so it shows replacements. */
function overlay(real: unknown, node: State, { imported, takesAll }: Usage): unknown {
  const { members } = node;
  const holder = Object(real);
  const names = Object.keys(members);
  const unused = names.find((name) => !takesAll && !imported.includes(name) && !(name in holder));
  if (unused !== undefined) noSuchExport(nameOf(node), unused, [...imported, ...namesIn(holder)]);
  if (!isObject(real) || !names.some((name) => name in real)) return real;
  return new Proxy(real, {
    get: (_, key) => key in members && key in real ? members[key] : real[key],
  });
}

function standInFor(load: Load, loader: Loader, wish: Wish): StandIn {
  const usage = usageOf(load, loader, wish.specifier);
  const names = namesToReplace(load, wish, usage);
  const node = moduleDingus(wish, usage, names);
  const key = `${load.id} ${wish.specifier}`;
  loader.box[key] = (update: Fn): Fn => {
    delete loader.box[key];
    ((node.rare ??= {}).onChange = () => update(node.members))();
    return (real) => unpatched(() => overlay(real, node, usage));
  };

  const quote = JSON.stringify;
  const lines = [
    `import box from ${quote(loader.boxUrl)};`,
    ...names.map((name, i) => `let v${i};export{v${i} as ${quote(name)}};`),
    `const overlay=box[${quote(key)}](m=>{${names.map((name, i) => `v${i}=m[${quote(name)}]`)}});`,
  ];
  const isReal = (name: string): boolean => !names.includes(name);
  if (wish.keepsRest && (usage.takesAll || usage.imported.some(isReal))) {
    const real = quote(loader.resolve(wish.specifier, load.url));
    lines.push(`export * from ${real};import * as real from ${real};`);
    const exported = usage.exported();
    if (isReal("default") && (exported?.includes("default") ?? true)) {
      lines.push(`export default ${usage.builtin || !exported ? "overlay" : ""}(real.default);`);
    }
  }
  return { code: lines.join(""), node };
}

// ─── Loading ───

let loadCount = 0;

function readSubject(action: string, given: Any): Load {
  if ("__vitest_worker__" in host) cannotLoad("Vitest has a module loader of its own");
  if (!host.process?.getBuiltinModule) cannotLoad("this runtime has no module hooks");
  if (!("Bun" in host) && !builtinModule("node:module").registerHooks) {
    cannotLoad("this version of the runtime has no registerHooks in node:module");
  }
  const location = typeof given === "string" ? given : given?.href;
  if (typeof location !== "string" || !/^(file:|\/|[a-z]:[\\/])/i.test(location)) {
    refuse(() =>
      `${action} needs the URL of a local file, but got ${clip(show(given))}. Give it ` +
      'import.meta.resolve("./module.ts").'
    );
  }
  const path = pathOf(location);
  let source: string;
  try {
    source = readSource(path);
  } catch (error: Any) {
    const fix = error.name === "NotCapable" ? "Run Deno with --allow-read." : "Check its path.";
    throw new Error(`${action} cannot read ${show(path, FULL)}. ${fix}`, { cause: error });
  }
  const outline = scan(source, path);
  if (!outline.isModule && outline.words().some((word) => /^(require|exports)$/.test(word))) {
    refuse(() => `${action} loads ES modules, but ${show(path, FULL)} is CommonJS. Use patch().`);
  }
  // Random, in case a project has two copies of this file.
  const id = `dingus:${++loadCount}-${Math.random().toString(36).slice(2, 8)}`;
  return { ...outline, id, url: urlOf(path), path, source };
}

/** The modules to replace. Without `exclude`, those that `presets` doesn't name stay real. */
function wishesFor({ links, path }: Load, presets: unknown, exclude?: Key[]): Wish[] {
  if (!isPlain(presets)) {
    refuse(() => `Replacements go in an object, by specifier, but got ${clip(show(presets))}.`);
  }
  const used = links.filter(({ form }) => form !== "type").map((link) => link.specifier);
  const specifiers = [...new Set(used)];
  const isNamed = (name: Key): boolean => links.some((link) => link.specifier === name);
  for (
    const name of [
      ...Object.keys(presets),
      ...exclude?.filter((name) => !isNamed(name)) ?? [],
    ]
  ) {
    if (specifiers.includes(name as string)) continue;
    refuse(() =>
      `${show(path, FULL)} ${isNamed(name) ? "takes only types from" : "doesn't import"} ` +
      `${show(name)}. It imports ${specifiers.map((s) => show(s)).join(", ") || "nothing"}.`
    );
  }
  return specifiers.flatMap((specifier) => {
    const given: Any = Object.hasOwn(presets, specifier) ? presets[specifier] : {};
    if (given === DEFAULT) return { specifier, presets: new Table(), keepsRest: false };
    if (typeof given !== "object" || given === null || stateOf(given) || isArray(given)) {
      refuse(() =>
        `The replacement of ${show(specifier)} must be its exports by name, or Dingus.DEFAULT, ` +
        `not ${clip(show(given))}. A default export goes in { default: … }.`
      );
    }
    const keepsRest = exclude?.includes(specifier) ?? true;
    return keepsRest && !Object.keys(given).length
      ? []
      : { specifier, presets: table(given), keepsRest };
  });
}

async function loadModule(
  action: string,
  url: unknown,
  settings: () => [presets: unknown, exclude?: Key[], globals?: Key[]],
): Promise<Any> {
  const { load, wishes, plan, standIns } = unpatched(() => {
    const [presets, exclude, globals = []] = settings();
    const load = readSubject(action, url);
    const plan = planAll(globals.map((path) => [path, planPatch([path])]));
    const standIns = new Map<string, StandIn>();
    return { load, wishes: wishesFor(load, presets, exclude), plan, standIns };
  });
  const loader = await ("Bun" in host ? bunLoader : hookLoader)(load);
  const end = (): void => unpatched(() => stop(plan));
  try {
    const module = await unpatched(() => {
      for (const wish of wishes) standIns.set(wish.specifier, standInFor(load, loader, wish));
      start(plan);
      return loader.run(standIns);
    });
    return unpatched(() => {
      // An `import()` may run at any time, and must never find the real module.
      const isLate = ({ form, specifier }: Link): boolean =>
        form === "dynamic" && standIns.has(specifier);
      if (!load.links.some(isLate)) loader.close();
      const imports = Object.fromEntries(
        [...standIns].map(([name, { node }]) => [name, node.proxy]),
      );
      return { module, imports, stop: end, [DISPOSE]: end };
    });
  } catch (error: Any) {
    unpatched(loader.close);
    end();
    if (error?.code !== "ERR_UNKNOWN_FILE_EXTENSION") throw error;
    const fix = "Node needs a loader for JSX: give it one, or use Deno or Bun.";
    throw new Error(`${action}: ${error.message}. ${fix}`, { cause: error });
  }
}

const patchModule = (url: unknown, replacements: unknown): Promise<Any> =>
  loadModule("patch.module()", url, () => [replacements]);

const isolateModule = (url: unknown, options: IsolateModuleOptions = {}): Promise<Any> =>
  loadModule("isolate.module()", url, () => {
    checkOptions("isolate.module()", options, ["exclude", "imports", "globals"]);
    const { imports = {}, exclude, globals } = options;
    return [imports, listOf("exclude", exclude), listOf("globals", globals)];
  });

// ═══ Exports ═════════════════════════════════════════════════════════════════════════════════════

/** @internal The type of the `Dingus` function. */
interface DingusFunction {
  /** Makes a dingus. */
  <T = Any>(name?: string, members?: NoInfer<Presets<T>>, options?: Options): NoInfer<Dingus<T>>;
  /** Makes an unnamed dingus. */
  <T = Any>(members: NoInfer<Presets<T>>, options?: Options): NoInfer<Dingus<T>>;
  /** Makes a dingus. */
  new <T = Any>(
    name?: string,
    members?: NoInfer<Presets<T>>,
    options?: Options,
  ): NoInfer<Dingus<T>>;
  /** Makes an unnamed dingus. */
  new <T = Any>(members: NoInfer<Presets<T>>, options?: Options): NoInfer<Dingus<T>>;
  /** "As usual": as a result, it falls back to the default; as a replacement, it makes a dingus. */
  readonly DEFAULT: Default;
  /** One unique object for each name, equal only to itself. */
  readonly sentinel: Any;
  /** Makes an array of unnamed dinguses. */
  many<T = Any>(count: number): Dingus<T>[];
  /** Sets members without recording it, and returns the dingus. */
  configure<D>(dingus: D, members: NoInfer<Presets<Real<D>>>): D;
  /** Makes `child` a member of `parent` that shows in its record, even if it has a name. */
  attach(parent: object, key: PropertyKey, child: object): void;
  /** The nine control members, even where the collaborator has members of those names. */
  recorder<D>(dingus: D): Returns<Real<D>> & Controls<Real<D>>;
  /** A `returnValue` and `sideEffect` for matching calls only. The latest matching rule wins. */
  when<D>(
    dingus: D,
    ...args: Pattern<Args<Real<D>>>
  ): Returns<Real<D>> & Pick<Controls<Real<D>>, "sideEffect">;
  /** Empties the record of a dingus and its descendants, and keeps their configuration. */
  reset(dingus: object): void;
  /** All that was done to a dingus and its descendants. As a string, it is fit for a snapshot. */
  history(dingus: object): HistoryEntry[];
  /** A double with only these members. */
  spec<const K extends string | symbol>(
    names: readonly K[],
    options?: SpecOptions,
  ): Dingus<Record<K, Any>>;
  /** A double of an instance of a class. */
  spec<C extends Class>(
    real: C,
    options: SpecOptions & { instance: true },
  ): Dingus<InstanceType<C>>;
  /** A double with only the members of a real class, function or object. */
  spec<T extends object>(real: T, options?: SpecOptions): Dingus<T>;
  /** A double that records, and passes everything on to the real thing. */
  wrap<T extends object>(real: T, options?: WrapOptions): Dingus<T>;
  /** A stand-in for `Deno.open`, `open` of `node:fs/promises` or `Bun.file` that serves `data`. */
  open(data?: string | ArrayBufferView | ArrayBuffer, options?: OpenOptions): Any;
  /** A dingus with the same name, configuration and record so far, sharing existing members. */
  copy<D>(dingus: D): D;
  /** An independent copy of a dingus, or of any structure that holds some. */
  deepCopy<T>(value: T): T;
}

/** Makes a public function of one that needs the real built-ins and a dingus to work on. */
function onDingus(name: string, work: (node: State, ...args: Any[]) => unknown): Fn {
  return (dingus, ...args) =>
    unpatched(() => work(requireState(`Dingus.${name}()`, dingus), ...args));
}

/**
 * Makes a test double that accepts anything and records it.
 *
 * ```ts
 * import { Dingus } from "./mod.ts";
 *
 * const socket = Dingus("socket", { read__returns: "hello" });
 * socket.write(socket.read(5).toUpperCase());
 * socket.write.assertCalledOnceWith("HELLO");
 * ```
 */
export const Dingus: DingusFunction = Object.assign(makeDingus as Any, {
  DEFAULT,
  sentinel: sentinels,
  many: (count: number): unknown[] =>
    unpatched(() => {
      if (Number.isInteger(count) && count >= 0) {
        return Array.from({ length: count }, () => Dingus());
      }
      refuse(() => `Dingus.many() needs a count of 0 or more, but got ${show(count)}.`);
    }),
  configure: onDingus("configure", (node, members) => {
    configure(node, members);
    return node.proxy;
  }),
  attach: onDingus("attach", (parent, key, child) => {
    if (!isKey(key)) refuse(() => `Dingus.attach() needs a member's key, but got ${show(key)}.`);
    attach(parent, toKey(key), requireState("Dingus.attach()", child));
  }),
  recorder: onDingus("recorder", recorder),
  when: onDingus("when", (node, ...args) => when(node, args)),
  reset: onDingus("reset", reset),
  history: onDingus("history", history),
  copy: onDingus("copy", (node) => shallowCopy(node).proxy),
  deepCopy: (value: unknown): unknown => unpatched(() => deepCopy(value)),
  spec: (real: unknown, options?: SpecOptions): unknown =>
    unpatched(() => spec(real, options).proxy),
  wrap: (real: unknown, options?: WrapOptions): unknown =>
    unpatched(() => wrap(real, options).proxy),
  open: (data: unknown, options?: OpenOptions): unknown =>
    unpatched(() => open(data, options).proxy),
});
defineProperty(Dingus, HAS_INSTANCE, { value: (value: unknown) => stateOf(value) !== undefined });

/** @internal The type of `DontCare`. */
interface DontCareMatcher extends Matcher<unknown> {
  /** Matches a value that `predicate` accepts. */
  where<T = Any>(predicate: (actual: T) => unknown): Matcher<T>;
  /** Matches an object that has these keys with matching values, and perhaps more. */
  having<T = Any>(keys: NoInfer<Having<T>>): Matcher<T>;
  /** Last in an argument list or array, matches any number of further items. */
  readonly rest: Rest;
}
/** @internal Some keys of `T`. */
type Having<T> = unknown extends T ? object
  : T extends object ? { [K in keyof T]?: Wanted<T[K]> }
  : never;

/**
 * Matches any value that is there, at any depth.
 *
 * ```ts
 * import { Dingus, DontCare } from "./mod.ts";
 *
 * const log = Dingus("log");
 * log("warn", { code: 503, at: Date.now() }, "retrying");
 * log.assertCall(DontCare, DontCare.having({ code: 503 }), DontCare.rest);
 * ```
 */
export const DontCare: DontCareMatcher = Object.assign(
  new Wildcard(() => "DontCare", () => true),
  { where, having, rest: REST as Any },
);

/** @internal What a returner that takes the place of `F` may give. */
type ResultFor<F> = unknown extends F ? unknown : Returned<F>;
/** @internal The type of `returner`. `F` is inferred from the place where the dingus is put. */
interface Returner {
  /** A dingus whose calls return `value`. */
  <F extends Fn | Class = Any>(value?: NoInfer<ResultFor<F>>): F;
  /** A dingus whose calls return a promise of `value`. */
  resolves<F extends Fn = Any>(value?: NoInfer<Awaited<ResultFor<F>>>): F;
  /** A dingus whose calls return a promise that is rejected with `error`. */
  rejects(error: unknown): Any;
  /** A dingus whose calls throw `error`. */
  throws(error: unknown): Any;
}

/**
 * Makes an unnamed dingus with a fixed answer.
 *
 * ```ts
 * import { Dingus, returner } from "./mod.ts";
 *
 * const db = Dingus("db", { count: returner(3), save: returner.resolves(true) });
 * await db.save(db.count());
 * db.save.assertCall(3);
 * ```
 */
export const returner: Returner = Object.assign(
  (value?: unknown) => makeReturner(undefined, value, false),
  {
    resolves: (value?: unknown) => makeReturner(ASYNC, value, false),
    rejects: (error: unknown) => makeReturner(ASYNC, error, true),
    throws: (error: unknown) => makeReturner(undefined, error, true),
  },
);

/** @internal The type of `like`. */
interface Like {
  /** Whether the same calls happened, with matching arguments, in the same order. */
  <D>(actual: D, expected: NoInfer<Expected<D>>, options?: LikeOptions): boolean;
  /** Throws an AssertionError with a diff unless they did. */
  assert<D>(actual: D, expected: NoInfer<Expected<D>>, options?: LikeOptions): void;
}

/**
 * Compares all that was done to a dingus with what a function does to a fresh one.
 *
 * ```ts
 * import { Dingus, like } from "./mod.ts";
 *
 * const db = Dingus("db");
 * db.commit(db.begin());
 * like.assert(db, (db) => db.commit(db.begin()));
 * ```
 */
export const like: Like = Object.assign(
  (actual: unknown, expected: unknown, options?: LikeOptions): boolean =>
    unpatched(() => !unlike(actual, expected, options)),
  {
    assert: assertion(([actual, expected, options], fail) => {
      const explain = unlike(actual, expected, options);
      if (explain) fail(explain());
    }),
  },
);

/** @internal The type of `patch`. */
interface Patcher extends PatchMember {
  /** Replaces what a dotted path leads to, from `globalThis` or from a `node:` module. */
  (path: string, replacement?: Any, options?: PatchOptions): Patch;
  /** Replaces a member of a target. */
  readonly object: PatchMember;
  /** Records the use of what a path leads to, which goes on working. */
  spy(path: string): Patch;
  /** Records the use of a member, which goes on working. */
  spy<T extends object | string, K extends KeyOf<T>>(target: T, key: K): DingusPatch<At<T, K>>;
  /** Replaces a member with an accessor that calls `value`, with nothing or with what is written. */
  property<T extends object | string, K extends KeyOf<T>>(
    target: T,
    key: K,
    ...rest: [] | [Fn | Default | PatchOptions] | [Fn | Default, PatchOptions]
  ): Patch<Dingus<(written?: At<T, K>) => At<T, K>>, At<T, K>>;
  /** Replaces several members, or none if one can't be. */
  multiple<T extends object | string, K extends KeyOf<T>>(
    target: T,
    replacements: { [P in K]: NoInfer<At<T, P>> | Default },
  ): Patch<{ [P in K]: Dingus<NonNullable<At<T, P>>> }, { [P in K]: At<T, P> }>;
  /** Replaces or adds several members. */
  multiple(target: object | string, replacements: object, options: PatchOptions): Patch;
  /** Changes the entries of an object, Map, Headers or environment, and restores them exactly. */
  dict<T extends object | string>(
    target: T,
    entries?: Entries,
    options?: { clear?: boolean },
  ): Patch<T extends string ? Any : T>;
  /** Loads a fresh copy of a module, with these of its imports replaced and all else real. */
  module<M = Any>(url: string | { href: string }, replacements: ModulePresets): Promise<Loaded<M>>;
  /** Stops every active patch. */
  stopAll(): void;
  /** On a class, a patch wraps the methods whose names start with this. */
  testPrefix: string;
}

/**
 * Replaces a member until the patch is stopped or disposed, then puts it back exactly.
 *
 * ```ts
 * import { patch } from "./mod.ts";
 *
 * using warn = patch("console.warn");
 * console.warn("low on disk");
 * warn.value.assertCalledOnceWith("low on disk");
 * ```
 */
export const patch: Patcher = Object.assign(patcher(planPatch), {
  object: patcher((args) => planPatch(args, true)),
  spy: patcher(planSpy),
  property: patcher(planProperty),
  multiple: patcher(planMultiple),
  dict: patcher(planDict),
  module: patchModule,
  stopAll: (): void => unpatched(() => unwind([...active.keys()], stop)),
  testPrefix: "test",
});

/** @internal The type of `isolate`. */
interface Isolator {
  /** Isolates what a dotted path leads to. */
  (path: string, options?: { exclude?: string | readonly string[] }): Patch<Record<string, Any>>;
  /** Isolates a member of a target. */
  <T extends object | string, K extends KeyOf<T>>(
    target: T,
    key: K,
    options?: { exclude?: NoInfer<KeyOf<T> | readonly KeyOf<T>[]> },
  ): Patch<T extends string ? Any : { [P in Exclude<keyof T, K>]: Dingus<NonNullable<T[P]>> }>;
  /** Loads a fresh copy of a module, with a dingus for everything that it imports. */
  module<M = Any>(
    url: string | { href: string },
    options?: IsolateModuleOptions,
  ): Promise<Loaded<M>>;
}

/**
 * Replaces every member of an object but one, so that this one runs alone.
 *
 * ```ts
 * import { isolate } from "./mod.ts";
 *
 * const shop = {
 *   charge(_cents: number) {},
 *   checkOut() {
 *     this.charge(250);
 *   },
 * };
 * using others = isolate(shop, "checkOut");
 * shop.checkOut();
 * others.value.charge.assertCall(250);
 * ```
 */
export const isolate: Isolator = Object.assign(patcher(planIsolate), { module: isolateModule });
