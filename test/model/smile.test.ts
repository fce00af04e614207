import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { distancesOf, SMILE_CASES } from "../../bench/accuracy/smiles.js";
import { Draws } from "../../bench/accuracy/trades.js";
import { implied, price, priceBatch } from "../../src/index.js";
import { Market } from "../../src/market/market.js";
import { resolveTrade } from "../../src/model/resolve.js";
import { between, holds } from "../support/arbitraries.js";
import { AXES, drawSmile, marketTrades, seeds } from "../support/markets.js";
import {
  black,
  cdf,
  edited,
  example,
  expectRefusal,
  near,
  observationsOf,
  warningCodes,
  withValues,
} from "../support/requests.js";

const put = example("producer-put-with-smile");
const SMILE = "/market/assets/WTI/contracts/0/smile";

const vanilla = (strike, smile, { expiry = 0.5, shift = undefined } = {}) => ({
  option: { type: "call", strike, expiry, legs: [{ asset: "A", weight: 1 }] },
  market: {
    rate: 0,
    assets: { A: { forward: 100, shift, smile: [smile].flat().map((one) => ({ date: 0.5, ...one })) } },
  },
});
const volatilityOf = (request) => observationsOf(request)[0].volatility;

/** The strike at which a call has that Black delta, by bisection. */
function strikeAt(delta, forward, variance) {
  let [low, high] = [-10, 10];
  for (let step = 0; step < 60; step++) {
    const k = (low + high) / 2;
    [low, high] =
      cdf((variance / 2 - k) / Math.sqrt(variance)) > (delta < 0 ? 1 + delta : delta) ? [k, high] : [low, k];
  }
  return forward * Math.exp(low);
}

test.each(AXES)("a vanilla reprices each of its quotes by %s, on an asset and on a contract", (axis) =>
  holds(fc.tuple(seeds, between(0.1, 0.9), fc.constantFrom(0, 30)), 20, ([seed, volatility, shift]) => {
    const smile = drawSmile(new Draws(seed), axis, volatility, 100, 0.5, shift);
    const contracts = [{ month: "2027-07", price: 100, smile, optionExpiry: 0.5, lastTrade: 0.6 }];
    for (const [j, place] of smile[axis].entries()) {
      const variance = 0.5 * smile.volatilities[j] ** 2;
      const shifted = {
        strikes: place + shift,
        moneyness: place * (100 + shift),
        deltas: strikeAt(place, 100 + shift, variance),
      }[axis];
      const request = vanilla(shifted - shift, smile, { shift });
      const onFutures = withValues(request, {
        "/market/assets/A": { contracts, shift, samuelson: { decay: 2, floor: 0.4 } },
      });
      for (const response of [request, onFutures, { ...request, method: { name: "integration" } }].map((one) =>
        price(one),
      )) {
        near(response.price, black(100 + shift, shifted, variance), 1e-8);
        expect(response.warnings).toEqual([]);
      }
    }
  }),
);

test("a flat smile equals the flat volatility, in price and Greeks", () =>
  holds(fc.constantFrom(...AXES).chain(marketTrades), 30, (request) => {
    const flattened = (replace) =>
      edited({ ...request, greeks: ["delta", "vega", "theta"], method: { name: "expansion" } }, ({ market }) => {
        for (const asset of Object.values(market.assets))
          for (const one of asset.contracts ?? [asset]) if (one.smile) replace(one);
      });
    const smiled = price(flattened(({ smile }) => [smile].flat().map(({ volatilities }) => volatilities.fill(0.3))));
    const flat = price(flattened((one) => Object.assign(one, { smile: undefined, volatility: 0.3 })));
    near(smiled.price, flat.price, 1e-12 * flat.notional);
    near(smiled.greeks.theta, flat.greeks.theta, 1e-9 * flat.notional);
    for (const name of ["delta", "vega"]) near(smiled.greeks[name].A, flat.greeks[name].A, 1e-9 * flat.notional);
  }));

