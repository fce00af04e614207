// Which rules suit a sum.

import type { Planner } from "./plan.js";
import { MOST_GRID_FACTORS } from "./rules/grid.js";
import { isGentle } from "./rules/hermite.js";
import type { RuleName } from "./rules/rule.js";
import { plainSpread, wasteOf } from "./rules/sampling.js";

/** Below this relative tolerance, the grid's convergence repays its many points in up to four dimensions. */
const TIGHT = 1e-6;
/** The grid grows with the terms' deviations, to the power of its dimension. Past this variance it is too large. */
const COMPACT = 10;
/** By the waste of one widened Gaussian: the mixture may do better, does better than `sobol`, or is the likeliest of all. */
const WASTE = { raced: 2, overSobol: 2.5, foremost: 50 };

/** Whether a product rule can take the sum at all. */
export function hasFewFactors({ bases }: Planner): boolean {
  const { components, blocks } = bases.of("grid");
  return !blocks && components.count <= MOST_GRID_FACTORS;
}

/** Whether Gauss-Hermite is worth trying before the rest. */
export function suitsHermite({ bases, sum }: Planner): boolean {
  // Neither the constant nor ξ needs nodes.
  if (sum.amounts.length - 2 > MOST_GRID_FACTORS) return false;
  const { components } = bases.of("hermite");
  return components.count > 0 && isGentle(components, sum.amounts);
}

/** The random rules that suit the sum, the likeliest first. A level named alone is one of `grid`, `sobol` or `mixture`. */
export function suitableRules({ bases }: Planner, tolerance: number, levelNamed: boolean): RuleName[] {
  const first = levelNamed ? "sobol" : bases.coarse ? "multilevel" : "aligned";
  const { components, blocks } = bases.of(first);
  const count = blocks ? Infinity : components.count;
  const tight = tolerance < TIGHT;
  const compact = components.variances.every((variance) => variance < COMPACT);
  if (count <= (tight && compact ? MOST_GRID_FACTORS : tight || levelNamed ? 2 : 1)) return ["grid"];
  const waste = wasteOf(plainSpread(components));
  if (levelNamed) return [waste <= WASTE.overSobol ? "sobol" : "mixture"];
  const rules: RuleName[] = first === "multilevel" ? [first, "aligned"] : [first];
  const farReaching = count === 2 ? "grid" : "mixture";
  if (!(waste <= WASTE.foremost)) return [farReaching, ...rules];
  return count === 2 || waste > WASTE.raced ? [...rules, farReaching] : rules;
}
