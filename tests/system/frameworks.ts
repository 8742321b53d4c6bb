// @ts-nocheck: tests need no types.
import "reflect-metadata";
import { builtinModules } from "node:module";
import { DeleteObjectCommand, PutObjectCommand, S3Client } from "@aws-sdk/client-s3";
import { Test } from "@nestjs/testing";
import FakeTimers from "@sinonjs/fake-timers";
import { buildSync } from "esbuild";
import { expect } from "expect";
import { Window } from "happy-dom";
import { JSDOM } from "jsdom";
import { act, createElement, memo } from "react";
import { renderToString } from "react-dom/server";
import { firstValueFrom, of } from "rxjs";
import {
  assertEquals,
  assertMatch,
  assertStrictEquals,
  assertThrows,
  describe,
  it,
} from "../../deps.ts";
import { Dingus, DontCare, patch, returner } from "../../mod.ts";
import { failure } from "../support/failure.ts";
import { hostValueTests } from "../support/host_values.js";
import { withPrisma } from "../support/prisma.ts";
import { output, vendored } from "../support/run.ts";

class Mailer {
  send() {}
}

expect.extend(Dingus.matchers);
for (
  const [name, window] of Object.entries({ jsdom: new JSDOM().window, "happy-dom": new Window() })
) {
  describe(`the values of ${name}`, () => hostValueTests({ it, expect, window, Dingus }));
}

describe("React", () => {
  it("has elements that match by type, key and props, whoever made them", () => {
    const Icon = () => null, icon = (props) => createElement(Icon, { key: "a", size: 1, ...props });
    for (const copyArgs of [false, true]) {
      const Child = Dingus("Child", { returnValue: null }, { copyArgs });
      renderToString(createElement(() => createElement(Child, { icon: icon() })));
      const matching = (wanted) => Child.calls("()", { icon: wanted }, DontCare.rest).length;
      const wanted = [
        icon(),
        icon({ size: DontCare }),
        icon({ size: 2 }),
        icon({ key: "b" }),
        createElement("i", { key: "a", size: 1 }),
      ];
      assertEquals(wanted.map(matching), [1, 1, 0, 0, 0]);
      expect(Child).toHaveBeenCalledWith({ icon: icon() }, DontCare.rest);
      assertMatch(
        failure(() => Child.assertCall({ icon: icon({ size: 2 }) }, DontCare.rest)),
        /size: 2[^]*size: 1/,
      );
    }
  });

  const children = () => [returner("stub"), Dingus({ sideEffect: ({ name }) => name })];

  it("renders the answer of a component on the server", () => {
    for (const Child of children()) {
      assertEquals(renderToString(createElement(memo(Child), { name: "stub" })), "stub");
      Child.assertCall({ name: "stub" }, DontCare.rest);
    }
  });

  it("and in a document, with no warning", async () => {
    const { window } = new JSDOM();
    const globals = { window, document: window.document, IS_REACT_ACT_ENVIRONMENT: true };
    using _globals = patch.multiple(globalThis, globals, { create: true });
    using error = patch(console, "error");
    const { createRoot } = await import("react-dom/client");
    for (const Child of children()) {
      const box = window.document.createElement("div");
      await act(() => createRoot(box).render(createElement(Child, { name: "stub" })));
      assertEquals(box.textContent, "stub");
    }
    error.value.assertNotCalled();
  });
});

describe("Nest", () => {
  it("starts and stops with a spec or a plain dingus as a value", async () => {
    for (const useValue of [Dingus.spec(Mailer, { instance: true }), Dingus()]) {
      const providers = [{ provide: Mailer, useValue }];
      const app = await (await Test.createTestingModule({ providers }).compile()).init();
      app.get(Mailer).send("ada");
      await app.close();
      useValue.send.assertCalledOnceWith("ada");
    }
  });
});

describe("RxJS", () => {
  it("emits a spec, and a dingus that lacks schedule", async () => {
    for (
      const double of [Dingus.spec(Mailer, { instance: true }), Dingus({ schedule: undefined })]
    ) {
      assertStrictEquals(await firstValueFrom(of(double)), double);
    }
  });

  it("calls a dingus that is given as next", () => {
    const next = Dingus();
    of(1).subscribe({ next });
    next.assertCalledOnceWith(1);
  });
});

