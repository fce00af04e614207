import { expect, test, vi } from "vitest";
import { price, priceBatch, priceScenarios } from "../../src/index.js";
import { Market } from "../../src/market/market.js";
import { holds } from "../support/arbitraries.js";
import { marketTrades } from "../support/markets.js";
import { edited, european, example, near, refusalOf } from "../support/requests.js";

const { option, market } = european(
  [
    [1, 100, 0.3],
    [-1, 90, 0.25],
  ],
  5,
  { correlation: 0.9 },
);
const on = (asset) => ({ ...option, legs: [{ asset, weight: 1 }] });

test("each result is the trade's own, bit for bit, and the total is their sum", () => {
  const book = example("twelve-month-strip");
  book.trades[3].method = { name: "integration" };
  const { results, total } = priceBatch(book);
  const alone = book.trades.map(({ id, ...trade }) => ({
    id,
    ...price({ ...trade, market: book.market, greeks: book.greeks }),
  }));
  expect(results).toEqual(alone);
  const sum = (pick) => alone.reduce((value, result) => value + pick(result), 0);
  expect(total).toMatchObject({ priced: 12, failed: 0, price: sum((result) => result.price) });
  expect(total.greeks.delta.WTI).toBe(sum(({ greeks }) => greeks.delta.WTI));
  expect(total.greeks.buckets.vega.WTI[1]).toEqual({
    contract: "2027-03",
    date: "2027-02-22",
    value: sum(({ greeks }) => greeks.buckets.vega.WTI[1].value),
  });
});

test("a bad trade, or a bad asset, fails alone", () => {
  const assets = {
    ...market.assets,
    PERCENT: { forward: 1, volatility: 30 },
    EMPTY: null,
    constructor: { forward: 9, volatility: 0.2 },
  };
  const huge = edited(option, ({ legs }) => (legs[0].averaging = { dates: { from: 0.1, to: 1, count: 1e9 } }));
  const trades = [
    { id: "good", option },
    7,
    null,
    { id: 3, option: { ...option, type: "cal" } },
    { id: 4, option: on("PERCENT") },
    { id: 5, option: on("EMPTY") },
    { id: 6, option: on("NONE") },
    { id: 7, option: huge },
    { id: 8, option: on("constructor") },
  ];
  const { results, total } = priceBatch({ market: { ...market, assets }, trades, greeks: ["delta"] });
  expect(results.map(({ id, error }) => [id, error?.code, error?.errors[0].pointer])).toEqual([
    ["good", undefined, undefined],
    [null, "invalid-request", "/trades/1"],
    [null, "invalid-request", "/trades/2"],
    [3, "invalid-request", "/trades/3/option/type"],
    [4, "invalid-request", "/market/assets/PERCENT/volatility"],
    [5, "invalid-request", "/market/assets/EMPTY"],
    [6, "unknown-asset", "/trades/6/option/legs/0/asset"],
    [7, "limit-exceeded", "/trades/7/option/legs"],
    [8, undefined, undefined],
  ]);
  expect(total).toMatchObject({ priced: 2, failed: 7 });
  expect(total.greeks.delta.constructor).toBe(results[8].greeks.delta.constructor);
});

test("a scenario is the book on the moved market, and its change skips trades that fail", () => {
  const trades = [
    { id: "spread", option },
    { id: "outright", option: on("A") },
  ];
  const move = { id: "all", level: { A: -0.25 }, volatility: { B: 0.25 }, correlation: -0.5, rate: 0.01 };
  const { base, scenarios } = priceScenarios({
    market,
    trades,
    scenarios: [move, { id: "past one", correlation: 0.2, level: { A: 0.5 } }],
  });
  expect(base).toEqual(priceBatch({ market, trades }));
  const moved = priceBatch({
    trades,
    market: {
      ...european(
        [
          [1, 75, 0.3],
          [1, 90, 0.5],
        ],
        0,
        { correlation: 0.4 },
      ).market,
      rate: 0.01,
    },
  });
  expect(scenarios[0]).toMatchObject({ id: "all", ...moved });
  near(scenarios[0].change, moved.total.price - base.total.price, 1e-12);
  expect(scenarios[1].results[0].error.code).toBe("invalid-correlation");
  near(scenarios[1].change, 50, 1e-9);
});

test("a book's own faults and limits refuse it whole", () => {
  const trades = [
    { id: 1, option },
    { id: 2, option },
  ];
  const scenarios = [{ id: 1 }, { id: 2 }];
  const code = (request, limits) =>
    refusalOf(() => priceScenarios({ market, trades, scenarios, ...request }, limits)).code;
  expect(code({ scenarios: [{ id: 1, level: { a: 0.1 } }] })).toBe("unknown-asset");
  expect(code({ scenarios: [{ id: 1, level: { A: -10 } }] })).toBe("invalid-request");
  expect(code({ market: { ...market, rate: [{ date: -1, value: 0 }] } })).toBe("invalid-curve");
  for (const limits of [
    { maxTrades: 1 },
    { maxScenarioPairs: 3 },
    { maxWorkSeconds: 2e-5 },
    { maxResponseBytes: 1000 },
  ])
    expect(code({}, limits)).toBe("limit-exceeded");
});

test("a correlation matrix kept between trades is not disturbed by them", () => {
  const wide = european(Array(9).fill([1, 10, 0.3]), 90, { correlation: 0.4 });
  const trades = [85, 90, 95].map((strike) => ({ id: strike, option: { ...wide.option, strike } }));
  const { results } = priceBatch({ market: wide.market, trades });
  expect(results).toEqual(trades.map(({ id, option }) => ({ id, ...price({ option, market: wide.market }) })));
});

test("options that share an average get what they get alone, bit for bit", () =>
  holds(marketTrades(), 8, ({ option, market }) => {
    const [first, ...others] = option.legs;
    const variants = [
      {},
      { strike: option.strike + 2 },
      { type: "put", strike: option.strike - 40, quantity: -2 },
      { payment: "2027-09-01" },
      { legs: [{ ...first, weight: 1.1 }, ...others] },
      {},
    ];
    const trades = variants.map((variant, id) => ({ id, option: { ...option, ...variant } }));
    const settings = { method: { name: "expansion" }, greeks: ["delta", "vega", "theta"], explain: true };
    expect(JSON.stringify(priceBatch({ market, trades, ...settings }).results)).toBe(
      JSON.stringify(trades.map(({ id, option }) => ({ id, ...price({ option, market, ...settings }) }))),
    );
  }));

test("an average is resolved once, however many others are interleaved with it", () => {
  const names = Array.from({ length: 20 }, (_, k) => `A${k}`);
  const assets = Object.fromEntries(names.map((name) => [name, { forward: 100, volatility: 0.3 }]));
  const trades = Array.from({ length: 100 }, (_, id) => ({
    id,
    option: { type: "call", strike: 50 + id, expiry: 1, legs: [{ asset: names[id % 20], weight: 1 }] },
  }));
  const lookUps = (count) => {
    const spy = vi.spyOn(Market.prototype, "asset");
    priceBatch({ market: { rate: 0, assets }, trades: trades.slice(0, count) });
    const { length } = spy.mock.calls;
    spy.mockRestore();
    return length;
  };
  expect(lookUps(20)).toBeGreaterThan(0);
  expect(lookUps(100)).toBe(lookUps(20));
});
