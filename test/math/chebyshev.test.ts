import { expect, test } from "vitest";
import { Chebyshev } from "../../src/math/chebyshev.js";

function through(rule, f, x) {
  const weights = new Float64Array(rule.points.length);
  rule.weigh(x, weights, 0);
  return rule.points.reduce((total, point, j) => total + weights[j] * f(point), 0);
}

test.each([7, 12])("%d points give back a polynomial of one degree less, between them and on them", (count) => {
  const rule = Chebyshev.of(count);
  const f = (x) => (x - 0.3) ** (count - 1) + x;
  for (const x of [-1, -0.77, 0.1, rule.points[3], 1]) expect(through(rule, f, x)).toBeCloseTo(f(x), 12);
});

test("the tail sees the two highest Chebyshev polynomials, and no lower one", () => {
  const rule = Chebyshev.of(9);
  const tail = (degree) => rule.tailOf(rule.points.map((x) => Math.cos(degree * Math.acos(x))));
  expect([6, 7, 8].map((degree) => Number(tail(degree).toFixed(12)))).toEqual([0, 1, 2]);
});
