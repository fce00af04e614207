// How much each observation of one source counts in its smile's factor: wᵢ = cᵢ Σⱼ cⱼ Cov(Yᵢ, Yⱼ), its share of the variance.
import { type Vector, vector } from "../../math/vector.js";
import type { Model } from "../model.js";

export interface SmileWeights {
  /** The source's parts, in time order. The vectors follow them. */
  rows: number[];
  /** They add up to 1. */
  weights: Vector;
  /** The amounts over `scale`, which keeps their squares in range; the sums over j; and the total of their products. */
  shares: Vector;
  scale: number;
  sums: Vector;
  total: number;
}

/** Σⱼ xⱼ Cov(Yᵢ, Yⱼ), where the covariance of two observations is the variance of the earlier. */
function covariances({ base, parts }: Model, source: number, rows: number[], x: Vector): Vector {
  const result = vector(rows.length);
  for (let k = rows.length - 1, later = 0; k >= 0; k--) {
    later += x[k];
    result[k] = later * base[rows[k] * parts.width + source];
  }
  for (let k = 0, earlier = 0; k < rows.length; k++) {
    result[k] += earlier;
    earlier += x[k] * base[rows[k] * parts.width + source];
  }
  return result;
}

/** Returns undefined if the source's terms have no variance together. */
export function weightsOf(model: Model, source: number, rows: number[], amounts: Vector): SmileWeights | undefined {
  const { termOf } = model;
  const shares = vector(rows.length);
  let scale = 0;
  for (let k = 0; k < rows.length; k++) {
    shares[k] = amounts[termOf ? termOf[rows[k]] : rows[k]];
    scale = Math.max(scale, Math.abs(shares[k]));
  }
  for (let k = 0; k < rows.length; k++) shares[k] /= scale;
  const sums = covariances(model, source, rows, shares);
  let total = 0;
  for (let k = 0; k < rows.length; k++) total += shares[k] * sums[k];
  if (!(total > 0)) return undefined;
  const weights = vector(rows.length);
  for (let k = 0; k < rows.length; k++) weights[k] = (shares[k] * sums[k]) / total;
  return { rows, weights, shares, scale, sums, total };
}

/** The reverse of `weightsOf`. `weightsBar` must have its weighted mean taken out, as the weights' sum is fixed. */
export function reverseWeights(
  model: Model,
  source: number,
  { rows, shares, scale, sums, total }: SmileWeights,
  weightsBar: Vector,
  bar: { amounts: Vector; base: Vector },
): void {
  const { termOf, parts } = model;
  const sumsBar = vector(rows.length);
  for (let k = 0; k < rows.length; k++) sumsBar[k] = (weightsBar[k] * shares[k]) / total;
  const through = covariances(model, source, rows, sumsBar);
  for (let k = rows.length - 1, later = 0, laterBar = 0; k >= 0; k--) {
    const p = rows[k];
    later += shares[k];
    bar.amounts[termOf ? termOf[p] : p] += ((weightsBar[k] * sums[k]) / total + through[k]) / scale;
    bar.base[p * parts.width + source] += sumsBar[k] * later + shares[k] * laterBar;
    laterBar += sumsBar[k];
  }
}
