// An estimate of the smile rule's distance from the copula, from the leading terms that the rule leaves out. Names follow
// docs/copula.md. The weights were fitted on trades of bench/accuracy/smile-trades.ts, from seed 100,000 up.
import { sidesOf } from "../../engines/bounds.js";
import type { Layout } from "../../engines/sum.js";
import { blendedRatio } from "../../market/volatility/blend.js";
import { exp } from "../../math/exponential.js";
import { normalDensity } from "../../math/normal.js";
import { type Vector, vector } from "../../math/vector.js";
import type { ResolvedTrade } from "../resolve.js";
import { distributionOf, type Pass, type SmileFit } from "./rule.js";

const WEIGHTS = {
  scatter: 1.1,
  skew: 0.5,
  farSkew: 0.65,
  bend: 0.19,
  conversion: 2.7,
  split: 0.75,
  offset: 1.2,
  far: 0.6,
};

/** r at this many spreads either side of a place gives both its slope and, against its mean, its bend. */
const SPREADS = Math.sqrt(3);
/** Where the money line leaves a part less spread than this, its smile is read as if it had this much. */
const LEAST_SPREAD = 0.02;
/** A date whose place and blend of smiles are this near the last one read shares that reading. */
const NEARBY = 0.25;
/** A wing's slope is taken between this many deviations either side of the forward. */
const WING = 1.5;
/** A strike farther out than this brings a second crossing no nearer, as the wings run straight. */
const FARTHEST = 2;

/** Σᵢⱼ xᵢ xⱼ (Vᵢⱼ − bᵢ bⱼ)², by running sums. */
function squaredForm({ columns, width, ends }: Layout, table: Vector, x: Vector, b: Vector): number {
  let total = 0;
  for (let d = 0; d < width; d++) {
    let earlier = 0;
    let crossed = 0;
    for (let i = 1, at = width + d, count = ends[d]; i < count; i++, at += width) {
      const own = x[i] * table[at];
      const square = own * table[at];
      const cross = 2 * own * b[i];
      if (columns[i] === d) total += x[i] * (2 * earlier + square - b[i] * (2 * crossed + cross));
      earlier += square;
      crossed += cross;
    }
  }
  let along = 0;
  for (let i = 1; i < x.length; i++) along += x[i] * b[i] * b[i];
  return Math.max(total + along * along, 0);
}

/** What is missed near the money line. `loadings` are the parts' b at the money. */
function nearError({ model, sum }: ResolvedTrade, { smiled }: SmileFit, pass: Pass, loadings: Vector): number {
  const { parts, termOf, base } = model;
  const { columns, width } = parts;
  const { xi } = pass.line;
  // Each part's term on the money line, and there the sum, which the proxy takes for 0, and its slope in ξ.
  const levels = vector(loadings.length);
  let offset = sum.amounts[0];
  let rise = 0;
  for (let p = 1; p < levels.length; p++) {
    const b = loadings[p] * pass.factors[columns[p]];
    const amount = sum.amounts[termOf ? termOf[p] : p];
    levels[p] = amount * exp(b * (xi - b / 2));
    offset += termOf && termOf[p - 1] === termOf[p] ? levels[p] - amount : levels[p];
    rise += levels[p] * loadings[p];
  }
  if (rise === 0) return 0;
  // The q, over the variances and that slope.
  const scaled = vector(levels.length);
  let skew = 0;
  let farSkew = 0;
  let bend = 0;
  let conversion = 0;
  let tilt = 0;
  let split = 0;
  for (const { source, surface, rows, weights, blends } of smiled) {
    const last = { centre: Infinity, spread: 0, smile: 0, slope: 0, bend: 0 };
    for (let k = 0; k < rows.length; k++) {
      const p = rows[k];
      if (weights[k] === 0) continue;
      const { flat, root, centre, spread } = distributionOf(model, pass, source, p);
      const smile = blends[k].left + blends[k].share;
      if (Math.abs(centre - last.centre) + Math.abs(spread - last.spread) + Math.abs(smile - last.smile) > NEARBY) {
        const width = Math.max(spread, LEAST_SPREAD);
        const above = blendedRatio(surface, blends[k], centre + SPREADS * width);
        const below = blendedRatio(surface, blends[k], centre - SPREADS * width);
        last.centre = centre;
        last.spread = spread;
        last.smile = smile;
        last.slope = (above - below) / (2 * SPREADS * width);
        last.bend = Math.abs((above + below) / 2 - pass.ratios[p]) / (width * width);
      }
      const q = levels[p] * root * last.slope;
      const rho = loadings[p] / root;
      const own = q * last.slope * (1 - rho * rho);
      scaled[p] = q / (flat * rise);
      skew += Math.abs(own);
      farSkew += own * rho;
      tilt += q * rho * rho;
      split += q * last.slope * rho * rho * rho;
      bend += Math.abs(levels[p]) * flat * spread * spread * last.bend;
      if (termOf && termOf[p + 1] === termOf[p])
        conversion += q * rho * (base[p * width + columns[p + 1]] / root - rho * loadings[p + 1]);
    }
  }
  const total =
    WEIGHTS.scatter * Math.abs(rise) * squaredForm(parts, base, scaled, loadings) +
    WEIGHTS.skew * skew +
    WEIGHTS.farSkew * xi * xi * Math.abs(farSkew) +
    WEIGHTS.bend * bend +
    WEIGHTS.conversion * Math.abs(conversion) +
    WEIGHTS.split * Math.abs(split - tilt * (tilt / rise)) +
    WEIGHTS.offset * Math.abs(offset * (tilt / rise));
  return normalDensity(xi) * total;
}

