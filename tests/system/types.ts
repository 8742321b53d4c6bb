import { describe, it } from "../../deps.ts";
import { withPrisma } from "../support/prisma.ts";
import { output, root } from "../support/run.ts";

describe("the public types accept right uses and refuse wrong ones", () => {
  const folder = `${root}tests/types`;

  it("under deno check", async () => {
    await output(
      "deno check doubles.ts patches.ts large.ts answers.ts generics.ts distinct.ts deno.ts",
      folder,
    );
  });

  for (const [version, tsc] of Object.entries({ "5.9": "tsc5", "6": "tsc6", "7": "tsc" })) {
    it(`under TypeScript ${version}, with Bun's types`, async () => {
      await output(`${tsc} -p .`, folder);
    });
  }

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
    const flags = "--strict --noEmit --skipLibCheck --allowImportingTsExtensions --module preserve";
    for (const tsc of ["tsc5", "tsc"]) {
      await output(`${tsc} ${flags} --target esnext main.ts`, files.path);
    }
  });
});
