// Greeks by name, in the units of the price.
import { isAtCorner, type Sides } from "../engines/bounds.js";
import type { Asset } from "../market/asset.js";
import type { Vector } from "../math/vector.js";
import { show } from "../schema/problem.js";
import type { PriceSettings } from "../schema/requests.js";
import type { Bucket, GreekName, Greeks, Warning } from "../schema/responses.js";
import { levelMoves, movesAmountsAlone, quoteSensitivities } from "../trade/chain-rule.js";
import type { ResolvedTrade } from "../trade/resolve.js";
import type { Outcome } from "./engine.js";
import { finite } from "./finite.js";
import { gammaByBumps } from "./gamma.js";
import { type ByPillar, bucketsOf, deltasOf, parallel, vegasOf } from "./risk.js";

type Asked = PriceSettings["greeks"];

/** The Greeks that need no derivative by a covariance, unless a smile ties that to the amounts. */
const FROM_AMOUNTS: GreekName[] = ["delta", "rho", "strike"];
/** The `roughness` that calls for a warning. */
const ROUGH = 0.02;

export function wantsAnyGreek(asked: Asked): boolean {
  return asked === true || (Array.isArray(asked) && asked.length > 0);
}

export function wantsGreek(asked: Asked, name: GreekName): boolean {
  return asked === true || (Array.isArray(asked) && asked.includes(name));
}

export function greeksOf(
  trade: ResolvedTrade,
  sides: Sides,
  outcome: Outcome,
  asked: Asked,
  warnings: Warning[],
): Greeks {
  const { assets } = trade.payoff;
  const { valuation } = outcome;
  const levelsOnly = Array.isArray(asked) && asked.every((name) => FROM_AMOUNTS.includes(name));
  const moves = wantsGreek(asked, "gamma") && movesAmountsAlone(trade) ? levelMoves(trade) : undefined;
  const bar = valuation.sensitivities(moves, levelsOnly && !trade.fit);
  const atCorner = isAtCorner(trade.sum, sides);
  const risk = quoteSensitivities(trade, valuation.value, bar, { atCorner, levelsOnly });
  const [deltas, vegas] = [deltasOf(risk), vegasOf(risk)];
  const scaled = (value: number): number => finite(trade.quantity * trade.discount * value, "A Greek");

  /** An entry for each asset of the trade, but for the one at `except`. */
  const byAsset = <T>(entry: (a: number) => T, except?: number): Record<string, T> => {
    const result: Record<string, T> = {};
    for (let a = 0; a < assets.length; a++) if (a !== except) result[assets[a].name] = entry(a);
    return result;
  };
  const greeks: Greeks = {};
  let roughness = bar.roughness ?? 0;
  if (wantsGreek(asked, "delta")) greeks.delta = byAsset((a) => scaled(parallel(assets[a], deltas)));
  if (wantsGreek(asked, "gamma")) {
    const bumped = bar.curvature ? undefined : gammaByBumps(trade, sides, outcome, bar);
    const curvature = (bumped?.curvature ?? bar.curvature) as Vector;
    roughness = Math.max(roughness, bumped?.roughness ?? 0);
    const size = assets.length;
    const convexity = (a: number): number => (moves && risk.levels.get(assets[a])?.convexity) ?? 0;
    const gamma = (a: number, d: number): number =>
      (curvature[a * size + d] + curvature[d * size + a]) / 2 + (a === d ? convexity(a) : 0);
    greeks.gamma = byAsset((a) => byAsset((d) => scaled(gamma(a, d))));
  }
  if (wantsGreek(asked, "vega")) greeks.vega = byAsset((a) => scaled(parallel(assets[a], vegas)));
  if (wantsGreek(asked, "correlation")) {
    const moving = trade.model.correlation.assets;
    const places = assets.map((asset) => moving.indexOf(asset));
    const matrix = risk.correlation();
    const pair = (a: number, d: number): number =>
      a < 0 || d < 0 ? 0 : scaled(matrix[a * moving.length + d] + matrix[d * moving.length + a]);
    greeks.correlation = assets.length > 1 ? byAsset((a) => byAsset((d) => pair(places[a], places[d]), a)) : {};
  }
  if (wantsGreek(asked, "rho")) greeks.rho = scaled(risk.rho);
  if (wantsGreek(asked, "theta")) greeks.theta = scaled(risk.theta);
  if (wantsGreek(asked, "strike")) greeks.strike = scaled(risk.strike);
  if (wantsGreek(asked, "buckets")) {
    const all = (byPillar: ByPillar, datesOf: (asset: Asset) => Bucket["date"][]): Record<string, Bucket[]> => {
      const result: Record<string, Bucket[]> = {};
      for (const asset of assets) {
        const buckets = bucketsOf(asset, byPillar, () => datesOf(asset));
        for (const bucket of buckets) bucket.value = scaled(bucket.value);
        if (buckets.length > 0) result[asset.name] = buckets;
      }
      return result;
    };
    greeks.buckets = {
      delta: all(deltas, ({ level }) => (level.spot ? [] : level.curve.dates)),
      vega: all(vegas, ({ surface, volatility }) => (surface ?? volatility.curve).dates),
    };
  }

  if (roughness > ROUGH) {
    const detail = `Integration had too few points: gamma, vega, correlation and theta may be off by ${Math.round(100 * roughness)}% of their largest parts. A higher method.level gives more points.`;
    warnings.push({ code: "greeks-imprecise", detail });
  }
  if (atCorner) {
    const detail =
      "The option is exactly at the money with no variance. Delta, vega and strike are one-sided; gamma and correlation have no finite value, and are given as 0.";
    warnings.push({ code: "greeks-at-corner", detail });
  }
  for (const [{ asset }, { unbounded }] of risk.volatilities) {
    if (!unbounded) continue;
    const detail = `The total variance of ${show(asset.name)} stands still between two pillars, so its vega and theta have no finite value. They are given as for a rise of 0.0001 in volatility.`;
    warnings.push({ code: "greeks-at-corner", detail });
  }
  return greeks;
}
