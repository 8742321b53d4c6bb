import { assertEquals, assertRejects, describe, it } from "../deps.ts";
import { DontCare, patch, returner } from "../mod.ts";
import { temperature } from "./weather.ts";

describe("temperature", () => {
  it("asks the server for the city", async () => {
    using fetch = patch("fetch", returner.resolves(Response.json({ celsius: 21 })));

    assertEquals(await temperature("http://localhost", "São Paulo"), 21);

    fetch.value.assertCalledOnceWith("http://localhost/weather?city=S%C3%A3o+Paulo", DontCare);
  });

  it(
    "gives up after a second server error",
    patch("fetch")(async (fetch) => {
      fetch.returnValue = new Response(null, { status: 503 });

      await assertRejects(() => temperature("http://localhost", "Oslo"), Error, "status 503");

      assertEquals(fetch.callCount, 2);
    }),
  );
});
