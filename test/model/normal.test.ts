// Normal prices, against Bachelier's formula and against quadrature.
import { expect, test } from "vitest";
import { Draws } from "../../bench/accuracy/trades.js";
import { implied, price, priceScenarios } from "../../src/index.js";
import { holds } from "../support/arbitraries.js";
import { seeds } from "../support/markets.js";
import { cdf, curve, edited, expectRefusal, near, observationsOf, pdf } from "../support/requests.js";

const N = "/market/assets/N";

function bachelier(forward, strike, deviation, sign = 1) {
  const d = (sign * (forward - strike)) / deviation;
  return deviation * (d * cdf(d) + pdf(d));
}

const on = (quotes, terms = {}) => ({
  option: { type: "call", strike: -1, expiry: 1, legs: [{ asset: "N", weight: 1 }], ...terms },
  market: { rate: 0, assets: { N: quotes } },
});

test("one observation gets Bachelier's price and Greeks, within its estimate, at any scale", () =>
  holds(seeds, 200, (seed) => {
    const draws = new Draws(seed);
    const [volatility, expiry] = [draws.logBetween(1e-3, 1e3), draws.logBetween(1e-4, 50)];
    const deviation = volatility * Math.sqrt(expiry);
    const forward = deviation * draws.pick([0, draws.between(-3, 3), draws.between(-300, 300)]);
    const d = draws.between(-4, 4);
    const [type, sign] = draws.pick([
      ["call", 1],
      ["put", -1],
    ]);
    const strike = forward - d * deviation;
    const method = { name: draws.pick(["auto", "integration"]) };
    const found = price({
      ...on({ forward, normalVolatility: volatility }, { type, strike, expiry }),
      method,
      greeks: true,
    });
    const size = Math.max(Math.abs(forward), deviation);
    near(found.notional, strike < 0 ? size - strike : Math.max(size, strike), 1e-9 * size, "notional");
    near(found.price, bachelier(forward, strike, deviation, sign), found.errorEstimate + 1e-8 * deviation);
    expect(found.errorEstimate).toBeLessThan(0.5e-4 * found.notional);
    near(found.greeks.delta.N, sign * cdf(sign * d), 1e-4, "delta");
    near(found.greeks.gamma.N.N * deviation, pdf(d), 1e-4, "gamma");
    near(found.greeks.vega.N / Math.sqrt(expiry), pdf(d), 1e-4, "vega");
    expect(found.warnings).toEqual([]);
  }));

test("a curve runs straight between pillars of any sign, and its variance is the Brownian motion's", () => {
  const quotes = { forward: curve([0, -2], [1, 2]), normalVolatility: curve([0.5, 2], [1, 1.5]) };
  const request = on(quotes, { strike: 0.5, averaging: { dates: [0.5, 1] } });
  expect(observationsOf(request).map(({ forward }) => forward)).toEqual([0, 2]);
  near(price(request).price, bachelier(1, 0.5, Math.sqrt((3 * 2 + 2.25) / 4)), 2e-5);
});

test("samuelson shapes it, and keeps its quote to the options' expiry", () => {
  const quotes = {
    samuelson: { decay: 2, floor: 0 },
    contracts: [{ month: "2028-01", lastTrade: 1, price: -1, normalVolatility: 3 }],
  };
  near(price(on(quotes)).price, bachelier(-1, -1, 3), 1e-5);
  const share = (Math.exp(-2) - Math.exp(-4)) / (1 - Math.exp(-4));
  near(price(on(quotes, { expiry: 0.5 })).price, bachelier(-1, -1, 3 * Math.sqrt(share)), 1e-5);
});

