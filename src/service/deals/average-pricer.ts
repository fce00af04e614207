// Calls, puts and swaps on one average, on one market. Each figure is for one unit, undiscounted.

import { sidesOf } from "../../engines/bounds.js";
import type { Market } from "../../market/market.js";
import { vector, withScratch } from "../../math/vector.js";
import { type Average, atStrike, type ResolvedTrade, resolveAverage, resolveMean } from "../../model/resolve.js";
import type { Limits } from "../../pricer/cost.js";
import { inFull, type Outcome, outcomeForGreeks, outcomeOf } from "../../pricer/engine.js";
import { riskOf } from "../../pricer/greeks.js";
import { BASIS_POINT, notionalOf, smileErrorOf, warnIfOver } from "../../pricer/price.js";
import type { Risk } from "../../pricer/risk.js";
import type { Method, UsedMethod } from "../../schema/method.js";
import type { Notice } from "../../schema/notice.js";
import type { Option } from "../../schema/option.js";
import type { GreekName } from "../../schema/responses.js";

/** What all the options of a request are priced with. */
export interface Pricing {
  method: Method | undefined;
  greeks: GreekName[];
  limits: Limits;
  onPrice: ((used: UsedMethod, asked: Method | undefined) => void) | undefined;
}

export interface Worth {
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

/** It keeps what it resolves, so use it outside `withScratch`. */
export class AveragePricer {
  private whole: Average | undefined;
  private mean: Average | undefined;

  constructor(
    private readonly terms: Option,
    private readonly market: Market,
    readonly pricing: Pricing,
  ) {}

  /** All that a call or a put needs. */
  get forOptions(): Average {
    this.whole ??= resolveAverage(this.terms, this.market);
    return this.whole;
  }

  /** Enough for its mean and its discount factor. */
  get forSwaps(): Average {
    this.mean ??= resolveMean(this.terms, this.market);
    return this.mean;
  }

  /** Either of the two, with no new work if one is at hand. */
  get forCash(): Average {
    return this.whole ?? this.forSwaps;
  }

  /** Runs `work` on the trade, whose vectors do not outlive it. */
  withTrade<T>(type: Option["type"], strike: number, work: (trade: ResolvedTrade) => T): T {
    const average = this.forOptions;
    return withScratch(() => work(atStrike(average, { ...this.terms, type, strike })));
  }

  /** A `bare` worth has no risk and no smile error. */
  option(type: Option["type"], strike: number, bare: boolean): Worth {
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

  /** A swap struck at 0. */
  swap(): Worth {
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
