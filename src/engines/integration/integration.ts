// The exact engine: closed form along one Gaussian direction, and a randomised rule over the rest. The conditioning is
// that of J. Choi, "Sum of all Black-Scholes-Merton models" (2018). Here the direction is not bent to make the sum
// monotone; every root is found instead.

import { vector } from "../../math/vector.js";
import { intrinsicValuation, isAtCorner, isCertain, lowerBound, type Sides, upperBound } from "../bounds.js";
import type { LognormalSum, Sign, Valuation } from "../sum.js";
import { hasFewFactors, suitableRules } from "./choice.js";
import { type Estimate, estimates } from "./estimates.js";
import { Planner } from "./plan.js";
import { byHermite, race } from "./race.js";
import type { RuleName } from "./rules/rule.js";
import { secondOrder } from "./second-order.js";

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

export function integrate(
  sum: LognormalSum,
  sides: Sides,
  sign: Sign,
  requested: Partial<IntegrationSettings>,
  effort: Effort,
): Integration | IntegrationRefusal {
  const seed = requested.seed ?? 0;
  const scale = Math.max(sides.positive, sides.negative);
  const lower = lowerBound(sides, sign);
  const upper = upperBound(sides, sign);
  const lopsided = upper - lower < Number.EPSILON ** 2 * scale;
  if (lopsided || isCertain(sum, sides) || isAtCorner(sum, sides))
    return {
      ...intrinsicValuation(sum, sides, sign),
      settings: { rule: requested.rule ?? "sobol", level: requested.level ?? 0, seed },
    };

  // A put is a call on the opposite sum.
  const planner = new Planner(sum, sign * scale, seed, effort.sparse);
  const estimate = solve(planner, requested, effort.tolerance / scale, effort);
  if ("refused" in estimate) return estimate;

  const { plan, level, error, probabilities } = estimate;
  const value = Math.min(Math.max(scale * estimate.value, lower), upper);
  return {
    value,
    error: Math.min(scale * error, Math.max(value - lower, upper - value) + Number.EPSILON * scale),
    settings: { rule: plan.name, level, seed },
    sensitivities(moves, amountsOnly) {
      const amounts = probabilities.map((probability) => sign * probability);
      if (amountsOnly) return { amounts, covariance: vector(sum.covariance.length) };
      const { covariance, curvature, roughness } = secondOrder(sum, plan, level, moves, effort.refinement);
      return {
        amounts,
        covariance: covariance.map((x) => x * scale),
        curvature: curvature?.map((x) => x / scale),
        roughness: plan.trusted ? roughness : 1,
      };
    },
  };
}

function solve(
  planner: Planner,
  { rule, level, seed }: Partial<IntegrationSettings>,
  tolerance: number,
  { limit, refinement }: Effort,
): Estimate | IntegrationRefusal {
  // A caller who names a seed expects it to move the points.
  const free = rule === undefined && level === undefined && seed === undefined;
  const quick = free && byHermite(planner, tolerance);
  if (quick) return quick;

  if ((rule === "grid" || rule === "hermite") && !hasFewFactors(planner)) return { refused: "too-many-factors" };
  const [name, ...others] = rule ? [rule] : suitableRules(planner, tolerance, level !== undefined);
  const plan = planner.plan(name);
  const work = planner.demandOf(plan, level ?? 0);
  if (work > limit) return { refused: "too-much-work", work };
  // No level would give an untrusted plan an estimate.
  if (level !== undefined || !plan.trusted) return estimates(plan, level ?? 0).next().value;
  return race(planner, plan, others, tolerance, refinement);
}
