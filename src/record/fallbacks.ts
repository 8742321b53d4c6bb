// Lets the result of a rule fall back on the dingus that its calls would get without that rule. So
// after `when(db.table, DontCare).returnValue.count.returnValue = 0`, the `count` of
// `when(db.table, "users").returnValue` gives 0 too, and still has a record of its own.

import { ownKeys } from "../platform/builtins.ts";
import { descendants, perDingus, RESULT_KEY, type State, stateOf } from "../state.ts";
import { addChild, ownMember, putMember } from "./members.ts";
import { firstGivenAt } from "./stands_for.ts";
import { resultFor } from "./results.ts";

const fallbackOf = perDingus(() => ({ general: undefined as State | undefined }));

/** Makes `special` answer as `general` does wherever it has no answer itself, and copies its data. */
export function fallBackOn(special: State, general: State): void {
  if (special === general || fallbackOf(special).general || generalFor(general) === special) return;
  fallbackOf(special).general = general;
  for (const node of descendants(special)) node.fallsBack = true;
  copyDataInto(special, general);
}

function copyDataInto(special: State, general: State): void {
  // What the code has assigned to a result that it got is not the test's set-up.
  const givenAt = firstGivenAt(general);
  const byCode = general.accesses?.filter(({ kind, order }) => kind === "set" && order > givenAt);
  for (const key of ownKeys(general.members)) {
    const member = stateOf(general.members[key]);
    if (byCode?.some(({ thisOrKey }) => thisOrKey === key)) continue;
    if (member?.parent !== general) {
      if (!(key in special.members)) putMember(special, key, ownMember(general, key));
    } else if (descendants(member).some(holdsData)) {
      const own = key in special.members ? stateOf(special.members[key]) : addChild(special, key);
      if (own?.parent === special) copyDataInto(own, member);
    }
  }
}

export const holdsData = (node: State): boolean =>
  ownKeys(node.members).some((key) => stateOf(node.members[key])?.parent !== node);

/** The dingus at the same path as `node`, below the result that it falls back on. */
export function generalFor(node: State): State | undefined {
  if (!node.fallsBack) return undefined;
  const { parent, key, args } = node, { general } = fallbackOf(node);
  const above = !general && parent && generalFor(parent);
  if (!above) return general;
  if (key !== RESULT_KEY) return stateOf(above.members[key]) ?? above.hidden?.[key];
  return args && above.distinct ? resultFor(above, args) : above.result;
}
