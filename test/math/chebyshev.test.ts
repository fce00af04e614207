import { expect, test } from "vitest";
import { Chebyshev } from "../../src/math/chebyshev.js";

function through(rule, f, x) {
  const weights = new Float64Array(rule.points.length);
  rule.weigh(x, weights);
  return rule.points.reduce((total, point, j) => total + weights[j] * f(point), 0);
}

test.each([7, 12])("%d points give back a polynomial of one degree less, between them and on them", (count) => {
  const rule = Chebyshev.of(count);
  const f = (x) => (x - 0.3) ** (count - 1) + x;
  for (const x of [-1, -0.77, 0.1, rule.points[3], 1]) expect(through(rule, f, x)).toBeCloseTo(f(x), 12);
});

test.each([7, 13, 25])("Horner's rule on %d points agrees with the weights, even across a kink", (count) => {
  const rule = Chebyshev.of(count);
  const f = (x) => Math.abs(x - 0.3) ** 3 + Math.exp(-8 * x * x);
  const places = Float64Array.from({ length: 201 }, (_, k) => k / 100 - 1);
  const results = new Float64Array(places.length).fill(Number.NaN);
  rule.evaluate(rule.points.map(f), places, results);
  for (const [k, x] of places.entries()) expect(results[k]).toBeCloseTo(through(rule, f, x), 9);
});

test("the tail sees the two highest Chebyshev polynomials, and no lower one", () => {
  const rule = Chebyshev.of(9);
  const tail = (degree) => rule.tailOf(rule.points.map((x) => Math.cos(degree * Math.acos(x))));
  expect([6, 7, 8].map((degree) => Number(tail(degree).toFixed(12)))).toEqual([0, 1, 2]);
});
