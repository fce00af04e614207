import { describe, expect, test } from "vitest";
import { Draws } from "../../bench/accuracy/trades.js";
import { hedgeBook } from "../../bench/speed/hedge-book.js";
import { priceDeals } from "../../src/index.js";
import { holds } from "../support/arbitraries.js";
import { buy, leavesOf, resultOf, sell } from "../support/deals.js";
import { KINDS, marketOn, SPRING } from "../support/hedges.js";
import { day, seeds } from "../support/markets.js";
import { near } from "../support/requests.js";

const crack = {
  ...SPRING,
  legs: [
    { asset: "WTI", weight: 1 },
    { asset: "NG", weight: -6 },
  ],
  payoffs: [buy("put", 50)],
};
const DEALS = [...KINDS.map(([, deal]) => deal), crack].map((deal, id) => ({ ...deal, id }));
const collar = { ...SPRING, asset: "WTI", premium: 0.5, payoffs: [buy("put", 76), sell("call", 82)] };
/** Far below any one payment. */
const ROUNDING = 1e-6;

const partsOf = ({ opening: _, profit: __, ...parts }) => leavesOf(parts);
const closed = (market, previous, deals = DEALS, settings = {}) => {
  const answer = priceDeals({ deals, market, previous, ...settings });
  expect(answer.results.find(({ error }) => error)).toBeUndefined();
  return answer;
};

/** Its quotes have moved, and its history has not. */
function drawMarket(draws, ahead) {
  const market = marketOn(ahead, draws.between(0.01, 0.06));
  market.correlation = draws.between(0, 0.5);
  for (const { contracts } of Object.values(market.assets)) {
    const [level, width] = [draws.between(0.9, 1.1), draws.between(0.8, 1.2)];
    for (const contract of contracts) {
      contract.price *= level;
      contract[contract.volatility ? "volatility" : "normalVolatility"] *= width;
    }
  }
  return market;
}

function drawCloses(seed, count) {
  const draws = new Draws(seed);
  const days = Array.from({ length: count }, () => Math.floor(draws.between(0, 150))).sort((a, b) => a - b);
  return days.map((ahead) => drawMarket(draws, ahead));
}

