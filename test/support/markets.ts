// Seeded trades that draw futures, smiles, currencies and the other inputs in combination.
import fc from "fast-check";
import { Draws } from "../../bench/accuracy/trades.js";
import { price } from "../../src/index.js";

const TODAY = Date.UTC(2026, 11, 21);
export const day = (ahead) => new Date(TODAY + ahead * 864e5).toISOString().slice(0, 10);
const month = (ahead) => new Date(Date.UTC(2026, 11 + ahead)).toISOString().slice(0, 7);
const range = (count) => Array.from({ length: count }, (_, k) => k);

export const AXES = ["strikes", "moneyness", "deltas"];

/** Five quotes, out of order, that span about two deviations each way. */
export function drawSmile(draws, axis, volatility, forward, years, shift = 0) {
  const [skew, bend] = [draws.between(-0.08, 0.04), draws.between(0, 0.03)];
  const xs = [0.9, -1.8, 0.1, 1.7, -0.8];
  const moneyness = xs.map((x) => Math.exp(x * volatility * Math.sqrt(years)));
  const places = {
    moneyness,
    strikes: moneyness.map((m) => m * (forward + shift) - shift),
    deltas: [0.2, -0.05, 0.48, 0.06, -0.22],
  };
  return { [axis]: places[axis], volatilities: xs.map((x) => volatility * (1 + skew * x + bend * x * x)) };
}

function drawAsset(draws, axis, mayShift) {
  const maybe = (value) => draws.pick([value, undefined]);
  const shift = mayShift ? draws.pick([undefined, undefined, 90]) : undefined;
  const level = draws.between(60, 90) - (shift ?? 0);
  const volatility = draws.between(0.2, 0.45);
  const kind = draws.pick(["contracts", "contracts", "spot", "forward"]);
  if (kind === "contracts") {
    const contracts = range(12).map((k) => {
      const [price, own] = [level - 0.4 * k, volatility * (1 - 0.01 * k)];
      const smile = axis && drawSmile(draws, axis, own, price, Math.max(k - 1, 0.5) / 12, shift);
      return { month: month(k), price, ...(smile ? { smile } : { volatility: own }) };
    });
    return {
      shift,
      product: draws.pick(["NYMEX:CL", "NYMEX:RB", "NYMEX:NG", "ICE:B", "ICE:G"]),
      decorrelation: draws.between(0.03, 0.1),
      samuelson: maybe({ decay: draws.pick([1.5, draws.between(0.5, 3)]), floor: draws.between(0.3, 0.8) }),
      contracts: contracts.reverse(),
    };
  }
  const pillars = [45, 130, 300].map((ahead, k) => ({ date: day(ahead), value: volatility * (1 - 0.03 * k), ahead }));
  const quotes = axis
    ? {
        smile: pillars.map(({ date, value, ahead }) => ({
          date,
          ...drawSmile(draws, axis, value, level, ahead / 365, shift),
        })),
      }
    : { volatility: draws.pick([volatility, pillars.map(({ date, value }) => ({ date, value }))]) };
  if (kind === "forward")
    return {
      shift,
      ...quotes,
      forward: [0, 70, 320].map((ahead, k) => ({ date: day(ahead), value: level + 3 * k * k })),
    };
  const dividends = maybe([0, 20, 110].map((ahead) => ({ date: day(ahead), value: 1.1 })));
  return { shift, ...quotes, spot: level, dividendYield: maybe(0.02), dividends };
}

const pastFixings = (level) => range(21).map((k) => ({ date: day(-k), value: level * (1 + 0.01 * Math.sin(k)) }));

export function drawMarketTrade(seed, forcedAxis = undefined) {
  const draws = new Draws(seed);
  const names = ["A", "B", "C"].slice(0, draws.pick([1, 2, 2, 3]));
  const [from, to] = draws.pick([
    [-14, 25],
    [0, 30],
    [60, 100],
    [20, 170],
  ]);
  // Today's fixing may be out, for an asset or its currency or both.
  const fixings = (level) => (from <= 0 ? pastFixings(level).slice(draws.pick([0, 1])) : undefined);
  const assets = {};
  const legs = names.map((asset, k) => {
    const conversion = draws.pick([undefined, undefined, "daily", "quanto"]);
    const quotes = drawAsset(draws, forcedAxis ?? draws.pick([undefined, undefined, ...AXES]), conversion !== "daily");
    assets[asset] = { ...quotes, currency: conversion && "FX", fixings: fixings(75 - (quotes.shift ?? 0)) };
    const pastAverage = from < 0 ? draws.pick([undefined, 74 - (quotes.shift ?? 0)]) : undefined;
    const nearby = quotes.contracts && from >= 0 ? draws.pick([undefined, 2]) : undefined;
    return { asset, weight: k === 1 ? draws.pick([-0.9, 0.5]) : 1, conversion, nearby, pastAverage };
  });
  if (legs.some(({ conversion }) => conversion)) {
    const forward = [0, 90, 330].map((ahead, k) => ({ date: day(ahead), value: 0.92 - 0.01 * k }));
    const volatility = draws.pick([0.1, [50, 250].map((ahead, k) => ({ date: day(ahead), value: 0.08 + 0.02 * k }))]);
    assets.FX = {
      ...draws.pick([{ spot: 0.92, dividendYield: 0.05 }, { forward }]),
      volatility,
      fixings: fixings(0.91),
    };
  }
  const all = Object.keys(assets);
  const rho = (a, b) => (a === b ? 1 : a === "FX" || b === "FX" ? -0.2 : 0.6);
  const rates = draws.pick([
    { rate: 0.04 },
    { rate: [80, 300].map((ahead, k) => ({ date: day(ahead), value: 0.04 - 0.01 * k })) },
    { discountFactors: [0, 80, 300].map((ahead) => ({ date: day(ahead), value: Math.exp(-ahead / 9000) })) },
  ]);
  const market = {
    valuationDate: day(0),
    hoursToClose: draws.pick([undefined, 9, 9]),
    ...rates,
    assets,
    correlation: { assets: all, matrix: all.map((a) => all.map((b) => rho(a, b))) },
  };
  const dates = {
    from: day(from),
    to: day(to),
    frequency: to - from > 100 ? "weekly" : draws.pick(["daily", "weekly"]),
  };
  const option = {
    type: draws.pick(["call", "put"]),
    strike: 0,
    expiry: day(to + 3),
    quantity: 3,
    legs,
    averaging: { dates },
  };
  const { observations } = price({ option, market, explain: true, method: { name: "expansion" } }).explanation;
  const mean = observations.reduce((total, { weight, forward, fixing }) => total + weight * (forward ?? fixing), 0);
  option.strike = mean + draws.between(-25, 25) * Math.sqrt((from + to) / 730);
  return JSON.parse(JSON.stringify({ option, market }));
}

export const seeds = fc.noBias(fc.integer({ min: 1, max: 2e9 }));
export const marketTrades = (axis = undefined) => seeds.map((seed) => drawMarketTrade(seed, axis));
