// @ts-nocheck: these tests misuse the library on purpose.
import { assertFalse, describe, it } from "../../deps.ts";
import { Dingus, DontCare, like, returner } from "../../mod.ts";

const { answer } = Dingus;

describe("like's function", () => {
  it("checks nothing by a call of another double, and records nothing", () => {
    const [db, mail] = [Dingus("db"), Dingus("mail")];
    db.save(1);
    like.assert(db, (db) => [db.save(1), mail.send("ada")]);
    mail.send.assertNotCalled();
  });

  it("may use another double for an argument or an answer, which is not the code's call", () => {
    const [db, sdk, ids] = [Dingus("db"), Dingus("sdk"), Dingus("ids", { next: returner(1) })];
    db.save(ids.next(), { key: sdk.key(2).id }, `${sdk.name()}`);
    like.assert(db, (db) => db.save(ids.next(), { key: sdk.key(2).id }, `${sdk.name()}`));
    for (const used of [ids.next, sdk.key, sdk.name]) used.assertCalledOnce();
    assertFalse(like(db, (db) => db.save(1, { key: sdk.key(3).id }, DontCare)));
    like.assert(db, (db) => [Dingus("spare").info(), db.save(DontCare.rest)]);
  });

  it("follows a method that gives its own object", () => {
    const res = Dingus("res");
    answer(res.status).runs(function () {
      return this;
    });
    res.status(404).json(1);
    like.assert(res, (res) => res.status(404).json(1));
    assertFalse(like(res, (res) => res.status(404).json(2)));
  });
});