describe("the profit", () => {
  test("is the change in value with the cash settled, and its parts add up to it", () =>
    holds(seeds, 6, (seed) => {
      const [previous, market] = drawCloses(seed, 2);
      const { results, total } = closed(market, previous);
      const [before, after] = [previous, market].map((one) => priceDeals({ deals: DEALS, market: one }).results);
      for (const [k, { pnl, value }] of results.entries())
        expect([pnl.opening, value]).toEqual([before[k].value, after[k].value]);
      for (const { value, settled, pnl } of [...results, total]) {
        near(pnl.profit, value + settled - pnl.opening, ROUNDING);
        near(
          partsOf(pnl).reduce((sum, [, part]) => sum + part, 0),
          pnl.profit,
          ROUNDING,
        );
      }
    }));

  test("of consecutive closes adds up to that of the whole", () =>
    holds(seeds, 4, (seed) => {
      const [first, second, third] = drawCloses(seed, 3);
      const [early, late, whole] = [closed(second, first), closed(third, second), closed(third, first)];
      for (const [k, { pnl, settled }] of whole.results.entries()) {
        near(early.results[k].pnl.profit + late.results[k].pnl.profit, pnl.profit, ROUNDING);
        near(early.results[k].settled + late.results[k].settled, settled, ROUNDING);
      }
    }));

  const contractsOf = (market, name) => market.assets[name].contracts;
  test.each([
    ["/price/WTI", (market) => contractsOf(market, "WTI").map((one) => Object.assign(one, { price: one.price + 3 }))],
    ["/price/WAHA", (market) => contractsOf(market, "WAHA").map((one) => Object.assign(one, { price: 0.5 }))],
    ["/volatility/NG", (market) => contractsOf(market, "NG").map((one) => Object.assign(one, { volatility: 0.6 }))],
    ["/volatility/WTI", (market) => Object.assign(market.assets.WTI, { decorrelation: 0.3 })],
    ["/correlation", (market) => Object.assign(market, { correlation: 0.5 })],
    ["/rate", (market) => Object.assign(market, { rate: 0.06 })],
  ])("is all in %s where the markets differ in that alone", (part, change) =>
    holds(seeds, 2, (seed) => {
      const previous = drawMarket(new Draws(seed), Math.abs(seed) % 50);
      const market = structuredClone(previous);
      change(market);
      const { results, total } = closed(market, previous);
      expect(Math.abs(total.pnl.profit)).toBeGreaterThan(1);
      for (const { pnl } of results)
        for (const [name, value] of partsOf(pnl)) near(value, name === part ? pnl.profit : 0, 0, name);
    }),
  );

  test("is all time where only the date differs, as fixings are then the forwards", () => {
    const { results } = closed(marketOn(115), marketOn(40));
    for (const { pnl } of results) near(pnl.time, pnl.profit, ROUNDING);
  });

  test("has steps that are each a plain valuation, on a large book too", () => {
    const { deals, market: previous } = hedgeBook(4, 300, 0);
    for (const deal of deals) Object.assign(deal, { from: "2027-04", to: "2027-04" });
    const withQuotes = (market, name, change) => ({
      ...market,
      assets: {
        ...market.assets,
        [name]: { ...market.assets[name], contracts: market.assets[name].contracts.map(change) },
      },
    });
    const dearer = withQuotes(previous, "WTI", (one) => ({ ...one, price: 1.1 * one.price }));
    const wilder = withQuotes(dearer, "WTI", ({ smile, ...one }) => ({
      ...one,
      smile: { ...smile, volatilities: smile.volatilities.map((volatility) => volatility + 0.04) },
    }));
    const values = [previous, dearer, wilder].map((market) => priceDeals({ deals, market }).results);
    for (const quick of [false, true])
      for (const [k, { pnl }] of closed({ ...wilder, rate: 0.05 }, previous, deals, { quick }).results.entries()) {
        const point = 1e-4 * 30 * deals[k].quantity * deals[k].payoffs.length * 74;
        near(pnl.price.WTI ?? 0, values[1][k].value - values[0][k].value, point);
        near(pnl.volatility.WTI ?? 0, values[2][k].value - values[1][k].value, point);
      }
  });

  test("of a deal traded since is all new, and needs nothing of the previous market", () => {
    const previous = marketOn(40, 0.04, ["NG"]);
    const { value, settled, pnl } = resultOf({ ...collar, tradeDate: day(41) }, marketOn(115), { previous });
    expect(pnl).toMatchObject({ opening: 0, new: value + settled, profit: value + settled, time: 0 });
    const old = resultOf({ ...collar, tradeDate: day(40) }, marketOn(115), { previous: marketOn(40) });
    expect(old.pnl.new).toBe(0);
  });

  test("of a swaption that was let lapse in the money is lost at the first price", () => {
    const exercise = { date: "2027-02-26", by: "owner", exercised: false };
    const deal = { ...SPRING, asset: "WTI", payoffs: [sell("swap", 80)], exercise };
    const { value, pnl } = resultOf(deal, marketOn(68), { previous: marketOn(40) });
    const swap = resultOf({ ...deal, exercise: undefined }, marketOn(68)).value;
    expect(value).toBe(0);
    near(pnl.opening + pnl.time, swap, ROUNDING);
    near(pnl.price.WTI, -swap, ROUNDING);
    expect(resultOf(deal, marketOn(68, 0.04, ["NG"]), { previous: marketOn(40) }).pnl).toEqual(pnl);
  });

  const edit = (name, month, fields) => (market) =>
    Object.assign(
      contractsOf(market, name).find((one) => one.month === month),
      fields,
    );
  test.each([
    ["window", { asset: "MIDLAND" }, 1.2, edit("MIDLAND", "2027-04", { window: { from: day(88), to: day(94) } })],
    ["last trade", { asset: "WTI", pricing: "last-trade" }, 75, edit("WTI", "2027-04", { lastTrade: "2027-03-15" })],
    [
      "holiday",
      { asset: "PROPANE", calendar: "OWN", from: "2027-02" },
      0.82,
      ({ calendars, assets: { PROPANE } }) => {
        calendars.OWN.holidays.push("2027-02-10");
        PROPANE.fixings = PROPANE.fixings.filter(({ date }) => date !== "2027-02-10");
        Object.assign(PROPANE.contracts[1], { price: undefined, balance: 0.8 });
      },
    ],
  ])("takes a new %s with the price", (_, terms, strike, change) => {
    const deal = { ...SPRING, ...terms, payoffs: [buy("put", strike)] };
    const on = (ahead) => ({ ...marketOn(ahead), calendars: { OWN: { holidays: ["2027-02-15", "2027-03-26"] } } });
    const [previous, repriced] = [on(40), on(65)];
    change(repriced);
    const market = structuredClone(repriced);
    for (const one of contractsOf(market, terms.asset)) one[one.volatility ? "volatility" : "normalVolatility"] *= 1.2;
    const { value, pnl } = resultOf(deal, market, { previous });
    const between = resultOf(deal, repriced).value;
    near(pnl.opening + pnl.time + pnl.price[terms.asset], between, ROUNDING);
    near(pnl.volatility[terms.asset], value - between, ROUNDING);
  });
});

