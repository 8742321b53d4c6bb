/** Realistic failures, each as the calls that were made and the arguments that were wanted. */
export function realisticFailures({ having, any }) {
  const range = (length, make) => Array.from({ length }, (_, i) => make(i));
  const order = () => ({
    id: "ord_81",
    status: "paid",
    currency: "EUR",
    customer: {
      id: 7,
      name: "Ada",
      email: "ada@example.com",
      address: { city: "London", zip: "N1" },
    },
    items: range(20, (i) => ({ sku: `A-${i}`, title: `Part ${i}`, count: 1, cents: 250 + i })),
    flags: { gift: false, express: true, insured: true, fragile: false },
  });
  const changed = order();
  [changed.status, changed.customer.address.zip, changed.items[13].cents] = ["open", "N7", 0];
  delete changed.flags.insured;
  const page = (price) =>
    [
      "<ul>",
      ...range(28, (i) => `  <li class="row">Item ${i}: ${i === 18 ? price : "9 kg"}</li>`),
      "</ul>",
    ]
      .join("\n");
  const sql = (test) =>
    "select u.id, u.name, count(o.id) as orders from users u left join orders o on o.user_id = u.id " +
    `where u.created_at ${test} $1 and u.deleted_at is null group by u.id order by orders desc limit 50`;
  const bytes = (at) => Uint8Array.from(range(200, (i) => i === at ? 255 : i));
  const prices = (n) => new Map(range(40, (i) => [`A-${i}`, i === 30 ? n : i]));
  function family(age) {
    const parent = { name: "Ada", children: [] };
    parent.children.push({ name: "Byron", age, parent });
    return parent;
  }
  const event = (i, plan = "free") => ({
    type: "signup",
    user: { id: i, plan },
    source: "web",
    version: 2,
    tags: ["new"],
  });
  return {
    "a large payload": [[[changed]], [order()]],
    "nested matchers": [
      [[order()]],
      [having({
        id: any(String),
        customer: having({ id: any(String), name: "Bob" }),
        status: "open",
      })],
    ],
    "an HTML page": [[[page("10\u00a0kg")]], [page("10 kg")]],
    "SQL text": [[[sql(">="), [2026]]], [sql(">"), [2026]]],
    "a reordered list": [[[[..."abcdefgh"]]], [[..."abcgdefh"]]],
    "a Set": [[[new Set(range(30, (i) => `role${i + 1}`))]], [
      new Set(range(30, (i) => `role${i}`)),
    ]],
    "a Map": [[[prices(0)]], [prices(30)]],
    "bytes": [[[bytes(150)]], [bytes(-1)]],
    "an Error": [
      [[Object.assign(new RangeError("Too large"), { code: 413 })]],
      [Object.assign(new TypeError("Too big"), { code: 413 })],
    ],
    "a cycle": [[[family(8)]], [family(9)]],
    "fifty similar calls": [range(50, (i) => [event(i)]), [event(31, "pro")]],
    "an item too many": [[[range(9, event)]], [range(9, event).toSpliced(4, 1)]],
  };
}
