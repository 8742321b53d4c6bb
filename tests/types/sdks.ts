// Ordinary answers on the real types of SDKs, none of which needs a cast.
import type { SQL } from "bun";
import type OpenAI from "openai";
import type { ChatCompletion } from "openai/resources";
import { Dingus, returner } from "../../mod.ts";
import { expect } from "../std/expect.ts";

const sql = Dingus<SQL>("sql");
Dingus.answer(sql).once.resolves([{ id: 7 }]).rejects(new Error("closed"));
Dingus.answer(sql.unsafe).resolves([{ id: 7 }]);
Dingus.answer(sql.begin).callsBack(sql);
sql.returnValue = [{ id: 7 }];

// @ts-expect-error: where the result's type is fixed, rows won't do
Dingus.answer(sql.close).resolves([{ id: 7 }]);

const openai = Dingus<OpenAI>("openai"), { create } = openai.chat.completions;
async function* chunks() {
  yield { choices: [{ delta: { content: "Hi" } }] };
}
Dingus.answer(create).resolves(chunks());
Dingus.answer(create).runs(chunks);
Dingus.answer(create).resolves([{ choices: [{ delta: { content: "Hi" } }] }]);
Dingus.answer(create).resolves(
  Dingus<ChatCompletion>({ choices: [{ message: { content: "Hi" } }] }),
);
Dingus<OpenAI>({ chat: { completions: { create: returner.resolves(chunks()) } } });
// @ts-expect-error: a chunk's text is no number
Dingus.answer(create).resolves([{ choices: [{ delta: { content: 1 } }] }]);
// @ts-expect-error: no such key
Dingus<ChatCompletion>({ choices: [{ message: { contnet: "Hi" } }] });

const greet = Dingus<(name: string, how: { price: number }) => void>();
greet.assertCall(expect.any(String), expect.objectContaining({ price: expect.closeTo(1) }));
Dingus.when(greet, expect.not.stringContaining("b"), { price: expect.closeTo(1) }).returns();
// @ts-expect-error: a Buffer has an `equals`, but is no matcher
greet.assertCall(Buffer.from("a"), { price: 1 });

// Std's types know no added matcher, until they are told.
declare module "../std/expect.ts" {
  interface Expected {
    toHaveBeenCalledOnce(): void;
  }
}
expect.extend(Dingus.matchers);
expect(greet).toHaveBeenCalledOnce();