/**
 * Legs of opposite signs and different skews bend the sum along ξ, and may make it cross zero again where the rule does not
 * look. With no money line, the legs move as one and cancel.
 */
function farError({ model, sum }: ResolvedTrade, { smiled }: SmileFit, xi: number, loadings?: Vector): number {
  const { parts, termOf, base } = model;
  let rise = 0;
  let lowest = 0;
  let highest = 0;
  for (let p = 1; p < parts.times.length; p++) {
    const amount = sum.amounts[termOf ? termOf[p] : p];
    if (loadings) rise += amount * loadings[p];
    if (amount < lowest) lowest = amount;
    if (amount > highest) highest = amount;
  }
  if (lowest === 0 || highest === 0) return 0;
  let bend = 0;
  for (const { source, surface, rows, blends } of smiled) {
    let size = 0;
    for (const p of rows) {
      const flat = base[p * parts.width + source];
      if (flat > 0)
        size += (sum.amounts[termOf ? termOf[p] : p] * (loadings ? loadings[p] ** 2 : flat)) / Math.sqrt(flat);
    }
    const blend = blends[blends.length - 1];
    bend += (size * (blendedRatio(surface, blend, WING) - blendedRatio(surface, blend, -WING))) / (2 * WING);
  }
  if (bend === 0) return 0;
  const crossing = Math.max(Math.abs(rise / bend) - Math.min(Math.abs(xi), FARTHEST), 0);
  return WEIGHTS.far * Math.abs(bend) * exp(-0.5 * crossing * crossing);
}

/** For one undiscounted option. Undefined for a trade that reads no smile. */
export function smileError(trade: ResolvedTrade): number | undefined {
  const { fit, model } = trade;
  if (!fit) return undefined;
  // For one observation of one asset the rule reads the smile at the strike.
  if (model.parts.times.length <= 2) return 0;
  const pass = fit.passes.at(-1);
  if (!pass) return farError(trade, fit, 0);
  const { line, factors } = pass;
  const loadings = vector(line.loadings.length);
  for (let p = 1; p < loadings.length; p++)
    loadings[p] = line.loadings[p] / (line.nu * factors[model.parts.columns[p]]);
  const error = nearError(trade, fit, pass, loadings) + farError(trade, fit, line.xi, loadings);
  // No two prices are farther apart than the no-arbitrage bounds, even where the terms above overflow.
  const { positive, negative } = sidesOf(trade.sum);
  return Math.min(Number.isNaN(error) ? Infinity : error, positive, negative);
}
