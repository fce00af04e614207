// The covariance of underlyings' logarithms: C_ab(t) = ρ_ab ∫₀ᵗ σ_a σ_b ds, where each σ is a step function times a shape.
import { type Vector, vector } from "../../math/vector.js";
import { overlap, shapeAt, toOverlaps } from "../volatility/samuelson.js";
import type { Volatility } from "../volatility/volatility.js";

export interface Motion {
  volatilities: Volatility[];
  /** Underlyings by underlyings. */
  correlation: Vector;
}

export interface MotionSensitivities {
  /** By underlying, then step: to σ² through its own variance, and to σ through its covariances with the others. */
  variances: number[][];
  volatilities: number[][];
  /** Underlyings by underlyings. A pair's sensitivity is the sum of its two entries. */
  correlation: Vector;
  /** To every date coming nearer at once, with the step volatilities held. */
  ageing: number;
}

/** Where one pair's covariances stand: that at `times[i]` is `entries[i * stride + offset]`, for the first `count` i of `rows`. */
export interface Series {
  times: Vector;
  /** In time order. */
  rows: number[];
  count: number;
  entries: Vector;
  stride: number;
  offset: number;
}

export function emptySensitivities({ volatilities, correlation }: Motion): MotionSensitivities {
  const zeros = (): number[][] => volatilities.map(({ steps }) => steps.values.map(() => 0));
  return { variances: zeros(), volatilities: zeros(), correlation: vector(correlation.length), ageing: 0 };
}

/** Working space for `accrue`. */
let overlaps = new Float64Array(64);

/**
 * Walks the steps that underlyings a and d have in common, and fills the series with C_ad. Given `bar`, it is its own
 * reverse: the series then holds derivatives by those covariances, and they are added to `bar`.
 */
export function accrue(
  { volatilities, correlation }: Motion,
  a: number,
  d: number,
  { times, rows, count, entries, stride, offset }: Series,
  bar?: MotionSensitivities,
): void {
  const { steps: first, shape: firstShape } = volatilities[a];
  const { steps: second, shape: secondShape } = volatilities[d];
  const isFlat = !firstShape && !secondShape;
  const pair = a * volatilities.length + d;
  const rho = correlation[pair];
  if (!isFlat) {
    if (overlaps.length < count) overlaps = new Float64Array(2 * count);
    for (let next = 0; next < count; next++) overlaps[next] = times[rows[next]];
    toOverlaps(firstShape, secondShape, overlaps, count);
  }
  const shaped = overlaps;
  let laterBar = 0;
  if (bar) {
    for (let next = 0; next < count; next++) laterBar += entries[rows[next] * stride + offset];
    bar.ageing -=
      laterBar * rho * first.values[0] * second.values[0] * shapeAt(firstShape, 0) * shapeAt(secondShape, 0);
  }
  // `start` and `length` are in the clock of the shapes' overlap, on which covariance accrues evenly within a step.
  for (let next = 0, j = 0, k = 0, start = 0, accrued = 0; next < count; ) {
    const end = Math.min(first.ends[j], second.ends[k]);
    const rate = rho * (first.values[j] * second.values[k]);
    let rateBar = 0;
    for (; next < count && times[rows[next]] <= end; next++) {
      const length = (isFlat ? times[rows[next]] : shaped[next]) - start;
      const at = rows[next] * stride + offset;
      if (bar) {
        rateBar += entries[at] * length;
        laterBar -= entries[at];
      } else entries[at] = accrued + rate * length;
    }
    if (next < count) {
      const stop = overlap(firstShape, secondShape, end);
      accrued += rate * (stop - start);
      rateBar += laterBar * (stop - start);
      start = stop;
    }
    if (bar && a === d) bar.variances[a][j] += rateBar;
    else if (bar) {
      bar.correlation[pair] += rateBar * first.values[j] * second.values[k];
      bar.volatilities[a][j] += rateBar * rho * second.values[k];
      bar.volatilities[d][k] += rateBar * rho * first.values[j];
    }
    if (first.ends[j] === end) j++;
    if (second.ends[k] === end) k++;
  }
}

/** C_ad at one time. */
export function covarianceAt(motion: Motion, a: number, d: number, time: number): number {
  const entries = Float64Array.of(0);
  accrue(motion, a, d, { times: Float64Array.of(time), rows: [0], count: 1, entries, stride: 1, offset: 0 });
  return entries[0];
}

/** The implied volatility to a time above zero. */
export function impliedVolatilityAt(volatility: Volatility, time: number): number {
  if (!volatility.shape && volatility.curve.values.length === 1) return volatility.curve.values[0];
  const motion = { volatilities: [volatility], correlation: Float64Array.of(1) };
  return Math.sqrt(covarianceAt(motion, 0, 0, time) / time);
}
