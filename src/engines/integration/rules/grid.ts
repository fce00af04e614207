import { power } from "../../../math/exponential.js";
import { mix, toUnit } from "../../../math/sobol.js";
import { vector } from "../../../math/vector.js";
import type { Factors } from "../factors.js";
import { REPLICATES, type Rule } from "./rule.js";

export const MOST_GRID_FACTORS = 4;

/** Points farther than this from every term's centre are left out. They hold under 1e-9 of the weight. */
const RADIUS = 7.1;

/** The spacing at level 0, by number of factors. A spacing of 1 integrates a smooth function to 1e-8. */
const FIRST_SPACING = [1, 1 / 8, 0.8, 1.2, 1.4];

/**
 * The trapezoid rule on a randomly shifted grid. Like Gauss-Hermite it converges exponentially on a smooth integrand;
 * unlike it, it reaches each term's own tail at high variance, and its shifts measure the error when there is a kink.
 */
export function gridRule(factors: Factors, seed: number): Rule {
  const { count, loadings, variances } = factors;
  const from = loadings.map((factor) => Math.min(...factor) - RADIUS);
  const to = loadings.map((factor) => Math.max(...factor) + RADIUS);
  const normals = vector(count);
  const residuals = vector(variances.length);
  const first = from.reduce((points, start, k) => (points * 0.75 * (to[k] - start)) / FIRST_SPACING[count], 1);
  return {
    nested: false,
    replicates: REPLICATES,
    cost: () => factors.cost,
    points: (level) => first * 2 ** level,
    visit(level, replicate, visitor) {
      const spacing = FIRST_SPACING[count] * power(2, -level / count);
      const walk = (k: number, logWeight: number): void => {
        if (k < count) {
          const shift = toUnit(mix(mix(mix(seed, level), replicate), k));
          for (let j = Math.floor(from[k] / spacing); (j + shift) * spacing <= to[k]; j++) {
            normals[k] = (j + shift) * spacing;
            walk(k + 1, logWeight - 0.5 * normals[k] * normals[k]);
          }
          return;
        }
        factors.fill(normals, residuals);
        let top = 0;
        for (let i = 1; i < residuals.length; i++) if (residuals[i] > top) top = residuals[i];
        if (top + logWeight > -0.5 * RADIUS * RADIUS) visitor(residuals, logWeight);
      };
      walk(0, 0);
    },
  };
}
