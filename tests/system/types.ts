import { assert, assertMatch, describe, it } from "../../deps.ts";
import { withPrisma } from "../support/prisma.ts";
import { output, root, run, vendored } from "../support/run.ts";

const FLAGS =
  "--strict --noEmit --skipLibCheck --allowImportingTsExtensions --module preserve --target esnext";

describe("the public types accept right uses and refuse wrong ones", () => {
  const folder = `${root}tests/types`;

  it("under deno check", async () => {
    await output(
      "deno check doubles.ts patches.ts large.ts answers.ts generics.ts distinct.ts old_programs.ts derived.ts builder.ts deno.ts",
      folder,
    );
  });

  for (const [version, tsc] of Object.entries({ "5.9": "tsc5", "6": "tsc6", "7": "tsc" })) {
    it(`under TypeScript ${version}, with Bun's types`, async () => {
      await output(`${tsc} -p .`, folder);
    });
  }

  it("and say briefly what is wrong, by the user's own type", async () => {
    const mistakes = {
      "db.fnid(1);": /'fnid' does not exist on type 'DingusOf<Db>'/,
      "db.find.assertCaled(1);": /Did you mean 'assertCall'/,
      'db.find.assertCall("1");': /'string' is not assignable to type 'number \|/,
      "db.save.assertCall({ id: 1, name: 2 });": /property 'name'/,
      'Dingus.answer(db.find).resolves("ada");': /'"ada"' is not assignable to .*User/,
      'patch(real, "fnid");': /'"fnid"' is not assignable to parameter of type 'keyof Db'/,
      'patch(real, "find", 1);': /'1' is not assignable to .*Promise<User>/,
    };
    using files = vendored({
      "main.ts": `import { Dingus, patch } from "./mod.ts";
        interface User { id: number; name: string }
        interface Db { port: number; find(id: number): Promise<User>; save(user: User): void }
        declare const real: Db;
        const db = Dingus<Db>("db");
        ${Object.keys(mistakes).join("\n")}`,
    });
    for (const tsc of ["tsc5", "tsc"]) {
      const { stdout } = await run(`${tsc} ${FLAGS} main.ts`, files.path);
      const errors = stdout.split(/^(?=main\.ts)/m);
      Object.values(mistakes).forEach((wanted, at) => {
        assertMatch(errors[at]!, wanted);
        assert(errors[at]!.length < 900, errors[at]);
      });
    }
  });

  it("with a generated Prisma client, and the expect of Jest and Vitest", async () => {
    using files = await withPrisma({
      "main.ts": `import { expect as jestExpect } from "expect"; import { expect } from "vitest";
        import type { PrismaClient } from "./prisma/client.ts";
        import { Dingus, DontCare } from "./mod.ts";
        expect.extend(Dingus.matchers);
        jestExpect.extend(Dingus.matchers);
        const prisma = Dingus<PrismaClient>();
        const client: PrismaClient = prisma;
        prisma.user.findMany.returnValue = [{ id: 1, name: "ada" }];
        Dingus.answer(prisma.user.findUnique).once.resolves(null).resolves({ id: 1, name: "ada" });
        prisma.user.create.assertCall({ data: { id: DontCare, name: "ada" } });
        expect(prisma.user.delete).toHaveBeenCalledWith({ where: { id: 1 } });
        // @ts-expect-error
        prisma.user.findUnique.assertCall({ where: { id: "1" } });
        // @ts-expect-error
        Dingus.answer(prisma.user.findMany).resolves([{ id: "1", name: "ada" }]);`,
    });
    for (const tsc of ["tsc5", "tsc"]) {
      await output(`${tsc} ${FLAGS} main.ts`, files.path);
    }
  });
});
