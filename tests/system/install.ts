// @ts-nocheck: tests need no types.
import { once } from "node:events";
import { cpSync, existsSync, readdirSync, readFileSync } from "node:fs";
import { createServer } from "node:http";
import { assertEquals, assertFalse, assertMatch, describe, it } from "../../deps.ts";
import { Dingus, DontCare, isolate, like, patch, returner } from "../../mod.ts";
import { project } from "../support/project.ts";
import { commitAll, library, output, root, run } from "../support/run.ts";
import { smoke } from "../support/smoke.ts";

const LOADS = `const { module } = await isolate.module(new URL("subject.mjs", import.meta.url));
  console.log(String(module.value));`;
const SUBJECT = { "subject.mjs": 'export { value } from "./missing.mjs";' };
const LOADED = /<Dingus \.\/missing\.mjs\.value>/;

describe("mod.ts, copied alone into an empty folder,", () => {
  const copied = (more) => project({ "mod.ts": library, "main.ts": smoke("./mod.ts"), ...more });

  it("is type-checked and run by Deno with no permission, and by Bun", async () => {
    using files = copied();
    await output("deno run --check --no-prompt main.ts", files.path);
    await output("bun run main.ts", files.path);
  });

  it("passes the default deno fmt and deno lint, as does lint.ts", async () => {
    using files = project({ "mod.ts": library, "lint.ts": readFileSync(`${root}lint.ts`, "utf8") });
    for (const command of ["deno fmt --check", "deno lint"]) await output(command, files.path);
  });

  it("imports nothing, and changes no global when loaded", async () => {
    assertFalse(/^import\b/m.test(library));
    using files = copied({
      "main.ts": `const owners = [globalThis, Object.prototype, Function.prototype, Symbol, Error];
        const keys = () => owners.map((owner) => Reflect.ownKeys(owner).map(String)).join();
        const before = keys();
        await import("./mod.ts");
        console.log(keys() === before);`,
    });
    assertEquals(await output("deno run main.ts", files.path), "true\n");
  });

  it("leaves Deno's Node layer asleep, which would cost each test file 20 ms or more", async () => {
    using files = copied({
      "core.ts": smoke("./mod.ts") + `const config = { host: "a", get port() { return 1; } };
        const all = [patch(console, "warn"), patch(config, "host", "b"), patch.spy(Math, "max"),
          patch.property(config, "port"), patch.dict({}, { a: 1 }), patch("fetch")];
        patch.stopAll();
        Dingus.spec(URL, { instance: true }).toJSON(Dingus.wrap(new Map()).findUserByName);
        Dingus.resetAll();
        Dingus.verify(all[0]);
        await Dingus.waitFor(() => all[0].assertCall({ a: 1 }), { timeout: 1 }).catch(String);`,
      "main.ts": `const woken = [];
        for (const name of ["process", "Buffer", "setTimeout", "clearTimeout", "setImmediate"]) {
          const { get } = Object.getOwnPropertyDescriptor(globalThis, name);
          Object.defineProperty(globalThis, name, { get: () => (woken.push(name), get()) });
        }
        await import("./core.ts");
        console.log(woken.join(), process && woken.join());`,
    });
    assertMatch(await output("deno run main.ts", files.path), /^ process/m);
  });

  const strictest = "strict noUncheckedIndexedAccess exactOptionalPropertyTypes noUnusedLocals " +
    "noUnusedParameters noImplicitReturns noImplicitOverride noPropertyAccessFromIndexSignature " +
    "erasableSyntaxOnly verbatimModuleSyntax";
  const settings = {
    "the strictest": Object.fromEntries(strictest.split(" ").map((name) => [name, true])),
    "a loose": { strict: false },
    "a CommonJS": { module: "commonjs" },
  };
  for (const [name, options] of Object.entries(settings)) {
    it(`compiles in ${name} tsc project with no Deno, Bun, Node or DOM types`, async () => {
      const base = { target: "es2022", lib: ["es2022"], types: [], module: "preserve" };
      const compilerOptions = {
        ...base,
        ...options,
        noEmit: true,
        allowImportingTsExtensions: true,
      };
      // CommonJS has no top-level await, which the script uses.
      const script = options.module ? { "main.ts": "" } : {};
      using files = copied({ "tsconfig.json": JSON.stringify({ compilerOptions }), ...script });
      for (const tsc of ["tsc5", "tsc6"]) await output(`${tsc} -p .`, files.path);
      // A compiler passes over the bodies of `mod.ts`, so the project's own is given their source too.
      if (options.strict) cpSync(`${root}src`, `${files.path}/src`, { recursive: true });
      await output("tsc -p .", files.path);
    });
  }
});

describe("mod.ts, by URL,", () => {
  it("is imported by Deno, and loads local modules from there", async () => {
    const server = createServer((_request, response) => {
      response.writeHead(200, { "content-type": "application/typescript" }).end(library);
    }).listen(0, "127.0.0.1");
    await once(server, "listening");
    const host = `127.0.0.1:${server.address().port}`;
    using files = project({ ...SUBJECT, "main.ts": smoke(`http://${host}/mod.ts`) + LOADS });
    const command = `deno run --check --reload --allow-import=${host} --allow-read main.ts`;
    try {
      assertMatch((await run("deno run --no-prompt main.ts", files.path)).output, /--allow-import/);
      assertMatch(await output(command, files.path), LOADED);
    } finally {
      server.close();
    }
  });

  it("needs no --allow-import from raw.githubusercontent.com, as Deno's help says", async () => {
    const help = await output("deno run --help=full", root);
    assertMatch(help, /--allow-import[^\n]*\s+Default value: \S*raw\.githubusercontent\.com/);
  });
});