test("delta is sticky-strike on strikes, and sticky-delta on moneyness", () => {
  const volatilities = [0.36, 0.3, 0.27];
  const [byStrike, byMoneyness] = [{ strikes: [80, 100, 125] }, { moneyness: [0.8, 1, 1.25] }].map((places) =>
    price({ ...vanilla(80, { ...places, volatilities }), greeks: ["delta", "strike"] }),
  );
  near(byStrike.greeks.delta.A, cdf((Math.log(100 / 80) + 0.0324) / Math.sqrt(0.0648)), 1e-10);
  // A price that scales with forward and strike together obeys Euler's identity.
  near(100 * byMoneyness.greeks.delta.A + 80 * byMoneyness.greeks.strike, byMoneyness.price, 1e-10);
});

test("past its quotes a smile is straight, held within half and twice them, and warns", () => {
  const smile = { moneyness: [Math.exp(-0.1), Math.exp(0.1)], volatilities: [0.34, 0.26] };
  const at = (k) => vanilla(100 * Math.exp(k), smile);
  for (const [k, wanted] of [
    [-0.3, 0.42],
    [0.3, 0.18],
    [0.6, 0.13],
    [-1.1, 0.68],
  ]) {
    near(volatilityOf(at(k)), wanted, 1e-12);
    expect(warningCodes(price(at(k)))).toEqual(["smile-extrapolated"]);
  }
  // A deviation is 0.3 √0.5.
  expect(price(at(0.3)).warnings[0].detail).toMatch(
    /^The smile of "A" is read 1\.41 standard deviations from the forward, and its quotes run from -0\.47 to 0\.47\. /,
  );
  const vega = (h) => price({ ...vanilla(160, { ...smile, volatilities: [0.34 + h, 0.26 + h] }), greeks: ["vega"] });
  near(vega(0).greeks.vega.A, (vega(1e-6).price - vega(-1e-6).price) / 2e-6, 1e-7);
});

test("a long average gets the 6/5 steeper skew that local volatility predicts", () => {
  const smiles = Array.from({ length: 100 }, (_, k) => ({
    date: (k + 1) / 100,
    moneyness: [Math.exp(-1), Math.exp(1)],
    volatilities: [0.051, 0.049],
  }));
  const at = (k) =>
    volatilityOf(
      withValues(vanilla(100 * Math.exp(k), smiles, { expiry: 1 }), {
        "/option/averaging": { dates: { from: 0.002, to: 1, count: 500 } },
      }),
    );
  near((at(0.01) - at(-0.01)) / 0.02 / -0.001, 1.2, 0.01);
});

test("the rule is the copula's price for a vanilla, and far nearer it than the money's volatility for a spread", () => {
  const spread = SMILE_CASES.find(({ name }) => name.includes("calendar spread"));
  expect(distancesOf({ ...spread, legs: spread.legs.slice(0, 1), expiry: "2027-06-14" }).rule).toBeLessThan(0.05);
  const { flat, rule } = distancesOf(spread);
  expect(rule).toBeLessThan(flat / 10);
});

test("quotes come in any order, and a put's delta stands for the call's", () => {
  const smile = { deltas: [0.1, 0.9, 0.5, 0.75, 0.25], volatilities: [0.31, 0.4, 0.33, 0.36, 0.315] };
  near(price(withValues(put, { [SMILE]: smile })).price, price(put).price, 1e-8);
});

test("vega has a bucket for each smile, and one that expires now has none of it", () => {
  const smile = { deltas: [-0.25, 0.25], volatilities: [0.33, 0.29] };
  const dated = (...dates) =>
    price({
      ...vanilla(
        95,
        dates.map((date) => ({ ...smile, date })),
      ),
      greeks: ["buckets"],
    });
  const later = dated(1, 0.25);
  expect(later.greeks.buckets.vega.A.map(({ date }) => date)).toEqual([0.25, 1]);
  expect(dated(1, 0, 0.25).greeks.buckets.vega.A).toEqual([{ date: 0, value: 0 }, ...later.greeks.buckets.vega.A]);
});

