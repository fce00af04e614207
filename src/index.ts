// The library. Each function takes and returns the same objects as its route, and throws PricingError to refuse.
import type { DealsRequest } from "./schema/deal.js";
import type { DealsResponse } from "./schema/deal-responses.js";
import type { BatchRequest, ImpliedRequest, PriceRequest, ScenariosRequest } from "./schema/requests.js";
import type { BatchResponse, ImpliedResponse, PriceResponse, ScenariosResponse } from "./schema/responses.js";
import type { SheetResponse } from "./schema/sheet.js";
import { priceBook } from "./service/book.js";
import { valueDeals } from "./service/deals/job.js";
import { admitImplied, solveImplied } from "./service/implied.js";
import { DEFAULT_LIMITS, type Limits } from "./service/limits.js";
import { admitPrice, priceRequest } from "./service/price.js";
import { dealsAsCsv as asCsv } from "./sheets/deals-csv.js";
import { readSheet as readTable } from "./sheets/read-sheet.js";

export type { Deal } from "./schema/deal.js";
export type { DealResult, HedgeRow } from "./schema/deal-responses.js";
export type { MarketQuotes as Market } from "./schema/market.js";
export type { Method } from "./schema/method.js";
export type { Option } from "./schema/option.js";
export { PricingError, type Problem, type ProblemCode } from "./schema/problem.js";
export type { Trade } from "./schema/requests.js";
export type { Greeks, TradeResult, Warning } from "./schema/responses.js";
export type { Scenario } from "./schema/scenario.js";
export type {
  BatchRequest,
  BatchResponse,
  DealsRequest,
  DealsResponse,
  ImpliedRequest,
  ImpliedResponse,
  Limits,
  PriceRequest,
  PriceResponse,
  ScenariosRequest,
  ScenariosResponse,
  SheetResponse,
};
export { DEFAULT_LIMITS };

/** Anything but an object is passed over, so that `requests.map(price)` works. */
function withDefaults(limits: Partial<Limits> | undefined): Limits {
  return typeof limits === "object" ? { ...DEFAULT_LIMITS, ...limits } : DEFAULT_LIMITS;
}

/** `POST /v1/price`. */
export function price(request: PriceRequest, limits?: Partial<Limits>): PriceResponse {
  const all = withDefaults(limits);
  return priceRequest(admitPrice(request, all), all);
}

/** `POST /v1/price/batch`. A trade that is refused has an `error` in its result; only a fault of the whole book throws. */
export function priceBatch(request: BatchRequest, limits?: Partial<Limits>): BatchResponse {
  return priceBook("batch", request, withDefaults(limits)).base;
}

/** `POST /v1/scenarios`. */
export function priceScenarios(request: ScenariosRequest, limits?: Partial<Limits>): ScenariosResponse {
  return priceBook("scenarios", request, withDefaults(limits));
}

/** `POST /v1/deals`. A deal that is refused has an `error` in its result; only a fault of the whole request throws. */
export function priceDeals(request: DealsRequest, limits?: Partial<Limits>): DealsResponse {
  return valueDeals(request, withDefaults(limits));
}

/** `POST /v1/implied`. */
export function implied(request: ImpliedRequest, limits?: Partial<Limits>): ImpliedResponse {
  const all = withDefaults(limits);
  return solveImplied(admitImplied(request, all).request, all);
}

/** `POST /v1/sheets`: a table of deals, futures, options or fixings, as text or as a file's bytes. */
export function readSheet(table: Uint8Array | string, limits?: Partial<Limits>): SheetResponse {
  return readTable(table, withDefaults(limits));
}

/** What `POST /v1/deals` answers to `Accept: text/csv`. */
export function dealsAsCsv(response: DealsResponse): string {
  return asCsv(response);
}
