/// <reference lib="deno.unstable" />

/** Takes items out of stock and notes the order, both or neither. It tries again if it is outrun. */
export async function reserve(
  kv: Deno.Kv,
  item: string,
  count: number,
  order: string,
): Promise<void> {
  for (let tries = 0; tries < 3; tries++) {
    const stock = await kv.get<number>(["stock", item]);
    const left = (stock.value ?? 0) - count;
    if (left < 0) throw new RangeError(`Too few of ${item}`);
    const atomic = kv.atomic().check(stock);
    atomic.set(["stock", item], left);
    atomic.set(["orders", order], { item, count });
    if (!left) atomic.set(["sold out", item], true);
    if ((await atomic.commit()).ok) return;
  }
  throw new Error("Too busy");
}

/** Forgets which items are sold out, and gives how many those were. */
export async function restock(kv: Deno.Kv): Promise<number> {
  let count = 0;
  for await (const { key } of kv.list({ prefix: ["sold out"] })) {
    await kv.delete(key);
    count++;
  }
  return count;
}
