// What an average's nodes are priced on. A short average stands in for the whole only where the two have been compared.

import { sidesOf } from "../engines/bounds.js";
import { notionalOf } from "../model/resolve.js";
import { BASIS_POINT } from "../pricer/price.js";
import type { Settlement } from "../products/settlement.js";
import { unlessRefused } from "../schema/problem.js";
import type { Averages } from "./averages.js";
import { gapOf, smoothCalls } from "./nodes.js";
import { type Axis, axisOf, isSpread } from "./panels.js";
import { meanOf, type PricedAverage } from "./priced-average.js";
import { shortened } from "./short-average.js";

/** The two are compared at these places, and may differ there by this share of notional. */
const CHECKED_PLACES = [-2, -1, 0, 1, 2];
const MOST_GAP = 0.2 * BASIS_POINT;
/** A market is near if it moves the mean by under a deviation, and the deviation and each variance by under this factor. */
const NEAR = 1.25;
/** Of notional: rounding. */
const SAME_MEAN = 1e-9;

/** The most that their calls differ by, about the money. NaN if the short one is refused, or has other warnings. */
function gapBetween(whole: PricedAverage, short: PricedAverage, axis: Axis): number {
  const warningsOf = ({ forOptions }: PricedAverage): number => forOptions.payoff.warnings.length;
  if (warningsOf(whole) !== unlessRefused(() => warningsOf(short))) return Number.NaN;
  const strikes = CHECKED_PLACES.map(axis.strikeAt);
  return gapOf(smoothCalls(whole, strikes), smoothCalls(short, strikes));
}

function isNear(base: Axis, moved: Axis): boolean {
  const isAlike = (was: number, is: number): boolean => is <= NEAR * was && was <= NEAR * is;
  return (
    Math.abs(moved.mean - base.mean) < base.deviation &&
    isAlike(base.deviation, moved.deviation) &&
    base.variances.every((variance, i) => isAlike(variance, moved.variances[i]))
  );
}

/** What to price on, on another market. */
export interface MovedStandIn {
  priced: PricedAverage;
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
    // One date loses the smile's bend within a stretch, which shows in the price of one asset, and hardly in a spread's.
    for (const endsOnOne of isSpread(average) ? [true, false] : [false]) {
      const option = shortened(whole.option, average, endsOnOne);
      const short = option && { ...whole, option };
      const gap = short ? gapBetween(priced, averages.of(short), axis) : Number.NaN;
      if (!short || !this.allows(gap)) continue;
      this.settlement = short;
      this.gap = gap;
      this.axis = axisOf(averages.of(short).forOptions, axis.lowestStrike);
      break;
    }
  }

  private allows(gap: number): boolean {
    return gap <= MOST_GAP * this.notional;
  }

  /** On the book's own market. */
  get base(): PricedAverage {
    return this.averages.of(this.settlement);
  }

  private moved(priced: PricedAverage): MovedStandIn {
    const axis = axisOf(priced.forOptions, this.axis.lowestStrike);
    return { priced, axis, isNear: isNear(this.axis, axis) };
  }

  /**
   * The same stand-in on another market if it holds there, and else `whole`, the average on that market. It is compared again
   * unless the market is near. One with other quotes may roll on other days, which its mean then shows.
   */
  on(whole: PricedAverage, isRequoted: boolean): MovedStandIn {
    const { clock } = whole.market;
    const start = clock.aged(this.start);
    const hasBegun = start <= 0 || clock.isToday(start);
    if (this.settlement === this.whole || hasBegun) return this.moved(whole);
    const short = unlessRefused(() => this.moved(this.averages.on(whole.market, this.settlement)));
    if (!short || (isRequoted && Math.abs(meanOf(whole.forSwaps) - short.axis.mean) > SAME_MEAN * this.notional))
      return this.moved(whole);
    return short.isNear || this.allows(gapBetween(whole, short.priced, short.axis)) ? short : this.moved(whole);
  }
}
