// At high variance a term's mean lies in a tail that plain points never reach, and with many such terms no one Gaussian
// covers them all. Drawing from each group's own measure in turn, and dividing by the mixture's density, does.

import { mix, SobolNormals } from "../../../math/sobol.js";
import { tabulatedExp } from "../../../math/tabulated.js";
import { dot, type Vector } from "../../../math/vector.js";
import { heartbeat } from "../../heartbeat.js";
import type { LognormalSum } from "../../sum.js";
import { multiply } from "../../table.js";
import { legsOf } from "../blocks.js";
import type { Factors } from "../factors.js";
import { REPLICATES, type Rule } from "./rule.js";
import { powerOfTwo, stepRange } from "./sampling.js";

/** One Gaussian of the mixture: the measure under which the geometric mean of a group of terms is the numeraire. */
interface Component {
  terms: number[];
  /** By place in `terms`; they add up to 1. */
  weights: number[];
  /** How far each term's residual moves under this measure. */
  shift: Vector;
  /** Added to the weighted mean of the terms' residuals, it gives the log of this Gaussian's density over the plain one. */
  offset: number;
}

/** Groups are cut into stretches of time until there are about this many. More measured worse. */
const GROUPS = 6;

/** The constant alone, then each column's terms of each sign. */
function groupsOf(sum: LognormalSum): number[][] {
  const groups = legsOf(sum);
  const stretches = Math.max(1, Math.floor(GROUPS / groups.length));
  const cut = (terms: number[]): number[][] => {
    const length = Math.ceil(terms.length / stretches);
    return Array.from({ length: Math.ceil(terms.length / length) }, (_, k) =>
      terms.slice(k * length, (k + 1) * length),
    );
  };
  return [[0], ...groups.flatMap(cut)];
}

function componentOf(sum: LognormalSum, terms: number[], beta: Vector, variances: Vector): Component {
  heartbeat();
  const size = terms.reduce((total, i) => total + Math.abs(sum.amounts[i]), 0);
  const weights = terms.map((i) => (size > 0 ? Math.abs(sum.amounts[i]) / size : 1 / terms.length));
  const spread = new Float64Array(beta.length);
  for (const [k, i] of terms.entries()) spread[i] = weights[k];
  const along = dot(spread, beta);
  const shift = multiply(sum, sum.covariance, spread).map((covariance, i) => covariance - along * beta[i]);
  return { terms, weights, shift, offset: (dot(spread, variances) - dot(spread, shift)) / 2 };
}

/** Every component has the same share of the points, so that no point changes hands when an input is bumped. */
export function mixtureRule(sum: LognormalSum, factors: Factors, points: number, seed: number): Rule {
  const { beta, variances } = factors;
  const mixture = groupsOf(sum).map((terms) => componentOf(sum, terms, beta, variances));
  const sequence = new SobolNormals(factors.count);
  const normals = new Float64Array(factors.count);
  const residuals = new Float64Array(variances.length);
  const logs = new Float64Array(mixture.length);
  const first = powerOfTwo(points / mixture.length);

  const logDensity = (): number => {
    let top = -Infinity;
    for (let k = 0; k < mixture.length; k++) {
      const { terms, weights, offset } = mixture[k];
      let log = offset;
      for (let j = 0; j < terms.length; j++) log += weights[j] * residuals[terms[j]];
      logs[k] = log;
      if (log > top) top = log;
    }
    let total = 0;
    for (let k = 0; k < mixture.length; k++) total += tabulatedExp(logs[k] - top);
    return top + Math.log(total);
  };

  return {
    nested: true,
    replicates: REPLICATES,
    cost: () => factors.cost + 30 * mixture.length + 8 * residuals.length,
    points: (step) => first * mixture.length * 2 ** step,
    visit(step, replicate, visitor) {
      const [start, end] = stepRange(first, step);
      for (const [k, { shift }] of mixture.entries()) {
        sequence.seek(mix(mix(seed, replicate), k), start);
        for (let index = start; index < end; index++) {
          sequence.next(normals);
          factors.fill(normals, residuals);
          for (let i = 1; i < residuals.length; i++) residuals[i] += shift[i];
          visitor(residuals, -logDensity());
        }
      }
    },
  };
}
