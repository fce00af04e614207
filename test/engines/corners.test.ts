import { expect, test } from "vitest";
import { CORNERS, requestOf } from "../../bench/accuracy/corners.js";
import { tightSpreadTrial } from "../../bench/accuracy/trust.js";
import { W1, W2 } from "../../bench/speed/workloads.js";
import { price } from "../../src/index.js";
import { black, european, near, pdf } from "../support/requests.js";

/** A put on A − weight × B, both at 100: Black's formula given B, by the trapezoid rule. */
function spreadPut(strike, weight, a, b, correlation, expiry) {
  const [one, other] = [correlation * a * Math.sqrt(expiry), b * Math.sqrt(expiry)];
  let total = 0;
  for (let x = -9; x < 9; x += 0.01) {
    const given = (loading) => 100 * Math.exp(loading * (x - loading / 2));
    total += 0.01 * pdf(x) * black(given(one), strike + weight * given(other), a * a * expiry - one * one, -1);
  }
  return total;
}

test.each([
  [3, 0.41, 0.82, 0.89, 0.99, 3],
  [4, 0.61, 0.67, 0.72, 0.995, 3],
  [2, 0.44, 0.83, 0.87, 0.995, 3],
  [19, 0.5, 0.45, 0.6, 0.97, 1],
])(
  "a spread struck at %d has its far boundary priced, either way round",
  (strike, weight, a, b, correlation, expiry) => {
    const exact = spreadPut(strike, weight, a, b, correlation, expiry);
    for (const [side, type] of [
      [1, "put"],
      [-1, "call"],
    ]) {
      const legs = [
        [side, 100, a],
        [-side * weight, 100, b],
      ];
      const request = european(legs, side * strike, { expiry, correlation, type });
      const response = price(request);
      near(response.price, exact, response.errorEstimate);
      expect(response.warnings).toEqual([]);
      // The test finds the missing value itself, and the estimate counts it four times.
      const forced = price({ ...request, method: { name: "expansion" } });
      const ratio = forced.errorEstimate / Math.abs(forced.price - exact);
      expect(ratio).toBeGreaterThan(3);
      expect(ratio).toBeLessThan(6);
    }
  },
);

test.each(Object.entries(CORNERS))("the estimate covers %s", (_, sketch) => {
  const request = requestOf(sketch);
  for (const proxy of ["geometric", "levy"]) {
    const { price: value, errorEstimate } = price({ ...request, method: { name: "expansion", proxy } });
    const exact = price({ ...request, method: { name: "integration" }, tolerance: errorEstimate / 4 });
    near(value, exact.price, errorEstimate, proxy);
  }
});

test("drawn tight spreads are within the tolerance", () => {
  const trials = Array.from({ length: 12 }, (_, index) => tightSpreadTrial(index));
  expect(trials.filter(({ silent, warned }) => silent || warned)).toEqual([]);
  expect(trials.some(({ expanded }) => expanded)).toBe(true);
});

test.each([W1, W2])("the expansion still takes $name, which has no far boundary", ({ request }) => {
  expect(price(request(0)).method.name).toBe("expansion");
});
