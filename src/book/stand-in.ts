// What an average's nodes are priced on. A short average, or the expansion's first order, stands in for the whole only where
// the two have been compared.

import { lowerBound, sidesOf } from "../engines/bounds.js";
import { MoneyLine } from "../engines/money-line.js";
import { vector, withScratch } from "../math/vector.js";
import { type Average, notionalOf, type ResolvedTrade } from "../model/resolve.js";
import { SmileFit } from "../model/smile/rule.js";
import { inFull, type Outcome, outcomeOf } from "../pricer/engine.js";
import { BASIS_POINT } from "../pricer/price.js";
import type { Settlement } from "../products/settlement.js";
import type { Notice } from "../schema/notice.js";
import { unlessRefused } from "../schema/problem.js";
import type { Averages } from "./averages.js";
import { type Axis, axisOf } from "./panels.js";
import { meanOf, type PricedAverage, type Pricing } from "./priced-average.js";
import { shortened } from "./short-average.js";

/** The two are compared at these places, and may differ there by this share of notional. */
const CHECKED_PLACES = [-2, -1, 0, 1, 2];
const MOST_GAP = 0.2 * BASIS_POINT;
/** A market is near if it moves the mean by under a deviation, and the deviation and each variance by under this factor. */
const NEAR = 1.25;
/** Of notional: rounding. */
const SAME_MEAN = 1e-9;

/** A node's outcome, if it meets its tolerance by an engine that is smooth in the strike: the expansion, or Hermite's rule. */
export function smoothOutcome(trade: ResolvedTrade, { method, limits, onPrice }: Pricing): Outcome | undefined {
  const sides = sidesOf(trade.sum);
  const tolerance = BASIS_POINT * notionalOf(trade, sides);
  const outcome = unlessRefused(() => outcomeOf(trade, sides, method, tolerance, inFull(limits)));
  if (!outcome || "byRule" in outcome) return undefined;
  if (outcome.method.name === "integration") onPrice?.(outcome.method, method);
  const isSmooth = outcome.method.name === "expansion" || outcome.method.rule === "hermite";
  return isSmooth && outcome.valuation.error <= tolerance ? outcome : undefined;
}

export interface StandIn {
  priced: PricedAverage;
  /** A node then takes under half as long. */
  isFirstOrder: boolean;
}

/** An undiscounted call at a strike, or NaN if it has none. It adds where it read a smile beyond its quotes to `warnings`. */
type Call = (strike: number, warnings: Notice[] | undefined) => number;

/** It builds no sum. There is none where the proxy has no variance, or a currency is converted daily. */
function firstOrderCall({ model, smiled = [], amounts: own }: Average): Call {
  if (model.termOf) return () => Number.NaN;
  const amounts = vector(own.length);
  for (let i = 0; i < own.length; i++) amounts[i] = own[i];
  const fit = new SmileFit(model, smiled);
  const line = new MoneyLine(model.parts, model.base, undefined);
  return (strike, warnings) => {
    amounts[0] = own[0] - strike;
    fit.to(amounts);
    if (warnings) fit.warn(warnings);
    if (line.draw(amounts, fit.factors)) return line.call(amounts);
    const sides = sidesOf({ amounts });
    return sides.positive === 0 || sides.negative === 0 ? lowerBound(sides, 1) : Number.NaN;
  };
}

function smoothCall(priced: PricedAverage): Call {
  return (strike, warnings) =>
    priced.withTrade("call", strike, (trade) => {
      warnings?.push(...trade.warnings);
      return smoothOutcome(trade, priced.pricing)?.valuation.value ?? Number.NaN;
    });
}

/** The list ends at the first NaN. `warningsAt` gives the list for a strike's warnings, if they are wanted. */
export function callsAt(
  { priced, isFirstOrder }: StandIn,
  strikes: number[],
  warningsAt?: (strike: number) => Notice[] | undefined,
): number[] {
  const average = priced.forOptions;
  return withScratch(() => {
    const call = isFirstOrder ? firstOrderCall(average) : smoothCall(priced);
    const values: number[] = [];
    for (let j = 0; j < strikes.length; j++) {
      values.push(call(strikes[j], warningsAt?.(strikes[j])));
      if (Number.isNaN(values[j])) break;
    }
    return values;
  });
}

/** The whole average's own calls at a few strikes about the money. */
class Comparison {
  private readonly strikes: number[];
  private readonly calls: number[];
  private readonly warnings: number;

