import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { drawTrade } from "../../bench/accuracy/trades.js";
import { price } from "../../src/index.js";
import { between, holds, trades } from "../support/arbitraries.js";
import { black, cdf, curve, edited, european, near, numbersIn, pdf, warningCodes } from "../support/requests.js";

const shifted = (curve, h) =>
  Array.isArray(curve) ? curve.map(({ date, value }) => ({ date, value: value + h })) : curve + h;

/** Moves every date `h` years nearer. Today's unfixed observation fixes at `levels`. */
function age(node, h, levels) {
  const { option, market } = node;
  option.expiry -= h;
  if (option.payment) option.payment -= h;
  for (const { averaging } of option.legs)
    if (averaging) averaging.dates = averaging.dates.map((date) => (date > 0 ? date - h : date));
  for (const [name, level] of Object.entries(levels)) market.assets[name].fixings.push({ date: 0, value: level });
  const curves = Object.values(market.assets).flatMap(({ forward, volatility, dividendYield }) => [
    forward,
    volatility,
    dividendYield,
  ]);
  for (const curve of [market.rate, ...curves].filter(Array.isArray)) for (const pillar of curve) pillar.date -= h;
}

const seasoned = (count) => {
  const dates = [-0.1, 0, ...Array.from({ length: count }, (_, k) => (k + 0.7) / count)];
  return {
    option: {
      type: "put",
      strike: 6,
      expiry: 1,
      payment: 1.1,
      quantity: -2,
      multiplicativeStrike: 1.05,
      legs: [
        { asset: "A", weight: 1, averaging: { dates } },
        { asset: "B", weight: -0.9, averaging: { dates: [...dates] } },
      ],
    },
    market: {
      rate: curve([0.3, 0.05], [0.8, 0.03]),
      assets: {
        A: {
          spot: 100,
          dividendYield: curve([0.2, 0.01], [0.9, 0.04]),
          volatility: curve([0.25, 0.4], [0.55, 0.35], [0.85, 0.33]),
          fixings: curve([-0.1, 97]),
        },
        B: {
          forward: curve([0.1, 95], [0.5, 120], [0.95, 90]),
          volatility: curve([0.4, 0.25], [1.4, 0.3]),
          fixings: curve([-0.1, 93]),
        },
      },
      correlation: 0.6,
    },
  };
};

const bumps = {
  "delta/A": [({ market }, h) => (market.assets.A.spot += h), 1e-2],
  "delta/B": [({ market: { assets } }, h) => (assets.B.forward = shifted(assets.B.forward, h)), 1e-2],
  "vega/A": [({ market: { assets } }, h) => (assets.A.volatility = shifted(assets.A.volatility, h)), 1e-4],
  "vega/B": [({ market: { assets } }, h) => (assets.B.volatility = shifted(assets.B.volatility, h)), 1e-4],
  "correlation/A/B": [({ market }, h) => (market.correlation += h), 1e-4],
  rho: [({ market }, h) => (market.rate = shifted(market.rate, h)), 1e-4],
  strike: [({ option }, h) => (option.strike += h), 1e-2],
  theta: [(request, h) => age(request, h, { A: 100, B: 95 }), 1e-5],
  "buckets/delta/B/0/value": [({ market }, h) => (market.assets.B.forward[0].value += h), 1e-2],
  "buckets/delta/B/2/value": [({ market }, h) => (market.assets.B.forward[2].value += h), 1e-2],
  "buckets/vega/A/1/value": [({ market }, h) => (market.assets.A.volatility[1].value += h), 1e-4],
  "buckets/vega/B/1/value": [({ market }, h) => (market.assets.B.volatility[1].value += h), 1e-4],
};
const at = (greeks, path) => path.split("/").reduce((node, key) => node[key], greeks);

describe("every Greek is the difference of bumped prices", () => {
  const expansions = [0, 1, 2, 3].flatMap((order) =>
    ["geometric", "levy"].map((proxy) => ({ name: "expansion", order, proxy })),
  );
  const runs = [
    ...expansions.flatMap((method) => [3, 90].map((count) => ({ method, count, tolerance: 2e-6 }))),
    { method: { name: "integration", level: 3 }, count: 3, tolerance: 2e-3 },
    { method: { name: "integration", rule: "mixture", level: 3 }, count: 2, tolerance: 5e-3 },
    { method: { name: "integration", level: 4 }, count: 1, tolerance: 2e-6 },
  ];
  test.each(runs)("$method on $count dates", ({ method, count, tolerance }) => {
    const request = { ...seasoned(count), method };
    const { greeks } = price({ ...request, greeks: true });
    const moved = (change, h, more = {}) => price({ ...edited(request, (copy) => change(copy, h)), ...more });
    for (const [path, [change, h]] of Object.entries(bumps)) {
      const difference = (moved(change, h).price - moved(change, -h).price) / (2 * h);
      near(at(greeks, path), difference, tolerance * (1 + Math.abs(difference)), path);
    }
    for (const a of ["A", "B"]) {
      const [up, down] = [0.01, -0.01].map((h) => moved(bumps[`delta/${a}`][0], h, { greeks: ["delta"] }).greeks.delta);
      for (const b of ["A", "B"]) near(greeks.gamma[a][b], (up[b] - down[b]) / 0.02, tolerance / 10, `gamma ${a}${b}`);
    }
  });
});

