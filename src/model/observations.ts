// An option's observations as the terms of a sum, before any price or volatility is read. A book lists them once for an
// average, and takes them to each scenario's market.

import { type Layout, layoutOf } from "../engines/sum.js";
import type { Asset } from "../market/asset.js";
import type { Market } from "../market/market.js";
import { SAME_TIME } from "../market/time/dates.js";
import { counterpartOf } from "../market/underlying.js";
import { type Vector, vector } from "../math/vector.js";
import type { DealOption } from "../schema/option.js";
import type { Exposure } from "./exposure.js";
import { columnsOf, type Payoff, resolvePayoff } from "./payoff.js";
import type { DatedLeg } from "./schedule.js";

export interface Observations {
  market: Market;
  payoff: Payoff;
  columns: Exposure[];
  terms: Layout;
  /** By column: its terms. */
  rows: number[][];
  /** Each is only its term's weight so far. */
  amounts: Vector;
}

/** Puts the columns' observations in one time order, after term 0. */
export function merge(columns: Exposure[]): Pick<Observations, "terms" | "rows" | "amounts"> {
  const size = columns.reduce((count, { times }) => count + times.length, 1);
  const amounts = vector(size);
  const times = vector(size);
  const owners = new Array<number>(size);
  const rows = new Array<number[]>(columns.length);
  const taken = new Array<number>(columns.length);
  for (let a = 0; a < columns.length; a++) {
    rows[a] = new Array<number>(columns[a].times.length);
    taken[a] = 0;
  }
  owners[0] = 0;
  // Each pass takes the observations at `time`, and finds the time after it. Columns that have ended stand last.
  for (let i = 1, time = -1, live = columns.length; i < size; ) {
    let following = Infinity;
    while (columns[live - 1].last + SAME_TIME < time) live--;
    for (let a = 0; a < live; a++) {
      const { times: own, weights } = columns[a];
      let k = taken[a];
      if (k < own.length && own[k] <= time + SAME_TIME) {
        amounts[i] = weights[k];
        times[i] = time;
        owners[i] = a;
        rows[a][k] = i++;
        taken[a] = ++k;
      }
      if (k < own.length && own[k] < following) following = own[k];
    }
    time = following;
  }
  return { terms: layoutOf(times, owners, columns.length), rows, amounts };
}

/** `measured` are the option's legs on the `given` market, if they are at hand. */
export function observationsOf(option: DealOption, given: Market, measured?: DatedLeg[]): Observations {
  const market = given.seenBy(option.legs);
  const payoff = resolvePayoff(option, market, market === given ? measured : undefined);
  const columns = columnsOf(payoff);
  const { terms, rows, amounts } = merge(columns);
  return { market, payoff, columns, terms, rows, amounts };
}

/** A copy on a market that was `movedFrom` their own. The payoff's `legs` stay, as they only tell dates and fixings. */
export function movedTo(market: Market, { payoff: own, terms, rows, amounts: weights }: Observations): Observations {
  const moved = ({ name, locate }: Asset): Asset => market.asset(name, locate);
  const exposures = own.exposures.map((one) => one.on(counterpartOf(one.underlying, moved(one.underlying.asset))));
  const payoff: Payoff = {
    expiry: own.expiry,
    payment: own.payment,
    isMargined: own.isMargined,
    swap: own.swap?.on((exposure) => exposures[own.exposures.indexOf(exposure)]),
    legs: own.legs,
    assets: own.assets.map(moved),
    fixed: own.fixed,
    exposures,
    warnings: own.warnings.slice(),
  };
  const amounts = vector(weights.length);
  amounts.set(weights);
  return { market, payoff, columns: columnsOf(payoff), terms, rows, amounts };
}