  constructor(whole: PricedAverage, axis: Axis) {
    this.strikes = CHECKED_PLACES.map(axis.strikeAt);
    this.calls = callsAt({ priced: whole, isFirstOrder: false }, this.strikes);
    this.warnings = whole.forOptions.payoff.warnings.length;
  }

  /** NaN for a stand-in that is refused, or has other warnings. */
  gapOf(standIn: StandIn): number {
    if (unlessRefused(() => standIn.priced.forOptions.payoff.warnings.length) !== this.warnings) return Number.NaN;
    return Math.max(...callsAt(standIn, this.strikes).map((value, k) => Math.abs(value - this.calls[k])));
  }
}

function isNear(base: Axis, moved: Axis): boolean {
  const isAlike = (was: number, is: number): boolean => is <= NEAR * was && was <= NEAR * is;
  return (
    Math.abs(moved.mean - base.mean) < base.deviation &&
    isAlike(base.deviation, moved.deviation) &&
    base.variances.every((variance, i) => isAlike(variance, moved.variances[i]))
  );
}

export interface MovedStandIn extends StandIn {
  axis: Axis;
  isNear: boolean;
}

/** One average's stand-in, on the book's own market and on others. */
export class StandIns {
  /** The short average wherever that holds, and else the whole. */
  readonly settlement: Settlement;
  /** How far that is from the whole. */
  readonly gap: number = 0;
  /** The least of its options', which is that at the money. It is undiscounted. */
  readonly notional: number;
  private readonly comparison: Comparison;
  private allowsFirstOrder: boolean | undefined;
  private readonly axis: Axis;
  /** The time of the first observation to come. */
  private readonly start: number;

  /** `axis` is the whole average's, and `averages` are on the book's own market. */
  constructor(
    private readonly whole: Settlement,
    axis: Axis,
    private readonly averages: Averages,
  ) {
    const priced = averages.of(whole);
    const average = priced.forOptions;
    this.notional = priced.withTrade("call", axis.mean, (trade) => notionalOf(trade, sidesOf(trade.sum)));
    this.start = average.terms.times[1];
    this.settlement = whole;
    this.axis = axis;
    this.comparison = new Comparison(priced, axis);
    const option = shortened(whole.option, average);
    const short = option && { ...whole, option };
    const gap = short ? this.comparison.gapOf({ priced: averages.of(short), isFirstOrder: false }) : Number.NaN;
    if (!short || !this.allows(gap)) return;
    this.settlement = short;
    this.gap = gap;
    this.axis = axisOf(averages.of(short).forOptions, axis.lowestStrike);
  }

  private allows(gap: number): boolean {
    return gap <= MOST_GAP * this.notional;
  }

  /** For changes, which need no Greeks and no estimate, on the book's own market. */
  get base(): StandIn {
    const priced = this.averages.of(this.settlement);
    this.allowsFirstOrder ??= this.allows(this.comparison.gapOf({ priced, isFirstOrder: true }));
    return { priced, isFirstOrder: this.allowsFirstOrder };
  }

  private moved(priced: PricedAverage, isFirstOrder: boolean): MovedStandIn {
    const axis = axisOf(priced.forOptions, this.axis.lowestStrike);
    return { priced, isFirstOrder, axis, isNear: isNear(this.axis, axis) };
  }

  /**
   * The same stand-in on another market if it holds there, and else `whole`, the average on that market. It is compared again
   * unless the market is near. One with other quotes may roll on other days, which its mean then shows.
   */
  on(whole: PricedAverage, isRequoted: boolean): MovedStandIn {
    const { clock } = whole.market;
    const { isFirstOrder } = this.base;
    const isShort = this.settlement !== this.whole;
    const start = clock.aged(this.start);
    const hasBegun = start <= 0 || clock.isToday(start);
    if (isShort ? hasBegun : !isFirstOrder) return this.moved(whole, false);
    const priced = isShort ? this.averages.on(whole.market, this.settlement) : whole;
    const own = unlessRefused(() => this.moved(priced, isFirstOrder));
    if (!own || (isRequoted && Math.abs(meanOf(whole.forSwaps) - own.axis.mean) > SAME_MEAN * this.notional))
      return this.moved(whole, false);
    return own.isNear || this.allows(new Comparison(whole, own.axis).gapOf(own)) ? own : this.moved(whole, false);
  }
}
