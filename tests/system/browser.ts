// @ts-nocheck: tests need no types.
import { once } from "node:events";
import { existsSync, readFileSync } from "node:fs";
import { createServer } from "node:http";
import { stripTypeScriptTypes } from "node:module";
import { delimiter, join } from "node:path";
import { chromium } from "playwright-core";
import { assertEquals, assertMatch, describe, it } from "../../deps.ts";
import { library, root } from "../support/run.ts";
import { smoke } from "../support/smoke.ts";

const executablePath = process.env.CHROMIUM ?? process.env.PATH.split(delimiter)
  .flatMap((folder) =>
    ["chromium", "chromium-browser", "google-chrome"].map((n) => join(folder, n))
  )
  .find(existsSync);

const PAGES = {
  "/": "<button></button>",
  "/mod.js": stripTypeScriptTypes(library),
  "/host_values.js": readFileSync(`${root}tests/support/host_values.js`, "utf8"),
  "/main.js": `${smoke("./mod.js")}
    import { hostValueTests } from "./host_values.js";
    const listener = Dingus("listener");
    const button = document.querySelector("button");
    button.addEventListener("click", listener);
    button.click();
    listener.assertCalledOnceWith(DontCare.having({ type: "click", target: button }));
    const real = fetch;
    {
      using p = patch("fetch");
      using file = Dingus("file");
      await (await fetch("/data")).json();
      p.value.returnValue.json.assertCall();
    }
    hostValueTests({ it: (_, test) => test(), window, Dingus });
    const element = Dingus.spec(HTMLElement, { instance: true });
    export const seen = [fetch === real, element instanceof Element, String(element.focus)];
    export const refusal = await isolate.module(import.meta.url).catch((error) => error.message);`,
};

describe("in headless Chromium", () => {
  const options = { skip: !executablePath && "Chromium is not on the PATH, nor named by CHROMIUM" };

  it("the core works, and loading a module is refused", options, async () => {
    const server = createServer(({ url }, response) => {
      response.setHeader("content-type", url === "/" ? "text/html" : "text/javascript");
      response.end(PAGES[url]);
    }).listen(0, "127.0.0.1").unref();
    await once(server, "listening");
    const quiet = "background-networking component-update sync quic".split(" ");
    const args = ["--no-first-run", ...quiet.map((name) => `--disable-${name}`)];
    await using browser = await chromium.launch({ executablePath, args });
    const page = await browser.newPage();
    await page.goto(`http://127.0.0.1:${server.address().port}/`);
    const { seen, refusal } = await page.evaluate("import('/main.js').then((m) => ({ ...m }))");
    assertEquals(seen, [true, true, "<Dingus HTMLElement.focus>"]);
    assertMatch(refusal, /this runtime has no module hooks/);
  });
});
