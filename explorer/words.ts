// The page's own words for what the service says of a book. They are chosen by code and pointer, and by what the
// request holds at that pointer. No message is parsed.
import { type Path, pathOf, valueAt } from "./request/paths.js";
import type { Problem, Warning } from "./types.js";

const WARNINGS: Record<Warning["code"], string> = {
  "tolerance-not-met": "Less accurate than was asked for",
  "weights-not-normalised": "An average's weights do not add up to 1",
  "curve-extrapolated": "A curve ends too soon, and is extended",
  "greeks-at-corner": "The Greeks jump at this very price",
  "greeks-imprecise": "The Greeks are rough",
  "ill-conditioned": "The price says little about the unknown",
  "contract-gap": "A month seems to be missing from a curve",
  "smile-extrapolated": "A strike lies beyond the quoted smile",
  "correlation-repaired": "The correlations did not fit together, and were adjusted",
  "fixing-estimated": "A missing fixing was taken from an earlier day",
  "fixing-unused": "A fixing is not used",
  "unusual-input": "An input looks wrong",
  "quotes-dropped": "Some quotes are not used",
  "smile-smoothed": "A smile's quotes were smoothed",
  "smile-arbitrage": "A smile's quotes allow an arbitrage",
  "variance-floored": "A later volatility was too low, and was raised",
  "greeks-from-rule": "The Greeks come from the smile's rule, not the copula",
  "column-ignored": "A column is not used",
  "rows-ignored": "Some rows are not used",
  "sheet-ignored": "A sheet is not used",
  "fixing-ambiguous": "A fixing may be of the contract before",
  "chain-off-forward": "Option premiums do not fit today's price",
};

/** A later service may have codes that this page does not know. */
export function titleOf({ code }: Warning): string {
  return WARNINGS[code] ?? code;
}

export function titlesOf(warnings: Warning[]): string[] {
  return [...new Set(warnings.map(titleOf))];
}

export const NEEDS = {
  date: "Enter the valuation date.",
  lastDate: "Enter the date of the last close.",
  rate: "Enter an interest rate, or add a table of rates.",
  curveOf: (asset: string): string =>
    `There are no prices for ${asset}. Add its curve, or check that every file spells its name alike.`,
};

/** What to do about a field that is absent, by its name. `whose` is its asset, contract or deal. */
const LACKS = new Map<string, (whose: string) => string>(
  Object.entries({
    price: (whose: string) => `${whose} has no price. Add it to the curve.`,
    contracts: (whose: string) => `${whose} has no curve. Add a table of its prices by month.`,
    volatility: (whose: string) => `${whose} has no volatility, which an option on it needs. Add it to the curve.`,
    normalVolatility: (whose: string) => `${whose} has no normal volatility, which an option on it needs.`,
    lastTrade: (whose: string) =>
      `${whose} has no last trading day. Give the curve a product, such as NYMEX:CL. For a monthly index, say how it settles.`,
    decorrelation: (whose: string) =>
      `${whose} needs a decorrelation, which says how its months move apart: about 0.03 for WTI, and 0.6 for gas.`,
    exercised: (whose: string) => `${whose} is past its exercise date. Say whether it was exercised.`,
  }),
);

/** A field's name in plain words. */
export const spaced = (field = ""): string =>
  field.replace(/(?<=[a-z])[A-Z](?=[a-z])/g, (capital) => ` ${capital.toLowerCase()}`);

/** The deal, asset or contract that a path leads into. */
function ownerOf(request: unknown, path: Path): string | undefined {
  const [top, list, name, inner, place] = path;
  if (top === "deals" && list) return `Deal ${valueAt(request, [top, list, "id"]) ?? Number(list) + 1}`;
  if (top === "scenarios" && list) return `Scenario ${valueAt(request, [top, list, "id"]) ?? Number(list) + 1}`;
  if (list !== "assets" || name === undefined) return undefined;
  const month = inner === "contracts" && valueAt(request, [top, list, name, inner, place, "month"]);
  return `${name}${month ? ` ${month}` : ""}${top === "previous" ? " at the last close" : ""}`;
}

/** A pointer, as a person would name that place: `Deal H-101, payment lag`. */
export function placeOf(request: unknown, pointer: string): string {
  const path = pathOf(pointer);
  const owner = ownerOf(request, path);
  const field = spaced(path.slice(owner ? (path[1] === "assets" ? 3 : 2) : 0).findLast((key) => !/^\d+$/.test(key)));
  return [owner ?? (path[0] === "previous" && "The last close"), field].filter(Boolean).join(", ");
}

/** From the first to the last of a list's dates or months. */
function spanOf(list: unknown, field: string): string | undefined {
  const all = (Array.isArray(list) ? list : []).map((item) => String(valueAt(item, [field]))).sort();
  return all.length > 0 ? `from ${all[0]} to ${all.at(-1)}` : undefined;
}

/** Undefined where the service's message says it best, as it does of a value that is wrong. */
export function adviceOn(request: unknown, { code, errors }: Problem): string | undefined {
  const [{ pointer }] = errors;
  const path = pathOf(pointer);
  const value = valueAt(request, path);
  const whose = ownerOf(request, path);
  if (code === "unknown-asset") {
    const asset = errors.map((fault) => valueAt(request, pathOf(fault.pointer))).find((one) => typeof one === "string");
    if (asset && path[0] === "previous")
      return `There are no prices for ${asset} at the last close. Add its curve, or give a newer deal its trade date.`;
    return asset && NEEDS.curveOf(asset);
  }
  if (code === "missing-fixing" && whose) {
    const span = spanOf(value, "date");
    return span
      ? `${whose} lacks the price of a past day. Its fixings run ${span}: add the days that are missing, or give it a calendar if they were holidays.`
      : `${whose} has days that have already fixed. Add a table of its daily prices.`;
  }
  const months = code === "missing-contract" && spanOf(value, "month");
  if (months)
    return `${whose} lacks a month that is needed. Its curve runs ${months}: add the months that are missing.`;
  if (value !== undefined) return undefined;
  if (pointer === "/market/valuationDate") return NEEDS.date;
  if (pointer === "/previous/valuationDate") return NEEDS.lastDate;
  if (pointer === "/market/rate") return NEEDS.rate;
  if (pointer === "/previous/rate") return "The last close has no rate. Add its table of rates.";
  if (pointer === "/market/correlation") return "An option is on several assets. Enter their correlation.";
  return whose && LACKS.get(path[path.length - 1])?.(whose);
}
