// Lines up two lists in order, so that a diff shows only what was added, dropped or changed.

/** An item of either list, or of both. With both and no match, one has taken the other's place. */
export interface Aligned<T> {
  wanted?: T | undefined;
  actual?: T | undefined;
  matches: boolean;
}
/**
 * A series of edits, linked backwards. It has reached item `w` of the wanted list and `a` of the
 * actual.
 */
interface Route {
  w: number;
  a: number;
  from?: Route | undefined;
}

/** Myers's search for the fewest edits. Past `MAX_EDITS`, it gives the furthest way so far. */
function bestRoute(ws: number, as: number, fits: (w: number, a: number) => boolean): Route {
  function slide(w: number, a: number, from?: Route): Route {
    while (w < ws && a < as && fits(w, a)) [w, a] = [w + 1, a + 1];
    return { w, a, from };
  }
  let routes: (Route | undefined)[] = [slide(0, 0)];
  for (let edits = 1;; edits++) {
    const live = routes.filter((route) => !!route);
    const done = live.find(({ w, a }) => w === ws && a === as);
    if (done) return done;
    if (edits > MAX_EDITS) {
      const lead = ({ w, a }: Route): number => 2 * (w + a) - Math.abs(w - a) / MAX_EDITS;
      return live.reduce((best, route) => lead(route) > lead(best) ? route : best);
    }
    routes = Array.from({ length: edits + 1 }, (_, k) => {
      const [drop, add] = [routes[k - 1], routes[k]];
      const canDrop = drop && drop.w < ws;
      if (add && add.a < as && !(canDrop && drop.w >= add.w)) return slide(add.w, add.a + 1, add);
      return canDrop ? slide(drop.w + 1, drop.a, drop) : undefined;
    });
  }
}
export const MAX_EDITS = 400;

/** Lines up two lists of calls, items or lines of text, so that as many as possible match. */
export function alignLists<T>(
  wanted: T[],
  actual: T[],
  fits: (w: T, a: T) => boolean,
): Aligned<T>[] {
  const fitsAt = (w: number, a: number): boolean => fits(wanted[w] as T, actual[a] as T);
  const both = (w: number, a: number): Aligned<T> => ({
    wanted: wanted[w],
    actual: actual[a],
    matches: true,
  });
  let [start, ws, as] = [0, wanted.length, actual.length];
  while (start < ws && start < as && fitsAt(start, start)) start++;
  const backwards: Aligned<T>[] = [];
  while (ws > start && as > start && fitsAt(ws - 1, as - 1)) backwards.push(both(--ws, --as));
  const best = bestRoute(ws - start, as - start, (w, a) => fitsAt(start + w, start + a));
  // What lies beyond a search that was cut short is left out: there is enough to show.
  const isCut = start + best.w < ws || start + best.a < as;
  if (isCut) backwards.length = 0;
  for (let route: Route | undefined = best; route; route = route.from) {
    const { from } = route;
    const isDrop = !!from && route.w - route.a > from.w - from.a;
    const first = from ? from.w + Number(isDrop) : -start;
    for (let w = route.w - 1; w >= first; w--) {
      backwards.push(both(start + w, start + w - route.w + route.a));
    }
    if (isDrop) backwards.push({ wanted: wanted[start + from.w], matches: false });
    else if (from) backwards.push({ actual: actual[start + from.a], matches: false });
  }
  return backwards.reverse();
}

/**
 * In each run of items that don't match, pairs a wanted one with the nearest actual one, so that a
 * diff shows a change and not a removal and an addition. With `inOrder`, equal numbers pair in
 * turn.
 */
export function joinNearest<T>(
  aligned: Aligned<T>[],
  distance: (wanted: T, actual: T) => number,
  inOrder: boolean,
): Aligned<T>[] {
  const joined: Aligned<T>[] = [];
  for (let at = 0, first; (first = aligned[at]);) {
    const from = at++;
    if (first.matches) {
      joined.push(first);
      continue;
    }
    while (aligned[at]?.matches === false) at++;
    const run = aligned.slice(from, at);
    const [lost, spare] = [run.filter(({ wanted }) => wanted), run.filter(({ actual }) => actual)];
    const isInTurn = inOrder && lost.length === spare.length;
    lost.forEach(({ wanted }, count) => {
      const tried = isInTurn || count > 30 ? [] : spare.slice(0, 200);
      const distances = tried.map(({ actual }) => distance(wanted as T, actual as T));
      const least = Math.min(...distances);
      const index = isInTurn ? 0 : least < Infinity ? distances.indexOf(least) : -1;
      const passed = inOrder && index > 0 ? spare.splice(0, index) : [];
      const [partner] = index < 0 ? [] : spare.splice(index - passed.length, 1);
      joined.push(...passed, { wanted, actual: partner?.actual, matches: false });
    });
    for (const item of spare) joined.push(item);
  }
  return joined;
}
