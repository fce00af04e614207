import { readFileSync } from "node:fs";
import { DEFAULT_LIMITS } from "../../src/pricer/cost.js";
import { readSheet } from "../../src/sheets/read-sheet.js";
import { refusalOf } from "../support/requests.js";

export const saved = (name) => readFileSync(new URL(`../fixtures/sheets/${name}.csv`, import.meta.url));
export const read = (table, options = undefined) => readSheet(table, DEFAULT_LIMITS, options);
export const refused = (table) => refusalOf(() => read(table)).detail;

const SWAP = { id: "a", asset: "WTI", start: "2027-01", end: "2027-03", quantity: "10", "sell swap": "70" };

/** A table of swaps, each with some cells changed. A column that is undefined in the first is left out. */
export function swaps(rows, separator = ";") {
  const full = [rows].flat().map((row) => ({ ...SWAP, ...row }));
  const names = Object.keys(full[0]).filter((name) => full[0][name] !== undefined);
  const quoted = (text = "") => (text.includes(separator) ? `"${text}"` : text);
  return [names, ...full.map((row) => names.map((name) => quoted(row[name])))]
    .map((row) => row.join(separator))
    .join("\n");
}
