// Greeks by name, in the units of the price.
import { isPinned, type Sides } from "../engines/bounds.js";
import type { Valuation } from "../engines/sum.js";
import type { Curve } from "../market/curve.js";
import { show } from "../schema/problem.js";
import type { PriceSettings } from "../schema/requests.js";
import type { GreekName, Greeks, Warning } from "../schema/responses.js";
import { levelMoves, quoteSensitivities } from "../trade/chain-rule.js";
import type { ResolvedTrade } from "../trade/resolve.js";
import { finite } from "./finite.js";

type Asked = PriceSettings["greeks"];
type Buckets = NonNullable<Greeks["buckets"]>;

/** The Greeks that need no derivative by a covariance. */
const FROM_AMOUNTS: GreekName[] = ["delta", "rho", "strike"];
/** The `roughness` that calls for a warning. */
const ROUGH = 0.02;

export function wantsAnyGreek(asked: Asked): boolean {
  return asked === true || (Array.isArray(asked) && asked.length > 0);
}

export function wantsGreek(asked: Asked, name: GreekName): boolean {
  return asked === true || (Array.isArray(asked) && asked.includes(name));
}

function total(values: number[] | undefined): number {
  return values?.reduce((sum, value) => sum + value, 0) ?? 0;
}

export function greeksOf(
  trade: ResolvedTrade,
  sides: Sides,
  valuation: Valuation,
  asked: Asked,
  warnings: Warning[],
): Greeks {
  const { exposures } = trade.contract;
  const { width } = trade.sum;
  const amountsOnly = Array.isArray(asked) && asked.every((name) => FROM_AMOUNTS.includes(name));
  const bar = valuation.sensitivities(wantsGreek(asked, "gamma") ? levelMoves(trade) : undefined, amountsOnly);
  const pinned = isPinned(trade.sum, sides);
  const risk = quoteSensitivities(trade, valuation.value, bar, pinned);
  const scaled = (value: number): number => finite(trade.quantity * trade.discount * value, "A Greek");

  /** An entry for each asset of the trade, but for the one at `except`. */
  const byAsset = <T>(entry: (a: number) => T, except?: number): Record<string, T> => {
    const result: Record<string, T> = {};
    for (let a = 0; a < exposures.length; a++) if (a !== except) result[exposures[a].asset.name] = entry(a);
    return result;
  };
  const greeks: Greeks = {};
  if (wantsGreek(asked, "delta")) greeks.delta = byAsset((a) => scaled(total(risk.levels[a]?.deltas)));
  if (bar.curvature) {
    const { curvature } = bar;
    const size = exposures.length;
    const gamma = (a: number, d: number): number =>
      (curvature[a * size + d] + curvature[d * size + a]) / 2 + (a === d ? (risk.levels[a]?.convexity ?? 0) : 0);
    greeks.gamma = byAsset((a) => byAsset((d) => scaled(gamma(a, d))));
  }
  if (wantsGreek(asked, "vega")) greeks.vega = byAsset((a) => scaled(total(risk.volatilities[a]?.vegas)));
  if (wantsGreek(asked, "correlation")) {
    const pair = (a: number, d: number): number =>
      a < width && d < width ? scaled(risk.correlation[a * width + d] + risk.correlation[d * width + a]) : 0;
    greeks.correlation = exposures.length > 1 ? byAsset((a) => byAsset((d) => pair(a, d), a)) : {};
  }
  if (wantsGreek(asked, "rho")) greeks.rho = scaled(risk.rho);
  if (wantsGreek(asked, "theta")) greeks.theta = scaled(risk.theta);
  if (wantsGreek(asked, "strike")) greeks.strike = scaled(risk.strike);
  if (wantsGreek(asked, "buckets")) {
    const buckets: Buckets = { delta: {}, vega: {} };
    const add = (into: Buckets["delta"], name: string, { dates }: Curve, values: number[]): void => {
      if (dates.length > 0) into[name] = dates.map((date, k) => ({ date, value: scaled(values[k]) }));
    };
    for (const [a, { asset }] of exposures.entries()) {
      const level = risk.levels[a];
      if (level && !asset.level.spot) add(buckets.delta, asset.name, asset.level.curve, level.deltas);
      if (a < width) add(buckets.vega, asset.name, asset.volatility.curve, risk.volatilities[a].vegas);
    }
    greeks.buckets = buckets;
  }

  if (bar.roughness && bar.roughness > ROUGH) {
    const detail = `Integration ran out of work: gamma, vega, correlation and theta may be off by ${Math.round(100 * bar.roughness)}% of their largest parts. A higher method.level gives more points.`;
    warnings.push({ code: "greeks-imprecise", detail });
  }
  if (pinned) {
    const detail =
      "The option is exactly at the money with no variance. Delta, vega and strike are one-sided; gamma and correlation have no finite value, and are given as 0.";
    warnings.push({ code: "greeks-at-corner", detail });
  }
  for (const [a, { unbounded }] of risk.volatilities.entries()) {
    if (!unbounded) continue;
    const detail = `The total variance of ${show(exposures[a].asset.name)} stands still between two pillars, so its vega and theta have no finite value. They are given as for a rise of 0.0001 in volatility.`;
    warnings.push({ code: "greeks-at-corner", detail });
  }
  return greeks;
}
