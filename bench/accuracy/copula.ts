// The smile rule's reference: each observation has the distribution that its own smile implies, and a Gaussian copula with
// the at-the-money model's correlations joins them. It shares no smile code with the pricer.
import type { LognormalSum } from "../../src/engines/sum.js";
import { eigenpairs } from "../../src/math/linear-algebra.js";
import { normalCdf, normalDensity, normalQuantile } from "../../src/math/normal.js";
import { sobolNormals } from "../../src/math/sobol.js";
import { countUpTo, dot, type Vector } from "../../src/math/vector.js";

/** The SSVI smile of Gatheral and Jacquier (2014) with φ = η / √θ. It has no arbitrage while η² (1 + |ρ|) ≤ 4. */
export interface Ssvi {
  rho: number;
  eta: number;
}

/** The volatility x deviations from the forward, over that at the money. */
export function ssviRatio({ rho, eta }: Ssvi, x: number): number {
  return Math.sqrt((1 + rho * eta * x + Math.sqrt((eta * x + rho) ** 2 + 1 - rho * rho)) / 2);
}

const REPLICATES = 8;
const POINTS = 2 ** 14;

/** From a standard normal to the price over its forward, by inverting the put's slope in the strike. */
function marginal(smile: Ssvi, deviation: number): (z: number) => number {
  const zs: number[] = [];
  const ks: number[] = [];
  for (let x = -40; x <= 40; x += 0.02) {
    const own = deviation * ssviRatio(smile, x);
    const slope = (ssviRatio(smile, x + 1e-5) - ssviRatio(smile, x - 1e-5)) / 2e-5;
    const d2 = (-x * deviation) / own - own / 2;
    const below = normalCdf(-d2) + normalDensity(d2) * slope;
    if (below < 1e-10 || below > 1 - 1e-10) continue;
    const z = normalQuantile(below);
    if (z <= zs[zs.length - 1]) throw new Error("The smile has an arbitrage");
    zs.push(z);
    ks.push(x * deviation);
  }
  return (z) => {
    const j = Math.min(Math.max(countUpTo(zs, z), 1), zs.length - 1);
    return Math.exp(ks[j - 1] + ((ks[j] - ks[j - 1]) * (z - zs[j - 1])) / (zs[j] - zs[j - 1]));
  };
}

/** Each term's loadings on independent normals, scaled to a variance of 1. */
function unitLoadings({ covariance, columns, width }: LognormalSum, deviations: number[]): Vector[] {
  const size = deviations.length;
  const correlation = new Float64Array(size * size).map((_, at) => {
    const [i, j] = [Math.floor(at / size), at % size].sort((a, b) => a - b);
    return covariance[(i + 1) * width + columns[j + 1]] / deviations[i] / deviations[j];
  });
  const pairs = eigenpairs(correlation, size).filter(({ value }) => value > 1e-12);
  return deviations.map((_, i) => Float64Array.from(pairs, ({ value, vector }) => vector[i] * Math.sqrt(value)));
}

/**
 * For each strike, what the smiles add to an undiscounted call on the sum, which must have no constant, and its standard
 * error. The lognormal sum on the same scrambled Sobol points is the control, and each sum is centred on its known mean.
 */
export function smilePremiums(
  sum: LognormalSum,
  smiles: Ssvi[],
  strikes: number[],
): { value: number; error: number }[] {
  const amounts = Array.from(sum.amounts).slice(1);
  const mean = amounts.reduce((total, amount) => total + amount);
  const deviations = amounts.map((_, i) => Math.sqrt(sum.covariance[(i + 1) * sum.width + sum.columns[i + 1]]));
  const marginals = deviations.map((deviation, i) => marginal(smiles[sum.columns[i + 1]], deviation));
  const loadings = unitLoadings(sum, deviations);
  const normals = new Float64Array(loadings[0].length);
  const average = (values: ArrayLike<number> & Iterable<number>): number =>
    [...values].reduce((a, b) => a + b) / values.length;
  const calls = (sums: Vector): number[] => {
    const offset = mean - average(sums);
    return strikes.map((strike) => average(sums.map((x) => Math.max(x + offset - strike, 0))));
  };
  const runs = Array.from({ length: REPLICATES }, (_, seed) => {
    const draw = sobolNormals(normals.length, seed, 0);
    const [smiled, plain] = [new Float64Array(POINTS), new Float64Array(POINTS)];
    for (let point = 0; point < POINTS; point++) {
      draw(normals);
      for (const [i, amount] of amounts.entries()) {
        const z = dot(loadings[i], normals);
        smiled[point] += amount * marginals[i](z);
        plain[point] += amount * Math.exp(deviations[i] * (z - deviations[i] / 2));
      }
    }
    const control = calls(plain);
    return calls(smiled).map((call, k) => call - control[k]);
  });
  return strikes.map((_, k) => {
    const value = average(runs.map((run) => run[k]));
    return { value, error: Math.sqrt(average(runs.map((run) => (run[k] - value) ** 2)) / (REPLICATES - 1)) };
  });
}