test("buckets add up to the parallel Greek", () => {
  const { greeks } = price({ ...seasoned(12), greeks: true });
  const total = (buckets) => buckets.reduce((sum, { value }) => sum + value, 0);
  near(total(greeks.buckets.delta.B), greeks.delta.B, 1e-12);
  for (const name of ["A", "B"]) near(total(greeks.buckets.vega[name]), greeks.vega[name], 1e-12);
  expect(Object.keys(greeks.buckets.delta)).toEqual(["B"]);
});

test("the engines' Greeks agree on desk trades", () =>
  holds(trades("desk"), 30, (request) => {
    const expansion = price({ ...request, greeks: true, method: { name: "expansion" } });
    if (expansion.errorEstimate > expansion.tolerance / 10) return;
    const { greeks } = price({ ...request, greeks: true, method: { name: "integration" } });
    for (const name of ["delta", "gamma", "vega", "correlation"]) {
      const [wanted, found] = [expansion.greeks[name], greeks[name]].map(numbersIn);
      for (const [k, value] of wanted.entries())
        near(found[k], value, 0.01 * Math.max(...wanted.map(Math.abs)) + 1e-5, name);
    }
  }));

test.each(["expansion", "integration"])("a vanilla has Black-Scholes Greeks by %s", (name) =>
  holds(
    fc.tuple(between(50, 200), between(0.05, 1), between(0.05, 4), fc.constantFrom(1, -1)),
    50,
    ([strike, volatility, expiry, sign]) => {
      const [spot, rate, dividendYield] = [100, 0.04, 0.015];
      const { greeks } = price({
        option: { type: sign > 0 ? "call" : "put", strike, expiry, legs: [{ asset: "A", weight: 1 }] },
        market: { rate, assets: { A: { spot, dividendYield, volatility } } },
        method: { name },
        greeks: true,
      });
      const deviation = volatility * Math.sqrt(expiry);
      const d1 = (Math.log(spot / strike) + (rate - dividendYield) * expiry) / deviation + deviation / 2;
      const carry = Math.exp(-dividendYield * expiry);
      const delta = sign * carry * cdf(sign * d1);
      const byStrike = -sign * Math.exp(-rate * expiry) * cdf(sign * (d1 - deviation));
      const vega = spot * carry * pdf(d1) * Math.sqrt(expiry);
      near(greeks.delta.A, delta, 1e-10);
      near(greeks.gamma.A.A, (carry * pdf(d1)) / (spot * deviation), 1e-7);
      near(greeks.vega.A, vega, 1e-8);
      near(greeks.strike, byStrike, 1e-10);
      near(greeks.rho, -strike * expiry * byStrike, 1e-8);
      near(
        greeks.theta,
        (-vega * volatility) / (2 * expiry) + dividendYield * spot * delta + rate * strike * byStrike,
        1e-8,
      );
    },
  ),
);

