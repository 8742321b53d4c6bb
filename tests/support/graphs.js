/** Ways for an object to hold the others of its graph. */
export const HOLDERS = {
  Array: (others) => others,
  Set: (others) => new Set(others),
  Map: (others) => new Map(others.map((other, at) => [at, other])),
};

/** The first of `size` objects that each hold all the others. The one at `odd` has another name. */
export function graphOf(size, hold, { odd = -1, hasIds = true } = {}) {
  const all = Array.from(
    { length: size },
    (_, id) => ({ others: null, ...hasIds && { id }, name: id === odd ? "odd" : "usual" }),
  );
  for (const one of all) one.others = hold(all.filter((other) => other !== one));
  return all[0];
}

/** Values that a distinct dingus must tell apart by content. */
export const CONTENTS = {
  URL: (n) => new URL(`http://localhost/${n}`),
  bytes: (n) => new Uint8Array([n >> 8, n & 255]),
  Map: (n) => new Map([["id", { n }]]),
  Set: (n) => new Set(["id", n]),
  Date: (n) => new Date(n),
};
