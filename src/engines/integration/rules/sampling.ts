import { mix, SobolNormals } from "../../../math/sobol.js";
import { type Vector, vector } from "../../../math/vector.js";
import type { Components, Factors } from "../factors.js";
import { REPLICATES, type Rule } from "./rule.js";

/**
 * The Gaussian that the leading factors are drawn from. One wider than their own reaches each term's tail, and makes the
 * integrand fade towards the faces of the unit cube, where Sobol points do best.
 */
export interface Spread {
  centres: Vector;
  deviations: Vector;
}

/** `sobol` widens only this many factors. */
const MOST_WIDENED = 32;

/** `aligned` and `multilevel` turn and widen this many factors, and draw them afresh at every point. 16 measured worse. */
export const LEADING = 24;

/** Sobol points are evenly spread in powers of two. */
export function powerOfTwo(points: number): number {
  return 2 ** Math.max(0, Math.ceil(Math.log2(points)));
}

/** The range of a sequence's points that a step adds. */
export function stepRange(first: number, step: number): [number, number] {
  const end = first * 2 ** step;
  return [step === 0 ? 0 : end / 2, end];
}

/** About the largest squared distance of a loading from `centre`, but with no kink where two tie, as like assets' do. */
function farthestOf(factor: Vector, centre: number): number {
  let total = 0;
  let weights = 1e-300;
  for (let i = 0; i < factor.length; i++) {
    const square = (factor[i] - centre) * (factor[i] - centre);
    const fourth = square * square * (square * square);
    total += fourth * fourth * square;
    weights += fourth * fourth;
  }
  return total / weights;
}

/** Centred on 0, and wide enough to reach the tail of the term that loads most on each factor. */
export function plainSpread({ loadings }: Factors): Spread {
  const deviations = vector(Math.min(loadings.length, MOST_WIDENED));
  for (let k = 0; k < deviations.length; k++) deviations[k] = Math.sqrt(1 + farthestOf(loadings[k], 0));
  return { centres: vector(deviations.length), deviations };
}

/**
 * Each term's weight lies around its own loadings. This spread is centred among the terms, by size, and widened both by
 * their scatter and for the farthest of them. Any spread gives the right mean; this one measured best on drawn trades.
 */
export function centredSpread({ loadings, balanced }: Components): Spread {
  const centres = vector(Math.min(loadings.length, LEADING));
  const deviations = vector(centres.length);
  for (let k = 0; k < centres.length; k++) {
    const factor = loadings[k];
    for (let i = 0; i < factor.length; i++) centres[k] += (Math.abs(balanced[i]) * factor[i]) / 2;
    let scatter = 0;
    for (let i = 0; i < factor.length; i++) scatter += (Math.abs(balanced[i]) * (factor[i] - centres[k]) ** 2) / 2;
    const farthest = farthestOf(factor, centres[k]);
    deviations[k] = Math.sqrt(1 + (12 * scatter) / (1 + 15 * scatter) / (1 + 0.3 * k) + 0.5 * farthest);
  }
  return { centres, deviations };
}

/** How many widened points are worth one plain point, for an integrand that is constant. */
export function wasteOf({ deviations }: Spread): number {
  return deviations.reduce((waste, s) => (waste * s * s) / Math.sqrt(2 * s * s - 1), 1);
}

/** Moves standard normals to the spread, and returns the logarithm of the point's weight. */
export function widen(normals: Vector, { centres, deviations }: Spread): number {
  let logWeight = 0;
  for (let k = 0; k < deviations.length; k++) {
    const wide = centres[k] + normals[k] * deviations[k];
    logWeight += 0.5 * (normals[k] * normals[k] - wide * wide);
    normals[k] = wide;
  }
  return logWeight;
}

/** Scrambled Sobol points: `first` in each replicate at step 0, and twice as many at each step after. */
export function sobolRule(factors: Factors, spread: Spread, first: number, seed: number): Rule {
  const sequence = new SobolNormals(factors.count);
  const normals = vector(factors.count);
  const residuals = vector(factors.variances.length);
  return {
    nested: true,
    replicates: REPLICATES,
    cost: () => factors.cost,
    points: (step) => first * 2 ** step,
    visit(step, replicate, visitor) {
      const [start, end] = stepRange(first, step);
      sequence.seek(mix(seed, replicate), start);
      for (let index = start; index < end; index++) {
        sequence.next(normals);
        const logWeight = widen(normals, spread);
        factors.fill(normals, residuals);
        visitor(residuals, logWeight);
      }
    },
  };
}
