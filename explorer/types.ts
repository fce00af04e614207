// The types of the API. The library exports narrower ones.

export type { Deal, DealPayoff, PeriodDeal } from "../src/schema/deal.js";
export type {
  DealPeriod,
  DealResult,
  DealsResponse,
  DealsTotal,
  HedgeRow,
  PaidPeriod,
  PricedDeal,
  Profit,
} from "../src/schema/deal-responses.js";
export type { Explanation, QuotesRead } from "../src/schema/explanation.js";
export type { MarketQuotes as Market } from "../src/schema/market.js";
export type { Method } from "../src/schema/method.js";
export type { Leg } from "../src/schema/option.js";
export type { Fault, Problem } from "../src/schema/problem.js";
export type {
  BatchRequest,
  DealsRequest,
  ImpliedRequest,
  PriceRequest,
  ScenariosRequest,
  Trade,
} from "../src/schema/requests.js";
export type {
  BatchResponse,
  Greeks,
  ImpliedResponse,
  PriceResponse,
  ScenariosResponse,
  TradeResult,
  Warning,
} from "../src/schema/responses.js";
export type { Scenario } from "../src/schema/scenario.js";
export type { SheetOptions, SheetResponse, TableHeader } from "../src/schema/sheet.js";
export type { SmileQuotes } from "../src/schema/smile.js";
