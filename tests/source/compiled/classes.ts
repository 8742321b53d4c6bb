// Classes whose instances are matched by what their source shows, each with values to compare.
// deno-lint-ignore-file no-explicit-any

class Money {
  #cents: number;
  constructor(cents: number) {
    this.#cents = cents;
  }
  get cents(): number {
    return this.#cents;
  }
}
class Price extends Money {
  currency = "EUR";
}
class Glob {
  #extension: string;
  constructor(extension: string) {
    this.#extension = extension;
  }
  toString(): string {
    return "src/*" + this.#extension + "*/x";
  }
  kind = "glob";
}
class Secret {
  #text: string;
  constructor(text: string) {
    this.#text = text;
  }
  is(text: string): boolean {
    return text === this.#text;
  }
}
class Clamped {
  #n: number;
  constructor(n: number) {
    this.#n = this.#clamp(n);
  }
  #clamp(n: number): number {
    return n > 5 ? 5 : n;
  }
  get n(): number {
    return this.#n;
  }
}
class Ticker {
  #ticks: number;
  name = "ticker";
  constructor(ticks: number) {
    this.#ticks = ticks;
  }
  get next(): number {
    return this.#ticks++;
  }
}
class Tags {
  names: Set<number>;
  sorted = false;
  constructor(first: number) {
    this.names = new Set([first, 3 - first]);
  }
  toString(): string {
    return [...this.names].join() + " // this.#names";
  }
}
class Empty {
  static of(): Empty {
    return new Empty();
  }
}
const registry = new WeakMap<object, number>();
class Outside {
  constructor(n: number) {
    registry.set(this, n);
  }
  get n(): number | undefined {
    return registry.get(this);
  }
}

export const MAKERS: Record<string, (n: number) => any> = {
  Money: (n) => new Money(n),
  Price: (n) => new Price(n),
  Glob: (n) => new Glob(`.${n}`),
  Secret: (n) => new Secret(`${n}`),
  Clamped: (n) => new Clamped(n),
  Ticker: (n) => new Ticker(n),
  Tags: (n) => new Tags(n),
  Empty: () => Empty.of(),
  Outside: (n) => new Outside(n),
};
