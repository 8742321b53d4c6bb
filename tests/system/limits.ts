// @ts-nocheck: tests need no types.
import { assertEquals, assertMatch, describe, it } from "../../deps.ts";
import { output, vendored } from "../support/run.ts";

// JavaScriptCore has no heap limit to set, so each script also reports its resident memory.
const COMMANDS = {
  Deno: "deno run --v8-flags=--max-old-space-size=2048,--expose-gc",
  Bun: "bun run",
  Node: "node24 --max-old-space-size=2048 --expose-gc",
};
const LOOPS = [
  ["let node = d; while (node.parent) node = node.parent;", /<Dingus d\.parent.*100,000 levels/],
  ["while (d.next());", /<Dingus d\.next> .*5,000,000 recorded events.*cursor\.next/],
  ["for (let node = d; node; node = node.next());", /100,000 levels deep/],
  ["for (let i = 0; d[i]; i++);", /<Dingus d> has 1,000,000 members/],
  ["while (db.next());", /<Dingus db> .*5,000,000 recorded events/],
  ["for (let page = db; page; page = page.next());", /<Dingus db> has a chain of 100,000 links/],
  ["for (let node = db; node; node = node.parent);", /<Dingus db> is nested 100,000 levels/],
];

for (const [name, command] of Object.entries(COMMANDS)) {
  describe(`the limits in ${name}`, () => {
    async function result(code) {
      using files = vendored({ "main.ts": `import { Dingus, patch } from "./mod.ts";\n${code}` });
      return JSON.parse(await output(`${command} main.ts`, files.path));
    }

    for (const [loop, message] of LOOPS) {
      it(`end \`${loop}\` in a RangeError, within 2 GB`, async () => {
        const [error, bytes] = await result(`const d = Dingus("d"), db = Dingus.builder("db");
          try { ${loop} } catch (error) {
            console.log(JSON.stringify([String(error), process.memoryUsage().rss]));
          }`);
        assertMatch(error, /^RangeError: .{0,400}$/);
        assertMatch(error, message);
        assertEquals(bytes < 2 ** 31, true, `${bytes} bytes`);
      });
    }

    const GC = `const collect = async () => {
        for (let i = 0; i < 3; i++) await new Promise((done) => setTimeout(done, 5)), globalThis.Bun ? Bun.gc(true) : gc();
        return globalThis.Bun ? (await import("bun:jsc")).heapStats().heapSize : process.memoryUsage().heapUsed;
      };`;

    it("keep nothing for verifyAll over 100,000 dinguses with unused answers", async () => {
      const growth = await result(`${GC} function make(count) {
          for (let i = 0; i < count; i++) {
            const d = Dingus("d");
            Dingus.when(d.find, { id: i }).once.returns(i);
            d.find({ id: "other" });
          }
        }
        make(5000);
        const before = await collect();
        make(100_000);
        console.log(await collect() - before);`);
      assertEquals(growth < 500_000, true, `${growth} bytes`);
    });

    it("let a dropped dingus be collected, whose fault verifyAll still reports", async () => {
      const [kept, message] = await result(`${GC} const refs = Array.from({ length: 20 }, () => {
          const [db, row] = [Dingus("db"), {}];
          Dingus.when(db.find, 1).returns(row);
          db.save(row);
          return new WeakRef(row);
        });
        await collect();
        const kept = refs.filter((ref) => ref.deref()).length;
        try { Dingus.verifyAll(); } catch ({ message }) { console.log(JSON.stringify([kept, message])); }`);
      // JavaScriptCore scans the stack, where a stale value may keep one.
      assertEquals(kept < 3, true, `${kept} were kept`);
      assertMatch(
        message,
        /Found 20 problems[^]*db\.find has a rule that no call matched, for \(1\)/,
      );
    });

    it("count only what is recorded since a reset", async () => {
      const count = await result(`const d = Dingus();
        for (let i = 0; i < 6e6; i++) i % 1e6 ? d.f() : Dingus.reset(d);
        console.log(JSON.stringify(d.f.callCount));`);
      assertEquals(count, 999_999);
    });

    it("count only what is recorded since Dingus.resetAll", async () => {
      const count = await result(`const d = Dingus();
        for (let i = 0; i < 6e6; i++) i % 1e6 ? d.f() : Dingus.resetAll();
        console.log(JSON.stringify(d.f.callCount));`);
      assertEquals(count, 999_999);
    });

    it("let dropped dinguses be collected, and no kept one", async () => {
      const [dropped, kept] = await result(`const target = { f() {} };
        function use() {
          const p = patch(target, "f");
          target.f(p.value.child).then(() => {});
          p.value.assertCall();
          p.stop();
          Dingus.resetAll();
          return p.value;
        }
        globalThis.kept = use();
        const refs = Array.from({ length: 100 }, () => new WeakRef(use()));
        const keptRef = new WeakRef(globalThis.kept);
        for (let i = 0; i < 3; i++) {
          await new Promise((resolve) => setTimeout(resolve));
          globalThis.Bun ? Bun.gc(true) : gc();
        }
        console.log(JSON.stringify([refs.filter((ref) => !ref.deref()).length, !!keptRef.deref()]));`);
      // JavaScriptCore scans the stack conservatively, and so may hold on to a few.
      assertEquals([dropped >= 95, kept], [true, true], `${dropped} were collected`);
    });
  });
}
