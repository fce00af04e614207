import { expect, test } from "vitest";
import { mixedBook } from "../../bench/speed/mixed-book.js";
import { priceDeals } from "../../src/index.js";
import { buy, resultOf, sell } from "../support/deals.js";
import { marketOn } from "../support/hedges.js";
import { curve } from "../support/requests.js";

const market = marketOn(0);
const swap = { asset: "WTI", from: "2027-03", to: "2027-04", quantity: 1000, payoffs: [sell("swap", 70)] };

/** `quotes` are those of the asset A, which the deal is then on. */
function warningsOf({ quotes = undefined, others = {}, ...changes }) {
  const on = { ...market, assets: { ...market.assets, ...others, ...(quotes && { A: quotes }) } };
  const result = resultOf({ ...swap, ...(quotes && { asset: "A" }), ...changes }, on);
  expect(result.error).toBeUndefined();
  return result.warnings.filter(({ code }) => code === "unusual-input").map(({ detail }) => detail);
}

const struck = (strike) => ({ payoffs: [sell("swap", strike)] });
const onLegs = (...legs) => ({ asset: undefined, legs: legs.map((leg) => ({ weight: 1, ...leg })) });
const pillars = (...dates) => ({ quotes: { calendar: "NYMEX", forward: curve(...dates.map((date) => [date, 70])) } });
const contracts = (more) =>
  [
    { month: "2027-03", lastTrade: "2027-02-25", optionExpiry: "2027-02-24" },
    { month: "2027-04", lastTrade: "2027-03-30", ...more },
  ].map((contract) => ({ ...contract, price: 70 }));
const gas = { asset: "NG", ...struck(3.5) };
const monthly = ["2027-03", "2027-04"].map((month) => ({ month, price: 70 }));

test.each([
  ["last-trade", gas, { pricing: "last-trade" }],
  [
    "last-trade",
    { ...gas, ...onLegs({ asset: "NG" }, { asset: "WAHA" }) },
    onLegs({ asset: "NG", pricing: "average" }),
  ],
  ["prompt", { asset: "TTF", ...struck(30) }, { pricing: "prompt" }],
  ["cents", { asset: "PROPANE", ...struck(80) }, struck(0.8)],
  ["cents", struck([70, -7000]), struck([70, 70])],
  ["cents", struck(0.7), struck(70)],
  ["total", { premium: -61_000 }, { premium: -1 }],
  ["cut short", { from: "2027-03-15" }, { per: "calendar-day" }],
  ["cut short", { to: "2027-04-14" }, { quantity: [1000, 500] }],
  ["cut short", { from: "2027-01", to: "2027-05", period: "quarter" }, { to: "2027-06" }],
  ["calendar", { quotes: { forward: 70 } }, { quotes: { forward: 70, calendar: "NYMEX" } }],
  ["calendar", { quotes: { settles: "trade-month", contracts: monthly } }, { calendar: "NYMEX" }],
  [
    "settles",
    pillars("2027-03-01", "2027-05-01", "2027-04-01"),
    { quotes: { settles: "average", calendar: "NYMEX", contracts: monthly } },
  ],
  [
    "settles",
    pillars("2027-02-28", "2027-03-31", "2027-04-30", "2027-12-31"),
    { quotes: { forward: 70, calendar: "ICE" } },
  ],
  [
    "optionExpiry",
    { pricing: "option-expiry", quotes: { contracts: contracts({}) } },
    { quotes: { contracts: contracts({ optionExpiry: "2027-03-25" }) } },
  ],
])("trap %#: one warning names %s, and its mend ends it", (word, mistake, mend) => {
  expect(warningsOf(mistake)).toEqual([expect.stringContaining(word)]);
  expect(warningsOf({ ...mistake, ...mend })).toEqual([]);
});

const inYen = { others: { JPY: { forward: 150, volatility: 0.1 } }, quotes: { ...market.assets.WTI, currency: "JPY" } };
const sixty = Array.from({ length: 60 }, () => ({ asset: "WTI", weight: 1 / 60 }));

