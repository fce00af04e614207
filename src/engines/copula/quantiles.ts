// A term's price as a function of its normal, g(z) = ∫ [z(K) < z] dK, tabulated, and the integrals that need no sampling.
import { exp, power } from "../../math/exponential.js";
import { normalDensity } from "../../math/normal.js";
import { tabulatedNormalCdf } from "../../math/tabulated.js";
import { type Vector, vector } from "../../math/vector.js";
import type { Distribution, Point } from "./sum.js";

export interface Quantiles {
  /** g at z = from + n × step, scaled so that the mean of g(Z + tilt) is 1. */
  values: Vector;
  /** By node: its share of that mean. */
  masses: Vector;
  from: number;
  step: number;
  tilt: number;
  /** As in the distribution. */
  tail: number;
}

/** A table runs this many deviations past where the chance and the mean lie, which leaves out 1e-10 of them. */
export const REACH = 6.5;

/**
 * At each node that z passes between two points, adds the strike if z is rising and takes it off if z is falling. What is
 * left is the length of the stretches where z is lower. k is a cubic in z, with its end slopes held so that it cannot turn.
 */
function addCrossings(a: Point, b: Point, values: Vector, from: number, step: number): void {
  const rise = b.z - a.z;
  const span = b.k - a.k;
  const start = Math.max(Math.ceil(((rise > 0 ? a.z : b.z) - from) / step), 0);
  const end = Math.min(Math.ceil(((rise > 0 ? b.z : a.z) - from) / step), values.length);
  if (start >= end) return;
  const left = 1 / Math.max((a.slope * span) / rise, 1 / 3);
  const right = 1 / Math.max((b.slope * span) / rise, 1 / 3);
  for (let n = start; n < end; n++) {
    const t = (from + n * step - a.z) / rise;
    const strike = exp(a.k + span * t * (left + t * (3 - 2 * left - right + t * (left + right - 2))));
    values[n] += rise > 0 ? strike : -strike;
  }
}

/** `tilt` is the covariance of the normal with the logarithm of the term's second part. */
export function quantilesOf({ points, tail }: Distribution, step: number, tilt: number): Quantiles {
  const from = Math.floor(Math.min(tilt, 0) - REACH);
  const size = Math.ceil((Math.max(tilt, 0) + tail + REACH - from) / step) + 1;
  const values = vector(size);
  const masses = vector(size);
  for (let j = 1; j < points.length; j++) addCrossings(points[j - 1], points[j], values, from, step);
  let mean = 0;
  for (let n = 0; n < size; n++) {
    masses[n] = values[n] * step * normalDensity(from + n * step - tilt);
    mean += masses[n];
  }
  for (let n = 0; n < size; n++) {
    values[n] /= mean;
    masses[n] /= mean;
  }
  return { values, masses, from, step, tilt, tail };
}

/** The cubic through the four values around a place, which is first held from `low` to just under `high`. */
export function valueAt(values: Vector, place: number, low: number, high: number): number {
  const held = place > low ? (place < high ? place : high - 1e-6) : low;
  const n = held | 0;
  const t = held - n;
  const here = values[n];
  const rise = values[n + 1] - here;
  const bend = rise - here + values[n - 1];
  const next = values[n + 2] - here - 2 * rise;
  return here + t * (rise + (t - 1) * (1 / 6) * (bend * (2 - t) + next * (1 + t)));
}

/** The trapezoid rule is exact for a step Φ(z / w), to 1e-8, while w² is at least this many nodes squared. */
const SHARPEST = 0.8;
/** A sharper step is extrapolated, in w², from this many multiples of that. */
const MULTIPLES = 4;

/** What that extrapolation can miss of the mean: the next term of its series, for a normal density. */
export function sharpStepError(step: number): number {
  return 15 * power((SHARPEST * step * step) / 2, MULTIPLES);
}

/** The share of the term's mean that lies where ξ > `edge`, if its normal has the correlation `rho` with ξ. */
export function shareBeyond({ masses, from, step, tilt }: Quantiles, rho: number, edge: number): number {
  const beyond = (variance: number): number => {
    const scale = 1 / Math.sqrt(variance);
    const start = (rho * (from - tilt) - edge) * scale;
    let total = 0;
    for (let n = 0; n < masses.length; n++) total += masses[n] * tabulatedNormalCdf(start + n * (rho * step * scale));
    return total;
  };
  const variance = Math.max(1 - rho * rho, 0);
  const least = SHARPEST * (rho * step) ** 2;
  if (variance >= least) return beyond(variance);
  let share = 0;
  for (let m = 1; m <= MULTIPLES; m++) {
    let weight = 1;
    for (let j = 1; j <= MULTIPLES; j++) if (j !== m) weight *= (variance / least - j) / (m - j);
    share += weight * beyond(m * least);
  }
  return share;
}

/** The most by which two tables differ on the share of the mean below any z. A price can differ by about as much. */
export function distanceOf(table: Quantiles, finer: Quantiles): number {
  const { masses, from, step, tilt } = finer;
  let [apart, most] = [0, 0];
  for (let n = 0; n < masses.length; n++) {
    const z = from + n * step;
    const own = valueAt(table.values, (z - table.from) / table.step, 1, table.values.length - 2);
    apart += own * step * normalDensity(z - tilt) - masses[n];
    most = Math.max(most, Math.abs(apart));
  }
  return most;
}

/** How much more the normal's square is, on average, when it is weighted by the term. For a lognormal, its variance. */
export function heavinessOf({ masses, from, step }: Quantiles): number {
  let total = 0;
  for (let n = 0; n < masses.length; n++) total += masses[n] * (from + n * step) ** 2;
  return Math.max(total - 1, 0);
}
