import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { sidesOf } from "../../src/engines/bounds.js";
import { expand } from "../../src/engines/expansion/expansion.js";
import { computeOrders } from "../../src/engines/expansion/orders.js";
import { buildProxy } from "../../src/engines/expansion/proxy.js";
import { withAmounts } from "../../src/engines/sum.js";
import { price } from "../../src/index.js";
import { Market } from "../../src/market/market.js";
import { resolveTrade } from "../../src/model/resolve.js";
import { between, holds, trades } from "../support/arbitraries.js";
import { black, edited, european, near, refusalOf, warningCodes } from "../support/requests.js";

const proxies = fc.constantFrom("geometric", "levy");
const forced = (request, method = {}) => price({ ...request, method: { name: "expansion", ...method } });
const resolved = ({ option, market }) => resolveTrade(option, new Market(market));
const valued = (sum, sign, settings) => expand(sum, sidesOf(sum), sign, settings);

describe("closed forms", () => {
  const inputs = fc.tuple(
    between(20, 300),
    between(0.02, 1.5),
    between(0.02, 1),
    between(-0.99, 0.99),
    between(0.01, 5),
    proxies,
  );

  test("Black-Scholes at every order", () =>
    holds(inputs, 100, ([strike, volatility, , , expiry, proxy]) => {
      for (const [type, sign] of [
        ["call", 1],
        ["put", -1],
      ])
        for (const value of forced(european([[1, 100, volatility]], strike, { expiry, type }), { proxy }).orders)
          near(value, black(100, strike, volatility ** 2 * expiry, sign), 1e-11);
    }));

  test("Margrabe at every order", () =>
    holds(inputs, 100, ([second, a, b, correlation, expiry, proxy]) => {
      const exact = black(100, second, (a * a + b * b - 2 * correlation * a * b) * expiry);
      const request = european(
        [
          [1, 100, a],
          [-1, second, b],
        ],
        0,
        { expiry, correlation },
      );
      for (const value of forced(request, { proxy }).orders) near(value, exact, 1e-10);
    }));

  test("a far put keeps its digits", () => {
    const value = price(european([[1, 100, 0.2]], 10, { type: "put" })).price;
    near(value / black(100, 10, 0.04, -1), 1, 1e-9);
  });
});

describe("the sweep equals the dense form", () => {
  test.each([
    ["desk", 1e-11],
    ["stress", 1e-8],
  ])("on %s trades", (regime, tolerance) =>
    holds(fc.tuple(trades(regime), proxies), 150, ([request, proxy]) => {
      const { sum, sign } = resolved(request);
      const [dense, chosen] = ["dense", undefined].map((path) => valued(sum, sign, { order: 3, proxy, path }));
      const scale = Math.max(...Object.values(sidesOf(sum)), Math.abs(dense.value));
      near(chosen.value, dense.value, tolerance * scale);
      // The sweep alone may lose digits, where β spreads far or ν is small, but no more than it owns up to.
      const built = buildProxy(sum, proxy);
      const [exact, swept] = ["dense", "sweep"].map((path) => computeOrders(sum, built, sign, path));
      near(swept.prices[3], exact.prices[3], 2 * swept.rounding + 1e-13 * Math.abs(exact.prices[3]));
    }),
  );

  test("at 150% volatility over four years", () => {
    const request = european([[1, 100, 1.5]], 100, { expiry: 4 });
    request.option.legs[0].averaging = { dates: { from: 0.1, to: 4, count: 60 } };
    const { sum } = resolved(request);
    const [dense, sweep] = ["dense", "sweep"].map(
      (path) => valued(sum, 1, { order: 3, proxy: "geometric", path }).value,
    );
    near(sweep / dense, 1, 1e-9);
  });
});

describe("invariances", () => {
  test("put-call parity at every order", () =>
    holds(fc.tuple(trades("desk"), proxies), 100, ([request, proxy]) => {
      const { sum, discount } = resolved(request);
      const [call, put] = ["call", "put"].map((type) =>
        forced(
          edited(request, ({ option }) => (option.type = type)),
          { proxy },
        ),
      );
      const forward = discount * sum.amounts.reduce((total, amount) => total + amount);
      for (const order of [0, 1, 2, 3]) near(call.orders[order] - put.orders[order], forward, 1e-12 * call.notional);
    }));

  test("scaling", () =>
    holds(fc.tuple(trades("desk"), fc.constantFrom(1e-120, 1e-6, 7, 1e150)), 60, ([request, factor]) => {
      const scaled = edited(request, ({ option, market }) => {
        option.strike *= factor;
        option.quantity = -3;
        for (const asset of Object.values(market.assets)) asset.spot *= factor;
      });
      const base = forced(request);
      near(forced(scaled).price / factor / -3, base.price, 1e-10 * base.notional);
      near(forced(scaled).notional / factor / 3, base.notional, 1e-12 * base.notional);
    }));

  test("reordering and splitting legs", () =>
    holds(fc.tuple(trades("desk"), between(-2, 2)), 100, ([request, share]) => {
      const split = edited(request, ({ option }) => {
        option.legs = option.legs
          .flatMap((leg) => [share, 1 - share].map((part) => ({ ...leg, weight: part * leg.weight })))
          .reverse();
      });
      const base = forced(request);
      near(forced(split).price, base.price, 1e-10 * base.notional);
    }));
});

