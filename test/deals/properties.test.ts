import { expect, test } from "vitest";
import { priceBatch, priceDeals } from "../../src/index.js";
import { holds } from "../support/arbitraries.js";
import { buy, drawDeal, leavesOf, optionsOf, resultOf, sell } from "../support/deals.js";
import { day, seeds } from "../support/markets.js";
import { near } from "../support/requests.js";

const drawn = seeds.map(drawDeal);
const EXPANSION = { method: { name: "expansion" } };
const GREEKS = ["delta", "gamma", "vega", "correlation", "rho", "theta", "buckets"];

/** A Greek that only one of them has must be 0. Gamma is a difference, and so carries more rounding. */
function expectSameGreeks(found, wanted, notional) {
  const [a, b] = [new Map(leavesOf(found)), new Map(leavesOf(wanted))];
  for (const path of new Set([...a.keys(), ...b.keys()]))
    near(a.get(path) ?? 0, b.get(path) ?? 0, (path.includes("gamma") ? 1e-6 : 1e-10) * notional, path);
}

test.each([
  [{ name: "expansion" }, GREEKS.filter((name) => name !== "gamma"), 12],
  [{ name: "expansion" }, GREEKS, 3],
  [{ name: "integration", level: 0 }, ["delta"], 1],
])("by %o, a deal equals its options sent one by one, in value and in %j", (method, greeks, runs) =>
  holds(drawn, runs, ({ deal, market }) => {
    // Points do not keep parity exactly, so a swap is left to the expansion.
    if (method.name === "integration") deal.payoffs.pop();
    const trades = optionsOf(deal).map((option, id) => ({ id, option }));
    const { total, results } = priceBatch({ market, trades, method, greeks });
    const result = resultOf(deal, market, { method, greeks });
    expect(total.failed).toBe(0);
    near(result.value, total.price, 1e-12 * results[0].notional);
    expectSameGreeks(result.greeks, total.greeks, results[0].notional);
  }),
);

test("a deal's errors are the sums of its options'", () =>
  holds(drawn, 6, ({ deal, market }) => {
    deal.payoffs.pop();
    const { results } = priceBatch({ market, trades: optionsOf(deal).map((option, id) => ({ id, option })) });
    const result = resultOf(deal, market);
    for (const field of ["errorEstimate", "smileError"]) {
      const sum = results.reduce((total, one) => total + (one[field] ?? 0), 0);
      near(result[field] ?? 0, sum, 1e-12 * sum, field);
    }
  }));

test("a bought call and a sold put are a swap", () =>
  holds(drawn, 10, ({ deal, market, money }) => {
    const [pair, swap] = [[buy("call", money + 3), sell("put", money + 3)], [buy("swap", money + 3)]].map((payoffs) =>
      resultOf({ ...deal, payoffs, premium: 0.2 }, market, { ...EXPANSION, greeks: true }),
    );
    near(pair.value, swap.value, 1e-7);
    expectSameGreeks(pair.greeks, swap.greeks, 1e5);
  }));

test("a solved strike gives a value of 0, and the same Greeks when it is sent back", () =>
  holds(drawn, 8, ({ deal, market, money }) => {
    const settings = { ...EXPANSION, greeks: ["delta", "theta"] };
    for (const [given, sought] of [
      [buy("put", money - 4), (strike) => sell("call", strike)],
      [sell("call", money + 4), (strike) => buy("put", strike, 0.5)],
      [buy("put", money - 4), (strike) => buy("swap", strike)],
    ]) {
      const struck = (strike) =>
        resultOf({ ...deal, premium: 0.01, payoffs: [given, sought(strike)] }, market, settings);
      const { strike, value, greeks } = struck("solve");
      near(value, 0, 1e-6);
      expect(struck(strike)).toMatchObject({ value, greeks });
    }
  }));

// Prices stand still and the rate is 0, so from day to day only time value goes, and what is paid.
test.each([
  ["average", "NYMEX:CL"],
  ["average", "ICE:B"],
  ["last-trade", "NYMEX:NG"],
  ["option-expiry", "NYMEX:NG"],
])(
  "a deal priced by %s on %s can be sent on every day of its life, and jumps only by its payments",
  (pricing, product) =>
    holds(seeds, 1, (seed) => {
      const floor = 72 + (seed % 6);
      const payoffs = [buy("put", floor), sell("call", 90), sell("swap", 71)];
      const deal = { asset: "A", from: "2027-02", to: "2027-04", pricing, quantity: 1, paymentLag: seed % 8, payoffs };
      const months = ["02", "03", "04", "05", "06", "07"].map((month) => `2027-${month}`);
      let [before, paid] = [undefined, 0];
      for (let ahead = 20; ahead < 150; ahead++) {
        const fixings = Array.from({ length: ahead + 1 }, (_, k) => ({ date: day(k), value: 70 }));
        // Contracts are dropped from the list once their month has come.
        const contracts = months
          .filter((month) => month > day(ahead).slice(0, 7))
          .map((month) => ({ month, price: 70, volatility: 0.1 }));
        const market = { valuationDate: day(ahead), rate: 0, assets: { A: { product, contracts, fixings } } };
        const now = resultOf(deal, market, { periods: true });
        expect(now.error, day(ahead)).toBeUndefined();
        const settled = before?.periods.filter(({ payment }) => payment < day(ahead)) ?? [];
        const cash = settled.reduce((total, { cashFlow }) => total + cashFlow, 0);
        if (before) near(now.value + cash, before.value, 0.04, day(ahead));
        [before, paid] = [now, paid + cash];
      }
      expect(before).toMatchObject({ value: 0, periods: [] });
      near(paid, 3 * (floor - 70 + 1), 1e-9);
    }),
);

test("totals are the sums of their deals, and the hedge is the sum's delta buckets", () =>
  holds(drawn, 6, ({ deal, market }) => {
    const deals = [0, 1, 2].map((id) => ({ ...deal, id, book: id ? "b" : "a", payoffs: [deal.payoffs[id]] }));
    const { total, books, results } = priceDeals({
      deals,
      market,
      greeks: ["delta", "buckets"],
      hedge: true,
      ...EXPANSION,
    });
    near(total.value, resultOf(deal, market, EXPANSION).value, 1e-7);
    near(books.b.value, results[1].value + results[2].value, 1e-7);
    const wanted = Object.keys(total.greeks.delta)
      .sort()
      .flatMap((asset) =>
        market.assets[asset].contracts
          ? total.greeks.buckets.delta[asset]
              .filter(({ value }) => value !== 0)
              .map(({ contract, value }) => [asset, contract, value])
          : [[asset, undefined, total.greeks.delta[asset]]],
      );
    expect(total.hedge.map(({ asset, contract, delta }) => [asset, contract, delta])).toEqual(
      wanted.map(([asset, contract, delta]) => [asset, contract, expect.closeTo(delta, 6)]),
    );
  }));
