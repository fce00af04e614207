// Scrambled Sobol points, drawn plainly or from a mixture of shifted Gaussians.
import { exp } from "../../math/exponential.js";
import { mix, sobolNormals } from "../../math/sobol.js";
import { dot, type Vector } from "../../math/vector.js";
import type { LognormalSum } from "../sum.js";
import { multiply } from "../table.js";
import type { Direction } from "./direction.js";
import type { Factors } from "./factors.js";
import type { Rule } from "./rule.js";

/** One Gaussian of the mixture: the measure under which a group of terms is the numeraire. */
export interface Component {
  terms: number[];
  /** By place in `terms`; they add up to 1. */
  weights: number[];
  /** How far each term's residual moves under this measure. */
  shift: Vector;
  logShare: number;
  /** Added to the weighted mean of the terms' residuals, it gives the log of this Gaussian's density over the plain one. */
  offset: number;
}

/** Points in one replicate at level 0. Fewer would too often miss a small exercise region altogether. */
const FIRST_POINTS = 256;
/** A long or wide trade starts with fewer, so that level 0 takes about this many nanoseconds a replicate. */
const FIRST_COST = 2e7;

/** The constant alone, then each asset's terms of each sign, cut into stretches of time if there are few such groups. */
function groupsOf({ assets, width }: LognormalSum, shares: Vector): number[][] {
  const sides: number[][] = Array.from({ length: 2 * width }, () => []);
  for (let i = 1; i < shares.length; i++) sides[2 * assets[i] + Number(shares[i] * shares[1] < 0)].push(i);
  const groups = sides.filter((terms) => terms.length > 0);
  const stretches = Math.max(
    1,
    Math.min(Number(process.env.ST ?? 4), Math.floor(Number(process.env.GR ?? 12) / groups.length)),
  );
  const cut = (terms: number[]): number[][] => {
    const length = Math.ceil(terms.length / stretches);
    return Array.from({ length: Math.ceil(terms.length / length) }, (_, k) =>
      terms.slice(k * length, (k + 1) * length),
    );
  };
  return [[0], ...groups.flatMap(cut)];
}

/**
 * At high variance a term's mean lies in a tail that plain points never reach. Drawing from each group's own measure
 * in turn, and dividing by the mixture's density, bounds the integrand.
 */
export function mixtureOf(sum: LognormalSum, shares: Vector, { beta }: Direction, { variances }: Factors): Component[] {
  const groups = groupsOf(sum, shares);
  return groups.map((terms) => {
    const size = terms.reduce((total, i) => total + Math.abs(shares[i]), 0);
    const weights = terms.map((i) => (size > 0 ? Math.abs(shares[i]) / size : 1 / terms.length));
    const spread = new Float64Array(shares.length);
    for (const [k, i] of terms.entries()) spread[i] = weights[k];
    const along = dot(spread, beta);
    const shift = multiply(sum, sum.covariance, spread).map((covariance, i) => covariance - along * beta[i]);
    // The floor keeps the probability of exercise bounded even for a term of no size, such as a strike of zero.
    const logShare = Math.log(size + 0.02 / groups.length);
    return { terms, weights, shift, logShare, offset: (dot(spread, variances) - dot(spread, shift)) / 2 };
  });
}

/** The plain Gaussian, as a mixture of one. */
export function plainMeasure(terms: number): Component[] {
  return [{ terms: [], weights: [], shift: new Float64Array(terms), logShare: 0, offset: 0 }];
}

/** Every component gets the same number of points whatever its share, so no point changes hands when an input is bumped. */
export function sobolRule(factors: Factors, mixture: Component[], seed: number): Rule {
  const { variances } = factors;
  const normals = new Float64Array(factors.count);
  const residuals = new Float64Array(variances.length);
  const logs = new Float64Array(mixture.length);
  const affordable = Math.min(FIRST_POINTS, Math.max(16, FIRST_COST / (factors.cost + 100 * variances.length)));
  const first = 2 ** Math.max(0, Math.ceil(Math.log2(affordable / mixture.length)));

  const logDensity = (): number => {
    let top = -Infinity;
    for (let k = 0; k < mixture.length; k++) {
      const { terms, weights, logShare, offset } = mixture[k];
      let log = logShare + offset;
      for (let j = 0; j < terms.length; j++) log += weights[j] * residuals[terms[j]];
      logs[k] = log;
      if (log > top) top = log;
    }
    let total = 0;
    for (let k = 0; k < mixture.length; k++) total += exp(logs[k] - top);
    return top + Math.log(total);
  };

  return {
    nested: true,
    points: first * mixture.length,
    visit(level, replicate, visitor) {
      const end = first * 2 ** level;
      const start = level === 0 ? 0 : end / 2;
      for (const [k, { shift, logShare }] of mixture.entries()) {
        const draw = sobolNormals(factors.count, mix(mix(seed, replicate), k), start);
        for (let index = start; index < end; index++) {
          draw(normals);
          factors.fill(normals, residuals);
          for (let i = 1; i < residuals.length; i++) residuals[i] += shift[i] - variances[i] / 2;
          visitor(residuals, logShare - logDensity());
        }
      }
    },
  };
}
