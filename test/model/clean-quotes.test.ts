// What holds a chain's clean quotes, who is warned of them, and the corrections around a smile.
import { describe, expect, test } from "vitest";
import { implied, price, priceBatch, priceScenarios } from "../../src/index.js";
import { Market } from "../../src/market/market.js";
import { call, chain, marketOf, priced } from "../support/chains.js";
import { black, curve, edited, expectRefusal, near, warningCodes, withValues } from "../support/requests.js";

const rough = chain(25, 0.004);
const average = { ...call(97), averaging: { dates: { from: 0.1, to: 0.5, count: 5 } } };
const method = { name: "expansion" };

function sentBack(request) {
  const { smiles } = price({ ...request, explain: true }).explanation;
  return withValues(request, Object.fromEntries(smiles.map(({ pointer, smile }) => [pointer, smile])));
}

/** Each Greek of asset A against a central difference of `priceAt({level, rise, age})`. */
function expectGreeks(greeks, priceAt) {
  const slope = (name) => (priceAt({ [name]: 1e-5 }) - priceAt({ [name]: -1e-5 })) / 2e-5;
  near(greeks.delta, slope("level"), 1e-6, "delta");
  near(greeks.vega, slope("rise"), 1e-5, "vega");
  near(greeks.theta, slope("age"), 1e-5, "theta");
}

describe("clean quotes", () => {
  const premiums = {
    strikes: rough.strikes,
    types: rough.strikes.map((strike) => (strike < 100 ? "P" : "C")),
    premiums: rough.strikes.map((strike, j) =>
      black(100, strike, rough.volatilities[j] ** 2 / 2, strike < 100 ? -1 : 1),
    ),
  };
  const forms = {
    strikes: rough,
    moneyness: { moneyness: rough.strikes.map((strike) => strike / 100), volatilities: rough.volatilities },
    deltas: { deltas: rough.strikes.map((_, j) => 0.98 - 0.04 * j), volatilities: rough.volatilities },
    premiums,
  };

  test.each(Object.keys(forms))("from %s, sent back, give the same Greeks, scenarios and solves", (form) => {
    const market = { ...marketOf(forms[form], 0.03), correlation: 0.4 };
    market.assets.B = { forward: 20, volatility: 0.3 };
    const option = { ...average, strike: 80, legs: [...average.legs, { asset: "B", weight: -1 }] };
    const sent = { option, market, method };
    const scenarios = [{ id: 1, level: { A: 0.2 }, volatility: { A: -0.1 }, rate: 0.02 }];
    const [first, second] = [sent, sentBack(sent)].map((request) => {
      const { price: value, greeks } = price({ ...request, greeks: true });
      const moved = priceScenarios({ market: request.market, method, trades: [{ id: 1, option }], scenarios });
      const solved = implied({ ...request, price: 1.01 * value, solveFor: { correlation: "all" } });
      const { delta, gamma, vega, theta, rho } = greeks;
      return [value, delta.A, gamma.A.A, vega.A, theta, rho, moved.scenarios[0].results[0].price, solved.value];
    });
    for (const [k, value] of first.entries()) near(second[k], value, 1e-8, `figure ${k}`);
    expect(warningCodes(price(sent))).toEqual(["smile-smoothed"]);
    expect(warningCodes(price(sentBack(sent)))).toEqual([]);
  });

  test("every market made from the one sent has its very chain", () => {
    const quotes = marketOf(rough);
    quotes.assets.F = { contracts: [{ month: "2027-07", price: 100, lastTrade: 0.5, smile: rough }] };
    const sent = new Market(quotes);
    const moved = sent.under({ id: 1, level: { A: -0.95, F: -0.95 } });
    const chainOf = (market, name) => {
      const asset = market.asset(name, () => "");
      return (asset.strip?.futures[0] ?? asset).surface.chains[0];
    };
    for (const name of ["A", "F"])
      for (const market of [
        moved,
        moved.raised(
          moved.asset(name, () => ""),
          1,
        ),
        sent.withCorrelation(0),
      ])
        expect(chainOf(market, name)).toBe(chainOf(sent, name));
  });
});

test("a chain that is refused is not cleaned again for each trade", () => {
  const asset = new Market(marketOf({ strikes: [9500], volatilities: [0.3] })).asset("A", () => "");
  const thrown = () => {
    try {
      return asset.surface;
    } catch (error) {
      return error;
    }
  };
  expect(thrown().code).toBe("invalid-curve");
  expect(thrown()).toBe(thrown());
});

