import { INVERSE_SQRT_2PI } from "../../math/normal.js";
import { tabulatedExp } from "../../math/tabulated.js";
import { type Vector, vector } from "../../math/vector.js";
import { Boundary } from "./boundary.js";
import type { Accumulator, Reading, Tier, Visitor } from "./rules/rule.js";

/** Its gauges are each column's second derivative by its relative level. */
export interface BoundaryReading extends Reading {
  /** The mean of each of the gatherer's sums. */
  means: Vector[];
}

/** Keeps what is wanted of `density × Xᵢ Xⱼ`, summed over roots. */
export interface Gatherer {
  sums: Vector[];
  /** Rough nanoseconds for one `add`. */
  cost: number;
  /** `levels` are the Xᵢ, and `terms` those times their shares. */
  add(density: number, levels: Vector, terms: Vector): void;
}

/**
 * Sums, over points, the second derivatives of the closed-form value, which all come from the exercise boundary: by two
 * amounts it is Σ_roots φ(ξ) Xᵢ Xⱼ / |f′(ξ)|. The derivative by V_ij is ½ cᵢ cⱼ times that (the heat equation), which
 * needs no derivative of a matrix square root, and so stays finite at zero volatility and at a correlation of ±1.
 */
export class BoundaryTerms implements Accumulator<BoundaryReading> {
  readonly boundary: Boundary;
  readonly cost: number;
  /** By replicate: the points' weight. By column, then replicate: the gauges' sums. */
  private readonly weights: Vector;
  private readonly bends: Vector;
  private readonly levels: Vector;
  private readonly terms: Vector;
  private readonly speeds: Vector;

  constructor(
    private readonly tier: Tier,
    width: number,
    private readonly gatherer: Gatherer,
  ) {
    const { shares, beta, rule } = tier;
    this.boundary = new Boundary(shares, beta);
    this.cost = 10 * shares.length + gatherer.cost;
    this.weights = vector(rule.replicates);
    this.bends = vector(rule.replicates * width);
    this.levels = vector(shares.length);
    this.terms = vector(shares.length);
    this.speeds = vector(width);
  }

  visitor(replicate: number): Visitor {
    const { boundary } = this;
    return (residuals, logWeight) => {
      this.weights[replicate] += tabulatedExp(logWeight);
      boundary.solve(residuals, logWeight);
      for (let r = 0; r < boundary.count; r++) this.addRoot(replicate, residuals, logWeight, boundary.roots[r]);
    };
  }

  private addRoot(replicate: number, residuals: Vector, logWeight: number, xi: number): void {
    const { levels, terms, speeds, bends } = this;
    const { shares, beta, columns, rule } = this.tier;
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
      levels[i] = tabulatedExp(levels[i] - top);
      terms[i] = shares[i] * levels[i];
      slope += terms[i] * beta[i];
      net += terms[i];
      gross += Math.abs(terms[i]);
      grossSlope += Math.abs(terms[i]) * beta[i];
    }
    // The root is not exact. Taking out what is left of the sum there gives the slope at the true one.
    slope -= (net * grossSlope) / gross;
    const density = (INVERSE_SQRT_2PI * tabulatedExp(logWeight + top - (xi * xi) / 2)) / Math.abs(slope);
    if (!Number.isFinite(density)) return;
    this.gatherer.add(density, levels, terms);

    for (let a = 0; a < speeds.length; a++) speeds[a] = 0;
    for (let i = 1; i < levels.length; i++) speeds[columns[i]] += Math.abs(terms[i]);
    for (let a = 0; a < speeds.length; a++) bends[a * rule.replicates + replicate] += density * speeds[a] * speeds[a];
  }

  read(): BoundaryReading {
    const { weights, bends } = this;
    const weight = weights.reduce((total, x) => total + x);
    const gauges = vector(this.speeds.length);
    const deviations = vector(bends.length);
    for (let a = 0, row = 0; a < gauges.length; a++, row += weights.length) {
      for (let r = 0; r < weights.length; r++) gauges[a] += bends[row + r] / weight;
      for (let r = 0; r < weights.length; r++) deviations[row + r] = (bends[row + r] - gauges[a] * weights[r]) / weight;
    }
    return { gauges, deviations, means: this.gatherer.sums.map((sums) => sums.map((x) => x / weight)) };
  }
}
