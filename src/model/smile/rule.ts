// The volatility that a trade sees. Each source with a smile has its volatility scaled by one factor f: the mean of its
// smile over where it will be if the trade ends at the money. Names follow docs/smile.md.

import { type MoneyLine, moneyLine, reverseMoneyLine } from "../../engines/money-line.js";
import { shareDrift } from "../../market/volatility/blend.js";
import { meanRatio, SmileAdjoint } from "../../market/volatility/mean-ratio.js";
import { type Vector, vector } from "../../math/vector.js";
import type { Notice } from "../../schema/notice.js";
import type { Model } from "../model.js";
import { type Smiled, warnIfBeyond } from "./sources.js";
import { reverseWeights } from "./weights.js";

const PASSES = 2;
const LEAST_FACTOR = 0.1;

/** A variance left over, s², below this share of the whole is rounding: the money line decides the price. */
const DECIDED = 1e-13;

export interface Pass {
  factors: number[];
  line: MoneyLine;
  /** R, by part. */
  ratios: Vector;
  /** Σ w R / Σ w, for each smiled source. */
  means: number[];
}

export interface SmileFit {
  /** By source. */
  factors: number[];
  smiled: Smiled[];
  passes: Pass[];
  /** By smiled source: the mean of where it lies if the trade ends at the money. Empty if no pass was made. */
  readings: number[];
}

interface Distribution {
  /** v⁰, its root, and b. */
  flat: number;
  root: number;
  b: number;
  /** The mean and the deviation of x. */
  centre: number;
  spread: number;
}

/** Where part p lies if the trade ends at the money. */
export function distributionOf(
  { parts, base }: Model,
  { factors, line }: Pick<Pass, "factors" | "line">,
  source: number,
  p: number,
): Distribution {
  const flat = base[p * parts.width + source];
  const v = factors[source] * factors[source] * flat;
  const b = line.loadings[p] / line.nu;
  const s2 = v - b * b > DECIDED * v ? v - b * b : 0;
  const root = Math.sqrt(flat);
  return { flat, b, root, centre: (b * line.xi - v / 2 + s2) / root, spread: Math.sqrt(s2) / root };
}

/** `smiled` is what `smiledOf` found for these amounts, at any strike. */
export function fitSmiles(model: Model, smiled: Smiled[], amounts: Vector, warnings: Notice[]): SmileFit {
  const { sources, parts, termOf, base } = model;
  const fit: SmileFit = { factors: new Array<number>(sources.length).fill(1), smiled, passes: [], readings: [] };
  for (let pass = 0; pass < PASSES && smiled.length > 0; pass++) {
    const { factors } = fit;
    const line = moneyLine(parts, base, factors, amounts, termOf);
    if (!line) break;
    const ratios = vector(parts.times.length);
    const state = { factors, line, ratios, means: [] as number[] };
    fit.factors = factors.slice();
    for (const one of smiled) {
      const { source, surface, rows, weights, blends } = one;
      let mean = 0;
      let x = 0;
      for (let k = 0; k < rows.length; k++) {
        if (weights[k] === 0) continue;
        const { centre, spread } = distributionOf(model, state, source, rows[k]);
        const { left, right, share } = blends[k];
        let ratio = meanRatio(surface.smiles[left], centre, spread);
        if (share !== 0) ratio += share * (meanRatio(surface.smiles[right], centre, spread) - ratio);
        ratios[rows[k]] = ratio;
        mean += weights[k] * ratio;
        x += weights[k] * centre;
      }
      state.means.push(mean);
      fit.factors[source] = Math.max(mean, LEAST_FACTOR);
      if (pass < PASSES - 1) continue;
      fit.readings.push(x);
      warnIfBeyond(one, x, warnings);
    }
    fit.passes.push(state);
  }
  return fit;
}

/** The reverse of `fitSmiles`: adds to `amountsBar` and `baseBar`, and returns each source's smiles' adjoints. */
export function reverseSmiles(
  model: Model,
  { smiled, passes }: SmileFit,
  amounts: Vector,
  bar: { factors: number[]; amounts: Vector; base: Vector },
): (SmileAdjoint[] | undefined)[] {
  const { sources, parts, termOf, base } = model;
  const adjoints = sources.map(({ surface }) => surface?.smiles.map((smile) => new SmileAdjoint(smile)));
  const weightsBar = smiled.map(({ rows }) => vector(rows.length));
  const distributionBar = { centre: 0, spread: 0 };
  let resultBar = bar.factors;
  for (const pass of passes.toReversed()) {
    const { factors, line, ratios, means } = pass;
    const factorsBar = factors.map(() => 0);
    const lineBar = { loadings: vector(ratios.length), nu: 0, xi: 0 };
    for (let n = 0; n < smiled.length; n++) {
      const { source, surface, rows, weights, blends } = smiled[n];
      if (means[n] < LEAST_FACTOR) continue;
      const smiles = adjoints[source] as SmileAdjoint[];
      for (let k = 0; k < rows.length; k++) {
        if (weights[k] === 0) continue;
        const p = rows[k];
        weightsBar[n][k] += resultBar[source] * (ratios[p] - means[n]);
        const { flat, b, root, centre, spread } = distributionOf(model, pass, source, p);
        const { left, right, share } = blends[k];
        const ratioBar = resultBar[source] * weights[k];
        distributionBar.centre = distributionBar.spread = 0;
        let earlier = ratios[p];
        if (share !== 0) {
          earlier = meanRatio(surface.smiles[left], centre, spread);
          const later = meanRatio(surface.smiles[right], centre, spread);
          smiles[right].addMean(centre, spread, later, share * ratioBar, distributionBar);
          smiles[right].addAgeing(ratioBar * shareDrift(surface, blends[k], parts.times[p]) * (later - earlier));
        }
        smiles[left].addMean(centre, spread, earlier, (1 - share) * ratioBar, distributionBar);
        const { centre: centreBar, spread: spreadBar } = distributionBar;
        const s2Bar = spread === 0 ? 0 : centreBar / root + spreadBar / (2 * spread * flat);
        const vBar = s2Bar - centreBar / (2 * root);
        const bBar = (centreBar * line.xi) / root - 2 * b * s2Bar;
        lineBar.xi += (centreBar * b) / root;
        lineBar.loadings[p] += bBar / line.nu;
        lineBar.nu -= (bBar * b) / line.nu;
        factorsBar[source] += 2 * vBar * factors[source] * flat;
        bar.base[p * parts.width + source] +=
          vBar * factors[source] ** 2 - (centreBar * centre + spreadBar * spread) / (2 * flat);
      }
    }
    reverseMoneyLine(parts, base, factors, amounts, termOf, line, lineBar, {
      factors: factorsBar,
      amounts: bar.amounts,
      table: bar.base,
    });
    resultBar = factorsBar;
  }
  for (const [n, one] of smiled.entries()) reverseWeights(model, one.source, one, weightsBar[n], bar);
  return adjoints;
}
