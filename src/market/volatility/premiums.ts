// Options' premiums: read as volatilities by Black's formula, and as a forward by parity.
import { normalCdf } from "../../math/normal.js";
import { findRoot } from "../../math/search.js";
import { MOST_VOLATILITY } from "../../schema/common.js";
import type { SmileQuotes } from "../../schema/smile.js";
import { d1At, isPut as isPutAt } from "./point.js";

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

const PARITY_STRIKES = 3;

/** The median forward that the three strikes nearest `forward` imply, of those with both premiums. Undefined with fewer. */
export function forwardByParity(quotes: SmileQuotes, forward: number, discount: number): number | undefined {
  const { strikes = [], premiums = [] } = quotes;
  const [calls, puts] = [new Map<number, number>(), new Map<number, number>()];
  for (const [row, premium] of premiums.entries())
    if (premium > 0) (isPutAt(quotes, row) ? puts : calls).set(strikes[row], premium);
  const implied = [...calls]
    .filter(([strike]) => puts.has(strike))
    .sort(([a], [b]) => Math.abs(a - forward) - Math.abs(b - forward) || a - b)
    .slice(0, PARITY_STRIKES)
    .map(([strike, call]) => strike + (call - (puts.get(strike) as number)) / discount);
  return implied.length < PARITY_STRIKES ? undefined : implied.sort((a, b) => a - b)[1];
}
