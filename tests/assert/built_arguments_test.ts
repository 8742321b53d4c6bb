// @ts-nocheck: these tests act on any values.
import { assert, describe, it } from "../../deps.ts";
import { Dingus, like } from "../../mod.ts";
import { failure } from "../support/failure.ts";

describe("an argument that the test builds", () => {
  it("matches what the code built before a reset, and nothing else", () => {
    const [sdk, upload] = Dingus.many(2);
    const client = new sdk.Client("eu");
    for (let test = 0; test < 3; test++) {
      Dingus.reset(sdk);
      upload(client);
      upload.assertCall(new sdk.Client("eu"));
      failure(() => upload.assertCall(new sdk.Client("us")));
    }
  });

  it("matches a result that the test itself handed to the code", () => {
    const [pool, run] = Dingus.many(2);
    run(pool.connect.returnValue);
    run.assertCall(pool.connect("main"));
    assert(like(run, (run) => run(pool.connect("main"))));
  });
});
