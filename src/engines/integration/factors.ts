import { eigenpairs } from "../../math/linear-algebra.js";
import type { Vector } from "../../math/vector.js";
import { type LognormalSum, varianceOf } from "../sum.js";
import type { Direction } from "./direction.js";

/** What is left of the terms' logarithms once ξ is taken out, as a linear function of independent normals. */
export interface Factors {
  count: number;
  /** Each factor's loading on each term, where they are few enough to hold. */
  loadings?: Vector[];
  /** Each term's remaining variance. */
  variances: Vector;
  /** Nanoseconds for one `fill`, roughly. */
  cost: number;
  fill(normals: Vector, residuals: Vector): void;
}

/** An eigenvalue below this share of the total is rounding. */
export const NEGLIGIBLE = 1e-14;

/** Principal components of V − ββᵀ, with the terms weighted by their size. Cubic in the number of terms. */
export function principalFactors(sum: LognormalSum, shares: Vector, { beta }: Direction): Factors {
  const { covariance, columns, width } = sum;
  const size = shares.length - 1;
  const largest = shares.reduce((most, c, i) => (i > 0 ? Math.max(most, Math.abs(c)) : most), 1e-300);
  // The floor keeps a small term's loadings accurate. The slope splits equal eigenvalues, whose vectors would spin.
  const weights = shares.map((c, i) => (0.01 + Math.abs(c) / largest) * (1 + (0.2 * i) / size));
  const matrix = new Float64Array(size * size);
  let total = 0;
  for (let i = 1; i <= size; i++) total += weights[i] ** 2 * varianceOf(sum, i);
  for (let i = 1; i <= size; i++)
    for (let j = 1; j <= i; j++) {
      const entry = (weights[i] * weights[j] * (covariance[j * width + columns[i]] - beta[i] * beta[j])) / total;
      matrix[(i - 1) * size + j - 1] = matrix[(j - 1) * size + i - 1] = entry;
    }
  // ξ has taken one dimension, so the last eigenvalue is zero whatever rounding has made of it.
  const loadings = eigenpairs(matrix, size)
    .slice(0, -1)
    .filter(({ value }) => value > NEGLIGIBLE)
    .map(({ value, vector }) => weights.map((w, i) => (i === 0 ? 0 : (vector[i - 1] * Math.sqrt(value * total)) / w)));
  const count = loadings.length;
  return {
    count,
    loadings,
    variances: weights.map((_, i) => loadings.reduce((variance, factor) => variance + factor[i] ** 2, 0)),
    cost: count * (25 + size),
    fill(normals, residuals) {
      for (let i = 1; i <= size; i++) residuals[i] = 0;
      let k = 0;
      // Four factors a pass: this loop is most of a point's cost.
      for (; k + 4 <= count; k += 4) {
        const f0 = loadings[k];
        const f1 = loadings[k + 1];
        const f2 = loadings[k + 2];
        const f3 = loadings[k + 3];
        const z0 = normals[k];
        const z1 = normals[k + 1];
        const z2 = normals[k + 2];
        const z3 = normals[k + 3];
        for (let i = 1; i <= size; i++) residuals[i] += f0[i] * z0 + f1[i] * z1 + (f2[i] * z2 + f3[i] * z3);
      }
      for (; k < count; k++) {
        const factor = loadings[k];
        for (let i = 1; i <= size; i++) residuals[i] += factor[i] * normals[k];
      }
    },
  };
}
