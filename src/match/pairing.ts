// Pairs wanted items with actual ones in any order, for Sets, Maps and `like`'s `anyOrder`.

import { Table } from "../platform/helpers.ts";

/** Work that yields pairs to test, and is told whether each fits. */
type Testing<T, R> = Generator<[wanted: T, actual: T], R, boolean>;
/** An actual item, and the wanted one that has it for now. */
interface Seat<T> {
  item: T;
  taker?: Taker<T>;
}
/** Seats that are worth trying. Those before `firstFree` are taken. */
interface Row<T> {
  seats: Seat<T>[];
  firstFree: number;
}
/** A wanted item, and the seats that it may fit. */
interface Taker<T> {
  item: T;
  row: Row<T>;
}
/** A taker who needs a seat, perhaps because an earlier one in the search wants the present one. */
interface Move<T> {
  taker: Taker<T>;
  leaves?: { seat: Seat<T>; to: Move<T> };
}

/**
 * Finds a wanted item an actual one, its seat. When all that fit are taken, their takers move to
 * others if they can. Or else `DontCare` could take the one item that another needs.
 */
function* findSeat<T>(newcomer: Taker<T>): Testing<T, boolean> {
  const moves: Move<T>[] = [{ taker: newcomer }];
  const asked = new Set<Seat<T>>();
  for (const move of moves) {
    const free = yield* findFreeSeat(move.taker);
    if (free) {
      free.taker = move.taker;
      for (let { leaves } = move; leaves; { leaves } = leaves.to) {
        leaves.seat.taker = leaves.to.taker;
      }
      return true;
    }
    for (const seat of move.taker.row.seats) {
      if (!seat.taker || asked.has(seat) || !(yield [move.taker.item, seat.item])) continue;
      asked.add(seat);
      moves.push({ taker: seat.taker, leaves: { seat, to: move } });
    }
  }
  return false;
}

function* findFreeSeat<T>({ item, row }: Taker<T>): Testing<T, Seat<T> | undefined> {
  while (row.seats[row.firstFree]?.taker) row.firstFree++;
  for (let at = row.firstFree, seat; (seat = row.seats[at]); at++) {
    if (!seat.taker && (yield [item, seat.item])) return seat;
  }
  return undefined;
}

/** Only items of one group are tried together, and of one print where both have one. */
export function* pairUp<T>(
  wanted: T[],
  actual: T[],
  printOf: (item: T) => string | undefined,
  groupOf: (item: T) => number = () => 0,
  mostMisses = 1,
): Testing<T, { unpaired: T[]; spare: T[] }> {
  const rows = new Table<Row<T>>();
  const rowOf = (item: T, print?: string): Row<T> =>
    rows[`${groupOf(item)}${print === undefined ? "" : `:${print}`}`] ??= {
      seats: [],
      firstFree: 0,
    };
  const seats = actual.map((item): Seat<T> => ({ item }));
  for (const seat of seats) {
    const print = printOf(seat.item);
    rowOf(seat.item).seats.push(seat);
    if (print !== undefined) rowOf(seat.item, print).seats.push(seat);
  }
  const unpaired: T[] = [];
  for (const item of wanted) {
    if (yield* findSeat({ item, row: rowOf(item, printOf(item)) })) continue;
    if (unpaired.push(item) === mostMisses) break; // Each one costs a full search.
  }
  return { unpaired, spare: seats.filter(({ taker }) => !taker).map(({ item }) => item) };
}

/** Runs such work to its end. */
export function testWith<T, R>(work: Testing<T, R>, fits: (wanted: T, actual: T) => boolean): R {
  let step = work.next();
  while (step.done !== true) step = work.next(fits(...step.value));
  return step.value;
}
