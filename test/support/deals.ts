// Seeded deals, and the options that they come to by a calendar of the test's own.
import { Draws } from "../../bench/accuracy/trades.js";
import { price, priceDeals } from "../../src/index.js";
import { drawMarketTrade } from "./markets.js";

export const buy = (type, strike, ratio = undefined) => ({ side: "buy", type, strike, ratio });
export const sell = (type, strike, ratio = undefined) => ({ side: "sell", type, strike, ratio });

/** One deal's result. */
export const resultOf = (deal, market, settings = {}) =>
  priceDeals({ deals: [{ id: 1, ...deal }], market, ...settings }).results[0];

/** Each month of the drawn term: its last weekday, three weekdays after that, and its calendar days. */
export const MONTHS = [
  ["2027-02", "2027-02-26", "2027-03-03", 28],
  ["2027-03", "2027-03-31", "2027-04-05", 31],
];

/** A deal on a market of futures, spots, curves, smiles, shifts and currencies, with a strike near its money. */
export function drawDeal(seed) {
  const draws = new Draws(seed + 1);
  const { option, market } = drawMarketTrade(seed);
  market.calendars = { WEEKDAYS: {} };
  const legs = option.legs.map(({ pastAverage: _, ...leg }) => leg);
  const terms = {
    legs,
    from: MONTHS[0][0],
    to: MONTHS[1][0],
    calendar: "WEEKDAYS",
    paymentLag: 3,
    per: "calendar-day",
  };
  const probe = { ...optionsOf({ ...terms, quantity: 1, payoffs: [buy("call", 0)] })[0], quantity: 1 };
  const { observations } = price({ option: probe, market, explain: true, method: { name: "expansion" } }).explanation;
  const money = observations.reduce((total, { weight, forward }) => total + weight * forward, 0);
  const strike = () => money + draws.between(-10, 10);
  const payoffs = [
    buy("put", [strike(), strike()]),
    sell("call", strike(), 2),
    draws.pick([buy, sell])("swap", strike()),
  ];
  return { deal: { ...terms, quantity: [100, 70], payoffs }, market, money };
}

/** A swap is a call less a put. */
export function optionsOf({ legs, quantity, payoffs }) {
  const at = (values, k) => (Array.isArray(values) ? values[k] : values);
  return MONTHS.flatMap(([month, expiry, payment, days], k) =>
    payoffs.flatMap(({ side, type, strike, ratio = 1 }) =>
      Object.entries(type === "swap" ? { call: 1, put: -1 } : { [type]: 1 }).map(([kind, sign]) => ({
        type: kind,
        strike: at(strike, k),
        quantity: sign * (side === "buy" ? ratio : -ratio) * at(quantity, k) * days,
        expiry,
        payment,
        legs,
        averaging: { dates: { month, calendar: "WEEKDAYS" } },
      })),
    ),
  );
}

/** Every number of a tree, by its path. */
export function leavesOf(node, path = "") {
  if (typeof node === "number") return [[path, node]];
  if (typeof node !== "object") return [];
  return Object.entries(node).flatMap(([key, inner]) => leavesOf(inner, `${path}/${key}`));
}
