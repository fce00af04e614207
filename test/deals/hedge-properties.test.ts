// What holds of every kind of hedge.
import { describe, expect, test } from "vitest";
import { Draws } from "../../bench/accuracy/trades.js";
import { mixedBook } from "../../bench/speed/mixed-book.js";
import { priceDeals } from "../../src/index.js";
import { holds } from "../support/arbitraries.js";
import { buy, leavesOf, resultOf, sell } from "../support/deals.js";
import { assetsOf, KINDS, marketFor, marketOn, SPRING } from "../support/hedges.js";
import { day, seeds } from "../support/markets.js";
import { edited, near } from "../support/requests.js";

const EXPANSION = { method: { name: "expansion" } };

function worth(deal, market, settings = EXPANSION) {
  const result = resultOf(deal, market, settings);
  expect(result.error).toBeUndefined();
  return result.value;
}

/** Moves a field of every contract of one asset. */
const bumped = (market, name, fields, amount) =>
  edited(market, ({ assets }) => {
    for (const contract of assets[name].contracts)
      for (const field of fields) if (field in contract) contract[field] += amount;
  });

const QUOTES = marketOn(0).assets;
const VOLUME = 100 * 61;
const levelOf = (deal) => Math.max(...assetsOf(deal).map((name) => Math.abs(QUOTES[name].contracts[0].price)));

describe.each(KINDS)("%s", (_, deal) => {
  const market = marketFor(deal, 0);
  const notional = VOLUME * levelOf(deal);

  test("can be sent on every day of its life, and jumps only by its payments", () => {
    // With next to no volatility, there is no time value to lose.
    const still = (ahead) => {
      const on = marketFor(deal, ahead, 0);
      for (const contract of Object.values(on.assets).flatMap(({ contracts }) => contracts))
        contract["volatility" in contract ? "volatility" : "normalVolatility"] = 1e-4;
      return on;
    };
    let [before, paid] = [undefined, 0];
    const opening = worth(deal, still(0));
    for (let ahead = 0; ahead < 142; ahead++) {
      const now = resultOf(deal, still(ahead), { periods: true });
      expect([now.error, now.warnings], day(ahead)).toEqual([undefined, []]);
      for (const { payment, cashFlow } of before?.periods ?? []) if (payment < day(ahead)) paid += cashFlow;
      near(now.value + paid, opening, "decimals" in deal ? 5e-4 * VOLUME : 1e-9 * notional, day(ahead));
      before = now;
    }
    expect(before).toMatchObject({ value: 0, periods: [] });
    expect(paid !== 0).toBe(deal.exercise?.exercised !== false);
  });

  test("has the Greeks and the hedge that bumps give", () => {
    const { results, total } = priceDeals({
      deals: [{ id: 1, ...deal }],
      market,
      greeks: true,
      hedge: true,
      ...EXPANSION,
    });
    const { greeks, value } = results[0];
    const expectSlope = (found, step, moved, what) => {
      const wanted = (worth(deal, moved(step)) - worth(deal, moved(-step))) / (2 * step);
      near(found ?? 0, wanted, 1e-4 * Math.abs(wanted) + (1e-12 * notional) / step, what);
    };
    for (const name of assetsOf(deal)) {
      const step = 1e-5 * levelOf(deal);
      const byPrice = (amount) => bumped(market, name, ["price"], amount);
      expectSlope(greeks.delta[name], step, byPrice, "delta");
      const byVolatility = (amount) => bumped(market, name, ["volatility", "normalVolatility"], amount);
      expectSlope(greeks.vega?.[name], 1e-4, byVolatility, "vega");
      const wide = 100 * step;
      const gamma = (worth(deal, byPrice(wide)) - 2 * value + worth(deal, byPrice(-wide))) / wide ** 2;
      near(greeks.gamma?.[name]?.[name] ?? 0, gamma, 0.01 * Math.abs(gamma) + (1e-12 * notional) / wide ** 2, "gamma");
    }
    const [first, second] = assetsOf(deal);
    if (second) {
      const byCorrelation = (amount) => ({ ...market, correlation: market.correlation + amount });
      expectSlope(greeks.correlation[first][second], 1e-4, byCorrelation, "correlation");
      const step = 1e-3 * levelOf(deal);
      const at = (a, b) => worth(deal, bumped(bumped(market, first, ["price"], a * step), second, ["price"], b * step));
      const cross = (at(1, 1) - at(1, -1) - at(-1, 1) + at(-1, -1)) / (2 * step) ** 2;
      near(greeks.gamma[first][second], cross, 0.01 * Math.abs(cross), "cross-gamma");
    }
    expect(total.hedge.length).toBeGreaterThan(0);
    for (const { asset, contract, delta } of total.hedge) {
      const moved = (amount) =>
        edited(market, ({ assets }) => {
          assets[asset].contracts.find(({ month }) => month === contract).price += amount;
        });
      expectSlope(delta, 1e-5 * levelOf(deal), moved, contract);
    }
    expectSlope(greeks.rho, 1e-4, (amount) => ({ ...market, rate: 0.04 + amount }), "rho");
    const on = (ahead) => worth(deal, { ...marketFor(deal, -1), valuationDate: day(ahead) });
    const theta = ((on(1) - on(-1)) * 365) / 2;
    near(greeks.theta, theta, 5e-3 * Math.abs(theta) + 1e-6 * notional, "theta");
  });

  test("changes under a scenario as it does on the moved market", () => {
    const [name] = assetsOf(deal);
    const amount = 0.04 * levelOf(deal);
    const moved = bumped(market, name, ["price"], amount);
    const later = (ahead) => marketFor(deal, ahead);
    const scenarios = [
      { id: 0, price: { [name]: amount } },
      { id: 1, rate: 0.02 },
      { id: 2, date: day(5) },
      { id: 3, date: day(72) },
    ];
    const answer = priceDeals({ deals: [{ id: 1, ...deal }], market, scenarios });
    // On the last of these days a period may have been paid, which a scenario counts at its amount.
    const paid = (ahead) =>
      Array.from({ length: ahead }, (_, k) => k)
        .flatMap((k) =>
          resultOf(deal, marketFor(deal, k), { periods: true }).periods.filter(({ payment }) => payment === day(k)),
        )
        .reduce((total, { cashFlow }) => total + cashFlow, 0);
    const wanted = [moved, { ...market, rate: 0.06 }, later(5)].map((one) => worth(deal, one, {}));
    wanted.push(worth(deal, later(72), {}) + paid(72));
    for (const [k, { change }] of answer.scenarios.entries())
      near(change, wanted[k] - answer.total.value, 1e-4 * notional, `scenario ${k}`);
  });

  test("is worth the same with quick, among others like it", () => {
    const scale = (factor) => deal.payoffs.map((payoff) => ({ ...payoff, strike: payoff.strike * factor }));
    const deals = Array.from({ length: 40 }, (_, id) => ({ ...deal, id, payoffs: scale(0.9 + id / 200) }));
    const [exact, quick] = [false, true].map(
      (quick) => priceDeals({ deals, market, quick, greeks: ["delta"] }).results,
    );
    for (const [k, { value, greeks }] of quick.entries()) {
      near(value, exact[k].value, 1e-4 * notional);
      for (const name of assetsOf(deal)) near(greeks.delta[name], exact[k].greeks.delta[name], 2e-3 * VOLUME, "delta");
    }
  });

  test.skipIf(deal.exercise)("solves for a strike at which it is worth 0", () => {
    const struck = (strike) => ({ ...deal, payoffs: deal.payoffs.with(-1, { ...deal.payoffs.at(-1), strike }) });
    const { strike } = resultOf(struck("solve"), market, EXPANSION);
    near(worth(struck(strike), market), 0, 1e-9 * notional);
  });
});

