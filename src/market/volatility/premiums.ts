// An option's premium, read as a volatility by Black's formula.
import { normalCdf } from "../../math/normal.js";
import { findRoot } from "../../math/search.js";
import { MOST_VOLATILITY } from "../../schema/common.js";
import { d1At } from "./point.js";

const PRECISION = 1e-13;

/**
 * `value` is the undiscounted premium over the forward. The result is NaN for a premium of 0, and for an option in the
 * money, whose time value is the small difference of two prices seldom taken at one moment. It is infinite for a premium
 * that no volatility in range reaches.
 */
export function volatilityOfPremium(value: number, k: number, isPut: boolean, time: number): number {
  const sign = isPut ? -1 : 1;
  if (sign * k < 0 || !(value > 0)) return Number.NaN;
  const strike = Math.exp(k);
  const gap = (volatility: number): number => {
    const deviation = volatility * Math.sqrt(time);
    const d1 = d1At(k, deviation);
    return sign * (normalCdf(sign * d1) - strike * normalCdf(sign * (d1 - deviation))) - value;
  };
  const highest = { x: MOST_VOLATILITY, y: gap(MOST_VOLATILITY) };
  if (!(highest.y >= 0)) return Infinity;
  return findRoot(gap, { x: 0, y: -value }, highest, PRECISION * value, PRECISION).x || Number.NaN;
}
