// @ts-nocheck: these tests misuse the library on purpose.
import { createRequire } from "node:module";
import { assertMatch, describe, it } from "../../deps.ts";
import { Dingus, DontCare } from "../../mod.ts";
import { failure } from "../support/failure.ts";
import { runtime } from "../support/project.ts";

const require = createRequire(import.meta.url);

describe("a real command of the AWS SDK", () => {
  it("fails on its closures, with the way round", () => {
    const { GetObjectCommand, PutObjectCommand } = require("@aws-sdk/client-s3");
    const [send, input] = [Dingus("send"), { Bucket: "b", Key: "k" }];
    send(new GetObjectCommand(input));
    assertMatch(
      failure(() => send.assertCall(new GetObjectCommand(input))),
      /DontCare\.having\(\{ constructor: GetObjectCommand, input \}\)/,
    );
    send.assertCall(DontCare.having({ constructor: GetObjectCommand, input }));
    send.assertNotCalledWith(DontCare.having({ constructor: PutObjectCommand, input }));
  });
});

// Bun can't run jsdom's scripts.
if (runtime !== "bun") {
  describe("an event of jsdom's", () => {
    it("matches one with the same key, and no other", () => {
      const { KeyboardEvent } = new (require("jsdom").JSDOM)().window, press = Dingus("press");
      press(new KeyboardEvent("keydown", { key: "a", bubbles: true }));
      press.assertCall(new KeyboardEvent("keydown", { key: "a" }));
      assertMatch(
        failure(() => press.assertCall(new KeyboardEvent("keydown", { key: "b" }))),
        /key.*"b"/,
      );
      press.assertNotCalledWith(new KeyboardEvent("keyup", { key: "a" }));
    });
  });
}
