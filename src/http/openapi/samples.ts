// The sample responses of the OpenAPI document: the service's own answers to the examples, and to mistakes made in them.
import * as library from "../../index.js";
import { readSheet } from "../../sheets/read-sheet.js";
import { readPackaged } from "../package.js";

/** A title, and the value that replaces the example's at each path. Undefined removes it. */
type Variation = [summary: string, edits: Record<string, unknown>];

/** OpenAPI's example objects, by name. */
export type Samples = Record<string, { summary: string; value: unknown }>;

const UNKNOWN_ASSET = "A scenario moves an asset that is not in the market";

/** By the name of the example that they vary, then by their own. */
const VARIATIONS: Record<string, Record<string, Variation>> = {
  "producer-put-with-smile": {
    warning: ["A warning: the strike is past the smile's quotes", { "option/strike": 55, greeks: undefined }],
  },
  "vanilla-spread": {
    percentage: ["A volatility sent as a percentage", { "market/assets/WTI/volatility": 33 }],
    misspelt: ["A misspelt field", { "option/quantitiy": 1000 }],
    "no-correlation": ["Two assets with no correlation", { "market/correlation": undefined }],
  },
  basket: {
    "too-many-dates": ["Too many observations", { "option/averaging": { dates: { from: 0.5, to: 1, count: 10_000 } } }],
  },
  "futures-roll-average": {
    "missing-contract": [
      "The average runs past the contracts listed",
      { "option/averaging/dates/month": "2027-05", "option/expiry": "2027-05-31" },
    ],
  },
  "seasoned-asian-spread": {
    "missing-fixing": ["A past date with no fixing", { "market/assets/WTI/fixings": undefined }],
  },
  "gas-swap": { "deals-rate-percentage": ["A rate sent as a percentage", { "market/rate": 4 }] },
  "hedge-book": {
    "failed-deal": [
      "A book in which one deal is refused, so that its totals are left out",
      { "deals/0/asset": "BRENT", scenarios: undefined, greeks: undefined },
    ],
    "deals-unknown-asset": [UNKNOWN_ASSET, { scenarios: [{ id: "fall", level: { Brent: -0.1 } }] }],
  },
  "twelve-month-strip": {
    "failed-trade": ["One trade is refused", { "trades/0/option/legs/0/asset": "BRENT", greeks: undefined }],
    "rate-percentage": ["A rate sent as a percentage", { "market/rate": 4 }],
    "stale-pillar": ["A rate curve that starts before today", { "market/rate/0/date": "2026-12-18" }],
  },
  "spot-by-volatility-grid": {
    "move-percentage": ["A move sent as a percentage", { "scenarios/0/level/MINER": -10 }],
    "unknown-asset": [UNKNOWN_ASSET, { "scenarios/0/level": { Miner: -0.1 } }],
  },
  "implied-correlation": {
    "no-price": ["No price to match", { price: undefined }],
    "no-solution": ["A price that no correlation gives", { price: 20_000, method: { name: "expansion" } }],
  },
};

export const TABLES: Samples = {
  deals: {
    summary: "Deals, one a row",
    value: 'id,asset,start,end,quantity,buy put,sell call\ncal27,WTI,Jan-27,Dec-27,"31,000",$65.00,$85.00\n',
  },
  futures: { summary: "Futures", value: "asset,product,month,price,volatility\nWTI,NYMEX:CL,Apr-27,74.5,33%\n" },
  ambiguous: { summary: "A date that can be read in two ways", value: "asset,date,value\nWTI,01/12/2026,74.5\n" },
};

function sampleOf(example: string, [summary, edits]: Variation): Samples[string] {
  const request = readPackaged<object>(`examples/${example}.json`);
  for (const [path, value] of Object.entries(edits)) {
    const keys = path.split("/");
    const last = keys.pop() as string;
    const parent = keys.reduce((node, key) => Reflect.get(node, key), request);
    if (value === undefined) Reflect.deleteProperty(parent, last);
    else Reflect.set(parent, last, value);
  }
  return { summary, value: request };
}

/** Smaller than this, a figure of the examples is rounding noise. */
const NOISE = 1e-9;

/** Few enough digits to be the same on every runtime. An error estimate is a difference of prices, and has fewer. */
function rounded(key: string, value: unknown): unknown {
  const short = (figure: number): number =>
    Math.abs(figure) < NOISE ? 0 : Number(figure.toPrecision(/^(errorEstimate|smileError)$/.test(key) ? 2 : 6));
  if (typeof value === "string") return value.replace(/\d+\.\d{7,}/g, (figure) => String(short(Number(figure))));
  return typeof value === "number" && !Number.isInteger(value) ? short(value) : value;
}

export function sampleCsv(): string {
  const response = library.priceDeals(readPackaged("examples/zero-cost-collar.json"));
  return library.dealsAsCsv(JSON.parse(JSON.stringify(response, rounded)));
}

/** By each operation's id. A table's refusal words its options as a query has them. */
const ROUTES = {
  ...library,
  readSheet: (table: string) => readSheet(table, library.DEFAULT_LIMITS, { caller: "query" }),
};

function answer(operationId: string, request: unknown): { status: number; body: object } {
  try {
    return { status: 200, body: Reflect.get(ROUTES, operationId)(request) };
  } catch (error) {
    if (!(error instanceof library.PricingError)) throw error;
    return { status: error.status, body: error.problem };
  }
}

/** Sample requests by name: the examples that have these titles, then the variations on them. */
export function sampleRequests(titles: Record<string, string>): Samples {
  const samples: Samples = {};
  for (const [example, title] of Object.entries(titles)) samples[example] = sampleOf(example, [title, {}]);
  for (const example in titles)
    for (const name in VARIATIONS[example]) samples[name] = sampleOf(example, VARIATIONS[example][name]);
  return samples;
}

/** The answers to sample requests, by status. */
export function sampleResponses(operationId: string, requests: Samples): Record<number, Samples | undefined> {
  const byStatus: Record<number, Samples> = {};
  for (const [name, { summary, value }] of Object.entries(requests)) {
    const { status, body } = answer(operationId, value);
    byStatus[status] = { ...byStatus[status], [name]: { summary, value: JSON.parse(JSON.stringify(body, rounded)) } };
  }
  return byStatus;
}
