import { addOuterProduct } from "../engines/table.js";
import { emptySensitivities, type MotionSensitivities } from "../market/correlation/covariance.js";
import { INVERSE_SQRT_2PI } from "../math/normal.js";
import { type Vector, vector } from "../math/vector.js";
import { accrueTable, type Model } from "./model.js";

/**
 * A value pinned at zero rises with any one asset's volatility as an at-the-money option does: by φ(0) times the standard
 * deviation of that asset's terms at unit volatility. Each step of each source gets its share of that.
 */
export function cornerSensitivities(
  { sources, motion, parts, termOf, base }: Model,
  amounts: Vector,
): MotionSensitivities {
  const size = sources.length;
  const unit = {
    volatilities: motion.volatilities.map((one) => ({
      ...one,
      steps: { ends: one.steps.ends, values: one.steps.values.map(() => one.scale) },
    })),
    correlation: motion.correlation.map((rho, at) =>
      sources[Math.floor(at / size)].asset === sources[at % size].asset ? rho : 0,
    ),
  };
  const partAmounts = termOf ? Float64Array.from(termOf, (i) => amounts[i]) : amounts;
  const tableBar = vector(base.length);
  addOuterProduct(parts, tableBar, 1, partAmounts, partAmounts);
  const bar = emptySensitivities(unit);
  accrueTable(unit, parts, tableBar, bar);

  // Half the derivative of an asset's variance by each σ. Times those σ, they add up to the variance.
  const halves = bar.variances.map((steps, s) =>
    steps.map((variance, k) => variance * unit.volatilities[s].scale + bar.volatilities[s][k] / 2),
  );
  const varianceOf = (s: number): number =>
    halves[s].reduce((total, half) => total + half * unit.volatilities[s].scale, 0);
  return {
    ...emptySensitivities(motion),
    volatilities: halves.map((steps, s) => {
      const variance = sources.reduce(
        (total, { asset }, r) => total + (asset === sources[s].asset ? varianceOf(r) : 0),
        0,
      );
      return steps.map((half) => (variance > 0 ? (INVERSE_SQRT_2PI * half) / Math.sqrt(variance) : 0));
    }),
  };
}
