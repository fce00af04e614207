// Derivatives by each asset's quotes, gathered over its contracts.
import type { Asset } from "../market/asset.js";
import type { Underlying } from "../market/underlying.js";
import type { Bucket } from "../schema/responses.js";
import type { QuoteSensitivities } from "../trade/chain-rule.js";

/** An underlying's derivatives by pillar, if the trade reads its quotes. */
export type ByPillar = (underlying: Underlying) => number[] | undefined;

export function deltasOf({ levels }: QuoteSensitivities): ByPillar {
  return (underlying) => levels.get(underlying)?.deltas;
}

export function vegasOf({ volatilities }: QuoteSensitivities): ByPillar {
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
