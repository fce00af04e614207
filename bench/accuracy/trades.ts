// Seeded random trades, for the accuracy report and the property tests.

import { quadraticForm } from "../../src/engines/table.js";
import type { Option, PriceRequest } from "../../src/index.js";
import { Market } from "../../src/market/market.js";
import { mix, toUnit } from "../../src/math/sobol.js";
import { resolveTrade } from "../../src/model/resolve.js";
import { drawNearCorner, drawTightSpread, EXPIRY, requestOf, type Sketch } from "./corners.js";

export const PRODUCTS = [
  "spread",
  "basket",
  "basket-spread",
  "butterfly",
  "asian",
  "asian-spread",
  "asian-basket-spread",
] as const;
export type Product = (typeof PRODUCTS)[number];

/**
 * `desk`: 11–75% volatility, up to 3 years. `stress`: 16–180%, up to 8. `edge`: correlations near ±1, far strikes, days to
 * run, and one time in four a corner of corners.ts.
 */
export type Regime = "desk" | "stress" | "edge";

export interface DrawnTrade {
  product: Product;
  request: PriceRequest;
  /** The largest volatility² × expiry among its assets. */
  totalVariance: number;
}

export class Draws {
  private index = 0;
  constructor(private readonly seed: number) {}
  between(low: number, high: number): number {
    return low + (high - low) * toUnit(mix(this.seed, this.index++));
  }
  logBetween(low: number, high: number): number {
    return Math.exp(this.between(Math.log(low), Math.log(high)));
  }
  pick<T>(choices: readonly T[]): T {
    return choices[Math.floor(this.between(0, choices.length))];
  }
}

const REGIMES = {
  desk: { volatility: [0.16, 0.54], expiry: [0.1, 3], commonFactor: [0.3, 3], strikes: 1.8 },
  stress: { volatility: [0.23, 1.3], expiry: [0.5, 8], commonFactor: [-0.5, 2.5], strikes: 2.5 },
  edge: { volatility: [0.15, 0.8], expiry: [0.003, 4], commonFactor: [0, 3], strikes: 6 },
} as const;

/** Weights by asset. In an Asian spread both legs are on one asset. */
function drawWeights(draws: Draws, product: Product): number[] {
  if (product === "butterfly") return [1, -2, 1];
  if (product === "asian-spread") return [1, -1];
  const sizes = {
    spread: [2],
    basket: [3, 4, 5, 7, 10],
    "basket-spread": [3, 4],
    asian: [1],
    "asian-basket-spread": [2, 3, 4],
  };
  const weights = Array.from({ length: draws.pick(sizes[product]) }, () => draws.between(0.3, 1));
  if (product === "basket" || product === "asian") return weights;
  const long = draws.pick([1, weights.length - 1]);
  const total = (part: number[]): number => part.reduce((sum, weight) => sum + weight);
  const balance = (draws.between(0.5, 1.2) * total(weights.slice(0, long))) / total(weights.slice(long));
  return weights.map((weight, k) => (k < long ? weight : -weight * balance));
}

function drawCorrelation(draws: Draws, regime: Regime, assets: string[]): PriceRequest["market"]["correlation"] {
  if (regime === "edge")
    return draws.pick([1, 1, 0.999, 0.99, -1 / Math.max(assets.length - 1, 1), -0.9 / Math.max(assets.length - 1, 1)]);
  const [low, high] = REGIMES[regime].commonFactor;
  const common = draws.between(low, high);
  const rows = assets.map(() => {
    const row = [common * draws.between(0.7, 1.3), ...[0, 1, 2, 3].map(() => draws.between(-1, 1))];
    return row.map((x) => x / Math.hypot(...row));
  });
  return {
    assets,
    matrix: rows.map((a) => rows.map((b) => (a === b ? 1 : a.reduce((sum, x, k) => sum + x * b[k], 0)))),
  };
}

function cornerTrade(sketch: Sketch): DrawnTrade {
  const { legs } = sketch;
  const isSpread = legs.some(([weight]) => weight < 0);
  const european = legs.length === 2 ? "spread" : "basket-spread";
  return {
    product: legs.some(([, , dates]) => dates) ? "asian-basket-spread" : isSpread ? european : "basket",
    request: requestOf(sketch),
    totalVariance: Math.max(...legs.map(([, volatility]) => volatility ** 2 * EXPIRY)),
  };
}

export function drawTrade(regime: Regime, seed: number): DrawnTrade {
  const draws = new Draws(mix(Object.keys(REGIMES).indexOf(regime), seed));
  if (regime === "edge" && seed % 4 === 3)
    return cornerTrade(draws.pick([drawTightSpread, drawNearCorner])((low, high) => draws.between(low, high)));
  const range = REGIMES[regime];
  const product = draws.pick([...PRODUCTS, "spread", "asian-basket-spread"] as const);
  const expiry = draws.logBetween(range.expiry[0], range.expiry[1]);
  const weights = drawWeights(draws, product);
  const names = weights.map((_, k) => (product === "asian-spread" ? "A" : "ABCDEFGHIJ"[k]));

  const count = draws.pick([5, 12, 21, 30]);
  const window = { from: draws.pick([expiry / count, Math.max(expiry - 1 / 12, expiry / 2)]), to: expiry, count };
  const legs: Option["legs"] = weights.map((weight, k) => ({
    asset: names[k],
    weight,
    averaging: product.startsWith("asian") ? { dates: window } : undefined,
  }));
  if (product === "asian-spread") {
    const early = { dates: { from: expiry / (2 * count), to: expiry / 2, count } };
    const late = { dates: { from: 0.55 * expiry, to: expiry, count } };
    [legs[0].averaging, legs[1].averaging] = draws.pick([
      [late, early],
      [undefined, { dates: window }],
    ]);
  }

  const level = draws.between(range.volatility[0], range.volatility[1]);
  const scatter = regime === "edge" ? draws.pick([1.02, 1.4]) : 1.4;
  const slope = draws.pick([0, draws.between(-0.08, 0.08)]);
  const assets: PriceRequest["market"]["assets"] = {};
  let totalVariance = 0;
  for (const name of new Set(names)) {
    const volatility = level * draws.logBetween(1 / scatter, scatter);
    totalVariance = Math.max(totalVariance, volatility ** 2 * expiry);
    assets[name] = {
      spot: product === "butterfly" || regime === "edge" ? draws.between(70, 90) : draws.between(40, 120),
      dividendYield: draws.between(0, 0.06),
      volatility:
        slope === 0
          ? volatility
          : [0.25, 0.6, 1.1].map((share) => ({ date: share * expiry, value: volatility * (1 + slope * (share - 1)) })),
    };
  }
  const market = {
    rate: draws.between(0, 0.06),
    assets,
    correlation: drawCorrelation(draws, regime, Object.keys(assets)),
  };
  const option: Option = { type: draws.pick(["call", "put"] as const), strike: 0, expiry, legs };

  // The strike lies a drawn number of standard deviations from the sum's mean.
  const { sum } = resolveTrade(option, new Market(market));
  const mean = sum.amounts.reduce((total, amount) => total + amount);
  const deviation = Math.sqrt(Math.max(quadraticForm(sum, sum.covariance, sum.amounts), 0));
  const moneyness = range.strikes * draws.between(-1, 1) * draws.between(0.4, 1);
  const oneSided = weights.every((weight) => weight > 0);
  const reach = Math.max(deviation, 0.2 * totalVariance * Math.abs(sum.amounts[1]));
  option.strike = oneSided ? mean * Math.exp((moneyness * reach) / mean) : mean + moneyness * reach;
  return { product, request: { option, market }, totalVariance };
}