describe("the cash settled", () => {
  test("over a deal's life adds up to its payoff on the fixings", () =>
    holds(seeds, 5, (seed) => {
      const draws = new Draws(seed);
      const history = marketOn(150, 0.04, ["PROPANE"]).assets.PROPANE.fixings.map(({ date }) => ({
        date,
        value: draws.between(0.6, 1.1),
      }));
      const marketAt = (ahead) => {
        const market = marketOn(ahead, 0.04, ["PROPANE"]);
        market.assets.PROPANE.fixings = history.filter(({ date }) => date < market.valuationDate);
        return market;
      };
      const deal = { ...SPRING, asset: "PROPANE", premium: 0.01, payoffs: [buy("put", 0.86), sell("swap", 0.8, 2)] };
      const payoff = (month, days) => {
        const fixings = history.filter(({ date }) => date.startsWith(month));
        const average = fixings.reduce((sum, { value }) => sum + value, 0) / fixings.length;
        return 100 * days * (Math.max(0.86 - average, 0) - 2 * (average - 0.8) - 0.01);
      };
      const ends = [0, ...[0, 1, 2].map(() => Math.floor(draws.between(90, 145))).sort((a, b) => a - b), 150];
      const settled = ends
        .slice(1)
        .map((ahead, k) => resultOf(deal, marketAt(ahead), { paidSince: day(ends[k]) }).settled);
      near(
        settled.reduce((sum, one) => sum + one),
        payoff("2027-03", 31) + payoff("2027-04", 30),
        ROUNDING,
      );
    }));

  test("runs from its date up to yesterday, and is listed with periods", () => {
    // March pays on 7 April, which is day 107.
    const on = (ahead, since) => resultOf(collar, marketOn(ahead), { paidSince: day(since), periods: true });
    expect([on(107, 0), on(108, 108)].map(({ settled, paid }) => [settled, paid])).toEqual([
      [0, []],
      [0, []],
    ]);
    const { settled, paid, periods } = on(108, 107);
    expect(paid).toMatchObject([
      { month: "2027-03", payment: "2027-04-07", fixed: true, quantity: 3100, cashFlow: settled },
    ]);
    near(settled, 3100 * (76 - paid[0].average - 0.5), ROUNDING);
    expect(periods.map(({ month }) => month)).toEqual(["2027-04"]);
  });

  test("is not discounted for the hours to today's close", () => {
    const on = (hoursToClose) => resultOf(collar, { ...marketOn(108), hoursToClose }, { paidSince: day(0) }).settled;
    expect(on(12)).toBe(on(undefined));
  });

  test("counts an option deal too", () => {
    const option = { type: "put", strike: 1, quantity: 10, expiry: day(15), legs: [{ asset: "PROPANE", weight: 1 }] };
    const { value, settled, pnl } = resultOf({ option }, marketOn(40), { previous: marketOn(10) });
    near(settled, 2, ROUNDING);
    near(pnl.time, value + settled - pnl.opening, ROUNDING);
  });
});

