// Moves by contract, and later dates: each against the market that a caller would have written by hand.
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { price, priceScenarios } from "../../src/index.js";
import { holds } from "../support/arbitraries.js";
import { day, marketTrades } from "../support/markets.js";
import {
  black,
  curve,
  edited,
  expectRefusal,
  near,
  observationsOf,
  warningCodes,
  withValues,
} from "../support/requests.js";

const method = { name: "expansion" };

function run({ option, market }, move, settings = {}) {
  const request = { market, trades: [{ id: 1, option }], scenarios: [{ id: 1, ...move }], method, ...settings };
  const { base, scenarios } = priceScenarios(request);
  return { base: base.results[0], moved: scenarios[0].results[0], change: scenarios[0].change };
}

const under = (request, move, settings) => run(request, move, settings).moved;

function on(quotes, terms = {}, leg = {}, market = {}) {
  return {
    option: { type: "call", strike: 75, expiry: day(60), legs: [{ asset: "X", weight: 1, ...leg }], ...terms },
    market: { valuationDate: day(0), rate: 0.04, assets: { X: quotes }, ...market },
  };
}

describe("a move by contract", () => {
  const listed = (months) => months.map((month) => ({ month, price: 80, volatility: 0.3 }));
  const level = [0.01, 0.02, 0.03, 0.04];
  /** Each month's relative move, read from the explanation. */
  const movesOf = (quotes, months, scenario = { contracts: { X: { level } } }) => {
    const legs = months.map((contract) => ({ asset: "X", weight: 1, contract }));
    const { explanation } = under(on(quotes, { expiry: 0, legs }), scenario, { explain: true });
    return explanation.observations.map(({ forward }) => Number((forward / 80 - 1).toFixed(10)));
  };

  test("counts a product's months whether listed or not, from the first that still trades", () => {
    // January's WTI last trades on the valuation date, and January's Brent did in November.
    const months = ["2027-09", "2027-02", "2027-04"];
    const contracts = listed([...months, "2026-11"]);
    expect(movesOf({ product: "NYMEX:CL", contracts }, months)).toEqual([0.04, 0.02, 0.04]);
    expect(movesOf({ product: "NYMEX:CL", rollDays: 5, contracts }, months)).toEqual([0.04, 0.02, 0.04]);
    expect(movesOf({ product: "ICE:B", contracts }, months)).toEqual([0.04, 0.01, 0.03]);
    const early = [...contracts, { month: "2027-01", lastTrade: day(-1) }];
    expect(movesOf({ product: "NYMEX:CL", contracts: early }, months)).toEqual([0.04, 0.01, 0.03]);
  });

  test("counts the list where there is no product, and is fixed before the date moves", () => {
    const contracts = listed(["2027-12", "2026-06", "2027-06", "2027-03"]).map((one, k) => ({
      ...one,
      lastTrade: [0.9, -0.5, 0.4, 0.2][k],
    }));
    expect(movesOf({ contracts }, ["2027-03", "2027-06", "2027-12"])).toEqual([0.01, 0.02, 0.03]);
    const later = { contracts: { X: { level } }, date: day(100) };
    const { explanation } = under(on({ contracts }, { expiry: 0.35 }), later, { explain: true });
    near(explanation.observations[0].forward, 80 * 1.02, 1e-12);
  });

  test("goes on top of the asset's own, on the shifted price, and on smiles too", () => {
    const strip = (prices, [plain, smiled]) => ({
      product: "NYMEX:CL",
      shift: 20,
      contracts: [
        { month: "2027-03", price: prices[0], volatility: plain },
        {
          month: "2027-04",
          price: prices[1],
          smile: { strikes: [60, 75, 90], volatilities: [0.04, 0, 0.01].map((x) => x + smiled) },
        },
      ],
    });
    const terms = { expiry: "2027-02-26", averaging: { dates: { month: "2027-02" } } };
    const contracts = { X: { level: [9, 9, 0.05, -0.1], volatility: [4, 4, 0.02] } };
    const move = { level: { X: 0.1 }, volatility: { X: -0.05 }, contracts };
    const byHand = on(strip([100 * 1.1 * 1.05 - 20, 90 * 1.1 * 0.9 - 20], [0.27, 0.25]), terms);
    const found = under(on(strip([80, 70], [0.3, 0.28]), terms), move, { greeks: ["gamma"] });
    const wanted = price({ ...byHand, method, greeks: ["gamma"] });
    near(found.price, wanted.price, 1e-12);
    near(found.greeks.gamma.X.X, wanted.greeks.gamma.X.X, 1e-9);
  });

  test("leaves an expired contract alone, and out of range fails only the trades on that contract", () => {
    const contracts = [
      { month: "2026-12", price: 0, volatility: 0 },
      { month: "2027-04", price: 74.5, volatility: 0.33 },
      { month: "2027-05", price: 74, volatility: 0.05 },
    ];
    const move = { level: { X: -0.5 }, volatility: { X: -0.1 } };
    const result = (contract) => under(on({ product: "NYMEX:CL", contracts }, { strike: 37 }, { contract }), move);
    near(result("2027-04").price, Math.exp((-0.04 * 60) / 365) * black(37.25, 37, (0.23 ** 2 * 60) / 365), 1e-12);
    expect(result("2027-05").error.errors[0].pointer).toBe("/market/assets/X/contracts/2/volatility");
  });
});

