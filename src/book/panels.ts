// An average's strikes, cut into panels. A price is a smooth function of the strike, so a panel with many strikes is priced
// at a few Chebyshev nodes, and each strike is a weighted sum of those.

import { sidesOf } from "../engines/bounds.js";
import { varianceOf } from "../engines/sum.js";
import { quadraticForm } from "../engines/table.js";
import type { Smile } from "../market/volatility/smile.js";
import { Chebyshev } from "../math/chebyshev.js";
import { power } from "../math/exponential.js";
import { countUpTo } from "../math/vector.js";
import { type Average, atTheMoney } from "../model/resolve.js";
import { meanOf } from "./priced-average.js";

/** A panel has a few nodes, and more for each standard deviation that it spans near the money, where a price bends. */
const NODES = { base: 5, perDeviation: 1.5, least: 7, most: 16 };
const NEAR = 6;
/**
 * A smile's third derivative jumps at each quote, and a tail is blind to a jump midway between two nodes. That hides an error
 * in proportion to the jump and to the average's relative deviation, over the cube of the nodes in a deviation. With this many
 * where their product is 1, it was measured at under half a basis point.
 */
const NODES_A_JUMP = 8;
/**
 * Where the terms' moves all but cancel, their smiles change the deviation that is left within a small part of it. So a deviation
 * gets this many nodes for each time that it goes into the terms' own.
 */
const NODES_A_CANCELLING = 0.5;
/** A convex price hides less as the square of the spacing: at this many nodes in a deviation, under a basis point. */
const DENSEST = 20;
/** With no more strikes than its nodes and this many, a panel gains too little to risk being halved, and prices its own. */
const SPARE = 2;
/** On a moved market, a panel that comes this near the money must still have this share of the nodes that it then calls for. */
const CORE = 3;
const ENOUGH = 0.7;

/** Strikes as places: standard deviations from the average's mean. */
export interface Axis {
  /** The lowest that it was made for. */
  lowestStrike: number;
  mean: number;
  deviation: number;
  /** Of each term's logarithm. */
  variances: number[];
  placeOf(strike: number): number;
  strikeAt(place: number): number;
}

export function isSpread({ amounts }: Average): boolean {
  return amounts.some((amount, i) => i > 0 && amount < 0);
}

/** A spread is near normal. One asset or a basket is near lognormal, once any shift is added back. */
export function axisOf(average: Average, lowestStrike: number): Axis {
  const sum = atTheMoney(average);
  const mean = meanOf(sum);
  const deviation = Math.sqrt(quadraticForm(sum, sum.growth, sum.amounts));
  const variances = sum.columns.map((_, i) => varianceOf(sum, i));
  const floor = Math.min(sum.amounts[0], 0);
  if (lowestStrike <= floor || isSpread(average))
    return {
      lowestStrike,
      mean,
      deviation,
      variances,
      placeOf: (strike) => (strike - mean) / deviation,
      strikeAt: (place) => mean + deviation * place,
    };
  const level = mean - floor;
  const step = Math.sqrt(Math.log1p((deviation / level) ** 2));
  return {
    lowestStrike,
    mean,
    deviation,
    variances,
    placeOf: (strike) => Math.log((strike - floor) / level) / step,
    strikeAt: (place) => floor + level * Math.exp(step * place),
  };
}

/** What the panels of one average share. */
interface Strikes {
  /** In order. */
  all: number[];
  axis: Axis;
  /** The nodes that its smiles call for, for each standard deviation. */
  density: number;
}

export class Panel {
  /** The strikes to price. The first and the last are its own. */
  readonly nodes: number[];
  /** Undefined where its nodes are just its strikes. */
  private readonly rule: Chebyshev | undefined;
  private readonly middle: number;
  private readonly reach: number;
  private halved: Panel[] | undefined;
  private places: Float64Array | undefined;

  /** It has the strikes from the index `from` up to `to`. */
  constructor(
    private readonly strikes: Strikes,
    readonly from: number,
    readonly to: number,
  ) {
    const { all, axis, density } = strikes;
    const [lowest, highest] = [axis.placeOf(all[from]), axis.placeOf(all[to - 1])];
    this.middle = (highest + lowest) / 2;
    this.reach = highest - this.middle;
    const near = Math.min(highest, NEAR) - Math.max(lowest, -NEAR);
    const count = Math.max(
      NODES.least,
      Math.ceil(NODES.base + NODES.perDeviation * near),
      Math.ceil(1 + density * near),
    );
    this.rule = to - from > count + SPARE ? Chebyshev.of(count) : undefined;
    const inner = this.rule?.points.slice(1, -1).map((x) => axis.strikeAt(this.middle + this.reach * x));
    this.nodes = inner ? [all[from], ...inner, all[to - 1]] : all.slice(from, to);
  }

