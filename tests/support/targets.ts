// @ts-nocheck: these objects break the usual rules on purpose.
/** Objects of many sorts. On each, the methods `f` and `g` give "real". */

const real = () => ({ f: () => "real", g: () => "real" });

/** Serves its members from a trap, and describes them with no value, as Prisma's client does. */
function served() {
  const [members, written] = [real(), new Set()];
  return new Proxy({}, {
    get: (target, key) => key in members && !written.has(key) ? members[key] : target[key],
    has: (target, key) => key in members || key in target,
    ownKeys: () => Object.keys(members),
    getOwnPropertyDescriptor: (_, key) =>
      key in members ? { enumerable: true, configurable: true, writable: true } : undefined,
    set: (target, key, value) => written.add(key) && Reflect.set(target, key, value),
    defineProperty: (target, key, to) =>
      written.add(key) && Reflect.defineProperty(target, key, to),
  });
}

/** Keeps its members elsewhere, and knows only reading and assigning. */
function forwarding() {
  const store = real();
  return new Proxy({}, {
    get: (_, key) => store[key],
    set: (_, key, value) => Reflect.set(store, key, value),
  });
}

const wrapping = (wrap) =>
  new Proxy(real(), {
    get: (target, key) => typeof target[key] === "function" ? wrap(target[key]) : target[key],
  });

/** Those on which a patch can take effect. */
export const PATCHABLE = {
  "an instance": () => Object.create(real()),
  "accessors": () =>
    Object.defineProperties({}, {
      f: { get: () => () => "real", configurable: true },
      g: { get: () => () => "real", set() {}, configurable: true },
    }),
  "a sealed object": () => Object.seal(real()),
  "a function": () => Object.assign(function () {}, real()),
  "an array": () => Object.assign([1], real()),
  "a Proxy with no traps": () => new Proxy(real(), {}),
  "a Proxy that binds": () => wrapping((method) => method.bind(null)),
  "a Proxy that wraps": () => wrapping((method) => (...args) => method(...args)),
  "a Proxy that serves": served,
  "a Proxy that forwards": forwarding,
};

/** Those on which it can't. */
export const UNPATCHABLE = {
  "a Proxy with its own answer": () => new Proxy(real(), { get: () => () => "real" }),
  "a Proxy that looks, but has its own answer": () =>
    new Proxy(real(), { get: (target, key) => target[key] && (() => "real") }),
  "a Proxy that drops writes": () =>
    new Proxy(real(), { set: () => true, defineProperty: () => true }),
  "a Proxy that throws at writes": () => {
    const refuse = () => {
      throw new Error("Read-only");
    };
    return new Proxy(real(), { set: refuse, defineProperty: refuse });
  },
  "a frozen object": () => Object.freeze(real()),
};

export const TARGETS = { ...PATCHABLE, ...UNPATCHABLE };
