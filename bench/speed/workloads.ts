// Calls at a rate of 5%, with no yield, expiring in a year. Each takes a call number, which moves an input.
import type { Option, PriceRequest } from "../../src/index.js";

type Dates = { from: number; to: number; count: number };

export interface Workload {
  name: string;
  /** By an independent integrator, to the five decimals given. */
  exact?: number;
  request(call: number): PriceRequest;
}

/** Assets are [weight, spot, volatility]. Pairs are in the order 12, 13, 23. */
function workload(
  name: string,
  exact: number | undefined,
  strike: number,
  assets: number[][],
  pairs: number[],
  dates?: Dates,
): Workload {
  const names = assets.map((_, k) => `S${k + 1}`);
  const matrix = assets.map((_, a) => assets.map((_, b) => (a === b ? 1 : (pairs[a + b - 1] ?? 0))));
  const correlation = pairs.length > 1 ? { assets: names, matrix } : pairs[0];
  const legs: Option["legs"] = assets.map(([weight], k) => ({
    asset: names[k],
    weight,
    ...(dates && { averaging: { dates } }),
  }));
  const quotes = Object.fromEntries(assets.map(([, spot, volatility], k) => [names[k], { spot, volatility }]));
  return {
    name,
    exact,
    request: (call) => ({
      option: { type: "call", strike: strike + 1e-9 * call, expiry: 1, legs },
      market: { rate: 0.05 + 1e-12 * call, assets: quotes, correlation },
    }),
  };
}

const THREE = [
  [1, 100, 0.35],
  [-1, 50, 0.3],
  [-1, 25, 0.25],
];
const PAIRS = [0.3, 0.8, 0.7];
const year = (count: number): Dates => ({ from: 1 / count, to: 1, count });

export const W1 = workload(
  "W1",
  43.80427,
  -100,
  [
    [1, 100, 0.6],
    [-1, 200, 0.6],
  ],
  [0.28],
);
export const W2 = workload(
  "W2",
  6.60233,
  25,
  [
    [1, 100, 0.21],
    [-1, 63, 0.34],
    [-1, 12, 0.63],
  ],
  [0.87, 0.3, 0.43],
);
export const W3 = workload("W3", 12.45744, 25, THREE, PAIRS, { from: 1 - 29 / 365, to: 1, count: 30 });
export const W4 = workload("W4", 7.97084, 100, [[1, 100, 0.3]], [], year(252));
export const W5 = workload("W5", 7.27944, 25, THREE, PAIRS, year(252));

export function w5With(dates: number): Workload {
  return workload(`W5, ${dates} dates`, undefined, 25, THREE, PAIRS, year(dates));
}

export const BASKET = workload(
  "50-asset basket",
  undefined,
  100,
  Array.from({ length: 50 }, (_, k) => [0.02, 75 + k, 0.2 + 0.004 * k]),
  [0.5],
);
