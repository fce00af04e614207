// The markets between two dates: each step takes just its own part of today's.
import { expect, test } from "vitest";
import { price, priceScenarios } from "../../src/index.js";
import { stepsBetween } from "../../src/market/close.js";
import { Market } from "../../src/market/market.js";
import { DEFAULT_LIMITS } from "../../src/pricer/cost.js";
import { inFull } from "../../src/pricer/engine.js";
import { priceTrade } from "../../src/pricer/price.js";
import { holds } from "../support/arbitraries.js";
import { day, marketTrades } from "../support/markets.js";
import { curve, edited, near, withValues } from "../support/requests.js";

const method = { name: "expansion" };
const valueOn = (option, market) => price({ option, market, method }).price;

function stepsOf(option, previous, today) {
  const { steps, isRestStill } = stepsBetween(previous, new Market(today));
  const named = steps.map(({ part, asset, market, isStill }) => ({
    name: asset ? `${part} ${asset}` : part,
    value: priceTrade(option, market, { method }, inFull(DEFAULT_LIMITS)).price,
    isStill,
  }));
  const moving = named.filter(({ isStill }) => !isStill).map(({ name }) => name);
  return { values: Object.fromEntries(named.map(({ name, value }) => [name, value])), moving, isRestStill };
}

const option = {
  type: "call",
  strike: 40,
  expiry: "2027-02-26",
  legs: ["B", "A"].map((asset) => ({ asset, weight: 1 })),
  averaging: { dates: ["2027-01-05", "2027-01-20", "2027-02-26"] },
};
const history = curve(["2027-01-05", 33]);
const skew = (volatility) => ({
  strikes: [25, 30, 35],
  volatilities: [volatility + 0.03, volatility, volatility + 0.01],
});
const previous = {
  valuationDate: "2026-12-21",
  rate: 0.04,
  correlation: 0.5,
  assets: {
    A: {
      product: "NYMEX:CS",
      decorrelation: 0.1,
      fixings: history,
      contracts: [
        { month: "2027-01", price: 30, volatility: 0.3 },
        { month: "2027-02", price: 31, smile: skew(0.3) },
      ],
    },
    B: {
      forward: curve([0, 10], [1, 12]),
      volatility: curve([0.02, 0.2], [1, 0.25]),
      fixings: curve(["2027-01-05", 9]),
    },
  },
};
const today = {
  valuationDate: "2027-01-08",
  hoursToClose: 0,
  rate: 0.03,
  correlation: 0.7,
  assets: {
    A: {
      product: "NYMEX:CS",
      decorrelation: 0.3,
      fixings: history,
      contracts: [
        { month: "2027-02", price: 28, smile: skew(0.45) },
        { month: "2027-01", balance: 27, volatility: 0.5 },
      ],
    },
    B: { forward: curve([0, 13], [0.5, 11]), volatility: 0.4, fixings: curve(["2027-01-05", 9]) },
  },
};

test("each step is worth what a request with just those quotes is", () => {
  const { values, moving } = stepsOf(option, previous, today);
  expect(moving).toEqual(["time", "price A", "price B", "volatility A", "volatility B", "correlation"]);
  const unread = withValues(previous, { "/assets/A/fixings": [], "/assets/B/fixings": [] });
  const later = priceScenarios({
    trades: [{ id: 1, option }],
    market: unread,
    method,
    scenarios: [{ id: 1, date: "2027-01-08" }],
  });
  expect(values.time).toBe(later.scenarios[0].results[0].price);

  const elapsed = 18 / 365;
  const undone = {
    correlation: { "/rate": 0.04 },
    "volatility B": { "/correlation": 0.5 },
    "volatility A": { "/assets/B/volatility": curve([1 - elapsed, 0.25]) },
    "price B": {
      "/assets/A/decorrelation": 0.1,
      "/assets/A/contracts/0/smile": skew(0.3),
      "/assets/A/contracts/1/volatility": 0.3,
    },
    "price A": {
      "/assets/B/forward": curve([0, 10 * 1.2 ** elapsed], [1 - elapsed, 12]),
      "/assets/B/fixings": curve(["2027-01-05", 10 * 1.2 ** (15 / 365)]),
    },
  };
  let market = today;
  for (const [name, quotes] of Object.entries(undone)) {
    market = withValues(market, quotes);
    near(values[name], valueOn(option, market), 1e-11, name);
  }
});

test.each([
  ["price A", { "/assets/A/contracts/0/price": 32 }],
  ["price B", { "/assets/B/forward": 11 }],
  ["volatility A", { "/assets/A/contracts/1/smile": skew(0.4) }],
  ["volatility A", { "/assets/A/samuelson": { decay: 1, floor: 0.5 } }],
  ["volatility B", { "/assets/B/shift": 3 }],
  ["correlation", { "/correlation": 0.1 }],
  ["rate", { "/rate": 0.1 }],
])("one day's markets that differ in one thing put it all in %s", (step, change) => {
  const changed = withValues(previous, change);
  const { values, moving, isRestStill } = stepsOf(option, previous, changed);
  const [before, after] = [previous, changed].map((market) => valueOn(option, market));
  const names = Object.keys(values);
  const from = step === "rate" ? names.length : names.indexOf(step);
  expect(Object.values(values)).toEqual(names.map((_, k) => (k < from ? before : after)));
  expect([moving[0] ?? "rate", isRestStill]).toEqual([step, step !== "rate"]);
});

test("an asset that has changed its kind, or passed its old shift, takes today's volatility with its price", () => {
  for (const quotes of [{ normalVolatility: 4 }, { volatility: 0.2, shift: 20 }]) {
    const changed = withValues(previous, { "/assets/B": { forward: -1, ...quotes } });
    expect(stepsOf(option, previous, changed).values["price B"]).toBe(valueOn(option, changed));
  }
});

test("the last step is today's market, but for its rates, whatever the quotes", () =>
  holds(marketTrades(), 40, (request) => {
    const earlier = edited(request.market, (market) => {
      market.valuationDate = day(-30);
      market.rate = 0.04;
      delete market.discountFactors;
      for (const asset of Object.values(market.assets))
        if (asset.contracts) asset.contracts = asset.contracts.filter(({ month }) => month < "2027-11");
    });
    const now = { ...request.market, rate: 0.04, discountFactors: undefined };
    const terms = edited(request.option, ({ legs }) => {
      for (const leg of legs) delete leg.pastAverage;
    });
    const { steps } = stepsBetween(earlier, new Market(now));
    const found = priceTrade(terms, steps[steps.length - 1].market, { method }, inFull(DEFAULT_LIMITS));
    near(found.price, valueOn(terms, now), 1e-11 * found.notional);
  }));
