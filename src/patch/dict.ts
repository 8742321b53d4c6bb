// `patch.dict`: changes the entries of an object, a Map, Headers or an environment.

import type { Any, Key } from "../types/basic.ts";
import {
  apply,
  type Descriptor,
  getFrom,
  host,
  isExtensible,
  ITERATOR,
  ownKeys,
} from "../platform/builtins.ts";
import { dataProperty, isObject } from "../platform/helpers.ts";
import { refuse, unpatched } from "../platform/unpatched.ts";
import { isDenoEnv, isEnv, mayReadWholeEnv } from "../platform/host_objects.ts";
import { enumerableKeys, KINDS_BY_TAG, PLAIN_KIND } from "../values/kinds.ts";
import { kindOf } from "../values/host_values.ts";
import { clip, show } from "../values/print.ts";
import { checkOptions, toKey } from "../values/validate.ts";
import type { Entry } from "../match/differences.ts";
import { byDefining, sameProperty, setVariable, tryToWrite, type Undo } from "./change_property.ts";
import { changeVisible, onVisible, visibleOwn } from "./patched_builtins.ts";
import { type PatchTarget, refuseNamespace, siteOf } from "./targets.ts";
import type { Plan } from "./layers.ts";

/** A collection that `patch.dict` can change. A change tells whether it shows. */
interface Dictionary {
  /** What there is, as `restore` takes it. */
  entries(): Entry[];
  set(key: Any, value: unknown): boolean;
  remove(key: Any): boolean;
  /** Brings back exactly these entries. */
  restore(saved: Entry[]): boolean;
  /** The entries as the handle's `original`. */
  view(entries: Entry[]): unknown;
}

const allTrue = (results: boolean[]): boolean => !results.includes(false);

/** A Map or Headers, which is refilled to get back its order and its repeated names. */
function collectionDictionary(target: Map<unknown, unknown>, type: "Map" | "Headers"): Dictionary {
  const remove = (key: unknown): boolean => (target.delete(key), !target.has(key));
  return {
    entries: () => [...target],
    set(key, value): boolean {
      if (type === "Headers" && value === undefined) return remove(key);
      target.set(key, value);
      return target.has(key);
    },
    remove,
    restore(saved): boolean {
      for (const [key] of [...target]) target.delete(key);
      for (const entry of saved) {
        apply(getFrom(target, type === "Map" ? "set" : "append"), target, entry);
      }
      return [...target].length === saved.length;
    },
    view: (entries) => new host[type](entries),
  };
}

/** Variables, where `undefined` means none. Those that have not changed are left alone. */
function environmentDictionary(read: () => Entry[], set: Dictionary["set"]): Dictionary {
  return {
    entries: read,
    set,
    remove: (key) => set(key, undefined),
    restore(saved): boolean {
      const [now, kept] = [new Map(read()), new Map(saved)];
      const keys = [...new Set([...now.keys(), ...kept.keys()])];
      return allTrue(keys.map((key) => now.get(key) === kept.get(key) || set(key, kept.get(key))));
    },
    view: (entries) => Object.fromEntries(entries),
  };
}

/** Without leave to read the whole environment, Deno's keep to the variables that the patch names. */
function processEnvDictionary(env: object, names: unknown[] | undefined): Dictionary {
  const read = (): Entry[] =>
    (!names || mayReadWholeEnv() ? ownKeys(env) : names as Key[])
      .map((key): Entry => [key, getFrom(env, key)]).filter(([, text]) => text !== undefined);
  return environmentDictionary(read, (key, value) => setVariable(env, key, value));
}

function denoEnvDictionary(env: Any, names: unknown[] | undefined): Dictionary {
  const read = (): Entry[] =>
    !names || mayReadWholeEnv()
      ? Object.entries(env.toObject())
      : names.map((name): Entry => [name, env.get(name)]).filter(([, text]) => text !== undefined);
  return environmentDictionary(read, (key, value) => {
    if (value === undefined) env.delete(key);
    else env.set(key, `${value}`);
    return true;
  });
}

