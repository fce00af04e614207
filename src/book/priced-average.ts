// Calls, puts and forwards on one average, on one market.

import { sidesOf } from "../engines/bounds.js";
import type { Market } from "../market/market.js";
import { vector, withScratch } from "../math/vector.js";
import type { Observations } from "../model/observations.js";
import {
  type Average,
  atStrike,
  notionalOf,
  type ResolvedTrade,
  resolveAverage,
  resolveMean,
} from "../model/resolve.js";
import type { Limits } from "../pricer/cost.js";
import { inFull, type Outcome, outcomeForGreeks, outcomeOf } from "../pricer/engine.js";
import { riskOf } from "../pricer/greeks.js";
import { BASIS_POINT, smileErrorOf, warnIfOver } from "../pricer/price.js";
import type { Risk } from "../pricer/risk.js";
import type { Method, UsedMethod } from "../schema/method.js";
import type { Notice } from "../schema/notice.js";
import type { Option } from "../schema/option.js";
import type { GreekName } from "../schema/responses.js";

/** What all the options of a book are priced with. */
export interface Pricing {
  method: Method | undefined;
  greeks: GreekName[];
  limits: Limits;
  /** Whether values and Greeks may be interpolated, as changes always may. */
  quick?: boolean;
  /** It is told the method that each option used, and the one asked for. */
  onPrice?: (used: UsedMethod, requested: Method | undefined) => void;
}

/** What one unit of a position is worth, undiscounted. */
export interface Unit {
  value: number;
  error: number;
  smileError: number | undefined;
  warnings: Notice[];
  risk: Risk | undefined;
}

export function meanOf({ amounts }: Pick<Average, "amounts">): number {
  let mean = 0;
  for (let i = 0; i < amounts.length; i++) mean += amounts[i];
  return mean;
}

/** Receiving the whole sum, as if an engine had valued it. */
function linearOutcome({ sum }: ResolvedTrade): Outcome {
  const valuation: Outcome["valuation"] = {
    value: meanOf(sum),
    error: 0,
    sensitivities: (moves) => ({
      amounts: vector(sum.amounts.length).fill(1),
      covariance: vector(sum.covariance.length),
      curvature: moves && vector(moves.constant.length ** 2),
    }),
  };
  return { valuation, method: { name: "expansion" }, orders: undefined, isLinear: true, revalue: () => valuation };
}

export type Resolve = (observations: Observations) => Average;

export class PricedAverage {
  private whole: Average | undefined;
  private mean: Average | undefined;
  private struck: Option | undefined;

  /** `resolved` lists the observations, and hands them to `resolve`. */
  constructor(
    readonly terms: Option,
    readonly market: Market,
    readonly pricing: Pricing,
    private readonly resolved: (resolve: Resolve) => Average,
  ) {}

  /** All that a call or a put needs. */
  get forOptions(): Average {
    this.whole ??= this.resolved(resolveAverage);
    return this.whole;
  }

  /** Enough for its mean and its discount factor. */
  get forSwaps(): Average {
    this.mean ??= this.resolved(resolveMean);
    return this.mean;
  }

  /** Either of the two, with no new work if one is at hand. */
  get forCash(): Average {
    return this.whole ?? this.forSwaps;
  }

  /** Runs `work` on the trade, which does not outlive it. */
  withTrade<T>(type: Option["type"], strike: number, work: (trade: ResolvedTrade) => T): T {
    const average = this.forOptions;
    // Copying the terms for each strike would take a tenth of a node's time.
    this.struck ??= { ...this.terms };
    const option = this.struck;
    option.type = type;
    option.strike = strike;
    return withScratch(() => work(atStrike(average, option)));
  }

  /** A `bare` unit has no risk and no smile error. */
  option(type: Option["type"], strike: number, bare: boolean): Unit {
    const { method, greeks, limits, onPrice } = this.pricing;
    return this.withTrade(type, strike, (trade) => {
      const { warnings } = trade;
      const sides = sidesOf(trade.sum);
      const tolerance = BASIS_POINT * notionalOf(trade, sides);
      const outcome = outcomeOf(trade, sides, method, tolerance, inFull(limits));
      onPrice?.(outcome.method, method);
      const { value, error } = outcome.valuation;
      warnIfOver(error, tolerance, outcome.method, warnings);
      if (bare) return { value, error, smileError: undefined, warnings, risk: undefined };
      const risk =
        greeks.length === 0 ? undefined : riskOf(trade, sides, outcomeForGreeks(outcome, warnings), greeks, warnings);
      return { value, error, smileError: smileErrorOf(trade, outcome.method), warnings, risk };
    });
  }

  /** A forward struck at 0. */
  forward(): Unit {
    const { greeks } = this.pricing;
    const average = this.forSwaps;
    return withScratch(() => {
      const trade = atStrike(average, this.terms);
      // Where a smile is read at this strike is nothing to a swap.
      const warnings = average.payoff.warnings.slice();
      const outcome = linearOutcome(trade);
      const risk =
        greeks.length === 0 ? undefined : riskOf(trade, sidesOf(trade.sum), outcome, greeks, warnings, false);
      return { value: outcome.valuation.value, error: 0, smileError: undefined, warnings, risk };
    });
  }
}
