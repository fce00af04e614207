// The reverse of resolve.ts: from derivatives in the sum's terms to derivatives by the market's quotes. Both engines share it.
import { type DiffusionSensitivities, reverseCovarianceTable } from "../engines/diffusion.js";
import type { LevelMoves, LognormalSum, Sensitivities } from "../engines/sum.js";
import { addOuterProduct } from "../engines/table.js";
import { accrualDecay } from "../market/curve.js";
import { forwardAt, type LevelSensitivities, logSlopeAt, reverseForward } from "../market/level.js";
import { reverseVolatility, type VolatilitySensitivities } from "../market/volatility.js";
import { INVERSE_SQRT_2PI } from "../math/normal.js";
import { type Vector, vector } from "../math/vector.js";
import type { ResolvedTrade } from "./resolve.js";

/** Derivatives of one option's price, over its discount factor. Lists follow the trade's exposures. */
export interface QuoteSensitivities {
  /** Absent for an asset that is fully fixed. */
  levels: (LevelSensitivities | undefined)[];
  /** For the assets with observations to come. */
  volatilities: VolatilitySensitivities[];
  /** Those assets by those assets. A pair's sensitivity is the sum of its two entries. */
  correlation: Vector;
  rho: number;
  theta: number;
  strike: number;
}

export function levelMoves({ sum, contract: { exposures }, market }: ResolvedTrade): LevelMoves {
  const terms = vector(sum.amounts.length);
  for (let i = 1; i < terms.length; i++)
    terms[i] = sum.amounts[i] * logSlopeAt(exposures[sum.columns[i]].asset.level, sum.times[i]);
  const constant = Float64Array.from(exposures, ({ asset, today }) =>
    today ? today * forwardAt(asset.level, market.rate, 0) * logSlopeAt(asset.level, 0) : 0,
  );
  return { terms, owners: sum.columns, constant };
}

/**
 * A value pinned at zero rises with any one volatility as an at-the-money option does: by φ(0) times the standard
 * deviation of that asset's terms at unit volatility.
 */
function pinnedSensitivities(sum: LognormalSum): DiffusionSensitivities {
  const tableBar = vector(sum.covariance.length);
  addOuterProduct(sum, tableBar, 1, sum.amounts, sum.amounts);
  const { variances } = reverseCovarianceTable(sum, sum.diffusion, tableBar);
  return {
    variances: variances.map((steps) => steps.map(() => 0)),
    volatilities: variances.map((steps) => {
      const deviation = Math.sqrt(steps.reduce((total, variance) => total + variance, 0));
      return steps.map((variance) => (deviation > 0 ? (INVERSE_SQRT_2PI * variance) / deviation : 0));
    }),
    correlation: vector(sum.width ** 2),
    ageing: 0,
  };
}

/** `value` is the undiscounted value that `bar` belongs to. */
export function quoteSensitivities(
  { sum, contract, market }: ResolvedTrade,
  value: number,
  bar: Sensitivities,
  pinned: boolean,
): QuoteSensitivities {
  const { exposures, payment } = contract;
  const levels = exposures.map(({ asset, live, today }) => {
    if (!live && today === undefined) return undefined;
    const { level } = asset;
    const levelBar = { deltas: level.spot ? [0] : level.curve.values.map(() => 0), convexity: 0, rho: 0, theta: 0 };
    if (today)
      reverseForward(level, market.rate, 0, bar.amounts[0] * today * forwardAt(level, market.rate, 0), levelBar);
    return levelBar;
  });
  for (let i = 1; i < sum.amounts.length; i++) {
    const a = sum.columns[i];
    reverseForward(
      exposures[a].asset.level,
      market.rate,
      sum.times[i],
      bar.amounts[i] * sum.amounts[i],
      levels[a] as LevelSensitivities,
    );
  }

  const diffusionBar = pinned ? pinnedSensitivities(sum) : reverseCovarianceTable(sum, sum.diffusion, bar.covariance);
  const volatilities = diffusionBar.volatilities.map((stepsBar, a) =>
    reverseVolatility(exposures[a].asset.volatility, diffusionBar.variances[a], stepsBar),
  );

  let rho = -payment * value;
  let theta = accrualDecay(market.rate, payment) * value + diffusionBar.ageing;
  for (const level of levels) {
    rho += level?.rho ?? 0;
    theta += level?.theta ?? 0;
  }
  if (!pinned) for (const volatility of volatilities) theta += volatility.theta;
  return { levels, volatilities, correlation: diffusionBar.correlation, rho, theta, strike: -bar.amounts[0] };
}
