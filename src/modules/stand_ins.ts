// Generates the module that is imported in place of a replaced one. Its exports are variables that
// follow the members of the replacement's dingus. Any other export comes from the real module.

import type { Any, Fn, Key } from "../types/basic.ts";
import {
  apply,
  construct,
  type Descriptor,
  getOwnPropertyDescriptor,
  isArray,
  isSame,
  Proxy,
  setOn,
  setPrototypeOf,
} from "../platform/builtins.ts";
import {
  dataProperty,
  forwardingProxy,
  isObject,
  isPromise,
  ownValue,
  type Table,
  tableOf,
  tagOf,
} from "../platform/helpers.ts";
import { refuse, unpatched } from "../platform/unpatched.ts";
import { runtime } from "../platform/runtime.ts";
import { importModule } from "../platform/module_loading.ts";
import { hasAnswer } from "../state/answer.ts";
import { isCallable, type State, stateOf } from "../state/state.ts";
import { namesIn } from "../values/kinds.ts";
import { breaksBehindProxy } from "../values/private_state.ts";
import { show } from "../values/print.ts";
import { watchMembers } from "../record/members.ts";
import { WrapSource } from "../doubles/wrap.ts";
import { isTypeIn } from "./files.ts";
import { dataUrl, type Loader, newId } from "./loaders.ts";
import { needsReal } from "./graph.ts";
import { exportsNow, type FakedModule, noSuchExport } from "./fakes.ts";

/** A Proxy of a real default export, which may be frozen, on which `names` are the dingus's. */
function overlayReplacements(real: Table<unknown>, { members }: State, names: Key[]): unknown {
  const isReplaced = tableOf(Object.fromEntries(names.map((name) => [name, true])));
  const onReal: ProxyHandler<Fn> = {
    apply: (method, self, args) => apply(method, self === proxy ? real : self, args),
  };
  const methods = breaksBehindProxy(real) ? new Map<unknown, unknown>() : undefined;
  function get(key: Key): unknown {
    if (key in isReplaced) return members[key];
    const value = real[key];
    if (!methods || typeof value !== "function" || key === "constructor") return value;
    return unpatched(() =>
      methods.get(value) ?? methods.set(value, new Proxy(value as Fn, onReal)).get(value)
    );
  }
  // The target is a blank, since a Proxy of a frozen object couldn't give other values.
  const blank = typeof real === "function" ? function () {}.bind(undefined) : {};
  const proxy: object = forwardingProxy(blank, () => real, {
    get: (_, key) => get(key),
    set: (_, key, value) => setOn(real, key, value),
    getOwnPropertyDescriptor(_, key): Descriptor {
      const found = getOwnPropertyDescriptor(real, key);
      if (!found) return undefined;
      return key in isReplaced
        ? dataProperty(get(key), found.enumerable)
        : { ...found, configurable: true };
    },
    construct: (_, args, made) => construct(real as Any, args, made === proxy ? real as Any : made),
  });

  return proxy;
}

/** The default export of the real module, showing the replacements that it holds. */
function defaultOf(namespace: Table<unknown>, replacement: FakedModule): unknown {
  const { node, ref, names, imported, importsAll, specifiers } = replacement;
  const real = namespace["default"];
  const holder = Object(real);
  // That of a built-in or of CommonJS is the module. Any other may have members of the same names.
  const isModule = ref.kind === "builtin" || !replacement.exported();
  const held = [...names].filter((name) =>
    name in holder && (isModule || holder[name] === namespace[name])
  );
  for (const name of names) {
    if (held.includes(name) || imported.includes(name)) continue;
    if (isModule && !(importsAll && name in namespace)) {
      noSuchExport(replacement, name, [...imported, ...namesIn(holder)]);
    }
    if (isModule || importsAll || !imported.includes("default") || !(name in holder)) continue;
    refuse(() =>
      `Cannot replace ${show(name)} of ${show(specifiers[0])}: only the default export is ` +
      `imported, and its ${show(name)} is not that export. Replace default, or patch that member.`
    );
  }
  return isObject(real) && held.length ? overlayReplacements(real, node, held) : real;
}

/**
 * Puts a function in the loader's box, and gives the code by which a generated module calls it
 * once.
 */
function passToStandIn({ box }: Loader, work: Fn): string {
  const key = newId();
  box[key] = (given: unknown): unknown => (delete box[key], unpatched(() => work(given)));
  return `box[${JSON.stringify(key)}]`;
}

