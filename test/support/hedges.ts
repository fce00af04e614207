// One deal of each kind that a producer books, and a market for them on any day, on which prices stand still.

import { BUILT_IN } from "../../src/market/time/calendar.js";
import { parseDay } from "../../src/market/time/dates.js";
import { buy, sell } from "./deals.js";
import { day } from "./markets.js";

const MONTHS = Array.from({ length: 9 }, (_, k) => `2027-${String(k + 1).padStart(2, "0")}`);

const futures =
  (product, front, step, volatility, months = MONTHS) =>
  (history) => ({
    product,
    decorrelation: 0.1,
    contracts: months.map((month, k) => {
      const price = front + step * k;
      return { month, price, volatility, fixings: history(price) };
    }),
  });
const index = (quotes, price, more) => (history) => ({
  ...quotes,
  decorrelation: 0.1,
  contracts: MONTHS.map((month) => ({ month, price, ...more })),
  fixings: history(price),
});
const ASSETS = {
  WTI: futures("NYMEX:CL", 75, -0.5, 0.3),
  NG: futures("NYMEX:NG", 3.7, 0.05, 0.5),
  TTF: futures("ICE:TFM", 35, -1, 0.5),
  GOLD: futures("COMEX:GC", 2650, 10, 0.17),
  CORN: futures("CBOT:ZC", 4.4, 0.05, 0.25, ["2027-03", "2027-05", "2027-07", "2027-09"]),
  PROPANE: index({ product: "NYMEX:B0" }, 0.8, { volatility: 0.38 }),
  MIDLAND: index({ product: "NYMEX:WTT" }, 1.1, { normalVolatility: 0.8 }),
  WAHA: index({ settles: "first-of-month", calendar: "NYMEX" }, -2, { normalVolatility: 1.2 }),
};

const DAYS = Array.from({ length: 200 }, (_, k) => day(k - 30));

/** `ahead` counts days from 21 December 2026. */
export function marketOn(ahead, rate = 0.04, names = Object.keys(ASSETS)) {
  const quotesOf = (name) => {
    const calendar = name === "TTF" ? BUILT_IN.ICE : BUILT_IN.NYMEX;
    const dates = DAYS.slice(0, ahead + 30).filter((date) => calendar.isOpen(parseDay(date)));
    return ASSETS[name]((value) => dates.map((date) => ({ date, value })));
  };
  const assets = Object.fromEntries(names.map((name) => [name, quotesOf(name)]));
  return { valuationDate: day(ahead), rate, correlation: 0.2, assets };
}

export const assetsOf = ({ asset, legs }) => (asset ? [asset] : legs.map((leg) => leg.asset));
/** With only the assets that the deal reads. */
export const marketFor = (deal, ahead, rate = undefined) => marketOn(ahead, rate, assetsOf(deal));

export const SPRING = { from: "2027-03", to: "2027-04", quantity: 100, per: "calendar-day", paymentLag: 5 };
const collar = (floor, cap) => [buy("put", floor), sell("call", cap)];
const swaption = (by, strike, exercised) => ({
  asset: "WTI",
  payoffs: [sell("swap", strike)],
  exercise: { date: "2027-02-26", by, exercised },
});

/** A swaption's `exercised` is what these prices come to. */
export const KINDS = Object.entries({
  "an average index": { asset: "PROPANE", payoffs: collar(0.82, 0.9) },
  "a quarter of an index": {
    asset: "PROPANE",
    from: "2027-Q1",
    to: "2027-Q1",
    period: "quarter",
    payoffs: collar(0.82, 0.9),
  },
  "a trade-month index": { asset: "MIDLAND", payoffs: collar(1.2, 1.6) },
  "a first-of-month index": { asset: "WAHA", payoffs: collar(-1.8, -1) },
  "gas and its basis": {
    legs: [
      { asset: "NG", weight: 1, pricing: "last-trade" },
      { asset: "WAHA", weight: 1 },
    ],
    payoffs: collar(2, 2.6),
  },
  "the roll and an index": {
    legs: [
      { asset: "WTI", weight: 1, pricing: "roll" },
      { asset: "PROPANE", weight: 1 },
    ],
    payoffs: collar(1.6, 2.4),
  },
  "a swaption on gas and its basis": {
    legs: [
      { asset: "NG", weight: 1, pricing: "last-trade" },
      { asset: "WAHA", weight: 1 },
    ],
    payoffs: [sell("swap", 2)],
    exercise: { date: "2027-02-19", by: "owner", exercised: true },
  },
  "trade-month": { asset: "WTI", pricing: "trade-month", payoffs: collar(75, 82) },
  "first-of-month": { asset: "WTI", pricing: "first-of-month", payoffs: collar(75, 82) },
  "end-of-month": { asset: "GOLD", pricing: "end-of-month", payoffs: collar(2700, 2900) },
  prompt: { asset: "TTF", pricing: "prompt", payoffs: collar(34, 40) },
  roll: { asset: "WTI", pricing: "roll", payoffs: collar(0.8, 1.5) },
  "a roll by days": { asset: "WTI", pricing: "roll", rollWeight: "days", payoffs: [sell("swap", 0.4)] },
  margined: { asset: "CORN", pricing: "last-trade", to: "2027-03", margined: true, payoffs: collar(4.5, 5) },
  rounded: { asset: "WTI", decimals: 3, payoffs: collar(75, 82) },
  "a bought swaption": swaption("owner", 75, true),
  "a sold swaption": swaption("counterparty", 72, true),
  "a swaption that lapses": swaption("counterparty", 76, false),
}).map(([name, deal]) => [name, { ...SPRING, ...deal }]);
