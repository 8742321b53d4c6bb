// Ordinary programs that compiled on a release, and that a change of types could break.
import { Dingus, DontCare, isolate, like, patch, returner } from "../../mod.ts";

interface Repo {
  find(id: number): Promise<string>;
  save(row: { id: number; name: string }, force?: boolean): void;
  on(event: "open", listener: () => void): void;
  on(event: "data", listener: (text: string) => void): void;
  log(level: string, ...parts: number[]): void;
}
declare const real: Repo;
type Fetch = (url: string | URL, init?: { method?: string }) => Promise<string>;

// A predicate takes its type from its own parameter.
Dingus<Fetch>().assertCall("/a", DontCare.where((init) => init?.method === "PUT"));
Dingus<typeof fetch>().assertCall("/a", DontCare.where((init) => init?.method === "PUT"));
Dingus<Fetch>().assertCalledWith(DontCare.where((url) => url.toString() === "/a"), DontCare.rest);
Dingus<Fetch>().assertCall("/a", DontCare.having({ method: "PUT" }));
Dingus.when(Dingus<Fetch>(), "/a", DontCare.where((init) => !init?.method)).returnValue = "a";
Dingus<Repo>().save.assertCall(DontCare, DontCare.where((force) => force === true));
Dingus<Repo>().save.assertCall(DontCare.where((row) => row.id > 1));
Dingus<Repo>().log.assertCall("warn", DontCare.where((part) => part > 1), DontCare.rest);
Dingus<Repo>().calls("save", { id: DontCare.where((id) => id > 1), name: "ada" });
like(Dingus<Fetch>(), (get) => get("/a", DontCare.where((init) => init?.method === "PUT")));

// Helpers that are generic.
export const unused = <T extends Repo>(repo: Dingus<T>) => repo.find.assertNotCalled();
export const count = <T extends Repo>(repo: Dingus<T>): number => repo.save.callCount;
export const make = <T>(name: string): Dingus<T> => Dingus<T>(name);
export const asReal = <T extends Repo>(repo: Dingus<T>): Repo => repo;
export const clear = <T extends Repo>(repo: Dingus<T>) => Dingus.reset(repo);
export const spyOn = <T extends object>(thing: T): Dingus<T> => Dingus.wrap(thing);
export const fake = <T extends object>(thing: T): Dingus<T> => Dingus.spec(thing);
export const instanceOf = <C extends new () => object>(type: C): Dingus<InstanceType<C>> =>
  Dingus.spec(type, { instance: true });
export const stub = <F extends () => void>(): F => returner<F>();
export const stubAsync = <F extends () => Promise<void>>(): F => returner.resolves<F>();
export const inferred = <F extends () => void>(): F => returner();
export const replace = <T extends object>(target: T) => patch.dict(target, {}).stop();

// A returner that is made before its place is known fits any place.
const fakeFetch = returner.runs((url: string) => Promise.resolve(new Response(url)));
patch(globalThis, "fetch", fakeFetch);
returner.runs(() => 1)("an argument that it ignores");

// Functions that are handed to others.
const isPositive = (n: number) => n > 0;
[isPositive].map(DontCare.where);
[{ id: 1 }].map(DontCare.having);
[Dingus<Repo>()].forEach(Dingus.reset);
new Set([Dingus<Repo>()]).forEach(Dingus.reset);
[Dingus<Repo>()].map(Dingus.history);
[Dingus<Repo>()].map(Dingus.copy)[0]?.find.assertCall(1);
[1, 2].map(returner);
[new Error()].map(returner.throws);

// Types that are worked out from the exports.
export const presets: Parameters<typeof Dingus<Repo>>[0] = { find__returns: "ada" };
export const options: Parameters<typeof Dingus<Repo>>[1] = { copyArgs: true };
export const predicate: Parameters<typeof DontCare.where<number>> = [isPositive];
export let handle: ReturnType<typeof patch> = patch("console.log");
handle = patch(console, "log");
export const loaded: Awaited<ReturnType<typeof isolate.module>> = await isolate.module("a");
export const specOptions: Parameters<typeof Dingus.spec>[1] = { sealed: true };
export const handles: { stop(): void }[] = [patch(real, "find"), patch.spy(real, "save")];

// With no place to take types from, `returner.runs` takes any code, and needs no annotations.
export function untypedCode<T>(
  loose: unknown,
  maybe: (() => void) | undefined,
  generic: T,
): unknown[] {
  const made = returner.runs((name) => name);
  Dingus("d", {
    f: returner.runs(function (name) {
      return [this, name];
    }),
  });
  const others = {
    a: returner.runs(loose),
    b: returner.runs(maybe),
    c: returner.runs(generic),
    d: returner.runs(Map),
  };
  return [made.calls, others];
}
