import type { Vector } from "../../math/vector.js";
import type { LognormalSum } from "../sum.js";
import { bridgeFactors } from "./bridge.js";
import { chooseDirection, type Direction } from "./direction.js";
import { type Factors, principalFactors } from "./factors.js";
import { gridRule, MOST_GRID_FACTORS } from "./grid.js";
import { REPLICATES, type Rule, type RuleName } from "./rule.js";
import { mixtureOf, plainMeasure, sobolRule } from "./sampling.js";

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
const MOST_PRINCIPAL_TERMS = Number(process.env.PT ?? 128);
/** Above this residual variance, plain points start to miss a term's tail. */
const HEAVY_TAIL = Number(process.env.HT ?? 0.5);
/** Below this relative tolerance, the grid's convergence repays its many points in three or four dimensions. */
const TIGHT = 1e-6;

function chooseRule({ count, loadings, variances }: Factors, tolerance: number): RuleName {
  const widest = variances.reduce((most, variance) => Math.max(most, variance), 0);
  const mostFactors = tolerance < TIGHT && widest < 10 ? MOST_GRID_FACTORS : 2;
  if (loadings && count <= mostFactors) return "grid";
  return widest > HEAVY_TAIL ? "mixture" : "sobol";
}

/** The least work that integrating a trade of this size can take, for a budget drawn up before the trade is built. */
export function leastIntegrationCost(terms: number, assets: number): number {
  return Math.min(4096 * (500 + 100 * terms), 3e8) + 256 * terms * (100 + assets);
}

/** Returns undefined if the grid is asked for and the trade has too many factors for it. */
export function planIntegration(
  sum: LognormalSum,
  shares: Vector,
  asked: RuleName | undefined,
  seed: number,
  tolerance: number,
): Plan | undefined {
  const direction = chooseDirection(sum, shares);
  const terms = shares.length;
  const build = terms - 1 <= Math.max(MOST_PRINCIPAL_TERMS, sum.width) ? principalFactors : bridgeFactors;
  const factors = build(sum, shares, direction);
  const name = asked ?? chooseRule(factors, tolerance);
  let rule: Rule;
  if (name === "grid") {
    if (!factors.loadings || factors.count > MOST_GRID_FACTORS) return undefined;
    rule = gridRule(factors, factors.loadings, seed);
  } else {
    rule = sobolRule(
      factors,
      name === "mixture" ? mixtureOf(sum, shares, direction, factors) : plainMeasure(terms),
      seed,
    );
  }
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
}
