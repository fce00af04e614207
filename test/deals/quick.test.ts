import { expect, test } from "vitest";
import { BOOK_KINDS, drawBook, errorsOf } from "../../bench/accuracy/books.js";
import { hedgeBook } from "../../bench/speed/hedge-book.js";
import { axisOf } from "../../src/book/panels.js";
import { shortened } from "../../src/book/short-average.js";
import { priceDeals, priceScenarios } from "../../src/index.js";
import { Market } from "../../src/market/market.js";
import { observationsOf } from "../../src/model/observations.js";
import { resolveAverage } from "../../src/model/resolve.js";
import { SmileFit } from "../../src/model/smile/rule.js";
import { DEFAULT_LIMITS } from "../../src/pricer/cost.js";
import { openDeals } from "../../src/service/deals.js";
import { holds } from "../support/arbitraries.js";
import { buy, drawDeal, leavesOf } from "../support/deals.js";
import { seeds } from "../support/markets.js";
import { near } from "../support/requests.js";

test.each(BOOK_KINDS)(
  "%s: values and changes are within a basis point, and deltas within 0.002 of the volume",
  (kind) =>
    holds(seeds, 3, (seed) => {
      const { value, overEstimate, delta, change } = errorsOf(drawBook(kind, seed, 50));
      expect(Math.max(value, overEstimate, change)).toBeLessThanOrEqual(1);
      expect(delta).toBeLessThan(0.002);
    }),
);

test("on any kind of market, each value is within its estimate, and each delta within 0.002 of the volume", () =>
  holds(seeds.map(drawDeal), 4, ({ deal, market, money }) => {
    const deals = Array.from({ length: 40 }, (_, id) => ({
      ...deal,
      id,
      quantity: [1 / 28, 0],
      payoffs: [buy(id % 2 ? "call" : "put", money + (id - 20) / 2)],
    }));
    const [quick, exact] = [true, false].map(
      (quick) => priceDeals({ deals, market, quick, greeks: ["delta"] }).results,
    );
    for (const [k, { value, errorEstimate, greeks }] of quick.entries()) {
      near(value, exact[k].value, errorEstimate);
      for (const { asset } of deal.legs) {
        const volume = deal.legs.reduce((sum, leg) => sum + (leg.asset === asset ? Math.abs(leg.weight) : 0), 0);
        if (asset !== "FX") near(greeks.delta[asset], exact[k].greeks.delta[asset], 0.002 * volume, asset);
      }
    }
  }));

test.each([
  ["no volatility", { volatility: 0 }, 1],
  ["almost none", { volatility: 1e-7 }, 1],
  ["strikes far apart, and of both signs", { volatility: 0.3 }, 1e6],
  ["strikes a rounding apart", { volatility: 0.3 }, 1e-14],
])("with %s, values and changes are the options' own", (_, quotes, step) => {
  const legs = [{ asset: "A", weight: 1, averaging: { dates: [0.25, 0.5] } }];
  const trades = Array.from({ length: 60 }, (_, id) => ({
    id,
    option: { type: id % 2 ? "call" : "put", strike: 100 + step * (id - 30), expiry: 0.5, legs },
  }));
  const market = { rate: 0.04, assets: { A: { forward: 100, ...quotes } } };
  const scenarios = [{ id: 0, level: { A: 0.053 } }];
  const found = priceDeals({ deals: trades, market, scenarios, quick: true, byDeal: true, greeks: true });
  const exact = priceScenarios({ trades, market, scenarios });
  for (const [k, { price, notional }] of exact.base.results.entries()) {
    near(found.results[k].value, price, 1e-4 * notional);
    near(found.scenarios[0].changes[k], exact.scenarios[0].results[k].price - price, 1e-4 * notional);
  }
});

function springBook(settings) {
  const { deals, market } = hedgeBook(3, 400, 0);
  for (const deal of deals) Object.assign(deal, { from: "2027-03", to: "2027-04" });
  return { deals, market, ...settings };
}

test("every Greek and the hedge are within 1% of the largest of their kind", () => {
  const [quick, exact] = [true, false].map((quick) => priceDeals(springBook({ quick, greeks: true, hedge: true })));
  expect(quick.total.value).not.toBe(exact.total.value);
  const compare = (found, expected, what) => {
    const [ours, theirs] = [leavesOf(found), leavesOf(expected)];
    expect(ours.map(([path]) => path)).toEqual(theirs.map(([path]) => path));
    const largest = Math.max(...theirs.map(([, value]) => Math.abs(value)));
    for (const [k, [path, value]] of theirs.entries()) near(ours[k][1], value, 0.01 * largest, `${what}${path}`);
  };
  for (const name of ["delta", "gamma", "vega", "correlation", "rho", "theta", "buckets"])
    compare(...[quick, exact].map(({ results }) => results.map(({ greeks }) => greeks[name])), name);
  compare(quick.total.hedge, exact.total.hedge, "hedge");
  near(quick.total.smileError, exact.total.smileError, 0.05 * exact.total.smileError);
});

