// A book is a list of trades on one market, and perhaps scenarios. A batch is a book with none.
import { z } from "zod";
import { Market } from "../market/market.js";
import { checkScenarios } from "../market/scenarios.js";
import { type Average, resolveAverage } from "../model/resolve.js";
import type { Limits } from "../pricer/cost.js";
import { holdToBudget, marketWork, measureTrade, type SharedWork, type Size } from "../pricer/cost.js";
import { inFull } from "../pricer/engine.js";
import { priceOnAverage, priceTrade } from "../pricer/price.js";
import { wantsAnyGreek } from "../pricer/risk.js";
import { identifier } from "../schema/common.js";
import type { OpenMarket } from "../schema/market.js";
import type { Method, UsedMethod } from "../schema/method.js";
import type { Option } from "../schema/option.js";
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
import { ByAverage } from "./by-average.js";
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
  /** By trade: 1 if it was admitted, so that it is not validated and measured again for each market. */
  verdicts: Uint8Array;
  responseBytes: number;
}

/** What a trade that fails is taken to cost. */
const FAILURE = { work: 20_000, responseBytes: 500 };
/** The entries of the averages' tables that a market keeps at most: about 16 MB of them. */
const MOST_ENTRIES = 200_000;

function settingsOf(trade: Trade, { method, tolerance, greeks, explain }: BookTerms): PriceSettings {
  return { method: trade.method ?? method, tolerance: trade.tolerance ?? tolerance, greeks, explain };
}

function admitTrade(trade: Trade, terms: BookTerms, market: Market, limits: Limits, shared: SharedWork): Size {
  const size = measureTrade(trade.option, market, settingsOf(trade, terms), limits, shared);
  holdToBudget(size, limits);
  return size;
}

/** Validates what the trades share, measures them, and holds the whole to the limits. */
export function admitBook(kind: BookKind, input: unknown, limits: Limits): Book {
  const { trades, ...rest } = kind === "batch" ? readBatch(input) : readScenarios(input);
  const terms: BookTerms = rest;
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
  const sizes = new ByAverage<Size>();
  const verdicts = new Uint8Array(trades.length);
  const read = Array.from(trades);
  for (const [position, sent] of read.entries()) {
    let size = FAILURE;
    try {
      const trade = readTrade(sent);
      // A trade's own method changes its work.
      const known = trade.method ? undefined : sizes.entryOf(trade.option);
      const own = known?.value ?? admitTrade(trade, terms, market, limits, shared);
      if (known) known.value = own;
      size = own;
      read[position] = trade;
      verdicts[position] = 1;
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
  private readonly averages = new ByAverage<Average>();
  private entries = 0;

  constructor(
    private readonly terms: BookTerms,
    private readonly limits: Limits,
    private readonly verdicts: Uint8Array,
  ) {}

  private marketAt(index: number, sent: Market): Market {
    const scenario = this.terms.scenarios?.[index - 1];
    if (this.latest?.index !== index) {
      this.latest = { index, market: scenario ? sent.under(scenario) : sent };
      this.forget();
    }
    return this.latest.market;
  }

  private forget(): void {
    this.averages.clear();
    this.entries = 0;
  }

  /** An average is kept once a second option is on it: alone, it is quicker in scratch memory. */
  private averageOf(option: Option, market: Market): Average | undefined {
    if (this.entries > MOST_ENTRIES) this.forget();
    const known = this.averages.entryOf(option);
    if (known.isRepeat && !known.value) {
      known.value = resolveAverage(option, market);
      this.entries += known.value.model.base.length;
    }
    return known.value;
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
      const isAdmitted = this.verdicts[position] === 1;
      const trade = isAdmitted ? (input as Trade) : readTrade(input);
      this.sent ??= new Market(terms.market);
      const market = this.marketAt(marketIndex, this.sent);
      // A refusal is found again, to be worded.
      if (!isAdmitted) admitTrade(trade, terms, this.sent, limits, new Map());
      const settings = settingsOf(trade, terms);
      const average = this.averageOf(trade.option, market);
      const response = average
        ? priceOnAverage(trade.option, average, settings, inFull(limits))
        : priceTrade(trade.option, market, settings, inFull(limits));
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
  const pricer = new BookPricer(terms, limits, verdicts);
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

/** A trade's result as text, and its price unless it failed. */
type Result = [text: string, price: number | undefined];

export interface BatchJob {
  parts: number;
  responseBytes: number;
  size: { trades: number; scenarios: number };
  run(part: number, turn: { onPrice?: (used: UsedMethod, asked: Method | undefined) => void }): Result;
  finish(results: IterableIterator<Result>): Iterable<string>;
}

/** A part is one trade on one market. */
export function openBatch(kind: BookKind, input: unknown, limits: Limits): BatchJob {
  const { terms, trades, verdicts, responseBytes } = admitBook(kind, input, limits);
  const pricer = new BookPricer(terms, limits, verdicts);
  const { scenarios = [] } = terms;
  const withGreeks = wantsAnyGreek(terms.greeks);
  return {
    parts: trades.length * (scenarios.length + 1),
    responseBytes,
    size: { trades: trades.length, scenarios: scenarios.length },
    run(part, { onPrice }) {
      const position = part % trades.length;
      const result = pricer.price(trades[position], position, Math.floor(part / trades.length), onPrice);
      return [JSON.stringify(result), "error" in result ? undefined : result.price];
    },
    *finish(results) {
      const totals = new Totals(withGreeks);
      function* market(opening: string, isBase: boolean): Generator<string> {
        yield `${opening}"results":[`;
        for (let position = 0; position < trades.length; position++) {
          const [text, price]: Result = results.next().value;
          totals.add(price, withGreeks ? JSON.parse(text).greeks : undefined);
          yield position === 0 ? text : `,${text}`;
        }
        const { total, change } = totals.close();
        yield `],"total":${JSON.stringify(total)}${isBase ? "" : `,"change":${change}`}}`;
      }
      if (kind === "batch") return yield* market("{", true);
      yield* market('{"base":{', true);
      yield ',"scenarios":[';
      for (const [k, { id }] of scenarios.entries())
        yield* market(`${k === 0 ? "" : ","}{"id":${JSON.stringify(id)},`, false);
      yield "]}";
    },
  };
}
