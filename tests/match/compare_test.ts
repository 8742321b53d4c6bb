// @ts-nocheck: these tests compare any values.
import FakeTimers from "@sinonjs/fake-timers";
import {
  assert,
  assertEquals,
  assertFalse,
  assertStrictEquals,
  assertStringIncludes,
  assertThrows,
  describe,
  it,
} from "../../deps.ts";
import { Dingus, DontCare, returner } from "../../mod.ts";
import { failure } from "../support/failure.ts";

function calledWith(value) {
  const f = Dingus("f");
  f(value);
  return f;
}
const matches = (wanted, actual) => calledWith(actual).calls("()", wanted).length === 1;

class Money {
  #cents;
  currency = "EUR";
  constructor(cents) {
    this.#cents = cents;
  }
  get cents() {
    return this.#cents;
  }
}

describe("matching", () => {
  const hidden = new WeakMap();
  class Compiled {
    kind = "a";
    constructor(n) {
      hidden.set(this, n);
    }
    get n() {
      return hidden.get(this);
    }
  }
  class Id {
    #n;
    constructor(n) {
      this.#n = n;
    }
    get n() {
      return this.#n;
    }
  }
  class Basket {
    #items;
    owner = "ada";
    constructor(item) {
      this.#items = [item];
    }
    get items() {
      return [...this.#items];
    }
  }
  class Token {
    #text;
    kind = "bearer";
    constructor(text) {
      this.#text = text;
    }
    toString() {
      return `${this.#text}`;
    }
  }
  class Refund extends Money {}
  const key = Symbol("key");
  const byContent = {
    "private fields behind getters": (n) => new Money(n),
    "inherited ones": (n) => new Refund(n),
    "ones that are all there is": (n) => new Id(n),
    "ones that a getter copies": (n) => new Basket({ n }),
    "ones that toString shows": (n) => new Token(n),
    "ones compiled to a WeakMap": (n) => new Compiled(n),
    "symbol keys of errors": (n) => Object.assign(new Error("same"), { [key]: n }),
    "locales": (n) => new Intl.Locale(n === 1 ? "en" : "de"),
    "form data": (n) => {
      const form = new FormData();
      form.append("a", "0");
      form.append("a", n);
      return form;
    },
    ...globalThis.Temporal && {
      "Temporal dates": (n) => new Temporal.PlainDate(2020, 1, n),
      "Temporal durations": (n) => Temporal.Duration.from({ hours: n }),
      "Temporal zones": (n) => new Temporal.ZonedDateTime(0n, n === 1 ? "UTC" : "Europe/Paris"),
    },
  };
  for (const [name, make] of Object.entries(byContent)) {
    it(`compares ${name} by content`, () => {
      assertEquals([matches(make(1), make(1)), matches(make(1), make(2))], [true, false]);
    });
  }

  it("names the getter at which two instances differ", () => {
    const message = failure(() => calledWith(new Money(1)).assertCall(new Money(2)));
    assertStringIncludes(message, "differs at .cents: wanted 2, got 1");
  });

  it("gets past getters that throw, vary, or make instances without end", () => {
    class Odd {
      #lazy;
      kind = "odd";
      get broken() {
        throw new Error("No");
      }
      get random() {
        return Math.random();
      }
      get ready() {
        return Promise.resolve();
      }
      get twin() {
        return new Odd();
      }
      get cached() {
        return this.#lazy ??= new Odd();
      }
    }
    assert(matches(new Odd(), new Odd()));
  });

  it("takes instances with no state as equal, if they are of one class", () => {
    class Ping {}
    class Pong {
      run() {}
    }
    assertEquals([Ping, Pong].map((Made) => matches(new Made(), new Made())), [true, true]);
    assertFalse(matches(new Ping(), new Pong()) || matches(new Ping(), {}));
  });

  it("doesn't where state may be out of sight", () => {
    class Stack {
      #items = [];
      get size() {
        return this.#items.length;
      }
    }
    class Boxed {
      constructor() {
        hidden.set(this, Math.random());
      }
    }
    const makers = [
      () => new Stack(),
      () => new Boxed(),
      () => [].values(),
      () => new EventTarget(),
    ];
    for (const make of makers) assertFalse(matches(make(), make()), `${make}`);
  });

  it("takes a fake clock's date for a real one, but no subclass that adds something", () => {
    const clock = FakeTimers.install({ now: 5, toFake: ["Date"] });
    const fake = new Date();
    clock.uninstall();
    class Day extends Date {
      next() {}
    }
    const verdicts = [new Date(5), new Date(6), new Day(5)].map((date) => matches(date, fake));
    assertEquals([...verdicts, matches(fake, new Date(5))], [true, false, false, true]);
  });
});

describe("a sideEffect", () => {
  it("throws a class that is linked to Error by its prototype alone", () => {
    function Old() {}
    Old.prototype = Object.create(Error.prototype);
    const foreign = process.getBuiltinModule("node:vm").runInNewContext("RangeError");
    for (const Made of [DOMException, Old, foreign]) {
      for (const d of [Dingus({ sideEffect: Made }), Dingus({ sideEffect: [Made] })]) {
        assert(assertThrows(() => d()) instanceof Made);
      }
      assert(assertThrows(() => returner.throws(Made)()) instanceof Made);
    }
  });

  it("falls back when its promise holds DEFAULT", async () => {
    const effects = [async () => await Dingus.DEFAULT, () => Promise.resolve(Dingus.DEFAULT)];
    for (const sideEffect of effects) {
      const [set, unset] = [Dingus({ sideEffect, returnValue: 1 }), Dingus({ sideEffect })];
      const wrapped = Dingus.configure(Dingus.wrap(() => "real"), { sideEffect });
      assertEquals([await set(), await wrapped()], [1, "real"]);
      assertStrictEquals(await unset(), unset.returnValue);
    }
  });

  it("hands on any other promise untouched", () => {
    const promise = Promise.resolve(1);
    assertStrictEquals(Dingus({ sideEffect: () => promise })(), promise);
  });
});

describe("a comparison", () => {
  it("takes back what it concluded within a cycle that turned out to differ", () => {
    function ring(tag) {
      const first = { next: {}, tag };
      return first.next.back = first;
    }
    const [wanted, actual] = [ring(DontCare.where((tag) => tag === 1)), ring(2)];
    const f = Dingus("f");
    f([new Set([actual, ring(1)]), actual.next]);
    f.assertCall([new Set([wanted, ring(2)]), DontCare]);
    f.assertNotCalledWith([new Set([wanted, ring(2)]), wanted.next]);
  });

  it("leaves out a getter that gives a new value at each read", () => {
    class Ticket {
      #seat;
      constructor(seat) {
        this.#seat = seat;
      }
      get seat() {
        return this.#seat;
      }
      get token() {
        return Symbol(this.#seat);
      }
    }
    const f = Dingus("f");
    f(new Ticket(1));
    f.assertCall(new Ticket(1));
    f.assertNotCalledWith(new Ticket(2));
  });
});