test("solving for a volatility replaces the smile with a flat one", () => {
  const request = vanilla(80, { strikes: [80, 100, 125], volatilities: [0.36, 0.3, 0.27] });
  near(implied({ ...request, price: price(request).price, solveFor: { volatility: "A" } }).value, 0.36, 1e-9);
  const { option, market } = put;
  const { value } = implied({ option, market, price: price(put).price, solveFor: { volatility: "WTI" } });
  const flat = edited(put, (copy) =>
    copy.market.assets.WTI.contracts.map((one) => Object.assign(one, { smile: undefined, volatility: value })),
  );
  near(price(flat).price, price(put).price, 1e-6);
});

test("trades on one market share each smile, and a faulty one fails only those that read it", () => {
  const market = new Market(put.market);
  const [first, second] = [60, 70].map(
    (strike) => resolveTrade({ ...put.option, strike }, market).model.sources[0].surface,
  );
  expect(first.smiles).toHaveLength(1);
  expect(second).toBe(first);
  const faulty = withValues(put, { [`${SMILE}/deltas/0`]: -0.25 }).market;
  const onMay = withValues(put, { "/option/legs/0/contract": "2027-05" }).option;
  const { results } = priceBatch({ market: faulty, trades: [put.option, onMay].map((option, id) => ({ id, option })) });
  expect(results.map(({ error }) => error?.code)).toEqual(["invalid-curve", undefined]);
});

describe("refusals", () => {
  const volatilities = [0.36, 0.33];
  test.each([
    [{ deltas: [-25, 25], volatilities }, "invalid-request", "/deltas/0", "divide it by 100"],
    [{ moneyness: [90, 110], volatilities }, "invalid-request", "/moneyness/0", "divide it by 100"],
    [{ strikes: [70, 80], volatilities: [36, 33] }, "invalid-request", "/volatilities/0", "divide it by 100"],
    [{ strikes: [70, 80, 90], volatilities }, "invalid-request", "/strikes", "3 strikes for 2"],
    [{ strikes: [0, 80], volatilities }, "invalid-request", "/strikes/0", "above zero"],
    [{ deltas: [0, 0.25], volatilities }, "invalid-request", "/deltas/0", "0.5"],
    [{ volatilities }, "invalid-request", "", "give one of"],
    [{ strikes: [70, 80], deltas: [0.6, 0.4], volatilities }, "invalid-request", "", "give one of"],
    [{ date: "2027-03-17", strikes: [70, 80], volatilities }, "invalid-request", "/date", "not a field"],
    [{ moneyness: [0.9, 0.9], volatilities }, "invalid-curve", "/moneyness", "keep one"],
    [{ deltas: [-0.1, 0.9], volatilities }, "invalid-curve", "/deltas", "keep one"],
    [{ deltas: [0.25, 0.2], volatilities: [0.6, 0.2] }, "invalid-curve", "/deltas", "wrong order"],
    [{ strikes: Array(1001).fill(70), volatilities: Array(1001).fill(0.3) }, "limit-exceeded", "/volatilities", "1000"],
  ])("of a contract's smile %#", (smile, code, field, words) =>
    expectRefusal(() => price(withValues(put, { [SMILE]: smile })), code, SMILE + field, words),
  );

  const flat = (date, volatility = 0.3) => ({ date, moneyness: [1], volatilities: [volatility] });
  test.each([
    [[flat(1), flat(1)], "invalid-curve", "two smiles"],
    [[flat(-0.1), flat(1)], "invalid-curve", "stale"],
    [[flat(0)], "invalid-curve", "hoursToClose"],
    [[flat(0.5, 0.6), flat(1, 0.3)], "invalid-curve", "Total variance falls"],
    [Array(201).fill(flat(1)), "limit-exceeded", "200"],
    [flat(1), "invalid-request", "list of smiles"],
  ])("of an asset's smiles %#", (smile, code, words) =>
    expectRefusal(
      () => price(withValues(vanilla(100, []), { "/market/assets/A/smile": smile })),
      code,
      "/market/assets/A/smile",
      words,
    ),
  );
});