test("a level leaves cash dividends alone, with a shift or without", () => {
  for (const shift of [undefined, 1e-9, 10]) {
    const request = on({ spot: 100, shift, volatility: 0.3, dividends: curve([0.5, 6]) }, { expiry: 1, strike: 100 });
    const forward = 120 * Math.exp(0.04) - 6 * Math.exp(0.02) + 1.2 * (shift ?? 0);
    const wanted = Math.exp(-0.04) * black(forward, 100 + (shift ?? 0), 0.09);
    near(under(request, { level: { X: 0.2 } }).price, wanted, 1e-11);
  }
});

describe("a later date", () => {
  const daysTo = (date) => (Date.parse(date) - Date.parse(day(0))) / 864e5;

  /** The request as it would be sent that day, had no quote moved. */
  function sentOn(request, date) {
    const observations = observationsOf({ ...request, method });
    return edited(request, ({ market }) => {
      const fix = (holder, when, value) => {
        holder.fixings ??= [];
        if (!holder.fixings.some((one) => one.date === when)) holder.fixings.push({ date: when, value });
      };
      const quoted = (name, when) => {
        const { spot, forward, shift = 0 } = request.market.assets[name];
        if (spot) return spot;
        const k = forward.findLastIndex((one) => one.date <= when);
        const [left, right] = forward.slice(k);
        const share = (daysTo(when) - daysTo(left.date)) / (daysTo(right.date) - daysTo(left.date));
        return (left.value + shift) ** (1 - share) * (right.value + shift) ** share - shift;
      };
      for (const { asset: name, date: when, contract } of observations) {
        if (when < day(0) || when >= date) continue;
        const [asset, leg] = [market.assets[name], request.option.legs.find((one) => one.asset === name)];
        const future = asset.contracts?.find(({ month }) => month === contract);
        fix(leg.nearby ? future : asset, when, future?.price ?? quoted(name, when));
        if (leg.conversion === "daily") fix(market.assets.FX, when, quoted("FX", when));
      }
      const years = (when) => daysTo(when) / 365 + (market.hoursToClose ?? 0) / 8760;
      market.rate ??= market.discountFactors
        .slice(1)
        .map((one) => ({ ...one, value: -Math.log(one.value) / years(one.date) }));
      delete market.discountFactors;
      if (Object.values(market.assets).some(({ spot, currency }) => spot && currency) && market.assets.FX.forward)
        market.assets.FX.forward[0].date = date;
      for (const [name, { forward }] of Object.entries(market.assets))
        if (forward?.every((one) => one.date !== date)) forward.push({ date, value: quoted(name, date) });
      for (const holder of [market, ...Object.values(market.assets)])
        for (const key of ["rate", "forward", "volatility", "smile"])
          if (Array.isArray(holder[key])) holder[key] = holder[key].filter((one) => one.date >= date);
      market.valuationDate = date;
    });
  }

  test("gives the price and Greeks of the request sent on that day", () =>
    holds(fc.tuple(marketTrades(), fc.constantFrom(0, 1, 10, 28, 75)), 15, ([drawn, ahead]) => {
      const request = edited(drawn, ({ option }) => {
        option.payment = day(200);
        for (const leg of option.legs) delete leg.pastAverage;
      });
      const greeks = ["delta", "gamma", "theta"];
      const found = under(request, { date: day(ahead) }, { greeks });
      const wanted = price({ ...sentOn(request, day(ahead)), method, greeks });
      near(found.price, wanted.price, 1e-11 * wanted.notional);
      near(found.greeks.theta, wanted.greeks.theta, 1e-9 * wanted.notional, "theta");
      near(found.greeks.delta.A, wanted.greeks.delta.A, 1e-11 * wanted.notional, "delta");
      near(found.greeks.gamma.A.A, wanted.greeks.gamma.A.A, 1e-8 * wanted.notional, "gamma");
    }));

  test("of one day agrees with theta", () =>
    holds(marketTrades(), 40, (drawn) => {
      // The exchange rate that a foreign spot grows by holds for the day, which theta knows nothing of.
      const request = edited(drawn, ({ market: { assets } }) => {
        assets.FX?.forward?.push({ ...assets.FX.forward[0], date: day(1) });
      });
      const { base, moved, change } = run(request, { date: day(1) }, { greeks: ["theta"] });
      const [now, then] = [base.greeks.theta / 365, moved.greeks.theta / 365];
      // By the trapezium rule. Theta steps as each observation fixes, so in an average under way it only brackets the change.
      const isUnderWay = request.option.averaging.dates.from <= day(0);
      const slack = isUnderWay ? Math.abs(then - now) / 2 + 5e-5 * base.notional : 2e-8 * base.notional;
      near(change, (now + then) / 2, slack);
    }));

  test("ages times in years, and every kind of pillar", () => {
    const request = (passed) => {
      const at = (...pairs) => curve(...pairs.map(([years, value]) => [years - passed, value]));
      const quotes = {
        spot: 80,
        dividendYield: at([0.5, 0.01], [1, 0.03]),
        dividends: at([0.1, 2], [0.6, 2]),
        volatility: at([0.3, 0.3], [1, 0.25]),
      };
      const terms = { expiry: 1 - passed, averaging: { dates: { from: 0.5 - passed, to: 1 - passed, count: 6 } } };
      return on(quotes, terms, {}, { rate: at([0.4, 0.05], [2, 0.02]) });
    };
    near(under(request(0), { date: day(73) }).price, price({ ...request(0.2), method }).price, 1e-12);
  });

  test("keeps a curve's last value, and the last smile's shape", () => {
    const passed = { forward: curve([day(2), 70], [day(5), 72]), volatility: curve([day(2), 0.2], [day(10), 0.3]) };
    const found = under(on(passed, {}, {}, { rate: curve([day(3), 0.01], [day(4), 0.06]) }), { date: day(10) });
    near(found.price, Math.exp((-0.06 * 50) / 365) * black(72, 75, (0.09 * 50) / 365), 1e-12);
    expect(warningCodes(found)).toEqual(["curve-extrapolated"]);

    const smile = (date) => ({ date, deltas: [-0.1, 0.5, 0.1], volatilities: [0.36, 0.3, 0.32] });
    for (const ahead of [30, 40]) {
      const held = on({ forward: 70, smile: [smile(day(ahead + 30))] }, {}, {}, { valuationDate: day(ahead) });
      const { price: value } = under(on({ forward: 70, smile: [smile(day(10)), smile(day(30))] }), {
        date: day(ahead),
      });
      near(value, price({ ...held, method }).price, 1e-12);
    }
  });

  test("fixes the dates passed over after the moves, and counts a payment at its amount", () => {
    const terms = { strike: 50, quantity: 2, expiry: day(3), averaging: { dates: [-2, -1, 0, 1, 2, 3].map(day) } };
    const quotes = { spot: 80, volatility: 0.3, fixings: curve([day(-1), 1], [day(0), 83]) };
    for (const hoursToClose of [0, 9, 24]) {
      const request = on(quotes, terms, { pastAverage: 71 }, { hoursToClose, missingFixings: "previous" });
      for (const ahead of [4, 400]) {
        const { base, moved, change } = run(request, { date: day(ahead), level: { X: 0.25 } }, { greeks: ["delta"] });
        near(moved.price, 2 * ((2 * 71 + 83 + 3 * 100) / 6 - 50), 1e-12);
        expect([change, moved.greeks.delta.X, moved.warnings]).toEqual([moved.price - base.price, 0, []]);
      }
    }
  });

  test("fixes a passed date at its own contract, though that has expired since", () => {
    const contracts = [
      { month: "2027-02", price: 70, volatility: 0.3 },
      { month: "2027-03", price: 80, volatility: 0.3 },
    ];
    const terms = { strike: 0, expiry: "2027-01-21", averaging: { dates: ["2027-01-19", "2027-01-20", "2027-01-21"] } };
    const move = { date: "2027-03-01", contracts: { X: { level: [0, 0.1, -0.25] } } };
    near(under(on({ product: "NYMEX:CL", contracts }, terms), move).price, (2 * 77 + 60) / 3, 1e-12);
  });

  test("keeps a time in years in order with a date that has hours", () => {
    const terms = { strike: 70, expiry: day(0), averaging: { dates: { from: 0.0001, to: day(0), count: 3 } } };
    near(under(on({ spot: 80, volatility: 0.3 }, terms, {}, { hoursToClose: 6 }), { date: day(1) }).price, 10, 1e-12);
  });

  test("mends nothing that was wrong at the first valuation", () => {
    const quotes = { spot: 80, volatility: 0.3 };
    for (const [request, code] of [
      [on(quotes, { expiry: day(-1) }), "expired"],
      [on(quotes, { averaging: { dates: [day(-1), day(5)] } }), "missing-fixing"],
      [on(quotes, { averaging: { dates: [day(0), day(5)] } }, { pastAverage: 80 }), "invalid-request"],
      [on({ ...quotes, volatility: curve([day(-1), 0.3], [1, 0.3]) }), "invalid-curve"],
    ])
      expect(under(request, { date: day(2) }).error.code).toBe(code);
  });
});

