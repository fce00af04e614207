// The pricing rules, swaptions and the fields of a confirmation, against figures worked by hand.
import { describe, expect, test } from "vitest";
import { priceDeals } from "../../src/index.js";
import { buy, resultOf, sell } from "../support/deals.js";
import { marketOn } from "../support/hedges.js";
import { black, edited, example, fixture, near } from "../support/requests.js";

const market = marketOn(0);
const swap = { asset: "WTI", from: "2027-05", to: "2027-05", quantity: 1000, payoffs: [buy("swap", 70)] };
const shown = (changes, on = market) => resultOf({ ...swap, ...changes }, on, { periods: true });
const withAsset = (A, others = {}) => ({ ...market, ...others, assets: { A } });
const discount = (date) => Math.exp((-0.04 * (Date.parse(date) - Date.parse(market.valuationDate))) / 365 / 864e5);
const leg = (asset, more = {}) => ({ asset, weight: 1, ...more });
const onLegs = (...legs) => ({ asset: undefined, legs });

test.each(fixture("deals"))("an independent implementation's $id", ({ request, expect: wanted }) => {
  const answer = priceDeals(request);
  for (const [path, value] of Object.entries(wanted.values)) {
    const found = path.split("/").reduce((node, key) => node?.[key], answer);
    if (Array.isArray(value)) near(found, value[0], value[1], path);
    else expect(found ?? null, path).toBe(value);
  }
  for (const [code, isDue] of Object.entries(wanted.warns ?? {}))
    expect(JSON.stringify(answer).includes(`"code":"${code}"`), code).toBe(isDue);
});

describe("pricing", () => {
  // WTI's May contract is at 73, and each later one 0.5 lower. May is prompt from 23 March to 20 April, and June to 20 May.
  test.each([
    [{ pricing: "trade-month" }, "2027-03-29 2027-04-23", (17 * 73 + 3 * 72.5) / 20],
    [{ pricing: "first-of-month" }, "2027-05-03 2027-05-03", 72.5],
    [{ pricing: "end-of-month" }, "2027-05-28 2027-05-28", 72],
    [{ pricing: "end-of-month", calendar: "ICE" }, "2027-05-31 2027-05-31", 72],
    [{ pricing: "prompt" }, "2027-03-23 2027-04-20", 73],
    [{ pricing: "roll" }, "2027-03-23 2027-04-20", (2 / 3) * 0.5 + (1 / 3) * 1],
    [{ pricing: "roll", rollWeight: 1 }, "2027-03-23 2027-04-20", 0.5],
    [{ pricing: "roll", rollWeight: "days" }, "2027-03-23 2027-04-20", (14 * 0.5 + 6 * 1) / 20],
    [{ asset: "CORN", pricing: "prompt" }, "2027-03-15 2027-05-14", 4.45],
    [{ asset: "CORN", pricing: "roll", rollWeight: 0.5 }, "2027-03-15 2027-05-14", -0.075],
    [onLegs(leg("WTI"), leg("WTI", { pricing: "roll" })), "2027-03-23 2027-05-28", (14 * 72.5 + 6 * 72) / 20 + 2 / 3],
    [{ ...onLegs(leg("WTI"), leg("MIDLAND")), pricing: "last-trade" }, "2027-03-29 2027-04-23", 73 + 1.1],
    [{ asset: "MIDLAND", pricing: "trade-month" }, "2027-03-29 2027-04-23", 1.1],
    [{ asset: "PROPANE", from: "2027-05-15" }, "2027-05-17 2027-05-28", 0.8],
  ])("%j observes %s", (changes, dates, average) => {
    const [period] = shown(changes).periods;
    expect(`${period.from} ${period.to}`).toBe(dates);
    near(period.average, average, 1e-12);
  });

  test("a calendar day is one of the period, and a pricing day one of the window", () => {
    const quantity = (per) => shown({ from: "2027-03", to: "2027-03", asset: "MIDLAND", per }).periods[0].quantity;
    expect([quantity("calendar-day"), quantity("pricing-day")]).toEqual([31_000, 22_000]);
  });

  test("a deal's calendar picks its days in an index's window, and never reads the next month", () => {
    const contracts = [
      { month: "2027-05", price: 1 },
      { month: "2027-06", price: 9 },
    ];
    const on = withAsset({ settles: "average", calendar: "NYMEX", contracts });
    expect(shown({ asset: "A", calendar: "LONDON" }, on).periods).toMatchObject([{ from: "2027-05-04" }]);
    near(shown({ asset: "A", calendar: "ICE" }, on).periods[0].average, 1, 1e-14);
  });

  test("a period of several months leaves out the days between their own windows", () => {
    const contracts = [
      { month: "2027-05", price: 1, window: { from: "2027-05-03", to: "2027-05-05" } },
      { month: "2027-06", price: 5, window: { from: "2027-06-07", to: "2027-06-07" } },
    ];
    const on = withAsset({ settles: "average", calendar: "NYMEX", contracts });
    const { periods } = shown({ asset: "A", to: "2027-06", period: "whole", per: "pricing-day" }, on);
    expect(periods).toMatchObject([{ quantity: 4000, average: 2 }]);
  });

  test("with no product, the month before says when a contract becomes the prompt one", () => {
    const contracts = [
      { month: "2027-04", lastTrade: "2027-03-30" },
      { month: "2027-05", lastTrade: "2027-04-29", price: 80 },
    ];
    const on = (listed) => shown({ asset: "A", pricing: "prompt" }, withAsset({ calendar: "ICE", contracts: listed }));
    expect(on(contracts).periods).toMatchObject([{ from: "2027-03-31", to: "2027-04-29" }]);
    expect(on(contracts.slice(1)).error.code).toBe("missing-contract");
  });

  test("a strike cannot be solved once a first-of-month index is out, though it is dated the 1st", () => {
    const solved = (fixings) => {
      const quotes = { ...market.assets.WAHA, fixings };
      return shown({ asset: "A", payoffs: [buy("swap", "solve")] }, withAsset(quotes, { valuationDate: "2027-05-03" }));
    };
    near(solved([]).strike, -2, 1e-12);
    expect(solved([{ date: "2027-05-01", value: -1 }]).error.detail).toContain("Pricing has begun");
  });

  test("an option on the roll needs decorrelation, and a swap does not", () => {
    const on = edited(market, ({ assets }) => delete assets.WTI.decorrelation);
    expect(shown({ pricing: "roll" }, on).error).toBeUndefined();
    expect(shown({ pricing: "roll", payoffs: [buy("put", 1)] }, on).error.code).toBe("invalid-correlation");
  });

  test.each(["trade-month", "end-of-month", "prompt", "roll"])("a paid period by %s needs no quotes", (pricing) =>
    expect(shown({ pricing }, { valuationDate: "2027-06-15", rate: 0, assets: {} })).toMatchObject({ value: 0 }),
  );
});

