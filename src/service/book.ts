// A book is a list of trades on one market, and perhaps scenarios. A batch is a book with none.
import { z } from "zod";
import { Market } from "../market/market.js";
import { checkScenarios } from "../market/scenarios.js";
import { identifier } from "../schema/common.js";
import type { OpenMarket } from "../schema/market.js";
import type { Method, UsedMethod } from "../schema/method.js";
import { overLimit, PricingError } from "../schema/problem.js";
import { reader } from "../schema/reader.js";
import {
  openBatchSchema,
  openScenariosSchema,
  type PriceSettings,
  type Trade,
  tradeSchema,
} from "../schema/requests.js";
import type { BatchResponse, ScenariosResponse, TradeResult } from "../schema/responses.js";
import type { Scenario } from "../schema/scenario.js";
import { wantsAnyGreek } from "./asked.js";
import { holdToBudget, measureTrade, type SharedWork, type Size } from "./budget.js";
import { inFull } from "./engine.js";
import type { Limits } from "./limits.js";
import { marketWork } from "./market-work.js";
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
  /** Each may fail alone. One that was admitted stands here in its clean form. */
  trades: unknown[];
  verdicts: Uint8Array;
  responseBytes: number;
}

/** What admitting a book found of each trade, so that it is not validated and measured again for each market. */
const VERDICT = { refused: 0, respelt: 1, clean: 2 } as const;

/** What a trade that fails is taken to cost. */
const FAILURE = { work: 20_000, responseBytes: 500 };

function settingsOf(trade: Trade, { method, tolerance, greeks, explain }: BookTerms): PriceSettings {
  return { method: trade.method ?? method, tolerance: trade.tolerance ?? tolerance, greeks, explain };
}

function admitTrade(trade: Trade, terms: BookTerms, market: Market, limits: Limits, shared: SharedWork): Size {
  const size = measureTrade(trade.option, market, settingsOf(trade, terms), limits, shared);
  holdToBudget(size, limits);
  return size;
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
  const market = new Market(terms.market);
  checkScenarios(scenarios, market);

  let work = 0;
  let responseBytes = 100;
  const shared: SharedWork = new Map();
  const verdicts = new Uint8Array(trades.length);
  const read = Array.from(trades);
  for (const [position, sent] of read.entries()) {
    let size = FAILURE;
    try {
      const trade = readTrade(sent);
      size = admitTrade(trade, terms, market, limits, shared);
      read[position] = trade;
      verdicts[position] = trade === sent ? VERDICT.clean : VERDICT.respelt;
    } catch (error) {
      if (!(error instanceof PricingError)) throw error;
    }
    work += size.work;
    responseBytes += size.responseBytes;
  }
  const markets = scenarios.length + 1;
  work = work * markets + marketWork(market, scenarios, shared);
  holdToBudget({ work, responseBytes: responseBytes * markets }, limits);
  return { terms, trades: read, verdicts, responseBytes: responseBytes * markets };
}

/** Prices a book's trades one at a time. It keeps the latest market, so callers go through the markets in order. */
export class BookPricer {
  private sent: Market | undefined;
  private latest: { index: number; market: Market } | undefined;

  constructor(
    private readonly terms: BookTerms,
    private readonly limits: Limits,
    private readonly verdicts: Uint8Array,
  ) {}

  private marketAt(index: number, sent: Market): Market {
    const scenario = this.terms.scenarios?.[index - 1];
    if (this.latest?.index !== index) this.latest = { index, market: scenario ? sent.under(scenario) : sent };
    return this.latest.market;
  }

  /** Market 0 is the base; market k is scenario k − 1. `onPrice` is told the method used and the one asked for. */
  price(
    input: unknown,
    position: number,
    marketIndex: number,
    onPrice?: (used: UsedMethod, asked: Method | undefined) => void,
  ): TradeResult {
    const { terms, limits } = this;
    try {
      const verdict = this.verdicts[position];
      const trade = verdict === VERDICT.clean ? (input as Trade) : readTrade(input);
      this.sent ??= new Market(terms.market);
      const market = this.marketAt(marketIndex, this.sent);
      // A refusal is found again, to be worded.
      if (verdict === VERDICT.refused) admitTrade(trade, terms, this.sent, limits, new Map());
      const settings = settingsOf(trade, terms);
      const response = priceTrade(trade.option, market, settings, inFull(limits));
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
  const { terms, trades, verdicts } = admitBook(kind, input, limits);
  const inCleanForm = verdicts.map((verdict) => (verdict === VERDICT.respelt ? VERDICT.clean : verdict));
  const pricer = new BookPricer(terms, limits, inCleanForm);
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