test("the owner's swaption and the counterparty's add up to the swap, in value and in Greeks", () =>
  holds(seeds, 25, (seed) => {
    const draws = new Draws(seed);
    const [, { payoffs, exercise: _, ...terms }] = draws.pick(KINDS.filter(([, { margined }]) => !margined));
    const strike = () => payoffs[0].strike * draws.between(0.9, 1.1);
    const byPeriod = (draw) => (terms.period ? draw() : draws.pick([draw(), [draw(), draw()]]));
    const swap = {
      ...terms,
      quantity: byPeriod(() => draws.between(0, 100)),
      payoffs: draws.pick([
        [buy("swap", byPeriod(strike))],
        [sell("swap", byPeriod(strike), 2)],
        [buy("swap", strike(), 0.5), sell("swap", byPeriod(strike))],
        [buy("swap", strike()), sell("swap", byPeriod(strike))],
      ]),
    };
    const date = day(Math.floor(draws.between(0, 12)));
    const deals = ["owner", "counterparty"].map((by, id) => ({ ...swap, id, exercise: { date, by } }));
    const settings = { greeks: ["delta", "rho", "theta", "vega"], ...EXPANSION };
    const market = marketFor(swap, 0, draws.between(0, 0.1));
    const { total, results } = priceDeals({ deals, market, ...settings });
    const plain = resultOf(swap, market, settings);
    const notional = VOLUME * levelOf(swap);
    expect([results[0].value >= 0, results[1].value <= 0]).toEqual([true, true]);
    near(total.value, plain.value, 1e-11 * notional);
    const wanted = new Map(leavesOf(plain.greeks));
    for (const [path, value] of leavesOf(total.greeks)) near(value, wanted.get(path) ?? 0, 1e-8 * notional, path);
  }));

test("a swap struck at an index's own quotes is worth 0 on every day of its window", () =>
  holds(seeds, 3, (seed) => {
    const draws = new Draws(seed);
    const settles = draws.pick(["average", "trade-month"]);
    const price = draws.between(-3, 3);
    const deal = { ...SPRING, to: "2027-03", asset: "A", payoffs: [buy("swap", price)] };
    const fixings = Array.from({ length: 100 }, (_, k) => ({ date: day(k), value: draws.between(-5, 5) }));
    const last = settles === "average" ? 100 : 66;
    for (let ahead = 30; ahead <= last; ahead++) {
      const quotes = { settles, calendar: "NYMEX", contracts: [{ month: "2027-03", price }] };
      const known = fixings.slice(0, ahead < last ? ahead + draws.pick([0, 1]) : ahead);
      const market = { valuationDate: day(ahead), rate: 0.04, assets: { A: { ...quotes, fixings: known } } };
      near(worth(deal, market), 0, 1e-9, day(ahead));
    }
  }));

test("a book of every kind prices with quick, and under its scenarios", () => {
  const { failed, scenarios } = priceDeals({ ...mixedBook(1, 640, 2), quick: true });
  expect([failed, ...scenarios.map((scenario) => scenario.failed)]).toEqual([0, 0, 0]);
});
