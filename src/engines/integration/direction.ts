import { dot, type Vector } from "../../math/vector.js";
import { type LognormalSum, varianceOf } from "../sum.js";
import { multiply } from "../table.js";

/** The Gaussian factor ξ = Σ weightsᵢ ln Xᵢ (centred, of variance 1) that is integrated in closed form. */
export interface Direction {
  weights: Vector;
  /** Each term's loading on ξ. */
  beta: Vector;
}

const ITERATIONS = 12;

/** Below this share of its gross variance, a combination's loadings would be mostly rounding. */
const CANCELLED = 1e-10;

function normalise(sum: LognormalSum, weights: Vector): Direction | undefined {
  const loadings = multiply(sum, sum.covariance, weights);
  const variance = dot(weights, loadings);
  const gross = weights.reduce((total, w, i) => total + Math.abs(w) * Math.sqrt(varianceOf(sum, i)), 0);
  if (!(variance > CANCELLED * gross * gross && variance > 1e-280)) return undefined;
  const deviation = Math.sqrt(variance);
  return { weights: weights.map((w) => w / deviation), beta: loadings.map((x) => x / deviation) };
}

/**
 * The direction in which the sum moves most, counting its curvature as well as its slope: power iteration towards the
 * largest (cᵀβ)² + θ (c∘β)ᵀ V (c∘β). The slope alone, β ∝ V c, vanishes for a butterfly or at a correlation of −1.
 * The number of steps is fixed, so that the direction moves smoothly with the inputs.
 */
export function chooseDirection(sum: LognormalSum, shares: Vector): Direction {
  let meanVariance = 0;
  let widest = 0;
  for (let i = 1; i < shares.length; i++) {
    meanVariance += Math.abs(shares[i]) * varianceOf(sum, i);
    if (varianceOf(sum, i) > varianceOf(sum, widest)) widest = i;
  }
  const theta = 0.25 / (1 + meanVariance);
  // The irregular factors break any symmetry that would hold the iteration at a poor direction.
  let direction =
    normalise(
      sum,
      shares.map((c, i) => c * (1 + 0.01 * Math.sin(i))),
    ) ?? alongTerm(sum, widest);
  for (let step = 0; step < ITERATIONS; step++) {
    const { beta } = direction;
    const slope = dot(shares, beta);
    const bend = multiply(
      sum,
      sum.covariance,
      shares.map((c, i) => c * beta[i]),
    );
    direction =
      normalise(
        sum,
        shares.map((c, i) => c * (slope + theta * bend[i])),
      ) ?? direction;
  }
  return direction;
}

function alongTerm(sum: LognormalSum, term: number): Direction {
  const weights = new Float64Array(sum.amounts.length);
  weights[term] = 1 / Math.sqrt(varianceOf(sum, term));
  return { weights, beta: multiply(sum, sum.covariance, weights) };
}
