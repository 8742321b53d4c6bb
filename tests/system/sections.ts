// @ts-nocheck: tests need no types.
import { assertEquals, describe, it } from "../../deps.ts";
import { library } from "../support/run.ts";
import { contentsOf, crossingsIn, partsOf, sectionsOf } from "../support/sections.ts";

function breaches(source) {
  const sections = sectionsOf(source);
  const crossings = crossingsIn(source, sections);
  const found = crossings.flatMap(({ name, owner, user }) => {
    if (user.start < owner.start) return `${user.title} uses ${name} from a later section`;
    return owner.offers.includes(name) ? [] : `${user.title} uses ${name}, which is not offered`;
  });
  for (const section of sections) {
    if (!section.purpose) found.push(`${section.title} doesn't say what it is for`);
    const used = crossings.filter(({ owner }) => owner === section).map(({ name }) => name);
    for (const name of section.offers.filter((name) => !used.includes(name))) {
      found.push(`${section.title} offers ${name}, which no other section uses`);
    }
  }
  return [...new Set(found)];
}

describe("the sections of mod.ts", () => {
  it("use only what the sections above them offer", () => {
    assertEquals(breaches(library), []);
  });

  it("are all in a part, as the contents list them", () => {
    assertEquals(contentsOf(library), partsOf(library));
    const listed = contentsOf(library).flatMap(({ sections }) => sections);
    assertEquals(listed, sectionsOf(library).map(({ title }) => title));
  });

  it("would be caught if they didn't", () => {
    const source = [
      "// ═══ A ═══\n// The first.\n// Offers: one, spare.\nconst one = () => three, two = 2;",
      "// ═══ B ═══\nconst three = [one, two];",
    ];
    assertEquals(breaches(source.join("\n")), [
      "B uses two, which is not offered",
      "A uses three from a later section",
      "A offers spare, which no other section uses",
      "B doesn't say what it is for",
    ]);
  });
});
