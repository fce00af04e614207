// The points that the correction is sampled on.
import { type Vector, vector } from "../../math/vector.js";
import type { Components, Factors } from "../integration/factors.js";
import type { LevelPlan, Points } from "../integration/levels.js";
import { LEADING, type Spread, sobolRule } from "../integration/rules/sampling.js";
import { correctionCost } from "./correction.js";
import type { Line } from "./line.js";
import { heavinessOf } from "./quantiles.js";
import type { Tiers } from "./tiers.js";

export interface LineTier extends Points {
  line: Line;
}

/** Points in one replicate at level 0: on the blocks, or on the terms if there are none. */
const FIRST_POINTS = 32;
/** The blocks run this many doublings ahead at most. */
const MOST_LEAD = 4;
/** What a factor that has all the residual variance adds to its own. From 1 to 2 measured alike. */
const WIDENING = 1.4;

/**
 * The correction grows about as the fourth power of the leading factors, and faster in a fat wing. So each is widened for its
 * share of the variance, and for the term whose mean lies farthest along it. Any spread gives the right mean.
 */
export function spreadOf({ pieces }: Line, { loadings, balanced }: Components): Spread {
  const heaviness = pieces.map(({ table, deviation }) => (deviation > 0 ? heavinessOf(table) / deviation ** 2 : 0));
  const sizeOf = (factor: Vector): number => factor.reduce((total, x, p) => total + Math.abs(balanced[p]) * x * x, 0);
  const whole = loadings.reduce((total, factor) => total + sizeOf(factor), Number.MIN_VALUE);
  // The first normal is the shift.
  const deviations = vector(1 + Math.min(loadings.length, LEADING));
  deviations[0] = 1;
  for (let k = 1; k < deviations.length; k++) {
    const factor = loadings[k - 1];
    let farthest = 0;
    for (let i = 0; i < pieces.length; i++)
      farthest = Math.max(farthest, heaviness[i] * factor[pieces[i].first] ** 2 + factor[pieces[i].second] ** 2);
    deviations[k] = Math.sqrt(1 + farthest + WIDENING * Math.sqrt(sizeOf(factor) / whole));
  }
  return { centres: vector(deviations.length), deviations };
}

/** The same factors after one more normal, which is handed on in the constant's place among the residuals. */
function withShift(factors: Factors): Factors {
  const { beta, count, loadings, variances, cost } = factors;
  const rest = vector(count);
  const fill = (normals: Vector, residuals: Vector): void => {
    for (let k = 0; k < count; k++) rest[k] = normals[k + 1];
    factors.fill(rest, residuals);
    residuals[0] = normals[0];
  };
  return { beta, count: count + 1, loadings, variances, cost, fill };
}

export function planOf({ terms, blocks }: Tiers, spread: Spread, seed: number, setUpCost: number): LevelPlan<LineTier> {
  // Points go as one over the root of their cost, as in Giles's multilevel method. A path is half as dear again.
  const saving = blocks ? (1.5 * terms.pieces.length) / blocks.pieces.length : 1;
  const lead = Math.min(Math.ceil(Math.log2(saving) / 2), MOST_LEAD);
  // Step 0 has half the points of level 0, so that level 0 has a standard error to be checked against.
  const points = FIRST_POINTS / 2 ** (lead + 1);
  const tierOf = (line: Line): LineTier => ({
    line,
    rule: sobolRule(withShift(line.factors), spread, points, seed),
    pointCost: correctionCost(line),
    probeCost: 0,
  });
  const coarse = blocks && { tier: tierOf(blocks), lead };
  return { tier: tierOf(terms), coarse, firstStep: 1, setUpCost };
}
