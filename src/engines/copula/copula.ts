// The engine for terms that have distributions of their own, joined by a Gaussian copula. Exercising wherever one normal ξ
// is past an edge is worth one integral for each term, as in M. Curran, "Valuing Asian and portfolio options by
// conditioning on the geometric mean price" (1994). What that loses, the correction, is small, and is sampled.
import { isCertain, lowerBound, ROUNDING, type Sides, upperBound } from "../bounds.js";
import { UNREACHED } from "../integration/estimates.js";
import type { Effort } from "../integration/integration.js";
import { type Level, levels, workOf } from "../integration/levels.js";
import type { Sign } from "../sum.js";
import { Correction, type CorrectionReading } from "./correction.js";
import { findEdge, worthBeyond } from "./edge.js";
import type { Line } from "./line.js";
import { type LineTier, planOf, spreadOf } from "./plan.js";
import type { CopulaSum } from "./sum.js";
import { chooseResolution, fitsInMemory, judgeResolution } from "./tables.js";
import { groupsOf, tiersCost, tiersOf } from "./tiers.js";

export interface CopulaSettings {
  resolution: number;
  level: number;
  seed: number;
}

/** Undiscounted. */
export interface CopulaValue {
  value: number;
  error: number;
  settings: CopulaSettings;
}

export type CopulaRefusal = { refused: "too-wide" | "too-fine" } | { refused: "too-much-work"; work: number };

/** The tables' share of the tolerance, and of the work. */
const TABLES_SHARE = 0.5;
/** What the cut tails and the normal quantile leave, against the larger side. */
const FLOOR = 2e-8;

/** The weight that the points have plainly missed, against the larger side. */
function unreachedOf({ pieces }: Line, { reading, coarse }: Level<CorrectionReading, CorrectionReading>): number {
  const gross = pieces.reduce((total, { share }) => total + Math.abs(share), 0);
  const seen = reading.gross * (coarse ? coarse.all.gross / coarse.shared.gross : 1);
  return Math.abs(seen - gross) > UNREACHED * gross ? Math.abs(seen - gross) : 0;
}

export function valueByCopula(
  sum: CopulaSum,
  sides: Sides,
  sign: Sign,
  requested: Partial<CopulaSettings>,
  { tolerance, refinement, limit }: Effort,
): CopulaValue | CopulaRefusal {
  const { seed = 0, level: first = 0 } = requested;
  const unit = Math.max(sides.positive, sides.negative);
  const [lower, upper] = [lowerBound(sides, sign), upperBound(sides, sign)];
  if (upper - lower <= ROUNDING * unit || isCertain(sum.terms, sides))
    return {
      value: lower,
      error: ROUNDING * unit,
      settings: { resolution: requested.resolution ?? 0, level: first, seed },
    };

  const tables =
    requested.resolution === undefined
      ? chooseResolution(sum, TABLES_SHARE * Math.max(tolerance, FLOOR * unit), TABLES_SHARE * refinement)
      : judgeResolution(sum, requested.resolution);
  if (!tables) return { refused: "too-wide" };
  const { resolution } = tables;
  if (resolution > 0 && !fitsInMemory(tables.nodes)) return { refused: "too-fine" };
  const groups = groupsOf(sum);
  const setUpCost = tables.work + tiersCost(sum, groups);
  if (setUpCost > limit) return { refused: "too-much-work", work: setUpCost };

  const tiers = tiersOf(sum, groups, resolution, unit);
  const { terms, blocks = terms } = tiers;
  const spread = spreadOf(blocks, tiers.components);
  const plan = planOf(tiers, spread, seed, setUpCost);
  const work = setUpCost + workOf(plan, first);
  if (work > limit) return { refused: "too-much-work", work };

  const edge = findEdge(blocks, seed);
  // A put has the call's correction.
  const byPlane = unit * worthBeyond(terms, edge.xi) - (sign < 0 ? sides.positive - sides.negative : 0);
  const fixed = tables.error + FLOOR * unit;
  const correctionOf = ({ line }: LineTier): Correction => new Correction(line, edge, spread);
  const steps = levels(plan, first, correctionOf, correctionOf);
  for (;;) {
    const step = steps.next().value;
    const noise = unit * (step.error + unreachedOf(terms, step));
    // Where the tables alone miss the tolerance, more points soon stop helping.
    const isDone = noise <= (fixed < tolerance ? tolerance - fixed : fixed / 4) || step.nextWork > refinement;
    if (requested.level === undefined && !isDone) continue;
    const value = Math.min(Math.max(byPlane + unit * step.gauges[0], lower), upper);
    const error = Math.min(noise + fixed, Math.max(value - lower, upper - value) + ROUNDING * unit);
    return { value, error, settings: { resolution, level: step.level, seed } };
  }
}
