import { type Vector, vector } from "../../math/vector.js";
import { levels } from "./levels.js";
import type { Plan, RuleName, Tier } from "./rules/rule.js";
import { Tally } from "./tally.js";

/** A plan's result at one level, for a call whose larger side is 1. */
export interface Estimate {
  plan: Plan;
  level: number;
  value: number;
  error: number;
  /** By term: the value's derivative by its share. */
  probabilities: Vector;
  /** Rough nanoseconds: so far, and once the next level is done. */
  work: number;
  nextWork: number;
}

/** A term whose mean over the points is this far from 1 has plainly not been reached. */
export const UNREACHED = 0.05;

/** What the cut tails, the roots and the normal quantile leave, against the larger side. */
export function floorOf(name: RuleName): number {
  return name === "hermite" || name === "grid" ? 1e-9 : 2e-9;
}

/** A plan's estimates from level `first` on, for as long as the caller takes them. */
export function* estimates(plan: Plan, first: number): Generator<Estimate, never> {
  const { shares } = plan.tier;
  const tally = (tier: Tier): Tally => new Tally(tier);
  const steps = levels(plan, first, tally, tally);
  for (;;) {
    const { level, reading, coarse, gauges, error, work, nextWork } = steps.next().value;
    const probabilities = vector(shares.length);
    let unreached = 0;
    for (let i = 0; i < shares.length; i++) {
      let probability = reading.probabilities[i];
      let mean = reading.means[i];
      if (coarse && plan.coarse) {
        const b = plan.coarse.owners[i];
        probability += coarse.all.probabilities[b] - coarse.shared.probabilities[b];
        mean *= coarse.all.means[b] / coarse.shared.means[b];
      }
      probabilities[i] = Math.min(Math.max(probability, 0), 1);
      const missing = Number.isFinite(mean) ? Math.min(Math.abs(mean - 1), 1) : 1;
      if (missing > UNREACHED) unreached += Math.abs(shares[i]) * missing;
    }
    const total = plan.trusted ? error + unreached + floorOf(plan.name) : Infinity;
    yield { plan, level, value: gauges[0], error: total, probabilities, work, nextWork };
  }
}
