// @ts-nocheck: these tests compare any values.

import { assertEquals, assertStringIncludes, describe, it } from "../../deps.ts";
import { Dingus } from "../../mod.ts";
import { failure } from "../support/failure.ts";

function calledWith(value) {
  const f = Dingus("f");
  f(value);
  return f;
}

describe("a platform's value", () => {
  const values = [
    [new Request("http://localhost/a", { method: "PUT" }), '"PUT" "http://localhost/a"', "Request"],
    [new Response(null, { status: 404 }), "404", "Response"],
    [new FormData(), "", "FormData"],
    ...globalThis.Temporal
      ? [[new Temporal.PlainDate(2020, 1, 2), '"2020-01-02"', "PlainDate"]]
      : [],
  ];

  it("shows more in a message, and the same as ever in a history", () => {
    for (const [value, detail, name] of values) {
      const f = calledWith(value);
      assertStringIncludes(failure(() => f.assertNotCalled()), `f([${name} ${detail}])`);
      assertEquals(String(Dingus.history(f)), `f([${name}])`);
    }
  });
});
