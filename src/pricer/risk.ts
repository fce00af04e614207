// Derivatives by the market's quotes, added up over options and gathered over each asset's contracts.
import type { Asset } from "../market/asset.js";
import type { HasForwards } from "../market/forwards.js";
import type { Underlying } from "../market/underlying.js";
import type { PriceSettings } from "../schema/requests.js";
import type { Bucket, GreekName } from "../schema/responses.js";

export type GreeksWanted = PriceSettings["greeks"];

export function wantsAnyGreek(wanted: GreeksWanted): boolean {
  return wanted === true || (Array.isArray(wanted) && wanted.length > 0);
}

export function wantsGreek(wanted: GreeksWanted, name: GreekName): boolean {
  return wanted === true || (Array.isArray(wanted) && wanted.includes(name));
}

export interface Risk {
  assets: Asset[];
  /** By pillar, for the underlyings whose quotes are read. */
  levels: Map<HasForwards, { deltas: number[] }>;
  volatilities: Map<Underlying, { vegas: number[] }>;
  /** Assets by assets. Empty unless asked for. */
  gamma: number[];
  correlation: number[];
  rho: number;
  theta: number;
  strike: number;
}

export function noRisk(): Risk {
  return {
    assets: [],
    levels: new Map(),
    volatilities: new Map(),
    gamma: [],
    correlation: [],
    rho: 0,
    theta: 0,
    strike: 0,
  };
}

function addScaled(total: number[], part: number[], scale: number): void {
  for (let k = 0; k < part.length; k++) total[k] = (k < total.length ? total[k] : 0) + scale * part[k];
}

/** All the parts of one total must be on the same assets, in the same order. */
export function addRisk(total: Risk, part: Risk, scale: number): void {
  total.assets = part.assets;
  for (const [underlying, { deltas }] of part.levels) {
    if (!total.levels.has(underlying)) total.levels.set(underlying, { deltas: [] });
    addScaled(total.levels.get(underlying)?.deltas as number[], deltas, scale);
  }
  for (const [underlying, { vegas }] of part.volatilities) {
    if (!total.volatilities.has(underlying)) total.volatilities.set(underlying, { vegas: [] });
    addScaled(total.volatilities.get(underlying)?.vegas as number[], vegas, scale);
  }
  addScaled(total.gamma, part.gamma, scale);
  addScaled(total.correlation, part.correlation, scale);
  total.rho += scale * part.rho;
  total.theta += scale * part.theta;
  total.strike += scale * part.strike;
}

/** An underlying's derivatives by pillar, if the trade reads its quotes. */
export type ByPillar = (underlying: Underlying) => number[] | undefined;

export function deltasOf({ levels }: Pick<Risk, "levels">): ByPillar {
  return (underlying) => levels.get(underlying)?.deltas;
}

export function vegasOf({ volatilities }: Risk): ByPillar {
  return (underlying) => volatilities.get(underlying)?.vegas;
}

export function parallel(asset: Asset, byPillar: ByPillar): number {
  let total = 0;
  for (const underlying of asset.strip?.futures ?? [asset])
    for (const value of byPillar(underlying) ?? []) total += value;
  return total;
}

/** A strip has a bucket for every contract that has not expired, so that a book's buckets line up. */
export function bucketsOf(asset: Asset, byPillar: ByPillar, dates: () => Bucket["date"][]): Bucket[] {
  if (asset.strip)
    return asset.strip.futures
      .filter(({ lastTrade }) => lastTrade >= 0)
      .map((future) => ({ contract: future.month, date: future.date, value: byPillar(future)?.[0] ?? 0 }));
  const values = byPillar(asset);
  if (!values) return [];
  // A smile that expires now has a date and no value.
  const all = dates();
  return all.map((date, k) => ({ date, value: values[k - all.length + values.length] ?? 0 }));
}
