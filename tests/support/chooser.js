/** A seeded source of choices: a function that picks one item of a list. */
export function chooser(seed) {
  return (list) =>
    list[(seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0, seed >>> 8) % list.length];
}
