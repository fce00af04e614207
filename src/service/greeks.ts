// Greeks by name, in the units of the price.
import type { Sides } from "../engines/bounds.js";
import type { Asset } from "../market/asset.js";
import type { ResolvedTrade } from "../model/resolve.js";
import type { Bucket, Greeks, Warning } from "../schema/responses.js";
import { type Asked, wantsGreek } from "./asked.js";
import type { Outcome } from "./engine.js";
import { finite } from "./finite.js";
import { riskOf } from "./option-risk.js";
import { type ByPillar, bucketsOf, deltasOf, parallel, type Risk, vegasOf } from "./risk.js";

export function namedGreeks(risk: Risk, asked: Asked, scale: number): Greeks {
  const { assets } = risk;
  const [deltas, vegas] = [deltasOf(risk), vegasOf(risk)];
  const scaled = (value: number): number => finite(scale * value, "A Greek");
  /** An entry for each asset of the trade, but for the one at `except`. */
  const byAsset = <T>(entry: (a: number) => T, except?: number): Record<string, T> => {
    const result: Record<string, T> = {};
    for (let a = 0; a < assets.length; a++) if (a !== except) result[assets[a].name] = entry(a);
    return result;
  };
  const row = (matrix: number[], a: number, except?: number): Record<string, number> =>
    byAsset((d) => scaled(matrix[a * assets.length + d]), except);
  const buckets = (byPillar: ByPillar, datesOf: (asset: Asset) => Bucket["date"][]): Record<string, Bucket[]> => {
    const result: Record<string, Bucket[]> = {};
    for (const asset of assets) {
      const own = bucketsOf(asset, byPillar, () => datesOf(asset));
      for (const bucket of own) bucket.value = scaled(bucket.value);
      if (own.length > 0) result[asset.name] = own;
    }
    return result;
  };

  const greeks: Greeks = {};
  if (wantsGreek(asked, "delta")) greeks.delta = byAsset((a) => scaled(parallel(assets[a], deltas)));
  if (wantsGreek(asked, "gamma")) greeks.gamma = byAsset((a) => row(risk.gamma, a));
  if (wantsGreek(asked, "vega")) greeks.vega = byAsset((a) => scaled(parallel(assets[a], vegas)));
  if (wantsGreek(asked, "correlation"))
    greeks.correlation = assets.length > 1 ? byAsset((a) => row(risk.correlation, a, a)) : {};
  if (wantsGreek(asked, "rho")) greeks.rho = scaled(risk.rho);
  if (wantsGreek(asked, "theta")) greeks.theta = scaled(risk.theta);
  if (wantsGreek(asked, "strike")) greeks.strike = scaled(risk.strike);
  if (wantsGreek(asked, "buckets"))
    greeks.buckets = {
      delta: buckets(deltas, ({ level }) => (level.spot ? [] : level.curve.dates)),
      vega: buckets(vegas, ({ surface, volatility }) => (surface ?? volatility.curve).dates),
    };
  return greeks;
}

export function greeksOf(
  trade: ResolvedTrade,
  sides: Sides,
  outcome: Outcome,
  asked: Asked,
  warnings: Warning[],
): Greeks {
  return namedGreeks(riskOf(trade, sides, outcome, asked, warnings), asked, trade.quantity * trade.discount);
}
