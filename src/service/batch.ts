// `POST /v1/price/batch` and `POST /v1/scenarios`: single options on one market, and perhaps on moves of it.
import { z } from "zod";
import { admitBook } from "../book/admission.js";
import { Runner, type Turn } from "../book/runner.js";
import { addInto } from "../book/totals.js";
import type { BookTerms } from "../book/workload.js";
import type { Limits } from "../pricer/cost.js";
import { wantsAnyGreek } from "../pricer/risk.js";
import { optionPeriod } from "../products/expand.js";
import { identifier } from "../schema/common.js";
import { finite, orRefusal, overLimit, PricingError } from "../schema/problem.js";
import { reader } from "../schema/reader.js";
import { openBatchSchema, openScenariosSchema, type Trade, tradeSchema } from "../schema/requests.js";
import type { BatchResponse, Greeks, ScenariosResponse, Total, TradeResult } from "../schema/responses.js";
import type { Scenario } from "../schema/scenario.js";

const readBatch = reader(openBatchSchema);
const readScenarios = reader(openScenariosSchema);
const readTrade = reader(tradeSchema);

export type BookKind = "batch" | "scenarios";

/** A trade's refusal, with its pointers made to lead from the root of the book. */
function failedTrade(sent: unknown, place: number, { code, errors }: PricingError): TradeResult {
  const { id, method } = (sent ?? {}) as Partial<Trade>;
  const isShared = (pointer: string): boolean =>
    pointer.startsWith("/market/") || (!method && /^\/method(\/|$)/.test(pointer));
  const faults = errors.map(({ pointer, detail }) => ({
    pointer: isShared(pointer) ? pointer : `/trades/${place}${pointer}`,
    detail,
  }));
  return { id: z.validate(identifier, id) ? id : null, error: new PricingError(code, faults).problem };
}

/** A request that is valid, and within the limits. */
interface Batch {
  count: number;
  scenarios: Scenario[];
  responseBytes: number;
  withGreeks: boolean;
  runner: Runner;
  price(place: number, scenario: Scenario | undefined): TradeResult;
}

function admitBatch(kind: BookKind, input: unknown, limits: Limits): Batch {
  const { trades, ...rest } = kind === "batch" ? readBatch(input) : readScenarios(input);
  const terms: BookTerms = rest;
  const { scenarios = [], method, tolerance, greeks, explain } = terms;
  const pairs = Math.max(trades.length, 1) * scenarios.length;
  // Too many trades is the plainer refusal, and admission gives it.
  if (pairs > limits.maxScenarioPairs && trades.length <= limits.maxTrades)
    throw overLimit(
      "/scenarios",
      `There are ${pairs} trade-scenario pairs`,
      limits.maxScenarioPairs,
      "split the request",
      "MAX_SCENARIO_PAIRS",
    );
  const book = admitBook<Trade>(
    {
      field: "trades",
      sent: trades,
      read: (sent) => ({ entry: readTrade(sent), count: 1 }),
      expand: ({ option }, settlements) => ({
        periods: [optionPeriod(option, settlements.ofOption(option))],
        paid: [],
        warnings: [],
      }),
    },
    terms,
    limits,
  );
  const markets = 1 + scenarios.length;
  const responseBytes = markets * (100 + book.workload.resultBytes);
  book.workload.hold({ valued: markets, changed: 0 }, responseBytes);
  const runner = new Runner(book, { method, greeks: [], limits });

  const price = (place: number, scenario: Scenario | undefined): TradeResult => {
    const admitted = book.entries[place];
    if (admitted instanceof PricingError) return failedTrade(trades[place], place, admitted);
    const trade = admitted.entry;
    const settings = { method: trade.method ?? method, tolerance: trade.tolerance ?? tolerance, greeks, explain };
    const response = orRefusal(() => runner.price(place, trade.option, settings, scenario));
    return response instanceof PricingError ? failedTrade(trade, place, response) : { id: trade.id, ...response };
  };
  return { count: trades.length, scenarios, responseBytes, withGreeks: wantsAnyGreek(greeks), runner, price };
}

