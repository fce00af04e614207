import { eigenpairs } from "../../math/linear-algebra.js";
import { steadyFrame } from "../../math/steady-frame.js";
import { dot, type Vector, vector } from "../../math/vector.js";
import { heartbeat } from "../heartbeat.js";
import type { DenseSum } from "./blocks.js";
import { chooseDirection } from "./direction.js";

/** The terms' logarithms as a linear function of independent normals: ξ, and `count` others that make the residuals. */
export interface Factors {
  beta: Vector;
  count: number;
  /** The leading factors' loadings on each term. */
  loadings: Vector[];
  /** The variance of each term's residual. */
  variances: Vector;
  /** Rough nanoseconds for one `fill`, with the drawing of its normals. */
  cost: number;
  /** Gives each term's residual less half its variance. */
  fill(normals: Vector, residuals: Vector): void;
}

/** Factors that all have their loadings. */
export interface Components extends Factors {
  /** The amounts over the larger side, and with each side scaled to 1. */
  shares: Vector;
  balanced: Vector;
  /** For ξ, then each leading factor that is more than a trace: the weights on the logarithms that give its normal back. */
  readers: Vector[];
}

/** Rough nanoseconds to draw one normal. */
export const NORMAL_COST = 12;
/** An eigenvalue below this share of the total is rounding. */
const NEGLIGIBLE = 1e-14;
/** Reading a factor back divides by its deviation, which below this share of the variance would magnify rounding. */
const READABLE = 1e-7;

/** residuals += Σ normalsₖ loadingsₖ. */
export function addFactors(loadings: Vector[], normals: Vector, residuals: Vector): void {
  const size = residuals.length;
  let k = 0;
  // Four factors a pass: with many factors this loop is most of a point's cost.
  for (; k + 4 <= loadings.length; k += 4) {
    const f0 = loadings[k];
    const f1 = loadings[k + 1];
    const f2 = loadings[k + 2];
    const f3 = loadings[k + 3];
    const z0 = normals[k];
    const z1 = normals[k + 1];
    const z2 = normals[k + 2];
    const z3 = normals[k + 3];
    for (let i = 1; i < size; i++) residuals[i] += f0[i] * z0 + f1[i] * z1 + (f2[i] * z2 + f3[i] * z3);
  }
  for (; k < loadings.length; k++) {
    const factor = loadings[k];
    const z = normals[k];
    for (let i = 1; i < size; i++) residuals[i] += factor[i] * z;
  }
}

/** The vectors in a frame that gives each axis as weights on them. Those that it does not reach stay as they are. */
export function turned(vectors: Vector[], frame: Vector[]): Vector[] {
  const reached = vectors.slice(0, frame.length);
  return vectors.map((old, k) => {
    if (k >= frame.length) return old;
    heartbeat();
    const result = vector(old.length);
    addFactors(reached, frame[k], result);
    return result;
  });
}

/** With each side scaled to 1 the sum is near its exercise boundary, which is where the choice of factors matters. */
function scale(amounts: Vector): Pick<Components, "shares" | "balanced"> {
  let positive = 0;
  let negative = 0;
  for (let i = 0; i < amounts.length; i++) {
    if (amounts[i] > 0) positive += amounts[i];
    else negative -= amounts[i];
  }
  const [shares, balanced] = [vector(amounts.length), vector(amounts.length)];
  for (let i = 0; i < amounts.length; i++) {
    shares[i] = amounts[i] / Math.max(positive, negative);
    balanced[i] = amounts[i] / (amounts[i] > 0 ? positive : negative);
  }
  return { shares, balanced };
}

/** The first of the axes is ξ. */
export function componentsOf(
  { shares, balanced }: Pick<Components, "shares" | "balanced">,
  [beta, ...loadings]: Vector[],
  readers: Vector[],
): Components {
  const variances = vector(beta.length);
  for (const factor of loadings) for (let i = 1; i < beta.length; i++) variances[i] += factor[i] * factor[i];
  return {
    beta,
    count: loadings.length,
    loadings,
    variances,
    cost: loadings.length * (NORMAL_COST + beta.length),
    fill(normals, residuals) {
      for (let i = 1; i < residuals.length; i++) residuals[i] = -0.5 * variances[i];
      addFactors(loadings, normals, residuals);
    },
    shares,
    balanced,
    readers,
  };
}

/** ξ, then the principal components of V − ββᵀ with the terms weighted by their size. Cubic in the number of terms. */
export function principalComponents({ amounts, covariance }: DenseSum): Components {
  const scaled = scale(amounts);
  const { balanced } = scaled;
  const { beta, weights: direction } = chooseDirection(covariance, balanced);
  const terms = amounts.length;
  const size = terms - 1;
  // The mean size, weighted by size. The largest would have a kink where two tie.
  let gross = 1e-300;
  let squares = 1e-300;
  for (let i = 1; i < terms; i++) {
    gross += Math.abs(balanced[i]);
    squares += balanced[i] * balanced[i];
  }
  const weights = vector(terms);
  let total = Number.MIN_VALUE;
  for (let i = 1; i < terms; i++) {
    // The floor keeps a small term's loadings accurate.
    weights[i] = 0.01 + (Math.abs(balanced[i]) * gross) / squares;
    total += weights[i] ** 2 * covariance[i * terms + i];
  }
  const matrix = vector(size * size);
  for (let i = 1; i < terms; i++)
    for (let j = 1; j <= i; j++) {
      const entry = (weights[i] * weights[j] * (covariance[i * terms + j] - beta[i] * beta[j])) / total;
      matrix[(i - 1) * size + j - 1] = matrix[(j - 1) * size + i - 1] = entry;
    }
  const axes: Vector[] = [];
  const readers: Vector[] = [];
  // ξ has taken one dimension, so the last eigenvalue is zero whatever rounding has made of it.
  const pairs = eigenpairs(matrix, size, heartbeat).slice(0, -1);
  for (const { value, vector: axis } of pairs) {
    if (!(value > NEGLIGIBLE)) break;
    const deviation = Math.sqrt(value * total);
    const factor = vector(terms);
    for (let i = 1; i < terms; i++) factor[i] = (axis[i - 1] * deviation) / weights[i];
    axes.push(factor);
    if (value < READABLE) continue;
    const reader = vector(terms);
    for (let i = 1; i < terms; i++) reader[i] = (axis[i - 1] * weights[i]) / deviation;
    const along = dot(reader, beta);
    for (let i = 1; i < terms; i++) reader[i] -= along * direction[i];
    readers.push(reader);
  }
  const frame = steadyFrame(pairs.slice(0, readers.length), heartbeat);
  return componentsOf(scaled, [beta, ...turned(axes, frame)], [direction, ...turned(readers, frame)]);
}