  /** What to try if it fails. After a panel that prices its own strikes there is nothing. */
  get halves(): Panel[] {
    const { strikes, from, to } = this;
    if (!this.rule) return [];
    const cut = Math.min(Math.max(countUpTo(strikes.all, strikes.axis.strikeAt(this.middle)), from + 1), to - 1);
    this.halved ??= [new Panel(strikes, from, cut), new Panel(strikes, cut, to)];
    return this.halved;
  }

  /** Whether it has too few nodes to show how a price bends on another market's axis. A tail can miss a kink. */
  isCoarseOn(axis: Axis): boolean {
    const { nodes } = this;
    const [lowest, highest] = [axis.placeOf(nodes[0]), axis.placeOf(nodes[nodes.length - 1])];
    if (!this.rule || !(lowest < CORE && highest > -CORE)) return false;
    return nodes.length < ENOUGH * (NODES.base + NODES.perDeviation * (highest - lowest));
  }

  /** How far values at its nodes are from a polynomial of lower degree. */
  tailOf(values: number[]): number {
    return this.rule?.tailOf(values) ?? 0;
  }

  /** Between −1 and 1. */
  private placeOf(strike: number): number {
    return (this.strikes.axis.placeOf(strike) - this.middle) / this.reach;
  }

  /** Writes each node's weight for one of its strikes. */
  weigh(strike: number, weights: Float64Array): void {
    const { rule, nodes } = this;
    if (rule) rule.weigh(this.placeOf(strike), weights);
    else weights.fill(0, 0, nodes.length)[nodes.indexOf(strike)] = 1;
  }

  /** Sets `results[k]` for each of its strikes, from `values` at its nodes. */
  spread(values: number[], results: Float64Array): void {
    const { rule, strikes, from, to } = this;
    if (rule) {
      this.places ??= new Float64Array(strikes.all.slice(from, to).map((strike) => this.placeOf(strike)));
      rule.evaluate(values, this.places, results.subarray(from, to));
    } else results.set(values, from);
  }
}

/** The largest jump in the third derivative of its shape, r(x). */
function jumpOf({ spline: { widths, bends }, deviation, atTheMoney }: Smile): number {
  let [jump, before] = [0, 0];
  for (let j = 0; j <= widths.length; j++) {
    const third = j < widths.length ? (bends[j + 1] - bends[j]) / widths[j] : 0;
    jump = Math.max(jump, Math.abs(third - before));
    before = third;
  }
  return (jump * deviation * deviation * deviation) / atTheMoney;
}

function densityOn({ smiled, amounts }: Average, { deviation, variances }: Axis): number {
  if (!smiled) return 0;
  const gross = variances.reduce((total, variance, i) => total + Math.abs(amounts[i]) * Math.sqrt(variance), 0);
  const { positive, negative } = sidesOf({ amounts });
  const jump = smiled.flatMap(({ surface }) => surface.smiles).reduce((most, one) => Math.max(most, jumpOf(one)), 0);
  const forJumps = NODES_A_JUMP * power((jump * deviation) / Math.max(positive, negative), 1 / 3);
  return Math.min(Math.max(forJumps, (NODES_A_CANCELLING * gross) / deviation), DENSEST);
}

/** The panels to start from: even ones near the money, and one for each wing. There are none if the average is certain. */
export function panelsOf(average: Average, axis: Axis, all: number[]): Panel[] {
  const [lowest, highest] = [axis.placeOf(all[0]), axis.placeOf(all[all.length - 1])];
  if (!Number.isFinite(highest - lowest)) return [];
  const density = densityOn(average, axis);
  const widest = Math.min((NODES.most - NODES.base) / NODES.perDeviation, (NODES.most - 1) / density);
  const isOne = highest - lowest <= widest;
  const [left, right] = isOne ? [lowest, highest] : [Math.max(lowest, -NEAR), Math.min(highest, NEAR)];
  const count = Math.ceil((right - left) / widest);
  const cuts = Array.from({ length: count - 1 }, (_, k) => left + ((right - left) * (k + 1)) / count);
  if (left > lowest) cuts.unshift(left);
  if (right < highest) cuts.push(right);
  const ends = [...new Set([0, ...cuts.map((cut) => countUpTo(all, axis.strikeAt(cut))), all.length])];
  return ends.slice(1).map((to, k) => new Panel({ all, axis, density }, ends[k], to));
}

/** Offers each panel to `serve`, and then the halves of any that it turns down. */
export function serveAll(panels: Panel[], serve: (panel: Panel) => boolean): void {
  for (const panel of panels) if (!serve(panel)) serveAll(panel.halves, serve);
}
