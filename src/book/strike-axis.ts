// Where the nodes lie when an average's options are interpolated in the strike.
import { quadraticForm } from "../engines/table.js";
import { type Average, atTheMoney } from "../model/resolve.js";
import { meanOf } from "./priced-average.js";

/** The widest spacing, in the average's standard deviations, and in the finest spacings. */
const SPACING = 0.3;
const WIDEST = 8;

/** Strikes as places, in the finest spacings. */
export interface Axis {
  placeOf(strike: number): number;
  strikeAt(place: number): number;
}

/** One asset or a basket is near lognormal above what is known of it, and a spread near normal. */
export function axisOf(average: Average): Axis {
  const sum = atTheMoney(average);
  const [known, mean] = [sum.amounts[0], meanOf(sum)];
  const variance = quadraticForm(sum, sum.growth, sum.amounts);
  if (sum.amounts.some((amount, i) => i > 0 && amount < 0)) {
    const step = (SPACING / WIDEST) * Math.sqrt(variance);
    return { placeOf: (strike) => (strike - mean) / step, strikeAt: (place) => mean + step * place };
  }
  const open = mean - known;
  const step = (SPACING / WIDEST) * Math.sqrt(Math.log1p(variance / (open * open)));
  return {
    placeOf: (strike) => Math.log(Math.max(strike - known, 0) / open) / step,
    strikeAt: (place) => known + open * Math.exp(step * place),
  };
}

/**
 * The spacing to start from. Quotes that were not smoothed can wiggle between nodes that are wider apart than they are.
 * A convex price hides less as the square of the spacing, and at a quarter of the widest it hides under a basis point.
 */
export function firstWidth({ smiled = [] }: Average): number {
  let gap = Infinity;
  for (const { surface } of smiled)
    for (const [k, { spline, deviation }] of surface.smiles.entries())
      if (!surface.chains[k].isSmoothed) for (const width of spline.widths) gap = Math.min(gap, width / deviation);
  return gap >= SPACING ? WIDEST : gap >= SPACING / 2 ? WIDEST / 2 : WIDEST / 4;
}
