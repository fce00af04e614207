// Seeded random averages on strips of futures, where a column is a contract that is observed for a month.
import type { Option, PriceRequest } from "../../src/index.js";
import { mix, toUnit } from "../../src/math/sobol.js";

const PRODUCTS = ["NYMEX:CL", "NYMEX:RB", "NYMEX:HO"] as const;
/** By leg: an outright, a calendar spread of the first nearby against a later one, a spread, and the 3:2:1 crack. */
const SHAPES = [
  [{ asset: 0, weight: 1 }],
  [
    { asset: 0, weight: 1 },
    { asset: 0, weight: -1, nearby: 3 },
  ],
  [
    { asset: 1, weight: 1 },
    { asset: 0, weight: -1 },
  ],
  [
    { asset: 1, weight: 2 / 3 },
    { asset: 2, weight: 1 / 3 },
    { asset: 0, weight: -1 },
  ],
];

/** Counted from January 2027. */
function monthName(index: number): string {
  return new Date(Date.UTC(2027, index)).toISOString().slice(0, 7);
}

/** A month to a year of daily prices, starting within two years, at 20% to 110% volatility. */
export function drawStrip(seed: number): PriceRequest {
  let index = 0;
  const between = (low: number, high: number): number => low + (high - low) * toUnit(mix(mix(-1, seed), index++));
  const pick = <T>(choices: readonly T[]): T => choices[Math.floor(between(0, choices.length))];

  const shape = pick(SHAPES);
  const start = pick([0, 2, 6, 12, 23]);
  const months = pick([1, 1, 3, 3, 6, 12]);
  const level = 0.25 * 3.5 ** between(0, 1);
  const decorrelation = pick([0.01, 0.03, 0.6]);
  const prices = PRODUCTS.map((_, k) => (k === 0 ? 75 : between(80, 105)));
  const assets: PriceRequest["market"]["assets"] = {};
  for (const { asset } of shape) {
    const [volatility, carry] = [level * between(0.8, 1.25), between(-0.01, 0.01)];
    assets[PRODUCTS[asset]] = {
      product: PRODUCTS[asset],
      decorrelation,
      samuelson: pick([undefined, { decay: between(0.3, 3), floor: between(0.3, 0.8) }]),
      contracts: Array.from({ length: months + 4 }, (_, k) => ({
        month: monthName(start + 1 + k),
        price: prices[asset] * (1 + carry * k),
        volatility: volatility * (1 - 0.01 * k) * between(0.97, 1.03),
      })),
    };
  }

  const mean = shape.reduce((total, { asset, weight }) => total + weight * prices[asset], 0);
  const deviation = level * Math.sqrt((start + months / 2) / 12) * between(-1.5, 1.5);
  const expiry = new Date(Date.UTC(2027, start + months, 0)).toISOString().slice(0, 10);
  const option: Option = {
    type: pick(["call", "put"] as const),
    strike: shape.length === 1 ? mean * Math.exp(deviation) : mean + 30 * deviation,
    expiry,
    averaging: { dates: { from: `${monthName(start)}-01`, to: expiry, frequency: "daily" } },
    legs: shape.map((leg) => ({ ...leg, asset: PRODUCTS[leg.asset] })),
  };
  return { option, market: { valuationDate: "2026-12-21", rate: 0.04, correlation: between(0.5, 0.97), assets } };
}
