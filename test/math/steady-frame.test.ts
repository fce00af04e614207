import { test } from "vitest";
import { eigenpairs } from "../../src/math/linear-algebra.js";
import { steadyFrame } from "../../src/math/steady-frame.js";
import { dot } from "../../src/math/vector.js";
import { near } from "../support/requests.js";

/** The frame's axes, for a diagonal matrix with `h` times a fixed dense one added. */
function axesOf(values, h) {
  const size = values.length;
  const matrix = Float64Array.from({ length: size * size }, (_, at) => {
    const [i, j] = [Math.floor(at / size), at % size];
    return (i === j ? values[i] : 0) + h * Math.sin((i + 1) * (j + 1));
  });
  const pairs = eigenpairs(matrix, size);
  const along = (turn, i) => pairs.reduce((total, { vector }, j) => total + turn[j] * vector[i], 0);
  return steadyFrame(pairs, () => {}).map((turn) => values.map((_, i) => along(turn, i)));
}

const VALUES = [9, 2, 2, 2, 1.4, 1.4, 0.2];

test("the frame is orthonormal, and keeps the eigenvectors that stand clear", () => {
  const axes = axesOf(VALUES, 0);
  for (const [j, a] of axes.entries()) for (const [k, b] of axes.entries()) near(dot(a, b), Number(j === k), 1e-14);
  for (const k of [0, 6]) near(Math.abs(axes[k][k]), 1, 1e-14);
});

test("it has no jump and no kink where eigenvalues cross", () => {
  const h = 1e-5;
  const [below, at, above] = [-h, 0, h].map((step) => axesOf(VALUES, step).flat());
  for (const [k, x] of at.entries()) near(below[k] + above[k], 2 * x, 1e3 * h * h);
});
