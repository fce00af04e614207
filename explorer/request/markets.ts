// Variations on a market that the service has accepted.
import type { BatchRequest, ImpliedRequest, Leg, Market, Trade } from "../types.js";

type Asset = Market["assets"][string];

/** An asset may be called "constructor", so only a record's own entries count. */
export function own<T>(record: Record<string, T>, name: string, otherwise: T): T {
  return Object.hasOwn(record, name) ? record[name] : otherwise;
}

export function legAssets(legs: Leg[][]): string[] {
  return [...new Set(legs.flat().map(({ asset }) => asset))];
}

/** Only the assets that the legs need. A book's others have not been checked, and a paid deal's may be absent. */
export function usedBy(legs: Leg[][], market: Market): Market {
  const names = legAssets(legs).flatMap((name) => [name, own(market.assets, name, {}).currency ?? name]);
  const listed = names.filter((name) => Object.hasOwn(market.assets, name));
  return { ...market, assets: Object.fromEntries(listed.map((name) => [name, market.assets[name]])) };
}

/** A request that explains a plain call for each of `terms`, in its asset's own currency. */
export function vanillaOn(
  market: Market,
  terms: { asset: string; contract?: string; date: string | number; strike: number }[],
): BatchRequest {
  const trades = terms.map(({ asset, contract, date, strike }, id): Trade => {
    // A quanto with no correlation is the option in the asset's own currency.
    const conversion = market.assets[asset].currency ? "quanto" : undefined;
    return { id, option: { type: "call", strike, expiry: date, legs: [{ asset, weight: 1, contract, conversion }] } };
  });
  return { market: { ...market, correlation: 0 }, trades, explain: true };
}

function flat(asset: Asset, volatility: number): Asset {
  if (asset.contracts)
    return { ...asset, contracts: asset.contracts.map((one) => ({ ...one, volatility, smile: undefined })) };
  return asset.spot === undefined && asset.forward === undefined ? asset : { ...asset, volatility, smile: undefined };
}

/** On this market an option is worth its discounted intrinsic value. */
export function withoutVolatility(market: Market): Market {
  const assets = Object.entries(market.assets).map(([name, asset]) => [name, flat(asset, 0)]);
  return { ...market, assets: Object.fromEntries(assets) };
}

function withPair({ assets, correlation = 0 }: Market, pair: string[], value: number): Market["correlation"] {
  const names = Object.keys(assets);
  const quoted =
    typeof correlation === "object"
      ? correlation
      : { assets: names, matrix: names.map((a) => names.map((b) => (a === b ? 1 : correlation))) };
  const isPair = (a: number, b: number): boolean => a !== b && [a, b].every((k) => pair.includes(quoted.assets[k]));
  return { ...quoted, matrix: quoted.matrix.map((row, a) => row.map((rho, b) => (isPair(a, b) ? value : rho))) };
}

/** An implied request's unknown. */
export interface Unknown {
  kind: "volatility" | "correlation" | "decorrelation";
  /** Whose it is. */
  of: string;
  marketAt(value: number): Market;
}

export function unknownOf({ market, solveFor }: ImpliedRequest): Unknown {
  if ("correlation" in solveFor) {
    const pair = solveFor.correlation;
    return typeof pair === "string"
      ? { kind: "correlation", of: "every pair", marketAt: (correlation) => ({ ...market, correlation }) }
      : {
          kind: "correlation",
          of: pair.join(" and "),
          marketAt: (value) => ({ ...market, correlation: withPair(market, pair, value) }),
        };
  }
  const isVolatility = "volatility" in solveFor;
  const name = isVolatility ? solveFor.volatility : solveFor.decorrelation;
  const asset = market.assets[name];
  const at = (value: number): Asset => (isVolatility ? flat(asset, value) : { ...asset, decorrelation: value });
  return {
    kind: isVolatility ? "volatility" : "decorrelation",
    of: name,
    marketAt: (value) => ({ ...market, assets: { ...market.assets, [name]: at(value) } }),
  };
}