describe("a scenario that does not suit its market", () => {
  const plain = on({ spot: 80, volatility: 0.3 }, { expiry: 1 });
  const undated = withValues(plain, { "/market/valuationDate": undefined });

  test.each([
    [plain, { date: day(-1) }, "invalid-request", "/scenarios/0/date", "send a later date"],
    [plain, { date: "2227-01-01" }, "invalid-request", "/scenarios/0/date", "check its year"],
    [plain, { date: 0.5 }, "invalid-request", "/scenarios/0/date", "YYYY-MM-DD"],
    [undated, { date: day(1) }, "invalid-request", "/scenarios/0/date", "market.valuationDate"],
    [plain, { contracts: { Y: { level: [0] } } }, "unknown-asset", "/scenarios/0/contracts/Y", "spelling"],
    [plain, { contracts: { X: { level: [0] } } }, "invalid-request", "/scenarios/0/contracts/X", "has no contracts"],
    [plain, { contracts: { X: { level: [] } } }, "invalid-request", "/scenarios/0/contracts/X/level", "1 to 1200"],
    [plain, { contracts: { X: { level: [-5] } } }, "invalid-request", "/scenarios/0/contracts/X/level/0", "above -1"],
  ])("refusal %#", (request, move, code, pointer, words) =>
    expectRefusal(() => run(request, move), code, pointer, words),
  );

  test("a move that overflows, or a faulty asset, fails only its trades", () => {
    expect(under(plain, { level: { X: 1e308 } }).error.detail).toContain("smaller move");
    const faulty = withValues(plain, { "/market/assets/Y": { contracts: 7 } });
    expect(run(faulty, { contracts: { Y: { level: [0.1] } } }).change).toBe(0);
  });

  test("a later date's markets count in the limits", () => {
    const rate = Array.from({ length: 2000 }, (_, k) => ({ date: 1 + k / 100, value: 0.04 }));
    const book = (move) => () => {
      const scenarios = Array.from({ length: 200 }, (_, id) => ({ id, ...move }));
      const request = { market: { ...plain.market, rate }, trades: [{ id: 1, option: plain.option }], scenarios };
      return priceScenarios(request, { maxWorkSeconds: 0.05 });
    };
    expect(book({})).not.toThrow();
    expectRefusal(book({ date: day(1) }), "limit-exceeded", "", "seconds of work");
  });
});