describe("warnings", () => {
  test("reach just the trades that read the rough smile", () => {
    const market = marketOf([0.25, 0.5, 0.75].map((date) => ({ ...(date === 0.5 ? rough : chain(7)), date })));
    market.assets.B = { forward: 100, volatility: 0.3 };
    const options = [0.2, 0.25, 0.3, 0.5, 0.7, 0.75, 1].map((expiry) => call(100, expiry));
    options.push({ ...call(100), legs: [{ asset: "B", weight: 1 }] });
    const { results } = priceBatch({ market, trades: options.map((option, id) => ({ id, option })) });
    expect(results.map(({ warnings }) => warnings.length)).toEqual([0, 0, 1, 1, 1, 0, 0, 0]);
  });

  test("name the three worst chains, and count the rest", () => {
    const smiles = [2, 6, 3, 5, 4].map((noise, k) => ({ ...chain(25, noise / 1000), date: (k + 1) / 10 }));
    const details = priced(smiles, {}, average).warnings.map(({ detail }) => detail);
    expect(details.map((detail) => /smile\/(\d)/.exec(detail)[1]).sort()).toEqual(["1", "3", "4"]);
    expect(details[2]).toContain("2 more");
  });

  test.each([
    [{ moneyness: [0.5, 1.5] }, 0.41, ["smile-extrapolated"]],
    [{ moneyness: [0.5, 1.5] }, 0.4, []],
    [{ deltas: [-0.1, 0.1] }, 1, []],
  ])("a last smile by %o, read at %d", (places, expiry, codes) =>
    expect(warningCodes(priced({ date: 0.1, ...places, volatilities: [0.33, 0.3] }, {}, call(100, expiry)))).toEqual(
      codes,
    ),
  );
});

test("a smile's weight fades to nothing as it expires", () => {
  const front = { deltas: [-0.25, 0.25], volatilities: [0.5, 0.2] };
  const at = (date) => priced([{ ...front, date }, chain(7)], {}, call(85, 0.1)).price;
  near(at(1e-7), at(0), 1e-5);
});

describe("variance that falls", () => {
  const falling = (fit, noise) =>
    [chain(25, noise), { ...chain(7, 0, 0.9), date: 0.55 }, { ...chain(7), date: 1 }].map((one) => ({ ...one, fit }));
  const later = { ...call(97, 0.8), averaging: { dates: { from: 0.4, to: 0.8, count: 9 } } };

  test("is refused as sent, and under a scenario too", () => {
    const market = marketOf(falling("auto", 0));
    expectRefusal(() => price({ option: later, market }), "invalid-curve", "/market/assets/A/smile", "falls");
    const { scenarios } = priceScenarios({ market, trades: [{ id: 1, option: later }], scenarios: [{ id: 1 }] });
    expect(scenarios[0].results[0].error.code).toBe("invalid-curve");
  });

  test("is held level after smoothing, and the clean quotes can still be sent back", () => {
    const request = { option: later, market: marketOf(falling("auto", 0.004)), method };
    const response = price({ ...request, explain: true });
    expect(warningCodes(response)).toEqual(["variance-floored", "smile-smoothed"]);
    near(price(sentBack(request)).price, response.price, 1e-10);
    expect(warningCodes(price({ ...request, option: call(97) }))).toEqual(["smile-smoothed"]);
  });

  test("has the Greeks of the floored curve", () => {
    // The smoothed smile is the last, and far off: it allows the floor, and a bump leaves what is read of it alone.
    const smiles = [...falling("exact", 0), { ...chain(7), date: 5, fit: "smooth" }];
    const request = (move) => {
      const { level = 0, rise = 0, age = 0 } = move;
      const market = marketOf(
        smiles.map((one) => ({
          ...one,
          date: (one.date ?? 0.5) - age,
          volatilities: one.volatilities.map((value) => value + rise),
        })),
      );
      market.assets.A.forward += level;
      market.assets.B = { forward: 20, volatility: 0.3 };
      const option = {
        ...call(80, 0.8 - age),
        legs: [...later.legs, { asset: "B", weight: -1 }],
        averaging: { dates: { from: 0.41 - age, to: 0.8 - age, count: 9 } },
      };
      return { option, market: { ...market, correlation: 0.5 }, method };
    };
    const { greeks, warnings } = price({ ...request({}), greeks: true });
    expect(warnings.map(({ code }) => code)).toEqual(["variance-floored"]);
    expectGreeks(
      { delta: greeks.delta.A, vega: greeks.vega.A, theta: greeks.theta },
      (move) => price(request(move)).price,
    );
  });

  test("is held level on a plain curve that a scenario lowers", () => {
    const market = { rate: 0, assets: { A: { forward: 100, volatility: curve([0.5, 0.4], [1, 0.3]) } } };
    const scenarios = [{ id: 1, volatility: { A: -0.1 } }];
    const [result] = priceScenarios({ market, trades: [{ id: 1, option: call(95, 1) }], scenarios }).scenarios[0]
      .results;
    near(result.price, black(100, 95, 0.5 * 0.3 ** 2), 1e-10);
    expect(warningCodes(result)).toEqual(["variance-floored"]);
  });
});

