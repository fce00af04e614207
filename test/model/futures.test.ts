import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { W6, W7 } from "../../bench/speed/workloads.js";
import { implied, price, priceBatch, priceScenarios } from "../../src/index.js";
import { between, holds } from "../support/arbitraries.js";
import { splitByHand } from "../support/hand-split.js";
import {
  black,
  curve,
  edited,
  example,
  expectRefusal,
  near,
  observationsOf,
  refusalOf,
  warningCodes,
  withValues,
} from "../support/requests.js";

const roll = example("futures-roll-average");
const spread = example("calendar-spread");
const WTI = "/market/assets/WTI";
const years = (date) => (Date.parse(date) - Date.parse("2026-12-21")) / 864e5 / 365;

/** Each contract observed, with its first and last date. */
function runsOf(request) {
  const runs = new Map();
  for (const { contract, date } of observationsOf(request)) runs.set(contract, [runs.get(contract)?.[0] ?? date, date]);
  return [...runs].map(([contract, dates]) => `${contract} ${dates.map((date) => date.slice(5)).join("..")}`);
}

describe("the roll", () => {
  const more = { [`${WTI}/contracts/2`]: { month: "2027-07", price: 73.5, volatility: 0.32 } };
  test.each([
    [{}, ["2027-05 04-01..04-20", "2027-06 04-21..04-30"]],
    [{ [`${WTI}/rollDays`]: 3 }, ["2027-05 04-01..04-15", "2027-06 04-16..04-30"]],
    [{ [`${WTI}/contracts/0/lastTrade`]: "2027-04-27" }, ["2027-05 04-01..04-27", "2027-06 04-28..04-30"]],
    [{ ...more, "/option/legs/0/nearby": 2 }, ["2027-06 04-01..04-20", "2027-07 04-21..04-30"]],
    [{ "/option/legs/0/contract": "2027-06" }, ["2027-06 04-01..04-30"]],
    [
      { "/option/averaging/dates": ["2027-04-21", "2027-04-20", "2027-04-22"] },
      ["2027-06 04-21..04-22", "2027-05 04-20..04-20"],
    ],
    // The rule counts on the built-in calendar, and the pricing days and rollDays on the market's own.
    [
      {
        "/market/calendars": { NYMEX: { holidays: ["2027-04-19", "2027-04-22"] } },
        [`${WTI}/rollDays`]: 1,
        [`${WTI}/product`]: "nymex:cl",
      },
      ["2027-05 04-01..04-16", "2027-06 04-20..04-30"],
    ],
  ])("with %j", (values, wanted) => expect(runsOf(withValues(roll, values))).toEqual(wanted));

  test("a prompt leg takes the asset's fixings and needs no past contract, and any other leg takes its contract's own", () => {
    const request = withValues(roll, {
      "/market/valuationDate": "2027-04-22",
      "/option/averaging/dates": ["2027-04-20", "2027-04-21", "2027-04-23"],
      [`${WTI}/fixings`]: curve(["2027-04-20", 70], ["2027-04-21", 71]),
      [`${WTI}/contracts/0`]: { month: "2027-07", price: 73, volatility: 0.3, fixings: curve(["2027-04-21", 75]) },
      [`${WTI}/contracts/1/fixings`]: curve(["2027-04-20", 72]),
    });
    const seen = (nearby) =>
      observationsOf(withValues(request, { "/option/legs/0/nearby": nearby })).map(
        ({ contract, fixing, forward }) => `${contract} ${fixing ?? forward}`,
      );
    expect(seen(1)).toEqual(["2027-05 70", "2027-06 71", "2027-06 73.8"]);
    expect(seen(2)).toEqual(["2027-06 72", "2027-07 75", "2027-07 73"]);
    const named = withValues(request, { "/option/legs/0/contract": "2027-06" });
    // June is the prompt contract on the 21st, so the asset's series stands in for its own. On the 20th it is not.
    expect(observationsOf(named).map(({ fixing }) => fixing)).toEqual([72, 71, undefined]);
    const lacking = withValues(named, { [`${WTI}/contracts/1/fixings`]: curve(["2027-04-21", 72]) });
    expectRefusal(() => price(lacking), "missing-fixing", `${WTI}/contracts/1/fixings`, "2027-04-20");
  });

  test("a list with no product warns of a gap", () => {
    const listed = (...dates) =>
      withValues(roll, {
        [WTI]: {
          contracts: dates.map((lastTrade) => ({
            month: lastTrade.slice(0, 7),
            lastTrade,
            price: 74,
            volatility: 0.3,
          })),
        },
      });
    const warns = (...dates) => warningCodes(price(listed(...dates))).includes("contract-gap");
    expect(warns("2027-04-20", "2027-05-20", "2027-06-21")).toBe(false);
    expect(warns("2027-04-20", "2027-06-21", "2027-07-20", "2027-08-20")).toBe(true);
    expect([warns("2027-05-16"), warns("2027-05-17")]).toEqual([false, true]);
    expect([warns("2027-07-10", "2027-12-20"), warns("2027-07-11", "2027-12-20")]).toEqual([false, true]);
  });
});

