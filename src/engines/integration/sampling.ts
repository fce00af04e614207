import { mix, sobolNormals } from "../../math/sobol.js";
import type { Vector } from "../../math/vector.js";
import type { Factors } from "./factors.js";
import type { Rule } from "./rule.js";

/** Points in one replicate at level 0. Fewer would too often miss a small exercise region altogether. */
const FIRST_POINTS = 256;
const FEWEST_POINTS = 16;
/** A long or wide trade starts with fewer, so that level 0 takes about this many nanoseconds a replicate. */
const FIRST_COST = 2e7;
/** Only the leading factors are widened. */
const MOST_WIDENED = 32;

/** The points that one replicate should have at level 0. */
export function firstPoints({ cost, variances }: Factors, sparse: boolean): number {
  const affordable = Math.max(FEWEST_POINTS, FIRST_COST / (cost + 100 * variances.length));
  return sparse ? FEWEST_POINTS : Math.min(FIRST_POINTS, affordable);
}

/** Sobol points are evenly spread in powers of two. */
export function powerOfTwo(points: number): number {
  return 2 ** Math.max(0, Math.ceil(Math.log2(points)));
}

/** The range of a sequence's points that a level adds. */
export function levelRange(first: number, level: number): [number, number] {
  const end = first * 2 ** level;
  return [level === 0 ? 0 : end / 2, end];
}

/**
 * A standard deviation for each leading factor, wide enough to reach the tail of the term that loads on it most. Drawing
 * from the wider Gaussian makes the integrand fade towards the faces of the unit cube, where Sobol points do best.
 */
export function widening(factors: Factors): Vector {
  const normals = new Float64Array(factors.count);
  const loadings = new Float64Array(factors.variances.length);
  return Float64Array.from({ length: Math.min(factors.count, MOST_WIDENED) }, (_, k) => {
    factors.fill(normals.fill(0).fill(1, k, k + 1), loadings);
    return Math.sqrt(1 + loadings.reduce((most, x) => Math.max(most, x * x), 0));
  });
}

/** How many widened points are worth one plain point, for an integrand that is constant. */
export function wideningWaste(deviations: Vector): number {
  return deviations.reduce((waste, s) => (waste * s * s) / Math.sqrt(2 * s * s - 1), 1);
}

/** Scrambled Sobol points from a widened Gaussian. */
export function sobolRule(factors: Factors, deviations: Vector, points: number, seed: number): Rule {
  const { variances } = factors;
  const normals = new Float64Array(factors.count);
  const residuals = new Float64Array(variances.length);
  const first = powerOfTwo(points);
  return {
    nested: true,
    points: first,
    visit(level, replicate, visitor) {
      const [start, end] = levelRange(first, level);
      const draw = sobolNormals(factors.count, mix(seed, replicate), start);
      for (let index = start; index < end; index++) {
        draw(normals);
        let logWeight = 0;
        for (let k = 0; k < deviations.length; k++) {
          const wide = normals[k] * deviations[k];
          logWeight += 0.5 * (normals[k] * normals[k] - wide * wide);
          normals[k] = wide;
        }
        factors.fill(normals, residuals);
        for (let i = 1; i < residuals.length; i++) residuals[i] -= variances[i] / 2;
        visitor(residuals, logWeight);
      }
    },
  };
}
