import { exp } from "../../math/exponential.js";
import { INVERSE_SQRT_2PI } from "../../math/normal.js";
import type { Vector } from "../../math/vector.js";
import type { LevelMoves, LognormalSum } from "../sum.js";
import { addOuterProduct } from "../table.js";
import type { Boundary } from "./boundary.js";
import type { Visitor } from "./rule.js";

export interface BoundaryTerms {
  covariance: Vector;
  curvature: Vector | undefined;
  visitor: Visitor;
}

/**
 * Sums, over points, the second derivatives of the closed-form value, which all come from the exercise boundary: by two
 * amounts it is Σ_roots φ(ξ) Xᵢ Xⱼ / |f′(ξ)|. The derivative by V_ij is ½ cᵢ cⱼ times that (the heat equation), which
 * needs no derivative of a matrix square root, and so stays finite at zero volatility and at a correlation of ±1.
 */
export function boundaryTerms(
  sum: LognormalSum,
  shares: Vector,
  beta: Vector,
  boundary: Boundary,
  moves?: LevelMoves,
): BoundaryTerms {
  const size = moves?.constant.length ?? 0;
  const covariance = new Float64Array(sum.covariance.length);
  const curvature = moves && new Float64Array(size * size);
  const levels = new Float64Array(shares.length);
  const terms = new Float64Array(shares.length);
  const speeds = new Float64Array(size);

  const addRoot = (residuals: Vector, logWeight: number, xi: number): void => {
    let top = 0;
    for (let i = 0; i < levels.length; i++) {
      levels[i] = residuals[i] + beta[i] * (xi - beta[i] / 2);
      if (levels[i] > top) top = levels[i];
    }
    let slope = 0;
    let net = 0;
    let gross = 0;
    let grossSlope = 0;
    for (let i = 0; i < levels.length; i++) {
      levels[i] = exp(levels[i] - top);
      terms[i] = shares[i] * levels[i];
      slope += terms[i] * beta[i];
      net += terms[i];
      gross += Math.abs(terms[i]);
      grossSlope += Math.abs(terms[i]) * beta[i];
    }
    // The root is not exact. Taking out what is left of the sum there gives the slope at the true one.
    slope -= (net * grossSlope) / gross;
    const density = (INVERSE_SQRT_2PI * Math.exp(logWeight + top - (xi * xi) / 2)) / Math.abs(slope);
    if (!Number.isFinite(density)) return;
    addOuterProduct(sum, covariance, density / 2, terms, terms);
    if (!moves || !curvature) return;
    for (let a = 0; a < size; a++) speeds[a] = moves.constant[a] * levels[0];
    for (let i = 1; i < levels.length; i++) speeds[sum.assets[i]] += moves.terms[i] * levels[i];
    for (let a = 0; a < size; a++)
      for (let d = 0; d < size; d++) curvature[a * size + d] += density * speeds[a] * speeds[d];
  };

  const visitor: Visitor = (residuals, logWeight) => {
    boundary.solve(residuals);
    for (const xi of boundary.roots) addRoot(residuals, logWeight, xi);
  };
  return { covariance, curvature, visitor };
}
