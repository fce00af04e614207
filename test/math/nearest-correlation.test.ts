import fc from "fast-check";
import { expect, test } from "vitest";
import { eigenpairs } from "../../src/math/linear-algebra.js";
import { nearestCorrelation } from "../../src/math/nearest-correlation.js";
import { dot } from "../../src/math/vector.js";
import { between, holds } from "../support/arbitraries.js";
import { near } from "../support/requests.js";

const symmetric = (size, entry) =>
  new Float64Array(size * size).map((_, at) => {
    const [i, j] = [Math.floor(at / size), at % size];
    return i === j ? 1 : entry(Math.max(i, j) * size + Math.min(i, j));
  });

test("the 3 by 3 example of Higham (2002)", () => {
  const { matrix } = nearestCorrelation(Float64Array.of(1, 1, 0, 1, 1, 1, 0, 1, 1), 3);
  for (const [at, value] of [1, 0.7607, 0.1573, 0.7607, 1, 0.7607].entries()) near(matrix[at], value, 5e-5);
});

const drawn = fc.tuple(fc.integer({ min: 3, max: 9 }), fc.array(between(-1, 1), { minLength: 81, maxLength: 81 }));

test("it is valid, and no valid matrix lies nearer", () =>
  holds(drawn, 40, ([size, entries]) => {
    const quoted = symmetric(size, (at) => entries[at]);
    const { matrix } = nearestCorrelation(quoted, size);
    expect(eigenpairs(matrix, size)[size - 1].value).toBeGreaterThan(-1e-13);
    // From a projection on a convex set, every other point of the set is at an obtuse angle.
    const away = quoted.map((x, at) => x - matrix[at]);
    for (const scale of [0, 0.99, 1.01, -1]) {
      const other = nearestCorrelation(
        symmetric(size, (at) => scale * entries[at] + 0.01 * Math.sin(at)),
        size,
      ).matrix;
      expect(dot(away, other) - dot(away, matrix)).toBeLessThan(1e-9);
    }
  }));

test("its adjoint equals central differences", () =>
  holds(drawn, 30, ([size, entries]) => {
    const seed = symmetric(size, Math.cos);
    const at = (h) =>
      nearestCorrelation(
        symmetric(size, (k) => entries[k] + h * Math.sin(k)),
        size,
      );
    const direction = symmetric(size, Math.sin).map((x, k) => (k % (size + 1) === 0 ? 0 : x));
    near(dot(at(0).reverse(seed), direction), (dot(seed, at(1e-5).matrix) - dot(seed, at(-1e-5).matrix)) / 2e-5, 1e-5);
  }));
