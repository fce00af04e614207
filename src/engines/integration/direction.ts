import { dot, type Vector, vector } from "../../math/vector.js";
import { heartbeat } from "../heartbeat.js";

/** The Gaussian factor ξ = Σ weightsᵢ ln Xᵢ (centred, of variance 1) that is integrated in closed form. */
export interface Direction {
  weights: Vector;
  /** Each term's loading on ξ. */
  beta: Vector;
}

const ITERATIONS = 12;

/** Below this share of its gross variance, a combination's loadings would be mostly rounding. */
const CANCELLED = 1e-10;

function multiply(matrix: Vector, x: Vector, result: Vector): void {
  for (let i = 0, at = 0; i < x.length; i++) {
    let total = 0;
    for (let j = 0; j < x.length; j++) total += matrix[at++] * x[j];
    result[i] = total;
  }
}

/**
 * The direction in which the sum moves most, counting its curvature as well as its slope: power iteration towards the
 * largest (cᵀβ)² + θ (c∘β)ᵀ V (c∘β). The slope alone, β ∝ V c, vanishes for a butterfly or at a correlation of −1.
 * The number of steps is fixed, so that the direction moves smoothly with the inputs.
 */
export function chooseDirection(covariance: Vector, shares: Vector): Direction {
  const size = shares.length;
  const [weights, beta, trial, product, deviations] = [0, 1, 2, 3, 4].map(() => vector(size));
  let meanVariance = 0;
  let widest = 0;
  for (let i = 1; i < size; i++) {
    meanVariance += Math.abs(shares[i]) * covariance[i * size + i];
    deviations[i] = Math.sqrt(covariance[i * size + i]);
    if (deviations[i] > deviations[widest]) widest = i;
  }
  const adoptTrial = (): void => {
    multiply(covariance, trial, product);
    const variance = dot(trial, product);
    let gross = 0;
    for (let i = 1; i < size; i++) gross += Math.abs(trial[i]) * deviations[i];
    if (!(variance > CANCELLED * gross * gross && variance > 1e-280)) return;
    const scale = 1 / Math.sqrt(variance);
    for (let i = 0; i < size; i++) {
      weights[i] = trial[i] * scale;
      beta[i] = product[i] * scale;
    }
  };

  // The widest term alone stands if every combination cancels.
  if (widest > 0) weights[widest] = 1 / deviations[widest];
  multiply(covariance, weights, beta);
  // The irregular factors break any symmetry that would hold the iteration at a poor direction.
  for (let i = 0; i < size; i++) trial[i] = shares[i] * (1 + 0.01 * Math.sin(i));
  adoptTrial();
  const theta = 0.25 / (1 + meanVariance);
  for (let step = 0; step < ITERATIONS; step++) {
    heartbeat();
    const slope = dot(shares, beta);
    for (let i = 0; i < size; i++) trial[i] = shares[i] * beta[i];
    multiply(covariance, trial, product);
    for (let i = 0; i < size; i++) trial[i] = shares[i] * (slope + theta * product[i]);
    adoptTrial();
  }
  return { weights, beta };
}
