// deno-fmt-ignore-file
// biome-ignore-all lint: generated
// biome-ignore-all format: generated
// biome-ignore-all assist: generated
/* eslint-disable */
// @ts-nocheck: src/ is checked. Your own use of these types still is, and a first run is quicker.
// Generated from src/ by `npm run bundle`. Don't edit it: change the file that each heading names.
// That file also has the comments and the types of its private parts.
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
 * @license MIT
 * @module
 */

// ==== src/types/dingus.ts ====
// The members of the `Dingus` function, and their options. The examples leave out their imports.

/** The type of the `Dingus` function. */
export interface DingusFunction {
  /** Makes a dingus with a result for each argument list, whose calls take matchers. */
  <T = Any>(
    name: string | undefined,
    members: NoInfer<Presets<T>> | undefined,
    options: DingusOptions & { distinct: true },
  ): NoInfer<Distinct<T>>;
  /** Makes such a dingus, with no name. */
  <T = Any>(
    members: NoInfer<Presets<T>>,
    options: DingusOptions & { distinct: true },
  ): NoInfer<Distinct<T>>;
  /** Makes an unnamed dingus. */
  <T = Any>(members: NoInfer<Presets<T>>, options?: DingusOptions): NoInfer<Dingus<T>>;
  /** Makes a dingus. */
  <T = Any>(
    name?: string,
    members?: NoInfer<Presets<T>>,
    options?: DingusOptions,
  ): NoInfer<Dingus<T>>;
  /**
   * Either of those two. This is the form that `Parameters<typeof Dingus>` sees, and its second item
   * will do both as options and as members.
   */
  <T = Any>(
    ...args:
      | [members: NoInfer<Presets<T>>, options?: (DingusOptions & NoInfer<Presets<T>>) | undefined]
      | [name?: string | undefined, members?: NoInfer<Presets<T>>, options?: DingusOptions]
  ): NoInfer<Dingus<T>>;
  /** Makes an unnamed dingus. */
  new <T = Any>(members: NoInfer<Presets<T>>, options?: DingusOptions): NoInfer<Dingus<T>>;
  /** Makes a dingus. */
  new <T = Any>(
    name?: string,
    members?: NoInfer<Presets<T>>,
    options?: DingusOptions,
  ): NoInfer<Dingus<T>>;
  /**
   * "As usual": as a result, it falls back to the default; as a replacement, it makes a dingus.
   *
   * ```ts
   * const price = returner(10);
   * price.sideEffect = (item: string) => item === "gift" ? 0 : Dingus.DEFAULT;
   * assert.deepEqual([price("gift"), price("book")], [0, 10]);
   * ```
   */
  readonly DEFAULT: DefaultSymbol;
  /**
   * One unique object for each name, equal only to itself.
   *
   * ```ts
   * const save = Dingus("save");
   * save(Dingus.sentinel.token);
   * save.assertCall(Dingus.sentinel.token);
   * ```
   */
  readonly sentinel: Any;
  /**
   * While this is true, each call keeps where it was made, for messages to show.
   *
   * ```ts
   * Dingus.locations = true;
   * const drop = Dingus("drop");
   * drop();
   * assert.throws(() => drop.assertNotCalled(), /drop\(\) +at .*:\d+/);
   * ```
   */
  locations: boolean;
  /**
   * Makes an array of unnamed dinguses.
   *
   * ```ts
   * const [request, response] = Dingus.many(2);
   * response.send(request.body);
   * response.send.assertCall(request.body);
   * ```
   */
  many<T = Any>(count: number): Dingus<T>[];
  /**
   * Sets members without recording it, and returns the dingus.
   *
   * ```ts
   * const db = Dingus.configure(Dingus("db"), { port: 5432, count__returns: 3 });
   * assert.deepEqual([db.port, db.count()], [5432, 3]);
   * ```
   */
  configure<D>(dingus: D, members: NoInfer<Presets<RealType<D>>>): D;
  /**
   * Makes `child` a member of `parent` that shows in its record, even if it has a name.
   *
   * ```ts
   * const [all, db] = [Dingus("all"), Dingus("db")];
   * Dingus.attach(all, "db", db);
   * db.commit();
   * like.assert(all, (all) => all.db.commit());
   * ```
   */
  attach(parent: object, key: PropertyKey, child: object): void;
  /**
   * The control members, even where the collaborator has members of those names.
   *
   * ```ts
   * const phone = Dingus("phone", { calls: 3 });
   * phone.ring();
   * assert.equal(Dingus.recorder(phone).calls.length, 1);
   * ```
   */
  recorder<D>(dingus: D): DingusResult<RealType<D>> & DingusControls<RealType<D>>;
  /**
   * Sets what a dingus answers, in place: it stays the same object, with its record.
   *
   * ```ts
   * const api = Dingus("api");
   * Dingus.answer(api.get).once.rejects(new Error("503")).resolves("page");
   * assert.equal(await api.get().catch(() => api.get()), "page");
   * ```
   */
  answer<D>(dingus: D): Answers<RealType<D>>;
  /**
   * An answer for matching calls only. The latest matching rule wins.
   *
   * ```ts
   * const find = returner(null);
   * Dingus.when(find, "ada").returns({ id: 1 });
   * assert.deepEqual([find("ada"), find("bob")], [{ id: 1 }, null]);
   * ```
   */
  when<D>(
    dingus: D,
    ...args: Pattern<Args<RealType<D>>>
  ): Answers<RealType<D>>;
  /**
   * A double for a query builder. It records each chain of calls apart from the others, and
   * `Dingus.chain` answers and checks those.
   *
   * ```ts
   * const db = Dingus.builder("db");
   * Dingus.chain(db, (db) => db.from("users")).resolves([{ id: 7 }]);
   * assert.deepEqual(await db.from("users").select().eq("id", 7), [{ id: 7 }]);
   * ```
   */
  builder<T = Any>(name?: string, options?: BuilderOptions): NoInfer<Builder<T>>;
  /**
   * The chains of a builder that have the links which `pattern` writes, or with none all of them.
   *
   * ```ts
   * const db = Dingus.builder("db");
   * db.from("users").delete().eq("id", 7);
   * Dingus.chain(db, (db) => db.delete().eq("id", DontCare)).assertCalledOnce();
   * Dingus.chain(db, (db) => db.from("orders")).assertNotCalled();
   * ```
   */
  chain<B>(builder: B, pattern?: (builder: NoInfer<LooseBuilder<B>>) => unknown): Chains;
  /**
   * Lets a runner's `toHaveBeenCalled` and its relatives take dinguses, as well as its own mocks.
   *
   * ```js
   * import { expect } from "bun:test"; // Or Vitest's, Jest's or std's
   *
   * expect.extend(Dingus.matchers);
   * const save = Dingus("save");
   * save({ id: 7 });
   * expect(save).toHaveBeenCalledWith({ id: DontCare });
   * ```
   */
  readonly matchers: Record<MatcherName, (...args: Any[]) => { pass: boolean; message(): string }>;
  /**
   * Empties the record of a dingus and its descendants, or of all those in an object or array. With
   * `answers`, forgets those too.
   *
   * ```ts
   * const db = Dingus("db");
   * db.connect();
   * Dingus.reset(db);
   * db.connect.assertNotCalled();
   * ```
   */
  reset(dingus: object, options: { answers?: boolean }): void;
  /** Keeps the answers. This is the form that `forEach` takes. */
  reset(dingus: object): void;
  /**
   * Empties the record of every dingus, and keeps their answers. `afterEach` takes it as it is.
   *
   * ```ts
   * const count = returner(3);
   * count();
   * Dingus.resetAll();
   * count.assertNotCalled();
   * assert.equal(count(), 3);
   * ```
   */
  resetAll(): void;
  /**
   * Fails at a rule or a queued answer that no call used, a call that missed every rule, or an error
   * of the library's that the code swallowed. It also takes objects and arrays that hold dinguses.
   *
   * ```ts
   * const auth = Dingus("auth");
   * Dingus.when(auth.isAdmin, { id: 7 }).resolves(false);
   * await auth.isAdmin({ id: "7" });
   * assert.throws(() => Dingus.verify(auth), /wanted 7, got "7"/);
   * ```
   */
  verify(dingus: object, ...more: object[]): void;
  /** This is the form that takes a spread array. */
  verify<List extends object[]>(...dinguses: List & (List extends [] ? never : unknown)): void;
  /** This is the form that `forEach` takes. */
  verify(dingus: object): void;
  /**
   * `verify` of all that has happened in any dingus since the last `verifyAll` or `resetAll`.
   * `afterEach` takes it as it is.
   *
   * ```ts
   * Dingus.when(Dingus("find"), 1).returns("ada");
   * assert.throws(Dingus.verifyAll, /find has a rule that no call matched/);
   * ```
   */
  verifyAll(): void;
  /**
   * Runs `check` until it neither throws nor gives `false`, and gives its result. It goes by the
   * real time, even under fake timers.
   *
   * ```ts
   * const send = Dingus("send");
   * setTimeout(() => send("ada"), 20);
   * await Dingus.waitFor(() => send.assertCall("ada"));
   * ```
   */
  waitFor<R>(check: () => R, options?: WaitForOptions): Promise<Exclude<Awaited<R>, false>>;
  /**
   * All that was done to a dingus and its descendants. As a string, it is fit for a snapshot.
   *
   * ```ts
   * const db = Dingus("db");
   * db.find("ada").limit(1);
   * assert.equal(String(Dingus.history(db)), 'db.find("ada")\ndb.find().limit(1)');
   * ```
   */
  history(dingus: object): HistoryEntry[];
  /**
   * A double with only these members.
   *
   * ```ts
   * const stream = Dingus.spec(["read", "close"]);
   * assert.deepEqual(["read" in stream, "write" in stream], [true, false]);
   * ```
   */
  spec<const K extends string | symbol>(
    names: readonly K[],
    options?: SpecOptions,
  ): Dingus<Record<K, Any>>;
  /**
   * A double of an instance of a class. No constructor runs.
   *
   * ```ts
   * const url = Dingus.spec(URL, { instance: true });
   * assert(url instanceof URL);
   * ```
   */
  spec<C extends Class>(
    real: C,
    options: SpecOptions & { instance: true; distinct?: false },
  ): Dingus<InstanceType<C>>;
  /** The same, with a result for each argument list. */
  spec<C extends Class>(
    real: C,
    options: SpecOptions & { instance: true },
  ): Distinct<InstanceType<C>>;
  /** A double of a real thing with a result for each argument list, whose calls take matchers. */
  spec<T extends object>(real: T, options: SpecOptions & { distinct: true }): Distinct<T>;
  /**
   * A double with only the members of a real class, function or object.
   *
   * ```ts
   * const math = Dingus.spec(Math);
   * math.max(1, 2);
   * assert.throws(() => Reflect.get(math, "mxa"), /Did you mean "max"/);
   * ```
   */
  spec<T extends object>(real: T, options?: SpecOptions): Dingus<T>;
  /**
   * A double that records, and passes everything on to the real thing.
   *
   * ```ts
   * const cache = Dingus.wrap(new Map([["a", 1]]));
   * assert.equal(cache.get("a"), 1);
   * cache.get.assertCalledOnceWith("a");
   * ```
   */
  wrap<T extends object>(real: T, options?: WrapOptions): Dingus<T>;
  /**
   * A stand-in for `Deno.open`, `open` of `node:fs/promises` or `Bun.file` that serves `data`.
   *
   * ```ts
   * const open = Dingus.open("hello");
   * const file = await open("greeting.txt", "r");
   * assert.equal(await file.readFile("utf8"), "hello");
   * ```
   */
  open(data?: string | ArrayBufferView | ArrayBuffer, options?: OpenOptions): Any;
  /**
   * A dingus with the same name, configuration and record so far, sharing existing members.
   *
   * ```ts
   * const db = Dingus("db", { port: 1 });
   * Dingus.copy(db).port = 2;
   * assert.equal(db.port, 1);
   * ```
   */
  copy<D>(dingus: D): D;
  /**
   * An independent copy of a dingus, or of any structure that holds some.
   *
   * ```ts
   * const app = { db: Dingus("db") };
   * Dingus.deepCopy(app).db.drop();
   * app.db.drop.assertNotCalled();
   * ```
   */
  deepCopy<T>(value: T): T;
}

/** Options that descendants inherit. */
export interface RecordOptions {
  /** Record deep copies of arguments, for code that changes them afterwards. */
  copyArgs?: boolean;
  /** Put property reads into the history. */
  reads?: boolean;
}
/** An option that descendants inherit too. */
export interface DistinctOptions {
  /**
   * Each argument list has a result of its own, so that a check can tell them apart.
   *
   * ```ts
   * const db = Dingus("db", {}, { distinct: true });
   * db.table("users").drop();
   * db.table("orders").drop.assertNotCalled();
   * ```
   */
  distinct?: boolean;
}
/** The options of `Dingus()`. */
export interface DingusOptions extends RecordOptions, DistinctOptions {
  /** With `false`, the dingus is `typeof "object"`. */
  callable?: boolean;
  /** Answers for unset string keys. `Dingus.DEFAULT` gives the usual child. */
  missing?: (key: string) => unknown;
}
/** The options of `Dingus.wrap()`. */
export interface WrapOptions extends RecordOptions {
  /** The name in messages and histories. */
  name?: string;
}
/** The options of `Dingus.spec()`. */
export interface SpecOptions extends WrapOptions, DistinctOptions {
  /** For a class: make a double of an instance. */
  instance?: boolean;
  /** Refuse to assign members that the real thing lacks. */
  sealed?: boolean;
  /** Refuse calls with fewer arguments than the real function's `length`. */
  arity?: boolean;
  /** Answers for names that the real thing lacks. `Dingus.DEFAULT` gives a child. */
  missing?: (key: string) => unknown;
}
/** The options of `Dingus.waitFor()`. */
export interface WaitForOptions {
  /** After this many milliseconds, 1,000 by default, it rejects with the last failure. */
  timeout?: number;
}

/** The options of `Dingus.open()`. */
export interface OpenOptions {
  /** Whose `read` and `write` to imitate, where the call that opens the file doesn't show it. */
  api?: "deno" | "node";
}

// ==== src/types/controls.ts ====
// The type of a dingus, and of the members by which a test sets and checks it.

/** A double of `T`: usable as a `T`, with control members at every depth. */
export type Dingus<T = Any> = unknown extends T ? Any : DingusOf<T>;
/** @internal */
type DingusOf<T> =
  & CallSignature<T>
  & (T extends readonly unknown[] ? unknown : Members<T>)
  & T
  & ("returnValue" extends Declared<T> ? unknown : DingusResult<T>)
  & Omit<DingusControls<T>, Declared<T>>
  & { readonly [PHANTOM]: [T] };

/** Holds `returnValue`, which reads as one type and takes another. `Omit` would merge the two. */
export interface DingusResult<T> {
  /**
   * What every call gives: a dingus, unless assigned.
   *
   * ```ts
   * const db = Dingus("db");
   * db.table.returnValue.count.returnValue = 3;
   * assert.equal(db.table("users").count(), 3);
   * ```
   */
  get returnValue(): CallResult<NonNullResult<Returned<T>>>;
  /** @ignore */
  set returnValue(value: AllowedResult<T>);
}

/** The other control members. */
export interface DingusControls<T> {
  /**
   * A function to run, an Error to throw, or an iterable of results, one a call.
   *
   * ```ts
   * const next = Dingus("next");
   * next.sideEffect = [1, 2];
   * assert.deepEqual([next(), next()], [1, 2]);
   * ```
   */
  sideEffect: SideEffect<T>;
  /**
   * The calls of this dingus and of its direct members. Call it to filter them.
   *
   * ```ts
   * const db = Dingus("db");
   * db.find("ada");
   * assert(db.calls("find", "ada").once());
   * ```
   */
  readonly calls: CallList<T>;
  /** Whether this dingus itself was called. */
  readonly called: boolean;
  /** How often this dingus itself was called. */
  readonly callCount: number;
  /**
   * Asserts that some call matches, and returns it. With no arguments, any call does.
   *
   * ```ts
   * const on = Dingus("on");
   * on("close", () => "closed");
   * assert.equal(on.assertCall("close", DontCare).args[1](), "closed");
   * ```
   */
  assertCall(...args: [] | Pattern<Args<T>>): Call<T>;
  /**
   * Asserts that the last call had exactly these arguments.
   *
   * ```ts
   * const log = Dingus("log");
   * log("a");
   * log("b");
   * log.assertCalledWith("b");
   * ```
   */
  assertCalledWith(...args: Pattern<Args<T>>): void;
  /**
   * Asserts that there was one call, with exactly these arguments.
   *
   * ```ts
   * const log = Dingus("log");
   * log("a");
   * log.assertCalledOnceWith("a");
   * ```
   */
  assertCalledOnceWith(...args: Pattern<Args<T>>): void;
  /**
   * Asserts that there was no call.
   *
   * ```ts
   * const log = Dingus("log");
   * log.info("a");
   * log.error.assertNotCalled();
   * ```
   */
  assertNotCalled(): void;
  /**
   * Asserts that there was exactly one call, with any arguments.
   *
   * ```ts
   * const log = Dingus("log");
   * log("a");
   * log.assertCalledOnce();
   * ```
   */
  assertCalledOnce(): void;
  /**
   * Asserts that there were exactly this many calls.
   *
   * ```ts
   * const log = Dingus("log");
   * ["a", "b"].forEach(log);
   * log.assertCalledTimes(2);
   * ```
   */
  assertCalledTimes(count: number): void;
  /**
   * Asserts that the call of this number, counting from 1, had exactly these arguments.
   *
   * ```ts
   * const log = Dingus("log");
   * log("a");
   * log("b");
   * log.assertNthCalledWith(1, "a");
   * ```
   */
  assertNthCalledWith(number: number, ...args: Pattern<Args<T>>): void;
  /**
   * Asserts that no call had exactly these arguments.
   *
   * ```ts
   * const log = Dingus("log");
   * log("a");
   * log.assertNotCalledWith("b");
   * ```
   */
  assertNotCalledWith(...args: Pattern<Args<T>>): void;
}

/** What `Dingus.answer` and `Dingus.when` give. */
export type Answers<T> =
  & AnswerVerbs<T>
  & DingusResult<T>
  & Pick<DingusControls<T>, "sideEffect">
  & {
    /** Makes the next verb answer one call only. Such answers come first, in order. */
    readonly once: AnswerVerbs<T>;
    /** Marks the next answer as one that `verify` and `verifyAll` don't report if it is unused. */
    readonly optional: Answers<T>;
  };
/** Each replaces the standing answer, and returns the object for another to follow. */
export interface AnswerVerbs<T> {
  /** Calls give `value`. */
  returns(...value: OneArg<AllowedResult<T>>): Answers<T>;
  /** Calls give a promise of `value`. */
  resolves(...value: IfAsync<T, OneArg<Resolved<T>>>): Answers<T>;
  /** Calls throw `error`, or a new one of an Error class. */
  throws(error: unknown): Answers<T>;
  /** Calls give a promise that is rejected with `error`. */
  rejects(...error: IfAsync<T, [unknown]>): Answers<T>;
  /** Calls run `code`, with their `this` and arguments. */
  runs(code: unknown extends T ? Fn | Class : Implementation<T>): Answers<T>;
  /**
   * Calls run their last function argument at once with these arguments, and give its result.
   *
   * ```ts
   * const db = Dingus("db");
   * Dingus.answer(db.transaction).callsBack(db);
   * db.transaction((tx: Dingus) => tx.insert("ada"));
   * db.insert.assertCall("ada");
   * ```
   */
  callsBack(...args: CallbackArgs<T>): Answers<T>;
}

/** One recorded call. It destructures as `[name, args, returnValue]`. */
export interface Call<T = Any> extends Iterable<Any> {
  /** The member's key, or `"()"` for a call of the dingus itself. */
  readonly name: string | symbol;
  /** The arguments: the very objects, unless `copyArgs` is on. */
  readonly args: Args<T>;
  /** What the call gave. */
  readonly returnValue: CallResult<Returned<T>>;
  /** The call's `this`. */
  readonly thisValue: Any;
  /** Whether it was made with `new`. */
  readonly isNew: boolean;
  /** Whether it threw. */
  readonly threw: boolean;
  /** What it threw. */
  readonly error: unknown;
  /** Of two calls, even of different dinguses, the one that began first has the lower number. */
  readonly order: number;
  /** `returnValue`, as Deno's std names it. */
  readonly returned: CallResult<Returned<T>>;
  /** `thisValue`, as Deno's std names it. */
  readonly self: Any;
}
/** Picks the only call of a list. */
export interface OnlyCall<T> {
  /** The call if there is exactly one, else `undefined`. */
  once(): Call<T> | undefined;
  /** The same as `once`. */
  one(): Call<T> | undefined;
}
/** @internal */
type Filtered<T = Any> = Call<T>[] & OnlyCall<T>;
/** The live list of calls, which is also a filter. */
export interface CallList<T> extends ReadonlyArray<Call>, OnlyCall<Any> {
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
/** One thing that was done to a dingus. */
export interface HistoryEntry {
  /** What was done. */
  readonly kind: "call" | "new" | "set" | "delete" | "has" | "get";
  /** Where, from the dingus that was asked: `""`, `"a.b"`, `"find().limit"`. */
  readonly path: string;
  /** The arguments of a call, or the value of a write. */
  readonly args: Any[];
}

// ==== src/types/builder.ts ====
// The types of `Dingus.builder` and `Dingus.chain`.

/** A builder of `T`. It is a `T`, with a mark by which `like` knows to type its function loosely. */
export type Builder<T = Any> = unknown extends T ? Any : T & BuilderMark;
/** @internal */
interface BuilderMark {
  readonly [BUILDER_MARK]?: true;
}
/** @internal The key of that mark. */
declare const BUILDER_MARK: unique symbol;
/** @internal */
type IsBuilder<D> = typeof BUILDER_MARK extends keyof D ? true : false;

/** The options of `Dingus.builder()`. */
export interface BuilderOptions {
  /**
   * For a client that changes one object at each call: `true`, or the names that make such objects.
   *
   * ```ts
   * const kv = Dingus.builder("kv", { inPlace: ["atomic"] });
   * const atomic = kv.atomic();
   * atomic.set(["a"], 1);
   * atomic.commit();
   * Dingus.chain(kv, (kv) => kv.atomic().set(["a"], 1).commit()).exact.assertCalledOnce();
   * ```
   */
  inPlace?: boolean | readonly string[];
  /** Record deep copies of arguments, for code that changes them afterwards. */
  copyArgs?: boolean;
}

/** One call of a chain. */
export interface ChainLink {
  /** The names that were read since the call before, such as `"auth.getUser"`, or else `""`. */
  readonly name: string;
  /** The arguments: the very objects, unless `copyArgs` is on. */
  readonly args: Any[];
}

/** Each sets the answer of the chains that match, and returns the pattern for another to follow. */
export interface ChainVerbs {
  /** An await of the chain gives `value`. With `Dingus.DEFAULT`, that is the chain itself. */
  resolves(value?: unknown): Chains;
  /** An await of the chain throws `error`, or a new one of an Error class. */
  rejects(error: unknown): Chains;
  /** The pattern's last call, or the read that it ends in, gives `value`. */
  returns(value?: unknown): Chains;
  /** The pattern's last call throws `error`, or a new one of an Error class. */
  throws(error: unknown): Chains;
  /** The pattern's last call runs `code`, with its `this` and arguments. */
  runs(code: (this: Any, ...args: Any[]) => unknown): Chains;
  /**
   * The pattern's last call runs its last function argument with these, and gives its result.
   *
   * ```ts
   * const [db, tx] = [Dingus.builder("db"), Dingus.builder("tx")];
   * Dingus.chain(db, (db) => db.transaction()).callsBack(tx);
   * db.transaction((tx: Dingus) => void tx.insert("ada"));
   * Dingus.chain(tx, (tx) => tx.insert("ada")).assertCalledOnce();
   * ```
   */
  callsBack(...args: unknown[]): Chains;
}

/** What `Dingus.chain` gives: the chains that match a pattern, to be answered or checked. */
export interface Chains extends ChainVerbs {
  /** Makes the next verb answer one chain only. Such answers come first, in order. */
  readonly once: ChainVerbs;
  /** Marks the next answer as one that `verify` and `verifyAll` don't report if it is unused. */
  readonly optional: ChainVerbs & Pick<Chains, "once">;
  /** Only the chains with just the pattern's links, by their whole names and in its order. */
  readonly exact: Chains;
  /** How many chains match. */
  readonly callCount: number;
  /** The chains that match, in order, each as its links. */
  calls(): ChainLink[][];
  /** Asserts that some chain matches. */
  assertCalled(): void;
  /** Asserts that exactly one chain matches. */
  assertCalledOnce(): void;
  /** Asserts that exactly this many chains match. */
  assertCalledTimes(count: number): void;
  /** Asserts that no chain matches. */
  assertNotCalled(): void;
}

/** @internal */
type LooseBuilder<T> = unknown extends T ? LooseChain
  : LooseChain & { [K in keyof T]-?: LooseBuilder<T[K]> } & T;
/** @internal */
interface LooseChain extends Record<UsualLinkName, LooseChain> {
  /** The compiler first tries the forms that name a literal, so this must beat the client's own. */
  <R = LooseChain>(a?: LooseArgument, b?: LooseArgument, c?: LooseArgument, unused?: ""): R;
  <R = LooseChain>(...args: LooseArgument[]): R;
  new <R = LooseChain>(...args: LooseArgument[]): R;
  /** Under `noUncheckedIndexedAccess`, anything but `any` would be "possibly undefined" here. */
  [name: string]: undefined extends typeof INDEXED.member ? Any : LooseChain;
}
/** @internal Shows whether `noUncheckedIndexedAccess` is on. */
declare const INDEXED: Record<string, true>;
/** @internal */
type LooseArgument =
  | ((this: LooseChain, first: LooseChain, second: LooseChain, ...more: Any[]) => unknown)
  | { [key: string]: LooseArgument }
  | NonNullable<unknown>
  | null
  | undefined;
/** @internal */
type UsualLinkName =
  | `${"" | "or" | "and"}${"Where" | "On" | "Having"}${"" | "In" | "Not" | "Exists" | "Null"}`
  | `${"where" | "on" | "having"}${"" | "In" | "Not" | "Exists" | "Null" | "Ref" | "Conflict"}`
  | `${"inner" | "left" | "right" | "full"}Join`
  | `${"select" | "delete"}${"" | "From"}`
  | `${"order" | "group"}By`
  | `find${"Many" | "First"}`
  | "selectAll"
  | "insert"
  | "insertInto"
  | "update"
  | "updateTable"
  | "values"
  | "set"
  | "from"
  | "join"
  | "with"
  | "limit"
  | "offset"
  | "returning"
  | "and"
  | "or"
  | "not"
  | "exists"
  | "column"
  | "doUpdateSet"
  | "apply"
  | "bind"
  | "call"
  | "name";

// ==== src/types/dont_care.ts ====
// The types of `DontCare` and its matchers.

/** The type of `DontCare`. */
export interface DontCareMatcher extends Matcher<unknown> {
  /**
   * Matches a value that `predicate` accepts. Messages show `label`, or else the predicate.
   *
   * ```ts
   * const sleep = Dingus("sleep");
   * sleep(250);
   * sleep.assertCall(DontCare.where((ms) => ms > 100));
   * ```
   */
  where<T = Any>(predicate: (actual: T) => unknown, label: string | undefined): Matcher<T>;
  /** With no label. This is the form that `map` takes. */
  where<T = Any>(predicate: (actual: T) => unknown): Matcher<T>;
  /** With a label or none. This is the form that `Parameters` sees. */
  where<T = Any>(predicate: (actual: T) => unknown, label?: string): Matcher<T>;
  /**
   * Matches that very value, and no other that is equal to it.
   *
   * ```ts
   * const [close, socket] = [Dingus("close"), {}];
   * close(socket);
   * close.assertCall(DontCare.same(socket));
   * close.assertNotCalledWith(DontCare.same({}));
   * ```
   */
  same<T = Any>(value: T): Matcher<T>;
  /**
   * Matches an object that has these keys with matching values, and perhaps more.
   *
   * ```ts
   * const save = Dingus("save");
   * save({ id: 7, name: "ada" });
   * save.assertCall(DontCare.having({ name: "ada" }));
   * ```
   */
  having<T = Any>(keys: NoInfer<SomeOf<T>>): Matcher<T>;
  /**
   * Last in an argument list or array, matches any number of further items.
   *
   * ```ts
   * const log = Dingus("log");
   * log("warn", 1, 2);
   * log.assertCall("warn", DontCare.rest);
   * ```
   */
  readonly rest: RestMatcher;
}

/** Stands for any value of type `T` that it accepts. */
export interface Matcher<T = Any> {
  /** The method by which test runners recognise a matcher. */
  asymmetricMatch(actual: unknown): boolean;
  /** @ignore For the compiler only. */
  [PHANTOM]?(actual: T): void;
}

// ==== src/types/returner.ts ====
// The type of `returner`.

/** The type of `returner`. `F` is inferred from the place where the dingus is put. */
export interface ReturnerFunction {
  /** A dingus whose calls return `value`. */
  <F extends ReturnerPlace = Any>(value?: NoInfer<ReturnerValue<F>>): Extract<F, Fn | Class>;
  /**
   * A dingus whose calls return a promise of `value`.
   *
   * ```ts
   * const db = Dingus("db", { count: returner.resolves(3) });
   * assert.equal(await db.count(), 3);
   * ```
   */
  resolves<F extends ReturnerPlace = Any>(
    value?: NoInfer<Awaited<ReturnerValue<F>> | ItemsFor<Awaited<ReturnerValue<F>>>>,
  ): Extract<F, Fn | Class>;
  /**
   * A dingus whose calls return a promise that is rejected with `error`.
   *
   * ```ts
   * await assert.rejects(returner.rejects(new Error("offline"))(), /offline/);
   * ```
   */
  rejects(error: unknown): Any;
  /**
   * A dingus whose calls throw `error`.
   *
   * ```ts
   * assert.throws(returner.throws(new Error("full")), /full/);
   * ```
   */
  throws(error: unknown): Any;
  /**
   * A dingus whose calls run `code`, which takes its types from the place that the dingus fills.
   *
   * ```ts
   * using _abs = patch(Math, "abs", returner.runs((n) => n + 1));
   * assert.equal(Math.abs(1), 2);
   * ```
   */
  runs<F extends ReturnerPlace = Any>(
    code: NoInfer<unknown extends F ? UntypedCode : Implementation<FunctionsIn<F>>>,
  ): Extract<F, Fn | Class>;
}

// ==== src/types/like.ts ====
// The types of `like`, and of the function that a test gives it.

/** The type of `like`. */
export interface LikeFunction {
  /** Whether the same calls happened, with matching arguments, in the same order. */
  <D>(actual: D, expected: NoInfer<Expected<D>>, options?: LikeOptions): boolean;
  /**
   * Throws an AssertionError with a diff unless they did.
   *
   * ```ts
   * const db = Dingus("db");
   * db.begin();
   * db.commit();
   * like.assert(db, (db) => db.commit(), { partial: true });
   * ```
   */
  assert<D>(actual: D, expected: NoInfer<Expected<D>>, options?: LikeOptions): void;
}

/** The options of `like()`. */
export interface LikeOptions {
  /** Other calls may come anywhere. */
  partial?: boolean;
  /** Other calls may come only before and after. */
  consecutive?: boolean;
  /** The calls may come in any order. */
  anyOrder?: boolean;
}

/** @internal */
type Script<T> = unknown extends T ? Any
  : T extends object ?
      & ([Signature<T>] extends [never] ? unknown : ScriptCall<T>)
      & (T extends readonly (infer E)[] ? ScriptResult<E>[]
        : { -readonly [K in keyof T]: ScriptMember<T[K]> } & ScriptMethods<T>)
  : T;
/** @internal */
type ScriptMethods<T> = { [K in MethodKey<T>]-?: object };
/** @internal */
type ScriptMember<V> = [Extract<V, object>] extends [never] ? V | Matcher<V> : Script<V>;
/** @internal */
type Settled<R> = R extends unknown ? Promise<never> extends R ? Awaited<R> : R : never;
/** @internal */
interface ScriptCall<T> {
  (...args: Pattern<Args<T>>): ScriptResult<Settled<Returned<T>>>;
  new (...args: Pattern<Args<T>>): ScriptResult<Returned<T>>;
}
/** @internal */
type ScriptResult<R> = Script<NonNullResult<R>> & Matcher<R>;
/** @internal */
type Expected<D> =
  | ((dingus: ScriptOf<D>) => unknown)
  | { readonly [PHANTOM]: [unknown] }
  | OtherBuilder<D>;
/** @internal */
type ScriptOf<D> = unknown extends D ? Any
  : IsBuilder<D> extends true ? LooseBuilder<D>
  : Script<RealType<D>>;
/** @internal */
type OtherBuilder<D> = unknown extends D ? never
  : IsBuilder<D> extends true ? D extends Fn ? never : D
  : never;

// ==== src/types/patch.ts ====
// The types of `patch` and its handles.

/** The type of `patch`. */
export interface PatchFunction extends PatchMember {
  /** Replaces what a dotted path leads to, from `globalThis` or from a `node:` module. */
  (path: string, replacement?: Any, options?: PatchOptions): Patch;
  /**
   * Replaces a member of a target.
   *
   * ```ts
   * const config = { port: 80 };
   * using _port = patch.object(config, "port", 8080);
   * assert.equal(config.port, 8080);
   * ```
   */
  readonly object: PatchMember;
  /**
   * Records the use of what a path leads to, which goes on working.
   *
   * ```ts
   * using parse = patch.spy("JSON.parse");
   * assert.equal(JSON.parse("1"), 1);
   * parse.assertCalledOnceWith("1");
   * ```
   */
  spy(path: string): Patch;
  /**
   * Records the use of a member, which goes on working.
   *
   * ```ts
   * using max = patch.spy(Math, "max");
   * assert.equal(Math.max(1, 2), 2);
   * max.assertCalledOnceWith(1, 2);
   * ```
   */
  spy<T extends object | string, K extends KeyOf<T>>(
    target: T,
    key: K,
  ): DingusPatch<MemberType<T, K>>;
  /**
   * Replaces a member with an accessor that calls `value`, with nothing or with what is written.
   *
   * ```ts
   * const player = { volume: 5 };
   * using volume = patch.property(player, "volume");
   * player.volume = 11;
   * volume.assertCalledOnceWith(11);
   * ```
   */
  property<T extends object | string, K extends KeyOf<T>>(
    target: T,
    key: K,
    ...rest: [] | [Fn | DefaultSymbol | PatchOptions] | [Fn | DefaultSymbol, PatchOptions]
  ): Patch<Dingus<(written?: MemberType<T, K>) => MemberType<T, K>>, MemberType<T, K>>;
  /**
   * Replaces several members, or none if one can't be.
   *
   * ```ts
   * using log = patch.multiple(console, { warn: Dingus.DEFAULT, error: Dingus.DEFAULT });
   * console.warn("low on disk");
   * log.value.error.assertNotCalled();
   * ```
   */
  multiple<T extends object | string, K extends KeyOf<T>>(
    target: T,
    replacements: { [P in K]: NoInfer<MemberType<T, P>> | DefaultSymbol },
  ): Patch<{ [P in K]: Dingus<NonNullable<MemberType<T, P>>> }, { [P in K]: MemberType<T, P> }>;
  /** Replaces or adds several members. */
  multiple(target: object | string, replacements: object, options: PatchOptions): Patch;
  /**
   * Changes the entries of an object, Map, Headers or environment, and restores them exactly.
   *
   * ```ts
   * const flags = new Map([["beta", false]]);
   * using _flags = patch.dict(flags, { beta: true });
   * assert.equal(flags.get("beta"), true);
   * ```
   */
  dict<T extends object | string>(
    target: T,
    entries?: Entries,
    options?: { clear?: boolean },
  ): Patch<T extends string ? Any : T>;
  /**
   * Loads a fresh copy of a module, with these of its imports replaced and all else real.
   *
   * ```ts
   * using signup = await patch.module(import.meta.resolve("./examples/signup/signup.ts"), {
   *   "./db.ts": { addUser: returner(true) },
   *   "./mailer.ts": Dingus.DEFAULT,
   * });
   * await signup.module.signUp("ada@example.com");
   * signup.imports["./mailer.ts"].send.assertCall();
   * ```
   */
  module<M = Any, I = Any>(
    url: string | { href: string },
    replacements: NoInfer<ModulePresets<I>>,
    options?: ModuleOptions,
  ): Promise<LoadedModule<M, I>>;
  /**
   * Stops every active patch.
   *
   * ```ts
   * patch(Date, "now", returner(0));
   * patch.stopAll();
   * assert(Date.now() > 0);
   * ```
   */
  stopAll(): void;
  /** On a class, a patch wraps the methods whose names start with this. */
  testPrefix: string;
}

/** @internal */
interface PatchMember {
  /** Replaces a member of what a path leads to. */
  (path: string, key: PropertyKey, replacement?: Any, options?: PatchOptions): Patch;
  /** Adds a member, which may be missing. */
  <T extends object | string, K extends PropertyKey>(
    target: T,
    key: K,
    ...rest: [{ create: true }] | [MemberType<T, K> | DefaultSymbol, { create: true }]
  ): DingusPatch<MemberType<T, K>>;
  /** Replaces a member, by default with a dingus. */
  <T extends object | string, K extends KeyOf<T>>(
    target: T,
    key: K,
    replacement?: NoInfer<MemberType<T, K>> | DefaultSymbol,
    options?: PatchOptions,
  ): DingusPatch<MemberType<T, K>>;
}
/** The options of `patch()`. */
export interface PatchOptions {
  /** Allow a member that doesn't exist, and remove it afterwards. */
  create?: boolean;
}

/** The handle of a patch. It has the control members of its `value`, and can stand for it. */
export type Patch<V = Any, O = Any> = PatchHandle<V, O> & ControlsOf<V> & Disposes;
/** The members of a patch's handle, apart from `Symbol.dispose`. */
export interface PatchHandle<V, O> {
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

/** @internal */
type Disposes = SymbolConstructor extends { dispose: infer S extends symbol }
  ? { [K in S]: () => void }
  : unknown;
/** @internal */
type ControlsOf<V> = unknown extends V ? Record<ControlName | typeof PHANTOM, Any>
  : [V] extends [{ readonly [PHANTOM]: [infer T] }]
    ? DingusResult<T> & DingusControls<T> & { readonly [PHANTOM]: [T] }
  : Readonly<Record<ControlName | typeof PHANTOM, unknown>>;
/** @internal */
type ControlName = keyof DingusControls<Any> | "returnValue";
/** @internal */
type MemberType<T, K> = T extends string ? Any : K extends keyof T ? T[K] : Any;
/** @internal */
type KeyOf<T> = T extends string ? PropertyKey : keyof T;
/** @internal */
type DingusPatch<V> = Patch<Dingus<NonNullable<V>>, V>;
/** @internal */
type Entries = Record<PropertyKey, unknown> | Iterable<readonly [unknown, unknown]>;

// ==== src/types/isolate.ts ====
// The type of `isolate`.

/** The type of `isolate`. */
export interface IsolateFunction {
  /** Isolates what a dotted path leads to. */
  (path: string, options?: { exclude?: string | readonly string[] }): Patch<Record<string, Any>>;
  /** Isolates a member of a target. */
  <T extends object | string, K extends KeyOf<T>>(
    target: T,
    key: K,
    options?: { exclude?: NoInfer<KeyOf<T> | readonly KeyOf<T>[]> },
  ): Patch<T extends string ? Any : { [P in Exclude<keyof T, K>]: Dingus<NonNullable<T[P]>> }>;
  /**
   * Loads a fresh copy of a module, with a dingus for everything that it imports.
   *
   * ```ts
   * using signup = await isolate.module(import.meta.resolve("./examples/signup/signup.ts"));
   * await signup.module.signUp("ada@example.com");
   * signup.imports["./db.ts"].addUser.assertCalledOnceWith("ada@example.com");
   * ```
   */
  module<M = Any, I = Any>(
    url: string | { href: string },
    options?: NoInfer<IsolateModuleOptions<I>>,
  ): Promise<LoadedModule<M, I>>;
}

// ==== src/types/modules.ts ====
// The options and the handle of `patch.module` and `isolate.module`.

/** The options of `patch.module()`. */
export interface ModuleOptions {
  /** Every module of the project that the subject reaches sees the same stand-ins. */
  deep?: boolean;
  /**
   * As `deep`, and every module of the project that the subject reaches starts anew.
   *
   * ```ts
   * const route = import.meta.resolve("./examples/signup/route.ts");
   * const fakes = { "./db.ts": Dingus.DEFAULT, "./mailer.ts": Dingus.DEFAULT };
   * using app = await patch.module(route, fakes, { fresh: true });
   * assert.notEqual(await app.import("./errors.ts"), await import("./examples/signup/errors.ts"));
   * ```
   */
  fresh?: boolean;
}
/** The options of `isolate.module()`. */
export interface IsolateModuleOptions<I = Any> extends ModuleOptions {
  /** Specifiers that stay real. */
  exclude?: string | readonly string[];
  /** Exports to preset before the module's top level runs. */
  imports?: ModulePresets<I>;
  /** Paths from `globalThis` to patch until the handle is disposed. */
  globals?: readonly string[];
}
/** The handle of a loaded module. `I` has the types of the replaced ones, by specifier. */
export type LoadedModule<M = Any, I = Any> = LoadHandle<M, I> & Disposes;
/** The members of that handle, apart from `Symbol.dispose`. */
export interface LoadHandle<M = Any, I = Any> {
  /** The exports of the fresh copy. */
  readonly module: M;
  /** A dingus for each replaced module, by specifier. Another load takes one as a replacement. */
  readonly imports: unknown extends I ? Record<string, Any>
    : { readonly [K in keyof I]: Dingus<I[K]> };
  /**
   * A module as this load sees it: a copy, a stand-in, or the real one.
   *
   * ```ts
   * const route = import.meta.resolve("./examples/signup/route.ts");
   * using app = await patch.module(route, { "./db.ts": Dingus.DEFAULT }, { deep: true });
   * const { addUser } = await app.import("./db.ts");
   * assert.equal(addUser, app.imports["./db.ts"].addUser);
   * ```
   */
  import<T = Any>(specifier: string): Promise<T>;
  /** Ends the patches of `globals`. */
  stop(): void;
}
/** @internal */
type ModulePresets<I> =
  & Record<string, object | symbol>
  & (unknown extends I ? unknown
    : { [K in keyof I]?: { [P in keyof I[K]]?: I[K][P] | DefaultSymbol } | symbol });

// ==== src/types/signatures.ts ====
// Works out what a real function takes and gives, and where matchers may stand in its arguments.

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
/** @internal */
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
/** @internal */
type Signature<T> = unknown extends T ? [Any[], Any] : Overloads<T> | Constructors<T>;
/** @internal */
type Args<T> = Extract<Signature<T>[0], unknown[]>;
/** @internal */
type Opened<A> = A extends [never, ...unknown[]] | [unknown, never, ...unknown[]]
  ? { [K in keyof A]: [A[K]] extends [never] ? Any : A[K] }
  : A;
/** @internal */
type Returned<T> = Signature<T>[1];
/** @internal */
type AllowedResult<T> = Returned<T> | Resolved<T>;
/** @internal */
type Resolved<T> =
  | Awaited<Returned<T>>
  | ItemsFor<Awaited<Returned<T>>>
  | RowsFor<T>
  | DefaultSymbol;
/** @internal */
type RowsFor<T> = T extends (...args: never) => PromiseLike<RestMatcher[]> ? readonly object[]
  : never;

/** @internal */
type ItemsFor<R> = R extends AsyncIterable<infer E> | AsyncIterator<infer E>
  ? AsyncIterable<SomeData<E>> | Iterable<SomeData<E>>
  : never;
/** @internal */
type SomeData<T> =
  | T
  | (T extends Fn | Class | Scalar ? never
    : T extends readonly (infer E)[] ? readonly SomeData<E>[]
    : T extends object ? { [K in keyof T]?: SomeData<T[K]> }
    : never);
/** @internal */
type MethodKey<T> = keyof {
  [K in keyof T as [Extract<T[K], Fn | Class>] extends [never] ? never : K]: K;
};

/** @internal */
interface RestMatcher {
  readonly [PHANTOM]: "rest";
}
/** @internal */
type Wanted<T> = unknown extends T ? unknown
  : [T] extends [never] ? unknown
  : Fits<T> | T | WantedParts<T>;
/** @internal */
type Fits<T> = Matcher<T> | StdMatcher;

/** @internal */
interface StdMatcher {
  equals(actual: never): boolean;
  length?: never;
  toJSON?: never;
}

/** @internal */
type WantedParts<T> = T extends Fn | Class ? never
  : T extends readonly [unknown, ...unknown[]] ? Readonly<Pattern<[...T]>>
  : T extends readonly (infer E)[] ? readonly (Wanted<E> | RestMatcher)[]
  : T extends ReadonlyMap<infer K, infer V> ? ReadonlyMap<Wanted<K>, Wanted<V>>
  : T extends ReadonlySet<infer E> ? ReadonlySet<Wanted<E>>
  : T extends object ? { [K in keyof T]: Wanted<T[K]> } | DistinctMark
  : never;
/** @internal */
type Pattern<A extends unknown[]> =
  | { [K in keyof A]: Wanted<A[K]> }
  | PatternWithRest<A>;
/** @internal */
type PatternWithRest<A> = A extends [] ? [RestMatcher]
  : [Required<A>, A] extends [[infer Given, ...infer Later], [unknown?, ...infer More]] ?
      | [RestMatcher | (Later extends [] ? Wanted<Given> : never)]
      | [Wanted<Given> | Extract<A[0 & keyof A], undefined>, ...PatternWithRest<More>]
  : A extends (infer E)[] ? [...Wanted<E>[], RestMatcher]
  : never;
/** @internal */
type SomeOf<T> = unknown extends T ? object
  : T extends object ? { [K in keyof T]?: Wanted<T[K]> }
  : never;

// ==== src/types/inference.ts ====
// Works out the types of a dingus's members, results and answers from the type of the real thing.

/** @internal */
type Throwable = Error | (new (...args: never[]) => Error);
/** @internal */
interface Runs<T, R> {
  exact(this: Any, ...args: Args<T>): R;
  overloaded(this: Any, a: Args<T>[0], b: Args<T>[1], c: Args<T>[2], ...more: Any[]): R;
}
/** @internal */
type IsOne<U, All = U> = U extends unknown ? [All] extends [U] ? true : false : never;
/** @internal */
type Implementation<T> =
  | Runs<T, void extends Returned<T> ? unknown : AllowedResult<T> | Deferred<Returned<T>>>[
    IsOne<Args<T>> extends true ? "exact" : "overloaded"
  ]
  | (T extends Class ? T : never);
/** @internal */
type Deferred<R> = R extends PromiseLike<infer V> ? Promise<V | ItemsFor<V> | DefaultSymbol>
  : never;
/** @internal */
type OneArg<V> = undefined extends V ? [value?: V] : [value: V];
/** @internal */
type IfAsync<T, A> = void extends Returned<T> ? A
  : [Extract<Returned<T>, PromiseLike<unknown>>] extends [never] ? [notAsync: never]
  : A;
/** @internal */
type CallbackArgs<T> = unknown extends Args<T>[number] ? Any[]
  : Args<Extract<Args<T>[number], Fn>> | [client: { readonly [PHANTOM]: unknown }];
/** @internal */
type MatcherName =
  | `to${"HaveBeen" | "Be"}Called${"" | "Times" | "Once" | "With"}`
  | `to${"HaveReturned" | "Return"}${"" | "Times" | "With"}`
  | `${"toHaveBeenLast" | "toHaveBeenNth" | "last" | "nth"}CalledWith`
  | `${"toHaveLast" | "toHaveNth" | "last" | "nth"}ReturnedWith`
  | `toHaveBeenCalled${"ExactlyOnceWith" | "Before" | "After"}`;
/** @internal */
type SideEffect<T> =
  | Implementation<T>
  | Throwable
  | Iterable<AllowedResult<T> | Throwable>
  | null
  | undefined;
/** @internal */
type NonNullResult<R> = [Extract<R, object>] extends [never] ? R : NonNullable<R>;
/** @internal */
type Declared<T> = string extends keyof T ? never : keyof T;

/** @internal */
type CallSignature<T, IsDistinct = false> = false extends IsOne<Args<T>> ? unknown
  : T extends (...args: infer A) => infer R
    ? ((...args: A) => R) extends T
      ? (...args: Extract<Opened<A>, unknown[]>) => ResultOfCall<R, IsDistinct>
    : unknown
  : T extends new (...args: infer A) => infer R
    ? unknown extends A[number] ? unknown : new (...args: A) => ResultOfCall<R, IsDistinct>
  : unknown;
/** @internal */
type ResultOfCall<R, IsDistinct> = IsDistinct extends true ? DistinctResult<R> : CallResult<R>;
/** @internal */
type CallResult<R> = unknown extends R ? R
  : R extends Promise<infer V> ? Awaitable<V, R>
  : R extends readonly (infer E)[] ? { [index: number]: CallResult<E> } & Dingus<R>
  : R extends object ? Dingus<R>
  : R;
/** @internal */
type Awaitable<V, R> =
  & Promise<CallResult<V>>
  & R
  & ([Extract<V, object>] extends [never] ? unknown : Dingus<V & object>);
/** @internal */
type Member<V> = V extends Fn | Class ? Dingus<V>
  : V extends Date | RegExp | ArrayBufferView | Promise<unknown> | readonly unknown[] ? V
  : V extends object ? [Extract<V[keyof V], Fn | Class>] extends [never] ? Members<V> : Dingus<V>
  : V;
/** @internal */
type Members<T> = {
  -readonly [K in keyof T as NonNullable<T[K]> extends object ? K : never]-?: Member<T[K]>;
};
/** @internal */
type Distinct<T> = unknown extends T ? Any : DistinctDingusOf<T>;
/** @internal */
type DistinctDingusOf<T> =
  & CallSignature<T, true>
  & (T extends readonly unknown[] ? unknown : DistinctMembers<T>)
  & Dingus<T>
  & ([Signature<T>] extends [never] ? unknown : MatchingCall<T>);
/** @internal */
type DistinctMembers<T> = {
  -readonly [K in keyof T as Member<T[K]> extends { [PHANTOM]: unknown } ? K : never]: Distinct<
    T[K]
  >;
};
/** @internal */
type DistinctResult<R> = R extends Promise<unknown> | readonly unknown[] ? CallResult<R>
  : R extends object ? Distinct<R> & DistinctMark
  : R;
/** @internal */
interface DistinctMark {
  readonly [DISTINCT_MARK]: true;
}
/** @internal The key of that mark. */
declare const DISTINCT_MARK: unique symbol;

/** @internal */
interface MatchingCall<T> {
  (...args: Pattern<Args<T>>): DistinctResult<Returned<T>>;
  new (...args: Pattern<Args<T>>): DistinctResult<Returned<T>>;
}
/** @internal */
type RealType<D> = unknown extends D ? Any
  : D extends { readonly [PHANTOM]: [infer T] } ? T
  : D;

/** @internal */
type Presets<T> = unknown extends T ? Record<PropertyKey, Any> : PresetsOf<T>;
/** @internal */
type PresetsOf<T> =
  & { [K in keyof T]?: SomeData<T[K]> }
  & { [K in MethodKey<T> & string as `${K}__returns`]?: AllowedResult<T[K & keyof T]> }
  & Omit<{ returnValue?: AllowedResult<T>; sideEffect?: SideEffect<T> }, Declared<T>>;
/** @internal */
type ReturnerPlace = Fn | Class | DefaultSymbol | PatchOptions | Scalar | null | undefined;
/** @internal */
type Scalar = string | number | boolean;
/** @internal */
type ReturnerValue<F> = unknown extends F ? unknown : Returned<FunctionsIn<F>>;
/** @internal */
type FunctionsIn<F> = [Extract<F, Fn | Class>] extends [never]
  ? [Extract<F, Scalar>] extends [never] ? Fn : object extends F ? Fn : never
  : Extract<F, Fn | Class>;

/** @internal */
type UntypedCode =
  | ((this: Any, ...args: Any[]) => Any)
  | NonNullable<unknown>
  | null
  | undefined;

// ==== src/types/basic.ts ====
// The small types that every part uses, and `Dingus.DEFAULT`, which they name.

/** @internal The value of `Dingus.DEFAULT`. */
const DEFAULT: unique symbol = Symbol("Dingus.DEFAULT");

/** @internal A value that the compiler must not check, such as a dingus with no type given. */
// deno-lint-ignore no-explicit-any
type Any = any;
/** @internal */
type Fn = (...args: Any[]) => Any;
/** @internal */
type Class = abstract new (...args: Any[]) => Any;
/** A property key as a Proxy receives it. */
type Key = string | symbol;

/** @internal The key of properties that exist only for the compiler, to carry a type along. */
declare const PHANTOM: unique symbol;
/** @internal */
type DefaultSymbol = typeof DEFAULT;

// ==== src/platform/builtins.ts ====
// Built-ins, captured as the library loads. A test may patch any built-in, so code that runs at each
// call uses only these and syntax. All other code runs inside `unpatched`.

const host = globalThis;
const { Proxy, Symbol: NativeSymbol, Error: NativeError, Promise: NativePromise } =
  globalThis;
const { apply, construct, defineProperty, deleteProperty, ownKeys } = Reflect;
const { getOwnPropertyDescriptor, getPrototypeOf, isExtensible, setPrototypeOf } = Reflect;
const { get: getFrom, set: setOn, preventExtensions } = Reflect;
const { create: createObject, hasOwn, is: isSame } = Object;
const { isArray } = Array;
const OBJECT_PROTOTYPE = Object.prototype;

const { iterator: ITERATOR, asyncIterator: ASYNC_ITERATOR } = Symbol;
const { toPrimitive: TO_PRIMITIVE, hasInstance: HAS_INSTANCE } = Symbol;

// ==== src/platform/helpers.ts ====
// Small helpers for objects and lists. They use only syntax and captured built-ins, so they are safe
// outside `unpatched`.

const Table = function () {};
Table.prototype = createObject(null);

function tableOf(entries) {
  return Object.assign(new Table(), entries);
}

function wordSet(words) {
  const set = new Table();
  for (const word of words.replaceAll("\n", " ").split(" ")) {
    if (word) set[word] = true;
  }
  return set;
}

function isObject(value) {
  return typeof value === "function" || (typeof value === "object" && value !== null);
}

function ownValue(value, key) {
  return isObject(value) && hasOwn(value, key)
    ? getOwnPropertyDescriptor(value, key)?.value
    : undefined;
}

const constructorName = (prototype) =>
  ownValue(ownValue(prototype, "constructor"), "name");

function findProperty(
  value,
  key,
  own = getOwnPropertyDescriptor,
) {
  for (let owner = value; owner; owner = getPrototypeOf(owner)) {
    const found = own(owner, key);
    if (found) return found;
  }
  return undefined;
}

function tagOf(value) {
  const tag = findProperty(value, NativeSymbol.toStringTag)?.value;
  return typeof tag === "string" ? tag : undefined;
}

function inherits(value, ancestor) {
  for (let at = value; isObject(at);) if ((at = getPrototypeOf(at)) === ancestor) return true;
  return false;
}

function dataProperty(value, enumerable = true) {
  return { value, enumerable, writable: true, configurable: true };
}

function append(list, item) {
  if (list === undefined) return [item];
  list[list.length] = item;
  return list;
}

function addTo(lists, key, item) {
  lists.set(key, append(lists.get(key), item));
}

function joinLists(
  first,
  skip,
  more = [],
) {
  const items = [];
  for (let i = skip; i < first.length; i++) append(items, first[i]);
  for (let i = 0; i < more.length; i++) append(items, more[i]);
  return items;
}

const FORWARDED_TRAPS =
  "get set has ownKeys defineProperty deleteProperty getOwnPropertyDescriptor " +
  "getPrototypeOf apply construct";

function forwardingProxy(
  target,
  to,
  own = {},
) {
  const handler = new Table();
  for (const name of FORWARDED_TRAPS.split(" ")) {
    const pass = getFrom(Reflect, name);
    handler[name] = (...args) => (args[0] = to(), apply(pass, undefined, args));
  }
  return new Proxy(target, Object.assign(handler, own));
}

const isPromise = (value) =>
  typeof value === "object" && value !== null && tagOf(value) === "Promise";

// deno-lint-ignore require-await
const runAsPromise = async (work) => work();

const isLazy = (value) =>
  isObject(value) && /Async|Generator|Promise/.test(tagOf(value) ?? "");

function passesNotingError(errors, test) {
  try {
    return test();
  } catch (error) {
    errors.push(error);
    return false;
  }
}

function attempt(work) {
  try {
    return work();
  } catch {
    return undefined;
  }
}

const isNamespace = (target) =>
  !isExtensible(target) && Object.prototype.toString.call(target) === "[object Module]";

// ==== src/platform/stack.ts ====
// Cuts and reads stack traces.

function startStackAt(error, callee) {
  const whole = error.stack;
  host.Error.captureStackTrace?.(error, callee);
  if (!framesOf(error).length && framesOf({ stack: whole }).length) error.stack = whole;
}

function framesOf({ stack }) {
  const frame = /(?:^\s*at (?:async )?(?:.*? \((?=.*\)$))?|@(?=\w+:))(.+?):(\d+):\d+\)?$/gm;
  return [...(typeof stack === "string" ? stack : "").matchAll(frame)]
    .map(([, file = "", line = ""]) => [file, line]);
}

const entryPoints = [];

function startStackOutside(error) {
  const library = framesOf(error)[0]?.[0];
  const entry = entryPoints.flatMap((holder) => [holder, ...Object.values(holder)]).find(
    (entry) => {
      const trial = {};
      if (typeof entry === "function") host.Error.captureStackTrace?.(trial, entry);
      return (framesOf(trial)[0]?.[0] ?? library) !== library;
    },
  );
  if (entry) startStackAt(error, entry);
}

// ==== src/platform/unpatched.ts ====
// Puts patched built-ins back while the library works. Otherwise `patch(Array.prototype, "map")`
// would break the library, and record the library's own calls.

const patchedBuiltins = [];
let showingReal = false;

function writeOwn(target, key, descriptor) {
  return descriptor ? defineProperty(target, key, descriptor) : deleteProperty(target, key);
}

function showBuiltins(real) {
  if (real === showingReal) return;
  showingReal = real;
  for (let i = 0; i < patchedBuiltins.length; i++) {
    const builtin = patchedBuiltins[i];
    if (real) builtin.shown = getOwnPropertyDescriptor(builtin.target, builtin.key);
    writeOwn(builtin.target, builtin.key, real ? builtin.real : builtin.shown);
  }
}

function withBuiltins(real, work) {
  const before = showingReal;
  showBuiltins(real);
  try {
    return work();
  } finally {
    showBuiltins(before);
  }
}

function unpatched(work) {
  return withBuiltins(true, work);
}
function asPatched(work) {
  return withBuiltins(false, work);
}

function refuse(
  message,
  errorClass = () => TypeError,
) {
  throw unpatched(() => {
    const error = lastRefusal = new (errorClass())(message());
    attempt(() => startStackOutside(error));
    return error;
  });
}

let lastRefusal;

function makePublic(work) {
  return function call(...args) {
    try {
      return patchedBuiltins.length ? unpatched(() => work(args, call)) : work(args, call);
    } catch (error) {
      if (error && error === lastRefusal) unpatched(() => startStackAt(error, call));
      throw error;
    }
  };
}

// ==== src/platform/locations.ts ====
// Finds the line of the user's code that made a call.

let usualPrepare;

function captureStack() {
  const errors = NativeError;
  const { stackTraceLimit, prepareStackTrace } = errors;
  errors.stackTraceLimit = 40;
  let trace = new NativeError();
  if (prepareStackTrace && prepareStackTrace !== usualPrepare) {
    if (unpatched(() => attempt(() => framesOf(trace).length))) usualPrepare = prepareStackTrace;
    else {
      errors.prepareStackTrace = undefined;
      trace = { stack: new NativeError().stack };
      errors.prepareStackTrace = prepareStackTrace;
    }
  }
  errors.stackTraceLimit = stackTraceLimit;
  return trace;
}

function findCallerIn(trace) {
  const frames = framesOf(trace);
  const [file, line] =
    frames.find(([file]) =>
      file !== frames[0]?.[0] && !/^(node:|ext:|native|unknown|internal:)/.test(file)
    ) ?? [];
  const spelt = file?.replace(/^file:\/\/(\/(?=\w:))?/, "");
  const path = (spelt !== file && attempt(() => decodeURIComponent(spelt))) || spelt;
  return path && `${path.replace(/[?&]dingus.*/, "")}:${line}`;
}

// ==== src/platform/runtime.ts ====
// Tells which runtime this is, and lists how they differ. Other folders ask by what they need to
// know, and never by the runtime's name.

const deno = typeof host.Deno?.internal === "symbol" ? host.Deno : undefined;
const bun = !deno && host.process?.versions?.bun && host.Bun?.peek
  ? host.Bun
  : undefined;
const [isDeno, isBun] = [!!deno, !!bun];
const denoCore = deno?.[deno.internal]?.core;
const RUNTIME_VERSION = deno?.version.deno ?? bun?.version ?? "";

function isAtLeastVersion(major, minor) {
  const [own = 0, ownMinor = 0] = RUNTIME_VERSION.split(".").map(Number);
  return own > major || (own === major && ownMinor >= minor);
}

const DISPOSE = host.Symbol.dispose ?? Symbol.for("Symbol.dispose");
const ASYNC_DISPOSE = host.Symbol.asyncDispose ?? Symbol.for("Symbol.asyncDispose");
const INSPECT_CUSTOM = Symbol.for("nodejs.util.inspect.custom");

const isVitest = () => "__vitest_worker__" in host;

const { setTimeout: setTimer, clearTimeout: clearTimer } = isDeno ? {} : host;

const runtime = {
  comparesHiddenKeys: isDeno,
  comparesConstructors: isBun,
  disposesByPlainFunction: !isBun && !isAtLeastVersion(2, 8),
  followsLinks: !isDeno,
  loadsByPlugin: isBun,
  redirectsByPlugin: isBun && isAtLeastVersion(1, 5),
  checksImports: isDeno,
  hooksSkipPackages: isDeno,
  overrulesHooks: isDeno,
  copiesModuleGraph: isDeno,
  hasRawImports: isBun,
  exportsJsonKeys: isBun,
  mistakesPackages: isDeno,
};

const isRuntimeNamespace = (target) => target === deno || target === bun;

// ==== src/platform/builtin_modules.ts ====
// Reaches modules such as `node:fs` with no import, and carries patches to their named imports.

const findBuiltin = (name) => host.process?.getBuiltinModule?.(name);

const canFindBuiltins = () => !!host.process?.getBuiltinModule;

const TYPICAL_EXPORTS =
  `assert.AssertionError assert/strict.AssertionError async_hooks.AsyncResource
  buffer.Buffer child_process.spawn cluster.isPrimary constants.EACCES
  crypto.createHash dgram.createSocket diagnostics_channel.channel dns.lookup dns/promises.lookup
  domain.createDomain events.EventEmitter fs.readFileSync fs/promises.readFile http.STATUS_CODES
  http2.createSecureServer https.globalAgent inspector.Session inspector/promises.Session
  module.builtinModules net.isIP os.hostname path.sep path/posix.sep path/win32.sep
  perf_hooks.PerformanceObserver process.execPath querystring.unescape readline.createInterface
  readline/promises.createInterface sqlite.DatabaseSync stream.Duplex stream/consumers.blob
  stream/promises.finished stream/web.ReadableStream string_decoder.StringDecoder
  timers.setImmediate timers/promises.setImmediate tls.TLSSocket tty.isatty url.fileURLToPath
  util.promisify util/types.isDate v8.serialize vm.runInContext worker_threads.isMainThread
  zlib.gzip`;
let modulesByExport;

function indexTypicalExports() {
  const index = new Table();
  for (const [name = "", key = ""] of TYPICAL_EXPORTS.split(/\s+/).map((pair) => pair.split("."))) {
    (index[key] ??= []).push(`node:${name}`);
  }
  return index;
}

let cachedSyncExports;
const syncExports = () =>
  cachedSyncExports ??= findBuiltin("node:module")?.syncBuiltinESMExports;

function isSyncedModule(target) {
  if (isDeno) return false;
  if (target === host.console) return !!syncExports();
  if (isArray(target) || ArrayBuffer.isView(target)) return false;

  const index = modulesByExport ??= indexTypicalExports();
  try {
    return Object.keys(target).some((key) =>
      index[key]?.some((name) => findBuiltin(name) === target)
    );
  } catch {
    return false;
  }
}

const syncNamedImports = () => asPatched(syncExports());

// ==== src/platform/host_objects.ts ====
// Objects that each runtime implements in its own way: environments, Web Storage and errors.

function isEnv(target, key = "") {
  if (isDeno) {
    if (getPrototypeOf(target) !== OBJECT_PROTOTYPE || (key && isObject(ownValue(target, key)))) {
      return false;
    }
    if (denoCore?.isProxy?.(target) === false && !hasOwn(target, "PATH")) return false;
  }
  return target === host.process?.env;
}
const isDenoEnv = (target) =>
  target === host.Deno?.env && "toObject" in target;

function keepHiddenItem(target, key) {
  const methods = getPrototypeOf(target);
  if (!methods || !getPrototypeOf(methods)) return undefined;
  if (constructorName(methods) !== "Storage") return undefined;
  if (!ownValue(methods, "getItem") || !ownValue(methods, key)) return undefined;
  const storage = target;
  const item = storage["getItem"]?.(key) ?? null;
  return () => item === null ? storage["removeItem"]?.(key) : storage["setItem"]?.(key, item);
}

function fileApiOf(owner) {
  if (owner === host.Deno) return "deno";
  if (owner === host.Bun) return "bun";
  return "opendir" in owner ? "node" : undefined;
}

function blankError(original) {
  const types = [TypeError, RangeError, SyntaxError, ReferenceError, URIError, EvalError];
  const made = new (types.find((type) => original instanceof type) ?? Error)();
  deleteProperty(made, "stack");
  return made;
}

const isDomException = (value) =>
  !!host.DOMException && value instanceof host.DOMException;

const mayReadWholeEnv = () =>
  !isDeno || deno.permissions.querySync({ name: "env" }).state === "granted";

const realBunFile = bun?.file;
const isBunsFile = (value) => isBun && asPatched(() => bun.file) === value;

const typeOfFile = (path, options) =>
  attempt(() => realBunFile?.(path, options).type) ?? options?.type ?? "application/octet-stream";

// ==== src/platform/disguises.ts ====
// Makes arrays and functions with extra members that runners and runtimes still take for plain
// ones.

function withMethods(list, methods) {
  const added = tableOf(methods);
  if (runtime.comparesHiddenKeys) {
    return new Proxy(list, { get: (_, key) => added[key] ?? getFrom(list, key) });
  }
  for (const key in added) defineProperty(list, key, dataProperty(added[key], false));
  return list;
}

const prototypeLeadingTo = (owner) =>
  new Proxy({}, {
    get: (_, key) => getFrom(owner, key),
    set: (_, key, value) => setOn(owner, key, value),
  });

function plainFunctionFor(method) {
  "use strict";
  const { front } = {
    front(...args) {
      return apply(method, this, args);
    },
  };
  setPrototypeOf(front, prototypeLeadingTo(method));
  return front;
}

// ==== src/platform/promises.ts ====
// Asks the runtime whether a promise has settled, which the language can't tell. Nothing here looks
// into the promise's value.

const PEEK_SOURCE = `((seen) => Promise.prototype.then.call(
  promise, (value) => seen.push("fulfilled", value), (error) => seen.push("rejected", error)
))(seen)`;
let peekInNode;

function makeNodePeek() {
  const vm = findBuiltin("node:vm");
  if (!vm) return () => [];
  const context = vm.createContext({}, { microtaskMode: "afterEvaluate" });
  const script = new vm.Script(PEEK_SOURCE);
  return (promise) => {
    const seen = [];
    attempt(() => script.runInContext(Object.assign(context, { promise, seen })));
    Object.assign(context, { promise: undefined, seen: undefined });
    return seen;
  };
}

function ifSettledWithout(promise, unwanted) {
  if (isBun) {
    return bun.peek.status(promise) !== "pending" && bun.peek(promise) !== unwanted && promise;
  }
  if (isDeno) {
    const [state, value] = attempt(() => denoCore.getPromiseDetails(promise)) ?? [];
    return !!state && value !== unwanted && promise;
  }
  const [state, value] = (peekInNode ??= makeNodePeek())(promise);
  if (state === "rejected") return NativePromise.reject(value);
  return !!state && value !== unwanted && promise;
}

// ==== src/platform/timers.ts ====
// Waits for real time, even under fake timers.

function afterRealTime(ms, done) {
  const { Atomics, SharedArrayBuffer, MessageChannel } = host;
  if (!Atomics?.waitAsync || !SharedArrayBuffer) {
    const timer = setTimer(done, ms);
    return () => clearTimer(timer);
  }
  if (isBun && !isAtLeastVersion(1, 5) && setTimer.clock === true) {
    refuse(() => "This Bun's fake timers stop every clock. Call jest.useRealTimers() first.");
  }
  const { port1, port2 } = MessageChannel ? new MessageChannel() : {};
  if (port1) port1.onmessage = done;
  const cell = new Int32Array(new SharedArrayBuffer(4));
  let isOver = false;
  function end() {
    isOver = true;
    Atomics.notify(cell, 0);
    port1?.close();
    port2?.close();
  }
  const ring = () => isOver ? undefined : (unpatched(end), done());
  if (isDeno && !isAtLeastVersion(2, 8)) host.AbortSignal.timeout(ms).onabort = ring;
  else Atomics.waitAsync(cell, 0, 0, Math.max(ms, 1)).value.then(ring);
  return end;
}

// ==== src/platform/terminal.ts ====
// Tells whether messages should have colour.

const isDenoTerminal = deno?.stdout.isTerminal.bind(deno.stdout);
const getDenoVariable = deno?.env.get.bind(deno.env);
const nodeProcess = isDeno ? undefined : host.process;
const nodeEnv = nodeProcess?.env ?? {};
const findStreams = () =>
  ["stdout", "stderr"].map((name) => findProperty(nodeProcess, name));
const nodeStreams = isBun ? undefined : findStreams();

function isNodeTerminal(property) {
  const stream = nodeStreams && property?.get
    ? apply(property.get, nodeProcess, [])
    : property?.value;
  return findProperty(stream, "isTTY")?.value === true;
}

function wantsColour() {
  if (isDenoTerminal) {
    const isForced = isAtLeastVersion(2, 9) && attempt(() => getDenoVariable?.("FORCE_COLOR"));
    return !deno.noColor && (!!isForced || isDenoTerminal());
  }
  const { FORCE_COLOR, NO_COLOR, NODE_DISABLE_COLORS, TERM } = nodeEnv;
  if (/^([123]|true|)$/.test(FORCE_COLOR)) return true;
  const isOffInNode = !isBun && (FORCE_COLOR !== undefined || NODE_DISABLE_COLORS);
  return !NO_COLOR && !isOffInNode && TERM !== "dumb" &&
    (nodeStreams ?? findStreams()).every(isNodeTerminal);
}

// ==== src/platform/module_loading.ts ====
// What each runtime offers for reading modules and redirecting their imports.

const { readTextFileSync, realPathSync } = deno ?? {};

const readSource = (path) =>
  isDeno ? readTextFileSync(path) : findBuiltin("node:fs").readFileSync(path, "utf8");

const realPath = (path) =>
  isDeno ? realPathSync(path) : findBuiltin("node:fs").realpathSync.native(path);

const isInsideMetaResolve = () =>
  !isDeno && captureStack().stack?.includes("Object.resolve (node:internal/modules/esm/") === true;

function whyLoadingIsImpossible() {
  if (isVitest()) return "Vitest has a module loader of its own";
  const module = findBuiltin("node:module");
  if (!module) return "this runtime has no module hooks";
  if (isBun) return undefined;
  if (!module.registerHooks) {
    return "this version of the runtime has no registerHooks in node:module";
  }
  return isDeno && !isAtLeastVersion(2, 9)
    ? "this Deno's hooks can't redirect an import"
    : undefined;
}

const isPermissionError = (error) =>
  error.name === "NotCapable";

function importModule(name) {
  return import(/* @vite-ignore */ /* webpackIgnore: true */ name);
}

// ==== src/platform/bun_plugins.ts ====
// Gives Bun the source of a module, or redirects the imports of one that Bun reads itself.

function serveByPlugin(name, getSource, language = "js") {
  const load = () => ({ contents: getSource(), loader: language });
  bun.plugin({ name, setup: (build) => void build.module(name, load) });
  return name;
}

const resolveInFolder = (specifier, folder) =>
  bun.resolveSync(specifier, folder);

let redirectNow;
let stopperName;

function listenToImports(build) {
  for (const namespace of ["file", "node", "bun"]) {
    build.onResolve({ filter: /./, namespace }, ({ path, importer }) => {
      const spellings = namespace === "file" ? [path] : [`${namespace}:${path}`, path];
      const to = redirectNow && unpatched(() => redirectNow?.(importer, spellings));
      return to ? { path: to } : undefined;
    });
  }
}

const requireInBun = () => findBuiltin("node:module").createRequire("/");

function linkWith(redirect, url, newName) {
  if (!stopperName) bun.plugin({ name: "dingus", setup: listenToImports });
  stopperName ??= serveByPlugin(newName(), () => 'throw "linked";');
  const imports = [stopperName, url].map((name) => `import ${JSON.stringify(name)};`).join("");
  const [entry, require] = [serveByPlugin(newName(), () => imports), requireInBun()];
  redirectNow = redirect;
  try {
    return asPatched(() => require(entry)), false;
  } catch (error) {
    return error === "linked";
  } finally {
    redirectNow = undefined;
  }
}

const forgetLinked = (url) => delete requireInBun().cache[url];

function importsThatRun(source, loader) {
  const { imports } = new bun.Transpiler({ loader, trimUnusedImports: true }).scan(source);
  return imports.map(({ path }) => path);
}

// ==== src/platform/bun_exports.ts ====
// Changes an export of an ES module for every importer, which only Bun can do.

const exportMocks = new WeakMap();

const behindExport = (value) =>
  (isBun && isObject(value) && exportMocks.get(value)?.at(-1)?.code) || value;

function canRebind(value) {
  if (!isBun || typeof value !== "function") return false;
  if (exportMocks.has(value)) return true;
  const isBunsMock = ownValue(getPrototypeOf(value), "mockRestore") !== undefined;
  const isAClass = getOwnPropertyDescriptor(value, "prototype")?.writable === false;
  return !isBunsMock && (!isAClass || isAtLeastVersion(1, 5));
}

function rebindExport(namespace, key, code) {
  const { spyOn, mock: makeMock } = findBuiltin("bun:test");
  const { mockImplementation, mockRestore } = getPrototypeOf(makeMock());
  const mock = exportMocks.has(namespace[key]) ? namespace[key] : spyOn(namespace, key);
  const [entries, entry] = [exportMocks.get(mock) ?? [], { code }];
  function run(code) {
    mockImplementation.call(mock, code);
    for (const name of ownKeys(mock)) if (name !== "name") deleteProperty(mock, name);
    if (ownKeys(code).includes("prototype")) setOn(mock, "prototype", code.prototype);
    setPrototypeOf(mock, prototypeLeadingTo(code));
  }
  exportMocks.set(mock, append(entries, entry));
  run(code);
  return () => {
    entries.splice(entries.indexOf(entry), 1);
    if (!entries.length) {
      mockRestore.call(mock);
      entries.push({ code: namespace[key] });
    }
    run(entries.at(-1).code);
  };
}

// ==== src/platform/runner_matchers.ts ====
// Recognises and runs the matchers of Jest, Vitest, Bun and Deno's std, such as
// `expect.any(String)`.

function readContaining(matcher, key) {
  const name = String(constructorName(getPrototypeOf(matcher)));
  if (!/^_?ObjectContaining/.test(name) || ownValue(matcher, "inverse")) return undefined;
  const about = (part) =>
    Object.assign(createObject(getPrototypeOf(matcher)), matcher, { [key]: { part } });
  return {
    keys: ownValue(matcher, key),
    equals: (wanted, part) => !!asRunnerMatcher(about(wanted))?.accepts({ part }),
  };
}

function isStdMatcher(value) {
  if (typeof findProperty(value, "equals")?.value !== "function") return false;
  for (let at = getPrototypeOf(value); at; at = getPrototypeOf(at)) {
    if (/^_?AsymmetricMatcher\d*$/.test(String(constructorName(at)))) return true;
  }
  return false;
}

function compareInStd(compare) {
  try {
    return compare();
  } catch (error) {
    if (/^TypeError: Cannot convert undefined or null to object/.test(`${error}`)) return false;
    throw error;
  }
}

function stdAccepts(matcher, actual) {
  const compare = () => matcher.equals(actual);
  return actual === null || actual === undefined ? !!attempt(compare) : compareInStd(compare);
}

let bunsEquals;
const BUN_LABEL = Symbol("label");

function spyMatcherForBun(hear) {
  const [{ expect }, name] = [findBuiltin("bun:test"), "Dingus listens"];
  if (!bunsEquals) {
    expect.extend({
      [name](value, hear) {
        bunsEquals ??= this.equals.bind(this);
        hear(value);
        return { pass: true };
      },
    });
  }
  return expect[name](hear);
}

function equalsInBun(actual, wanted) {
  if (!bunsEquals) spyMatcherForBun(() => {}).asymmetricMatch(0);
  return bunsEquals?.(actual, wanted);
}

function sampleInBun(
  accepts,
  actual,
  text,
) {
  const [keys, given] = [{}, new Table()];
  let last = "";
  const offer = new Proxy({}, {
    has: () => true,
    get: (_, key) =>
      (last = key) in given ? given[key] : spyMatcherForBun((part) => keys[key] = part),
  });
  while (!accepts(offer) && !(last in given)) {
    const key = last;
    const passes = (part) => (given[key] = part, accepts(offer) || last !== key);
    const label = text.split(`\n  ${String(key)}: `)[1]?.split(/,\n(?: {2})?(?=[^\s}\]]|\}$)/)[0] ??
      "a matcher";
    if (passes(actual?.[key])) keys[key] = actual?.[key];
    else if (label.startsWith("ObjectContaining")) {
      const inner = sampleInBun(passes, actual?.[key], label.replaceAll("\n  ", "\n"));
      keys[key] = findBuiltin("bun:test").expect.objectContaining(inner.keys);
      given[key] = inner.offer;
    } else {
      keys[key] = { asymmetricMatch: () => false, [BUN_LABEL]: label.replace(/\s+/g, " ") };
      ["", 0, true, [], () => {}, new Date(0)].some(passes);
    }
  }
  return { keys, offer };
}

function asRunnerMatcher(value) {
  if (typeof findProperty(value, "asymmetricMatch")?.value === "function") {
    const accepts = (actual) => !!value.asymmetricMatch(actual);
    const containing = () => readContaining(value, "sample");
    const label = ownValue(value, BUN_LABEL);
    const text = label && { text: () => label };
    return { accepts, containing, sample: ownValue(value, "sample"), ...text };
  }
  if (isStdMatcher(value)) {
    const accepts = (actual) => stdAccepts(value, actual);
    const adapt = (equals) =>
      createObject(getPrototypeOf(value), { equals: { value: equals } });
    const containing = () => readContaining(value, "value");
    return { accepts, adapt, containing, sample: ownValue(value, "value"), isInstance: true };
  }
  if (!isBun || !/^Expect[A-Z]/.test(tagOf(value) ?? "")) return undefined;
  return {
    accepts: (actual) => equalsInBun(actual, value),
    containing(actual) {
      const text = bun.inspect(value);
      if (!text.startsWith("ObjectContaining")) return undefined;
      const { keys } = sampleInBun((offer) => equalsInBun(offer, value), actual, text);
      return { keys, equals: (wanted, part) => equalsInBun(part, wanted) };
    },
    text: () => bun.inspect(value).replace(/\s+/g, " "),
  };
}

// ==== src/platform/runner_expect.ts ====
// Reads what each runner passes to a matcher added by `expect.extend`, and the calls of its mocks.

function readArgsLeniently(
  [first, ...rest],
  takes,
  isStd,
) {
  if (takes === "a count") return [typeof first === "number" ? first : NaN];
  const nth = Number(first);
  if (isStd && nth < 1) refuse(() => `Calls are numbered from 1, not from ${nth}.`);
  return [Number.isInteger(nth) && nth > 0 ? nth : Infinity, ...rest];
}

function expectationOf(self, [first, ...args]) {
  const isStd = typeof self?.equals !== "function";
  const [context, isLenient] = [isStd ? first : self, isStd || isVitest()];
  const testers = () =>
    [...context.customTesters ?? [], context.utils?.iterableEquality ?? []].flat();
  return {
    received: isStd ? first.value : first,
    args,
    isNot: !!context.isNot,
    prefix: isStd && first.customMessage ? `${first.customMessage}: ` : "",
    equals: (actual, wanted, tester) =>
      isStd
        ? compareInStd(() => first.equal(actual, wanted, { customTesters: [tester] }))
        : self.equals(actual, wanted, [tester, ...testers()]),
    hasTesters: !!context.customTesters?.length,
    hasTesterFor: (actual, wanted) =>
      [...context.customTesters ?? []]
        .some((tester) => tester.call(context, actual, wanted, testers()) !== undefined),
    comparesLists: isStd,
    numbersReturns: isStd,
    isLenient,
    readArgs(takes, name) {
      if (takes === undefined) return args;
      const ignoresArgs = isLenient || args[0] === undefined || name.endsWith("Once");
      if (takes === "nothing") return ignoresArgs ? [] : args;
      if (isLenient) return readArgsLeniently(args, takes, isStd);
      return takes === "a count" ? args.slice(0, 1) : args;
    },
  };
}

function mockCallsOf(value) {
  if (value?._isMockFunction === true) {
    const { calls, results, invocationCallOrder: orders } = value.mock;
    return calls.map((args, at) => ({
      args,
      result: results[at],
      order: orders?.[at],
    }));
  }
  return value?.[Symbol.for("@MOCK")]?.calls.map(({ args, returns, returned, thrown }) => ({
    args,
    result: returns ? { type: "return", value: returned } : { type: "throw", value: thrown },
  }));
}

function mockNameOf(mock) {
  const name = mock.getMockName?.();
  return !name || /^((vi|jest)\.fn\(\)|mockConstructor|spy)$/.test(name) ? "mock" : name;
}

function isFixedMatcher(name) {
  return isVitest() && !!attempt(() => {
    const expect = host[Symbol.for("expect-global")];
    const { assertionCalls } = expect.getState(), assertion = expect(name);
    expect.setState({ assertionCalls });
    return findProperty(assertion, name)?.get;
  });
}

// ==== src/source/tokenizer.ts ====
// Splits JavaScript, TypeScript or JSX into tokens, so that no reader of source takes a comment or a
// string for code.

const LEXEMES = {
  blank: /\s+|(?:\/\/|(?<=^\ufeff?)#!).*|\/\*[^]*?\*\//y,
  string: /"[^"\\\n]*(?:\\(?:\r\n|[^])[^"\\\n]*)*"|'[^'\\\n]*(?:\\(?:\r\n|[^])[^'\\\n]*)*'/y,
  templateText: /[^`\\$]*(?:(?:\\[^]|\$(?!\{))[^`\\$]*)*/y,
  regExp: /\/(?:[^/\\[\n]|\\.|\[(?:[^\]\\\n]|\\.)*\])+\/\w*/y,
  word: /\d[\w.]*|(?:[\w$#]+|[^\s -~]|\\u\{\w+\}|\\u)+/y,
  mark: /\.\.\.|\+\+|--|<<|[^]/y,
  tagName: /<\s*(?:(?!\d)(?:[\w$.:-]|[^\s -~])+(?:<[^<>]*(?:<[^<>]*>[^<>]*)*>)?|(?=>))/y,
  attributes: /[\s\w$:=-]+|[^ -~]|"[^"]*"|'[^']*'|\/\/.*|\/\*[^]*?\*\//y,
  tagEnd: /\/?\s*>/y,
  children: /[^<>{}]*/y,
  closingTag: /<\s*\/[^<>/]*>/y,
};
const BEFORE_VALUE =
  /^(await|case|default|delete|do|else|in|instanceof|new|return|throw|typeof|void|yield)$/;

class Tokenizer {
  tokens = [];
  #source;
  #allowsJsx;
  #notElements = new Set();
  #at = 0;

  #until;
  #spare = 5;

  constructor(source, allowsJsx, until) {
    this.#source = source;
    this.#until = until;
    this.#allowsJsx = allowsJsx;
    this.#code(0);
  }

  #eat(pattern) {
    const start = pattern.lastIndex = this.#at;
    if (!pattern.test(this.#source)) return undefined;
    return this.#source.slice(start, this.#at = pattern.lastIndex);
  }

  #code(depth) {
    const context = { depth, open: [], last: "", wantsValue: true, startsLine: true };
    while (this.#at < this.#source.length && this.#spare > 0) {
      if (this.#source[this.#at] === " ") this.#at++;
      const next = this.#source[this.#at] ?? " ";
      const blank = (next <= "#" || next === "/" || next > "~") && this.#eat(LEXEMES.blank);
      if (blank) context.startsLine ||= blank.includes("\n");
      else if (!this.#token(context)) return;
    }
  }

  #token(context) {
    const { depth, open, last, startsLine } = context;
    const start = this.#at, openBefore = open.length;
    const text = this.#word(context) ?? this.#literal(context) ?? this.#mark(context);
    if (text === undefined) return false;
    const level = depth + Math.min(openBefore, open.length);
    if (text) this.tokens.push({ text, start, depth: level, startsLine });
    if (!level && start >= this.#until) this.#spare -= text === ";" ? 5 : 1;
    if (last === "." && text !== ".") context.last = "";
    else if (last !== "for" || text !== "await") context.last = text;
    context.startsLine = false;
    return true;
  }

  #literal(context) {
    const { last, wantsValue } = context, start = this.#at;
    if (!"\"'`/<".includes(this.#source[start] ?? " ")) return undefined;
    const inner = context.depth + context.open.length + 1;
    const string = this.#eat(LEXEMES.string);
    if (string) {
      context.wantsValue = last === "from" || last === "import";
      return string;
    }
    const startsTemplate = this.#source[start] === "`";
    if (!startsTemplate && !(wantsValue && (this.#eat(LEXEMES.regExp) || this.#element(inner)))) {
      return undefined;
    }
    context.wantsValue = false;
    return startsTemplate && this.#template(inner) ? this.#source.slice(start, this.#at) : "";
  }

  #word(context) {
    const word = this.#eat(LEXEMES.word);
    if (!word) return undefined;
    const isKeyword = BEFORE_VALUE.test(word) || (word === "of" && !context.wantsValue);
    context.wantsValue = isKeyword && context.last !== ".";
    return word;
  }

  #mark(context) {
    const { open, last } = context;
    const mark = this.#eat(LEXEMES.mark) ?? "";
    if (mark === "(" || mark === "[" || mark === "{") {
      open.push(mark === "{" || (mark === "(" && /^(if|for|while|with)$/.test(last)));
      context.wantsValue = true;
    } else if (mark === ")" || mark === "]" || mark === "}") {
      if (!open.length && context.depth) return undefined;
      context.wantsValue = open.pop() ?? true;
    } else {
      const mayBePostfix = (mark === "++" || mark === "--" || mark === "!") && !context.startsLine;
      if (!mayBePostfix) context.wantsValue = true;
    }
    return mark;
  }

  #template(depth) {
    this.#at++;
    for (let isPlainText = true;; isPlainText = false) {
      this.#eat(LEXEMES.templateText);
      if (this.#source[this.#at++] !== "$") return isPlainText;
      this.#at++;
      this.#code(depth);
    }
  }

  #element(depth) {
    const [start, count] = [this.#at, this.tokens.length];
    if (!this.#allowsJsx || this.#source[start] !== "<" || this.#notElements.has(start)) {
      return false;
    }
    if (this.#eat(LEXEMES.tagName)) {
      while (this.#eat(LEXEMES.attributes) || this.#embedded(depth));
      const end = this.#eat(LEXEMES.tagEnd);
      if (end && (end.startsWith("/") || this.#children(depth))) return true;
    }
    this.#notElements.add(this.#at = start);
    this.tokens.length = count;
    return false;
  }

  #children(depth) {
    do {
      this.#eat(LEXEMES.children);
      if (this.#eat(LEXEMES.closingTag)) return true;
    } while (this.#embedded(depth));
    return false;
  }

  #embedded(depth) {
    if (this.#source[this.#at] !== "{") return this.#element(depth);
    this.#at++;
    this.#code(depth);
    return true;
  }
}

function literalValue(text) {
  const bare = "\"'`".includes(text[0] ?? " ") ? text.slice(1, -1) : text;
  return !bare.includes("\\") ? bare : bare.replace(
    /\\(?:u\{(\w+)\}|u(\w{4})|x(\w\w)|\r?\n|(.))/g,
    (_, a, b, c, char = "") => a ?? b ?? c ? String.fromCodePoint(parseInt(a ?? b ?? c, 16)) : char,
  );
}

class Tokens {
  all;

  hasTypes;

  constructor(source, path, until = Infinity) {
    this.all = new Tokenizer(source, !/\.[cm]?ts$/.test(path), until).tokens;
    this.hasTypes = /\.[cm]?tsx?$/.test(path);
  }
  text(at) {
    return this.all[at]?.text ?? "";
  }
  start(at) {
    return this.all[at]?.start ?? 0;
  }
  end(at) {
    return this.start(at) + this.text(at).length;
  }
  value(at) {
    return literalValue(this.text(at));
  }
  is(at, pattern) {
    return pattern.test(this.text(at));
  }
  isString(at) {
    return "\"'`".includes(this.text(at)[0] ?? " ");
  }
  isWord(at) {
    return this.is(at, /^([a-z$_\\]|[^ -~])/i);
  }
  after(at) {
    return this.closing(this.is(at, /^[([{]$/) ? this.closing(at) : at);
  }
  closing(opening) {
    const depth = this.all[opening]?.depth ?? 0;
    let at = opening + 1;
    while ((this.all[at]?.depth ?? 0) > depth) at++;
    return at;
  }
}

// ==== src/source/functions.ts ====
// Reads a function's own source, for what the language doesn't tell about it.

const sourceOf = (code) => Function.prototype.toString.call(code);

const tokensOf = (code) => new Tokens(sourceOf(code), "function.ts");

function isClassSyntax(value) {
  return typeof value === "function" && ownValue(value, "prototype") !== undefined &&
    /^class\b/.test(sourceOf(value));
}

function isNative(code) {
  return typeof code === "function" && /\[native code\]\s*\}\s*$/.test(sourceOf(code));
}

const isMemberName = (code, at) => code.text(at - 1) === ".";

function spellsDefault(given) {
  if (!sourceOf(given).includes("DEFAULT")) return false;
  const code = tokensOf(given);
  const uses = code.all.flatMap(({ text }, at) => text === "DEFAULT" ? [at] : []);
  const isDeclaredHere = uses.some((at) =>
    code.is(at - 1, /^(const|let|var|,)$/) && code.text(at + 1) === "=" && code.text(at + 2) !== "="
  );
  return uses.some((at) =>
    isMemberName(code, at)
      ? code.is(at - 2, /Dingus\w*$/) ||
        (code.is(at - 2, /^[\w$]{1,2}$/) && !isMemberName(code, at - 2))
      : !isDeclaredHere && !code.is(at - 1, /^[-+*/%]$/) && !code.is(at + 1, /^[-+*/%.[]$/)
  );
}

// ==== src/source/plain_tokens.ts ====
// Reads a class's members as they were written, undoing what compilers and coverage tools add:
// `__privateGet(this, _x)` and `_x.get(this)` are `this.#_x` again, and counters are left out.

const spells = (
  text,
  at,
  words,
) => words.split(" ").every((word, next) => word === "_" || word === text(at + next));

function withoutAdditions(code, at) {
  const text = code.text.bind(code);
  if (
    spells(text, at, "static { _ ( this , _ )") && code.isString(at + 6) &&
    code.closing(at + 1) <= at + 9
  ) {
    return [[], code.after(at + 1)];
  }
  if (!text(at).startsWith("cov_") || !spells(text, at + 1, "( ) . _ [")) return undefined;
  let end = at + 5;
  while (text(end) === "[") end = code.after(end);
  return text(end) === "++" ? [[], end + (code.is(end + 1, /^[,;]$/) ? 2 : 1)] : undefined;
}

function helperCallAt(code, at) {
  const text = code.text.bind(code);
  const isNamed = code.isWord(at) && !isMemberName(code, at);
  const opening = spells(text, at, "( 0 ,")
    ? code.after(at)
    : !isNamed
    ? -1
    : at + (text(at).startsWith("tslib") ? 3 : 1);
  return spells(text, opening, "( this ,") ? opening : undefined;
}

function brandsIn(code) {
  return code.all.flatMap((_, at) => {
    const opening = helperCallAt(code, at);
    const isMethod = opening !== undefined && code.text(opening + 4) === "," &&
      code.text(opening + 5) !== '"f"' &&
      spells(code.text.bind(code), code.after(opening), ". call ( this");
    return isMethod ? [code.text(opening + 3)] : [];
  });
}

function asPrivateField(code, at, { hasKey, brands }) {
  const text = code.text.bind(code);
  const field = (name, ...more) => ["this", ".", `#${name}`, ...more];
  if (code.isWord(at) && spells(text, at + 1, ". _ ( this")) {
    if (spells(text, at + 2, "get ( this )")) return [field(text(at)), at + 6];
    if (spells(text, at + 2, "set ( this ,")) return [field(text(at), "="), at + 6];
    if (brands.has(text(at))) return [[], at + 6];
  }
  const opening = helperCallAt(code, at);
  if (opening === undefined) return undefined;
  const [name, end] = [opening + 3, code.after(opening)];
  if (code.isString(name)) return hasKey(code.value(name)) ? [["("], name + 1] : undefined;
  if (!code.isWord(name) || !code.is(name + 1, /^[,)]$/)) return undefined;
  if (brands.has(text(name)) && end === name + 2) return [[], end];
  if (brands.has(text(name)) && text(end + 1) === "call") return [field(text(name), "("), end + 4];
  const isRead = end === name + 2 || code.is(name + 2, /^"[fa]"$/) ||
    /Get$/.test(text(opening - 1));
  return isRead ? [field(text(name)), end] : [field(text(name), "="), name + 2];
}

function plainTokensOf(code, facts) {
  const plain = [];
  for (let at = 0; at < code.all.length;) {
    const [tokens, end] = withoutAdditions(code, at) ?? asPrivateField(code, at, facts) ??
      [[code.text(at)], at + 1];
    plain.push(...tokens);
    at = end;
  }
  return plain;
}

// ==== src/source/members.ts ====
// Finds what a method, a getter or a constructor does with `this`, by its source.

function changesAt(text, at) {
  let end = at + 1;
  while (text(end) === ".") end += 2;
  if (end === at + 1) return false;
  if (/^(\+\+|--)$/.test(text(at - 1)) || /^(\+\+|--)$/.test(text(end))) return true;
  if (
    text(at + 2).startsWith("#") &&
    /^(shift|pop|push|splice|next)\($/.test(text(at + 4) + text(at + 5))
  ) {
    return true;
  }
  while (/^[-+*/|&?]$/.test(text(end))) end++;
  return text(end) === "=" && text(end + 1) !== "=";
}

function returnedFieldIn(tokens) {
  const [keyword, self, dot, field, end, more] = tokens.slice(tokens.indexOf("{") + 1)
    .filter((token) => !"();".includes(token));
  const isReturned = `${keyword} ${self}${dot}${end}` === "return this.}" && more === undefined;
  return isReturned && field?.startsWith("#") && tokens[tokens.indexOf(field) + 1] !== "("
    ? field
    : undefined;
}

function summarize(code, facts) {
  const tokens = plainTokensOf(code, facts), text = (at) => tokens[at] ?? "";
  const placesOf = (test) =>
    [...tokens.keys()].filter((at) => test(text(at)));
  const [selves, privates] = [
    placesOf((token) => token === "this" || token === "super"),
    placesOf((token) => token[0] === "#"),
  ];
  const isArgument = (at) =>
    /^[(,]this[,)]$/.test(text(at - 1) + text(at) + text(at + 1)) &&
    !/^\.(freeze|seal|preventExtensions|bind)$/.test(text(at - 3) + text(at - 2));
  return {
    fields: privates.filter((at) => text(at - 1) === "." && text(at + 1) !== "(").map(text),
    returnedField: returnedFieldIn(tokens),
    escapes: selves.filter(isArgument).length,
    privateNames: privates.length,
    changesState: selves.some((at) => text(at) === "this" && changesAt(text, at)),
    readsOutside: code.all.some((_, at) =>
      [". get ( this )", "( this ) .", "( this ) ["].some((words) =>
        spells(code.text.bind(code), at, words)
      )
    ),
    uses: selves.filter((at) => !spells(text, at - 4, "JSON . stringify ("))
      .map((at) => text(at + 1) === "." && text(at + 2)[0] !== "#" ? text(at + 2) : ""),
  };
}

function summarizeMembers(
  members,
  hasKey,
) {
  const codes = members.map(tokensOf), brands = new Set(codes.flatMap(brandsIn));
  return codes.map((code) => summarize(code, { hasKey, brands }));
}

// ==== src/source/parameters.ts ====
// Finds what a function does with one of its parameters, by its source.

function findParameter(code, position) {
  const first = code.text(0) === "async" && code.text(1) !== "=" ? 1 : 0;
  if (code.isWord(first) && code.text(first + 1) === "=") return [position ? -1 : first, first + 2];
  const isClass = code.text(0) === "class" && code.text(1) !== "(";
  const opening = code.all.findIndex(({ text, depth }, at) =>
    text === "(" && (isClass ? depth === 1 && code.text(at - 1) === "constructor" : !depth)
  );
  if (opening < 0) return [-1, 0];
  const end = code.closing(opening);
  let at = opening + 1;
  for (let left = position; left && at < end; at = code.after(at)) {
    if (code.text(at) === ",") left--;
  }
  return [at < end ? at : -1, end + (code.text(end + 1) === "=" ? 2 : 0)];
}

const PRIMITIVE_START = /^(["'`\d!-]|(null|undefined|void|true|false)$)/;
const LOOKUPS = /^(has|get|delete|includes|indexOf|is)$/;

function otherSideOf(code, at) {
  if (code.is(at + 1, /^[!=]$/) && code.text(at + 2) === "=") {
    return at + (code.text(at + 3) === "=" ? 4 : 3);
  }
  if (code.text(at - 1) !== "=" || !code.is(at - 2, /^[!=]$/)) return undefined;
  return at - (code.is(at - 3, /^[!=]$/) ? 4 : 3);
}

function noteUse(code, at, uses, isInInner) {
  const dot = code.text(at + 1) === "?" ? at + 2 : at + 1;
  const isCalled = code.is(at + 1, /^[([]$/) ||
    (code.text(dot) === "." && !code.is(dot + 1, /^[^([]/));
  if (code.text(dot) === "." && !isCalled) {
    if (code.text(dot + 1).startsWith("#")) uses.tellsApart = true;
    else uses.members.push(code.text(dot + 1));
    return;
  }
  const other = isCalled ? undefined : otherSideOf(code, at);
  const isLookedUp = !isCalled && code.text(at - 1) === "(" && code.is(at - 2, LOOKUPS) &&
    isMemberName(code, at - 2);
  const isTested = !isCalled && (code.is(at - 1, /^(!|typeof)$/) ||
    code.is(at + 1, /^([&?]|instanceof)$/) ||
    (code.text(at - 2) === "if" && code.text(at + 1) === ")"));
  if (other !== undefined) {
    uses.tellsApart ||= !code.is(at - 1, /^(!|typeof)$/) && !code.is(other, PRIMITIVE_START);
  } else if (isLookedUp || (code.text(at - 1) === "in" && code.text(at - 2).startsWith("#"))) {
    uses.tellsApart = true;
  } else if (!isTested) {
    uses.isUsedWhole = true;
    uses.isUsedLater ||= isInInner;
  }
}

function usesOfParameter(fn, position, fields) {
  const uses = {
    tellsApart: false,
    members: [],
    isUsedWhole: false,
    isUsedLater: false,
  };
  const code = tokensOf(fn);
  const [name, end] = findParameter(code, position);
  let isInInner = false;
  for (let at = end + 1; code.isWord(name) && at < code.all.length; at++) {
    isInInner ||= code.text(at) === "function" || code.text(at - 1) + code.text(at) === "=>";
    if (code.text(at) !== code.text(name) || isMemberName(code, at)) continue;
    const isFieldRead = spells(code.text.bind(code), at - 1, "( _ ,") &&
      fields.includes(`#${code.text(at + 2)}`);
    if (isFieldRead) uses.tellsApart = true;
    else noteUse(code, at, uses, isInInner);
  }
  return uses;
}

// ==== src/state/extras.ts ====
// How a feature keeps data of its own on a dingus or a rule, with no field in the core.

const slotCopiers = new Table();

const SHARED = (value) => value;

function slot(copy) {
  const key = NativeSymbol();
  if (copy) slotCopiers[key] = copy;
  return {
    get: ({ extras }) => extras === undefined ? undefined : extras[key],
    set: (owner, value) => void ((owner.extras ??= new Table())[key] = value),
  };
}

function perDingus(make) {
  const key = NativeSymbol();
  return (node) => ((node.extras ??= new Table())[key] ??= make(node));
}

function perRecord(make) {
  const key = NativeSymbol();
  return (node) => (node.recordExtras[key] ??= make());
}

function perRule(
  make,
  copy = (value) => ({ ...value }),
) {
  const key = NativeSymbol();
  slotCopiers[key] = copy;
  return (rule) => ((rule.extras ??= new Table())[key] ??= make());
}

function copyExtras({ extras = new Table() }, copy) {
  const made = new Table();
  for (const key of ownKeys(extras)) {
    if (extras[key] !== undefined) made[key] = slotCopiers[key]?.(extras[key], copy);
  }
  return made;
}

// ==== src/state/seams.ts ====
// The places where a feature plugs into the core. The core asks these, and names no feature.

let watchers = {};

function watchWhile(added, work) {
  const before = watchers;
  watchers = { ...before, ...added };
  try {
    return work();
  } finally {
    watchers = before;
  }
}

const resultArgs = slot((args, copy) => args.map((arg) => copy(arg)));
const standInTest = slot(SHARED);
const aliasName = slot(SHARED);
const shownPrototype = slot(SHARED);

const patchedOriginal = slot(SHARED);

// ==== src/state/answer.ts ====
// The one form in which an answer is kept, however the test has set it, and the rules that hold one.

const codeOf = ({ answer }) =>
  answer?.kind === "code" ? answer : undefined;

function fixedValueOf({ answer }) {
  const fixed = answer?.kind === "code" ? answer.next : answer;
  return fixed === undefined ? DEFAULT : fixed.value;
}

const hasAnswer = (holder) =>
  fixedValueOf(holder) !== DEFAULT || !!codeOf(holder) || !!holder.answer?.isPromised;

function putFixedValue(holder, value) {
  const code = codeOf(holder);
  if (code) code.next = { kind: "value", value };
  else holder.answer = { ...holder.answer, kind: "value", value };
}

function putCode(holder, code) {
  const { verb, isPromised } = holder.answer ?? {};
  const next = { kind: "value", value: fixedValueOf(holder) };
  if (code) {
    code.next = next;
    code.verb = verb;
    code.isPromised = isPromised;
  }
  holder.answer = code ?? { ...next, verb, isPromised };
}

// ==== src/state/state.ts ====
// All that the library keeps for one dingus. The dingus that users hold is a Proxy in front of it.

const STATE_KEY = Symbol("state");
const PLAN_KEY = Symbol("stands for");
const RESULT_KEY = Symbol("result");
const IDENTITY_KEY = Symbol("Dingus identity");
const NO_MEMBERS = new Table();

const clock = {
  now: 0,
  resetAt: 0,
  rewrites: 0,
};

const USUAL_OPTIONS = {
  copyArgs: false,
  reads: false,
  results: undefined,
  moreAnswers: undefined,
};

function setOptions(node, change) {
  node.options = { ...node.options, ...change };
}

const sharesResult = (node) => node.options.results === undefined;

class State {
  proxy = undefined;
  target = NO_MEMBERS;
  options = USUAL_OPTIONS;

  parent = undefined;
  key = "";
  label = "";
  adoptable = false;
  depth = 0;
  root = this;
  edges = undefined;

  #calls = undefined;
  #accesses = undefined;
  #size = 0;
  #recordExtras = undefined;
  #since = clock.resetAt;

  members = NO_MEMBERS;
  described = undefined;
  hidden = undefined;
  missing = undefined;
  memberSource = undefined;

  result = undefined;
  answer = undefined;
  rules = undefined;
  behavior = undefined;

  extras = undefined;

  get node() {
    return this;
  }

  get otherDouble() {
    return undefined;
  }

  forget(since) {
    if (this.#calls) watchers.onForget?.(this, this.#calls);
    this.#calls = this.#accesses = this.#recordExtras = undefined;
    this.#since = since;
  }
  #current() {
    if (this.#since < clock.resetAt) {
      this.forget(clock.resetAt);
      this.#size = 0;
    }
    return this;
  }
  get calls() {
    return this.#current().#calls;
  }
  set calls(calls) {
    this.#current().#calls = calls;
  }
  get accesses() {
    return this.#current().#accesses;
  }
  set accesses(accesses) {
    this.#current().#accesses = accesses;
  }
  get size() {
    return this.#current().#size;
  }
  set size(size) {
    this.#current().#size = size;
  }
  get since() {
    return this.#current().#since;
  }
  get recordExtras() {
    return this.#current().#recordExtras ??= new Table();
  }
}

function stateOf(value) {
  if (!isObject(value)) return undefined;
  try {
    const state = value[STATE_KEY];
    return state instanceof State ? state : undefined;
  } catch {
    return undefined;
  }
}

const isCallable = (node) => typeof node.target === "function";

const parentOf = (node) => node.parent;

function rootOf(node) {
  let root = node.root;
  while (root.root !== root) root = root.root;
  return node.root = root;
}

function mapTree(
  root,
  start,
  step,
  edgesOf = (node) => (node.edges ?? []),
) {
  const places = new Map([[root, start]]);
  for (const [parent, place] of places) {
    for (const edge of edgesOf(parent)) {
      if (!places.has(edge.node)) places.set(edge.node, step(place, edge.key, edge.node, edge));
    }
  }
  return places;
}

function descendants(root) {
  return [...mapTree(root, 0, () => 0).keys()];
}

const isDeclared = (node) => !!node && node.label !== "";

// ==== src/values/kinds.ts ====
// Sorts objects into kinds, such as plain, Map or Error, for printing, matching and copying. No
// getter runs.

class Labelled {
  #label;
  constructor(label) {
    this.#label = label;
  }
  toString(inHistory = false) {
    return unpatched(() => this.#label(inHistory));
  }
  [INSPECT_CUSTOM]() {
    return this.toString();
  }
}

function className(value) {
  const name = ownValue(findProperty(getPrototypeOf(value), "constructor")?.value, "name");
  return typeof name === "string" && name ? name : "Object";
}

function isPlain(value) {
  if (typeof value !== "object" || value === null) return false;
  const prototype = getPrototypeOf(value);
  return prototype === null || prototype === Object.prototype ||
    (getPrototypeOf(prototype) === null && className(value) === "Object" &&
      ownValue(prototype, "constructor") !== undefined);
}

function enumerableKeys(value) {
  const symbols = Object.getOwnPropertySymbols(value)
    .filter((key) => key !== IDENTITY_KEY && getOwnPropertyDescriptor(value, key)?.enumerable);
  return symbols.length ? [...Object.keys(value), ...symbols] : Object.keys(value);
}

function namesIn(value) {
  const names = new Set();
  for (let at = value; at && at !== Object.prototype; at = getPrototypeOf(at)) {
    if (at !== Function.prototype) ownKeys(at).forEach((key) => names.add(key));
  }
  return [...names].filter((key) =>
    typeof key === "string" && key !== "constructor"
  );
}

function bytesOf(value) {
  if (!ArrayBuffer.isView(value)) return new Uint8Array(value);
  return new Uint8Array(value.buffer, value.byteOffset, value.byteLength);
}

const PLAIN_KIND = { blank: () => ({}) };
const INSTANCE_KIND = { blank: () => ({}) };
const ARRAY_KIND = { blank: () => [] };
const ERROR_KIND = {
  blank: (value) => isDomException(value) ? value : blankError(value),
};
const OPAQUE_KIND = {};
const BYTES_KIND = {
  content: bytesOf,
  keyless: true,
  blank(value) {
    const type = Object.prototype.toString.call(value).slice(8, -1);
    return new host[type](new Uint8Array(bytesOf(value)).buffer);
  },
};

function builtInKind(type, method, keyless = false) {
  return {
    content: (value) => host[type].prototype[method].call(value),
    blank: (value) => new host[type](value),
    keyless,
  };
}

const TEXT_KIND = {
  content: String,
  keyless: true,
  summary: (value) => ({ text: `${value}` }),
};

function headersOf(given) {
  const headers = {};
  for (const [name, text] of given) {
    headers[name] = hasOwn(headers, name) ? `${headers[name]}, ${text}` : text;
  }
  const type = headers["content-type"];
  if (type) headers["content-type"] = type.replace(/^(multipart\/.*boundary=)[^;]*/, "$1…");
  return ownKeys(headers).length ? { headers } : {};
}

const KINDS_BY_TAG = tableOf({
  Date: builtInKind("Date", "getTime"),
  RegExp: builtInKind("RegExp", "toString"),
  Number: builtInKind("Number", "valueOf"),
  String: builtInKind("String", "valueOf"),
  Boolean: builtInKind("Boolean", "valueOf"),
  BigInt: { content: (value) => BigInt.prototype.valueOf.call(value) },
  URL: { ...builtInKind("URL", "toString", true), content: (value) => value.href },
  URLSearchParams: { ...builtInKind("URLSearchParams", "toString", true), content: String },
  Headers: { ...builtInKind("Headers", "entries", true), content: (value) => [...value] },
  ArrayBuffer: { content: bytesOf, blank: (value) => value.slice(0) },
  SharedArrayBuffer: { content: bytesOf, blank: (value) => value.slice(0) },
  FormData: {
    content: (value) => [...value],
    keyless: true,
    summary: (value) => ({ entries: [...value] }),
    blank: (value) => attempt(() => new value.constructor()) ?? value,
    fill(made, value) {
      for (const [name, part] of value) made.append(name, part);
    },
  },
  Temporal: TEXT_KIND,
  "Intl.Locale": TEXT_KIND,
  Request: { summary: ({ method, url, headers }) => ({ method, url, ...headersOf(headers) }) },
  Response: { summary: ({ status, headers }) => ({ status, ...headersOf(headers) }) },
  Blob: { summary: ({ size, type }) => ({ size, type }) },
  File: { summary: ({ name, size }) => ({ name, size }) },
  Event: { summary: ({ type }) => ({ type }) },

  Map: {
    content: (value) => [...Map.prototype.entries.call(value)],
    unordered: true,
    blank: () => new Map(),
    fill(made, value, copy) {
      for (const [key, item] of value) Map.prototype.set.call(made, copy(key), copy(item));
    },
  },
  Set: {
    content: (value) => [...Set.prototype.values.call(value)],
    unordered: true,
    blank: () => new Set(),
    fill(made, value, copy) {
      for (const item of value) Set.prototype.add.call(made, copy(item));
    },
  },
});

function basicKindOf(value) {
  if (typeof value === "function" || stateOf(value) || value instanceof Labelled) {
    return OPAQUE_KIND;
  }
  if (isArray(value)) return ARRAY_KIND;
  if (ArrayBuffer.isView(value)) return BYTES_KIND;
  if (value instanceof Error) return ERROR_KIND;
  const tagged = findProperty(value, Symbol.toStringTag);
  const tag = tagged ? tagged.value : Object.prototype.toString.call(value).slice(8, -1);
  if (tag === "Error") return ERROR_KIND;
  if (isPlain(value)) return PLAIN_KIND;
  const known = typeof tag === "string" && KINDS_BY_TAG[tag.replace(/^Temporal\..*/, "Temporal")];
  if (known && (known.blank || known === TEXT_KIND || tag in host)) return known;
  const isPlatformObject = tagged && typeof tag === "string" && tag in host;
  return isPlatformObject || enumerableKeys(value).length === 0 ? OPAQUE_KIND : INSTANCE_KIND;
}

// ==== src/values/host_values.ts ====
// DOM nodes, events and React elements. A browser, jsdom and happy-dom each make them in their own
// way, and a bundler may rename their classes. So they are known by their methods.

const domBases = new WeakMap();

function domBaseOf(value) {
  const prototype = getPrototypeOf(value);
  if (!prototype || prototype === OBJECT_PROTOTYPE || stateOf(value) || stateOf(prototype)) {
    return "";
  }
  let base = domBases.get(prototype);
  if (base !== undefined) return base;
  const has = (a, b) => hasOwn(prototype, a) && hasOwn(prototype, b);
  if (has("compareDocumentPosition", "cloneNode")) base = "Node";
  else base = has("stopImmediatePropagation", "composedPath") ? "Event" : domBaseOf(prototype);
  domBases.set(prototype, base);
  return base;
}

const isDomNode = (value) =>
  isObject(value) && domBaseOf(value) === "Node";
const isEvent = (value) => domBaseOf(value) === "Event";

function isReactElement(value) {
  const mark = ownValue(value, "$$typeof");
  return typeof mark === "symbol" &&
    /^react\.(transitional\.)?element$/.test(mark.description ?? "");
}

const elementPartsOf = ({ type, key, props }) => ({ type, key, props });

const REACT_ELEMENT_KIND = {
  content: elementPartsOf,
  summary: elementPartsOf,
  keyless: true,
  blank: (value) => ({ ...value }),
  fill: (made, value, copy) => void Object.assign(made, { props: copy(value.props) }),
};

function kindOf(value) {
  const kind = basicKindOf(value);
  if (kind === PLAIN_KIND) return isReactElement(value) ? REACT_ELEMENT_KIND : kind;
  return kind === INSTANCE_KIND && isDomNode(value) ? OPAQUE_KIND : kind;
}

function summaryOf(value) {
  if (!isEvent(value)) return kindOf(value).summary?.(value);
  const { type, detail } = value;
  return detail === undefined || detail === null ? { type } : { type, detail };
}

const hostNameOf = (value) =>
  isReactElement(value) ? "ReactElement" : className(value);

function openingTagOf(node) {
  if (!node.localName) {
    return `${node.nodeName}${node.nodeValue ? ` ${JSON.stringify(node.nodeValue)}` : ""}`;
  }
  const attributes = Array.from(
    node.attributes ?? [],
    ({ name, value }) => ` ${name}=${JSON.stringify(value)}`,
  );
  return `<${node.localName}${attributes.join("")}>`;
}

function eventPartsOf(event) {
  const parts = { type: event.type };
  for (let at = getPrototypeOf(event); at && !hasOwn(at, "composedPath"); at = getPrototypeOf(at)) {
    for (const key of Object.keys(at)) {
      if (key !== "view" && getOwnPropertyDescriptor(at, key)?.get) {
        parts[key] = attempt(() => event[key]);
      }
    }
  }
  return { ...parts, ...summaryOf(event) };
}

// ==== src/values/private_state.ts ====
// Finds the getters that show an instance's private fields, so that `new Money(1)` doesn't match
// `new Money(2)`.

const privateStateByClass = new WeakMap();

function privateStateOf(value) {
  const prototype = getPrototypeOf(value) ?? Object.prototype;
  let privacy = privateStateByClass.get(prototype);
  if (!privacy) privateStateByClass.set(prototype, privacy = inspectClass(prototype, value));
  return privacy;
}

function membersShowingState(members, hasFields) {
  const showing = members.filter(({ shows }) => shows);
  const signsIn = (some) =>
    some.reduce((sum, one) => sum + one.escapes + one.privateNames, 0);
  const mayStore = members.some((member) =>
    member.readsOutside || (!member.shows &&
      signsIn([member]) > signsIn(
          isClassSyntax(member.read) ? showing.filter(({ owner }) => owner === member.owner) : [],
        ))
  );
  function reachesState({ uses }, seen) {
    return uses.some((name) =>
      !name || (!seen.has(name) && seen.add(name) &&
        members.some((other) => other.key === name && reachesState(other, seen)))
    );
  }
  return showing.filter((member) =>
    mayStore && (hasFields || member.escapes) && reachesState(member, new Set())
  );
}

function inspectClass(prototype, instance) {
  const chain = [];
  for (let at = prototype, next; (next = getPrototypeOf(at)); at = next) chain.push(at);
  const written = chain.filter((at) => {
    const maker = ownValue(at, "constructor");
    return typeof maker === "function" && !isNative(maker);
  });
  const found = written.flatMap((owner) =>
    ownKeys(owner).flatMap((key) => {
      const { get, value } = getOwnPropertyDescriptor(owner, key) ?? {};
      const read = get ?? value;
      const shows = !!get || /^(toJSON|toString|valueOf)$/.test(String(key));
      return typeof read === "function" ? { owner, key, read, shows } : [];
    })
  );
  const members = summarizeMembers(found.map(({ read }) => read), (key) => hasOwn(instance, key))
    .map((summary, at) => ({ ...summary, ...found[at] }));
  const fields = members.flatMap((member) => member.fields);
  const readers = membersShowingState(members, fields.length > 0)
    .filter(({ changesState }) => !changesState)
    .map(({ key, read, returnedField }) => ({ key, read, field: returnedField }));
  return {
    readers,
    fields,
    hidesNothing: written.length > 0 && written.length === chain.length &&
      !members.some(({ escapes }) => escapes) &&
      fields.every((name) => readers.some(({ field }) => field === name)),
  };
}

function breaksBehindProxy(value) {
  if (typeof value === "function") {
    return summarizeMembers([value], () => false).some(({ fields }) => fields.length);
  }
  const kind = basicKindOf(value);
  return kind !== PLAIN_KIND && (kind !== INSTANCE_KIND || privateStateOf(value).fields.length > 0);
}

function hasOnlyVisibleState(value) {
  return typeof value === "object" && !stateOf(value) && !ownKeys(value).length &&
    !isDomNode(value) &&
    privateStateOf(value).hidesNothing;
}

const UNREADABLE_STATE = new Labelled(() => "an error");
const copiedReadings = new WeakMap();

function readWith({ read }, owner) {
  const readings = copiedReadings.get(owner);
  if (readings) return readings.get(read);
  let isCutShort = false;
  function beforeEvent() {
    isCutShort = true;
    throw new NativeError("Not recorded");
  }
  try {
    const value = watchWhile({ beforeEvent }, () => apply(read, owner, []));
    if (!isCutShort) return value;
    if (isPromise(value)) value.catch(() => {});
    return UNREADABLE_STATE;
  } catch {
    return UNREADABLE_STATE;
  }
}

// ==== src/values/print.ts ====
// Turns values into one line of text, alike in every runtime, without running a getter. Users keep
// `String(Dingus.history(d))` in snapshots, so its text must not change.

function lazyPattern(source, flags) {
  let made;
  return () => made ??= new RegExp(source, flags);
}
const identifierPattern = lazyPattern("^[\\p{ID_Start}$_][\\p{ID_Continue}$]*$", "u");
const invisibleCharacter = lazyPattern(
  "[^\\S ]|[\\p{Cc}\\p{Cf}\\p{Default_Ignorable_Code_Point}]",
  "gu",
);
const INDEX = /^(0|[1-9]\d*)$/;

function showSymbol(symbol) {
  if (symbol === DEFAULT) return "Dingus.DEFAULT";
  if (symbol === DISPOSE) return "Symbol.dispose";
  if (symbol === ASYNC_DISPOSE) return "Symbol.asyncDispose";
  const text = symbol.description ?? "";
  return text.startsWith("Symbol.") ? text : `Symbol(${JSON.stringify(text).slice(1, -1)})`;
}

function showStep(key) {
  if (key === RESULT_KEY) return "()";
  if (typeof key === "symbol") return `[${showSymbol(key)}]`;

  return /^[a-z$_][\w$]*$/i.test(key) || identifierPattern().test(key)
    ? `.${key}`
    : `[${INDEX.test(key) ? key : JSON.stringify(key)}]`;
}

function showKey(key) {
  const step = showStep(key);
  if (typeof key === "symbol") return step;
  return step.startsWith(".") ? step.slice(1) : step.slice(1, -1);
}

let nameDepth = 0;

function showStepTo(key, node, stable) {
  const args = resultArgs.get(node);
  if (key !== RESULT_KEY || !args) return showStep(key);
  if (nameDepth >= (stable ? 10 : 3)) return "(…)";
  nameDepth++;
  try {
    return showArgs(args, stable ? FULL : { ...BRIEF, inName: true });
  } finally {
    nameDepth--;
  }
}

function nameOf(node, stable = false) {
  return unpatched(() => {
    let path = "";
    for (; node.parent; node = node.parent) path = showStepTo(node.key, node, stable) + path;
    const own = node.otherDouble?.nameOf(node, stable);
    if (own !== undefined) return own + path;
    const { label } = node, alias = aliasName.get(node) ?? `dingus_${label}`;
    return (typeof label === "string" ? label : stable ? "dingus" : alias) + path;
  });
}

const printedName = (node) => `<Dingus ${nameOf(node)}>`;

function clip(text, width = 200) {
  if (text.length <= width) return text;
  return `${text.slice(0, width * 0.7)}…${text.slice(-width * 0.3)}`;
}

const plural = (count, noun) =>
  `${count} ${noun}${count === 1 ? "" : "s"}`;

const BRIEF = {
  depth: 4,
  items: 12,
  values: 80,
  stable: false,
  inHistory: false,
};
const FULL = {
  depth: 100,
  items: Infinity,
  values: 1e6,
  stable: true,
  inHistory: true,
};

const showSample = (sample, inHistory) =>
  show(sample, { ...BRIEF, inHistory });

const escapeCharacter = (char) =>
  char.length > 1
    ? `\\u{${char.codePointAt(0)?.toString(16)}}`
    : `\\u${char.charCodeAt(0).toString(16).padStart(4, "0")}`;

function escapeInvisible(text) {
  if (!/[^ -~]/.test(text)) return text;
  return text.replace(
    invisibleCharacter(),
    (char) => char < " " ? JSON.stringify(char).slice(1, -1) : escapeCharacter(char),
  );
}

function showPrimitive(value) {
  if (typeof value === "string") return JSON.stringify(value);
  if (typeof value === "symbol") return showSymbol(value);
  if (typeof value === "bigint") return `${value}n`;
  return Object.is(value, -0) ? "-0" : String(value);
}

class Printer {
  #detail;
  #ancestors = [];
  #budget;

  constructor(detail) {
    this.#detail = detail;
    this.#budget = detail.values;
  }

  print(value) {
    const { stable, depth, inHistory } = this.#detail;
    if (!isObject(value)) {
      if (stable) return showPrimitive(value);
      const text = clip(showPrimitive(typeof value === "string" ? clip(value, 1000) : value), 100);
      return inHistory ? text : escapeInvisible(text);
    }
    const node = stateOf(value);
    if (node) return `<Dingus ${nameOf(node, stable)}>`;
    if (this.#ancestors.includes(value)) return "[Circular]";
    if (this.#ancestors.length >= depth) return "…";
    this.#ancestors.push(value);
    try {
      if (value instanceof Labelled) return value.toString(inHistory);
      if (typeof value === "function") return showFunction(value);
      return showRunnerMatcher(value, this.#detail) ?? this.#object(value);
    } catch {
      return "[Unprintable]";
    } finally {
      this.#ancestors.pop();
    }
  }

  #object(value) {
    if (!this.#detail.inHistory) {
      if (isDomNode(value)) return clip(escapeInvisible(openingTagOf(value)), 120);
      const summary = attempt(() => summaryOf(value));
      const name = !this.#detail.inName && tagOf(value) === "Blob" && value.name;
      if (summary) {
        return `[${hostNameOf(value)} ${this.#summary({ ...name && { name }, ...summary })}]`;
      }
    }
    const kind = basicKindOf(value);
    if (kind === ARRAY_KIND) return this.#items(value);
    if (kind === PLAIN_KIND) return this.#fields(value);
    const name = className(value);
    if (kind === INSTANCE_KIND) return `${name} ${this.#fields(value)}`;
    if (kind === ERROR_KIND) return this.#error(value);
    if (kind.summary || !kind.content) return `[${name}]`;
    const content = kind === BYTES_KIND && "length" in value ? value : kind.content(value);
    if (kind === KINDS_BY_TAG["RegExp"]) return `${content}`;
    const given = kind === KINDS_BY_TAG["Date"]
      ? new Date(Number(content)).toJSON() ?? NaN
      : content;
    return `new ${name}(${isObject(given) ? this.#items(given) : this.print(given)})`;
  }

  #summary(summary) {
    return Object.entries(summary).flatMap(([key, part]) => {
      if (key === "entries") return part.map((entry) => this.print(entry));
      return /^(method|url|status|type|name|text)$/.test(key)
        ? this.print(part)
        : `${key}: ${this.print(part)}`;
    }).join(" ");
  }

  #error(error) {
    const isDom = isDomException(error);
    const message = isDom ? error.message : findProperty(error, "message")?.value ?? "";
    const more = !isDom && enumerableKeys(error).length ? ` ${this.#fields(error)}` : "";
    return `new ${className(error)}(${this.print(message)})${more}`;
  }

  #items(list) {
    return `[${this.#list(list.length, (i) => this.#property(list, `${i}`))}]`;
  }

  #fields(owner) {
    const keys = enumerableKeys(owner);
    const field = (key) => `${showKey(key)}: ${this.#property(owner, key)}`;
    const body = this.#list(keys.length, (i) => field(keys[i]));
    return body ? `{ ${body} }` : "{}";
  }

  #property(owner, key) {
    const found = getOwnPropertyDescriptor(owner, key);
    if (!found) return "<empty>";
    return "value" in found ? this.print(found.value) : "[Getter]";
  }

  #list(length, printItem) {
    const parts = [];
    while (parts.length < Math.min(length, this.#detail.items) && this.#budget-- > 0) {
      parts.push(printItem(parts.length));
    }
    if (parts.length < length) parts.push(`… ${length - parts.length} more`);
    return parts.join(", ");
  }
}

function showFunction(value) {
  const name = ownValue(value, "name");
  return typeof name === "string" && name ? `[Function ${name}]` : "[Function]";
}

function showRunnerMatcher(value, { inHistory, inName }) {
  const matcher = asRunnerMatcher(value);
  if (!matcher || (inHistory && matcher.isInstance)) return undefined;
  const { text, sample } = matcher;
  const not = !inHistory && !inName && ownValue(value, "inverse") === true ? "not." : "";
  return text?.() ??
    `${not}${className(value)}(${sample === undefined ? "" : showSample(sample, inHistory)})`;
}

const show = (value, detail = BRIEF) =>
  new Printer(detail).print(value);

function showArgs(args, detail = BRIEF) {
  const template = !detail.inHistory && !detail.inName && showTemplate(args, detail);
  if (template) return template;
  return `(${show(args, { ...detail, depth: detail.depth + 1 }).slice(1, -1)})`;
}

const isTemplate = (value) =>
  isArray(value) && !stateOf(value) && isArray(ownValue(value, "raw"));

function showTemplate(
  [parts, ...values],
  detail,
) {
  if (!isTemplate(parts) || parts.length !== values.length + 1) return undefined;
  const filled = parts.map((part, at) =>
    `${part}`.replace(/\s+/g, " ") + (at < values.length ? `\${${show(values[at], detail)}}` : "")
  );
  return `\`${filled.join("").trim()}\``;
}

// ==== src/values/suggest.ts ====
// Finds the name that a test meant, for "Did you mean …?".

function editDistance(a, b) {
  const width = b.length + 1;
  const edits = [];
  const between = (i, j) => edits[i * width + j] ?? 0;
  for (let i = 0; i <= a.length; i++) {
    for (let j = 0; j <= b.length; j++) {
      const isSwap = i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1];
      edits.push(
        i === 0 || j === 0 ? i + j : Math.min(
          between(i - 1, j) + 1,
          between(i, j - 1) + 1,
          between(i - 1, j - 1) + (a[i - 1] === b[j - 1] ? 0 : 1),
          isSwap ? between(i - 2, j - 2) + 1 : Infinity,
        ),
      );
    }
  }
  return between(a.length, b.length);
}

function suggest(key, names) {
  const word = String(key).slice(0, 100).toLowerCase();
  const scored = names.map((name) => ({ name, edits: editDistance(word, name.toLowerCase()) }));
  const best = scored.sort((a, b) => a.edits - b.edits)[0];
  return best ? ` Did you mean ${show(best.name)}?` : "";
}

// ==== src/values/faults.ts ====
// Keeps track of what `Dingus.verify` and `Dingus.verifyAll` report. A fault is opened when, say, an
// answer is set, and closed when a call uses that. `verifyAll` has no list of dinguses, so the open
// faults of the present period are counted here, and a few are listed. None keeps a dingus alive.

const MAX_LISTED = 100;
const MAX_WEAK_REFS = 500;
const NativeWeakRef = host.WeakRef;
const AN_OBJECT = new Labelled(() => "…");

const newPeriod = () => ({
  openCount: 0,
  listed: new Table(),
  listedCount: 0,
  isReported: false,
});
const faultLog = {
  period: newPeriod(),
  verifiedAt: 0,
  weakRefs: 0,
  lastId: 0,
  lastFailure: undefined,
  toAsk: new Set(),
};

function askAtVerifyAll(double) {
  const { toAsk } = faultLog;
  if (toAsk.add(double).size > MAX_LISTED) toAsk.delete([...toAsk][0]);
}

function startPeriod() {
  faultLog.period.listed = new Table();
  faultLog.period = newPeriod();
  faultLog.weakRefs = 0;
  if (faultLog.toAsk.size) unpatched(() => faultLog.toAsk.clear());
}

function listFault(fault, node, kind, args) {
  const path = [], details = [];
  let root = node;
  for (; root.parent && path.length < 20; root = root.parent) append(path, root.key);
  append(
    path,
    typeof root.label === "string" ? root.label || "…" : aliasName.get(root) ?? "dingus",
  );
  for (let i = 0; i < args.length && i < 5; i++) {
    append(details, isObject(args[i]) ? AN_OBJECT : args[i]);
  }
  const owner = NativeWeakRef && faultLog.weakRefs++ < MAX_WEAK_REFS
    ? new NativeWeakRef(node)
    : undefined;
  return { fault, kind, owner, path, details };
}

let openGroup;

function inFaultGroup(group, work) {
  const before = openGroup;
  openGroup = group;
  try {
    work();
  } finally {
    openGroup = before;
  }
}

function openFault(node, kind, args = []) {
  const { period } = faultLog;
  const fault = {
    isOpen: openGroup?.[0]?.isOpen ?? true,
    period,
    id: ++faultLog.lastId,
    group: openGroup,
  };
  if (!fault.isOpen) return fault;
  if (openGroup) append(openGroup, fault);
  period.openCount++;
  if (period.listedCount < MAX_LISTED) {
    period.listedCount++;
    period.listed[fault.id] = listFault(fault, node, kind, args);
  }
  return fault;
}

function unlistFault({ period, id, reportedAt }) {
  if (reportedAt !== undefined) return;
  period.openCount--;
  if (!period.listed[id]) return;
  delete period.listed[id];
  period.listedCount--;
}

function closeFault(fault) {
  if (!fault?.isOpen) return;
  const all = fault.group ?? [fault];
  for (let i = 0, one; (one = all[i]); i++) {
    one.isOpen = false;
    unlistFault(one);
  }
}

function markReported(fault) {
  unlistFault(fault);
  fault.reportedAt = clock.now;
}

const copyFault = (fault) =>
  fault &&
  {
    ...fault,
    group: undefined,
    isOpen: fault.isOpen && !fault.period.isReported,
    period: newPeriod(),
  };

const errorsThrownBy = perRecord(() => []);

const isUnreported = ({ isOpen, reportedAt }) => isOpen && reportedAt === undefined;

function noteThrown(node, message) {
  const errors = errorsThrownBy(node);
  unpatched(() => {
    if (errors.some((error) => error.message === message && isUnreported(error.fault))) return;
    if (errors.push({ message, fault: openFault(node, "error", [message]) }) > 10) {
      closeFault(errors.shift()?.fault);
    }
  });
}

function runAnswer(answer, call) {
  const before = faultLog.lastFailure;
  function noteAndThrow(error) {
    const isNew = error !== before && error instanceof AssertionError;
    if (isNew && !waiting.count) noteThrown(call.node, error.message);
    throw error;
  }
  try {
    const given = answer.run(call);
    const isWatched = faultLog.lastFailure !== before && isObject(answer.given) &&
      tagOf(answer.given) === "AsyncFunction";
    return isWatched && isPromise(given) ? given.then(undefined, noteAndThrow) : given;
  } catch (error) {
    if (faultLog.lastFailure === before) throw error;
    noteAndThrow(error);
  }
}

function refuseUse(
  node,
  getMessage,
  errorClass,
) {
  const message = unpatched(getMessage);
  noteThrown(node, message);
  refuse(() => message, errorClass);
}

class AssertionError extends Error {}
defineProperty(AssertionError.prototype, "name", dataProperty("AssertionError", false));
defineProperty(AssertionError.prototype, "operator", dataProperty("fail", false));

const waiting = { count: 0 };

// ==== src/values/validate.ts ====
// Checks what a test passes to the library.

function checkOptions(action, options, known) {
  if (options === undefined) return;
  unpatched(() => {
    if (!isPlain(options)) {
      refuse(() => `The options of ${action} must be an object, not ${show(options)}.`);
    }
    const key = Object.keys(options).find((key) => !known.includes(key));
    if (key) refuse(() => `${action} has no option ${show(key)}.${suggest(key, known)}`);
  });
}

function areForEachArgs([item, key, list, ...more]) {
  const isList = typeof list === "object" && list !== null && !stateOf(list) &&
    !dingusesOfHandles.has(list);
  const isItsKey = !isObject(key) || key === item || (isList && tagOf(list) === "Map");
  return typeof key === "number" || (isList && isItsKey && !more.length);
}

function checkCount(
  action,
  args,
  count,
  mayIterate = true,
) {
  if (args.length <= count || args.slice(count).every((arg) => arg === undefined)) return;
  if (count === 1 && mayIterate && areForEachArgs(args)) return;
  refuse(() =>
    `${action} takes ${plural(count, "argument")}, and would ignore ${clip(show(args[count]))}. ` +
    "Leave that out, or give it a call of its own."
  );
}

function stateBehind(value) {
  const node = stateOf(value);
  const handle = node || typeof value !== "function" ? undefined : ownValue(value, PLAN_KEY);
  if (!handle) return node;
  if (handle.hasWrappedFunction) {
    refuse(() =>
      "This patch has wrapped a function, and each call of that gets a dingus of its own. Ask " +
      "that one, which comes as the first argument."
    );
  }
  return stateOf(handle.value) ??
    refuse(() =>
      `This patch has put in ${clip(show(handle.value))}, which is no dingus and records ` +
      "nothing. Patch with a dingus, or ask one of the dinguses in its value."
    );
}

const hintForMock = (value) =>
  attempt(() => mockCallsOf(value))
    ? " That is a mock of the runner's. Use its own methods, such as mockReturnValue(), and expect()."
    : "";

function requireState(action, value) {
  const node = requireDouble(action, value);
  return node.otherDouble ? node.otherDouble.refuse(action) : node;
}

function requireDouble(action, value) {
  return stateBehind(value) ??
    refuse(() => `${action} needs a dingus, but got ${clip(show(value))}.${hintForMock(value)}`);
}

const dingusesOfHandles = new WeakMap();

function statesWithin(root) {
  const [found, places] = [new Map(), new Map([[root, ""]])];
  for (const [value, place] of places) {
    const node = stateOf(value), plan = node ? undefined : ownValue(value, PLAN_KEY);
    const nodes = node ? [node] : dingusesOfHandles.get(value)?.() ?? [];
    for (const one of nodes) {
      found.set(one, found.get(one) || (node ? place.replace(/^\./, "") : ""));
    }
    if (plan && !places.has(plan.value)) places.set(plan.value, place);
    if (nodes.length || !(isPlain(value) || isArray(value))) continue;
    for (const key of enumerableKeys(value)) {
      const part = ownValue(value, key);
      if (isObject(part) && !places.has(part)) places.set(part, place + showStep(key));
    }
  }
  return found;
}

function requireStates(action, value) {
  const node = stateBehind(value);
  if (node) return new Map([[node, ""]]);
  const found = statesWithin(value);
  if (found.size || dingusesOfHandles.has(value)) return found;
  refuse(() =>
    `${action} needs a dingus, or a plain object or array that holds some, but got ${
      clip(show(value))
    }.${hintForMock(value)}`
  );
}

const isPropertyKey = (key) =>
  typeof key === "string" || typeof key === "number" || typeof key === "symbol";
const toKey = (key) => typeof key === "number" ? `${key}` : key;

function namesInOption(option, given) {
  const list = given === undefined ? [] : [given].flat();
  if (list.every(isPropertyKey)) return list.map(toKey);
  refuse(() =>
    `The option "${option}" must be a name or a list of names, not ${clip(show(given))}.`
  );
}

function requireBuiltin(name) {
  const found = findBuiltin(name);
  if (found) return found;
  refuse(() =>
    canFindBuiltins()
      ? `Cannot find the built-in module ${show(name)}. Check its spelling.`
      : `Cannot reach ${show(name)}: that needs Deno, Bun or Node 20.16 or later.`
  );
}

// ==== src/values/clone.ts ====
// Deep copies of data, for the option `copyArgs` and for `Dingus.deepCopy`.

function copyValues(
  root,
  special,
  isShared,
  onCopy,
) {
  const copies = new Map();
  const later = [];
  function copy(value) {
    if (!isObject(value)) return value;
    if (copies.has(value)) return copies.get(value);
    const kind = kindOf(value);
    const blank = isShared?.(value) ? undefined : kind.blank?.(value);
    if (blank && blank !== value) {
      setPrototypeOf(blank, getPrototypeOf(value));
      later.push(() => fillCopy(blank, value, kind, copy));
      onCopy?.(blank, value);
    }
    const made = blank ?? special?.(value, copy, later) ?? value;
    copies.set(value, made);
    return made;
  }
  const result = copy(root);
  for (const work of later) work();
  return result;
}

function fillCopy(made, value, kind, copy) {
  for (const key of kind.keyless ? [] : ownKeys(value)) {
    const found = getOwnPropertyDescriptor(value, key) ?? {};
    if ("value" in found) found.value = copy(found.value);
    const isStack = kind === ERROR_KIND && key === "stack";
    defineProperty(made, key, isStack ? dataProperty(value[key], false) : found);
  }
  kind.fill?.(made, value, copy);
  const { readers } = privateStateOf(value);
  if (!readers.length) return;
  const readings = readers.map((reader) => {
    const reading = readWith(reader, value);
    const isData = isArray(reading) || isPlain(reading);
    return [reader.read, reader.field ? copy(reading) : isData ? copyData(reading) : reading];
  });
  copiedReadings.set(made, new Map(readings));
  readers.forEach(({ key, read }, at) => {
    const reading = readings[at]?.[1];
    if (reading === UNREADABLE_STATE || findProperty(made, key)?.get !== read) return;
    defineProperty(made, key, { get: () => reading, configurable: true });
  });
}

const copyData = (data) => isArray(data) ? [...data] : { ...data };

const originalsOfCopies = new WeakMap();

const copyArguments = (args, sharedKind) =>
  unpatched(() =>
    copyValues(
      args,
      undefined,
      sharedKind && ((value) => kindOf(value) === sharedKind),
      (made, value) => originalsOfCopies.set(made, value),
    )
  );

// ==== src/match/pairing.ts ====
// Pairs wanted items with actual ones in any order, for Sets, Maps and `like`'s `anyOrder`.

function* findPartner(newcomer) {
  const moves = [{ seeker: newcomer }];
  const asked = new Set();
  for (const move of moves) {
    const free = yield* findFreePartner(move.seeker);
    if (free) {
      free.seeker = move.seeker;
      for (let { givesUp } = move; givesUp; { givesUp } = givesUp.to) {
        givesUp.candidate.seeker = givesUp.to.seeker;
      }
      return true;
    }
    for (const candidate of move.seeker.list.candidates) {
      if (
        !candidate.seeker || asked.has(candidate) || !(yield [move.seeker.item, candidate.item])
      ) continue;
      asked.add(candidate);
      moves.push({ seeker: candidate.seeker, givesUp: { candidate, to: move } });
    }
  }
  return false;
}

function* findFreePartner({ item, list }) {
  while (list.candidates[list.firstFree]?.seeker) list.firstFree++;
  for (let at = list.firstFree, candidate; (candidate = list.candidates[at]); at++) {
    if (!candidate.seeker && (yield [item, candidate.item])) return candidate;
  }
  return undefined;
}

function* pairUp(
  wanted,
  actual,
  fingerprintOf,
  groupOf = () => 0,
  mostMisses = 1,
) {
  const lists = new Table();
  const listFor = (item, print) =>
    lists[`${groupOf(item)}${print === undefined ? "" : `:${print}`}`] ??= {
      candidates: [],
      firstFree: 0,
    };
  const candidates = actual.map((item) => ({ item }));
  for (const candidate of candidates) {
    const print = fingerprintOf(candidate.item);
    listFor(candidate.item).candidates.push(candidate);
    if (print !== undefined) listFor(candidate.item, print).candidates.push(candidate);
  }
  const seekers = wanted.map((item) => ({
    item,
    list: listFor(item, fingerprintOf(item)),
  }));
  const demand = new Map();
  for (const { item, list } of mostMisses === 1 ? seekers : []) {
    demand.set(list, (demand.get(list) ?? 0) + 1);
    if (demand.get(list) > list.candidates.length) {
      return { unpaired: [item], spare: [] };
    }
  }
  const unpaired = [];
  for (const seeker of seekers) {
    if (yield* findPartner(seeker)) continue;
    if (unpaired.push(seeker.item) === mostMisses) break;
  }
  return { unpaired, spare: candidates.filter(({ seeker }) => !seeker).map(({ item }) => item) };
}

function runPairTests(
  work,
  fits,
) {
  let step = work.next();
  while (step.done !== true) step = work.next(fits(...step.value));
  return step.value;
}

// ==== src/match/alignment.ts ====
// Lines up two lists in order, so that a diff shows only what was added, dropped or changed.

function bestRoute(ws, as, fits) {
  function slide(w, a, from) {
    while (w < ws && a < as && fits(w, a)) [w, a] = [w + 1, a + 1];
    return { w, a, from };
  }
  let routes = [slide(0, 0)];
  for (let edits = 1;; edits++) {
    const live = routes.filter((route) => !!route);
    const done = live.find(({ w, a }) => w === ws && a === as);
    if (done) return done;
    if (edits > MAX_EDITS) {
      const lead = ({ w, a }) => 2 * (w + a) - Math.abs(w - a) / MAX_EDITS;
      return live.reduce((best, route) => lead(route) > lead(best) ? route : best);
    }
    routes = Array.from({ length: edits + 1 }, (_, k) => {
      const [drop, add] = [routes[k - 1], routes[k]];
      const canDrop = drop && drop.w < ws;
      if (add && add.a < as && !(canDrop && drop.w >= add.w)) return slide(add.w, add.a + 1, add);
      return canDrop ? slide(drop.w + 1, drop.a, drop) : undefined;
    });
  }
}
const MAX_EDITS = 400;

function alignLists(
  wanted,
  actual,
  fits,
) {
  const fitsAt = (w, a) => fits(wanted[w], actual[a]);
  const both = (w, a) => ({
    wanted: wanted[w],
    actual: actual[a],
    matches: true,
  });
  let [start, ws, as] = [0, wanted.length, actual.length];
  while (start < ws && start < as && fitsAt(start, start)) start++;
  const backwards = [];
  while (ws > start && as > start && fitsAt(ws - 1, as - 1)) backwards.push(both(--ws, --as));
  const best = bestRoute(ws - start, as - start, (w, a) => fitsAt(start + w, start + a));
  const isCut = start + best.w < ws || start + best.a < as;
  if (isCut) backwards.length = 0;
  for (let route = best; route; route = route.from) {
    const { from } = route;
    const isDrop = !!from && route.w - route.a > from.w - from.a;
    const first = from ? from.w + Number(isDrop) : -start;
    for (let w = route.w - 1; w >= first; w--) {
      backwards.push(both(start + w, start + w - route.w + route.a));
    }
    if (isDrop) backwards.push({ wanted: wanted[start + from.w], matches: false });
    else if (from) backwards.push({ actual: actual[start + from.a], matches: false });
  }
  return backwards.reverse();
}

function joinNearest(
  aligned,
  distance,
  inOrder,
) {
  const joined = [];
  for (let at = 0, first; (first = aligned[at]);) {
    const from = at++;
    if (first.matches) {
      joined.push(first);
      continue;
    }
    while (aligned[at]?.matches === false) at++;
    const run = aligned.slice(from, at);
    const [lost, spare] = [run.filter(({ wanted }) => wanted), run.filter(({ actual }) => actual)];
    const isInTurn = inOrder && lost.length === spare.length;
    lost.forEach(({ wanted }, count) => {
      const tried = isInTurn || count > 30 ? [] : spare.slice(0, 200);
      const distances = tried.map(({ actual }) => distance(wanted, actual));
      const least = Math.min(...distances);
      const index = isInTurn ? 0 : least < Infinity ? distances.indexOf(least) : -1;
      const passed = inOrder && index > 0 ? spare.splice(0, index) : [];
      const [partner] = index < 0 ? [] : spare.splice(index - passed.length, 1);
      joined.push(...passed, { wanted, actual: partner?.actual, matches: false });
    });
    for (const item of spare) joined.push(item);
  }
  return joined;
}

// ==== src/match/matchers.ts ====
// `DontCare` and its relatives, and the search for matchers within a value.

class Wildcard extends Labelled {
  test;

  #source;

  constructor(
    label,
    test,
    source = [test],
  ) {
    super(label);
    this.test = test;
    this.#source = source;
  }
  static isPredicate(matcher) {
    return matcher.#source[0] === "where";
  }
  static areAlike(a, b) {
    return a.#source.every((part, at) => isSame(part, b.#source[at]));
  }
  get $$typeof() {
    return NativeSymbol.for("jest.asymmetricMatcher");
  }
  asymmetricMatch(actual) {
    return this === REST || unpatched(() => this.test(actual));
  }
  toAsymmetricMatcher() {
    return this.toString();
  }
}
const REST = new Wildcard(() => "DontCare.rest", () => misplacedRest());

function misplacedRest() {
  refuse(() => "DontCare.rest must come last in an argument list or array. Use DontCare here.");
}

function where(predicate, label) {
  if (typeof predicate !== "function") {
    refuse(() => `DontCare.where needs a function, but got ${show(predicate)}.`);
  }
  if (isObject(label)) refuse(() => `The label of DontCare.where is text, not ${show(label)}.`);
  function describePredicate(inHistory) {
    if (typeof label === "string") return label;
    if (inHistory || stateOf(predicate)) return showSample(predicate, inHistory);
    return ownValue(predicate, "name") || clip(sourceOf(predicate).replace(/\s+/g, " "), 60);
  }
  return new Wildcard(
    (inHistory) => `DontCare.where(${describePredicate(inHistory)})`,
    (actual) => {
      const verdict = asPatched(() => predicate(actual));
      if (!(verdict instanceof Promise)) return !!verdict;
      refuse(() => "DontCare.where got a promise, which is always truthy. Use a plain predicate.");
    },
    ["where", predicate],
  );
}

function same(value) {
  const itself = (value) => stateOf(value) ?? value;
  return new Wildcard(
    (inHistory) => `DontCare.same(${showSample(value, inHistory)})`,
    (actual) =>
      [actual, originalsOfCopies.get(actual) ?? actual].some((one) =>
        isSame(itself(one), itself(value))
      ),
    ["same", value],
  );
}

function matcherTestOf(wanted) {
  if (wanted instanceof Wildcard) return wanted.test;
  if (typeof wanted === "function" || stateOf(wanted)) return undefined;
  const matcher = asRunnerMatcher(wanted);
  const adapted = isObject(matcher?.sample) ? adaptOurMatchers(wanted, matcher.adapt) : wanted;
  return (adapted === wanted ? matcher : asRunnerMatcher(adapted))?.accepts;
}

function standInTestOf(wanted) {
  const node = stateOf(wanted);
  return node && standInTest.get(node);
}

function adaptOurMatchers(wanted, adapt) {
  const testOf = (part) =>
    part instanceof Wildcard ? adapt && part !== REST ? part.test : undefined : standInTestOf(part);
  const holdsOurs = (part) => objectsWithin([part]).some(testOf);
  if (!holdsOurs(wanted)) return wanted;
  const adaptOne = (part) => {
    const test = testOf(part);
    return test && (adapt?.(test) ?? new Wildcard(() => show(part), test));
  };
  return copyValues(wanted, adaptOne, (part) => !!asRunnerMatcher(part) && !holdsOurs(part));
}

function partsOf(value) {
  if (value instanceof Wildcard) return [ownValue(value, "keys")];
  if (typeof value === "function" || stateOf(value)) return [];
  const sample = asRunnerMatcher(value)?.sample;
  if (sample !== undefined) return [sample];
  const kind = kindOf(value);
  if (kind.unordered || kind === REACT_ELEMENT_KIND) return [kind.content?.(value)];
  return kind.blank && !kind.keyless
    ? enumerableKeys(value).map((key) => ownValue(value, key))
    : [];
}

function objectsWithin(values) {
  const found = new Set(values.filter(isObject));
  for (const value of found) for (const part of partsOf(value)) if (isObject(part)) found.add(part);
  return [...found];
}

function checkPattern(pattern) {
  for (let i = 0; i < pattern.length - 1; i++) if (pattern[i] === REST) misplacedRest();
  return pattern;
}

const holdsMatcher = (values) =>
  objectsWithin(values).some((part) => standInTestOf(part) || matcherTestOf(part));

function filterMatching(items, test) {
  const [found, errors] = [[], []];
  for (let i = 0; i < items.length; i++) {
    try {
      if (test(items[i])) found.push(items[i]);
    } catch (error) {
      errors.push(error);
    }
  }
  if (errors.length && !found.length) throw errors[0];
  return found;
}

// ==== src/match/compare.ts ====
// Decides whether an actual value matches a wanted one, and if not, where they first differ.

class HavingMatcher extends Wildcard {
  keys;

  constructor(keys) {
    const label = (inHistory) => `DontCare.having(${showSample(keys, inHistory)})`;
    super(label, (actual) => !findMismatch(this, actual));
    this.keys = keys;
  }
}

function having(keys) {
  if (
    isObject(keys) &&
    unpatched(() => [PLAIN_KIND, ARRAY_KIND, INSTANCE_KIND].includes(basicKindOf(keys)))
  ) {
    return new HavingMatcher(keys);
  }
  refuse(() => `DontCare.having needs an object of keys to compare, but got ${show(keys)}.`);
}

const ABSENT = new Labelled(() => "nothing");

const isSameValue = (a, b) => a === b || (a !== a && b !== b);

const effort = { steps: 0 };

let extraEquality;

function withEquality(equality, work) {
  const before = extraEquality;
  extraEquality = equality;
  try {
    return work();
  } finally {
    extraEquality = before;
  }
}

function findMismatch(
  wanted,
  actual,
  isStandIn,
  known,
) {
  if (!isObject(wanted)) return isSameValue(wanted, actual) ? undefined : { wanted, actual };
  const failed = known ?? new Map();
  const assumed = new Map();
  const journal = [];
  const stack = [];
  function enter(left, right) {
    effort.steps++;
    if (!isObject(left)) return findMismatch(left, right);
    const before = failed.get(left)?.get(right);
    if (before || assumed.get(left)?.has(right)) return before;
    const partners = (assumed.get(left) ?? new Set()).add(right);
    assumed.set(left, partners);
    const mark = journal.push([partners, right]) - 1;
    stack.push({ steps: comparePair(left, right, isStandIn), left, right, mark });
    return undefined;
  }
  let found = enter(wanted, actual);
  for (let top; (top = stack.at(-1));) {
    const step = top.steps.next(found);
    found = step.done === true ? step.value : enter(...step.value);
    if (!step.done) continue;
    stack.pop();
    if (!found) continue;
    for (const [partners, partner] of journal.splice(top.mark)) partners.delete(partner);
    failed.set(top.left, (failed.get(top.left) ?? new Map()).set(top.right, found));
  }
  return found;
}

function classOf(value, kind) {
  let found = getPrototypeOf(value);
  while (kind === KINDS_BY_TAG["Date"] && found && ownKeys(found).length <= 1) {
    found = getPrototypeOf(found);
  }
  return found;
}

function sameClass(kind, a, b) {
  const classes = [classOf(a, kind), classOf(b, kind)];
  if (classes[0] === classes[1]) return true;
  const makers = classes.map((prototype) => ownValue(prototype, "constructor"));
  return makers.every(isNative) && makers[0].name === makers[1].name;
}

function comparableKind(value) {
  const kind = kindOf(value);
  if (kind === OPAQUE_KIND) return hasOnlyVisibleState(value) ? INSTANCE_KIND : undefined;
  return kind.content || kind.blank ? kind : undefined;
}

function membersFor(keys, actual) {
  const node = stateOf(actual);
  if (node || kindOf(actual) !== KINDS_BY_TAG["Headers"]) return node?.members ?? actual;
  const found = new Table();
  for (const key of enumerableKeys(keys)) {
    const text = key in actual ? undefined : attempt(() => actual.get(key));
    if (key in actual || typeof text === "string") found[key] = text ?? actual[key];
  }
  return found;
}

function* comparePair(
  wanted,
  actual,
  isStandIn,
) {
  const here = { wanted, actual };
  if (wanted instanceof HavingMatcher) {
    if (!isObject(actual)) return here;
    const { keys } = wanted, source = membersFor(keys, actual);
    return yield* compareKeys(keys, source, enumerableKeys(keys), (key) => key in source);
  }
  const test = matcherTestOf(wanted);
  if (test) return test(actual) ? undefined : here;
  if (wanted === actual) return undefined;
  const verdict = extraEquality?.(wanted, actual);
  if (verdict !== undefined) return verdict ? undefined : here;
  const node = stateOf(wanted);
  if (node) {
    if (node.otherDouble?.standsFor(node, actual)) return undefined;
    if (node === stateOf(actual) || isStandIn?.(node, actual)) return undefined;
    const [accepts, { results }] = [standInTest.get(node), node.options];
    if (accepts) return accepts(actual) ? undefined : here;
    return results && (yield* results.standsFor(node, stateOf(actual))) ? undefined : here;
  }
  if (!isObject(actual)) return here;

  const kind = comparableKind(wanted);
  if (!kind || kind !== comparableKind(actual)) return here;
  if (kind !== PLAIN_KIND && !sameClass(kind, wanted, actual)) return here;
  if (!(yield* sameContents(kind, wanted, actual))) return here;
  if (kind.keyless) return undefined;
  if (
    kind === INSTANCE_KIND && isEvent(wanted) &&
    (yield [eventPartsOf(wanted), eventPartsOf(actual)])
  ) return here;
  return (yield* compareFields(kind, wanted, actual)) ??
    (yield* comparePrivate(wanted, actual, isStandIn));
}

let derivedDepth = 0;

function readPrivateState(
  wanted,
  actual,
) {
  const { readers } = privateStateOf(wanted);
  if (!readers.length) return [];
  const stored = readers.filter(({ field }) => field).map((reader) => readWith(reader, wanted));
  const hasMatcher = objectsWithin([wanted, ...stored]).some(matcherTestOf);
  return readers.filter(({ field }) => field || !hasMatcher).flatMap((reader) => {
    const first = readWith(reader, wanted);
    if (first === UNREADABLE_STATE || (!reader.field && derivedDepth >= 2 && isObject(first))) {
      return [];
    }
    if (!reader.field && findDerivedMismatch(first, readWith(reader, wanted))) return [];
    return [[reader, first, readWith(reader, actual)]];
  });
}

function* comparePrivate(wanted, actual, isStandIn) {
  for (const [{ key, field }, first, other] of readPrivateState(wanted, actual)) {
    const inner = field ? yield [first, other] : findDerivedMismatch(first, other, isStandIn);
    if (inner) return { wanted, actual, key, inner };
  }
  return undefined;
}

function findDerivedMismatch(
  wanted,
  actual,
  isStandIn,
) {
  derivedDepth++;
  try {
    return findMismatch(wanted, actual, isStandIn);
  } finally {
    derivedDepth--;
  }
}

function unreadValue(owner, key) {
  const found = findProperty(owner, key) ?? {};
  return "value" in found ? found.value : new Labelled(() => "[Getter]");
}

function fieldsOf(kind, value) {
  if (kind !== ERROR_KIND) return enumerableKeys(value);
  const keys = ["name", "message", "cause", "errors"].filter((key) => key in value);
  return [...new Set([...keys, ...enumerableKeys(value)])].filter((key) => key !== "stack");
}

function* compareFields(kind, wanted, actual) {
  const here = { wanted, actual };
  const wantedKeys = fieldsOf(kind, wanted);
  const actualKeys = new Set(fieldsOf(kind, actual));
  const isOpen = isArray(wanted) && wanted.at(-1) === REST;
  if (isOpen) wantedKeys.splice(wantedKeys.indexOf(`${wanted.length - 1}`), 1);
  const found = yield* compareKeys(wanted, actual, wantedKeys, (key) => actualKeys.delete(key));
  if (found || isOpen) return found;
  for (const key of actualKeys) {
    return { ...here, key, inner: { wanted: ABSENT, actual: unreadValue(actual, key) } };
  }
  return kind === ARRAY_KIND && wanted["length"] !== actual["length"] ? here : undefined;
}

function* compareKeys(
  wanted,
  actual,
  keys,
  has,
) {
  const parts = keys.map((key) => [key, wanted[key]]);
  if (parts.some(([, part]) => part === REST)) misplacedRest();
  for (
    const [key, part] of [
      ...parts.filter(([, part]) => !isObject(part)),
      ...parts.filter(([, part]) => isObject(part)),
    ]
  ) {
    const inner = has(key) ? yield [part, actual[key]] : { wanted: part, actual: ABSENT };
    if (inner) return { wanted, actual, key, inner };
  }
  return undefined;
}

function* sameContents(kind, wanted, actual) {
  if (!kind.content) return true;
  let left, right;
  try {
    [left, right] = [kind.content(wanted), kind.content(actual)];
  } catch {
    return false;
  }
  if (left instanceof Uint8Array && right instanceof Uint8Array) return sameBytes(left, right);
  if (!kind.unordered || !isArray(left) || !isArray(right)) return !(yield [left, right]);
  if (left.length !== right.length) return false;
  const pairing = pairUp(left, right, fingerprint);
  let step = pairing.next();
  while (step.done !== true) step = pairing.next(!(yield step.value));
  return step.value.unpaired.length === 0;
}

function sameBytes(a, b) {
  return a.length === b.length && a.every((byte, i) => byte === b[i]);
}

function stateOfInstance(value) {
  const state = {};
  for (const key of Object.keys(value)) {
    defineProperty(state, key, getOwnPropertyDescriptor(value, key) ?? {});
  }
  for (const reader of privateStateOf(value).readers) {
    if (reader.field) state[reader.field] = readWith(reader, value);
  }
  return state;
}

function fingerprint(
  value,
  nameFor,
) {
  const parts = [value];
  let text = "";
  for (const part of parts) {
    if (!isObject(part)) text += `${String(part)},`;
    else if (stateOf(part) ? !nameFor : matcherTestOf(part)) return undefined;
    else if (
      !nameFor && !isArray(part) && !isPlain(part) && comparableKind(part) === INSTANCE_KIND
    ) {
      if (parts.length < 200) parts.push(stateOfInstance(part));
    } else if (stateOf(part) || !(isArray(part) || (isPlain(part) && !isReactElement(part)))) {
      text += `${nameFor?.(part)},`;
    } else if (parts.length < 200) {
      const keys = Object.keys(part).sort();
      text += `${keys}:`;
      for (const key of keys) parts.push(part[key]);
    }
  }
  effort.steps += parts.length;
  return text;
}

function findArgsMismatch(
  pattern,
  args,
  isStandIn,
) {
  for (let index = 0; index < pattern.length || index < args.length; index++) {
    const wanted = index < pattern.length ? pattern[index] : ABSENT;
    const actual = index < args.length ? args[index] : ABSENT;
    if (wanted === REST) return undefined;
    if (wanted === ABSENT || actual === ABSENT) return { wanted, actual };
    const found = findMismatch(wanted, actual, isStandIn);
    if (found) return found;
  }
  return undefined;
}

// ==== src/match/same_pattern.ts ====
// Tells whether a test has written the same wanted arguments twice, matchers and all.

function isSamePattern(a, b, depth = 20) {
  if (isSameValue(a, b)) return true;
  if (!isObject(a) || !isObject(b) || !depth) return false;
  if (!holdsMatcher([a, b])) return !findMismatch(a, b);
  const [node, other] = [stateOf(a), stateOf(b)];
  if (node || other) {
    if (!node || !other || !standInTest.get(node) || !standInTest.get(other)) return false;
    const wayTo = (node) => [node.parent?.proxy, resultArgs.get(node)];
    return node.key === other.key && isSamePattern(wayTo(node), wayTo(other), depth - 1);
  }
  if (getPrototypeOf(a) !== getPrototypeOf(b)) return false;
  if (a instanceof Wildcard && !(a instanceof HavingMatcher)) return Wildcard.areAlike(a, b);
  const textOfMatcher = (value) => asRunnerMatcher(value)?.text?.();
  if (textOfMatcher(a) !== textOfMatcher(b)) return false;
  if (a instanceof HavingMatcher || kindOf(a).unordered) {
    return isSamePattern(partsOf(a), partsOf(b), depth - 1);
  }
  const keys = enumerableKeys(a);
  return keys.length === enumerableKeys(b).length &&
    keys.every((key) =>
      hasOwn(b, key) && isSamePattern(ownValue(a, key), ownValue(b, key), depth - 1)
    );
}

// ==== src/match/fast_path.ts ====
// Matches small plain data, which most arguments are, without the general comparison. It must
// always agree with that, and gives `undefined` where it can't tell.

const ARRAY_PROTOTYPE = Array.prototype;

function isSimple(value, prototype) {
  try {
    return value[STATE_KEY] === undefined && Object.getPrototypeOf(value) === prototype &&
      isArray(value) === (prototype === ARRAY_PROTOTYPE);
  } catch {
    return false;
  }
}

function shapeOf(wanted, depth = 4) {
  if (typeof wanted !== "object" || !isObject(wanted)) return isObject(wanted) ? ABSENT : wanted;
  const prototype = isArray(wanted) ? ARRAY_PROTOTYPE : OBJECT_PROTOTYPE;
  if (
    !depth || !isSimple(wanted, prototype) || "asymmetricMatch" in wanted || "$$typeof" in wanted
  ) return ABSENT;
  if (Object.getOwnPropertySymbols(wanted).length) return ABSENT;
  const keys = Object.keys(wanted);
  const parts = Object.values(wanted);
  for (let i = 0; i < parts.length; i++) {
    if (isObject(parts[i]) && (parts[i] = shapeOf(parts[i], depth - 1)) === ABSENT) return ABSENT;
  }
  return {
    prototype,
    length: prototype === OBJECT_PROTOTYPE ? undefined : wanted["length"],
    keys,
    parts,
  };
}

function fitsShape(shape, given) {
  if (typeof shape !== "object" || shape === null) return isSameValue(shape, given);
  if (typeof given !== "object" || given === null) return false;
  const actual = given;
  const { prototype, length, keys, parts } = shape;
  if (!isSimple(actual, prototype)) return undefined;
  if (length !== undefined && actual["length"] !== length) return false;
  for (let i = 0; i < keys.length; i++) {
    const part = parts[i];
    const value = actual[keys[i]];
    const fits = typeof part === "object" ? fitsShape(part, value) : isSameValue(part, value);
    if (!fits) return fits;
  }
  const actualKeys = Object.keys(actual);
  if (actualKeys.length !== keys.length) return false;
  for (let i = 0; i < keys.length; i++) if (actualKeys[i] !== keys[i]) return undefined;
  return Object.getOwnPropertySymbols(actual).length ? undefined : true;
}

const isPlainData = (value) => shapeOf(value) !== ABSENT;

function isSamePlainData(wanted, actual) {
  const shape = shapeOf(wanted);
  return shape !== ABSENT && fitsShape(shape, actual) === true;
}

function argsTest(pattern) {
  const shapes = [];
  for (let i = 0; i < pattern.length; i++) shapes[i] = shapeOf(pattern[i]);
  const count = pattern[pattern.length - 1] === REST ? pattern.length - 1 : pattern.length;
  return (args) => {
    if (args.length < count || (args.length > count && count === pattern.length)) return false;
    for (let i = 0; i < count; i++) {
      const shape = shapes[i];
      const fits = shape === ABSENT ? undefined : fitsShape(shape, args[i]);
      if (!(fits ?? !findMismatch(pattern[i], args[i]))) return false;
    }
    return true;
  };
}

function argsMatch(pattern, args) {
  const first = pattern.length && args.length ? shapeOf(pattern[0]) : ABSENT;
  if (first !== ABSENT && fitsShape(first, args[0]) === false) return false;
  return !findArgsMismatch(pattern, args);
}

// ==== src/match/differences.ts ====
// Finds every difference between two values, as a tree. It asks the comparison which parts differ,
// so a diff can't disagree with a verdict.

const MAX_DIFFERENCES = 30;
const MAX_DIFF_STEPS = 200_000;

function ownRules(isStandIn) {
  const [shapes, known] = [new Map(), new Map()];
  return {
    matches(wanted, actual) {
      if (!isObject(wanted)) return isSameValue(wanted, actual);
      const shape = shapes.get(wanted) ?? shapes.set(wanted, shapeOf(wanted)).get(wanted);
      return (shape === ABSENT ? undefined : fitsShape(shape, actual)) ??
        !findMismatch(wanted, actual, isStandIn, known);
    },
  };
}

function leadsBack({ outer, budget }, wanted, actual) {
  const isOuter = wanted !== ABSENT && actual !== ABSENT && isObject(wanted) && isObject(actual) &&
    outer.some((pairs) => pairs.get(wanted) === actual);
  if (isOuter) budget.cycles++;
  return isOuter;
}

function matchesIn(search, wanted, actual) {
  if (wanted === ABSENT || actual === ABSENT) return false;
  effort.steps++;
  return leadsBack(search, wanted, actual) || !!attempt(() => search.matches(wanted, actual));
}

function mayOpen({ budget }) {
  if (budget.left <= 0) return false;
  budget.isCutShort ||= budget.opens-- <= 0 || effort.steps > budget.lastStep;
  return !budget.isCutShort;
}

function diffAll(search, pairs, fits = []) {
  const level = new Map(pairs.map(([wanted, actual]) => [wanted, actual]));
  const inner = { ...search, outer: [...search.outer, level] };
  effort.steps += pairs.length + 2;
  return pairs.map(([wanted, actual, label = "", step = ""], at) => {
    const diff = { wanted, actual, label, step, count: 0 };
    const isFine = at in fits
      ? fits[at] || leadsBack(search, wanted, actual)
      : matchesIn(search, wanted, actual);
    return isFine ? diff : explainPair(inner, diff);
  });
}

function explainPair(search, diff) {
  const [{ wanted, actual }, { budget }] = [diff, search], { cycles } = budget;
  const canOpen = wanted !== ABSENT && actual !== ABSENT && mayOpen(search);
  if (canOpen && search.outer.length > 16) return budget.left--, diffTooDeep(diff);
  const inside = canOpen ? attempt(() => diffInside(search, wanted, actual)) : undefined;
  const count = inside ? countDifferences(inside) : 0;
  if (count) return { ...diff, inside, count };
  if (inside && budget.cycles > cycles && search.outer.length > 1) return diff;
  budget.left--;
  return { ...diff, count: 1 };
}

function diffTooDeep(diff) {
  let [last, path] = [attempt(() => findMismatch(diff.wanted, diff.actual)), ""];
  for (; last?.inner; last = last.inner) path += showStep(last.key ?? "");
  const label = `${diff.label.replace(/: $/, "")}${clip(path, 60)}: `;
  return { ...diff, ...last, ...path && { label }, count: 1 };
}

const countDifferences = ({ parts, opens }) =>
  parts.reduce((sum, { count }) => sum + count, Number(opens[0] !== opens[1]));

function diffInside(search, wanted, actual) {
  if (typeof wanted === "string" && typeof actual === "string") {
    return diffText(search, wanted, actual);
  }
  if (!isObject(wanted) || !isObject(actual)) return undefined;
  const [node, other] = [stateOf(wanted), stateOf(actual)];
  const [args, otherArgs] = [node, other].map((one) => one && resultArgs.get(one));
  if (node && args && otherArgs && node.parent === other?.parent) {
    return diffArgs(search, nameOf(parentOf(node)), args, otherArgs);
  }
  const some = diffSomeKeys(search, wanted, actual);
  if (some || node || matcherTestOf(wanted)) return some;
  const [summary, otherSummary] = [wanted, actual].map((value) =>
    isEvent(value) ? eventPartsOf(value) : summaryOf(value)
  );
  if (summary || otherSummary) {
    if (!summary || !otherSummary) return undefined;
    const parts = diffFields(search, [PLAIN_KIND, summary], [PLAIN_KIND, otherSummary], false);
    return {
      parts,
      noun: "key",
      opens: [`${hostNameOf(wanted)} {`, `${hostNameOf(actual)} {`],
      close: "}",
    };
  }
  const [kind, otherKind] = [comparableKind(wanted), comparableKind(actual)];
  const isKeyed = (kind) =>
    kind === PLAIN_KIND || kind === INSTANCE_KIND || kind === ERROR_KIND;
  if (!kind || !otherKind || (kind !== otherKind && !(isKeyed(kind) && isKeyed(otherKind)))) {
    return undefined;
  }
  const isOneClass = kind === otherKind && (kind === PLAIN_KIND || sameClass(kind, wanted, actual));
  const [name, otherName] = [wanted, actual].map((value) =>
    isPlain(value) || className(value) === "Array" ? "" : `${className(value)} `
  );
  const named = (open) => [
    (isOneClass || search.isLoose ? otherName : name === otherName ? `another ${name}` : name) +
    open,
    otherName + open,
  ];
  if (isKeyed(kind)) {
    const parts = diffFields(search, [kind, wanted], [otherKind, actual], isOneClass);
    return { parts, noun: "key", opens: named("{"), close: "}" };
  }
  const list = diffList(search, kind, wanted, actual);
  return list && { ...list, opens: named("["), close: "]" };
}

const atKey = (
  key,
  wanted,
  actual,
) => [wanted, actual, `${showKey(key)}: `, showStep(key)];

function diffSomeKeys(
  search,
  wanted,
  actual,
) {
  const theirs = wanted instanceof Wildcard || stateOf(wanted)
    ? undefined
    : asRunnerMatcher(wanted)?.containing?.(actual);
  const keys = wanted instanceof HavingMatcher ? wanted.keys : theirs?.keys;
  if (!keys) return undefined;
  const rules = !theirs ? search.isLoose ? ownRules() : search : {
    isLoose: true,
    matches: (wanted, actual) =>
      isObject(wanted) && matcherTestOf(wanted)
        ? !findMismatch(wanted, actual)
        : theirs.equals(wanted, actual),
  };
  const source = theirs ? stateOf(actual)?.members ?? actual : membersFor(keys, actual);
  const inner = { ...search, isLoose: false, ...rules };
  const parts = diffAll(
    inner,
    enumerableKeys(keys).map((key) => atKey(key, keys[key], key in source ? source[key] : ABSENT)),
  );
  return { parts, noun: "key", opens: ["{", "{"], close: "}", note: "other keys may be there" };
}

function diffFields(
  search,
  [kind, wanted],
  [otherKind, actual],
  isOneClass,
) {
  const spare = new Set(fieldsOf(otherKind, actual));
  const parts = [
    ...fieldsOf(kind, wanted).map((key) =>
      atKey(key, wanted[key], spare.delete(key) ? actual[key] : ABSENT)
    ),
    ...[...spare].map((key) => atKey(key, ABSENT, unreadValue(actual, key))),
    ...(isOneClass ? readPrivateState(wanted, actual) : []).map(([{ key }, w, a]) =>
      atKey(key, w, a)
    ),
  ];
  const isForgiven = ([w, a]) =>
    !!search.isLoose && (w === ABSENT ? a : a === ABSENT ? w : null) === undefined;
  const repeatsClass = ([w, a, label]) =>
    kind === ERROR_KIND && label === "name: " && !search.isLoose && !isOneClass &&
    w === className(wanted) && a === className(actual);
  return diffAll(search, parts.filter((part) => !isForgiven(part) && !repeatsClass(part)));
}

const itemsOf = (list) =>
  Array.from(list, (value, at) => [value, at]);
const valueOfItem = (item) => item ? item[0] : ABSENT;

function distanceIn(search, wanted, actual) {
  if (!isObject(wanted) || typeof wanted === "function") return Infinity;
  if (effort.steps > search.budget.lastStep) return Infinity;
  const shallow = { ...search, budget: { ...search.budget, left: 0 } };
  const inside = attempt(() => diffInside(shallow, wanted, actual));
  const unequal = inside?.parts.filter(({ count }) => count).length ?? 0;
  return inside && unequal * 2 <= inside.parts.length + 1 ? unequal : Infinity;
}

function diffList(
  search,
  kind,
  wanted,
  actual,
) {
  const contentOf = (value) =>
    kind === ARRAY_KIND || (kind === BYTES_KIND && value.BYTES_PER_ELEMENT > 1)
      ? value
      : kind.content?.(value);
  const [left, right] = [contentOf(wanted), contentOf(actual)];
  if (left instanceof Uint8Array && right instanceof Uint8Array) {
    return diffBytes(search, left, right);
  }
  if (!isObject(left)) return undefined;
  if (isArray(left) && left.at(-1) === REST) {
    return { parts: diffByPosition(search, left, right), noun: "item" };
  }
  const [items, others] = [itemsOf(left), itemsOf(right)];
  const isMap = kind === KINDS_BY_TAG["Map"];
  const fits = ([w], [a]) =>
    isMap
      ? [0, 1].every((at) => matchesIn(search, w[at], a[at]))
      : matchesIn(search, w, a);
  const loosely = () =>
    pairLoosely(items, others, fits, ([value]) => fingerprint(value));
  const distance = ([w], [a]) =>
    !isMap
      ? distanceIn(search, w, a)
      : matchesIn(search, w[0], a[0])
      ? 0
      : Infinity;
  const aligned = kind.unordered ? loosely() : alignLists(items, others, fits);
  const joined = joinNearest(aligned, distance, !kind.unordered);
  const pairs = joined.map(({ wanted, actual }) => {
    const [w, a] = [valueOfItem(wanted), valueOfItem(actual)];
    if (!isMap) return [w, a, "", kind.unordered ? "" : `[${(actual ?? wanted)?.[1]}]`];
    const key = show(((actual ?? wanted))[0][0]);
    const [value, other] = [w, a].map((entry) => entry === ABSENT ? entry : entry[1]);
    return [value, other, `${key} => `, `.get(${key})`];
  });
  const parts = diffAll(search, pairs, joined.map(({ matches }) => matches));
  const isShuffled = kind === ARRAY_KIND && joined.some(({ matches }) => !matches) &&
    items.length === others.length &&
    items.length <= 1000 &&
    loosely().every(({ matches }) => matches);
  return {
    parts,
    noun: kind.unordered ? "entry" : "item",
    ...isShuffled && { note: "the same items, in another order" },
  };
}

function pairLoosely(
  wanted,
  actual,
  fits,
  fingerprintOf,
  groupOf,
) {
  const most = MAX_DIFFERENCES + 1;
  const { unpaired, spare } = runPairTests(
    pairUp(wanted, actual, fingerprintOf, groupOf, most),
    fits,
  );
  const untried = unpaired.length < most
    ? []
    : wanted.slice(wanted.indexOf(unpaired[most - 1]) + 1);
  const extra = spare.slice(0, untried.length ? most : Infinity)
    .filter((item) => !untried.some((other) => fits(other, item)));
  const left = new Set(spare);
  return [
    ...actual.filter((item) => !left.has(item)).map((item) => ({
      wanted: item,
      actual: item,
      matches: true,
    })),
    ...unpaired.map((wanted) => ({ wanted, matches: false })),
    ...extra.map((actual) => ({ actual, matches: false })),
  ];
}

function diffByPosition(search, wanted, actual) {
  const isOpen = wanted.at(-1) === REST;
  const length = isOpen ? wanted.length - 1 : Math.max(wanted.length, actual.length);
  const at = (list, index) =>
    index < list.length ? list[index] : ABSENT;
  const parts = diffAll(
    search,
    Array.from({ length }, (_, i) => [at(wanted, i), at(actual, i), "", `[${i}]`]),
  );
  return isOpen ? [...parts, ...diffAll(search, [[REST, REST]], [true])] : parts;
}

function diffArgs(
  search,
  name,
  wanted,
  actual,
) {
  const parts = diffByPosition(search, wanted, actual);
  return { parts, noun: "argument", opens: [`${name}(`, `${name}(`], close: ")" };
}

function diffText(search, wanted, actual) {
  const [lines, others] = [wanted, actual].map((text) => itemsOf(text.split("\n")));
  if (Math.max(lines.length, others.length) < 3 && wanted.length + actual.length < 80) {
    return undefined;
  }
  if (lines.length === 1 && others.length === 1) return undefined;
  const aligned = joinNearest(
    alignLists(lines, others, ([w], [a]) => w === a),
    () => Infinity,
    true,
  );
  const width = `${Math.max(lines.length, others.length)}`.length;
  const pairs = aligned.map(({ wanted, actual }) => {
    const label = `${`${((actual ?? wanted))[1] + 1}`.padStart(width)} | `;
    return [valueOfItem(wanted), valueOfItem(actual), label];
  });
  const parts = diffAll(search, pairs, aligned.map(({ matches }) => matches));
  return { parts, noun: "line", opens: ["`", "`"], close: "`" };
}

function diffBytes(
  search,
  wanted,
  actual,
) {
  const hex = (n, digits = 2) => n.toString(16).padStart(digits, "0");
  const parts = [];
  for (let at = 0; at < wanted.length || at < actual.length; at += 16) {
    const rows = [wanted, actual].map((bytes) => bytes.subarray(at, at + 16));
    const [w, a] = rows.map((row) =>
      row.length ? new Labelled(() => Array.from(row, (byte) => hex(byte)).join(" ")) : ABSENT
    );
    const count = Number(!sameBytes(...rows));
    parts.push({ wanted: w, actual: a, label: `${hex(at, 4)} | `, step: "", count });
    if ((search.budget.left -= count) < -MAX_DIFFERENCES) break;
  }
  const sizes = wanted.length === actual.length ? "" : `, not ${wanted.length}`;
  return { parts, noun: "row", note: plural(actual.length, "byte") + sizes };
}

function findDifferences(
  rules,
  name,
  pattern,
  args,
  most = 200,
) {
  const budget = {
    left: most,
    opens: 20_000,
    lastStep: effort.steps + MAX_DIFF_STEPS,
    isCutShort: false,
    cycles: 0,
  };
  const inside = diffArgs({ ...rules, outer: [], budget }, name, pattern, args);
  const [count, { isCutShort }] = [countDifferences(inside), budget];
  return { wanted: pattern, actual: args, label: "", step: "", inside, count, isCutShort };
}

// ==== src/match/distance.ts ====
// Measures how far a call is from a pattern, to find the nearest.

function distanceFromPattern(diff) {
  const sizeOf = (value) =>
    objectsWithin([value]).flatMap(partsOf).filter((part) => !isObject(part)).length;
  return diff.inside.parts.reduce(
    (sum, { count, inside, wanted }) => sum + (count && !inside ? sizeOf(wanted) || 1 : count),
    spellingDistance(diff),
  );
}

const spellingDistance = (diff) => 1 - 1 / (1 + lettersApart(diff));

function lettersApart({ wanted, actual, count, inside }) {
  if (!count) return 0;
  if (inside) return inside.parts.reduce((sum, part) => sum + lettersApart(part), 0);
  if (typeof wanted !== "string" || typeof actual !== "string") return 40;
  const [left, right] = unlikeMiddles(wanted, actual);
  return editDistance(left.slice(0, 40), right.slice(0, 40));
}

function unlikeMiddles(wanted, actual) {
  const most = Math.min(wanted.length, actual.length);
  let [start, end] = [0, 0];
  while (start < most && wanted[start] === actual[start]) start++;
  while (start + end < most && wanted.at(-1 - end) === actual.at(-1 - end)) end++;
  return [
    wanted.slice(start, wanted.length - end),
    actual.slice(start, actual.length - end),
    start,
  ];
}

const EQUAL_RUN = 30;

function laterPlacesIn(wanted, actual) {
  const [left, right, start] = unlikeMiddles(wanted, actual), places = [];
  for (let w = 0, a = 0, skipped = 0; w + EQUAL_RUN <= left.length && skipped < 2000;) {
    const found = right.slice(a, a + 2000).indexOf(left.slice(w, w + EQUAL_RUN));
    if (found < 0) {
      [w, skipped] = [w + 1, skipped + 1];
      continue;
    }
    for (a += found; w < left.length && left[w] === right[a]; w++) a++;
    if (places.push([start + w - EQUAL_RUN, start + a - EQUAL_RUN]) > MAX_DIFFERENCES) break;
    skipped = 0;
  }
  return places;
}

// ==== src/match/diff_lines.ts ====
// Turns differences into lines of text. Each starts with `-` for wanted, `+` for got, or a space.

function excerptsAroundDifference(
  wanted,
  actual,
  print,
) {
  let shared = 0;
  while (shared < wanted.length && wanted[shared] === actual[shared]) shared++;
  const start = shared > 70 ? shared - 30 : 0;
  const looksAlike = wanted.normalize("NFKC") === actual.normalize("NFKC");
  const spell = (text) =>
    looksAlike ? text.replace(/[^ -~]/gu, escapeCharacter) : text;
  const cut = (text, end) =>
    spell(print((start ? "…" : "") + text.slice(start, end)));
  const [left, right] = [wanted, actual].map((text) =>
    text.length > start + 130 ? `${cut(text, start + 120)}…` : cut(text, Infinity)
  );
  let column = 0;
  while (column < left.length && left?.[column] === right?.[column]) column++;
  return [left, right, column];
}

const quoted = (text) => escapeInvisible(JSON.stringify(text));

const bareLine = (line) =>
  escapeInvisible(line).replace(/(?<! ) +$/, (spaces) => "·".repeat(spaces.length)) ||
  "(empty line)";

function sidesOf(
  { wanted, actual },
  noun,
) {
  const print = noun === "line" ? bareLine : quoted;
  const isUrl = (value) =>
    isObject(value) && kindOf(value) === KINDS_BY_TAG["URL"];
  const isTextual = noun === "row"
    ? wanted !== ABSENT && actual !== ABSENT
    : isUrl(wanted) && isUrl(actual);
  if (isTextual && `${wanted}` !== `${actual}`) {
    return excerptsAroundDifference(`${wanted}`, `${actual}`, escapeInvisible);
  }
  if (typeof wanted === "string" && typeof actual === "string") {
    return excerptsAroundDifference(wanted, actual, print);
  }
  const side = (value) =>
    noun === "line" && typeof value === "string" ? bareLine(clip(value)) : clip(show(value));
  const sides = [side(wanted), side(actual)];
  if (sides[0] !== sides[1]) return sides;
  const [left = "", right = ""] = [wanted, actual].map((value) =>
    typeof value === "function" && !stateOf(value)
      ? Function.prototype.toString.call(value).replace(/\s+/g, " ")
      : show(value, { ...BRIEF, depth: 20, items: 1000, values: 10_000 })
  );
  return left === right ? sides : excerptsAroundDifference(left, right, escapeInvisible);
}

const PRINT_ALIKE = "they print alike, but are not the same";

function changedLines(
  diff,
  indent,
  end,
  noun,
) {
  const [wanted, actual, column] = sidesOf(diff, noun);
  const start = indent + diff.label;
  const lines = diff.wanted === ABSENT ? [] : [`- ${start}${wanted}${end}`];
  if (diff.actual !== ABSENT) lines.push(`+ ${start}${actual}${end}`);
  if (wanted === actual) lines.push(`  ${indent}// ${PRINT_ALIKE}`);
  else if (column !== undefined && wanted.length > 24) {
    lines.push(`${" ".repeat(2 + start.length + column)}^`);
  }
  return lines;
}

function linesForEachPlace(
  diff,
  indent,
  end,
  noun,
) {
  const { wanted, actual } = diff;
  const isLong = typeof wanted === "string" && typeof actual === "string" &&
    Math.max(wanted.length, actual.length) > 130;
  const later = (isLong ? laterPlacesIn(wanted, actual) : []).map(([w, a]) => ({
    ...diff,
    wanted: `…${wanted.slice(w)}`,
    actual: `…${actual.slice(a)}`,
  }));
  const lines = [diff, ...later.slice(0, MAX_DIFFERENCES - 1)].flatMap((place) =>
    changedLines(place, indent, end, noun)
  );
  return later.length < MAX_DIFFERENCES ? lines : [...lines, `  ${indent}… and more places`];
}

function equalLine({ wanted, actual, label }, noun) {
  if (noun === "line") return label + clip(escapeInvisible(clip(actual)), 100);
  const shown = wanted instanceof Wildcard && !(wanted instanceof HavingMatcher) ? wanted : actual;
  const text = show(shown, { ...BRIEF, depth: 2, items: 5 });
  return label + (text.length > 70 ? `${text.slice(0, 66)}…${text.slice(-2)}` : text);
}

function foldEqualRuns(
  items,
  differs,
  context,
) {
  const shown = [];
  for (let at = 0; at < items.length; at++) {
    const from = at;
    while (at < items.length && !differs(items[at])) at++;
    const [before, after] = [from > 0 ? context : 0, at < items.length ? context : 0];
    const hidden = at - from - before - after;
    if (hidden < 2) shown.push(...items.slice(from, at));
    else shown.push(...items.slice(from, from + before), hidden, ...items.slice(at - after, at));
    if (at < items.length) shown.push(items[at]);
  }
  return shown;
}

const CUT_SHORT = "The search for differences was cut short, so this may not show them all.";

function diffLines(
  diff,
  room = { left: MAX_DIFFERENCES },
  indent = "",
  end = "",
  outer,
) {
  if (diff.isCutShort) return [...diffLines({ ...diff, isCutShort: false }, room), CUT_SHORT];
  const { inside, label, step } = diff;
  if (!inside) return room.left--, linesForEachPlace(diff, indent, end, outer?.noun);
  const { parts, noun, opens: [wanted, actual], close } = inside;
  const [only] = parts;
  if (noun === "argument" && parts.length === 1 && only?.inside) {
    return diffLines({ ...only, label: label + actual }, room, indent, close + end);
  }
  const place = outer?.noun === "item" && outer.parts.length > 3 ? step : "";
  const notes = [place, inside.note].filter(Boolean).join(", ");
  const open = (mark, text) =>
    `${mark} ${indent}${label}${text}${notes && ` // ${notes}`}`;
  const lines = wanted === actual ? [open(" ", actual)] : [open("-", wanted), open("+", actual)];
  const [inner, comma] = [`${indent}  `, noun === "line" || noun === "row" ? "" : ","];
  const context = noun === "argument" ? 10 : noun === "line" ? 2 : noun === "entry" ? 0 : 1;
  for (const part of foldEqualRuns(parts, ({ count }) => count > 0, context)) {
    if (room.left <= 0 && typeof part !== "number" && part.count) {
      lines.push(`  ${inner}… and more differences, after the first ${MAX_DIFFERENCES}`);
      break;
    }
    if (typeof part === "number") {
      lines.push(`  ${inner}… ${part} equal ${noun === "entry" ? "entrie" : noun}s`);
    } else if (!part.count) lines.push(`  ${inner}${equalLine(part, noun)}${comma}`);
    else lines.push(...diffLines(part, room, inner, comma, inside));
  }
  return [...lines, `  ${indent}${close}${end}`];
}

function firstDifference(
  { inside },
) {
  const { parts } = inside;
  const index = parts.findIndex(({ count }) => count);
  let [found, path, noun] = [parts[index], "", "argument"];
  for (let next; (next = found.inside?.parts.find(({ count }) => count)); found = next) {
    [path, noun] = [path + next.step, found.inside.noun];
  }
  return [index + 1, clip(path, 80), found, noun];
}

function shortDifference(call, what) {
  if (call.count !== 1) return undefined;
  const [argument, path, found, noun] = firstDifference(call);
  const [wanted, actual, column] = sidesOf(found);
  const isShort = (args) => /^[^…]{0,80}$/.test(showArgs(args));
  const isPlainToSee = !found.inside &&
    (noun === "argument" || noun === "key" || noun === "item") &&
    (column === undefined || wanted.length + actual.length < 60);
  if (!isPlainToSee || (noun !== "argument" && !(isShort(call.wanted) && isShort(call.actual)))) {
    return undefined;
  }
  const place = `${what ?? `Argument ${argument}`} differs${path && ` at ${path}`}`;
  return `${place}: wanted ${wanted}, got ${actual}${wanted === actual ? ` (${PRINT_ALIKE})` : ""}`;
}

function messageOf(lines) {
  const colours = lines.length > 0 && wantsColour()
    ? tableOf({ "- ": 32, "+ ": 31 })
    : new Table();
  const shown = lines.length > 300 ? [...lines.slice(0, 290), "  …", ...lines.slice(-9)] : lines;
  return shown.map((line) => {
    const colour = colours[line.slice(0, 2)];
    return colour ? `\x1b[${colour}m${clip(line, 500)}\x1b[39m` : clip(line, 500);
  }).join("\n");
}

// ==== src/record/events.ts ====
// Records what is done to a dingus. Each dingus keeps its own list, numbered from one clock, and
// wider views are merged when asked for. So recording costs the same at any depth.

const MAX_EVENTS = 5_000_000;

const settings = { current: { locations: false } };

const PENDING = Symbol("pending");
class Thrown {
  error;
  constructor(error) {
    this.error = error;
  }
}

function refuseEndlessLoop(node, symptom, loop) {
  const message = () =>
    `${clip(printedName(node), 100)} ${symptom}. The likely cause is a loop such as ` +
    `\`${loop}\`, which never ends because a dingus is truthy. Give it a falsy value to stop at.`;
  refuseUse(node, message, () => RangeError);
}

function newEvent(
  node,
  kind,
  args,
  thisOrKey,
) {
  const root = node.root.root === node.root ? node.root : rootOf(node);
  const { size } = root;
  if (size >= MAX_EVENTS) {
    refuseEndlessLoop(node, "is in a tree with 5,000,000 recorded events", "while (cursor.next())");
  }
  watchers.beforeEvent?.();
  root.size = size + 1;
  if (node.options.copyArgs) args = copyArguments(args);
  const event = { order: ++clock.now, kind, args, thisOrKey, outcome: PENDING };
  if (settings.current.locations) event.trace = captureStack();
  watchers.onEvent?.(node, event);
  return event;
}

function recordAccess(
  node,
  kind,
  key,
  args = [],
) {
  node.accesses = append(node.accesses, newEvent(node, kind, args, key));
}

function forgetEvents(root, last) {
  for (const node of descendants(root)) {
    const tree = rootOf(node);
    const keep = (events) => {
      const kept = events?.filter(({ order }) => order <= last);
      tree.size = Math.max(0, tree.size - (events?.length ?? 0) + (kept?.length ?? 0));
      return kept?.length ? kept : undefined;
    };
    [node.calls, node.accesses] = [keep(node.calls), keep(node.accesses)];
  }
  clock.rewrites++;
}

function withoutRecording(node, read) {
  const since = clock.now;
  const value = read();
  if (node && clock.now !== since) forgetEvents(node, since);
  return value;
}

const kindShown = ({ kind }) =>
  kind === "forwarded" ? "call" : kind;
const isCall = (event) =>
  kindShown(event) === "call" || event.kind === "new";

// ==== src/record/recorded_call.ts ====
// A recorded call as users see it. Snapshots hold its class name and its keys.

class RecordedCall {
  name;
  args;
  returnValue;
  thisValue;
  isNew;
  threw = false;
  error;
  #order;

  constructor(name, event) {
    this.#order = event.order;
    this.name = name;
    this.args = event.args;
    this.thisValue = event.thisOrKey;
    this.isNew = event.kind === "new";
    this.settle(event);
  }
  settle({ outcome, thisOrKey }) {
    this.thisValue = thisOrKey;
    this.threw = outcome instanceof Thrown;
    if (outcome instanceof Thrown) this.error = outcome.error;
    else if (outcome !== PENDING) this.returnValue = outcome;
    setPrototypeOf(this, this.threw ? RecordedCall.prototype : CALL_THAT_RETURNED);
  }
  get self() {
    return this.thisValue;
  }
  *[Symbol.iterator]() {
    yield this.name;
    yield this.args;
    yield this.returnValue;
  }
  static orderOf(call) {
    return #order in call ? call.#order : undefined;
  }
}

setPrototypeOf(
  RecordedCall.prototype,
  new Proxy({}, {
    get: (blank, key, call) =>
      key === "order" ? RecordedCall.orderOf(call) : getFrom(blank, key, call),
    has: (blank, key) => key === "order" || key in blank,
    getOwnPropertyDescriptor: (_, key) =>
      key === "order" ? dataProperty(undefined, false) : undefined,
  }),
);

const CALL_THAT_RETURNED = createObject(RecordedCall.prototype, {
  returned: {
    get() {
      return this.returnValue;
    },
  },
});

function recordedCallOf(name, event) {
  return (event.views ??= new Table())[name] ??= new RecordedCall(name, event);
}

function updateRecordedCalls(event, views) {
  const names = ownKeys(views);
  for (let i = 0; i < names.length; i++) {
    (views[names[i]]).settle(event);
  }
}

// ==== src/record/history.ts ====
// `Dingus.history`: all that was done to a tree of dinguses, in order, as data and as lines of
// code.

function eventsInOrder(places) {
  const steps = [];
  for (const [node, place] of places) {
    for (const event of node.calls ?? []) steps.push({ event, node, place });
    for (const event of node.accesses ?? []) steps.push({ event, node, place });
  }
  return steps.sort((a, b) => a.event.order - b.event.order);
}

function showEvent(
  name,
  event,
  detail = BRIEF,
  node,
) {
  const { kind, args, thisOrKey } = event;
  if (kind === "new") {
    const holdsCall = name.includes(!node || sharesResult(node) ? "()" : "(");
    return `new ${holdsCall ? `(${name})` : name}${showArgs(args, detail)}`;
  }
  if (isCall(event)) return name + showArgs(args, detail);
  if (kind === "has") return `${show(thisOrKey, detail)} in ${name}`;
  const member = name + showStep(thisOrKey);
  if (kind === "set") return `${member} = ${show(args[0], detail)}`;
  return kind === "delete" ? `delete ${member}` : member;
}

function showLocation({ trace }) {
  const caller = trace && findCallerIn(trace);
  return caller ? `  at ${caller}` : "";
}

function historyOf(root) {
  if (root.otherDouble) return root.otherDouble.history();
  const name = nameOf(root, true);
  const places = mapTree(root, { path: "", name }, extend);
  function extend(from, key, node) {
    const step = showStepTo(key, node, true);
    return { path: from.path ? from.path + step : step.replace(/^\./, ""), name: from.name + step };
  }
  const steps = eventsInOrder(places);
  const entries = steps.map(({ event, place, node }) => {
    const { path } = isCall(event) ? place : extend(place, event.thisOrKey, node);
    return { kind: kindShown(event), path, args: event.args };
  });
  const print = () =>
    steps.map(({ event, place, node }) => showEvent(place.name, event, FULL, node)).join("\n");
  return withMethods(entries, { toString: () => unpatched(print) });
}

// ==== src/record/tree.ts ====
// Makes dinguses, and links each to its parent: `db.find` is a child of `db`, and `db.find()` of
// that.

const MAX_DEPTH = 100_000;
const MAX_MEMBERS = 1_000_000;

const proxyHandler = {};

let unnamedCount = 0;

const ReturnsItsArgument = function (target) {
  return target;
};

class ProxyTarget extends ReturnsItsArgument {
  #node;
  constructor(target, node) {
    super(target);
    this.#node = node;
  }
  static state(target) {
    return target.#node;
  }
}

function inspectDingus() {
  return printedName(stateOf(this) ?? ProxyTarget.state(this));
}

function newState(callable, given) {
  "use strict";
  const node = given ?? new State();
  const target = !callable ? {} : function (...args) {
    return proxyHandler.call(node, this, args);
  };
  target[INSPECT_CUSTOM] = inspectDingus;
  node.target = target;
  node.proxy = new Proxy(new ProxyTarget(target, node), proxyHandler);
  return node;
}

function nameRoot(node, name) {
  node.adoptable = name === undefined;
  node.label = name ?? ++unnamedCount;
  watchers.onNewRoot?.(node);
  return node;
}

const newRoot = (name, callable = true) =>
  nameRoot(newState(callable), name);

function newChild(parent, key, callable = true) {
  if (parent.depth >= MAX_DEPTH) {
    refuseEndlessLoop(
      parent,
      "is nested 100,000 levels deep",
      "while (node.parent) node = node.parent",
    );
  }
  if (parent.edges !== undefined && parent.edges.length >= MAX_MEMBERS) {
    refuseEndlessLoop(parent, "has 1,000,000 members", "while (rows[i]) i++");
  }
  const node = newState(callable);
  node.parent = parent;
  node.key = key;
  node.depth = parent.depth + 1;
  node.root = parent.root;
  node.options = parent.options;
  if (parent.behavior?.isInherited) node.behavior = parent.behavior;
  parent.edges = append(parent.edges, node);
  return node;
}

function makeChildOf(parent, key, child) {
  const root = rootOf(parent);
  root.size += child.size;
  child.root = root;
  child.parent = parent;
  child.key = key;
  child.adoptable = false;
  parent.edges = append(parent.edges, child);
  if (child.size) clock.rewrites++;
  const { copyArgs, reads, results } = parent.options;
  if (!copyArgs && !reads && !results) return;
  unpatched(() => {
    for (const node of descendants(child)) {
      if (copyArgs) setOptions(node, { copyArgs });
      if (reads) setOptions(node, { reads });
      if (results && !node.result && sharesResult(node)) setOptions(node, { results });
    }
  });
}

const outsideMembersOf = perDingus(() => []);
const plainFunctionKeysOf = perRecord(() => new Table());

function adopt(parent, key, value) {
  const child = stateOf(value);
  if (child?.adoptable && rootOf(parent) !== child) makeChildOf(parent, key, child);
  else if (child) addOutsideMember(parent, key, child);
}

function addOutsideMember(parent, key, node) {
  const members = outsideMembersOf(parent);
  const last = members[members.length - 1];
  if (last?.node === node && last.key === key && last.until === Infinity) return;
  append(members, { key, node, since: clock.now, until: Infinity });
}

function endMembership(parent, key, value) {
  for (const member of outsideMembersOf(parent)) {
    if (member.key === key && member.node === stateOf(value) && member.until === Infinity) {
      member.until = clock.now;
    }
  }
}

function noteGivenMember(parent, key, value) {
  const node = stateOf(value);
  if (node) addOutsideMember(parent, key, node);
  else if (typeof value === "function") plainFunctionKeysOf(parent)[key] = true;
  return value;
}

// ==== src/record/members.ts ====
// Stores the members of a dingus: those that were assigned, and the children that it has made.

const memberWatchers = slot();

function tellWatchers(node) {
  const listening = memberWatchers.get(node);
  if (listening) unpatched(() => listening.forEach((hear) => hear()));
}

function watchMembers(node, hear) {
  memberWatchers.set(node, append(memberWatchers.get(node), hear));
  unpatched(hear);
}

function putValue(node, key, value) {
  if (node.members === NO_MEMBERS) node.members = new Table();
  node.members[key] = value;
  if (node.described) delete node.described[key];
  tellWatchers(node);
}

function putMember(node, key, descriptor) {
  if (descriptor?.configurable === false && !defineProperty(node.target, key, descriptor)) {
    return false;
  }
  const isPlainValue = descriptor?.writable && descriptor.enumerable && descriptor.configurable;
  putValue(node, key, isPlainValue ? descriptor.value : undefined);
  if (!descriptor) delete node.members[key];
  else if (!isPlainValue) (node.described ??= new Table())[key] = descriptor;
  tellWatchers(node);
  return true;
}

function ownMember(node, key) {
  if (!(key in node.members)) return undefined;
  return node.described?.[key] ?? dataProperty(node.members[key]);
}

function hasRealMember(node, key) {
  return key in node.members || (node.memberSource !== undefined && node.memberSource.has(key));
}

function addChild(node, key, callable = true) {
  const child = node.hidden?.[key] ?? newChild(node, key, callable);
  if (node.members === NO_MEMBERS) node.members = new Table();
  node.members[key] = child.proxy;
  return child;
}

function hiddenChild(node, key) {
  return (node.hidden ??= new Table())[key] ??= newChild(node, key);
}

function inheritsFromDingus(receiver, node) {
  return receiver !== node.proxy && inherits(receiver, node.proxy);
}

function attachChild(parent, key, child) {
  if (descendants(child).includes(parent)) {
    refuse(() => `Cannot attach ${printedName(child)} to itself or to its own descendant.`);
  }
  const isResult = key === "returnValue" && !hasRealMember(parent, key);
  if (!isResult) parent.memberSource?.checkAllowed?.(parent, key);
  const place = isResult ? RESULT_KEY : key;
  if (!child.parent) makeChildOf(parent, place, child);
  else if (!parent.edges?.some((edge) => edge.node === child && edge.key === place)) {
    parent.edges = append(parent.edges, { key: place, node: child });
  }
  clock.rewrites++;
  if (isResult) putFixedValue(parent, child.proxy);
  else putValue(parent, key, child.proxy);
}

const OWN_STORE = {
  set(node, key, value) {
    const described = node.described?.[key];
    if (described?.set) apply(described.set, node.proxy, [value]);
    else if (!described) putValue(node, key, value);
    else return !!described.writable && putMember(node, key, { ...described, value });
    return true;
  },
  defineProperty(node, key, change) {
    const scratch = {};
    defineProperty(scratch, key, ownMember(node, key) ?? { configurable: true });
    if (!defineProperty(scratch, key, change)) return false;
    adopt(node, key, change.value);
    return putMember(node, key, getOwnPropertyDescriptor(scratch, key));
  },
  deleteProperty(node, key) {
    putMember(node, key, undefined);
    (node.described ??= new Table())[key] = null;
    return true;
  },
  getOwnPropertyDescriptor: ownMember,
  ownKeys: (node) => ownKeys(node.members),
};

const storeOf = (node, key) =>
  key in node.members ? OWN_STORE : node.memberSource?.store ?? OWN_STORE;

// ==== src/record/results.ts ====
// The dingus that a call gives when the test has set no answer.

const newResult = (node) =>
  node.memberSource?.result?.(node) ?? newChild(node, RESULT_KEY);

function defaultResult(node) {
  return node.result ??= newResult(node);
}

function resultFor(node, args) {
  const { results } = node.options;
  return results ? results.resultFor(node, args) : defaultResult(node);
}

// ==== src/record/effects.ts ====
// Makes the answers that run code for each call: a function, an error or a list of results.

function isErrorClass(value) {
  if (typeof value !== "function" || stateOf(value)) return false;
  for (let at = ownValue(value, "prototype"); isObject(at); at = getPrototypeOf(at)) {
    const maker = ownValue(at, "constructor");
    if (ownValue(maker, "name") === "Error" && unpatched(() => isNative(maker))) return true;
    if (at === NativeError.prototype) return true;
  }
  return false;
}

const isThrowable = (value) =>
  isErrorClass(value) || (isObject(value) && unpatched(() => kindOf(value)) === ERROR_KIND);

function raise(error) {
  throw isErrorClass(error) ? new error() : error;
}

const throwing = (error) => ({ kind: "code", run: () => raise(error) });

function running(code) {
  return unpatched(() => {
    const isClass = isClassSyntax(code);
    return {
      kind: "code",
      run: ({ self, args }) => isClass ? construct(code, args) : apply(code, self, args),
      given: code,
      mayFallBack: tagOf(code) === "AsyncFunction" || spellsDefault(code),
    };
  });
}

function givingItems(given) {
  const items = isArray(given) ? given : [];
  const source = isArray(given) ? undefined : given[ITERATOR]();
  function run({ node }) {
    const { used = 0 } = this;
    const next = used < items.length ? undefined : source?.next();
    if (next && !next.done) append(items, next.value);
    if (used < items.length) {
      if ((this.used = used + 1) === items.length) closeFault(this.fault);
      return isThrowable(items[used]) ? raise(items[used]) : items[used];
    }
    const message = () =>
      `The sideEffect of ${printedName(node)} ran out after ${plural(items.length, "item")}. ` +
      "Give it one item for each call.";
    refuseUse(node, message, () => Error);
  }
  return { kind: "code", run, given };
}

function answerOfSideEffect(node, given) {
  if (isThrowable(given)) return { ...throwing(given), given };
  if (typeof given === "function") return running(given);
  if (isObject(given) && typeof given[ITERATOR] === "function") return givingItems(given);
  refuse(() =>
    `Cannot use ${clip(show(given))} as the sideEffect of ${printedName(node)}: it takes a ` +
    "function, an Error or an iterable. For a fixed result, set returnValue."
  );
}

// ==== src/record/verbs.ts ====
// The verbs, such as `returns` and `rejects`, each of which makes an answer from its arguments.

const giving = (value) => ({ kind: "value", value });

function callBack({ node, args }, given) {
  for (let at = args.length - 1; at >= 0; at--) {
    if (typeof args[at] === "function") return apply(args[at], undefined, given);
  }
  refuseUse(
    node,
    () =>
      `${printedName(node)} is set to call back, but got no function in ${clip(showArgs(args))}. ` +
      "For a call with no callback, use returns() or resolves().",
  );
}

const VERBS = tableOf({
  returns: { count: 1, make: giving },
  resolves: { count: 1, make: giving, isPromised: true },
  throws: { count: 1, make: throwing },
  rejects: { count: 1, make: throwing, isPromised: true },
  runs: {
    count: 1,
    make(code) {
      if (typeof code === "function") return running(code);
      refuse(() =>
        `runs() needs a function, but got ${clip(show(code))}. For a value, use returns().`
      );
    },
  },
  callsBack: {
    count: Infinity,
    make: (...given) => ({ kind: "code", run: (call) => callBack(call, given) }),
  },
});

function answerOfVerb(verb, args) {
  const { count, make, isPromised } = VERBS[verb];
  checkCount(`${verb}()`, args, count, false);
  return Object.assign(make(...args), { verb, isPromised });
}

// ==== src/record/usage.ts ====
// Notes which rules are set up and used, and which calls miss them all, for `Dingus.verify`.

const usageOf = perRule(
  () => ({}),
  (usage) => ({ ...usage, fault: copyFault(usage.fault) }),
);

const isResultTaken = slot();

const isWhenRule = (rule) =>
  !rule.isOnce && (!rule.isBlank || !!usageOf(rule).hasQueued) && !usageOf(rule).isOnlyChecked;

const holdsAnswers = (root) =>
  descendants(root).some((node) => hasAnswer(node) || node.rules?.some(isWhenRule));

const unmatchedCallsOf = perRecord(() => []);

const wouldMatch = (rule, args) =>
  !!attempt(() => argsMatch(rule.args, args));

function requireUse(node, rule) {
  const usage = usageOf(rule);
  if (usage.isOptional || usage.isMatched) return;
  usage.fault ??= openFault(node, rule.isOnce ? "once" : "rule", rule.args);
}

function markMatched(usage) {
  usage.isMatched = true;
  closeFault(usage.fault);
}

const holdsPredicate = (args) =>
  !isPlainData(args) &&
  objectsWithin(args).some((part) =>
    part instanceof Wildcard ? Wildcard.isPredicate(part) : matcherTestOf(part)
  );

function notePassedOver(rule, args) {
  const usage = usageOf(rule), { fault } = usage;
  if (!holdsPredicate(rule.args)) return wouldMatch(rule, args) ? markMatched(usage) : undefined;
  if (!fault) return;
  const pattern = { args: rule.args };
  const count = (fault.excuses ??= []).push(() => wouldMatch(pattern, args));
  if (count > 100 || (fault.period === faultLog.period && !fault.period.listed[fault.id])) {
    markMatched(usage);
  }
}

function noteRulesUsed(node, asked, args) {
  let isPassedOver = false;
  for (const rule of node.rules ?? []) {
    const usage = usageOf(rule);
    if (asked.includes(rule)) {
      markMatched(usage);
      usage.wasAsked = true;
      if (usage.queued) usage.queued.queue.used++;
      const code = codeOf(rule);
      if (code && code.run === usage.items) code.fault ??= openFault(node, "items");
      isPassedOver ||= !rule.isOnce;
    } else if (
      !rule.isOnce && !usage.isMatched &&
      (rule.isBlank ? rule.result : isPassedOver && (usage.fault || rule.result))
    ) notePassedOver(rule, args);
  }
}

const isTakenByVerifyAll = ({ isOpen, period, reportedAt = Infinity }) =>
  isOpen && (period.isReported || reportedAt < faultLog.verifiedAt);

function isLeftOver(rule) {
  const fault = rule.isOnce && usageOf(rule).fault;
  return !!fault && isTakenByVerifyAll(fault);
}

function hasStandingAnswer(node, args) {
  const { behavior } = node;
  const hasOwnBehavior = !behavior?.isInherited && !!(behavior?.answer || behavior?.result);
  if (hasAnswer(node) || node.answer?.verb || isResultTaken.get(node) || hasOwnBehavior) {
    return true;
  }
  return [node.result, sharesResult(node) ? undefined : resultFor(node, args)]
    .some((result) => result && holdsAnswers(result));
}

function noteIfUnmatched(node, event) {
  const { rules = [] } = node;
  const covering = rules.find((rule) =>
    rule.isBlank && (rule.result || usageOf(rule).hasSetUp || usageOf(rule).hasQueued) &&
    wouldMatch(rule, event.args)
  );
  if (covering) return void (usageOf(covering).wasAsked = true);
  if (!rules.some(isWhenRule) || hasStandingAnswer(node, event.args)) return;
  event.fault = openFault(node, "call", event.args);
  unmatchedCallsOf(node).push(event);
}

const holdsData = (node) =>
  ownKeys(node.members).some((key) => stateOf(node.members[key])?.parent !== node);

function noteRuleChecked(node, rule, result) {
  const usage = usageOf(rule);
  usage.isChecked = true;
  const isBare = fixedValueOf(rule) === result.proxy && !rule.answer?.verb && !codeOf(rule) &&
    !usage.hasQueued;
  if (!isBare || holdsAnswers(result) || descendants(result).some(holdsData)) return;
  usage.isOnlyChecked = true;
  closeFault(usage.fault);
  if (!node.rules?.some(isWhenRule)) {
    unmatchedCallsOf(node).forEach(({ fault }) => closeFault(fault));
  }
}

// ==== src/record/stands_for.ts ====
// Says which dinguses an expression of the test's stands for. Most stand only for themselves. But:
// - Under `distinct`, `db.table(DontCare).drop` stands for the `drop` of every table.
// - `wrap.connect.returnValue` stands for whatever the real `connect` gave.
// - `Dingus.when(db.table, "users").returnValue`, if no call has got it, also stands for what the
//   matching calls got instead.

const isPattern = (node) => standInTest.get(rootOf(node)) !== undefined;

function resultGivenBy(callee, { outcome }) {
  const given = isPromise(outcome)
    ? stateOf(fixedValueOf(callee)) ?? callee.result
    : stateOf(outcome);
  return given && !isPattern(given) ? given : undefined;
}

function givenResultsOf(callee, until = Infinity) {
  return (callee.calls ?? []).flatMap((call) => {
    const result = call.order <= until && resultGivenBy(callee, call);
    return result ? [[call.args, result]] : [];
  });
}

function resultsMatching(callee, pattern, until) {
  const fits = argsTest(pattern);
  const made = (callee.edges ?? []).flatMap(({ key, node }) => {
    const args = key === RESULT_KEY && resultArgs.get(node);
    return args ? [[args, node]] : [];
  });
  const exact = new Map(made.filter(([args]) => !holdsMatcher(args)).map((one) => [one[1], one]));
  const given = givenResultsOf(callee, until).filter(([, result]) => !exact.has(result));
  const general = made.filter(([args, result]) => !exact.has(result) && attempt(() => fits(args)));
  const matching = filterMatching([...exact.values(), ...given], ([args]) => fits(args));
  return [...new Set([...matching, ...general].map(([, result]) => result))];
}

function unusedRuleOf(result) {
  const rules = result.parent?.rules?.filter((rule) => rule.result === result) ?? [];
  return rules.some((rule) => usageOf(rule).wasAsked) ? undefined : rules.at(-1);
}

function refuseRealResults(callee) {
  const isReal = ({ outcome }) =>
    isObject(outcome) && !(outcome instanceof Thrown) && !stateOf(outcome);
  if (!callee.calls?.some(isReal)) return;
  const name = clip(nameOf(callee));
  refuse(() =>
    `Cannot tell what was done with ${name}.returnValue: the real function gave its own result, ` +
    `which records nothing. Set ${name}.returnValue to a dingus or a wrap before the call.`
  );
}

function givenInPlaceOf({ order }, callee) {
  const earlier = new Set(givenResultsOf(callee, order).map(([, result]) => result));
  const isMadeHere = (result) =>
    result.parent === callee && result.key === RESULT_KEY && !isDeclared(result);
  return givenResultsOf(callee).map(([, result]) => result)
    .filter((result) => !earlier.has(result) && !isMadeHere(result));
}

function followStep(from, step, targets) {
  const { key } = step;
  if (key !== RESULT_KEY) {
    const former = (from.edges ?? []).filter((edge) => edge.key === key).map(({ node }) => node);
    return [stateOf(ownMember(from, key)?.value), ...former];
  }
  const rule = step.parent?.rules?.find(({ result }) => result === step);
  const pattern = resultArgs.get(step) ?? rule?.args;
  if (!pattern) return [stateOf(fixedValueOf(from)) ?? from.result];
  if (!rule && sharesResult(from)) refuseRealResults(from);
  const until = rule && holdsMatcher(pattern) ? (unusedRuleOf(step) ?? rule).order : undefined;
  const replaced = rule ? givenInPlaceOf(rule, from) : [];
  const results = resultsMatching(from, pattern, until).filter((one) => !replaced.includes(one));
  const isOthers = ([args, result]) =>
    results.includes(result) && !attempt(() => argsTest(pattern)(args));
  if (rule && sharesResult(from) && givenResultsOf(from).some(isOthers)) targets.sharedBy = from;
  return results;
}

function targetsOf(node) {
  const path = [];
  let length = 0;
  for (let at = node; at.parent; at = at.parent) {
    path.push(at);
    if (at.key === RESULT_KEY && (standInTest.get(at) || unusedRuleOf(at))) length = path.length;
  }
  if (!length) return { nodes: [node] };
  const targets = { nodes: [parentOf(path[length - 1])] };
  for (const step of path.slice(0, length).reverse()) {
    const next = targets.nodes.flatMap((from) => followStep(from, step, targets));
    if (!isPattern(step)) next.push(step);
    targets.nodes = [...new Set(next)].filter((one) => one !== undefined);
  }
  return targets;
}

const standsFor = (node) => targetsOf(node).nodes;

function noteCheck(node) {
  for (let at = node; at.parent; at = at.parent) {
    if (at.key !== RESULT_KEY || !unusedRuleOf(at)) continue;
    for (const rule of at.parent.rules ?? []) {
      if (rule.result === at) noteRuleChecked(at.parent, rule, at);
    }
  }
}

function findInAll(node, find) {
  const { nodes, sharedBy } = targetsOf(node);
  noteCheck(node);
  if (sharedBy && nodes.some((other) => other !== node && find(other).length)) {
    refuse(() =>
      `Cannot tell what was done to ${
        clip(nameOf(node))
      }: the code never got this rule's result, ` +
      `and calls of ${
        clip(nameOf(sharedBy))
      } with other arguments share the one that it did get. ` +
      "Read the rule's returnValue before the call, or use the option distinct."
    );
  }
  return nodes.length === 1 ? find(nodes[0]) : nodes.flatMap(find);
}

function callsInAll(node, find) {
  return [...new Set(findInAll(node, find))].sort((a, b) => a.order - b.order);
}

function onlyTargetOf(action, node) {
  const isUsed = (one) =>
    descendants(one).some(({ calls, accesses }) => calls || accesses);
  const used = findInAll(node, (one) => isUsed(one) ? [one] : []);
  if (used.length < 2 || !isPattern(node)) return used.includes(node) ? node : used[0] ?? node;
  refuse(() =>
    `${action} takes one dingus, but ${clip(nameOf(node))} stands for ${used.length}. Give the ` +
    "arguments of one, or the dingus that made them all."
  );
}

const firstGivenAt = (result) =>
  result.parent?.calls?.find(({ outcome }) => outcome === result.proxy)?.order ?? Number.MAX_VALUE;

// ==== src/record/set_up.ts ====
// Passes what a test sets on a pattern, such as `db.table(DontCare)`, on to each of its results.

function setUpAll(node, setUp) {
  if (!isPattern(node)) return setUp(node);
  const group = [];
  passSetUpOn(node, (target) => inFaultGroup(group, () => setUp(target)));
}

function passSetUpOn(node, setUp) {
  if (!isPattern(node)) return setUp(node);
  const { key } = node;
  passSetUpOn(parentOf(node), (from) => {
    if (key !== RESULT_KEY) {
      const member = stateOf(withoutRecording(from, () => from.proxy[key]));
      return member && setUp(member);
    }
    const { results } = from.options;
    if (!results) {
      const name = clip(nameOf(from));
      refuse(() =>
        `Cannot set anything on ${name}.returnValue: the real function gives its own result. ` +
        `Assign one first, as in ${name}.returnValue = Dingus().`
      );
    }
    results.setUpResults(from, resultArgs.get(node) ?? [], setUp);
  });
}

// ==== src/record/answers.ts ====
// Stores what a test tells a dingus to give, and picks the answers for one call.

function returnValueOf(node, args) {
  const value = fixedValueOf(node);
  if (value !== DEFAULT) return value;
  if (node.behavior?.result) return node.behavior.result(node);
  if (args) return resultFor(node, args).proxy;
  isResultTaken.set(node, true);
  const { results } = node.options;
  return results ? results.anyResult(node) : defaultResult(node).proxy;
}

const newRule = (args, isOnce) => ({
  args,
  isOnce,
  isBlank: !isOnce,
  keyless: args.every(isPlainData)
    ? []
    : objectsWithin(args).filter((part) =>
      kindOf(part) === OPAQUE_KIND && hasOnlyVisibleState(part)
    ),
  answer: undefined,
  result: undefined,
  extras: undefined,
  order: clock.now,
  trace: settings.current.locations ? captureStack() : undefined,
});

function setReturnValue(node, holder, value) {
  if (holder.answer?.verb || (codeOf(holder)?.yieldsToValue && value !== DEFAULT)) {
    holder.answer = undefined;
  }
  putFixedValue(holder, value);
  adopt(node, RESULT_KEY, value);
  node.options.results?.afterSetUp(node, false);
}

function setSideEffect(
  node,
  holder,
  given,
  isOptional = false,
) {
  const code = given === undefined || given === null ? undefined : answerOfSideEffect(node, given);
  if (holder.answer?.verb) holder.answer = undefined;
  closeFault(codeOf(holder)?.fault);
  putCode(holder, code);
  node.options.results?.afterSetUp(node, false);
  if (!code || isOptional || !isArray(given) || !given.length) return;
  if (holder === node || usageOf(holder).wasAsked) code.fault = openFault(node, "items");
  else usageOf(holder).items = code.run;
}

function ruleFor(
  rules,
  args,
  isOnce,
  errors,
) {
  const fits = (rule) =>
    rule.isOnce === isOnce && !rule.isBlank &&
    passesNotingError(errors, () => argsMatch(rule.args, args));
  const first = rules.find(fits);
  if (!first?.keyless.length) return first;
  const given = objectsWithin(args);
  const namesThem = ({ keyless }) =>
    keyless.length > 0 && keyless.every((instance) => given.includes(instance));
  return rules.find((rule) => namesThem(rule) && fits(rule)) ?? first;
}

function holdersFor(node, args, rules = node.rules) {
  if (rules === undefined) return [node];
  return unpatched(() => {
    const errors = [];
    const found = [true, false].flatMap((isOnce) => ruleFor(rules, args, isOnce, errors) ?? []);
    if (errors.length && !found.length) throw errors[0];
    return [...found, node];
  });
}

const valuedHolderFor = (node, args) =>
  holdersFor(node, args).find((holder) => fixedValueOf(holder) !== DEFAULT);

const holderChooser = slot(SHARED);

function takeOwnHolders(node, args, event) {
  if (node.rules === undefined) return [node];
  return unpatched(() => {
    const rules = node.rules = node.rules?.filter((rule) => !isLeftOver(rule)) ?? [];
    const holders = (holderChooser.get(node) ?? holdersFor)(node, args);
    const asked = holders.slice(0, -1);
    noteRulesUsed(node, asked, args);
    if (asked[0]?.isOnce) rules.splice(rules.indexOf(asked[0]), 1);
    if (event && !asked.length) noteIfUnmatched(node, event);
    return holders;
  });
}

function takeHolders(node, args, event) {
  const own = takeOwnHolders(node, args, event), { moreAnswers } = node.options;
  if (!moreAnswers) return own;
  return unpatched(() => own.some(hasAnswer) ? own : [...own, ...moreAnswers(node, args)]);
}

// ==== src/record/fallbacks.ts ====
// Lets the result of a rule fall back on the dingus that its calls would get without that rule. So
// after `when(db.table, DontCare).returnValue.count.returnValue = 0`, the `count` of
// `when(db.table, "users").returnValue` gives 0 too, and still has a record of its own.

const generalResult = slot();

function fallBackOn(special, general) {
  if (special === general || generalResult.get(special) || generalFor(general) === special) return;
  generalResult.set(special, general);
  for (const node of descendants(special)) setOptions(node, { moreAnswers: generalAnswers });
  copyDataInto(special, general);
}

function copyDataInto(special, general) {
  const givenAt = firstGivenAt(general);
  const byCode = general.accesses?.filter(({ kind, order }) => kind === "set" && order > givenAt);
  for (const key of ownKeys(general.members)) {
    const member = stateOf(general.members[key]);
    if (byCode?.some(({ thisOrKey }) => thisOrKey === key)) continue;
    if (member?.parent !== general) {
      if (!(key in special.members)) putMember(special, key, ownMember(general, key));
    } else if (descendants(member).some(holdsData)) {
      const own = key in special.members ? stateOf(special.members[key]) : addChild(special, key);
      if (own?.parent === special) copyDataInto(own, member);
    }
  }
}

function generalFor(node) {
  if (!node.options.moreAnswers) return undefined;
  const [{ parent, key }, general, args] = [node, generalResult.get(node), resultArgs.get(node)];
  const above = !general && parent && generalFor(parent);
  if (!above) return general;
  if (key !== RESULT_KEY) return stateOf(above.members[key]) ?? above.hidden?.[key];
  return args && !sharesResult(above) ? resultFor(above, args) : above.result;
}

function generalAnswers(node, args) {
  const general = generalFor(node);
  return general ? takeHolders(general, args) : [];
}

const isSetUp = (result) =>
  holdsAnswers(result) || (!generalResult.get(result) && descendants(result).some(holdsData));

function holdersPastChecks(node, args) {
  const holders = holdersFor(node, args), rule = holders.at(-2);
  const result = rule && usageOf(rule).isChecked ? rule.result : undefined;
  if (!rule || !result || fixedValueOf(rule) !== result.proxy || codeOf(rule) || isSetUp(result)) {
    return holders;
  }
  const others = holdersFor(node, args, node.rules?.filter((other) => other.result !== result));
  const standing = others.find((other) => !other.isOnce && hasAnswer(other));
  const general = standing ? stateOf(fixedValueOf(standing)) : node.result;
  if (standing && (!general || codeOf(standing) || standing.answer?.isPromised)) return others;
  if (general) fallBackOn(result, general);
  return holders;
}

// ==== src/record/rule_results.ts ====
// The result that a test reaches with no call, through `Dingus.when(…).returnValue`.

function sameRulesAs(node, rule) {
  const shape = shapeOf(rule.args);
  return (node.rules ?? []).filter((other) =>
    other !== rule && !other.isOnce &&
    (shape === ABSENT || fitsShape(shape, other.args) !== false) &&
    other.keyless.every((one, at) => one === rule.keyless[at]) &&
    attempt(() => isSamePattern(other.args, rule.args))
  );
}

const givesOwnResult = (holder) =>
  fixedValueOf(holder) === holder.result?.proxy;

function makeRuleGive(node, rule, result) {
  Object.assign(rule, { result, isBlank: false });
  putFixedValue(rule, result.proxy);
  holderChooser.set(node, holdersPastChecks);
}

function ruleResultOf(node, rule) {
  const { results } = node.options;
  if (fixedValueOf(rule) !== DEFAULT) return fixedValueOf(rule);
  if (rule.result && results) return rule.result.proxy;
  const earlier = sameRulesAs(node, rule).filter(({ result, isBlank }) => result || !isBlank);
  const known = earlier.find(({ result }) => result)?.result;
  const isGeneral = holdsMatcher(rule.args);
  if (known && isGeneral && (earlier[0]?.isBlank || givesOwnResult(earlier[0]))) {
    return (rule.result = known).proxy;
  }
  const value = results ? results.ruleResult(node, rule) : DEFAULT;
  if (value !== DEFAULT) return value;
  const result = known ?? newChild(node, RESULT_KEY);
  if (results) resultArgs.set(result, rule.args);
  makeRuleGive(node, rule, result);
  if (!known) requireUse(node, rule);
  return result.proxy;
}

// ==== src/record/when.ts ====
// `Dingus.answer` and `Dingus.when`: the objects through which a test sets an answer.

function activateStanding({ node, standing, isOptional = false }) {
  if (standing === node) return node;
  const rule = standing, usage = usageOf(rule);
  rule.isBlank = false;
  usage.isOptional = isOptional;
  if (isOptional) closeFault(usage.fault);
  requireUse(node, rule);
  return rule;
}

function queueOnce(
  { node, standing, args, isOptional = false },
  given,
) {
  const waitingOne = node.rules?.find((rule) =>
    rule.isOnce && rule.args.length === args.length &&
    rule.args.every((arg, at) => isSame(arg, args[at]))
  );
  const queue = (waitingOne && usageOf(waitingOne).queued?.queue) ?? { length: 0, used: 0 };
  const rule = newRule(args, true);
  Object.assign(usageOf(rule), {
    isOptional,
    queued: { args: given, place: ++queue.length, queue },
  });
  (node.rules ??= []).push(rule);
  if (standing !== node) usageOf(standing).hasQueued = true;
  requireUse(node, rule);
  return rule;
}

function useVerb(setting, name, args) {
  const { node, isOnce } = setting;
  if (!isCallable(node)) refuseUncallable(node);
  const answer = answerOfVerb(name, args);
  const holder = isOnce ? queueOnce(setting, args) : activateStanding(setting);
  closeFault(codeOf(holder)?.fault);
  holder.answer = answer;
  node.options.results?.afterSetUp(node, false);
  adopt(node, RESULT_KEY, fixedValueOf(holder));
  return answerSetter({ ...setting, isOnce: false, isOptional: false });
}

function refuseUncallable(node) {
  refuse(() => `${printedName(node)} can't be called, so it has no answer. Set that of a member.`);
}

function refuseSetting(key, what) {
  refuse(() => `Cannot set ${show(key)} on ${what}: set returnValue or sideEffect.`);
}

function readSetter(setting, key) {
  const { node, standing, isOnce } = setting;
  if (typeof key === "string" && key in VERBS) {
    return (...args) => unpatched(() => useVerb(setting, key, args));
  }
  if (isOnce && key === "optional") {
    refuse(() => "Write optional before once, as in optional.once.returns(1).");
  }
  if (isOnce) return undefined;
  if (key === "optional") return answerSetter({ ...setting, isOptional: true });
  if (key === "once") return answerSetter({ ...setting, isOnce: true });
  if (key === "sideEffect") return codeOf(standing)?.given;
  if (key !== "returnValue") return undefined;
  if (standing === node) return returnValueOf(node);
  if (setting.isOptional) usageOf(standing).isOptional = true;
  return unpatched(() => ruleResultOf(node, standing));
}

function writeSetter(setting, key, value) {
  const { node, standing, isOnce } = setting;
  if (isOnce) refuse(() => `Cannot set ${show(key)} after once: use a verb, such as returns().`);
  if (key === "returnValue") setReturnValue(node, standing, value);
  else if (key === "sideEffect") setSideEffect(node, standing, value, setting.isOptional);
  else refuseSetting(key, "an answer");
  activateStanding(setting);
  return true;
}

const answerSetter = (setting) =>
  new Proxy({}, {
    get: (blank, key) => key in blank ? getFrom(blank, key) : readSetter(setting, key),
    set: (_, key, value) => unpatched(() => writeSetter(setting, key, value)),
  });

function setterForAll(
  node,
  setterOf,
  getResult,
  steps = [],
) {
  const forEach = (use) =>
    unpatched(() =>
      setUpAll(node, (one) => void use(steps.reduce((at, key) => at[key], setterOf(one))))
    );
  const after = (steps) => setterForAll(node, setterOf, getResult, steps);
  return new Proxy({}, {
    get(blank, key) {
      if (key === "once" || key === "optional") return after([...steps, key]);
      if (key === "returnValue") return getResult();
      if (!(key in VERBS)) return getFrom(blank, key);
      return (...args) => (forEach((setter) => setter[key](...args)), after([]));
    },
    set: (_, key, value) => (forEach((setter) => setter[key] = value), true),
  });
}

function createAnswer(node) {
  if (isPattern(node)) return setterForAll(node, createAnswer, () => returnValueOf(node));
  if (!isCallable(node)) refuseUncallable(node);
  return answerSetter({ node, standing: node, args: [REST], isOnce: false });
}

function createWhen(node, args) {
  checkPattern(args);
  if (isPattern(node)) {
    const setterOf = perDingus((one) => createWhen(one, args));
    const getResult = () => node.options.results?.ruleResult(node, newRule(args, false));
    return setterForAll(node, setterOf, () => unpatched(getResult));
  }
  const standing = newRule(args, false);
  (node.rules ??= []).unshift(standing);
  return answerSetter({ node, standing, args, isOnce: false });
}

// ==== src/record/call.ts ====
// Records a call, and answers it.

const inPromise = (
  pending,
  answer,
) => runAsPromise(() => answer({ ...pending, isPromised: true }));
const resolveFrom = (first) => (pending) =>
  resolveAnswer(pending, first);

function resolveAnswer(pending, first = 0) {
  const { node, behavior, self, args, newTarget, holders } = pending;
  for (let at = first, holder; (holder = holders[at]); at++) {
    const { answer } = holder;
    if (answer?.isPromised && !pending.isPromised) return inPromise(pending, resolveFrom(at));
    const given = answer?.kind === "code" ? runAnswer(answer, pending) : DEFAULT;
    if (given !== DEFAULT) {
      const mayFallBack = answer.mayFallBack || behavior?.async;
      if (!mayFallBack || !isPromise(given)) return given;
      return unpatched(() => ifSettledWithout(given, DEFAULT)) ||
        resolveAfterPromise(given, pending, at);
    }
    const value = fixedValueOf(holder);
    if (value !== DEFAULT) return value;
  }
  return behavior?.answer
    ? behavior.answer(node, self, args, newTarget)
    : returnValueOf(node, args);
}

function resolveAfterPromise(
  promise,
  pending,
  at,
) {
  const later = (async () => {
    const given = await promise;
    if (given !== DEFAULT) return given;
    const value = fixedValueOf(pending.holders[at]);
    return value === DEFAULT ? resolveAnswer(pending, at + 1) : value;
  })();
  function then(onValue, onError) {
    const thenLater = (...handlers) => apply(promise.then, later, handlers);
    thenLater(undefined, () => {});
    return promise.then((given) => {
      if (given === DEFAULT) return thenLater(onValue, onError);
      return typeof onValue === "function" ? onValue(given) : given;
    }, onError);
  }
  for (const key of unpatched(() => Object.keys(promise))) {
    defineProperty(later, key, getOwnPropertyDescriptor(promise, key) ?? {});
  }
  defineProperty(later, "then", dataProperty(then, false));
  return later;
}

function answerCall(pending) {
  const { node, behavior } = pending;
  const value = resolveAnswer(pending);
  return behavior?.finish ? behavior.finish(value, node) : value;
}

function answerNew(pending, newTarget) {
  const { node, behavior, args } = pending;
  const isSuper = stateOf(newTarget) !== node;
  const self = isSuper
    ? createObject(getFrom(newTarget, "prototype"))
    : resultFor(node, args).proxy;
  pending.self = self;
  const made = answerCall(pending);
  return isObject(made) && (!isSuper || behavior?.constructs) ? made : self;
}

function recordAndAnswer(
  node,
  kind,
  self,
  args,
  newTarget,
  behavior = node.behavior,
) {
  const unrecorded = node.options.results?.beforeCall(node, args);
  if (unrecorded) return unrecorded[0];
  behavior?.checkAllowed?.(node, args, kind === "new");
  if (behavior?.isUnrecorded?.(args)) {
    return answerCall({ node, behavior, self, args, newTarget, holders: takeHolders(node, args) });
  }
  const event = newEvent(node, kind, args, self);
  node.calls = append(node.calls, event);
  try {
    const pending = {
      node,
      behavior,
      self,
      args,
      newTarget,
      holders: takeHolders(node, args, event),
    };
    if (newTarget) return event.outcome = event.thisOrKey = answerNew(pending, newTarget);
    const isAsync = behavior?.async && !(behavior.isAnswer && pending.holders[0]?.answer?.verb);
    return event.outcome = isAsync ? inPromise(pending, answerCall) : answerCall(pending);
  } catch (error) {
    event.outcome = new Thrown(error);
    throw error;
  } finally {
    if (event.views !== undefined) updateRecordedCalls(event, event.views);
    behavior?.afterAnswer?.(node, event);
  }
}

function callFast(node, self, args) {
  const { answer, options } = node;
  if (
    node.behavior !== undefined || node.rules !== undefined || options.results !== undefined ||
    options.moreAnswers !== undefined ||
    (answer !== undefined && (answer.kind === "code" || answer.isPromised))
  ) {
    return recordAndAnswer(node, "call", self, args);
  }
  const event = newEvent(node, "call", args, self);
  const { calls } = node;
  if (calls === undefined) node.calls = [event];
  else calls[calls.length] = event;
  const value = answer === undefined ? DEFAULT : answer.value;
  return event.outcome = value !== DEFAULT ? value : defaultResult(node).proxy;
}

// ==== src/distinct/patterns.ts ====
// Patterns: dinguses that stand for many results, as `db.table(DontCare)` and the `returnValue` of a
// wrap do. Nothing on one is recorded, and what is set on one reaches each of those results.

function patternMember(node, key) {
  const results = standsFor(node).sort((a, b) => firstGivenAt(a) - firstGivenAt(b));
  const values = results.map((one) => withoutRecording(one, () => one.proxy[key]));
  return values.every(stateOf) ? asPattern(addChild(node, key)).proxy : values[0];
}

function asPattern(node) {
  const accepts = (actual) =>
    unpatched(() => standsFor(node).includes(stateOf(actual)));
  standInTest.set(node, accepts);
  node.missing = (key) => unpatched(() => patternMember(node, key));
  putMember(node, "asymmetricMatch", { value: accepts, configurable: true });
  return node;
}

function* haveSamePath(
  wanted,
  actual,
) {
  for (; wanted !== actual; [wanted, actual] = [wanted.parent, actual.parent]) {
    if (!wanted?.parent || !actual?.parent || wanted.key !== actual.key) return false;
    const [args, others] = [resultArgs.get(wanted), resultArgs.get(actual)];
    const differs = args && others
      ? yield [args, others]
      : wanted.parent === actual.parent || args || others;
    if (differs) return false;
  }
  return true;
}

const PATTERN_RESULTS = {
  resultFor: patternResult,
  beforeCall: (node, args) => [unpatched(() => answerPattern(node, args))],
  ruleResult: (node, { args }) => answerPattern(node, args),
  anyResult(node) {
    const answered = unpatched(() => standsFor(node).find(hasAnswer));
    return answered ? returnValueOf(answered) : refuseAnyResult(node);
  },
  afterSetUp() {},
  setUpResults() {},
  standsFor: haveSamePath,
  inScript: () => SCRIPT_RESULTS,
};

const SCRIPT_RESULTS = {
  ...PATTERN_RESULTS,
  resultFor(node, args) {
    const result = newResult(node);
    resultArgs.set(result, args);
    return result;
  },
  beforeCall: () => undefined,
  ruleResult: () => DEFAULT,
  anyResult: (node) => defaultResult(node).proxy,
};

function refuseAnyResult(node) {
  refuse(() =>
    `${clip(printedName(node))} has no one returnValue: it is distinct, with a result for each ` +
    `argument list. Use Dingus.when(${clip(nameOf(node))}, ...args).returnValue.`
  );
}

function patternResult(callee, args) {
  const node = Object.assign(newState(true), { parent: callee, key: RESULT_KEY });
  resultArgs.set(node, checkPattern(args));
  setOptions(node, { results: PATTERN_RESULTS });
  return asPattern(node);
}

const realResultsOf = perDingus((node) => patternResult(node, [REST]));

const isPatternValue = (value) => {
  const node = stateOf(value);
  return !!node && isPattern(node);
};

function answerPattern(node, args) {
  const pattern = patternResult(node, args);
  const [callee] = isPattern(node) ? standsFor(node) : [node];
  const holder = callee && valuedHolderFor(callee, args);
  if (!holder) return pattern.proxy;
  const value = fixedValueOf(holder);
  const isOnlyOne = !stateOf(value) ||
    (callee === node && standsFor(pattern).every(({ proxy }) => proxy === value));
  return isOnlyOne ? value : pattern.proxy;
}

// ==== src/distinct/result_index.ts ====
// Finds the result that an argument list has had before, without comparing it with all the others.

const identities = new WeakMap();

let identityCount = 0;

function nameForIndex(value, depth = 2) {
  const kind = kindOf(value);
  if (kind === OPAQUE_KIND && !hasOnlyVisibleState(value)) {
    const itself = stateOf(value) ?? value;
    if (!identities.has(itself)) identities.set(itself, ++identityCount);
    return identities.get(itself);
  }
  const content = kind.blank && depth > 0 ? attempt(() => kind.content?.(value)) : undefined;
  if (content instanceof Uint8Array) {
    return content.reduce((hash, byte) => Math.imul(hash ^ byte, 0x01000193), 1);
  }
  const nameOfPart = (part) =>
    fingerprint(part, (inner) => nameForIndex(inner, depth - 1));
  return kind.unordered && isArray(content) ? content.map(nameOfPart).sort() : nameOfPart(content);
}

const indexKeyOf = (args) =>
  (attempt(() => [fingerprint(args, nameForIndex)]) ?? ["unreadable"])[0];

function probesOf(value, read, depth, isInInstance = false) {
  if (!isObject(value)) return isInInstance ? [[read, value]] : [];
  const kind = depth ? comparableKind(value) : undefined, isOfClass = kind === INSTANCE_KIND;
  if (!isOfClass && kind !== PLAIN_KIND && kind !== ARRAY_KIND) return [];
  const probe = (part, next) =>
    probesOf(part, next, depth - 1, isInInstance || isOfClass);
  const keys = Object.keys(value).slice(0, 20).filter((key) =>
    !getOwnPropertyDescriptor(value, key)?.get
  );
  const readers = isOfClass ? privateStateOf(value).readers.filter(({ field }) => field) : [];
  return [
    ...keys.flatMap((key) => probe(value[key], (args) => read(args)?.[key])),
    ...readers.flatMap((one) =>
      probe(readWith(one, value), (args) => apply(one.read, read(args), []))
    ),
  ];
}

function findResult(candidates, args) {
  const probes = candidates.length > 8 ? probesOf(args, (all) => all, 4) : [];
  return candidates.find((result) => {
    const known = resultArgs.get(result) ?? [];
    try {
      for (const [read, value] of probes) if (!isSameValue(read(known), value)) return false;
      return !findMismatch(known, args);
    } catch {
      return known.length === args.length &&
        known.every((arg, at) =>
          isSameValue(originalsOfCopies.get(arg) ?? arg, args[at])
        );
    }
  });
}

const resultIndexOf = perDingus((node) => {
  const index = new Map();
  for (const { key, node: result } of node.edges ?? []) {
    const args = key === RESULT_KEY && resultArgs.get(result);
    if (args) addTo(index, indexKeyOf(args), result);
  }
  return index;
});

function findOrMakeResult(
  node,
  args,
  onNew,
) {
  const index = node.edges?.some(({ key }) => key === RESULT_KEY) ? resultIndexOf(node) : undefined;
  const print = index && indexKeyOf(args);
  const known = findResult(index?.get(print) ?? [], args);
  if (known) return known;
  const made = newResult(node);
  resultArgs.set(made, copyArguments(args, INSTANCE_KIND));
  if (index) addTo(index, print, made);
  onNew(made);
  return made;
}

// ==== src/distinct/policy.ts ====
// The option `distinct`: a result for each argument list, and calls with matchers as the test's own.

const notesOn = perRule(() => ({}));

function resultByArguments(node, args) {
  if (holdsMatcher(args)) return patternResult(node, args);
  return findOrMakeResult(node, args, (made) => {
    for (const rule of node.rules?.filter((rule) => notesOn(rule).setUp).reverse() ?? []) {
      if (wouldMatch(rule, args)) notesOn(rule).setUp?.(made);
    }
  });
}

function setUpResults(node, args, setUp) {
  const holder = valuedHolderFor(node, args), answered = holder && stateOf(fixedValueOf(holder));
  if (!holdsMatcher(args)) return setUp(answered ?? resultByArguments(node, args));
  new Set([...resultsMatching(node, args), ...answered ? [answered] : []]).forEach(setUp);
  const rule = newRule(args, false);
  notesOn(rule).setUp = setUp;
  usageOf(rule).hasSetUp = true;
  (node.rules ??= []).unshift(rule);
}

function resultOfRule(node, rule) {
  const { args } = rule;
  const holder = valuedHolderFor(node, args);
  if (holder && !givesOwnResult(holder)) return fixedValueOf(holder);
  if (holdsMatcher(args)) {
    const isCalled = node.calls?.some((call) => wouldMatch(rule, call.args));
    return isCalled ? (rule.result = patternResult(node, args)).proxy : DEFAULT;
  }
  const count = node.edges?.length;
  const result = rule.result = resultByArguments(node, args);
  notesOn(rule).isResultNew = node.edges?.length !== count;
  if (holder) {
    makeRuleGive(node, rule, result);
    fallBackOn(result, holder.result);
  }
  return result.proxy;
}

function rulesAbove(node) {
  const found = [];
  for (let at = node; !sharesResult(at) && at.parent; at = at.parent) {
    const rules = at.key === RESULT_KEY &&
      at.parent.rules?.filter(({ result }) => result === at).reverse();
    if (at.key === RESULT_KEY) found.push([at, rules || []]);
  }
  return found;
}

function noteSetUp(node, isData) {
  for (const [result, rules] of rulesAbove(node)) {
    for (const call of isData ? [] : unmatchedCallsOf(parentOf(result))) {
      if (call.outcome === result.proxy) closeFault(call.fault);
    }
    const rule = rules.find((rule) =>
      !usageOf(rule).isMatched && (!isData || notesOn(rule).isResultNew)
    );
    if (!rule) continue;
    const [notes, { fault }] = [notesOn(rule), usageOf(rule)];
    if (isData && !fault && descendants(result).some(({ calls }) => calls)) continue;
    notes.hasOnlyData = isData && (notes.hasOnlyData ?? !fault);
    requireUse(parentOf(result), rule);
  }
}

function noteResultUsed(node) {
  for (const rule of rulesAbove(node).flatMap(([, rules]) => rules)) {
    if (!notesOn(rule).hasOnlyData) continue;
    closeFault(usageOf(rule).fault);
    usageOf(rule).fault = undefined;
  }
}

function beforeCall(node, args) {
  if (objectsWithin(args).some((part) => part instanceof Wildcard || isPatternValue(part))) {
    return [answerPattern(node, args)];
  }
  noteResultUsed(node);
  return undefined;
}

const DISTINCT_RESULTS = {
  ...PATTERN_RESULTS,
  resultFor: (node, args) => unpatched(() => resultByArguments(node, args)),
  anyResult: refuseAnyResult,
  ruleResult: resultOfRule,
  beforeCall: (node, args) => unpatched(() => beforeCall(node, args)),
  afterSetUp: (node, isData) => unpatched(() => noteSetUp(node, isData)),
  setUpResults,
};

// ==== src/assert/blind_spots.ts ====
// Keeps "it was not called" from passing only because nothing was looked at: a member records
// nothing or records elsewhere, a dingus can't be called, or the test's path skips a call.

function membershipsOf(node) {
  const [outsiders, { since }] = [outsideMembersOf(node), node];
  const held = ownKeys(node.members).flatMap((key) => {
    const member = stateOf(ownMember(node, key)?.value);
    return member && !outsiders.some((outside) => outside.node === member)
      ? { key, node: member }
      : [];
  });
  const always = [...node.edges ?? [], ...held]
    .map(({ key, node }) => ({ key, node, since, until: Infinity }));
  return [
    ...always,
    ...outsiders.map((outside) => ({ ...outside, since: Math.max(since, outside.since) })),
  ];
}

function holdsPlainFunction(node, key) {
  const member = ownMember(node, key)?.value;
  const isPlainOne = typeof member === "function"
    ? !stateOf(member)
    : key in plainFunctionKeysOf(node);
  return isPlainOne && !membershipsOf(node).some((member) => member.key === key);
}

function refusePlainFunction(node, key) {
  refuse(() =>
    `Cannot tell whether ${clip(nameOf(node) + showStep(key))} was called: it is a plain ` +
    "function, which records nothing. Give it as Dingus.wrap(fn), or use returner()."
  );
}

function membersAt(node, key) {
  if (holdsPlainFunction(node, key)) refusePlainFunction(node, key);
  const found = membershipsOf(node).filter((member) => member.key === key);
  const stored = stateOf(node.memberSource?.store?.getOwnPropertyDescriptor(node, key)?.value);
  const { since } = node;
  return stored ? [...found, { key, node: stored, since, until: Infinity }] : found;
}

function membersAtAnyDepth(root) {
  const within = (
    { since, until },
    key,
    node,
    next,
  ) => ({
    key,
    node,
    since: Math.max(since, next.since),
    until: Math.min(until, next.until),
  });
  const start = { key: "", node: root, since: root.since, until: Infinity };
  return [...mapTree(root, start, within, membershipsOf).values()];
}

function callsDuring(members) {
  const calls = members.flatMap(({ node: { calls = [] }, since, until }) =>
    calls.filter(({ order }) => order > since && order <= until)
  );
  return members.length > 1 ? [...new Set(calls)].sort((a, b) => a.order - b.order) : calls;
}

function answersForMembers(node) {
  if (!isCallable(node)) return true;
  const { calls } = node, original = patchedOriginal.get(node);
  if (calls || !original) return false;
  if (original.runsGetter && !callsDuring(membersAtAnyDepth(node)).length) return false;
  const real = attempt(() => asPatched(original));
  return typeof real === "object" && real !== null;
}

const callsOf = (node) =>
  node.calls ?? callsInAll(node, callsAnsweredFor);

function callsAnsweredFor(root) {
  if (!answersForMembers(root)) return root.calls ?? [];
  const reached = membersAtAnyDepth(root);
  const calls = callsDuring(reached).filter(({ kind }) => kind !== "forwarded");
  for (const { node } of calls.length ? [] : reached) {
    const assigned = node.accesses?.map(({ kind, thisOrKey }) => kind === "set" && thisOrKey);
    for (const key of [...ownKeys(node.members), ...ownKeys(plainFunctionKeysOf(node))]) {
      if (holdsPlainFunction(node, key) && !assigned?.includes(key)) refusePlainFunction(node, key);
    }
  }
  return calls;
}

function calleeOf(root, call) {
  if (root.calls) return root;
  const asked = standsFor(root).flatMap((one) =>
    answersForMembers(one) ? membersAtAnyDepth(one).map(({ node }) => node) : one
  );
  return asked.find(({ calls }) => calls?.includes(call)) ?? root;
}

function stepsFrom([node, spelling], key) {
  const step = key === RESULT_KEY ? ".returnValue" : showStep(key);
  const edges = [...node.edges ?? [], ...outsideMembersOf(node)];
  return edges.filter((edge) => edge.key === key).map(({ node }) => [node, spelling + step]);
}

function resultsOf(places) {
  const [found, queue] = [new Map(), [...places]];
  for (const place of queue) {
    if (!sharesResult(place[0]) || !place[0].calls?.some(({ kind }) => kind !== "new")) continue;
    for (const next of stepsFrom(place, RESULT_KEY)) {
      if (!found.has(next[0])) queue.push(next);
      found.set(...next);
    }
  }
  return [...found];
}

function calledPathTo(end) {
  const path = [end];
  for (let at = end; at.parent && !isDeclared(at); at = at.parent) path.push(at.parent);
  return path.some(({ calls }) => calls) ? path.reverse() : [];
}

function skippedCall(parent, key, countsRoot) {
  const path = isDeclared(stateOf(parent.members[key])) ? [] : calledPathTo(parent);
  let detours = [];
  let spelling = path[0] ? nameOf(path[0]) : "";
  path.forEach((asked, at) => {
    const next = path[at + 1]?.key ?? key;
    const isMeant = asked.memberSource?.has(next) || (!countsRoot && !asked.parent);
    const further = isMeant ? [] : resultsOf([[asked, spelling], ...detours]);
    detours = [...detours, ...further].flatMap((place) => stepsFrom(place, next));
    spelling += showStep(next);
  });
  return detours.find(([node]) => node.calls)?.[1].replaceAll("()", ".returnValue");
}

function skippedCallTo(node) {
  return node.parent && !node.calls ? skippedCall(node.parent, node.key, true) : undefined;
}

function refuseSkippedCall(parent, key) {
  const likelyPath = skippedCall(parent, key, false);
  if (!likelyPath) return;
  refuse(() =>
    `${clip(nameOf(parent) + showStep(key))} was not called, but ${clip(likelyPath)} was. ` +
    skippedCallFix(likelyPath)
  );
}

const skippedCallFix = (likelyPath) =>
  `Ask ${clip(likelyPath)}. If the real thing has both, declare the one that you mean with ` +
  "Dingus.configure() or use a spec.";

function reportedCalls(node) {
  if (node.calls) return node.calls;
  return unpatched(() => {
    if (node.parent) refuseSkippedCall(node.parent, node.key);
    return callsOf(node);
  });
}

// ==== src/assert/built_arguments.ts ====
// Checks arguments that a test builds by calling a dingus. Without `distinct`, `new
// sdk.Delete("a")` is the same object as `new sdk.Delete("b")`, so the code must also have made a
// matching call.

const callsByTests = new WeakSet();

let lastCheckAt = 0;
const noteCheckTime = () => void (lastCheckAt = clock.now);

const callsBeforeReset = slot();

watchers.onForget = (node, calls) => {
  if (!node.result) return;
  const kept = callsBeforeReset.get(node) ?? [];
  for (let i = 0; i < calls.length && kept.length < 100; i++) append(kept, calls[i]);
  callsBeforeReset.set(node, kept);
};

function markAsTests(call) {
  callsByTests.add(call);
  closeFault(call.fault);
}

function makersIn(values) {
  const makers = [];
  const uses = [...values, ...objectsWithin(values).flatMap(partsOf)];
  for (const value of uses) {
    for (let node = stateOf(value); node?.parent; node = node.parent) {
      if (node.key === RESULT_KEY) makers.push(node.parent);
    }
  }
  return makers;
}

function callsThatBuilt(
  pattern,
  since,
  until = Infinity,
  script,
) {
  const built = new Map();
  const makers = makersIn(pattern);
  for (const maker of makers) {
    if (!sharesResult(maker) || rootOf(maker) === script) continue;
    const call = maker.calls
      ?.filter((call) => call.order > since && call.order < until && !built.has(call)).at(-1);
    if (!call) continue;
    built.set(call, maker);
    makers.push(...makersIn(call.args));
  }
  return built;
}

function builtArgumentsOf(
  pattern,
  calls,
  readAt,
) {
  const lastCall = calls[calls.length - 1]?.order ?? 0;
  const since = readAt ?? Math.max(lastCall, lastCheckAt);
  noteCheckTime();
  if (since === clock.now || since < lastCall || pattern.every(isPlainData)) return [];
  const built = [...callsThatBuilt(pattern, since)];
  if (readAt === undefined && !built.some(([{ order }]) => order === clock.now)) return [];
  for (const [call] of built) markAsTests(call);
  return built.map(([call, maker]) => builtArgumentOf(call, maker));
}

function builtArgumentOf(
  call,
  maker,
  isStandIn,
) {
  const made = callsByCode([...callsBeforeReset.get(maker) ?? [], ...maker.calls ?? []]);
  if (!call.args.length || !made.length) return { maker, call, matched: 0 };
  const match = made.find(({ args }) => !findArgsMismatch(call.args, args, isStandIn));
  return { maker, call, matched: match?.order ?? Infinity };
}

const callsByCode = (calls = []) =>
  calls.filter((call) => !callsByTests.has(call));

function unmatchedBuiltArg(
  call,
  builtArgs,
) {
  return builtArgs.length ? builtArgs.find(({ matched }) => matched > call.order) : undefined;
}

function showBuiltArgument({ maker, call }) {
  const name = clip(nameOf(maker), 80);
  const made = callsByCode(maker.calls).slice(0, 10).map((call) =>
    `    ${clip(showEvent(name, call))}`
  );
  const problem = `The test built an argument with ${clip(showEvent(name, call))}`;
  return [
    `${problem}, but the code had made no such call.${made.length ? " It made:" : ""}`,
    ...made,
  ];
}

// ==== src/assert/clues.ts ====
// What else in the record may explain a failed check: a repeated call, or one that went elsewhere.

function showRepeats(
  calls,
  showCall,
) {
  const [firsts, lines] = [new Map(), []];
  for (const [at, call] of calls.slice(0, 10_000).entries()) {
    const key = attempt(() => fingerprint(call.args, (part) => show(part))) ?? "";
    const first = firsts.get(key) ?? firsts.set(key, at).get(key);
    if (
      first === at ||
      !attempt(() => !findArgsMismatch(calls[first].args, call.args))
    ) continue;
    if (lines.push(`Call ${at + 1} repeats call ${first + 1}: ${showCall(call)}`) === 3) break;
  }
  return lines;
}

const isChained = (node) => nameOf(node).includes(").");

const BUILDER_HINT =
  "For a query builder, Dingus.builder() checks whole chains, whatever their order.";

function showCallsElsewhere(node, pattern) {
  const fits = pattern ? argsTest(pattern) : () => true;
  const within = new Set(descendants(node));
  const isListener = ({ parent, key }) => parent === node && key === "handleEvent";
  const others = descendants(rootOf(node)).filter((other) =>
    other !== node && (within.has(other) || (other.key === node.key && node.key !== RESULT_KEY))
  );
  return others.flatMap((other) => {
    const call = other.calls?.find(({ args }) => isListener(other) || attempt(() => fits(args)));
    const fix = isListener(other)
      ? "The code took this dingus for an object. For a plain function, use Dingus.wrap(fn)."
      : `To check that, ask ${clip(nameOf(other).replaceAll("()", ".returnValue"))}.`;
    return call
      ? [[
        `But this call was made: ${clip(showEvent(nameOf(other), call))}${showLocation(call)}`,
        fix,
        ...isChained(other) && isChained(node) ? [BUILDER_HINT] : [],
      ]]
      : [];
  }).slice(0, 3).flat();
}

function showSharedArgument(
  node,
  pattern,
  asked,
) {
  if (node.options.copyArgs) return [];
  const calls = (node.calls ?? []).slice(-20),
    held = calls.map(({ args }) => new Set(objectsWithin(args)));
  for (const call of asked.slice(-20)) {
    for (let at = attempt(() => findArgsMismatch(pattern, call.args)); at; at = at.inner) {
      const { actual } = at;
      const isShared = (isArray(actual) || isPlain(actual)) && !stateOf(actual) &&
        calls.some((other, index) => other !== call && held[index]?.has(actual));
      if (!isShared) continue;
      return [
        "Another call holds the very object that differs, so the code may have changed it since. " +
        "To record it as it was, use the option copyArgs.",
      ];
    }
  }
  return [];
}

function showUnlikeFunctions(pattern, call) {
  const outer = call && attempt(() => findArgsMismatch(pattern, call.args));
  let last = outer;
  while (last?.inner) last = last.inner;
  const wanted = outer?.wanted;
  if (!isObject(wanted) || kindOf(wanted) !== INSTANCE_KIND) return [];
  if (typeof last?.wanted !== "function" || stateOf(last.wanted)) return [];
  const keys = Object.keys(wanted).filter((key) =>
    ownValue(wanted, key) && isPlainData(ownValue(wanted, key))
  ).slice(0, 3);
  return [
    "A function matches only itself. To compare the rest, use " +
    `DontCare.having({ ${[`constructor: ${className(wanted)}`, ...keys].join(", ")} }).`,
  ];
}

// ==== src/assert/call_lists.ts ====
// `d.calls`: the calls of a dingus and of its direct members, as a live list and as a filter.

function callSources(root) {
  return findInAll(
    root,
    (node) =>
      [{ key: "()", node }, ...node.edges ?? []].flatMap((
        { key, node: { calls } },
      ) => calls && key !== RESULT_KEY ? [[key, calls]] : []),
  );
}

function mergeCalls(sources, since) {
  const found = [];
  for (const [name, events] of sources) {
    let first = events.length;
    while ((events[first - 1]?.order ?? 0) > since) first--;
    for (const event of events.slice(first)) {
      found.push({ order: event.order, call: recordedCallOf(name, event) });
    }
  }
  if (sources.length > 1) found.sort((a, b) => a.order - b.order);
  return found.map(({ call }) => call);
}

const onlyOf = (calls) => calls.length === 1 ? calls[0] : undefined;

function publicCallOf(node, call) {
  const callee = calleeOf(node, call);
  return recordedCallOf(
    callee === node || standsFor(node).includes(callee) ? "()" : callee.key,
    call,
  );
}

function callsNamed(node, name) {
  if (name === "()") return [reportedCalls(node), []];
  const callsWhile = (isPresent) =>
    callsInAll(
      node,
      (one) =>
        callsDuring(membersAt(one, name).filter(({ until }) => (until === Infinity) === isPresent)),
    );
  const [present, former] = [callsWhile(true), callsWhile(false)];
  if (!present.length && !former.length) {
    for (const one of standsFor(node)) checkCallName(one, name);
  }
  return [present, former];
}

function filterCalls(node, query, readAt) {
  if (!query.length) return mergeCalls(callSources(node), 0);
  const [given, ...pattern] = query;
  if (!isPropertyKey(given)) {
    refuseFilter(node, given, 'the first argument is a member\'s name, or "()" for its own calls.');
  }
  const name = toKey(given);
  const [present, former] = callsNamed(node, name);
  const builtArgs = builtArgumentsOf(
    checkPattern(pattern),
    present.length ? present : former,
    readAt,
  );
  const fits = argsTest(pattern.length ? pattern : [REST]);
  const isWanted = (call) =>
    fits(call.args) && !unmatchedBuiltArg(call, builtArgs);
  const found = filterMatching(present, isWanted);
  return (found.length ? found : filterMatching(former, isWanted))
    .map((call) => name === "()" ? publicCallOf(node, call) : recordedCallOf(name, call));
}

function refuseFilter(node, name, reason) {
  refuse(() => `Cannot filter the calls of ${printedName(node)} by ${show(name)}: ${reason}`);
}

function checkCallName(node, name) {
  refuseSkippedCall(node, name);
  if (typeof name === "symbol" || name in node.members || node.hidden?.[name]) return;
  const { memberSource } = node;
  if (memberSource && !memberSource.has(name) && !node.missing) {
    const hint = suggest(name, namesIn(memberSource.real));
    refuseFilter(node, name, `the real thing has no such member.${hint}`);
  }
  if (/^(then|catch|finally)$/.test(name) && node.key === RESULT_KEY) {
    refuseFilter(node, name, `awaiting leaves no trace. To record it, assign ${name} itself.`);
  }
  const first = name.replace(/[.(][^]*/, "");
  if (first !== name && (first in node.members || node.hidden?.[first])) {
    refuseFilter(node, name, "calls holds direct members only. Ask that member, or use like().");
  }
}

const ARRAY_READERS = new Table();
const ARRAY_CHANGERS = wordSet(
  "constructor copyWithin fill pop push reverse shift unshift sort splice",
);
for (const key of ownKeys(Array.prototype)) {
  const method = getFrom(Array.prototype, key);
  if (typeof method === "function" && !(key in ARRAY_CHANGERS)) ARRAY_READERS[key] = method;
}

function liveCalls(node, lastRead) {
  let calls = [];
  let [seen, shape] = [0, clock.rewrites];
  function current() {
    if (seen === clock.now && shape === clock.rewrites) return calls;
    return unpatched(() => {
      if (shape !== clock.rewrites) [calls, seen, shape] = [[], 0, clock.rewrites];
      for (const call of mergeCalls(callSources(node), seen)) calls.push(call);
      seen = clock.now;
      return calls;
    });
  }
  const readOnly = () =>
    refuse(() => "calls is read-only. Use calls() for a copy, or Dingus.reset() to empty it.");
  const filter = (...query) =>
    unpatched(() => {
      const found = filterCalls(node, query, lastRead.at);
      lastRead.at = -1;
      const once = () => onlyOf(found);
      return withMethods(found, { once, one: once });
    });
  return new Proxy(Object.assign(filter, { [INSPECT_CUSTOM]: () => filter() }), {
    get(_, key) {
      if (key === "once" || key === "one") return () => onlyOf(current());
      if (key === "toJSON") return () => filter();
      const reader = ARRAY_READERS[key];
      if (reader) return (...args) => apply(reader, current(), args);
      if (key === "constructor" || key === "name" || key === INSPECT_CUSTOM) {
        return getFrom(filter, key);
      }
      const item = getFrom(current(), key);
      return typeof item === "function" ? readOnly : item ?? getFrom(filter, key);
    },
    has: (_, key) => key === "once" || key === "one" || key in current(),
    set: readOnly,
    deleteProperty: readOnly,
    defineProperty: readOnly,
  });
}

const callListOf = perDingus((node) => {
  const lastRead = { at: -1 };
  return { lastRead, list: unpatched(() => liveCalls(node, lastRead)) };
});

function callsMember(node) {
  const { parent, key } = node;
  if (parent && !node.calls && !node.edges) unpatched(() => refuseSkippedCall(parent, key));
  const { lastRead, list } = callListOf(node);
  lastRead.at = clock.now;
  return list;
}

// ==== src/assert/claims.ts ====
// What an assertion says about a list of calls, and the message for when that is not so.

const hasReturned = ({ outcome }) =>
  outcome !== PENDING && !(outcome instanceof Thrown);
const valuesOf = (call, claim) =>
  claim.returned ? [call.outcome] : call.args;

const timesOf = (count) => count === 1 ? "once" : `${count} times`;

function problemWithPresence({ times, pattern, returned }) {
  if (pattern) return "has a matching call, and should have none.";
  const count = times ? ` ${timesOf(times)}` : "";
  return returned
    ? `returned${count}, and should not have.`
    : `was called${count}, and should not have been.`;
}

function problemWith(claim, concerned, calls) {
  const { nth, times, pattern, returned, not } = claim;
  const noCall = returned && calls.length ? "did not return." : "was not called.";
  if (not && times === 0) return noCall;
  if (not || times === 0) return problemWithPresence(claim);
  if (times !== undefined && concerned.length !== times) {
    const did = returned ? "returned" : "was called";
    return `${did} ${timesOf(concerned.length)}, not ${timesOf(times)}.`;
  }
  if (!pattern || (nth && !calls.length)) return noCall;
  if (nth && nth > calls.length) return `has no call number ${nth}.`;
  const whichCall = nth && nth > 0 ? ` in call number ${nth}` : "";
  if (returned) return `did not return that${nth === -1 ? " in its last call" : whichCall}.`;
  if (!nth && !times) return "has no matching call.";
  return `was ${nth === -1 ? "last " : ""}called with other arguments${whichCall}.`;
}

const nameIn = ({ node, mockName = "mock" }, call) =>
  node ? clip(nameOf(call ? calleeOf(node, call) : node), 80) : mockName;

function nearestCalls(
  log,
  calls,
  claim,
) {
  const [rules, lastStep] = [(log.rules ?? ownRules)(), effort.steps + MAX_DIFF_STEPS];
  const nearest = [];
  let at = calls.length - 1;
  for (; at >= 0 && (!nearest.length || effort.steps < lastStep); at--) {
    const call = calls[at];
    const diff = findDifferences(rules, "", claim.pattern ?? [], valuesOf(call, claim));
    nearest.push([distanceFromPattern(diff), [call, diff]]);
    nearest.sort(([a], [b]) => a - b).splice(4);
  }
  return [nearest.map(([, miss]) => miss), calls.length - 1 - at];
}

function showNearestCall(
  log,
  claim,
  problem,
  [first, ...others],
) {
  const { calls } = log;
  const [call, diff] = first;
  const numberOf = (call) => calls.indexOf(call) + 1;
  const which = calls.length === 1
    ? "Its one call"
    : claim.nth
    ? `Call ${numberOf(call)} of ${calls.length}`
    : `The nearest of ${calls.length} is call ${numberOf(call)}, which`;
  const count = diff.count > MAX_DIFFERENCES
    ? "many differences"
    : plural(diff.count, "difference");
  const inside = diff.inside;
  const open = `${call.kind === "new" ? "new " : ""}${nameIn(log, call)}(`;
  const whole = claim.returned
    ? inside.parts[0]
    : { ...diff, inside: { ...inside, opens: [open, open] } };
  const lines = [
    `${nameIn(log)} ${problem}`,
    `${which} has ${count} (- wanted, + got):${showLocation(call)}`,
    ...diffLines(whole),
  ];
  if (others.length) {
    lines.push(others.length === calls.length - 1 ? "The others:" : "The next nearest:");
  }
  for (const [other, diff] of others) {
    lines.push(
      `  call ${numberOf(other)}: ${summarizeCall(log, claim, other, diff)}${showLocation(other)}`,
    );
  }
  return lines;
}

function summarizeCall(log, claim, call, diff) {
  const code = showEvent(nameIn(log, call), call) + (claim.returned ? showOutcome(call) : "");
  if (code.length <= 70 || !diff.count) return clip(code, 100);
  const [argument, path, found, noun] = firstDifference(diff);
  const place = path || `argument ${argument}`;
  return `${plural(diff.count, "difference")}, starting at ${place}: got ${
    clip(sidesOf(found, noun)[1], 60)
  }`;
}

function showOutcome({ outcome }) {
  if (outcome instanceof Thrown) return ` threw ${clip(show(outcome.error))}`;
  return outcome === PENDING ? " has not returned" : ` returned ${clip(show(outcome))}`;
}

function listCalls(
  log,
  claim,
  problem,
  focus,
) {
  const [{ calls, node }, { pattern, returned }] = [log, claim];
  const lines = [`${nameIn(log)} ${problem}`];
  if (pattern) {
    const wanted = returned ? show(pattern[0]) : nameIn(log) + showArgs(pattern);
    lines.push(claim.not ? "Not wanted:" : "Wanted:", `    ${clip(wanted)}`);
  }
  lines.push(`Recorded ${plural(calls.length, "call")}${calls.length ? ":" : "."}`);
  const first = Math.max(0, Math.min((focus ? calls.indexOf(focus) : 0) - 5, calls.length - 10));
  if (first) lines.push(`    … ${first} earlier`);
  for (const call of calls.slice(first, first + 10)) {
    const code = clip(showEvent(nameIn(log, call), call)) + (returned ? showOutcome(call) : "");
    lines.push(`  ${call === focus ? ">" : " "} ${code}${showLocation(call)}`);
  }
  if (first + 10 < calls.length) lines.push(`    … ${calls.length - first - 10} later`);
  const parent = !calls.length && node?.parent;
  const others = (parent && attempt(() => callSources(parent)) || []).filter(([key]) =>
    key !== "()"
  ).slice(0, 8);
  if (others.length) {
    lines.push(`Members that were called: ${others.map(([key]) => show(key)).join(", ")}`);
  }
  return lines;
}

function explainNoMatch(
  log,
  claim,
  problem,
  calls,
  builtArgs,
) {
  const [misses, searched] = nearestCalls(log, calls, claim);
  const lines = explainNearest(log, claim, problem, misses, builtArgs);
  if (searched === calls.length) return lines;
  return [...lines, `The search for the nearest call was cut short, after the last ${searched}.`];
}

function explainNearest(
  log,
  claim,
  problem,
  misses,
  builtArgs,
) {
  const [call, diff] = misses[0];
  const sentence = shortDifference(diff, claim.returned ? "The result" : undefined);
  if (diff.count && !sentence) return showNearestCall(log, claim, problem, misses);
  const builtArg = unmatchedBuiltArg(call, builtArgs);
  const last = sentence ? [sentence] : builtArg ? showBuiltArgument(builtArg) : [];
  if (diff.isCutShort) last.push(CUT_SHORT);
  return [...listCalls(log, claim, problem, call), ...last];
}

function showCaughtErrors(node) {
  const messages = descendants(rootOf(node)).flatMap(errorsThrownBy).map(({ message }) => message);
  return [...new Set(messages)].slice(0, 3).map(showCaught);
}
const showCaught = (message) =>
  `This was thrown earlier, and caught: ${message}`;

// ==== src/assert/assertions.ts ====
// `assertCall` and the other assertions: decides whether a claim holds, and throws if it doesn't.

function callsConcerned(calls, { nth, returned }) {
  const picked = nth === undefined ? calls : nth < 0 ? calls.slice(-1) : calls.slice(nth - 1, nth);
  return returned ? picked.filter(hasReturned) : picked;
}

function findMatchingCall(
  log,
  claim,
  calls,
  built,
) {
  if (!claim.pattern) return calls[0];
  const fits = log.testFor(claim.pattern);
  let thrown;
  for (let i = 0, call; (call = calls[i]); i++) {
    try {
      if (fits(valuesOf(call, claim)) && !unmatchedBuiltArg(call, built)) return call;
    } catch (error) {
      if (claim.not) throw error;
      thrown ??= new Thrown(error);
    }
  }
  if (thrown) throw thrown.error;
  return undefined;
}

function checkClaim(log, claim) {
  const { calls, node, readAt } = log;
  const { pattern, times } = claim;
  const concerned = callsConcerned(calls, claim);
  const builtArgs = node && pattern && !claim.returned
    ? builtArgumentsOf(pattern, calls, readAt)
    : [];
  const matchingCall = findMatchingCall(log, claim, concerned, builtArgs);
  const isCountRight = times === undefined || concerned.length === times;
  const isSo = isCountRight && (matchingCall !== undefined || times === 0);
  const likelyPath = node && !calls.length ? skippedCallTo(node) : undefined;
  if (isSo !== !!claim.not && !likelyPath) {
    if (node && claim.not && pattern) {
      for (const call of concerned) refuseIncomparable(pattern, valuesOf(call, claim));
    }
    return { matchingCall };
  }

  const problem = likelyPath
    ? `was not called, but ${likelyPath} was.`
    : problemWith(claim, concerned, calls);
  const lines = pattern && !matchingCall && !claim.not && concerned.length
    ? explainNoMatch(log, claim, problem, concerned, builtArgs)
    : listCalls(log, claim, problem, matchingCall);
  if (likelyPath) lines.push(skippedCallFix(likelyPath), BUILDER_HINT);
  else if (
    node && !matchingCall && !claim.not && times !== 0 && !claim.returned &&
    (pattern?.length || !calls.length)
  ) {
    lines.push(...showCallsElsewhere(node, pattern));
    if (pattern) {
      lines.push(
        ...showSharedArgument(node, pattern, concerned),
        ...showUnlikeFunctions(pattern, concerned.at(-1)),
      );
    }
  }
  if (times && calls.length > Math.max(times, 10)) {
    lines.push(
      ...showRepeats(
        calls,
        (call) => clip(showEvent(nameIn(log, call), call)) + showLocation(call),
      ),
    );
  }
  return { problem: node ? [...lines, ...showCaughtErrors(node)] : lines };
}

function refuseIncomparable(pattern, values) {
  let found = findArgsMismatch(pattern, values);
  while (found?.inner) found = found.inner;
  const { wanted, actual } = found ?? {};
  if (!isObject(wanted)) return;
  const { summary, content } = kindOf(wanted);
  if (!summary || content || show(wanted) !== show(actual)) return;
  refuse(() =>
    `Cannot tell whether ${clip(show(wanted))} was passed: one like it was, but such objects ` +
    "match only themselves. Describe it with DontCare.having()."
  );
}

function fail(lines, publicFunction) {
  const error = faultLog.lastFailure = new AssertionError(messageOf(lines));
  startStackAt(error, publicFunction);
  throw error;
}

const CLAIM_FORMS = {
  called: { takes: "nothing", claim: () => ({}) },
  never: { takes: "nothing", claim: () => ({ times: 0 }) },
  once: { takes: "nothing", claim: () => ({ times: 1 }) },
  times: { takes: "a count", claim: ([times]) => ({ times: times }) },
  with: { claim: (pattern) => ({ pattern }) },
  onceWith: { claim: (pattern) => ({ times: 1, pattern }) },
  lastWith: { claim: (pattern) => ({ nth: -1, pattern }) },
  nthWith: {
    takes: "a call's number",
    claim: ([nth, ...pattern]) => ({ nth: nth, pattern }),
  },
};

const ASSERTIONS = tableOf({
  assertCall: { claim: (args) => ({ pattern: args.length ? args : undefined }) },
  assertNotCalled: CLAIM_FORMS.never,
  assertNotCalledWith: { claim: (pattern) => ({ pattern, not: true }) },
  assertCalledWith: CLAIM_FORMS.lastWith,
  assertCalledOnce: CLAIM_FORMS.once,
  assertCalledOnceWith: CLAIM_FORMS.onceWith,
  assertCalledTimes: CLAIM_FORMS.times,
  assertNthCalledWith: CLAIM_FORMS.nthWith,
});

function checkClaimArgs(name, { takes }, args) {
  checkPattern(args);
  if (takes === undefined) return;
  if (takes === "nothing") {
    if (!args.length) return;
    refuse(() => `${name} takes no arguments. To check them, use a form whose name ends in With.`);
  }
  const least = takes === "a count" ? 0 : 1;
  if (!Number.isInteger(args[0]) || args[0] < least) {
    refuse(() =>
      `${name} needs ${takes}, a whole number from ${least}, but got ${clip(show(args[0]))}.`
    );
  }
  if (takes === "a count") checkCount(name, args, 1, false);
}

const CONTROL_NAMES = wordSet(
  `calls called callCount returnValue sideEffect ${Object.keys(ASSERTIONS).join(" ")}`,
);

function readAssertion(node, name, form) {
  let readAt = clock.now;
  return makePublic((args, self) => {
    checkClaimArgs(name, form, args);
    const log = { calls: callsOf(node), node, readAt, testFor: argsTest };
    readAt = -1;
    const { problem, matchingCall } = checkClaim(log, form.claim(args));
    if (problem) fail(problem, self);
    return name === "assertCall" && matchingCall ? publicCallOf(node, matchingCall) : undefined;
  });
}

// ==== src/assert/wait_for.ts ====
// `Dingus.waitFor`: tries a check until it holds, or the time is up.

function checkWait(check, options) {
  checkOptions("Dingus.waitFor()", options, ["timeout"]);
  if (typeof check !== "function" || stateOf(check)) {
    refuse(() =>
      `Dingus.waitFor() needs a function to try, such as () => d.assertCall(), not ${
        clip(show(check))
      }.`
    );
  }
  const { timeout = 1000 } = options ?? {};
  if (typeof timeout === "number" && timeout >= 0) return Math.min(timeout, 2 ** 31 - 1);
  refuse(() => `The option "timeout" is a number of milliseconds, not ${show(timeout)}.`);
}

function waitFor(check, options) {
  return new NativePromise((resolve, reject) => {
    const timeout = unpatched(() => checkWait(check, options));
    const own = new AssertionError();
    startStackAt(own, waitFor);
    const ownFailure = (what) =>
      withMessage(own, `The check of Dingus.waitFor() ${what} after ${timeout} ms.`);
    let lastFailure = () => ownFailure("had not settled");
    let [pause, isOver, cancelPause] = [1, false, () => {}];
    let cancelDeadline = unpatched(() => afterRealTime(timeout, allowLastTry));
    function allowLastTry() {
      cancelDeadline = unpatched(() => afterRealTime(pause + 2, () => end(reject, lastFailure())));
    }
    waiting.count++;
    function end(settle, outcome) {
      if (!isOver) waiting.count--;
      isOver = true;
      unpatched(cancelPause);
      unpatched(cancelDeadline);
      settle(outcome);
    }
    async function tryOnce() {
      try {
        const result = await check();
        if (result !== false) return end(resolve, result);
        lastFailure = () => ownFailure("still gave false");
      } catch (error) {
        lastFailure = () => withCallerOf(own, error);
      }
      if (!isOver) cancelPause = unpatched(() => afterRealTime(pause, tryOnce));
      if (pause < 16) pause *= 2;
    }
    tryOnce();
  });
}

function withMessage(error, message) {
  const stack = unpatched(() =>
    typeof error.stack === "string"
      ? error.stack.replace(/^\w*Error.*/, `${error.name}: ${message}`)
      : error.stack
  );
  defineProperty(error, "message", dataProperty(message, false));
  defineProperty(error, "stack", dataProperty(stack, false));
  return error;
}

function withCallerOf(waiter, error) {
  return unpatched(() => {
    const caller = /\n\s+at .*/.exec(`${waiter.stack}`)?.[0];
    if (!caller || !(error instanceof AssertionError) || typeof error.stack !== "string") {
      return error;
    }
    const hasOwnLine = framesOf(error)[0]?.[0] === framesOf(waiter)[0]?.[0];
    const stack = hasOwnLine
      ? error.stack + caller
      : error.stack.replace(/(\n {4}at .*)*$/, (frames) => caller + frames);
    defineProperty(error, "stack", dataProperty(stack, false));
    return error;
  });
}

// ==== src/assert/verify.ts ====
// `Dingus.verify` and `Dingus.verifyAll`: report answers that were never used, and calls that missed
// every rule.

const showRule = (node, rule) =>
  clip(nameOf(node) + showArgs(rule.args)) + showLocation(rule);

function showUnmatchedCall(node, call) {
  const name = clip(nameOf(node));
  const rules = (node.rules ?? []).filter(isWhenRule);
  const [nearest, ...others] = rules
    .map((rule) => ({ rule, diff: findDifferences(ownRules(), name, rule.args, call.args) }))
    .sort((a, b) => distanceFromPattern(a.diff) - distanceFromPattern(b.diff));
  const lines = [
    `${clip(showEvent(name, call))} matched no rule, and so got a truthy dingus.${
      showLocation(call)
    }`,
  ];
  if (nearest) {
    const { rule, diff } = nearest;
    const which = others.length ? `The nearest of ${others.length + 1} rules` : "Its one rule";
    lines.push(`${which} is for ${showRule(node, rule)}`);
    const sentence = shortDifference(diff);
    if (diff.count && usageOf(rule).isMatched) {
      lines.push(...sentence ? [sentence] : diffLines(diff));
    }
  }
  return [
    ...lines,
    `If that call is right, give it a rule, or answer all others with Dingus.answer(${name}).`,
  ];
}

function showUnused(node, rule) {
  const calls = node.calls ?? [];
  const log = { calls, node, testFor: argsTest };
  const isForAny = rule.args.length === 1 && rule.args[0] === REST;
  const claim = isForAny ? {} : { pattern: rule.args };
  const what = rule.isOnce
    ? `a once answer that was never used: ${showOnce(rule)}`
    : "a rule that no call matched";
  const problem = `has ${what}.${showLocation(rule)}`;
  const match = calls.filter(({ args }) => wouldMatch(rule, args)).at(-1);
  if (calls.length && !match) return explainNoMatch(log, claim, problem, calls, []);
  const likelyPath = skippedCallTo(node);
  const hints = likelyPath ? [`But ${clip(likelyPath)} was called. Set the answer there.`] : [];
  if (match && match.order <= rule.order) hints.push("That call came before the answer was set.");
  return [...listCalls(log, claim, problem, match), ...hints];
}

function showOnce(rule) {
  const [verb, { queued }] = [rule.answer?.verb, usageOf(rule)];
  const { args = [], place = 1, queue = { length: 1, used: 0 } } = queued ?? {};
  const count = `number ${place} of ${queue.length}, with ${queue.used} of ${queue.length} used`;
  return `${verb}${clip(showArgs(args), 80)}${queue.length > 1 ? `, ${count}` : ""}`;
}

function showUnusedItems(node, { given, used = 0 }) {
  const items = given;
  return [
    `${clip(nameOf(node))} used ${used} of the ${plural(items.length, "item")} of a sideEffect. ` +
    `Never used: ${clip(show(items.slice(used)))}`,
  ];
}

function reportsOf(node) {
  const { rules = [] } = node;
  const inOrder = [
    ...rules.filter(({ isOnce }) => !isOnce).reverse(),
    ...rules.filter(({ isOnce }) => isOnce),
  ];
  return [
    ...inOrder.map((rule) => [usageOf(rule).fault, () => showUnused(node, rule)]),
    ...[...inOrder, node].map(codeOf).map((
      code,
    ) => [code?.fault, () => showUnusedItems(node, code)]),
    ...node.otherDouble?.reports() ?? [],
    ...unmatchedCallsOf(node).map((
      call,
    ) => [call.fault, () => showUnmatchedCall(node, call)]),
    ...errorsThrownBy(node).map((
      { message, fault },
    ) => [fault, () => [showCaught(message)]]),
  ];
}

function isStillOpen([fault]) {
  if (fault?.isOpen && fault.excuses?.splice(0).some((holds) => holds())) closeFault(fault);
  return !!fault?.isOpen && !isTakenByVerifyAll(fault);
}

const reportsSinceReset = (node) =>
  reportsOf(node).filter(([fault]) => (fault?.reportedAt ?? Infinity) >= node.since);

function reportFaults(reports, unlisted = 0) {
  const count = reports.length + unlisted, shown = reports.slice(0, 20);
  const lines = shown.flatMap(([, explain], at) => {
    const [first, ...rest] = explain();
    return ["", `${at + 1}. ${first}`, ...rest];
  });
  if (count > shown.length) lines.push("", `… and ${count - shown.length} more`);
  for (const [fault] of waiting.count ? [] : reports) if (fault) markReported(fault);
  clock.now++;
  return [`Found ${plural(count, "problem")} with the answers that the test set.`, ...lines];
}

const verifyDinguses = makePublic((args, self) => {
  const given = areForEachArgs(args) ? [args[0]] : args;
  if (!given.length) {
    refuse(() => "Dingus.verify() needs the dinguses to check. For all, use Dingus.verifyAll().");
  }
  const roots = given.flatMap((value) => [...requireStates("Dingus.verify()", value)]);
  const reached = roots.flatMap(([root]) => standsFor(root)).flatMap(membersAtAnyDepth);
  const reports = [...new Set(reached.map(({ node }) => node.otherDouble?.root ?? node))].flatMap(
    reportsSinceReset,
  ).filter(
    isStillOpen,
  );
  if (!reports.length) return;
  const unnamed = roots.filter(([root, key]) => key && aliasName.get(root) === undefined);
  for (const [root, key] of unnamed) aliasName.set(root, key);
  const lines = reportFaults(reports);
  for (const [root] of unnamed) aliasName.set(root, undefined);
  fail(lines, self);
});

function showBriefly({ kind, path, details }) {
  const [root, ...keys] = [...path].reverse();
  const name = clip(String(root) + keys.map(showStep).join("")), args = clip(showArgs(details));
  const lines = {
    rule: `${name} has a rule that no call matched, for ${args}.`,
    once: `${name} has a once answer that was never used.`,
    items: `${name} has items of a sideEffect that were never used.`,
    call: `${name}${args} matched no rule, and so got a truthy dingus.`,
    error: showCaught(String(details[0])),
    answer: `${name} has an answer that was never used.`,
    chain: String(details[0]),
  };
  return [lines[kind]];
}

function reportsOfListed(faults) {
  const owners = new Set(faults.flatMap(({ owner }) => owner?.deref() ?? []));
  const whole = new Map([...owners].flatMap(reportsOf));
  return faults.map((
    listed,
  ) => [listed.fault, whole.get(listed.fault) ?? (() => showBriefly(listed))]);
}

const verifyAll = makePublic((_, self) => {
  const { period, toAsk } = faultLog;
  for (const double of toAsk) double.reports();
  const reports = reportsOfListed(Object.values(period.listed)).filter(
    isStillOpen,
  );
  const unlisted = period.openCount - reports.length;
  const lines = period.openCount ? reportFaults(reports, unlisted) : undefined;
  if (!lines || !waiting.count) {
    period.isReported = true;
    faultLog.verifiedAt = clock.now;
    startPeriod();
  }
  if (lines) fail(lines, self);
});

// ==== src/assert/reset.ts ====
// `Dingus.reset` and `Dingus.resetAll`.

const isHookContext = (value) =>
  isObject(value) && !isPlain(value) && !isArray(value) && !stateOf(value) &&
  !ownValue(value, PLAN_KEY) && !dingusesOfHandles.has(value);

function forgetRecord(node) {
  const [tree, count] = [rootOf(node), (node.calls?.length ?? 0) + (node.accesses?.length ?? 0)];
  tree.size = Math.max(0, tree.size - count);
  for (const { fault } of [...unmatchedCallsOf(node), ...errorsThrownBy(node)]) closeFault(fault);
  node.otherDouble?.forgetRecord();
  node.forget(clock.now);
}

function forgetAnswers(node) {
  for (const holder of [node, ...node.rules ?? []]) closeFault(codeOf(holder)?.fault);
  for (const rule of node.rules ?? []) closeFault(usageOf(rule).fault);
  node.answer = node.rules = undefined;
  isResultTaken.set(node, undefined);
  if (node.behavior?.isAnswer) node.behavior = undefined;
  node.otherDouble?.forgetAnswers();
}

function resetDinguses(given) {
  const args = areForEachArgs(given) || isHookContext(given[1]) ? given.slice(0, 1) : given;
  const options = args[1];
  checkCount("Dingus.reset()", args, stateOf(options) ? 1 : 2);
  const roots = [...requireStates("Dingus.reset()", args[0]).keys()];
  checkOptions("Dingus.reset()", options, ["answers"]);
  const asked = roots.flatMap((root) => isPattern(root) ? standsFor(root) : root);
  const others = asked.flatMap(membersAtAnyDepth).flatMap(({ node }) =>
    node.otherDouble?.root ?? []
  );
  for (const node of new Set([...asked, ...others].flatMap(descendants))) {
    forgetRecord(node);
    if (options?.answers) forgetAnswers(node);
  }
  clock.rewrites++;
}

function resetAll() {
  const given = arguments[0];
  if (stateOf(given) || ownValue(given, "answers") !== undefined) {
    refuse(() =>
      "Dingus.resetAll() takes no dingus and no options, and keeps every answer. For one dingus, " +
      "use Dingus.reset(dingus, { answers })."
    );
  }
  startPeriod();
  clock.resetAt = ++clock.now;
  clock.rewrites++;
}

// ==== src/assert/runner_rules.ts ====
// How `Dingus.matchers` compare arguments: by the runner's rules and by ours together.

function equalityTester(actual, wanted) {
  if (wanted instanceof Wildcard) return wanted !== REST && wanted.asymmetricMatch(actual);
  return stateOf(actual) || stateOf(wanted)
    ? !!stateOf(wanted) && !findMismatch(wanted, actual)
    : undefined;
}

const runnerMatchersIn = (wanted) =>
  objectsWithin([wanted])
    .flatMap((part) => typeof part === "object" && !stateOf(part) && asRunnerMatcher(part) || []);

function forRunner(wanted) {
  const matchers = runnerMatchersIn(wanted);
  return matchers.length
    ? adaptOurMatchers(wanted, matchers.find(({ adapt }) => adapt)?.adapt)
    : wanted;
}

function differsInHiddenContent(
  expectation,
  rules,
  wanted,
  actual,
) {
  const seen = new Set();
  function differs(wanted, actual) {
    if (!isObject(wanted) || !isObject(actual) || stateOf(wanted) || seen.has(wanted)) return false;
    if (wanted === actual || (!findMismatch(wanted, actual) && !runnerMatchersIn(wanted).length)) {
      return false;
    }
    if (expectation.hasTesterFor(actual, wanted)) return false;
    seen.add(wanted);
    const keyed = matcherTestOf(wanted)
      ? asRunnerMatcher(wanted)?.containing?.(actual)?.keys ?? {}
      : wanted;
    const kind = kindOf(keyed);
    const isOneClass = kind === kindOf(actual) && sameClass(kind, keyed, actual);
    const read = kind.content ?? (isEvent(keyed) ? eventPartsOf : summaryOf(keyed) && summaryOf);
    if (isDomNode(keyed)) return true;
    if (isEvent(keyed) && isEvent(actual) && keyed["type"] !== actual["type"]) return true;
    if (isOneClass && kind.unordered) {
      const [items, others] = [wanted, actual].map((value) => read?.(value));
      return !!runPairTests(pairUp(items ?? [], others ?? [], () => undefined), rules.matches)
        .unpaired
        .length;
    }
    if (isOneClass && read) return !rules.matches(read(wanted), read(actual));
    const readings = isOneClass ? readPrivateState(wanted, actual) : [];
    return readings.some(([, w, a]) => !rules.matches(w, a)) ||
      enumerableKeys(keyed).some((key) => differs(keyed[key], actual[key]));
  }
  return differs(wanted, actual);
}

function isBareData(value) {
  const kind = kindOf(value);
  if (kind === ARRAY_KIND) return Object.keys(value).length === value.length;
  if (kind.unordered) return !ownKeys(value).length;
  return (kind === PLAIN_KIND || kind === INSTANCE_KIND) && !matcherTestOf(value) &&
    !(ITERATOR in value);
}

function graphsDifferTest() {
  const [stripped, known] = [new Map(), new Map()];
  function strip(root) {
    if (stripped.has(root)) return stripped.get(root);
    const objects = objectsWithin([root]);
    const isGraph = objects.flatMap(partsOf).filter(isObject).length >= objects.length;
    if (!isGraph || !objects.every(isBareData)) return undefined;
    const copies = [];
    copyValues(root, undefined, undefined, (made, value) => {
      stripped.set(value, made);
      if (!isArray(made) && !kindOf(value).unordered) copies.push(made);
    });
    for (const made of copies) {
      setPrototypeOf(made, OBJECT_PROTOTYPE);
      for (const key of ownKeys(made)) {
        if (ownValue(made, key) === undefined) deleteProperty(made, key);
      }
    }
    return stripped.get(root);
  }
  return (wanted, actual) => {
    const left = isObject(wanted) && isObject(actual) && strip(wanted),
      right = left && strip(actual);
    return !!right && !!findMismatch(left, right, undefined, known);
  };
}

function lacksDomNode(wanted, actual) {
  const nodes = runnerMatchersIn(wanted).length ? [] : objectsWithin([wanted]).filter(isDomNode);
  return nodes.length > 0 && nodes.some((node) => !objectsWithin([actual]).includes(node));
}

function rulesOf(expectation, isDingus) {
  let depth = 0;
  const [known, graphsDiffer] = [new Map(), graphsDifferTest()];
  const tester = (actual, wanted) =>
    isDingus && isDomNode(wanted) && !expectation.hasTesterFor(actual, wanted)
      ? wanted === actual
      : equalityTester(actual, wanted);
  const rules = {
    isLoose: true,
    matches(wanted, actual) {
      const fitsOurs = isDingus && !findMismatch(wanted, actual, undefined, known);
      const mayDecideAlone = isDingus && !fitsOurs && !expectation.hasTesters;
      if (mayDecideAlone && (lacksDomNode(wanted, actual) || graphsDiffer(wanted, actual))) {
        return false;
      }
      if (fitsOurs && !runnerMatchersIn(wanted).length) return true;
      const theirs = fitsOurs ? undefined : forRunner(wanted);
      if (!fitsOurs && !asPatched(() => expectation.equals(actual, theirs, tester))) {
        return false;
      }

      if (!isDingus || depth >= 3) return true;
      depth++;
      try {
        return !differsInHiddenContent(expectation, rules, wanted, actual);
      } finally {
        depth--;
      }
    },
  };
  return rules;
}

// ==== src/assert/expect.ts ====
// `Dingus.matchers`: the same assertions under a runner's names, for a dingus or the runner's
// mocks.

const ofResults = ({ claim, ...rest }) => ({
  ...rest,
  claim(args) {
    const made = claim(args);
    return { ...made, pattern: made.pattern && [made.pattern[0]], returned: true };
  },
});

const FORMS_BY_MATCHER = {
  "toHaveBeenCalled toBeCalled": CLAIM_FORMS.called,
  "toHaveBeenCalledOnce toBeCalledOnce": CLAIM_FORMS.once,
  "toHaveBeenCalledTimes toBeCalledTimes": CLAIM_FORMS.times,
  "toHaveBeenCalledWith toBeCalledWith": CLAIM_FORMS.with,
  "toHaveBeenCalledExactlyOnceWith": CLAIM_FORMS.onceWith,
  "toHaveBeenLastCalledWith lastCalledWith": CLAIM_FORMS.lastWith,
  "toHaveBeenNthCalledWith nthCalledWith": CLAIM_FORMS.nthWith,
  "toHaveReturned toReturn": ofResults(CLAIM_FORMS.called),
  "toHaveReturnedTimes toReturnTimes": ofResults(CLAIM_FORMS.times),
  "toHaveReturnedWith toReturnWith": ofResults(CLAIM_FORMS.with),
  "toHaveLastReturnedWith lastReturnedWith": ofResults(CLAIM_FORMS.lastWith),
  "toHaveNthReturnedWith nthReturnedWith": ofResults(CLAIM_FORMS.nthWith),
};

function testsFor(
  expectation,
  rules,
  isDingus,
) {
  return (pattern) => {
    const isOpen = isDingus && pattern.at(-1) === REST;
    const parts = isOpen ? pattern.slice(0, -1) : pattern;
    return (values) => {
      if (values.length < parts.length || (!isOpen && values.length > parts.length)) {
        return expectation.comparesLists && !isOpen && rules().matches(parts, values);
      }
      return parts.every((part, at) =>
        (isDingus && isSamePlainData(part, values[at])) || rules().matches(part, values[at])
      );
    };
  };
}

function eventOf({ args, result, order = NaN }) {
  const outcomes = { return: result?.value, throw: new Thrown(result?.value), incomplete: PENDING };
  return {
    order,
    kind: "call",
    args,
    thisOrKey: undefined,
    outcome: outcomes[result?.type ?? "incomplete"],
  };
}

function callLogOf(name, value) {
  const node = stateBehind(value);
  node?.otherDouble?.refuse(name);
  const calls = node ? callsOf(node) : mockCallsOf(value)?.map(eventOf);
  if (!calls) {
    refuse(() => `${name} needs a dingus or a mock function, but got ${clip(show(value))}.`);
  }
  return { node, calls, mockName: node ? undefined : mockNameOf(value), testFor: argsTest };
}

function problemOfOrder(
  name,
  { received, args, isNot },
) {
  const [other, needsEarlier = true] = args;
  const both = [callLogOf(name, received), callLogOf(name, other)];
  if (
    !both[0].node !== !both[1].node || both.some(({ calls }) => Number.isNaN(calls[0]?.order ?? 0))
  ) {
    refuse(() =>
      `${name} compares two dinguses, or two mocks that number their calls. Nothing tells which ` +
      `of ${nameIn(both[0])} and ${nameIn(both[1])} was first. Make both dinguses.`
    );
  }
  for (const { node } of both) if (node) reportedCalls(node);
  const word = name.endsWith("Before") ? "before" : "after";
  const [first, second] = both.map(({ calls }) => calls[0]);
  const [earlier, later] = word === "before" ? [first, second] : [second, first];
  const isSo = earlier ? !!later && earlier.order < later.order : !needsEarlier;
  if (isSo !== isNot) return undefined;
  const [a, b] = both.map((log) => nameIn(log));
  const lines = both.flatMap((log) =>
    log.calls.slice(0, 5).map((call) => ({ call, name: nameIn(log, call) }))
  ).sort((a, b) => a.call.order - b.call.order);
  return [
    isNot
      ? `${a} was first called ${word} ${b}, and should not have been.`
      : `${a} was not first called ${word} ${b}.`,
    ...both.filter(({ calls }) => !calls.length).map((one) => `${nameIn(one)} was not called.`),
    ...lines.length ? ["The first calls, in order:"] : [],
    ...lines.map(({ call, name }) => `    ${clip(showEvent(name, call))}${showLocation(call)}`),
  ];
}

function problemOf(name, form, expectation) {
  const { received, args, isNot, numbersReturns } = expectation;
  const { node, calls, mockName } = callLogOf(name, received);
  const given = node ? args : expectation.readArgs(form.takes, name);
  if (node || !expectation.isLenient) checkClaimArgs(name, form, given);
  const claim = form.claim(given);
  claim.not = isNot;
  const counted = claim.returned && claim.nth && numbersReturns ? calls.filter(hasReturned) : calls;
  let made;
  const rules = () => made ??= rulesOf(expectation, !!node);
  const testFor = testsFor(expectation, rules, !!node);
  return checkClaim({ calls: counted, node, mockName, rules, testFor }, claim).problem;
}

function matcherOf(findProblem) {
  return function (...given) {
    return unpatched(() => {
      const expectation = expectationOf(this, given);
      const problem = findProblem(expectation);
      const message = expectation.prefix + (problem ? messageOf(problem) : "");
      return { pass: !problem !== expectation.isNot, message: () => message };
    });
  };
}

const expectMatchers = {};
for (const [names, form] of Object.entries(FORMS_BY_MATCHER)) {
  for (const name of names.split(" ")) {
    const matcher = matcherOf((expectation) => problemOf(name, form, expectation));
    defineProperty(expectMatchers, name, dataProperty(matcher, !isFixedMatcher(name)));
  }
}
for (const name of ["toHaveBeenCalledBefore", "toHaveBeenCalledAfter"]) {
  expectMatchers[name] = matcherOf((expectation) => problemOfOrder(name, expectation));
}

// ==== src/proxy/thenable.ts ====
// Lets a result act as a promise of itself, so that code can `await` it or call its `then`.

let resolving;
let resolvingSince = 0;

function whileResolving(node, work) {
  const before = resolving;
  resolving = node;
  resolvingSince = clock.now;
  try {
    return work();
  } finally {
    resolving = before;
  }
}

const isResolving = (node) =>
  resolving === node && resolvingSince === clock.now;

const isThenable = (node) => node.key === RESULT_KEY && !isResolving(node);

function promiseMethod(node, key) {
  function method(first, second) {
    const promise = whileResolving(node, () => runAsPromise(() => node.proxy));
    const resolves = key === "then" && typeof first === "function" && typeof second === "function";
    const handler = resolves ? (value) => whileResolving(node, () => first(value)) : first;
    return unpatched(() => apply(getFrom(promise, key), promise, [handler, second]));
  }
  const refuseControl = () =>
    refuse(() => {
      const name = clip(nameOf(node) + showStep(key));
      return `${name} is a promise's method, not a dingus. To set or check it, assign ` +
        `${String(key)} itself first: ${name} = Dingus().`;
    });
  const get = (_, name) =>
    name in CONTROL_NAMES ? refuseControl() : getFrom(method, name);
  return new Proxy(method, { get, set: refuseControl });
}

// ==== src/proxy/symbol_hooks.ts ====
// Members that the language calls by itself, to convert, iterate or dispose of an object.

function itemOf(node) {
  return stateOf(node.members["0"])?.proxy ?? hiddenChild(node, "0").proxy;
}

function iteratorOf(value, node) {
  if (isArray(value)) return apply(ARRAY_READERS[ITERATOR], value, []);
  if (typeof value?.[ITERATOR] === "function") return value[ITERATOR]();
  if (typeof value?.next === "function") return value;
  refuseUse(
    node,
    () => `${printedName(node)} must give an iterable, such as an array, not ${show(value)}.`,
  );
}

function asyncIteratorOf(value, node) {
  if (typeof value?.[ASYNC_ITERATOR] === "function") return value[ASYNC_ITERATOR]();
  const iterator = iteratorOf(value, node);
  return (async function* () {
    yield* { [ITERATOR]: () => iterator };
  })();
}

function textOf(node) {
  const toString = node.members["toString"];
  const child = stateOf(toString);
  if (!child && typeof toString === "function") return apply(toString, node.proxy, []);
  const text = child ? fixedValueOf(child) : DEFAULT;
  return isObject(text) || text === DEFAULT ? printedName(node) : text;
}

const SYMBOL_HOOKS = tableOf({
  [TO_PRIMITIVE]: {
    isUnrecorded: (args) => args[0] === "string",
    result: () => 1,
    answer: (node, _, args) => args[0] === "number" ? 1 : textOf(parentOf(node)),
  },
  [ITERATOR]: { result: (node) => [itemOf(parentOf(node))], finish: iteratorOf },
  [ASYNC_ITERATOR]: {
    result(node) {
      const sync = parentOf(node).hidden[ITERATOR];
      return sync ? returnValueOf(sync) : [itemOf(parentOf(node))];
    },
    finish: asyncIteratorOf,
  },
  [DISPOSE]: { result: () => undefined },
  [ASYNC_DISPOSE]: { result: () => undefined, async: true },
  [HAS_INSTANCE]: {
    result: () => false,
    answer(node, _, args) {
      const maker = parentOf(node);
      const value = args[0];
      if (!isObject(value)) return false;
      if (value === fixedValueOf(maker) || value === maker.result?.proxy) return true;
      const made = stateOf(value);
      if (made?.parent === maker && resultArgs.get(made)) return true;
      if (maker.result && inherits(value, maker.result.proxy)) return true;
      if (maker.memberSource && inherits(value, ownValue(maker.memberSource.real, "prototype"))) {
        return true;
      }
      return unpatched(() => !!maker.calls?.some((e) => e.kind === "new" && e.outcome === value));
    },
  },
  toJSON: {
    isUnrecorded: (args) => args.length === 1,
    result: (node) => printedName(parentOf(node)),
  },
});

for (const key of ownKeys(SYMBOL_HOOKS)) SYMBOL_HOOKS[key].belongsToParent = true;

function hookOf(node, key, receiver) {
  if (inheritsFromDingus(receiver, node)) {
    if (key === HAS_INSTANCE) return isInstance;
    if (key === TO_PRIMITIVE || key === "toJSON") return undefined;
  }
  const hook = hiddenChild(node, key);
  hook.behavior = SYMBOL_HOOKS[key];
  return hook.proxy;
}
const isInstance = Function.prototype[Symbol.hasInstance];

// ==== src/proxy/call_apply_bind.ts ====
// `f.call`, `f.apply`, `f.bind` and `promisify(f)`, which are recorded and then call `f`.

class Binding {
  bound;

  constructor(bound) {
    this.bound = bound;
  }
  result(node) {
    return returnValueOf(parentOf(parentOf(node)));
  }
  answer(node, _self, args, newTarget) {
    const origin = parentOf(parentOf(node));
    const all = joinLists(this.bound, 1, args);
    if (newTarget) return recordAndAnswer(origin, "new", undefined, all, origin.proxy);
    return recordAndAnswer(origin, "forwarded", this.bound[0], all);
  }
  forwardsTo(node) {
    return parentOf(parentOf(node));
  }
  holds(bound) {
    for (let i = 0; i < bound.length; i++) if (this.bound[i] !== bound[i]) return false;
    return this.bound.length === bound.length;
  }
}

function answerBind(node, _self, bound) {
  const result = defaultResult(node);
  const binding = new Binding(bound);
  if (!(result.behavior instanceof Binding)) result.behavior = binding;
  if (result.behavior.holds(bound)) return result.proxy;
  return new Proxy(result.target, {
    ...proxyHandler,
    apply: (_, self, args) => recordAndAnswer(result, "call", self, args, undefined, binding),
    construct: (_, args, newTarget) =>
      recordAndAnswer(result, "new", undefined, args, newTarget, binding),
  });
}

const parentsResult = (node) => returnValueOf(parentOf(node));
const FORWARDS_TO_PARENT = {
  result: parentsResult,
  forwardsTo: parentOf,
  belongsToParent: true,
};

const FUNCTION_METHODS = tableOf({
  call: {
    ...FORWARDS_TO_PARENT,
    answer: (node, _, args) =>
      recordAndAnswer(parentOf(node), "forwarded", args[0], joinLists(args, 1)),
  },
  apply: {
    ...FORWARDS_TO_PARENT,
    answer(node, _, args) {
      const list = args[1] ?? [];
      const isList = !stateOf(list) && isObject(list) && typeof list["length"] === "number";
      if (!isList) return returnValueOf(parentOf(node), args);
      return recordAndAnswer(
        parentOf(node),
        "forwarded",
        args[0],
        joinLists(list, 0),
      );
    },
  },
  bind: {
    answer: answerBind,
    belongsToParent: true,
    isOnlyBinding: (node) => !!node.result?.calls,
  },
});

const PROMISIFY = Symbol.for("nodejs.util.promisify.custom");

function callWithCallback(
  node,
  self,
  args,
) {
  let settle = () => {};
  const all = joinLists(args, 0, [(error, value) => settle(error, value)]);
  const holder = unpatched(() => holdersFor(node, all).find(hasAnswer));
  if (!holder) return undefined;
  return new NativePromise((resolve, reject) => {
    settle = (error, value) => error ? reject(error) : resolve(value);
    const result = recordAndAnswer(node, "forwarded", self, all);
    if (!codeOf(holder) || isPromise(result)) resolve(result);
  });
}

function createPromisifyHook(hook) {
  const usual = hook.behavior;
  hook.behavior = {
    ...usual,
    forwardsTo: parentOf,
    answer(node, self, args) {
      const passOn = () => usual?.answer?.(node, self, args) ?? defaultResult(node).proxy;
      return callWithCallback(parentOf(node), self, args) ??
        recordAndAnswer(parentOf(node), "forwarded", self, args, undefined, { answer: passOn });
    },
  };
  return plainFunctionFor(hook.proxy);
}

const promisifyHookOf = perDingus(createPromisifyHook);

// ==== src/proxy/near_misses.ts ====
// Refuses misspelt assertions and other libraries' names, such as `calledOnce`. They would
// otherwise be ordinary members, and check nothing.

const NEAR_MISSES = tableOf({
  assertCall: "any_call any_await",
  callCount: "call_count await_count",
  calls: "call_args call_args_list await_args await_args_list mock_calls method_calls firstCall " +
    "secondCall thirdCall lastCall calledOn calledWithNew alwaysCalledWith toReturnWith " +
    "toReturnTimes lastReturnedWith nthReturnedWith",
  returnValue: "return_value returnsValue",
  sideEffect: "side_effect",
  "Dingus.answer(fn).returns(), or use returnValue": "mockReturnValue mockReturnThis returnsThis",
  "Dingus.answer(fn).resolves()": "mockResolvedValue",
  "Dingus.answer(fn).rejects()": "mockRejectedValue",
  "Dingus.answer(fn).runs()": "mockImplementation callsFake",
  "Dingus.answer(fn).callsBack()": "callsArg callsArgWith yieldsAsync",
  "Dingus.answer(fn).once.returns()": "mockReturnValueOnce",
  "Dingus.answer(fn).once.resolves()": "mockResolvedValueOnce",
  "Dingus.answer(fn).once.rejects()": "mockRejectedValueOnce",
  "Dingus.answer(fn).once.runs()": "mockImplementationOnce",
  "Dingus.reset(fn, { answers: true })": "mockReset",
  "like.assert()": "has_calls has_awaits",
  "Dingus.when()": "withArgs",
  "Dingus.reset()": "reset_mock mockClear resetHistory",
  "Dingus.attach()": "attach_mock",
  "Dingus.configure()": "configure_mock",
  "Dingus.spec()": "mock_add_spec",
  "the stop() of its patch": "mockRestore",
});
const CHECK_WORDS = wordSet(
  `assert expect should to have has be been was were is not no never zero un
  any all only call calls called uncalled invoked await awaits awaited returned resolved once twice
  thrice times count exactly with match args first second nth last more before after in order at
  least most`,
);
const CHECK_PHRASE =
  /^(to|expect) .*\bcalled|^to have .*(returned|resolved)|\b(been|not|never|should be) called|\bcalled (with|once|twice|thrice|times|before|after|exactly)/;
const CHECKS_BY_PHRASE = [
  [/\b(returned|resolved)\b/, "calls"],
  [/\b(not|no|never|zero|un|uncalled)\b.* with/, "assertNotCalledWith"],
  [/\b(not|no|never|zero|un|uncalled)\b/, "assertNotCalled"],
  [/\b(before|after|order|has (calls|awaits))\b/, "like.assert()"],
  [/\b(first|second|nth)\b/, "assertNthCalledWith"],
  [/\b(least|most)\b/, "callCount"],
  [/\bonce\b.* with/, "assertCalledOnceWith"],
  [/\bonce\b/, "assertCalledOnce. To check its arguments too, use assertCalledOnceWith"],
  [/\b(times|count|twice|thrice)\b/, "assertCalledTimes. For any number of calls, use assertCall"],
  [/\blast\b|^a\w+ (called|awaited) with$/, "assertCalledWith"],
  [/^/, "assertCall"],
];

const wordsOf = (name) =>
  (name.match(/[A-Z]?[a-z]+|[A-Z]+(?![a-z])|\d+|[^_]/g) ?? []).map((word) => word.toLowerCase());

function assertionForWords(words) {
  return CHECKS_BY_PHRASE.find(([pattern]) => pattern.test(words.join(" ")))?.[1];
}

function readsAsCheck([first = "", ...rest]) {
  const asserts = first !== "asset" && /[as]/.test(first.slice(0, 2)) &&
    editDistance(first, "assert") <= 1;
  if (!rest.length || !(asserts || first in CHECK_WORDS)) return false;
  const text = rest.join(" ");
  if (asserts && /^(was |is |not )?called\b/.test(text)) return true;
  const isAboutCalls = asserts
    ? /call|invoked|await|returned/.test(text)
    : CHECK_PHRASE.test(`${first} ${text}`);
  return isAboutCalls && rest.every((word) => word in CHECK_WORDS || /^\d+$/.test(word));
}

function isTypo(word, right) {
  if (word[0] !== right[0] || editDistance(word, right) > 1) return false;
  const lettersOf = (text) => [...text.replace(/(.)\1+/g, "$1")].sort().join("");
  return word.length < right.length || lettersOf(word) === lettersOf(right);
}

function misspeltControl(name, most) {
  const word = name.toLowerCase().replaceAll("_", "");
  const plain = ["returnValue", "sideEffect", "callCount"];
  const typo = plain.find((right) => isTypo(word, right.toLowerCase()));
  if (typo || /^assert(All|_all|ALL)$/.test(name)) return typo;
  if (word.replace(/[acdehilmnorstw]/g, "").length > 2) return undefined;
  const slips = [...Object.keys(ASSERTIONS), "assertCalled"]
    .filter((right) => Math.abs(right.length - word.length) <= 2)
    .map((right) => ({ right, edits: editDistance(word, right.toLowerCase()) }))
    .filter(({ right, edits }) => edits <= (right.length > 12 ? most : 1));
  const { right } = slips.find(({ right }) => isTypo(word, right.toLowerCase())) ??
    slips.sort((a, b) => a.edits - b.edits)[0] ?? {};
  return right === "assertCalled" ? "assertCall" : right;
}

function findSpelling(name) {
  if (name.includes(" ") || !/^[a-z]/.test(name)) return undefined;
  const listed = Object.keys(NEAR_MISSES)
    .find((right) => ` ${NEAR_MISSES[right]} `.includes(` ${name} `));
  if (listed) return listed;
  const words = wordsOf(name);
  if (!readsAsCheck(words)) return misspeltControl(name, 2);
  return (!name.includes("_") && misspeltControl(name, 1)) || assertionForWords(words);
}

let knownSpellings = new Table();
let spellingCount = 0;

function rightSpelling(name) {
  if (name.length < 8 || name.length > 40) return "";
  const known = knownSpellings[name];
  if (known !== undefined) return known;
  if (++spellingCount % 10_000 === 0) knownSpellings = new Table();
  return knownSpellings[name] = name in CONTROL_NAMES
    ? ""
    : unpatched(() => findSpelling(name)) ?? "";
}

function refuseNearMiss(node, key) {
  const right = typeof key === "string" && rightSpelling(key);
  if (!right) return;
  const name = key;
  refuseUse(node, () => {
    const isMatcher = name in expectMatchers;
    const byExpect = isMatcher ? `Or write expect(fn).${name}(), with Dingus.matchers. ` : "";
    return `${printedName(node)} has no ${show(name)}: use ${right}. ${byExpect}If the real ` +
      `collaborator has this member, declare it: Dingus.configure(d, { ${name}: Dingus() }).`;
  });
}

const isFlagName = (key) =>
  typeof key === "string" && !!rightSpelling(key) &&
  unpatched(() => /^(has|is|was|were|should)[A-Z]/.test(key));

// ==== src/proxy/controls.ts ====
// The control members, such as `calls` and `returnValue`, and `Dingus.recorder`, which has only those.

function setOnAll(node, set, value) {
  if (!isPattern(node)) return set(node, node, value);
  unpatched(() => setUpAll(node, (one) => set(one, one, value)));
}

const CONTROLS = tableOf({
  calls: { get: callsMember },
  called: { get: (node) => reportedCalls(node).length > 0 },
  callCount: { get: (node) => reportedCalls(node).length },
  returnValue: {
    get(node) {
      noteCheckTime();
      return returnValueOf(node);
    },
    set: (node, value) => setOnAll(node, setReturnValue, value),
  },
  sideEffect: {
    get: (node) => codeOf(node)?.given,
    set: (node, given) => setOnAll(node, setSideEffect, given),
  },
});
for (const [name, form] of Object.entries(ASSERTIONS)) {
  CONTROLS[name] = { get: (node) => readAssertion(node, name, form) };
}

function createRecorder(node) {
  const controls = {};
  for (const [name, { get, set }] of Object.entries(CONTROLS)) {
    const setter = set && { set: (value) => set(node, value) };
    defineProperty(controls, name, { get: () => get(node), ...setter, enumerable: true });
  }
  return new Proxy(controls, {
    set: (_, key, value) =>
      CONTROLS[key]?.set ? setOn(controls, key, value) : refuseSetting(key, "a recorder"),
  });
}

function settableControl(node, key) {
  const set = CONTROLS[key]?.set;
  return set && !hasRealMember(node, key) ? set : undefined;
}

// ==== src/proxy/lookup.ts ====
// Decides what `d.name` gives. `lookUp` shows the order in which a name is answered.

const readPromiseMethod = (node, key, receiver) => {
  if (isThenable(node) && !inheritsFromDingus(receiver, node)) return promiseMethod(node, key);
  return key === "then" ? undefined : DEFAULT;
};

function addChildWithBehavior(node, key, behavior) {
  const child = addChild(node, key);
  child.behavior = behavior;
  return child.proxy;
}
const TO_STRING = {
  result: (node) => printedName(parentOf(node)),
  belongsToParent: true,
};

const prototypeStatusOf = perDingus(() => ({ owner: undefined }));

const REACT_STATICS = wordSet(
  "defaultProps contextType contextTypes childContextTypes getDerivedStateFromProps",
);

function isReactComponent(node) {
  const { owner } = prototypeStatusOf(node);
  const hide = (holder, key) => {
    const child = stateOf(holder.members[key]);
    const isUnused = child?.parent === holder && !isDeclared(child) && !child.calls &&
      child.members === NO_MEMBERS && !hasAnswer(child) && !holder.memberSource;
    if (isUnused || !hasRealMember(holder, key)) OWN_STORE.deleteProperty(holder, key);
  };
  hide(node, "render");
  if (owner) { for (const key in REACT_STATICS) hide(owner, key); }
}

const SPECIAL_NAMES = tableOf({
  then: readPromiseMethod,
  catch: readPromiseMethod,
  finally: readPromiseMethod,
  length: () => 1,
  prototype(node) {
    const instance = prototypeStatusOf(node).owner
      ? node
      : stateOf(fixedValueOf(node)) ?? defaultResult(node);
    if (instance !== node || !prototypeStatusOf(node).owner) {
      prototypeStatusOf(instance).owner = node;
    }
    return instance.proxy;
  },
  toString: (node, key) => addChildWithBehavior(node, key, TO_STRING),
  isReactComponent,
});
for (const [key, { get }] of Object.entries(CONTROLS)) SPECIAL_NAMES[key] = get;
SPECIAL_NAMES["returnValue"] = (node) => {
  const value = CONTROLS["returnValue"].get(node);
  return value === DEFAULT ? unpatched(() => realResultsOf(node)).proxy : value;
};
for (const [key, behavior] of Object.entries(FUNCTION_METHODS)) {
  SPECIAL_NAMES[key] = (node) =>
    isCallable(node) ? addChildWithBehavior(node, key, behavior) : DEFAULT;
}
for (const key of ownKeys(SYMBOL_HOOKS)) SPECIAL_NAMES[key] = hookOf;

const TYPE_PROBES = wordSet(
  `asymmetricMatch toAsymmetricMatcher jasmineMatches jasmineToString $$typeof
  nodeType _isMockFunction _isMock isSinonProxy _isVue __esModule __proto__ __wrapped__ __CANCEL__
  _readableState _writableState isReactComponent isPureReactComponent`,
);
for (const key in TYPE_PROBES) SPECIAL_NAMES[key] ??= () => undefined;

function isAbsentByDefault(key) {
  if (typeof key === "symbol") return !(key in SYMBOL_HOOKS);
  return key in TYPE_PROBES ||
    (key[0] === "@" && key[1] === "@") ||
    (key[0] === "_" && key[1] === "_" && key[2] === "v" && key[3] === "_");
}

function lookUp(node, key, receiver = node.proxy) {
  const described = node.described?.[key];
  if (described === null) return undefined;
  if (described?.get) return noteGivenMember(node, key, apply(described.get, receiver, []));
  if (described) return described.value;
  if (node.members !== NO_MEMBERS && key in node.members) return node.members[key];

  let value = node.memberSource ? node.memberSource.get(node, key) : DEFAULT;
  if (value !== DEFAULT) return value;

  refuseMockCalls(node, key);
  const special = SPECIAL_NAMES[key];
  if (special !== undefined && (value = special(node, key, receiver)) !== DEFAULT) return value;
  if (isAbsentByDefault(key)) return undefined;
  refuseNearMiss(node, key);

  const { missing } = node;
  if (!missing || (value = missing(key)) === DEFAULT) return addChild(node, key).proxy;
  if (!stateOf(value)?.adoptable) return noteGivenMember(node, key, value);
  adopt(node, key, value);
  putValue(node, key, value);
  return value;
}

const MOCK_LISTS = wordSet("calls results settledResults instances contexts invocationCallOrder");

function refuseMockCalls(node, key) {
  if (node.key !== "mock" || !(key in MOCK_LISTS)) return;
  refuse(() =>
    `${printedName(parentOf(node))} has no "mock.${String(key)}": use calls. For a real member ` +
    'named "mock", use Dingus.recorder() or Dingus.configure().'
  );
}

function hasMember(node, key) {
  if (key in node.members) return true;
  if (node.described?.[key] === null) return false;
  if (node.memberSource) return node.memberSource.has(key) || key in CONTROLS;
  if (key === "then") return isThenable(node);
  return key === INSPECT_CUSTOM ||
    (!isAbsentByDefault(key) && !(typeof key === "string" && rightSpelling(key)));
}

function isOrdinary(node, key) {
  if (key in node.members) return true;
  if (typeof key === "symbol" || isAbsentByDefault(key)) return false;
  if (key in CONTROLS) return hasRealMember(node, key);
  return key === "length" || !(key in SPECIAL_NAMES);
}

// ==== src/proxy/traps.ts ====
// The traps of the Proxy. Each records what the code did, and hands over to the file for that job.

const CALLABLE_PROTOTYPE = createObject(Function.prototype, {
  [IDENTITY_KEY]: dataProperty(undefined),
});

const identityOf = perDingus(() => NativeSymbol());
const plainFunctionOf = perDingus((node) => plainFunctionFor(node.proxy));
const ownConstructor = perDingus((node) => new Proxy(lookUp(node, "constructor"), {}));

const isFixedPrototype = (target, key) =>
  key === "prototype" && typeof target === "function";

const DOM_PROBE_KEYS = ["constructor", "constructor", "nodeType", "tagName", "hasAttribute"];
let domTested;
let [domTestStep, domTestClock] = [0, 0];

function isRunnersDomProbe(node, key) {
  const step = node === domTested && clock.now === domTestClock ? domTestStep : 0;
  domTestStep = key === DOM_PROBE_KEYS[step]
    ? step + 1
    : key !== "constructor"
    ? 0
    : step === 2
    ? 2
    : 1;
  domTested = domTestStep ? node : undefined;
  domTestClock = clock.now;
  return domTestStep > 3;
}

function readMember(node, key, receiver) {
  if ((node === domTested || key === "constructor") && isRunnersDomProbe(node, key)) {
    const child = stateOf(node.members[key]);
    if (!(key in node.members) || (child?.parent === node && !isDeclared(child))) return undefined;
  }
  if (typeof key === "symbol") {
    if (key === STATE_KEY) return inheritsFromDingus(receiver, node) ? undefined : node;
    if (key === INSPECT_CUSTOM) {
      return inheritsFromDingus(receiver, node) ? undefined : inspectDingus;
    }
    if (key === IDENTITY_KEY) {
      return inheritsFromDingus(receiver, node) ? undefined : identityOf(node);
    }
  }
  if (node.options.reads && isOrdinary(node, key)) recordAccess(node, "get", key);
  const value = lookUp(node, key, receiver);
  if (key === "constructor" && runtime.comparesConstructors) {
    if (isCallable(node) && isObject(value) && !(key in node.members)) return ownConstructor(node);
  }
  return usableAt(key, value);
}

function usableAt(key, value) {
  if (!runtime.disposesByPlainFunction || (key !== DISPOSE && key !== ASYNC_DISPOSE)) return value;
  const node = stateOf(value);
  return node && isCallable(node) ? plainFunctionOf(node) : value;
}

function assignMember(node, key, value) {
  if (!storeOf(node, key).set(node, key, value)) return false;
  adopt(node, key, value);
  node.options.results?.afterSetUp(node, true);
  return true;
}

function writeMember(node, key, value) {
  const setControl = settableControl(node, key);
  if (setControl) {
    setControl(node, value);
    return true;
  }
  if (isPattern(node)) {
    refuseNearMiss(node, key);
    unpatched(() =>
      setUpAll(node, (one) => withoutRecording(one, () => writeMember(one, key, value)))
    );
    return true;
  }
  if (!hasRealMember(node, key)) {
    if (typeof value !== "boolean" || !isFlagName(key)) refuseNearMiss(node, key);
    node.memberSource?.checkAllowed?.(node, key);
  }
  recordAccess(node, "set", key, [value]);
  return assignMember(node, key, value);
}

function defineMember(target, key, change) {
  const node = ProxyTarget.state(target);
  if (!isExtensible(target)) return defineProperty(target, key, change);
  if (isFixedPrototype(target, key)) {
    const pinned = { value: lookUp(node, key), ...change };
    return defineProperty(target, key, pinned) && assignMember(node, key, pinned.value);
  }
  if (settableControl(node, key) && "value" in change) return writeMember(node, key, change.value);
  if (!hasRealMember(node, key)) node.memberSource?.checkAllowed?.(node, key);
  if ("value" in change) recordAccess(node, "set", key, [change.value]);
  return storeOf(node, key).defineProperty(node, key, change);
}

function deleteMember(target, key) {
  const node = ProxyTarget.state(target);
  if (key === INSPECT_CUSTOM || !deleteProperty(target, key)) return false;
  if (settableControl(node, key)) {
    return writeMember(node, key, key === "returnValue" ? DEFAULT : null);
  }
  recordAccess(node, "delete", key);
  return storeOf(node, key).deleteProperty(node, key);
}

function listKeys(target) {
  if (!isExtensible(target)) return ownKeys(target);
  const node = ProxyTarget.state(target);
  const keys = (node.memberSource?.store ?? OWN_STORE).ownKeys(node);
  if (typeof target !== "function") return append(keys, IDENTITY_KEY);
  for (let i = 0; i < keys.length; i++) if (keys[i] === "prototype") return keys;
  return append(keys, "prototype");
}

function describeMember(target, key) {
  if (!isExtensible(target) || isFixedPrototype(target, key)) {
    return getOwnPropertyDescriptor(target, key);
  }
  if (key === IDENTITY_KEY) {
    return typeof target === "function" ? undefined : dataProperty(undefined);
  }
  const node = ProxyTarget.state(target);
  return storeOf(node, key).getOwnPropertyDescriptor(node, key);
}

function mirrorOnTarget(target) {
  const node = ProxyTarget.state(target);
  if (isFixedPrototype(target, "prototype") && hasMember(node, "prototype")) {
    setOn(target, "prototype", lookUp(node, "prototype"));
  }
  const members = ownKeys(node.proxy).map((key) => ({
    key,
    enumerable: !!describeMember(target, key)?.enumerable,
  }));
  setPrototypeOf(
    target,
    createObject(getPrototypeOf(node.proxy), { [INSPECT_CUSTOM]: { value: inspectDingus } }),
  );
  for (const key of ownKeys(target)) deleteProperty(target, key);
  for (const { key, enumerable } of members) {
    const get = () => node.proxy[key];
    const set = (value) => void (node.proxy[key] = value);
    defineProperty(target, key, { get, set, enumerable, configurable: true });
  }
}

Object.assign(
  proxyHandler,
  {
    call: callFast,
    get(target, key, receiver) {
      const node = ProxyTarget.state(target);
      const member = node.members[key];
      const isSimplyThere = member !== undefined && !node.options.reads && node !== domTested;
      return isSimplyThere && typeof key === "string" ? member : readMember(node, key, receiver);
    },
    construct: (target, args, newTarget) =>
      recordAndAnswer(ProxyTarget.state(target), "new", undefined, args, newTarget),
    set(target, key, value, receiver) {
      const node = ProxyTarget.state(target);
      if (key === IDENTITY_KEY) return true;
      if (inheritsFromDingus(receiver, node)) {
        return defineProperty(receiver, key, dataProperty(value));
      }
      return writeMember(node, key, value);
    },
    has(target, key) {
      const node = ProxyTarget.state(target);
      if (isOrdinary(node, key)) recordAccess(node, "has", key);
      return key === IDENTITY_KEY || isFixedPrototype(target, key) || hasMember(node, key);
    },
    defineProperty: defineMember,
    deleteProperty: deleteMember,
    ownKeys: listKeys,
    getOwnPropertyDescriptor: describeMember,
    getPrototypeOf(target) {
      if (!isExtensible(target)) return getPrototypeOf(target);
      const prototype = shownPrototype.get(ProxyTarget.state(target));
      if (prototype !== undefined) return prototype;
      return typeof target === "function" ? CALLABLE_PROTOTYPE : getPrototypeOf(target);
    },
    setPrototypeOf(target, prototype) {
      shownPrototype.set(ProxyTarget.state(target), prototype);
      return isExtensible(target);
    },
    preventExtensions(target) {
      if (isExtensible(target)) unpatched(() => mirrorOnTarget(target));
      return preventExtensions(target);
    },
  },
);

entryPoints.push(proxyHandler, { readMember, writeMember, lookUp });

// ==== src/proxy/create.ts ====
// `Dingus()`, `returner` and sentinels, with the members and options that a test gives at the
// start.

function configureDingus(node, members) {
  if (typeof members !== "object" || members === null || isArray(members)) {
    refuse(() => `The members of a dingus must be an object, not ${clip(show(members))}.`);
  }
  const keys = ownKeys(members);
  for (let i = 0; node.memberSource?.checkAllowed && i < keys.length; i++) {
    const key = keys[i];
    if (!CONTROLS[key]?.set) node.memberSource.checkAllowed(node, methodIn(key) ?? key);
  }
  for (let i = 0; i < keys.length; i++) {
    const key = keys[i];
    if (key !== IDENTITY_KEY) presetMember(node, key, getOwnPropertyDescriptor(members, key) ?? {});
  }
}

function presetMember(node, key, given) {
  const method = methodIn(key);
  const setControl = settableControl(node, key);
  if (!("value" in given)) putMember(node, key, { ...given, configurable: true });
  else if (setControl) setControl(node, given.value);
  else if (method !== undefined) {
    const child = methodOf(node, method);
    setReturnValue(child, child, given.value);
  } else {
    putValue(node, key, given.value);
    adopt(node, key, given.value);
    node.options.results?.afterSetUp(node, !stateOf(given.value));
  }
}

function methodIn(key) {
  if (typeof key !== "string" || key.length <= 9 || key[key.length - 8] !== "_") return undefined;
  return unpatched(() => key.endsWith("__returns") ? key.slice(0, -9) : undefined);
}

function methodOf(node, key) {
  const child = stateOf(node.memberSource?.has(key) ? lookUp(node, key) : node.members[key]);
  if (child?.parent === node && isCallable(child)) return child;
  const made = newChild(node, key);
  putValue(node, key, made.proxy);
  return made;
}

const RECORD_OPTION_NAMES = ["copyArgs", "reads"];
const DINGUS_OPTION_NAMES = [...RECORD_OPTION_NAMES, "callable", "missing", "distinct"];

function applyRecordOptions(node, options) {
  if (!options) return node;
  const results = options.distinct ? DISTINCT_RESULTS : undefined;
  setOptions(node, { results, copyArgs: !!options.copyArgs, reads: !!options.reads });
  return node;
}

function checkMissing(missing) {
  if (missing === undefined || typeof missing === "function") return;
  refuse(() => `The option "missing" must be a function of the key, not ${show(missing)}.`);
}

function makeDingus(name, members, options) {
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
    checkOptions("Dingus()", options, DINGUS_OPTION_NAMES);
    checkMissing(options.missing);
    applyRecordOptions(node, options).missing = options.missing;
  }
  if (members !== undefined) configureDingus(node, members);
  return node.proxy;
}
defineProperty(makeDingus, "name", { value: "Dingus" });
SPECIAL_NAMES["constructor"] = () => makeDingus;

const ASYNC_RETURNER = { async: true, isAnswer: true };

function makeReturner(
  behavior,
  value,
  throws,
) {
  const node = newRoot();
  node.behavior = behavior;
  if (!throws) setReturnValue(node, node, value);
  else {
    const run = () => raise(value);
    node.answer = { kind: "code", run, given: run, yieldsToValue: true };
  }
  return node.proxy;
}

const sentinels = new Proxy(new Table(), {
  get(made, name) {
    if (typeof name === "symbol") return undefined;
    return made[name] ??= unpatched(() =>
      Object.freeze(Object.assign(new Labelled(() => `sentinel.${name}`), { id: Symbol(name) }))
    );
  },
  set: (_, name) => refuse(() => `Cannot assign sentinel.${String(name)}: reading it makes it.`),
});

// ==== src/doubles/spec.ts ====
// `Dingus.spec`: a double that has only the members of a real thing, and is called only as that is.

const REAL_OPTION_NAMES = [...RECORD_OPTION_NAMES, "name"];

function rootFor(real, options) {
  const own = typeof real === "function" ? ownValue(real, "name") : className(real);
  return (callable) => {
    const node = applyRecordOptions(newRoot(options?.name, callable), options);
    if (node.adoptable && own && typeof own === "string" && own !== "Object") node.label = own;
    return node;
  };
}

function checkReal(action, real) {
  if (isObject(real) && !stateOf(real)) return;
  refuse(() => `${action} needs a real object, function or class, but got ${clip(show(real))}.`);
}

function isConstructor(value) {
  try {
    return !!construct(Object, [], value);
  } catch {
    return false;
  }
}

function isClassWithMembers(value) {
  const found = getOwnPropertyDescriptor(value, "prototype");
  if (typeof value !== "function" || !isObject(found?.value) || !isConstructor(value)) return false;
  return !found.writable || namesIn(found.value).length > 0;
}

const isPrintingHook = (key) => key === TO_PRIMITIVE || key === "toJSON";

const FRAMEWORK_PROBES = {
  language: "then length",
  nest: "onModuleInit onApplicationBootstrap onModuleDestroy beforeApplicationShutdown " +
    "onApplicationShutdown",
  rxjs: "schedule lift subscribe getReader",
  react: "displayName propTypes",
};
const FRAMEWORK_PROBE_NAMES = wordSet(Object.values(FRAMEWORK_PROBES).join(" "));

const isProbedByFrameworks = (key) =>
  typeof key === "symbol" || isAbsentByDefault(key) || key in FRAMEWORK_PROBE_NAMES ||
  key in REACT_STATICS;

function refuseMissingMember(
  verb,
  node,
  real,
  key,
  fix,
) {
  refuseUse(
    node,
    () =>
      `Cannot ${verb} ${show(key)} of ${clip(printedName(node))}: the real thing has no such ` +
      `member.${suggest(key, namesIn(real))} ${fix}`,
  );
}

function readMissingMember(node, real, key) {
  if (key in CONTROLS || isPrintingHook(key) || key === "constructor") return DEFAULT;
  if (node.missing && typeof key === "string" && !(key in SPECIAL_NAMES)) return DEFAULT;
  if (isProbedByFrameworks(key)) return undefined;
  refuseNearMiss(node, key);
  refuseMissingMember(
    "read",
    node,
    real,
    key,
    "If it is a field that a constructor sets, assign it first.",
  );
}

function behindDoubles(value) {
  let real = behindExport(value);
  const seen = new Set();
  for (let node; (node = stateOf(real)) && !seen.has(node); seen.add(node)) {
    const original = patchedOriginal.get(node);
    if (!original || original.runsGetter) break;
    real = original();
  }
  return typeof real === "function" ? real : value;
}

function specMember(node, real, key, options) {
  const found = findProperty(real, key);
  if (!found) return readMissingMember(node, real, key);
  const value = behindDoubles(found.value);
  const isFunction = typeof real === "function";
  if (key === "constructor" || (key === "length" && isFunction)) return value;
  if (key === "then" && typeof value === "function") {
    return isResolving(node) ? undefined : promiseMethod(node, key);
  }
  const isBuiltIn = key in SYMBOL_HOOKS || key === "toString" ||
    (key === "length" && typeof value !== "function") ||
    (isFunction && (key === "prototype" || key in FUNCTION_METHODS));
  if (isBuiltIn) return DEFAULT;
  if (typeof key === "symbol" && typeof value !== "function") return undefined;
  if (key === PROMISIFY && isFunction) return promisifyHookOf(hiddenChild(node, key));
  const isOpen = value === undefined || value === null || stateOf(value);
  const make = (callable) => addChild(node, key, callable);
  return (isOpen ? make(true) : specOf(Object(value), options, make)).proxy;
}

function specOf(real, options, make, prototype) {
  const node = make(typeof real === "function");
  node.memberSource = {
    real,
    has: (key) => key in real,
    get: (node, key) => unpatched(() => specMember(node, real, key, options)),
    checkAllowed(node, key) {
      if (!options.sealed || hasRealMember(node, key)) return;
      refuseMissingMember("assign", node, real, key, "This spec is sealed.");
    },
  };
  if (typeof real !== "function") {
    shownPrototype.set(node, prototype ?? getPrototypeOf(real));
    return node;
  }
  if (isClassWithMembers(real)) {
    node.memberSource.result = (node) =>
      instanceSpec(
        real,
        options,
        (callable) =>
          Object.assign(newChild(node, RESULT_KEY, callable), { missing: node.missing }),
      );
  }
  node.behavior = specBehavior(real, options);
  return node;
}

function instanceSpec(real, options, make) {
  const prototype = ownValue(real, "prototype");
  return specOf(prototype, options, make, prototype);
}

function specBehavior(real, { arity }) {
  const needsNew = isClassSyntax(real);
  const needed = arity ? ownValue(real, "length") ?? 0 : 0;
  return {
    async: tagOf(real) === "AsyncFunction",
    checkAllowed(node, args, isNew) {
      const action = () => `Cannot call ${clip(printedName(node))}`;
      if (needsNew && !isNew) {
        refuseUse(node, () => `${action()} without "new": the real thing is a class.`);
      }
      if (isNew && !unpatched(() => isConstructor(real))) {
        refuseUse(node, () => `${action()} with "new": the real function is not a constructor.`);
      }
      if (args.length >= needed) return;
      refuseUse(
        node,
        () =>
          `${action()} with ${plural(args.length, "argument")}: the real function takes ${needed}.`,
      );
    },
  };
}

function createSpec(real, options = {}) {
  checkReal("Dingus.spec()", real);
  checkOptions("Dingus.spec()", options, [
    ...REAL_OPTION_NAMES,
    "instance",
    "sealed",
    "arity",
    "missing",
    "distinct",
  ]);
  checkMissing(options.missing);
  if (isArray(real)) {
    if (real.some((name) => typeof name !== "string" && typeof name !== "symbol")) {
      refuse(() => `Dingus.spec() takes an array as a list of names, but got ${clip(show(real))}.`);
    }
    return createSpec(Object.fromEntries(real.map((name) => [name, undefined])), options);
  }
  const makeRoot = rootFor(real, options);
  const make = (callable) =>
    Object.assign(makeRoot(callable), { missing: options.missing });
  if (!options.instance || typeof real !== "function") return specOf(real, options, make);
  if (!isObject(ownValue(real, "prototype"))) {
    refuse(() => `Cannot make an instance double of ${show(real)}: it is not a class.`);
  }
  return instanceSpec(real, options, make);
}

// ==== src/doubles/wrap.ts ====
// `Dingus.wrap`: a double that records, and passes everything on to a real thing.

function hasMethods(value, depth = 3) {
  if (stateOf(value)) return false;
  if (typeof value === "function") return true;
  const kind = basicKindOf(value);
  if (kind === OPAQUE_KIND || kind.summary) return !kind.content && !((tagOf(value) ?? "") in host);
  if (kind !== PLAIN_KIND) return kind === INSTANCE_KIND;
  return depth > 0 && ownKeys(value).some((key) => {
    const part = ownValue(value, key);
    return isObject(part) && hasMethods(part, depth - 1);
  });
}

function realOf(node) {
  return node?.memberSource instanceof WrapSource ? node.memberSource.real : undefined;
}

function needsRealExport(fn, position, wrap) {
  const { fields } = privateStateOf(realOf(wrap));
  const { tellsApart, members, isUsedWhole, isUsedLater } = usesOfParameter(fn, position, fields);
  const used = isUsedWhole ? [wrap] : members.flatMap((key) => wrap.hidden?.[key] ?? []);
  return tellsApart && !used.some(holdsAnswers) && !(isUsedLater && isCallable(wrap));
}

function withRealExports(node, args) {
  let given = args;
  for (let at = 0; at < args.length; at++) {
    const other = stateOf(args[at]);
    const module = other?.parent && realOf(other) && rootOf(other);
    if (!module || module !== rootOf(node)) continue;
    unpatched(() => {
      if (!isNamespace(realOf(module) ?? {})) return;
      if (!needsRealExport(realOf(node), at, other)) return;
      given = given.map((arg, index) => index === at ? realOf(other) : arg);
    });
  }
  return given;
}

const PASS_THROUGH = {
  constructs: true,
  result: () => DEFAULT,
  answer(node, self, args, newTarget) {
    const real = realOf(node);
    const given = withRealExports(node, args);
    if (newTarget) return construct(real, given, stateOf(newTarget) ? real : newTarget);
    const owner = realOf(node.parent);
    const result = apply(real, owner ? realOf(stateOf(self)) ?? self ?? owner : self, given);
    return given === args ? result : unpatched(() => args[given.indexOf(result)] ?? result);
  },
  afterAnswer: recordOnEarlierSpy,
};

function recordOnEarlierSpy(
  node,
  { order, kind, args, thisOrKey, outcome },
) {
  const below = node.memberSource instanceof WrapSource && node.memberSource.isOverSpy &&
    stateOf(node.memberSource.real);
  if (!below || (below.calls?.[below.calls.length - 1]?.order ?? 0) > order) return;
  const event = { ...newEvent(below, kind, args, thisOrKey), outcome };
  below.calls = append(below.calls, event);
  recordOnEarlierSpy(below, event);
}

const replacedMembersOf = perDingus(() => new Table());

function unwrapped(node, key, value) {
  const child = node.hidden?.[key];
  const real = replacedMembersOf(node)[key] ??= realOf(child);
  if (!child || stateOf(value) !== child || !real) return value;
  delete replacedMembersOf(node)[key];
  return real;
}

const REAL_STORE = {
  set: (node, key, value) => setOn(realOf(node), key, unwrapped(node, key, value)),
  deleteProperty: (node, key) => deleteProperty(realOf(node), key),
  defineProperty(node, key, change) {
    if (!defineProperty(realOf(node), key, change)) return false;
    return change.configurable !== false || OWN_STORE.defineProperty(node, key, change);
  },
  getOwnPropertyDescriptor(node, key) {
    const found = getOwnPropertyDescriptor(realOf(node), key);
    return found && { ...found, configurable: true };
  },
  ownKeys(node) {
    const keys = ownKeys(node.members);
    const real = ownKeys(realOf(node));
    for (let i = 0; i < real.length; i++) {
      if (!(real[i] in node.members)) append(keys, real[i]);
    }
    return keys;
  },
};

const NO_TEXT = [Object.prototype.toString, Function.prototype.toString];

class WrapSource {
  store = REAL_STORE;
  recordsReads = true;
  real;
  readsData;
  isOverSpy = false;

  constructor(real, readsData) {
    this.real = real;
    this.readsData = readsData;
  }

  has(key) {
    const { real } = this;
    const inner = stateOf(real);
    if (inner) return key in CONTROLS ? hasRealMember(inner, key) : hasMember(inner, key);
    return key in CONTROLS ? !!findProperty(real, key) : key in real;
  }

  get(node, key) {
    const { real } = this;
    if (!this.has(key)) return this.readMissing(node, key);
    const isFunctionMethod = typeof real === "function" && key in FUNCTION_METHODS;
    if (isFunctionMethod && (stateOf(real) || !ownValue(real, key))) return DEFAULT;
    const value = getFrom(real, key);
    if (key === "constructor" || key === "prototype") return value;
    const isInner = stateOf(value) && (stateOf(real) || stateOf(value)?.behavior?.isShared);
    if (!isObject(value) || !(isInner || unpatched(() => hasMethods(value)))) {
      if (this.readsData && !node.options.reads && isOrdinary(node, key)) {
        recordAccess(node, "get", key);
      }
      return value;
    }
    const child = this.child(node, key, value);
    return key === PROMISIFY && isCallable(node) ? promisifyHookOf(child) : child.proxy;
  }

  readMissing(node, key) {
    if (key in CONTROLS) return DEFAULT;
    refuseNearMiss(node, key);
    const toString = findProperty(this.real, "toString")?.value;
    const hasText = toString && toString !== NO_TEXT[0] && toString !== NO_TEXT[1];
    return key === TO_PRIMITIVE && !hasText ? DEFAULT : undefined;
  }

  child(node, key, value) {
    const known = (node.hidden ??= new Table())[key];
    if (
      known?.memberSource instanceof WrapSource && isCallable(known) && typeof value === "function"
    ) {
      known.memberSource.real = value;
    }
    if (known && realOf(known) === value) return known;
    const make = (callable) => newChild(node, key, callable);
    const made = node.hidden[key] = wrapOf(value, make, this.readsData);
    made.memberSource.isOverSpy = this.isOverSpy;
    return made;
  }
}

function wrapOf(real, make, readsData) {
  const node = make(typeof real === "function");
  if (typeof real === "function") node.behavior = PASS_THROUGH;
  else shownPrototype.set(node, getPrototypeOf(real));
  node.memberSource = new WrapSource(real, readsData);
  return node;
}

function createWrap(real, options) {
  if (!isObject(real)) checkReal("Dingus.wrap()", real);
  checkOptions("Dingus.wrap()", options, REAL_OPTION_NAMES);
  return wrapOf(real, rootFor(real, options), options?.reads !== false);
}

function proxiesForGetter(
  node,
) {
  const [views, reals] = [new WeakMap(), new WeakMap()];
  function newView(real) {
    const view = forwardingProxy(
      node.proxy,
      () => (node.memberSource.real = real, node.proxy),
    );

    views.set(real, view);
    reals.set(view, real);
    return view;
  }
  return {
    of(real) {
      if (!isObject(real) || typeof real !== typeof node.proxy) return real;
      return unpatched(() => views.get(real) ?? newView(real));
    },
    behind: (value) => unpatched(() => reals.get(value)) ?? value,
  };
}

// ==== src/doubles/file_results.ts ====
// The streams and slices that a handle of `Dingus.open` gives. They are real, so that native code
// takes them, and yet a test can set or check them through `returnValue`, as it can any result.

const resultSpyOf = perRecord(() => ({}));

const STREAM_INTERNALS = /^(_|(emit|push|read)$)/;
let realMethodDepth = 0;

const callingReal = (method) => ({
  isShared: true,
  isUnrecorded: () => realMethodDepth > 0,
  answer(_node, self, args) {
    realMethodDepth++;
    try {
      return apply(method, self, args);
    } finally {
      realMethodDepth--;
    }
  },
});

function spyOnMethods(real, spy) {
  for (const name of namesIn(real)) {
    const method = findProperty(real, name)?.value;
    if (typeof method !== "function" || hasOwn(real, name) || STREAM_INTERNALS.test(name)) continue;
    const child = methodOf(spy, name);
    child.behavior = callingReal(method);
    defineProperty(real, name, dataProperty(child.proxy, false));
  }
}

const givingRealResult = (make) => ({
  result: (node) => (resultSpyOf(node).spy ?? defaultResult(node)).proxy,
  answer: (node, _self, args) =>
    node.result?.proxy ?? unpatched(() => {
      const real = make(args);
      spyOnMethods(real, resultSpyOf(node).spy ??= newRoot(`${nameOf(node)}()`));
      return real;
    }),
});

function givingWrappedResult(make) {
  const resultOf = (node) =>
    node.result ??= unpatched(() => wrapOf(make(), () => newChild(node, RESULT_KEY, false), false));
  return {
    result: (node) => resultOf(node).proxy,
    answer(node) {
      const { memberSource, proxy, edges } = resultOf(node);
      if (memberSource && edges?.some(({ node }) => node.calls)) {
        memberSource.real = unpatched(make);
      }
      return proxy;
    },
  };
}

// ==== src/doubles/file_stat.ts ====
// What `stat()` of a handle of `Dingus.open` gives: an ordinary file from the start of 1970.

const FILE_TYPES = wordSet("isFile isDirectory isSymlink isSymbolicLink isBlockDevice isSocket");
const [DENO_FILE_TYPES, NODE_FILE_TYPES] = [
  wordSet("isFifo isCharDevice"),
  wordSet("isFIFO isCharacterDevice"),
];

function statNumber(key, size) {
  const numbers = { size, mode: 0o100644, nlink: 1, blksize: 4096, blocks: Math.ceil(size / 512) };
  return /^(dev|ino|uid|gid|rdev|(a|m|c|birth)timeMs)$/.test(key) ? 0 : tableOf(numbers)[key];
}

function setUpStat(stat, size, hasDenosForm) {
  defaultResult(stat).missing = (key) =>
    unpatched(() => {
      if (key in DENO_FILE_TYPES || (key in FILE_TYPES && hasDenosForm())) return key === "isFile";
      if (key in NODE_FILE_TYPES || key in FILE_TYPES) {
        return makeReturner(undefined, key === "isFile", false);
      }
      if (/^(a|m|c|birth)time$/.test(key)) {
        return new Date(0);
      }
      const number = statNumber(key, size);
      const isBig = ownValue(stat.calls?.at(-1)?.args[0], "bigint") === true;
      return number === undefined ? DEFAULT : isBig ? BigInt(number) : number;
    });
}

// ==== src/doubles/open.ts ====
// `Dingus.open`: stands in for opening a file, and gives a handle that serves the test's data.

function toBytes(value, encoding) {
  if (typeof value !== "string") return bytesOf(value);
  return encoding ? host.Buffer.from(value, encoding) : new host.TextEncoder().encode(value);
}

class FakeFile {
  bytes;
  position = 0;
  api = "deno";
  isApiKnown = false;
  streams = new Table();
  facts = new Table();

  constructor(bytes) {
    this.bytes = bytes;
  }
  take(count = Infinity, from) {
    const start = from ?? this.position;
    const part = this.bytes.slice(start, start + count);
    if (from === undefined) this.position += part.length;
    return part;
  }
  readInto(buffer, from) {
    const part = this.take(buffer.length, from);
    buffer.set(part);
    return part.length;
  }
}

function spanIn(args) {
  const given = ArrayBuffer.isView(args[0]) ? { buffer: args[0] } : undefined;
  const [offset, length, position] = args.slice(given ? 1 : 0);
  return { ...(isObject(offset) ? offset : { offset, length, position }), ...given };
}

function nodeRead(file, args) {
  const { buffer = host.Buffer.alloc(16384), offset, length, position } = spanIn(args);
  const window = bytesOf(buffer).subarray(offset ?? 0).subarray(0, length ?? undefined);
  const from = (position ?? -1) < 0 ? undefined : Number(position);
  return { bytesRead: file.readInto(window, from), buffer };
}

function nodeWrite(args) {
  const [buffer] = args;
  if (typeof buffer === "string") return { bytesWritten: toBytes(buffer, args[2]).length, buffer };
  const { offset, length } = spanIn(args);
  return { bytesWritten: length ?? toBytes(buffer).length - (offset ?? 0), buffer };
}

const denoRead = (file, buffer) =>
  buffer.length && (file.readInto(buffer) || null);

function seekFile(file, offset, whence) {
  return file.position = ([0, file.position, file.bytes.length][whence] ?? NaN) + Number(offset);
}

const textIn = (file) => new host.TextDecoder().decode(file.bytes);

const byteStream = (read) =>
  new host.ReadableStream({
    type: "bytes",
    pull(controller) {
      const part = read();
      if (part.length) controller.enqueue(part);
      controller.close();
      controller.byobRequest?.respond(0);
    },
  });
const doNothing = () => {};

function readStream(file, { start, end, encoding } = {}) {
  const count = (end ?? Infinity) + 1 - (start ?? file.position);
  return new (requireBuiltin("node:stream").Readable)({
    encoding,
    read() {
      this.push(file.take(count, start));
      this.push(null);
    },
  });
}

function writeStream() {
  const stream = new (requireBuiltin("node:stream").Writable)({
    write(part, _encoding, done) {
      stream.bytesWritten += part.length;
      done();
    },
  });
  return Object.assign(stream, { bytesWritten: 0, close: (done) => void stream.end(done) });
}

function fileSink() {
  let count = 0;
  function write(part) {
    const { length } = toBytes(part);
    count += length;
    return length;
  }
  function flush() {
    const flushed = count;
    count = 0;
    return flushed;
  }
  return { write, flush, end: flush, start: doNothing, ref: doNothing, unref: doNothing };
}

function factsOf(api, [path, options]) {
  if (api !== "bun") return tableOf(api === "node" ? { fd: 3 } : {});
  const name = typeof path === "string" ? path : undefined;
  return tableOf({ name, lastModified: 0, type: typeOfFile(name ?? "", options) });
}

function nodeReadMany(file, buffers, position) {
  let bytesRead = 0;
  for (const buffer of buffers) {
    const from = typeof position === "number" ? position + bytesRead : undefined;
    bytesRead += file.readInto(bytesOf(buffer), from);
  }
  return { bytesRead, buffers };
}

const PLAIN_METHODS = {
  readSync: denoRead,
  writeSync: (_, buffer) => toBytes(buffer).length,
  seekSync: seekFile,
  stream: (file) => byteStream(() => file.bytes.slice()),
  close: (file) => file.api === "node" ? runAsPromise(doNothing) : undefined,
  createReadStream: readStream,
  readLines: (file, options) =>
    requireBuiltin("node:readline").createInterface({
      input: readStream(file, options),
      crlfDelay: Infinity,
    }),
  readableWebStream: (file) => byteStream(() => file.take()),
  slice: (file, ...range) => new host.Blob([file.bytes]).slice(...range),
  isTerminal: () => false,
  tryLockSync: () => true,
};
const ASYNC_METHODS = {
  read: (file, ...args) =>
    file.api === "node" || args.length !== 1 ? nodeRead(file, args) : denoRead(file, args[0]),
  write: (file, ...args) => file.api === "node" ? nodeWrite(args) : toBytes(args[0]).length,
  readFile(file, how) {
    const content = host.Buffer?.from(file.take()) ?? file.take();
    const encoding = typeof how === "string" ? how : how?.encoding;
    return encoding ? content.toString(encoding) : content;
  },
  readv: nodeReadMany,
  writeFile: doNothing,
  appendFile: doNothing,
  seek: seekFile,
  text: textIn,
  json: (file) => JSON.parse(textIn(file)),
  bytes: (file) => file.bytes.slice(),
  arrayBuffer: (file) => file.bytes.slice().buffer,
  exists: () => true,
  tryLock: () => true,
  writev: (_, buffers) => ({
    bytesWritten: buffers.reduce((sum, part) => sum + toBytes(part).length, 0),
    buffers,
  }),
};
for (const name of "truncate sync syncData utime lock unlock".split(" ")) {
  [ASYNC_METHODS[name], PLAIN_METHODS[`${name}Sync`]] = [doNothing, doNothing];
}
for (const name of "datasync chmod chown utimes delete unlink".split(" ")) {
  ASYNC_METHODS[name] = doNothing;
}

const GIVES_OBJECT = wordSet("createReadStream readLines readableWebStream slice readv");

function setUpHandle(handle, file) {
  for (const [name, method] of Object.entries({ ...PLAIN_METHODS, ...ASYNC_METHODS })) {
    const child = hiddenChild(handle, name);
    const run = (args) => unpatched(() => method(file, ...args));
    child.behavior = name in GIVES_OBJECT ? givingRealResult(run) : {
      result: () => DEFAULT,
      answer: (_node, _self, args) => run(args),
    };
    child.behavior.async = name in ASYNC_METHODS;
    if (/^(write|append)/.test(name)) setOptions(child, { copyArgs: true });
  }
  const streams = {
    readable: () => byteStream(() => file.take()),
    writable: () => new host.WritableStream({ write: (part) => handle.proxy.write(part) }),
  };
  for (const [name, make] of Object.entries(streams)) {
    const get = () => file.streams[name] ??= unpatched(make);
    putMember(handle, name, { get, configurable: true });
  }
  putValue(handle, "size", file.bytes.length);
  for (const stat of [hiddenChild(handle, "stat"), hiddenChild(handle, "statSync")]) {
    setUpStat(
      stat,
      file.bytes.length,
      () => file.api === "deno" && (file.isApiKnown || !!stat.calls),
    );
  }
  hiddenChild(handle, "createWriteStream").behavior = givingWrappedResult(writeStream);
  hiddenChild(handle, "writer").behavior = givingWrappedResult(fileSink);
  handle.missing = (key) => key in file.facts ? file.facts[key] : DEFAULT;
}

function apiOfCall(opener, self, flags) {
  const byOwner = isObject(self) && !stateOf(self) ? fileApiOf(self) : undefined;
  if (byOwner === "bun" || ownValue(flags, "type")) return "bun";
  if (flags !== undefined) return /^(string|number)$/.test(typeof flags) ? "node" : "deno";
  if (byOwner) return byOwner;
  if (isBunsFile(opener.proxy) || /^bun\.file$/i.test(nameOf(opener))) return "bun";
  const isPatchedIn = findBuiltin("node:fs/promises")?.open === opener.proxy;
  return isPatchedIn || /^(node:)?fs\b/.test(nameOf(opener)) ? "node" : "deno";
}

function createOpener(data = "", options) {
  checkOptions("Dingus.open()", options, ["api"]);
  if (options?.api !== undefined && options.api !== "deno" && options.api !== "node") {
    refuse(() => `The option "api" must be "deno" or "node", not ${show(options.api)}.`);
  }
  if (typeof data !== "string" && !(isObject(data) && kindOf(data).content === bytesOf)) {
    refuse(() => `Dingus.open() needs text or bytes, but got ${clip(show(data))}.`);
  }
  const file = new FakeFile(new Uint8Array(toBytes(data)));
  if (options?.api) [file.api, file.isApiKnown] = [options.api, true];
  const opener = newRoot();
  opener.label = "open";
  setUpHandle(defaultResult(opener), file);
  opener.behavior = {
    answer: (node, self, args) =>
      unpatched(() => {
        [file.position, file.streams, file.isApiKnown] = [0, new Table(), true];
        file.api = options?.api ?? apiOfCall(node, self, args[1]);
        file.facts = factsOf(file.api, args);
        return defaultResult(node).proxy;
      }),
  };
  return opener;
}

// ==== src/doubles/copy.ts ====
// `Dingus.copy` and `Dingus.deepCopy`.

function mapTable(from, change) {
  const made = new Table();
  for (const key of ownKeys(from)) made[key] = change(from[key]);
  return made;
}

function copyAnswer(answer, copy) {
  if (!answer) return undefined;
  if (answer.kind === "value") return { ...answer, value: copy(answer.value) };
  return { ...answer, next: copyAnswer(answer.next, copy), fault: copyFault(answer.fault) };
}

function copyState(from, to, link, copy) {
  const { proxy, target } = to;
  const event = ({ order, kind, args, thisOrKey, outcome, trace }) => ({
    ...trace && { trace },
    order,
    kind,
    args: args.map((arg) => copy(arg)),
    thisOrKey: copy(thisOrKey),
    outcome: outcome instanceof Thrown ? outcome : copy(outcome),
  });
  Object.assign(to, from, { proxy, target });
  to.answer = copyAnswer(from.answer, copy);
  to.extras = copyExtras(from, copy);
  to.parent = from.parent && link(from.parent);
  to.root = link(rootOf(from));

  to.result = from.result && link(from.result);
  to.edges = from.edges?.map(({ key, node }) => ({ key, node: link(node) }));
  to.hidden = from.hidden && mapTable(from.hidden, link);
  to.size = from.size;
  to.calls = from.calls?.map(event);
  to.accesses = from.accesses?.map(event);
  to.rules = from.rules?.map((rule) => ({
    ...rule,
    answer: copyAnswer(rule.answer, copy),
    result: rule.result && link(rule.result),
    extras: copyExtras(rule, copy),
  }));
  to.memberSource = from.memberSource &&
    Object.assign(createObject(getPrototypeOf(from.memberSource)), from.memberSource);
  to.members = mapTable(from.members, copy);
  to.described = from.described && mapTable(from.described, (found) => {
    const value = found && "value" in found && { value: copy(found.value) };
    return found && { ...found, ...value, configurable: true };
  });
}

const blankLike = (node) => newState(isCallable(node));

function shallowCopy(original) {
  const hooks = (original.edges ?? []).map(({ node }) => node)
    .filter(({ behavior }) => behavior?.belongsToParent);
  const copies = new Map([original, ...hooks].map((node) => [node, blankLike(node)]));
  const link = (node) => copies.get(node) ?? node;
  const made = link(original);
  function share(value) {
    const node = stateOf(value);
    return (node && copies.get(node)?.proxy) ?? value;
  }
  for (const [from, to] of copies) {
    copyState(from, to, link, share);
    to.root = made;
  }
  if (original.parent) made.label = nameOf(original);
  made.parent = undefined;
  made.adoptable = false;
  return made;
}

function deepCopy(value) {
  return copyValues(value, (opaque, copy, later) => {
    const from = stateOf(opaque);
    if (!from || from.otherDouble) return undefined;
    if (opaque !== from.proxy) return copy(from.proxy);
    const to = blankLike(from);
    const link = (node) => stateOf(copy(node.proxy));
    later.push(() => copyState(from, to, link, copy));
    return to.proxy;
  });
}

// ==== src/like/conversations.ts ====
// Turns two records into lists that `like` can compare: runs the test's function on a new dingus,
// matches the paths of both trees, and leaves out what doesn't count.

function membersLike(actual) {
  const follow = (child, twin) => {
    if (twin) child.memberSource = membersLike(twin);
    return child;
  };
  const someResult = () =>
    actual.result ?? actual.edges?.find(({ key }) => key === RESULT_KEY)?.node;
  return {
    real: NO_MEMBERS,
    has: (key) => !(key in CONTROLS) || hasRealMember(actual, key),
    result: (node) =>
      follow(newChild(node, RESULT_KEY), stateOf(fixedValueOf(actual)) ?? someResult()),
    get(node, key) {
      const isTaken = !(key in SPECIAL_NAMES) || key in CONTROLS || isAbsentByDefault(key);
      if (!isTaken || !hasRealMember(actual, key)) return DEFAULT;
      return follow(addChild(node, key), stateOf(actual.members[key]) ?? actual.hidden?.[key])
        .proxy;
    },
  };
}

function runScript(actual, script) {
  if (typeof script !== "function") {
    refuse(() => `like() compares with a dingus or a function, but got ${clip(show(script))}.`);
  }
  const fresh = newRoot(nameOf(actual));
  fresh.memberSource = membersLike(actual);
  setOptions(fresh, {
    results: descendants(actual).find((node) => !sharesResult(node))?.options.results?.inScript(),
    reads: actual.options.reads || !!actual.memberSource?.recordsReads,
  });
  if (isLazy(script) || isLazy(asPatched(() => script(fresh.proxy)))) {
    refuse(() => "like() takes a plain function. Leave out async and await: they leave no trace.");
  }
  for (const node of descendants(fresh)) {
    node.accesses = node.accesses?.filter(({ kind, thisOrKey }) => {
      const child = kind === "get" ? stateOf(node.members[thisOrKey]) : undefined;
      return !(child?.calls || child?.accesses || child?.edges);
    });
  }
  return fresh;
}

let placeCount = 0;

function placeAfter(from, key) {
  const place = (from.next ??= new Map()).get(key) ?? { id: ++placeCount };
  from.next.set(key, place);
  return place;
}

function sharePlaces(actual, expected) {
  const start = { id: ++placeCount };
  const actualPlaces = mapTree(actual, start, placeAfter);
  for (const [node, place] of actualPlaces) place.nodes = append(place.nodes, node);
  const expectedPlaces = mapTree(expected, start, (from, key) => {
    const known = from.next?.get(key);
    if (known?.presets) return known;
    const presets = (from.nodes ?? []).map((node) =>
      key === RESULT_KEY ? fixedValueOf(node) : node.members[key]
    )
      .filter((preset) => preset !== DEFAULT && preset !== undefined);
    const given = key === RESULT_KEY
      ? from.nodes?.flatMap((node) => givenResultsOf(node)) ?? []
      : [];
    const [only, another] = new Set(given.map(([, result]) => result));
    const configured = only && !another ? only : known ? undefined : stateOf(presets.at(-1));
    const alias = configured && actualPlaces.get(configured);
    if (alias && alias !== known) return alias;
    const place = placeAfter(from, key);
    place.presets = presets;
    place.recordsElsewhere = !place.nodes && (from.recordsElsewhere || presets.some(isObject));
    return place;
  });
  return [actualPlaces, expectedPlaces];
}

function linesOf(places) {
  const lines = eventsInOrder(places);
  for (const line of lines) {
    if (!isCall(line.event)) line.place = placeAfter(line.place, line.event.thisOrKey);
  }
  return lines;
}

const isExpected = ({ place, event }) =>
  !!place.expects?.has(kindShown(event));

function isForwardedTo(line, next) {
  return next?.event.kind === "forwarded" && next.event.order === line.event.order + 1 &&
    (line.node.parent === next.node || line.node.behavior?.forwardsTo?.(line.node) === next.node);
}

function isCompared(line, index, lines) {
  const { event, node } = line;
  if (event.kind === "forwarded") {
    const before = lines[index - 1];
    return !(before && isForwardedTo(before, line) && isExpected(before));
  }
  const isHook = typeof node.key === "symbol" && node.key in SYMBOL_HOOKS;
  const isOptional = !isCall(event) || isHook || node.behavior?.isOnlyBinding?.(node) ||
    isForwardedTo(line, lines[index + 1]);
  return !isOptional || isExpected(line);
}

function reachedWithSameArgs(wanted, got, isStandIn) {
  for (
    ;
    !sharesResult(wanted) && wanted.parent && got.parent;
    [wanted, got] = [wanted.parent, got.parent]
  ) {
    if (wanted.key !== got.key) break;
    const [args, others] = [resultArgs.get(wanted), resultArgs.get(got)];
    if (args && others && findArgsMismatch(args, others, isStandIn)) return false;
  }
  return true;
}

function conversationsOf(
  actual,
  expected,
) {
  const [actualPlaces, expectedPlaces] = sharePlaces(actual, expected);
  const [wanted, got] = [linesOf(expectedPlaces), linesOf(actualPlaces)];
  for (const { place, event } of wanted) (place.expects ??= new Set()).add(kindShown(event));
  const isStandIn = (node, value) => {
    const [place, other] = [expectedPlaces.get(node), stateOf(value)];
    if (!place) return false;
    if (other && place === actualPlaces.get(other)) {
      return reachedWithSameArgs(node, other, isStandIn);
    }
    return !!place.presets?.some((preset) => Object.is(preset, value));
  };
  return [wanted.filter(isCompared), got.filter(isCompared), isStandIn];
}

// ==== src/like/outside_calls.ts ====
// The calls that `like`'s function makes of doubles other than the one that it is given. They are
// the test's, so they may build an argument, but they check nothing and don't stay in any record.

function watchOutsideCalls(calls, work) {
  const madeHere = new Set();
  const onNewRoot = (node) => void unpatched(() => madeHere.add(node));
  const onEvent = (node, call) =>
    unpatched(() => {
      if (isCall(call) && !node.otherDouble && !madeHere.has(rootOf(node))) {
        calls.push({ node, call });
      }
    });
  clock.now++;
  return watchWhile({ onNewRoot, onEvent }, work);
}

function forgetOutsideCalls(calls, since) {
  for (const { call } of calls) markAsTests(call);
  for (const node of new Set(calls.map(({ node }) => node))) forgetEvents(node, since);
}

// ==== src/like/lists.ts ====
// Compares two lists as the options of `like` ask, be they a dingus's calls or a builder's chains.

function matchInAnyOrder(
  wanted,
  got,
  { fits, fingerprintOf, groupOf },
) {
  return !runPairTests(pairUp(wanted, got, fingerprintOf, groupOf), fits).unpaired.length;
}

function matchInOrder(wanted, got, { fits }) {
  let found = 0;
  for (const item of got) {
    const next = wanted[found];
    if (!next) break;
    if (fits(next, item)) found++;
  }
  return found === wanted.length;
}

function matchLists(wanted, got, sort, options) {
  const { partial, consecutive, anyOrder } = options;
  const spare = got.length - wanted.length;
  if (spare < 0 || (spare > 0 && !partial && !consecutive)) return false;
  if (partial) return (anyOrder ? matchInAnyOrder : matchInOrder)(wanted, got, sort);
  for (let start = 0; start <= spare; start++) {
    const holds = anyOrder
      ? matchInAnyOrder(wanted, got.slice(start, start + wanted.length), sort)
      : wanted.every((item, i) => sort.fits(item, got[start + i]));
    if (holds) return true;
  }
  return false;
}

function areAlike(
  wanted,
  got,
  sort,
  options,
) {
  if (!wanted.length && (options.partial || options.consecutive)) {
    refuse(() => "like() with partial or consecutive could never fail: nothing is expected.");
  }
  const errors = [];
  const fits = (a, b) => passesNotingError(errors, () => sort.fits(a, b));
  if (matchLists(wanted, got, { ...sort, fits }, options)) return true;
  if (errors.length) throw errors[0];
  return false;
}

function alignUnlike(
  wanted,
  all,
  sort,
  options,
) {
  const { partial, consecutive, anyOrder } = options;
  const { fingerprintOf, groupOf, distance, isRelevant = () => true } = sort;
  const fits = (a, b) => !!attempt(() => sort.fits(a, b));
  const isSparse = (partial || consecutive) && all.length - wanted.length > MAX_EDITS / 2;
  const got = isSparse ? all.filter(isRelevant) : all;
  const aligned = anyOrder
    ? pairLoosely(wanted, got, fits, fingerprintOf, groupOf)
    : alignLists(wanted, got, fits);
  const joined = joinNearest(aligned, distance, false);
  const [first, last] = [
    joined.findIndex((pair) => pair.wanted),
    joined.map((pair) => !!pair.wanted).lastIndexOf(true),
  ];
  return joined.map((pair, at) => {
    const isAllowed = partial || (consecutive && !anyOrder && (at < first || at > last));
    const followsMissing = joined[at - 1]?.wanted && !joined[at - 1]?.actual;
    return !pair.wanted && isAllowed && !followsMissing ? { ...pair, matches: true } : pair;
  });
}

function headingOfUnlike(root, options) {
  const how = Object.entries(options).map(([name, on]) => on ? `, ${name}` : "").join("");
  return [
    `${clip(nameOf(root))} is not like the expected conversation.`,
    `(- wanted but not recorded, + recorded but not wanted${how})`,
  ];
}

// ==== src/like/compare.ts ====
// `like`: compares two conversations, and shows how they differ.

const samePlace = (a, b) =>
  a.place === b.place && kindShown(a.event) === kindShown(b.event);

function showConversations(aligned, rules) {
  const [lines, room] = [[], { left: MAX_DIFFERENCES }];
  const code = ({ node, event }) =>
    clip(showEvent(nameOf(node), event)) + showLocation(event);
  const isAlone =
    aligned.filter(({ wanted, actual, matches }) => wanted && actual && !matches).length === 1;
  const last = [];
  for (const pair of foldEqualRuns(aligned, ({ matches }) => !matches, 3)) {
    if (room.left <= 0) return [...lines, "  … and more", ...last];
    if (typeof pair === "number" || pair.matches) {
      lines.push(`  ${typeof pair === "number" ? `… ${pair} more` : code(pair.actual)}`);
      continue;
    }
    const { wanted, actual } = pair;
    const isOneCallee = wanted && actual && isCall(actual.event) &&
      nameOf(wanted.node) === nameOf(actual.node);
    const name = isOneCallee
      ? showEvent(nameOf(actual.node), { ...actual.event, args: [] }).slice(0, -2)
      : "";
    const diff = wanted && actual &&
      findDifferences(rules, name, wanted.event.args, actual.event.args);
    const sentence = diff && isAlone && shortDifference(diff);
    if (sentence) last.push(sentence);
    if (actual && diff?.count && !sentence && (isOneCallee || !isCall(actual.event))) {
      const [head, ...rest] = diffLines(
        isOneCallee ? diff : {
          ...diff.inside?.parts[0],
          label: `${nameOf(actual.node)}${showStep(actual.event.thisOrKey)} = `,
        },
        room,
      );
      lines.push(head + showLocation(actual.event), ...rest);
      continue;
    }
    room.left--;
    if (wanted) lines.push(`- ${clip(showEvent(nameOf(wanted.node), wanted.event))}`);
    if (actual) lines.push(`+ ${code(actual)}`);
  }
  return [...lines, ...last];
}

function builtArgumentsByLine(
  wanted,
  script,
  since,
  isStandIn,
) {
  const built = wanted.filter(({ event }) => event.order > since).map((line) => {
    const calls = [...callsThatBuilt(line.event.args, since, line.event.order, script)];
    for (const [call] of calls) markAsTests(call);
    return { line, calls };
  });
  return new Map(
    built.filter(({ calls }) => calls.length).map(({ line, calls }) => [
      line,
      calls.map(([call, maker]) => builtArgumentOf(call, maker, isStandIn)),
    ]),
  );
}

function prepareComparison(root, expected) {
  const [since, outside] = [clock.now, []];
  try {
    const script = stateBehind(expected) ??
      watchOutsideCalls(outside, () => runScript(root, expected));
    const [wanted, all, isStandIn] = conversationsOf(root, script);

    const got = all.filter(({ event }) => event.order <= since);
    return {
      wanted,
      got,
      isStandIn,
      builtArgs: builtArgumentsByLine(wanted, script, since, isStandIn),
    };
  } finally {
    forgetOutsideCalls(outside, since);
  }
}

function explainMismatch(
  actual,
  expected,
  given,
) {
  const root = onlyTargetOf("like()", requireDouble("like()", actual));
  checkOptions("like()", given, ["partial", "consecutive", "anyOrder"]);
  const options = given ?? {};
  if (options.partial && options.consecutive) {
    refuse(() => "like() takes partial or consecutive, not both: they allow different calls.");
  }
  if (root.otherDouble) return root.otherDouble.explainMismatch(expected, options);
  stateBehind(expected)?.otherDouble?.refuse("like() of a dingus");
  const { wanted, got, isStandIn, builtArgs } = prepareComparison(root, expected);
  for (const { event, node, place } of wanted) {
    checkPattern(event.args);
    if (!place.recordsElsewhere || !isCall(event)) continue;
    refuse(() =>
      `like() could never find ${clip(showEvent(nameOf(node), event))}: a real value, or a ` +
      "dingus with a name, doesn't record there. Use Dingus.wrap() or Dingus.attach()."
    );
  }
  const rules = ownRules(isStandIn);
  const sort = {
    fits: (a, b) =>
      samePlace(a, b) && !findArgsMismatch(a.event.args, b.event.args, isStandIn) &&
      reachedWithSameArgs(a.node, b.node, isStandIn) &&
      !unmatchedBuiltArg(b.event, builtArgs.get(a) ?? []),
    groupOf: ({ place }) => place.id,
    fingerprintOf: ({ event }) => fingerprint(event.args),
    distance(a, b) {
      const diff = samePlace(a, b) && findDifferences(rules, "", a.event.args, b.event.args, 10);
      return diff ? diff.count + spellingDistance(diff) : Infinity;
    },
    isRelevant: isExpected,
  };
  if (areAlike(wanted, got, sort, options)) return undefined;
  return () => [
    ...headingOfUnlike(root, options),
    ...showConversations(alignUnlike(wanted, got, sort, options), rules),
    ...[...builtArgs.values()].flat().filter(({ matched }) => matched === Infinity)
      .slice(0, 1).flatMap(showBuiltArgument),
    ...showCaughtErrors(root),
  ];
}

// ==== src/builder/chains.ts ====
// What a builder keeps: its chains of calls, and which of them are in its record.

class BuilderNode extends State {
  builder;
  holder = { chain: undefined, isInPlace: false };
  names = "";
  isAwaitable = false;

  get otherDouble() {
    return this.builder.double;
  }
}

function builderNodeOf(value) {
  const node = stateOf(value);
  return node instanceof BuilderNode ? node : undefined;
}

function chainIn(value) {
  const node = builderNodeOf(value);
  return node && !node.names ? node.holder.chain : undefined;
}

function linksOf(chain) {
  const links = [];
  for (let at = chain; at; at = at.previous) links.push(at);
  return links.reverse();
}

const endsInName = (name, wanted) =>
  name === wanted || (wanted !== "" && name.endsWith(`.${wanted}`));

const chainRecordOf = perRecord(() => ({
  finished: new Set(),
  open: new Set(),
  callCount: 0,
  callbacks: new WeakMap(),
}));
const recordOf = ({ root }) =>
  chainRecordOf(root);

function openChain(builder, chain) {
  recordOf(builder).open.add(chain);
  if (builder.rules.length) askAtVerifyAll(builder.double);
}

function dropChain(builder, chain) {
  const { open } = recordOf(builder);
  if (!chain || !open.delete(chain)) return false;
  closeFault(chain.fault);
  chain.fault = undefined;
  if (!open.size) faultLog.toAsk.delete(builder.double);
  return true;
}

function finishChain(builder, chain) {
  dropChain(builder, chain);
  chain.order = ++clock.now;
  recordOf(builder).finished.add(chain);
}

function chainsOf(builder) {
  const { finished, open } = recordOf(builder);
  return [...finished, ...open].sort((a, b) => a.order - b.order);
}

// ==== src/builder/print.ts ====
// Prints chains as the code that made them.

const SHORT = { ...BRIEF, depth: 3, values: 20 };
const MAX_ARGUMENT_WIDTH = 70;

const showNames = (names) => names && names.split(".").map(showStep).join("");

function showLink({ name, args }, detail = SHORT) {
  const text = showTemplate(args, detail);
  if (detail !== SHORT) return showNames(name) + (text ?? showArgs(args, detail));
  if (text) return showNames(name) + clip(text, 2 * MAX_ARGUMENT_WIDTH);
  const shown = args.slice(0, 10).map((arg) => clip(show(arg, detail), MAX_ARGUMENT_WIDTH));
  return `${showNames(name)}(${[...shown, ...args.length > 10 ? ["…"] : []].join(", ")})`;
}

let chainDepth = 0;

function showLinks({ root }, links, detail = SHORT) {
  const name = nameOf(root, detail.stable);
  if (chainDepth >= (detail.stable ? 10 : 3)) return `${name}…`;
  chainDepth++;
  try {
    const shown = detail.stable || links.length <= 40 ? links : links.slice(0, 40);
    return name + shown.map((link) => showLink(link, detail)).join("") +
      (shown === links ? "" : "…");
  } finally {
    chainDepth--;
  }
}

const showChain = (builder, chain) =>
  clip(showLinks(builder, linksOf(chain)), 400) + showLocation(chain);

const showPattern = (builder, { links, read }) =>
  links.length || read ? clip(showLinks(builder, links) + showNames(read), 400) : "any chain";

function nameOfNode(node, stable) {
  const { builder, holder, names } = node;
  if (node === builder.root) return undefined;
  return showLinks(builder, linksOf(holder.chain), stable ? FULL : { ...BRIEF, inName: true }) +
    showNames(names);
}

function historyOfChains(builder) {
  const chains = chainsOf(builder).map(linksOf);
  const entries = chains.map((links) => ({
    kind: "call",
    path: links.map(({ name }) => showNames(name)).join("()").replace(/^\./, ""),
    args: links.at(-1)?.args ?? [],
  }));
  const print = () => chains.map((links) => showLinks(builder, links, FULL)).join("\n");
  return withMethods(entries, { toString: () => unpatched(print) });
}

// ==== src/builder/match.ts ====
// Decides whether a chain matches a pattern. Arguments match as a dingus's do, apart from the chains,
// the callbacks and the templates among them.

let nestingDepth = 0;

function whileComparing(how, work) {
  return withEquality((wanted, actual) => {
    const node = builderNodeOf(wanted);
    if (node) return isSameWay(how, node, builderNodeOf(actual));
    if (isTemplate(wanted) && isTemplate(actual)) {
      return textOfTemplate(wanted) === textOfTemplate(actual);
    }
    return isCallback(wanted) && isCallback(actual)
      ? haveSameChains(how, wanted, actual)
      : undefined;
  }, work);
}

const isNameOf = ({ isExact }, wanted, actual) =>
  isExact ? wanted === actual : endsInName(actual, wanted);

function linkMatches(how, wanted, actual) {
  if (!isNameOf(how, wanted.name, actual.name)) return false;
  if (!wanted.args.length && !how.isExact) return true;
  return whileComparing(how, () => !findArgsMismatch(wanted.args, actual.args));
}

const matchLinkForLink = (how, wanted, actual) =>
  wanted.length === actual.length &&
  wanted.every(({ name }, at) => isNameOf(how, name, actual[at].name)) &&
  wanted.every((link, at) => linkMatches(how, link, actual[at]));

function isSameWay(
  how,
  wanted,
  actual,
) {
  if (!actual || nestingDepth > 100 || !isNameOf(how, wanted.names, actual.names)) return false;
  const [links, others] = [linksOf(wanted.holder.chain), linksOf(actual.holder.chain)];
  if (!links.length && !wanted.names) return !others.length && wanted.builder.isStandIn;
  nestingDepth++;
  try {
    return matchLinkForLink(how, links, others);
  } finally {
    nestingDepth--;
  }
}

const textOfTemplate = (parts) => parts.join("\0").replace(/\s+/g, " ").trim();

const isCallback = (value) =>
  typeof value === "function" && !stateOf(value) && !isClassSyntax(value) &&
  !isLazy(value);

function writtenBy(builder, callback) {
  const { callbacks } = recordOf(builder);
  if (!callbacks.has(callback)) {
    const run = (standIn) => apply(callback, standIn, [standIn, standIn]);
    callbacks.set(callback, attempt(() => builder.runOnStandIn(run, builder.inPlace === true)));
  }
  return callbacks.get(callback);
}

function haveSameChains(how, wanted, actual) {
  const ours = writtenBy(how.builder, wanted);
  const theirs = ours?.chains.length ? writtenBy(how.builder, actual) : undefined;
  if (!ours || theirs?.chains.length !== ours.chains.length) return false;
  const isAsTheirs = (chain, at) =>
    matchLinkForLink(how, linksOf(chain), linksOf(theirs.chains[at]));
  if (!ours.chains.every(isAsTheirs)) return false;
  if (how.builder.inPlace === true) return true;
  if (chainIn(ours.returned)) return !!chainIn(theirs.returned);
  const isData = (value) => !stateOf(value) && (isPlain(value) || isArray(value));
  return !isData(ours.returned) || !isData(theirs.returned) ||
    !findMismatch(ours.returned, theirs.returned);
}

function findLinks(how, wanted, actual) {
  const [found, lastByName] = [[], new Map()];
  const byLength = [...wanted.entries()].sort(([, a], [, b]) => b.name.length - a.name.length);
  for (const [index, link] of byLength) {
    const last = lastByName.get(link.name) ?? -1;
    const isFit = (other, at) =>
      at > last && isNameOf(how, link.name, other.name) && !found.includes(other) &&
      linkMatches(how, link, other);
    const [at] = filterMatching([...actual.keys()], (at) => isFit(actual[at], at));
    if (at !== undefined) lastByName.set(link.name, at);
    found[index] = at === undefined ? undefined : actual[at];
  }
  return found;
}

function chainMatches(builder, pattern, actual) {
  const { links, isExact } = pattern, how = { builder, isExact };
  if (isExact) return matchLinkForLink(how, links, actual);
  return links.every(({ name }) => actual.some((link) => endsInName(link.name, name))) &&
    findLinks(how, links, actual).every(Boolean);
}

function endsAsPattern(builder, pattern, chain) {
  const last = pattern.links.at(-1), how = { builder, isExact: pattern.isExact };
  if (!last) return !pattern.isExact;
  return isNameOf(how, last.name, chain.name) &&
    chainMatches(
      builder,
      { ...pattern, links: pattern.links.slice(0, -1) },
      linksOf(chain.previous),
    ) &&
    linkMatches(how, last, chain);
}

function isSameChainPattern(
  builder,
  a,
  b,
) {
  const isAlike = (link, at) => {
    const { name, args } = b.links[at];
    return link.name === name && isSamePattern(link.args, args) && isSamePattern(args, link.args);
  };
  return a.isExact === b.isExact && a.read === b.read && a.links.length === b.links.length &&
    !!attempt(() => whileComparing({ builder, isExact: true }, () => a.links.every(isAlike)));
}

// ==== src/builder/explain.ts ====
// Says how a chain differs from a pattern, and lists a builder's chains for a failure.

function unlikeLinks(how, wanted, actual) {
  const hasName = (a, b) => isNameOf(how, a.name, b.name);
  if (how.isExact) {
    const fits = (a, b) => !!attempt(() => linkMatches(how, a, b));
    return joinNearest(
      alignLists(wanted, actual, fits),
      (a, b) => hasName(a, b) ? 0 : Infinity,
      false,
    )
      .filter(({ matches }) => !matches).map((pair) => [pair.wanted, pair.actual]);
  }
  const found = attempt(() => findLinks(how, wanted, actual)) ?? [];
  const spare = new Set(actual.filter((link) => !found.includes(link)));
  return wanted.filter((_, at) => !found[at]).map((link) => {
    const [nearest] = [...spare].filter((other) => hasName(link, other))
      .map((other) => ({ other, distance: distanceFromPattern(diffOfLinks(how, link, other)) }))
      .sort((a, b) => a.distance - b.distance);
    if (nearest) spare.delete(nearest.other);
    return [link, nearest?.other];
  });
}

function diffOfLinks(how, wanted, actual) {
  const rules = { matches: (a, b) => !findMismatch(a, b) };
  return whileComparing(how, () => findDifferences(rules, actual.name, wanted.args, actual.args));
}

function showUnlikeLink(how, [wanted, actual], all) {
  if (!wanted) return [`It has ${showLink(actual)}, which is not wanted there.`];
  const isThere = all.some((link) => attempt(() => linkMatches(how, wanted, link)));
  const diff = actual && diffOfLinks(how, wanted, actual);
  if (!diff?.count) return [`It lacks ${showLink(wanted)}${isThere ? " in that place" : ""}.`];
  const place = `In ${actual?.name ? `.${actual.name}()` : "its first call"}`;
  const sentence = shortDifference(diff);
  return sentence
    ? [`${place}, ${sentence.replace(/^A/, "a")}`]
    : [`${place} (- wanted, + got):`, ...diffLines(diff)];
}

function shortfallOf(
  builder,
  pattern,
  actual,
) {
  const how = { builder, isExact: pattern.isExact };
  const pairs = unlikeLinks(how, pattern.links, actual);
  effort.steps += 10 * actual.length;
  const distanceOf = ([wanted, link]) =>
    wanted && link ? 1 - 0.5 / (1 + distanceFromPattern(diffOfLinks(how, wanted, link))) : 1;
  return {
    distance: pairs.reduce((sum, pair) => sum + distanceOf(pair), 0),
    lines: () => pairs.slice(0, 10).flatMap((pair) => showUnlikeLink(how, pair, actual)),
  };
}

function nearestOf(items, measure) {
  const lastStep = effort.steps + MAX_DIFF_STEPS;
  let nearest;
  for (let at = items.length - 1; at >= 0 && (!nearest || effort.steps < lastStep); at--) {
    const shortfall = measure(items[at]);
    if (!nearest || shortfall.distance < nearest[1].distance) nearest = [items[at], shortfall];
  }
  return nearest;
}

const MAX_LISTED_CHAINS = 12;

function listChains(builder, marked) {
  const [chains, isMarked] = [chainsOf(builder), new Set(marked)];
  const focus = marked[0] ? chains.indexOf(marked[0]) : 0;
  const first = Math.max(0, Math.min(focus - 5, chains.length - MAX_LISTED_CHAINS));
  const later = chains.length - first - MAX_LISTED_CHAINS;
  return [
    `Recorded ${plural(chains.length, "chain")}${chains.length ? ":" : "."}`,
    ...first ? [`    … ${first} earlier`] : [],
    ...chains.slice(first, first + MAX_LISTED_CHAINS)
      .map((chain) => `  ${isMarked.has(chain) ? ">" : " "} ${showChain(builder, chain)}`),
    ...later > 0 ? [`    … ${later} later`] : [],
  ];
}

const showWanted = (builder, pattern, word) =>
  !pattern.links.length && !pattern.read ? [] : [
    `${word}, ${pattern.isExact ? "with just these links" : "with these links among any others"}:`,
    `    ${showPattern(builder, pattern)}`,
  ];

function showNearestChain(builder, pattern) {
  const nearest = nearestOf(
    chainsOf(builder),
    (chain) => shortfallOf(builder, pattern, linksOf(chain)),
  );
  return [...listChains(builder, nearest ? [nearest[0]] : []), ...nearest?.[1].lines() ?? []];
}

function explainNoAnswer(builder, chain) {
  const links = linksOf(chain), name = clip(nameOf(builder.root));
  const rules = builder.rules.filter(({ pattern }) => !pattern.read).reverse();
  const [rule, shortfall] =
    nearestOf(rules, ({ pattern }) => shortfallOf(builder, pattern, links)) ?? [];
  const lines = [
    `${name} has no answer for a chain that was awaited:`,
    `    ${showChain(builder, chain)}`,
  ];
  if (rule && shortfall) {
    const which = rules.length > 1 ? `The nearest of ${rules.length} patterns` : "Its one pattern";
    const reason = rule.wantsAwait ? "its once answers are used up" : "only answers a call";
    lines.push(`${which}:`, `    ${showPattern(builder, rule.pattern)}`);
    lines.push(...shortfall.distance ? shortfall.lines() : [`That matches, but ${reason}.`]);
  }
  return [...lines, `If the chain is right, answer it: Dingus.chain(${name}, …).resolves(…).`];
}

// ==== src/builder/rules.ts ====
// Stores the answers that a test sets for chains, and picks the one for a call, a read or an await.

function addChainAnswer(setting, verb, args) {
  const { builder, pattern, isOnce, isOptional } = setting, { rules, root } = builder;
  const answer = answerOfVerb(verb, args);
  const at = rules.findIndex((rule) => isSameChainPattern(builder, rule.pattern, pattern));
  const [rule = { pattern, queue: [], standing: undefined, wantsAwait: false }] = at < 0
    ? []
    : rules.splice(at, 1);
  rules.unshift(rule);
  rule.wantsAwait ||= !!answer.isPromised;
  const added = {
    answer,
    args,
    fault: isOptional ? undefined : openFault(root, "answer"),
    trace: settings.current.locations ? captureStack() : undefined,
  };
  if (isOnce) rule.queue.push(added);
  else {
    closeFault(rule.standing?.fault);
    rule.standing = added;
  }
  if (recordOf(builder).open.size) askAtVerifyAll(builder.double);
}

function nextAnswersOf(rule) {
  const { queue, standing } = rule;
  while (queue[0]?.fault && isTakenByVerifyAll(queue[0].fault)) queue.shift();
  const next = [queue[0], queue.find(isForAwait), standing];
  return next.filter((one) => one !== undefined);
}

function useChainAnswer(rule, used) {
  closeFault(used.fault);
  if (used !== rule.standing) rule.queue.splice(rule.queue.indexOf(used), 1);
  return used.answer;
}

function latestRule(
  { rules },
  test,
) {
  return rules.find((rule) => {
    const answers = nextAnswersOf(rule);
    return answers.length > 0 && attempt(() => test(rule.pattern, answers));
  });
}

const isForAwait = ({ answer }) => !!answer.isPromised;

function answerAtCall(builder, chain) {
  if (builder.rules.every((rule) => nextAnswersOf(rule).every(isForAwait))) return undefined;
  const rule = latestRule(
    builder,
    (pattern, [next]) =>
      !pattern.read && (pattern.links.length || !isForAwait(next)) &&
      endsAsPattern(builder, pattern, chain),
  );
  const [next] = rule ? nextAnswersOf(rule) : [];
  return rule && next && !isForAwait(next) ? useChainAnswer(rule, next) : undefined;
}

function answerAtAwait(builder, chain) {
  const links = linksOf(chain);
  const rule = latestRule(
    builder,
    (pattern, answers) => answers.some(isForAwait) && chainMatches(builder, pattern, links),
  );
  return rule && useChainAnswer(rule, nextAnswersOf(rule).find(isForAwait));
}

function answerAtRead(
  builder,
  chain,
  names,
  isOnlyLooking,
) {
  if (!builder.rules.some(({ pattern }) => pattern.read)) return undefined;
  const rule = latestRule(
    builder,
    (pattern) =>
      pattern.read && isNameOf({ builder, isExact: pattern.isExact }, pattern.read, names) &&
      chainMatches(builder, pattern, linksOf(chain)),
  );
  const [next] = rule ? nextAnswersOf(rule) : [];
  return rule && next && (isOnlyLooking ? next.answer : useChainAnswer(rule, next));
}

// ==== src/builder/links.ts ====
// What the code's reads, calls and awaits of a builder do. Each thing that the code holds is a dingus,
// whose members and calls are taken over here, so it prints and is probed as any dingus is.

const isTestsUse = ({ isStandIn }) => !isStandIn && !!watchers.onEvent;

function newBuilderNode(
  builder,
  holder,
  callable,
) {
  const node = newState(callable, new BuilderNode());
  node.builder = builder;
  node.holder = holder;
  node.memberSource = callable ? BUILDER_MEMBERS : CHAIN_MEMBERS;
  node.behavior = BUILDER_CALLS;
  return node;
}

function objectFor(builder, holder) {
  const node = newBuilderNode(builder, holder, false);
  node.isAwaitable = true;
  return holder.object = node.proxy;
}

function claimChainsIn(args, owner) {
  for (const part of args.some(isObject) && attempt(() => objectsWithin(args)) || []) {
    const node = builderNodeOf(part);
    if (!node || isTestsUse(owner) || isTestsUse(node.builder)) continue;
    node.holder.isInArgument = true;
    dropChain(node.builder, node.holder.chain);
  }
}

function newChain({ builder, holder, names }, given) {
  const previous = holder.chain, length = (previous?.length ?? 0) + 1;
  if (length > MAX_DEPTH) {
    refuseEndlessLoop(
      builder.root,
      "has a chain of 100,000 links",
      "while (page) page = page.next()",
    );
  }
  const { args, order, trace } = newEvent(builder.root, "call", given, undefined);
  recordOf(builder).callCount++;
  claimChainsIn(given, builder);
  return { name: names, args, previous, length, order, trace };
}

function goOn({ builder, holder }, chain) {
  const { inPlace } = builder;
  if (!isTestsUse(builder)) {
    dropChain(builder, holder.chain);
    if (!(holder.isInPlace && holder.isInArgument)) openChain(builder, chain);
  }
  if (holder.isInPlace) return holder.chain = chain, holder.object;
  const isInPlace = typeof inPlace === "boolean"
    ? inPlace
    : inPlace.some((name) => endsInName(chain.name, name));
  return objectFor(builder, { chain, isInPlace });
}

function cloneObject({ builder, holder: { chain } }) {
  const copy = chain && { ...chain, outcome: undefined, fault: undefined, order: ++clock.now };
  if (copy && !isTestsUse(builder)) {
    dropChain(builder, chain);
    openChain(builder, copy);
  }
  return objectFor(builder, { chain: copy, isInPlace: true });
}

function continuesFrom({ holder }, start, answer) {
  const node = builderNodeOf(answer);
  return node?.holder === holder || linksOf(node?.holder.chain).includes(start);
}

function endWith(
  answer,
  node,
  chain,
  self,
  args,
) {
  const { builder, holder } = node, { previous } = chain;
  finishChain(builder, chain);
  let value = DEFAULT, goesOn = false;
  try {
    value = answer.kind === "value"
      ? answer.value
      : asPatched(() => runAnswer(answer, { node: builder.root, self, args }));
    goesOn = value === DEFAULT || (!!previous && continuesFrom(node, previous, value));
  } finally {
    if (goesOn) recordOf(builder).finished.delete(chain);
    else dropChain(builder, previous);
  }
  if (value !== DEFAULT) return value;
  const grown = holder.chain === previous
    ? {}
    : { previous: holder.chain, length: (holder.chain?.length ?? 0) + 1 };
  return goOn(node, Object.assign(chain, grown));
}

function callNode(node, self, args) {
  const { builder, holder, names } = node;
  if (holder.isInPlace && names === "clone") return cloneObject(node);
  const chain = newChain(node, args);
  const answer = isTestsUse(builder) ? undefined : answerAtCall(builder, chain);
  return answer ? endWith(answer, node, chain, self, args) : goOn(node, chain);
}

const BUILDER_CALLS = {
  isUnrecorded: () => true,
  answer: (node, self, args) => unpatched(() => callNode(node, self, args)),
};

function rejectUnanswered(builder, chain) {
  const problem = chain.problem = explainNoAnswer(builder, chain);
  chain.fault = openFault(builder.root, "chain", [problem.slice(0, 2).join("\n")]);
  return NativePromise.reject(new Error(messageOf(problem)));
}

function answerAwait({ builder, holder }, chain) {
  finishChain(builder, chain);
  if (builder.isStandIn) return new NativePromise(() => {});
  const answer = answerAtAwait(builder, chain);
  if (!answer) return rejectUnanswered(builder, chain);
  return asPatched(() =>
    runAsPromise(() => {
      const value = answer.kind === "value"
        ? answer.value
        : answer.run({ node: builder.root, self: holder.object, args: chain.args });
      return value === DEFAULT ? newBuilderNode(builder, holder, false).proxy : value;
    })
  );
}

function promiseOf(node) {
  return unpatched(() => {
    if (isTestsUse(node.builder)) return new NativePromise(() => {});
    const chain = node.holder.chain;
    return chain.outcome ??= answerAwait(node, chain);
  });
}

async function* itemsOfAnswer(node, promise) {
  const answer = await promise;
  if (!isObject(answer) || !(ASYNC_ITERATOR in answer || ITERATOR in answer)) {
    refuseUse(
      node.builder.root,
      () =>
        `The code iterates ${clip(nameOf(node))}, so its answer must be iterable, not ${
          clip(show(answer))
        }.`,
    );
  }
  yield* answer;
}

const AWAITING_METHODS = wordSet("then catch finally");

function refuseAsDingus({ root }, what) {
  refuse(() => {
    const name = clip(nameOf(root));
    return `${what} is for a dingus, and ${name} is a builder. Set its answers and check its ` +
      `calls through Dingus.chain(${name}, …).`;
  });
}

function refuseControlName(node, key) {
  const isControl = key !== "calls" &&
    (key in CONTROL_NAMES || (typeof key === "string" && rightSpelling(key)));
  if (isControl) refuseAsDingus(node.builder, String(key));
}

const isAsOnDingus = (key) =>
  typeof key === "symbol" || isAbsentByDefault(key) ||
  (key in SPECIAL_NAMES &&
    !(key in CONTROLS || key in FUNCTION_METHODS || key in AWAITING_METHODS));

const memberNodesOf = perDingus(() => ({ byName: new Table(), count: 0 }));

function memberNode(node, key, names) {
  const members = memberNodesOf(node), known = members.byName[key];
  if (known) return known;
  const { builder, holder, depth } = node;
  if (depth >= MAX_DEPTH) {
    refuseEndlessLoop(
      builder.root,
      "is nested 100,000 levels deep",
      "while (node.parent) node = node.parent",
    );
  }
  if (++members.count > MAX_MEMBERS) {
    refuseEndlessLoop(builder.root, "has 1,000,000 members", "while (rows[i]) i++");
  }
  return members.byName[key] = Object.assign(newBuilderNode(builder, holder, true), {
    names,
    depth: depth + 1,
  });
}

function readNode(node, key) {
  const { builder, holder, isAwaitable } = node;
  if (isAwaitable && key === ASYNC_ITERATOR) return () => itemsOfAnswer(node, promiseOf(node));
  if (isAwaitable && key in AWAITING_METHODS) {
    return (...handlers) => {
      const promise = promiseOf(node);
      return apply(getFrom(promise, key), promise, handlers);
    };
  }
  if (key === "then") return undefined;
  if (key in FUNCTION_METHODS && isCallable(node)) return getFrom(Function.prototype, key);
  if (typeof key === "symbol" || isAsOnDingus(key)) return DEFAULT;
  const names = node.names ? `${node.names}.${key}` : key;
  const answer = answerAtRead(builder, holder.chain, names, isTestsUse(builder));
  const value = fixedValueOf({ answer });
  if (value === DEFAULT) return refuseControlName(node, key), memberNode(node, key, names).proxy;
  if (!isTestsUse(builder)) dropChain(builder, holder.chain);
  return value;
}

const BUILDER_MEMBERS = {
  real: NO_MEMBERS,
  has: (key) => key !== "then" && !isAbsentByDefault(key),
  get: (node, key) => unpatched(() => readNode(node, key)),
  store: {
    ...OWN_STORE,
    set: (node, key, value) => (refuseControlName(node, key), OWN_STORE.set(node, key, value)),
    defineProperty: (
      node,
      key,
      change,
    ) => (refuseControlName(node, key), OWN_STORE.defineProperty(node, key, change)),
  },
};
const CHAIN_MEMBERS = { ...BUILDER_MEMBERS, has: (key) => !isAbsentByDefault(key) };

// ==== src/builder/verify.ts ====
// What `Dingus.verify` reports of a builder: answers never used, and awaits unanswered or forgotten.

function showUnusedAnswer(builder, rule, unused) {
  const { pattern } = rule, { answer: { verb }, args } = unused;
  const what = unused === rule.standing ? "an answer" : "a once answer";
  const matching = chainsOf(builder)
    .filter((chain) => attempt(() => chainMatches(builder, pattern, linksOf(chain))));
  const { open } = recordOf(builder);
  const reason = pattern.read
    ? `A marked chain matches, but the code didn't read its ${pattern.read}.`
    : matching.every((chain) => open.has(chain))
    ? "A marked chain matches, but was never awaited."
    : "A marked chain matches, but it got another answer, or came before this one was set.";
  return [
    `${clip(nameOf(builder.root))} has ${what} that was never used: ${verb}${
      clip(showArgs(args), 80)
    }.` +
    showLocation(unused),
    ...showWanted(builder, pattern, "It is for a chain"),
    ...matching.length
      ? [...listChains(builder, matching), reason]
      : showNearestChain(builder, pattern),
  ];
}

const showForgotten = (builder, chain) => [
  "This chain was never awaited, so a real client may not have run it:",
  `    ${showChain(builder, chain)}`,
  "If it is right not to wait for it, answer its last call with returns() and a promise.",
];

function forgottenChains(builder) {
  const patterns = builder.rules.filter(({ wantsAwait, pattern }) =>
    wantsAwait && pattern.links.length
  )
    .map(({ pattern }) => pattern);
  return [...recordOf(builder).open].filter((chain) => {
    const links = linksOf(chain);
    if (!patterns.some((pattern) => attempt(() => chainMatches(builder, pattern, links)))) {
      return false;
    }
    chain.fault ??= openFault(builder.root, "chain", [
      showForgotten(builder, chain).slice(0, 2).join("\n"),
    ]);
    return true;
  });
}

const allAnswersOf = ({ queue, standing }) =>
  standing ? [...queue, standing] : queue;

function reportsOfBuilder(builder) {
  return [
    ...[...recordOf(builder).finished].filter(({ problem }) => problem)
      .map(({ fault, problem = [] }) => [fault, () => problem]),
    ...forgottenChains(builder).map((
      chain,
    ) => [chain.fault, () => showForgotten(builder, chain)]),
    ...[...builder.rules].reverse().flatMap((rule) =>
      allAnswersOf(rule).map((
        one,
      ) => [one.fault, () => showUnusedAnswer(builder, rule, one)])
    ),
  ];
}

function showUnansweredAwaits(builder) {
  return [...recordOf(builder).finished].filter(({ problem }) => problem).slice(0, 3)
    .map((chain) => `This was rejected earlier, as it had no answer: ${showChain(builder, chain)}`);
}

// ==== src/builder/patterns.ts ====
// `Dingus.chain`: reads a pattern from the test's function, and gives its verbs and its checks.

function checkPlainFunction(action, given) {
  if (typeof given !== "function" || stateOf(given)) {
    refuse(() => `${action} needs a function that writes chains, but got ${clip(show(given))}.`);
  }
  if (isLazy(given)) {
    refuse(() => `${action} takes a plain function. Leave out async and await.`);
  }
}

function patternOfChain(chain, isExact = false, read = "") {
  const links = linksOf(chain);
  for (const { args } of links) checkPattern(args);
  return { links, read, isExact };
}

function readPattern(builder, write) {
  checkPlainFunction("Dingus.chain()", write);
  const { chains, returned } = builder.runOnStandIn(write);
  const end = builderNodeOf(returned), read = end?.builder.isStandIn ? end.names : "";
  const written = read ? new Set([...chains, end?.holder.chain]) : new Set(chains);
  if (written.size === 1) return patternOfChain([...written][0], false, read);
  const made = chains.map((chain) => showChain(builder, chain)).join(" and ");
  refuse(() =>
    written.size
      ? `The function of Dingus.chain() must write one chain, but wrote ${clip(made)}. For ` +
        "several, use like(). If each call adds to one object, give the builder the option inPlace."
      : "The function of Dingus.chain() wrote no chain. Call a member of its parameter, as in " +
        '(db) => db.from("users"). For every chain, give no function.'
  );
}

function matchingChains({ builder, pattern }) {
  return filterMatching(
    chainsOf(builder),
    (chain) => chainMatches(builder, pattern, linksOf(chain)),
  );
}

function checkCountOfChains(
  setting,
  times,
) {
  const { builder, pattern } = setting, matching = matchingChains(setting);
  if (times === undefined ? matching.length : matching.length === times) return undefined;
  const count = matching.length ? plural(matching.length, "matching chain") : "no matching chain";
  const instead = times === 0
    ? ", and should have none"
    : times && matching.length
    ? `, not ${times}`
    : "";
  return [
    `${clip(nameOf(builder.root))} has ${count}${instead}.`,
    ...showWanted(builder, pattern, times === 0 ? "Not wanted" : "Wanted"),
    ...matching.length ? listChains(builder, matching) : showNearestChain(builder, pattern),
    ...showUnansweredAwaits(builder),
    ...showCaughtErrors(builder.root),
  ];
}

const CHAIN_CHECKS = tableOf({
  assertCalled: CLAIM_FORMS.called,
  assertCalledOnce: CLAIM_FORMS.once,
  assertCalledTimes: CLAIM_FORMS.times,
  assertNotCalled: CLAIM_FORMS.never,
});

function readChainCheck(setting, name, form) {
  return makePublic((args, self) => {
    if (form.takes === "nothing" && args.length) {
      refuse(() => `${name} takes no arguments. Write them in the function of Dingus.chain().`);
    }
    checkClaimArgs(name, form, args);
    const problem = checkCountOfChains(setting, form.claim(args).times);
    if (problem) fail(problem, self);
  });
}

function callsOfChains(setting, args) {
  checkCount("calls() of a pattern", args, 0);
  return matchingChains(setting).map((chain) =>
    linksOf(chain).map(({ name, args }) => ({ name, args }))
  );
}

function readChains(setting, key) {
  const { builder, pattern, isOnce, isOptional } = setting;
  const names = [...Object.keys(VERBS)];
  if (!isOnce) names.push("once", "optional");
  if (!isOnce && !isOptional) {
    names.push(...Object.keys(CHAIN_CHECKS), "callCount", "calls", "exact");
  }
  if (!names.includes(key)) {
    const after = isOnce ? " after once" : isOptional ? " after optional" : "";
    refuse(() => `Dingus.chain() has no ${show(key)}${after}.${suggest(key, names)}`);
  }
  if (key === "once") return chainsObject({ ...setting, isOnce: true });
  if (key === "optional") return chainsObject({ ...setting, isOptional: true });
  if (key === "exact") return chainsObject({ builder, pattern: { ...pattern, isExact: true } });
  if (pattern.read && key !== "returns") {
    refuse(() =>
      `${showPattern(builder, pattern)} ends in a member that is not called, so it takes only ` +
      `returns(), not ${key}. If that is a method, call it in the pattern.`
    );
  }
  if (key === "callCount") return matchingChains(setting).length;
  if (key === "calls") return makePublic((args) => callsOfChains(setting, args));
  const form = CHAIN_CHECKS[key];
  if (form) return readChainCheck(setting, key, form);
  return makePublic((
    args,
  ) => (addChainAnswer(setting, key, args), chainsObject({ builder, pattern })));
}

const chainsObject = (setting) =>
  new Proxy({}, {
    get: (blank, key) =>
      typeof key === "symbol" || key in blank || key === "then" || key === "toJSON" ||
        isAbsentByDefault(key)
        ? getFrom(blank, key)
        : unpatched(() => readChains(setting, key)),
    set: (_, key) =>
      refuse(() => `Cannot set ${show(key)} on Dingus.chain(): use a verb, such as resolves().`),
  });

function createChains(args) {
  const [given, write] = args;
  checkCount("Dingus.chain()", args, 2);
  const node = stateBehind(given);
  if (!(node instanceof BuilderNode) || node !== node.builder.root) {
    const fix = node instanceof BuilderNode
      ? "Give the builder itself, and write the rest in the function."
      : "Make one with Dingus.builder().";
    refuse(() => `Dingus.chain() needs a builder, but got ${clip(show(given))}. ${fix}`);
  }
  const { builder } = node;
  const pattern = write === undefined ? patternOfChain(undefined) : readPattern(builder, write);
  return chainsObject({ builder, pattern });
}

// ==== src/builder/like.ts ====
// `like` of a builder: compares its record with the chains that the test's function writes.

function expectedChains(builder, expected) {
  const other = builderNodeOf(expected);
  if (other) return chainsOf(other.builder);
  checkPlainFunction("like() of a builder", expected);
  return builder.runOnStandIn(expected).chains;
}

function showChainPairs(builder, aligned) {
  const [lines, notes] = [[], []];
  for (const pair of foldEqualRuns(aligned, ({ matches }) => !matches, 3).slice(0, 60)) {
    if (typeof pair === "number" || pair.matches) {
      lines.push(
        `  ${
          typeof pair === "number" ? `… ${pair} more` : showChain(builder, pair.actual)
        }`,
      );
      continue;
    }
    const { wanted, actual } = pair;
    if (wanted) lines.push(`- ${showPattern(builder, patternOfChain(wanted))}`);
    if (actual) lines.push(`+ ${showChain(builder, actual)}`);
    if (!wanted || !actual || notes.length) continue;
    notes.push(
      "The first chain that differs:",
      ...shortfallOf(builder, patternOfChain(wanted, true), linksOf(actual)).lines(),
    );
  }
  return [...lines, ...notes];
}

function explainUnlikeChains(
  builder,
  expected,
  options,
) {
  const [wanted, got] = [expectedChains(builder, expected), chainsOf(builder)];
  const patterns = new Map(wanted.map((chain) => [chain, patternOfChain(chain, true)]));
  const sort = {
    fits: (a, b) =>
      a.length === b.length && chainMatches(builder, patterns.get(a), linksOf(b)),
    fingerprintOf(chain) {
      const parts = linksOf(chain).map(({ name, args }) => [name, args]);
      const isOwnWay = (part) => typeof part === "function" || isTemplate(part);
      return objectsWithin(parts).some(isOwnWay) ? undefined : fingerprint(parts);
    },
    groupOf: ({ length }) => length,
    distance(a, b) {
      const { distance } = shortfallOf(builder, patterns.get(a), linksOf(b));
      return distance < Math.max(a.length, b.length) ? distance : Infinity;
    },
  };
  if (areAlike(wanted, got, sort, options)) return undefined;
  return () => [
    ...headingOfUnlike(builder.root, options),
    ...showChainPairs(builder, alignUnlike(wanted, got, sort, options)),
    ...showUnansweredAwaits(builder),
  ];
}

// ==== src/builder/create.ts ====
// `Dingus.builder`: makes a builder, and joins it to `verify`, `reset`, `history` and `like`.

function doubleFor(builder) {
  return {
    root: builder.root,
    nameOf: (node, stable) => nameOfNode(node, stable),
    standsFor: (node, actual) =>
      isSameWay({ builder, isExact: true }, node, builderNodeOf(actual)),
    reports: () => reportsOfBuilder(builder),
    forgetRecord() {
      const [{ finished, open, callCount }, tree] = [recordOf(builder), rootOf(builder.root)];
      for (const { fault } of [...finished, ...open]) closeFault(fault);
      tree.size = Math.max(0, tree.size - callCount);
      faultLog.toAsk.delete(builder.double);
    },
    forgetAnswers() {
      for (const { fault } of builder.rules.splice(0).flatMap(allAnswersOf)) closeFault(fault);
    },
    history: () => historyOfChains(builder),
    explainMismatch: (expected, options) => explainUnlikeChains(builder, expected, options),
    refuse: (action) => refuseAsDingus(builder, action),
  };
}

function runOnStandIn(real, work, isItselfInPlace = false) {
  const builder = newBuilder(nameOf(real.root), real.inPlace, true), { root } = builder;
  for (const key of ownKeys(real.root.members)) putMember(root, key, ownMember(real.root, key));
  if (isItselfInPlace) Object.assign(root.holder, { isInPlace: true, object: root.proxy });
  const [since, outside] = [clock.now, []];
  try {
    const returned = watchOutsideCalls(outside, () => asPatched(() => work(root.proxy)));
    return { chains: chainsOf(builder), returned };
  } finally {
    forgetOutsideCalls(outside, since);
  }
}

function newBuilder(
  name,
  inPlace,
  isStandIn,
) {
  const builder = { inPlace, isStandIn, rules: [] };
  builder.root = nameRoot(
    newBuilderNode(builder, { chain: undefined, isInPlace: false }, true),
    name,
  );
  builder.double = doubleFor(builder);
  builder.runOnStandIn = (work, isItselfInPlace) => runOnStandIn(builder, work, isItselfInPlace);
  return builder;
}

function createBuilder(args) {
  const [name, options] = args;
  checkCount("Dingus.builder()", args, 2);
  if (name !== undefined && typeof name !== "string") {
    refuse(() =>
      `Dingus.builder() takes a name first, not ${clip(show(name))}. Its options come second, ` +
      "and members can be assigned afterwards."
    );
  }
  checkOptions("Dingus.builder()", options, ["inPlace", "copyArgs"]);
  const { inPlace = false, copyArgs = false } = options ?? {};
  const isList = isArray(inPlace) && inPlace.every((one) => typeof one === "string");
  if (typeof inPlace !== "boolean" && !isList) {
    refuse(() => `The option "inPlace" is true or a list of names, not ${clip(show(inPlace))}.`);
  }
  const { root } = newBuilder(name, inPlace, false);
  setOptions(root, { copyArgs: !!copyArgs });
  return root.proxy;
}

// ==== src/patch/change_property.ts ====
// Changes one property of any object, and reads it back after the change and after undoing it. A
// Proxy or a host object may accept a definition and ignore it. The property may be a built-in, so
// this code uses only syntax and captured functions.

const byDefining = defineProperty;
const byAssigning = (target, key, property) =>
  "value" in property && setOn(target, key, property.value);

const UNREADABLE = NativeSymbol("unreadable");
const MARKER = "Dingus is checking that this shows";

function tryToRead(target, key) {
  try {
    return getFrom(target, key);
  } catch {
    return UNREADABLE;
  }
}

function tryToWrite(
  write,
  target,
  key,
  property,
) {
  try {
    return property ? write(target, key, property) : deleteProperty(target, key);
  } catch {
    return false;
  }
}

function sameProperty(a, b) {
  if (!a || !b) return a === b;
  return isSame(a.value, b.value) && a.get === b.get && a.set === b.set &&
    a.writable === b.writable && a.enumerable === b.enumerable && a.configurable === b.configurable;
}

const readBack = (target, key, given) =>
  withoutRecording(stateOf(given), () => tryToRead(target, key));

function writeAndConfirm(
  write,
  target,
  key,
  property,
) {
  const tryWrite = (property) =>
    tryToWrite(write, target, key, property);
  const isData = "value" in property;
  if (isData && !tryWrite(property)) return false;
  if (isData && isSame(readBack(target, key, property.value), property.value)) return true;
  if (!tryWrite(isData ? { ...property, value: MARKER } : { ...property, get: () => MARKER })) {
    return false;
  }
  const seen = tryToRead(target, key);
  return tryWrite(property) && (seen === MARKER || seen === UNREADABLE);
}

function readFormer(target, key) {
  const own = getOwnPropertyDescriptor(target, key);
  const found = own ?? findProperty(target, key);
  const isAccessor = found !== undefined && !("value" in found);
  const value = isAccessor ? undefined : tryToRead(target, key);
  const comesFromTrap = value !== UNREADABLE && !isAccessor && !isSame(value, found?.value);
  return { own, value, comesFromTrap, isAccessor };
}

function isRestored(target, key, former, patched) {
  if (!former.comesFromTrap) {
    const now = readFormer(target, key);
    return sameProperty(now.own, former.own) && !now.comesFromTrap;
  }
  const value = tryToRead(target, key);
  return isSame(value, former.value) ||
    (isObject(value) && value !== patched && typeof value === typeof former.value);
}

function restoreProperty(
  write,
  target,
  key,
  former,
  patched,
) {
  const { own, value } = former;
  const wentElsewhere = write === byAssigning && value !== undefined &&
    sameProperty(getOwnPropertyDescriptor(target, key), own);
  const restores = (write, property) =>
    tryToWrite(write, target, key, property) && isRestored(target, key, former, patched);
  if (!wentElsewhere && restores(byDefining, own)) return true;
  if (former.isAccessor) return false;
  const isSealed = getOwnPropertyDescriptor(target, key)?.configurable === false &&
    (own || value !== undefined);
  if (isSealed && tryToWrite(byDefining, target, key, { value, writable: own?.writable ?? true })) {
    return true;
  }
  return restores(byAssigning, { value }) ||
    (former.comesFromTrap && restores(byDefining, dataProperty(value, own?.enumerable ?? false)));
}

function changeBy(
  write,
  target,
  key,
  property,
) {
  const former = readFormer(target, key);
  if (write === byAssigning && former.isAccessor) return undefined;
  const undo = () => restoreProperty(write, target, key, former, property.value);
  if (writeAndConfirm(write, target, key, property)) return undo;
  undo();
  return undefined;
}

function setVariable(env, key, value) {
  if (value === undefined) deleteProperty(env, key);
  else setOn(env, key, `${value}`);
  const now = getFrom(env, key);
  return now === (value === undefined ? value : `${value}`);
}

function changeMethod(target, key, property) {
  const own = getOwnPropertyDescriptor(target, key);
  const value = own?.value;
  if (typeof value !== "function" || !property.value || tryToRead(target, key) !== value) {
    return undefined;
  }
  const undo = () =>
    (tryToWrite(byDefining, target, key, own) && tryToRead(target, key) === value) ||
    restoreProperty(
      byDefining,
      target,
      key,
      { own, value, comesFromTrap: false, isAccessor: false },
      property.value,
    );
  if (!tryToWrite(byDefining, target, key, property)) return undefined;
  if (readBack(target, key, property.value) === property.value) return undo;
  undo();
  return undefined;
}

function changeProperty(
  target,
  key,
  property,
) {
  const undoMethod = changeMethod(target, key, property);
  if (undoMethod) return undoMethod;
  if (isEnv(target, key)) {
    const former = getFrom(target, key);
    const shows = "value" in property && setVariable(target, key, property.value);
    return shows ? () => setVariable(target, key, former) : undefined;
  }
  if (key === "length" && isArray(target) && !(property.value >= target.length)) return undefined;
  const putItemBack = keepHiddenItem(target, key);
  const undo = changeBy(byDefining, target, key, property) ??
    changeBy(byAssigning, target, key, property);
  if (!undo) putItemBack?.();
  return undo;
}

// ==== src/patch/patched_builtins.ts ====
// Reads and writes a property as the test sees it, even one that `unpatched` has put back.

const USED_BUILTINS = new RegExp(
  "^(Object|Reflect|Function|(Typed|Uint8)?Array|ArrayBuffer|(Weak)?(Map|Set)|Promise|Symbol|" +
    "String|Number|Boolean|BigInt|RegExp|Date|JSON|Math|(Type|Range)?Error|URL(SearchParams)?|" +
    "Headers|Text(En|De)coder|(Readable|Writable)Stream|Buffer|(.* )?Iterator|Generator)$",
);
const USED_GLOBALS = /^(process|Deno|Bun|DOMException|MessageChannel|(en|de)codeURIComponent)$/;
const USED_SERVICES = wordSet(
  `getBuiltinModule registerHooks isBuiltin readFileSync realpathSync
  fileURLToPath pathToFileURL`,
);

function isUsedByLibrary(target, key) {
  if (target === host) return USED_BUILTINS.test(String(key)) || USED_GLOBALS.test(String(key));
  if (isRuntimeNamespace(target)) return true;
  if (key === "native") return typeof target === "function";
  const owner = ownValue(target, "constructor") ?? target;
  const label = ownValue(target, Symbol.toStringTag) ?? ownValue(owner, "name");
  return key in USED_SERVICES || (typeof label === "string" && USED_BUILTINS.test(label));
}

function findPatchedBuiltin(target, key) {
  return patchedBuiltins.length
    ? patchedBuiltins.find((builtin) => builtin.target === target && builtin.key === key)
    : undefined;
}

function visibleOwn(target, key) {
  const node = stateOf(target);
  if (node) return ownMember(node, key);
  const builtin = findPatchedBuiltin(target, key);
  return builtin ? builtin.shown : getOwnPropertyDescriptor(target, key);
}

function onVisible(target, key, work) {
  if (!isUsedByLibrary(target, key)) return work();
  const known = findPatchedBuiltin(target, key);
  const builtin = known ??
    { target, key, real: getOwnPropertyDescriptor(target, key), shown: undefined };
  if (known) writeOwn(target, key, builtin.shown);
  try {
    return work();
  } finally {
    builtin.shown = getOwnPropertyDescriptor(target, key);
    const isChanged = !sameProperty(builtin.real, builtin.shown);
    if (isChanged) writeOwn(target, key, builtin.real);
    if (isChanged && !known) patchedBuiltins.push(builtin);
    if (known && !isChanged) patchedBuiltins.splice(patchedBuiltins.indexOf(builtin), 1);
  }
}

function changeVisible(
  target,
  key,
  property,
) {
  if (!isUsedByLibrary(target, key)) return changeProperty(target, key, property);
  const undo = onVisible(target, key, () => changeProperty(target, key, property));
  return undo && (() => onVisible(target, key, undo));
}

function visibleData(target, key) {
  const node = stateOf(target);
  if (node) return lookUp(node, key);
  const read = () => tryToRead(target, key);
  const value = findPatchedBuiltin(target, key) ? onVisible(target, key, read) : read();
  return value === UNREADABLE ? undefined : behindExport(value);
}

function visibleValue(target, key) {
  const get = findProperty(target, key, visibleOwn)?.get;
  return get ? asPatched(() => apply(get, target, [])) : visibleData(target, key);
}

// ==== src/patch/targets.ts ====
// Finds the object and the member that the arguments of `patch` name, and checks that it can
// change.

function splitPath(path) {
  const parts = path.split(".");
  if (parts[0] === "globalThis" && parts.length > 1) parts.shift();
  if (parts.includes("") || parts.slice(0, -1).includes("__proto__")) {
    refuse(() => `Cannot patch ${show(path)}: a path is names joined by dots, like "console.log".`);
  }
  return parts;
}

function siteAt(parts) {
  let site = { target: host, name: "" };
  for (const part of parts) {
    const isModule = !site.name && part.startsWith("node:");
    const next = isModule ? requireBuiltin(part) : visibleValue(site.target, part);
    const name = memberName(site, part);
    if (!isObject(next)) {
      const hint = next === undefined ? suggest(part, namesIn(site.target)) : "";
      refuse(() => `Cannot patch within ${show(name)}: it is ${show(next)}, not an object.${hint}`);
    }
    site = { target: next, name };
  }
  return site;
}

function memberName({ name }, key) {
  return name || typeof key === "symbol" ? name + showStep(key) : key;
}

function siteOf(target) {
  if (typeof target === "string") return siteAt(splitPath(target));
  if (!isObject(target)) {
    refuse(() => `Cannot patch ${show(target)}: the target must be an object or a path.`);
  }
  const node = stateOf(target);
  if (node) return { target, name: nameOf(node) };
  if (getPrototypeOf(target) === Object.prototype) return { target, name: "" };
  const name = typeof target === "function" ? ownValue(target, "name") : className(target);
  const isTelling = typeof name === "string" && name !== "Object" && target !== host;
  return { target, name: isTelling ? name : "" };
}

function memberAt(
  args,
  isPath,
) {
  if (isPath) {
    const parts = splitPath(args[0]);
    const key = parts.pop() ?? "";
    if (!parts.length && /^(node:|\.{0,2}\/)/.test(key)) {
      refuse(() => `Cannot patch the whole of ${show(key)}: name a member, or use patch.module().`);
    }
    return { site: siteAt(parts), key, rest: args.slice(1) };
  }
  const site = siteOf(args[0]);
  if (!isPropertyKey(args[1])) {
    refuse(() => `Cannot patch ${clip(show(args[0]))}: give a member's key, not ${show(args[1])}.`);
  }
  return { site, key: toKey(args[1]), rest: args.slice(2) };
}

const isPathAlone = (args) =>
  typeof args[0] === "string" && !isPropertyKey(args[1]);

function refuseNamespace({ target }, action, key = "name") {
  if (!isNamespace(target)) return;
  refuse(() =>
    `Cannot ${action}: the exports of an ES module are fixed, and only Bun can replace one that ` +
    "is a function with another. Load the subject with patch.module(): patch.module(subjectUrl, " +
    `{ "./that-module.ts": { ${String(key)}: Dingus.DEFAULT } }, { deep: true }).`
  );
}

function isReplaceable(target, own) {
  return own ? !!(own.configurable || own.writable) : isExtensible(target);
}

function checkMember(site, key, create = false) {
  const { target } = site;
  const node = stateOf(target);
  const action = () => `patch ${show(memberName(site, key))}`;
  if (node && isPattern(node)) {
    refuse(() =>
      `Cannot ${action()}: that stands for many results. Assign the member, or patch one result.`
    );
  }
  if (!node && isNamespace(target)) {
    const isFixed = create || (key in target && !canRebind(getFrom(target, key)));
    if (isFixed) refuseNamespace(site, action(), key);
  }
  const own = visibleOwn(target, key);
  if (!create && !own && !(node ? hasMember(node, key) : isInheritedOrFromTrap(target, key))) {
    const hint = suggest(key, namesIn(node?.memberSource?.real ?? target));
    refuse(() =>
      `Cannot ${action()}: there is no such member.${hint} To add it, pass { create: true }.`
    );
  }
  if (!isReplaceable(target, own)) {
    refuse(() =>
      `Cannot ${action()}: it is read-only, or its object is frozen or sealed. Patch whatever ` +
      "holds that object, or pass a dingus in."
    );
  }
  return own ?? findProperty(target, key, visibleOwn);
}

function isInheritedOrFromTrap(target, key) {
  return key !== "__proto__" &&
    (!!findProperty(target, key, visibleOwn) || visibleValue(target, key) !== undefined);
}

// ==== src/patch/member_layer.ts ====
// Replaces one member: of a dingus, of a module's namespace, or of any other object.

function changeAnswer(node, key, change) {
  const { answer } = node, value = fixedValueOf(node), code = codeOf(node);
  const isWhole = answer?.verb || code?.yieldsToValue;
  change();
  return () => {
    if (codeOf(node) !== code) closeFault(codeOf(node)?.fault);
    if (isWhole) node.answer = answer;
    else if (key === "returnValue") putFixedValue(node, value);
    else putCode(node, code);
    return true;
  };
}

function changeMember(node, key, property) {
  const setControl = settableControl(node, key);
  if (setControl) {
    return "value" in property
      ? changeAnswer(node, key, () => setControl(node, property.value))
      : undefined;
  }
  const former = ownMember(node, key);
  const wasDeleted = node.described?.[key] === null;
  if (!putMember(node, key, property)) return undefined;
  adopt(node, key, property.value);
  return () => {
    if (!putMember(node, key, former)) return false;
    endMembership(node, key, property.value);
    if (wasDeleted) (node.described ??= new Table())[key] = null;
    return true;
  };
}

function changeExport(
  site,
  key,
  { value },
) {
  const namespace = site.target;
  if (typeof value !== "function") refuseNamespace(site, `patch ${show(key)}`, key);
  const takeBack = rebindExport(namespace, key, value);
  const undo = () => (takeBack(), true);
  if (behindExport(namespace[key]) === value) return undo;
  undo();
  return undefined;
}

function changeAnyMember(
  site,
  key,
  property,
) {
  const node = stateOf(site.target);
  if (node) return changeMember(node, key, property);
  if (isNamespace(site.target)) return changeExport(site, key, property);
  return changeVisible(site.target, key, property);
}

function refuseIneffective(site, key) {
  refuse(() => {
    const { target } = site;
    const owner = !visibleOwn(target, key) && findProperty(target, key) ? className(target) : "";
    const fix = owner ? `Patch ${owner}.prototype, or` : "Patch";
    return `Cannot patch ${show(memberName(site, key))}: its object is frozen or fixed, or ` +
      `ignores the change. ${fix} whatever holds that object.`;
  });
}

function memberLayer(site, key, replacement) {
  const { target } = site;
  function applyChange() {
    const own = visibleOwn(target, key);
    const enumerable = (own ?? findProperty(target, key, visibleOwn))?.enumerable ?? true;
    const configurable = own?.configurable ?? true;
    const property = "value" in replacement
      ? { value: replacement.value, writable: true, enumerable, configurable }
      : { ...replacement, enumerable, configurable };
    const length = isArray(target) ? target.length : 0;
    const undo = changeAnyMember(site, key, property);
    if (!undo) refuseIneffective(site, key);
    return () => {
      if (!undo()) {
        refuse(() =>
          `Cannot restore ${show(memberName(site, key))}: its object is frozen or fixed.`
        );
      }
      if (isArray(target) && !own && key === `${target.length - 1}`) target.length = length;
    };
  }
  return { site, key, applyChange };
}

// ==== src/patch/layers.ts ====
// Keeps the changes that are in force, so that overlapping patches can stop in any order.

const activeLayers = [];

const isPatched = (target, key) =>
  activeLayers.some((layer) => layer.site.target === target && layer.key === key);

function addLayer(layer) {
  layer.undo = layer.applyChange();
  activeLayers.push(layer);
}

function removeFromList(list, item) {
  if (list[list.length - 1] === item) {
    list.pop();
    return [];
  }
  const at = list.lastIndexOf(item);
  list.splice(at, 1);
  return list.slice(at);
}

function removeLayer(layer) {
  const above = removeFromList(activeLayers, layer).filter(({ site }) =>
    site.target === layer.site.target
  );
  if (!above.length) return layer.undo?.();
  let isWhole = layer.key === undefined;
  const covering = above.filter(({ key }) => (isWhole ||= key === undefined) || key === layer.key);
  for (const other of [...covering].reverse()) other.undo?.();
  layer.undo?.();
  for (const other of covering) other.undo = other.applyChange();
}

function forEachInReverse(items, work) {
  const errors = [];
  for (let i = items.length - 1; i >= 0; i--) {
    try {
      work(items[i]);
    } catch (error) {
      errors.push(error);
    }
  }
  if (errors.length) throw errors[0];
}

const activePlans = [];
let syncCount = 0;

function patchesBuiltinModule({ layers }) {
  return layers.some(({ site: { target } }, at) =>
    (!at || target !== layers[at - 1]?.site.target) && !stateOf(target) && isSyncedModule(target)
  );
}

function syncImports() {
  syncCount++;
  syncNamedImports();
}

function applyPlan(plan) {
  if (plan.since !== undefined) return;
  const needsSync = patchesBuiltinModule(plan);
  let applied = 0;
  try {
    for (; applied < plan.layers.length; applied++) addLayer(plan.layers[applied]);
  } catch (error) {
    forEachInReverse(plan.layers.slice(0, applied), removeLayer);
    throw error;
  }
  plan.since = syncCount;
  activePlans.push(plan);
  if (needsSync) syncImports();
}

function revertPlan(plan) {
  const { since } = plan;
  if (since === undefined) return;
  plan.since = undefined;
  removeFromList(activePlans, plan);
  try {
    forEachInReverse(plan.layers, removeLayer);
  } finally {
    if (since !== syncCount) syncImports();
  }
}

const revertAllPlans = () => forEachInReverse([...activePlans], revertPlan);

// ==== src/patch/handle.ts ====
// What `patch` returns: a handle that stops the patch, or applies it round each call of a function.

function patchedFunction(makePlan, fn) {
  if (/Generator/.test(tagOf(fn) ?? "")) {
    refuse(() => "Cannot wrap a generator, whose body runs after it returns. Patch inside it.");
  }
  function wrapper(...args) {
    const plan = unpatched(makePlan);
    const end = () => unpatched(() => revertPlan(plan));
    unpatched(() => applyPlan(plan));
    let pending = false;
    try {
      const result = apply(fn, this, joinLists([plan.value], 0, args));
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

function patchClass(makePlan, made, prefix) {
  let count = 0;
  for (const owner of [made, made.prototype]) {
    for (const name of namesIn(owner)) {
      const found = findProperty(owner, name) ?? {};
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

function wrapOrDecorate(
  makePlan,
  given,
  context,
  prefix,
) {
  const isOldDecorator = typeof context === "string" || typeof context === "symbol";
  if (typeof given !== "function" || isOldDecorator || /etter$/.test(context?.kind)) {
    refuse(() =>
      `A patch can wrap a function, or decorate a method or class, but got ${clip(show(given))}. ` +
      "Decorators must be the standard ones, not experimentalDecorators."
    );
  }
  return context?.kind === "class" || isClassSyntax(given)
    ? patchClass(makePlan, given, prefix)
    : patchedFunction(makePlan, given);
}

const HANDLE_TRAPS = {
  get(handle, key) {
    const control = CONTROLS[key];
    if (control) return control.get(requireState("A handle", handle));
    if (key === "original") return getFrom(handle, PLAN_KEY).original();
    const value = getFrom(handle, key);
    if (value === undefined) refuseNearMissOn(handle, key);
    return value;
  },
  set(handle, key, value) {
    const control = CONTROLS[key];
    if (!control) refuseNearMissOn(handle, key);
    else if (control.set) control.set(requireState("A handle", handle), value);
    else refuseSetting(key, "a handle");
    return !!control || setOn(handle, key, value);
  },
};

function refuseNearMissOn(handle, key) {
  if (typeof key === "string" && rightSpelling(key)) {
    refuseNearMiss(requireState("A handle", handle), key);
  }
}

function handleOf(makePlan, testPrefix) {
  const plan = makePlan();
  applyPlan(plan);
  const end = () => unpatched(() => revertPlan(plan));
  const handle = (given, context) => {
    end();
    return unpatched(() => wrapOrDecorate(planAgain, given, context, testPrefix()));
  };
  function planAgain() {
    const next = makePlan();
    plan.hasWrappedFunction = next.value !== plan.value && plan.since === undefined;
    return next;
  }
  handle.value = plan.value;
  handle.stop = handle[DISPOSE] = end;
  handle.start = () => {
    unpatched(() => applyPlan(plan));
    plan.hasWrappedFunction = false;
    return plan.value;
  };
  handle[PLAN_KEY] = plan;
  handle.original = undefined;
  return new Proxy(handle, HANDLE_TRAPS);
}

const makePatcher = (planFor, testPrefix) =>
  makePublic((args) => unpatched(() => handleOf(() => planFor(args.slice()), testPrefix)));

entryPoints.push(HANDLE_TRAPS);

// ==== src/patch/plans.ts ====
// Checks the arguments of each form of `patch` and `isolate`, and plans its change.

function originalOf({ target }, key, found) {
  const node = stateOf(target);
  const get = found?.get;
  if (get && !isEnv(target, key)) {
    return Object.assign(() => apply(get, target, []), { runsGetter: true });
  }
  const hasNone = node && (!hasMember(node, key) || (!sharesResult(node) && key === "returnValue"));
  const value = hasNone ? undefined : visibleData(target, key);
  return () => value;
}

function planMember(site, key, given, create) {
  const found = checkMember(site, key, create);
  const value = given === DEFAULT ? newRoot(memberName(site, key)).proxy : given;
  const layer = memberLayer(site, key, { value: usableAt(key, value) });
  const original = originalOf(site, key, found), node = stateOf(value);
  if (node) patchedOriginal.set(node, original);
  if (node && typeof node.label === "number") aliasName.set(node, memberName(site, key));
  return { value, original, layers: [layer], since: undefined };
}

function planAll(plans) {
  const byKey = (read) =>
    Object.fromEntries(plans.map(([key, plan]) => [key, read(plan)]));
  return {
    value: byKey((plan) => plan.value),
    original: () => unpatched(() => byKey((plan) => plan.original())),
    layers: plans.flatMap(([, plan]) => plan.layers),
  };
}

function takeCreate(args) {
  const last = args[args.length - 1];
  const isOptions = isPlain(last) && !stateOf(last) && ownKeys(last).length === 1 &&
    typeof ownValue(last, "create") === "boolean";
  return isOptions && !!args.pop().create;
}

function replacementIn(rest) {
  if (rest.length > 1) checkOptions("patch()", rest[1], ["create"]);
  if (rest.length > 2) checkCount("After its member, patch()", rest, 2);
  return rest.length ? rest[0] : DEFAULT;
}

function startsWithTarget(args) {
  if (typeof args[0] !== "string") return true;
  if (!isPropertyKey(args[1])) return false;
  if (args.length > 2 || /^node:[^.]*$/.test(args[0])) return true;
  const { site: { target }, key } = memberAt(args, true);
  const found = findProperty(target, key, visibleOwn);
  const value = found?.get && target === host ? visibleValue(target, key) : found?.value;
  if (typeof args[1] === "number" || !isObject(value) || stateOf(value)) return false;
  return typeof value === "object" || args[1] in value;
}

function planPatch(args, hasTarget) {
  const create = takeCreate(args);
  const { site, key, rest } = memberAt(args, !(hasTarget ?? startsWithTarget(args)));
  return planMember(site, key, replacementIn(rest), create);
}

function planSpy(args) {
  const { site, key, rest } = memberAt(args, isPathAlone(args));
  if (rest[0] !== undefined) {
    const fix = rest[0] === "get" || rest[0] === "set"
      ? "To record an accessor, use patch.property(target, key, returner(value))."
      : "Use patch() to give one.";
    refuse(() => `patch.spy() takes no replacement: the real one runs. ${fix}`);
  }
  checkMember(site, key);
  const [name, real] = [memberName(site, key), visibleValue(site.target, key)];
  if (!isObject(real)) {
    refuse(() => `Cannot spy on ${show(name)}: it is ${show(real)}. Use patch.property().`);
  }
  const spy = createWrap(real, { name, reads: false });
  function pointSpyAt(below) {
    const isOverSpy = stateOf(below)?.memberSource instanceof WrapSource &&
      isPatched(site.target, key);
    Object.assign(spy.memberSource, { real: below, isOverSpy });
  }
  pointSpyAt(real);
  const { get, set } = findProperty(site.target, key, visibleOwn) ?? {};

  if (!get) {
    const plan = planMember(site, key, spy.proxy), { applyChange } = plan.layers[0];
    const applyOverPresent = () => {
      const below = visibleData(site.target, key);
      if (isObject(below) && typeof below === typeof real && stateOf(below) !== spy) {
        pointSpyAt(below);
      }
      return applyChange();
    };
    return { ...plan, layers: [{ site, key, applyChange: applyOverPresent }] };
  }
  const views = proxiesForGetter(spy);
  function getView() {
    return usableAt(key, views.of(apply(get, this, [])));
  }
  function setReal(value) {
    apply(set, this, [views.behind(value)]);
  }
  const layer = memberLayer(site, key, { get: getView, ...set && { set: setReal } });
  return { ...planMember(site, key, views.of(real)), layers: [layer] };
}

function planProperty(args) {
  "use strict";
  const create = takeCreate(args);
  const { site, key, rest } = memberAt(args, isPathAlone(args));
  const plan = planMember(site, key, replacementIn(rest), create);
  const { value } = plan;
  if (typeof value !== "function") {
    refuse(() => `patch.property() calls its replacement: give it returner(${clip(show(value))}).`);
  }
  const node = stateOf(value);
  if (node) patchedOriginal.set(node, undefined);
  function access(...written) {
    return apply(value, this, written);
  }
  return { ...plan, layers: [memberLayer(site, key, { get: access, set: access })] };
}

function planMultiple([target, replacements, options]) {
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

function planIsolate(args) {
  const { site, key: subject, rest: [options] } = memberAt(args, isPathAlone(args));
  const { target } = site;
  const action = `isolate ${show(memberName(site, subject))}`;
  checkOptions("isolate()", options, ["exclude"]);
  refuseNamespace(site, action);
  if (target === host) {
    refuse(() => `Cannot ${action} within globalThis: the runner needs it. Patch single globals.`);
  }
  const kept = new Set([subject, ...namesInOption("exclude", options?.exclude)]);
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
  const keys = others.filter((key) => isReplaceable(target, visibleOwn(target, key)));
  if (others[0] !== undefined && !keys.length) checkMember(site, others[0]);
  return planAll(keys.map((key) => [key, planMember(site, key, DEFAULT)]));
}

// ==== src/patch/dict.ts ====
// `patch.dict`: changes the entries of an object, a Map, Headers or an environment.

const allTrue = (results) => !results.includes(false);

function collectionDictionary(target, type) {
  const remove = (key) => (target.delete(key), !target.has(key));
  return {
    entries: () => [...target],
    set(key, value) {
      if (type === "Headers" && value === undefined) return remove(key);
      target.set(key, value);
      return target.has(key);
    },
    remove,
    restore(saved) {
      for (const [key] of [...target]) target.delete(key);
      for (const entry of saved) {
        apply(getFrom(target, type === "Map" ? "set" : "append"), target, entry);
      }
      return [...target].length === saved.length;
    },
    view: (entries) => new host[type](entries),
  };
}

function environmentDictionary(read, set) {
  return {
    entries: read,
    set,
    remove: (key) => set(key, undefined),
    restore(saved) {
      const [now, kept] = [new Map(read()), new Map(saved)];
      const keys = [...new Set([...now.keys(), ...kept.keys()])];
      return allTrue(keys.map((key) => now.get(key) === kept.get(key) || set(key, kept.get(key))));
    },
    view: (entries) => Object.fromEntries(entries),
  };
}

function processEnvDictionary(env, names) {
  const read = () =>
    (!names || mayReadWholeEnv() ? ownKeys(env) : names)
      .map((key) => [key, getFrom(env, key)]).filter(([, text]) => text !== undefined);
  return environmentDictionary(read, (key, value) => setVariable(env, key, value));
}

function denoEnvDictionary(env, names) {
  const read = () =>
    !names || mayReadWholeEnv()
      ? Object.entries(env.toObject())
      : names.map((name) => [name, env.get(name)]).filter(([, text]) => text !== undefined);
  return environmentDictionary(read, (key, value) => {
    if (value === undefined) env.delete(key);
    else env.set(key, `${value}`);
    return true;
  });
}

function objectDictionary(target) {
  let undos = [];
  const write = (key, property) =>
    onVisible(target, key, () => tryToWrite(byDefining, target, key, property));
  const remove = (key) =>
    isExtensible(target) && write(key, undefined) && !visibleOwn(target, key);
  const entries = () =>
    ownKeys(target).map((key) => [key, visibleOwn(target, key)]);
  return {
    entries,
    set(key, value) {
      const undo = changeVisible(target, toKey(key), dataProperty(value));
      return !!undo && !!undos.unshift(undo);
    },
    remove,
    restore(saved) {
      for (const undo of undos) undo();
      undos = [];
      const [now, kept] = [entries(), new Map(saved)];
      const isInOrder = saved.every(([key], i) => key === now[i]?.[0]);
      const removed = now.map(([key, property]) => {
        if (!isInOrder && property?.configurable && kept.has(key)) remove(key);
        return kept.has(key) || remove(key);
      });
      const written = saved.map(([key, property]) =>
        sameProperty(visibleOwn(target, key), property) || write(key, property)
      );
      return allTrue([...removed, ...written]);
    },
    view: (entries) => Object.defineProperties({}, Object.fromEntries(entries)),
  };
}

function dictionaryOf(site, action, names) {
  const { target } = site;
  if (isEnv(target)) return processEnvDictionary(target, names);
  if (isDenoEnv(target)) return denoEnvDictionary(target, names);
  const kind = kindOf(target);
  for (const type of ["Map", "Headers"]) {
    if (kind === KINDS_BY_TAG[type]) {
      return collectionDictionary(target, type);
    }
  }
  refuseNamespace(site, action);
  if (kind === PLAIN_KIND) return objectDictionary(target);
  refuse(() => `Cannot ${action}: give a plain object, a Map, Headers or an environment.`);
}

function entriesIn(given) {
  if (typeof given !== "object" || !isObject(given)) {
    refuse(() => `patch.dict() needs entries, as an object or a Map, but got ${show(given)}.`);
  }
  if (ITERATOR in given) return [...given];
  return enumerableKeys(given).map((key) => [key, given[key]]);
}

function planDict([target, given = {}, options]) {
  const site = siteOf(target);
  const name = site.name || isEnv(site.target)
    ? show(site.name || "process.env")
    : clip(show(site.target));
  const action = `patch the entries of ${name}`;
  checkOptions("patch.dict()", options, ["clear"]);
  const entries = entriesIn(given);
  const names = options?.clear ? undefined : entries.map(([key]) => key);
  const before = dictionaryOf(site, action, names).entries();
  const refuseKey = (key) =>
    refuse(() =>
      `Cannot ${action}: ${show(key)} is fixed, or the object is frozen or sealed, or ignores ` +
      "the change. Patch whatever holds that object."
    );

  function applyChange() {
    const dictionary = dictionaryOf(site, action, names);
    const saved = dictionary.entries();
    try {
      for (const [key] of options?.clear ? saved : []) if (!dictionary.remove(key)) refuseKey(key);
      for (const [key, value] of entries) if (!dictionary.set(key, value)) refuseKey(key);
    } catch (error) {
      dictionary.restore(saved);
      throw error;
    }
    return () => {
      if (dictionary.restore(saved)) return;
      refuse(() => `Cannot restore the entries of ${name}: the object is frozen or fixed.`);
    };
  }
  const original = () => unpatched(() => dictionaryOf(site, action, names).view(before));
  return { value: site.target, original, layers: [{ site, applyChange }] };
}

// ==== src/modules/scanner.ts ====
// Finds what a module imports and exports, without running it.

function linkAt(code, at, clauseAt, rest) {
  const opening = code.is(clauseAt, /^(with|assert)$/) ? clauseAt + 1 : clauseAt;
  const hasClause = code.text(opening) === "{" &&
    (opening > clauseAt || code.text(clauseAt - 1) === ",");
  const last = hasClause ? code.closing(opening) : opening;
  let type;
  for (let key = opening; key < last; key++) {
    if (code.value(key) === "type") type = code.value(key + 2);
  }
  return {
    specifier: code.value(at),
    form: "static",
    names: [],
    bound: [],
    importsAll: false,
    type,
    start: code.start(at),
    end: code.end(at),
    clause: hasClause ? [code.start(clauseAt), code.end(last)] : undefined,
    ...rest,
  };
}

function aliasesAt(code, at, types) {
  const aliases = [];
  for (const end = code.closing(at); at < end;) {
    const first = ++at;
    while (at < end && code.text(at) !== ",") at++;
    if ((at - first) % 2) aliases.push([code.value(first), code.value(at - 1)]);
    else if (at > first) types.add(code.value(at - 1));
  }
  return aliases;
}

function readClause(code, at, outline, isExport) {
  const isType = code.text(at) === "type" && code.text(at + 1) !== "," && !code.isString(at + 2);
  if (isType || (code.text(at) === "defer" && code.text(at + 1) === "*")) at++;
  const aliases = [];
  if (!isExport && code.isWord(at)) {
    aliases.push(["default", code.value(at)]);
    at += code.text(at + 1) === "," ? 2 : 1;
  }
  const importsAll = code.text(at) === "*";
  const isStar = importsAll && code.text(at + 1) !== "as";
  if (importsAll && !isStar) aliases.push(["*", code.value(at + 2)]);
  if (importsAll) at += isStar ? 1 : 3;
  else if (code.text(at) === "{") {
    aliases.push(...aliasesAt(code, at, outline.types));
    at = code.closing(at) + 1;
  }
  if (code.text(at) === "from") at++;
  const hasSource = code.is(at - 1, /^(from|import)$/) && code.isString(at);
  for (const [name, ours] of aliases) {
    if (isType) outline.types.add(ours);
    else if (isExport) {
      outline.exports.add(ours);
      outline.origins.set(ours, hasSource ? { name, specifier: code.value(at) } : { name });
    }
  }
  if (!hasSource) return;
  const names = isType ? [] : aliases.map(([theirs]) => theirs).filter((name) => name !== "*");
  const form = isType ? "type" : isStar ? "star" : "static";
  const bound = isExport ? [] : aliases;
  outline.links.push(linkAt(code, at, at + 1, { form, names, bound, importsAll }));
}

function namesBoundAt(code, start) {
  if (!code.is(start, /^[[{]$/)) return code.isWord(start) ? [code.value(start)] : [];
  const names = [];
  for (let at = start + 1, end = code.closing(start); at < end; at++) {
    if (code.text(at) === "...") at++;
    const afterKey = code.after(at);
    const isKey = code.text(start) === "{" && code.text(afterKey) === ":";
    names.push(...namesBoundAt(code, isKey ? afterKey + 1 : at));
    while (at < end && code.text(at) !== ",") at = code.after(at);
  }
  return names;
}

const STATEMENT = /^(export|import|const|let|var|if|for|while)$/;
const JOINER =
  /^(as|satisfies|in|instanceof|extends|implements|keyof|typeof|new|await|void|is|class|function|readonly)$/;

function endsStatement(code, at) {
  if (code.is(at, /^;?$/)) return true;
  if (!code.all[at]?.startsLine || !code.isWord(at)) return false;
  const followsValue = code.is(at - 1, /^[\w$"'`)\]}]/) && !code.is(at - 1, JOINER);
  return code.is(at, STATEMENT) ||
    (followsValue && !code.is(at, /^(as|satisfies|in|instanceof|extends|implements)$/));
}

function endOfTypes(code, start) {
  const takesDefaults = !code.isWord(start - 1) ||
    [1, 2].some((back) => code.is(start - back, /^(async|function|class|new)$/));
  for (let [at, open] = [start, 0]; !code.is(at, /^(;|export)?$/); at = code.after(at)) {
    if (code.is(at, /^<+$/)) open += code.text(at).length;
    else if (code.text(at) === ">" && --open === 0) return at;
    else if (code.text(at) !== "=") continue;
    else if (code.text(at + 1) === ">") at++;
    else if (!takesDefaults && open === 1) break;
  }
  return start;
}

function namesDeclaredAt(code, start) {
  const names = namesBoundAt(code, start);
  for (let at = code.after(start); !endsStatement(code, at); at = code.after(at)) {
    if (code.hasTypes && code.is(at, /^<+$/)) at = endOfTypes(code, at);
    const isName = code.text(at) === "," && !code.is(code.after(at + 1), /^[{<.]$/);
    if (isName) names.push(...namesBoundAt(code, at + 1));
  }
  return names;
}

function readDefault(code, at, { exports, origins }) {
  if (code.text(at) === "interface") return;
  exports.add("default");
  while (code.is(at, /^(async|abstract|function|class|\*)$/)) at++;
  const isDeclaration = code.is(at - 1, /^(function|class|\*)$/);
  if (
    code.isWord(at) &&
    (isDeclaration || endsStatement(code, at + 1) || code.is(at + 1, /^(as|satisfies)$/))
  ) {
    origins.set("default", { name: code.value(at) });
  }
}

function readExport(code, at, outline) {
  const { exports } = outline;
  if (code.text(at) === "default") readDefault(code, at + 1, outline);
  else if (code.text(at) === "=") outline.assignsExports = true;
  else if (code.is(code.text(at) === "type" ? at + 1 : at, /^[{*]$/)) {
    readClause(code, at, outline, true);
  } else if (code.is(at, /^(const|let|var)$/) && code.text(at + 1) !== "enum") {
    for (const name of namesDeclaredAt(code, at + 1)) exports.add(name);
  } else if (!code.is(at, /^(type|interface|declare|as)$/)) {
    if (code.text(at) === "@") { while (!code.is(at, /^(class)?$/)) at = code.after(at); }
    if (code.is(at, /^(async|abstract|const)$/)) at++;
    exports.add(code.value(code.text(at + 1) === "*" ? at + 2 : at + 1));
  }
}

function areOneBinding({ origins }, first, second) {
  const [a, b] = [origins.get(first) ?? { name: first }, origins.get(second) ?? { name: second }];
  return a.name === b.name && a.specifier === b.specifier;
}

const defaultAliasIn = (outline) =>
  [...outline.exports].find((name) =>
    name !== "default" && areOneBinding(outline, name, "default")
  );

function readDynamicImport(code, keyword, outline) {
  const [end, depth] = [code.closing(keyword + 1), (code.all[keyword]?.depth ?? 0) + 1];
  let at = keyword + 2;
  while (code.is(at, /^([(<>]|string|any)$/)) at++;
  if (!code.isString(at)) return;
  let [next, isCast] = [at + 1, false];
  for (; next < end && !(code.text(next) === "," && code.all[next]?.depth === depth); next++) {
    isCast ||= code.is(next, /^(as|satisfies)$/);
    if (isCast ? code.is(next, /^[+?]$/) : !code.is(next, /^[)!]$/)) return;
  }
  const form = code.text(keyword - 1) === "typeof" ? "type" : "dynamic";
  outline.links.push(linkAt(code, at, next + 1, { form, importsAll: true }));
}

function decoratorAt(code, at) {
  while (code.text(at) === "(") at++;
  while (code.text(at + 1) === ".") at += 2;
  return code.value(at);
}

function compiledDecoratorsAt(code, at) {
  if (code.text(at - 1) !== "(") return [];
  const end = code.closing(at), target = code.text(end + 2);
  const isOnClass = code.text(end + 3) === ")" &&
    spells(code.text.bind(code), at - 4, `${target} =`);
  const isShort = code.text(at - 2).length < 3 && (isOnClass || code.text(end + 4) === "prototype");
  const names = [];
  for (
    let next = at;
    (isShort || code.is(at - 2, /_decorate/)) && next < end;
    next = next === at ? at + 1 : code.after(next)
  ) {
    if (next === at || code.text(next) === ",") names.push(decoratorAt(code, next + 1));
  }
  return names;
}

const OUTLINED = wordSet(
  "@ [ addInitializer import export type interface const let var function class enum namespace",
);

function scan(source, path, until) {
  const code = new Tokens(source, path, until);
  const exports = new Set(), types = new Set();
  const decorators = new Set(), values = new Set();
  const outline = {
    links: [],
    exports,
    origins: new Map(),
    types,
    decorators,
    isModule: false,
  };
  code.all.forEach(({ text, depth }, at) => {
    if (!(text in OUTLINED) || (code.text(at - 1) === "." && text !== "addInitializer")) return;
    if (text === "@") decorators.add(decoratorAt(code, at + 1));
    else if (text === "addInitializer") decorators.add(text);
    else if (text === "[") compiledDecoratorsAt(code, at).forEach((name) => decorators.add(name));
    else if (text === "import" && code.text(at + 1) === "(") readDynamicImport(code, at, outline);
    else if (text === "import" && code.text(at + 2) + code.text(at + 3) === "defer(") {
      readDynamicImport(code, at + 2, outline);
    } else if (depth > 0 || code.is(at + 1, /^[(.]$/)) return;
    else if (text === "import" || text === "export") {
      outline.isModule = true;
      if (text === "import") readClause(code, at + 1, outline, false);
      else readExport(code, at + 1, outline);
    } else if (text !== "type" && text !== "interface") values.add(code.value(at + 1));
    else if (code.is(at + 2, /^([=<{]|extends)$/)) types.add(code.value(at + 1));
  });
  for (const name of values) types.delete(name);
  outline.defaultAlias = defaultAliasIn(outline);
  return outline;
}

const BEFORE_SPECIFIER = /(?:import|from)\s*["'/]|(?:import|defer)\s*\(/g;

function linksIn(source, path) {
  let until = 0;
  for (BEFORE_SPECIFIER.lastIndex = 0; BEFORE_SPECIFIER.test(source);) {
    until = BEFORE_SPECIFIER.lastIndex;
  }
  return until ? scan(source, path, until).links : [];
}

function wordsIn(source, path) {
  const code = new Tokens(source, path);
  return code.all.flatMap((_, at) => code.isWord(at) ? code.value(at) : []);
}

// ==== src/modules/used_values.ts ====
// Finds which imports a TypeScript module surely uses as values. A compiler may drop any other.

const BEFORE_TYPE = /^([:<|&]|as|satisfies|implements|extends|keyof)$/;

function mayDeclare(code, at) {
  if (code.is(at - 1, /^(typeof|const|let|var|function|class|enum|get|set|static)$/)) return true;
  if (code.text(at + 1) === "(") return code.is(code.closing(at + 1) + 1, /^[{:]$/);
  const isListed = code.is(at - 1, /^([{[(,;}]|\.\.\.)$/) || !!code.all[at]?.startsLine;
  return code.is(at + 1, /^[:?=<!]$/) || (isListed && code.text(at + 1) !== ".");
}

function valuesUsedIn(source, path, links) {
  const code = new Tokens(source, path);
  const [used, doubted] = [new Set(), new Set()];
  const namespaces = links.flatMap(({ bound }) => bound).filter(([theirs]) => theirs === "*");
  let isInImport = false;
  code.all.forEach(({ text, depth }, at) => {
    if (text === "import" && !depth && !code.is(at + 1, /^[(.]$/)) isInImport = true;
    else if (isInImport) isInImport = depth > 0 || !code.isString(at);
    if (isInImport || !code.isWord(at) || code.text(at - 1) === ".") return;
    if (mayDeclare(code, at)) doubted.add(text);
    let end = at + 1;
    while (code.text(end) === ".") end += 2;
    const mayBeType = /^[^a-z]/.test(text) || code.is(at - 1, BEFORE_TYPE) ||
      namespaces.some(([, ours]) => ours === text);
    if (!mayBeType || code.text(end) === "(" || code.text(at - 1) === "new") used.add(text);
  });
  for (const name of doubted) used.delete(name);
  return used;
}

// ==== src/modules/files.ts ====
// Reads modules without running them: where each specifier leads, and what is exported there.

function pathOf(url) {
  if (/^file:\/\/\/[^%:?#]*$/.test(url)) return url.slice(7);
  return url.startsWith("file:") ? requireBuiltin("node:url").fileURLToPath(url) : url;
}
const urlOf = (path) => requireBuiltin("node:url").pathToFileURL(path).href;

const asUrl = (location) =>
  location.startsWith("file:") ? location : urlOf(location);

const suffixOf = (url) =>
  (url.startsWith("file:") ? /[?#].*/ : /\?[^/]*$/).exec(url)?.[0] ?? "";

const keyOf = ({ id, url, kind }) =>
  kind === "file" ? id + suffixOf(url) : id;

const keyIn = (subject, ref) =>
  keyOf(ref) === subject.path ? subject.key : keyOf(ref);

const moduleFiles = new Map();

function isCommonJs(file) {
  const { source, path, links } = file;
  if (/\bexport\s*=/.test(source) && outlineOf(file).assignsExports) return true;
  return !links.some(({ form }) => form === "static") && /\b(require|exports)\b/.test(source) &&
    !outlineOf(file).isModule &&
    wordsIn(source, path).some((word) => /^(require|exports)$/.test(word));
}

function readModule(path, reachedAs) {
  const source = readSource(path);
  const known = moduleFiles.get(reachedAs);
  if (known?.source === source) return known;
  const isReal = runtime.followsLinks || reachedAs.includes("node_modules");
  const url = isReal ? urlOf(path) : reachedAs.replace(/[?#].*/, "");
  const links = linksIn(source, path);
  const suffix = suffixOf(reachedAs);
  const file = {
    path,
    url,
    suffix,
    key: path + suffix,
    source,
    links,
    isCommonJs: false,
    refs: new Map(),
  };
  file.isCommonJs = isCommonJs(file);
  moduleFiles.set(reachedAs, file);
  return file;
}

const outlineOf = (file) =>
  file.outline ??= scan(file.source, file.path);

const valueLinks = ({ links }) =>
  links.filter(({ form }) => form !== "type");

const SCRIPT_NAME = /\.[cm]?[jt]sx?$/;

function scriptAt({ id, url, kind }) {
  try {
    return kind === "file" && SCRIPT_NAME.test(id) ? readModule(id, url) : undefined;
  } catch {
    return undefined;
  }
}

function outlineAt(ref) {
  const file = scriptAt(ref);
  return file && outlineOf(file);
}

function readJson({ id }) {
  const source = readSource(id).replace(/^\ufeff/, "");
  try {
    return JSON.parse(source);
  } catch (cause) {
    throw new SyntaxError(`${show(id, FULL)} is not valid JSON: ${cause.message}`, {
      cause,
    });
  }
}

const builtinAt = ({ kind, url }) =>
  kind === "builtin" ? findBuiltin(url) : undefined;

const LOCAL = /^(file:|\/|[a-z]:[\\/]|\\\\)/i;
const isRelative = (specifier) => /^\.{0,2}\//.test(specifier);

function locate(resolve, from, specifier) {
  const known = from.refs.get(specifier);
  if (known) return known;
  if (!isRelative(specifier) && requireBuiltin("node:module").isBuiltin(specifier)) {
    return { id: specifier.replace(/^(node:)?/, "node:"), url: specifier, kind: "builtin" };
  }
  const spelt = LOCAL.test(specifier) && !isRelative(specifier) ? asUrl(specifier) : specifier;
  let url;
  try {
    url = resolve(spelt, from.url);
    const isText = runtime.hasRawImports && /\.([cm]?[jt]sx?|json)\?(.*&)?raw(&|$)/.test(url);
    if (isText || !LOCAL.test(url)) return { id: url, url, kind: "other" };
    const ref = { id: realPath(pathOf(url).replace(/\?[^/]*$/, "")), url, kind: "file" };
    from.refs.set(specifier, ref);
    return ref;
  } catch (error) {
    url ??= isRelative(spelt) ? new host.URL(spelt, from.url).href : spelt;
    return { id: url, url, kind: isPermissionError(error) ? "forbidden" : "other" };
  }
}

function exportsOf(
  resolve,
  ref,
  seen = new Set(),
) {
  if (ref.kind === "builtin") return [...Object.keys(builtinAt(ref) ?? {}), "default"];
  if (seen.has(ref.id)) return [];
  const file = scriptAt(ref);
  if (!file || !outlineOf(file).isModule) return undefined;
  const names = new Set(outlineOf(file).exports);
  for (const { specifier } of file.links.filter(({ form }) => form === "star")) {
    const more = exportsOf(resolve, locate(resolve, file, specifier), seen.add(ref.id));
    if (!more) return undefined;
    for (const name of more) if (name !== "default") names.add(name);
  }
  return [...names];
}

function isTypeIn(
  resolve,
  ref,
  name,
  seen = new Set(),
) {
  const file = seen.has(`${name} ${ref.id}`) ? undefined : scriptAt(ref);
  if (!file) return false;
  seen.add(`${name} ${ref.id}`);
  const isThere = (specifier, name) =>
    isTypeIn(resolve, locate(resolve, file, specifier), name, seen);
  const { exports, types, origins } = outlineOf(file);
  if (!exports.has(name)) {
    return types.has(name) ||
      file.links.some(({ form, specifier }) => form === "star" && isThere(specifier, name));
  }
  const origin = origins.get(name);
  if (!origin) return false;
  if (origin.specifier) return isThere(origin.specifier, origin.name);
  return types.has(origin.name) ||
    file.links.some(({ bound, specifier }) =>
      bound.some(([theirs, ours]) => ours === origin.name && isThere(specifier, theirs))
    );
}

function mayExport(resolve, ref, name) {
  const refs = new Map([[ref.id, ref]]);
  for (const next of refs.values()) {
    if (next.kind === "builtin") {
      if (name in findBuiltin(next.url)) return true;
      continue;
    }
    const file = scriptAt(next);
    if (!file) return true;
    if (file.source.split(/[\s!-#%-/:-@[-^`{-~]+/).includes(name)) return true;
    for (const [, specifier = ""] of file.source.matchAll(/\b(?:require\(|from)\s*["']([^"']+)/g)) {
      const found = [specifier, `${specifier}.js`, `${specifier}/index.js`]
        .map((spelling) => locate(resolve, file, spelling))
        .find((found) => found.kind === "builtin" || scriptAt(found));
      if (found && !refs.has(found.id)) refs.set(found.id, found);
    }
  }
  return false;
}

// ==== src/modules/loaders.ts ====
// What a loader does: it imports a copy of a module under a new URL, with some imports redirected.

const hasRedirectedDynamicImport = ({ file, redirects, servedAs }) =>
  (!!servedAs && /\bimport\s*\(/.test(file.source)) ||
  file.links.some(({ form, specifier }) => form === "dynamic" && redirects.has(specifier));

const BOX_SOURCE = "export default {}";
let idCount = 0;

const newId = () => `dingus:${++idCount}-${Math.random().toString(36).slice(2, 8)}`;

const withLoadId = (suffix, loadId) =>
  suffix.replace(/^[^#]*/, (query) => `${query}${query ? "&" : "?"}${loadId}`);

function cannotLoad(reason) {
  refuse(
    () =>
      `Cannot replace a module's imports here: ${reason}. That needs Deno 2.9, Bun 1.2 or ` +
      "Node 22.15, and its own test runner. For Vitest and Jest, docs/modules.md has recipes.",
    () => Error,
  );
}

const isAlsoCode = (links, specifier) =>
  SCRIPT_NAME.test(specifier) &&
  links.some((link) => link.specifier === specifier && !link.type && link.form !== "type");

function rewriteImports(
  { source, links },
  redirects,
) {
  let [rewritten, done] = ["", 0];
  function replace(start, end, text) {
    rewritten += source.slice(done, start) + text + source.slice(start, end).replace(/[^\n]/g, "");
    done = end;
  }
  for (const { specifier, start, end, clause, type } of links) {
    if (!redirects.has(specifier) || (type && isAlsoCode(links, specifier))) continue;
    replace(start, end, JSON.stringify(redirects.get(specifier)));
    if (clause) replace(...clause, "");
  }
  return (rewritten + source.slice(done)).replace(/^\ufeff/, "");
}

const languageOf = (path) =>
  /\.m?ts$/.test(path) ? "ts" : /\.tsx$/.test(path) ? "tsx" : "jsx";

const dataUrl = (code, type = "text/javascript") =>
  `data:${type},${encodeURIComponent(code)}`;

// ==== src/modules/plugin_loader.ts ====
// Imports copies of modules through plugins, in Bun. A copy that Bun reads itself adds to its file's
// row of coverage, so its imports are redirected as it is linked. Where that can't be done, a plugin
// serves its rewritten source, which gets a row of its own.

function canBeLinked({ file, redirects }, all) {
  return runtime.redirectsByPlugin && all.length === 1 &&
    file.links.every(({ specifier, form, clause }) =>
      !redirects.has(specifier) || (form !== "dynamic" && !clause && specifier !== "bun")
    );
}

function serveSource(copy) {
  const { file, url, redirects } = copy;
  const getSource = () =>
    unpatched(() => (copy.followed = new Set(redirects.keys()), rewriteImports(file, redirects)));
  serveByPlugin(url, getSource, languageOf(file.path));
}

function hasMissedRedirect({ file, redirects, followed }) {
  if (followed.size === redirects.size) return false;
  const kept = attempt(() => importsThatRun(file.source, languageOf(file.path)));
  return !kept || kept.some((name) => redirects.has(name) && !followed.has(name));
}

function linkCopies(copies, url, newName) {
  const byPath = new Map();
  for (const copy of copies) addTo(byPath, copy.file.path, copy);
  const linkable = new Set(
    copies.filter((copy) => canBeLinked(copy, byPath.get(copy.file.path) ?? [])),
  );
  for (const copy of copies) if (!linkable.has(copy)) serveSource(copy);
  const reached = new Set();
  const redirect = (importerPath, spellings) => {
    const [copy] = byPath.get(importerPath) ?? [];
    const specifier = copy && linkable.has(copy) && reached.has(copy.url) &&
      spellings.find((name) => copy.redirects.has(name) && !copy.followed.has(name));
    const to = specifier ? copy.redirects.get(specifier) : undefined;
    if (specifier) copy.followed.add(specifier);
    reached.add(to ?? spellings[0]);
    return to;
  };
  const isLinked = linkable.size > 0 && linkWith(redirect, url, newName) &&
    ![...linkable].some((copy) => reached.has(copy.url) && hasMissedRedirect(copy));
  if (!isLinked) reached.forEach((name) => name.includes("dingus:") && forgetLinked(name));
  for (const copy of linkable) if (!isLinked || !reached.has(copy.url)) serveSource(copy);
}

async function pluginLoader(id) {
  let count = 0;
  const newName = () => `${id}/node_modules/${++count}`;
  const serve = (code) => serveByPlugin(newName(), () => code);
  const [boxUrl, unlinked] = [unpatched(() => serve(BOX_SOURCE)), []];
  return {
    box: (await importModule(boxUrl)).default,
    boxUrl,
    resolve: (specifier, from) =>
      resolveInFolder(specifier, pathOf(from.slice(0, from.lastIndexOf("/") + 1))),
    urlOfCopy: ({ path, suffix }, loadId) => path + withLoadId(suffix, loadId),
    prepare: () => runAsPromise(() => {}),
    importsSeenOf: () => [],
    serve,
    install(copy) {
      if (!copy.isRegistered && (copy.redirects.size || !runtime.redirectsByPlugin)) {
        unlinked.push(copy);
      }
      copy.isRegistered = true;
    },
    import: (url) => (linkCopies(unlinked.splice(0), url, newName), importModule(url)),
    close() {},
  };
}

// ==== src/modules/hook_loader.ts ====
// Imports copies of modules through a resolve hook, in Deno and Node. There is no load hook: in
// Deno, one breaks coverage, and `require` of JSON by any module.

const hookedCopies = new Map();

const hookedLoaders = new Map();

let registeredHook;

const REDIRECT_PREFIX = "data:text/javascript,#dingus:";

const TRIAL_SUFFIX = "//dingus-trial";

const resolvedTo = (url) => ({
  url: hookedCopies.get(url)?.copy.servedAs ?? url,
  importAttributes: {},
  shortCircuit: true,
});

function resolveAsUsual(next, specifier, context) {
  const found = next(specifier, context);
  const isMistaken = runtime.mistakesPackages && !/^(\.{0,2}\/|\w+:)/.test(specifier) &&
    host.URL.canParse(specifier, context.parentURL) &&
    found.url === new host.URL(specifier, context.parentURL).href;
  return isMistaken ? { ...found, url: null } : found;
}

function resolveHook(specifier, context, next) {
  return unpatched(() => {
    const opening = hookedLoaders.get(specifier);
    if (opening) {
      opening.next = next;
      return resolvedTo(dataUrl(BOX_SOURCE));
    }
    if (specifier.startsWith(REDIRECT_PREFIX)) {
      return resolvedTo(decodeURIComponent(specifier.slice(REDIRECT_PREFIX.length)));
    }
    if (context.parentURL?.endsWith(TRIAL_SUFFIX)) return resolvedTo(dataUrl(BOX_SOURCE));
    const copy = hookedCopies.get(context.parentURL)?.copy;
    if (!copy) {
      const found = resolveAsUsual(next, specifier, context);
      for (const { seen } of hookedLoaders.values()) {
        addTo(seen, context.parentURL, found.url ?? "");
      }
      return found;
    }
    const isImport = ![...context.conditions ?? []].includes("require") &&
      !(copy.file.source.includes(".resolve") && isInsideMetaResolve());
    const isText = context.importAttributes?.type && isAlsoCode(copy.file.links, specifier);
    const url = isImport && !isText && copy.redirects.get(specifier);
    if (!url) return resolveAsUsual(next, specifier, { ...context, parentURL: copy.url });
    copy.followed.add(specifier);
    return resolvedTo(url);
  });
}

async function importByHook(url) {
  try {
    if (!unpatched(() => hookedCopies.get(url)?.copy.servedAs)) return await importModule(url);
  } catch (error) {
    if (!runtime.checksImports) throw error;
  }
  const entry = unpatched(() =>
    dataUrl(`export * as module from ${JSON.stringify(REDIRECT_PREFIX + encodeURIComponent(url))};`)
  );
  return (await importModule(entry)).module;
}

const ignoresHookFor = new Table();

function serveRewritten(copy) {
  const { file, url } = copy;
  const redirects = new Map([...copy.redirects].filter(([specifier]) => ignoresHookFor[specifier]));
  if (!redirects.size) return;
  const [filename, quote] = [pathOf(file.url), JSON.stringify];
  const meta = quote({ url, filename, dirname: filename.replace(/[\\/][^\\/]*$/, "") });
  const start = `{const{resolve}=import.meta;Object.assign(import.meta,${meta},{resolve:s=>` +
    `/^\\.{0,2}\\//.test(s)?new URL(s,${quote(url)}).href:resolve(s)})}`;
  const source = rewriteImports(file, redirects).replace(
    /^(\s|(\/\/|#!).*|\/\*[^]*?\*\/)*/,
    (blank) => blank + start,
  );
  const types = { ts: "application/typescript", tsx: "text/tsx", jsx: "text/jsx" };
  const type = /\.m?js$/.test(file.path) ? undefined : types[languageOf(file.path)];
  copy.servedAs = dataUrl(`${source}\n//${filename.replace(/.*[\\/]/, "")}`, type);
  for (const specifier of redirects.keys()) copy.followed.add(specifier);
}

async function rewriteIfHookIgnored(copies, box) {
  const builtins = copies.flatMap(({ redirects }) => [...redirects.keys()]).filter((name) =>
    name.startsWith("node:")
  );
  for (let i = 0, name; (name = builtins[i]); i++) {
    const code = `export { default } from "${name}";`;
    ignoresHookFor[name] ??= (await importModule(
      unpatched(() => dataUrl(code)) + TRIAL_SUFFIX,
    )).default !== box;
  }
  unpatched(() => copies.forEach(serveRewritten));
}

async function readAhead(copies) {
  const url = unpatched(() => {
    const imports = copies.map(({ url, servedAs }) =>
      `import(${JSON.stringify(servedAs ?? url)});`
    );
    return dataUrl(`export default () => {${imports.join("")}};`);
  });
  try {
    await importModule(url);
  } catch {
    // The import itself will say what is wrong.
  }
}

function checkHookable(copy, format) {
  const name = show(copy.file.path, FULL);
  if (copy.redirects.size && /^commonjs/.test(`${format}`)) {
    cannotLoad(`${name} would be run as CommonJS. Give its package "type": "module"`);
  }
  if (
    runtime.hooksSkipPackages && copy.url.includes("/node_modules/") &&
    hasRedirectedDynamicImport(copy)
  ) {
    cannotLoad(`${name} is under node_modules, where Deno asks no hook`);
  }
}

function closeHookLoader(id, urls) {
  hookedLoaders.delete(id);
  for (const url of urls) {
    const entry = hookedCopies.get(url);
    if (entry && --entry.users === 0) hookedCopies.delete(url);
  }
  if (hookedLoaders.size || hookedCopies.size) return;
  registeredHook?.deregister();
  registeredHook = undefined;
}

async function hookLoader(id) {
  const state = { seen: new Map() };
  const installed = [];
  const ask = (specifier, parentURL) =>
    resolveAsUsual(state.next, specifier, { parentURL, importAttributes: {} });
  const boxUrl = dataUrl(BOX_SOURCE);
  registeredHook ??= requireBuiltin("node:module").registerHooks({ resolve: resolveHook });
  hookedLoaders.set(id, state);
  let box;
  try {
    box = (await importModule(id)).default;
  } catch {
    unpatched(() => closeHookLoader(id, []));
    cannotLoad("this runner has a module loader of its own");
  }
  return {
    box,
    boxUrl,
    resolve: (specifier, from) => ask(specifier, from).url ?? specifier,
    urlOfCopy: ({ url, suffix }, loadId) => url + withLoadId(suffix, loadId),
    serve: dataUrl,
    install(copy) {
      checkHookable(copy, ask(copy.file.url, copy.file.url).format);
      for (const url of copy.servedAs ? [copy.url, copy.servedAs] : [copy.url]) {
        hookedCopies.set(url, { copy, users: (hookedCopies.get(url)?.users ?? 0) + 1 });
        installed.push(url);
      }
    },
    async prepare(copies) {
      if (runtime.overrulesHooks) await rewriteIfHookIgnored(copies, box);
      if (runtime.copiesModuleGraph && copies.length > 2) await readAhead(copies);
    },
    import: importByHook,
    importsSeenOf: (url) => state.seen.get(url) ?? [],
    close: (keeps) => closeHookLoader(id, keeps ? [] : installed),
  };
}

// ==== src/modules/replacements.ts ====
// Checks the replacements that a test gives to `patch.module` or `isolate.module`.

function newReplacement(
  resolve,
  ref,
  keepsOthersReal,
) {
  let found;
  return {
    ref,
    specifiers: [],
    exported: () => (found ??= [exportsOf(resolve, ref)])[0],
    presets: new Table(),
    keepsOthersReal,
    names: new Set(),
    imported: [],
    importsAll: false,
    type: ref.id.endsWith(".json") ? "json" : undefined,
    importers: [],
    hasRun: false,
  };
}

const replacementOfFake = new WeakMap();

function locationOf({ action, url: given }) {
  const location = isObject(given) ? given["href"] : given;
  if (typeof location === "string" && LOCAL.test(location)) return location;
  refuse(() =>
    `${action} needs the URL of a local file, but got ${clip(show(given))}. Give it ` +
    'import.meta.resolve("./module.ts").'
  );
}

function readSubject(resolve, request) {
  const [{ action }, location] = [request, locationOf(request)];
  const [path, url] = [pathOf(location), asUrl(location)];
  const read = (at) => readModule(realPath(pathOf(at)), asUrl(at));
  let file;
  try {
    file = attempt(() => read(location)) ?? read(resolve(url, url));
  } catch (error) {
    const fix = isPermissionError(error) ? "Run Deno with --allow-read." : "Check its path.";
    throw new Error(`${action} cannot read ${show(path, FULL)}. ${fix}`, { cause: error });
  }
  if (!file.isCommonJs) return file;
  refuse(() => `${action} loads ES modules, but ${show(path, FULL)} is CommonJS. Use patch().`);
}

function whyNotAModule(given) {
  const node = stateOf(given);
  if (isPromise(node ? node.memberSource?.real : given)) {
    return "is a promise. Await it: Dingus.wrap(await import(…)) spies on a real module";
  }
  if (!isObject(given) || (!node && (typeof given === "function" || isArray(given)))) {
    return `must be its exports by name, Dingus.DEFAULT or a dingus, not ${clip(show(given))}. A ` +
      "default export goes in { default: … }";
  }
  if (node || isPlain(given) || isNamespace(given) || Object.keys(given).length) return undefined;
  return `is an instance of ${className(given)}, whose methods would stay real. Give it as ` +
    "Dingus.wrap(instance), or as { default: instance }";
}

function addGiven(replacement, specifier, given) {
  if (given === DEFAULT) return void (replacement.keepsOthersReal = false);
  const problem = whyNotAModule(given);
  if (problem) refuse(() => `The replacement of ${show(specifier)} ${problem}.`);
  const refuseBoth = (what) =>
    refuse(() =>
      `${show(replacement.specifiers[0])} and ${show(specifier)} are one module, but replace ` +
      `${what} in two ways. Keep one.`
    );
  const [{ presets }, node] = [replacement, stateOf(given)];
  if (replacement.node ? replacement.node !== node : node && replacement.names.size) {
    refuseBoth("it");
  }
  if (node) {
    const { keepsOthersReal = false, names = new Set() } = replacementOfFake.get(node) ?? {};
    return void Object.assign(replacement, { node, keepsOthersReal, names });
  }
  replacement.methods = namesIn(given).filter((name) => !hasOwn(given, name));
  for (const [name, preset] of Object.entries(given)) {
    if (name in presets && presets[name] !== preset) refuseBoth(show(name));
    presets[name] = preset;
    replacement.names.add(name);
  }
}

function replacementsFor(
  resolve,
  subject,
  request,
) {
  const { presets, exclude } = request;
  if (!isPlain(presets)) {
    refuse(() => `Replacements go in an object, by specifier, but got ${clip(show(presets))}.`);
  }
  const kept = exclude?.map((specifier) => locate(resolve, subject, specifier).id);
  const byId = new Map();
  const imported = exclude ? valueLinks(subject).map(({ specifier }) => specifier) : [];
  for (const specifier of new Set([...imported, ...Object.keys(presets)])) {
    const ref = locate(resolve, subject, specifier);
    const replacement = byId.get(ref.id) ??
      newReplacement(resolve, ref, kept?.includes(ref.id) ?? true);
    byId.set(ref.id, replacement);
    replacement.specifiers.push(specifier);
    if (hasOwn(presets, specifier)) addGiven(replacement, specifier, presets[specifier]);
  }
  return [...byId.values()].filter(({ keepsOthersReal, names }) =>
    !kept || !keepsOthersReal || names.size
  );
}

// ==== src/modules/graph.ts ====
// Follows a subject's imports, to find who imports the replaced modules, and so must be copied.

function needsReal(
  resolve,
  replacement,
  imported,
  importsAll,
) {
  const { ref, names, keepsOthersReal } = replacement;
  if (!keepsOthersReal) return false;
  const defaultAlias = outlineAt(ref)?.defaultAlias;
  const aliases = defaultAlias ? [defaultAlias, "default"] : [];
  const isReplaced = (name) =>
    (aliases.includes(name) ? aliases : [name]).some((one) => names.has(one));
  const isReal = (name) => !isReplaced(name) && !isTypeIn(resolve, ref, name);
  return imported.some(isReal) || (importsAll && (replacement.exported()?.some(isReal) ?? true));
}

const isInProject = ({ id, kind }, specifier = "") =>
  (kind === "file" || kind === "forbidden") &&
  (!/[\\/](node_modules|npm[\\/][\w-]+(\.[\w-]+)+)[\\/]/.test(id) ||
    /^\.(?!.*node_modules)/.test(specifier));

function followImports(
  resolve,
  start,
  replacements,
  deep,
) {
  const graph = {
    reached: new Map(),
    entered: [start],
    affected: new Set(),
    uses: [],
    forbidden: [],
  };
  const byId = new Map(replacements.map((replacement) => [replacement.ref.id, replacement]));
  const [seen, importers] = [new Set([start.key]), new Map()];
  function follow(file, link) {
    const ref = locate(resolve, file, link.specifier);
    const [replacement, key] = [byId.get(ref.id), keyIn(start, ref)];
    graph.reached.set(ref.id, ref);
    if (replacement) {
      graph.uses.push([replacement, file, link]);
      graph.affected.add(file);
    } else if (!link.type) addTo(importers, key, file);
    if (!deep || link.type || seen.has(key)) return;
    if (replacement && !needsReal(resolve, replacement, link.names, link.importsAll)) return;
    seen.add(key);
    if (!isInProject(ref, link.specifier)) return;
    if (ref.kind === "forbidden" && SCRIPT_NAME.test(pathOf(ref.url))) graph.forbidden.push(ref);
    const next = scriptAt(ref);
    if (next && !next.isCommonJs) graph.entered.push(next);
  }
  for (const file of graph.entered) for (const link of valueLinks(file)) follow(file, link);
  for (const { key } of graph.affected) {
    for (const importer of importers.get(key) ?? []) graph.affected.add(importer);
  }
  return graph;
}

function checkReached(
  resolve,
  subject,
  request,
  graph,
) {
  const idOf = (specifier) => locate(resolve, subject, specifier).id;
  const { presets, exclude = [], deep } = request;
  const isLinked = (name) =>
    subject.links.some(({ specifier }) => idOf(specifier) === idOf(name));
  const named = [...Object.keys(presets), ...exclude.filter((name) => !isLinked(name))];
  const name = named.find((name) => !graph.reached.has(idOf(name)));
  if (name === undefined) return;
  const imports = [...new Set(valueLinks(subject).map(({ specifier }) => show(specifier)))];
  const further = deep
    ? "Nor does any module that it reaches. A specifier is resolved from the subject."
    : "For a module that one of those imports, pass { deep: true }.";
  refuse(() =>
    `${show(subject.path, FULL)} ${isLinked(name) ? "takes only types from" : "doesn't import"} ` +
    `${show(name)}. It imports ${imports.join(", ") || "nothing"}. ${further}`
  );
}

function namesOfData({ ref, type, keepsOthersReal }) {
  const data = type === "json" && keepsOthersReal && runtime.exportsJsonKeys &&
    attempt(() => readJson(ref));
  return ["default", ...isPlain(data) ? Object.keys(data) : []];
}

function planReplacements(
  resolve,
  subject,
  request,
) {
  const named = replacementsFor(resolve, subject, request);
  let graph = followImports(resolve, subject, named, request.deep);
  checkReached(resolve, subject, request, graph);
  const isTakenFrom = (replacement) =>
    graph.uses.some(([used, , link]) =>
      used === replacement && (link.importsAll || link.names.length)
    );
  const kept = named.filter((one) => !one.keepsOthersReal || one.names.size || !isTakenFrom(one));
  const data = [...request.fresh ? graph.reached.values() : []]
    .filter((ref) => ref.id.endsWith(".json") && isInProject(ref))
    .filter(({ id }) => !kept.some(({ ref }) => ref.id === id))
    .map((ref) => newReplacement(resolve, ref, true));
  const replacements = [...kept, ...data];
  if (data.length || kept.length < named.length) {
    graph = followImports(resolve, subject, replacements, request.deep);
  }

  for (const [replacement, file, { type, names, importsAll }] of graph.uses) {
    replacement.type = type ?? replacement.type;
    replacement.imported.push(...replacement.type && importsAll ? namesOfData(replacement) : names);
    replacement.importsAll ||= importsAll && !replacement.type;
    replacement.importers.push(file);
  }
  return [graph, replacements.filter((one) => one.specifiers.length || one.type === "json")];
}

// ==== src/modules/decorators.ts ====
// Keeps a subject's own classes and members real when the decorators that it imports are dinguses.

function decoratesByArgs(args) {
  const [target, key] = args;
  if (args.length === 2 && typeof ownValue(key, "addInitializer") === "function") return true;
  const isPrototype = ownValue(ownValue(target, "constructor"), "prototype") === target;
  const isDescriptor = !isObject(args[2]) || "configurable" in args[2];
  return args.length === 3 && isObject(target) && !stateOf(target) && isDescriptor &&
    (isPrototype || isClassSyntax(target)) && /^(string|symbol)$/.test(typeof key);
}

const decoratorsOf = perDingus(() => new Set());

function keepingDecorated(decorators) {
  return {
    isInherited: true,
    answer: (node, _self, args, newTarget) =>
      unpatched(() => {
        if (!newTarget && decoratesByArgs(args)) return undefined;
        const isDecorator = !newTarget && (node.key === RESULT_KEY || decorators.has(node.key));
        return isDecorator && args.length === 1 && isClassSyntax(args[0])
          ? args[0]
          : returnValueOf(node, args);
      }),
  };
}

function noteDecorators(root, importers) {
  const decorators = decoratorsOf(root);
  for (const file of importers.filter(({ source }) => /@|addInitializer|\(\[/.test(source))) {
    const used = outlineOf(file).decorators;
    for (const name of used) decorators.add(name);
    for (const [theirs, ours] of file.links.flatMap(({ bound }) => bound)) {
      if (used.has(ours)) decorators.add(theirs);
    }
  }
  if (!decorators.size) return;
  const behavior = keepingDecorated(decorators);
  for (const node of descendants(root)) node.behavior ??= behavior;
}

// ==== src/modules/fakes.ts ====
// Gives the dingus of a replaced module a member for each export that is imported. Unless the test
// gave that dingus, it is a "fake": one made here, which refuses names that the module lacks.

function newFake(replacement) {
  const { ref, specifiers, keepsOthersReal, names, exported } = replacement;
  const fake = newRoot(specifiers[0], typeof builtinAt(ref) === "function");
  const checkAllowed = (node, key) =>
    unpatched(() => {
      if (
        names.has(key) || (!keepsOthersReal && exported()?.includes(key))
      ) return;
      refuseNearMiss(node, key);
      refuse(() =>
        `${show(key)} is no replaced export of ${show(nameOf(node))}.${suggest(key, [...names])}`
      );
    });
  fake.memberSource = {
    get real() {
      return fake.members;
    },
    has: (key) => key in fake.members,
    checkAllowed,
    get(node, key) {
      if (key in SPECIAL_NAMES || typeof key === "symbol" || isAbsentByDefault(key)) return DEFAULT;
      checkAllowed(node, key);
      return ownDefaultOf(node)?.members[key] ?? addChild(node, key).proxy;
    },
  };
  replacementOfFake.set(fake, replacement);
  return fake;
}

function ownDefaultOf(fake) {
  const holder = stateOf(fake.members["default"]);
  return holder?.parent === fake ? holder : undefined;
}

function linkMember(holder, name, node, other) {
  const [get, set] = [() => lookUp(node, other), (value) => putValue(node, other, value)];
  putMember(holder, name, { get, set, enumerable: holder !== node, configurable: true });
}

function addExport({ node, names }, name, preset) {
  names.add(name);
  if (name in node.members) return;
  putValue(node, name, preset === DEFAULT ? newChild(node, name).proxy : preset);
  adopt(node, name, preset);
}

const wordsOfFiles = (files) =>
  files.flatMap(({ source, path }) => wordsIn(source, path));

function noSuchExport({ specifiers }, name, known) {
  refuse(() =>
    `Cannot replace ${show(name)} of ${show(specifiers[0])}: no such export is imported or ` +
    `found.${suggest(name, known)}`
  );
}

function refuseIfAliased(
  { ref, names, imported, specifiers, keepsOthersReal },
  name,
) {
  const outline = keepsOthersReal && name !== "default" ? outlineAt(ref) : undefined;
  const alias = outline &&
    imported.find((other) =>
      other !== "default" && !names.has(other) && areOneBinding(outline, name, other)
    );
  if (!alias) return;
  refuse(() =>
    `Cannot replace ${show(name)} of ${show(specifiers[0])}: it is imported only as ${
      show(alias)
    }. Replace that.`
  );
}

function checkPresets(resolve, replacement, copiedFiles) {
  const { ref, presets, imported, importsAll, methods = [] } = replacement;
  const taken = methods.length && importsAll ? replacement.exported() ?? imported : imported;
  const method = methods.find((name) => taken.includes(name));
  if (method) {
    refuse(() =>
      `The replacement of ${show(replacement.specifiers[0])} is an instance, whose method ${
        show(method)
      } ` +
      "would stay real. Give it as Dingus.wrap(instance)."
    );
  }
  for (const name of Object.keys(presets).filter((name) => !imported.includes(name))) {
    const exported = replacement.exported();
    if (!importsAll) refuseIfAliased(replacement, name);
    if (exported?.includes(name)) continue;
    const isOpen = !exported && (importsAll || imported.includes("default"));
    const words = isOpen && name !== "default" ? wordsOfFiles(copiedFiles) : undefined;
    if (isOpen && (!words || words.includes(name) || mayExport(resolve, ref, name))) continue;
    noSuchExport(replacement, name, [...imported, ...exported ?? words ?? []]);
  }
}

function linkDefaultAlias(replacement) {
  const { node, names, imported, keepsOthersReal } = replacement;
  const defaultAlias = outlineAt(replacement.ref)?.defaultAlias;
  if (!defaultAlias) return;
  const touched = [defaultAlias, "default"].filter((name) =>
    name in node.members || node.hidden?.[name]
  );
  const taken = keepsOthersReal
    ? []
    : [defaultAlias, "default"].filter((name) => imported.includes(name));
  const [first, second] = touched.length
    ? touched
    : replacementOfFake.has(node)
    ? taken
    : [taken[0] ?? defaultAlias];
  if (!first || second) return;
  const other = first === defaultAlias ? "default" : defaultAlias;
  linkMember(node, other, node, first);
  names.add(first).add(other);
}

function addJson(replacement) {
  const { node, ref, imported } = replacement;
  if (!replacement.names.has("default")) {
    const [data, names] = [readJson(ref), [...replacement.names]];
    const missing = names.find((name) => !(name in Object(data)));
    if (missing !== undefined) noSuchExport(replacement, missing, Object.keys(Object(data)));
    addExport(replacement, "default", data);
    watchMembers(node, () => names.forEach((name) => data[name] = node.members[name]));
  }
  for (const name of imported) addExport(replacement, name, Object(node.members["default"])[name]);
}

function addExportsToFake(replacement, copiedFiles) {
  const { node, ref, presets, imported, importsAll, exported } = replacement;
  const presetNames = Object.keys(presets);
  for (const name of presetNames) addExport(replacement, name, presets[name]);
  linkDefaultAlias(replacement);
  if (replacement.keepsOthersReal) {
    return replacement.type === "json" ? addJson(replacement) : undefined;
  }
  const isBuiltin = ref.kind === "builtin";
  const guessed = () => wordsOfFiles(copiedFiles).filter((word) => word !== "then");
  const all = importsAll || isBuiltin ? exported() ?? ["default", ...guessed()] : [];
  for (const name of [...imported, ...all]) {
    addExport(replacement, name, isBuiltin && name === "default" ? node.proxy : DEFAULT);
  }
  const holder = ownDefaultOf(node);
  if (!holder) return;
  const unused = importsAll ? [] : presetNames.filter((name) => !imported.includes(name));
  for (const name of exported() ? unused : [...presetNames, ...imported]) {
    if (name !== "default" && !(name in holder.members)) linkMember(holder, name, node, name);
  }
}

const lacksExport = (node, name) =>
  !!node.memberSource && !node.missing && !hasRealMember(node, name);

function joinDefault(replacement) {
  const { node, ref, names } = replacement;
  const holder = names.has("default")
    ? stateOf(exportsNow(replacement, ["default"])[0])
    : undefined;
  if (holder?.parent !== node || isDeclared(holder)) return;
  if (!node.memberSource && scriptAt(ref)?.isCommonJs) {
    holder.missing ??= (key) => lookUp(node, key);
  }
  const [real, realDefault] = [node.memberSource?.real, holder.memberSource?.real];
  for (const name of real && realDefault ? Object.keys(real) : []) {
    const isHeld = typeof ownValue(real, name) === "function" &&
      ownValue(real, name) === ownValue(realDefault, name);
    if (isHeld && name !== holder.key && !(name in holder.members)) {
      linkMember(holder, name, node, name);
    }
  }
}

function addExportsToGiven(
  resolve,
  replacement,
  copiedFiles,
) {
  const { node, ref, names, imported, importsAll, exported } = replacement;
  const isSpecial = (name) =>
    name in SPECIAL_NAMES || isAbsentByDefault(name) || !!rightSpelling(name);
  const guessed = () =>
    node.memberSource
      ? namesIn(node.memberSource.real)
      : wordsOfFiles(copiedFiles).filter((word) => !isSpecial(word));
  const all = importsAll
    ? exported() ?? ["default", ...Object.keys(node.members), ...guessed()]
    : [];
  if (typeof node.label === "number") aliasName.set(node, replacement.specifiers[0]);
  linkDefaultAlias(replacement);
  for (const name of [...imported, ...all]) {
    if (!node.memberSource && !hasRealMember(node, name) && isSpecial(name)) addChild(node, name);
    if (!lacksExport(node, name) || name === "default") names.add(name);
    else if (imported.includes(name)) {
      if (!exported()?.includes(name) || isTypeIn(resolve, ref, name)) names.add(name);
      else {
        refuse(() =>
          `${show(name)} is imported from ${show(replacement.specifiers[0])}, but ${
            printedName(node)
          } ` +
          "has no such member. Give it one with Dingus.configure()."
        );
      }
    }
  }
  joinDefault(replacement);
}

function createModuleFake(
  resolve,
  given,
  copiedFiles,
) {
  if (!given.node) checkPresets(resolve, given, copiedFiles);
  const replacement = Object.assign(given, { node: given.node ?? newFake(given) });
  const { node, importers } = replacement;
  if (replacementOfFake.has(node) || !node.memberSource) noteDecorators(node, importers);
  if (replacementOfFake.has(node)) addExportsToFake(replacement, copiedFiles);
  else addExportsToGiven(resolve, replacement, copiedFiles);
  return replacement;
}

function exportOf({ node, ref }, name) {
  if (name === "default" && !(name in node.members)) {
    const builtin = builtinAt(ref);
    const isItself = builtin && (isCallable(node) || typeof builtin !== "function");
    if (isItself || lacksExport(node, name)) return node.proxy;
  }
  if (lacksExport(node, name) && !replacementOfFake.has(node)) return undefined;
  return lookUp(node, name);
}

const exportsNow = (replacement, names) =>
  withoutRecording(replacement.node, () => names.map((name) => exportOf(replacement, name)));

// ==== src/modules/stand_ins.ts ====
// Generates the module that is imported in place of a replaced one. Its exports are variables that
// follow the members of the replacement's dingus. Any other export comes from the real module.

function overlayReplacements(real, { members }, names) {
  const isReplaced = tableOf(Object.fromEntries(names.map((name) => [name, true])));
  const onReal = {
    apply: (method, self, args) => apply(method, self === proxy ? real : self, args),
  };
  const methods = breaksBehindProxy(real) ? new Map() : undefined;
  function get(key) {
    if (key in isReplaced) return members[key];
    const value = real[key];
    if (!methods || typeof value !== "function" || key === "constructor") return value;
    return unpatched(() =>
      methods.get(value) ?? methods.set(value, new Proxy(value, onReal)).get(value)
    );
  }
  const blank = typeof real === "function" ? function () {}.bind(undefined) : {};
  const proxy = forwardingProxy(blank, () => real, {
    get: (_, key) => get(key),
    set: (_, key, value) => setOn(real, key, value),
    getOwnPropertyDescriptor(_, key) {
      const found = getOwnPropertyDescriptor(real, key);
      if (!found) return undefined;
      return key in isReplaced
        ? dataProperty(get(key), found.enumerable)
        : { ...found, configurable: true };
    },
    construct: (_, args, made) => construct(real, args, made === proxy ? real : made),
  });

  return proxy;
}

function defaultOf(namespace, replacement) {
  const { node, ref, names, imported, importsAll, specifiers } = replacement;
  const real = namespace["default"];
  const holder = Object(real);
  const isModule = ref.kind === "builtin" || !replacement.exported();
  const held = [...names].filter((name) =>
    name in holder && (isModule || holder[name] === namespace[name])
  );
  for (const name of names) {
    if (held.includes(name) || imported.includes(name)) continue;
    if (isModule && !(importsAll && name in namespace)) {
      noSuchExport(replacement, name, [...imported, ...namesIn(holder)]);
    }
    if (isModule || importsAll || !imported.includes("default") || !(name in holder)) continue;
    refuse(() =>
      `Cannot replace ${show(name)} of ${show(specifiers[0])}: only the default export is ` +
      `imported, and its ${show(name)} is not that export. Replace default, or patch that member.`
    );
  }
  return isObject(real) && held.length ? overlayReplacements(real, node, held) : real;
}

function passToStandIn({ box }, work) {
  const key = newId();
  box[key] = (given) => (delete box[key], unpatched(() => work(given)));
  return `box[${JSON.stringify(key)}]`;
}

async function jsonUrl(replacement) {
  const value = unpatched(() => exportsNow(replacement, ["default"])[0]);
  const [url, importer] = unpatched(() => {
    const blank = isArray(value) ? "[]" : "{}";
    const json = isObject(value) ? blank : JSON.stringify(value ?? null);
    const url = `${dataUrl(json, "application/json")}#${encodeURIComponent(newId())}`;
    return [url, dataUrl(jsonImporter(url))];
  });
  const made = (await importModule(importer)).default;
  if (stateOf(value)) setPrototypeOf(made, value);
  else if (isObject(value)) watchMembers(replacement.node, () => Object.assign(made, value));
  replacement.hasRun = true;
  return url;
}

const jsonImporter = (url) =>
  `export { default } from ${JSON.stringify(url)} with { type: "json" };`;

function followVariables({ node, names }, update) {
  if (!(node.memberSource instanceof WrapSource)) return;
  const valuesNow = () =>
    [...names].map((name) => ownValue(node.memberSource?.real, name));
  let seen = valuesNow();
  const look = () =>
    unpatched(() => {
      const before = seen;
      if ((seen = valuesNow()).some((value, at) => !isSame(value, before[at]))) update();
    });
  for (const child of Object.values(node.hidden ?? {}).filter(isCallable)) {
    const [usual, isAsync] = [
      child.behavior,
      tagOf(child.memberSource?.real ?? {}) === "AsyncFunction",
    ];
    child.behavior = {
      ...usual,
      finish(given, node) {
        const value = usual?.finish ? usual.finish(given, node) : given;
        look();
        return isAsync && !hasAnswer(node) && !node.rules && isPromise(value)
          ? value.finally(look)
          : value;
      },
    };
  }
}

function bindingsUrl(loader, replacement, types) {
  const names = [...replacement.names];
  function bind(assign) {
    const update = () => assign(exportsNow(replacement, names));
    watchMembers(replacement.node, update);
    followVariables(replacement, update);
    replacement.hasRun = true;
  }
  return loader.serve([
    `import box from ${JSON.stringify(loader.boxUrl)};let none;`,
    ...types.map((name) => `export{none as ${JSON.stringify(name)}};`),
    ...names.map((name, i) => `let v${i};export{v${i} as ${JSON.stringify(name)}};`),
    `${passToStandIn(loader, bind)}(m=>{${names.map((_, i) => `v${i}=m[${i}]`)}});`,
  ].join(""));
}

function standInUrl(
  loader,
  replacement,
  realUrl,
) {
  const { ref, names, imported, importsAll, type, specifiers } = replacement;
  if (type && runtime.checksImports) {
    if (type === "json") return jsonUrl(replacement);
    refuse(() => `Deno can't replace the ${type} import ${show(specifiers[0])}. Exclude it.`);
  }
  const types = [...new Set(imported)].filter((name) =>
    !names.has(name) && isTypeIn(loader.resolve, ref, name)
  );
  const bindings = bindingsUrl(loader, replacement, types);
  if (!needsReal(loader.resolve, replacement, imported, importsAll)) return bindings;

  const quote = JSON.stringify;
  const listed = [...names, ...types].map((name) => quote(name));
  const hasDefault = !names.has("default") && (replacement.exported()?.includes("default") ?? true);
  const getDefault = (real) => defaultOf(real, replacement);
  return loader.serve([
    `export{${listed}}from ${quote(bindings)};import box from ${quote(loader.boxUrl)};`,
    `export*from ${quote(realUrl)};import*as real from ${quote(realUrl)};`,
    hasDefault ? `export default ${passToStandIn(loader, getDefault)}(real);` : "",
  ].join(""));
}

// ==== src/modules/verify_load.ts ====
// Rejects a load whose replacements didn't take effect, as when another loader got in the way.

function surelyRuns(resolve, file, link) {
  if (link.form === "dynamic") return false;
  if (!/\.([cm]?ts|[jt]sx)$/.test(file.path) || link.form === "star") return true;
  const ref = locate(resolve, file, link.specifier);
  const isValue = (name) => !isTypeIn(resolve, ref, name);
  if (!link.bound.length) {
    return link.importsAll || link.names.some(isValue) || isBareImport(file, link);
  }
  const used = file.valuesUsed ??= valuesUsedIn(file.source, file.path, file.links);
  return link.bound.some(([theirs, ours]) => used.has(ours) && isValue(theirs));
}

const isBareImport = ({ source }, { start }) =>
  /\bimport\s*$/.test(source.slice(Math.max(0, start - 40), start));

function assertStandInsRan(
  resolve,
  { request, subject, copies, replaced },
) {
  const refOf = ({ file }, { specifier }) =>
    locate(resolve, file, specifier);
  const isInDoubt = (copy, link) =>
    link.form !== "dynamic" && copy.redirects.has(link.specifier) &&
    (!copy.followed.has(link.specifier) || replaced.get(refOf(copy, link).id)?.hasRun === false);
  if (
    ![...copies.values()].some((copy) =>
      valueLinks(copy.file).some((link) => isInDoubt(copy, link))
    )
  ) return;
  const ran = new Set([copies.get(subject.key)]);
  for (const copy of ran) {
    for (const link of valueLinks(copy.file)) {
      if (!copy.redirects.has(link.specifier) || !surelyRuns(resolve, copy.file, link)) continue;
      if (isInDoubt(copy, link)) refuseBypassed(request.action, copy.file, link);
      const ref = refOf(copy, link);
      if (!replaced.has(ref.id)) ran.add(copies.get(keyIn(subject, ref)));
    }
  }
}

function refuseBypassed(action, { path }, { specifier }) {
  const message = () =>
    `${action}: ${show(path, FULL)} got the real ${show(specifier)}, not its stand-in. Another ` +
    "loader handles that file, as happens under node_modules or with a compiler that emits " +
    "CommonJS. Load it without that loader, or pass a dingus in.";
  refuse(message, () => Error);
}

function assertUnreadModulesHarmless(
  loader,
  { request, graph, replaced },
) {
  for (const unread of graph.forbidden) {
    const reached = new Set(loader.importsSeenOf(unread.url));
    for (const url of reached) for (const next of loader.importsSeenOf(url)) reached.add(next);
    const missed = [...replaced.values()].find(({ ref, specifiers }) =>
      specifiers.length && reached.has(ref.url)
    );
    if (!missed) continue;
    refuse(() =>
      `${request.action} cannot read ${show(pathOf(unread.url), FULL)}, which got the real ` +
      `${show(missed.specifiers[0])}. Add it to --allow-read, or replace it too, as by ` +
      "Dingus.wrap(await import(…))."
    );
  }
}

// ==== src/modules/load.ts ====
// `patch.module` and `isolate.module`. `loadModule` runs one load in these steps:
// 1. `planReplacements` follows the subject's imports, to find who imports each replaced module.
// 2. `createModuleFake` gives each of those a dingus, with a member for each imported export.
// 3. `standInUrl` generates a small module whose exports follow those members.
// 4. A `Loader` imports a copy of the subject, with its imports redirected to the stand-ins. In a
//    deep load, the modules on the way are copied too.
// 5. `assertStandInsRan` checks that the redirects took effect.

function openLoader() {
  return unpatched(() => {
    const obstacle = whyLoadingIsImpossible();
    if (obstacle) cannotLoad(obstacle);
    return (runtime.loadsByPlugin ? pluginLoader : hookLoader)(newId());
  });
}

function planLoad(loader, request) {
  const { resolve } = loader;
  const subject = readSubject(resolve, request);
  const [graph, replacements] = planReplacements(resolve, subject, request);
  const files = request.fresh ? graph.entered : [...new Set([subject, ...graph.affected])];
  const load = { request, subject, graph, copies: new Map(), replaced: new Map() };
  const id = newId();
  for (const file of files) {
    const url = loader.urlOfCopy(file, id);
    load.copies.set(file.key, { file, url, redirects: new Map(), followed: new Set() });
  }
  for (const one of replacements) {
    load.replaced.set(one.ref.id, createModuleFake(resolve, one, files));
  }
  return load;
}

const copyAt = ({ copies }, ref) =>
  copies.get(keyOf(ref)) ?? [...copies.values()].find(({ file }) => file.path === ref.id);

function realUrlOf(load, ref) {
  return (load.request.deep && copyAt(load, ref)?.url) || ref.url;
}

async function redirectImports(loader, load) {
  const { request, copies, replaced } = load;
  const made = unpatched(() =>
    [...replaced.values()].map((one) => standInUrl(loader, one, realUrlOf(load, one.ref)))
  );
  const urls = [];
  for (let i = 0; i < made.length; i++) append(urls, await made[i]);
  await unpatched(() => {
    const standIns = new Map([...replaced.keys()].map((id, i) => [id, urls[i]]));
    for (const copy of copies.values()) {
      for (const { specifier, type } of valueLinks(copy.file)) {
        const ref = locate(loader.resolve, copy.file, specifier);
        const url = standIns.get(ref.id) ??
          (request.deep && !type && copies.get(keyIn(load.subject, ref))?.url);
        if (url) copy.redirects.set(specifier, url);
      }
    }
    return loader.prepare([...copies.values()]);
  });
}

function urlInLoad(loader, load, specifier) {
  const { subject, copies, replaced, graph, request: { deep } } = load;
  if (typeof specifier !== "string") {
    refuse(() => `import() of a load needs a specifier, but got ${clip(show(specifier))}.`);
  }
  const ref = locate(loader.resolve, subject, specifier);
  const [replacement, copy] = [replaced.get(ref.id), copyAt(load, ref)];
  const isUnknown = replacement ? replacement.keepsOthersReal : !graph.reached.has(ref.id);
  const file = deep && !copy && isUnknown && scriptAt(ref);
  const reached = file
    ? followImports(loader.resolve, file, [...replaced.values()], true).reached.values()
    : [];
  if ([...reached].some((ref) => replaced.has(ref.id) || copyAt(load, ref))) {
    refuse(() =>
      `Cannot import ${show(specifier)} from this load: the subject doesn't run it, so it would ` +
      "get the real modules that are replaced or copied here. Load it as a subject, with the " +
      "same imports."
    );
  }
  if (!replacement) return copy?.url ?? ref.url;
  const copiedFiles = [...copies.values()].map(({ file }) => file);
  const whole = createModuleFake(
    loader.resolve,
    { ...replacement, importsAll: !replacement.type },
    copiedFiles,
  );
  return standInUrl(loader, whole, realUrlOf(load, ref));
}

async function importInLoad(load, specifier) {
  const loader = await openLoader();
  try {
    const url = await unpatched(() => {
      load.copies.forEach(loader.install);
      return urlInLoad(loader, load, specifier);
    });
    return await unpatched(() => {
      const isJson = /^data:application\/json|\.json$/.test(url);
      return loader.import(isJson ? loader.serve(jsonImporter(url)) : url);
    });
  } finally {
    unpatched(() => loader.close(false));
  }
}

function importsOf(resolve, { subject, replaced }) {
  const imports = {};
  for (const { specifier } of valueLinks(subject)) {
    const { node, specifiers } = replaced.get(locate(resolve, subject, specifier).id) ?? {};
    if (!specifiers?.length) continue;
    defineProperty(imports, specifier, dataProperty(node?.proxy, specifiers.includes(specifier)));
  }
  for (const { node, specifiers } of replaced.values()) {
    for (const name of specifiers) defineProperty(imports, name, dataProperty(node.proxy));
  }
  return imports;
}

const dingusesOf = ({ replaced }) =>
  [...replaced.values()].flatMap(({ node, names }) => [
    node,
    ...[...names].flatMap((name) => stateOf(node.members[name]) ?? []),
  ]);

async function loadModule(makeRequest) {
  const { request, plan } = unpatched(() => {
    const request = makeRequest();
    const plan = planAll((request.globals ?? []).map((path) => [path, planPatch([path])]));
    return { request, plan };
  });
  const loader = await openLoader();
  const end = () => unpatched(() => revertPlan(plan));
  try {
    const load = unpatched(() => planLoad(loader, request));
    await redirectImports(loader, load);
    const module = await unpatched(() => {
      load.copies.forEach(loader.install);
      applyPlan(plan);
      return loader.import(load.copies.get(load.subject.key).url);
    });
    return unpatched(() => {
      assertStandInsRan(loader.resolve, load);
      assertUnreadModulesHarmless(loader, load);
      const imports = importsOf(loader.resolve, load);
      loader.close([...load.copies.values()].some(hasRedirectedDynamicImport));
      const importIt = (specifier) => importInLoad(load, specifier);
      const handle = { module, imports, import: importIt, stop: end, [DISPOSE]: end };
      dingusesOfHandles.set(handle, () => dingusesOf(load));
      return handle;
    });
  } catch (error) {
    unpatched(() => loader.close(false));
    end();
    if (!isObject(error) || error["code"] !== "ERR_UNKNOWN_FILE_EXTENSION") throw error;
    if (!/\.[jt]sx\b/.test(`${error["message"]}`)) throw error;
    const fix = "Node needs a loader for JSX: give it one, or use Deno or Bun.";
    throw new Error(`${request.action}: ${error["message"]}. ${fix}`, { cause: error });
  }
}

const depthOf = ({ deep, fresh } = {}) => ({
  deep: !!(deep || fresh),
  fresh: !!fresh,
});

const patchModule = (
  url,
  presets,
  options,
) =>
  loadModule(() => {
    checkOptions("patch.module()", options, ["deep", "fresh"]);
    return { action: "patch.module()", url, presets, ...depthOf(options) };
  });

const isolateModule = (url, options = {}) =>
  loadModule(() => {
    const action = "isolate.module()";
    checkOptions(action, options, ["exclude", "imports", "globals", "deep", "fresh"]);
    const { imports: presets = {} } = options;
    const exclude = namesInOption("exclude", options.exclude).map(String);
    return {
      action,
      url,
      presets,
      exclude,
      globals: namesInOption("globals", options.globals),
      ...depthOf(options),
    };
  });

// ==== src/api.ts ====
// The six exports, put together from the other files. `types/` describes their members.

/** Makes a public function of one that works on a dingus, and takes `count` arguments in all. */
function onDingus(
  name: string,
  count: number,
  work: (node: State, ...args: Any[]) => unknown,
  find = requireState,
): Fn {
  const action = `Dingus.${name}()`;
  return makePublic((args) =>
    unpatched(() => {
      checkCount(action, args, count);
      return work(find(action, args.shift()), ...args);
    })
  );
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
  locations: false,
  many: (count: number): unknown[] =>
    unpatched(() => {
      if (Number.isInteger(count) && count >= 0) {
        return Array.from({ length: count }, () => Dingus());
      }
      refuse(() => `Dingus.many() needs a count of 0 or more, but got ${show(count)}.`);
    }),
  configure: onDingus("configure", 2, (node, members) => {
    setUpAll(node, (one) => configureDingus(one, members));
    return node.proxy;
  }),
  attach: onDingus("attach", 3, (parent, key, child) => {
    if (!isPropertyKey(key)) {
      refuse(() => `Dingus.attach() needs a member's key, but got ${show(key)}.`);
    }
    attachChild(parent, toKey(key), requireState("Dingus.attach()", child));
  }),
  builder: makePublic((args) => unpatched(() => createBuilder(args))),
  chain: makePublic((args) => unpatched(() => createChains(args))),
  recorder: onDingus("recorder", 1, createRecorder),
  when: onDingus("when", Infinity, (node, ...args) => createWhen(node, args)),
  reset: (...args: unknown[]): void => unpatched(() => resetDinguses(args)),
  resetAll,
  verify: verifyDinguses,
  verifyAll,
  waitFor,
  answer: onDingus("answer", 1, createAnswer),
  matchers: expectMatchers,
  history: onDingus(
    "history",
    1,
    (node) => historyOf(onlyTargetOf("Dingus.history()", node)),
    requireDouble,
  ),
  copy: onDingus("copy", 1, (node) => shallowCopy(node).proxy),
  deepCopy: (value: unknown): unknown => unpatched(() => deepCopy(value)),
  spec: (real: unknown, options?: SpecOptions): unknown =>
    unpatched(() => createSpec(real, options).proxy),
  wrap: (real: unknown, options?: WrapOptions): unknown =>
    unpatched(() => createWrap(real, options).proxy),
  open: (data: unknown, options?: OpenOptions): unknown =>
    unpatched(() => createOpener(data, options).proxy),
});
settings.current = Dingus;
defineProperty(Dingus, HAS_INSTANCE, { value: (value: unknown) => stateOf(value) !== undefined });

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
  { where, having, same, rest: REST as Any },
);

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
export const returner: ReturnerFunction = Object.assign(
  (value?: unknown) => makeReturner(undefined, value, false),
  {
    resolves: (value?: unknown) => makeReturner(ASYNC_RETURNER, value, false),
    rejects: (error: unknown) => makeReturner(ASYNC_RETURNER, error, true),
    throws: (error: unknown) => makeReturner(undefined, error, true),
    runs: (code: Fn): Any =>
      unpatched(() => {
        const node = newRoot();
        (createAnswer(node) as AnswerVerbs<Any>).runs(code);
        return node.proxy;
      }),
  },
);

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
export const like: LikeFunction = Object.assign(
  (actual: unknown, expected: unknown, options?: LikeOptions): boolean =>
    unpatched(() => !explainMismatch(actual, expected, options)),
  {
    assert: makePublic(([actual, expected, options], self) => {
      const explain = explainMismatch(actual, expected, options as LikeOptions);
      if (explain) fail(explain(), self);
    }),
  },
);

const patcher = (planFor: (args: Any[]) => Plan): Fn =>
  makePatcher(planFor, () => patch.testPrefix);

/**
 * Replaces a member until the patch is stopped or disposed, then puts it back exactly.
 *
 * ```ts
 * import { patch } from "./mod.ts";
 *
 * using warn = patch("console.warn");
 * console.warn("low on disk");
 * warn.assertCalledOnceWith("low on disk");
 * ```
 */
export const patch: PatchFunction = Object.assign(patcher(planPatch), {
  object: patcher((args) => planPatch(args, true)),
  spy: patcher(planSpy),
  property: patcher(planProperty),
  multiple: patcher(planMultiple),
  dict: patcher(planDict),
  module: patchModule,
  stopAll: (): void => unpatched(revertAllPlans),
  testPrefix: "test",
});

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
export const isolate: IsolateFunction = Object.assign(patcher(planIsolate), {
  module: isolateModule,
});

entryPoints.push(Dingus, like);
