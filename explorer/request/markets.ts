// Variations on a market that the service has accepted.
import { PRODUCT_ROWS } from "../../src/schema/products.js";
import type { BatchRequest, ImpliedRequest, Leg, Market, Trade } from "../types.js";

type Asset = Market["assets"][string];

/** An asset may be called "constructor", so only a record's own entries count. */
export function own<T>(record: Record<string, T>, name: string, otherwise: T): T {
  return Object.hasOwn(record, name) ? record[name] : otherwise;
}

/** An asset's own quotes, and each contract's. It may be of any shape. */
function quotesIn(asset: Asset): Record<string, unknown>[] {
  const contracts = Object(asset).contracts;
  return [asset, ...(Array.isArray(contracts) ? contracts : [])].map((quotes) => Object(quotes));
}

export function isNormal(asset: Asset): boolean {
  return quotesIn(asset).some(({ normalVolatility }) => normalVolatility != null);
}

/** Whether its price may be a differential, of any sign. A percentage of that means nothing, so it moves by an amount. */
export function movesByAmount(asset: Asset): boolean {
  const [{ settles, product, shift }] = quotesIn(asset);
  const row = typeof product === "string" && own<object>(PRODUCT_ROWS, product.trim().toUpperCase(), {});
  return Boolean(settles || shift || (row && "settles" in row) || isNormal(asset));
}

/** The size of its prices, of which any one may be 0, and the fall that would take an option on it out of its model. */
export function rangeOf(asset: Asset): { size: number; mostFall: number } {
  const quotes = quotesIn(asset);
  const numbersOf = (...fields: string[]): number[] =>
    quotes
      .flatMap((one) => fields.flatMap((field) => one[field] ?? []))
      .map((quote) => Object(quote).value ?? quote)
      .map((quote) => (typeof quote === "object" ? Number.NaN : Number(quote)))
      .filter(Number.isFinite);
  const prices = numbersOf("spot", "forward", "price", "balance");
  const size = [...prices, ...numbersOf("normalVolatility")].reduce((most, one) => Math.max(most, Math.abs(one)), 0);
  const isLognormal = quotes.some(({ volatility, smile }) => (volatility ?? smile) != null);
  const lowest = prices.reduce((least, one) => Math.min(least, one), Infinity) + (numbersOf("shift")[0] ?? 0);
  return { size: size || 1, mostFall: isLognormal && lowest > 0 ? lowest : Infinity };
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

function flat(asset: Asset, value: number): Asset {
  const quotes = isNormal(asset) ? { normalVolatility: value } : { volatility: value, smile: undefined };
  if (asset.contracts) return { ...asset, contracts: asset.contracts.map((one) => ({ ...one, ...quotes })) };
  return asset.spot === undefined && asset.forward === undefined ? asset : { ...asset, ...quotes };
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
  kind: "volatility" | "normal volatility" | "correlation" | "decorrelation";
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
    kind: isVolatility ? (isNormal(asset) ? "normal volatility" : "volatility") : "decorrelation",
    of: name,
    marketAt: (value) => ({ ...market, assets: { ...market.assets, [name]: at(value) } }),
  };
}
