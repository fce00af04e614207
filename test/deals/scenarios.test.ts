import { expect, test } from "vitest";
import { Draws } from "../../bench/accuracy/trades.js";
import { hedgeBook, optionByOption } from "../../bench/speed/hedge-book.js";
import { mixedBook } from "../../bench/speed/mixed-book.js";
import { priceDeals, priceScenarios } from "../../src/index.js";
import { DEFAULT_LIMITS } from "../../src/pricer/cost.js";
import { openDeals } from "../../src/service/deals.js";
import { holds } from "../support/arbitraries.js";
import { buy, drawDeal, optionsOf } from "../support/deals.js";
import { day, seeds } from "../support/markets.js";
import { example, near, withValues } from "../support/requests.js";

/** Each deal's change must be within a basis point of its options' notional from the sum of theirs. */
function expectWithinBasisPoint({ deals, market, scenarios }, trades) {
  const found = priceDeals({ deals, market, scenarios, byDeal: true });
  const exact = priceScenarios({ trades, market, scenarios });
  expect([found.failed, exact.base.total.failed]).toEqual([0, 0]);
  for (const [k, { results }] of exact.scenarios.entries()) {
    const sums = deals.map(() => ({ change: 0, notional: 0 }));
    for (const [i, { id, price, notional }] of exact.base.results.entries()) {
      sums[id].change += results[i].price - price;
      sums[id].notional += notional;
    }
    for (const [id, { change, notional }] of sums.entries())
      near(found.scenarios[k].changes[id], change, 1e-4 * notional, `scenario ${k}, deal ${id}`);
  }
}

const everyAsset = ({ assets }, move) =>
  Object.fromEntries(
    Object.keys(assets)
      .filter((name) => name !== "FX")
      .map((name) => [name, move]),
  );

test("on a seasoned hedge book, no deal's change is over a basis point from the exact one", () =>
  holds(seeds, 1, (seed) => {
    const book = hedgeBook(seed, 200, 1);
    const { market } = book;
    market.valuationDate = day(30);
    for (const asset of Object.values(market.assets))
      asset.fixings = Array.from({ length: 30 }, (_, k) => ({
        date: day(k),
        value: asset.contracts[0].price * (1 + 0.002 * k),
      }));
    // One period each, so that errors cannot cancel.
    for (const deal of book.deals) deal.from = deal.to = deal.id % 2 ? "2027-01" : "2028-06";
    book.scenarios.push(
      { id: "up", level: everyAsset(market, 0.3) },
      { id: "down and calm", level: everyAsset(market, -0.3), volatility: everyAsset(market, -0.18) },
      { id: "all but fixed", date: "2027-01-28", contracts: { WTI: { level: [0.1, 0] } } },
      { id: "paid", date: "2027-03-01", rate: 0.01 },
    );
    expectWithinBasisPoint(book, optionByOption(book));
  }));

test("nor on any kind of market, over a ladder of strikes", () =>
  holds(seeds.map(drawDeal), 3, ({ deal, market, money }) => {
    const deals = Array.from({ length: 40 }, (_, id) => ({
      ...deal,
      id,
      quantity: [1, 0],
      payoffs: [buy(id % 2 ? "call" : "put", money + (id - 20) / 2)],
    }));
    const trades = deals.map((one) => ({ id: one.id, option: optionsOf(one)[0] }));
    const scenarios = [
      { id: 0, level: { A: -0.3 } },
      { id: 1, level: everyAsset(market, 0.05), date: "2027-02-22" },
    ];
    expectWithinBasisPoint({ deals, market, scenarios }, trades);
  }));

test.each([
  [5, 110, 1, -0.3],
  [2.5, 80, 182 / 365, 0.3],
])("nor where one of the quotes %d apart stands out, between two nodes", (step, odd, expiry, move) => {
  const strikes = Array.from({ length: 150 / step + 1 }, (_, k) => 50 + step * k);
  const smile = [{ date: expiry, strikes, volatilities: strikes.map((strike) => (strike === odd ? 0.499 : 0.5)) }];
  const legs = [{ asset: "A", weight: 1 }];
  const deals = Array.from({ length: 41 }, (_, id) => ({
    id,
    option: { type: "call", strike: 50 + 2.5 * id, expiry, legs },
  }));
  const market = { rate: 0, assets: { A: { forward: 100, smile } } };
  expectWithinBasisPoint({ deals, market, scenarios: [{ id: 0, level: { A: move } }] }, deals);
});

test("nor where opposite skews take nearly all of a spread's deviation away, at one strike", () => {
  const asset = (volatilities) => ({ forward: 100, smile: [{ date: 1.5, moneyness: [0.6, 1, 1.6], volatilities }] });
  const assets = { A: asset([0.34, 0.31, 0.31]), B: asset([0.25, 0.28, 0.33]) };
  const legs = [
    { asset: "A", weight: 1 },
    { asset: "B", weight: -1 },
  ];
  const deals = Array.from({ length: 41 }, (_, id) => ({
    id,
    option: { type: "call", strike: 2 * id - 40, expiry: 1.5, legs },
  }));
  const market = { rate: 0, correlation: 0.984, assets };
  expectWithinBasisPoint({ deals, market, scenarios: [{ id: 0, level: { A: 0.05 } }] }, deals);
});

