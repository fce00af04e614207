// Puts tables that the service has read into a request, which may be of any shape.
import type { SheetResponse } from "../types.js";

type Fields = Record<string, unknown>;

/** Ways to give one thing. A table that gives one way replaces the others. */
const LEVELS = ["contracts", "spot", "forward", "dividendYield", "dividends", "volatility", "smile"];
const VOLATILITIES = ["volatility", "smile"];

const fieldsOf = (value: unknown): Fields => (typeof value === "object" && !Array.isArray(value) ? { ...value } : {});
const listOf = (value: unknown): Fields[] => (Array.isArray(value) ? value.map(fieldsOf) : []);

function overlaid(before: Fields, given: Fields, replaced: string[]): Fields {
  const rest = Object.entries(before).filter(([field]) => field in given || !replaced.includes(field));
  return { ...Object.fromEntries(rest), ...given };
}

/** A table of prices is the whole curve, so months that it lacks go. A chain only adds to the months that it names. */
function joinContracts(before: Fields[], given: Fields[]): Fields[] {
  const isCurve = given.some((one) => "price" in one);
  const byMonth = new Map(before.map((one) => [one.month, one]));
  const joined = new Map(isCurve ? [] : byMonth);
  for (const one of given) {
    const replaced = VOLATILITIES.some((field) => field in one) ? VOLATILITIES : [];
    joined.set(one.month, overlaid(byMonth.get(one.month) ?? {}, one, replaced));
  }
  return [...joined.values()];
}

function joinAsset(before: Fields, given: Fields): Fields {
  if (given.fixings) {
    const byDate = new Map([...listOf(before.fixings), ...listOf(given.fixings)].map((one) => [one.date, one]));
    return { ...before, fixings: [...byDate.values()] };
  }
  const contracts = joinContracts(listOf(before.contracts), listOf(given.contracts));
  return overlaid(before, { ...given, contracts }, LEVELS);
}

/** Tables of deals together replace the request's trades. Other tables go into its market, over what is there. */
export function joinTables(before: unknown, sheets: SheetResponse[]): Fields {
  const request = fieldsOf(before);
  const market = fieldsOf(request.market);
  const assets = new Map(Object.entries(fieldsOf(market.assets)));
  for (const [name, given] of sheets.flatMap((sheet) => Object.entries(sheet.market?.assets ?? {})))
    assets.set(name, joinAsset(fieldsOf(assets.get(name)), given));
  const joined = { ...market, assets: Object.fromEntries(assets) };
  if (!sheets.some(({ deals }) => deals)) return { ...request, market: joined };
  return { ...("deals" in request ? request : {}), deals: sheets.flatMap(({ deals = [] }) => deals), market: joined };
}

/** An asset's fields, and its contracts'. */
function namesIn(asset: unknown): Set<string> {
  const { contracts, ...own } = fieldsOf(asset);
  return new Set([own, ...listOf(contracts)].flatMap(Object.keys));
}

/** What the joined request's market has that none of the tables gave, in words. It is easily taken for one's own. */
export function notFromTables(request: Fields, sheets: SheetResponse[]): string[] {
  const { assets, ...shared } = fieldsOf(request.market);
  const ofAssets = Object.entries(fieldsOf(assets)).flatMap(([name, asset]) => {
    const given = sheets.map(({ market }) => namesIn(new Map(Object.entries(market?.assets ?? {})).get(name)));
    const rest = [...namesIn(asset)].filter((field) => field !== "month" && !given.some((names) => names.has(field)));
    return rest.length > 0 ? [`${name}'s ${rest.join(", ")}`] : [];
  });
  return [
    ...Object.entries(shared).map(([field, value]) => (typeof value === "object" ? field : `${field} ${value}`)),
    ...ofAssets,
  ];
}
