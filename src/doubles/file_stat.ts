// What `stat()` of a handle of `Dingus.open` gives: an ordinary file from the start of 1970.

import { DEFAULT } from "../types/basic.ts";
import { ownValue, tableOf, wordSet } from "../platform/helpers.ts";
import { unpatched } from "../platform/unpatched.ts";
import type { State } from "../state/state.ts";
import { defaultResult } from "../record/results.ts";
import { makeReturner } from "../proxy/create.ts";

/** Each is data in Deno, and a method in Node and Bun. Only `isFile` is true. */
const FILE_TYPES = wordSet("isFile isDirectory isSymlink isSymbolicLink isBlockDevice isSocket");
/** These are spelt so in only one API. */
const [DENO_FILE_TYPES, NODE_FILE_TYPES] = [
  wordSet("isFifo isCharDevice"),
  wordSet("isFIFO isCharacterDevice"),
];

function statNumber(key: string, size: number): number | undefined {
  const numbers = { size, mode: 0o100644, nlink: 1, blksize: 4096, blocks: Math.ceil(size / 512) };
  return /^(dev|ino|uid|gid|rdev|(a|m|c|birth)timeMs)$/.test(key) ? 0 : tableOf(numbers)[key];
}

/** Makes the result of `stat` answer as the API's own does. It is otherwise an ordinary dingus. */
export function setUpStat(stat: State, size: number, hasDenosForm: () => boolean): void {
  defaultResult(stat).missing = (key) =>
    unpatched(() => {
      if (key in DENO_FILE_TYPES || (key in FILE_TYPES && hasDenosForm())) return key === "isFile";
      if (key in NODE_FILE_TYPES || key in FILE_TYPES) {
        return makeReturner(undefined, key === "isFile", false);
      }
      if (/^(a|m|c|birth)time$/.test(key)) {
        return new Date(0);
      }
      const number = statNumber(key, size);
      const isBig = ownValue(stat.calls?.at(-1)?.args[0], "bigint") === true;
      return number === undefined ? DEFAULT : isBig ? BigInt(number) : number;
    });
}
