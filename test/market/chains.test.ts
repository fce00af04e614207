// From a chain to clean quotes.
import { existsSync, readFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { Draws } from "../../bench/accuracy/trades.js";
import { price, priceBatch, priceScenarios } from "../../src/index.js";
import { Market } from "../../src/market/market.js";
import { roughnessOf } from "../../src/market/volatility/density.js";
import { holds } from "../support/arbitraries.js";
import { call, chain, marketOf, priced, skew } from "../support/chains.js";
import { seeds } from "../support/markets.js";
import { black, cdf, expectRefusal, fixture, near, refusalOf, warningCodes, withValues } from "../support/requests.js";

const SMILE = "/market/assets/A/smile/0";
const explained = (smile, option) => priced(smile, { explain: true }, option);
const ladder = (market, strikes, expiry) =>
  priceBatch({ market, greeks: ["gamma"], trades: strikes.map((strike, id) => ({ id, option: call(strike, expiry) })) })
    .results;

test.each(fixture("chains"))("an independent implementation's $id", ({ request, route, expect: wanted }) => {
  if (wanted.status) return expect(refusalOf(() => price(request)).code).toBe(wanted.code);
  const response = route ? priceScenarios(request) : price(request);
  for (const [path, [value, tolerance]] of Object.entries(wanted.values))
    near(
      path.split("/").reduce((node, key) => node[key], response),
      value,
      tolerance,
      path,
    );
  for (const [code, isDue] of Object.entries(wanted.warns))
    expect(JSON.stringify(response).includes(`"code":"${code}"`), code).toBe(isDue);
});

test("on a noisy SSVI chain, a call is convex in its strike, and its gamma within 20% of the true smile's", () => {
  let smoothed = 0;
  holds(fc.tuple(seeds, fc.constantFrom(17, 40, 150), fc.boolean()), 24, ([seed, count, byStrike]) => {
    const draws = new Draws(seed);
    const [rho, eta, level] = [draws.between(-0.75, 0.5), draws.between(0.3, 1.1), draws.between(0.15, 0.6)];
    const [time, noise] = [draws.between(0.08, 1.6), draws.between(0.001, 0.004)];
    const deviation = level * Math.sqrt(time);
    const ssvi = (x) => level * Math.sqrt((1 + rho * eta * x + Math.hypot(eta * x + rho, Math.sqrt(1 - rho ** 2))) / 2);
    const xs = Array.from({ length: count }, (_, j) => (5 * (j + draws.between(-0.2, 0.2))) / (count - 1) - 2.5);
    const moneyness = xs.map((x) => Math.exp(x * deviation));
    const smile = {
      date: time,
      ...(byStrike ? { strikes: moneyness.map((m) => 100 * m) } : { moneyness }),
      volatilities: xs.map((x) => ssvi(x) + Math.sqrt(3) * draws.between(-noise, noise)),
    };
    const strikes = Array.from({ length: 25 }, (_, j) => 100 * Math.exp(deviation * (j / 6 - 2)));
    const results = ladder(marketOf(smile), strikes, time);
    const slopes = results.slice(1).map((one, j) => (one.price - results[j].price) / (strikes[j + 1] - strikes[j]));
    expect(slopes).toEqual(slopes.toSorted((a, b) => a - b));
    if (!warningCodes(results[0]).includes("smile-smoothed")) return;
    smoothed++;
    for (let j = 6; j <= 18; j++) {
      const volatilityAt = (forward) => ssvi(Math.log(strikes[j] / (byStrike ? 100 : forward)) / deviation);
      const at = (forward) => black(forward, strikes[j], volatilityAt(forward) ** 2 * time);
      near(results[j].greeks.gamma.A.A / ((at(100.01) - 2 * at(100) + at(99.99)) / 1e-4), 1, 0.2, "gamma's ratio");
    }
  });
  expect(smoothed).toBeGreaterThan(15);
});

test("roughness is that of the butterflies on the spline", () => {
  const smile = { ...chain(13, 0.006), fit: "exact" };
  const ks = smile.strikes.flatMap((strike, j) => (j ? [Math.sqrt(strike * smile.strikes[j - 1]), strike] : [strike]));
  const density = ks.map((strike) => {
    const [low, middle, high] = [-1e-3, 0, 1e-3].map((step) => priced(smile, {}, call(strike + step)).price);
    return strike * (low - 2 * middle + high);
  });
  const peak = Math.max(...density);
  const wrongWay = density.map((value, j) =>
    j ? (j <= density.indexOf(peak) ? -1 : 1) * (value - density[j - 1]) : 0,
  );
  const { dip, ripple } = roughnessOf(new Market(marketOf(smile)).asset("A", () => "").surface.smiles[0]);
  near(dip, -Math.min(...density) / peak, 1e-3);
  near(ripple, wrongWay.reduce((total, step) => total + Math.max(step, 0), 0) / peak, 1e-2);
});

describe("fit", () => {
  test.each([
    ["auto", 0, [], false],
    ["auto", 0.004, ["smile-smoothed"], true],
    ["smooth", 0, [], true],
    ["smooth", 0.004, [], true],
    ["exact", 0, [], false],
    ["exact", 0.004, ["smile-arbitrage"], false],
  ])("%s, with noise of %d", (fit, noise, codes, isListed) => {
    const response = explained({ ...chain(25, noise), fit });
    expect(warningCodes(response)).toEqual(codes);
    expect("smiles" in response.explanation).toBe(isListed);
    // Smoothing takes out at least half of the noise.
    const quote = skew(95) - (fit === "exact" ? noise : 0);
    near(response.explanation.observations[0].volatility, quote, isListed ? 0.002 : 1e-12);
  });

  test("three quotes are never smoothed, and warn of a negative density", () => {
    const response = explained({ strikes: [90, 95, 100], volatilities: [0.3, 0.4, 0.3], fit: "smooth" });
    expect(warningCodes(response)).toEqual(["smile-arbitrage"]);
    near(response.price, black(100, 95, 0.08), 1e-10);
  });

  test("quotes that no smoothing frees of arbitrage say so", () => {
    const steep = { strikes: [96, 98, 100, 102, 104], volatilities: [0.9, 0.7, 0.5, 0.3, 0.1] };
    expect(warningCodes(priced(steep, {}, call(100)))).toEqual(["smile-smoothed", "smile-arbitrage"]);
  });

  test("a dense chain by deltas is smoothed, though its noise puts strikes out of order", () => {
    const { strikes, volatilities } = chain(121, 0.004);
    const deltas = strikes.map((strike, j) => {
      const deviation = volatilities[j] * Math.sqrt(0.5);
      return cdf(Math.log(100 / strike) / deviation + deviation / 2);
    });
    near(priced({ deltas, volatilities }).price, priced({ strikes, volatilities }).price, 1e-6);
    const slipped = volatilities.with(30, volatilities[30] + 0.1);
    expectRefusal(() => priced({ deltas, volatilities: slipped }), "invalid-curve", SMILE, "wrong order");
  });
});

describe("rows", () => {
  const { strikes, volatilities } = chain(13);
  const without = (...rows) => ({
    strikes: strikes.filter((_, j) => !rows.includes(j)),
    volatilities: volatilities.filter((_, j) => !rows.includes(j)),
  });

  test("placeholders and spikes are dropped, named and marked", () => {
    const response = explained({ strikes, volatilities: volatilities.with(0, 0.9).with(3, 0).with(7, 0.001) });
    expect(response.price).toBe(priced(without(0, 3, 7)).price);
    expect(response.warnings.map(({ detail }) => /rows? (.*?):/.exec(detail)[1])).toEqual([
      "3 (strike 85), 7 (strike 105)",
      "0 (strike 70)",
    ]);
    const { points } = response.explanation.quotes[0];
    expect(points.flatMap(({ dropped }, row) => (dropped ? row : []))).toEqual([0, 3, 7]);
  });

  test("a pegged currency's low volatilities are no placeholders", () =>
    near(
      explained({ strikes: [99.5, 100, 100.5], volatilities: [0.009, 0.008, 0.009] }, call(99.5)).explanation
        .observations[0].volatility,
      0.009,
      1e-12,
    ));

  test("a call stands in for a put that is a placeholder, and otherwise gives way to it", () => {
    const both = (put) =>
      explained({ strikes: [95, 95, 100, 100], types: ["c", "PUT", "P", "Call"], volatilities: [0.33, put, 0.4, 0.3] });
    expect(both(0.31).explanation.smiles[0].smile.volatilities).toEqual([0.31, 0.3]);
    expect(both(0).explanation.smiles[0].smile.volatilities).toEqual([0.33, 0.3]);
  });

  const types = strikes.map((strike) => (strike < 100 ? "P" : "C"));
  const premiumsOf = (forward, discount) =>
    strikes.map(
      (strike, j) => discount * black(forward, strike + forward - 100, volatilities[j] ** 2 / 2, strike < 100 ? -1 : 1),
    );

  test.each([0, 40])("premiums are read back as their volatilities, with a shift of %d", (shift) => {
    const market = marketOf({ strikes, types, premiums: premiumsOf(100 + shift, Math.exp(-0.025)) }, 0.05);
    const { explanation } = price(
      withValues({ option: call(95), market, explain: true }, { "/market/assets/A/shift": shift }),
    );
    for (const [j, value] of volatilities.entries()) near(explanation.smiles[0].smile.volatilities[j], value, 1e-11);
  });

  test("a foreign premium is discounted at the foreign rate", () => {
    const market = marketOf({ strikes, types, premiums: premiumsOf(100, Math.exp(-0.005)) }, 0.05);
    const request = withValues(
      { option: call(95), market, explain: true },
      {
        "/option/legs/0/conversion": "quanto",
        "/market/correlation": 0,
        "/market/assets/A/currency": "FX",
        "/market/assets/FX": { spot: 1.2, dividendYield: 0.01, volatility: 0.1 },
      },
    );
    near(price(request).explanation.observations[0].volatility, skew(95), 1e-11);
  });

  test("a strike with a premium of 0, too dear a one, or one in the money alone, is dropped", () => {
    const premiums = premiumsOf(100, 1).with(0, 0).with(9, 101).with(2, 21);
    const response = explained({ strikes, types: types.with(2, "C"), premiums });
    near(response.price, priced(without(0, 2, 9)).price, 1e-10);
    expect(warningCodes(response)).toEqual(["quotes-dropped"]);
    expect(response.explanation.quotes[0].points[9]).toEqual({ strike: 115, dropped: true });
  });

  const premiums = premiumsOf(100, 1);
  const wide = chain(40).strikes.map((strike) => 100 * (strike / 100) ** 3);
  const inCents = wide.map((strike) => 100 * black(100, strike, 0.02, strike < 100 ? -1 : 1));
  test.each([
    [
      { strikes: strikes.map((strike) => strike / 100), volatilities },
      "invalid-curve",
      "/strikes",
      "is 1, and the forward is 100",
    ],
    [{ moneyness: [20, 25], volatilities: [0.3, 0.3] }, "invalid-curve", "/moneyness", "as strikes"],
    [{ strikes: [90, 90], volatilities: [0.3, 0.32] }, "invalid-curve", "/strikes", "types"],
    [{ strikes: [90, 90], types: ["P", "P"], volatilities: [0.3, 0.32] }, "invalid-curve", "/strikes", "rows 0 and 1"],
    [{ strikes: [90, 100], volatilities: [0.03, 0] }, "invalid-request", "/volatilities/1", "above 0"],
    [{ strikes, volatilities: volatilities.with(2, 0), fit: "exact" }, "invalid-request", "/volatilities/2", "above 0"],
    [{ strikes, types: ["P"], volatilities }, "invalid-request", "/types", "1 types for 13"],
    [{ strikes }, "invalid-request", "/volatilities", "premiums"],
    [{ strikes, types, volatilities, premiums }, "invalid-request", "/premiums", "keep one"],
    [{ moneyness: [1], types: ["C"], premiums: [5] }, "invalid-request", "/strikes", "add strikes"],
    [{ strikes, types, premiums: premiums.map((value) => 1000 * value) }, "invalid-curve", "/premiums", "whole lot"],
    [
      { strikes: wide, types: wide.map((strike) => (strike < 100 ? "P" : "C")), premiums: inCents },
      "invalid-curve",
      "/premiums",
      "cents",
    ],
  ])("refusal %#", (smile, code, field, words) => expectRefusal(() => priced(smile), code, SMILE + field, words));

  test("the premiums of options that have expired are refused", () => {
    const contract = {
      month: "2027-07",
      price: 100,
      optionExpiry: 0,
      lastTrade: 0.5,
      smile: { strikes, types, premiums },
    };
    const market = { rate: 0, assets: { A: { contracts: [contract] } } };
    expectRefusal(
      () => price({ option: call(95), market }),
      "invalid-request",
      "/market/assets/A/contracts/0",
      "expired",
    );
  });
});

// Listed chains are kept outside the repository.
const CHAINS = new URL("../../../shared/data/chains.json", import.meta.url);

describe.skipIf(!existsSync(CHAINS))("CME's 332 rows of WTI", () => {
  test.each(["volatilities", "premiums", "deltas"])("by %s, give back the settlements within 3 cents", (form) => {
    const { smile, settlements, deltas, forward } = JSON.parse(readFileSync(CHAINS, "utf8"))["wti-2012-10-01"];
    const { strikes, types, volatilities } = smile;
    const forms = {
      volatilities: smile,
      premiums: { strikes, types, premiums: settlements },
      deltas: { deltas, types, volatilities },
    };
    const expiry = "2012-11-13";
    const contracts = [{ month: "2012-12", price: forward, optionExpiry: expiry, smile: forms[form] }];
    const market = {
      valuationDate: "2012-10-01",
      hoursToClose: 24,
      rate: 0.002,
      assets: { A: { product: "NYMEX:CL", contracts } },
    };
    const trades = strikes.flatMap((strike, id) => {
      const type = strike < forward ? "put" : "call";
      return type[0] === types[id].toLowerCase() ? { id, option: { ...call(strike, expiry), type } } : [];
    });
    expect(trades).toHaveLength(210);
    for (const result of priceBatch({ market, trades }).results) near(result.price, settlements[result.id], 0.03);
  });
});
