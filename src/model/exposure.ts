import type { Asset } from "../market/asset.js";
import { impliedVolatilityAt } from "../market/correlation/covariance.js";
import { SAME_TIME } from "../market/time/dates.js";
import type { Underlying } from "../market/underlying.js";
import type { Leg } from "../schema/option.js";

/** Weights that net to this share of their gross size have cancelled, but for rounding. */
const CANCELLED = 8 * Number.EPSILON;

/**
 * A normal price is taken to move as a lognormal one does that is this many of its deviations in size. A smaller one would
 * be more skewed, and a larger one would be lost in integration's own rounding.
 */
const NORMAL_SIZE = 1e4;

export function netted(net: number, gross: number): number {
  return Math.abs(net) < CANCELLED * gross && gross < Infinity ? 0 : net;
}

/** All of a trade's open observations of one price: an underlying, converted in one way. */
export class Exposure {
  /** The weight of an observation at time 0. */
  today: number | undefined;
  /** The time of the last observation, even if that one cancels. Above 0, this is a column of the sum. */
  last: number;
  /** After `close`: the observations to come, in time order, netted by date. */
  times: number[];
  weights: number[];
  private isTidy: boolean;

  constructor(
    readonly underlying: Underlying,
    readonly conversion: Leg["conversion"],
    time: number,
    weight: number,
  ) {
    this.last = time;
    this.times = [time];
    this.weights = [weight];
    this.isTidy = time > 0 && weight !== 0;
  }

  /** The exchange rate, where it converts this price. */
  get currency(): Asset | undefined {
    return this.conversion && this.underlying.asset.currency;
  }

  /** The exchange rate, where each observation is multiplied by it. */
  get dailyRate(): Asset | undefined {
    return this.conversion === "daily" ? this.currency : undefined;
  }

  /** For a column whose price is linear: the size of the lognormal one that stands for it. Unless it is normal, it refuses. */
  get normalSize(): number {
    return NORMAL_SIZE * impliedVolatilityAt(this.underlying.volatility, this.last) * Math.sqrt(this.last) || 1;
  }

  /** Whether its amounts read an asset's forwards: as its own, to convert each day, or for a foreign spot's growth. */
  readsForwardsOf(asset: Asset): boolean {
    const { asset: own, forwards } = this.underlying;
    return own === asset || (own.currency === asset && (this.conversion === "daily" || forwards.spot !== undefined));
  }

  /** After `close`: the same observations of another underlying. */
  on(underlying: Underlying): Exposure {
    const copy = new Exposure(underlying, this.conversion, this.last, 0);
    copy.today = this.today;
    copy.times = this.times;
    copy.weights = this.weights;
    return copy;
  }

  add(time: number, weight: number): void {
    if (time > this.last + SAME_TIME) this.last = time;
    else this.isTidy = false;
    if (weight === 0) this.isTidy = false;
    this.times.push(time);
    this.weights.push(weight);
  }

  close(): void {
    const { times, weights } = this;
    if (this.isTidy) return;
    const order = Array.from(times.keys()).sort((i, j) => times[i] - times[j]);
    this.times = [];
    this.weights = [];
    for (let at = 0; at < order.length; ) {
      const time = times[order[at]];
      let net = 0;
      let gross = 0;
      for (; at < order.length && times[order[at]] - time <= SAME_TIME; at++) {
        net += weights[order[at]];
        gross += Math.abs(weights[order[at]]);
      }
      net = netted(net, gross);
      if (time === 0) this.today = net;
      else if (net !== 0) {
        this.times.push(time);
        this.weights.push(net);
      }
    }
  }
}
