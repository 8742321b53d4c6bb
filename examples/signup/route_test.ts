import { assertEquals, describe, it } from "../../deps.ts";
import { Dingus, DontCare, patch } from "../../mod.ts";

type Imports = { "./db.ts": typeof import("./db.ts"); "./mailer.ts": typeof import("./mailer.ts") };

// The route imports the service, and only the service imports these two.
const load = () =>
  patch.module<typeof import("./route.ts"), Imports>(
    import.meta.resolve("./route.ts"),
    { "./db.ts": Dingus.DEFAULT, "./mailer.ts": Dingus.DEFAULT },
    { deep: true },
  );
const post = (body: string) => new Request("http://localhost/signup", { method: "POST", body });

describe("the signup route", () => {
  it("welcomes a new user", async () => {
    using app = await load();
    Dingus.answer(app.imports["./db.ts"].addUser).returns(true);

    const response = await app.module.handle(post("ada@example.com"));

    assertEquals(response.status, 201);
    app.imports["./mailer.ts"].send.assertCalledOnceWith("ada@example.com", DontCare);
  });

  it("answers 409 for a known address, and sends nothing", async () => {
    using app = await load();
    Dingus.answer(app.imports["./db.ts"].addUser).returns(false);

    const response = await app.module.handle(post("ada@example.com"));

    assertEquals(response.status, 409);
    app.imports["./mailer.ts"].assertNotCalled();
  });
});
