import { describe, expect, test } from "vitest";
import { price, priceDeals } from "../../src/index.js";
import { chain } from "../support/chains.js";
import { buy, resultOf, sell } from "../support/deals.js";
import { example, expectRefusal, near, warningCodes } from "../support/requests.js";

const { market } = example("zero-cost-collar");
const gas = example("gas-swap").market;
const swap = { asset: "WTI", from: "2027-03", to: "2027-05", quantity: 10, payoffs: [buy("swap", 70)] };
const periodsOf = (changes, on = market) => resultOf({ ...swap, ...changes }, on, { periods: true }).periods;
const datesOf = (changes, on = market) =>
  periodsOf(changes, on).map(({ from, to, payment, quantity }) => [from, to, payment, quantity].join(" "));
const withAsset = (quotes, others = {}) => ({ ...market, ...others, assets: { WTI: quotes, ...others.assets } });

describe("periods", () => {
  test("months run over business days, and pay after the lag", () =>
    expect(datesOf({ paymentLag: 2, per: "pricing-day" })).toEqual([
      "2027-03-01 2027-03-31 2027-04-02 220",
      "2027-04-01 2027-04-30 2027-05-04 220",
      "2027-05-03 2027-05-28 2027-06-02 200",
    ]));

  test("each names its month, and says whether it has fixed", () => {
    const contracts = market.assets.WTI.contracts.slice(3);
    const fixings = [{ date: "2027-03-31", value: 71 }];
    const later = withAsset({ ...market.assets.WTI, contracts, fixings }, { valuationDate: "2027-04-01" });
    expect(periodsOf({ from: "2027-03-31", to: "2027-04", paymentLag: 5 }, later)).toMatchObject([
      { month: "2027-03", fixed: true, average: 71, cashFlow: 10 },
      { month: "2027-04", fixed: false },
    ]);
  });

  test("a swaption shows its swap's, with no value", () => {
    const flat = withAsset({ ...market.assets.WTI, decorrelation: 0.1 });
    const own = periodsOf({}, flat).map(({ value: _, ...period }) => period);
    expect(periodsOf({ exercise: { date: "2027-02-26", by: "owner" } }, flat)).toStrictEqual(own);
  });

  test("quarters are the calendar's, and a date cuts one short", () => {
    const term = { from: "2027-02-10", to: "2027-04", period: "quarter" };
    expect(datesOf({ ...term, per: "calendar-day" })).toEqual([
      "2027-02-10 2027-03-31 2027-03-31 500",
      "2027-04-01 2027-04-30 2027-04-30 300",
    ]);
    expect(periodsOf(term).map(({ quantity }) => quantity)).toEqual([10, 10]);
    expect(datesOf({ ...term, period: "whole" })).toEqual(["2027-02-10 2027-04-30 2027-04-30 10"]);
  });

  test("a closed payment day moves to the next open one", () =>
    expect(datesOf({ from: "2027-05", calendar: "TARGET", paymentCalendar: "LONDON" })).toEqual([
      "2027-05-03 2027-05-31 2027-06-01 10",
    ]));

  test("gas settles on its own month's contract, on one day", () => {
    const term = { asset: "NG", from: "2027-04", to: "2027-04" };
    expect(periodsOf({ ...term, pricing: "last-trade" }, gas)).toMatchObject([
      { from: "2027-03-29", to: "2027-03-29", average: 3.52 },
    ]);
    expect(periodsOf({ ...term, pricing: "option-expiry" }, gas)).toMatchObject([{ to: "2027-03-25" }]);
  });

  test("a settled contract's own fixing comes before the asset's", () => {
    const fixings = (value) => [{ date: "2027-03-29", value }];
    const average = (contracts) =>
      periodsOf(
        { asset: "NG", from: "2027-04", to: "2027-04", pricing: "last-trade", paymentLag: 5 },
        {
          valuationDate: "2027-03-31",
          rate: 0,
          assets: { NG: { product: "NYMEX:NG", contracts, fixings: fixings(3) } },
        },
      )[0].average;
    expect([
      average([]),
      average([{ month: "2027-04" }]),
      average([{ month: "2027-04", fixings: fixings(4) }]),
    ]).toEqual([3, 3, 4]);
  });

  test("a deal that has been paid needs no data", () => {
    const later = { valuationDate: "2027-07-01", rate: 0.04, assets: {} };
    expect(resultOf(swap, later)).toMatchObject({ value: 0, warnings: [] });
    expect(resultOf({ option: example("average-strike").option }, later).value).toBe(0);
    expect(resultOf(swap, { ...later, valuationDate: "2027-05-28" }).error.code).toBe("unknown-asset");
  });

  test.each([
    ["2027-06-01", "last-trade", { WTI: {} }],
    ["2027-03-23", "last-trade", { WTI: { contracts: [{ month: "2027-04", lastTrade: "2027-03-22" }] } }],
    ["2027-04-01", "average", {}],
    ["2027-04-01", "average", { WTI: { currency: "EUR" } }],
  ])("on %s, March by %s has been paid on %j", (valuationDate, pricing, assets) =>
    expect(resultOf({ ...swap, to: "2027-03", pricing }, { valuationDate, rate: 0, assets }).value).toBe(0),
  );

  test("a strike can be solved on the first pricing day, until that day fixes", () => {
    const solved = (fixings) =>
      resultOf(
        { ...swap, payoffs: [buy("swap", "solve")] },
        withAsset({ forward: 74, fixings }, { valuationDate: "2027-03-01" }),
      );
    near(solved([]).strike, 74, 1e-12);
    expect(solved([{ date: "2027-03-01", value: 73 }]).error.detail).toContain("Pricing has begun");
  });
});

