import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { price } from "../../src/index.js";
import { between, holds, trades, wildTrades } from "../support/arbitraries.js";
import { black, edited, european, near, numbersIn, pdf, refusalOf, warningCodes } from "../support/requests.js";

const QUICK = { maxIntegrationSeconds: 0.012 };
const integrated = (request, method = {}, limits = undefined) =>
  price({ ...request, method: { name: "integration", ...method } }, limits);

/** The mean of f(normal), by a fine midpoint rule. */
function normalMean(f, steps = 200_000) {
  let total = 0;
  for (let k = 0; k < steps; k++) {
    const x = -14 + (28 * (k + 0.5)) / steps;
    total += (f(x) * pdf(x) * 28) / steps;
  }
  return total;
}

describe("against independent truth", () => {
  test("two-asset spreads to 1e-8 of notional, against Black's formula given the second asset", () =>
    holds(
      fc.tuple(between(0.1, 1.5), between(0.1, 1.5), between(-0.99, 0.99), between(1, 80)),
      25,
      ([a, b, correlation, strike]) => {
        const given = (x) => {
          const forward = 100 * Math.exp(correlation * a * x - (correlation * a) ** 2 / 2);
          return black(forward, strike + 90 * Math.exp(b * x - (b * b) / 2), a * a * (1 - correlation ** 2));
        };
        const tolerance = 1e-8 * (90 + strike);
        const response = integrated({
          ...european(
            [
              [1, 100, a],
              [-1, 90, b],
            ],
            strike,
            { correlation },
          ),
          tolerance,
        });
        near(response.price, normalMean(given, 4000), tolerance);
        expect(response.warnings).toEqual([]);
      },
    ));

  test("one factor with up to four roots", () =>
    holds(fc.array(fc.tuple(between(0.5, 2), between(0.05, 1.5)), { minLength: 4, maxLength: 4 }), 25, (drawn) => {
      const assets = drawn.map(([size], k) => [[-4, 6, -4, 1][k] * (1 + size / 100), 10, (k + 1) * drawn[0][1] * 0.5]);
      const payoff = (x) => {
        let sum = 10;
        for (const asset of assets) sum += asset[0] * asset[1] * Math.exp(asset[2] * (x - asset[2] / 2));
        return Math.max(sum, 0);
      };
      near(integrated(european(assets, -10, { correlation: 1 })).price, normalMean(payoff), 1e-6);
    }));

  test.each(["hermite", "grid", "aligned", "multilevel", "sobol", "mixture"])(
    "the rule %s agrees with order 3 on a mild basket",
    (rule) => {
      const request = european(
        [
          [1, 30, 0.2],
          [1, 40, 0.25],
          [1, 30, 0.15],
        ],
        100,
        { correlation: 0.5 },
      );
      const [response, expansion] = [integrated(request, { rule, level: 2 }), price(request)];
      expect(response.method).toEqual({ name: "integration", rule, level: 2, seed: 0 });
      near(response.price, expansion.price, response.errorEstimate + expansion.errorEstimate);
      expect(response.errorEstimate).toBeLessThan(2e-3);
    },
  );

  test.each(["sobol", "aligned", "multilevel"])(
    "the paths of %s follow volatility curves and staggered dates",
    (rule) => {
      const curve = (...values) => values.map((value, k) => ({ date: 0.23 * (k + 1), value }));
      const legs = [
        { asset: "A", weight: 1, averaging: { dates: { from: 0.01, to: 1, count: 130 } } },
        { asset: "B", weight: -0.8, averaging: { dates: { from: 0.3, to: 0.9, count: 41 } } },
      ];
      const assets = {
        A: { forward: 100, volatility: curve(0.3, 0.24, 0.22) },
        B: { forward: 100, volatility: curve(0.1, 0.2) },
      };
      const request = {
        option: { type: "put", strike: 20, expiry: 1, legs },
        market: { rate: 0.02, assets, correlation: 0.6 },
        tolerance: 5e-4,
      };
      const [response, expansion] = [
        integrated(request, { rule }),
        price({ ...request, method: { name: "expansion" } }),
      ];
      near(response.price, expansion.price, 5e-4 + expansion.errorEstimate);
    },
  );
});

