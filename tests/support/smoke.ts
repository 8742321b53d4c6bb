/** A script that uses the core through `specifier`, in any runtime, and throws if that is wrong. */
export const smoke = (specifier: string): string => `
  import { Dingus, DontCare, isolate, like, patch, returner } from "${specifier}";
  const db = Dingus("db", { count: returner.resolves(2) });
  for (const row of await db.find(await db.count())) row.save(new Map([[1, new Date(0)]]));
  const clock = { now: () => 1, zone: () => "UTC" };
  const [now, others] = [patch(Date, "now", returner(5)), isolate(clock, "now")];
  db.log(Date.now(), clock.zone());
  patch.stopAll();
  now.value.assertCalledOnceWith();
  like.assert(db, (db) => db.log(5, others.value.zone.returnValue), { partial: true });
  db.find.returnValue[0].save.assertCall(new Map([[DontCare, new Date(0)]]));
  let failure = "";
  try {
    db.find.assertCall(3);
  } catch (error) {
    failure = String(error);
  }
  if (!failure.includes("wanted 3, got 2") || clock.zone() !== "UTC") throw new Error(failure);
`;