describe("the package", () => {
  /** A git repository of the checkout's files as they are now, with nothing built or installed. */
  async function repository() {
    const made = project();
    const listed = await output("git ls-files --cached --others --exclude-standard", root);
    for (const file of listed.trim().split("\n").filter((file) => existsSync(root + file))) {
      cpSync(root + file, `${made.path}/${file}`);
    }
    await commitAll(made.path);
    assertFalse(existsSync(`${made.path}/dist`));
    return made;
  }

  /** Packs a fresh clone, and gives the tarball's path. */
  async function packInto({ path }) {
    using source = await repository();
    await output(["npm", "pack", "--pack-destination", path], source.path);
    return `${path}/${readdirSync(path)[0]}`;
  }

  async function check(source) {
    const main = smoke("dingus");
    const files = {
      ...SUBJECT,
      "package.json": '{ "type": "module" }',
      "main.js": main,
      "lint.js": 'import lint from "dingus/lint"; console.log(Object.keys(lint.rules).length);',
      "loads.js": main + LOADS,
      "refused.js": `${main} await isolate.module("/a.js").catch((e) => console.log(e.message));`,
      "typed.ts": `${main}
        // @ts-expect-error
        Dingus<{ a(): number }>().a.returnValue = "";`,
    };
    const typeCheck = "tsc --strict --noEmit --module nodenext --target es2022 typed.ts";
    using byNpm = project(files);
    await output(["npm", "install", "--no-audit", "--prefer-offline", source], byNpm.path);
    for (const step of ["node20 main.js", typeCheck]) await output(step, byNpm.path);
    assertEquals(await output("node20 lint.js", byNpm.path), "3\n");
    assertMatch(
      await output("node20 refused.js", byNpm.path),
      /needs Deno 2.9, Bun 1.2 or Node 22.15/,
    );
    assertMatch(await output("node24 loads.js", byNpm.path), LOADED);
    using byBun = project(files);
    await output(["bun", "add", source], byBun.path);
    assertMatch(await output("bun run loads.js", byBun.path), LOADED);
    // Bun builds nothing for a git URL, so there the types fall back to the source.
    assertEquals(existsSync(`${byBun.path}/node_modules/dingus/dist`), !source.startsWith("git+"));

    for (const tsc of ["tsc", "tsc5"]) await output(typeCheck.replace("tsc", tsc), byBun.path);
  }

  it("installs from an npm pack tarball, for Node 20 and Bun", async () => {
    using packed = project();
    const tarball = await packInto(packed);
    await output([`${root}tests/node_modules/.bin/publint`, "--strict", tarball], packed.path);
    await check(tarball);
  });

  it("is required under Jest 29 and 30, with types, and is one module in Node", async () => {
    using packed = project();
    const tarball = await packInto(packed);
    using files = project({
      "package.json": "{}",
      "user.test.js": `const { Dingus, isolate, patch, returner } = require("dingus");
        test("records, patches and fails", async () => {
          const db = Dingus("db", { count: returner.resolves(2) });
          const now = patch(Date, "now", returner(5));
          db.save({ at: Date.now(), count: await db.count(), url: new URL("http://localhost/") });
          now.stop();
          db.save.assertCall({ at: 5, count: expect.any(Number), url: new URL("http://localhost/") });
          expect(() => db.save.assertNotCalled()).toThrow("should not have been");
          db.save.sideEffect = TypeError;
          expect(() => db.save()).toThrow(TypeError);
        });
        test("refuses to load a module", () =>
          expect(isolate.module(require.resolve("./subject.mjs"))).rejects.toThrow("docs/modules.md"));`,
      ...SUBJECT,
      "both.cjs":
        'import("dingus").then((m) => console.log(m.Dingus === require("dingus").Dingus))',
      "typed.cts": `import { Dingus } from "dingus";
        // @ts-expect-error
        Dingus<{ a(): number }>().a.returnValue = "";`,
    });

    await output(["npm", "install", "--no-audit", "--prefer-offline", tarball], files.path);
    for (const jest of ["jest29", "jest30"]) {
      assertMatch(await output(jest, files.path), /2 passed/);
    }
    for (const module of ["node16", "commonjs"]) {
      await output(
        `tsc5 --strict --noEmit --target es2022 --module ${module} typed.cts`,
        files.path,
      );
    }
    assertEquals(await output("node24 both.cjs", files.path), "true\n");
  });

  it("installs from a git URL, for Node 20 and Bun", async () => {
    using source = await repository();
    await check(`git+file://${source.path}`);
  });

  it("has a page on its doc site for each member", async () => {
    using site = project();
    await output(["deno", "doc", "--html", `--output=${site.path}`, "mod.ts"], root);
    const pages = readdirSync(`${site.path}/~`);
    const owners = {
      DingusFunction: Dingus,
      DontCareMatcher: DontCare,
      ReturnerFunction: returner,
      LikeFunction: like,
      PatchFunction: patch,
      IsolateFunction: isolate,
    };
    const members = Object.entries(owners).flatMap(([type, value]) =>
      Object.keys(value).map((key) => `${type}.${key}`)
    );
    const controls = Object.keys(Dingus.recorder(Dingus())).map((key) =>
      `${key === "returnValue" ? "DingusResult" : "DingusControls"}.${key}`
    );
    // A matcher's `test` is the library's own.
    const wanted = [...members, ...controls].filter((name) => name !== "DontCareMatcher.test");
    assertEquals(wanted.filter((name) => !pages.includes(`${name}.html`)), []);
    assertMatch(readFileSync(`${site.path}/index.html`, "utf8"), /needs no set-up/);
  });

  it("is ready for JSR, with clean docs", async () => {
    await output("deno doc --lint mod.ts lint.ts", root);
    assertMatch(await output("deno publish --dry-run --allow-dirty", root), /Dry run complete/);
  });
});
