import fc from "fast-check";
import { afterEach, describe, expect, test } from "vitest";
import { Draws } from "../../bench/accuracy/trades.js";
import { onHeartbeat } from "../../src/engines/heartbeat.js";
import { implied, price, priceBatch, priceDeals, priceScenarios } from "../../src/index.js";
import { between, holds } from "../support/arbitraries.js";
import { AXES, drawSmile, marketTrades, seeds } from "../support/markets.js";
import { black, edited, example, expectRefusal, fixture, near, warningCodes, withValues } from "../support/requests.js";

const method = { name: "copula" };
const byCopula = (request, settings = {}, limits = undefined) =>
  price({ ...request, method: { ...method, ...settings } }, limits);
const put = example("producer-put-with-smile");
const SKEW = { date: 1, deltas: [-0.25, 0.5, 0.25], volatilities: [0.34, 0.3, 0.28] };

const vanilla = (strike, smile, { shift = undefined, tolerance = undefined } = {}) => ({
  option: { type: "call", strike, expiry: 1, legs: [{ asset: "A", weight: 1 }] },
  market: { rate: 0, assets: { A: { forward: 100, shift, smile: [{ date: 1, ...smile }] } } },
  tolerance,
});
const spread = (other, correlation, strike = 0) =>
  withValues(vanilla(strike, SKEW), {
    "/option/legs/1": { asset: "B", weight: -1 },
    "/market/assets/B": { forward: 100, ...other },
    "/market/correlation": correlation,
  });
const average = (count) =>
  withValues(vanilla(100, SKEW), { "/option/averaging": { dates: { from: 1 / count, to: 1, count } } });

test.each(fixture("copula"))("$id has an independent implementation's price", ({ request, expect: wanted }) => {
  const response = byCopula(request);
  near(response.price, wanted.copula, response.errorEstimate + wanted.uncertainty);
  expect(response.errorEstimate).toBeLessThanOrEqual(response.tolerance);
  expect(price({ ...request, method: response.method })).toEqual(response);
  const rule = price(request);
  near(rule.price, wanted.copula, rule.smileError + rule.errorEstimate + wanted.uncertainty, "the rule's price");
  expect(rule.smileError).toBeLessThan(20 * Math.abs(rule.price - wanted.copula) + rule.tolerance);
});

test("a vanilla reprices a clean smile's quotes", () =>
  holds(fc.tuple(seeds, between(0.1, 0.4), fc.constantFrom(0, 30)), 6, ([seed, volatility, shift]) => {
    const smile = drawSmile(new Draws(seed), "strikes", volatility, 100, 1, shift);
    for (const [j, strike] of smile.strikes.entries()) {
      const response = byCopula(vanilla(strike, smile, { shift, tolerance: 1e-4 }));
      expect(response.warnings).toEqual([]);
      near(response.price, black(100 + shift, strike + shift, smile.volatilities[j] ** 2), response.errorEstimate);
    }
  }));

test("a flat smile gives the flat price, on seasoned, shifted and converted trades too", () =>
  holds(fc.constantFrom(...AXES).chain(marketTrades), 10, (request) => {
    const flat = edited(request, ({ market }) => {
      for (const asset of Object.values(market.assets))
        for (const { smile = [] } of asset.contracts ?? [asset])
          for (const { volatilities } of [smile].flat()) volatilities.fill(0.3);
    });
    const [copula, rule] = [byCopula(flat), price(flat)];
    near(copula.price, rule.price, copula.errorEstimate + rule.errorEstimate);
    near(rule.smileError ?? 0, 0, 1e-12 * rule.notional);
  }));

test("put-call parity holds", () =>
  holds(fc.constantFrom(...AXES).chain(marketTrades), 6, (request) => {
    const sides = ["call", "put"].map((type) => withValues(request, { "/option/type": type }));
    const [call, opposite] = sides.map((one) => byCopula(one));
    const [high, low] = sides.map((one) => price({ ...one, method: { name: "expansion" } }).price);
    // Only holding a price inside its bounds can part the two, and by no more than its error.
    const isHeld = call.price === 0 || opposite.price === 0;
    near(call.price - opposite.price, high - low, isHeld ? call.errorEstimate : 1e-9 * call.notional);
  }));

test("where a straight wing makes the put's slope fall, the price is that of the rearranged distribution", () => {
  // Two quotes are a straight line, from the floor of 0.2 up to the cap of 1.6.
  const volatilityAt = (k) => Math.min(Math.max(0.6 + 0.5 * k, 0.2), 1.6);
  const callAt = (k) => black(1, Math.exp(k), volatilityAt(k) ** 2);
  const cells = Array.from({ length: 3000 }, (_, j) => {
    const [from, to] = [j, j + 1].map((n) => n / 200 - 4);
    const width = Math.exp(to) - Math.exp(from);
    return { width, above: Math.min(Math.max((callAt(from) - callAt(to)) / width, 0), 1) };
  }).sort((a, b) => b.above - a.above);
  const mean = cells.reduce((total, { width, above }) => total + width * above, Math.exp(-4));
  let [reached, call] = [Math.exp(-4), 0];
  for (const { width, above } of cells) {
    reached += width;
    call += above * Math.min(Math.max(reached - 1.5 * mean, 0), width);
  }
  const smile = { moneyness: [Math.exp(-0.4), Math.exp(0.4)], volatilities: [0.4, 0.8] };
  const response = byCopula(vanilla(150, smile));
  near(response.price, (100 * call) / mean, response.errorEstimate + 2e-3);
  expect(Math.abs(response.price - 100 * callAt(Math.log(1.5)))).toBeGreaterThan(0.1);
});

