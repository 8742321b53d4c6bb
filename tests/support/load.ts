import { isolate, type LoadedModule, patch } from "../../mod.ts";
import { project } from "./project.ts";

export const EXPLODES = 'throw new Error("The real module ran");';

/** Loads `subject` beside `others`. Without replacements, or with `imports`, it is isolated. */
export async function load(
  subject: string,
  others?: Record<string, string>,
  replacements?: Record<string, object>,
): Promise<LoadedModule> {
  using files = project({
    "package.json": '{ "type": "module" }',
    "subject.ts": subject,
    ...others,
  });
  const url = files.url("subject.ts");
  const isIsolated = !replacements || replacements["imports"];
  return await (isIsolated ? isolate.module(url, replacements) : patch.module(url, replacements));
}
