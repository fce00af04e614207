// Corners where the expansion's error is hardest to estimate, and which trades drawn at large hardly ever reach.
import type { PriceRequest } from "../../src/index.js";

export type Between = (low: number, high: number) => number;

/** Only volatility² × time matters, so one expiry serves. */
export const EXPIRY = 4;

/** A leg's weight and volatility, and its average's first time, last time and number of dates. */
type Leg = [weight: number, volatility: number, dates?: [number, number, number]];

/** A put on forwards of 100, at a rate of zero. The call has the same error. */
export interface Sketch {
  strike: number;
  legs: Leg[];
  /** Correlations in the order 21, 31, 32, 41 and so on. Without them, every leg is on the first one's asset. */
  pairs?: number[];
}

export function requestOf({ strike, legs, pairs }: Sketch): PriceRequest {
  const names = legs.map((_, k) => (pairs ? `S${k + 1}` : "S1"));
  const assets = [...new Set(names)];
  const pair = (a: number, b: number): number => (a === b || !pairs ? 1 : pairs[(a * (a - 1)) / 2 + b]);
  const matrix = assets.map((_, a) => assets.map((_, b) => pair(Math.max(a, b), Math.min(a, b))));
  return {
    option: {
      type: "put",
      strike,
      expiry: EXPIRY,
      legs: legs.map(([weight, , dates], k) => {
        const [from, to, count] = dates ?? [EXPIRY, EXPIRY, 1];
        return { asset: names[k], weight, averaging: { dates: count > 1 ? { from, to, count } : [to] } };
      }),
    },
    market: {
      rate: 0,
      assets: Object.fromEntries(assets.map((name, k) => [name, { forward: 100, volatility: legs[k][1] }])),
      correlation: { assets, matrix },
    },
  };
}

/** What search.ts finds when it is run against an estimate that lacks the part named. */
// biome-ignore format: one line for each trade
export const CORNERS: Record<string, Sketch> = {
  // The test for a far boundary.
  "a small strike against a wilder leg": { strike: 3, legs: [[1, 0.71], [-0.41, 0.771]], pairs: [0.99] },
  "the same, on the other side": { strike: -0.833, legs: [[0.951, 1], [-0.544, 0.823]], pairs: [0.999] },
  "a tame leg beside the strike": { strike: 0.583, legs: [[0.998, 0.918], [-0.098, 0.8236], [-0.1143, 1.084]], pairs: [0.978, 0.99, 0.984] },
  "two tame legs together": { strike: 0.8568, legs: [[1.035, 0.7141], [-0.5074, 0.7537], [-0.0218, 0.2225], [-0.0543, 0.639], [0.0179, 0.641]], pairs: [0.996, 0.989, 0.9801, 0.9889, 0.9853, 0.9959, 0.9832, 0.9773, 0.9869, 0.9885] },
  "early dates beside the strike": { strike: -3.638, legs: [[0.01176, 0.6475, [0.062, 3.09, 4]], [-0.1996, 0.6475, [0.374, 0.4, 4]]] },
  "a small wild leg against a large tame one": { strike: 18.26, legs: [[0.47, 0.1428], [-0.032, 0.5545]], pairs: [0.678] },
  "a wilder average": { strike: 10.02, legs: [[1, 0.3838], [-0.413, 0.476, [3.88, 4, 5]]], pairs: [0.973] },
  "two averages": { strike: -12.69, legs: [[0.027, 0.587, [2.94, 4, 4]], [-0.375, 0.1933, [2.55, 2.64, 4]]], pairs: [0.719] },
  "a basket with a small wild share": { strike: 39.3, legs: [[0.0362, 0.384], [0.2573, 0.3]], pairs: [-0.362] },
  // The fourth correction.
  "no third correction, on one asset": { strike: -0.697, legs: [[0.0153, 0.97, [0, 2.29, 1]], [-0.639, 0.97, [0, 2.644, 1]], [0.69, 0.97, [0, 2.787, 1]]] },
  "no third correction, on four assets": { strike: -168.7, legs: [[1, 0.2432], [-0.813, 0.0895], [-0.784, 0.061], [-1, 0.2427]], pairs: [0.3, -0.357, 0.425, -0.62, -0.625, -0.505] },
  "no second correction": { strike: 0.00035, legs: [[0.2583, 1.696, [0, 3.2156, 1]], [-0.1361, 1.696]] },
  "a small wild leg on each side": { strike: 0.019, legs: [[0.294, 0.2912], [0.028, 0.37], [-0.2747, 0.3578], [-0.0556, 0.335]], pairs: [-0.348, 0.66, -0.738, -0.296, -0.151, 0.425] },
};

/** The sketch with its strike, weights and volatilities each multiplied by a factor of its own. */
export function scaled({ strike, legs, pairs }: Sketch, size: () => number, volatility: () => number = size): Sketch {
  return {
    strike: strike * size(),
    legs: legs.map(([w, sigma, dates]) => [w * size(), sigma * volatility(), dates]),
    pairs,
  };
}

export function drawNearCorner(between: Between): Sketch {
  const corners = Object.values(CORNERS);
  return scaled(corners[Math.floor(between(0, corners.length))], () => between(0.96, 1.04));
}

/**
 * A leg less one or two that are smaller and wilder, at a correlation of 0.95 to 0.999 and a small strike. Half are the
 * other way round, a quarter have three assets, and a quarter are averages.
 */
export function drawTightSpread(between: Between): Sketch {
  const logBetween = (low: number, high: number): number => low * (high / low) ** between(0, 1);
  const side = between(0, 1) < 0.5 ? 1 : -1;
  const volatility = between(0.2, 0.8);
  const size = between(0.25, 0.75);
  const first = between(0.2, 0.8);
  const shares = between(0, 1) < 0.25 ? [first, 1 - first] : [1];
  const dates: Leg[2] = between(0, 1) < 0.25 ? [between(0.4, 0.98) * EXPIRY, EXPIRY, 4] : undefined;
  const wilder = shares.map((share): Leg => [-side * size * share, volatility + logBetween(0.015, 0.12), dates]);
  return {
    strike: side * logBetween(0.5, 20),
    legs: [[side, volatility, dates], ...wilder],
    pairs: Array(shares.length > 1 ? 3 : 1).fill(1 - logBetween(0.001, 0.05)),
  };
}