test("beside a lognormal price, it is within 1 bp of quadrature, by the rule and by the copula", () =>
  holds(seeds, 12, (seed) => {
    const draws = new Draws(seed);
    const [volatility, normalVolatility] = [draws.between(0.2, 0.9), draws.logBetween(0.05, 2)];
    const [correlation, weight, strike] = [draws.between(-0.9, 0.9), draws.pick([1, -1]), draws.between(0, 6)];
    let wanted = 0;
    for (let x = -9; x < 9; x += 0.002) {
      const mean =
        3.5 * Math.exp(volatility * (x - volatility / 2)) + weight * (correlation * normalVolatility * x - 1);
      wanted += 0.002 * pdf(x) * bachelier(mean, strike, normalVolatility * Math.sqrt(1 - correlation ** 2));
    }
    const request = edited(on({ forward: -1, normalVolatility }, { strike }), ({ option, market }) => {
      option.legs = [
        { asset: "G", weight: 1 },
        { asset: "N", weight },
      ];
      market.assets.G = {
        forward: 3.5,
        smile: [{ date: 1, moneyness: [0.5, 2], volatilities: [volatility, volatility] }],
      };
      market.correlation = correlation;
    });
    for (const name of ["auto", "copula"]) {
      const found = price({ ...request, method: { name } });
      near(found.price, wanted, 1e-4 * found.notional, name);
      expect(found.errorEstimate, name).toBeLessThanOrEqual(found.tolerance);
      near(found.smileError ?? 0, 0, 1e-4 * found.notional, "smileError");
    }
  }));

test("on its last day it is worth what it pays", () => {
  const found = price({ ...on({ forward: 0, normalVolatility: 1 }, { expiry: 0 }), greeks: true });
  expect([found.price, found.greeks.delta.N, found.warnings]).toEqual([1, 1, []]);
});

test("with no volatility at the money, vega is one-sided", () =>
  near(price({ ...on({ forward: -1, normalVolatility: 0 }), greeks: true }).greeks.vega.N, pdf(0), 1e-9));

test("a scenario moves it in its own units, and a level scales the price alone", () => {
  const { option, market } = on({ forward: -40, normalVolatility: 30 });
  const under = (scenario, assets = market.assets) =>
    priceScenarios({ trades: [{ id: 1, option }], market: { ...market, assets }, scenarios: [{ id: 1, ...scenario }] })
      .scenarios[0].results[0];
  near(under({ level: { N: 0.5 }, price: { N: 45 }, volatility: { N: 12 } }).price, bachelier(-15, -1, 42), 1e-3);
  expect(under({ volatility: { N: -31 } }).error.detail).toContain("cannot fall below 0");
  const lognormal = { N: { forward: 40, volatility: 0.3 } };
  expectRefusal(
    () => under({ volatility: { N: 12 } }, lognormal),
    "invalid-request",
    "/scenarios/0/volatility/N",
    "100",
  );
});

test.each([0.002, 1.5, 400])("an implied one of %d is found, wherever the market's is", (volatility) => {
  const target = bachelier(-1, -1 + volatility / 2, volatility);
  const request = on({ forward: -1, normalVolatility: 1 }, { strike: -1 + volatility / 2 });
  near(implied({ ...request, price: target, solveFor: { volatility: "N" } }).value, volatility, 1e-4 * volatility);
});

const month = (text, quote) => ({ month: text, lastTrade: 1, price: 1, ...quote });
test.each([
  [{ forward: 1, normalVolatility: 1, volatility: 0.3 }, "volatility", "one kind"],
  [
    { contracts: [month("2028-01", { normalVolatility: 1 }), month("2028-02", { volatility: 0.3 })] },
    "contracts/1/volatility",
    "one kind",
  ],
  [{ contracts: [month("2028-01"), month("2028-02", { normalVolatility: 1 })] }, "contracts/0/normalVolatility", "add"],
  [{ contracts: [month("2028-01")], normalVolatility: 1 }, "normalVolatility", "each with its own"],
  [{ spot: 1, normalVolatility: 1 }, "spot", "forward"],
  [{ forward: 1, normalVolatility: 1, shift: 2 }, "shift", "remove"],
  [{ forward: 1, normalVolatility: 1, currency: "N" }, "currency", "converted"],
  [{ forward: -1, volatility: 1 }, "forward", "normalVolatility"],
])("%j is refused", (quotes, field, words) =>
  expectRefusal(() => price(on(quotes)), "invalid-request", `${N}/${field}`, words),
);
