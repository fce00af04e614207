// A book is a list of trades on one market, and perhaps scenarios. A batch is a book with none.
import { z } from "zod";
import { Market, requireAsset } from "../market/market.js";
import { identifier } from "../schema/common.js";
import type { OpenMarket } from "../schema/market.js";
import type { Method, UsedMethod } from "../schema/method.js";
import { childPointer, PricingError } from "../schema/problem.js";
import { reader } from "../schema/reader.js";
import {
  openBatchSchema,
  openScenariosSchema,
  type PriceSettings,
  type Scenario,
  type Trade,
  tradeSchema,
} from "../schema/requests.js";
import type { BatchResponse, ScenariosResponse, TradeResult } from "../schema/responses.js";
import { holdToBudget, measureTrade, overLimit, type Size } from "./budget.js";
import { wantsAnyGreek } from "./greeks.js";
import type { Limits } from "./limits.js";
import { priceTrade } from "./price.js";
import { Totals } from "./totals.js";

const readBatch = reader(openBatchSchema);
const readScenarios = reader(openScenariosSchema);
const readTrade = reader(tradeSchema);

export type BookKind = "batch" | "scenarios";

/** Everything of a book but its trades. */
export interface BookTerms extends PriceSettings {
  market: OpenMarket;
  scenarios?: Scenario[];
}

export interface Book {
  terms: BookTerms;
  /** Not yet validated: each is read, and may fail, alone. */
  trades: unknown[];
  responseBytes: number;
}

/** What a trade that fails is taken to cost. */
const FAILURE = { work: 20_000, responseBytes: 500 };

function admitTrade(
  input: unknown,
  terms: BookTerms,
  limits: Limits,
): { trade: Trade; settings: PriceSettings; size: Size } {
  const trade = readTrade(input);
  const { greeks, explain } = terms;
  const settings = {
    method: trade.method ?? terms.method,
    tolerance: trade.tolerance ?? terms.tolerance,
    greeks,
    explain,
  };
  const size = measureTrade(trade.option, terms.market, settings, limits);
  holdToBudget(size, limits);
  return { trade, settings, size };
}

export function readBook(kind: BookKind, input: unknown): Pick<Book, "terms" | "trades"> {
  const { trades, ...terms } = kind === "batch" ? readBatch(input) : readScenarios(input);
  return { terms, trades };
}

/** Validates what the trades share, measures them, and holds the whole to the limits. */
export function admitBook(kind: BookKind, input: unknown, limits: Limits): Book {
  const { terms, trades } = readBook(kind, input);
  const scenarios = terms.scenarios ?? [];
  if (trades.length > limits.maxTrades)
    throw overLimit("/trades", `The book has ${trades.length} trades`, limits.maxTrades, "split it");
  const pairs = Math.max(trades.length, 1) * scenarios.length;
  if (pairs > limits.maxScenarioPairs)
    throw overLimit(
      "/scenarios",
      `There are ${pairs} trade-scenario pairs`,
      limits.maxScenarioPairs,
      "split the request",
    );

  // A fault in the rate curve is every trade's, so it refuses the book.
  new Market(terms.market);
  for (const [index, scenario] of scenarios.entries()) {
    for (const field of ["level", "volatility"] as const)
      for (const name of Object.keys(scenario[field] ?? {}))
        requireAsset(terms.market, name, () => childPointer(`/scenarios/${index}/${field}`, name));
  }

  let work = 0;
  let responseBytes = 100;
  for (const trade of trades) {
    let size = FAILURE;
    try {
      size = admitTrade(trade, terms, limits).size;
    } catch (error) {
      if (!(error instanceof PricingError)) throw error;
    }
    work += size.work;
    responseBytes += size.responseBytes;
  }
  const markets = scenarios.length + 1;
  holdToBudget({ work: work * markets, responseBytes: responseBytes * markets }, limits);
  return { terms, trades, responseBytes: responseBytes * markets };
}

/** Prices a book's trades one at a time. It keeps the latest market, so callers go through the markets in order. */
export class BookPricer {
  private latest: { index: number; market: Market } | undefined;

  constructor(
    private readonly terms: BookTerms,
    private readonly limits: Limits,
  ) {}

  /** Market 0 is the base; market k is scenario k − 1. `onPrice` is told the method used and the one asked for. */
  price(
    input: unknown,
    position: number,
    marketIndex: number,
    onPrice?: (used: UsedMethod, asked: Method | undefined) => void,
  ): TradeResult {
    const { terms, limits } = this;
    try {
      const { trade, settings } = admitTrade(input, terms, limits);
      if (this.latest?.index !== marketIndex)
        this.latest = { index: marketIndex, market: new Market(terms.market, terms.scenarios?.[marketIndex - 1]) };
      const response = priceTrade(trade.option, this.latest.market, settings, limits);
      onPrice?.(response.method, settings.method);
      return { id: trade.id, ...response };
    } catch (error) {
      if (!(error instanceof PricingError)) throw error;
      return failure(input, position, error);
    }
  }
}

/** A trade's refusal, with its pointers made to lead from the root of the book. */
function failure(input: unknown, position: number, { code, errors }: PricingError): TradeResult {
  const { id, method } = (input ?? {}) as Partial<Trade>;
  const isShared = (pointer: string): boolean =>
    pointer.startsWith("/market/") || (!method && /^\/method(\/|$)/.test(pointer));
  const faults = errors.map(({ pointer, detail }) => ({
    pointer: isShared(pointer) ? pointer : `/trades/${position}${pointer}`,
    detail,
  }));
  return { id: z.validate(identifier, id) ? id : null, error: new PricingError(code, faults).problem };
}

/** Prices a whole book on this thread. */
export function priceBook(kind: BookKind, input: unknown, limits: Limits): ScenariosResponse {
  const { terms, trades } = admitBook(kind, input, limits);
  const pricer = new BookPricer(terms, limits);
  const totals = new Totals(wantsAnyGreek(terms.greeks));
  const priceAll = (marketIndex: number): BatchResponse & { change: number } => {
    const results = Array.from(trades, (trade, position) => pricer.price(trade, position, marketIndex));
    for (const result of results) {
      if ("error" in result) totals.add(undefined, undefined);
      else totals.add(result.price, result.greeks);
    }
    return { results, ...totals.close() };
  };
  const { results, total } = priceAll(0);
  return {
    base: { results, total },
    scenarios: (terms.scenarios ?? []).map(({ id }, k) => ({ id, ...priceAll(k + 1) })),
  };
}