test("a deal keeps its warnings", () => {
  const [quick, exact] = [true, false].map((quick) =>
    priceDeals(springBook({ quick })).results.map(({ warnings }) => warnings.map(({ code }) => code).join()),
  );
  expect(exact.filter(Boolean).length).toBeGreaterThan(50);
  // A strike on the outermost quote may fall either way.
  expect(quick.filter((codes, k) => codes !== exact[k]).length).toBeLessThan(4);
});

test("a small book, a solved deal and an engine that samples are priced as they are without it", () => {
  const book = springBook({});
  const small = { ...book, deals: book.deals.slice(0, 5), greeks: true };
  expect(priceDeals({ ...small, quick: true })).toEqual(priceDeals(small));
  const sampled = { ...book, deals: book.deals.slice(0, 40), method: { name: "integration", level: 0 } };
  expect(priceDeals({ ...sampled, quick: true })).toEqual(priceDeals(sampled));
  book.deals[0].payoffs = [buy("put", 66), { ...buy("call", "solve"), side: "sell" }];
  book.deals[0].legs = [{ asset: "WTI", weight: 1 }];
  expect(priceDeals({ ...book, quick: true }).results[0]).toEqual(priceDeals(book).results[0]);
});

test("no thread's share of the parts changes the answer, and quick changes no scenario", () => {
  const book = springBook({ quick: true, hedge: true, byDeal: true, scenarios: hedgeBook(3, 0, 2).scenarios });
  const jobs = [0, 1].map(() => openDeals(book, DEFAULT_LIMITS));
  const parts = [];
  for (let part = jobs[0].parts - 1; part >= 0; part--) parts[part] = structuredClone(jobs[part % 2].run(part));
  const answer = jobs[0].finish(parts);
  expect(answer).toStrictEqual(priceDeals(book));
  expect(answer.scenarios).toStrictEqual(priceDeals({ ...book, quick: false }).scenarios);
});

test("two dates stay inside their stretch, wherever the weekends fall", () => {
  const { market } = hedgeBook(1, 0, 0);
  const deals = Array.from({ length: 22 * 12 }, (_, id) => {
    const month = `${2027 + Math.floor(((id % 22) + 2) / 12)}-${String((((id % 22) + 2) % 12) + 1).padStart(2, "0")}`;
    const payoffs = [buy("put", 70 + id / 100)];
    return { id, asset: "WTI", pricing: "trade-month", from: month, to: month, quantity: 1, payoffs };
  });
  const [quick, exact] = [true, false].map((quick) => priceDeals({ deals, market, quick }));
  expect(quick.failed).toBe(0);
  for (const [k, { value }] of exact.results.entries()) near(quick.results[k].value, value, 70e-4);
});

test("a stand-in is checked again where a crack's deviation holds, but its legs' variances do not", () =>
  expect(errorsOf(drawBook("cracks", 10_038)).change).toBeLessThan(0.5));

test.each([20_020, 20_630])(
  "quotes that zigzag, and are too few to be smoothed, do not slip between nodes: book %d",
  (seed) => expect(errorsOf(drawBook("rough chains", seed)).value).toBeLessThan(0.5),
);

test("a tight spread's nodes keep their estimate, as its first order fails far from the money", () =>
  expect(errorsOf(drawBook("tight spreads", 79)).change).toBeLessThan(0.5));

test.each([12, 134, 443])("a smile's knots do not slip between the nodes of a wide ladder: book %d", (seed) => {
  const { value, change } = errorsOf(drawBook("wide ladders", seed));
  expect(Math.max(value, change)).toBeLessThan(0.5);
});

test("a step in the delta is seen, though the values are smooth enough", () =>
  expect(errorsOf(drawBook("tight spreads", 154)).delta).toBeLessThan(0.002));

function averageOf(option, market) {
  const average = resolveAverage(observationsOf(option, new Market(market)));
  return { average, axis: axisOf(average, 0) };
}

test("a crack keeps its mean and its deviation with one date for its last stretch", () => {
  const { market } = hedgeBook(1, 1, 0);
  const legs = [
    { asset: "ULSD", weight: 42 },
    { asset: "WTI", weight: -1 },
  ];
  const option = { type: "call", strike: 0, expiry: "2027-06-30", legs, averaging: { dates: { month: "2027-06" } } };
  const whole = averageOf(option, market);
  const short = averageOf(shortened(option, whole.average, true), market);
  // The constant, and for each leg two dates up to WTI's roll and one after it.
  expect(short.average.amounts).toHaveLength(7);
  near(short.axis.mean, whole.axis.mean, 1e-10);
  near(short.axis.deviation / whole.axis.deviation, 1, 1e-4);
});

test("one pass from the strike before gives nearly the factors of the rule's two", () => {
  const legs = [{ asset: "WTI", weight: 1 }];
  const option = { type: "call", strike: 0, expiry: "2027-06-30", legs, averaging: { dates: { month: "2027-06" } } };
  const { model, smiled, amounts } = averageOf(option, hedgeBook(1, 1, 0).market).average;
  const onward = new SmileFit(model, smiled);
  for (let strike = 45; strike < 110; strike += 5) {
    amounts[0] = -strike;
    const { factors } = new SmileFit(model, smiled).to(amounts);
    for (const [s, factor] of onward.onwardTo(amounts).factors.entries()) near(factor, factors[s], 3e-4);
  }
});
