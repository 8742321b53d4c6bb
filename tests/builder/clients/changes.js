/**
 * Changes to each module, as a piece of its source and what takes its place. Its tests must fail at
 * each of the `bugs`. The `rewrites` do no harm, and each ends with whether a test fails at it anyway.
 */
const filterInHelper = (query, filter) => [`${query}${filter}`, `((q) => q${filter})(${query})`];

export const MODULES = {
  "tests/builder/clients/supabase": {
    bugs: {
      "a dropped filter": ['.eq("id", id)', ""],
      "a dropped conditional filter": ['query = query.eq("team", team)', 'query.eq("team", team)'],
      "a wrong table": ['from("audit")', 'from("users")'],
      "a forgotten await": ['await db.from("audit")', 'db.from("audit")'],
      "an error that is passed over": ["if (error) throw", "if (false) throw"],
    },
    rewrites: {
      "a filter in a helper": [
        ...filterInHelper('db.from("users").update({ archived: true })', '.eq("id", id)'),
        false,
      ],
      "match() for eq()": ['.eq("id", id)', ".match({ id })", true],
    },
  },
  "tests/builder/clients/kysely": {
    bugs: {
      "a dropped filter": ['.where("id", "=", source).execute()', ".execute()"],
      "a wrong table": ['eb.selectFrom("transfers")', 'eb.selectFrom("accounts")'],
      "a forgotten await": ["await tx.insertInto", "tx.insertInto"],
      "a write outside the transaction": ["tx.insertInto", "db.insertInto"],
      "a wrong sign": ['"-", amount', '"+", amount'],
    },
    rewrites: {
      "a filter in a helper": [
        ...filterInHelper(
          'tx.selectFrom("accounts").select("balance")',
          '.where("id", "=", source)',
        ),
        false,
      ],
      "$call() for $if()": [
        "$if(!!owner, (query) => query",
        "$call((query) => !owner ? query : query",
        true,
      ],
    },
  },
  "tests/builder/clients/knex": {
    bugs: {
      "a dropped filter": [".where({ id })", ""],
      "and for or": ["orWhereLike", "whereLike"],
      "a wrong table": ['knex("subscriptions")', 'knex("users")'],
      "a forgotten await": ['await trx("feed")', 'trx("feed")'],
      "a write outside the transaction": ['trx("feed")', 'knex("feed")'],
      "a forgotten clone": ["query.clone()", "query"],
    },
    rewrites: {
      "a filter in a helper": [...filterInHelper('trx("posts")', ".where({ id })"), false],
      "a group in two statements": [
        'group.whereLike("title", text).orWhereLike("body", text)',
        '{ group.whereLike("title", text); group.orWhereLike("body", text); }',
        false,
      ],
      "where() with two arguments": ["where({ id })", 'where("id", id)', true],
    },
  },
  "tests/builder/clients/drizzle": {
    bugs: {
      "a dropped filter": [".where(eq(orders.user, id))", ""],
      "a wrong filter in a subquery": ["eq(users.banned, true)", "eq(users.banned, false)"],
      "a wrong table": ["tx.delete(orders)", "tx.delete(users)"],
      "a forgotten await": ["await tx.delete", "tx.delete"],
      "a write outside the transaction": ["tx.update", "db.update"],
    },
    rewrites: {
      "a filter in a helper": [
        ...filterInHelper("tx.delete(orders)", ".where(eq(orders.user, id))"),
        false,
      ],
      "conditions in another order": [
        "and(inArray(orders.user, banned), open)",
        "and(open, inArray(orders.user, banned))",
        true,
      ],
    },
  },
  "tests/builder/clients/firestore": {
    bugs: {
      "a dropped filter": ['.where("open", "==", true)', ""],
      "a wrong collection": ['db.collection("tickets").doc(id)', 'db.collection("teams").doc(id)'],
      "a forgotten await": ["await batch.commit()", "batch.commit()"],
      "a write outside the transaction": ["tx.set(ticket, ", "ticket.set("],
    },
    rewrites: {
      "a filter in a helper": [
        ...filterInHelper('db.collection("tickets")', '.where("open", "==", true)'),
        false,
      ],
      "a path for a reference": [
        'db.collection("tickets").doc(id)',
        'db.doc("tickets/" + id)',
        true,
      ],
    },
  },
  "examples/deno/stock": {
    bugs: {
      "a dropped check": [".check(stock)", ""],
      "a wrong key": ['["orders", order]', '["stock", order]'],
      "a forgotten await": ["await kv.delete", "kv.delete"],
      "a write outside the transaction": ['atomic.set(["orders"', 'kv.set(["orders"'],
    },
    rewrites: {
      "a check in a helper": [...filterInHelper("kv.atomic()", ".check(stock)"), false],
      "writes in one statement": ['left);\n    atomic.set(["orders"', 'left).set(["orders"', false],
      "only what a check needs": [
        "check(stock)",
        "check({ versionstamp: stock.versionstamp })",
        true,
      ],
    },
  },
  "examples/bun/invoices": {
    test: ".test.ts",
    bugs: {
      "a dropped filter": [" where id = ${id}", ""],
      "a dropped conditional filter": [" ${ofCustomer}", ""],
      "a wrong table": ["into ledger", "into invoices"],
      "a forgotten await": ["await tx`insert", "tx`insert"],
      "a write outside the transaction": ["await tx`insert", "await sql`insert"],
    },
    rewrites: {
      "other line breaks": [" where id = ${id} ", "\n  where id = ${id}\n  ", false],
      "keywords in capitals": ["insert into", "INSERT INTO", true],
    },
  },
};
