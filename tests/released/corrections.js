/** The releases, and every way in which today's library may differ from one of them. */

const [FIRST, SECOND] = ["b84f613", "7f2f551"];
export const RELEASES = [FIRST, SECOND];

/** Tests of a release that pin a message, or a result that was wrong. */
export const CORRECTED_TESTS = [];

/** The same for random programs. `covers` gets the first line that differs, and all up to it. */
export const CORRECTED_LINES = [];