describe("at the edges", () => {
  const oneSided = (request, change, h) =>
    (price(edited(request, (copy) => change(copy, h))).price - price(request).price) / h;

  test("a fully fixed trade has only rho, theta and strike", () => {
    const legs = [{ asset: "A", weight: 1, averaging: { dates: [-0.2, -0.1] } }];
    const market = { rate: 0.05, assets: { A: { fixings: curve([-0.2, 104], [-0.1, 108]) } } };
    const response = price({
      option: { type: "call", strike: 100, expiry: -0.1, payment: 0.5, legs },
      market,
      greeks: true,
    });
    const { rho, theta, strike, ...rest } = response.greeks;
    near(rho, -0.5 * response.price, 1e-14);
    near(theta, 0.05 * response.price, 1e-14);
    near(strike, -Math.exp(-0.025), 1e-14);
    expect(numbersIn(rest)).toEqual([0, 0, 0]);
  });

  test("a leg of no weight still has its buckets", () => {
    const { greeks } = price({ ...european([[0, curve([2, 100]), curve([2, 0.3])]], -1), greeks: ["buckets"] });
    expect(greeks.buckets).toEqual({ delta: { A: curve([2, 0]) }, vega: { A: curve([2, 0]) } });
  });

  test("today's observation has delta until it is fixed", () => {
    const request = { ...european([[1, 110, 0.3]], 100, { expiry: 0 }), greeks: ["delta"] };
    expect(price(request).greeks).toEqual({ delta: { A: 1 } });
    request.market.assets.A.fixings = curve([0, 108]);
    expect(price(request)).toMatchObject({ price: 8, greeks: { delta: { A: 0 } } });
  });

  test.each(["expansion", "integration"])("zero volatility and correlation ±1 are one-sided, by %s", (name) => {
    for (const volatility of [0, curve([0.3, 0], [0.6, 0])]) {
      const request = {
        ...european(
          [
            [1, 100, 0.3],
            [-1, 90, volatility],
          ],
          5,
          { correlation: 0.5 },
        ),
        method: { name },
      };
      near(price({ ...request, greeks: true }).greeks.vega.B, oneSided(request, bumps["vega/B"][0], 1e-5), 2e-3);
    }
    for (const correlation of [1, -1]) {
      const request = {
        ...european(
          [
            [1, 100, 0.4],
            [-1, 90, 0.15],
          ],
          5,
          { correlation },
        ),
        method: { name },
      };
      near(
        price({ ...request, greeks: true }).greeks.correlation.A.B,
        oneSided(request, bumps["correlation/A/B"][0], -correlation * 1e-5),
        1e-3,
      );
    }
  });

  test("at the money with no volatility, vega is the one-sided slope", () => {
    const response = price({ ...european([[1, 100, 0]], 100, { expiry: 2 }), greeks: true });
    near(response.greeks.vega.A, black(100, 100, 2e-10) / 1e-5, 1e-6);
    expect(warningCodes(response)).toEqual(["greeks-at-corner"]);
  });

  test("total variance that stands still has an exact vega alone, and a warning with a second asset", () => {
    const still = curve([0.25, 0.4], [1, 0.2]);
    const alone = price({ ...european([[1, 100, still]], 100), greeks: true });
    near(alone.greeks.vega.A, 100 * pdf(0.1), 1e-9);
    expect(alone.warnings).toEqual([]);
    const pair = price({
      ...european(
        [
          [1, 100, still],
          [-1, 90, 0.3],
        ],
        5,
        { correlation: 0.5 },
      ),
      greeks: true,
    });
    expect(warningCodes(pair)).toEqual(["greeks-at-corner"]);
  });

  test("gamma does not straddle the kink where the known part is zero", () => {
    const request = (strike) => ({
      option: {
        type: "call",
        strike,
        expiry: 1,
        legs: [
          { asset: "A", weight: 1, averaging: { dates: [0, 0.5, 0.75, 1] } },
          { asset: "B", weight: -0.7 },
        ],
      },
      market: european(
        [
          [1, 100, 0.4],
          [1, 100, 0.3],
        ],
        0,
        { correlation: 0.4 },
      ).market,
      method: { name: "expansion", order: 0 },
      greeks: ["gamma"],
    });
    near(price(request(25)).greeks.gamma.A.A, price(request(25.05)).greeks.gamma.A.A, 1e-4);
  });
});

test("where two roots meet, integration refines its Greeks, or says that they are rough", () => {
  const request = { ...drawTrade("stress", 66).request, method: { name: "integration" }, greeks: true };
  expect(warningCodes(price(request, { maxIntegrationSeconds: 1e-3 }))).toContain("greeks-imprecise");
  const exact = (h) =>
    price({ ...edited(request, (copy) => bumps["vega/A"][0](copy, h)), greeks: false, tolerance: 1e-4 }).price;
  const { vega } = price(request).greeks;
  near(vega.A, (exact(0.005) - exact(-0.005)) / 0.01, 0.02 * Math.max(...numbersIn(vega).map(Math.abs)));
});

test("with a currency, integration's gamma is within 2%, or says that it is rough", () =>
  holds(
    trades("stress").filter(({ option }) => option.legs.length < 5 && !option.legs.some(({ averaging }) => averaging)),
    25,
    (drawn) => {
      const request = { ...drawn, method: { name: "integration" }, greeks: ["gamma"] };
      // A quanto in a currency that stands still, at the home rate, changes nothing but how gamma is found.
      const quanto = edited(request, ({ option, market }) => {
        market.assets.FX = { spot: 1, dividendYield: market.rate, volatility: 0 };
        market.assets.A.currency = "FX";
        option.legs[0].conversion = "quanto";
        const { assets, matrix } = market.correlation;
        market.correlation = {
          assets: [...assets, "FX"],
          matrix: [...matrix.map((row) => [...row, 0]), [...assets.map(() => 0), 1]],
        };
      });
      const [plain, bumped] = [request, quanto].map((one) => price(one, { maxIntegrationSeconds: 0.05 }));
      if (plain.warnings.length > 0 || warningCodes(bumped).includes("greeks-imprecise")) return;
      const largest = Math.max(...numbersIn(plain.greeks.gamma).map(Math.abs), 1e-6);
      near(bumped.greeks.gamma.A.A, plain.greeks.gamma.A.A, 0.02 * largest);
    },
  ));
