import { tabulatedNormalCdf } from "../../math/tabulated.js";
import { type Vector, vector } from "../../math/vector.js";
import { Boundary } from "./boundary.js";
import type { Accumulator, Reading, Tier, Visitor } from "./rules/rule.js";

/** Its one gauge is the value. */
export interface ValueReading extends Reading {
  /** By term: the probability of exercise with that term as numeraire, which is the value's derivative by its amount. */
  probabilities: Vector;
  /** By term: its mean over the points, which should be 1. */
  means: Vector;
}

/**
 * Sums the closed-form value over points. Each term's exercised weight is divided by its total weight, whose true mean
 * is known: that is a control variate for every term, and it keeps put-call parity exact.
 */
export class Tally implements Accumulator<ValueReading> {
  readonly boundary: Boundary;
  readonly cost: number;
  /** By replicate, then term in the boundary's order. */
  private readonly weights: Vector;
  private readonly exercised: Vector;

  constructor(private readonly tier: Tier) {
    const { shares, beta, rule } = tier;
    this.boundary = new Boundary(shares, beta);
    this.cost = 50 + 18 * shares.length;
    this.weights = vector(rule.replicates * shares.length);
    this.exercised = vector(rule.replicates * shares.length);
  }

  visitor(replicate: number): Visitor {
    const { boundary, weights, exercised } = this;
    const { roots } = boundary;
    const { slopes, weights: point } = boundary.prober;
    const row = replicate * slopes.length;
    return (residuals, logWeight) => {
      boundary.solve(residuals, logWeight);
      const { count, startsPositive } = boundary;
      // A stretch from −∞ is measured from that tail and the others from +∞, so that a far option keeps its digits.
      const side = startsPositive ? -1 : 1;
      const first = count > 0 ? roots[0] : Infinity;
      const second = count > 1 ? roots[1] : Infinity;
      for (let k = 0; k < slopes.length; k++) {
        const weight = point[k];
        const slope = slopes[k];
        const probability = tabulatedNormalCdf(side * (slope - first));
        weights[row + k] += weight;
        exercised[row + k] +=
          weight * (count > 1 ? probability - side * tabulatedNormalCdf(slope - second) : probability);
      }
      for (let r = 2; r < count; r++) {
        const sign = r % 2 === 0 ? side : -side;
        const root = roots[r];
        for (let k = 0; k < slopes.length; k++)
          exercised[row + k] += sign * point[k] * tabulatedNormalCdf(slopes[k] - root);
      }
    };
  }

  read(): ValueReading {
    const { weights, exercised } = this;
    const { shares, rule } = this.tier;
    const { terms } = this.boundary.prober;
    const count = terms.length;
    const reading = {
      gauges: vector(1),
      deviations: vector(rule.replicates),
      probabilities: vector(count),
      means: vector(count),
    };
    const { gauges, deviations, probabilities, means } = reading;
    for (let k = 0; k < count; k++) {
      const i = terms[k];
      let total = 0;
      let part = 0;
      for (let at = k; at < weights.length; at += count) {
        total += weights[at];
        part += exercised[at];
      }
      if (total === 0) continue;
      means[i] = total;
      probabilities[i] = part / total;
      gauges[0] += shares[i] * probabilities[i];
      for (let r = 0, at = k; at < weights.length; r++, at += count)
        deviations[r] += shares[i] * ((exercised[at] - probabilities[i] * weights[at]) / total);
    }
    // The constant's weights are bounded under every rule, so its total is the yardstick for the others.
    for (let i = count - 1; i >= 0; i--) means[i] /= means[0];
    return reading;
  }
}
