// A term's price as a function of its normal, g(z) = ∫ [z(K) < z] dK, tabulated, and the integrals that need no sampling.
import { exp } from "../../math/exponential.js";
import { INVERSE_SQRT_2PI } from "../../math/normal.js";
import { tabulatedNormalCdf } from "../../math/tabulated.js";
import { type Vector, vector } from "../../math/vector.js";
import type { Distribution, Point } from "./sum.js";

export interface Quantiles {
  /** ln g, at z = from + n × step. */
  logs: Vector;
  from: number;
  step: number;
  /** As in the distribution. */
  tail: number;
  /** By node: its share of E g(Z + tilt), and the logarithm of that mean. */
  masses: Vector;
  tilt: number;
  logMean: number;
}

/** A table runs this many deviations past where the chance and the mean lie, which leaves out 1e-10 of them. */
export const REACH = 6.5;

/**
 * Gives k at each node that z passes between two points, by a cubic whose end slopes are held so that it cannot turn.
 * `reached` counts the nodes that z has been above, and the new count is returned.
 */
function addCrossings(a: Point, b: Point, { logs, from, step }: Quantiles, more: Vector, reached: number): number {
  const rise = b.z - a.z;
  const span = b.k - a.k;
  const start = Math.max(Math.ceil((Math.min(a.z, b.z) - from) / step), 0);
  const end = Math.min(Math.ceil((Math.max(a.z, b.z) - from) / step), logs.length);
  if (start >= end) return reached;
  const left = 1 / Math.max((a.slope * span) / rise, 1 / 3);
  const right = 1 / Math.max((b.slope * span) / rise, 1 / 3);
  for (let n = start; n < end; n++) {
    const t = (from + n * step - a.z) / rise;
    const k = a.k + span * t * (left + t * (3 - 2 * left - right + t * (left + right - 2)));
    // Where z has fallen back below a node, the stretch until it passes it again counts too.
    if (n >= reached) logs[n] = k;
    else more[n] += Math.sign(rise) * exp(k);
  }
  return Math.max(reached, end);
}

/** `tilt` is the covariance of the normal with the logarithm of the term's second part. */
export function quantilesOf({ points, tail }: Distribution, step: number, tilt: number): Quantiles {
  const from = Math.floor(Math.min(tilt, 0) - REACH);
  const size = Math.ceil((Math.max(tilt, 0) + tail + REACH - from) / step) + 1;
  const table = { logs: vector(size), from, step, tail, masses: vector(size), tilt, logMean: 0 };
  const { logs, masses } = table;
  for (let j = 1, reached = 0; j < points.length; j++)
    reached = addCrossings(points[j - 1], points[j], table, masses, reached);
  let total = 0;
  for (let n = 0; n < size; n++) {
    if (masses[n] > 0) logs[n] = Math.log(exp(logs[n]) + masses[n]);
    const z = from + n * step - tilt;
    masses[n] = exp(logs[n] - 0.5 * z * z);
    total += masses[n];
  }
  for (let n = 0; n < size; n++) masses[n] /= total;
  table.logMean = Math.log(total * step * INVERSE_SQRT_2PI);
  return table;
}

/** ln g at a place counted in nodes, by the cubic through the four around it. Past the table it is flat. */
export function logAt(logs: Vector, place: number): number {
  const held = Math.min(Math.max(place, 1), logs.length - 2.000001);
  const n = held | 0;
  const t = held - n;
  const rise = logs[n + 1] - logs[n];
  const bend = rise - logs[n] + logs[n - 1];
  const next = logs[n + 2] - logs[n + 1] - rise;
  return logs[n] + t * (rise + (t - 1) * (1 / 6) * (bend * (2 - t) + next * (1 + t)));
}

/** The trapezoid rule is exact for a step Φ(z / w), to 1e-8, while w² is at least this many nodes squared. */
const SHARPEST = 0.8;
/** A sharper step is extrapolated, in w², from this many multiples of that. */
const MULTIPLES = 4;

/** What that extrapolation can miss of the mean: the next term of its series, for a normal density. */
export function sharpStepError(step: number): number {
  return 15 * ((SHARPEST * step * step) / 2) ** MULTIPLES;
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
  const { logs, masses, from, step, logMean } = finer;
  let [apart, most] = [0, 0];
  for (let n = 0; n < logs.length; n++) {
    const own = logAt(table.logs, (from + n * step - table.from) / table.step) - table.logMean;
    apart += masses[n] * (exp(own - logs[n] + logMean) - 1);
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