describe("a swaption", () => {
  const exercise = { date: "2027-03-22", by: "owner" };
  const variance = (0.3 ** 2 * 91) / 365;

  test("on one contract is Black's, discounted from the swap's payment", () => {
    const onMay = { pricing: "prompt", paymentLag: 20 };
    const scale = 1000 * discount("2027-05-18");
    const value = (payoff, by) => shown({ ...onMay, payoffs: [payoff], exercise: { ...exercise, by } }).value;
    near(value(buy("swap", 70), "owner"), scale * black(73, 70, variance), 1e-8);
    near(value(sell("swap", 70), "owner"), scale * black(73, 70, variance, -1), 1e-8);
    near(value(buy("swap", 70), "counterparty"), -scale * black(73, 70, variance, -1), 1e-8);
    near(value(sell("swap", 70, 2), "counterparty"), -2 * scale * black(73, 70, variance), 1e-8);
  });

  test("on one forward weighs each period's strike by its quantity and its discount", () => {
    const on = withAsset({ forward: 73, volatility: 0.3, calendar: "NYMEX" });
    const deal = { asset: "A", to: "2027-06", quantity: [1000, 3000], payoffs: [buy("swap", [60, 80])], exercise };
    const [may, june] = [1000 * discount("2027-05-28"), 3000 * discount("2027-06-30")];
    near(shown(deal, on).value, (may + june) * black(73, (60 * may + 80 * june) / (may + june), variance), 1e-7);
  });

  test("shows the swap's periods, with no value", () => {
    const [{ value: _, ...period }] = shown({}).periods;
    expect(shown({ exercise }).periods).toEqual([period]);
  });

  test("reads `exercised` only once its date is past", () => {
    const value = (ahead, exercised) => shown({ exercise: { ...exercise, exercised } }, marketOn(ahead)).value;
    const plain = (ahead) => shown({}, marketOn(ahead)).value;
    expect([value(90, true), value(90, false)]).toEqual([value(90, undefined), value(90, undefined)]);
    near(value(91, false), plain(91), 1e-9);
    expect([value(92, true), value(92, false)]).toEqual([plain(92), 0]);
    expect(shown({ exercise }, marketOn(92)).error.errors[0].pointer).toBe("/deals/0/exercise/exercised");
  });

  test("that has lapsed needs no quotes", () =>
    expect(shown({ exercise: { ...exercise, exercised: false } }, { ...marketOn(92), assets: {} }).value).toBe(0));

  test("is exercised by the moved market under a later date, whatever `exercised` says", () => {
    const scenarios = [0.1, -0.1].map((WTI, id) => ({ id, date: "2027-05-10", level: { WTI } }));
    const later = (deal) => {
      const answer = priceDeals({ deals: [{ id: 1, ...swap, ...deal }], market, scenarios });
      return answer.scenarios.map(({ change }) => answer.total.value + change);
    };
    const [up, down] = later({ exercise: { ...exercise, exercised: false } });
    near(up, later({})[0], 1e-7);
    near(down, 0, 1e-7);
  });

  test("that a later date exercises rounds the periods that have fixed by then", () => {
    const scenarios = [{ id: 1, date: "2027-06-10", level: { WTI: 0.1 } }];
    const later = (deal) => {
      const answer = priceDeals({ deals: [{ id: 1, ...swap, ...deal }], market, scenarios });
      return answer.total.value + answer.scenarios[0].change;
    };
    expect(Math.abs(later({ decimals: 0 }) - later({}))).toBeGreaterThan(1);
    near(later({ exercise, decimals: 0 }), later({ decimals: 0 }), 1e-7);
  });

  test("over several contracts needs decorrelation", () => {
    const on = edited(market, ({ assets }) => delete assets.WTI.decorrelation);
    expect(shown({ exercise }, on).error.code).toBe("invalid-correlation");
    expect(shown({ exercise, pricing: "prompt" }, on).error).toBeUndefined();
  });

  test("may be exercised on the first pricing day", () =>
    expect(shown({ exercise: { ...exercise, date: "2027-05-03" } }).value).toBeGreaterThan(shown({}).value));
});