/** A plain object, whose entries are saved as descriptors. */
function objectDictionary(target: object): Dictionary {
  let undos: Undo[] = [];
  const write = (key: Key, property: Descriptor): boolean =>
    onVisible(target, key, () => tryToWrite(byDefining, target, key, property));
  // What is removed from an object that takes no new keys could never be put back.
  const remove = (key: Key): boolean =>
    isExtensible(target) && write(key, undefined) && !visibleOwn(target, key);
  const entries = (): [Key, Descriptor][] =>
    ownKeys(target).map((key) => [key, visibleOwn(target, key)]);
  return {
    entries,
    set(key, value): boolean {
      const undo = changeVisible(target, toKey(key), dataProperty(value));
      return !!undo && !!undos.unshift(undo);
    },
    remove,
    restore(saved): boolean {
      for (const undo of undos) undo();
      undos = [];
      const [now, kept] = [entries(), new Map(saved)];
      const isInOrder = saved.every(([key], i) => key === now[i]?.[0]);
      const removed = now.map(([key, property]) => {
        if (!isInOrder && property?.configurable && kept.has(key)) remove(key);
        return kept.has(key) || remove(key);
      });
      const written = (saved as [Key, Descriptor][]).map(([key, property]) =>
        sameProperty(visibleOwn(target, key), property) || write(key, property)
      );
      return allTrue([...removed, ...written]);
    },
    view: (entries) => Object.defineProperties({}, Object.fromEntries(entries)),
  };
}

function dictionaryOf(site: PatchTarget, action: string, names?: unknown[]): Dictionary {
  const { target } = site;
  if (isEnv(target)) return processEnvDictionary(target, names);
  if (isDenoEnv(target)) return denoEnvDictionary(target, names);
  const kind = kindOf(target);
  for (const type of ["Map", "Headers"] as const) {
    if (kind === KINDS_BY_TAG[type]) {
      return collectionDictionary(target as Map<unknown, unknown>, type);
    }
  }
  refuseNamespace(site, action);
  if (kind === PLAIN_KIND) return objectDictionary(target);
  refuse(() => `Cannot ${action}: give a plain object, a Map, Headers or an environment.`);
}

function entriesIn(given: unknown): Entry[] {
  if (typeof given !== "object" || !isObject(given)) {
    refuse(() => `patch.dict() needs entries, as an object or a Map, but got ${show(given)}.`);
  }
  if (ITERATOR in given) return [...given as object as Iterable<Entry>];
  return enumerableKeys(given).map((key) => [key, given[key]]);
}

export function planDict([target, given = {}, options]: Any[]): Plan {
  const site = siteOf(target);
  const name = site.name || isEnv(site.target)
    ? show(site.name || "process.env")
    : clip(show(site.target));
  const action = `patch the entries of ${name}`;
  checkOptions("patch.dict()", options, ["clear"]);
  const entries = entriesIn(given);
  const names = options?.clear ? undefined : entries.map(([key]) => key);
  const before = dictionaryOf(site, action, names).entries();
  const refuseKey = (key: unknown): never =>
    refuse(() =>
      `Cannot ${action}: ${show(key)} is fixed, or the object is frozen or sealed, or ignores ` +
      "the change. Patch whatever holds that object."
    );

  function applyChange(): () => void {
    const dictionary = dictionaryOf(site, action, names);
    const saved = dictionary.entries();
    try {
      for (const [key] of options?.clear ? saved : []) if (!dictionary.remove(key)) refuseKey(key);
      for (const [key, value] of entries) if (!dictionary.set(key, value)) refuseKey(key);
    } catch (error) {
      dictionary.restore(saved);
      throw error;
    }
    return () => {
      if (dictionary.restore(saved)) return;
      refuse(() => `Cannot restore the entries of ${name}: the object is frozen or fixed.`);
    };
  }
  const original = (): unknown => unpatched(() => dictionaryOf(site, action, names).view(before));
  return { value: site.target, original, layers: [{ site, applyChange }] };
}
