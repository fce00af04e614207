// What is known of a value without a model: its no-arbitrage bounds, and the cases where it is exact.
import { vector } from "../math/vector.js";
import { type LognormalSum, type Sign, type Valuation, varianceOf } from "./sum.js";
import { quadraticForm } from "./table.js";

/** Relative rounding error allowed to any value, against the larger side of its sum. */
export const ROUNDING: number = 32 * Number.EPSILON;

/** A₊ and A₋: the total size of the amounts of each sign. */
export interface Sides {
  positive: number;
  negative: number;
}

export function sidesOf({ amounts }: Pick<LognormalSum, "amounts">): Sides {
  let positive = 0;
  let negative = 0;
  for (let i = 0; i < amounts.length; i++) {
    if (amounts[i] > 0) positive += amounts[i];
    else negative -= amounts[i];
  }
  return { positive, negative };
}

export function lowerBound({ positive, negative }: Sides, sign: Sign): number {
  return Math.max(sign * (positive - negative), 0);
}

export function upperBound({ positive, negative }: Sides, sign: Sign): number {
  return sign > 0 ? positive : negative;
}

/** True if the sum cannot change sign, because it has one side only or nothing in it is random. */
export function isCertain(sum: LognormalSum, sides: Sides): boolean {
  if (!(sides.positive > 0 && sides.negative > 0)) return true;
  for (let i = 1; i < sum.amounts.length; i++) if (varianceOf(sum, i) > 0) return false;
  return true;
}

/**
 * True if the payoff is zero on every path only because the sides match exactly: at the money with no variance. The
 * value has a corner there, which no derivative with respect to a covariance describes.
 */
export function isAtCorner(sum: LognormalSum, { positive, negative }: Sides): boolean {
  if (!(positive > 0) || Math.abs(positive - negative) > ROUNDING * positive) return false;
  const shares = sum.amounts.map((amount) => amount / positive);
  const gross = quadraticForm(sum, sum.growth.map(Math.abs), shares.map(Math.abs));
  return Number.isFinite(gross) && quadraticForm(sum, sum.growth, shares) <= ROUNDING * gross;
}

/** The value of receiving the terms picked by `receives` for certain. */
function linearValuation(
  sum: LognormalSum,
  sign: Sign,
  value: number,
  error: number,
  receives: (amount: number) => boolean,
): Valuation {
  return {
    value,
    error,
    sensitivities: (moves) => ({
      amounts: sum.amounts.map((amount) => (receives(amount) ? sign : 0)),
      covariance: vector(sum.covariance.length),
      curvature: moves && vector(moves.constant.length ** 2),
    }),
  };
}

/** The lower bound, as a valuation. It is exact when the sum cannot change sign. */
export function intrinsicValuation(sum: LognormalSum, sides: Sides, sign: Sign, error = 0): Valuation {
  const value = lowerBound(sides, sign);
  const rounding = ROUNDING * Math.max(sides.positive, sides.negative);
  return linearValuation(sum, sign, value, Math.max(error, rounding), () => value > 0);
}

/** The valuation itself if it is inside the bounds, else the bound that it crosses, which is nearer the truth. */
export function clampToBounds(sum: LognormalSum, sides: Sides, sign: Sign, valuation: Valuation): Valuation {
  const upper = upperBound(sides, sign);
  if (valuation.value > upper) return linearValuation(sum, sign, upper, valuation.error, (amount) => sign * amount > 0);
  return valuation.value < lowerBound(sides, sign) ? intrinsicValuation(sum, sides, sign, valuation.error) : valuation;
}
