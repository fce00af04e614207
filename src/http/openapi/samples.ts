// The sample responses of the OpenAPI document: the service's own answers to the examples, and to slips made in them.
import { PricingError } from "../../schema/problem.js";
import { priceBook } from "../../service/book.js";
import { valueDeals } from "../../service/deals/job.js";
import { admitImplied, solveImplied } from "../../service/implied.js";
import { DEFAULT_LIMITS } from "../../service/limits.js";
import { admitPrice, priceRequest } from "../../service/price.js";
import { dealsAsCsv } from "../../sheets/deals-csv.js";
import { readSheet } from "../../sheets/read-sheet.js";
import { readPackaged } from "../package.js";
import type { Operation } from "./operations.js";

/** An example, with the value at each path replaced. Undefined removes it. */
interface Variation {
  summary: string;
  example: string;
  edits: Record<string, unknown>;
}

/** OpenAPI's example objects, by name. */
export type Samples = Record<string, { summary: string; value: unknown }>;

const ANSWERS: Record<string, (input: unknown) => object> = {
  price: (input) => priceRequest(admitPrice(input, DEFAULT_LIMITS), DEFAULT_LIMITS),
  priceDeals: (input) => valueDeals(input, DEFAULT_LIMITS),
  priceBatch: (input) => priceBook("batch", input, DEFAULT_LIMITS).base,
  priceScenarios: (input) => priceBook("scenarios", input, DEFAULT_LIMITS),
  readSheet: (input) => readSheet(input as string, DEFAULT_LIMITS),
  implied: (input) => solveImplied(admitImplied(input, DEFAULT_LIMITS).request, DEFAULT_LIMITS),
};

const VARIATIONS: Record<string, Variation> = {
  warning: {
    summary: "A price with a warning: the strike is past the smile's quotes",
    example: "producer-put-with-smile",
    edits: { "option/strike": 55, greeks: undefined },
  },
  percentage: {
    summary: "A volatility sent as a percentage",
    example: "vanilla-spread",
    edits: { "market/assets/WTI/volatility": 33 },
  },
  misspelt: { summary: "A misspelt field", example: "vanilla-spread", edits: { "option/quantitiy": 1000 } },
  "too-many-dates": {
    summary: "Too many observations",
    example: "basket",
    edits: { "option/averaging": { dates: { from: 0.5, to: 1, count: 10_000 } } },
  },
  "missing-contract": {
    summary: "The average runs past the contracts listed",
    example: "futures-roll-average",
    edits: { "option/averaging/dates/month": "2027-05", "option/expiry": "2027-05-31" },
  },
  "missing-fixing": {
    summary: "A past date with no fixing",
    example: "seasoned-asian-spread",
    edits: { "market/assets/WTI/fixings": undefined },
  },
  "no-correlation": {
    summary: "Two assets with no correlation",
    example: "vanilla-spread",
    edits: { "market/correlation": undefined },
  },
  "failed-deal": {
    summary: "A book in which one deal is refused, so that its totals are left out",
    example: "hedge-book",
    edits: { "deals/0/asset": "BRENT", scenarios: undefined, greeks: undefined },
  },
  "deals-rate-percentage": { summary: "A rate sent as a percentage", example: "gas-swap", edits: { "market/rate": 4 } },
  "deals-unknown-asset": {
    summary: "A scenario moves an asset that is not in the market",
    example: "hedge-book",
    edits: { scenarios: [{ id: "fall", level: { Brent: -0.1 } }] },
  },
  "failed-trade": {
    summary: "A book in which one trade is refused",
    example: "twelve-month-strip",
    edits: { "trades/0/option/legs/0/asset": "BRENT", greeks: undefined },
  },
  "rate-percentage": {
    summary: "A rate sent as a percentage",
    example: "twelve-month-strip",
    edits: { "market/rate": 4 },
  },
  "stale-pillar": {
    summary: "A rate curve that starts before today",
    example: "twelve-month-strip",
    edits: { "market/rate/0/date": "2026-12-18" },
  },
  "move-percentage": {
    summary: "A move sent as a percentage",
    example: "spot-by-volatility-grid",
    edits: { "scenarios/0/level/MINER": -10 },
  },
  "unknown-asset": {
    summary: "A scenario moves an asset that is not in the market",
    example: "spot-by-volatility-grid",
    edits: { "scenarios/0/level": { Miner: -0.1 } },
  },
  "no-price": { summary: "No price to match", example: "implied-correlation", edits: { price: undefined } },
  "no-solution": {
    summary: "A price that no correlation gives",
    example: "implied-correlation",
    edits: { price: 20_000, method: { name: "expansion" } },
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

function requestOf({ example, edits }: Variation): unknown {
  const request = readPackaged<object>(`examples/${example}.json`);
  for (const [path, value] of Object.entries(edits)) {
    const keys = path.split("/");
    const last = keys.pop() as string;
    const parent = keys.reduce((node, key) => Reflect.get(node, key), request);
    if (value === undefined) Reflect.deleteProperty(parent, last);
    else Reflect.set(parent, last, value);
  }
  return request;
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
  const response = valueDeals(readPackaged("examples/zero-cost-collar.json"), DEFAULT_LIMITS);
  return dealsAsCsv(JSON.parse(JSON.stringify(response, rounded)));
}

function answer(respond: () => object): { status: number; body: object } {
  try {
    return { status: 200, body: respond() };
  } catch (error) {
    if (!(error instanceof PricingError)) throw error;
    return { status: error.status, body: error.problem };
  }
}

/** A route's sample requests by name: its examples, then the variations on them. */
export function sampleRequests({ examples }: Operation): Samples {
  const plain = Object.entries(examples).map(
    ([example, summary]) => [example, { summary, example, edits: {} }] as const,
  );
  const varied = Object.entries(VARIATIONS).filter(([, { example }]) => example in examples);
  return Object.fromEntries(
    [...plain, ...varied].map(([name, one]) => [name, { summary: one.summary, value: requestOf(one) }]),
  );
}

/** The answers to sample requests, by status. */
export function sampleResponses(operationId: string, requests: Samples): Record<number, Samples | undefined> {
  const byStatus: Record<number, Samples> = {};
  for (const [name, { summary, value }] of Object.entries(requests)) {
    const { status, body } = answer(() => ANSWERS[operationId](value));
    byStatus[status] = { ...byStatus[status], [name]: { summary, value: JSON.parse(JSON.stringify(body, rounded)) } };
  }
  return byStatus;
}
