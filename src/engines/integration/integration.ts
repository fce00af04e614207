// The exact engine: closed form along one Gaussian direction, and a randomised rule over the rest. The conditioning is
// that of J. Choi, "Sum of all Black-Scholes-Merton models" (2018). Here the direction is not bent to make the sum
// monotone; every root is found instead.
import { intrinsicValuation, isCertain, isPinned, lowerBound, type Sides, upperBound } from "../bounds.js";
import type { LevelMoves, LognormalSum, Sensitivities, Sign, Valuation } from "../sum.js";
import { Boundary } from "./boundary.js";
import { boundaryTerms } from "./boundary-terms.js";
import { type Plan, planIntegration } from "./plan.js";
import { REPLICATES, type RuleName } from "./rule.js";
import { type Reading, Tally } from "./tally.js";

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
}

export type IntegrationRefusal = { refused: "too-many-factors" } | { refused: "too-much-work"; work: number };

export const MOST_LEVELS = 24;

/** The estimate in standard errors. With 16 replicates a normal error passes it once in 6,000 times. */
const STANDARD_ERRORS = 5;
/** A lucky small spread is not believed: one doubling of the points may shrink the standard error by this much at most. */
const FASTEST_FALL = 3;
/** What the cut tails, the roots and the normal quantile leave, against the larger side. */
const FLOOR: Record<RuleName, number> = { grid: 1e-9, sobol: 2e-9, mixture: 2e-9 };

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
  const plan = planIntegration(sum, asked.rule, seed, effort.tolerance / scale);
  if (!plan) return { refused: "too-many-factors" };
  const work = plan.firstWork * 2 ** (asked.level ?? 0);
  if (work > effort.limit) return { refused: "too-much-work", work };

  const { reading, error, level } = refine(plan, shares, asked.level, effort.tolerance / scale, effort.refinement);
  const value = Math.min(Math.max(scale * reading.value, lower), upper);
  return {
    value,
    error: Math.min(scale * error, Math.max(value - lower, upper - value) + Number.EPSILON * scale),
    settings: { rule: plan.name, level, seed },
    sensitivities: (moves) => sensitivities(sum, plan, shares, level, reading, sign, scale, moves),
  };
}

function refine(
  { name, rule, direction, pointCost, probeCost, firstWork }: Plan,
  shares: Float64Array,
  fixedLevel: number | undefined,
  tolerance: number,
  budget: number,
): { reading: Reading; error: number; level: number } {
  let boundary = new Boundary(shares, direction.beta);
  let tally = new Tally(shares, direction.beta, boundary);
  let previous = 0;
  let spent = 0;
  for (let level = rule.nested ? 0 : (fixedLevel ?? 0); ; level++) {
    const probes = boundary.probes;
    for (let replicate = 0; replicate < REPLICATES; replicate++) rule.visit(level, replicate, tally.visitor(replicate));
    const reading = tally.read();
    const error =
      STANDARD_ERRORS * Math.max(reading.standardError, previous / FASTEST_FALL) + reading.unreached + FLOOR[name];
    const points = REPLICATES * rule.points * 2 ** (rule.nested ? Math.max(level - 1, 0) : level);
    spent += points * pointCost + (boundary.probes - probes) * probeCost;
    // A tolerance below the floor cannot be met, but the rest of the error can still be brought down to it.
    const met = error <= (tolerance > FLOOR[name] ? tolerance : 1.1 * FLOOR[name]);
    const exhausted = level === MOST_LEVELS || Math.max(2 * spent, firstWork * 2 ** (level + 1)) > budget;
    if (fixedLevel === undefined ? met || exhausted : level === fixedLevel) return { reading, error, level };
    if (rule.nested) previous = reading.standardError;
    else {
      // A level sent back is run alone, and must start from the same state to give the same bits.
      boundary = new Boundary(shares, direction.beta);
      tally = new Tally(shares, direction.beta, boundary);
    }
  }
}

/** A second pass over the points that gave the value. */
function sensitivities(
  sum: LognormalSum,
  { rule, direction }: Plan,
  shares: Float64Array,
  level: number,
  { probabilities, totalWeight }: Reading,
  sign: Sign,
  scale: number,
  moves?: LevelMoves,
): Sensitivities {
  const terms = boundaryTerms(sum, shares, direction.beta, new Boundary(shares, direction.beta), moves);
  for (let part = rule.nested ? 0 : level; part <= level; part++)
    for (let replicate = 0; replicate < REPLICATES; replicate++) rule.visit(part, replicate, terms.visitor);
  return {
    amounts: probabilities.map((probability) => sign * probability),
    covariance: terms.covariance.map((x) => (x / totalWeight) * scale),
    curvature: terms.curvature?.map((x) => x / totalWeight / scale),
  };
}