test("legs that move as one differ by their smiles alone, and smileError says so", () => {
  const request = spread({ volatility: 0.3 }, 1);
  const flatAtTheMoney = withValues(request, {
    "/market/assets/A/smile/0": { date: 1, moneyness: [0.8, 1, 1.25], volatilities: [0.33, 0.3, 0.28] },
  });
  const [copula, rule] = [byCopula(flatAtTheMoney), price(flatAtTheMoney)];
  expect(copula.price).toBeGreaterThan(0.5);
  near(rule.price, copula.price, rule.smileError);
  near(byCopula(spread({ smile: [SKEW] }, 1)).price, 0, 1e-9);
});

test.each([1, -1])("smileError covers the rule at a correlation of %d, which leaves one normal", (correlation) => {
  const request = spread({ forward: 70, smile: [{ ...SKEW, volatilities: [0.24, 0.2, 0.17] }] }, correlation, 35);
  const [copula, rule] = [byCopula(request), price(request)];
  expect(Math.abs(rule.price - copula.price)).toBeGreaterThan(copula.tolerance);
  near(rule.price, copula.price, rule.smileError);
});

test("smileError is absent with no smile and from the copula, 0 for a vanilla, and in the price's units", () => {
  expect([price(example("asian")), byCopula(put)].map((response) => "smileError" in response)).toEqual([false, false]);
  expect(price(vanilla(120, SKEW)).smileError).toBe(0);
  const { smileError } = price(put);
  expect(smileError).toBeGreaterThan(0);
  const short = withValues(put, { "/option/quantity": -3 * (put.option.quantity ?? 1) });
  near(price(short).smileError, 3 * smileError, 1e-12 * smileError);
});

test("with no smile it is integration", () => {
  const request = example("vanilla-spread");
  expect(byCopula(request)).toEqual(price({ ...request, method: { name: "integration" } }));
});

test("Greeks are those of auto, and say so", () => {
  const [copula, rule] = [byCopula, price].map((value) => value({ ...put, greeks: true }));
  expect(copula.greeks).toEqual(rule.greeks);
  expect(warningCodes(copula)).toEqual(["greeks-from-rule"]);
});

test("every route takes it", () => {
  const request = spread({ smile: [SKEW] }, 0.5, 5);
  const { option, market } = request;
  const alone = byCopula(request);
  const book = { market, method, trades: [{ id: 1, option }] };
  expect(priceBatch(book).results[0].price).toBe(alone.price);
  const moved = priceScenarios({ ...book, scenarios: [{ id: "up", level: { A: 0.1 } }] });
  near(
    moved.scenarios[0].results[0].price,
    byCopula(withValues(request, { "/market/assets/A/forward": 110 })).price,
    1e-9,
  );
  near(implied({ ...request, method, price: alone.price, solveFor: { correlation: ["A", "B"] } }).value, 0.5, 1e-3);

  const deals = edited(example("three-way"), (copy) =>
    Object.assign(copy, { scenarios: undefined, greeks: undefined }),
  );
  const [rule, copula] = [deals, { ...deals, method }].map((one) => priceDeals(one).total);
  expect(copula.smileError).toBeUndefined();
  expect(copula.value).not.toBe(rule.value);
  near(copula.value, rule.value, rule.smileError + rule.errorEstimate + copula.errorEstimate);
});

describe("limits", () => {
  afterEach(() => onHeartbeat(undefined));

  test("it stops at its budget, and warns", () => {
    const request = { ...spread({ smile: [SKEW] }, 0.5), tolerance: 1e-12 };
    expect(warningCodes(byCopula(request, {}, { maxIntegrationSeconds: 0.005 }))).toEqual(["tolerance-not-met"]);
  });

  test("too many points, too fine a table and too wide a wing are refused", () => {
    expectRefusal(() => byCopula(average(50), { level: 24 }), "limit-exceeded", "/method", "seconds of work");
    expectRefusal(() => byCopula(average(2000), { resolution: 6 }), "not-computable", "/method/resolution", "lower it");
    const wide = withValues(vanilla(100, { moneyness: [1], volatilities: [5] }), { "/option/expiry": 25 });
    expectRefusal(() => byCopula(wide), "not-computable", "/method", '"auto"');
  });

  test("a long price can be abandoned at a heartbeat", () => {
    onHeartbeat(() => {
      throw new Error("abandoned");
    });
    expect(() => byCopula(average(5000))).toThrow("abandoned");
  });
});
