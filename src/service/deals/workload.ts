// The work that a book of deals comes to, and the size of its answer.

import type { Market } from "../../market/market.js";
import type { Limits } from "../../pricer/cost.js";
import { holdToBudget, marketWork, measureTrade, type SharedWork } from "../../pricer/cost.js";
import type { ExpandedDeal } from "../../products/expand.js";
import { bookOf } from "../../products/refusals.js";
import type { Settlement } from "../../products/settlement.js";
import type { OpenDeals } from "../../schema/requests.js";
import { type GreekName, greeksSchema } from "../../schema/responses.js";
import { bytesKept, MOST_KEPT_BYTES } from "./averages.js";
import { mayInterpolate } from "./interpolation.js";

/** The prices that a solve takes in each period, and that an average with many strikes takes under a scenario. */
const SOLVE_PRICES = 12;
const NODE_PRICES = 30;
/** Rough nanoseconds: to add one payoff of one period into a sum, and to set up a scenario. */
const PAYOFF_COST = 20;
const SCENARIO_COST = 20_000;
/** A deal's result, refusal or warnings; a period; a scenario; a number as text, and as it is held meanwhile. */
const BYTES = { deal: 500, period: 200, scenario: 500, text: 24, double: 8 };
/** Held while a book is priced: for a payoff of a period, and for an average. Scenarios take as much again. */
const HELD = { payoff: 100, average: 1000 };

/** The Greeks to give for each deal. */
export function greeksNamed({ greeks }: OpenDeals): GreekName[] {
  return greeks === true ? greeksSchema.keyof().options.filter((name) => name !== "strike") : greeks || [];
}

/** The same, with those that the hedge needs. */
export function greeksNeeded(request: OpenDeals): GreekName[] {
  return request.hedge ? [...greeksNamed(request), "delta"] : greeksNamed(request);
}

interface Measured {
  /** Nanoseconds for one price, bare and with Greeks. */
  bare: number;
  work: number;
  responseBytes: number;
  entries: number;
  columns: number;
  options: number;
}

export class Workload {
  private readonly measured = new Map<Settlement, Measured>();
  private readonly shared: SharedWork = new Map();
  private work = 0;
  private payoffs = 0;
  private dealBytes = 0;

  constructor(
    private readonly request: OpenDeals,
    private readonly market: Market,
    private readonly limits: Limits,
  ) {}

  private measure(settlement: Settlement): Measured {
    let known = this.measured.get(settlement);
    if (!known) {
      const { request, market, limits, shared } = this;
      const [bare, full] = [[], greeksNeeded(request)].map((greeks) =>
        measureTrade(settlement.option, market, { method: request.method, greeks }, limits, shared),
      );
      const { work, responseBytes, observations, assets } = full;
      // Greeks are written out for a deal, and not for each of its options.
      known = {
        bare: bare.work,
        work: work - 10 * responseBytes,
        responseBytes,
        entries: observations * assets,
        columns: assets,
        options: 0,
      };
      this.measured.set(settlement, known);
    }
    return known;
  }

  entries(settlement: Settlement): number {
    return this.measure(settlement).entries;
  }

  /** Returns the deal's own work. One that is over a limit by itself is refused, and adds nothing. */
  add({ periods, positions }: ExpandedDeal): number {
    const options = positions.filter(({ type }) => type !== "swap");
    const trials = options.some(({ strike }) => strike === "solve") ? SOLVE_PRICES : 0;
    const sizes = periods.map(({ settlement }) => this.measure(settlement));
    const payoffs = periods.length * positions.length;
    const work = sizes.reduce(
      (total, one) => total + options.length * one.work + trials * one.bare,
      PAYOFF_COST * payoffs,
    );
    const responseBytes = (sizes[0]?.responseBytes ?? 0) + (this.request.periods ? BYTES.period * periods.length : 0);
    holdToBudget({ work, responseBytes }, this.limits);
    for (const size of sizes) size.options += options.length;
    this.work += work;
    this.payoffs += payoffs;
    this.dealBytes += responseBytes;
    return work;
  }

  /** About the most memory that pricing the book holds on one thread, beside the request and the answer. */
  heldBytes(): number {
    const withRisk = greeksNeeded(this.request).length > 0;
    let kept = 0;
    for (const { entries, options, columns } of this.measured.values())
      kept += bytesKept(entries, options, columns, withRisk);
    const book = HELD.payoff * this.payoffs + HELD.average * this.measured.size;
    return Math.min(kept, MOST_KEPT_BYTES) + book * (this.request.scenarios?.length ? 2 : 1);
  }

  /** Holds the whole to the limits, and returns the size of the answer. */
  close(): number {
    const { deals, scenarios = [], method, byDeal } = this.request;
    let work = this.work + marketWork(this.market, scenarios, this.shared);
    let scenarioWork = SCENARIO_COST + PAYOFF_COST * (this.payoffs + deals.length);
    for (const one of this.measured.values()) {
      work += one.work;
      scenarioWork += one.bare * (1 + (mayInterpolate(method) ? Math.min(one.options, NODE_PRICES) : one.options));
    }
    const books = new Set(deals.map((deal) => bookOf(deal) ?? ""));
    let scenarioBytes = BYTES.scenario + deals.length * (BYTES.double + (byDeal ? BYTES.text : 0));
    for (const book of books) scenarioBytes += book.length + BYTES.text;
    // Each book's total is about the size of a deal.
    const valueBytes = (this.dealBytes + BYTES.deal * deals.length) * (1 + books.size / (deals.length || 1));
    const responseBytes = Math.ceil(100 + valueBytes + scenarios.length * scenarioBytes);
    holdToBudget({ work: work + 10 * responseBytes + scenarios.length * scenarioWork, responseBytes }, this.limits);
    return responseBytes;
  }
}
