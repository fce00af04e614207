// A priced book as a table, one deal a row.
import { stringify } from "csv-stringify/sync";
import type { DealResult, DealsResponse } from "../schema/deal-responses.js";
import { overLimit } from "../schema/problem.js";
import { type Bucket, greeksSchema } from "../schema/responses.js";

const GREEKS = Object.keys(greeksSchema.shape);
/** Each asset and each pair has columns of its own, so a table can be far larger than the JSON that it comes from. */
const MOST_CELLS = 5_000_000;

/** Each number under a Greek, named by its path: `delta.WTI`, `gamma.WTI.RBOB`, `buckets.delta.WTI.2027-04`. */
export function flatten(name: string, part: unknown): [string, number][] {
  if (typeof part === "number") return [[name, part]];
  if (Array.isArray(part))
    return part.map(({ contract, date, value }: Bucket) => [`${name}.${contract ?? date}`, value]);
  return Object.entries(part ?? {}).flatMap(([key, inner]) => flatten(name ? `${name}.${key}` : key, inner));
}

function greeksOf(result: DealResult): Map<string, number> {
  return new Map("greeks" in result ? flatten("", result.greeks) : []);
}

/** `shown` is applied to every text. One that a spreadsheet would run as a formula then gets a leading quote. */
export function dealsAsCsv({ results }: DealsResponse, shown = (text: string): string => text): string {
  const names = new Set<string>();
  for (const result of results) for (const name of greeksOf(result).keys()) names.add(name);
  const cells = names.size * results.length;
  if (cells > MOST_CELLS)
    throw overLimit("/greeks", `As CSV they take ${cells} cells`, MOST_CELLS, "ask for fewer, or for JSON");
  const greeks = GREEKS.flatMap((greek) => [...names].filter((name) => name.split(".")[0] === greek).sort());

  const rowOf = (result: DealResult): unknown[] => {
    if ("error" in result)
      return [result.id, ...Array(greeks.length + 5), `${result.error.code}: ${result.error.detail}`];
    const { id, book, value, errorEstimate, strike } = result;
    const own = greeksOf(result);
    const warnings = result.warnings.map(({ code, detail }) => `${code}: ${detail}`).join(" | ");
    return [id, book, value, errorEstimate, strike, ...greeks.map((name) => own.get(name)), warnings, ""];
  };
  const header = ["id", "book", "value", "errorEstimate", "strike", ...greeks, "warnings", "error"];
  // Where a semicolon or a tab is the separator, what follows one in a bare cell would start a cell of its own.
  const options = { escape_formulas: true, quoted_match: /[;\t]/, cast: { string: shown } };
  return stringify([header, ...results.map(rowOf)], options);
}