test("nor on gas and its basis, which are integrated", () =>
  holds(seeds, 4, (seed) => {
    const draws = new Draws(seed);
    const assets = {
      NG: { forward: 3.7, volatility: draws.between(0.4, 0.9) },
      WAHA: { forward: -2, normalVolatility: draws.between(0.5, 2) },
    };
    const terms = { expiry: draws.between(0.5, 2), legs: ["NG", "WAHA"].map((asset) => ({ asset, weight: 1 })) };
    const deals = Array.from({ length: 50 }, (_, id) => ({
      id,
      option: { ...terms, type: id % 2 ? "call" : "put", strike: draws.between(-0.5, 4) },
    }));
    const market = { rate: 0.04, correlation: draws.between(-0.3, 0.5), assets };
    const scenarios = [-0.3, 0.04, 0.3].map((move, id) => ({ id, level: { NG: move }, price: { WAHA: move } }));
    expectWithinBasisPoint({ deals, market, scenarios }, deals);
    const exact = priceScenarios({ trades: deals, market, scenarios: [] }).base.results;
    expect(exact.some(({ method }) => method.name === "integration")).toBe(true);
    for (const [k, { value, errorEstimate }] of priceDeals({ deals, market, quick: true }).results.entries())
      near(value, exact[k].price, Math.min(errorEstimate, 1e-4 * exact[k].notional));
  }));

test("a scenario of no move changes nothing, and one of a day agrees with theta", () => {
  const { deals, market } = hedgeBook(5, 100, 0);
  const { total, scenarios } = priceDeals({
    deals,
    market,
    greeks: ["theta"],
    scenarios: [{ id: 0 }, { id: 1, date: day(1) }],
  });
  expect(scenarios[0].change).toBe(0);
  near(scenarios[1].change, total.greeks.theta / 365, 0.02 * Math.abs(scenarios[1].change));
});

test("the answer does not depend on which thread runs which part", () => {
  const book = { ...hedgeBook(6, 250, 3), hedge: true, byDeal: true };
  for (const deal of book.deals) Object.assign(deal, { from: "2027-05", to: "2027-06" });
  book.deals[0].payoffs = [buy("swap", "solve"), buy("put", 60)];
  const jobs = [0, 1].map(() => openDeals(book, DEFAULT_LIMITS));
  const parts = [];
  for (let part = jobs[0].parts - 1; part >= 0; part--) parts[part] = structuredClone(jobs[part % 2].run(part));
  expect(jobs[0].finish(parts)).toStrictEqual(priceDeals(book));
});

test("a deal that fails under a scenario leaves out the totals that lack it", () => {
  const request = withValues(example("hedge-book"), {
    "/byDeal": true,
    "/scenarios": [{ id: "s", volatility: { RBOB: -1 } }],
  });
  const [scenario] = priceDeals(request).scenarios;
  expect(scenario).toMatchObject({
    changes: [0, 0, null],
    failed: 1,
    errors: [{ id: "crack-q2", error: { status: 400 } }],
  });
  expect([scenario.change, scenario.books]).toEqual([undefined, { upstream: 0 }]);
  expect(priceDeals({ ...request, partial: true }).scenarios[0].change).toBe(0);
});

test("a solved strike is held", () => {
  const request = { ...example("zero-cost-collar"), scenarios: [{ id: 0, level: { WTI: -0.1 } }] };
  const { results, scenarios } = priceDeals(request);
  const moved = withValues(request, { "/deals/0/payoffs/1/strike": results[0].strike });
  for (const contract of moved.market.assets.WTI.contracts) contract.price *= 0.9;
  near(scenarios[0].change, priceDeals(moved).total.value, 1e-5);
});

test("a thread does not solve a strike that another has solved", () => {
  const request = { ...example("zero-cost-collar"), scenarios: [{ id: 0, level: { WTI: -0.1 } }] };
  const scenarioWith = (solved) => {
    let prices = 0;
    const { changes } = openDeals(request, DEFAULT_LIMITS).run(1, { solved, onPrice: () => prices++ });
    return { changes, prices };
  };
  const solved = new Float64Array(1);
  openDeals(request, DEFAULT_LIMITS).run(0, { solved });
  const [told, alone] = [scenarioWith(solved), scenarioWith(undefined)];
  expect(told.changes).toEqual(alone.changes);
  // Twelve collars, on each of two markets.
  expect(told.prices).toBe(48);
  expect(alone.prices).toBeGreaterThan(100);
});

test("2,000 deals under 1,000 scenarios are within the default limits, unless each option is to be integrated", () => {
  const book = { ...hedgeBook(1, 2000, 1000), byDeal: true };
  expect(openDeals(book, DEFAULT_LIMITS).size).toEqual({ trades: 2000, scenarios: 1000 });
  expect(() => openDeals({ ...book, method: { name: "integration" } }, DEFAULT_LIMITS)).toThrow("seconds of work");
});

test("observations that are taken to a scenario's market give the changes of those listed on it", () => {
  const { deals, market, scenarios } = mixedBook(3, 120, 1);
  const moves = { ...scenarios[0], rate: 0.01 };
  const both = [moves, { ...moves, date: market.valuationDate }];
  const [taken, listed] = priceDeals({ deals, market, scenarios: both, byDeal: true }).scenarios;
  expect(deals.some(({ exercise }) => exercise)).toBe(true);
  expect(taken.failed).toBe(0);
  expect(taken).toEqual(listed);
});