describe("values", () => {
  test("a swap and its premium are discounted from payment, and need no volatility or correlation", () => {
    const assets = { A: { forward: 80 }, B: { forward: 75 } };
    const legs = [
      { asset: "A", weight: 1 },
      { asset: "B", weight: -1 },
    ];
    const deal = {
      ...swap,
      asset: undefined,
      legs,
      to: "2027-03",
      premium: 0.5,
      payoffs: [sell("swap", 7, 3), buy("swap", 5)],
    };
    const { value, greeks } = resultOf(deal, { ...market, assets }, { greeks: true });
    const [time, discount] = [100 / 365, Math.exp((-0.04 * 100) / 365)];
    near(value, 10 * (3 * 2 - 0.5) * discount, 1e-11);
    near(greeks.delta.B, 20 * discount, 1e-11);
    near(greeks.rho, -time * value, 1e-11);
    near(greeks.theta, 0.04 * value, 1e-11);
    expect(greeks).not.toHaveProperty("strike");
  });

  test("a swap between two months needs no decorrelation", () => {
    const legs = [
      { asset: "WTI", weight: 1 },
      { asset: "WTI", weight: -1, nearby: 2 },
    ];
    near(periodsOf({ asset: undefined, legs })[0].average, 0.3, 1e-12);
  });

  test("an option among deals is worth its price", () => {
    const request = example("seasoned-asian-spread");
    const alone = price(request).price;
    near(resultOf({ option: request.option }, request.market).value, alone, 1e-14 * Math.abs(alone));
  });

  test("lots are delta over the lot size and today's exchange rate", () => {
    const on = withAsset(
      { forward: 70, lotSize: 500, currency: "USD" },
      { correlation: 0, assets: { USD: { forward: 0.8, volatility: 0.1 } } },
    );
    on.assets.WTI.volatility = 0.3;
    const deal = { ...swap, id: 1, asset: undefined, legs: [{ asset: "WTI", weight: 1, conversion: "daily" }] };
    const { hedge } = priceDeals({ deals: [deal], market: { ...on, rate: 0 }, hedge: true }).total;
    expect(hedge).toEqual([
      { asset: "USD", delta: expect.closeTo(30 * 70, 9) },
      { asset: "WTI", delta: expect.closeTo(30 * 0.8, 9), lots: expect.closeTo(30 / 500, 12) },
    ]);
  });

  test("a quanto with no exchange rate for today has a delta, and no lots", () => {
    const on = withAsset(
      { forward: 70, volatility: 0.3, lotSize: 500, currency: "USD" },
      { correlation: 0, rate: 0, assets: { USD: { volatility: 0.1 } } },
    );
    const deal = { ...swap, id: 1, asset: undefined, legs: [{ asset: "WTI", weight: 1, conversion: "quanto" }] };
    expect(priceDeals({ deals: [deal], market: on, hedge: true }).total.hedge[1]).toEqual({
      asset: "WTI",
      delta: expect.closeTo(30, 9),
    });
  });

  test("deals that cancel leave no hedge", () => {
    const deals = [
      { ...swap, id: 1 },
      { ...swap, id: 2, payoffs: [sell("swap", 71)] },
    ];
    expect(priceDeals({ deals, market, hedge: true }).total.hedge).toEqual([]);
  });
});

