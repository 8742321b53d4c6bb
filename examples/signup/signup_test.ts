import { assertRejects, describe, it } from "../../deps.ts";
import { Dingus, DontCare, isolate, patch, returner } from "../../mod.ts";
import { AlreadySignedUp } from "./errors.ts";

type Signup = typeof import("./signup.ts");
const url = import.meta.resolve("./signup.ts");

describe("signUp", () => {
  it("stores the user and sends a welcome", async () => {
    using loaded = await isolate.module<Signup>(url);

    await loaded.module.signUp("ada@example.com");

    loaded.imports["./db.ts"].addUser.assertCalledOnceWith("ada@example.com");
    loaded.imports["./mailer.ts"].send.assertCalledOnceWith("ada@example.com", DontCare);
  });

  it("refuses a known address, and sends nothing", async () => {
    using loaded = await patch.module<Signup>(url, {
      "./db.ts": { addUser: returner(false) },
      "./mailer.ts": Dingus.DEFAULT,
    });

    await assertRejects(() => loaded.module.signUp("ada@example.com"), AlreadySignedUp);

    loaded.imports["./mailer.ts"].send.assertNotCalled();
  });
});