/** Deno parses whatever is imported `with { type: "json" }`, so an empty object is filled in. */
async function jsonUrl(replacement: FakedModule): Promise<string> {
  const value = unpatched(() => exportsNow(replacement, ["default"])[0]);
  const [url, importer] = unpatched(() => {
    const blank = isArray(value) ? "[]" : "{}";
    const json = isObject(value) ? blank : JSON.stringify(value ?? null);
    const url = `${dataUrl(json, "application/json")}#${encodeURIComponent(newId())}`;
    return [url, dataUrl(jsonImporter(url))];
  });
  const made = (await importModule(importer)).default;
  if (stateOf(value)) setPrototypeOf(made, value as object);
  else if (isObject(value)) watchMembers(replacement.node, () => Object.assign(made, value));
  replacement.hasRun = true;
  return url;
}

export const jsonImporter = (url: string): string =>
  `export { default } from ${JSON.stringify(url)} with { type: "json" };`;

/** A wrapped function may assign an exported variable, as `connect()` does `client`. */
function followVariables({ node, names }: FakedModule, update: () => void): void {
  if (!(node.memberSource instanceof WrapSource)) return;
  const valuesNow = (): unknown[] =>
    [...names].map((name) => ownValue(node.memberSource?.real, name));
  let seen = valuesNow();
  const look = (): void =>
    unpatched(() => {
      const before = seen;
      if ((seen = valuesNow()).some((value, at) => !isSame(value, before[at]))) update();
    });
  for (const child of Object.values(node.hidden ?? {}).filter(isCallable)) {
    const [usual, isAsync] = [
      child.behavior,
      tagOf(child.memberSource?.real ?? {}) === "AsyncFunction",
    ];
    child.behavior = {
      ...usual,
      finish(given, node): unknown {
        const value = usual?.finish ? usual.finish(given, node) : given;
        look();
        return isAsync && !hasAnswer(node) && !node.rules && isPromise(value)
          ? value.finally(look)
          : value;
      },
    };
  }
}

/** A module with only the replaced exports. It imports no other, so a cycle finds it ready. */
function bindingsUrl(loader: Loader, replacement: FakedModule, types: string[]): string {
  const names = [...replacement.names];
  function bind(assign: Fn): void {
    const update = (): void => assign(exportsNow(replacement, names));
    watchMembers(replacement.node, update);
    followVariables(replacement, update);
    replacement.hasRun = true;
  }
  return loader.serve([
    `import box from ${JSON.stringify(loader.boxUrl)};let none;`,
    ...types.map((name) => `export{none as ${JSON.stringify(name)}};`),
    ...names.map((name, i) => `let v${i};export{v${i} as ${JSON.stringify(name)}};`),
    `${passToStandIn(loader, bind)}(m=>{${names.map((_, i) => `v${i}=m[${i}]`)}});`,
  ].join(""));
}

/** The URL of the stand-in: those bindings and, if it is needed, the module at `realUrl`. */
export function standInUrl(
  loader: Loader,
  replacement: FakedModule,
  realUrl: string,
): string | Promise<string> {
  const { ref, names, imported, importsAll, type, specifiers } = replacement;
  if (type && runtime.checksImports) {
    if (type === "json") return jsonUrl(replacement);
    refuse(() => `Deno can't replace the ${type} import ${show(specifiers[0])}. Exclude it.`);
  }
  const types = [...new Set(imported)].filter((name) =>
    !names.has(name) && isTypeIn(loader.resolve, ref, name)
  );
  const bindings = bindingsUrl(loader, replacement, types);
  if (!needsReal(loader.resolve, replacement, imported, importsAll)) return bindings;

  const quote = JSON.stringify;
  const listed = [...names, ...types].map((name) => quote(name));
  const hasDefault = !names.has("default") && (replacement.exported()?.includes("default") ?? true);
  const getDefault = (real: Table<unknown>): unknown => defaultOf(real, replacement);
  return loader.serve([
    `export{${listed}}from ${quote(bindings)};import box from ${quote(loader.boxUrl)};`,
    `export*from ${quote(realUrl)};import*as real from ${quote(realUrl)};`,
    hasDefault ? `export default ${passToStandIn(loader, getDefault)}(real);` : "",
  ].join(""));
}
