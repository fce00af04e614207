import type { Sides } from "../bounds.js";
import type { LognormalSum } from "../sum.js";
import { bridgeFactors } from "./bridge.js";
import { chooseDirection, type Direction } from "./direction.js";
import { type Factors, principalFactors } from "./factors.js";
import { gridRule, MOST_GRID_FACTORS } from "./grid.js";
import { mixtureRule } from "./mixture.js";
import { REPLICATES, type Rule, type RuleName } from "./rule.js";
import { firstPoints, sobolRule, widening, wideningWaste } from "./sampling.js";

export interface Plan {
  name: RuleName;
  rule: Rule;
  direction: Direction;
  /** Rough nanoseconds: for a point without its root search, for one probe of that search, and for all of level 0. */
  pointCost: number;
  probeCost: number;
  firstWork: number;
}

/** Past this many terms the bridge's cheaper points outweigh the better order of principal components. */
const MOST_PRINCIPAL_TERMS = 128;
/** Past this waste, the mixture measures better than one widened Gaussian. */
const MOST_WASTE = 2.5;
/** Below this relative tolerance, the grid's convergence repays its many points in three or four dimensions. */
const TIGHT = 1e-6;

function suitsGrid({ count, loadings, variances }: Factors, tolerance: number): boolean {
  // The grid grows with the terms' deviations, to the power of its dimension.
  const compact = variances.every((variance) => variance < 10);
  return loadings !== undefined && count <= (tolerance < TIGHT && compact ? MOST_GRID_FACTORS : 2);
}

/** The least work that integrating a trade of this size can take, for a budget drawn up before the trade is built. */
export function leastIntegrationCost(terms: number, columns: number): number {
  return Math.min(4096 * (500 + 100 * terms), 3e8) + 256 * terms * (100 + columns);
}

/** Returns undefined if the grid is asked for and the trade has too many factors for it. */
export function planIntegration(
  sum: LognormalSum,
  { positive, negative }: Sides,
  asked: RuleName | undefined,
  seed: number,
  tolerance: number,
  sparse: boolean,
): Plan | undefined {
  // With each side scaled to 1 the sum is near its exercise boundary, which is where the choice of factors matters.
  const balanced = sum.amounts.map((amount) => amount / (amount > 0 ? positive : negative));
  const direction = chooseDirection(sum, balanced);
  const terms = balanced.length;
  const build = terms - 1 <= Math.max(MOST_PRINCIPAL_TERMS, sum.width) ? principalFactors : bridgeFactors;
  const factors = build(sum, balanced, direction);
  const planFor = (name: RuleName, rule: Rule): Plan => {
    const pointCost = 100 + factors.cost + 25 * terms;
    const probeCost = 50 + 10 * terms;
    return {
      name,
      rule,
      direction,
      pointCost,
      probeCost,
      firstWork: REPLICATES * rule.points * (pointCost + 3 * probeCost),
    };
  };

  if (asked ? asked === "grid" : suitsGrid(factors, tolerance)) {
    if (!factors.loadings || factors.count > MOST_GRID_FACTORS) return undefined;
    return planFor("grid", gridRule(factors, factors.loadings, seed));
  }
  const deviations = widening(factors);
  const points = firstPoints(factors, sparse);
  return (asked ? asked === "sobol" : wideningWaste(deviations) <= MOST_WASTE)
    ? planFor("sobol", sobolRule(factors, deviations, points, seed))
    : planFor("mixture", mixtureRule(sum, direction, factors, points, seed));
}
