import { expect, test } from "vitest";
import { smoothedValues } from "../../src/math/smoothing-spline.js";
import { naturalSpline } from "../../src/math/spline.js";
import { near } from "../support/requests.js";

const knots = [-2, -1.7, -0.5, 0, 0.1, 0.9, 2.5];
const values = [0.5, 0.42, 0.37, 0.3, 0.32, 0.27, 0.31];
const weights = [0.1, 1, 2, 0.5, 3, 1, 0.01];

test.each([1e-5, 0.02, 30])(
  "at a stiffness of %d, each weighted residual is the jump in the third derivative",
  (stiffness) => {
    const fitted = smoothedValues(knots, values, weights, stiffness);
    const { bends, widths } = naturalSpline(knots, fitted);
    const third = (j) => (j in widths ? (bends[j + 1] - bends[j]) / widths[j] : 0);
    for (const j of knots.keys())
      near(weights[j] * (values[j] - fitted[j]), stiffness * (third(j) - third(j - 1)), 1e-11);
  },
);

test("two knots that all but meet act as one, with their weights together", () => {
  const split = smoothedValues(
    knots.toSpliced(3, 1, 0, 1e-13),
    values.toSpliced(3, 1, 0.2, 0.4),
    weights.toSpliced(3, 1, 0.25, 0.25),
    0.02,
  ).toSpliced(3, 1);
  for (const [j, value] of smoothedValues(knots, values, weights, 0.02).entries()) near(split[j], value, 1e-12);
  expect(split).toHaveLength(knots.length);
});
