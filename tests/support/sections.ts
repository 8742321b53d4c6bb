// @ts-nocheck: Babel's syntax tree has no types here.
/** Reads the sections of `mod.ts`, and finds which of them use one another's names. */
import { stripTypeScriptTypes } from "node:module";
import { parse } from "@babel/parser";
import babelTraverse from "@babel/traverse";

const traverse = babelTraverse.default ?? babelTraverse;

/** Each section, with the names that its opening comment offers. */
export function sectionsOf(source) {
  return [...source.matchAll(/^\/\/ ═══ (.+?) ═+\n((?:\/\/.*\n)*)/gm)].map((match) => {
    const [purpose, offers = ""] = match[2].replaceAll("//", "").split("Offers:");
    const names = offers.match(/[\w$]+/g) ?? [];
    return { title: match[1], start: match.index, purpose: purpose.trim(), offers: names };
  });
}

/** Each part's title, with those of its sections. */
export function partsOf(source) {
  return source.split(/^\/\/ █+\n\/\/ █ /m).slice(1).map((text) => ({
    title: text.slice(0, text.indexOf("\n")),
    sections: sectionsOf(text).map(({ title }) => title),
  }));
}

/** The same, as the contents at the top of the file have them. */
export function contentsOf(source) {
  const [list] = source.match(/^\/\/ Contents[^]*?\n\n/m);
  return list.replace(/\n\/\/ {5}/g, " ").match(/\d+\. .*/g).map((line) => {
    const [title, sections] = line.split(": ");
    return { title, sections: sections.replace(/\.$/, "").split(", ") };
  });
}

/** Each use of a top-level name outside its own section. Types don't count. */
export function crossingsIn(source, sections) {
  const sectionAt = ({ start }) => sections.findLast((section) => section.start <= start);
  const crossings = [];
  traverse(parse(stripTypeScriptTypes(source), { sourceType: "module" }), {
    Program({ scope }) {
      for (const [name, binding] of Object.entries(scope.bindings)) {
        const owner = sectionAt(binding.identifier);
        for (const { node } of [...binding.referencePaths, ...binding.constantViolations]) {
          if (sectionAt(node) !== owner) crossings.push({ name, owner, user: sectionAt(node) });
        }
      }
    },
  });
  return crossings;
}
