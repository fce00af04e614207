import { exp } from "../../math/exponential.js";
import { normalCdf } from "../../math/normal.js";
import type { Vector } from "../../math/vector.js";
import type { Boundary } from "./boundary.js";
import { type Accumulator, REPLICATES, type Visitor } from "./rule.js";

export interface Reading {
  value: number;
  standardError: number;
  /** The weight of terms that the points have plainly failed to reach. */
  unreached: number;
  /** By term: the probability of exercise with that term as numeraire, which is the value's derivative by its amount. */
  probabilities: Vector;
}

/**
 * Sums the closed-form value over points. Each term's exercised weight is divided by its total weight, whose true mean
 * is known: that is a control variate for every term, and it keeps put-call parity exact.
 */
export class Tally implements Accumulator<Reading> {
  /** By replicate, then term. */
  private readonly weights: Vector;
  private readonly exercised: Vector;

  constructor(
    private readonly shares: Vector,
    private readonly beta: Vector,
    readonly boundary: Boundary,
  ) {
    this.weights = new Float64Array(REPLICATES * shares.length);
    this.exercised = new Float64Array(REPLICATES * shares.length);
  }

  visitor(replicate: number): Visitor {
    const { beta, boundary, weights, exercised } = this;
    const { roots } = boundary;
    const row = replicate * beta.length;
    return (residuals, logWeight) => {
      boundary.solve(residuals);
      const { startsPositive } = boundary;
      const count = roots.length;
      for (let i = 0; i < beta.length; i++) {
        // Each stretch is measured from its nearer tail, so that a far option keeps its digits.
        let probability = startsPositive ? (count === 0 ? 1 : normalCdf(roots[0] - beta[i])) : 0;
        for (let k = startsPositive ? 1 : 0; k < count; k += 2)
          probability += normalCdf(beta[i] - roots[k]) - (k + 1 < count ? normalCdf(beta[i] - roots[k + 1]) : 0);
        const weight = exp(residuals[i] + logWeight);
        weights[row + i] += weight;
        exercised[row + i] += weight * probability;
      }
    };
  }

  read(): Reading {
    const { shares, weights, exercised } = this;
    const count = shares.length;
    const totals = new Float64Array(count);
    const probabilities = new Float64Array(count);
    for (let at = 0; at < weights.length; at++) {
      totals[at % count] += weights[at];
      probabilities[at % count] += exercised[at];
    }
    // The constant's weights are bounded under every rule, so its total is the yardstick for the others.
    const totalWeight = totals[0];
    const deviations = new Float64Array(REPLICATES);
    let value = 0;
    let unreached = 0;
    for (let i = 0; i < count; i++) {
      const missing = Math.abs(totals[i] / totalWeight - 1);
      if (missing > 0.05) unreached += Math.abs(shares[i]) * Math.min(missing, 1);
      if (totals[i] === 0) continue;
      probabilities[i] /= totals[i];
      value += shares[i] * probabilities[i];
      for (let r = 0, at = i; r < REPLICATES; r++, at += count)
        deviations[r] += shares[i] * ((exercised[at] - probabilities[i] * weights[at]) / totals[i]);
    }
    const standardError = Math.hypot(...deviations) * Math.sqrt(REPLICATES / (REPLICATES - 1));
    return { value, standardError, unreached, probabilities };
  }
}
