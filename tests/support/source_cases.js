/**
 * Each verdict that depends on a function's source, with its right outcome. This file imports
 * nothing, so that it can be compiled and minified.
 */
export function sourceCases({ Dingus, DontCare }) {
  function matches(wanted, actual, options) {
    const f = Dingus("f", {}, options);
    f(actual);
    return f.calls("()", wanted).length === 1;
  }
  /** Whether a value matches its like, and one that is made from something else. */
  const bothWays = (make, options) => () => [1, 2].map((n) => matches(make(n), make(1), options));

  class Id {
    #n;
    constructor(n) {
      this.#n = n;
    }
    get n() {
      return this.#n; // Only this, and (this) is a comment.
    }
  }
  class Money extends Id {
    currency = "EUR";
    #cents;
    constructor(cents) {
      super(0);
      this.#cents = cents;
    }
    add(cents) {
      this.#cents += cents;
      return this;
    }
    toString() {
      return `${this.#cents} ${this.currency}`;
    }
  }
  class Email {
    #text;
    constructor(text) {
      this.#text = text;
      Object.freeze(this);
    }
    get text() {
      return this.#text;
    }
  }
  class User {
    #age;
    constructor(id, name, age = 30) {
      [this.id, this.name, this.#age] = [id, name, age];
    }
    get age() {
      return this.#age;
    }
    get label() {
      return `${this.id.toFixed()} ${this.name} ${this.#age}`;
    }
    get title() {
      return `${this.id} ${this.name}`;
    }
  }
  class Ticket {
    kind = "ticket";
    #count = 0;
    #twin;
    get next() {
      return ++this.#count;
    }
    get twin() {
      return this.#twin ??= new Ticket();
    }
  }
  class Stack {
    #items = [];
    get size() {
      return this.#items.length;
    }
  }
  const [DEFAULT_USER, promise] = ["ada", new Promise(() => {})];

  return {
    "a private field counts": [bothWays((n) => new Id(n)), [true, false]],
    "so does one that toString shows": [bothWays((n) => new Money(n)), [true, false]],
    "and one of a frozen instance": [bothWays((n) => new Email(n)), [true, false]],
    "and one of a copied argument": [
      bothWays((n) => new User(1, "ada", n), { copyArgs: true }),
      [true, false],
    ],
    "a copied argument keeps the state that it had": [() => {
      const [pay, price] = [Dingus("pay", {}, { copyArgs: true }), new Money(1)];
      pay(price);
      price.add(1);
      return [1, 2].map((cents) => pay.calls("()", new Money(cents)).length);
    }, [1, 0]],
    "a matcher in an instance spoils no getter": [
      () =>
        [[DontCare, "ada"], [1, "ada", DontCare], [DontCare, "ada", 31], [DontCare, "bob"]]
          .map((args) => matches(new User(...args), new User(1, "ada"))),
      [true, true, false, false],
    ],
    "a getter that changes its object is not run": [() => {
      const ticket = new Ticket();
      return [
        matches(new Ticket(), ticket),
        matches(ticket, ticket, { copyArgs: true }),
        ticket.next,
      ];
    }, [true, true, 1]],
    "state that is out of sight matches no other": [() => matches(new Stack(), new Stack()), false],
    "a class is constructed": [() => Dingus({ sideEffect: Id })(3).n, 3],
    "another DEFAULT leaves a promise alone": [
      () =>
        [() => DEFAULT_USER && promise, () => JSON.DEFAULT || promise]
          .map((sideEffect) => Dingus({ sideEffect })() === promise),
      [true, true],
    ],
    "ours falls back": [
      () =>
        Promise.all(
          [async () => await Dingus.DEFAULT, () => Promise.resolve().then(() => Dingus.DEFAULT)]
            .map((sideEffect) => Dingus({ sideEffect, returnValue: 1 })()),
        ),
      [1, 1],
    ],
  };
}
