// A request for deals, as parts that can run in any order and on any thread: runs of deals, and then one for each scenario.

import { deltaRows } from "../../book/hedge.js";
import { heartbeat } from "../../engines/heartbeat.js";
import type { Limits } from "../../pricer/cost.js";
import { namedGreeks } from "../../pricer/greeks.js";
import { failedDeal } from "../../products/refusals.js";
import type { DealResult, DealsResponse, FailedDeal, HedgeRow, PricedDeal } from "../../schema/deal-responses.js";
import { warningOf } from "../../schema/notice.js";
import { finite, orRefusal, PricingError } from "../../schema/problem.js";
import type { Scenario } from "../../schema/scenario.js";
import { type AdmittedDeal, type AdmittedDeals, admitDeals } from "./admit.js";
import { answerOf, type DealsPart, MOST_ERRORS, type ScenarioPart, type ValuesPart } from "./answer.js";
import type { Pricing } from "./average-pricer.js";
import { Averages } from "./averages.js";
import { Revaluer } from "./revalue.js";
import { type StruckDeal, withStrikeSolved } from "./solve.js";
import { describePeriod, valueDeal } from "./value.js";
import { greeksNamed, greeksNeeded } from "./workload.js";

export type { DealsPart };

/** A run of deals ends at this many nanoseconds of estimated work, or this many deals. */
const RUN = { work: 25e6, deals: 200 };

/** Where each run ends. */
function runsOf(deals: AdmittedDeals["deals"]): number[] {
  const ends = [0];
  let work = 0;
  for (const [position, deal] of deals.entries()) {
    if (!(deal instanceof PricingError)) work += deal.work;
    if (work < RUN.work && position + 1 - ends[ends.length - 1] < RUN.deals && position + 1 < deals.length) continue;
    ends.push(position + 1);
    work = 0;
  }
  return ends;
}

export class DealsJob {
  readonly parts: number;
  readonly responseBytes: number;
  /** About the most that it holds on one thread, beside the request and the answer. */
  readonly heldBytes: number;
  readonly size: { trades: number; scenarios: number };
  private readonly runs: number[];
  private readonly averages: Averages;
  /** By position, once its strike has been sought. */
  private readonly struck = new Map<number, StruckDeal | PricingError>();
  private revaluer: Revaluer | undefined;

  constructor(
    private readonly admitted: AdmittedDeals,
    limits: Limits,
  ) {
    const { request, market, deals, responseBytes, entries } = admitted;
    this.runs = runsOf(deals);
    this.size = { trades: deals.length, scenarios: request.scenarios?.length ?? 0 };
    this.parts = this.runs.length - 1 + this.size.scenarios;
    this.responseBytes = responseBytes;
    this.heldBytes = admitted.heldBytes;
    const pricing = { method: request.method, greeks: greeksNeeded(request), limits, onPrice: undefined };
    this.averages = new Averages(market, pricing, entries);
  }

  /** `onPrice` is told the method that each option used, and the one asked for. */
  run(part: number, { onPrice }: { onPrice?: Pricing["onPrice"]; solved?: Float64Array } = {}): DealsPart {
    const { runs } = this;
    this.averages.pricing.onPrice = onPrice;
    return part < runs.length - 1 ? this.values(runs[part], runs[part + 1]) : this.scenario(part - (runs.length - 1));
  }

  /** Takes every part, in order. */
  finish(parts: DealsPart[]): DealsResponse {
    return answerOf(this.admitted, parts);
  }

  private struckAt(position: number): StruckDeal | PricingError {
    const deal = this.admitted.deals[position];
    if (deal instanceof PricingError) return deal;
    heartbeat();
    if (!this.struck.has(position))
      this.struck.set(
        position,
        orRefusal(() => withStrikeSolved(deal.expanded, this.averages)),
      );
    return this.struck.get(position) as StruckDeal | PricingError;
  }

  private failed(position: number, error: PricingError): FailedDeal {
    return failedDeal(this.admitted.request.deals[position], position, error);
  }

  private priced({ id, book }: AdmittedDeal, deal: StruckDeal): { result: DealResult; deltas: HedgeRow[] } {
    const { request } = this.admitted;
    const { value, error, smileError, notices, risk, cashFlows } = valueDeal(deal, this.averages);
    const result: PricedDeal = {
      id,
      ...(book !== undefined && { book }),
      value: finite(value, "The value"),
      errorEstimate: finite(error, "The error estimate"),
      ...(smileError !== undefined && { smileError: finite(smileError, "The smile's error") }),
      ...(deal.solved !== undefined && { strike: deal.solved }),
      warnings: notices.folded().map(warningOf),
    };
    const named = greeksNamed(request);
    if (named.length > 0) result.greeks = namedGreeks(risk, named, 1);
    if (request.periods)
      result.periods = deal.periods.map((period, k) =>
        describePeriod(period, this.averages.pricerOf(period.settlement).forCash, cashFlows[k]),
      );
    return { result, deltas: request.hedge ? deltaRows(risk) : [] };
  }

  private values(from: number, to: number): ValuesPart {
    const part: ValuesPart = { results: [], deltas: [] };
    for (let position = from; position < to; position++) {
      const deal = this.struckAt(position);
      const one =
        deal instanceof PricingError
          ? deal
          : orRefusal(() => this.priced(this.admitted.deals[position] as AdmittedDeal, deal));
      part.results.push(one instanceof PricingError ? this.failed(position, one) : one.result);
      part.deltas.push(one instanceof PricingError ? [] : one.deltas);
    }
    return part;
  }

  private scenario(index: number): ScenarioPart {
    const { request, deals, market } = this.admitted;
    if (!this.revaluer) {
      const struck = deals.map((_, position) => this.struckAt(position));
      // The options' own values and risks are of no more use.
      this.averages.forget();
      this.revaluer = new Revaluer(
        struck.map((deal) => (deal instanceof PricingError ? undefined : deal)),
        this.averages,
      );
    }
    const { changes, refusalOf, warnings } = this.revaluer.under(
      orRefusal(() => market.under(request.scenarios?.[index] as Scenario)),
    );
    const errors = new Map<number, FailedDeal>();
    for (let position = 0; position < changes.length && errors.size < MOST_ERRORS; position++) {
      if (Number.isFinite(changes[position])) continue;
      const error = refusalOf(position) ?? orRefusal(() => finite(changes[position], "The change"));
      errors.set(position, this.failed(position, error as PricingError));
    }
    return { changes, errors, warnings };
  }
}

/** Validates a request and holds it to the limits. */
export function openDeals(input: unknown, limits: Limits): DealsJob {
  return new DealsJob(admitDeals(input, limits), limits);
}

/** Prices a whole request on this thread. */
export function valueDeals(input: unknown, limits: Limits): DealsResponse {
  const job = openDeals(input, limits);
  return job.finish(Array.from({ length: job.parts }, (_, part) => job.run(part)));
}