describe("the model", () => {
  const withoutShape = (request) =>
    edited(request, ({ market }) => Object.values(market.assets).map((asset) => delete asset.samuelson));

  test.each([W6, W7])("with no samuelson, $name equals the trade split by hand", ({ request }) => {
    const whole = { ...withoutShape(request(0)), greeks: ["delta", "vega", "theta", "buckets"] };
    const [strip, split] = [price(whole), price({ ...splitByHand(whole), greeks: whole.greeks })];
    near(strip.price, split.price, 1e-12 * strip.notional);
    near(strip.greeks.theta, split.greeks.theta, 1e-10 * strip.notional);
    for (const greek of ["delta", "vega"])
      for (const [asset, buckets] of Object.entries(strip.greeks.buckets[greek]))
        for (const { contract, value } of buckets) near(value, split.greeks[greek][`${asset} ${contract}`] ?? 0, 1e-9);
  });

  test("a calendar spread at no strike is Margrabe's, on Samuelson's variances found by quadrature", () =>
    holds(fc.tuple(between(0, 6), between(0, 1), between(0, 3)), 30, ([decay, floor, decorrelation]) => {
      const values = {
        "/option/strike": 0,
        "/option/expiry": "2027-02-01",
        "/market/assets/GAS/samuelson": { decay, floor },
        "/market/assets/GAS/decorrelation": decorrelation,
      };
      const [march, april] = ["2027-02-24", "2027-03-29"].map(
        (date) => (t) => floor + (1 - floor) * Math.exp(-decay * (years(date) - t)),
      );
      const integral = (f, to) =>
        Array.from({ length: 4000 }, (_, k) => (f(((k + 0.5) * to) / 4000) * to) / 4000).reduce((a, b) => a + b);
      const scaled = (g, quote, date) => {
        const s = quote * Math.sqrt(years(date) / integral((t) => g(t) ** 2, years(date)));
        return (t) => s * g(t);
      };
      const [a, b] = [scaled(march, 0.68, "2027-02-23"), scaled(april, 0.52, "2027-03-25")];
      const rho = Math.exp((-decorrelation * 33) / 365);
      const variance = integral((t) => a(t) ** 2 + b(t) ** 2 - 2 * rho * a(t) * b(t), 42 / 365);
      near(
        price(withValues(spread, values)).price / 1e4,
        Math.exp((-0.04 * 42) / 365) * black(4.1, 3.7, variance),
        1e-8,
      );
    }));

  test("once its options have expired, a contract's volatility runs to its last trade", () => {
    const request = withValues(roll, {
      "/market/valuationDate": "2027-04-15",
      "/option/averaging": undefined,
      "/option/expiry": "2027-04-20",
    });
    near(price(request).price, Math.exp((-0.04 * 5) / 365) * black(74.1, 74, (0.34 ** 2 * 5) / 365, -1), 1e-12);
  });

  test("integration follows samuelson over a year of dates", () => {
    const request = { ...W7.request(0), greeks: ["vega", "theta"] };
    const [expanded, integrated] = ["expansion", "integration"].map((name) => price({ ...request, method: { name } }));
    near(integrated.price, expanded.price, integrated.errorEstimate + expanded.errorEstimate);
    near(integrated.greeks.theta / expanded.greeks.theta, 1, 0.01);
    near(integrated.greeks.vega.RBOB / expanded.greeks.vega.RBOB, 1, 0.01);
    // The check can tell: the shape is worth many times the estimates.
    expect(Math.abs(price(withoutShape(request)).price - expanded.price)).toBeGreaterThan(
      3 * (integrated.errorEstimate + expanded.errorEstimate),
    );
  });

  test("at the money with no volatility, vega is the one-sided slope", () => {
    const at = (volatility) =>
      withValues(roll, {
        [`${WTI}/contracts`]: ["2027-05", "2027-06"].map((month) => ({ month, price: 74, volatility })),
        "/greeks": true,
      });
    near(price(at(0)).greeks.vega.WTI, price(at(1e-6)).price / 1e-6, 1e-4);
  });
});