describe("warnings", () => {
  test.each([
    [{ to: "2027-05-01", period: "whole" }, "unusual-input"],
    [{ premium: 1, payoffs: [sell("call", 80)] }, "unusual-input"],
    [{ payoffs: [buy("put", 650), sell("call", "solve")] }, "unusual-input"],
  ])("%j", (changes, code) => expect(warningCodes(resultOf({ ...swap, ...changes }, market))).toEqual([code]));

  test("one that many periods share comes once", () => {
    const { deals, market: smiled } = example("three-way");
    const { warnings } = resultOf({ ...deals[0], payoffs: [buy("put", 30)] }, smiled);
    expect(warnings).toEqual([{ code: "smile-extrapolated", detail: expect.stringContaining("And 5 more") }]);
  });

  test("each rough chain that a deal reads is named, once", () => {
    const { deals, market: rough } = example("three-way");
    const moneyness = Array.from({ length: 21 }, (_, k) => 0.7 + 0.03 * k);
    for (const contract of rough.assets.WTI.contracts)
      contract.smile = { moneyness, volatilities: moneyness.map((_, k) => 0.33 + 0.004 * (k % 2)) };
    expect(warningCodes(resultOf(deals[0], rough))).toEqual(Array(4).fill("smile-smoothed"));
  });
});

describe("refusals", () => {
  const lastTrade = { pricing: "last-trade" };
  test.each([
    [{ asset: undefined }, "invalid-request", "/asset"],
    [{ legs: [{ asset: "WTI", weight: 1 }] }, "invalid-request", "/legs"],
    [{ asset: "wti" }, "unknown-asset", "/asset"],
    [
      { asset: undefined, legs: [{ asset: "WTI", weight: 1, conversion: "daily" }] },
      "invalid-request",
      "/legs/0/conversion",
    ],
    [{ market: {} }, "invalid-request", "/market"],
    [{ from: "2027-06" }, "invalid-schedule", "/to"],
    [{ to: "3027-05" }, "invalid-request", "/to"],
    [{ from: "2027-05-29" }, "invalid-schedule", "/from"],
    [{ quantity: -1 }, "invalid-request", "/quantity"],
    [{ premium: [1, 2] }, "invalid-schedule", "/premium"],
    [{ payoffs: [buy("put", [1])] }, "invalid-schedule", "/payoffs/0/strike"],
    [{ payoffs: [buy("put", "solve"), sell("call", "solve")] }, "invalid-request", "/payoffs/1/strike"],
    [{ from: "2026-12", payoffs: [buy("swap", "solve")] }, "invalid-request", "/payoffs/0/strike"],
    [{ payoffs: [buy("put", 65), buy("call", "solve")] }, "no-solution", "/payoffs/1/strike"],
    [{ quantity: 0, payoffs: [buy("swap", "solve")] }, "no-solution", "/payoffs/0/strike"],
    [{ calendar: "MARS" }, "invalid-schedule", "/calendar"],
    [{ paymentCalendar: "MARS" }, "invalid-schedule", "/paymentCalendar"],
    [{ ...lastTrade, per: "pricing-day" }, "invalid-request", "/per"],
    [{ ...lastTrade, period: "quarter" }, "invalid-request", "/period"],
    [{ ...lastTrade, from: "2027-03-02" }, "invalid-request", "/from"],
    [{ ...lastTrade, to: "2027-05-30" }, "invalid-request", "/to"],
    [
      { ...lastTrade, asset: undefined, legs: [{ asset: "WTI", weight: 1, nearby: 1 }] },
      "invalid-request",
      "/legs/0/nearby",
    ],
    [{ payoffs: Array(1e6).fill(buy("put", 65)) }, "limit-exceeded", "/payoffs"],
    [{ to: "2120-01", payoffs: Array(20).fill(buy("put", 65)) }, "limit-exceeded", "/payoffs"],
  ])("case %#", (changes, code, pointer) => {
    const { error } = resultOf({ ...swap, ...changes }, market);
    expect([error.code, error.errors[0].pointer]).toEqual([code, `/deals/0${pointer}`]);
  });

  test("a solve that overflows ends", () => {
    const { error } = resultOf(
      { ...swap, quantity: 1e9, payoffs: [buy("put", 1), sell("call", "solve")] },
      withAsset({ forward: 1e300, volatility: 0.3 }),
    );
    expect(error.code).toBe("not-computable");
  });

  test("a total that lacks a deal is left out, unless it may be partial", () => {
    const deals = [
      { ...swap, id: 1, book: "a" },
      { ...swap, id: 2, book: "b" },
      { id: {}, book: "b" },
    ];
    const whole = priceDeals({ deals, market });
    expect([whole.priced, whole.failed, whole.total, Object.keys(whole.books), whole.results[2].id]).toEqual([
      2,
      1,
      undefined,
      ["a"],
      null,
    ]);
    const { total, books } = priceDeals({ deals, market, partial: true });
    expect([total.value, books.b.value]).toEqual([2 * books.a.value, books.a.value]);
    expect(priceDeals({ deals: deals.slice(2), market, partial: true }).books.b.value).toBe(0);
  });

  test("a book is counted before it is expanded", () => {
    const deals = Array(9000).fill({ ...swap, id: 1, to: "2120-01" });
    expectRefusal(() => priceDeals({ deals, market }), "limit-exceeded", "/deals", "payoffs");
    expectRefusal(() => priceDeals({ deals: [], market, greeks: ["strike"] }), "invalid-request", "/greeks/0", "delta");
  });

  test("spellings are read as in an option", () => {
    const loose = {
      ...swap,
      from: "Mar 2027",
      to: "2027/05/31",
      quantity: "10",
      payoffs: [{ side: "BUY", type: "Swap", strike: "Solve", ratio: null }],
    };
    expect(resultOf(loose, market)).toEqual(resultOf({ ...swap, payoffs: [buy("swap", "solve")] }, market));
  });
});

