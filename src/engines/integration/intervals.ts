// A root of the covariance that accrues between each two dates.
import { eigenpairs } from "../../math/linear-algebra.js";
import { countUpTo, dot, type Vector } from "../../math/vector.js";
import { heartbeat } from "../heartbeat.js";
import type { LognormalSum } from "../sum.js";
import { NEGLIGIBLE } from "./factors.js";

/** Over an interval, column a moves by `scales[a]` times row a of `root` times the moves of standard Brownian motions. */
export interface IntervalRoot {
  scales: Vector;
  root: Vector;
}

/** Correlations this close differ by rounding, and share a root. */
const SAME = 1e-12;

function correlationOf(covariance: Vector, size: number): Vector {
  const deviation = (a: number): number => Math.sqrt(covariance[a * size + a]);
  return covariance.map((x, at) => {
    const [a, d] = [Math.floor(at / size), at % size];
    const scale = deviation(a) * deviation(d);
    return a === d ? 1 : scale > 0 ? x / scale : 0;
  });
}

/** Each root is the symmetric one, which moves smoothly, turned so that the motion that matters most comes first. */
export function intervalRoots(sum: LognormalSum, shares: Vector, grid: Vector): IntervalRoot[] {
  const { times, columns, width, ends, diffusion } = sum;
  const weights = new Float64Array(width).fill(0.01);
  for (let i = 1; i < shares.length; i++) weights[columns[i]] += Math.abs(shares[i]) * (1 + (0.2 * columns[i]) / width);
  const pairsOf = (correlation: Vector, size: number): ReturnType<typeof eigenpairs> =>
    eigenpairs(
      correlation.map((rho, at) => rho * (weights[Math.floor(at / size)] * weights[at % size])),
      size,
    );
  const motions = pairsOf(correlationOf(diffusion.between(0, grid[1], width), width), width);
  const floor = NEGLIGIBLE * dot(weights, weights);
  let held: Vector = new Float64Array(0);
  let root = held;
  return Array.from(grid.subarray(1), (to, k) => {
    heartbeat();
    const first = countUpTo(times, grid[k]);
    const size = ends.filter((end) => end > first).length;
    const covariance = diffusion.between(grid[k], to, size);
    const correlation = correlationOf(covariance, size);
    if (held.length !== correlation.length || correlation.some((rho, at) => Math.abs(rho - held[at]) > SAME)) {
      held = correlation;
      root = new Float64Array(size * width);
      for (const { value, vector: axis } of pairsOf(correlation, size)) {
        if (value <= floor) break;
        for (let m = 0; m < width; m++) {
          const loading = Math.sqrt(value) * dot(axis, motions[m].vector);
          for (let a = 0; a < size; a++) root[a * width + m] += (axis[a] * loading) / weights[a];
        }
      }
    }
    const scale = (a: number): number => Math.sqrt(Math.max(covariance[a * size + a], 0) / (to - grid[k]));
    return { scales: Float64Array.from({ length: size }, (_, a) => scale(a)), root };
  });
}