describe("a currency with a smile", () => {
  const smile = [{ date: 1, strikes: [1, 1.1, 1.2], volatilities: [0.13, 0.1, 0.09] }];
  const request = (conversion, { level = 0, rise = 0, age = 0 } = {}) => ({
    option: { ...call(110, 1 - age), legs: [{ asset: "A", weight: 1, conversion }] },
    market: {
      rate: 0.03,
      correlation: 0.5,
      assets: {
        A: { forward: 100, volatility: 0.3, currency: "FX" },
        FX: {
          forward: 1.1 + level / 100,
          smile: [{ ...smile[0], date: 1 - age, volatilities: smile[0].volatilities.map((value) => value + rise) }],
        },
      },
    },
    method,
  });

  test.each(["daily", "quanto"])("is read at the money by %s conversion, Greeks and all", (conversion) => {
    const { price: value, greeks, warnings } = price({ ...request(conversion), greeks: true });
    const flat = withValues(request(conversion), { "/market/assets/FX": { forward: 1.1, volatility: 0.1 } });
    near(value, price(flat).price, 1e-12);
    expect(warnings).toEqual([]);
    const priceAt = (move) => price(request(conversion, move)).price;
    expectGreeks({ delta: greeks.delta.FX / 100, vega: greeks.vega.FX, theta: greeks.theta }, priceAt);
    const gamma = (priceAt({ level: 0.01 }) - 2 * value + priceAt({ level: -0.01 })) / 1e-8;
    near(greeks.gamma.FX.FX / gamma, 1, 2e-3);
  });

  test("needs no level for a quanto, if it is by deltas", () => {
    const FX = { smile: [{ date: 1, deltas: [0.5], volatilities: [0.1] }] };
    const response = price(withValues({ ...request("quanto"), explain: true }, { "/market/assets/FX": FX }));
    near(response.price, price(request("quanto")).price, 1e-12);
  });

  test("serves an option on it, but not in the trade that converts by it", () => {
    const option = { ...call(1, 1), legs: [{ asset: "FX", weight: 1 }] };
    near(price({ ...request("daily"), option }).price, Math.exp(-0.03) * black(1.1, 1, 0.13 ** 2), 1e-12);
    const both = edited(request("daily"), (copy) => copy.option.legs.push(option.legs[0]));
    expectRefusal(() => price(both), "invalid-request", "/option/legs/1/asset", "both observe");
  });
});

describe("a chain of premiums", () => {
  const strikes = [80, 90, 100, 110, 120].flatMap((strike) => [strike, strike]);
  const types = strikes.map((_, row) => (row % 2 ? "C" : "P"));
  const premiumsOn = (forward, discount = 1) => ({
    strikes,
    types,
    premiums: strikes.map((strike, row) => discount * black(forward, strike, 0.09, row % 2 ? 1 : -1)),
  });
  const on = (smile, product = undefined) =>
    price({
      option: { ...call(110, 1), legs: [{ asset: "A", weight: 1, contract: "2028-03" }] },
      market: {
        valuationDate: "2026-12-21",
        rate: 0.05,
        assets: {
          A: {
            product,
            contracts: [{ month: "2028-03", lastTrade: "2027-12-31", optionExpiry: 1, price: 100, smile }],
          },
        },
      },
    });
  const discount = Math.exp(-0.05);

  test.each([
    ["ICE:B", undefined, 1],
    ["ICE:G", undefined, 1],
    ["ICE:B", false, discount],
    ["NYMEX:CL", undefined, discount],
    [undefined, true, 1],
  ])("on %s, with margined %s, is read at a discount of %d", (product, margined, factor) => {
    const found = on({ ...premiumsOn(100, factor), margined }, product);
    near(found.price, discount * black(100, 110, 0.09), 1e-9);
    expect(found.warnings).toEqual([]);
  });

  test("alone can be margined", () =>
    expectRefusal(
      () => priced({ ...rough, margined: true }),
      "invalid-request",
      "/market/assets/A/smile/0/margined",
      "remove",
    ));

  test("warns if its own forward is over 0.5% from the one given, whatever one strike says", () => {
    const offForward = (smile) => on(smile).warnings.filter(({ code }) => code === "chain-off-forward");
    expect(offForward(premiumsOn(100.4, discount))).toEqual([]);
    expect(offForward(premiumsOn(99.4, discount))).toMatchObject([{ detail: expect.stringMatching(/99\.4.*100/) }]);
    expect(offForward(edited(premiumsOn(100, discount), ({ premiums }) => (premiums[3] += 5)))).toEqual([]);
    const twoPairs = edited(premiumsOn(98, discount), ({ premiums }) => {
      for (const row of [1, 3, 8]) premiums[row] = 0;
    });
    expect(offForward(twoPairs)).toEqual([]);
  });
});
