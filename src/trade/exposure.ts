import { type Clock, SAME_TIME } from "../market/dates.js";
import type { Asset } from "../market/market.js";
import { type Vector, vector } from "../math/vector.js";
import { MOST_FAULTS, PricingError, show } from "../schema/problem.js";
import type { LegSchedule } from "./schedule.js";

/** All of a trade's observations of one asset. */
export interface Exposure {
  asset: Asset;
  /** Σ weight × fixing. */
  fixed: number;
  /** The weight of today's observation, if there is one and it has no fixing. */
  today: number | undefined;
  /** Whether any observation is to come, even if they all cancel. */
  live: boolean;
  /** Observations to come, in time order, netted by date. Only the first `count` entries are in use. */
  count: number;
  times: Vector;
  weights: Vector;
}

/** Weights that net to this share of their gross size have cancelled, but for rounding. */
const CANCELLED = 8 * Number.EPSILON;

function inTimeOrder(legs: LegSchedule[]): Pick<LegSchedule, "times" | "weights"> {
  let sorted = legs.length === 1;
  const own = legs[0].times;
  for (let i = 1; sorted && i < own.length; i++) sorted = own[i - 1] <= own[i];
  if (sorted) return legs[0];
  const times = vector(legs.reduce((count, leg) => count + leg.times.length, 0));
  const weights = vector(times.length);
  let at = 0;
  for (const leg of legs) {
    times.set(leg.times, at);
    weights.set(leg.weights, at);
    at += leg.times.length;
  }
  const order = Array.from(times.keys()).sort((i, j) => times[i] - times[j]);
  return { times: times.map((_, i) => times[order[i]]), weights: weights.map((_, i) => weights[order[i]]) };
}

export function exposureTo(asset: Asset, legs: LegSchedule[], clock: Clock): Exposure {
  const { times, weights } = inTimeOrder(legs);
  const exposure: Exposure = {
    asset,
    fixed: 0,
    today: undefined,
    live: times[times.length - 1] > 0,
    count: 0,
    times: vector(times.length),
    weights: vector(times.length),
  };
  const missing: number[] = [];
  for (let i = 0; i < times.length; ) {
    const time = times[i];
    let net = 0;
    let gross = 0;
    for (; i < times.length && times[i] - time <= SAME_TIME; i++) {
      net += weights[i];
      gross += Math.abs(weights[i]);
    }
    if (Math.abs(net) < CANCELLED * gross && gross < Infinity) net = 0;
    if (time > 0) {
      if (net === 0) continue;
      exposure.times[exposure.count] = time;
      exposure.weights[exposure.count++] = net;
      continue;
    }
    const fixing = asset.fixingAt(time);
    if (fixing !== undefined) exposure.fixed += net * fixing;
    else if (time === 0) exposure.today = net;
    else missing.push(time);
  }
  if (missing.length > 0) {
    const inAll = missing.length > MOST_FAULTS ? ` (${missing.length} dates have none)` : "";
    const faults = missing.slice(0, MOST_FAULTS).map((time) => ({
      pointer: `${asset.locate()}/fixings`,
      detail: `${show(asset.name)} has no fixing for ${clock.date(time)}${inAll}: add it.`,
    }));
    throw new PricingError("missing-fixing", faults);
  }
  return exposure;
}
