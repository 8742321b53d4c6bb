// Pairs wanted items with actual ones in any order, for Sets, Maps and `like`'s `anyOrder`.

import { Table } from "../platform/helpers.ts";

/** A search that yields pairs to compare, and is told whether each matches. */
type PairTests<T, R> = Generator<[wanted: T, actual: T], R, boolean>;
/** An actual item, and the wanted item that it is paired with for now. */
interface Candidate<T> {
  item: T;
  seeker?: Seeker<T>;
}
/** The candidates that could match a wanted item. Those before `firstFree` are already paired. */
interface CandidateList<T> {
  candidates: Candidate<T>[];
  firstFree: number;
}
/** A wanted item, and the candidates that could match it. */
interface Seeker<T> {
  item: T;
  list: CandidateList<T>;
}
/** A wanted item that needs a partner, perhaps because it gives up its present one to another. */
interface Reassignment<T> {
  seeker: Seeker<T>;
  givesUp?: { candidate: Candidate<T>; to: Reassignment<T> };
}

/**
 * Pairs a wanted item with an actual one. When all that match are taken, their partners move to
 * others if they can. Otherwise in `new Set([DontCare, 1])`, `DontCare` could take the 1.
 */
function* findPartner<T>(newcomer: Seeker<T>): PairTests<T, boolean> {
  const moves: Reassignment<T>[] = [{ seeker: newcomer }];
  const asked = new Set<Candidate<T>>();
  for (const move of moves) {
    const free = yield* findFreePartner(move.seeker);
    if (free) {
      free.seeker = move.seeker;
      for (let { givesUp } = move; givesUp; { givesUp } = givesUp.to) {
        givesUp.candidate.seeker = givesUp.to.seeker;
      }
      return true;
    }
    for (const candidate of move.seeker.list.candidates) {
      if (
        !candidate.seeker || asked.has(candidate) || !(yield [move.seeker.item, candidate.item])
      ) continue;
      asked.add(candidate);
      moves.push({ seeker: candidate.seeker, givesUp: { candidate, to: move } });
    }
  }
  return false;
}

function* findFreePartner<T>({ item, list }: Seeker<T>): PairTests<T, Candidate<T> | undefined> {
  while (list.candidates[list.firstFree]?.seeker) list.firstFree++;
  for (let at = list.firstFree, candidate; (candidate = list.candidates[at]); at++) {
    if (!candidate.seeker && (yield [item, candidate.item])) return candidate;
  }
  return undefined;
}

/**
 * Pairs as many items as it can. Only items of one group are compared, and only those with one
 * fingerprint, where both have one.
 */
export function* pairUp<T>(
  wanted: T[],
  actual: T[],
  fingerprintOf: (item: T) => string | undefined,
  groupOf: (item: T) => number = () => 0,
  mostMisses = 1,
): PairTests<T, { unpaired: T[]; spare: T[] }> {
  const lists = new Table<CandidateList<T>>();
  const listFor = (item: T, print?: string): CandidateList<T> =>
    lists[`${groupOf(item)}${print === undefined ? "" : `:${print}`}`] ??= {
      candidates: [],
      firstFree: 0,
    };
  const candidates = actual.map((item): Candidate<T> => ({ item }));
  for (const candidate of candidates) {
    const print = fingerprintOf(candidate.item);
    listFor(candidate.item).candidates.push(candidate);
    if (print !== undefined) listFor(candidate.item, print).candidates.push(candidate);
  }
  const seekers = wanted.map((item): Seeker<T> => ({
    item,
    list: listFor(item, fingerprintOf(item)),
  }));
  // With more of one fingerprint than there are, one must go without, and nothing need be compared.
  const demand = new Map<CandidateList<T>, number>();
  for (const { item, list } of mostMisses === 1 ? seekers : []) {
    demand.set(list, (demand.get(list) ?? 0) + 1);
    if ((demand.get(list) as number) > list.candidates.length) {
      return { unpaired: [item], spare: [] };
    }
  }
  const unpaired: T[] = [];
  for (const seeker of seekers) {
    if (yield* findPartner(seeker)) continue;
    if (unpaired.push(seeker.item) === mostMisses) break; // Each one costs a full search.
  }
  return { unpaired, spare: candidates.filter(({ seeker }) => !seeker).map(({ item }) => item) };
}

export function runPairTests<T, R>(
  work: PairTests<T, R>,
  fits: (wanted: T, actual: T) => boolean,
): R {
  let step = work.next();
  while (step.done !== true) step = work.next(fits(...step.value));
  return step.value;
}
