// Indices: windows, balances, quarters and prices of any sign.
import { describe, expect, test } from "vitest";
import { Draws } from "../../bench/accuracy/trades.js";
import { implied, price, priceBatch, priceDeals, priceScenarios } from "../../src/index.js";
import { holds } from "../support/arbitraries.js";
import { buy, resultOf } from "../support/deals.js";
import { day, seeds } from "../support/markets.js";
import { black, curve, expectRefusal, near, observationsOf, warningCodes } from "../support/requests.js";

const X = "/market/assets/X";
const market = (quotes, valuationDate = "2026-12-21", more = {}) => ({
  valuationDate,
  rate: 0,
  assets: { X: { settles: "average", calendar: "NYMEX", ...quotes } },
  ...more,
});
const months = (...prices) =>
  prices.map((value, k) => ({ month: `2027-${String(k + 1).padStart(2, "0")}`, price: value, volatility: 0.3 }));
const option = (dates, strike = 1) => ({
  type: "call",
  strike,
  expiry: "2028-12-31",
  legs: [{ asset: "X", weight: 1 }],
  averaging: { dates },
});
const seen = (dates, on) =>
  observationsOf({ option: option(dates), market: on }).map(({ contract, forward, fixing }) => [
    contract,
    forward ?? fixing,
  ]);
const swap = (from, to = from, strike = 0) => ({ asset: "X", from, to, quantity: 1, payoffs: [buy("swap", strike)] });
const averages = (deal, on) => resultOf(deal, on, { periods: true }).periods.map(({ average }) => average);

describe("a date observes the first month whose window has not ended", () => {
  test.each([
    ["average", ["2026-12-31", "2027-01-29", "2027-01-30", "2027-02-01"], [12, 1, 2, 2]],
    ["trade-month", ["2026-12-24", "2026-12-28", "2027-01-25", "2027-01-26"], [1, 2, 2, 3]],
    ["first-of-month", ["2027-01-01", "2027-01-04", "2027-01-05", "2027-02-01"], [1, 1, 2, 2]],
  ])("by %s", (settles, dates, wanted) => {
    const contracts = [{ month: "2026-12", balance: 12, volatility: 0.3 }, ...months(1, 2, 3)];
    if (settles === "trade-month") contracts[1] = { month: "2027-01", balance: 1, volatility: 0.3 };
    expect(seen(dates, market({ settles, contracts })).map(([, value]) => value)).toEqual(wanted);
  });

  test("though that is not listed", () =>
    expectRefusal(
      () => price({ option: option(["2027-02-10"]), market: market({ contracts: months(1, 2, 3).toSpliced(1, 1) }) }),
      "missing-contract",
      `${X}/contracts`,
      "2027-02",
    ));

  test("and a month's own window comes before the rule's for one that is not", () => {
    const contracts = [
      { month: "2027-03", price: 3, volatility: 0.3, window: { from: "2027-02-01", to: "2027-02-16" } },
      { month: "2027-04", price: 4, volatility: 0.3, window: { from: "2027-03-01", to: "2027-03-17" } },
    ];
    expect(seen(["2027-02-01", "2027-02-16", "2027-02-17"], market({ contracts }))).toEqual([
      ["2027-03", 3],
      ["2027-03", 3],
      ["2027-04", 4],
    ]);
  });
});

test("a month is a contract that ends with its window, on each route", () => {
  const dynamics = { decorrelation: 0.4, samuelson: { decay: 2, floor: 0.5 } };
  const ends = ["2027-01-29", "2027-02-26"];
  const index = market({ ...dynamics, contracts: months(80, 75) });
  const contracts = months(80, 75).map((one, k) => ({ ...one, lastTrade: ends[k] }));
  const futures = market({ ...dynamics, settles: undefined, contracts });
  const call = option({ from: "2027-01-01", to: "2027-02-28", frequency: "daily" }, 78);
  const wanted = price({ option: call, market: futures, greeks: true, explain: true });
  expect(price({ option: call, market: index, greeks: true, explain: true })).toEqual(wanted);
  expect(priceBatch({ trades: [{ id: 1, option: call }], market: index }).results[0].price).toBe(wanted.price);
  near(implied({ option: call, market: index, price: wanted.price, solveFor: { volatility: "X" } }).value, 0.3, 1e-9);
});