test.each(
  Object.entries({
    "a strike of 0": struck(0),
    "a small strike on a spread": {
      ...onLegs({ asset: "WTI" }, { asset: "WTI", weight: -1, nearby: 2 }),
      ...struck(0.3),
    },
    "a small strike on a roll": { pricing: "roll", ...struck(0.3) },
    "a small strike on an index": { asset: "MIDLAND", ...struck(0.01) },
    "a small strike with a shift": { quotes: { forward: 70, shift: 10, calendar: "ICE" }, ...struck(1) },
    "a small strike on a normal price": { quotes: { forward: 70, normalVolatility: 9, calendar: "ICE" }, ...struck(1) },
    "a far strike on a differential": { asset: "WAHA", ...struck(-50) },
    "a strike by the barrel on a price by the gallon": onLegs({ asset: "PROPANE", weight: 42 }),
    "a strike in another currency": { ...inYen, ...onLegs({ asset: "A", conversion: "daily" }), ...struck(11_000) },
    "a wide basket": onLegs(...sixty),
    "a solved strike": { payoffs: [buy("swap", "solve")] },
    "one short period": { from: "2027-04-15" },
    "whole months as dates": { from: "2027-03-01", to: "2027-04-30" },
    "two monthly pillars": pillars("2027-03-01", "2027-04-01"),
    "quarterly pillars": pillars("2026-12-31", "2027-03-31", "2027-06-30"),
    "pillars in mid-month": pillars("2027-02-15", "2027-03-15", "2027-04-15", "2027-05-15"),
    "one day's settlement with no calendar": { pricing: "last-trade", quotes: { contracts: contracts({}) } },
    "an option's expiry by a product": { pricing: "option-expiry" },
    "a deal that has been paid": { ...gas, from: "2026-03", to: "2026-04" },
  }),
)("%s is no trap", (_, changes) => expect(warningsOf(changes)).toEqual([]));

test("a book of every kind of hedge prices, and springs no trap", () => {
  const { results } = priceDeals(mixedBook(1, 160, 0));
  expect(results.filter((one) => one.error || one.warnings.some(({ code }) => code === "unusual-input"))).toEqual([]);
});

test("a month that is not listed never takes the price of one with its own window, and warns if it has fixed", () => {
  const { fixings } = marketOn(40).assets.MIDLAND;
  const on = (settles, ...contracts) => ({
    ...marketOn(40),
    assets: { A: { settles, calendar: "NYMEX", fixings, contracts } },
  });
  const march = { month: "2027-03", price: -12, window: { from: "2027-02-01", to: "2027-02-26" } };
  const february = { ...swap, ...struck(-12), asset: "A", from: "2027-02", to: "2027-02", paymentLag: 20 };
  for (const terms of [{}, { to: "2027-03", period: "whole" }])
    expect(resultOf({ ...february, ...terms }, on("average", march)).error.code).toBe("missing-contract");

  expect(resultOf(february, on("trade-month", march)).warnings).toMatchObject([{ code: "unusual-input" }]);
  const listed = { month: "2027-02", window: { from: "2027-01-04", to: "2027-01-15" } };
  expect(resultOf(february, on("trade-month", listed, march)).warnings).toEqual([]);
  expect(resultOf(february, on("trade-month", { ...march, window: undefined })).warnings).toEqual([]);
  expect(resultOf({ ...february, paymentLag: 0 }, on("trade-month", march))).toMatchObject({ value: 0, warnings: [] });
});

test("a strike is judged by the prices as listed, whatever balance they imply, and beside a differential of 0", () => {
  const late = marketOn(39, 0.04, ["PROPANE"]);
  for (const price of [0.7, 0.9]) {
    late.assets.PROPANE.contracts[0].price = price;
    const { warnings } = resultOf({ ...swap, asset: "PROPANE", ...struck(20) }, late);
    expect(warnings.map(({ detail }) => detail)).toEqual([expect.stringContaining("A strike is 20")]);
  }
  const others = { FLAT: { product: "NYMEX:FF", contracts: monthly.map((one) => ({ ...one, price: 0 })) } };
  expect(warningsOf({ ...onLegs({ asset: "WTI" }, { asset: "FLAT" }), others, ...struck(7000) })).toHaveLength(1);
});
