/// <reference lib="deno.unstable" />
import { Dingus, DontCare, patch } from "../../mod.ts";
import { is } from "./fixtures.ts";

const deno = Dingus<typeof Deno>("Deno");
is<typeof Deno>()(deno);
deno.readTextFile.returnValue = "text";
deno.env.get.assertCall("HOME");
deno.open.returnValue.close.assertCall();
deno.calls("serve", DontCare.rest);
patch(Deno, "open", Dingus.open("data"));
// @ts-expect-error: a wrong result
deno.readTextFile.returnValue = 1;
// @ts-expect-error: no such key
patch(Deno, "opne");

const kv = Dingus<Deno.Kv>("kv");
kv.list.returnValue[Symbol.asyncIterator].returnValue = [{ key: ["a"], value: 1 }];
Dingus.answer(kv.list).returns([{ key: ["a"], value: 1, versionstamp: "1" }]);
Dingus.answer(kv.get).resolves({ key: ["a"], value: 1, versionstamp: "1" });
// @ts-expect-error: an entry is no number
Dingus.answer(kv.list).returns([1]);
