// The members of the `Dingus` function, and their options. The examples leave out their imports.

import type { Answers, Dingus, DingusControls, DingusResult, HistoryEntry } from "./controls.ts";
import type { Builder, BuilderOptions, Chains, LooseBuilder } from "./builder.ts";
import type { Args, Pattern } from "./signatures.ts";
import type { Distinct, MatcherName, Presets, RealType } from "./inference.ts";
import type { Any, Class, DefaultSymbol } from "./basic.ts";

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