describe("refusals", () => {
  const request = { deals: [{ ...collar, id: 1 }], market: marketOn(50), previous: marketOn(40) };
  test.each([
    [{ previous: marketOn(51) }, "/previous/valuationDate"],
    [{ previous: { ...marketOn(40), valuationDate: undefined } }, "/previous/valuationDate"],
    [{ previous: { ...marketOn(40), discountFactors: [{ date: 1, value: 0.9 }] } }, "/previous/"],
    [{ paidSince: day(30) }, "/paidSince"],
    [{ previous: undefined, paidSince: day(51) }, "/paidSince"],
  ])("of the request, case %#", (change, pointer) => {
    const refuse = () => priceDeals({ ...request, ...change });
    expect(refuse).toThrow(
      expect.objectContaining({ code: "invalid-request", message: expect.stringContaining(pointer) }),
    );
  });

  test("of a deal point into the market that cannot value it", () => {
    const pointerOf = (change) => priceDeals({ ...request, ...change }).results[0].error.errors[0].pointer;
    const bare = (market) => ({
      ...market,
      assets: { WTI: { ...market.assets.WTI, contracts: market.assets.WTI.contracts.slice(0, 3) } },
    });
    expect(pointerOf({ previous: bare(request.previous) })).toBe("/previous/assets/WTI/contracts");
    expect(pointerOf({ previous: marketOn(40, 0.04, ["NG"]) })).toBe("/previous/assets");
    const own = { deals: [{ ...collar, id: 1, calendar: "OWN" }] };
    expect(pointerOf({ ...own, market: { ...request.market, calendars: { OWN: {} } } })).toBe("/previous");
    expect(pointerOf({ market: bare(request.market) })).toBe("/market/assets/WTI/contracts");
    expect(pointerOf({ deals: [{ ...collar, id: 1, payoffs: [buy("swap", "solve")] }] })).toBe(
      "/deals/0/payoffs/0/strike",
    );
  });

  test("and an option that is written as of one day warns, if the markets have two", () => {
    const legs = [{ asset: "WTI", weight: 1 }];
    const option = { type: "put", strike: 75, expiry: day(90), legs };
    const averaging = { dates: { from: day(30), to: day(90), frequency: "daily" } };
    const codesOf = (change, since) =>
      resultOf({ option: { ...option, ...change } }, marketOn(50), { previous: marketOn(since) }).warnings.map(
        ({ code }) => code,
      );
    expect(codesOf({ averaging }, 40)).toEqual([]);
    for (const change of [
      { expiry: 0.1 },
      { averaging: { dates: [0.05] } },
      { averaging, legs: [{ ...legs[0], pastAverage: 75 }] },
    ])
      expect([codesOf(change, 40), codesOf(change, 50)]).toEqual([["unusual-input"], []]);
  });

  test("and a warning about the previous market says so", () => {
    const [{ detail }] = priceDeals({ ...request, previous: marketOn(40, 0.4) }).results[0].warnings;
    expect(detail).toMatch(/^\/previous\/rate .* previous market\.$/);
  });
});

test("a step prices on today's roll, where that is not the previous market's", () => {
  const { deals, market: previous } = hedgeBook(2, 200, 0);
  for (const deal of deals) Object.assign(deal, { from: "2027-04", to: "2027-04" });
  const market = structuredClone(previous);
  market.assets.WTI.rollDays = 8;
  const values = [previous, market].map((one) => priceDeals({ deals, market: one }).results);
  for (const [k, { pnl }] of closed({ ...market, rate: 0.05 }, previous, deals).results.entries())
    near(pnl.price.WTI ?? 0, values[1][k].value - values[0][k].value, 1e-4 * 30 * deals[k].quantity * 74);
});