describe("a price", () => {
  const strip = (prices, decorrelation = 0.1) => ({
    decorrelation,
    contracts: prices.map((value, k) => ({
      month: `2027-0${k + 2}`,
      lastTrade: day(30 * k + 30),
      price: value,
      volatility: 0.3,
    })),
  });
  const terms = { averaging: { dates: [day(20), day(50)] } };

  test.each([
    [
      { spot: 80, volatility: 0.3 },
      { spot: 91, volatility: 0.3 },
    ],
    [
      { forward: 80, volatility: 0.3 },
      { forward: 91, volatility: 0.3 },
    ],
    [strip([80, 70]), strip([91, 80])],
  ])("is added after the level", (quotes, moved) =>
    near(
      under(on(quotes, terms), { level: { X: 0.1 }, price: { X: 3 } }).price,
      price({ ...on(moved, terms), method }).price,
      1e-11,
    ),
  );

  test("is added by contract too, as a decorrelation is to the asset's", () => {
    const scenario = { price: { X: 1 }, contracts: { X: { level: [0.5], price: [2, -4] } }, decorrelation: { X: 2 } };
    near(
      under(on(strip([50, 50]), terms), scenario).price,
      price({ ...on(strip([78, 72], 2.1), terms), method }).price,
      1e-11,
    );
  });

  test("or a decorrelation that is taken below 0 fails the trade, and one of no contracts the request", () => {
    const plain = on({ spot: 80, volatility: 0.3 });
    expect(under(plain, { price: { X: -80 } }).error.detail).toContain("smaller move");
    expect(under(on(strip([80, 70]), terms), { decorrelation: { X: -1 } }).error.detail).toContain("smaller move");
    expectRefusal(
      () => under(plain, { decorrelation: { X: 1 } }),
      "invalid-request",
      "/scenarios/0/decorrelation/X",
      "no contracts",
    );
  });
});

test("a later date moves no forward of a currency, though another trade's spot grows by it", () => {
  const assets = {
    EUR: { forward: curve([day(0), 1.1], [day(90), 1.2]), volatility: 0.1 },
    A: { spot: 80, volatility: 0.3, currency: "EUR" },
  };
  const legs = [{ asset: "EUR", weight: 1 }];
  const request = {
    option: { type: "call", strike: 0, expiry: day(60), legs },
    market: { valuationDate: day(0), rate: 0, assets },
  };
  near(run(request, { date: day(30) }).change, 0, 1e-14);
});
