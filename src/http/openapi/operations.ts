import type { z } from "zod";
import { dealsResponseSchema } from "../../schema/deal-responses.js";
import {
  batchRequestSchema,
  dealsRequestSchema,
  impliedRequestSchema,
  priceRequestSchema,
  scenariosRequestSchema,
} from "../../schema/requests.js";
import {
  batchResponseSchema,
  impliedResponseSchema,
  priceResponseSchema,
  scenariosResponseSchema,
} from "../../schema/responses.js";
import { sheetResponseSchema } from "../../schema/sheet.js";

/** As the OpenAPI document tells of it. */
export interface Route {
  path: string;
  operationId: string;
  summary: string;
  description: string;
}

/** A route that takes JSON and answers with it. */
export interface Operation extends Route {
  request: z.ZodType;
  response: z.ZodType;
  /** Titles by the name of a file in examples/. */
  examples: Record<string, string>;
}

export const SHEETS = {
  path: "/v1/sheets",
  operationId: "readSheet",
  summary: "Turn a table or a workbook into deals or market data",
  description:
    "The header tells the kind of table: deals, futures, an option chain, fixings or rates. Each sheet of an .xlsx workbook is a table. What could be read in two ways is refused, by row and column, with the parameter that would settle it.",
  response: sheetResponseSchema,
};

export const EXPORT: Route = {
  path: "/v1/deals/export",
  operationId: "exportDeals",
  summary: "Value hedges, and get the results as CSV or as a workbook",
  description:
    "Takes the request of `/v1/deals`. A workbook has a sheet for each thing that the answer holds, with typed numbers and dates. `/v1/deals` itself answers in the same way to the same `Accept` and `table`.",
};

export const OPERATIONS: Operation[] = [
  {
    path: "/v1/price",
    operationId: "price",
    summary: "Price one option",
    description:
      'Pick an example and press **Execute**. Add `"greeks": true` for risk, or `"explain": true` to see each date and forward used. The **Schema** tab describes every field.',
    request: priceRequestSchema,
    response: priceResponseSchema,
    examples: {
      "crack-on-futures": "Crack spread on futures: 3:2:1 over March, with its hedge",
      "futures-roll-average": "WTI average across the roll, with each date's contract",
      "producer-put-with-smile": "Producer's put on the WTI average, with a delta smile",
      "calendar-spread": "Calendar spread option: gas, March less April",
      "brent-against-wti": "Brent against WTI, each on its own calendar",
      "brent-in-euros": "Brent averaged in euros",
      "quanto-basket": "Quanto equity basket, with cash dividends",
      "vanilla-spread": "Vanilla spread: Brent less WTI",
      basket: "Basket: a put on three shares",
      asian: "Asian: monthly average, on forward and volatility curves, with Greeks",
      "average-strike": "Average-strike option: the last price against the average",
      "crack-spread-average": "Crack spread average, on flat forwards",
      "seasoned-asian-spread": "Seasoned Asian spread: two of five dates fixed",
    },
  },
  {
    path: "/v1/deals",
    operationId: "priceDeals",
    summary: "Value hedges as they are booked: swaps, collars and three-ways, period by period",
    description:
      'A strike of `"solve"` finds a fair price or a zero-cost cap. `hedge` gives the lots by contract, `scenarios` revalues the book, and `previous` explains its profit since an earlier market. A deal that is refused fails alone, and a total that lacks it is left out. `Accept` and `table` give CSV or a workbook in place of JSON: see `/v1/deals/export`.',
    request: dealsRequestSchema,
    response: dealsResponseSchema,
    examples: {
      "zero-cost-collar": "Zero-cost collar: a year of WTI, with its cap solved for",
      "seasoned-collar": "The same collar in February, with January fixed",
      "gas-swap": "Gas swap on last-day settlement",
      "three-way": "Three-way collar",
      "crack-floor": "Floor on a crack spread",
      "hedge-book": "A small book, with its hedge and scenarios",
      "producer-book": "A producer's book: collars, basis, a roll, propane, gas and an extendible swap",
    },
  },
  {
    path: "/v1/price/batch",
    operationId: "priceBatch",
    summary: "Price a book on one market",
    description:
      "Each result is what the trade gets alone, bit for bit. A trade that is refused has an `error`, and the rest still price. With Greeks, `total` is the hedge report.",
    request: batchRequestSchema,
    response: batchResponseSchema,
    examples: { "twelve-month-strip": "A twelve-month strip, with its hedge report by contract" },
  },
  {
    path: "/v1/scenarios",
    operationId: "priceScenarios",
    summary: "Price a book under moves of the market",
    description: "Reprices every trade under each scenario, and gives the change against the base market.",
    request: scenariosRequestSchema,
    response: scenariosResponseSchema,
    examples: { "spot-by-volatility-grid": "A spot-by-volatility grid" },
  },
  {
    path: "/v1/implied",
    operationId: "implied",
    summary: "Find the volatility, correlation or decorrelation that gives a price",
    description:
      "A spread's price need not be monotone in one volatility, so there can be several solutions. With none, the refusal gives the prices that can be reached.",
    request: impliedRequestSchema,
    response: impliedResponseSchema,
    examples: {
      "implied-correlation": "Implied correlation of a spread",
      "implied-volatility": "Implied volatility of a spread's leg: two solutions",
    },
  },
];
