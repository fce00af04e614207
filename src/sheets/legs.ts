// A deal's legs, written as a sum: 42 RBOB - WTI.
import { overLimit, show } from "../schema/problem.js";
import { aboutCell, type Cell, cellRefusal } from "./cell.js";
import type { Form } from "./column.js";

interface WrittenLeg {
  sign: number;
  weight: Cell | undefined;
  asset: string;
}

/** In a table. A leg takes four characters, and many times that in memory. */
const MOST_LEGS = 200_000;

/** A first word that starts as a number does is the weight. */
const TERM = /^(?:([\d.,][^ *×]*)(?: ?[*×] ?| x | ))?(.*)$/;
/** Part of a sum, and so no part of a name. A hyphen inside a word is one, as in WTI-MID. */
const ARITHMETIC = /^[-+(]|[-+]$| [-+/]|[-+/] |[*×]|^[\d.,%]*$/;

function termsOf(cell: Cell): WrittenLeg[] {
  const sum = cell.text.replace(/\s+/g, " ").replace(/[−–]/g, "-");
  const [, firstSign, rest] = /^([-+]?) ?(.*)$/.exec(sum) as RegExpExecArray;
  return ` ${firstSign || "+"} ${rest}`
    .split(/ (?=[-+] )/)
    .slice(1)
    .map((term) => {
      const [, weight, asset] = TERM.exec(term.slice(2)) as RegExpExecArray;
      return {
        sign: term[0] === "-" ? -1 : 1,
        weight: weight ? { ...cell, text: weight, isNumber: false } : undefined,
        asset,
      };
    });
}

export const sumOfLegs: Form = {
  observe(cell, notation) {
    const terms = termsOf(cell);
    notation.legs += terms.length;
    if (notation.legs > MOST_LEGS)
      throw overLimit("", aboutCell(cell, `the table has ${notation.legs} legs so far`), MOST_LEGS, "split it");
    for (const { weight } of terms) if (weight) notation.numbers.observe(weight, "weight");
  },
  read: (cell, { numbers }) =>
    termsOf(cell).map(({ sign, weight, asset }) => {
      if (ARITHMETIC.test(asset))
        throw cellRefusal(
          cell,
          `${show(cell.text)} is not a sum of assets: write it like 42 RBOB - WTI, with a space on each side of a sign.`,
        );
      return { asset: asset.normalize(), weight: sign * (weight ? numbers.read(weight, "weight") : 1) };
    }),
};
