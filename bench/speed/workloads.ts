// The benchmark trades of docs/performance.md. Each takes a call number, which moves an input.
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

const CRACK = [
  {
    name: "RBOB",
    product: "NYMEX:RB",
    weight: 28,
    price: 2.25,
    volatility: 0.36,
    skew: [1.096, 1.036, 1, 0.996, 1.019],
  },
  {
    name: "ULSD",
    product: "NYMEX:HO",
    weight: 14,
    price: 2.45,
    volatility: 0.33,
    skew: [1.032, 1.002, 1, 1.029, 1.083],
  },
  {
    name: "WTI",
    product: "NYMEX:CL",
    weight: -1,
    price: 74.5,
    volatility: 0.35,
    skew: [1.198, 1.089, 1, 0.942, 0.917],
  },
] as const;

/** The 3:2:1 crack on futures, averaged over some months of 2027, counted from 1. */
function crack(name: string, first: number, last: number, withSmiles: boolean): Workload {
  const date = (month: number, day: number): string =>
    new Date(Date.UTC(2027, month - 1, day)).toISOString().slice(0, 10);
  const expiry = date(last + 1, 0);
  const dates =
    first === last ? { month: expiry.slice(0, 7) } : { from: date(first, 1), to: expiry, frequency: "daily" as const };
  const assets = Object.fromEntries(
    CRACK.map(({ name: asset, product, price, volatility, skew }) => {
      const contracts = Array.from({ length: last - first + 2 }, (_, k) => {
        const ahead = first + k - 1;
        const quote = volatility * (0.75 + 0.25 * Math.exp(-ahead / 6));
        const smile = { deltas: [-0.1, -0.25, 0.5, 0.25, 0.1], volatilities: skew.map((ratio) => ratio * quote) };
        const month = date(first + k + 1, 1).slice(0, 7);
        return { month, price: price * Math.exp(-0.004 * ahead), ...(withSmiles ? { smile } : { volatility: quote }) };
      });
      return [asset, { product, contracts, decorrelation: 0.04, samuelson: { decay: 1.2, floor: 0.55 } }];
    }),
  );
  const legs = CRACK.map(({ name: asset, weight }) => ({ asset, weight }));
  const matrix = [
    [1, 0.82, 0.86],
    [0.82, 1, 0.88],
    [0.86, 0.88, 1],
  ];
  const correlation = { assets: Object.keys(assets), matrix };
  return {
    name,
    request: (call) => ({
      option: { type: "call", strike: 22 + 1e-9 * call, expiry, legs, averaging: { dates } },
      market: { valuationDate: "2026-12-21", rate: 0.04 + 1e-12 * call, assets, correlation },
    }),
  };
}

export const W6 = crack("W6", 3, 3, false);
export const W7 = crack("W7", 1, 12, false);
export const W8 = crack("W8", 3, 3, true);

export const W9: Workload = {
  name: "W9",
  request: (call) => ({
    option: {
      type: "put",
      strike: 70 + 1e-9 * call,
      expiry: "2027-03-31",
      legs: [{ asset: "S", weight: 1 }],
      averaging: { dates: { month: "2027-03", calendar: "NYMEX" } },
    },
    market: {
      valuationDate: "2026-12-21",
      rate: 0.04 + 1e-12 * call,
      assets: { S: { forward: 74, volatility: 0.34 } },
    },
  }),
};

const KREKEL = ["A", "B", "C", "D"];
const KREKEL_MARKET = {
  rate: 0,
  assets: Object.fromEntries(KREKEL.map((name) => [name, { spot: 100, volatility: 0.4 }])),
  correlation: 0.5,
};

/** Krekel's basket, which the expansion's estimate refuses. */
export const H1: Workload = {
  name: "H1",
  request: (call) => ({
    option: {
      type: "call",
      strike: 100 + 1e-9 * call,
      expiry: 5,
      legs: KREKEL.map((asset) => ({ asset, weight: 0.25 })),
    },
    market: KREKEL_MARKET,
  }),
};