describe("the fields of a confirmation", () => {
  test("a margined deal is worth what it is at a rate of 0, and has no rho", () => {
    const { option, market: asianMarket } = example("asian");
    for (const [deal, on] of [
      [{ ...swap, premium: 1, payoffs: [buy("swap", 70), buy("put", 70)] }, market],
      [
        { option: { ...option, legs: [leg("A")] } },
        { ...asianMarket, assets: { A: { forward: 70, volatility: 0.3 } } },
      ],
    ]) {
      const { value, greeks } = resultOf({ ...deal, margined: true }, on, { greeks: ["rho"] });
      near(value, resultOf(deal, { ...on, rate: 0 }).value, 1e-9);
      expect(greeks.rho).toBe(0);
    }
  });

  test("deals that differ only in such a field do not share their periods", () => {
    const changes = [{}, { margined: true }, { decimals: 0 }, { rollWeight: 0.5 }];
    const deals = changes.map((change, id) => ({ ...swap, pricing: "roll", paymentLag: 10, id, ...change }));
    const { results } = priceDeals({ deals, market: marketOn(125) });
    expect(new Set(results.map(({ value }) => value)).size).toBe(4);
  });

  test("before its trade date a deal is worth 0, on any market", () => {
    const empty = { ...market, assets: {} };
    for (const deal of [swap, { option: example("asian").option }])
      expect(resultOf({ ...deal, tradeDate: "2026-12-22" }, empty, { periods: true })).toMatchObject({
        value: 0,
        periods: [],
      });
    expect(shown({ tradeDate: "2026-12-21" })).toEqual(shown({}));
  });

  test.each([
    [70.125, 2, 70.13],
    [-70.125, 2, -70.13],
    [1.0005, 3, 1.001],
    [70.49, 0, 70],
  ])("a fixed %d to %d places is %d", (value, decimals, wanted) => {
    const quotes = {
      settles: "first-of-month",
      calendar: "NYMEX",
      fixings: [{ date: "2027-05-03", value }],
      contracts: [],
    };
    const on = withAsset(quotes, { valuationDate: "2027-05-04" });
    const [{ average, cashFlow }] = shown(
      { asset: "A", decimals, paymentLag: 5, payoffs: [buy("call", -100)] },
      on,
    ).periods;
    expect(average).toBe(wanted);
    near(cashFlow, 1000 * (wanted + 100), 1e-9);
  });

  test("an open period is not rounded", () => expect(shown({ decimals: 0 }).value).toBe(shown({}).value));
});

