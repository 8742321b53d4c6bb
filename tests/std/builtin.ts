/** A built-in module. Importing one would make Deno ask for `@types/node`, and so for an install. */
// deno-lint-ignore no-explicit-any
export const builtin = (name: string): any => (globalThis as any).process.getBuiltinModule(name);