test("counterparties are totalled as books are, and only if one is named", () => {
  const deals = ["North", "South", "North", undefined].map((counterparty, id) => ({
    ...swap,
    id,
    counterparty,
    quantity: 10 + id,
  }));
  const request = { market, greeks: ["delta"], hedge: true, scenarios: [{ id: 0, level: { WTI: 0.1 } }] };
  const answer = priceDeals({ ...request, deals });
  const asBooks = priceDeals({
    ...request,
    deals: deals.map(({ counterparty, ...deal }) => ({ ...deal, book: counterparty })),
  });
  expect(answer.results.map(({ counterparty }) => counterparty)).toEqual(["North", "South", "North", undefined]);
  expect(answer.counterparties.North.value).toBe(answer.results[0].value + answer.results[2].value);
  expect([answer.counterparties, answer.scenarios[0].counterparties]).toEqual([
    asBooks.books,
    asBooks.scenarios[0].books,
  ]);
  expect(asBooks).not.toHaveProperty("counterparties");
  deals[1].quantity = "many";
  expect(Object.keys(priceDeals({ ...request, deals }).counterparties)).toEqual(["North"]);
});

test("a large book's deals list a few of their market's warnings, and the answer lists them all once", () => {
  const smile = chain(21);
  smile.volatilities[4] = 0;
  const contracts = market.assets.WTI.contracts.map(({ month }) => ({ month, price: 100, smile }));
  const deal = { ...swap, to: "2027-10", payoffs: [buy("call", 100)] };
  const bookOf = (length) =>
    priceDeals({
      deals: Array.from({ length }, (_, id) => ({ ...deal, id })),
      market: withAsset({ ...market.assets.WTI, contracts }),
      scenarios: [{ id: 0 }],
    });
  const dropped = ({ warnings }) => warnings.filter(({ code }) => code === "quotes-dropped");
  const [small, large] = [100, 101].map(bookOf);
  expect(small.warnings).toBeUndefined();
  expect(dropped(small.results[99]).length).toBeGreaterThan(6);
  expect(dropped(large)).toEqual(dropped(small.results[99]));
  expect([large.results[100], large.scenarios[0]].map((one) => dropped(one).length)).toEqual([3, 3]);
  expect(dropped(large.results[100])[2].detail).toContain(`${dropped(large).length - 3} more`);
});
