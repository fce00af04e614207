// One option's derivatives, from an engine's outcome, and as Greeks by name.

import { isAtCorner, type Sides } from "../engines/bounds.js";
import type { Asset } from "../market/asset.js";
import type { Vector } from "../math/vector.js";
import { levelMoves, movesAmountsAlone, type QuoteSensitivities, quoteSensitivities } from "../model/chain-rule.js";
import type { ResolvedTrade } from "../model/resolve.js";
import type { Notice } from "../schema/notice.js";
import { finite, show } from "../schema/problem.js";
import type { Bucket, GreekName, Greeks } from "../schema/responses.js";
import type { Outcome } from "./engine.js";
import { gammaByBumps } from "./gamma.js";
import {
  type ByPillar,
  bucketsOf,
  deltasOf,
  type GreeksWanted,
  parallel,
  type Risk,
  vegasOf,
  wantsGreek,
} from "./risk.js";

export function namedGreeks(risk: Risk, wanted: GreeksWanted, scale: number): Greeks {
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
  if (wantsGreek(wanted, "delta")) greeks.delta = byAsset((a) => scaled(parallel(assets[a], deltas)));
  if (wantsGreek(wanted, "gamma")) greeks.gamma = byAsset((a) => row(risk.gamma, a));
  if (wantsGreek(wanted, "vega")) greeks.vega = byAsset((a) => scaled(parallel(assets[a], vegas)));
  if (wantsGreek(wanted, "correlation"))
    greeks.correlation = assets.length > 1 ? byAsset((a) => row(risk.correlation, a, a)) : {};
  if (wantsGreek(wanted, "rho")) greeks.rho = scaled(risk.rho);
  if (wantsGreek(wanted, "theta")) greeks.theta = scaled(risk.theta);
  if (wantsGreek(wanted, "strike")) greeks.strike = scaled(risk.strike);
  if (wantsGreek(wanted, "buckets"))
    greeks.buckets = {
      delta: buckets(deltas, ({ forwards }) => (forwards.spot ? [] : forwards.curve.dates)),
      vega: buckets(vegas, ({ surface, volatility }) => (surface ?? volatility.curve).dates),
    };
  return greeks;
}

export function greeksOf(
  trade: ResolvedTrade,
  sides: Sides,
  outcome: Outcome,
  wanted: GreeksWanted,
  warnings: Notice[],
): Greeks {
  return namedGreeks(riskOf(trade, sides, outcome, wanted, warnings), wanted, trade.quantity * trade.discount);
}

/** The Greeks that need no derivative by a covariance, unless a smile ties that to the amounts. */
const FROM_AMOUNTS: GreekName[] = ["delta", "rho", "strike"];
/** The `roughness` that calls for a warning. */
const ROUGH = 0.02;

function byPair(size: number, entry: (a: number, d: number) => number): number[] {
  const matrix = new Array<number>(size * size);
  for (let a = 0; a < size; a++) for (let d = 0; d < size; d++) matrix[a * size + d] = entry(a, d);
  return matrix;
}

function correlationRisk({ payoff, model }: ResolvedTrade, own: QuoteSensitivities): number[] {
  const moving = model.correlation.assets;
  const places = payoff.assets.map((asset) => moving.indexOf(asset));
  const matrix = own.correlation();
  return byPair(places.length, (first, second) => {
    const [a, d] = [places[first], places[second]];
    return a < 0 || d < 0 ? 0 : matrix[a * moving.length + d] + matrix[d * moving.length + a];
  });
}

function warnOfRisk(own: QuoteSensitivities, roughness: number, atCorner: boolean, warnings: Notice[]): void {
  if (roughness > ROUGH) {
    const words = `Integration had too few points: gamma, vega, correlation and theta may be off by ${Math.round(100 * roughness)}% of their largest parts. A higher method.level gives more points.`;
    warnings.push({ code: "greeks-imprecise", subject: "points", words });
  }
  if (atCorner) {
    const words =
      "The option is exactly at the money with no variance. Delta, vega and strike are one-sided; gamma and correlation have no finite value, and are given as 0.";
    warnings.push({ code: "greeks-at-corner", subject: "strike", words });
  }
  for (const [{ asset }, { unbounded }] of own.volatilities) {
    if (!unbounded) continue;
    const words = `The total variance of ${show(asset.name)} stands still between two pillars, so its vega and theta have no finite value. They are given as for a rise of 0.0001 in volatility.`;
    warnings.push({ code: "greeks-at-corner", subject: asset.name, words });
  }
}

/** For one undiscounted option. A swap's payoff has no corner, so it passes `atCorner` as false. */
export function riskOf(
  trade: ResolvedTrade,
  sides: Sides,
  outcome: Outcome,
  wanted: GreeksWanted,
  warnings: Notice[],
  atCorner: boolean = isAtCorner(trade.sum, sides),
): Risk {
  const { assets } = trade.payoff;
  const { valuation } = outcome;
  const levelsOnly = Array.isArray(wanted) && wanted.every((name) => FROM_AMOUNTS.includes(name));
  const moves = wantsGreek(wanted, "gamma") && movesAmountsAlone(trade) ? levelMoves(trade) : undefined;
  const bar = valuation.sensitivities(moves, levelsOnly && !trade.fit);
  const own = quoteSensitivities(trade, valuation.value, bar, { atCorner, levelsOnly });
  let roughness = bar.roughness ?? 0;
  let gamma: number[] = [];
  if (wantsGreek(wanted, "gamma")) {
    const bumped = bar.curvature ? undefined : gammaByBumps(trade, sides, outcome, bar);
    const curvature = (bumped?.curvature ?? bar.curvature) as Vector;
    roughness = Math.max(roughness, bumped?.roughness ?? 0);
    const size = assets.length;
    const convexity = (a: number): number => (moves && own.levels.get(assets[a])?.convexity) ?? 0;
    gamma = byPair(
      size,
      (a, d) => (curvature[a * size + d] + curvature[d * size + a]) / 2 + (a === d ? convexity(a) : 0),
    );
  }
  const correlation = wantsGreek(wanted, "correlation") ? correlationRisk(trade, own) : [];
  warnOfRisk(own, roughness, atCorner, warnings);
  const { levels, volatilities, rho, theta, strike } = own;
  return { assets, levels, volatilities, gamma, correlation, rho, theta, strike };
}