describe("books, scenarios and implied values", () => {
  const book = example("twelve-month-strip");

  test("the hedge report has each unexpired contract, in the order of last trades", () => {
    const { total, results } = priceBatch(withValues(book, { [`${WTI}/contracts/13`]: { month: "2026-12" } }));
    const hedge = total.greeks.buckets.delta.WTI;
    expect(hedge.map(({ contract }) => contract)).toEqual(book.market.assets.WTI.contracts.map(({ month }) => month));
    expect(hedge[2].date).toBe("2027-03-22");
    near(
      hedge[2].value,
      results[1].greeks.buckets.delta.WTI[2].value + results[2].greeks.buckets.delta.WTI[2].value,
      1e-9,
    );
    near(
      hedge.reduce((sum, { value }) => sum + value, 0),
      total.greeks.delta.WTI,
      1e-8,
    );
  });

  test("a month that is missing, or has no quote, fails only the trades that observe it", () => {
    const request = edited(book, ({ market }) => {
      market.assets.WTI.contracts.splice(2, 1);
      market.assets.WTI.contracts.at(-1).price = undefined;
    });
    const failures = priceBatch(request).results.flatMap(({ id, error }) => (error ? `${id} ${error.code}` : []));
    expect(failures).toEqual(["2027-02 missing-contract", "2027-03 missing-contract", "2027-12 invalid-request"]);
  });

  test("a scenario's correlation moves the assets' pairs, and not one strip's own", () => {
    const { option, market } = example("brent-against-wti");
    const [{ total }] = priceScenarios({
      market,
      trades: [{ id: 1, option }],
      scenarios: [{ id: 1, correlation: -0.04 }],
    }).scenarios;
    near(total.price, price({ option, market: { ...market, correlation: 0.9 } }).price, 1e-9);
  });

  const solve = ({ option, market }, target, solveFor) =>
    implied({ option, market, price: price(target).price, solveFor });

  test("one flat volatility for all contracts, with samuelson kept", () => {
    const flat = (volatility) =>
      withValues(roll, {
        [`${WTI}/contracts/0/volatility`]: volatility,
        [`${WTI}/contracts/1/volatility`]: volatility,
      });
    for (const start of [roll, flat(undefined)])
      near(solve(start, flat(0.41), { volatility: "WTI" }).value, 0.41, 1e-9);
  });

  test("a decorrelation, which the market may leave out", () => {
    const without = withValues(spread, { "/market/assets/GAS/decorrelation": undefined });
    near(solve(without, spread, { decorrelation: "GAS" }).value, 0.6, 1e-8);
    const plain = example("vanilla-spread");
    expectRefusal(
      () => solve(plain, plain, { decorrelation: "WTI" }),
      "invalid-request",
      "/solveFor/decorrelation",
      "no contracts",
    );
  });

  test("the search keeps to the values at which the contracts' matrix is valid", () => {
    const request = example("brent-against-wti");
    const target = withValues(request, { [`${WTI}/decorrelation`]: 0.2 });
    near(solve(request, target, { decorrelation: "WTI" }).solutions.at(-1), 0.2, 1e-6);
    for (const correlation of ["all", ["BRENT", "WTI"]])
      near(solve(withValues(target, { "/market/correlation": 0.5 }), target, { correlation }).value, 0.94, 1e-8);
  });
});

