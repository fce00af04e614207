import fc from "fast-check";
import { expect, test } from "vitest";
import { naturalSpline, reverseSpline, splineAt } from "../../src/math/spline.js";
import { between, holds } from "../support/arbitraries.js";
import { near } from "../support/requests.js";

test("through (0, 0), (1, 1) and (2, 0) it is (3x − x³)/2, and straight outside", () => {
  const spline = naturalSpline([0, 1, 2], [0, 1, 0]);
  expect([-2, 0.5, 1, 1.5, 3].map((x) => splineAt(spline, x))).toEqual([-3, 0.6875, 1, 0.6875, -1.5]);
  expect(splineAt(naturalSpline([1], [7]), -4)).toBe(7);
});

test("its adjoint equals central differences", () =>
  holds(
    fc.tuple(fc.array(fc.tuple(between(0.2, 1), between(-1, 1)), { minLength: 1, maxLength: 7 }), between(-1, 5)),
    100,
    ([points, x]) => {
      const knots = points.map((_, j) => points.slice(0, j + 1).reduce((total, [gap]) => total + gap, 0));
      const values = points.map(([, value]) => value);
      const spline = naturalSpline(knots, values);
      const slope = (at) => (at(1e-6) - at(-1e-6)) / 2e-6;
      const piecesBar = spline.pieces.map((entry, k) =>
        slope((h) => splineAt({ ...spline, pieces: spline.pieces.with(k, entry + h) }, x)),
      );
      const bar = reverseSpline(spline, piecesBar);
      for (const j of knots.keys()) {
        near(
          bar.knots[j],
          slope((h) => splineAt(naturalSpline(knots.with(j, knots[j] + h), values), x)),
          1e-6,
        );
        near(
          bar.values[j],
          slope((h) => splineAt(naturalSpline(knots, values.with(j, values[j] + h)), x)),
          1e-6,
        );
      }
    },
  ));