describe("a month under way", () => {
  // January 2027 has 19 business days, from the 4th.
  const fixings = curve(...[4, 5, 6, 7, 8].map((date, k) => [`2027-01-0${date}`, 10 + k]));
  const on = (quote, quotes = {}, more = {}) =>
    market(
      { lotSize: 100, fixings, contracts: [{ month: "2027-01", volatility: 0.3, ...quote }], ...quotes },
      "2027-01-08",
      more,
    );
  const left = (whole) => (19 * whole - 60) / 14;
  const monday = option(["2027-01-11"], 13);

  test("leaves the rest of its days the balance, with today fixed if its fixing is given", () => {
    near(price({ option: monday, market: on({ price: 13 }) }).price, black(left(13), 13, (0.09 * 3) / 365), 1e-12);
    near(seen(["2027-01-11"], on({ price: 13 }, { fixings: fixings.slice(0, 4) }))[0][1], (19 * 13 - 46) / 15, 1e-12);
    expect(seen(["2027-01-11"], on({ balance: 13 }))).toEqual([["2027-01", 13]]);
  });

  test("holds that balance under a move and a later date, and is hedged by whole lots of the month", () => {
    const scenarios = [
      { id: 0, price: { X: 1 } },
      { id: 1, date: "2027-01-20" },
    ];
    const deals = [{ id: 1, ...swap("2027-01"), quantity: 300 }];
    const answer = priceDeals({ deals, market: on({ price: 13 }), hedge: true, scenarios });
    near(answer.scenarios[0].change, (300 * 14) / 19, 1e-9);
    near(answer.scenarios[1].change, 0, 1e-9);
    near(answer.total.hedge[0].delta, (300 * 14) / 19, 1e-9);
    near(answer.total.hedge[0].lots, 3, 1e-12);
  });

  test("that lacks a fixing fails only what reads its price", () => {
    const lacking = { fixings: fixings.toSpliced(1, 1) };
    const contracts = months(13, 14);
    expectRefusal(
      () => price({ option: monday, market: on({}, { ...lacking, contracts }) }),
      "missing-fixing",
      `${X}/fixings`,
      "2027-01-05",
    );
    near(averages(swap("2027-02"), on({}, { ...lacking, contracts }))[0], 14, 1e-12);
    expect(seen(["2027-01-11"], on({ balance: 13 }, lacking))).toEqual([["2027-01", 13]]);
    const estimated = price({ option: monday, market: on({ price: 13 }, lacking, { missingFixings: "previous" }) });
    expect(warningCodes(estimated)).toContain("fixing-estimated");
  });

  test("warns of a balance over three ranges from the last of five fixings", () => {
    const codes = (balance, quotes) =>
      warningCodes(resultOf(swap("2027-01"), on({ price: (60 + 14 * balance) / 19 }, quotes)));
    expect([25.9, 26.1, 1.9].map((balance) => codes(balance))).toEqual([[], ["unusual-input"], ["unusual-input"]]);
    expect(codes(40, { fixings: fixings.slice(0, 4) })).toEqual([]);
    expect(warningCodes(resultOf(swap("2027-01"), on({ balance: 40 })))).toEqual([]);
  });
});

