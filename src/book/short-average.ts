// An average on futures, with two dates for each stretch in which no leg starts, rolls or ends. For dates with mean m, and
// mean v of the earlier of any two, those are m ± 2 (m − v): that keeps the stretch's mean, its variance, and its covariance
// with later stretches. Cutting each leg at its own rolls alone would put a crack 11 bp off. The last stretch has no later
// one, so with `endsOnOne` it takes the one date v.

import { SAME_TIME } from "../market/time/dates.js";
import { countUpTo } from "../math/vector.js";
import type { Observer } from "../model/observer.js";
import type { Average } from "../model/resolve.js";
import type { DealOption, Leg } from "../schema/option.js";

/** It must leave at most this share of the observations. */
const WORTHWHILE = 0.5;

/** Whether a leg's dates are all to come, rising and of one weight, on contracts in the trade's own currency. */
function isPlain({ asset, dated, schedule: { times, weights } }: Observer): boolean {
  if (!asset.strip || dated.leg.conversion || times[0] <= 0 || asset.market.clock.isToday(times[0])) return false;
  return times.every((time, i) => i === 0 || (time > times[i - 1] && weights[i] === weights[0]));
}

/** The times after which a stretch ends, in order. */
function cutsOf(legs: Observer[]): number[] {
  const cuts: number[] = [];
  for (const leg of legs) {
    const { times } = leg.schedule;
    const contracts = Array.from(times, (time) => leg.underlyingAt(time));
    cuts.push(times[0] - SAME_TIME);
    for (let i = 0; i < times.length; i++) if (contracts[i] !== contracts[i + 1]) cuts.push(times[i]);
  }
  return cuts.sort((a, b) => a - b);
}

function datesFor(times: Float64Array, isOne: boolean): number[] {
  const count = times.length;
  if (count <= 2) return Array.from(times);
  let [m, v] = [0, 0];
  for (let i = 0; i < count; i++) {
    m += times[i] / count;
    v += (times[i] * (2 * (count - i) - 1)) / count ** 2;
  }
  if (isOne) return [v];
  // Beside a weekend one of the two could fall outside the stretch. The other then keeps the variance.
  const later = Math.min(m + 2 * (m - v), times[count - 1]);
  const earlier = Math.max((4 * v - later) / 3, times[0]);
  return [earlier, Math.min(4 * v - 3 * earlier, later)];
}

/** One leg for each contract, the latest first, which is the order of a sum's columns. */
function shortLegs(leg: Observer, cuts: number[], endsOnOne: boolean): Leg[] {
  const { times, weights } = leg.schedule;
  const byContract = new Map<string | undefined, { dates: number[]; counts: number[] }>();
  let from = 0;
  for (const cut of cuts) {
    const to = countUpTo(times, cut);
    if (to === from) continue;
    const { month } = leg.underlyingAt(times[from]);
    const own = byContract.get(month) ?? { dates: [], counts: [] };
    byContract.set(month, own);
    const dates = datesFor(times.subarray(from, to), endsOnOne && cut === cuts[cuts.length - 1]);
    own.dates.push(...dates);
    own.counts.push(...dates.map(() => (to - from) / dates.length));
    from = to;
  }
  return Array.from(byContract, ([contract, { dates, counts }]) => {
    const count = counts.reduce((total, one) => total + one, 0);
    const averaging = { dates, weights: counts.map((one) => one / count) };
    return { asset: leg.asset.name, weight: weights[0] * count, contract, averaging };
  }).reverse();
}

/** Undefined for an average that cannot be shortened, or would gain little. `average` is `terms` on the market as sent. */
export function shortened(terms: DealOption, { payoff, amounts }: Average, endsOnOne: boolean): DealOption | undefined {
  if (terms.swap || !payoff.legs.every(isPlain)) return undefined;
  const cuts = cutsOf(payoff.legs);
  const legs = payoff.legs.flatMap((leg) => shortLegs(leg, cuts, endsOnOne));
  const count = legs.reduce((total, { averaging }) => total + (averaging?.weights?.length ?? 0), 0);
  // The legs' weights have taken in any multiplicative strike.
  const short = { ...terms, legs, averaging: undefined, multiplicativeStrike: undefined };
  return count <= WORTHWHILE * (amounts.length - 1) ? short : undefined;
}
