/** The tests of the three suites, each with Dingus and with what a runner has by itself. */

export const SUBJECT = `export function register(db, name) {
  if (!db.find(name)) console.warn("new user", name);
  db.save({ id: 7, name });
  db.commit();
}
export async function registerLater(db, name) {
  if (!await db.find(name)) console.warn("new user", name);
  await db.save({ id: 7, name });
  await db.commit();
}`;

/** One way to write the suite's tests. */
export interface Style {
  isAsync: boolean;
  /** Whether the answer is for one argument, and the checks go through `expect`. */
  hasRule: boolean;
}
export const STYLES: Record<string, Style> = {
  "Plain": { isAsync: false, hasRule: false },
  "Async": { isAsync: true, hasRule: false },
  "`when`, `expect`": { isAsync: true, hasRule: true },
};

const run = ({ isAsync }: Style): string =>
  `${isAsync ? "await registerLater" : "register"}(db, name);`;
const find = ({ isAsync, hasRule }: Style): string =>
  `${isAsync ? "async " : ""}(key) => ${hasRule ? "key === name ? null : {}" : "null"}`;

const EXPECTS = `expect(db.save).toHaveBeenCalledWith({ id: 7, name });
  expect(db.commit).toHaveBeenCalledTimes(1);
  expect(warn).toHaveBeenCalledWith("new user", name);`;
const ASSERTS = `db.save.assertCalledOnceWith({ id: 7, name });
  db.commit.assertCalledTimes(1);
  warn.assertCall("new user", name);`;

/** Only Bun has an `expect` of its own. */
export function withDingus(style: Style, hasExpect: boolean): string {
  if (!style.isAsync) {
    return `const db = Dingus("db");
      db.find.returnValue = null;
      const warn = patch(console, "warn");
      try { ${run(style)} } finally { warn.stop(); }
      ${ASSERTS}`;
  }
  return `const db = Dingus("db");
    ${style.hasRule ? "Dingus.when(db.find, name)" : "Dingus.answer(db.find)"}.resolves(null);
    using warn = patch(console, "warn");
    ${run(style)}
    ${style.hasRule && hasExpect ? EXPECTS : ASSERTS}`;
}

export const byHand = (style: Style): string =>
  `const saved = [], warned = [], { warn } = console;
  let commits = 0;
  const db = { find: ${find(style)}, save: (row) => saved.push(row), commit: () => commits++ };
  console.warn = (...args) => warned.push(args);
  try { ${run(style)} } finally { console.warn = warn; }
  if (saved.length !== 1 || saved[0].id !== 7 || saved[0].name !== name) throw new Error("save");
  if (commits !== 1) throw new Error("commit");
  if (warned[0].join() !== "new user," + name) throw new Error("warn");`;

export const withBunMocks = (style: Style): string =>
  `const db = { find: mock(${find(style)}), save: mock(), commit: mock() };
  const warn = spyOn(console, "warn").mockImplementation(() => {});
  try { ${run(style)} ${EXPECTS} } finally { warn.mockRestore(); }`;

export const withNodeMocks = (style: Style): string =>
  `const db = { find: mock.fn(${find(style)}), save: mock.fn(), commit: mock.fn() };
  const warn = mock.method(console, "warn", () => {});
  try { ${run(style)} } finally { warn.mock.restore(); }
  assert.deepEqual(db.save.mock.calls.map((call) => call.arguments), [[{ id: 7, name }]]);
  assert.equal(db.commit.mock.callCount(), 1);
  assert.deepEqual(warn.mock.calls[0].arguments, ["new user", name]);`;