test("a swap struck at an index's own quote is worth 0 on every day of its window", () =>
  holds(seeds, 12, (seed) => {
    const draws = new Draws(seed);
    const settles = draws.pick(["average", "trade-month", "first-of-month"]);
    const calendar = draws.pick(["NYMEX", "LONDON", "EVERYDAY"]);
    const [month, quote] = [draws.pick(["2027-03", "2027-04"]), draws.pick([0, draws.between(-5, 5)])];
    const hoursToClose = draws.pick([undefined, 6]);
    const on = (date, fixings) =>
      market({ settles, calendar, fixings, contracts: [{ month, price: quote }] }, date, { rate: 0.04, hoursToClose });
    const { from, to } = resultOf(swap(month), on(day(0)), { periods: true }).periods[0];
    const dates = observationsOf({
      option: option({ from, to, frequency: "daily", calendar }),
      market: market({ settles: undefined, forward: 1, volatility: 0.1 }),
    }).map(({ date }) => date);
    const fixings = dates.map((date) => ({ date, value: draws.between(-5, 5) }));
    for (let ahead = 0; day(ahead) <= to; ahead++) {
      const today = day(ahead);
      // Once the last day has fixed, the fixings are the price.
      const known = fixings.filter(({ date }) => date < today || (date === today && date < to && ahead % 2 === 0));
      near(resultOf(swap(month, month, quote), on(today, known)).value, 0, 1e-13, today);
    }
  }));

test("a first-of-month fixing may be dated from the 1st up to the first business day", () => {
  const fixedOn = (date) =>
    resultOf(
      { ...swap("2027-01"), paymentLag: 5 },
      market({ settles: "first-of-month", fixings: curve([date, -2]) }, "2027-01-06"),
    );
  for (const date of ["2027-01-01", "2027-01-02", "2027-01-04"])
    expect(fixedOn(date)).toMatchObject({ value: -2, warnings: [] });
  for (const date of ["2026-12-31", "2027-01-05"]) expect(fixedOn(date).error.code).toBe("missing-fixing");
});

describe("a quarter or a year", () => {
  const contracts = [
    { month: "CY27", price: 90, volatility: 0.2 },
    { month: "2027-01", price: 98, volatility: 0.4 },
    { month: "Q1 27", price: 96, volatility: 0.3 },
  ];

  test("gives its other months the one price that makes the mean its quote, and its volatility", () => {
    const [rest, later] = [(90 * 96 - 31 * 98) / 59, (365 * 90 - 90 * 96) / 275];
    const found = averages(swap("Cal27"), market({ contracts }));
    for (const [k, wanted] of [98, rest, rest, ...new Array(9).fill(later)].entries()) near(found[k], wanted, 1e-11);
    const call = price({ option: option(["2027-03-01"], 95), market: market({ contracts }) });
    near(call.price, black(rest, 95, (0.09 * 70) / 365), 1e-11);
  });

  test("is dropped, with a warning, once it has begun or if its months are all quoted", () => {
    const full = resultOf(swap("2027-02"), market({ contracts: [...months(1, 2, 3), { month: "2027-Q1", price: 9 }] }));
    near(full.value, 2, 1e-12);
    expect(full.warnings).toMatchObject([{ code: "quotes-dropped", detail: expect.stringContaining("contracts/3") }]);
    expect(warningCodes(resultOf(swap("2027-02"), market({ contracts }, "2027-01-04")))).toEqual([]);
    expect(resultOf(swap("2027-02"), market({ contracts }, "2027-01-05")).error.code).toBe("missing-contract");
  });

  test("is months to a scenario, which counts those that are not listed", () => {
    const scenarios = [{ id: 0, contracts: { X: { price: [100, 200, 300, 400, 1, 2, 4] } } }];
    const deals = [{ id: 1, ...swap("2027-Q2") }];
    const answer = priceDeals({ deals, scenarios, market: market({ contracts: [{ month: "2027-Q2", price: -1 }] }) });
    near(answer.scenarios[0].change, 7, 1e-12);
  });
});