describe("refusals", () => {
  const FIRST = `${WTI}/contracts/0`;
  test.each([
    [{ "/option/legs/0/nearby": 2 }, "missing-contract", `${WTI}/contracts`, "2027-07"],
    [{ "/option/legs/0/contract": "2027-09" }, "missing-contract", `${WTI}/contracts`, "2027-09"],
    [{ [`${WTI}/contracts`]: undefined }, "missing-contract", `${WTI}/contracts`, "2027-05"],
    [{ "/option/legs/0/contract": "2027-05" }, "invalid-schedule", "/option/legs/0/contract", "2027-04-20"],
    [
      { "/option/legs/0/contract": "2027-06", "/option/legs/0/nearby": 1 },
      "invalid-request",
      "/option/legs/0/nearby",
      "keep one",
    ],
    [{ "/option/legs/0/nearby": 0 }, "invalid-request", "/option/legs/0/nearby", "1 for the prompt"],
    [{ [`${FIRST}/month`]: "2027-06" }, "invalid-request", `${WTI}/contracts/1/month`, "twice"],
    [{ [`${FIRST}/month`]: "2027-13" }, "invalid-request", `${FIRST}/month`, "YYYY-MM"],
    [{ [`${FIRST}/price`]: -37 }, "invalid-request", `${FIRST}/price`, "shift"],
    [{ [`${FIRST}/volatility`]: 34 }, "invalid-request", `${FIRST}/volatility`, "percentage"],
    [{ [`${FIRST}/volatility`]: undefined }, "invalid-request", `${FIRST}/volatility`, "add its volatility"],
    [{ [`${FIRST}/lastTrade`]: "2028-04-20" }, "invalid-request", `${FIRST}/lastTrade`, "check their months"],
    [{ [`${FIRST}/optionExpiry`]: "2027-04-21" }, "invalid-request", `${FIRST}/optionExpiry`, "2027-04-20"],
    [{ [`${WTI}/forward`]: 74 }, "invalid-request", `${WTI}/forward`, "remove"],
    [{ [`${WTI}/volatility`]: 0.3 }, "invalid-request", `${WTI}/volatility`, "remove"],
    [{ [WTI]: { forward: 74, volatility: 0.3, rollDays: 1 } }, "invalid-request", `${WTI}/rollDays`, "for futures"],
    [{ [`${WTI}/samuelson/floor`]: 55 }, "invalid-request", `${WTI}/samuelson/floor`, "percentage"],
    [{ [`${WTI}/samuelson`]: { decay: 1e6, floor: 0 } }, "invalid-curve", `${WTI}/samuelson`, "lower decay"],
    [{ [`${WTI}/decorrelation`]: -1 }, "invalid-request", `${WTI}/decorrelation`, "0.03"],
    [{ [`${WTI}/contracts`]: Array(1201).fill({ month: "2027-05" }) }, "limit-exceeded", `${WTI}/contracts`, "1200"],
    [
      { [WTI]: { forward: curve(["2026-12-18", 75], ["2027-05-01", 74]), volatility: 0.3 } },
      "invalid-curve",
      `${WTI}/forward/0`,
      "contracts",
    ],
  ])("%#", (values, code, pointer, words) =>
    expectRefusal(() => price(withValues(roll, values)), code, pointer, words),
  );

  test("an average less its last day is a spread between months, and needs a decorrelation", () => {
    const legs = [
      { asset: "WTI", weight: -1 },
      { asset: "WTI", weight: 1, averaging: { dates: ["2027-04-30"] } },
    ];
    const at = (decorrelation) => () =>
      price(withValues(roll, { "/option/legs": legs, [`${WTI}/decorrelation`]: decorrelation }));
    expectRefusal(at(undefined), "invalid-correlation", `${WTI}/decorrelation`, "long 2027-06 and short 2027-05");
    expect(at(0)).not.toThrow();
  });

  test("very unequal decorrelations under a high correlation", () => {
    const correlation = {
      assets: ["BRENT", "WTI"],
      matrix: [
        [1, 0.99],
        [0.99, 1],
      ],
    };
    const request = withValues(example("brent-against-wti"), {
      [`${WTI}/decorrelation`]: 5,
      "/market/correlation": correlation,
    });
    expectRefusal(() => price(request), "invalid-correlation", `${WTI}/decorrelation`, "nearer together");
  });

  test("each contract observed counts as an asset, and in the work", () => {
    const request = W7.request(0);
    expect(refusalOf(() => price(request, { maxAssets: 36 })).detail).toContain("37 assets and contracts");
    expect(() => price(request, { maxAssets: 37 })).not.toThrow();
    expect(refusalOf(() => price(request, { maxWorkSeconds: 0.002 })).code).toBe("limit-exceeded");
    expect(() => price(roll, { maxAssets: 2 })).not.toThrow();
  });
});

describe("a product that lists only some months", () => {
  const corn = (...months) => ({
    option: { type: "call", strike: 0, expiry: "2027-04-01", legs: [{ asset: "ZC", weight: 1, nearby: 2 }] },
    market: {
      valuationDate: "2026-12-21",
      rate: 0,
      assets: { ZC: { product: "CBOT:ZC", contracts: months.map((month) => ({ month, price: 4, volatility: 0.2 })) } },
    },
  });

  test("passes over the others in a roll, and in a scenario's list", () => {
    const { option, market } = corn("2027-07");
    expect(observationsOf({ option, market })[0].contract).toBe("2027-07");
    const scenarios = [{ id: 1, contracts: { ZC: { price: [1, 2, 3, 4] } } }];
    near(priceScenarios({ trades: [{ id: 1, option }], market, scenarios }).scenarios[0].results[0].price, 7, 1e-12);
  });

  test("refuses a leg on one", () => {
    const named = withValues(corn("2027-07"), { "/option/legs/0": { asset: "ZC", weight: 1, contract: "2027-04" } });
    expectRefusal(() => price(named), "invalid-curve", "/option/legs/0/contract", "that it lists");
  });

  test("refuses one of them", () =>
    expectRefusal(
      () => price(corn("2027-04", "2027-07")),
      "invalid-curve",
      "/market/assets/ZC/contracts/0/month",
      "2027-04",
    ));
});
