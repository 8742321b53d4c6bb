import type { Knex } from "knex";

export async function search(knex: Knex, text: string, onlyPaid: boolean): Promise<unknown[]> {
  const query = knex("posts").select("id");
  query.where((group) => group.whereLike("title", text).orWhereLike("body", text));
  if (onlyPaid) query.whereIn("author", knex("subscriptions").select("user"));
  const [row] = await query.clone().count({ count: "*" });
  return row?.count ? await query.limit(20) : [];
}

export async function publish(knex: Knex, id: number, tries = 2): Promise<void> {
  try {
    await knex.transaction(async (trx) => {
      const changed = await trx("posts").where({ id }).update({ published: knex.fn.now() });
      if (!changed) throw new RangeError("No such post");
      await trx("feed").insert({ post: id });
    });
  } catch (error) {
    if (tries < 2 || error instanceof RangeError) throw error;
    await publish(knex, id, tries - 1);
  }
}