describe("a price that is not above 0", () => {
  test.each([0, -2])("of %d gives a swap its value and delta, with no warning", (value) => {
    const result = resultOf(swap("2027-02", "2027-02", 1), market({ contracts: months(1, value) }), { greeks: true });
    near(result.value, value - 1, 1e-12);
    near(result.greeks.delta.X, 1, 1e-12);
    expect([result.greeks.gamma.X.X, result.greeks.vega.X, result.warnings]).toEqual([0, 0, []]);
  });

  test("refuses an option, unless the shift covers it", () => {
    const request = (quotes) => ({ option: option(["2027-01-04"], -2), market: market(quotes) });
    const smile = { strikes: [-3, -1], volatilities: [0.3, 0.3] };
    for (const contracts of [months(-2), [{ month: "2027-01", price: -2, smile }], [{ month: "2027-01", price: 0 }]])
      expectRefusal(() => price(request({ contracts })), "invalid-curve", `${X}/contracts/0`, "normalVolatility");
    near(price(request({ contracts: months(-2), shift: 10 })).price, black(8, 8, (0.09 * 14) / 365), 1e-12);
  });

  test("cannot be converted, and the advice is not one that a conversion refuses", () => {
    const on = market({ contracts: months(-2), currency: "FX" }, undefined, { correlation: 0 });
    on.assets.FX = { spot: 1.1, volatility: 0.1 };
    const legs = [{ asset: "X", weight: 1, conversion: "quanto" }];
    const swap = { legs, from: "2027-01", to: "2027-01", quantity: 1, payoffs: [buy("swap", 0)] };
    expect(resultOf(swap, on).error.detail).toContain("in the currency of payment");
    on.assets.X.shift = 10;
    near(resultOf(swap, on).value, -2, 1e-12);
  });

  test("after a move fails the option under that scenario alone", () => {
    const { scenarios } = priceScenarios({
      trades: [{ id: 1, option: option(["2027-01-04"]) }],
      market: market({ contracts: months(1) }),
      scenarios: [-0.5, -1].map((move, id) => ({ id, price: { X: move } })),
    });
    expect(scenarios.map(({ results }) => results[0].error?.code)).toEqual([undefined, "invalid-curve"]);
  });
});

const january = (more) => [{ month: "2027-01", price: 1, volatility: 0.3, ...more }];
const window = { from: "2027-01-04", to: "2027-02-01" };
test.each([
  [{ contracts: january({ lastTrade: "2027-01-20" }) }, "invalid-request", "contracts/0/lastTrade", "window"],
  [{ contracts: january({ optionExpiry: "2027-01-20" }) }, "invalid-request", "contracts/0/optionExpiry", "window"],
  [{ contracts: january({ balance: 1 }) }, "invalid-request", "contracts/0/balance", "keep one"],
  [{ contracts: january(), rollDays: 1 }, "invalid-request", "rollDays", "does not roll"],
  [{ contracts: january(), product: "NYMEX:CL" }, "invalid-request", "settles", "is a future"],
  [{ forward: 1 }, "invalid-request", "settles", "contracts"],
  [{ contracts: [...january(), ...january()] }, "invalid-request", "contracts/1/month", "twice"],
  [{ contracts: january({ month: "Cal27", window }) }, "invalid-request", "contracts/0/window", "each month"],
  [{ contracts: [...january({ window }), months(1, 2)[1]] }, "invalid-curve", "contracts/0/window", "follow"],
  [
    { contracts: january({ window: { from: "2027-01-01", to: "2027-01-03" } }) },
    "invalid-curve",
    "contracts/0/window",
    "no business day",
  ],
  [{ contracts: january(), settles: undefined }, "invalid-request", "contracts/0/lastTrade", "settles"],
  [{ contracts: january({ month: "2027-Q1" }), settles: undefined }, "invalid-request", "contracts/0/month", "settles"],
  [{ contracts: january({ window }), settles: undefined }, "invalid-request", "contracts/0/window", "settles"],
])("%j is refused", (quotes, code, field, words) =>
  expectRefusal(() => price({ option: option(["2027-01-04"]), market: market(quotes) }), code, `${X}/${field}`, words),
);
