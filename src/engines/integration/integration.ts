// The exact engine: closed form along one Gaussian direction, and a randomised rule over the rest. The conditioning is
// that of J. Choi, "Sum of all Black-Scholes-Merton models" (2018). Here the direction is not bent to make the sum
// monotone; every root is found instead.

import type { Vector } from "../../math/vector.js";
import { intrinsicValuation, isCertain, isPinned, lowerBound, type Sides, upperBound } from "../bounds.js";
import type { LevelMoves, LognormalSum, Sensitivities, Sign, Valuation } from "../sum.js";
import { BoundaryTerms } from "./boundary-terms.js";
import { levels } from "./levels.js";
import { type Plan, planIntegration } from "./plan.js";
import type { RuleName } from "./rule.js";
import { Tally } from "./tally.js";

export interface IntegrationSettings {
  rule: RuleName;
  level: number;
  seed: number;
}

export interface Integration extends Valuation {
  settings: IntegrationSettings;
}

/** Work is in rough nanoseconds, counted from the operations done, so that no answer depends on the clock. */
export interface Effort {
  /** The error to refine to. */
  tolerance: number;
  /** Refinement stops before it would pass this. */
  refinement: number;
  /** The first level, or the one asked for, is refused if it would pass this. */
  limit: number;
  /** Start from few points, for a rough value. The settings returned then do not reproduce it. */
  sparse: boolean;
}

export type IntegrationRefusal = { refused: "too-many-factors" } | { refused: "too-much-work"; work: number };

/** The estimate in standard errors. With 16 replicates a normal error passes it once in 2,400 times. */
const STANDARD_ERRORS = 4.5;
/** A lucky small spread is not believed: one doubling of the points may shrink the standard error by this much at most. */
const FASTEST_FALL = 3;
/** What the cut tails, the roots and the normal quantile leave, against the larger side. */
const FLOOR: Record<RuleName, number> = { grid: 1e-9, sobol: 2e-9, mixture: 2e-9 };
/** The relative error that second derivatives are refined to. */
const SMOOTH_ENOUGH = 0.01;
/** A second derivative below this, against the larger side, is judged as if it were this. */
const SLIGHT_BEND = 1e-3;

export function integrate(
  sum: LognormalSum,
  sides: Sides,
  sign: Sign,
  asked: Partial<IntegrationSettings>,
  effort: Effort,
): Integration | IntegrationRefusal {
  const seed = asked.seed ?? 0;
  const scale = Math.max(sides.positive, sides.negative);
  const lower = lowerBound(sides, sign);
  const upper = upperBound(sides, sign);
  const lopsided = upper - lower < Number.EPSILON ** 2 * scale;
  if (lopsided || isCertain(sum, sides) || isPinned(sum, sides))
    return {
      ...intrinsicValuation(sum, sides, sign),
      settings: { rule: asked.rule ?? "sobol", level: asked.level ?? 0, seed },
    };

  // A put is a call on the opposite sum.
  const shares = sum.amounts.map((amount) => (sign * amount) / scale);
  const plan = planIntegration(sum, sides, asked.rule, seed, effort.tolerance / scale, effort.sparse);
  if (!plan) return { refused: "too-many-factors" };
  const work = plan.firstWork * 2 ** (asked.level ?? 0);
  if (work > effort.limit) return { refused: "too-much-work", work };

  const { beta } = plan.direction;
  const floor = FLOOR[plan.name];
  // A tolerance below the floor cannot be met, but the rest of the error can still be brought down to it.
  const target = Math.max(effort.tolerance / scale, 1.1 * floor);
  const steps = levels(plan, shares, asked.level ?? 0, (boundary) => new Tally(shares, beta, boundary));
  for (;;) {
    const { level, reading, previous, nextWork } = steps.next().value;
    const standardError = Math.max(reading.standardError, (previous?.standardError ?? 0) / FASTEST_FALL);
    const error = STANDARD_ERRORS * standardError + reading.unreached + floor;
    // Past a third of the budget, go on only if the target is in reach with the error falling as fast as the points rise.
    const outlay = nextWork * Math.min(Math.max(error / target / 2, 1), 3);
    if (asked.level === undefined && error > target && outlay <= effort.refinement) continue;

    const value = Math.min(Math.max(scale * reading.value, lower), upper);
    return {
      value,
      error: Math.min(scale * error, Math.max(value - lower, upper - value) + Number.EPSILON * scale),
      settings: { rule: plan.name, level, seed },
      sensitivities(moves, amountsOnly) {
        const amounts = reading.probabilities.map((probability) => sign * probability);
        if (amountsOnly) return { amounts, covariance: new Float64Array(sum.covariance.length) };
        const { covariance, curvature, roughness } = secondPass(sum, plan, shares, level, moves, effort.refinement);
        return {
          amounts,
          covariance: covariance.map((x) => x * scale),
          curvature: curvature?.map((x) => x / scale),
          roughness,
        };
      },
    };
  }
}

/**
 * Gathers the boundary's terms on the points that gave the value. They converge more slowly than it, above all where
 * two roots meet, so further levels are added while they are rough.
 */
function secondPass(
  sum: LognormalSum,
  plan: Plan,
  shares: Vector,
  level: number,
  moves: LevelMoves | undefined,
  budget: number,
): Omit<Sensitivities, "amounts"> {
  const steps = levels(
    plan,
    shares,
    level,
    (boundary) => new BoundaryTerms(sum, shares, plan.direction.beta, boundary, moves),
  );
  for (;;) {
    const { reading, nextWork } = steps.next().value;
    const { covariance, curvature, size, standardError } = reading;
    const roughness = (STANDARD_ERRORS * standardError) / Math.max(size, SLIGHT_BEND);
    if (!(roughness > SMOOTH_ENOUGH) || nextWork > budget / 3) return { covariance, curvature, roughness };
  }
}
