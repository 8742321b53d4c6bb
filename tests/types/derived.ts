// Programs that work their types out from ours, and so break when an overload is added or moved.
// Each line stands alone, since a release is held only to the lines that it compiled.
import { Dingus, DontCare, isolate, like, patch, returner } from "../../mod.ts";

interface Repo {
  port: number;
  find(id: number): Promise<string>;
  query(sql: string, ...values: (string | undefined)[]): void;
  save(row?: { id: number }, force?: boolean): void;
}
type P<F extends (...args: never) => unknown> = Parameters<F>;
type R<F extends (...args: never) => unknown> = ReturnType<F>;
declare const real: Repo;
const repo = Dingus<Repo>();

// Helpers that pass their arguments on.
export const a1 = (overrides?: P<typeof Dingus<Repo>>[1]) => Dingus<Repo>("repo", overrides);
export const a2 = (...args: P<typeof Dingus<Repo>>) => Dingus<Repo>(...args);
export const a3 = (...args: P<typeof DontCare.where>) => DontCare.where(...args);
export const a4 = (...args: P<typeof DontCare.having>) => DontCare.having(...args);
export const a5 = (...args: P<typeof DontCare.same>) => DontCare.same(...args);
export const a6 = (...args: P<typeof Dingus.reset>) => Dingus.reset(...args);
export const a7 = (...args: P<typeof Dingus.verify>) => Dingus.verify(...args);
export const a8 = (...args: P<typeof Dingus.spec>) => Dingus.spec(...args);
export const a9 = (...args: P<typeof Dingus.wrap>) => Dingus.wrap(...args);
export const b1 = (...args: P<typeof Dingus.open>) => Dingus.open(...args);
export const b2 = (...args: P<typeof Dingus.waitFor>) => Dingus.waitFor(...args);
export const b3 = (...args: P<typeof Dingus.history>) => Dingus.history(...args);
export const b4 = (...args: P<typeof like<Repo>>) => like<Repo>(...args);
export const b5 = (...args: P<typeof patch>) => patch(...args);
export const b6 = (...args: P<typeof patch.module>) => patch.module(...args);
export const b7 = (...args: P<typeof patch.dict>) => patch.dict(...args);
export const b8 = (...args: P<typeof isolate.module>) => isolate.module(...args);
export const b9 = (...args: P<typeof repo.find.assertCall>) => repo.find.assertCall(...args);
export const c1 = (...args: P<typeof returner.throws>) => returner.throws(...args);
export const c2 = (members: P<typeof Dingus.configure<typeof repo>>[1]) =>
  Dingus.configure(repo, members);

// Values of those types.
export const d1: P<typeof DontCare.where> = [() => true, "a label"];
export const d2: P<typeof DontCare.where>[1] = "a label";
export const d3: P<typeof Dingus<Repo>>[1] = { port: 1, find__returns: "ada" };
export const d4: P<typeof Dingus<Repo>>[2] = { copyArgs: true };
export const d5: P<typeof like>[2] = { partial: true };
export const d6: P<typeof Dingus.waitFor>[1] = { timeout: 1 };
export const d7: P<typeof patch.module>[2] = { deep: true };
export const d8: P<typeof Dingus.wrap>[1] = { name: "a" };
export const d9: P<typeof Dingus.open>[1] = { api: "node" };

// Results.
export const e1: R<typeof Dingus<Repo>> = repo;
export const e2: Repo = repo as R<typeof Dingus<Repo>>;
export const e3: R<typeof Dingus.history> = Dingus.history(repo);
export const e4: R<typeof Dingus.answer<typeof repo.find>> = Dingus.when(repo.find, 1);
export const e5: R<typeof repo.find.assertCall>["args"] = [1];
export const e6: R<typeof DontCare.where<number>> = DontCare.same(1);
export const e7: R<typeof Dingus.many<Repo>> = [repo];
export const e8: R<typeof patch.spy> = patch.spy("JSON.parse");
export const e9: R<typeof returner> = returner(1);

// A returner in a place that takes more than functions.
export const f1: Record<string, string | number | object> = { load: returner(1) };
export const f2: Record<string, unknown> = { load: returner(1), save: returner.resolves(1) };
export const f3: { load?: string | (() => number) } = { load: returner(1) };
export const f4: (boolean | object)[] = [returner.runs(() => 1), returner.resolves("a")];
export const f5: Partial<Repo> = { find: returner.resolves("ada") };
export const f6: object = returner("a");

// Arguments that may be `undefined`, before `DontCare.rest`.
repo.query.assertCall("a", undefined, DontCare.rest);
repo.query.assertCall("a", "b", DontCare, DontCare.rest);
repo.save.assertCall(undefined, DontCare.rest);
Dingus.when(repo.query, "a", undefined, DontCare.rest).returns();

// Callbacks that take their parameters' types from the place.
Dingus.answer(repo.find).runs((id) => id.toFixed());
repo.find.sideEffect = (id) => id.toFixed();
patch(real, "find", (id) => Promise.resolve(id.toFixed()));
patch(real, "find", returner.runs((id) => id.toFixed()));
Dingus<Repo>({ find: (id) => Promise.resolve(id.toFixed()) });
like(repo, (repo) => repo.find(DontCare.where((id) => id.toFixed() === "1")));
