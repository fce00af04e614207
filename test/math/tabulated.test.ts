import { expect, test } from "vitest";
import { SobolNormals } from "../../src/math/sobol.js";
import { tabulatedExp, tabulatedNormalCdf } from "../../src/math/tabulated.js";
import { cdf, near } from "../support/requests.js";

const worst = (from, to, error) =>
  Math.max(...Array.from({ length: 20_001 }, (_, k) => Math.abs(error(from + ((to - from) * k) / 20_000.3))));

test("the quick exp is good to 1e-11, in and out of its table", () => {
  expect(worst(-40, 40, (x) => tabulatedExp(x) / Math.exp(x) - 1)).toBeLessThan(1e-11);
  expect([tabulatedExp(-Infinity), tabulatedExp(Number.NaN), tabulatedExp(0)]).toEqual([0, Number.NaN, 1]);
});

test("the quick normal distribution is good to 1e-11, and keeps seven digits in the tail", () => {
  expect(worst(-12, 12, (x) => tabulatedNormalCdf(x) - cdf(x))).toBeLessThan(1e-11);
  expect(worst(-8.99, 0, (x) => tabulatedNormalCdf(x) / cdf(x) - 1)).toBeLessThan(1e-7);
  expect([tabulatedNormalCdf(-Infinity), tabulatedNormalCdf(Infinity)]).toEqual([0, 1]);
});

test("tabled Sobol normals give the normal mean of a bump to 1e-9", () => {
  const [points, point, count] = [new SobolNormals(1), new Float64Array(1), 2 ** 20];
  points.seek(3, 0);
  let total = 0;
  for (let k = 0; k < count; k++) {
    points.next(point);
    total += Math.exp(-((point[0] - 1) ** 2) / 2);
  }
  near(total / count, Math.exp(-1 / 4) / Math.SQRT2, 1e-9);
});
