// Finds the piece of `mod.ts` that a deliberate break changes, though it was wrapped or renamed.

const isName = (token) => /^[a-z_$]/i.test(token);

/** A pattern for these tokens with any spacing. Each name in `renamed` stands for any one name. */
function patternFor(tokens, renamed) {
  const seen = new Set();
  const parts = tokens.map((token, at) => {
    // Wrapping may have left a comma at the end of a list.
    const gap = !at ? "" : /[)\]}]/.test(token) ? "[\\s,]*" : "\\s*";
    if (!renamed.includes(token)) return gap + token.replace(/\W/, "\\$&");
    const isFirst = !seen.has(token) && !!seen.add(token);
    return gap + (isFirst ? `\\b(?<${token}>\\w+)` : `\\k<${token}>`);
  });
  return new RegExp(parts.join(""), "g");
}

/**
 * The source with one break in it, and the file of `src/` that it is in. If the piece is not there as
 * it is written, it is looked for with one name changed, and then with all that the source has lost.
 * It gives nothing unless that leads to just one place.
 */
export function applyBreak(source, piece, replacement) {
  const tokens = piece.match(/\w+|\S/g), names = [...new Set(tokens.filter(isName))];
  const lost = names.filter((name) => !new RegExp(`\\b${name}\\b`).test(source));
  // In a short piece, any name would fit too many things.
  const renamings = tokens.length < 8 ? [] : names.map((name) => [name]);
  for (const tried of [[[]], renamings, lost.length < names.length ? [lost] : []]) {
    const found = tried.flatMap((renamed) => [...source.matchAll(patternFor(tokens, renamed))]);
    if (found.length > 1) return undefined;
    if (!found.length) continue;
    const [{ 0: text, index, groups = {} }] = found;
    const renamed = replacement.replace(
      /\w+/g,
      (name) => Object.hasOwn(groups, name) ? groups[name] : name,
    );
    return {
      source: source.slice(0, index) + renamed + source.slice(index + text.length),
      file: [...source.slice(0, index).matchAll(/^\/\/ ==== src\/(.*) ====$/gm)].at(-1)?.[1],
    };
  }
  return undefined;
}