describe("settings", () => {
  const hard = european(
    [
      [1, 100, 1.2],
      [1, 80, 0.9],
      [-1, 90, 1.1],
      [-1, 70, 0.6],
    ],
    10,
    { expiry: 3, correlation: 0.2 },
  );

  test("auto falls back, repeats itself, and a seed gives other points", () => {
    const response = price(hard);
    expect(response.method.name).toBe("integration");
    expect(response.orders).toBeUndefined();
    expect(price(hard)).toEqual(response);
    const other = integrated(hard, { seed: 1 });
    expect(other.price).not.toBe(response.price);
    near(other.price, response.price, other.errorEstimate + response.errorEstimate);
  });

  test("a spent budget is reported", () => {
    const response = price({ ...hard, tolerance: 1e-9 }, QUICK);
    expect(warningCodes(response)).toEqual(["tolerance-not-met"]);
  });

  test("a level past the budget, and a grid of too many factors, are refused", () => {
    expect(refusalOf(() => integrated(hard, { level: 24 })).code).toBe("limit-exceeded");
    const wide = european(Array(8).fill([1, 10, 0.3]), 80, { correlation: 0.3 });
    for (const rule of ["grid", "hermite"])
      expect(refusalOf(() => integrated(wide, { rule })).errors[0].pointer).toBe("/method/rule");
  });
});

describe("over the whole accepted range", () => {
  test("auto is finite, inside the bounds, and repeats with its own method", () =>
    holds(wildTrades, 150, (request) => {
      const response = price({ ...request, greeks: true }, QUICK);
      expect(numbersIn(response).every(Number.isFinite)).toBe(true);
      const { option, market } = request;
      const sign = option.type === "call" ? 1 : -1;
      const amounts = [
        -option.strike,
        ...option.legs.map(({ asset, weight }) => weight * market.assets[asset].forward),
      ];
      const discounted = amounts.map((amount) => sign * amount * Math.exp(-market.rate * option.expiry));
      const rounding = 1e-13 * response.notional;
      expect(response.price).toBeGreaterThanOrEqual(Math.max(discounted.reduce((sum, x) => sum + x) - rounding, 0));
      expect(response.price).toBeLessThanOrEqual(discounted.reduce((sum, x) => sum + Math.max(x, 0), rounding));
      expect(price({ ...request, method: response.method }).price).toBe(response.price);
    }));

  test("auto is monotone and convex in the strike, within its estimates", () =>
    holds(fc.tuple(wildTrades, between(0.001, 0.3)), 80, ([request, share]) => {
      const { option, market } = request;
      const step = share * Math.abs(option.legs[0].weight * market.assets.A.forward);
      const [low, middle, high] = [-step, 0, step].map((move) =>
        price(
          edited(request, (copy) => (copy.option.strike += move)),
          QUICK,
        ),
      );
      const slack = low.errorEstimate + 2 * middle.errorEstimate + high.errorEstimate + 1e-13 * middle.notional;
      const sign = option.type === "call" ? 1 : -1;
      expect(sign * (low.price - middle.price)).toBeGreaterThanOrEqual(-slack);
      expect(sign * (middle.price - high.price)).toBeGreaterThanOrEqual(-slack);
      expect(low.price - 2 * middle.price + high.price).toBeGreaterThanOrEqual(-slack);
    }));

  test("the engines agree within their estimates", () =>
    holds(fc.oneof(wildTrades, trades("desk"), trades("stress"), trades("edge")), 200, (request) => {
      const exact = integrated(request, {}, QUICK);
      let expansion = exact;
      try {
        expansion = price({ ...request, method: { name: "expansion" } });
      } catch (error) {
        expect(error.code).toBe("not-computable");
      }
      near(expansion.price, exact.price, expansion.errorEstimate + exact.errorEstimate);
    }));
});
