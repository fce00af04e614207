// Sobol points whose later factors are held still over runs of points. That spares most of their cost, and adds little
// noise: their first-order effect is a multiple of a control variate's error, whose mean over the leading factors is zero.
import { mix, SobolNormals } from "../../../math/sobol.js";
import { type Vector, vector } from "../../../math/vector.js";
import { type Factors, NORMAL_COST } from "../factors.js";
import { REPLICATES, type Rule } from "./rule.js";
import { type Spread, sobolRule, stepRange, widen } from "./sampling.js";

/** Longer runs, or fewer in a step, leave too few draws to reach the mean of a term of high variance. */
const LONGEST_RUN = 8;
const FEWEST_RUNS = 8;

interface Point {
  normals: Vector;
  residuals: Vector;
}

/** `addFactors` for two points, which halves the reading of loadings. They come in fours. */
function addFactorsToBoth(
  loadings: Vector[],
  { normals: y, residuals: one }: Point,
  { normals: z, residuals: other }: Point,
): void {
  for (let k = 0; k < loadings.length; k += 4) {
    const f0 = loadings[k];
    const f1 = loadings[k + 1];
    const f2 = loadings[k + 2];
    const f3 = loadings[k + 3];
    const y0 = y[k];
    const y1 = y[k + 1];
    const y2 = y[k + 2];
    const y3 = y[k + 3];
    const z0 = z[k];
    const z1 = z[k + 1];
    const z2 = z[k + 2];
    const z3 = z[k + 3];
    for (let i = 1, size = one.length; i < size; i++) {
      const a = f0[i];
      const b = f1[i];
      const c = f2[i];
      const d = f3[i];
      one[i] += a * y0 + b * y1 + (c * y2 + d * y3);
      other[i] += a * z0 + b * z1 + (c * z2 + d * z3);
    }
  }
}

/** As `sobolRule`, for an even `first`. The factors that the spread covers are drawn afresh at every point. */
export function stillFactorsRule(factors: Factors, spread: Spread, first: number, seed: number): Rule {
  const leading = spread.deviations.length;
  if (leading === factors.count) return sobolRule(factors, spread, first, seed);
  const terms = factors.variances.length;
  const loadings = factors.loadings.slice(0, leading);
  while (loadings.length % 4 > 0) loadings.push(vector(terms));
  const [sequence, heldSequence] = [new SobolNormals(leading), new SobolNormals(factors.count - leading)];
  const [one, other] = [0, 1].map(() => ({ normals: vector(leading + 3), residuals: vector(terms) }));
  const [heldNormals, held] = [vector(factors.count), vector(terms)];
  const drawn = heldNormals.subarray(leading);

  /** Leaves the leading factors to be added, and returns the logarithm of the point's weight. */
  const begin = ({ normals, residuals }: Point, startsRun: boolean): number => {
    if (startsRun) {
      heldSequence.next(drawn);
      factors.fill(heldNormals, held);
    }
    residuals.set(held);
    sequence.next(normals);
    return widen(normals, spread);
  };
  const runAt = (step: number): number => {
    const [start, end] = stepRange(first, step);
    return Math.min(Math.max((end - start) / FEWEST_RUNS, 1), LONGEST_RUN);
  };
  return {
    nested: true,
    replicates: REPLICATES,
    cost: (step) => leading * (NORMAL_COST + 0.7 * terms) + factors.cost / runAt(step),
    points: (step) => first * 2 ** step,
    visit(step, replicate, visitor) {
      const [start, end] = stepRange(first, step);
      const run = runAt(step);
      sequence.seek(mix(seed, replicate), start);
      heldSequence.seek(mix(mix(seed, replicate), -2 - step), 0);
      for (let index = start; index < end; index += 2) {
        const oneWeight = begin(one, index % run === 0);
        const otherWeight = begin(other, run === 1);
        addFactorsToBoth(loadings, one, other);
        visitor(one.residuals, oneWeight);
        visitor(other.residuals, otherWeight);
      }
    },
  };
}
