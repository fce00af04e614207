// The volatility that a trade sees. Each source with a smile has its volatility scaled by one factor f: the mean of its
// smile over where it will be if the trade ends at the money. Names follow docs/smile.md.

import { MoneyLine } from "../../engines/money-line.js";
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
  /** By source: those that it starts from, and those that it gives. */
  factors: Vector;
  result: Vector;
  line: MoneyLine;
  /** R, by part. */
  ratios: Vector;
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

function ones(count: number): Vector {
  const result = vector(count);
  // A typed array's own fill is a call out of compiled code.
  for (let s = 0; s < count; s++) result[s] = 1;
  return result;
}

/** The rule on one average. It can be fitted at one strike after another, in the same memory. */
export class SmileFit {
  /** By source. */
  factors: Vector;
  /** By smiled source, after the last pass: the mean of where it lies if the trade ends at the money. */
  readonly readings: Vector;
  private readonly all: Pass[];
  private made = 0;

  /** `smiled` is what `smiledOf` found for the average. */
  constructor(
    private readonly model: Model,
    readonly smiled: Smiled[],
  ) {
    const { sources, parts, termOf, base } = model;
    this.factors = ones(sources.length);
    this.readings = vector(smiled.length);
    this.all = new Array<Pass>(smiled.length > 0 ? PASSES : 0);
    for (let pass = 0; pass < this.all.length; pass++)
      this.all[pass] = {
        factors: pass === 0 ? this.factors : this.all[pass - 1].result,
        result: ones(sources.length),
        line: new MoneyLine(parts, base, termOf),
        ratios: vector(parts.times.length),
      };
  }

  /** The passes end early where there is no money line. */
  get isComplete(): boolean {
    return this.made === PASSES;
  }

  get passes(): Pass[] {
    return this.isComplete ? this.all : this.all.slice(0, this.made);
  }

  to(amounts: Vector): this {
    for (this.made = 0; this.made < this.all.length; this.made++) {
      const pass = this.all[this.made];
      this.factors = pass.factors;
      if (!pass.line.draw(amounts, pass.factors)) break;
      this.readSmiles(pass);
      this.factors = pass.result;
    }
    return this;
  }

  /**
   * After a complete fit at a strike nearby: only the last pass, from that fit's factors. It takes half the time and is not
   * the rule, so its caller must compare the two.
   */
  onwardTo(amounts: Vector): this {
    if (!this.isComplete) return this.to(amounts);
    const pass = this.all[PASSES - 1];
    for (let s = 0; s < pass.factors.length; s++) pass.factors[s] = pass.result[s];
    if (!pass.line.draw(amounts, pass.factors)) return this.to(amounts);
    this.readSmiles(pass);
    return this;
  }

  private readSmiles(pass: Pass): void {
    const { model, smiled, readings } = this;
    for (let n = 0; n < smiled.length; n++) {
      const { source, surface, rows, weights, blends } = smiled[n];
      let mean = 0;
      let x = 0;
      for (let k = 0; k < rows.length; k++) {
        if (weights[k] === 0) continue;
        const { centre, spread } = distributionOf(model, pass, source, rows[k]);
        const { left, right, share } = blends[k];
        let ratio = meanRatio(surface.smiles[left], centre, spread);
        if (share !== 0) ratio += share * (meanRatio(surface.smiles[right], centre, spread) - ratio);
        pass.ratios[rows[k]] = ratio;
        mean += weights[k] * ratio;
        x += weights[k] * centre;
      }
      pass.result[source] = Math.max(mean, LEAST_FACTOR);
      readings[n] = x;
    }
  }

  /** Of each smile that it read beyond its quotes. */
  warn(warnings: Notice[]): void {
    const { readings, smiled } = this;
    if (this.isComplete) for (let n = 0; n < smiled.length; n++) warnIfBeyond(smiled[n], readings[n], warnings);
  }
}

/** The reverse of `SmileFit.to`: adds to `amountsBar` and `baseBar`, and returns each source's smiles' adjoints. */
export function reverseSmiles(
  model: Model,
  { smiled, passes }: SmileFit,
  amounts: Vector,
  bar: { factors: number[]; amounts: Vector; base: Vector },
): (SmileAdjoint[] | undefined)[] {
  const { sources, parts } = model;
  const adjoints = sources.map(({ surface }) => surface?.smiles.map((smile) => new SmileAdjoint(smile)));
  const weightsBar = smiled.map(({ rows }) => vector(rows.length));
  const distributionBar = { centre: 0, spread: 0 };
  let resultBar = bar.factors;
  for (const pass of passes.toReversed()) {
    const { factors, result, line, ratios } = pass;
    const factorsBar = sources.map(() => 0);
    const lineBar = { loadings: vector(ratios.length), nu: 0, xi: 0 };
    for (let n = 0; n < smiled.length; n++) {
      const { source, surface, rows, weights, blends } = smiled[n];
      if (result[source] === LEAST_FACTOR) continue;
      const smiles = adjoints[source] as SmileAdjoint[];
      for (let k = 0; k < rows.length; k++) {
        if (weights[k] === 0) continue;
        const p = rows[k];
        weightsBar[n][k] += resultBar[source] * (ratios[p] - result[source]);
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
    line.reverse(amounts, factors, lineBar, {
      factors: factorsBar,
      amounts: bar.amounts,
      table: bar.base,
    });
    resultBar = factorsBar;
  }
  for (const [n, one] of smiled.entries()) reverseWeights(model, one.source, one, weightsBar[n], bar);
  return adjoints;
}
