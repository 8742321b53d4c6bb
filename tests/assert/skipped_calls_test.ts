// @ts-nocheck: these tests act on any values.
import { assertEquals, assertFalse, describe, it } from "../../deps.ts";
import { Dingus } from "../../mod.ts";
import { failure } from "../support/failure.ts";

describe("a member that was not called", () => {
  it("is not taken for that of another rule's result", () => {
    const db = Dingus("db");
    const [users, orders] = ["users", "orders"].map((t) => Dingus.when(db.table, t).returnValue);
    db.table("users").drop();
    orders.drop.assertNotCalled();
    assertEquals([orders.drop.called, orders.calls("drop").length], [false, 0]);
    failure(() => users.drop.assertNotCalled());
    failure(() => db.table.drop.assertNotCalled());
  });

  it("is not taken for an instance's", () => {
    const { User } = Dingus("models");
    new User().deleteOne();
    User.deleteOne.assertNotCalled();
    assertFalse(User.deleteOne.called);
  });

  it("is not hidden by a listener that the code assigns", () => {
    const socket = Dingus("socket", {}, { callable: false });
    socket.onclose = () => {};
    socket.assertNotCalled();
  });
});

describe("a callable collaborator with members", () => {
  it("is taken as meant where a spec has that member", () => {
    const knex = Dingus.spec(Object.assign(() => {}, { raw() {} }));
    knex("users").raw("now()");
    knex.raw.assertNotCalled();
    knex.returnValue.raw.assertCalledOnce();
  });
});