describe("the adjoint equals central differences", () => {
  const settings = fc.record({ order: fc.constantFrom(0, 1, 2, 3), proxy: proxies });

  test.each(["dense", "sweep"])("on the %s path", (path) =>
    holds(fc.tuple(trades("desk"), settings), 120, ([request, chosen]) => {
      const { sum, sign } = resolved(request);
      const at = (moved) => valued(moved, sign, { ...chosen, path }).value;
      const bar = valued(sum, sign, { ...chosen, path }).sensitivities();
      const scale = Math.max(...Object.values(sidesOf(sum)));
      const h = 1e-6;

      const amountMove = sum.amounts.map((amount, i) => amount * Math.sin(3 * i + 1));
      const byAmounts = (step) =>
        at(
          withAmounts(
            sum,
            sum.amounts.map((x, i) => x + step * amountMove[i]),
          ),
        );
      near(
        bar.amounts.reduce((total, x, i) => total + x * amountMove[i], 0),
        (byAmounts(h) - byAmounts(-h)) / (2 * h),
        1e-6 * scale,
      );

      const tableMove = sum.covariance.map((x, at) => x * Math.cos(2 * at));
      const byTable = (step) => {
        const covariance = sum.covariance.map((x, at) => x + step * tableMove[at]);
        return at({ ...sum, covariance, growth: covariance.map(Math.expm1) });
      };
      near(
        bar.covariance.reduce((total, x, at) => total + x * tableMove[at], 0),
        (byTable(h) - byTable(-h)) / (2 * h),
        1e-6 * scale,
      );
    }),
  );
});

describe("limit cases", () => {
  const asian = (volatility, count) =>
    edited(european([[1, 100, volatility]], 100), ({ option }) => {
      option.legs[0].averaging = { dates: { from: 1 / count, to: 1, count } };
    });

  test.each([
    [1e-3, 50],
    [1e-6, 50],
    [1e-9, 50],
    [1e-4, 2000],
    [1e-7, 2000],
  ])("volatility %d on %d dates tends to Bachelier's price", (volatility, count) => {
    const deviation = 100 * volatility * Math.sqrt(((count + 1) * (2 * count + 1)) / (6 * count * count));
    near(forced(asian(volatility, count)).price / deviation, 1 / Math.sqrt(2 * Math.PI), 1e-4);
  });

  test.each([1e4, 1e30, 1e300])("a strike of %d", (strike) => {
    const spread = (type) =>
      forced(
        european(
          [
            [1, 80, 0.2],
            [-1, 78, 0.2],
          ],
          strike,
          { expiry: 0.02, correlation: 0.9, type },
        ),
      ).price;
    expect(spread("call")).toBe(0);
    near(spread("put") / (strike - 2), 1, 1e-14);
  });

  test("assets that move as one give the intrinsic value", () => {
    near(
      forced(
        european(
          [
            [1, 100, 0.3],
            [-1, 90, 0.3],
          ],
          0,
          { correlation: 1 },
        ),
      ).price,
      10,
      1e-12,
    );
  });

  test("a forced expansion warns, or refuses, where the formula fails", () => {
    const diverging = european(
      [
        [1, 100, 1.4],
        [-2, 100, 0.4],
        [1, 100, 0.9],
      ],
      5,
      { expiry: 4, correlation: 0.3 },
    );
    expect(warningCodes(forced(diverging))).toEqual(["tolerance-not-met"]);
    const flat = european(
      [
        [0.5, 90, 0.4],
        [0.5, 90, 0.4],
      ],
      95,
      { correlation: -1 },
    );
    expect(refusalOf(() => forced(flat)).code).toBe("not-computable");
  });

  test.each([
    [
      [
        [1, 3300, 2.6],
        [-1, 0.0062, 5],
      ],
      3270,
      0.46,
      0.17,
    ],
    [
      [
        [1, 19_000, 1.6],
        [1, 0.11, 1.7],
      ],
      24_500,
      6.6,
      -0.8,
    ],
  ])("the estimate covers a small term of very high variance", (assets, strike, expiry, correlation) => {
    const request = european(assets, strike, { expiry, correlation });
    const exact = price({ ...request, method: { name: "integration", level: 4 } });
    near(forced(request).price, exact.price, forced(request).errorEstimate);
  });

  test("20,000 dates tend to the continuous average of Linetsky (2004), case 5", () => {
    const request = {
      option: {
        type: "call",
        strike: 2,
        expiry: 1,
        legs: [{ asset: "A", weight: 1, averaging: { dates: { from: 2.5e-5, to: 1 - 2.5e-5, count: 20_000 } } }],
      },
      market: { rate: 0.05, assets: { A: { spot: 2, volatility: 0.5 } } },
    };
    near(forced(request).price, 0.2464156905, 1e-5);
    const integrated = price({ ...request, method: { name: "integration" } });
    near(integrated.price, 0.2464156905, integrated.errorEstimate);
    expect(integrated.warnings).toEqual([]);
  });
});