describe("refusals", () => {
  const exercise = { date: "2027-03-22", by: "owner" };
  const converted = { ...market.assets.WTI, currency: "USD" };
  const assets = { ...market.assets, SPOT: { spot: 70 }, FOREIGN: converted, USD: { forward: 1, volatility: 0.1 } };
  test.each([
    [{ asset: "MIDLAND", pricing: "average" }, "invalid-request", "/pricing"],
    [{ ...onLegs(leg("MIDLAND"), leg("PROPANE")), pricing: "trade-month" }, "invalid-request", "/pricing"],
    [onLegs(leg("WTI"), leg("MIDLAND", { pricing: "trade-month" })), "invalid-request", "/legs/1/pricing"],
    [onLegs(leg("PROPANE", { nearby: 2 })), "invalid-request", "/legs/0/nearby"],
    [onLegs(leg("WTI", { pricing: "roll", nearby: 2 })), "invalid-request", "/legs/0/nearby"],
    [onLegs(leg("WTI"), leg("SPOT", { pricing: "prompt" })), "invalid-request", "/legs/1/pricing"],
    [onLegs(leg("WTI", { pricing: "roll" }), leg("FOREIGN")), "invalid-request", "/legs/1/conversion"],
    [{ asset: "MIDLAND", to: "2027-06", period: "quarter" }, "invalid-request", "/period"],
    [{ asset: "WAHA", from: "2027-05-02" }, "invalid-request", "/from"],
    [{ pricing: "trade-month", to: "2027-05-30" }, "invalid-request", "/to"],
    [{ asset: "WAHA", per: "pricing-day" }, "invalid-request", "/per"],
    [{ rollWeight: 0.5 }, "invalid-request", "/rollWeight"],
    [{ pricing: "roll", rollWeight: 66.7 }, "invalid-request", "/rollWeight"],
    [{ asset: "CORN", pricing: "prompt", to: "2027-07" }, "invalid-schedule", "/pricing"],
    [{ asset: "WAHA", calendar: "LONDON" }, "invalid-schedule", "/calendar"],
    [{ decimals: 0.001 }, "invalid-request", "/decimals"],
    [{ tradeDate: "2627-01-01" }, "invalid-request", "/tradeDate"],
    [{ exercise, payoffs: [buy("swap", 70), buy("put", 70)] }, "invalid-request", "/payoffs/1/type"],
    [{ exercise, payoffs: [buy("swap", "solve")] }, "invalid-request", "/payoffs/0/strike"],
    [{ exercise, premium: 1 }, "invalid-request", "/premium"],
    [{ exercise, margined: true }, "invalid-request", "/margined"],
    [{ exercise, ...onLegs(leg("FOREIGN", { conversion: "quanto" })) }, "invalid-request", "/legs/0/conversion"],
    [{ exercise: { ...exercise, date: "2027-05-04" } }, "invalid-schedule", "/exercise/date"],
    [{ exercise: { ...exercise, date: "2027-04-01" }, pricing: "trade-month" }, "invalid-schedule", "/exercise/date"],
    [
      { exercise: { date: "2026-12-01", by: "owner", exercised: false }, from: "2026-07" },
      "invalid-schedule",
      "/exercise/date",
    ],
    [{ exercise, from: "2026-10", to: "2026-11" }, "invalid-schedule", "/exercise/date"],
  ])("%j", (changes, code, pointer) => {
    const { error } = shown(changes, { ...market, assets });
    expect([error?.code, error?.errors[0].pointer]).toEqual([code, `/deals/0${pointer}`]);
  });
});
