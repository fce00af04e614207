// A repair, where contracts move apart.
import { expect, test } from "vitest";
import { implied, price } from "../../src/index.js";
import { Market } from "../../src/market/market.js";
import { eigenpairs } from "../../src/math/linear-algebra.js";
import { resolveTrade } from "../../src/model/resolve.js";
import { expectRefusal, near, warningCodes } from "../support/requests.js";

const method = { name: "expansion" };

/** A March crack, whose WTI rolls. Gasoline and diesel at 0.8, each at 0.95 to WTI, cannot all hold. */
function crack(decorrelation, [products, gasoline, diesel] = [0.8, 0.95, 0.95], repair = true) {
  const strip = (product, ...quotes) => ({
    product,
    contracts: quotes.map(([price, volatility], k) => ({ month: `2027-0${4 + k}`, price, volatility })),
  });
  const weights = { RB: 28, HO: 14, WTI: -1 };
  const matrix = [
    [1, products, gasoline],
    [products, 1, diesel],
    [gasoline, diesel, 1],
  ];
  return {
    option: {
      type: "call",
      strike: 22,
      expiry: "2027-03-31",
      legs: Object.entries(weights).map(([asset, weight]) => ({ asset, weight })),
      averaging: { dates: { month: "2027-03" } },
    },
    market: {
      valuationDate: "2026-12-21",
      rate: 0.04,
      assets: {
        RB: strip("NYMEX:RB", [2.25, 0.34]),
        HO: strip("NYMEX:HO", [2.45, 0.31]),
        WTI: { ...strip("NYMEX:CL", [74.5, 0.33], [74.1, 0.32]), decorrelation },
      },
      correlation: { assets: Object.keys(weights), matrix, repair },
    },
    method,
  };
}

const VALID = [0.81, 0.95, 0.95];

test("a repair leaves room for decorrelation, and meets the assets' own as that goes to zero", () => {
  const found = price(crack(0.03));
  // From an independent implementation, whose repair is not this one.
  near(found.price, 1.7479, 0.02);
  expect(warningCodes(found)).toEqual(["correlation-repaired"]);
  expect(found.warnings[0].detail).toMatch(/^The correlation matrix .* the contracts' matrix .*RB 2027-04/);
  near(price(crack(1e-5)).price, price(crack(0)).price, 1e-5);
  for (const decorrelation of [0.03, 0.6, 50]) {
    const { option, market } = crack(decorrelation);
    const { matrix } = resolveTrade(option, new Market(market)).model.correlation;
    expect(eigenpairs(matrix, 4)[3].value).toBeGreaterThan(-1e-12);
    for (let a = 0; a < 4; a++) near(matrix[5 * a], 1, 1e-12);
  }
});

test("a matrix that is valid for the assets alone is repaired too, but only on request", () => {
  expect(price(crack(0.6, VALID)).warnings).toMatchObject([{ detail: expect.stringMatching(/^With decorrelation/) }]);
  expectRefusal(() => price(crack(0.6, VALID, false)), "invalid-correlation", "/market/assets/WTI/decor", "repair");
  expect(price(crack(0.001, VALID))).toEqual(price(crack(0.001, VALID, false)));
});

test.each([[[0.8, 0.95, 0.95]], [VALID]])("the correlation Greek and a solve pass through it, at %j", (quoted) => {
  const { greeks, price: value } = price({ ...crack(0.6, quoted), greeks: ["correlation"] });
  const { RB, HO } = greeks.correlation;
  for (const [k, greek] of [RB.HO, RB.WTI, HO.WTI].entries()) {
    const at = (h) => price(crack(0.6, quoted.with(k, quoted[k] + h))).price;
    near(greek, (at(1e-5) - at(-1e-5)) / 2e-5, 1e-5);
  }
  near(implied({ ...crack(0.03, quoted), price: value, solveFor: { decorrelation: "WTI" } }).value, 0.6, 1e-5);
});
