/** A project with a real Prisma client, generated offline. */
import type { Project } from "./project.ts";
import { output, root, withPackages } from "./run.ts";

const SCHEMA = `generator client {
  provider = "prisma-client"
  output = "./prisma"
  importFileExtension = "ts"
}
datasource db {
  provider = "sqlite"
}
model User {
  id Int @id
  name String
}
`;

export async function withPrisma(files: Record<string, string>): Promise<Project> {
  const made = withPackages({ "schema.prisma": SCHEMA, ...files });
  // Generating needs no engine. Naming one keeps Prisma from fetching it, or checking for updates.
  const offline = ["env", "CHECKPOINT_DISABLE=1", "PRISMA_SCHEMA_ENGINE_BINARY=/bin/true"];
  const prisma = `${root}tests/node_modules/.bin/prisma`;
  await output([...offline, prisma, "generate", "--schema", "schema.prisma"], made.path);
  return made;
}