/** What a total takes of a result. A trade that failed has neither. */
interface Figures {
  price?: number;
  greeks?: Greeks;
}

/** One market's total, and its change over the trades that priced on both it and the market as sent. */
class MarketTotal {
  readonly total: Total;
  private readonly prices: (number | undefined)[] = [];
  private sum = 0;

  constructor(
    withGreeks: boolean,
    private readonly base?: MarketTotal,
  ) {
    this.total = { price: 0, ...(withGreeks && { greeks: {} }), priced: 0, failed: 0 };
  }

  /** Takes the results in order. */
  add({ price, greeks }: Figures): void {
    const before = this.base?.prices[this.prices.length];
    this.prices.push(price);
    const { total } = this;
    if (price === undefined) {
      total.failed++;
      return;
    }
    total.priced++;
    total.price = finite(total.price + price, "A total");
    if (total.greeks && greeks) addInto(total.greeks, greeks);
    if (before !== undefined) this.sum += price - before;
  }

  get change(): number {
    return finite(this.sum, "A change");
  }
}

/** Prices a whole request on this thread. */
export function priceBook(kind: BookKind, input: unknown, limits: Limits): ScenariosResponse {
  const { count, scenarios, withGreeks, price } = admitBatch(kind, input, limits);
  const priceAll = (scenario: Scenario | undefined, sums: MarketTotal): BatchResponse => {
    const results: TradeResult[] = [];
    for (let place = 0; place < count; place++) results.push(price(place, scenario));
    for (const result of results) sums.add(result as Figures);
    return { results, total: sums.total };
  };
  const base = new MarketTotal(withGreeks);
  return {
    base: priceAll(undefined, base),
    scenarios: scenarios.map((scenario) => {
      const sums = new MarketTotal(withGreeks, base);
      return { id: scenario.id, ...priceAll(scenario, sums), change: sums.change };
    }),
  };
}

/** A trade's result as text, and its price unless it failed. */
type Written = [text: string, price: number | undefined];

export interface BatchJob {
  parts: number;
  responseBytes: number;
  size: { trades: number; scenarios: number };
  run(part: number, turn: Turn): Written;
  finish(results: IterableIterator<Written>): Iterable<string>;
}

/** The same answer as text, in parts that can run anywhere. A part is one trade on one market. */
export function openBatch(kind: BookKind, input: unknown, limits: Limits): BatchJob {
  const { count, scenarios, responseBytes, withGreeks, runner, price } = admitBatch(kind, input, limits);
  function* resultsAndTotal(results: IterableIterator<Written>, sums: MarketTotal): Generator<string> {
    yield '"results":[';
    for (let place = 0; place < count; place++) {
      const [text, price]: Written = results.next().value;
      sums.add({ price, greeks: withGreeks ? JSON.parse(text).greeks : undefined });
      yield place === 0 ? text : `,${text}`;
    }
    yield `],"total":${JSON.stringify(sums.total)}`;
  }
  return {
    parts: count * (1 + scenarios.length),
    responseBytes,
    size: { trades: count, scenarios: scenarios.length },
    run(part, turn) {
      runner.take(turn);
      const result = price(part % count, part < count ? undefined : scenarios[Math.floor(part / count) - 1]);
      return [JSON.stringify(result), "error" in result ? undefined : result.price];
    },
    *finish(results) {
      const base = new MarketTotal(withGreeks);
      yield kind === "batch" ? "{" : '{"base":{';
      yield* resultsAndTotal(results, base);
      if (kind === "batch") return yield "}";
      yield '},"scenarios":[';
      for (const [k, { id }] of scenarios.entries()) {
        const sums = new MarketTotal(withGreeks, base);
        yield `${k === 0 ? "" : ","}{"id":${JSON.stringify(id)},`;
        yield* resultsAndTotal(results, sums);
        yield `,"change":${sums.change}}`;
      }
      yield "]}";
    },
  };
}