describe("a Storage", () => {
  it("of jsdom refuses a patch, keeps its items, and takes one on its prototype", () => {
    const { localStorage, Storage } = new JSDOM("", { url: "http://localhost/" }).window;
    localStorage.setItem("getItem", "kept");
    for (const key of ["setItem", "getItem"]) {
      assertThrows(() => patch(localStorage, key), TypeError, "Patch Storage.prototype");
    }
    assertEquals([localStorage.length, localStorage.getItem("getItem")], [1, "kept"]);
    using setItem = patch.spy(Storage.prototype, "setItem");
    localStorage.setItem("a", "1");
    setItem.value.assertCalledOnceWith("a", "1");
    assertEquals(localStorage.a, "1");
  });

  it("of happy-dom takes a patch, and comes back", async () => {
    const window = new Window();
    const { localStorage } = window;
    {
      using setItem = patch(localStorage, "setItem");
      localStorage.setItem("a", "1");
      setItem.value.assertCalledOnceWith("a", "1");
    }
    localStorage.setItem("b", "2");
    assertEquals(Object.keys(localStorage), ["b"]);
    await window.happyDOM.close();
  });
});

describe("fake timers", () => {
  it("and a patch of the clock each come off", () => {
    const [clock, real] = [FakeTimers.install({ now: 5, toFake: ["Date"] }), []];
    {
      using _now = patch(Date, "now", returner(7));
      real.push(Date.now());
    }
    real.push(Date.now());
    clock.uninstall();
    assertEquals([...real, Date.now() > 7], [7, 5, true]);
  });
});

describe("an AWS client", () => {
  it("tells its real commands apart, by class and by input", async () => {
    const client = new S3Client({ region: "test" });
    using send = patch(client, "send");
    await client.send(new DeleteObjectCommand({ Bucket: "b", Key: "all" }));
    const command = (Made, Key) =>
      DontCare.having({ constructor: Made, input: { Bucket: "b", Key } });
    send.value.assertCall(command(DeleteObjectCommand, "all"));
    failure(() => send.value.assertCall(command(DeleteObjectCommand, "one")));
    failure(() => send.value.assertCall(command(PutObjectCommand, "all")));
    failure(() => send.value.assertCall(new DeleteObjectCommand({ Bucket: "b", Key: "one" })));
  });

  it("and those of a spec of the whole package", async () => {
    const sdk = Dingus.spec(await import("@aws-sdk/client-s3"));
    const client = new sdk.S3Client({});
    await client.send(new sdk.DeleteObjectCommand({ Key: "all" }));
    client.send.assertCall(new sdk.DeleteObjectCommand({ Key: "all" }));
    failure(() => client.send.assertCall(new sdk.DeleteObjectCommand({ Key: "one" })));
  });
});

describe("a Prisma client", () => {
  it("has a model's method patched, spied on and put back", async () => {
    using files = await withPrisma({
      "main.ts": `import { PrismaClient } from "./prisma/client.ts";
        import { Dingus, patch, returner } from "./mod.ts";
        const client = new PrismaClient({ adapter: Dingus({ provider: "sqlite" }) });
        const fake = patch(client.user, "findMany", returner.resolves("fake"));
        const faked = await client.user.findMany();
        fake.stop();
        const spy = patch.spy(client.user, "findMany");
        const spied = client.user.findMany({ take: 1 });
        spy.stop();
        spy.value.assertCalledOnceWith({ take: 1 });
        patch(client, "user").stop();
        console.log(faked, String(spied), String(client.user.findMany()));`,
    });
    const promise = "[object PrismaPromise]";
    assertEquals(await output("node24 main.ts", files.path), `fake ${promise} ${promise}\n`);
  });
});

describe("a sloppy bundle from esbuild", () => {
  it("lists a dingus's keys, and keeps this as it was", async () => {
    using files = vendored({
      "main.ts": `import { Dingus } from "./mod.ts"; const d = Dingus(); d.f; d();
        console.log(JSON.stringify([Object.keys(d), typeof d.calls[0].thisValue]));`,
    });
    const [main, outfile] = [`${files.path}/main.ts`, `${files.path}/out.cjs`];
    buildSync({ entryPoints: [main], bundle: true, outfile });
    assertEquals(await output("node24 out.cjs", files.path), '[["f"],"undefined"]\n');
  });
});

describe("each built-in module, given as an object,", () => {
  const odd = /^(_|node:)|^(punycode|sys|repl|wasi|trace_events)$/;
  const names = builtinModules.filter((name) => !odd.test(name));
  const main = `import { patch } from "./mod.ts";
    for (const name of ${JSON.stringify(names)}) {
      const all = await import(name);
      const { default: real } = all;
      const key = Object.keys(real).find((key) =>
        key in all && Object.getOwnPropertyDescriptor(real, key).writable
      );
      if (!key) continue;
      const p = patch(real, key);
      const reached = all[key] === p.value;
      p.stop();
      if (!reached || all[key] === p.value) console.log("missed", name);
    }
    console.log("done");`;

  for (const command of ["node24 --no-warnings", "bun run"]) {
    it(`has its named imports patched under ${command}`, async () => {
      using files = vendored({ "main.ts": main });
      assertMatch(await output(`${command} main.ts`, files.path), /^done\n$/);
    });
  }
});
