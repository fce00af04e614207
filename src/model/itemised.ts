// The observations that are not simply a term of weight × forward, listed one by one, with their amounts and the reverse.
// A linear price's forward goes to the constant, and its term, if it is normal, is only its move. A swaption's observations
// share one term, and their weights depend on the rate.
import { type Sides, sidesOf } from "../engines/bounds.js";
import { type LevelMoves, type LognormalSum, varianceOf } from "../engines/sum.js";
import type { Asset } from "../market/asset.js";
import type { Curve } from "../market/curve.js";
import { type ForwardsAdjoint, forwardAt, logSlopeAt } from "../market/forwards.js";
import type { Underlying } from "../market/underlying.js";
import type { Vector } from "../math/vector.js";
import type { Exposure } from "./exposure.js";
import type { Payoff } from "./payoff.js";

export interface Itemised {
  underlying: Underlying;
  /** Its term. That is the constant if it has no time left to move. */
  row: number;
  /** When its forward is for. */
  time: number;
  weight: number;
  /** In a swaption. */
  period: number;
  /** What it adds to its term, and to the constant. */
  amount: number;
  constant: number;
}

export function isItemised({ swap }: Payoff, { underlying }: Exposure): boolean {
  return swap !== undefined || underlying.forwards.isLinear;
}

/** Undefined for a payoff with none. `rows` are the columns' terms. Without `isRandom`, no volatility is read. */
export function itemisedOf(payoff: Payoff, rows: number[][], rate: Curve, isRandom: boolean): Itemised[] | undefined {
  const { exposures, swap } = payoff;
  let itemised: Itemised[] | undefined;
  const add = (a: number, row: number, time: number, weight: number, period = 0): void => {
    const { underlying, conversion } = exposures[a];
    const { forwards, asset } = underlying;
    const forward = forwardAt(forwards, time);
    // A conversion multiplies lognormal prices, and one that is not above 0 refuses to give a volatility.
    if (forwards.isLinear && conversion) void underlying.volatility;
    const size = !forwards.isLinear ? forward : isRandom && row > 0 ? exposures[a].normalSize : 0;
    itemised ??= [];
    itemised.push({
      underlying,
      row,
      time,
      weight,
      period,
      amount: weight * size,
      constant: weight * (forward - size - asset.shift),
    });
  };
  if (swap) {
    const { shares } = swap.annuity(rate);
    const places = new Map(exposures.map((exposure, a) => [exposure, a]));
    for (const { exposure, period, time, weight } of swap.observations) {
      const a = places.get(exposure) as number;
      add(a, rows.at(a)?.[0] ?? 0, time, weight * shares[period], period);
    }
    return itemised ?? [];
  }
  for (let a = 0; a < exposures.length; a++) {
    if (!isItemised(payoff, exposures[a])) continue;
    const { today, times, weights } = exposures[a];
    if (today !== undefined) add(a, 0, 0, today);
    for (let k = 0; k < times.length; k++) add(a, rows[a][k], times[k], weights[k]);
  }
  return itemised;
}

export function addItemised(itemised: Itemised[], amounts: Vector): void {
  for (const { row } of itemised) if (row > 0) amounts[row] = 0;
  for (const { row, amount, constant } of itemised) {
    amounts[row] += amount;
    amounts[0] += constant;
  }
}

/** The reverse of both, by the forwards. A normal price's size is held: no value depends on it. */
export function reverseItemised(itemised: Itemised[], amountsBar: Vector, forwards: ForwardsAdjoint): void {
  for (const { underlying, row, time, weight, amount } of itemised)
    if (underlying.forwards.isLinear) forwards.addLinear(underlying, time, amountsBar[0] * weight);
    else forwards.add(underlying, time, amountsBar[row] * amount);
}

export function addItemisedMoves(itemised: Itemised[], assets: Asset[], { terms, owners, constant }: LevelMoves): void {
  for (const { underlying, row, time, weight, amount } of itemised) {
    const { forwards, asset } = underlying;
    const owner = assets.indexOf(asset);
    const slope = forwards.isLinear ? weight : amount * logSlopeAt(forwards, time);
    if (row > 0) owners[row] = owner;
    if (forwards.isLinear || row === 0) constant[owner] += slope;
    else terms[row] += slope;
  }
}

/** The sides that a notional is taken from. A linear observation counts as the larger of its forward's size and its deviation. */
export function notionalSides(sum: LognormalSum, itemised: Itemised[]): Sides {
  const amounts = Array.from(sum.amounts);
  for (const { underlying, row, weight, amount, constant } of itemised) {
    if (row === 0 || !underlying.forwards.isLinear) continue;
    amounts[row] = 0;
    amounts[0] -= constant;
    const deviation = Math.abs(amount) * Math.sqrt(varianceOf(sum, row));
    amounts.push(Math.sign(weight) * Math.max(Math.abs(amount + constant), deviation));
  }
  return sidesOf({ amounts: Float64Array.from(amounts) });
}

/** The largest x φ(x) / 2. */
const MOST_SKEW_EFFECT = 0.121;

/** How far a price may be from the normal model's, by the skew of the lognormal terms that stand for normal prices. */
export function skewError({ sum, itemised }: { sum: LognormalSum; itemised: Itemised[] | undefined }): number {
  let error = 0;
  for (const { underlying, row, amount } of itemised ?? [])
    if (row > 0 && underlying.forwards.isLinear) error += MOST_SKEW_EFFECT * Math.abs(amount) * varianceOf(sum, row);
  return error;
}
