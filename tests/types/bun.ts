import { expect, it } from "bun:test";
import { Dingus, DontCare, patch } from "../../mod.ts";
import { type Database, is } from "./fixtures.ts";

const bun = Dingus<typeof Bun>("Bun");
is<typeof Bun>()(bun);
bun.file.assertCall("path");
bun.calls("spawn", DontCare.rest);
patch(Bun, "file", Dingus.open("data"));
// @ts-expect-error: a wrong argument
bun.sleep.assertCall("long");

expect.extend(Dingus.matchers);
expect(Dingus<Database>().insert).toHaveBeenCalledWith("users", DontCare);
Dingus<Database>().insert.assertCall(expect.any(String), expect.objectContaining({ id: 1 }));
it("takes a wrapped test", patch("fetch")(async (fetch) => await fetch()));
