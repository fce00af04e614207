import { exp } from "../../math/exponential.js";
import { INVERSE_SQRT_2PI } from "../../math/normal.js";
import type { Vector } from "../../math/vector.js";
import type { LevelMoves, LognormalSum } from "../sum.js";
import { addOuterProduct } from "../table.js";
import type { Boundary } from "./boundary.js";
import { type Accumulator, REPLICATES, type Visitor } from "./rule.js";

export interface BoundaryReading {
  covariance: Vector;
  curvature: Vector | undefined;
  /** The largest second derivative by a column's relative level, and the largest standard error among those. */
  size: number;
  standardError: number;
}

/**
 * Sums, over points, the second derivatives of the closed-form value, which all come from the exercise boundary: by two
 * amounts it is Σ_roots φ(ξ) Xᵢ Xⱼ / |f′(ξ)|. The derivative by V_ij is ½ cᵢ cⱼ times that (the heat equation), which
 * needs no derivative of a matrix square root, and so stays finite at zero volatility and at a correlation of ±1.
 */
export class BoundaryTerms implements Accumulator<BoundaryReading> {
  private readonly covariance: Vector;
  private readonly curvature: Vector;
  /** By replicate: the points' weight, and each column's second derivative by its relative level. */
  private readonly weights = new Float64Array(REPLICATES);
  private readonly bends: Vector;
  private readonly levels: Vector;
  private readonly terms: Vector;
  private readonly speeds: Vector;

  constructor(
    private readonly sum: LognormalSum,
    private readonly shares: Vector,
    private readonly beta: Vector,
    readonly boundary: Boundary,
    private readonly moves: LevelMoves | undefined,
  ) {
    this.covariance = new Float64Array(sum.covariance.length);
    this.curvature = new Float64Array((moves?.constant.length ?? 0) ** 2);
    this.bends = new Float64Array(REPLICATES * sum.width);
    this.levels = new Float64Array(shares.length);
    this.terms = new Float64Array(shares.length);
    this.speeds = new Float64Array(Math.max(moves?.constant.length ?? 0, sum.width));
  }

  visitor(replicate: number): Visitor {
    return (residuals, logWeight) => {
      this.weights[replicate] += exp(logWeight);
      this.boundary.solve(residuals);
      for (const xi of this.boundary.roots) this.addRoot(replicate, residuals, logWeight, xi);
    };
  }

  private addRoot(replicate: number, residuals: Vector, logWeight: number, xi: number): void {
    const { sum, shares, beta, moves, levels, terms, speeds, curvature } = this;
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
    const density = (INVERSE_SQRT_2PI * exp(logWeight + top - (xi * xi) / 2)) / Math.abs(slope);
    if (!Number.isFinite(density)) return;
    addOuterProduct(sum, this.covariance, density / 2, terms, terms);

    for (let a = 0; a < sum.width; a++) speeds[a] = 0;
    for (let i = 1; i < levels.length; i++) speeds[sum.columns[i]] += Math.abs(terms[i]);
    for (let a = 0; a < sum.width; a++) this.bends[a * REPLICATES + replicate] += density * speeds[a] * speeds[a];
    if (!moves) return;

    const size = moves.constant.length;
    for (let a = 0; a < size; a++) speeds[a] = moves.constant[a] * levels[0];
    for (let i = 1; i < levels.length; i++) speeds[moves.owners[i]] += moves.terms[i] * levels[i];
    for (let a = 0; a < size; a++)
      for (let d = 0; d < size; d++) curvature[a * size + d] += density * speeds[a] * speeds[d];
  }

  read(): BoundaryReading {
    const total = (values: Vector): number => values.reduce((sum, x) => sum + x);
    const weight = total(this.weights);
    let size = 0;
    let spread = 0;
    for (let a = 0; a < this.sum.width; a++) {
      const bends = this.bends.subarray(a * REPLICATES, (a + 1) * REPLICATES);
      const mean = total(bends) / weight;
      size = Math.max(size, mean);
      spread = Math.max(spread, Math.hypot(...bends.map((bend, r) => bend - mean * this.weights[r])) / weight);
    }
    return {
      covariance: this.covariance.map((x) => x / weight),
      curvature: this.moves && this.curvature.map((x) => x / weight),
      size,
      standardError: spread * Math.sqrt(REPLICATES / (REPLICATES - 1)),
    };
  }
}
